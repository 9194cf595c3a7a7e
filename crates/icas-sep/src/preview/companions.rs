//! The proof and reports that go with a separation, made from its bands as they go by.

use std::ffi::OsString;
use std::ops::Range;
use std::path::{Path, PathBuf};

use icas_check::{Area, Finding, Mark, Page, Painted, Thresholds};
use icas_plates::{Band, Watcher};
use icas_profile::Source;

use super::PreviewError;
use super::proof::{self, Display, Ground, Proof, Size, widened};
use super::report::{self, Format, Report, ReportError, Tally, Vendor};
use super::survey::Survey;
use crate::batch::Purpose;
use crate::files::has_extension;
use crate::input::ImageInfo;
use crate::job::{Inks, SeparatedBand, Task};
use crate::notice::JobNotice;
use crate::output::{Staged, Stream};
use crate::settings::Settings;
use crate::{Depth, Error, ErrorKind, Files, Job, Summary};

/// In the name of a proof or report, this stands for the separation's name without its extension.
const PLACEHOLDER: &str = "{}";

/// Which previews are wanted, and what those of all inputs share.
pub(crate) struct Companions {
    proof: Option<(PathBuf, Display)>,
    ground: Ground,
    reports: Vec<(PathBuf, Format)>,
    /// Whether a web page goes beside each output, unless `reports` names one.
    is_beside: bool,
    pub(super) thresholds: Thresholds,
    vendor: Option<Vendor>,
    replace: bool,
}

/// The previews of one input. Their files are started, so their names are known to be good.
pub(crate) struct Observer<'a> {
    companions: &'a Companions,
    job: &'a Job,
    input: &'a Path,
    info: ImageInfo,
    source: Source,
    depth: Depth,
    proof: Option<Proof<'a>>,
    reports: Vec<(Format, Stream)>,
    tally: Option<Tally>,
}

impl Companions {
    /// No previews yet.
    pub(crate) fn new(settings: &Settings, job: &Job) -> Self {
        let ink_limit = job.options().ink_limit.unwrap_or(job.press().ink_limit());
        Self {
            proof: None,
            ground: Ground::of(settings),
            reports: Vec::new(),
            is_beside: false,
            thresholds: settings.thresholds(ink_limit.0),
            vendor: None,
            replace: settings.force,
        }
    }

    pub(crate) fn add_proof(
        &mut self,
        name: &Path,
        settings: &Settings,
        files: &mut Files,
    ) -> Result<(), Error> {
        proof::check_name(name)?;
        self.proof = Some((name.into(), Display::load(settings, files)?));
        Ok(())
    }

    pub(crate) fn add_report(
        &mut self,
        name: &Path,
        settings: &Settings,
        files: &mut Files,
    ) -> Result<(), Error> {
        let refusal = |reason| Error::in_file(ErrorKind::Request, name, reason);
        let format = format_of(name).ok_or_else(|| refusal(PreviewError::ReportFormat))?;
        if self.reports.iter().any(|&(_, other)| other == format) {
            return Err(refusal(PreviewError::SecondReport));
        }
        self.reports.push((name.into(), format));
        self.load_vendor(settings, files)
    }

    /// Also writes a web page beside each output.
    pub(crate) fn beside(mut self, settings: &Settings, files: &mut Files) -> Result<Self, Error> {
        self.is_beside = true;
        self.load_vendor(settings, files).map(|()| self)
    }

    fn load_vendor(&mut self, settings: &Settings, files: &mut Files) -> Result<(), Error> {
        if let Some(path) = settings.compare.as_ref().filter(|_| self.vendor.is_none()) {
            let vendor = Vendor::new(Settings::read(path, files)?, &path.to_string_lossy());
            let vendor = vendor.map_err(|reason| Error::in_file(ErrorKind::Setup, path, reason))?;
            self.vendor = Some(vendor);
        }
        Ok(())
    }

