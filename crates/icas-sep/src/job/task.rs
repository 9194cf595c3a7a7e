//! Streams one image through its separator into its output.

use std::ops::{ControlFlow, Range};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use icas_plates::{Colorant, InkCount, Pipeline, Remark, Sheet, Streamed, Unread, Watcher};
use icas_profile::{Band, Coverage, Layout, Plates, Sample, Separator, Source};

use super::carry::pass_through;
use super::clear::Clearing;
use super::shadows::Shadows;
use super::sheet::Form;
use super::source::{Choice, Prepared};
use super::{Job, JobError, Progress, Summary};
use crate::input::{self, Image, ImageInfo, Slab};
use crate::notice::{self, JobNotice};
use crate::output::{self, Depth, Format, Output, Spec, Staged};
use crate::resolution::Resolution;
use crate::{Error, ErrorKind, Notice};

/// An open image, with everything that is needed to separate it. Nothing is written yet.
pub(crate) struct Task<'a> {
    job: &'a Job,
    input: &'a Path,
    output: &'a Path,
    /// Without this, the inks are only observed.
    is_written: bool,
    format: Format,
    image: Image,
    layout: Layout,
    resolution: Option<Resolution>,
    prepared: Arc<Prepared>,
    profile: Option<&'a [u8]>,
    notices: Vec<Notice>,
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
    /// A plane for each of the picture's spots, of the same depth.
    pub(crate) spots: &'a [&'a [u8]],
}

/// The inks of a band, in the press's order.
#[derive(Clone, Copy)]
pub(crate) enum Inks<'a> {
    Chunky(&'a [u8]),
    Planar(&'a [&'a mut [u8]]),
}

impl<'a> Task<'a> {
    pub(super) fn new(job: &'a Job, input: &'a Path, output: &'a Path) -> Result<Self, Error> {
        Self::open(job, input, output, true)
    }

    /// One that writes nothing. `output` only names its previews.
    pub(crate) fn unwritten(
        job: &'a Job,
        input: &'a Path,
        output: &'a Path,
    ) -> Result<Self, Error> {
        Self::open(job, input, output, false)
    }

