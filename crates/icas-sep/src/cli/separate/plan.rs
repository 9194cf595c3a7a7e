//! Which files are separated, and what each output is called.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use super::Args;
use crate::cli::{Failure, Files, Result};
use crate::identity::FileId;
use crate::output::Format;
use crate::{Job, input};

pub(super) struct Item {
    pub(super) input: PathBuf,
    pub(super) output: PathBuf,
}

pub(super) struct Plan {
    pub(super) items: Vec<Item>,
    /// What was passed over in folders, outputs without the expected name, and stray plates.
    pub(super) warnings: Vec<String>,
}

impl Plan {
    /// Also protects the inputs, and creates the output folder.
    pub(super) fn new(args: &Args, job: &Job, files: &mut Files) -> Result<Self> {
        let mut plan = Self {
            items: Vec::new(),
            warnings: Vec::new(),
        };
        let output = &args.output;
        let last = output.as_os_str().as_encoded_bytes().last();
        let to_folder =
            output.is_dir() || last.is_some_and(|&byte| std::path::is_separator(byte.into()));
        match args.inputs.as_slice() {
            [input] if !to_folder && !input.is_dir() => {
                job.files(output).map_err(Failure::usage)?;
                files.protect(input);
                plan.items.push(Item {
                    input: input.clone(),
                    output: output.clone(),
                });
            }
            _ if !to_folder && (output.exists() || Format::of(output, false).is_ok()) => {
                return Err(Failure::usage(format!(
                    "{} names one file, but several inputs or a folder need -o DIR",
                    output.display()
                )));
            }
            _ if args.plates && !args.extension().starts_with("tif") => {
                return Err(Failure::usage(
                    "plates are TIFF files; leave out --plates or --format",
                ));
            }
            given => {
                let inputs = plan.gather(given)?;
                inputs.iter().for_each(|input| files.protect(input));
                fs::create_dir_all(output).map_err(|cause| {
                    Failure::in_file(output, format!("cannot create the folder: {cause}"))
                })?;
                plan.name(inputs, args, job, files)?;
            }
        }
        if args.plates {
            plan.find_stale_plates(job, files)?;
        }
        Ok(plan)
    }

    /// A RIP takes every `job(Ink).tif` for a plate of the job, even one left by a run in more inks.
    fn find_stale_plates(&mut self, job: &Job, files: &Files) -> Result<()> {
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
        stale.sort();
        self.warnings.extend(stale.iter().map(|file| {
            format!(
                "{} is not one of this job's plates; remove it before the RIP takes it for one",
                file.display()
            )
        }));
        Ok(())
    }

    /// The files given and the images in the folders given, each once.
    fn gather(&mut self, given: &[PathBuf]) -> Result<Vec<PathBuf>> {
        let mut inputs = Vec::new();
        for path in given {
            match fs::read_dir(path)
                .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
            {
                Ok(entries) => inputs.extend(self.images_among(path, entries)),
                // A file. Or something unreadable, which fails in its turn without stopping the rest.
                Err(_) => inputs.push(path.clone()),
            }
        }
        if inputs.is_empty() {
            let folders: Vec<_> = given.iter().map(|path| path.to_string_lossy()).collect();
            return Err(Failure::new(format!(
                "no TIFF, PNG, JPEG or WebP images in {}; subfolders are not searched",
                folders.join(", ")
            )));
        }
        let mut seen = HashSet::new();
        inputs.retain(|input| {
            FileId::of(input)
                .is_none_or(|id| seen.insert((id, input.file_name().map(OsString::from))))
        });
        Ok(inputs)
    }

    fn images_among(&mut self, folder: &Path, mut entries: Vec<PathBuf>) -> Vec<PathBuf> {
        let name = |path: &PathBuf| {
            path.file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        };
        entries.retain(|path| !name(path).starts_with('.'));
        entries.sort();
        let (images, others): (Vec<_>, Vec<_>) = entries
            .into_iter()
            .partition(|path| input::is_picture(path));
        if !others.is_empty() || images.is_empty() {
            let mut names: Vec<_> = others.iter().take(8).map(name).collect();
            if others.len() > names.len() {
                names.push(format!("and {} more", others.len() - names.len()));
            }
            self.warnings.push(match names.is_empty() {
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

    /// `a.png` gives `a.tif`. Where that is an input, or another input wants it too, it gives
    /// `a-png.tif`, and failing that `a-png-2.tif`.
    fn name(&mut self, inputs: Vec<PathBuf>, args: &Args, job: &Job, files: &Files) -> Result<()> {
        let candidate = |input: &Path, attempt: usize| {
            let mut name = input.file_stem().unwrap_or("image".as_ref()).to_owned();
            if let Some(extension) = input.extension().filter(|_| attempt > 0) {
                name.push("-");
                name.push(extension);
            }
            if attempt > 1 {
                name.push(format!("-{attempt}"));
            }
            name.push(format!(".{}", args.extension()));
            args.output.join(name)
        };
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
                self.items.push(Item { input, output });
                break;
            }
        }
        Ok(())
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
