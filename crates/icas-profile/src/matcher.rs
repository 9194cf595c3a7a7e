//! The precise path: one colour at a time, without a table.

use icas_core::Lab;

use crate::inverse::{Aim, Amounts, Inverse, Rendering, SourceGamut};
use crate::options::Inking;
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
    rendering: Rendering<'a>,
    /// For the analytic model, the exact inverse, which knows the real gamut.
    measured: Option<Inverse<'a>>,
    aim: Aim,
    min_dot: f64,
    keep_black: bool,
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
    /// When an option is out of range, or the inks do not surround grey.
    pub fn new(press: &'a Press, options: &Options) -> Result<Self, Error> {
        let inking = options.inking(press)?;
        let aim = Aim::of(options);
        let measured = || {
            Inverse::new(
                press,
                Inking {
                    model: Model::Measured,
                    ..inking
                },
            )
        };
        Ok(Self {
            rendering: Rendering::new(
                Inverse::new(press, inking)?.into(),
                aim,
                &SourceGamut::typical(0.0),
            )?,
            measured: (inking.model == Model::Analytic)
                .then(measured)
                .transpose()?,
            aim,
            min_dot: options.min_dot.area(),
            keep_black: options.keep_black,
        })
    }

    /// The inks for a colour under D50, which takes a few microseconds. NaN counts as 0.
    pub fn find(&self, color: Lab) -> Match {
        let Self { rendering, aim, .. } = self;
        let inverse = &*rendering.inverse;
        let Inverse { press, gcr, .. } = inverse;
        let color = Lab::from(<[f64; 3]>::from(color).map(|x| {
            if x.is_nan() {
                0.0
            } else {
                x.clamp(-LAB_RANGE, LAB_RANGE)
            }
        }));
        let is_near = |lightness: f64| color.delta_e(Lab::new(lightness, 0.0, 0.0)) < SAME_COLOR;
        let amounts = if is_near(100.0) && *aim != Aim::Absolute {
            Amounts::default()
        } else if is_near(0.0) && (self.keep_black || gcr.inking.black == Black::MinInk) {
            Amounts::black_only(gcr.inking.max_black)
        } else {
            rendering.amounts(color.to_xyz())
        };
        let held = |&area: &f64| {
            if area < self.min_dot.max(LEAST_DOT) {
                0.0
            } else {
                area
            }
        };
        let areas: Vec<f64> = gcr.areas(amounts)[..press.inks().len()]
            .iter()
            .map(held)
            .collect();
        let printed = press.predict(&areas);

        let wanted = rendering.tone.colorimetric(color.to_xyz());
        let in_gamut = printed.delta_e(wanted) <= IN_GAMUT
            || self.measured.as_ref().unwrap_or(inverse).miss(wanted) <= IN_GAMUT;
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
