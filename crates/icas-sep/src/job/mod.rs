//! One file in, one separation out.
//!
//! A [`Job`] holds the choices and what is built from them. It opens each file as a [`Task`],
//! which streams it: decode, separate, count the inks, write.

mod carry;
mod clear;
mod error;
mod kept;
mod origin;
#[cfg(feature = "pdf")]
mod pdf;
#[cfg(feature = "pdf")]
mod pdf_page;
mod plate_making;
mod shadows;
mod source;
mod task;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Duration;

use icas_profile::{Options, Percent, Press, Source, icc};

pub use error::JobError;
pub(crate) use kept::undated;
#[cfg(feature = "pdf")]
pub(crate) use pdf::PageObserver;
pub(crate) use task::{Inks, SeparatedBand, Task};
#[cfg(feature = "cli")]
pub(crate) use {origin::UNTAGGED_ADVICE, shadows::RICH_BLACK_ADVICE};

use crate::input::{Image, ReadOptions};
use crate::metadata::Spot;
use crate::output::{Compression, Depth, Format, InkSpec, Output};
use crate::resolution::Resolution;
use crate::screen::{PlateMaking, Screened};
use crate::{Error, ErrorKind};
use carry::Carry;
use source::Separators;

/// Separates image files for one press.
///
/// It keeps the separators for the source profiles that it has met lately, up to about 64 MiB, so use
/// one job for many files. It works on rayon's current pool, and may be shared between threads.
pub struct Job {
    press: Press,
    options: Options,
    source: Option<Source>,
    assumed_rgb: Option<Source>,
    assumed_cmyk: Option<Source>,
    carry: Carry,
    depth: Option<Depth>,
    dpi: Option<f64>,
    page: Option<usize>,
    compression: Compression,
    plates: bool,
    plate_making: PlateMaking,
    #[cfg(feature = "pdf")]
    pdf: crate::pdf::Choices,
    embed: bool,
    replace: bool,
    band_pixels: usize,
    separators: Separators,
    profile: OnceLock<Option<Vec<u8>>>,
}

/// What was written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// The output, or each of its plates.
    pub files: Vec<PathBuf>,
    /// Pixels across.
    pub width: u32,
    /// Pixels down.
    pub height: u32,
    /// The size of the output's samples.
    pub depth: Depth,
    /// Pixels per inch across and down, if the image or the job gave any.
    pub dpi: Option<[f64; 2]>,
    /// The name of the colour space that the pixels were taken to be in.
    pub source: String,
    /// The mean dot area of each ink, in the press's order.
    pub coverage: Vec<Percent>,
    /// The most ink in any pixel.
    pub highest_total_ink: Percent,
    /// The 1-bit plates, if the job screens.
    pub screened: Option<Screened>,
    /// The share of the picture that is darker than solid black, where that is much of it and the
    /// options print nothing darker. Heavy black would keep those shadows.
    pub darker_than_black: Option<Percent>,
    /// What was assumed or left out in reading and writing the image. Show these to the user.
    pub notices: Vec<String>,
    /// From opening the image to naming the output.
    pub elapsed: Duration,
}

/// How far a file has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The rows separated so far. For a PDF, the pages converted and then those rendered.
    pub rows: u32,
    /// The rows of the image.
    pub height: u32,
}

impl Job {
    /// Few enough that a band's pixels and inks stay in a core's own cache.
    pub(crate) const BAND_PIXELS: usize = 1 << 15;

    /// A job that writes uncompressed files of the input's depth, with the press's profile in them.
    pub fn new(press: Press, options: Options) -> Self {
        Self {
            press,
            options,
            source: None,
            assumed_rgb: None,
            assumed_cmyk: None,
            carry: Carry::default(),
            depth: None,
            dpi: None,
            page: None,
            compression: Compression::None,
            plates: false,
            plate_making: PlateMaking::default(),
            #[cfg(feature = "pdf")]
            pdf: crate::pdf::Choices::default(),
            embed: true,
            replace: false,
            band_pixels: Self::BAND_PIXELS,
            separators: Separators::default(),
            profile: OnceLock::new(),
        }
    }

    /// Takes every image to be in this space, whatever it embeds. An image of another kind of space
    /// is then an error, except that grey may use an RGB source's greys.
    #[must_use]
    pub fn source(mut self, source: impl Into<Option<Source>>) -> Self {
        self.source = source.into();
        self.separators = Separators::default();
        self
    }

    /// Sets the output's depth. By default it is 16 bits for an input of more than 8, unless the
    /// output is JPEG or PDF/X-1a.
    #[must_use]
    pub fn depth(mut self, depth: impl Into<Option<Depth>>) -> Self {
        self.depth = depth.into();
        self
    }

    /// Records this resolution, from 1 to 100,000 pixels an inch, in place of the input's. Nothing
    /// is resampled.
    #[must_use]
    pub fn dpi(mut self, dpi: impl Into<Option<f64>>) -> Self {
        self.dpi = dpi.into();
        self
    }

    /// Reads this page or frame, counted from 1. Without it, a file of several is an error.
    #[must_use]
    pub fn page(mut self, page: impl Into<Option<usize>>) -> Self {
        self.page = page.into();
        self
    }

