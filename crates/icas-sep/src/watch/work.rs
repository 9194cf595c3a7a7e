//! Bringing one claim to its end, from wherever its last owner left it.

use std::ffi::OsString;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::claim::{Claim, Mark, original_in};
use super::error::cannot;
use super::filing::Filing;
use super::names::shortened;
use super::sightings::Stamp;
use super::stage::{Destination, Stage};
use super::{Event, Stop, WatchError};
use crate::batch::{Batch, Checked, Outcome};
use crate::input::InputError;
use crate::output::{Running, make_durable};
use crate::{Error, OutputError};

/// A file fails when this many processes have died while separating it. One death is as likely to
/// be a power cut as the file's fault, and two can be bad luck.
const MOST_DEATHS: usize = 3;

pub(super) struct Work<'a, 'b> {
    pub(super) queue: &'a Path,
    pub(super) to: Destination<'a>,
    pub(super) batch: &'b Batch,
    pub(super) stop: &'a Stop,
    pub(super) claim: &'a Claim,
    /// Whether the file has been unchanged for so long that it is taken as it is.
    pub(super) stalled: bool,
}

/// How a try at separating a file ended.
enum Try {
    Made(Box<Outcome>),
    /// What the check found, and its report.
    Held(Checked, String),
    Failed(Error),
    /// The claim is to be given up, and met again.
    PutOff,
}

