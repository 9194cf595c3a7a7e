//! Grey pixels print in black alone.

use icas_core::kernel::Ramp;

use crate::inverse::{Aim, BlackRamp};
use crate::options::Inking;
use crate::{Error, Press, Source};

/// The kernel's ramp for the greys of a grey or RGB source.
pub(crate) fn gray_ramp(
    press: &Press,
    source: &Source,
    inking: Inking,
    aim: Aim,
) -> Result<Ramp, Error> {
    const WHITE: usize = Ramp::LEVELS - 1;
    let levels = (0..=WHITE).map(|level| level as f64 / WHITE as f64);
    let values: Vec<f64> = levels
        .flat_map(|level| std::iter::repeat_n(level, source.space().channels()))
        .collect();
    let colors = source.colorimetry(aim == Aim::Absolute)?.colors(&values);
    // Where the source's black is scaled to the press's, so is its white to the paper.
    let white = if aim.scales_black() {
        colors[WHITE].y.max(f64::EPSILON)
    } else {
        1.0
    };
    let ramp = BlackRamp::new(
        press,
        inking.model,
        inking.max_black,
        aim,
        colors[0].y / white,
    );
    Ok(Ramp::new(|level| match level {
        WHITE if aim != Aim::Absolute => 0.0,
        _ => ramp.black_for(colors[level].y / white) as f32,
    }))
}
