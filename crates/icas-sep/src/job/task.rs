//! Streams one image through its separator into its output.

use std::ops::{ControlFlow, Range};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use icas_profile::{Band, Coverage, Layout, Plates, Sample, Separator, Source};

use super::carry::pass_through;
use super::clear::Clearing;
use super::shadows::Shadows;
use super::source::{Choice, Prepared};
use super::{Job, JobError, Progress, Summary};
use crate::identity::FileId;
use crate::input::{self, Image, ImageInfo};
use crate::output::{self, Depth, Format, InkSpec, Spec};
use crate::resolution::Resolution;
use crate::screen::Sink;
use crate::{Error, ErrorKind};

/// An open image, with everything that is needed to separate it. Nothing is written yet.
pub(crate) struct Task<'a> {
    job: &'a Job,
    input: &'a Path,
    output: &'a Path,
    format: Format,
    image: Image,
    layout: Layout,
    resolution: Option<Resolution>,
    prepared: Arc<Prepared>,
    profile: Option<&'a [u8]>,
    notices: Vec<String>,
    started: Instant,
}

/// Whole rows that have just been separated, while they are still in the worker's cache.
pub(crate) struct SeparatedBand<'a> {
    /// Counted from the top of the upright image.
    pub(crate) rows: Range<u32>,
    /// As [`Task::info`] describes them: tightly packed, in native byte order and not aligned.
    pub(crate) pixels: &'a [u8],
    /// Of [`Task::depth`]: tightly packed, in native byte order and aligned, with 0 as no ink.
    pub(crate) inks: Inks<'a>,
}

/// The inks of a band, in the press's order.
#[derive(Clone, Copy)]
pub(crate) enum Inks<'a> {
    Chunky(&'a [u8]),
    Planar(&'a [&'a mut [u8]]),
}

impl<'a> Task<'a> {
    pub(super) fn new(job: &'a Job, input: &'a Path, output: &'a Path) -> Result<Self, Error> {
        let started = Instant::now();
        let format = Format::of(output, job.writes_plates())?;
        let image = Image::open(input, &job.reading(format));
        let image = image.map_err(|cause| Error::input(input, cause))?;
        let resolution = job.resolution()?.or(image.info().resolution);
        let mut choice = Choice::of(job, input, image.info())?;
        let layout = choice.layout;
        let mut notices = image.info().notices.clone();
        notices.append(&mut choice.notices);
        notices.extend(job.carry.lost_alpha(format, image.info()));

        let own = FileId::of(input);
        for file in job.files_with_spots(output, &image.info().spots)? {
            if own.is_some() && FileId::of(&file) == own {
                return Err(Error::new(ErrorKind::Output, JobError::OwnInput(file)));
            }
            output::check_name(&file, job.replace)?;
        }

        let (prepared, profile) =
            rayon::join(|| choice.prepare(job, input), || job.profile_for(format));
        let prepared = prepared?;
        // Six inks can surround grey when the process inks among them do not.
        let profile = profile.unwrap_or_else(|cause| {
            notices.push(format!("no profile is embedded: {cause}"));
            None
        });
        Ok(Self {
            job,
            input,
            output,
            format,
            image,
            layout,
            resolution,
            prepared,
            profile,
            notices,
            started,
        })
    }

