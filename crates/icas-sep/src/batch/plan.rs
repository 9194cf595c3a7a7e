//! What each output of a batch is called.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::{Batch, BatchError, Item};
use crate::output::Format;
use crate::settings::FileFormat;
use crate::{Error, ErrorKind, Files, Job};

/// The inputs of a batch, each with an output that is neither an input nor another's output.
#[derive(Debug)]
#[non_exhaustive]
pub struct Plan {
    /// In the order in which they were given. A folder's files are in the order of their names.
    pub items: Vec<Item>,
    /// What was passed over in folders, outputs without the expected name, and stray plates.
    pub warnings: Vec<String>,
}

impl Batch {
    /// Names the outputs for these files and folders.
    ///
    /// `output` is a folder, which is created if need be. For a single input file it is the output's
    /// own name, unless it is an existing folder or ends in a separator.
    ///
    /// # Errors
    /// [`ErrorKind::Request`] when the names do not suit the inputs, and [`ErrorKind::Input`] when
    /// there is nothing to separate. An input that cannot be read fails only when it is run.
    pub fn plan(
        &self,
        inputs: &[impl AsRef<Path>],
        output: impl AsRef<Path>,
    ) -> Result<Plan, Error> {
        let inputs: Vec<&Path> = inputs.iter().map(AsRef::as_ref).collect();
        let output = output.as_ref();
        let mut files = self.given.clone();
        let mut plan = Plan {
            items: Vec::new(),
            warnings: Vec::new(),
        };
        let named = match inputs[..] {
            [input] if !names_folder(output) && !input.is_dir() => {
                let known = self.job.files(output);
                known.map_err(|error| error.of_kind(ErrorKind::Request))?;
                files.protect(input);
                vec![(input.to_owned(), output.to_owned())]
            }
            _ => {
                self.check_folder(output)?;
                let inputs = self.gather(&inputs, &mut plan.warnings)?;
                self.check_previews(inputs.len())?;
                inputs.iter().for_each(|input| files.protect(input));
                fs::create_dir_all(output).map_err(|cause| {
                    Error::in_file(ErrorKind::Output, output, BatchError::Folder(cause))
                })?;
                plan.name(self, inputs, output, &files)?
            }
        };
        let protected = Arc::new(Mutex::new(files.clone()));
        plan.items
            .extend(named.into_iter().map(|(input, output)| Item {
                input,
                output,
                protected: Arc::clone(&protected),
            }));
        if self.job.writes_plates() {
            plan.find_stale_plates(&self.job, &files)?;
        }
        Ok(plan)
    }

    fn check_folder(&self, output: &Path) -> Result<(), Error> {
        let format = self.settings.folder_format();
        let reason = if !names_folder(output)
            && (output.exists() || Format::of(output, false).is_ok())
        {
            BatchError::OneOutput(output.to_owned())
        } else if self.job.writes_plates() && !matches!(format, FileFormat::Tif | FileFormat::Tiff)
        {
            BatchError::PlateFormat
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::Request, reason))
    }

    pub(super) fn check_previews(&self, inputs: usize) -> Result<(), Error> {
        let Some(name) = self.companions.fixed_name().filter(|_| inputs > 1) else {
            return Ok(());
        };
        let name = name.to_owned();
        Err(Error::new(
            ErrorKind::Request,
            BatchError::OnePreview { name, inputs },
        ))
    }
}

fn names_folder(output: &Path) -> bool {
    let last = output.as_os_str().as_encoded_bytes().last();
    output.is_dir() || last.is_some_and(|&byte| std::path::is_separator(byte.into()))
}

impl Plan {
    /// A RIP takes every `job(Ink).tif` for a plate of the job, even one left by a run in more inks.
    fn find_stale_plates(&mut self, job: &Job, files: &Files) -> Result<(), Error> {
        let (mut jobs, mut plates) = (HashSet::new(), HashSet::new());
        for item in &self.items {
            jobs.insert(folded(&item.output));
            plates.extend(job.files(&item.output)?.iter().map(|plate| folded(plate)));
        }
        let is_stale = |file: &PathBuf| {
            let name = folded(file);
            let job = name
                .rsplit_once('(')
                .and_then(|(stem, rest)| Some([stem, rest.split_once(')')?.1].concat()));
            job.is_some_and(|job| jobs.contains(&job))
                && !plates.contains(&name)
                && files.protected(file).is_none()
        };
        let beside = self
            .items
            .iter()
            .take(1)
            .map(|item| item.output.with_file_name("."));
        let entries = beside.flat_map(fs::read_dir).flatten().flatten();
        let mut stale: Vec<_> = entries.map(|entry| entry.path()).filter(is_stale).collect();
        // Only an input's header tells which spots it has plates for, so it is read only when in doubt.
        for item in self.items.iter().filter(|_| !stale.is_empty()) {
            plates.extend(
                job.files_of(&item.input, &item.output)?
                    .iter()
                    .map(|plate| folded(plate)),
            );
        }
        stale.retain(|file| !plates.contains(&folded(file)));
        stale.sort();
        self.warnings.extend(stale.iter().map(|file| {
            format!(
                "{} is not one of this job's plates; remove it before the RIP takes it for one",
                file.display()
            )
        }));
        Ok(())
    }

    /// `a.png` gives `a.tif`. Where that is an input, or another input wants it too, it gives
    /// `a-png.tif`, and failing that `a-png-2.tif`.
    fn name(
        &mut self,
        batch: &Batch,
        inputs: Vec<PathBuf>,
        folder: &Path,
        files: &Files,
    ) -> Result<Vec<(PathBuf, PathBuf)>, Error> {
        let job = batch.job();
        let candidate = |input: &Path, attempt| batch.name(input, folder, attempt);
        let mut named = Vec::new();
        let mut wanted: HashMap<String, usize> = HashMap::new();
        for input in &inputs {
            for file in job.files(&candidate(input, 0))? {
                *wanted.entry(folded(&file)).or_default() += 1;
            }
        }
        let mut taken = HashSet::new();
        for input in inputs {
            for attempt in 0.. {
                let output = candidate(&input, attempt);
                let parts = job.files(&output)?;
                let free = |file: &PathBuf| {
                    let name = folded(file);
                    let rivals = wanted
                        .get(&name)
                        .map_or(0, |all| all - usize::from(attempt == 0));
                    rivals == 0 && !taken.contains(&name) && files.protected(file).is_none()
                };
                if !parts.iter().all(free) {
                    continue;
                }
                taken.extend(parts.iter().map(|file| folded(file)));
                if attempt > 0 {
                    self.warnings.push(format!(
                        "{}: its output is named {}, because {} is an input or is wanted by another",
                        input.display(),
                        output.display(),
                        candidate(&input, 0).display()
                    ));
                }
                named.push((input, output));
                break;
            }
        }
        Ok(named)
    }
}

/// A file's name as a file system that ignores case compares it.
fn folded(file: &Path) -> String {
    let name = file.file_name().unwrap_or_default().as_encoded_bytes();
    let fold = |chunk: std::str::Utf8Chunk| {
        format!(
            "{}{}",
            chunk.valid().to_uppercase().to_lowercase(),
            chunk.invalid().escape_ascii()
        )
    };
    name.utf8_chunks().map(fold).collect()
}
