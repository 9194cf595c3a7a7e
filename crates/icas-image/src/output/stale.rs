//! Files of an earlier job that look like parts of this one.
//!
//! A RIP takes `job-4.tif` for a page of `job.tif`, and `job-1(Orange).tif` for a plate of it.

use std::collections::{BTreeMap, HashSet};
use std::fmt;
use std::path::{Path, PathBuf};

use super::names::fold;

/// What an earlier job has left.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stale {
    /// Consecutive pages that this job does not have, with the first file and the last.
    Pages {
        first: usize,
        last: usize,
        files: [PathBuf; 2],
    },
    /// A plate that one of this job's pages does not have, or a whole job of one page.
    File(PathBuf),
}

impl fmt::Display for Stale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pages { first, last, files } => {
                let [from, to] = files.each_ref().map(|file| file.display());
                match (first == last, files[0] == files[1]) {
                    (_, true) => write!(f, "page {first} is stale: {from} is"),
                    (true, _) => write!(f, "page {first} is stale: {from} to {to} are"),
                    _ => write!(f, "pages {first} to {last} are stale: {from} to {to} are"),
                }
            }
            Self::File(file) => write!(f, "{} is stale: it is", file.display()),
        }?;
        f.write_str(" not from this job; remove stale files before the RIP takes them")
    }
}

/// What a file is to the job of some name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    /// How many digits its page number has, and the number.
    pub page: Option<(usize, usize)>,
    pub is_plate: bool,
}

impl Part {
    /// `None` unless `file` is called `job`, or as a page or plate of that. Folders are ignored.
    pub fn of(file: &Path, job: &Path) -> Option<Self> {
        let folded = |part: Option<&std::ffi::OsStr>| Some(fold(&part?.to_string_lossy()));
        if folded(file.extension()) != folded(job.extension()) {
            return None;
        }
        let stem = folded(file.file_stem())?;
        let rest = stem.strip_prefix(&folded(job.file_stem())?)?;
        let plate = rest.split_once('(').filter(|(_, ink)| ink.ends_with(')'));
        let page = match plate.map_or(rest, |(page, _)| page) {
            "" => None,
            page => {
                let digits = page.strip_prefix('-').filter(|n| !n.starts_with('+'))?;
                Some((digits.len(), digits.parse().ok()?))
            }
        };
        Some(Self {
            page,
            is_plate: plate.is_some(),
        })
    }
}

/// What lies beside the `written` files of the document named `job`, and is of their kind. Unless
/// `all_pages` were written, other pages are rightly there.
pub fn stale_files(job: &Path, written: &[PathBuf], all_pages: bool) -> Vec<Stale> {
    let folded = |file: &Path| fold(&file.file_name().unwrap_or_default().to_string_lossy());
    let names: HashSet<String> = written.iter().map(|file| folded(file)).collect();
    let ours: HashSet<Part> = written
        .iter()
        .filter_map(|file| Part::of(file, job))
        .collect();
    let Some(&any) = ours.iter().next() else {
        return Vec::new();
    };
    let entries = job
        .with_file_name(".")
        .read_dir()
        .into_iter()
        .flatten()
        .flatten();
    let mut others: Vec<_> = entries
        .map(|entry| job.with_file_name(entry.file_name()))
        .collect();
    others.retain(|file| !names.contains(&folded(file)));
    others.sort();

    let mut stale = Vec::new();
    let mut pages: BTreeMap<(usize, usize), [PathBuf; 2]> = BTreeMap::new();
    for file in others {
        let Some(part) = Part::of(&file, job).filter(|part| part.is_plate == any.is_plate) else {
            continue;
        };
        match part.page {
            _ if ours.contains(&part) => stale.push(Stale::File(file)),
            _ if !all_pages => {}
            None => stale.push(Stale::File(file)),
            Some(page) => {
                let ends = pages.entry(page).or_insert([file.clone(), PathBuf::new()]);
                ends[1] = file;
            }
        }
    }
    // Pages start at 1, so `poster-2024.tif` alone is not one.
    let own_digits = any.page.map(|(digits, _)| digits);
    let is_page = |digits: usize| own_digits == Some(digits) || pages.contains_key(&(digits, 1));
    let pages: Vec<_> = pages
        .iter()
        .filter(|((digits, _), _)| is_page(*digits))
        .collect();
    let runs = pages.chunk_by(|(a, _), (b, _)| a.0 == b.0 && a.1 + 1 == b.1);
    stale.extend(runs.map(|run| {
        let [(first, from), (last, to)] = [run[0], run[run.len() - 1]];
        Stale::Pages {
            first: first.1,
            last: last.1,
            files: [from[0].clone(), to[1].clone()],
        }
    }));
    stale
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The notices, up to their advice, for a job that wrote `new` beside `old`.
    fn told(old: &str, new: &str, all_pages: bool) -> Vec<String> {
        let folder = tempfile::tempdir().unwrap();
        let make = |name| {
            let path = folder.path().join(name);
            std::fs::write(&path, "").unwrap();
            path
        };
        old.split(' ').for_each(|name| drop(make(name)));
        let new: Vec<_> = new.split(' ').map(make).collect();
        let within = folder.path().join("").display().to_string();
        let stale = stale_files(&folder.path().join("a.tif"), &new, all_pages);
        let text = stale
            .iter()
            .map(|each| each.to_string().replace(&within, ""));
        text.map(|text| text.split(" not from").next().unwrap().into())
            .collect()
    }

    #[test]
    fn the_pages_and_plates_of_an_earlier_job_are_named() {
        assert_eq!(
            told(
                "a-1.tif a-4.tif a-5.tif A-6.TIF a-8.tif",
                "a-1.tif a-2.tif a-3.tif",
                true
            ),
            [
                "pages 4 to 6 are stale: a-4.tif to A-6.TIF are",
                "page 8 is stale: a-8.tif is"
            ]
        );
        assert_eq!(
            told("a-01.tif a-02.tif", "a.tif", true),
            ["pages 1 to 2 are stale: a-01.tif to a-02.tif are"]
        );
        assert_eq!(
            told(
                "a-1(Gold).tif a-3(Black).tif a-3(Cyan).tif",
                "a-1(Black).tif a-2(Black).tif",
                true
            ),
            [
                "a-1(Gold).tif is stale: it is",
                "page 3 is stale: a-3(Black).tif to a-3(Cyan).tif are"
            ]
        );
    }

    #[test]
    fn other_files_are_left_in_peace() {
        let others = "a-2024.tif a-3.png ab-3.tif a-x.tif a-+3.tif a-3(Cyan).tif";
        assert_eq!(told(others, "a-1.tif a-2.tif", true), [""; 0]);
        assert_eq!(told("a-1.tif a-2.tif", "a.tif", false), [""; 0]);
    }
}
