//! Screening a separation that exists: one file of inks, or a set of grey plates.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use icas_profile::calibration::Curves;
use icas_profile::screen::{Method, Overlaps, Screens};
use icas_profile::{Ink, Lab};

use super::error::refused;
use super::parts::{Part, copy, load, plate_ink};
use super::plate_set::{Picture, PlateSet};
use super::sink::CURVED_MARK;
use super::slab::{count_row, is_sampled};
use super::{PlateError, Platesetter, Screened};
use crate::input::{Color, Image, ReadOptions, Sample};
use crate::output::{Band, Format, InkSpec, Output};
use crate::resolution::Resolution;
use crate::settings::ValueError;
use crate::{Depth, Error, ErrorKind, Files};

/// The pixels that are loaded at a time to see which inks overlap.
const SURVEY_PIXELS: u32 = 1 << 20;

/// A continuous-tone separation to be screened.
#[derive(Clone, Debug)]
pub struct Separation {
    paths: Vec<PathBuf>,
    page: Option<usize>,
    dpi: Option<f64>,
    curves: Option<Curves>,
    replace: bool,
}

/// What [`Separation::screen`] wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScreenedSeparation {
    /// A 1-bit TIFF for each ink.
    pub files: Vec<PathBuf>,
    /// Their size and screens.
    pub plates: Screened,
    /// What was assumed, and inks that may show moiré. Show these to the user.
    pub notices: Vec<String>,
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
        let mut parts = self.open(&mut notices)?;
        let names: Vec<String> = parts.iter().flat_map(|part| part.names.clone()).collect();
        let ink = |name: &String| InkSpec {
            name: name.clone(),
            solid: Lab::default(),
        };
        let inks: Vec<InkSpec> = names.iter().map(ink).collect();
        self.paths.iter().for_each(|path| files.protect(path));
        for plate in Output::paths(output, format, &inks) {
            files.check_output(&plate, self.replace)?;
        }

        let info = parts[0].image.info();
        let given = |dpi| Resolution::square(dpi).ok_or(refused(ValueError::Resolution(dpi)));
        let is_8_bit = |part: &Part| part.image.info().sample == Sample::U8;
        let picture = Picture {
            input: parts[0].path,
            size: [info.width, info.height],
            depth: match parts.iter().all(is_8_bit) {
                true => Depth::Eight,
                false => Depth::Sixteen,
            },
            resolution: self.dpi.map(given).transpose()?.or(info.resolution),
            inks: &inks,
            spots: &[],
        };
        let overlaps = self.overlaps(&names, picture.depth, platesetter)?;
        let screens = Screens::new(&platesetter.screening, &overlaps).map_err(refused)?;
        let curves = self.curves.as_ref();
        let mut plates =
            PlateSet::create(output, picture, platesetter, screens, curves, self.replace)?;
        while let Some(rows) = plates.next_rows() {
            let slabs = load(&mut parts, rows)?;
            plates.write(Vec::new, |scratch, rows, band| match band {
                Band::Planar(planes) => copy(&slabs, rows, picture.depth, scratch, planes),
                Band::Chunky(_) => unreachable!("plates are planar"),
            })?;
        }
        notices.extend(
            parts
                .iter()
                .flat_map(|part| part.image.notices())
                .map(|late| late.to_string()),
        );
        let (written, plates) = plates.finish(&mut notices)?;
        written.iter().for_each(|plate| files.protect(plate));
        Ok(ScreenedSeparation {
            files: written,
            plates,
            notices,
            elapsed: started.elapsed(),
        })
    }

    /// The files, of which there is at least one.
    fn open(&self, notices: &mut Vec<String>) -> Result<Vec<Part<'_>>, Error> {
        let options = ReadOptions {
            page: self.page,
            ignore_profile: true,
            extra_inks: true,
            ..ReadOptions::default()
        };
        let mut parts: Vec<Part> = Vec::new();
        for path in &self.paths {
            let image = Image::open(path, &options).map_err(|cause| Error::input(path, cause))?;
            notices.extend_from_slice(&image.info().notices);
            let names = self.names(path, &image, notices);
            let part = names.and_then(|names| Part { path, image, names }.fitting(&parts));
            parts.push(part.map_err(|reason| Error::in_file(ErrorKind::Input, path, reason))?);
        }
        match parts.is_empty() {
            true => Err(refused(PlateError::NoInput)),
            false => Ok(parts),
        }
    }

    /// The inks and spots of one file.
    fn names(
        &self,
        path: &Path,
        image: &Image,
        notices: &mut Vec<String>,
    ) -> Result<Vec<String>, PlateError> {
        let info = image.info();
        let press = info.target_printer.as_deref().unwrap_or_default();
        if self.curves.is_some() && press.ends_with(CURVED_MARK) {
            return Err(PlateError::CurvedTwice);
        }
        let alone = self.paths.len() == 1;
        let mut names = match (info.color, plate_ink(path)) {
            (Color::Rgb | Color::Lab, _) => return Err(PlateError::NotSeparated),
            (Color::Gray, Some(ink)) => vec![ink],
            _ if !alone => return Err(PlateError::NotAPlate),
            (Color::Gray, None) => vec![Ink::PROCESS_NAMES[3].to_owned()],
            _ if !info.ink_names.is_empty() => info.ink_names.clone(),
            (Color::Cmyk, _) => Ink::PROCESS_NAMES.map(String::from).into(),
            (Color::Inks(count), _) => {
                notices.push("the inks have no names, so the plates are numbered".to_owned());
                (1..=count).map(|number| format!("Ink {number}")).collect()
            }
        };
        names.extend(info.spots.iter().map(|spot| spot.name.clone()));
        Ok(names)
    }

    /// Which inks overlap. Only when that can change an angle are the files read for it.
    fn overlaps(
        &self,
        names: &[String],
        depth: Depth,
        platesetter: &Platesetter,
    ) -> Result<Overlaps, Error> {
        let mut overlaps = Overlaps::new(names);
        let process = Ink::process_inks(names).into_iter().flatten().count();
        if process == names.len() || platesetter.screening.method == Method::Fm {
            return Ok(overlaps);
        }
        let mut parts = self.open(&mut Vec::new())?;
        let info = parts[0].image.info();
        let height = info.height;
        let step = SURVEY_PIXELS.div_ceil(info.width);
        let mut planes = vec![vec![0; info.width as usize * depth.bytes()]; names.len()];
        let mut planes: Vec<&mut [u8]> = planes.iter_mut().map(Vec::as_mut_slice).collect();
        let mut scratch = Vec::new();
        for top in (0..height).step_by(step as usize) {
            let rows = top..height.min(top + step);
            let slabs = load(&mut parts, rows.clone())?;
            for row in rows.filter(|&row| is_sampled(row, height)) {
                copy(&slabs, row..row + 1, depth, &mut scratch, &mut planes)?;
                count_row(&planes, depth.bytes(), &mut overlaps);
            }
        }
        Ok(overlaps)
    }
}
