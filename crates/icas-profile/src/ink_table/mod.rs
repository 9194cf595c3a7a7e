//! The table engine, for presses that the closed form cannot serve: those with fewer than three
//! chromatic inks, with a gap between their hues, or without black.
//!
//! One ink prints a curve through colour space and two print a surface, so nearly every colour is out
//! of gamut. What such a press can always keep is the order of lightness. A colour passes these stages:
//!
//! ```text
//! source colour
//!   │  mapping.rs    The source's range of tones is fitted into the press's.
//!   ▼
//! colour to aim for
//!   │  ramp.rs       One recipe for each lightness, from the paper to the darkest mix.
//!   │  search.rs     From there, the recipe that keeps the lightness and comes nearest in hue and
//!   ▼                chroma. Each of its steps is a small problem for `quadratic.rs`.
//! dot areas
//!   │  nodes.rs      A table holds those of a grid of colours. The pixel loop interpolates in it.
//!   ▼                CMYK keeps to the inks that the press shares with it (`shared.rs`).
//! ```
//!
//! A number that is said to be *tuned* was chosen on subsets of coated, uncoated and seven-ink presses
//! and on pairs of duplicator inks, by photographs and by the limits in `tests/engine/any_inks.rs`.

mod mapping;
mod nodes;
mod quadratic;
mod ramp;
mod search;
mod shared;

use icas_core::kernel::{InkTable, Limits, Ramp};

pub(crate) use mapping::Mapping;
pub(crate) use nodes::nodes;

use crate::inverse::{self, Aim, Priority};
use crate::press::Areas;
use crate::table::Grid;
use crate::{Cmyk, Error, Model, Options, Press, Source, Space};

/// Whether the table engine takes the closed form's place. The analytic model is the closed form
/// alone, and refuses such a press.
pub(crate) fn serves(press: &Press, options: &Options) -> bool {
    options.model == Model::Measured && inverse::solver(press, Model::Measured).is_err()
}

/// The same for one source. CMYK that is only kept or limited needs neither.
pub(crate) fn serves_source(press: &Press, source: &Source, options: &Options) -> bool {
    serves(press, options) && (source.space() != Space::Cmyk || options.cmyk == Cmyk::Reseparate)
}

/// The pixel loop for a source.
pub(crate) fn kernel(press: &Press, source: &Source, options: &Options) -> Result<InkTable, Error> {
    let inking = options.inking(press)?;
    let limits = Limits {
        total: inking.limit,
        black: inking.max_black,
        min_dot: options.min_dot.area(),
        keep_black: options.keep_black,
    };
    let mut table = InkTable::new(press.inks().len(), press.black_ink(), limits);
    if matches!(source.space(), Space::Gray | Space::Rgb) {
        table = table.with_ramps(gray_ramps(press, source, options)?);
    }
    if source.space() == Space::Gray {
        return Ok(table);
    }
    let grid = Grid::for_source(source)?;
    let choices = format!("{inking:?} {:?} {grid:?}", Aim::of(options));
    let key: [&[u8]; 4] = [
        b"ink table",
        &press.to_bytes(),
        &source.key(),
        choices.as_bytes(),
    ];
    let bytes = options.cache.get_or(&key, || {
        let nodes = nodes(press, source, &grid, options)?;
        let areas = nodes.iter().flat_map(|node| &node[..press.inks().len()]);
        Ok::<_, Error>(
            areas
                .flat_map(|&area| (area as f32).to_le_bytes())
                .collect(),
        )
    })?;
    let areas = bytes.as_chunks().0.iter();
    let areas: Vec<f32> = areas.map(|&area| f32::from_le_bytes(area)).collect();
    let table = table.with_grid(&areas, grid.size, grid.spacing);
    table.ok_or_else(|| Error::Profile("the source does not fit a table".into()))
}

/// Each ink's ramp for grey pixels. They print in black alone if the press has it.
fn gray_ramps(press: &Press, source: &Source, options: &Options) -> Result<Vec<Ramp>, Error> {
    const WHITE: usize = Ramp::LEVELS - 1;
    let aim = Aim::of(options);
    let levels = (0..=WHITE).map(|level| level as f64 / WHITE as f64);
    let values: Vec<f64> = levels
        .flat_map(|level| std::iter::repeat_n(level, source.space().channels()))
        .collect();
    let colorimetry = source.colorimetry(aim == Aim::Absolute)?;
    let mut inking = options.inking(press)?;
    inking.keep_gray = true;
    let black = colorimetry.black_point()?;
    let mapping = Mapping::new(press, inking, aim, Priority::Gradients, black);
    let colors = colorimetry.colors(&values).into_iter();
    let mut grays: Vec<Areas> = colors.map(|color| mapping.gray_areas(color)).collect();
    if aim != Aim::Absolute {
        grays[WHITE] = Areas::default();
    }
    let ramp = |ink: usize| Ramp::new(|level| grays[level][ink] as f32);
    Ok((0..press.inks().len()).map(ramp).collect())
}

/// The recipe `share` of the way from one to another.
fn blend(from: &Areas, to: &Areas, share: f64) -> Areas {
    std::array::from_fn(|ink| from[ink] + share * (to[ink] - from[ink]))
}

/// Rises smoothly from 0 at `start` to 1 at `end`.
fn fade_in(value: f64, [start, end]: [f64; 2]) -> f64 {
    let share = ((value - start) / (end - start)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}
