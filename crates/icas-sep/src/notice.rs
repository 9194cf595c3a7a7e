//! The wording of every notice that a job gives itself.
//!
//! To add one, add a variant and push `variant.into()`. Its name is the notice's kind in the JSON,
//! so it never changes. Reading, converting and making plates word theirs in their own crates.

use std::path::{Path, PathBuf};

use crate::Notice;
use crate::output::{Stale, stale_files};

#[derive(Debug, thiserror::Error)]
pub(crate) enum JobNotice {
    #[error("{fault}, so that profile is ignored and {assumed} is assumed")]
    ProfileIgnored { fault: String, assumed: String },
    #[error("the image is grey but its profile ({0}) is RGB, so that profile's greys are used")]
    GrayThroughRgb(String),
    #[error(
        "untagged CMYK is taken as made for {press}{}; if it was not, give its source profile",
        .named.as_ref().map_or(String::new(), |other| format!(", though it names {other}"))
    )]
    UntaggedCmyk {
        press: String,
        named: Option<String>,
    },
    #[error(
        "the inks were made for {made_for} and are not converted, but the output is labelled as for {press}"
    )]
    RelabelledCmyk { made_for: String, press: String },
    #[error(
        "a rich black gets lighter: {before} becomes {after}, and its L* rises from {:.0} to {:.0}; to keep it, only limit the ink instead of separating again, or use heavy black",
        .lightness[0], .lightness[1]
    )]
    RichBlackLighter {
        before: String,
        after: String,
        lightness: [f64; 2],
    },
    #[error(
        "plates and JPEG cannot hold transparency (alpha), so it is not kept; TIFF, PSD and PDF hold it"
    )]
    AlphaLost,
    #[error("no profile is embedded: {0}")]
    NoProfile(icas_profile::Error),
    #[error("proofs and reports do not show {0}")]
    NotPreviewed(String),
    #[error("{0}")]
    StaleFiles(Stale),
    #[cfg(feature = "pdf")]
    #[error(
        "a PDF's objects keep their own profiles, so the source profile only stands for untagged colour"
    )]
    SourceOnlyUntagged,
    #[cfg(feature = "pdf")]
    #[error("all pages were converted: a page can be chosen only for pictures, proofs and reports")]
    AllPagesConverted,
}

/// What an earlier job has left beside the `written` pages and plates that are named after `name`.
pub(crate) fn of_stale(name: &Path, written: &[PathBuf], all_pages: bool) -> Vec<Notice> {
    let stale = stale_files(name, written, all_pages).into_iter();
    Vec::from_iter(stale.map(|stale| JobNotice::StaleFiles(stale).into()))
}

/// A conversion's warning, which starts with its pages.
#[cfg(feature = "pdf")]
pub(crate) fn of_warning(warning: &icas_pdf::Warning) -> Notice {
    let mut notice = Notice::new(warning.concern.clone());
    notice.message = warning.to_string();
    notice.pages.clone_from(&warning.pages);
    notice
}

/// Adds the notices of one page. What has been said of another page gains this one's number.
#[cfg(feature = "pdf")]
pub(crate) fn add_of_page(notices: &mut Vec<Notice>, page: usize, more: &[Notice]) {
    for notice in more {
        match notices.iter_mut().find(|old| old.message == notice.message) {
            Some(old) => old.pages.push(page),
            None => {
                let mut notice = notice.clone();
                notice.pages = vec![page];
                notices.push(notice);
            }
        }
    }
}
