//! Moving originals to `done` and `failed`.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use super::claim::{CLAIMS, Claim};
use super::error::{cannot, if_found};
use super::listing::entries;
use super::names::{RESERVED, Reservations, make_folder, shortened, sync_folder};
use crate::Error;
use crate::files::has_extension;
use crate::output::make_durable;

pub(super) const DONE: &str = "done";
pub(super) const FAILED: &str = "failed";

/// The folder in a claim where the reason for a failure waits until the original has moved.
const NOTE: &str = "note";
const NOTE_ENDING: &str = ".txt";
const LINE_END: &str = if cfg!(windows) { "\r\n" } else { "\n" };

/// The most bytes in a file's name.
const LONGEST_NAME: usize = 255;

/// The `done` and `failed` folders of the queue that a claim is in.
pub(super) struct Filing<'a> {
    pub(super) queue: &'a Path,
    pub(super) claim: &'a Claim,
}

impl Filing<'_> {
    /// Says where the original is now.
    pub(super) fn done(&self, original: &Path) -> Result<PathBuf, Error> {
        self.drop_note()?;
        let filed = self.reserve(DONE, original, |path| vec![path])?;
        let moved = fs::rename(original, &filed);
        self.release();
        moved.map_err(cannot("move the original here", &filed))?;
        // The stage is removed next. A claim that came back after a power cut would be done twice.
        sync_folder(&self.queue.join(DONE))?;
        Ok(filed)
    }

    /// Puts the original back into the queue, beside any newer file of its name.
    pub(super) fn back(&self, original: &Path) -> Result<(), Error> {
        let dropped = self.reserve("", original, |path| vec![path])?;
        let moved = fs::rename(original, &dropped);
        self.release();
        moved.map_err(cannot("move the original here", &dropped))
    }

    /// Says where the original is now. The note is written first, but follows the original: a
    /// watcher that dies in between leaves neither a stray note nor a failure without one.
    pub(super) fn failed(&self, original: &Path, reason: &Error) -> Result<PathBuf, Error> {
        self.drop_note()?;
        let filed = self.reserve(FAILED, original, |path| vec![note_for(&path), path])?;
        let notes = self.claim.folder.join(NOTE);
        let note = note_for(&notes.join(filed.file_name().unwrap_or_default()));
        make_folder(&notes)?;
        fs::write(&note, format!("{reason}{LINE_END}")).map_err(cannot("write it", &note))?;
        make_durable(&[&note])?;
        fs::rename(original, &filed).map_err(cannot("move the original here", &filed))?;
        self.deliver_note()?;
        self.release();
        Ok(filed)
    }

    /// Moves the note after its original, if there is one still to move.
    pub(super) fn deliver_note(&self) -> Result<(), Error> {
        for note in entries(&self.claim.folder.join(NOTE)).into_iter().flatten() {
            let filed = self.reserve(FAILED, &note, |path| vec![path])?;
            if_found(fs::rename(&note, &filed)).map_err(cannot("move the note here", &filed))?;
        }
        Ok(())
    }

    /// Forgets the note of an earlier try.
    fn drop_note(&self) -> Result<(), Error> {
        let notes = self.claim.folder.join(NOTE);
        if_found(fs::remove_dir_all(&notes)).map_err(cannot("remove the folder", &notes))?;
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

fn note_for(original: &Path) -> PathBuf {
    let mut note = OsString::from(original);
    note.push(NOTE_ENDING);
    note.into()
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
