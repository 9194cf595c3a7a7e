//! A PDF in a batch, with the proofs and reports of its pages.

use std::ops::ControlFlow;
use std::time::Instant;

use super::{Batch, Item, Outcome};
use crate::job::PageObserver;
use crate::preview::PdfPreviews;
use crate::{Error, ErrorKind, Progress};

impl Batch {
    pub(super) fn run_pdf(
        &self,
        item: &Item,
        progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Outcome, Error> {
        let started = Instant::now();
        let task = self.job.open_pdf(&item.input, &item.output)?;
        let proofs = self
            .companions
            .proof_for(&item.output)
            .map(|name| task.page_names(&name));
        let proofs = proofs.unwrap_or_default();
        let reports = self.companions.reports_for(&item.output);
        let proof_files: Vec<_> = proofs.iter().map(|(_, name)| name.clone()).collect();
        for file in task.files()? {
            item.protected().check_unprotected(&file)?;
        }
        for file in proof_files.iter().chain(&reports) {
            item.protected().check_output(file, self.settings.force)?;
        }

        let pages = task.page_names(&item.output).len();
        let mut previews = PdfPreviews::new(
            &self.job,
            &self.settings,
            &item.input,
            pages,
            proofs,
            &reports,
        )?;
        let is_wanted = !proof_files.is_empty() || !reports.is_empty();
        let observer: PageObserver<'_> = &mut |page, report| previews.add(page, report);
        let summary = task.run(is_wanted.then_some(observer), progress)?;
        previews
            .finish(&summary)
            .map_err(|error| error.of_kind(ErrorKind::Preview))?;
        for file in summary.files.iter().chain(&proof_files).chain(&reports) {
            item.protected().protect(file);
        }
        Ok(Outcome {
            files: summary.files,
            proofs: proof_files,
            reports,
            pictures: summary.pages,
            notices: summary.notices,
            elapsed: started.elapsed(),
            pdf: Some(summary.report),
        })
    }
}