    /// A name without the placeholder, which can serve one input only.
    pub(crate) fn fixed_name(&self) -> Option<&Path> {
        let proof = self.proof.iter().map(|(name, _)| name.as_path());
        let reports = self.reports.iter().map(|(name, _)| name.as_path());
        proof
            .chain(reports)
            .find(|name| around_placeholder(name).is_none())
    }

    /// The proof that goes with the separation named `output`.
    pub(crate) fn proof_for(&self, output: &Path) -> Option<PathBuf> {
        self.proof.as_ref().map(|(name, _)| named_for(output, name))
    }

    /// The reports that go with the separation named `output`.
    pub(crate) fn reports_for(&self, output: &Path) -> Vec<PathBuf> {
        let names = self.reports.iter().map(|(name, _)| named_for(output, name));
        let has_page = self
            .reports
            .iter()
            .any(|&(_, format)| format == Format::Html);
        let beside = (self.is_beside && !has_page).then(|| output.with_extension("html"));
        names.chain(beside).collect()
    }

    /// Fails now if a preview of the separation named `output` may not be written.
    pub(crate) fn check(&self, output: &Path, files: &Files) -> Result<(), Error> {
        let mut paths = self
            .proof_for(output)
            .into_iter()
            .chain(self.reports_for(output));
        paths.try_for_each(|path| files.check_output(&path, self.replace))
    }

    /// Starts the previews of a task that is about to run.
    pub(crate) fn observe<'a>(
        &'a self,
        job: &'a Job,
        task: &Task<'a>,
        purpose: Purpose,
    ) -> Result<Observer<'a>, Error> {
        let mut info = task.info().clone();
        info.resolution = task.resolution();
        let proof = |(name, display): &'a (PathBuf, Display)| {
            let path = named_for(task.output(), name);
            let size = Size::of(&info);
            Proof::create(
                &path,
                self.replace,
                size,
                job.press(),
                display,
                self.ground.clone(),
            )
        };
        let report = |path: PathBuf| {
            let file = Stream::create(&path, self.replace)?;
            Ok::<_, Error>((format_of(&path).unwrap_or(Format::Html), file))
        };
        let reports = self.reports_for(task.output());
        let is_surveyed = purpose == Purpose::Check || !reports.is_empty();
        Ok(Observer {
            companions: self,
            job,
            input: task.input(),
            source: task.source().clone(),
            depth: task.depth(),
            proof: self.proof.as_ref().map(proof).transpose()?,
            reports: reports.into_iter().map(report).collect::<Result<_, _>>()?,
            tally: is_surveyed.then(|| Tally::new(&info, task.sheet())),
            info,
        })
    }
}

