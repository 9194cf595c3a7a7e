//! A watcher's sole right to one file, and the record of how far it has come.
//!
//! ```text
//! .icas-claims/ID.lease          shows that the owner is alive
//! .icas-claims/ID/original/a.png the file
//! .icas-claims/ID/started.ID     empty files whose names are the marks
//! ```
//!
//! To take a claim over is to rename its folder. Every step of the old owner names a path in that
//! folder, so an owner that was only asleep cannot go on when it wakes.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::error::{cannot, if_found};
use super::lease::{self, Lease};
use super::listing::{entries, is_ignored};
use super::names::sync_folder;
use crate::Error;

/// The hidden folder, in each queue, that holds its claims.
pub(super) const CLAIMS: &str = ".icas-claims";
const ORIGINAL: &str = "original";

/// Dropping a claim leaves it for the next watcher that looks, which may be this one.
pub(super) struct Claim {
    pub(super) id: String,
    pub(super) folder: PathBuf,
    _lease: Lease,
}

/// A step that an owner has taken. The text is that owner's id, which also names its stage.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    /// It began to separate the file. If this mark stays, the process died of that or meanwhile.
    Started(String),
    /// It came through alive, with or without outputs.
    Ended(String),
    /// The outputs are complete, and their names are reserved: the batch's nth choice, from 0.
    Made(String, usize),
    /// The copy may have been incomplete. It must stay unchanged for long before the next try.
    Doubted,
    /// Someone has passed the file on after a check, so it is not held again.
    Passed,
}

impl Mark {
    fn name(&self) -> String {
        match self {
            Self::Started(id) => format!("started.{id}"),
            Self::Ended(id) => format!("ended.{id}"),
            Self::Made(id, choice) => format!("made.{id}.{choice}"),
            Self::Doubted => "doubted".into(),
            Self::Passed => "passed".into(),
        }
    }

    fn of(path: &Path) -> Option<Self> {
        let words: Vec<&str> = path.file_name()?.to_str()?.split('.').collect();
        Some(match words[..] {
            [_, "", ..] => return None,
            ["started", id] => Self::Started(id.into()),
            ["ended", id] => Self::Ended(id.into()),
            ["made", id, choice] => Self::Made(id.into(), choice.parse().ok()?),
            ["doubted"] => Self::Doubted,
            ["passed"] => Self::Passed,
            _ => return None,
        })
    }

    pub(super) fn is_on(&self, claim: &Path) -> bool {
        claim.join(self.name()).exists()
    }
}

impl Claim {
    /// A claim on nothing yet.
    pub(super) fn new(claims: &Path) -> Result<Self, Error> {
        let claim = Self::lease(claims)?;
        fs::create_dir(&claim.folder)
            .and_then(|()| fs::create_dir(claim.folder.join(ORIGINAL)))
            .map_err(cannot("write to the folder", claims))?;
        Ok(claim)
    }

    /// Makes a claim whose lease has lapsed this one. Of several watchers, one succeeds.
    pub(super) fn take_over(&self, lapsed: &Path) -> io::Result<()> {
        fs::rename(lapsed, &self.folder)?;
        fs::remove_file(lapsed.with_extension(lease::EXTENSION)).ok();
        Ok(())
    }

    /// A lease without a folder yet.
    pub(super) fn lease(claims: &Path) -> Result<Self, Error> {
        let id = lease::new_id();
        let folder = claims.join(&id);
        let lease = Lease::take(&folder).map_err(cannot("write to the folder", claims))?;
        Ok(Self {
            id,
            folder,
            _lease: lease,
        })
    }

    /// For a process that exits without dropping the claim.
    pub(super) fn end_lease(&self) {
        fs::remove_file(self.folder.with_extension(lease::EXTENSION)).ok();
    }

    /// Moves a file into the claim, and says where it is. Of several watchers, one succeeds.
    pub(super) fn take(&self, file: &Path) -> io::Result<PathBuf> {
        let name = file.file_name().unwrap_or(OsStr::new(ORIGINAL));
        let original = self.folder.join(ORIGINAL).join(name);
        fs::rename(file, &original).map(|()| original)
    }

    /// A report that names the claimed file, with the path under which that was dropped.
    pub(super) fn left_out_of(&self, report: String) -> String {
        // JSON doubles a backslash.
        ["/", r"\", r"\\"].iter().fold(report, |report, separator| {
            report.replace(&[CLAIMS, &self.id, ORIGINAL, ""].join(separator), "")
        })
    }

    /// Whether another watcher has taken the claim or its file, in a folder that is still there.
    pub(super) fn is_lost(&self) -> bool {
        let has_gone = matches!(original_in(&self.folder), Ok(None));
        has_gone && self.folder.parent().is_some_and(Path::is_dir)
    }

    pub(super) fn marks(&self) -> Result<Vec<Mark>, Error> {
        let entries = entries(&self.folder)?;
        Ok(entries.iter().filter_map(|path| Mark::of(path)).collect())
    }

    pub(super) fn mark(&self, mark: &Mark) -> Result<(), Error> {
        let marked = File::create(self.folder.join(mark.name()));
        marked.map_err(cannot("write to the folder", &self.folder))?;
        match mark {
            // Without this mark after a power cut, outputs that have their names would come twice.
            Mark::Made(..) => sync_folder(&self.folder),
            _ => Ok(()),
        }
    }

    pub(super) fn change(&self, old: &Mark, new: &Mark) -> Result<(), Error> {
        fs::rename(self.folder.join(old.name()), self.folder.join(new.name()))
            .map_err(cannot("write to the folder", &self.folder))
    }

    pub(super) fn unmark(&self, mark: &Mark) -> Result<(), Error> {
        fs::remove_file(self.folder.join(mark.name()))
            .map_err(cannot("write to the folder", &self.folder))
    }

    /// Removes the claim, unless it still holds its file. What cannot be removed is met again.
    pub(super) fn close(&self) {
        let originals = self.folder.join(ORIGINAL);
        // File managers leave their own hidden files in any folder that they show.
        for litter in entries(&originals).into_iter().flatten() {
            if is_ignored(&litter) {
                fs::remove_file(litter).ok();
            }
        }
        if if_found(fs::remove_dir(originals)).is_ok() {
            fs::remove_dir_all(&self.folder).ok();
        }
    }
}

/// The file that a claim holds.
pub(super) fn original_in(claim: &Path) -> Result<Option<PathBuf>, Error> {
    let folder = claim.join(ORIGINAL);
    let exists = folder.try_exists();
    if !exists.map_err(cannot("reach the folder", &folder))? {
        return Ok(None);
    }
    let entries = entries(&folder)?;
    Ok(entries.into_iter().find(|path| !is_ignored(path)))
}
