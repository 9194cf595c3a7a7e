//! A PDF in a batch, with the proofs and reports of its pages.

use std::ops::ControlFlow;
use std::time::Instant;

use super::{Batch, Item, Outcome, Purpose};
use crate::job::PageObserver;
use crate::output::Staged;
use crate::pdf::{PdfError, Scratch};
use crate::preview::{Companions, PdfPreviews};
use crate::{Error, ErrorKind, Notice, Progress, notice};

impl Batch {
    pub(super) fn run_pdf(
        &self,
        item: &Item,
        companions: &Companions,
        purpose: Purpose,
        progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Outcome, Error> {
        let started = Instant::now();
        let scratch = (purpose == Purpose::Check).then(Scratch::new).transpose();
        let scratch =
            scratch.map_err(|cause| Error::new(ErrorKind::Output, PdfError::Scratch(cause)))?;
        let unwritten = scratch
            .as_ref()
            .map(|folder| folder.path().join("checked.pdf"));
        let task = self
            .job
            .open_pdf(&item.input, unwritten.as_ref().unwrap_or(&item.output))?;
        let proofs = companions
            .proof_for(&item.output)
            .map(|name| task.page_names(&name));
        let proofs = proofs.unwrap_or_default();
        let reports = companions.reports_for(&item.output);
        let proof_files: Vec<_> = proofs.iter().map(|(_, name)| name.clone()).collect();
        for file in task.files()? {
            item.protected().check_unprotected(&file)?;
        }
        for file in proof_files.iter().chain(&reports) {
            item.protected().check_output(file, self.settings.force)?;
        }

        let pages = task.page_names(&item.output).len();
        let mut previews =
            PdfPreviews::new(&self.job, &self.settings, &item.input, proofs, &reports)?
                .surveyed(companions, purpose, pages)?;
        let is_wanted = !proof_files.is_empty() || !reports.is_empty() || purpose == Purpose::Check;
        let observer: PageObserver<'_> = &mut |page, report| previews.add(page, report);
        let mut set = Staged::default();
        let mut summary = task.run(&mut set, is_wanted.then_some(observer), progress)?;
        let findings = previews.finish(&summary, &mut set)?;
        unwritten.iter().for_each(|file| set.discard(file));
        item.publish(set)?;
        if let Some(name) = companions.proof_for(&item.output) {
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
            findings,
            elapsed: started.elapsed(),
            pdf: Some(summary.report),
        })
    }
}