impl Observer<'_> {
    /// Takes a band, from any thread.
    pub(crate) fn add(&self, band: &SeparatedBand) {
        if self.proof.is_none() && self.tally.is_none() {
            return;
        }
        let inks = chunky(band.inks, self.depth);
        if let Some(proof) = self.proof.as_ref().filter(|_| self.watcher().is_none()) {
            proof.add(band.rows.clone(), &inks);
        }
        if let Some(tally) = &self.tally {
            let wide = |plane: &&[u8]| widened(plane, self.depth.input_sample());
            let spots = Vec::from_iter(band.spots.iter().map(wide));
            tally.add(band.rows.clone(), band.pixels, &inks, &spots);
        }
    }

    /// What takes the proof's rows, if they must come with a white that is made after separating.
    pub(crate) fn watcher(&self) -> Option<&dyn Watcher> {
        (self.proof.is_some() && self.job.underbase().is_some()).then_some(self)
    }

    /// What the previews leave out of the picture, if there are any previews.
    pub(crate) fn notice(&self) -> Option<JobNotice> {
        let has_previews = self.proof.is_some() || !self.reports.is_empty();
        let lacks_spots = self.proof.is_some() && self.watcher().is_none();
        let spots = if lacks_spots {
            &self.info.spots[..]
        } else {
            &[]
        };
        super::unshown::notice(spots, &self.info.metadata).filter(|_| has_previews)
    }

    /// Completes the previews once the separation has been written, and adds them to `set`.
    /// There are findings only if the picture was checked or reported on.
    pub(crate) fn finish(self, summary: &Summary, set: &mut Staged) -> Result<Vec<Finding>, Error> {
        if let Some(proof) = self.proof {
            set.add(proof.stage()?)?;
        }
        let Some(tally) = self.tally else {
            return Ok(Vec::new());
        };
        let failed = |reason: ReportError| Error::new(ErrorKind::Output, reason);
        let (kept, raster, original) = tally.finish(&self.source).map_err(failed)?;
        let placed = Vec::from_iter(placed(&self.info, raster.points));
        let page = Page {
            number: 1,
            raster: &raster,
            original: &original,
            objects: &placed,
        };
        let shown = self
            .reports
            .iter()
            .any(|&(format, _)| format == Format::Html)
            .then_some(1);
        let mut survey = Survey::new(self.job.press(), &self.companions.thresholds, shown)?;
        survey.add(page, &self.info.spots)?;
        if self.reports.is_empty() {
            return Ok(survey.findings().to_vec());
        }
        let job = report::Job {
            input: self.input,
            info: &self.info,
            source: &self.source,
            source_profile: self.source.icc_bytes(),
            press: self.job.press(),
            options: self.job.options(),
            vendor: self.companions.vendor.as_ref(),
            summary,
            findings: survey.findings(),
        };
        let report = Report::new(&job, kept).map_err(failed)?;
        for (format, mut file) in self.reports {
            file.append(report.text(format, &survey).map_err(failed)?.as_bytes())?;
            set.add(file.stage()?)?;
        }
        Ok(survey.findings().to_vec())
    }
}

/// A picture as the one object on a page of this size, if it says how large it is to be.
fn placed(info: &ImageInfo, [width, height]: [f64; 2]) -> Option<Painted> {
    let dpi = info.resolution?;
    Some(Painted {
        area: Area::new([0.0, 0.0, width, height]),
        mark: Mark::Picture {
            pixels: [info.width, info.height],
            ppi: dpi.x.min(dpi.y),
        },
        inks: Vec::new(),
        is_registration: false,
        vanishes: false,
    })
}

impl Watcher for Observer<'_> {
    fn see(&self, band: &Band, rows: Range<u32>) -> Result<(), Error> {
        let inks = Vec::from_iter((0..self.job.press().inks().len()).map(Some));
        let spots = Vec::from_iter((inks.len()..).zip(self.job.with_white(&self.info.spots)));
        self.proof
            .iter()
            .for_each(|proof| proof.add_rows(band, rows.clone(), &inks, &spots));
        Ok(())
    }
}

fn format_of(name: &Path) -> Option<Format> {
    let formats = [
        ("html", Format::Html),
        ("htm", Format::Html),
        ("json", Format::Json),
    ];
    let is_it = |(extension, _): &(&str, _)| has_extension(name, extension);
    formats.into_iter().find(is_it).map(|(_, format)| format)
}

fn around_placeholder(name: &Path) -> Option<(&str, &str)> {
    name.file_name()?.to_str()?.split_once(PLACEHOLDER)
}

fn named_for(output: &Path, name: &Path) -> PathBuf {
    let Some((before, after)) = around_placeholder(name) else {
        return name.to_owned();
    };
    let stem = output.file_stem().unwrap_or_default();
    name.with_file_name(OsString::from_iter([before.as_ref(), stem, after.as_ref()]))
}

/// Each pixel's inks side by side, in 16 bits.
fn chunky(inks: Inks, depth: Depth) -> Vec<u16> {
    let sample = depth.input_sample();
    match inks {
        Inks::Chunky(bytes) => widened(bytes, sample),
        Inks::Planar(planes) => {
            let planes: Vec<Vec<u16>> = planes.iter().map(|plane| widened(plane, sample)).collect();
            let pixel = |pixel| planes.iter().map(move |plane| plane[pixel]);
            (0..planes[0].len()).flat_map(pixel).collect()
        }
    }
}
