//! How long files have stayed the same.
//!
//! That is measured on our own clock. A file's time is only compared with itself, because a copy
//! keeps its source's, and a server's clock may be hours off.

use std::collections::HashMap;
use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

/// What changes when a file is written to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Stamp {
    pub(super) len: u64,
    pub(super) modified: Option<SystemTime>,
    /// Unix's time of the last change of any kind, which no program can set.
    changed: (i64, i64),
}

impl Stamp {
    pub(super) fn new(file: &Metadata) -> Self {
        #[cfg(unix)]
        let changed = {
            use std::os::unix::fs::MetadataExt;
            (file.ctime(), file.ctime_nsec())
        };
        #[cfg(not(unix))]
        let changed = (0, 0);
        Self {
            len: file.len(),
            modified: file.modified().ok(),
            changed,
        }
    }

    /// Opens the file if it can: that makes a share ask its server, instead of its cache.
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        let cached = fs::metadata(path)?;
        let opened = cached.is_file().then(|| File::open(path)?.metadata());
        Ok(Self::new(&opened.and_then(Result::ok).unwrap_or(cached)))
    }

    /// Whether the two are of the same content, though the file may have been moved.
    pub(super) fn has_content_of(&self, other: &Self) -> bool {
        self.len == other.len && self.modified == other.modified
    }
}

/// The files that were there at the last look.
#[derive(Default)]
pub(super) struct Sightings(HashMap<PathBuf, Sighting>);

pub(super) struct Sighting {
    stamp: Stamp,
    since: Instant,
    seen_again: bool,
    mentioned: bool,
}

impl Sightings {
    pub(super) fn see(&mut self, path: &Path, stamp: Stamp) -> &mut Sighting {
        let first = || Sighting {
            stamp,
            since: Instant::now(),
            seen_again: true,
            mentioned: false,
        };
        let sighting = self.0.entry(path.to_owned()).or_insert_with(first);
        if sighting.stamp != stamp {
            *sighting = first();
        }
        sighting.seen_again = true;
        sighting
    }

    /// Whether this is the first call for something that has been there ever since.
    pub(super) fn is_news(&mut self, path: &Path) -> bool {
        self.see(path, Stamp::default()).is_news()
    }

    /// Forgets what has not been seen since the last call.
    pub(super) fn forget_the_rest(&mut self) {
        self.0
            .retain(|_, sighting| std::mem::take(&mut sighting.seen_again));
    }
}

impl Sighting {
    pub(super) fn unchanged_for(&self) -> Duration {
        self.since.elapsed()
    }

    /// Whether this is the first call since the file last changed.
    pub(super) fn is_news(&mut self) -> bool {
        !std::mem::replace(&mut self.mentioned, true)
    }
}
