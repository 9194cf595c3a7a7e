//! What a press has to tell its user, sorted by when it is worth telling.

use super::estimate;
use crate::Percent;

/// A press file keeps all warnings in one list, which every release can read. These words tell the
/// two special kinds from the rest.
const ONE_MISREAD: &str = " looks misread and was left out";
const SEVERAL_MISREAD: &str = " patches look misread and were left out: ";
const ASSUMED: &str = " is assumed";

/// The most patches that a warning names.
const NAMED_PATCHES: usize = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Warnings {
    /// For whoever meets the press for the first time.
    pub(super) general: Vec<String>,
    /// How many of the first of those were shown when the press was saved.
    pub(super) shown: usize,
    /// For whoever fits the press.
    pub(super) misread: Option<String>,
    /// For a job that does not set an ink limit of its own.
    pub(super) ink_limit: Option<String>,
}

impl Warnings {
    /// Sorts a press file's list.
    pub(super) fn sorted(all: impl Iterator<Item = String>) -> Self {
        let mut sorted = Self::default();
        for warning in all {
            let is_misread = warning.ends_with(ONE_MISREAD) || warning.contains(SEVERAL_MISREAD);
            let is_limit = warning.contains("ink limit") && warning.ends_with(ASSUMED);
            if is_misread && sorted.misread.is_none() {
                sorted.misread = Some(warning);
            } else if is_limit && sorted.ink_limit.is_none() {
                sorted.ink_limit = Some(warning);
            } else {
                sorted.general.push(warning);
            }
        }
        // An estimate says so in every job.
        let is_routine = |warning: &&String| *warning != estimate::WARNING;
        sorted.shown = sorted.general.iter().take_while(is_routine).count();
        sorted
    }

    /// The list for a press file.
    pub(super) fn all(&self) -> Vec<&String> {
        let special = self.misread.iter().chain(&self.ink_limit);
        self.general.iter().chain(special).collect()
    }
}

/// The warning for the patches with these IDs, worst first.
pub(super) fn misread(ids: &[&str]) -> Option<String> {
    let count = ids.len();
    let named = ids[..count.min(NAMED_PATCHES)].join(", ");
    let more = if count > NAMED_PATCHES { ", ..." } else { "" };
    match count {
        0 => None,
        1 => Some(format!("patch {named}{ONE_MISREAD}")),
        _ => Some(format!("{count}{SEVERAL_MISREAD}{named}{more}")),
    }
}

/// `reason` says why no ink limit is known, and has those two words in it.
pub(super) fn assumed_limit(reason: &str, limit: Percent) -> String {
    format!("{reason}, so {limit}{ASSUMED}")
}
