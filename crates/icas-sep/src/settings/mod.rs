//! A shop's usual choices, as a settings file keeps them, and what is built from them.
//!
//! ```
//! use icas_sep::Files;
//! use icas_sep::settings::Settings;
//!
//! let mut settings = Settings::parse(b"press = 'fogra52'\nblack = 'heavy'\nink-limit = 280")?;
//! settings.plates = true;
//! let job = settings.job(&mut Files::default())?;
//! assert_eq!(job.press().name(), "fogra52");
//! # Ok::<(), icas_sep::Error>(())
//! ```

mod build;
mod checks;
mod error;
mod file;
mod inks;
mod pages;
mod pdf;
mod plates;
mod sources;
#[cfg(test)]
mod tests;
mod underbase;
pub(crate) mod value;
mod words;

use std::path::PathBuf;

use icas_profile::calibration::Aim;
use icas_profile::icc::Version;
use icas_profile::screen::{Angles, Dot, Method};
use icas_profile::{Black, Cmyk, Intent, Lab, Model, Percent};
use serde::{Deserialize, Serialize};

pub use build::DEFAULT_PRESS;
pub(crate) use build::asks_for_light_inks;
pub use error::{SettingsError, ValueError};
#[cfg(feature = "cli")]
pub(crate) use file::Key;
pub use icas_plates::{Length, LengthError};
pub use pages::Pages;
pub use pdf::{Rasterize, Spots};
#[cfg(feature = "cli")]
pub(crate) use plates::unequal_dpi;
pub use underbase::{UnderbaseFrom, UnderbaseTone};
pub use words::{FileFormat, Simd, Word};

use crate::resolution::Resolution;
use crate::{Compression, Depth, PdfX};
use value::within;

