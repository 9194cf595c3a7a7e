//! Which files a batch takes.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use super::{Batch, BatchError};
use crate::identity::FileId;
use crate::{Error, ErrorKind};

/// How many of the files that were passed over in a folder are named in the warning.
const NAMES_SHOWN: usize = 8;

impl Batch {
    /// The files given and the images in the folders given, each once.
    pub(super) fn gather(
        &self,
        given: &[&Path],
        warnings: &mut Vec<String>,
    ) -> Result<Vec<PathBuf>, Error> {
        let mut inputs = Vec::new();
        for path in given {
            match fs::read_dir(path)
                .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
            {
                Ok(entries) => inputs.extend(self.images_among(path, entries, warnings)),
                // A file. Or something unreadable, which fails in its turn without stopping the rest.
                Err(_) => inputs.push(path.to_path_buf()),
            }
        }
        if inputs.is_empty() {
            let folders = given.iter().map(PathBuf::from).collect();
            return Err(Error::new(ErrorKind::Input, BatchError::NoInputs(folders)));
        }
        let mut seen = HashSet::new();
        inputs.retain(|input| {
            FileId::of(input)
                .is_none_or(|id| seen.insert((id, input.file_name().map(OsString::from))))
        });
        Ok(inputs)
    }

    fn images_among(
        &self,
        folder: &Path,
        mut entries: Vec<PathBuf>,
        warnings: &mut Vec<String>,
    ) -> Vec<PathBuf> {
        let name = |path: &PathBuf| {
            path.file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        };
        entries.retain(|path| !name(path).starts_with('.'));
        entries.sort();
        let (images, others): (Vec<_>, Vec<_>) =
            entries.into_iter().partition(|path| self.takes(path));
        if !others.is_empty() || images.is_empty() {
            let mut names: Vec<_> = others.iter().take(NAMES_SHOWN).map(name).collect();
            if others.len() > names.len() {
                names.push(format!("and {} more", others.len() - names.len()));
            }
            warnings.push(match names.is_empty() {
                true => format!("{}: the folder is empty", folder.display()),
                false => format!(
                    "{}: passed over what is not an image: {}",
                    folder.display(),
                    names.join(", ")
                ),
            });
        }
        images
    }
}
