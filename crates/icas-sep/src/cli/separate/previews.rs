//! `--proof` and `--report`: what is made from the bands of a job as they go by.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use icas_profile::Intent;
use serde_json::Value;

use super::plan::{Item, Plan};
use crate::cli::proof::{ViewArgs, check_png, has_extension};
use crate::cli::{Failure, Files, Result};
use crate::input::{ImageInfo, Sample};
use crate::job::{Inks, SeparatedBand, Task};
use crate::output::Stream;
use crate::proof::{Display, Proof, Size, widened};
use crate::report::{self, Format, Tally, Vendor};
use crate::resolution::Resolution;
use crate::{Depth, Job, Summary};

/// In the name of a proof or report, this stands for the separation's name without its extension.
const PLACEHOLDER: &str = "{}";

#[derive(clap::Args)]
pub(super) struct PreviewArgs {
    /// Also write a soft proof (.png); {} in the name stands for each separation's
    #[arg(long, value_name = "FILE", help_heading = "Preview")]
    proof: Option<PathBuf>,

    #[command(flatten)]
    view: ViewArgs,

    /// Also write a report (.html or .json; give it twice for both); {} as for --proof
    #[arg(long, value_name = "FILE", help_heading = "Preview")]
    report: Vec<PathBuf>,

    /// The output profile against which the report counts ink saved [default: our medium black]
    #[arg(long, value_name = "FILE", help_heading = "Preview")]
    compare: Option<PathBuf>,
}

/// What the previews of all the inputs share.
pub(super) struct Previews<'a> {
    proof: Option<(&'a Path, Display)>,
    paper: bool,
    reports: Vec<(&'a Path, Format)>,
    vendor: Option<Vendor>,
    /// The profile that `--source-profile` names.
    source_profile: Option<Vec<u8>>,
    dpi: Option<f64>,
    force: bool,
}

/// The previews of one input. Their files are started, so their names are known to be good.
pub(super) struct Watcher<'a> {
    previews: &'a Previews<'a>,
    job: &'a Job,
    input: &'a Path,
    info: ImageInfo,
    source: icas_profile::Source,
    depth: Depth,
    proof: Option<(PathBuf, Proof<'a>)>,
    reports: Vec<(PathBuf, Format, Stream)>,
    tally: Option<Tally<'a>>,
}

impl PreviewArgs {
    pub(super) fn idle_options(&self) -> impl Iterator<Item = String> {
        let (no_proof, no_report) = (self.proof.is_none(), self.report.is_empty());
        let options = [
            (no_proof && self.view.paper, "--paper", "--proof"),
            (
                no_proof && self.view.display_profile.is_some(),
                "--display-profile",
                "--proof",
            ),
            (no_report && self.compare.is_some(), "--compare", "--report"),
        ];
        let idle = options.into_iter().filter(|&(idle, ..)| idle);
        idle.map(|(_, option, needed)| format!("{option} has no effect without {needed}"))
    }
}

impl<'a> Previews<'a> {
    /// Checks the form of the names, and reads the profiles.
    pub(super) fn new(separate: &'a super::Args, files: &mut Files) -> Result<Self> {
        let args = &separate.previews;
        let mut previews = Self {
            proof: None,
            paper: args.view.paper,
            reports: args
                .report
                .iter()
                .map(|name| Ok((name.as_path(), format_of(name)?)))
                .collect::<Result<_>>()?,
            vendor: None,
            source_profile: None,
            dpi: separate.dpi,
            force: separate.force,
        };
        if matches!(previews.reports[..], [(_, first), (_, second)] if first == second)
            || args.report.len() > 2
        {
            return Err(Failure::usage(
                "give --report at most once for .html and once for .json",
            ));
        }
        if let Some(name) = &args.proof {
            check_png(name)?;
            previews.proof = Some((name, args.view.display(files)?));
        }
        if let Some(path) = args.compare.as_ref().filter(|_| !args.report.is_empty()) {
            let vendor = Vendor::new(files.read(path)?, &path.to_string_lossy());
            previews.vendor = Some(vendor.map_err(|cause| Failure::in_file(path, cause))?);
            let source = separate.color.source_profile.as_ref();
            previews.source_profile = source.map(|path| files.read(path)).transpose()?;
        }
        Ok(previews)
    }

    fn names(&self) -> impl Iterator<Item = &Path> {
        let proof = self.proof.iter().map(|&(name, _)| name);
        proof.chain(self.reports.iter().map(|&(name, _)| name))
    }

    /// Fails if the inputs would have to share one proof or report.
    pub(super) fn check(&self, plan: &Plan) -> Result<()> {
        let is_shared = |name: &&Path| plan.items.len() > 1 && around_placeholder(name).is_none();
        let Some(name) = self.names().find(is_shared) else {
            return Ok(());
        };
        Err(Failure::usage(format!(
            "{} names one file, but there are {} inputs; put {PLACEHOLDER} in the name for each separation's, as in '{}'",
            name.display(),
            plan.items.len(),
            name.with_file_name(PLACEHOLDER)
                .with_extension(name.extension().unwrap_or_default())
                .display()
        )))
    }

    /// The kind and name of each file that goes with the separation of `item`.
    fn files(&self, item: &Item) -> Vec<(&'static str, PathBuf)> {
        let kinds = self
            .proof
            .iter()
            .map(|_| "proof")
            .chain(std::iter::repeat("report"));
        kinds
            .zip(self.names().map(|name| named_for(item, name)))
            .collect()
    }

    /// More lines for the summary of `item`.
    pub(super) fn lines(&self, item: &Item) -> Vec<String> {
        let line = |(kind, path): (&str, PathBuf)| format!("  {kind:<11}{}", path.display());
        self.files(item).into_iter().map(line).collect()
    }

    /// The JSON summary of `item`, with the names of its previews if it has any.
    pub(super) fn added_to(&self, mut record: Value, item: &Item) -> Value {
        let files = self.files(item);
        if record["ok"] == true && !files.is_empty() {
            record["previews"] = files
                .iter()
                .map(|(_, path)| path.to_string_lossy())
                .collect();
        }
        record
    }

    pub(super) fn watch(
        &'a self,
        job: &'a Job,
        item: &'a Item,
        task: &Task,
        files: &Files,
    ) -> Result<Watcher<'a>> {
        for (_, path) in self.files(item) {
            files.check_output(&path, self.force)?;
        }
        let mut info = task.info().clone();
        info.resolution = self
            .dpi
            .map(|dpi| Resolution { x: dpi, y: dpi })
            .or(info.resolution);
        let proof = |(name, display): &'a (&Path, Display)| -> Result<_> {
            let path = named_for(item, name);
            let proof = Proof::create(
                &path,
                self.force,
                Size::of(&info),
                job.press(),
                display,
                self.paper,
            )?;
            Ok((path, proof))
        };
        let report = |&(name, format): &(&Path, Format)| {
            let path = named_for(item, name);
            let file = Stream::create(&path, self.force)?;
            Ok((path, format, file))
        };
        let absolute = job.options().intent == Intent::Absolute;
        Ok(Watcher {
            previews: self,
            job,
            input: &item.input,
            source: task.source().clone(),
            depth: task.depth(),
            proof: self.proof.as_ref().map(proof).transpose()?,
            reports: self.reports.iter().map(report).collect::<Result<_>>()?,
            tally: (!self.reports.is_empty()).then(|| Tally::new(&info, job.press(), absolute)),
            info,
        })
    }
}