/// Every choice that a settings file can hold. A key is its field's name, with dashes for the
/// underscores. What is `None` or `false` takes its default.
// Shops keep these files for years. Add keys, but never remove one or change its meaning.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Settings {
    // The press.
    /// A built-in press's name, or a press file, measurement file or ICC profile. Default:
    /// [`DEFAULT_PRESS`].
    pub press: Option<PathBuf>,
    /// Some of the press's inks: letters (`CMYKOG`), or names with commas between. Default: all.
    /// Any other ink is given as `Pink=#ff48b0`, or by its name in the spot library.
    #[serde(with = "value")]
    pub inks: Option<String>,
    /// The colour of another paper, on which the inks are then estimated. Default: the press's.
    #[serde(with = "value")]
    pub paper_color: Option<Lab>,
    /// Neither reads nor writes the user's cache of fitted presses, tables and profiles.
    pub no_cache: bool,

    // Colour.
    /// The space that every image is taken to be in: an ICC profile, or a name that
    /// [`Source::named`](crate::Source::named) knows. Default: the embedded profile.
    pub source_profile: Option<PathBuf>,
    /// The same, but only for RGB images with no usable profile. Default: sRGB.
    pub assume_rgb: Option<PathBuf>,
    /// The same, but only for CMYK images with no usable profile. Default: the press's own.
    pub assume_cmyk: Option<PathBuf>,
    /// What happens to colours that the press cannot print. Default: relative.
    #[serde(with = "value")]
    pub intent: Option<Intent>,
    /// Turns off the relative intent's black point compensation.
    pub no_bpc: bool,
    /// What is done with pixels that are CMYK already. Default: they are separated again.
    #[serde(with = "value")]
    pub cmyk: Option<Cmyk>,
    /// Keeps CMYK's single inks and two-ink mixes pure, and its solids solid.
    pub keep_pure: bool,

    // Inks.
    /// Whether to match the measured press, or use the closed form alone. Default: measured.
    #[serde(with = "value")]
    pub model: Option<Model>,
    /// How much of a colour's grey is printed with black ink. Default: min-ink.
    #[serde(with = "value")]
    pub black: Option<Black>,
    /// The grey at which medium or light black starts. Default: the mode's own.
    #[serde(with = "value")]
    pub black_start: Option<Percent>,
    /// The most black in any pixel. Default: 100%.
    #[serde(with = "value")]
    pub max_black: Option<Percent>,
    /// Prints pure RGB black in black ink alone.
    pub keep_black: bool,
    /// Prints every RGB grey in black ink alone.
    pub keep_gray: bool,
    /// The most ink in any pixel. Default: the press's.
    #[serde(with = "value")]
    pub ink_limit: Option<Percent>,
    /// Dots smaller than this are removed. Default: 0.
    #[serde(with = "value")]
    pub min_dot: Option<Percent>,

    // Input.
    /// The page or frame to read from a file that has several, counted from 1.
    #[serde(with = "value")]
    pub page: Option<usize>,

    // PDF input.
    /// The pages that are drawn, unless `page` names one. In a file, `page = "1-4,9"` sets it too.
    /// Default: all.
    #[serde(with = "value")]
    pub pages: Option<Pages>,
    /// Black fills at least this wide and high take the rich black of pictures. Default: none do.
    #[serde(with = "value")]
    pub rich_black: Option<Length>,
    /// Which spot colours become the press's inks. Default: none.
    #[serde(with = "value")]
    pub spots: Option<Spots>,
    /// A file that gives spot colours their true colours, by name.
    pub spot_library: Option<PathBuf>,
    /// Spots that get another name: each old one with its new one. Spots of one name are merged.
    #[serde(with = "value")]
    pub rename_spots: Option<Vec<(String, String)>>,
    /// The most inks in the recipe of a converted spot. Default: as many as it needs.
    #[serde(with = "value")]
    pub spot_inks: Option<usize>,
    /// Smaller dots are dropped from the recipe of a converted spot.
    #[serde(with = "value")]
    pub spot_min_dot: Option<Percent>,
    /// Larger dots in it become solid.
    #[serde(with = "value")]
    pub spot_max_dot: Option<Percent>,
    /// Matches spots that are given in Lab as an instrument reads them, whatever the intent.
    pub absolute_spots: bool,
    /// Makes small solid black objects overprint, and white ones knock out.
    pub overprint_black: bool,
    /// The size of type up to which it does, and twice the width of lines and bars. Default: 24 pt.
    #[serde(with = "value")]
    pub overprint_size: Option<Length>,
    /// The most inks in small type, thin lines and bars. Default: as many as other objects have.
    #[serde(with = "value")]
    pub fine_inks: Option<usize>,
    /// The size of type that is small, and twice the width of such lines and bars. Default: 12 pt.
    #[serde(with = "value")]
    pub fine_size: Option<Length>,
    /// What is flattened. Default: nothing.
    #[serde(with = "value")]
    pub rasterize: Option<Rasterize>,
    /// A PDF's photographs that are finer than this many pixels an inch are brought down to that.
    /// Default: none are.
    #[serde(with = "value")]
    pub resample: Option<usize>,

    // Output.
    /// The format of the files written to a folder. Default: TIFF, or PDF with `pdfx`.
    #[serde(with = "value")]
    pub format: Option<FileFormat>,
    /// The size of the output's samples. Default: the input's.
    #[serde(with = "value")]
    pub depth: Option<Depth>,
    /// The resolution to record, in pixels per inch. Default: the input's.
    #[serde(with = "value")]
    pub dpi: Option<f64>,
    /// The compression of TIFF files and plates. Default: none for separations, LZW for charts.
    #[serde(with = "value")]
    pub compression: Option<Compression>,
    /// The quality of JPEG files and of a PDF's photographs, from 1 to 100. Default: 95 for files,
    /// and no loss in a PDF.
    #[serde(with = "value")]
    pub quality: Option<usize>,
    /// The PDF/X standard that every output must meet. Default: none.
    #[serde(with = "value")]
    pub pdfx: Option<PdfX>,
    /// Keeps transparency in TIFF, Photoshop and PDF files, instead of flattening it.
    pub keep_alpha: bool,
    /// Leaves out the input's paths, XMP, IPTC, EXIF and copyright.
    pub strip_metadata: bool,
    /// Writes one grey TIFF for each ink.
    pub plates: bool,
    /// Leaves the press's ICC profile out of the output.
    pub no_embed: bool,
    /// The version of the profiles and device links that are written. Default: 4.
    #[serde(with = "value")]
    pub icc_version: Option<Version>,
    /// Replaces existing files. An input is never replaced.
    pub force: bool,

    // Plates.
    /// The file of plate curves in use: ISO 18620, CSV or Argyll `.cal`.
    pub curves: Option<PathBuf>,
    /// Writes a 1-bit TIFF for each ink, with this kind of screen.
    #[serde(with = "value")]
    pub screen: Option<Method>,
    /// The platesetter's pixels an inch, which a screen needs.
    #[serde(with = "value")]
    pub plate_dpi: Option<f64>,
    /// The same down the page, if it differs. In a file, `plate-dpi = "1440x720"` sets both.
    #[serde(with = "value")]
    pub plate_dpi_down: Option<f64>,
    /// The ruling of an AM or hybrid screen, in lines an inch. Default: 175.
    #[serde(with = "value")]
    pub lpi: Option<f64>,
    /// The shape of its dots. Default: round.
    #[serde(with = "value")]
    pub dot: Option<Dot>,
    /// The side of an FM dot, or of the smallest hybrid dot, in plate pixels.
    #[serde(with = "value")]
    pub dot_size: Option<usize>,
    /// The screen angles. Default: chosen from the inks that overlap.
    #[serde(with = "value")]
    pub angles: Option<Angles>,
    /// Inverts the screened plates.
    pub negative: bool,
    /// Flips the screened plates from left to right.
    pub mirror: bool,

    // Getting plates ready for the press.
    /// How far colours that meet are made to overlap. Default: they are not trapped.
    #[serde(with = "value")]
    pub trap: Option<Length>,
    /// The same under black, and how far a rich black's other inks keep from its edge. Default:
    /// `trap`.
    #[serde(with = "value")]
    pub trap_black: Option<Length>,
    /// Adds a margin with trim and registration marks, the plates' names and a colour bar.
    pub marks: bool,
    /// The only plates to write. Default: all.
    #[serde(with = "value")]
    pub only_plates: Option<Vec<String>>,
    /// Leaves out the plates on which nothing prints.
    pub skip_blank: bool,
    /// Leaves out the plates of die lines and other guides.
    pub skip_guides: bool,
    /// The number of ink keys across the page, to count each one's ink. Default: none.
    #[serde(with = "value")]
    pub ink_zones: Option<usize>,

    // White.
    /// The name of a white plate under whatever prints. Default: there is none.
    #[serde(with = "value")]
    pub underbase: Option<String>,
    /// What it goes under. Default: all that is painted.
    #[serde(with = "value")]
    pub underbase_from: Option<UnderbaseFrom>,
    /// How much white there is. Default: a solid.
    #[serde(with = "value")]
    pub underbase_tone: Option<UnderbaseTone>,
    /// How far it is drawn back from its edges, where colour covers it. Default: not at all.
    #[serde(with = "value")]
    pub choke: Option<Length>,

    // Verifying and calibrating a run.
    /// What its tints and greys should be. Default: the press's own.
    #[serde(with = "value")]
    pub aim: Option<Aim>,
    /// The tolerance for the paper, in ΔE00. Default: 3.
    #[serde(with = "value")]
    pub tolerance_paper: Option<f64>,
    /// The tolerance for each solid but black, in ΔE00. Default: 3.5.
    #[serde(with = "value")]
    pub tolerance_solid: Option<f64>,
    /// The tolerance for the black solid, in ΔE00. Default: 5.
    #[serde(with = "value")]
    pub tolerance_black: Option<f64>,
    /// The tolerance for the overprint of two solids, in ΔE00. Default: 4.2.
    #[serde(with = "value")]
    pub tolerance_overprint: Option<f64>,
    /// The tolerance for tints from 30% to 60%, in points. Default: 4.
    #[serde(with = "value")]
    pub tolerance_tvi_mid: Option<f64>,
    /// The tolerance for lighter and darker tints, in points. Default: 3.
    #[serde(with = "value")]
    pub tolerance_tvi_ends: Option<f64>,
    /// The tolerance for the mid-tone spread, in points. Default: 5.
    #[serde(with = "value")]
    pub tolerance_spread: Option<f64>,
    /// The tolerance for the mean weighted ΔCh of the greys. Default: 1.5.
    #[serde(with = "value")]
    pub tolerance_gray_mean: Option<f64>,
    /// The tolerance for their highest weighted ΔCh. Default: 3.
    #[serde(with = "value")]
    pub tolerance_gray_peak: Option<f64>,
    /// The tolerance for the mean weighted ΔL* of the greys, and of black. Default: 1.5.
    #[serde(with = "value")]
    pub tolerance_tone_mean: Option<f64>,
    /// The tolerance for their highest weighted ΔL*. Default: 3.
    #[serde(with = "value")]
    pub tolerance_tone_peak: Option<f64>,

    // Proofs and reports.
    /// The ICC profile of the monitor that proofs are for. Default: sRGB.
    pub display_profile: Option<PathBuf>,
    /// The output profile against which a report counts ink saved. Default: our medium black.
    pub compare: Option<PathBuf>,
    /// Shows the paper's own tint in proofs, instead of white.
    pub paper: bool,
    /// Shows proofs on a ground of this colour, such as a shirt's, under any white.
    #[serde(with = "value")]
    pub substrate: Option<Lab>,
    /// How far out of register the proof of an existing separation shows its plates.
    #[serde(with = "value")]
    pub misregister: Option<Length>,
    /// About the resolution of that proof. Default: the separation's, or 300 dpi if it is huge.
    #[serde(with = "value")]
    pub proof_dpi: Option<f64>,

    // Checks.
    /// The lowest resolution of a picture, in pixels an inch. Default: 150.
    #[serde(with = "value")]
    pub min_resolution: Option<f64>,
    /// The thinnest line that holds. Default: 0.25 pt.
    #[serde(with = "value")]
    pub min_line: Option<Length>,
    /// Thinner lines must be in one ink. Default: 0.5 pt.
    #[serde(with = "value")]
    pub thin_line: Option<Length>,
    /// Smaller type must be in one ink. Default: 8 pt.
    #[serde(with = "value")]
    pub small_text: Option<Length>,
    /// The bleed that every page needs. Default: 3 mm, on pages with a trim box.
    #[serde(with = "value")]
    pub min_bleed: Option<Length>,
    /// The side of the largest patch of too much ink that passes. Default: 2 mm.
    #[serde(with = "value")]
    pub speck: Option<Length>,
    /// The ΔE00 from which a colour is far out of gamut. Default: 12.
    #[serde(with = "value")]
    pub gamut_error: Option<f64>,
    /// Whether colour on a page is a finding.
    pub black_only: bool,
    /// Whether a batch or a hot folder writes a report beside each output.
    pub reports: bool,
    /// Whether a hot folder checks each job first, and holds back one with findings.
    pub checks: bool,

    // What a program prints. The library itself prints nothing.
    /// Prints only errors, and warnings that bear on the plates.
    pub quiet: bool,
    /// Prints results as JSON.
    pub json: bool,

    // Speed.
    /// How many threads a program should give rayon's pool. Default: one for each CPU.
    #[serde(with = "value")]
    pub threads: Option<usize>,
    /// The instruction set. Default: the widest that the CPU has.
    #[serde(with = "value")]
    pub simd: Option<Simd>,
    /// About how many pixels a thread takes at a time. Default: 32,768.
    #[serde(with = "value")]
    pub band_pixels: Option<usize>,

    /// The file that these were loaded from, which no output may replace.
    #[serde(skip)]
    pub(crate) origin: Option<PathBuf>,
}

