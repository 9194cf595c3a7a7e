//! What lies in a watched folder.

use std::fs;
use std::path::{Path, PathBuf};

use super::error::cannot;
use super::filing::{CHECK, DONE, FAILED, PASSED, is_note};
use super::sightings::Stamp;
use crate::Error;
use crate::files::has_extension;

/// What browsers, FTP clients and sync programs call a file until it is complete.
const TEMPORARY_EXTENSIONS: [&str; 10] = [
    "!sync",
    "crdownload",
    "download",
    "filepart",
    "opdownload",
    "part",
    "partial",
    "swp",
    "temp",
    "tmp",
];

/// What Windows, macOS and file servers put into folders of their own accord.
const SYSTEM_NAMES: [&str; 8] = [
    "#recycle",
    "$RECYCLE.BIN",
    "@eaDir",
    "desktop.ini",
    "Icon\r",
    "lost+found",
    "System Volume Information",
    "Thumbs.db",
];

/// Presses and profiles may be kept beside a settings file, even before it names them.
const PRESS_EXTENSIONS: [&str; 3] = ["icc", "icm", "press"];

#[derive(Default)]
pub(super) struct Listing {
    /// Jobs, the oldest first.
    pub(super) files: Vec<(PathBuf, Stamp)>,
    /// In the order of their names.
    pub(super) settings: Vec<PathBuf>,
    pub(super) folders: Vec<PathBuf>,
    /// Links, pipes and devices.
    pub(super) others: Vec<PathBuf>,
}

impl Listing {
    pub(super) fn of(folder: &Path) -> Result<Self, Error> {
        let mut listing = Self::default();
        for path in entries(folder)? {
            // A file that has gone meanwhile was another watcher's.
            let Ok(found) = fs::symlink_metadata(&path) else {
                continue;
            };
            if is_ignored(&path) || is_hidden(&found) {
                continue;
            }
            if found.is_dir() || (found.is_symlink() && path.is_dir()) {
                let holds_jobs = is_named(&path, &[CHECK])
                    && folder.join(PASSED).is_dir()
                    && !has_settings(&path);
                if !is_named(&path, &[DONE, FAILED]) && !holds_jobs {
                    listing.folders.push(path);
                }
            } else if has_extension(&path, "toml") {
                listing.settings.push(path);
            } else if has_any_extension(&path, &PRESS_EXTENSIONS) {
                continue;
            } else if found.is_file() {
                listing.files.push((path, Stamp::new(&found)));
            } else {
                listing.others.push(path);
            }
        }
        listing.files.sort_by_key(|(_, stamp)| stamp.modified);
        Ok(listing)
    }

    /// The jobs that someone has passed on in a queue. Their notes may have been moved with them.
    pub(super) fn passed(queue: &Path) -> Vec<(PathBuf, Stamp)> {
        let listing = Self::of(&queue.join(PASSED))
            .ok()
            .filter(|_| !has_settings(&queue.join(CHECK)));
        let mut files = listing.unwrap_or_default().files;
        files.retain(|(file, _)| !is_note(file));
        files
    }
}

/// Whether a subfolder is a queue.
pub(super) fn has_settings(folder: &Path) -> bool {
    let mut entries = entries(folder).into_iter().flatten();
    entries.any(|path| has_extension(&path, "toml") && !is_ignored(&path))
}

/// Everything in a folder, in the order of the names.
pub(super) fn entries(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let entries = fs::read_dir(folder).and_then(|entries| {
        let paths = entries.map(|entry| Ok(entry?.path()));
        paths.collect::<std::io::Result<Vec<_>>>()
    });
    let mut entries = entries.map_err(cannot("list the folder", folder))?;
    entries.sort();
    Ok(entries)
}

/// Whether the name is that of a hidden or temporary file.
pub(super) fn is_ignored(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    matches!(name, [b'.' | b'~', ..] | [.., b'~'])
        || has_any_extension(path, &TEMPORARY_EXTENSIONS)
        || is_named(path, &SYSTEM_NAMES)
}

fn has_any_extension(path: &Path, extensions: &[&str]) -> bool {
    extensions.iter().any(|each| has_extension(path, each))
}

fn is_named(path: &Path, names: &[&str]) -> bool {
    let name = path.file_name().unwrap_or_default();
    names.iter().any(|each| name.eq_ignore_ascii_case(each))
}

#[cfg(windows)]
fn is_hidden(file: &fs::Metadata) -> bool {
    const FILE_ATTRIBUTE_HIDDEN: u32 = 2;
    std::os::windows::fs::MetadataExt::file_attributes(file) & FILE_ATTRIBUTE_HIDDEN != 0
}

#[cfg(not(windows))]
fn is_hidden(_file: &fs::Metadata) -> bool {
    false
}
