//! A PDF in a batch, with the proofs and reports of its pages.

use std::ops::ControlFlow;
use std::time::Instant;

use super::{Batch, Item, Outcome};
use crate::job::PageObserver;
use crate::output::Staged;
use crate::preview::PdfPreviews;
use crate::{Error, Notice, Progress, notice};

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
        let mut set = Staged::default();
        let mut summary = task.run(&mut set, is_wanted.then_some(observer), progress)?;
        previews.finish(&summary, &mut set)?;
        item.publish(set)?;
        if let Some(name) = self.companions.proof_for(&item.output) {
            let stale = notice::of_stale(&name, &proof_files, self.settings.page.is_none());
            summary.notices.extend(Notice::messages(&stale));
            summary.remarks.extend(stale);
        }
        Ok(Outcome {
            files: summary.files,
            proofs: proof_files,
            reports,
            pictures: summary.pages,
            notices: summary.notices,
            remarks: summary.remarks,
            elapsed: started.elapsed(),
            pdf: Some(summary.report),
        })
    }
}