impl Settings {
    /// Checks that every number is in its range. [`Settings::load`] does this too.
    ///
    /// # Errors
    /// The first value that is not.
    pub fn check(&self) -> Result<(), ValueError> {
        self.color_options().check()?;
        self.tolerances()?;
        self.check_underbase()?;
        self.check_thresholds()?;
        self.check_spot_recipes()?;
        within("page", self.page, 1..=65_536)?;
        within("page", self.pages.as_ref().map(Pages::highest), 1..=65_536)?;
        within("JPEG quality", self.quality, 1..=100)?;
        within("resolution to resample to", self.resample, 10..=10_000)?;
        within("number of threads", self.threads, 1..=1024)?;
        within("number of pixels in a band", self.band_pixels, 1..=1 << 30)?;
        within("number of ink zones", self.ink_zones, 1..=256)?;
        [self.trap, self.trap_black]
            .into_iter()
            .flatten()
            .try_for_each(plates::check_trap)?;
        if self
            .misregister
            .is_some_and(|distance| plates::check_trap(distance).is_err())
        {
            return Err(ValueError::Misregister);
        }
        for dpi in [self.dpi, self.proof_dpi].into_iter().flatten() {
            Resolution::square(dpi).ok_or(ValueError::Resolution(dpi))?;
        }
        Ok(())
    }

    /// The values that name files. In a settings file, they start from that file's folder.
    pub(crate) fn paths(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let press = self.press.as_mut();
        let is_file = |choice: &&mut PathBuf| !sources::is_built_in(choice);
        [
            press.filter(|choice| build::built_in_name(choice).is_none()),
            self.source_profile.as_mut().filter(is_file),
            self.assume_rgb.as_mut().filter(is_file),
            self.assume_cmyk.as_mut().filter(is_file),
            self.display_profile.as_mut(),
            self.compare.as_mut(),
            self.spot_library.as_mut(),
            self.curves.as_mut(),
        ]
        .into_iter()
        .flatten()
    }
}
