//! A PDF in a batch, with the proofs and reports of its pages.

use std::ops::ControlFlow;
use std::time::Instant;

use super::{Batch, Item, Outcome, Purpose};
use crate::job::PageObserver;
use crate::output::Staged;
use crate::preview::{Companions, PdfPreviews, Unconverted};
use crate::{Error, Notice, Progress, notice};

impl Batch {
    pub(super) fn run_pdf(
        &self,
        item: &Item,
        companions: &Companions,
        purpose: Purpose,
        progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Outcome, Error> {
        let started = Instant::now();
        let task = match purpose {
            Purpose::Write => self.job.open_pdf(&item.input, &item.output)?,
            Purpose::Check => self.job.open_pdf_unwritten(&item.input)?,
        };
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

        let is_surveyed = purpose == Purpose::Check || !reports.is_empty();
        let unconverted = || {
            Ok::<_, Error>([
                Unconverted::on_screen(&self.job)?,
                Unconverted::printed(&self.job, &self.settings)?,
            ])
        };
        let unconverted = is_surveyed.then(unconverted).transpose()?;
        let mut previews = PdfPreviews::new(&self.job, &self.settings, &task, proofs, &reports)?;
        if let Some(unconverted) = &unconverted {
            previews.survey(companions, unconverted)?;
        }
        let is_wanted = is_surveyed || !proof_files.is_empty();
        let observer: PageObserver<'_> = &mut |scene, report| previews.add(scene, report);
        let mut set = Staged::default();
        let mut summary = task.run(&mut set, is_wanted.then_some(observer), progress)?;
        let findings = previews.finish(&summary, &mut set)?;
        item.publish(set)?;
        if let Some(name) = companions.proof_for(&item.output) {
            let stale =
                notice::of_stale(&name, &proof_files, self.settings.chosen_pages().is_none());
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
