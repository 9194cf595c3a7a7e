//! One file in, one separation out.
//!
//! A [`Job`] holds the choices and what is built from them. It opens each file as a [`Task`],
//! which streams it: decode, separate, count the inks, write.

mod build;
mod carry;
mod clear;
mod error;
mod kept;
mod memory;
mod origin;
#[cfg(feature = "pdf")]
mod pdf;
mod shadows;
mod sheet;
mod source;
mod stopping;
mod summary;
mod task;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use icas_plates::{Colorant, PlateMaking};
use icas_profile::calibration::Curves;
use icas_profile::{Options, Press, Source, icc};

pub use error::JobError;
pub(crate) use kept::undated;
#[cfg(feature = "pdf")]
pub use pdf::OpenPdf;
#[cfg(feature = "pdf")]
pub(crate) use pdf::{PageObserver, PdfTask};
#[cfg(feature = "cli")]
pub(crate) use stopping::STOP;
pub use summary::{Progress, Summary};
pub(crate) use task::{Inks, SeparatedBand, Task};

use crate::identity::FileId;
use crate::input::Image;
use crate::metadata::Spot;
use crate::output::{Compression, Depth, Format, InkSpec, Output, Staged, check_name};
use crate::resolution::Resolution;
use crate::screen::Platesetter;
use crate::settings::Settings;
use crate::{Error, ErrorKind};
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
    /// Every choice that is a plain value, with `None` for one that was not given. The press, the
    /// options, and whatever is read from a file are in the other fields instead.
    settings: Settings,
    plate_making: PlateMaking,
    #[cfg(feature = "pdf")]
    pdf: crate::pdf::Choices,
    separators: Separators,
    profile: OnceLock<Option<Vec<u8>>>,
    stop: Option<Arc<AtomicBool>>,
}

impl Job {
    /// Few enough that a band's pixels and inks stay in a core's own cache.
    pub(crate) const BAND_PIXELS: usize = 1 << 15;

