//! Many files through one job: which are taken, what their outputs are called, and their previews.
//!
//! ```no_run
//! use std::ops::ControlFlow;
//!
//! use icas_sep::batch::Batch;
//! use icas_sep::settings::Settings;
//!
//! let batch = Batch::new(&Settings::load("shop.toml")?)?.proof("proofs/{}.png")?;
//! let plan = batch.plan(&["incoming"], "separated")?;
//! for item in &plan.items {
//!     match batch.run(item, |_| ControlFlow::Continue(())) {
//!         Ok(outcome) => println!("wrote {:?}", outcome.files),
//!         Err(error) => eprintln!("{error}"),
//!     }
//! }
//! # Ok::<(), icas_sep::Error>(())
//! ```

mod check;
mod error;
mod inputs;
#[cfg(feature = "pdf")]
mod pdf;
mod plan;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

pub use check::Checked;
pub(crate) use check::Purpose;
pub use error::BatchError;
pub use icas_check::{Finding, FindingKind};
pub use plan::Plan;

use crate::job::Task;
use crate::output::Staged;
use crate::preview::Companions;
use crate::settings::{FileFormat, Settings, Word};
use crate::{Error, Files, Job, Notice, Progress, Summary};

/// A [`Job`], with the names of its outputs and the proofs and reports that go with them.
///
/// Everything slow is built once and kept, and nothing grows with the number of files, so one batch
/// can serve a hot folder for as long as its settings hold. It may be shared between threads.
pub struct Batch {
    settings: Settings,
    job: Job,
    companions: Companions,
    /// The settings file, and the presses and profiles that were read.
    given: Files,
}

/// One input, and the name of its output.
#[derive(Clone, Debug)]
pub struct Item {
    /// The file to separate.
    pub input: PathBuf,
    /// The file to write. Plates are named after it.
    pub output: PathBuf,
    /// The inputs and finished outputs of all the items of one plan.
    protected: Arc<Mutex<Files>>,
}

/// What was made of one input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The output, or each of its plates.
    pub files: Vec<PathBuf>,
    /// The proof, if one was asked for.
    pub proofs: Vec<PathBuf>,
    /// The reports that were asked for.
    pub reports: Vec<PathBuf>,
    /// The figures of each picture that was separated. An image file gives one.
    pub pictures: Vec<Summary>,
    /// What was assumed or left out. Show these to the user.
    pub notices: Vec<String>,
    /// The same, each with its kind and its pages.
    pub remarks: Vec<Notice>,
    /// What will spoil the plates. An input is checked only if it has a report.
    pub findings: Vec<Finding>,
    /// From opening the input to naming the output.
    pub elapsed: Duration,
    /// What was done to a PDF input.
    #[cfg(feature = "pdf")]
    pub pdf: Option<icas_pdf::Report>,
}

