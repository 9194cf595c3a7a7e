//! Looks at a job's pages: for what will spoil the plates, and for the one page of its report.

use std::io;
use std::path::Path;

use askama::Template;
use icas_check::{Checker, Finding, Page, Thresholds};
use icas_plates::InkZones;
use icas_profile::{Ink, Press};

use super::html::{self, Listing, Row, Tile};
use super::report::ReportError;
use super::viewer::{Shown, Viewer};
use crate::metadata::Spot;
use crate::text::fixed;
use crate::{Error, ErrorKind};

pub(super) struct Survey<'a> {
    press: &'a Press,
    checker: Checker<'a>,
    viewer: Option<Viewer<'a>>,
}

/// What a report says of a picture, or of a PDF, beside the viewer.
pub(super) struct Account<'a> {
    pub(super) input: &'a Path,
    pub(super) tiles: Vec<Tile>,
    pub(super) notices: &'a [String],
    /// Sections of markup.
    pub(super) figures: String,
    /// The ink for the ink keys, with the number of each page.
    pub(super) zones: Vec<(usize, &'a [InkZones])>,
}

#[derive(Template)]
#[template(path = "report.html")]
struct Document<'a> {
    title: &'a str,
    lead: String,
    tiles: Vec<Tile>,
    notices: &'a [String],
    viewer: &'a Viewer<'a>,
    findings: &'a [Finding],
    figures: String,
    zones: Vec<(String, Listing)>,
}

impl Document<'_> {
    const KIND: &'static str = "Separation report";
    const SCRIPTS: [&'static str; 3] = [
        include_str!("../../templates/viewer/plates.js"),
        include_str!("../../templates/viewer/stage.js"),
        include_str!("../../templates/viewer/viewer.js"),
    ];

    fn has_findings(&self, page: &Shown) -> bool {
        self.findings
            .iter()
            .any(|finding| finding.page == page.number)
    }
}

impl<'a> Survey<'a> {
    /// `shown` is the number of pages, if they are to be kept for [`Survey::html`].
    pub(super) fn new(
        press: &'a Press,
        thresholds: &Thresholds,
        shown: Option<usize>,
    ) -> Result<Self, Error> {
        let viewer = shown.map(|pages| Viewer::new(press, thresholds.ink_limit, pages));
        Ok(Self {
            press,
            viewer: viewer.transpose().map_err(unencoded)?,
            checker: Checker::new(press, thresholds.clone()),
        })
    }

    /// `channels` are a picture's spots.
    pub(super) fn add(&mut self, page: Page<'_>, channels: &[Spot]) -> Result<(), Error> {
        let checker = &mut self.checker;
        let show = || {
            self.viewer
                .iter_mut()
                .try_for_each(|viewer| viewer.add(page, channels))
        };
        rayon::join(|| checker.add(page), show).1.map_err(unencoded)
    }

    pub(super) fn findings(&self) -> &[Finding] {
        self.checker.findings()
    }

    /// The report as a web page. It is empty unless the pages were kept.
    pub(super) fn html(&self, account: Account<'_>) -> String {
        let Some(viewer) = &self.viewer else {
            return String::new();
        };
        let zones = account
            .zones
            .into_iter()
            .filter(|(_, zones)| !zones.is_empty());
        let zones = zones.map(|(page, zones)| {
            (
                format!("Ink keys of page {page}, in % from the left"),
                keys(zones),
            )
        });
        html::render(&Document {
            title: &account
                .input
                .file_name()
                .unwrap_or_default()
                .to_string_lossy(),
            lead: lead(self.press),
            tiles: account.tiles,
            notices: account.notices,
            viewer,
            findings: self.findings(),
            figures: account.figures,
            zones: zones.collect(),
        })
    }
}

fn unencoded(cause: io::Error) -> Error {
    Error::new(ErrorKind::Output, ReportError::Encoding(cause))
}

fn lead(press: &Press) -> String {
    let letters: String = press.inks().iter().map(Ink::letter).collect();
    match press.description() {
        "" => format!("{letters} for {}", press.name()),
        description => format!("{letters} for {}: {description}", press.name()),
    }
}

fn keys(plates: &[InkZones]) -> Listing {
    let row = |plate: &InkZones| Row {
        name: plate.ink.clone(),
        color: None,
        bar: None,
        cells: plate.zones.iter().map(|zone| fixed(zone.0, 1)).collect(),
    };
    let numbers = (1..=plates[0].zones.len()).map(|key| key.to_string());
    Listing {
        head: ["Plate".into()].into_iter().chain(numbers).collect(),
        rows: plates.iter().map(row).collect(),
    }
}

/// The same for a report's JSON.
pub(super) fn zones_json(plates: &[InkZones]) -> Vec<serde_json::Value> {
    let record = |plate: &InkZones| {
        let zones = Vec::from_iter(
            plate
                .zones
                .iter()
                .map(|zone| crate::text::rounded(zone.0, 2)),
        );
        serde_json::json!({"ink": plate.ink, "zones": zones})
    };
    plates.iter().map(record).collect()
}