    /// A job that writes uncompressed files of the input's depth, with the press's profile in them.
    ///
    /// The options hold for every object of a PDF too. To leave each object its own intent and its
    /// usual black, as the command line does, build the job with [`Settings::job`].
    pub fn new(press: Press, options: Options) -> Self {
        Self {
            settings: Settings {
                intent: Some(options.intent),
                black: Some(options.black),
                ..Settings::default()
            },
            press,
            options,
            source: None,
            assumed_rgb: None,
            assumed_cmyk: None,
            plate_making: PlateMaking::default(),
            #[cfg(feature = "pdf")]
            pdf: crate::pdf::Choices::default(),
            separators: Separators::default(),
            profile: OnceLock::new(),
            stop: stopping::STOP.with_borrow(Clone::clone),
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
        self.settings.depth = depth.into();
        self
    }

    /// Records this resolution, from 1 to 100,000 pixels an inch, in place of the input's. Nothing
    /// is resampled.
    #[must_use]
    pub fn dpi(mut self, dpi: impl Into<Option<f64>>) -> Self {
        self.settings.dpi = dpi.into();
        self
    }

    /// Reads this page or frame, counted from 1. Without it, a file of several is an error.
    #[must_use]
    pub fn page(mut self, page: impl Into<Option<usize>>) -> Self {
        self.settings.page = page.into();
        self
    }

    /// Compresses TIFF files and plates.
    #[must_use]
    pub fn compression(mut self, compression: Compression) -> Self {
        self.settings.compression = Some(compression);
        self
    }

    /// Writes `job(Cyan).tif` and its fellows in place of `job.tif`.
    #[must_use]
    pub fn plates(mut self, plates: bool) -> Self {
        self.settings.plates = plates;
        self
    }

    /// Whether to embed the profile of the press's process inks, where the format holds one.
    #[must_use]
    pub fn embed_profile(mut self, embed: bool) -> Self {
        self.settings.no_embed = !embed;
        self
    }

    /// Whether an existing file may be replaced. The input never is.
    #[must_use]
    pub fn replace(mut self, replace: bool) -> Self {
        self.settings.force = replace;
        self
    }

    /// Sets about how many pixels a worker takes at a time. It changes only the speed.
    #[must_use]
    pub fn band_pixels(mut self, pixels: usize) -> Self {
        self.settings.band_pixels = Some(pixels);
        self
    }

    /// Sends the inks and spots through plate curves, at 16 bits and after the ink limit. The
    /// summary's figures, proofs and reports show the print, so they are without the curves.
    #[must_use]
    pub fn curves(mut self, curves: impl Into<Option<Curves>>) -> Self {
        self.plate_making.curves = curves.into();
        self
    }

    /// Writes a screened 1-bit TIFF for each ink and spot, named as [`Job::plates`] names them. The
    /// picture keeps its physical size, so it or the job must have a resolution.
    #[must_use]
    pub fn screen(mut self, platesetter: impl Into<Option<Platesetter>>) -> Self {
        self.plate_making.set_platesetter(platesetter.into());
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
        let mut set = Staged::default();
        let task = self.open(input.as_ref(), output.as_ref())?;
        let summary = task.run(&mut set, |_| {}, None, progress)?;
        set.publish()?;
        Ok(summary)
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
        let spots = &self.with_white(spots);
        let mut files = Output::paths_with_spots(output, format, &inks, spots);
        if format == Format::Plates {
            let inks = Colorant::of_press(&self.press).into_iter();
            let mut colorants = inks.chain(spots.iter().map(Colorant::of_channel));
            let finishing = &self.plate_making.finishing;
            files.retain(|_| colorants.next().is_some_and(|each| finishing.wants(&each)));
        }
        Ok(files)
    }

    /// A picture's spots, and then the underbase unless it is one of them.
    pub(crate) fn with_white(&self, spots: &[Spot]) -> Vec<Spot> {
        let underbase = self.underbase().into_iter();
        let added = underbase.filter(|white| !spots.iter().any(|spot| white.is_named(&spot.name)));
        spots
            .iter()
            .cloned()
            .chain(added.map(|white| white.colorant().channel()))
            .collect()
    }

    /// The white plate, if one is made.
    pub(crate) fn underbase(&self) -> Option<&icas_plates::Underbase> {
        self.plate_making.finishing.underbase.as_ref()
    }

    /// Whether the output is one file for each ink.
    pub(crate) fn writes_plates(&self) -> bool {
        self.settings.plates || self.plate_making.plate_dpi().is_some()
    }

    /// Fails now if one of these files may not be written.
    fn check_names(&self, input: &Path, files: Vec<PathBuf>) -> Result<(), Error> {
        let own = FileId::of(input);
        for file in files {
            if own.is_some() && FileId::of(&file) == own {
                return Err(Error::new(ErrorKind::Output, JobError::OwnInput(file)));
            }
            check_name(&file, self.settings.force)?;
        }
        Ok(())
    }

    fn resolution(&self) -> Result<Option<Resolution>, Error> {
        let resolution = |dpi| Resolution::square(dpi).ok_or(JobError::Resolution(dpi));
        let checked = self.settings.dpi.map(resolution).transpose();
        checked.map_err(|reason| Error::new(ErrorKind::Setup, reason))
    }

    /// The profile for a file of this format to embed. It is built when it is first needed.
    fn profile_for(&self, format: Format) -> Result<Option<&[u8]>, icas_profile::Error> {
        if self.settings.no_embed || !format.holds_profile(&InkSpec::of_press(&self.press)) {
            return Ok(None);
        }
        // Built outside the cell's lock: a rayon worker that waits may take up another file.
        if self.profile.get().is_none() {
            let built = icc::intent_profile(&self.press, &self.options.cache)?;
            self.profile.get_or_init(|| Some(built));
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
