//! From a separation to the plates: plate curves, screening and 1-bit TIFF files.
//!
//! Give a [`Platesetter`] to [`Job::screen`](crate::Job::screen) to screen pictures as they are
//! separated, or screen a separation that exists:
//!
//! ```no_run
//! use icas_sep::Files;
//! use icas_sep::icas_profile::screen::{Method, Screening};
//! use icas_sep::screen::{Platesetter, Separation};
//!
//! let platesetter = Platesetter::new(Screening::new(Method::Am, 2400.0)).mirror(true);
//! let plates = Separation::new(["job.tif"]).screen("plates/job.tif", &platesetter, &mut Files::default())?;
//! println!("wrote {:?}", plates.files);
//! # Ok::<(), icas_sep::Error>(())
//! ```

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub use icas_plates::InkZones;
use icas_plates::screen::{OverlapCount, refused};
pub use icas_plates::screen::{PlateError, Platesetter, Screened};
use icas_plates::{
    CURVED_MARK, Colorant, ColorantKind, Pipeline, PlateMaking, Remark, Sheet, Target, plate_color,
    plate_ink, separated,
};
use icas_profile::calibration::Curves;
use icas_profile::screen::{Method, Overlaps};
use icas_profile::{Backend, Ink, Lab, Percent, Press, Source};

use crate::input::{Color, Image, ImageInfo, ReadOptions};
use crate::output::{Extras, Format, InkSpec, Output, Spec};
use crate::resolution::Resolution;
use crate::settings::{Settings, ValueError};
use crate::{Compression, Depth, Error, ErrorKind, Files, Job, Notice};

/// The press that knows the colours of orange, green and violet, if the given one does not.
const SEVEN_INKS: &str = "fogra55";

/// A continuous-tone separation to be screened.
#[derive(Clone, Debug)]
pub struct Separation {
    paths: Vec<PathBuf>,
    page: Option<usize>,
    dpi: Option<f64>,
    curves: Option<Curves>,
    replace: bool,
    /// Those for traps, marks and the choice of plates.
    settings: Settings,
}

/// What [`Separation::screen`] wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScreenedSeparation {
    /// A 1-bit TIFF for each ink.
    pub files: Vec<PathBuf>,
    /// Their size and screens.
    pub plates: Screened,
    /// The ink for each ink key, if that was asked for.
    pub ink_zones: Vec<InkZones>,
    /// What was assumed, and inks that may show moiré. Show these to the user.
    pub notices: Vec<String>,
    /// The same, each with its kind.
    pub remarks: Vec<Notice>,
    /// From opening the separation to naming the plates.
    pub elapsed: Duration,
}

