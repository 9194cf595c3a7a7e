//! Giving files names that nobody else has or is about to have.
//!
//! A rename replaces what is there, and many shares have no other kind. So watchers reserve a name
//! before they look whether it is free. A reservation is a folder that holds its owner's id. It is
//! made by a rename, which fails if a folder that is not empty has the name already, and it outlasts
//! its owner's death.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::error::{cannot, if_found};
use super::listing::entries;
use crate::Error;
use crate::files::has_extension;

pub(super) const RESERVED: &str = "name";

/// File systems take 255 bytes. This leaves room for an extension, a number, a page and an ink.
const LONGEST_STEM: usize = 150;
const LONGEST_EXTENSION: usize = 12;

/// The reservations of one owner.
pub(super) struct Reservations<'a> {
    /// The hidden folder in which all watchers keep them.
    pub(super) register: &'a Path,
    /// A folder of the owner's, on the same disk.
    pub(super) own: &'a Path,
    pub(super) id: &'a str,
}

impl Reservations<'_> {
    /// Reserves all of these names, if no file has one and nobody has reserved one, or else none.
    /// `scope` tells the folders that share the register apart.
    pub(super) fn take(&self, scope: &OsStr, paths: &[PathBuf]) -> Result<bool, Error> {
        // The first look spares the work for names that are long taken. Only the second is proof.
        if !are_free(paths)? {
            return Ok(false);
        }
        let mut all = true;
        for path in paths {
            let reserved = self.take_one(scope, path);
            all = all && reserved.map_err(cannot("write to the folder", self.register))?;
        }
        if all && are_free(paths)? {
            return Ok(true);
        }
        self.release();
        Ok(false)
    }

    fn take_one(&self, scope: &OsStr, path: &Path) -> io::Result<bool> {
        // Names that share a checksum only keep each other from being used at the same moment.
        let mut checksum = flate2::Crc::new();
        checksum.update(folded(scope).as_bytes());
        checksum.update(folded(path.file_name().unwrap_or_default()).as_bytes());
        let name = format!("{:08x}.{RESERVED}", checksum.sum());
        let reservation = self.register.join(name);
        if reservation.join(self.id).exists() {
            return Ok(true);
        }
        let draft = self.own.join(RESERVED);
        if_found(fs::remove_dir_all(&draft))?;
        fs::create_dir(&draft)?;
        File::create(draft.join(self.id))?;
        // An empty one is nobody's, but Windows would not rename over it.
        fs::remove_dir(&reservation).ok();
        let Err(cause) = fs::rename(&draft, &reservation) else {
            return Ok(true);
        };
        match cause.kind() {
            io::ErrorKind::DirectoryNotEmpty | io::ErrorKind::AlreadyExists => Ok(false),
            _ if reservation.exists() => Ok(false),
            _ => Err(cause),
        }
    }

    pub(super) fn release(&self) {
        for entry in entries(self.register).into_iter().flatten() {
            if has_extension(&entry, RESERVED) && fs::remove_file(entry.join(self.id)).is_ok() {
                fs::remove_dir(entry).ok();
            }
        }
    }
}

pub(super) fn are_free(paths: &[PathBuf]) -> Result<bool, Error> {
    for path in paths {
        let found = if_found(fs::symlink_metadata(path));
        if found.map_err(cannot("look for it", path))?.is_some() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A name as a file system that ignores case compares it.
pub(super) fn folded(name: &OsStr) -> String {
    name.to_string_lossy().to_uppercase().to_lowercase()
}

/// The file's name, cut if need be so that more can be added to it, with `ending` after its stem.
pub(super) fn shortened(file: &Path, ending: &str) -> OsString {
    let cut = |text: &OsStr, most: usize| -> OsString {
        if text.len() <= most {
            return text.to_owned();
        }
        let mut text = text.to_string_lossy().into_owned();
        while text.len() > most {
            text.pop();
        }
        text.into()
    };
    let mut name = cut(file.file_stem().unwrap_or_default(), LONGEST_STEM);
    name.push(ending);
    if let Some(extension) = file.extension() {
        name.push(".");
        name.push(cut(extension, LONGEST_EXTENSION));
    }
    name
}

/// Makes a folder, but never its parents: they may be on a share that has gone.
pub(super) fn make_folder(folder: &Path) -> Result<(), Error> {
    match fs::create_dir(folder) {
        Err(_) if folder.is_dir() => Ok(()),
        made => made.map_err(cannot("create the folder", folder)),
    }
}

/// Waits until the names in a folder are on disk. Windows and many shares cannot be asked to.
pub(super) fn sync_folder(folder: &Path) -> Result<(), Error> {
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(cause)
            if cfg!(unix) && matches!(cause.raw_os_error(), Some(libc::EIO | libc::ENOSPC)) =>
        {
            Err(cannot("write to the folder", folder)(cause))
        }
        _ => Ok(()),
    }
}
