//! The choices that shape a separation.

use icas_core::Backend;

use crate::press::INK_LIMITS;
use crate::{Cache, Error, OptionError, Percent, Press};

/// How colours become inks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// The closed form, corrected by a table so that it matches the measured press.
    #[default]
    Measured,
    /// The closed form alone, as its authors published it. It misses by 2 to 5 ΔE00, clips what is
    /// out of gamut, and always uses two inks plus black: [`Options::black`],
    /// [`Options::black_point_compensation`] and the perceptual intent have no effect.
    Analytic,
}

/// What happens to colours that the press cannot print.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Intent {
    /// White is the paper, printable colours are matched, and the others go to the nearest colour
    /// of their hue.
    #[default]
    Relative,
    /// Saturated colours and shadows are compressed, so that they keep their detail.
    Perceptual,
    /// Like relative, but colours are matched as measured, so white can take ink.
    Absolute,
    /// For graphics: sRGB's primaries and secondaries become the press's solids and two-ink
    /// overprints, and their tints stay pure.
    Saturation,
}

/// What is done with pixels that are CMYK already.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cmyk {
    /// Their colours are matched with a new separation.
    #[default]
    Reseparate,
    /// A pixel within the ink limit stays as it is. The others are brought down to the limit with
    /// the least change of colour.
    Limit,
    /// They stay as they are, whatever the limits.
    Keep,
}

/// How much of a colour's grey is printed with black ink.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Black {
    /// All of it: two neighbouring inks plus black.
    #[default]
    MinInk,
    /// The same until black runs out. Then other inks join, for the deepest neutral under the limit.
    Heavy,
    /// Conventional grey component replacement. Black starts at a grey of 20%.
    Medium,
    /// Conventional, with a short black that starts at a grey of 40%.
    Light,
}

/// The choices for a separation. Start from the defaults and set fields:
///
/// ```
/// use icas_profile::{Black, Options, Percent};
/// let mut options = Options::default();
/// options.black = Black::Heavy;
/// options.ink_limit = Some(Percent(280.0));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Default: measured.
    pub model: Model,
    /// Default: relative.
    pub intent: Intent,
    /// Whether the relative intent scales the source's black to the press's. Default: yes.
    pub black_point_compensation: bool,
    /// Default: min-ink.
    pub black: Black,
    /// For medium and light black, the grey (as the dot area of its cyan) at which
    /// black starts: 0 to 90%. Default: the mode's own.
    pub black_start: Option<Percent>,
    /// The most black in any pixel. Default: 100%.
    pub max_black: Percent,
    /// Whether RGB 0, 0, 0 prints in black ink alone, whatever the mode. Default: no.
    pub keep_black: bool,
    /// Whether every RGB grey prints in black ink alone, whatever the mode. Colours near grey hand
    /// over smoothly to the mode's own inks. Default: no.
    pub keep_gray: bool,
    /// Default: reseparate. The other two need a press with cyan, magenta, yellow and black.
    pub cmyk: Cmyk,
    /// Whether CMYK of one or two inks keeps to those inks on another press, and solids stay solid.
    /// Default: no.
    pub keep_pure: bool,
    /// The most ink in any pixel, after rounding: 100 to 900%. Default: the press's.
    pub ink_limit: Option<Percent>,
    /// Smaller dots than this are removed: 0 to 50%. Default: 0.
    pub min_dot: Percent,
    /// Default: the widest.
    pub backend: Backend,
    /// Where tables and profiles are kept between runs. Default: nowhere.
    pub cache: Cache,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            model: Model::default(),
            intent: Intent::default(),
            black_point_compensation: true,
            black: Black::default(),
            black_start: None,
            max_black: Percent(100.0),
            keep_black: false,
            keep_gray: false,
            cmyk: Cmyk::default(),
            keep_pure: false,
            ink_limit: None,
            min_dot: Percent(0.0),
            backend: Backend::widest(),
            cache: Cache::NONE,
        }
    }
}

/// The options that decide which inks print a colour, checked and as dot areas from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Inking {
    pub(crate) model: Model,
    pub(crate) black: Black,
    pub(crate) black_start: f64,
    pub(crate) max_black: f64,
    pub(crate) limit: f64,
    pub(crate) keep_gray: bool,
    pub(crate) keep_pure: bool,
}

impl Options {
    /// Checks that every amount is in range. Whatever takes options does this too.
    ///
    /// # Errors
    /// [`Error::Option`], with the option and its range.
    #[allow(deprecated)]
    pub fn check(&self) -> Result<(), Error> {
        Ok(self.validate()?)
    }

    /// [`Options::check`], with an error that a program can look into.
    ///
    /// # Errors
    /// When an amount is out of range.
    #[deprecated(
        since = "0.3.0",
        note = "use `Options::check`, which differs only in its error type"
    )]
    pub fn validate(&self) -> Result<(), OptionError> {
        self.max_black.within("maximum black", 0.0..=100.0)?;
        self.min_dot.within("minimum dot", 0.0..=50.0)?;
        self.black_start
            .map(|start| start.within("black start", 0.0..=90.0))
            .transpose()?;
        self.ink_limit
            .map(|limit| limit.within("ink limit", INK_LIMITS))
            .transpose()?;
        Ok(())
    }

    pub(crate) fn inking(&self, press: &Press) -> Result<Inking, Error> {
        self.check()?;
        let black = if self.model == Model::Analytic {
            Black::MinInk
        } else {
            self.black
        };
        let black_start = match black {
            Black::MinInk | Black::Heavy => 0.0,
            Black::Medium => self.black_start.map_or(0.2, Percent::area),
            Black::Light => self.black_start.map_or(0.4, Percent::area),
        };
        Ok(Inking {
            model: self.model,
            black,
            black_start,
            max_black: self.max_black.area(),
            keep_gray: self.keep_gray,
            keep_pure: self.keep_pure,
            limit: self.ink_limit.unwrap_or(press.ink_limit()).area(),
        })
    }
}