    pub(crate) fn input(&self) -> &'a Path {
        self.input
    }

    pub(crate) fn output(&self) -> &'a Path {
        self.output
    }

    /// The output, or each of its plates, with those of the image's spots.
    pub(crate) fn files(&self) -> Result<Vec<PathBuf>, Error> {
        self.job.files_with_spots(self.output, &self.info().spots)
    }

    /// The job's resolution, else the image's.
    pub(crate) fn resolution(&self) -> Option<Resolution> {
        self.resolution
    }

    pub(crate) fn info(&self) -> &ImageInfo {
        self.image.info()
    }

    /// What the pixels mean. For a grey image it can be an RGB source.
    pub(crate) fn source(&self) -> &Source {
        &self.prepared.source
    }

    pub(crate) fn layout(&self) -> Layout {
        self.layout
    }

    /// How the source's values are stored.
    pub(crate) fn sample(&self) -> Sample {
        match self.info().sample {
            input::Sample::U8 => Sample::U8,
            input::Sample::U16 => Sample::U16,
            input::Sample::F32 => Sample::F32,
        }
    }

    /// How the inks of a band are stored.
    pub(crate) fn depth(&self) -> Depth {
        self.job.plate_making.band_depth(self.file_depth())
    }

    /// How they are stored in the output, unless that is screened.
    fn file_depth(&self) -> Depth {
        let usual = self.job.carry.usual_depth(self.format, self.info().sample);
        self.job.depth.unwrap_or(usual)
    }

    /// Separates the image and writes it. `observe` sees every band once: from the workers, several
    /// at a time and in no order.
    pub(crate) fn run(
        mut self,
        observe: impl Fn(&SeparatedBand<'_>) + Sync,
        progress: impl FnMut(Progress) -> ControlFlow<()> + Send,
    ) -> Result<Summary, Error> {
        let (width, height) = (self.info().width, self.info().height);
        let (layout, sample, depth) = (self.layout(), self.sample(), self.depth());
        let mut output = self.create_output()?;
        let separator = &self.prepared.separator;
        let flattened = !self.job.carry.keeps_alpha(self.format);
        let clearing = Clearing::new(separator, layout, depth, flattened).map_err(Error::setup)?;
        let shadows = Shadows::new(self.job, self.info());
        let plane_sample = depth.input_sample();
        let unreadable = |cause| Error::input(self.input, cause);
        let totals = Mutex::new((
            Coverage::new(separator),
            Progress { rows: 0, height },
            progress,
        ));

        while let Some(rows) = output.next_rows() {
            let slab = self.image.load(rows).map_err(unreadable)?;
            output.write(Vec::new, |scratch, rows, target| {
                let count = rows.end - rows.start;
                let layers = slab.layers(rows.clone(), plane_sample, scratch);
                let layers = layers.map_err(unreadable)?;
                let pixels = layers.pixels;
                shadows.add(&rows, pixels);
                let target = pass_through(&layers, target, separator.ink_count());
                let clearing = layers.alpha.map(|alpha| (&clearing, alpha));
                let band = Band::from_bytes(pixels, sample, layout, width as usize, count as usize);
                let (inks, coverage) = separate(separator, band, target, depth, clearing)?;
                observe(&SeparatedBand { rows, pixels, inks });

                let (total, done, progress) =
                    &mut *totals.lock().unwrap_or_else(PoisonError::into_inner);
                total.merge(&coverage);
                done.rows += count;
                match progress(*done) {
                    ControlFlow::Continue(()) => Ok(()),
                    ControlFlow::Break(()) => {
                        Err(Error::new(ErrorKind::Cancelled, JobError::Cancelled))
                    }
                }
            })?;
        }
        let source = &self.prepared.source;
        let darker_than_black = shadows
            .darker_than_black(self.job, source)
            .map_err(Error::setup)?;
        let lightened = shadows
            .lightened_black(self.job, source, separator)
            .map_err(Error::setup)?;
        self.notices.extend(
            self.image
                .notices()
                .iter()
                .map(ToString::to_string)
                .chain(lightened),
        );
        let (files, screened) = output.finish(&mut self.notices)?;

        let (coverage, ..) = totals.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok(Summary {
            files,
            width,
            height,
            depth: if screened.is_some() {
                depth
            } else {
                self.file_depth()
            },
            dpi: self.resolution.map(|dpi| [dpi.x, dpi.y]),
            source: self.source().name().to_owned(),
            coverage: coverage.means(),
            highest_total_ink: coverage.highest_total(),
            screened,
            darker_than_black,
            notices: self.notices,
            elapsed: self.started.elapsed(),
        })
    }

    fn create_output(&self) -> Result<Sink<'a>, Error> {
        let job = self.job;
        let spec = Spec {
            width: self.info().width,
            height: self.info().height,
            depth: self.file_depth(),
            format: self.format,
            compression: job.compression,
            inks: &InkSpec::of_press(&job.press),
            resolution: self.resolution,
            condition: job.press.name(),
            profile: self.profile,
            preview: &|areas| job.press.predict(areas),
            band_pixels: job.band_pixels,
            replace: job.replace,
        };
        let extras = job
            .carry
            .extras(self.format, self.input, self.info(), &job.press);
        let names = [self.input, self.output];
        job.plate_making
            .sink(names, &spec, &extras, (&job.press, &job.options))
    }
}

/// Fills `target` with the inks of `band`, clears them where it has alpha, and counts them.
fn separate<'a>(
    separator: &Separator,
    band: Band<'_>,
    mut target: output::Band<'a>,
    depth: Depth,
    clearing: Option<(&Clearing, &[u8])>,
) -> Result<(Inks<'a>, Coverage), Error> {
    let sample = depth.sample();
    let plates = match &mut target {
        output::Band::Chunky(inks) => Plates::chunky_bytes(inks, sample),
        output::Band::Planar(planes) => {
            Plates::planar_bytes(planes.iter_mut().map(|plane| &mut **plane), sample)
        }
    };
    separator.separate(band, plates).map_err(Error::setup)?;
    if let Some((clearing, alpha)) = clearing {
        clearing.apply(alpha, &mut target);
    }
    let mut coverage = Coverage::new(separator);
    let inks = match target {
        output::Band::Chunky(inks) => {
            coverage.add_chunky(inks, sample).map_err(Error::setup)?;
            Inks::Chunky(inks)
        }
        output::Band::Planar(planes) => {
            coverage.add_planar(planes, sample).map_err(Error::setup)?;
            Inks::Planar(planes)
        }
    };
    Ok((inks, coverage))
}