impl Separation {
    /// One file with all the inks and spots, or grey plates named like `job(Cyan).tif`, on which black
    /// is full ink. A lone grey picture without such a name is the black plate.
    pub fn new(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            paths: paths.into_iter().map(Into::into).collect(),
            page: None,
            dpi: None,
            curves: None,
            replace: false,
            settings: Settings::default(),
        }
    }

    /// Reads this page, counted from 1. Without it, a file of several is an error.
    #[must_use]
    pub fn page(mut self, page: impl Into<Option<usize>>) -> Self {
        self.page = page.into();
        self
    }

    /// Takes the separation to have this many pixels an inch, whatever it says.
    #[must_use]
    pub fn dpi(mut self, dpi: impl Into<Option<f64>>) -> Self {
        self.dpi = dpi.into();
        self
    }

    /// Screens it through plate curves.
    #[must_use]
    pub fn curves(mut self, curves: impl Into<Option<Curves>>) -> Self {
        self.curves = curves.into();
        self
    }

    /// Whether existing files may be replaced. The separation never is.
    #[must_use]
    pub fn replace(mut self, replace: bool) -> Self {
        self.replace = replace;
        self
    }

    /// Traps it, marks it, chooses its plates and counts its ink zones as the settings say. Their
    /// press and spot library give the colours that the traps go by.
    #[must_use]
    pub fn finishing(mut self, settings: &Settings) -> Self {
        self.settings = settings.clone();
        self
    }

    /// Writes `job(Cyan).tif` and its fellows for the name `job.tif`, on rayon's current pool. Angles
    /// that are not given are chosen from the inks that overlap in this separation.
    ///
    /// # Errors
    /// See [`ErrorKind`] and [`PlateError`]. After an error nothing has been written.
    pub fn screen(
        &self,
        output: impl AsRef<Path>,
        platesetter: &Platesetter,
        files: &mut Files,
    ) -> Result<ScreenedSeparation, Error> {
        let started = Instant::now();
        let output = output.as_ref();
        let format = Format::of(output, true).map_err(refused)?;
        let mut notices = Vec::new();
        let (mut sheet, mut parts) = self.open(&mut notices)?;
        self.settings.check().map_err(refused)?;
        let mut making = PlateMaking::default();
        making.curves.clone_from(&self.curves);
        making.set_platesetter(Some(platesetter.clone()));
        making.finishing = self.settings.finishing();
        let ink_limit = self.learn_colors(&mut sheet, files, &mut notices)?;
        let ink = |colorant: &Colorant| InkSpec {
            name: colorant.name.clone(),
            solid: colorant.color,
        };
        let inks = Vec::from_iter(sheet.colorants.iter().map(ink));
        self.paths.iter().for_each(|path| files.protect(path));
        let plates = Output::paths(output, format, &inks)
            .into_iter()
            .zip(&sheet.colorants);
        for (plate, _) in plates.filter(|(_, colorant)| making.finishing.wants(colorant)) {
            files.check_output(&plate, self.replace)?;
        }

        let target = Target {
            input: &self.paths[0],
            output,
            page: self.page,
            ink_limit,
            spec: Spec {
                width: sheet.width,
                height: sheet.height,
                depth: Depth::Sixteen,
                format,
                compression: Compression::None,
                inks: &inks,
                resolution: sheet.resolution(),
                condition: "",
                profile: None,
                preview: &|_| Lab::default(),
                band_pixels: Job::BAND_PIXELS,
                replace: self.replace,
            },
            extras: Extras::default(),
            overlaps: &|names| self.overlaps(names, platesetter),
            watcher: None,
            band_pixels: None,
            backend: Backend::widest(),
        };
        let made = making.make(&mut separated(sheet, &mut parts), target)?;
        let late = parts.iter().flat_map(|(_, image)| image.notices());
        notices.extend(late.map(Notice::new).chain(made.notices));
        let written = made.files.publish()?;
        written.iter().for_each(|plate| files.protect(plate));
        Ok(ScreenedSeparation {
            files: written,
            plates: made.screened.expect("there is a platesetter"),
            ink_zones: made.zones,
            notices: Notice::messages(&notices),
            remarks: notices,
            elapsed: started.elapsed(),
        })
    }

    /// Gives the colorants the colours by which they are trapped, and returns the ink limit. A file
    /// has only those of its spot channels.
    fn learn_colors(
        &self,
        sheet: &mut Sheet,
        files: &mut Files,
        notices: &mut Vec<Notice>,
    ) -> Result<Percent, Error> {
        let settings = &self.settings;
        if settings.trap.is_none() && !settings.marks && settings.underbase.is_none() {
            return Ok(Percent(0.0));
        }
        let press = settings.load_press(files)?;
        let usual = Press::built_in(SEVEN_INKS).map_err(Error::setup)?;
        let inks = [&press, &usual].map(Colorant::of_press).concat();
        let library = settings.load_spot_library(files)?;
        let cmyk = Source::cmyk_of(&usual).map_err(Error::setup)?;
        for colorant in &mut sheet.colorants {
            if let Some(ink) = inks.iter().find(|ink| ink.answers_to(&colorant.name)) {
                colorant.kind = ColorantKind::Process;
                colorant.color = ink.color;
            } else if let Some(swatch) = library.find(&colorant.name) {
                colorant.color = swatch
                    .tint(1.0, &Source::srgb(), &cmyk)
                    .map_err(Error::setup)?;
            } else if colorant.color == Colorant::UNKNOWN_COLOR
                && settings.trap.is_some()
                && matches!(colorant.kind, ColorantKind::Process | ColorantKind::Spot)
            {
                notices.push(Remark::UnknownDensity(colorant.name.clone()).into());
            }
        }
        Ok(settings.ink_limit.unwrap_or(press.ink_limit()))
    }

    /// The files, of which there is at least one, and the sheet that they make together.
    fn open(&self, notices: &mut Vec<Notice>) -> Result<(Sheet, Vec<(PathBuf, Image)>), Error> {
        let options = ReadOptions {
            page: self.page,
            ignore_profile: true,
            extra_inks: true,
            ..ReadOptions::default()
        };
        let mut colorants: Vec<Colorant> = Vec::new();
        let mut parts: Vec<(PathBuf, Image)> = Vec::new();
        for path in &self.paths {
            let unfit = |reason| Error::in_file(ErrorKind::Input, path, reason);
            let image = Image::open(path, &options).map_err(|cause| Error::input(path, cause))?;
            let info = image.info();
            notices.extend(Remark::each(Remark::Input, &info.notices));
            let own = self.colorants(path, info, notices).map_err(unfit)?;
            let shape = |info: &ImageInfo| (info.width, info.height, info.resolution);
            if parts
                .iter()
                .any(|(_, part)| shape(part.info()) != shape(info))
            {
                return Err(unfit(PlateError::OtherSize));
            }
            let ink = &own[0].name;
            if colorants
                .iter()
                .any(|each| each.name.eq_ignore_ascii_case(ink))
            {
                return Err(unfit(PlateError::TwoPlates(ink.clone())));
            }
            colorants.extend(own);
            parts.push((path.clone(), image));
        }
        let (_, first) = parts.first().ok_or(refused(PlateError::NoInput))?;
        let info = first.info();
        let given = |dpi| Resolution::square(dpi).ok_or(refused(ValueError::Resolution(dpi)));
        let resolution = self.dpi.map(given).transpose()?.or(info.resolution);
        let dpi = resolution.map(|dpi| [dpi.x, dpi.y]);
        Ok((Sheet::new([info.width, info.height], dpi, colorants), parts))
    }

    /// The inks and spots of one file.
    fn colorants(
        &self,
        path: &Path,
        info: &ImageInfo,
        notices: &mut Vec<Notice>,
    ) -> Result<Vec<Colorant>, PlateError> {
        let press = info.target_printer.as_deref().unwrap_or_default();
        if self.curves.is_some() && press.ends_with(CURVED_MARK) {
            return Err(PlateError::CurvedTwice);
        }
        let alone = self.paths.len() == 1;
        let names = match (info.color, plate_ink(path)) {
            (Color::Rgb | Color::Lab, _) => return Err(PlateError::NotSeparated),
            (Color::Gray, Some(ink)) => vec![ink],
            _ if !alone => return Err(PlateError::NotAPlate),
            (Color::Gray, None) if info.ink_names.is_empty() => {
                vec![Ink::PROCESS_NAMES[3].to_owned()]
            }
            _ if !info.ink_names.is_empty() => info.ink_names.clone(),
            (Color::Cmyk, _) => Ink::PROCESS_NAMES.map(String::from).into(),
            (color, _) => {
                notices.push(Remark::UnnamedInks.into());
                (1..=color.channels())
                    .map(|number| format!("Ink {number}"))
                    .collect()
            }
        };
        let color = plate_color(info).unwrap_or(Colorant::UNKNOWN_COLOR);
        // Only its name tells whether a plate or a channel of inks is a spot.
        let ink = |name: String| match Ink::process_inks(&[&name]) {
            [None, None, None, None] => Colorant::spot(name, color),
            _ => Colorant::new(name, ColorantKind::Process, color),
        };
        let spots = info.spots.iter().map(Colorant::of_channel);
        Ok(names.into_iter().map(ink).chain(spots).collect())
    }

    /// Which inks overlap. Only when that can change an angle are the files read for it.
    fn overlaps(&self, names: &[&str], platesetter: &Platesetter) -> Result<Overlaps, Error> {
        let process = Ink::process_inks(names).into_iter().flatten().count();
        if process == names.len() || platesetter.method() == Method::Fm {
            return Ok(Overlaps::new(names.iter().copied()));
        }
        let (sheet, mut parts) = self.open(&mut Vec::new())?;
        let count = OverlapCount::new(&sheet);
        Pipeline::new(&mut separated(sheet, &mut parts)).finish(&count)?;
        Ok(count.overlaps())
    }
}
