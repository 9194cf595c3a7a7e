//! Saying what will spoil an input's plates, without making them.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::{Batch, Finding, Item, Outcome};
use crate::preview::Companions;
use crate::settings::Settings;
use crate::{Error, Job, Notice, Progress};

/// What a check found in one input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// Page by page, and on each page the gravest first. A clean job has none.
    pub findings: Vec<Finding>,
    /// What a separation would warn of.
    pub notices: Vec<Notice>,
    /// The proofs and reports that were asked for.
    pub previews: Vec<PathBuf>,
}

impl Batch {
    /// A batch without previews, around a job that the C interface has built from these settings.
    #[doc(hidden)]
    pub fn of_job(settings: Settings, job: Job) -> Self {
        Self {
            companions: Companions::new(&settings, &job),
            given: settings.files(),
            settings,
            job,
        }
    }

    /// Separates an input as [`Batch::run`] does, and says what would go wrong on its plates. Only
    /// the batch's proof and reports are written, in whose names `{}` stands for the input's.
    ///
    /// ```no_run
    /// use icas_sep::batch::Batch;
    /// use icas_sep::settings::Settings;
    ///
    /// let checked = Batch::new(&Settings::default())?.report("{}.html")?.check("job.pdf")?;
    /// for finding in &checked.findings {
    ///     println!("page {}: {}", finding.page, finding.message);
    /// }
    /// # Ok::<(), icas_sep::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Batch::run`]. A finding is no error.
    pub fn check(&self, input: impl AsRef<Path>) -> Result<Checked, Error> {
        let input = input.as_ref();
        let item = self.item(input, self.name(input, "".as_ref(), 0));
        self.check_item(&item, |_| ControlFlow::Continue(()))
    }

    /// The item's output only gives its previews their names.
    pub(crate) fn check_item(
        &self,
        item: &Item,
        progress: impl FnMut(Progress) -> ControlFlow<()> + Send,
    ) -> Result<Checked, Error> {
        self.work(item, &self.companions, Purpose::Check, progress)
            .map(Checked::of)
    }

    /// Checks an input, and writes its report beside `output` in place of the batch's own previews.
    pub(crate) fn check_beside(&self, input: &Path, output: &Path) -> Result<Checked, Error> {
        let companions = Companions::new(&self.settings, &self.job)
            .beside(&self.settings, &mut self.given.clone())?;
        let item = self.item(input, output);
        self.work(&item, &companions, Purpose::Check, |_| {
            ControlFlow::Continue(())
        })
        .map(Checked::of)
    }

    /// An item to check for each of these files, and for each file in these folders.
    #[cfg(feature = "cli")]
    pub(crate) fn plan_checks(&self, inputs: &[PathBuf]) -> Result<super::Plan, Error> {
        let mut warnings = Vec::new();
        let inputs = self.gather(
            &Vec::from_iter(inputs.iter().map(PathBuf::as_path)),
            &mut warnings,
        )?;
        self.check_previews(inputs.len())?;
        let mut files = self.given.clone();
        inputs.iter().for_each(|input| files.protect(input));
        let protected = std::sync::Arc::new(std::sync::Mutex::new(files));
        let mut taken = std::collections::HashSet::new();
        let item = |input: PathBuf| {
            let is_new = |name: &PathBuf| {
                taken.insert(name.with_extension("").as_os_str().to_ascii_lowercase())
            };
            let output = self
                .names(&input, "".as_ref())
                .find(is_new)
                .unwrap_or_default();
            Item {
                input,
                output,
                protected: protected.clone(),
            }
        };
        Ok(super::Plan {
            items: inputs.into_iter().map(item).collect(),
            warnings,
        })
    }
}

/// Why an input is separated.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Write,
    /// Its output is not written.
    Check,
}

impl Checked {
    fn of(outcome: Outcome) -> Self {
        Self {
            findings: outcome.findings,
            notices: outcome.remarks,
            previews: [outcome.proofs, outcome.reports].concat(),
        }
    }
}