impl<'b> Work<'_, 'b> {
    /// The event that ends the job, or `None` if there is nothing to tell. An error is no fault of
    /// the file: the claim is then left as it is, for a later try.
    pub(super) fn finish(&self) -> Result<Option<Event<'b>>, Error> {
        let Some(original) = original_in(&self.claim.folder)? else {
            self.filing().deliver_notes()?;
            self.close();
            return Ok(None);
        };
        match self.finish_with(&original) {
            Err(_) if self.claim.is_lost() => Ok(None),
            ended => ended,
        }
    }

    fn finish_with(&self, original: &Path) -> Result<Option<Event<'b>>, Error> {
        let marks = self.claim.marks()?;
        for mark in &marks {
            if let Mark::Made(id, choice) = mark {
                let Some(_running) = Running::hold() else {
                    return Ok(None);
                };
                let stage = Stage::new(self.to, id);
                if let Some(files) = stage.publish(&self.stem(original, *choice))? {
                    return self.done(original, files, None).map(Some);
                }
                self.claim.unmark(mark)?;
            }
        }
        let mut deaths = 0;
        for mark in &marks {
            if let Mark::Started(id) | Mark::Ended(id) = mark {
                let removed = Stage::new(self.to, id).remove();
                match mark {
                    Mark::Started(_) => deaths += 1,
                    _ if removed => self.claim.unmark(mark)?,
                    _ => {}
                }
            }
        }
        if deaths >= MOST_DEATHS {
            let error = WatchError::Deadly(deaths).at(original);
            return self.failed(original, error).map(Some);
        }

        let stage = Stage::new(self.to, &self.claim.id);
        match self.separate(original, &stage) {
            Ok(Try::Made(outcome)) => self.publish(original, &stage, *outcome),
            Ok(Try::Held(checked, report)) => self.held(original, checked, report).map(Some),
            Ok(Try::Failed(error)) => self.failed(original, error).map(Some),
            unfinished => {
                stage.remove();
                unfinished.map(|_| None)
            }
        }
    }

    fn separate(&self, original: &Path, stage: &Stage) -> Result<Try, Error> {
        let stamp = || Stamp::of(original).map_err(cannot("reach the file", original));
        let before = stamp()?;
        let started = Mark::Started(self.claim.id.clone());
        self.claim.mark(&started)?;
        let ran = self.run(original, stage);
        let ended = Mark::Ended(self.claim.id.clone());
        self.claim.change(&started, &ended)?;
        let ran = ran?;
        let is_doubtful = !stamp()?.has_content_of(&before)
            || (!self.stalled && ran.as_ref().is_err_and(may_mend_itself));
        if is_doubtful {
            self.claim.mark(&Mark::Doubted)?;
            return Ok(Try::PutOff);
        }
        match ran {
            Ok(ended) => Ok(ended),
            // A signal that stops the program also stops its writing, which is no fault of the file.
            Err(_) if self.stop.is_requested() || Running::hold().is_none() => Ok(Try::PutOff),
            Err(error) => Ok(Try::Failed(error)),
        }
    }

    /// The inner error is the file's fault, and the outer one the folders'.
    fn run(&self, original: &Path, stage: &Stage) -> Result<Result<Try, Error>, Error> {
        let output = self.output(original);
        let item = self.batch.item(original, stage.create(&output)?);
        if let Some(cause) = stage.objection_to(&output) {
            return Ok(Err(cannot("give an output this name", original)(cause)));
        }
        let run = || {
            if let Some(held) = self.check(original, &item.output)? {
                return Ok(held);
            }
            let outcome = self.batch.run(&item, |_| ControlFlow::Continue(()))?;
            Ok(Try::Made(Box::new(outcome)))
        };
        let ran = catch_unwind(AssertUnwindSafe(run));
        match ran.unwrap_or_else(|_| Err(WatchError::Panicked.at(original))) {
            Err(error) => {
                let is_ours = is_fault_of_disk(&error);
                let error = self.reworded(error, original, stage);
                if is_ours { Err(error) } else { Ok(Err(error)) }
            }
            made => Ok(made),
        }
    }

    /// `None` if the job may go on. `output` is in the stage.
    fn check(&self, original: &Path, output: &Path) -> Result<Option<Try>, Error> {
        if !self.batch.holds_back() || Mark::Passed.is_on(&self.claim.folder) {
            return Ok(None);
        }
        let checked = self.batch.check_beside(original, output)?;
        let mut report = String::new();
        for file in &checked.previews {
            report = fs::read_to_string(file).map_err(cannot("read it", file))?;
            fs::remove_file(file).map_err(cannot("remove it", file))?;
        }
        let has_findings = !checked.findings.is_empty();
        Ok(has_findings.then(|| Try::Held(checked, self.claim.left_out_of(report))))
    }

    fn publish(
        &self,
        original: &Path,
        stage: &Stage,
        mut outcome: Outcome,
    ) -> Result<Option<Event<'b>>, Error> {
        let choice = self.reserve(original, stage, &outcome).inspect_err(|_| {
            stage.remove();
        })?;
        // A signal that stops the process waits until the job is filed, or finds it not yet made.
        let Some(_running) = Running::hold() else {
            stage.remove();
            return Ok(None);
        };
        let made = Mark::Made(self.claim.id.clone(), choice);
        if let Err(error) = self.claim.mark(&made) {
            // Whoever finds the mark needs the stage, and only a lost claim surely has none.
            if self.claim.is_lost() {
                stage.remove();
            }
            return Err(error);
        }
        let stem = self.stem(original, choice);
        if stage.publish(&stem)?.is_none() {
            return Ok(None);
        }
        let of_pictures = outcome.pictures.iter_mut().map(|each| &mut each.files);
        let lists = [
            &mut outcome.files,
            &mut outcome.proofs,
            &mut outcome.reports,
        ];
        for file in lists.into_iter().chain(of_pictures).flatten() {
            *file = stage.published(file, &stem);
        }
        for notice in &mut outcome.notices {
            *notice = stage.reworded(notice, &stem);
        }
        let files = [&outcome.files[..], &outcome.proofs, &outcome.reports].concat();
        self.done(original, files, Some(outcome)).map(Some)
    }

    /// Forces the staged files to disk, and reserves the first of the batch's names that is free.
    fn reserve(&self, original: &Path, stage: &Stage, made: &Outcome) -> Result<usize, Error> {
        for report in &made.reports {
            let text = fs::read_to_string(report).map_err(cannot("read it", report))?;
            fs::write(report, self.claim.left_out_of(text)).map_err(cannot("write it", report))?;
        }
        make_durable(&[&made.files[..], &made.proofs, &made.reports].concat())?;
        let files = stage.files()?;
        let mut choice = 0;
        while !files.is_empty() && !stage.reserve(&files, &self.stem(original, choice))? {
            choice += 1;
        }
        Ok(choice)
    }

    /// The output's name if that is free. Only the batch can tell its extension from the file.
    fn output(&self, original: &Path) -> PathBuf {
        let best = self.batch.names(original, self.to.output).next();
        let mut name = self.stem(original, 0);
        name.push(".");
        name.push(best.unwrap_or_default().extension().unwrap_or_default());
        self.to.output.join(name)
    }

    /// The batch's nth choice of a name for the outputs, without its extension.
    fn stem(&self, original: &Path, choice: usize) -> OsString {
        let input = original.with_file_name(shortened(original, ""));
        let name = self.batch.names(&input, self.to.output).nth(choice);
        let name = name.unwrap_or_default();
        name.file_stem().unwrap_or_default().to_owned()
    }

    /// The error, with names that the operator knows in place of the hidden ones.
    fn reworded(&self, error: Error, original: &Path, stage: &Stage) -> Error {
        let message = error.to_string();
        if !message.contains(&stage.token) {
            return error;
        }
        let message = stage.reworded(&message, &self.stem(original, 0));
        let kind = error.kind();
        let cause = Box::new(error);
        Error::new(kind, WatchError::Staged { message, cause })
    }

    fn done(
        &self,
        original: &Path,
        files: Vec<PathBuf>,
        outcome: Option<Outcome>,
    ) -> Result<Event<'b>, Error> {
        let warnings = outcome.as_ref().map_or(&[][..], |made| &made.notices);
        let filed = self.filing().done(original, warnings)?;
        self.close();
        Ok(Event::Done {
            input: self.as_dropped(original),
            original: filed,
            files,
            outcome,
            batch: self.batch,
        })
    }

    fn held(&self, original: &Path, checked: Checked, report: String) -> Result<Event<'b>, Error> {
        let [filed, report] = self.filing().held(original, &checked, report)?;
        self.close();
        Ok(Event::Held {
            input: self.as_dropped(original),
            original: filed,
            report,
            findings: checked.findings,
        })
    }

    fn failed(&self, original: &Path, mut error: Error) -> Result<Event<'b>, Error> {
        let input = self.as_dropped(original);
        if error.path() == Some(original) {
            error = error.at(&input);
        }
        let filed = self.filing().failed(original, &error)?;
        self.close();
        Ok(Event::Failed {
            input,
            original: filed,
            error,
        })
    }

    /// Clears up after the original has moved. The marks go last, since they lead to the stages.
    fn close(&self) {
        for mark in self.claim.marks().into_iter().flatten() {
            if let Mark::Started(id) | Mark::Ended(id) = mark {
                Stage::new(self.to, &id).remove();
            }
        }
        self.filing().release();
        self.claim.close();
    }

    fn as_dropped(&self, original: &Path) -> PathBuf {
        self.queue.join(original.file_name().unwrap_or_default())
    }

    fn filing(&self) -> Filing<'_> {
        Filing {
            queue: self.queue,
            claim: self.claim,
        }
    }
}

/// Whether the same file may succeed later: its copy has stalled, or its share has faltered.
fn may_mend_itself(error: &Error) -> bool {
    matches!(
        error.reason().downcast_ref(),
        Some(InputError::Truncated | InputError::Empty | InputError::Io(_))
    )
}

/// Whether a disk is full or out of reach, which would fail good files one after another.
fn is_fault_of_disk(error: &Error) -> bool {
    let reason: &(dyn std::error::Error + 'static) = error.reason();
    match (reason.downcast_ref(), reason.downcast_ref()) {
        (Some(OutputError::NoRoom { cause, .. }), _) => cause.kind() != io::ErrorKind::FileTooLarge,
        (Some(OutputError::NoFolder { .. } | OutputError::Io { .. }), _) => true,
        (_, Some(InputError::Spill(_))) => true,
        _ => std::iter::successors(Some(reason), |cause| cause.source())
            .filter_map(|cause| cause.downcast_ref::<io::Error>())
            .any(|cause| {
                use io::ErrorKind::{QuotaExceeded, StorageFull};
                matches!(cause.kind(), StorageFull | QuotaExceeded)
            }),
    }
}
