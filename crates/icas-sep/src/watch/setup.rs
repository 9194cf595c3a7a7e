//! A queue's settings, read again whenever they or a file that they name have changed.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::filing::CHECK;
use super::listing::has_settings;
use super::sightings::Stamp;
use super::{HotFolder, WatchError};
use crate::Error;
use crate::batch::Batch;
use crate::identity::FileId;
use crate::settings::Settings;

/// Of several settings files in a folder, the one of this name counts.
const PREFERRED: &str = "settings.toml";

/// Files, and what they were like. A missing one has no stamp.
type Fingerprint = Vec<(PathBuf, Option<Stamp>)>;

#[derive(Default)]
pub(super) struct Setup {
    pub(super) in_force: Option<InForce>,
    /// The folder's settings files, as last read, whether or not they could be used.
    read: Option<Fingerprint>,
    /// The presses and profiles that they named.
    named: Fingerprint,
    /// A change that may not be complete: an editor empties a file before it writes it.
    changing: Option<(Fingerprint, Instant)>,
}

pub(super) struct InForce {
    pub(super) file: Option<PathBuf>,
    pub(super) batch: Batch,
    /// The folders of proofs and reports.
    pub(super) previews: Vec<PathBuf>,
    named: Vec<PathBuf>,
}

pub(super) enum Change {
    None,
    /// No file may be taken yet. Look again after this long.
    Settling(Duration),
    Loaded,
    Refused(Error),
}

impl Setup {
    /// Looks at the settings `files` of `folder`. A change counts once it is `settle` old.
    pub(super) fn refresh(
        &mut self,
        hot: &HotFolder,
        folder: &Path,
        files: &[PathBuf],
        settle: Duration,
    ) -> Change {
        let files = fingerprint(files);
        let named = again(&self.named);
        if self.read.as_ref() == Some(&files) && self.named == named {
            self.changing = None;
            return Change::None;
        }
        let now = [files.clone(), named].concat();
        let since = match &self.changing {
            Some((same, since)) if *same == now => *since,
            _ => self.changing.insert((now, Instant::now())).1,
        };
        if let Some(left) = settle
            .checked_sub(since.elapsed())
            .filter(|left| !left.is_zero())
        {
            return Change::Settling(left);
        }
        let loaded = self.load(hot, folder, &files);
        if again(&files) != files {
            return Change::Settling(settle);
        }
        self.read = Some(files);
        self.changing = None;
        match loaded {
            Ok(loaded) => {
                self.in_force = Some(loaded);
                Change::Loaded
            }
            Err(error) => Change::Refused(error),
        }
    }

    /// Whether nothing has changed since the settings were last read.
    pub(super) fn is_current(&self) -> bool {
        let is_same = |files: &Fingerprint| again(files) == *files;
        self.changing.is_none() && self.read.as_ref().is_some_and(is_same) && is_same(&self.named)
    }

    /// The files that are part of the settings, and so are no jobs.
    pub(super) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        let latest = self.read.iter().flatten().chain(&self.named);
        let in_force = self.in_force.iter().flat_map(|in_force| &in_force.named);
        latest.map(|(file, _)| file).chain(in_force)
    }

    fn load(
        &mut self,
        hot: &HotFolder,
        folder: &Path,
        files: &Fingerprint,
    ) -> Result<InForce, Error> {
        let had_file = self.in_force.as_ref().is_some_and(|old| old.file.is_some());
        let file = match &files[..] {
            // The defaults would be a silent change of press.
            [] if had_file => return Err(WatchError::SettingsGone.at(folder)),
            [] => None,
            [(only, _)] => Some(only),
            several => {
                let mut names = several.iter().map(|(file, _)| file);
                let preferred = names.find(|file| file.ends_with(PREFERRED));
                Some(preferred.ok_or_else(|| WatchError::SeveralSettings.at(folder))?)
            }
        };
        let settings = file.map(Settings::load).transpose()?.unwrap_or_default();
        let mut settings = (hot.adjust)(settings);
        let named: Vec<PathBuf> = settings.paths().map(|path| path.clone()).collect();
        self.named = fingerprint(&named);
        let batch = (hot.build)(&settings)?;
        if batch.holds_back() && has_settings(&folder.join(CHECK)) {
            return Err(WatchError::CheckIsQueue.at(&folder.join(CHECK)));
        }
        let previews = preview_folders(&batch)?;
        let is_watched = |previews: &&PathBuf| {
            is_same_file(previews, folder) || is_same_file(previews, &hot.input)
        };
        if let Some(previews) = previews.iter().find(is_watched) {
            return Err(WatchError::FeedsItself.at(previews));
        }
        Ok(InForce {
            file: file.cloned(),
            batch,
            previews,
            named,
        })
    }
}

/// Finds where previews go from the names of an imagined job. That also refuses a format that does
/// not suit the other settings, which would fail every file.
fn preview_folders(batch: &Batch) -> Result<Vec<PathBuf>, Error> {
    const JOB: &str = "icas-imagined-job";
    let output = batch.names(JOB.as_ref(), JOB.as_ref()).next();
    let mut folders: Vec<PathBuf> = Vec::new();
    for file in batch.files(&output.unwrap_or_default())? {
        let name = file.file_name().unwrap_or_default();
        if !name.to_string_lossy().contains(JOB) {
            return Err(WatchError::FixedName.at(&file));
        }
        let folder = file.parent().filter(|folder| *folder != Path::new(""));
        let folder = folder.unwrap_or(".".as_ref());
        let is_known = |known: &PathBuf| known == folder || is_same_file(known, folder);
        if !file.starts_with(JOB) && !folders.iter().any(is_known) {
            folders.push(folder.to_owned());
        }
    }
    Ok(folders)
}

pub(super) fn is_same_file(one: &Path, other: &Path) -> bool {
    FileId::of(one).is_some_and(|id| Some(id) == FileId::of(other))
}

fn fingerprint<'a>(files: impl IntoIterator<Item = &'a PathBuf>) -> Fingerprint {
    let stamped = |file: &PathBuf| (file.clone(), Stamp::of(file).ok());
    files.into_iter().map(stamped).collect()
}

fn again(earlier: &Fingerprint) -> Fingerprint {
    fingerprint(earlier.iter().map(|(file, _)| file))
}