impl Batch {
    /// Reads the press and the profiles that the settings name.
    ///
    /// # Errors
    /// Those of [`Settings::job`].
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        let mut given = settings.files();
        let job = settings.job(&mut given)?;
        let mut companions = Companions::new(settings, &job);
        if settings.reports {
            companions = companions.beside(settings, &mut given)?;
        }
        Ok(Self {
            job,
            companions,
            settings: settings.clone(),
            given,
        })
    }

    /// Also writes a soft proof of each input, as a PNG file. In its name, `{}` stands for the
    /// separation's name without its extension.
    ///
    /// # Errors
    /// When the name does not end in `.png`, or the display profile cannot be used.
    pub fn proof(mut self, name: impl AsRef<Path>) -> Result<Self, Error> {
        let companions = &mut self.companions;
        companions.add_proof(name.as_ref(), &self.settings, &mut self.given)?;
        Ok(self)
    }

    /// Also writes a report on each input. The name ends in `.html` or `.json`, and may hold `{}` as
    /// a proof's does. Call this twice for both formats.
    ///
    /// # Errors
    /// When the format is unknown or was asked for already, or the profile to compare with cannot
    /// be used.
    pub fn report(mut self, name: impl AsRef<Path>) -> Result<Self, Error> {
        let companions = &mut self.companions;
        companions.add_report(name.as_ref(), &self.settings, &mut self.given)?;
        Ok(self)
    }

    /// The job that every input goes through.
    pub fn job(&self) -> &Job {
        &self.job
    }

    /// Whether a hot folder holds back the jobs in which a check finds something.
    pub(crate) fn holds_back(&self) -> bool {
        self.settings.checks
    }

    /// Whether a file that lies in a folder is one to separate, by its name or else by its content.
    pub fn takes(&self, file: &Path) -> bool {
        #[cfg(feature = "pdf")]
        if crate::files::has_extension(file, "pdf") || crate::pdf::is_pdf(file) {
            return true;
        }
        crate::input::is_picture(file)
    }

    /// The names that the output of `input` may have in `folder`, the best first and without end:
    /// `a.png` gives `a.tif`, `a-png.tif`, `a-png-2.tif` and so on.
    pub fn names<'a>(
        &'a self,
        input: &'a Path,
        folder: &'a Path,
    ) -> impl Iterator<Item = PathBuf> + 'a {
        (0..).map(move |attempt| self.name(input, folder, attempt))
    }

    fn name(&self, input: &Path, folder: &Path, attempt: usize) -> PathBuf {
        let mut name = input.file_stem().unwrap_or("image".as_ref()).to_owned();
        if let Some(extension) = input.extension().filter(|_| attempt > 0) {
            name.push("-");
            name.push(extension);
        }
        if attempt > 1 {
            name.push(format!("-{attempt}"));
        }
        name.push(".");
        name.push(self.format_for(input).word());
        folder.join(name)
    }

    /// A PDF stays a PDF, unless the settings name a format or need pixels.
    fn format_for(&self, input: &Path) -> FileFormat {
        let needs_pixels = self.settings.format.is_some() || self.job.writes_plates();
        #[cfg(feature = "pdf")]
        if !needs_pixels && crate::pdf::is_pdf(input) {
            return FileFormat::Pdf;
        }
        #[cfg(not(feature = "pdf"))]
        let _ = (input, needs_pixels);
        self.settings.folder_format()
    }

    /// The files that a separation named `output` consists of, then its proof and reports.
    ///
    /// # Errors
    /// When the name is not that of a format that can be written.
    pub fn files(&self, output: &Path) -> Result<Vec<PathBuf>, Error> {
        let mut files = self.job.files(output)?;
        files.extend(self.companions.proof_for(output));
        files.extend(self.companions.reports_for(output));
        Ok(files)
    }

    /// An item that stands alone, for a caller that finds its inputs and chooses their names itself.
    pub fn item(&self, input: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Item {
        let input = input.into();
        let mut protected = self.given.clone();
        protected.protect(&input);
        Item {
            input,
            output: output.into(),
            protected: Arc::new(Mutex::new(protected)),
        }
    }

    /// Separates one input, and writes its proof and reports. `progress` is as for
    /// [`Job::separate_file_with_progress`].
    ///
    /// # Errors
    /// See [`ErrorKind`](crate::ErrorKind). An error fails this item alone: the batch can go on.
    pub fn run(
        &self,
        item: &Item,
        progress: impl FnMut(Progress) -> ControlFlow<()> + Send,
    ) -> Result<Outcome, Error> {
        self.work(item, &self.companions, Purpose::Write, progress)
    }

    fn work(
        &self,
        item: &Item,
        companions: &Companions,
        purpose: Purpose,
        progress: impl FnMut(Progress) -> ControlFlow<()> + Send,
    ) -> Result<Outcome, Error> {
        #[cfg(feature = "pdf")]
        if crate::pdf::is_pdf(&item.input) {
            return self.run_pdf(item, companions, purpose, progress);
        }
        let task = self.open_picture(item, purpose)?;
        companions.check(&item.output, &item.protected())?;
        let observer = companions.observe(&self.job, &task, purpose)?;
        let mut set = Staged::default();
        let mut summary = task.run(
            &mut set,
            |band| observer.add(band),
            observer.watcher(),
            progress,
        )?;
        if let Some(notice) = observer.notice() {
            summary.add_notice(notice.into());
        }
        let findings = observer.finish(&summary, &mut set)?;
        item.publish(set)?;
        Ok(Outcome {
            files: summary.files.clone(),
            proofs: Vec::from_iter(companions.proof_for(&item.output)),
            reports: companions.reports_for(&item.output),
            notices: summary.notices.clone(),
            remarks: summary.remarks.clone(),
            findings,
            elapsed: summary.elapsed,
            pictures: vec![summary],
            #[cfg(feature = "pdf")]
            pdf: None,
        })
    }

    fn open_picture<'a>(&'a self, item: &'a Item, purpose: Purpose) -> Result<Task<'a>, Error> {
        if purpose == Purpose::Check {
            return Task::unwritten(&self.job, &item.input, &item.output);
        }
        for file in self.job.files(&item.output)? {
            item.protected().check_unprotected(&file)?;
        }
        let task = self.job.open(&item.input, &item.output)?;
        // The image's spots have plates too.
        for file in task.files()? {
            item.protected().check_unprotected(&file)?;
        }
        Ok(task)
    }
}

impl Item {
    /// Names all of its files, and keeps the later items from replacing them.
    fn publish(&self, set: Staged) -> Result<(), Error> {
        // A plan cannot know every pair of names that a file system takes for one.
        let mut protected = self.protected();
        for file in set.paths() {
            protected.check_unprotected(&file)?;
        }
        set.publish()?
            .iter()
            .for_each(|file| protected.protect(file));
        Ok(())
    }

    fn protected(&self) -> std::sync::MutexGuard<'_, Files> {
        self.protected
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

impl std::fmt::Debug for Batch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Batch")
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}