    /// Compresses TIFF files and plates.
    #[must_use]
    pub fn compression(mut self, compression: Compression) -> Self {
        self.compression = compression;
        self
    }

    /// Writes `job(Cyan).tif` and its fellows in place of `job.tif`.
    #[must_use]
    pub fn plates(mut self, plates: bool) -> Self {
        self.plates = plates;
        self
    }

    /// Whether to embed the profile of the press's process inks, where the format holds one.
    #[must_use]
    pub fn embed_profile(mut self, embed: bool) -> Self {
        self.embed = embed;
        self
    }

    /// Whether an existing file may be replaced. The input never is.
    #[must_use]
    pub fn replace(mut self, replace: bool) -> Self {
        self.replace = replace;
        self
    }

    /// Sets about how many pixels a worker takes at a time. It changes only the speed.
    #[must_use]
    pub fn band_pixels(mut self, pixels: usize) -> Self {
        self.band_pixels = pixels;
        self
    }

    /// The press.
    pub fn press(&self) -> &Press {
        &self.press
    }

    /// The options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Separates an image. The extension of `output` (`tif`, `psd`, `psb`, `pdf` or `jpg`) is its
    /// format.
    ///
    /// A PDF is taken too, as by `separate_pdf`. The figures are then those of its first page, or
    /// empty if it stays a PDF.
    ///
    /// # Errors
    /// See [`ErrorKind`]. After an error nothing has been written, and no old file has changed.
    pub fn separate_file(
        &self,
        input: impl AsRef<Path>,
        output: impl AsRef<Path>,
    ) -> Result<Summary, Error> {
        self.separate_file_with_progress(input, output, |_| ControlFlow::Continue(()))
    }

    /// [`Job::separate_file`], calling `progress` after each band: from the workers, one call at a
    /// time and with rising numbers. It can cancel by returning [`ControlFlow::Break`].
    ///
    /// # Errors
    /// As for [`Job::separate_file`].
    pub fn separate_file_with_progress(
        &self,
        input: impl AsRef<Path>,
        output: impl AsRef<Path>,
        progress: impl FnMut(Progress) -> ControlFlow<()> + Send,
    ) -> Result<Summary, Error> {
        #[cfg(feature = "pdf")]
        if crate::pdf::is_pdf(input.as_ref()) {
            return self.separate_as_picture(input.as_ref(), output.as_ref(), progress);
        }
        self.open(input.as_ref(), output.as_ref())?
            .run(|_| {}, progress)
    }

    /// Checks both names, reads the image's header and builds what it needs.
    pub(crate) fn open<'a>(&'a self, input: &'a Path, output: &'a Path) -> Result<Task<'a>, Error> {
        Task::new(self, input, output)
    }

    /// The files that a separation named `output` consists of, but for the plates of any spots.
    pub(crate) fn files(&self, output: &Path) -> Result<Vec<PathBuf>, Error> {
        self.files_with_spots(output, &[])
    }

    /// [`Job::files`], with the plates of the spots of `input`, if that can be read.
    pub(crate) fn files_of(&self, input: &Path, output: &Path) -> Result<Vec<PathBuf>, Error> {
        let image = Image::open(
            input,
            &self.reading(Format::of(output, self.writes_plates())?),
        );
        let spots = image.as_ref().map(|image| image.info().spots.as_slice());
        self.files_with_spots(output, spots.unwrap_or_default())
    }

    fn files_with_spots(&self, output: &Path, spots: &[Spot]) -> Result<Vec<PathBuf>, Error> {
        let format = Format::of(output, self.writes_plates())?;
        let inks = InkSpec::of_press(&self.press);
        Ok(Output::paths_with_spots(output, format, &inks, spots))
    }

    fn reading(&self, format: Format) -> ReadOptions {
        ReadOptions {
            page: self.page,
            ignore_profile: self.source.is_some(),
            assumed_profile: self.assumed_rgb.is_some() || self.assumed_cmyk.is_some(),
            ..self.carry.reading(format)
        }
    }

    fn resolution(&self) -> Result<Option<Resolution>, Error> {
        let resolution = |dpi| Resolution::square(dpi).ok_or(JobError::Resolution(dpi));
        let checked = self.dpi.map(resolution).transpose();
        checked.map_err(|reason| Error::new(ErrorKind::Setup, reason))
    }

    /// The profile for a file of this format to embed. It is built when it is first needed.
    fn profile_for(&self, format: Format) -> Result<Option<&[u8]>, icas_profile::Error> {
        if !self.embed || !format.holds_profile(&InkSpec::of_press(&self.press)) {
            return Ok(None);
        }
        // Built outside the cell's lock: a rayon worker that waits may take up another file.
        if self.profile.get().is_none() {
            let built = icc::embedded_profile(&self.press, &self.options.cache)?;
            self.profile.get_or_init(|| built);
        }
        Ok(self.profile.get().and_then(Option::as_deref))
    }
}

impl std::fmt::Debug for Job {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Job")
            .field("press", &self.press)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
