//! Reading and writing for commands, so that none replaces a file that it was given.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::{Failure, Result};
use crate::identity::FileId;
use crate::output;

/// Far above any press, profile or measurement file, and far below the memory of any machine.
const LARGEST: u64 = 256 << 20;

/// The files that this run must not replace, with the names by which it knows them.
#[derive(Default)]
pub(super) struct Files(HashMap<FileId, PathBuf>);

impl Files {
    /// Keeps an existing file from being replaced, even with `--force`.
    pub(super) fn protect(&mut self, path: &Path) {
        if let Some(id) = FileId::of(path) {
            self.0.entry(id).or_insert_with(|| path.to_owned());
        }
    }

    /// The name under which the file at `path` is protected, if it is.
    pub(super) fn protected(&self, path: &Path) -> Option<&Path> {
        self.0.get(&FileId::of(path)?).map(PathBuf::as_path)
    }

    /// Reads a small file whole, and protects it. Errors name it.
    pub(super) fn read(&mut self, path: &Path) -> Result<Vec<u8>> {
        let read = || {
            let file = File::open(path)?;
            let length = file.metadata()?.len();
            if length > LARGEST {
                return Ok(None);
            }
            let mut bytes = Vec::with_capacity(length as usize);
            file.take(LARGEST + 1).read_to_end(&mut bytes)?;
            std::io::Result::Ok((bytes.len() as u64 <= LARGEST).then_some(bytes))
        };
        let bytes = read().map_err(|cause| Failure::in_file(path, cause))?;
        self.protect(path);
        bytes.ok_or_else(|| {
            let limit = LARGEST >> 20;
            Failure::in_file(
                path,
                format!("the file is over {limit} MiB; check that it is the right one"),
            )
        })
    }

    /// Fails unless `path` may be written. Call it before slow work, and after reading the inputs.
    pub(super) fn check_output(&self, path: &Path, force: bool) -> Result<()> {
        self.check_unprotected(path)?;
        Ok(output::check_name(path, force)?)
    }

    pub(super) fn check_unprotected(&self, path: &Path) -> Result<()> {
        let Some(known) = self.protected(path) else {
            return Ok(());
        };
        let alias = match known == path {
            true => String::new(),
            false => format!(" (as {})", known.display()),
        };
        Err(Failure::new(format!(
            "{} is an input or another output of this command{alias}, and is never replaced; choose another name",
            path.display()
        )))
    }

    /// Writes a small file, which appears complete or not at all, and protects it.
    pub(super) fn write(&mut self, path: &Path, bytes: &[u8], force: bool) -> Result<()> {
        self.check_unprotected(path)?;
        output::write_file(path, bytes, force)?;
        self.protect(path);
        Ok(())
    }
}
