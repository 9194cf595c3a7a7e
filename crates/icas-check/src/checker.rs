//! Runs every check on a job's pages.

use icas_profile::Press;

use crate::finding::Findings;
use crate::spots::Spots;
use crate::{Finding, Painted, Planes, Raster, bleed, objects, patches};

/// Where a fault begins. The defaults are the usual ones for sheet-fed offset.
#[derive(Clone, Debug, PartialEq)]
pub struct Thresholds {
    /// The most total ink, in percent.
    pub ink_limit: f64,
    /// The side in millimetres of the largest patch that is only a speck.
    pub speck: f64,
    /// The lowest resolution of a picture, in pixels an inch.
    pub resolution: f64,
    /// The thinnest line that holds, in points.
    pub line: f64,
    /// Lines under this width in points should be in one ink.
    pub thin_line: f64,
    /// So should type under this size in points.
    pub small_text: f64,
    /// The bleed in millimetres, if it was asked for. A page without a trim box then needs it too.
    pub bleed: Option<f64>,
    /// The ΔE00 from which a colour is far out of gamut.
    pub gamut_error: f64,
    /// Whether the job is meant to print in black alone.
    pub black_only: bool,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self {
            ink_limit: 300.0,
            speck: 2.0,
            // The Ghent Workgroup's 2022 rules refuse less, and flag type under 8 pt in several inks.
            resolution: 150.0,
            small_text: 8.0,
            // What most printers' guides ask for.
            line: 0.25,
            thin_line: 0.5,
            bleed: None,
            // sRGB's pure green and cyan pass this on coated paper. The colours of photographs do not.
            gamut_error: 12.0,
            black_only: false,
        }
    }
}

/// What is known of one page.
#[derive(Clone, Copy)]
pub struct Page<'a> {
    /// Counted from 1.
    pub number: usize,
    /// Its plates.
    pub raster: &'a Raster,
    /// How it looked before it was separated: red, green and blue of sRGB, of the plates' size.
    pub original: &'a Planes,
    /// Its objects, in the order of painting.
    pub objects: &'a [Painted],
}

/// Checks the pages of one job.
pub struct Checker<'a> {
    press: &'a Press,
    thresholds: Thresholds,
    spots: Spots,
    findings: Vec<Finding>,
}

impl<'a> Checker<'a> {
    /// For plates that were separated for this press.
    pub fn new(press: &'a Press, thresholds: Thresholds) -> Self {
        Self {
            press,
            thresholds,
            spots: Spots::default(),
            findings: Vec::new(),
        }
    }

    /// Checks the next page.
    pub fn add(&mut self, page: Page<'_>) {
        let thresholds = &self.thresholds;
        let mut found = Findings {
            page: page.number,
            list: Vec::new(),
        };
        objects::check(page, thresholds, &mut found);
        bleed::check(page, thresholds, &mut found);
        patches::check(page, self.press, thresholds, &mut found);
        self.spots.check(page.raster, &mut found);
        found.list.sort_by_key(|finding| finding.kind);
        self.findings.append(&mut found.list);
    }

    /// The findings, page by page, and on each page the gravest first.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }
}