    fn open(
        job: &'a Job,
        input: &'a Path,
        output: &'a Path,
        is_written: bool,
    ) -> Result<Self, Error> {
        let started = Instant::now();
        let format = if is_written {
            Format::of(output, job.writes_plates())?
        } else {
            Format::Tiff
        };
        let image = Image::open(input, &job.reading(format));
        let image = image.map_err(|cause| Error::input(input, cause))?;
        let resolution = job.resolution()?.or(image.info().resolution);
        let mut choice = Choice::of(job, input, image.info())?;
        let layout = choice.layout;
        let mut notices = Vec::from_iter(Remark::each(Remark::Input, &image.info().notices));
        notices.extend(choice.notices.drain(..).map(Notice::new));
        notices.extend(job.lost_alpha(format, image.info()).map(Notice::new));
        if is_written {
            job.check_names(input, job.files_with_spots(output, &image.info().spots)?)?;
        }

        let profile = || {
            if is_written {
                job.profile_for(format)
            } else {
                Ok(None)
            }
        };
        let (prepared, profile) = rayon::join(|| choice.prepare(job, input), profile);
        let prepared = prepared?;
        // Six inks can surround grey when the process inks among them do not.
        let profile = profile.unwrap_or_else(|cause| {
            notices.push(JobNotice::NoProfile(cause).into());
            None
        });
        Ok(Self {
            job,
            input,
            output,
            is_written,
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

    /// How the source's values are stored.
    pub(crate) fn sample(&self) -> Sample {
        match self.info().sample {
            input::Sample::U8 => Sample::U8,
            input::Sample::U16 => Sample::U16,
            input::Sample::F32 => Sample::F32,
        }
    }

    fn is_direct(&self) -> bool {
        self.is_written && self.job.plate_making.is_direct()
    }

    /// How the inks of a band are stored.
    pub(crate) fn depth(&self) -> Depth {
        match self.is_direct() {
            true => self.file_depth(),
            false => Depth::Sixteen,
        }
    }

    /// How they are stored in the output, unless that is screened.
    fn file_depth(&self) -> Depth {
        let usual = self.job.usual_depth(self.format, self.info().sample);
        self.job.settings.depth.unwrap_or(usual)
    }

    /// Separates the image into files that join `set`. `observe` sees every band once: from the
    /// workers, several at a time and in no order. `watcher` sees them after the job's stages, if it
    /// has any.
    pub(crate) fn run(
        mut self,
        set: &mut Staged,
        observe: impl Fn(&SeparatedBand<'_>) + Sync,
        watcher: Option<&dyn Watcher>,
        progress: impl FnMut(Progress) -> ControlFlow<()> + Send,
    ) -> Result<Summary, Error> {
        let job = self.job;
        let sheet = self.sheet();
        let prepared = Arc::clone(&self.prepared);
        let separator = &prepared.separator;
        let flattened = !job.keeps_alpha(self.format);
        let clearing = Clearing::new(separator, self.layout, self.depth(), flattened);
        let done = Progress {
            rows: 0,
            height: sheet.height,
        };
        let worker = Worker {
            input: self.input,
            separator,
            layout: self.layout,
            sample: self.sample(),
            width: sheet.width as usize,
            depth: self.depth(),
            clearing: clearing.map_err(Error::setup)?,
            shadows: Shadows::new(job, self.info()),
            observe: &observe,
            progress: Mutex::new((done, Box::new(progress))),
        };
        let form = Form {
            names: [self.input, self.output],
            page: job.settings.page,
            format: self.format,
            depth: self.file_depth(),
            profile: self.profile,
            extras: job.extras(self.format, self.input, self.info()),
        };
        let mut summary = if self.is_direct() {
            self.write_directly(&worker, &sheet, &form, set)?
        } else {
            let image = &mut self.image;
            let mut source = Streamed::new(sheet, |unread: Unread<'_>| {
                let slab = worker.load(image, unread.rows.clone())?;
                unread.fill(|scratch, rows, planes| {
                    let mut planes = Vec::from_iter(planes.iter_mut().map(|plane| &mut **plane));
                    let target = output::Band::Planar(&mut planes);
                    worker.separate(&slab, scratch, rows, target).map(drop)
                })
            });
            match self.is_written {
                true => job.write_sheet(&mut source, form, watcher, set)?,
                false => job.count_sheet(&mut source)?,
            }
        };

        let source = &prepared.source;
        let darker = worker.shadows.darker_than_black(job, source);
        let lightened = worker.shadows.lightened_black(job, source, separator);
        let mut notices = self.notices;
        notices.extend(self.image.notices().into_iter().map(Notice::new));
        notices.extend(lightened.map_err(Error::setup)?.map(Notice::new));
        notices.append(&mut summary.remarks);
        if self.format == Format::Plates && job.settings.only_plates.is_none() {
            notices.extend(notice::of_stale(self.output, &summary.files, false));
        }
        summary.set_notices(notices);
        summary.darker_than_black = darker.map_err(Error::setup)?;
        summary.source = source.name().to_owned();
        summary.elapsed = self.started.elapsed();
        Ok(summary)
    }

    /// The press's inks and then the picture's spots.
    pub(crate) fn sheet(&self) -> Sheet {
        let info = self.info();
        let mut colorants = Colorant::of_press(&self.job.press);
        colorants.extend(info.spots.iter().map(Colorant::of_channel));
        let dpi = self.resolution.map(|dpi| [dpi.x, dpi.y]);
        let mut sheet = Sheet::new([info.width, info.height], dpi, colorants);
        sheet.has_alpha = info.alpha;
        sheet
    }

    /// With no stage to go through, the inks are separated straight into the file's own bytes.
    fn write_directly(
        &mut self,
        worker: &Worker<'_>,
        sheet: &Sheet,
        form: &Form<'_>,
        set: &mut Staged,
    ) -> Result<Summary, Error> {
        let create = |spec: Spec<'_>| Output::create_with(self.output, &spec, &form.extras);
        let mut output = self.job.with_spec(sheet, form, create)?;
        let total = Mutex::new(Coverage::new(worker.separator));
        let lock = || total.lock().unwrap_or_else(PoisonError::into_inner);
        let sample = form.depth.sample();
        while let Some(rows) = output.next_rows() {
            let slab = worker.load(&mut self.image, rows)?;
            output.write(Vec::new, |scratch, rows, target| {
                let mut coverage = Coverage::new(worker.separator);
                let counted = match worker.separate(&slab, scratch, rows, target)? {
                    Inks::Chunky(inks) => coverage.add_chunky(inks, sample),
                    Inks::Planar(planes) => coverage.add_planar(planes, sample),
                };
                lock().merge(&coverage);
                counted.map_err(Error::setup)
            })?;
        }
        let mut summary = Summary::of_sheet(sheet, form.depth);
        summary.set_notices(Remark::each(Remark::Output, output.notices()).collect());
        summary.coverage = lock().means();
        summary.highest_total_ink = lock().highest_total();
        summary.add_files(output.stage()?, set)?;
        Ok(summary)
    }
}

impl Job {
    /// The figures of a source that is not written.
    fn count_sheet(&self, source: &mut dyn icas_plates::Source) -> Result<Summary, Error> {
        let mut summary = Summary::of_sheet(source.sheet(), Depth::Sixteen);
        let count = InkCount::new(source.sheet(), 1, self.options.backend);
        let mut pipeline = Pipeline::new(source);
        pipeline.watch(&count);
        pipeline.run()?;
        summary.coverage = count.means()[..self.press.inks().len()].to_vec();
        summary.highest_total_ink = count.highest_total();
        Ok(summary)
    }
}

type ProgressFunction<'a> = Box<dyn FnMut(Progress) -> ControlFlow<()> + Send + 'a>;

/// What the threads that separate one image share.
struct Worker<'a> {
    input: &'a Path,
    separator: &'a Separator,
    layout: Layout,
    sample: Sample,
    width: usize,
    depth: Depth,
    clearing: Clearing,
    shadows: Shadows,
    observe: &'a (dyn Fn(&SeparatedBand<'_>) + Sync),
    progress: Mutex<(Progress, ProgressFunction<'a>)>,
}

impl Worker<'_> {
    fn load<'a>(&self, image: &'a mut Image, rows: Range<u32>) -> Result<Slab<'a>, Error> {
        let slab = image.load(rows);
        slab.map_err(|cause| Error::input(self.input, cause))
    }

    /// Fills `target` with the inks, spots and alpha of some rows, and returns the inks.
    fn separate<'a>(
        &self,
        slab: &Slab<'_>,
        scratch: &mut Vec<u8>,
        rows: Range<u32>,
        target: output::Band<'a>,
    ) -> Result<Inks<'a>, Error> {
        let count = rows.len();
        let layers = slab.layers(rows.clone(), self.depth.input_sample(), scratch);
        let layers = layers.map_err(|cause| Error::input(self.input, cause))?;
        let pixels = layers.pixels;
        self.shadows.add(&rows, pixels);
        let mut target = pass_through(&layers, target, self.separator.ink_count());
        let sample = self.depth.sample();
        let plates = match &mut target {
            output::Band::Chunky(inks) => Plates::chunky_bytes(inks, sample),
            output::Band::Planar(planes) => {
                Plates::planar_bytes(planes.iter_mut().map(|plane| &mut **plane), sample)
            }
        };
        let band = Band::from_bytes(pixels, self.sample, self.layout, self.width, count);
        let separated = self.separator.separate(band, plates);
        separated.map_err(Error::setup)?;
        if let Some(alpha) = layers.alpha {
            self.clearing.apply(alpha, &mut target);
        }
        let inks = match target {
            output::Band::Chunky(inks) => Inks::Chunky(inks),
            output::Band::Planar(planes) => Inks::Planar(planes),
        };
        (self.observe)(&SeparatedBand {
            rows,
            pixels,
            inks,
            spots: &layers.spots,
        });

        let (done, progress) = &mut *self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        done.rows += count as u32;
        match progress(*done) {
            ControlFlow::Continue(()) => Ok(inks),
            ControlFlow::Break(()) => Err(Error::new(ErrorKind::Cancelled, JobError::Cancelled)),
        }
    }
}
