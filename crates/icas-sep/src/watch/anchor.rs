//! Noticing that the share which held a folder has gone.
//!
//! An unmounted share leaves an empty local folder of the same name. Outputs that were written
//! there would be hidden as soon as the share came back.

use std::fs;
use std::path::{Path, PathBuf};

use super::WatchError;
use super::error::cannot;
use super::names::make_folder;
use crate::Error;

/// A folder, known by a hidden folder inside it and by the disk that it is on.
pub(super) struct Anchor {
    folder: PathBuf,
    hidden: PathBuf,
    device: u64,
}

impl Anchor {
    pub(super) fn new(folder: &Path, hidden: &str) -> Result<Self, Error> {
        let mut anchor = Self {
            folder: folder.to_owned(),
            hidden: folder.join(hidden),
            device: device(folder)?,
        };
        anchor.check()?;
        Ok(anchor)
    }

    pub(super) fn check(&mut self) -> Result<(), Error> {
        let device = device(&self.folder)?;
        if self.hidden.is_dir() {
            // A share may come back under another number.
            self.device = device;
            Ok(())
        } else if device == self.device {
            // The folder is new, or someone has emptied it.
            make_folder(&self.hidden)
        } else {
            Err(WatchError::Vanished.at(&self.folder))
        }
    }
}

/// The number of the folder's disk. On Windows, a share that has gone leaves no folder behind.
fn device(folder: &Path) -> Result<u64, Error> {
    let found = fs::metadata(folder).map_err(cannot("reach the folder", folder));
    #[cfg(unix)]
    return found.map(|found| std::os::unix::fs::MetadataExt::dev(&found));
    #[cfg(not(unix))]
    return found.map(|_| 0);
}
