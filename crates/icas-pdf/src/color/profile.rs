//! A source of colour, and how its CMYK relates to the press's.

use std::sync::{Arc, OnceLock};

use icas_profile::{Lab, Press, Source, Space};

use crate::error::Result;

/// Profiles of one printing condition from different makers agree to 0.2 ΔE00 or so on average, and
/// the nearest different conditions (FOGRA39 and FOGRA51) to about 1.5. Within this, CMYK counts
/// as the press's own.
const SAME_CONDITION: f64 = 0.6;
/// The points of a tone curve.
const CURVE_POINTS: usize = 51;

pub(crate) struct Profile {
    /// Different for each profile of a conversion.
    pub(super) serial: usize,
    pub(crate) source: Source,
    /// Whether it is the CMYK of the press itself.
    pub(super) is_own: bool,
    curves: OnceLock<Arc<Curves>>,
}

/// For cyan, magenta, yellow and black, the press's tint that looks like each of the source's.
pub(super) struct Curves([[f32; CURVE_POINTS]; 4]);

impl Profile {
    pub(super) fn new(serial: usize, source: Source, is_own: bool) -> Self {
        Self {
            serial,
            source,
            is_own,
            curves: OnceLock::new(),
        }
    }

    pub(super) fn channels(&self) -> usize {
        match self.source.space() {
            Space::Gray => 1,
            Space::Cmyk => 4,
            _ => 3,
        }
    }

    /// Matches dot gain ink by ink, so that paper, solids and every empty plate stay as they are.
    pub(super) fn curves(&self, press: &Press) -> Result<Arc<Curves>> {
        if let Some(curves) = self.curves.get() {
            return Ok(curves.clone());
        }
        let from = tone_values(&self.source)?;
        let to = tone_values(&Source::cmyk_of(press)?)?;
        let curves = [0, 1, 2, 3].map(|ink| from[ink].map(|tone| tint_for(tone, &to[ink])));
        Ok(self.curves.get_or_init(|| Arc::new(Curves(curves))).clone())
    }
}

impl Curves {
    pub(super) fn apply(&self, ink: usize, tint: f32) -> f32 {
        if tint <= 0.0 || tint >= 1.0 {
            return tint;
        }
        let position = tint * (CURVE_POINTS - 1) as f32;
        let below = (position as usize).min(CURVE_POINTS - 2);
        let curve = &self.0[ink];
        curve[below] + (position - below as f32) * (curve[below + 1] - curve[below])
    }
}

/// How far each tint of each ink is along the way from paper to its solid, in CIELAB.
fn tone_values(source: &Source) -> Result<[[f64; CURVE_POINTS]; 4]> {
    let mut tints = vec![0.0; 4 * CURVE_POINTS * 4];
    for (index, cmyk) in tints.chunks_exact_mut(4).enumerate() {
        cmyk[index / CURVE_POINTS] = (index % CURVE_POINTS) as f64 / (CURVE_POINTS - 1) as f64;
    }
    let colors = source.to_lab(&tints)?;
    let distance = |a: Lab, b: Lab| (a.l - b.l).hypot(a.a - b.a).hypot(a.b - b.b);
    Ok([0, 1, 2, 3].map(|ink| {
        let ramp = &colors[ink * CURVE_POINTS..][..CURVE_POINTS];
        let whole = distance(ramp[0], ramp[CURVE_POINTS - 1]).max(f64::EPSILON);
        std::array::from_fn(|point| distance(ramp[0], ramp[point]) / whole)
    }))
}

fn tint_for(tone: f64, ramp: &[f64; CURVE_POINTS]) -> f32 {
    let above = ramp.iter().position(|&value| value >= tone);
    let above = above.unwrap_or(CURVE_POINTS - 1).max(1);
    let share = (tone - ramp[above - 1]) / (ramp[above] - ramp[above - 1]).max(f64::EPSILON);
    ((above as f64 - 1.0 + share.clamp(0.0, 1.0)) / (CURVE_POINTS - 1) as f64) as f32
}

/// Whether two CMYK sources describe one printing condition.
pub(super) fn same_condition(first: &Source, second: &Source) -> Result<bool> {
    const LEVELS: [f64; 4] = [0.0, 0.3, 0.6, 1.0];
    let node = |index: usize| [0, 2, 4, 6].map(|shift| LEVELS[index >> shift & 3]);
    let grid: Vec<f64> = (0..256).flat_map(node).collect();
    let pairs = first.to_lab(&grid)?.into_iter().zip(second.to_lab(&grid)?);
    Ok(pairs.map(|(a, b)| a.delta_e(b)).sum::<f64>() / 256.0 < SAME_CONDITION)
}
