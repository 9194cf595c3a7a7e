//! Where a job's outputs wait until all of them are complete.
//!
//! The batch is given the output `.icas-stage/ID/.icas-ID.tif`. So every file that it writes, be it
//! a plate, a page or a proof in a folder of its own, has `.icas-ID` in its name. To publish the
//! files is to put the job's name in its place.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::error::{cannot, if_found};
use super::listing::entries;
use super::names::{Reservations, are_free, make_folder, sync_folder};
use crate::Error;
use crate::output::Part;

/// The hidden folder, in the output folder, that holds the stages of all queues.
pub(super) const STAGES: &str = ".icas-stage";

/// Where a queue's files go.
#[derive(Clone, Copy)]
pub(super) struct Destination<'a> {
    pub(super) stages: &'a Path,
    /// The queue's name, which is empty for the hot folder itself.
    pub(super) queue: &'a OsStr,
    pub(super) output: &'a Path,
    /// The folders of proofs and reports.
    pub(super) previews: &'a [PathBuf],
}

/// The outputs of one try at one file.
pub(super) struct Stage<'a> {
    to: Destination<'a>,
    id: &'a str,
    folder: PathBuf,
    /// What stands for the job's name.
    pub(super) token: String,
}

impl<'a> Stage<'a> {
    /// The stage of the claim that has, or had, this id. Nothing is created.
    pub(super) fn new(to: Destination<'a>, id: &'a str) -> Self {
        Self {
            to,
            id,
            folder: to.stages.join(id),
            token: format!(".icas-{id}"),
        }
    }

    /// Makes the stage, and gives the name to write to in place of `output`.
    pub(super) fn create(&self, output: &Path) -> Result<PathBuf, Error> {
        make_folder(self.to.output)?;
        make_folder(&self.folder)?;
        let extension = output.extension().unwrap_or_default();
        Ok(self.folder.join(&self.token).with_extension(extension))
    }

    /// Why the output's disk would refuse this name, as a Windows share refuses `a:b.tif`.
    pub(super) fn objection_to(&self, output: &Path) -> Option<io::Error> {
        let trial = self.folder.join(output.file_name()?);
        let objection = fs::File::create(&trial).err();
        fs::remove_file(trial).ok();
        objection.filter(|cause| match cause.kind() {
            io::ErrorKind::InvalidFilename | io::ErrorKind::InvalidInput => true,
            io::ErrorKind::NotFound => self.folder.is_dir(),
            _ => false,
        })
    }

    /// The files that have not been published.
    pub(super) fn files(&self) -> Result<Vec<PathBuf>, Error> {
        let mut files = entries(&self.folder)?;
        for folder in self.to.previews {
            files.extend(entries(folder)?);
        }
        files.retain(|file| self.around_token(file).is_some());
        Ok(files)
    }

    fn around_token<'b>(&self, file: &'b Path) -> Option<(&'b str, &'b str)> {
        file.file_name()?.to_str()?.split_once(&self.token)
    }

    /// What a staged file is called once the job is published as `stem`.
    pub(super) fn published(&self, file: &Path, stem: &OsStr) -> PathBuf {
        let Some((before, after)) = self.around_token(file) else {
            return file.to_owned();
        };
        let name = OsString::from_iter([before.as_ref(), stem, after.as_ref()]);
        match file.starts_with(&self.folder) {
            true => self.to.output.join(name),
            false => file.with_file_name(name),
        }
    }

    /// A message about staged files, as it reads for the published ones.
    pub(super) fn reworded(&self, message: &str, stem: &OsStr) -> String {
        let staged = self.folder.join(&self.token);
        let published = self.to.output.join(stem);
        message
            .replace(&*staged.to_string_lossy(), &published.to_string_lossy())
            .replace(&self.token, &stem.to_string_lossy())
    }

    /// Reserves the names that `files` would have as `stem`, if all are free.
    pub(super) fn reserve(&self, files: &[PathBuf], stem: &OsStr) -> Result<bool, Error> {
        let published = |file: &PathBuf| self.published(file, stem);
        let (outputs, previews): (Vec<_>, Vec<_>) =
            (files.iter()).partition(|file| file.starts_with(&self.folder));
        let outputs = Vec::from_iter(outputs.into_iter().map(published));
        let previews = Vec::from_iter(previews.into_iter().map(published));
        // All queues write their previews to the same folders.
        Ok(are_free(&outputs)?
            && !self.has_stray_parts(files, stem)?
            && self.names().take(self.to.queue, &outputs)?
            && self.take_previews(&previews)?)
    }

    fn take_previews(&self, previews: &[PathBuf]) -> Result<bool, Error> {
        let taken = self.names().take("".as_ref(), previews)?;
        if !taken {
            self.names().release();
        }
        Ok(taken)
    }

    /// A RIP takes every `job(Ink).tif` and `job-4.tif` for a plate or page of the job, even one that
    /// an earlier job left.
    fn has_stray_parts(&self, files: &[PathBuf], stem: &OsStr) -> Result<bool, Error> {
        let Some(first) = files.iter().find(|file| file.starts_with(&self.folder)) else {
            return Ok(false);
        };
        let extension = first.extension().unwrap_or_default();
        let job = PathBuf::from(OsString::from_iter([stem, ".".as_ref(), extension]));
        let own = Part::of(&self.published(first, stem), &job);
        let Some(own) = own.filter(|own| own.is_plate || own.page.is_some()) else {
            return Ok(false);
        };
        let is_alike =
            |part: Part| part.is_plate == own.is_plate && part.page.is_some() == own.page.is_some();
        let others = entries(self.to.output)?;
        Ok(others
            .iter()
            .filter_map(|file| Part::of(file, &job))
            .any(is_alike))
    }

    /// Gives the files that are still staged their reserved names, and returns those.
    ///
    /// `None` if the job must be done again: its stage has been removed, or another program has
    /// taken one of the names.
    pub(super) fn publish(&self, stem: &OsStr) -> Result<Option<Vec<PathBuf>>, Error> {
        let exists = self.folder.try_exists();
        if !exists.map_err(cannot("reach the folder", &self.folder))? {
            return Ok(None);
        }
        let files = self.files()?;
        let names = Vec::from_iter(files.iter().map(|file| self.published(file, stem)));
        if !are_free(&names)? {
            return Ok(None);
        }
        make_folder(self.to.output)?;
        for (named, (file, name)) in files.iter().zip(&names).enumerate() {
            if let Err(cause) = fs::rename(file, name) {
                // A RIP must not find part of a job while the queue is paused.
                for (file, name) in files.iter().zip(&names).take(named) {
                    fs::rename(name, file).ok();
                }
                return Err(cannot("give the output this name", name)(cause));
            }
        }
        sync_folder(self.to.output)?;
        for folder in self.to.previews {
            sync_folder(folder)?;
        }
        Ok(Some(names))
    }

    /// Removes the stage, with whatever has not been published. Says whether it is gone.
    pub(super) fn remove(&self) -> bool {
        self.names().release();
        for folder in self.to.previews {
            for file in entries(folder).into_iter().flatten() {
                if self.around_token(&file).is_some() {
                    fs::remove_file(file).ok();
                }
            }
        }
        if_found(fs::remove_dir_all(&self.folder)).is_ok()
    }

    fn names(&self) -> Reservations<'_> {
        Reservations {
            register: self.to.stages,
            own: &self.folder,
            id: self.id,
        }
    }
}
