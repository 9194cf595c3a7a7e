//! CMYK that goes to the plates without the solver, which knows only two neighbouring inks and black.

use std::sync::Arc;

use super::limit::Limiter;
use super::simplex::Simplex;
use super::{Grid, bake, cmyk};
use crate::inverse::{self, Aim, Inverse};
use crate::options::Inking;
use crate::{Cmyk, Error, MAX_INKS, Options, Press, Source, Space};

/// From C, M, Y and K straight to every plate's dot area.
#[derive(Clone)]
pub(crate) struct Direct {
    way: Way,
    /// The plates of C, M, Y and K.
    plates: [usize; 4],
    /// The most ink in a pixel, in solids. [`Direct::inks`] may pass it by a little.
    pub(crate) limit: f64,
}

#[derive(Clone)]
enum Way {
    Keep,
    Limit(Limiter),
    /// Pure mixes stay pure on a press where another ink lies between theirs, as orange does between
    /// magenta and yellow.
    Pure {
        inks: Simplex<MAX_INKS>,
        min_dot: f32,
    },
}

impl Direct {
    /// `None` when the solver can do what the options ask for this source.
    pub(crate) fn new(
        press: &Press,
        source: &Source,
        options: &Options,
    ) -> Result<Option<Self>, Error> {
        let inking = options.inking(press)?;
        if source.space() != Space::Cmyk || (options.cmyk == Cmyk::Reseparate && !inking.keep_pure)
        {
            return Ok(None);
        }
        let plates = press.process_plates().ok_or_else(|| {
            Error::Inks(format!(
                "{} does not print with cyan, magenta and yellow, so CMYK must be separated anew",
                press.name()
            ))
        })?;
        let (way, limit) = match options.cmyk {
            Cmyk::Keep => (Way::Keep, f64::INFINITY),
            Cmyk::Limit => (
                Way::Limit(Limiter::new(press, plates, inking)),
                inking.limit,
            ),
            // With three sectors, every two process inks are neighbours.
            Cmyk::Reseparate if inverse::solver(press, inking.model)?.sectors().len() == 3 => {
                return Ok(None);
            }
            Cmyk::Reseparate => {
                let inks = pure_inks(press, source, options, inking, plates)?;
                (
                    Way::Pure {
                        inks,
                        min_dot: options.min_dot.area() as f32,
                    },
                    inking.limit,
                )
            }
        };
        Ok(Some(Self { way, plates, limit }))
    }

    /// The plate of black.
    pub(crate) fn black(&self) -> usize {
        self.plates[3]
    }

    /// Every plate's dot area, for dot areas from 0 to 1.
    #[inline]
    pub(crate) fn inks(&self, cmyk: [f32; 4]) -> [f32; MAX_INKS] {
        let cmyk = match &self.way {
            Way::Keep => cmyk,
            Way::Limit(limiter) => limiter.apply(cmyk),
            Way::Pure { inks, min_dot } => {
                return inks
                    .at(cmyk)
                    .map(|area| if area < *min_dot { 0.0 } else { area.min(1.0) });
            }
        };
        let mut inks = [0.0; MAX_INKS];
        (0..4).for_each(|ink| inks[self.plates[ink]] = cmyk[ink]);
        inks
    }
}

/// The usual table as inks, with the nodes of one or two inks left on their own plates.
fn pure_inks(
    press: &Press,
    source: &Source,
    options: &Options,
    inking: Inking,
    plates: [usize; 4],
) -> Result<Simplex<MAX_INKS>, Error> {
    let aim = Aim::of(options);
    let grid = Grid::for_source(source)?;
    let choices = format!("{inking:?} {aim:?}");
    let key: [&[u8]; 4] = [
        b"pure inks",
        &press.to_bytes(),
        &source.key(),
        choices.as_bytes(),
    ];
    let bytes = options.cache.get_or(&key, || {
        let inverse = Arc::new(Inverse::new(press, inking)?);
        let colors = grid.colors(&source.colorimetry(false)?);
        let tints = cmyk::Tints::new(
            press,
            &grid,
            &colors,
            cmyk::is_same_press(press, source, aim)?,
        );
        let mut bytes = Vec::new();
        for (node, amounts) in bake(&inverse, source, &grid, aim)?.into_iter().enumerate() {
            let cmyk = tints.of_node(&grid, node);
            let mut areas = inverse.gcr.areas(inverse.gcr.held(amounts));
            if cmyk::is_pure(cmyk) {
                areas = [0.0; MAX_INKS];
                (0..3).for_each(|ink| areas[plates[ink]] = cmyk[ink]);
                areas[plates[3]] = cmyk[3].min(inking.max_black);
            }
            bytes.extend(
                areas
                    .into_iter()
                    .flat_map(|area| (area as f32).to_le_bytes()),
            );
        }
        Ok::<_, Error>(bytes)
    })?;
    let areas: Vec<f32> = bytes
        .as_chunks()
        .0
        .iter()
        .map(|&area| f32::from_le_bytes(area))
        .collect();
    Ok(Simplex::new(grid.size, areas.as_chunks().0.to_vec()))
}
