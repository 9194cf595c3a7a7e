//! The precise path: one colour at a time, without a table.

use icas_core::{Lab, Xyz};

use crate::ink_table::{self, Mapping};
use crate::inverse::{Aim, Inverse, Priority, Rendering, SourceGamut};
use crate::options::Inking;
use crate::press::Areas;
use crate::{Black, Error, Model, Options, Press};

/// A colour is in gamut when the nearest printable one is within this ΔE00.
const IN_GAMUT: f64 = 1.0;
/// A colour within this ΔE00 of white or black is that: it allows for the rounding in a profile.
const SAME_COLOR: f64 = 0.02;
/// Smaller dot areas are dropped, as the pixel loop drops them: a sixth of an 8-bit code.
const LEAST_DOT: f64 = 6e-4;
/// L*, a* and b* are held within this, which is beyond any real colour.
const LAB_RANGE: f64 = 300.0;

/// Finds the inks for single colours, by searching the press model itself. A [`Separator`]
/// interpolates between the results of the same search.
///
/// ```
/// use icas_profile::{Lab, Matcher, Options, Press};
/// let press = Press::built_in("fogra51")?;
/// let mut options = Options::default();
/// options.black_point_compensation = false;
/// let found = Matcher::new(&press, &options)?.find(Lab::new(60.0, 30.0, 30.0));
/// assert!(found.in_gamut && found.areas[0] == 0.0);
/// assert!(found.printed.delta_e(Lab::new(60.0, 30.0, 30.0)) < 0.1);
/// # Ok::<(), icas_profile::Error>(())
/// ```
///
/// [`Separator`]: crate::Separator
pub struct Matcher<'a> {
    press: &'a Press,
    engine: Engine<'a>,
    inking: Inking,
    aim: Aim,
    min_dot: f64,
    keep_black: bool,
}

enum Engine<'a> {
    Solver {
        rendering: Box<Rendering<'a>>,
        /// For the analytic model, the exact inverse, which knows the real gamut.
        measured: Option<Box<Inverse<'a>>>,
    },
    Table(Box<Mapping<'a>>),
}

impl<'a> Engine<'a> {
    fn solver(press: &'a Press, inking: Inking, aim: Aim) -> Result<Self, Error> {
        let inverse = Inverse::new(press, inking)?.into();
        let measured = || {
            let model = Model::Measured;
            Inverse::new(press, Inking { model, ..inking }).map(Box::new)
        };
        Ok(Self::Solver {
            rendering: Box::new(Rendering::new(inverse, aim, &SourceGamut::typical(0.0))?),
            measured: (inking.model == Model::Analytic)
                .then(measured)
                .transpose()?,
        })
    }

    fn areas(&self, color: Xyz) -> Areas {
        match self {
            Self::Solver { rendering, .. } => rendering.inverse.gcr.areas(rendering.amounts(color)),
            Self::Table(mapping) => mapping.areas(color),
        }
    }

    /// What an exact match would print.
    fn wanted(&self, color: Xyz) -> Lab {
        match self {
            Self::Solver { rendering, .. } => rendering.tone.colorimetric(color),
            Self::Table(mapping) => mapping.tone.colorimetric(color),
        }
    }

    /// The ΔE00 by which the nearest printable colour misses one.
    fn miss(&self, color: Lab) -> f64 {
        match self {
            Self::Solver {
                rendering,
                measured,
            } => measured
                .as_deref()
                .unwrap_or(&rendering.inverse)
                .miss(color),
            Self::Table(mapping) => mapping.miss(color),
        }
    }
}

/// The inks for a colour.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Match {
    /// Dot areas from 0 to 1, in the order of [`Press::inks`].
    pub areas: Vec<f64>,
    /// What they print: as measured for the absolute intent, and media-relative for the others.
    pub printed: Lab,
    /// Whether the press can print the colour within 1 ΔE00, with these inks and limits, once black
    /// point compensation (if any) has been applied.
    pub in_gamut: bool,
}

impl<'a> Matcher<'a> {
    /// Prepares the search, which takes some milliseconds.
    ///
    /// # Errors
    /// When an option is out of range, or the analytic model is asked of inks that it cannot serve.
    pub fn new(press: &'a Press, options: &Options) -> Result<Self, Error> {
        let inking = options.inking(press)?;
        let aim = Aim::of(options);
        let engine = if ink_table::serves(press, options) {
            Engine::Table(Box::new(Mapping::new(
                press,
                inking,
                aim,
                Priority::Match,
                0.0,
            )))
        } else {
            Engine::solver(press, inking, aim)?
        };
        Ok(Self {
            press,
            engine,
            inking,
            aim,
            min_dot: options.min_dot.area(),
            keep_black: options.keep_black,
        })
    }

    /// The inks for a colour under D50, which takes a few microseconds. NaN counts as 0.
    pub fn find(&self, color: Lab) -> Match {
        let Self {
            press,
            engine,
            inking,
            aim,
            ..
        } = self;
        let color = Lab::from(<[f64; 3]>::from(color).map(|x| {
            if x.is_nan() {
                0.0
            } else {
                x.clamp(-LAB_RANGE, LAB_RANGE)
            }
        }));
        let is_near = |lightness: f64| color.delta_e(Lab::new(lightness, 0.0, 0.0)) < SAME_COLOR;
        let is_black = is_near(0.0) && (self.keep_black || inking.black == Black::MinInk);
        let mut areas: Areas = match press.black_ink() {
            _ if is_near(100.0) && *aim != Aim::Absolute => Areas::default(),
            Some(black) if is_black => std::array::from_fn(|ink| f64::from(ink == black)),
            _ => engine.areas(color.to_xyz()),
        };
        if let Some(black) = press.black_ink() {
            areas[black] = areas[black].min(inking.max_black);
        }
        // The table engine reckons the limit before an uneven ink's curve.
        let kept = inking.limit / areas.iter().sum::<f64>();
        if matches!(engine, Engine::Table(_)) && kept < 1.0 {
            areas = areas.map(|area| area * kept);
        }
        let held = |&area: &f64| {
            if area < self.min_dot.max(LEAST_DOT) {
                0.0
            } else {
                area
            }
        };
        let areas: Vec<f64> = areas[..press.inks().len()].iter().map(held).collect();
        let printed = press.predict(&areas);

        let wanted = engine.wanted(color.to_xyz());
        let in_gamut = printed.delta_e(wanted) <= IN_GAMUT || engine.miss(wanted) <= IN_GAMUT;
        Match {
            areas,
            printed: if *aim == Aim::Absolute {
                press.to_absolute(printed)
            } else {
                printed
            },
            in_gamut,
        }
    }
}
