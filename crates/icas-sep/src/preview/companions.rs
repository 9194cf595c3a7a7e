//! The proof and reports that go with a separation, made from its bands as they go by.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use icas_profile::{Intent, Source};

use super::PreviewError;
use super::proof::{self, Display, Proof, Size, widened};
use super::report::{self, Format, ReportError, Tally, Vendor};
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
    paper: bool,
    reports: Vec<(PathBuf, Format)>,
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
    tally: Option<Tally<'a>>,
}

impl Companions {
    /// No previews yet.
    pub(crate) fn new(settings: &Settings) -> Self {
        Self {
            proof: None,
            paper: settings.paper,
            reports: Vec::new(),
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
        let names = self.reports.iter();
        names.map(|(name, _)| named_for(output, name)).collect()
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
    ) -> Result<Observer<'a>, Error> {
        let mut info = task.info().clone();
        info.resolution = task.resolution();
        let proof = |(name, display): &'a (PathBuf, Display)| {
            let path = named_for(task.output(), name);
            let size = Size::of(&info);
            Proof::create(&path, self.replace, size, job.press(), display, self.paper)
        };
        let report = |(name, format): &(PathBuf, Format)| {
            let path = named_for(task.output(), name);
            let file = Stream::create(&path, self.replace)?;
            Ok::<_, Error>((*format, file))
        };
        let absolute = job.options().intent == Intent::Absolute;
        Ok(Observer {
            companions: self,
            job,
            input: task.input(),
            source: task.source().clone(),
            depth: task.depth(),
            proof: self.proof.as_ref().map(proof).transpose()?,
            reports: self.reports.iter().map(report).collect::<Result<_, _>>()?,
            tally: (!self.reports.is_empty()).then(|| Tally::new(&info, job.press(), absolute)),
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
        if let Some(proof) = &self.proof {
            proof.add(band.rows.clone(), &inks);
        }
        if let Some(tally) = &self.tally {
            tally.add(band.rows.clone(), band.pixels, &inks);
        }
    }

    /// What the previews leave out of the picture, if there are any previews.
    pub(crate) fn notice(&self) -> Option<JobNotice> {
        let has_previews = self.proof.is_some() || self.tally.is_some();
        super::unshown::notice(&self.info.spots, &self.info.metadata).filter(|_| has_previews)
    }

    /// Completes the previews once the separation has been written, and adds them to `set`.
    pub(crate) fn finish(self, summary: &Summary, set: &mut Staged) -> Result<(), Error> {
        if let Some(proof) = self.proof {
            set.add(proof.stage()?)?;
        }
        let Some(tally) = self.tally else {
            return Ok(());
        };
        let job = report::Job {
            input: self.input,
            info: &self.info,
            source: &self.source,
            source_profile: self.source.icc_bytes(),
            press: self.job.press(),
            options: self.job.options(),
            vendor: self.companions.vendor.as_ref(),
            notices: &summary.notices,
            screened: summary.screened.as_ref(),
        };
        let failed = |reason: ReportError| Error::new(ErrorKind::Output, reason);
        let report = tally.report(&job).map_err(failed)?;
        for (format, mut file) in self.reports {
            file.append(report.text(format).map_err(failed)?.as_bytes())?;
            set.add(file.stage()?)?;
        }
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