impl Watcher<'_> {
    pub(super) fn observe(&self, band: &SeparatedBand) {
        if self.proof.is_none() && self.tally.is_none() {
            return;
        }
        let inks = chunky(band.inks, self.depth);
        if let Some((_, proof)) = &self.proof {
            proof.add(band.rows.clone(), &inks);
        }
        if let Some(tally) = &self.tally {
            tally.add(band.rows.clone(), band.pixels, &inks);
        }
    }

    /// Completes the previews, once the separation has been written.
    pub(super) fn finish(self, summary: &Summary, files: &mut Files) -> Result<()> {
        let written =
            |failure| Failure::new(format!("{failure} (the separation itself was written)"));
        self.write(summary, files).map_err(written)
    }

    fn write(self, summary: &Summary, files: &mut Files) -> Result<()> {
        if let Some((path, proof)) = self.proof {
            files.check_unprotected(&path)?;
            proof.finish()?;
            files.protect(&path);
        }
        let Some(tally) = self.tally else {
            return Ok(());
        };
        let given_profile = self.previews.source_profile.as_deref();
        let job = report::Job {
            input: self.input,
            info: &self.info,
            source: &self.source,
            source_profile: given_profile.or(self.info.profile.as_deref()),
            press: self.job.press(),
            options: self.job.options(),
            vendor: self.previews.vendor.as_ref(),
            notices: &summary.notices,
        };
        let report = tally.report(&job)?;
        for (path, format, mut file) in self.reports {
            file.append(report.text(format)?.as_bytes())?;
            files.check_unprotected(&path)?;
            file.finish()?;
            files.protect(&path);
        }
        Ok(())
    }
}

fn format_of(name: &Path) -> Result<Format> {
    let formats = [
        ("html", Format::Html),
        ("htm", Format::Html),
        ("json", Format::Json),
    ];
    let found = formats
        .into_iter()
        .find(|(extension, _)| has_extension(name, extension));
    let refusal = || {
        Failure::usage(format!(
            "{}: unknown report format; end the name in .html or .json",
            name.display()
        ))
    };
    found.map(|(_, format)| format).ok_or_else(refusal)
}

fn around_placeholder(name: &Path) -> Option<(&str, &str)> {
    name.file_name()?.to_str()?.split_once(PLACEHOLDER)
}

fn named_for(item: &Item, name: &Path) -> PathBuf {
    let Some((before, after)) = around_placeholder(name) else {
        return name.to_owned();
    };
    let stem = item.output.file_stem().unwrap_or_default();
    name.with_file_name(OsString::from_iter([before.as_ref(), stem, after.as_ref()]))
}

/// Each pixel's inks side by side, in 16 bits.
fn chunky(inks: Inks, depth: Depth) -> Vec<u16> {
    let sample = match depth {
        Depth::Eight => Sample::U8,
        Depth::Sixteen => Sample::U16,
    };
    match inks {
        Inks::Chunky(bytes) => widened(bytes, sample),
        Inks::Planar(planes) => {
            let planes: Vec<Vec<u16>> = planes.iter().map(|plane| widened(plane, sample)).collect();
            let pixel = |pixel| planes.iter().map(move |plane| plane[pixel]);
            (0..planes[0].len()).flat_map(pixel).collect()
        }
    }
}
