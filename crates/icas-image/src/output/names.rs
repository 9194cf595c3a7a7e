//! Ink names, which come from data files, made safe for tags, PDF and file names.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use icas_profile::Ink;

use super::InkSpec;
use crate::metadata::Spot;

/// The process inks, as RIPs spell them.
pub(super) const PROCESS: [&str; 4] = Ink::PROCESS_NAMES;

/// Well within a PDF name (127 bytes), a Pascal string and a file name (255).
const MAX_INK_BYTES: usize = 63;
const MAX_CONDITION_BYTES: usize = 255;

/// A different, printable name for each ink. Process inks get their [`PROCESS`] spelling.
pub(super) fn labels(inks: &[InkSpec]) -> Vec<String> {
    let usable = |(index, ink): (usize, &InkSpec)| usable(&ink.name, index);
    let mut labels: Vec<String> = inks.iter().enumerate().map(usable).collect();
    let process = Ink::process_inks(&labels);
    for (name, index) in PROCESS.into_iter().zip(process) {
        if let Some(index) = index {
            labels[index] = name.to_owned();
        }
    }
    distinct(labels)
}

/// Whether black is the only ink, so that a format's grey mode holds the job.
pub(super) fn is_gray(inks: &[InkSpec]) -> bool {
    labels(inks) == PROCESS[3..]
}

/// The inks of the colour mode that a job is stored in: grey's, or CMYK's.
pub(super) fn mode_inks(inks: &[InkSpec]) -> &'static [&'static str] {
    if is_gray(inks) {
        &PROCESS[3..]
    } else {
        &PROCESS
    }
}

/// The [`labels`] of the inks, and then a name for each spot that differs from all before it.
pub(super) fn labels_with_spots(inks: &[InkSpec], spots: &[Spot]) -> Vec<String> {
    let mut labels = labels(inks);
    for spot in spots {
        labels.push(usable(&spot.name, labels.len()));
    }
    distinct(labels)
}

/// The name of the channel at this index, made fit for a plate.
fn usable(name: &str, index: usize) -> String {
    match printable(name, MAX_INK_BYTES) {
        name if name.is_empty() => format!("Ink {}", index + 1),
        // In PDF these two mean every plate and no plate.
        name if matches!(fold(&name).as_str(), "all" | "none") => format!("{name} ink"),
        name => name,
    }
}

/// Which process ink a label names, if any.
pub(super) fn process_index(label: &str) -> Option<usize> {
    PROCESS.iter().position(|name| *name == label)
}

/// The press's name as one printable line.
pub(super) fn condition(name: &str) -> String {
    printable(name, MAX_CONDITION_BYTES)
}

/// `job(Cyan).tif` and its fellows, for `job.tif`.
pub(super) fn plate_paths(path: &Path, inks: &[InkSpec], spots: &[Spot]) -> Vec<PathBuf> {
    let allowed = |c: char| c.is_alphanumeric() || " -_.,+#&'".contains(c);
    let cleaned = labels_with_spots(inks, spots)
        .iter()
        .map(|label| label.replace(|c| !allowed(c), "_"))
        .collect();
    let plate = |ink: String| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("({ink})."));
        name.push(path.extension().unwrap_or("tif".as_ref()));
        path.with_file_name(name)
    };
    distinct(cleaned).into_iter().map(plate).collect()
}

/// Text on one line, with single spaces, and cut to a length.
pub(super) fn printable(text: &str, max_bytes: usize) -> String {
    let words: Vec<&str> = text
        .split(|c: char| c.is_control() || c.is_whitespace())
        .filter(|word| !word.is_empty())
        .collect();
    let mut line = words.join(" ");
    while line.len() > max_bytes || line.ends_with(' ') {
        line.pop();
    }
    line
}

/// The form in which a case-blind file system or RIP compares names.
pub(super) fn fold(name: &str) -> String {
    name.to_lowercase().to_uppercase().to_lowercase()
}

/// Numbers the repeats, without ever taking a name that another ink already has.
fn distinct(mut names: Vec<String>) -> Vec<String> {
    let mut taken = HashSet::new();
    let repeats: Vec<usize> = (0..names.len())
        .filter(|&index| !taken.insert(fold(&names[index])))
        .collect();
    for index in repeats {
        let mut number = 2;
        while !taken.insert(fold(&format!("{} {number}", names[index]))) {
            number += 1;
        }
        names[index] = format!("{} {number}", names[index]);
    }
    names
}
