//! Moving originals to `done`, `failed` and `check`, each with its notes.

use std::ffi::OsString;
use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};

use super::claim::{CLAIMS, Claim, Mark};
use super::error::{cannot, if_found};
use super::listing::entries;
use super::names::{RESERVED, Reservations, make_folder, shortened, sync_folder};
use crate::batch::Checked;
use crate::files::has_extension;
use crate::output::make_durable;
use crate::{Error, Notice};

pub(super) const DONE: &str = "done";
pub(super) const FAILED: &str = "failed";

pub(super) const CHECK: &str = "check";
pub(super) const PASSED: &str = "check/passed";

/// For each of those, the folder in a claim where notes wait until the original has moved.
const NOTES: [(&str, &str); 3] = [(FAILED, "note"), (DONE, "warnings"), (CHECK, "findings")];
/// What is added to an original's name for its notes.
const TEXT: &str = ".txt";
const REPORT: &str = ".html";
const LINE_END: &str = if cfg!(windows) { "\r\n" } else { "\n" };

/// The most bytes in a file's name.
const LONGEST_NAME: usize = 255;

/// The folders for finished jobs of the queue that a claim is in.
pub(super) struct Filing<'a> {
    pub(super) queue: &'a Path,
    pub(super) claim: &'a Claim,
}

impl Filing<'_> {
    /// Says where the original is now.
    pub(super) fn done(&self, original: &Path, warnings: &[String]) -> Result<PathBuf, Error> {
        let note = (!warnings.is_empty()).then(|| (TEXT, lines(warnings)));
        self.file(DONE, original, note.as_slice())
    }

    /// Says where the original is now.
    pub(super) fn failed(&self, original: &Path, reason: &Error) -> Result<PathBuf, Error> {
        self.file(FAILED, original, &[(TEXT, lines(&[reason]))])
    }

    /// Says where the original and its report are now.
    pub(super) fn held(
        &self,
        original: &Path,
        checked: &Checked,
        report: String,
    ) -> Result<[PathBuf; 2], Error> {
        make_folder(&self.queue.join(CHECK))?;
        make_folder(&self.queue.join(PASSED))?;
        let advice = "To separate the job as it is, move it into the folder \"passed\".";
        let warnings = Notice::messages(&checked.notices);
        let text = lines(&checked.findings) + &lines(&warnings) + &lines(&["", advice]);
        let filed = self.file(CHECK, original, &[(TEXT, text), (REPORT, report)])?;
        Ok([filed.clone(), note_for(&filed, REPORT)])
    }

    /// Puts the original back into the queue, beside any newer file of its name.
    pub(super) fn back(&self, original: &Path) -> Result<(), Error> {
        let shelf = if Mark::Passed.is_on(&self.claim.folder) {
            PASSED
        } else {
            ""
        };
        let dropped = self.reserve(shelf, original, |path| vec![path])?;
        let moved = fs::rename(original, &dropped);
        self.release();
        moved.map_err(cannot("move the original here", &dropped))
    }

    /// The notes, each with its ending, are written first but follow the original: a watcher that
    /// dies in between leaves neither a stray note nor an original without one.
    fn file(
        &self,
        shelf: &str,
        original: &Path,
        notes: &[(&str, String)],
    ) -> Result<PathBuf, Error> {
        self.drop_notes()?;
        let needs = |path: PathBuf| {
            let beside = Vec::from_iter(notes.iter().map(|(ending, _)| note_for(&path, ending)));
            [beside, vec![path]].concat()
        };
        let filed = self.reserve(shelf, original, needs)?;
        for (_, folder) in NOTES
            .iter()
            .filter(|(own, _)| *own == shelf && !notes.is_empty())
        {
            let folder = self.claim.folder.join(folder);
            make_folder(&folder)?;
            for (ending, text) in notes {
                let note = note_for(&folder.join(filed.file_name().unwrap_or_default()), ending);
                fs::write(&note, text).map_err(cannot("write it", &note))?;
                make_durable(&[&note])?;
            }
        }
        let moved = fs::rename(original, &filed).map_err(cannot("move the original here", &filed));
        let delivered = moved.and_then(|()| self.deliver_notes());
        self.release();
        delivered?;
        // The stage is removed next. A claim that came back after a power cut would be done twice.
        sync_folder(&self.queue.join(shelf))?;
        Ok(filed)
    }

    /// Moves the notes after their original, if there are any still to move.
    pub(super) fn deliver_notes(&self) -> Result<(), Error> {
        for (shelf, folder) in NOTES {
            for note in entries(&self.claim.folder.join(folder))
                .into_iter()
                .flatten()
            {
                let filed = self.reserve(shelf, &note, |path| vec![path])?;
                if_found(fs::rename(&note, &filed))
                    .map_err(cannot("move the note here", &filed))?;
            }
        }
        Ok(())
    }

    /// Forgets the notes of an earlier try.
    fn drop_notes(&self) -> Result<(), Error> {
        for (_, folder) in NOTES {
            let notes = self.claim.folder.join(folder);
            if_found(fs::remove_dir_all(&notes)).map_err(cannot("remove the folder", &notes))?;
        }
        Ok(())
    }

    /// The first of `a.png`, `a-2.png` and so on for which all the names that it `needs` are free.
    fn reserve(
        &self,
        shelf: &str,
        file: &Path,
        needs: impl Fn(PathBuf) -> Vec<PathBuf>,
    ) -> Result<PathBuf, Error> {
        let folder = self.queue.join(shelf);
        make_folder(&folder)?;
        let own = file.file_name().unwrap_or_default();
        let mut name = own.to_owned();
        let fits = |path: &PathBuf| path.file_name().unwrap_or_default().len() <= LONGEST_NAME;
        if !needs(own.into()).iter().all(fits) {
            name = shortened(file, "");
        }
        let mut number = 1;
        while !self.names(|names| names.take(shelf.as_ref(), &needs(folder.join(&name))))? {
            number += 1;
            name = shortened(file, &format!("-{number}"));
        }
        Ok(folder.join(name))
    }

    pub(super) fn release(&self) {
        self.names(|names| names.release());
    }

    fn names<T>(&self, act: impl FnOnce(&Reservations) -> T) -> T {
        act(&Reservations {
            register: &self.queue.join(CLAIMS),
            own: &self.claim.folder,
            id: &self.claim.id,
        })
    }
}

fn note_for(original: &Path, ending: &str) -> PathBuf {
    let mut note = OsString::from(original);
    note.push(ending);
    note.into()
}

pub(super) fn is_note(file: &Path) -> bool {
    [TEXT, REPORT]
        .iter()
        .any(|ending| has_extension(file, &ending[1..]))
}

fn lines(lines: &[impl Display]) -> String {
    lines
        .iter()
        .map(|line| line.to_string() + LINE_END)
        .collect()
}

/// Ends the reservations of claims that have gone or have been taken over, which can move nothing.
pub(super) fn release_void(claims: &Path) {
    let entries_of = |folder: &Path| entries(folder).into_iter().flatten();
    for reservation in entries_of(claims).filter(|entry| has_extension(entry, RESERVED)) {
        for owner in entries_of(&reservation) {
            let claim = claims.join(owner.file_name().unwrap_or_default());
            if matches!(claim.try_exists(), Ok(false)) {
                fs::remove_file(owner).ok();
            }
        }
        // This fails unless it is empty.
        fs::remove_dir(reservation).ok();
    }
}
