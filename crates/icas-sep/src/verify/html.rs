//! A verdict as a web page.

use askama::Template;
use icas_profile::calibration::Check;

use super::plot::Plot;
use super::{DISCLAIMER, Verdict, text};
use crate::preview::html::{self, css_color};

#[derive(Template)]
#[template(path = "verdict.html")]
struct VerdictDocument<'a> {
    title: String,
    lead: String,
    passed: bool,
    conclusion: String,
    warnings: &'a [String],
    checks: Vec<CheckRow<'a>>,
    unmeasured: &'a [String],
    ramps: Vec<Plot>,
    grays: Vec<Plot>,
    disclaimer: &'static str,
}

impl VerdictDocument<'_> {
    const KIND: &'static str = "Press verification";
}

struct CheckRow<'a> {
    check: &'a Check,
    value: String,
    detail: String,
    /// The measured colour, if the check is of one patch.
    swatch: Option<String>,
}

impl Verdict<'_> {
    /// One HTML file with every item, and the curves of the tints and greys.
    pub fn html(&self) -> String {
        let found = &self.found;
        let row = |check| CheckRow {
            check,
            value: text::value(check),
            detail: text::detail(check),
            swatch: check.colors.map(|[measured, _]| css_color(measured)),
        };
        let mut grays = Vec::new();
        if !found.grays.is_empty() {
            grays.push(Plot::of_balance(&found.grays));
            grays.push(Plot::of_tone("Grey tone", &found.grays));
        }
        if !found.blacks.is_empty() {
            grays.push(Plot::of_tone("Black tone", &found.blacks));
        }
        html::render(&VerdictDocument {
            title: self.title(),
            lead: format!("Against {}. {}.", self.target(), self.sheets.description()),
            passed: self.passed(),
            conclusion: self.conclusion(),
            warnings: &self.sheets.warnings,
            checks: found.checks.iter().map(row).collect(),
            unmeasured: &found.unmeasured,
            ramps: found.ramps.iter().map(Plot::of_ramp).collect(),
            grays,
            disclaimer: DISCLAIMER,
        })
    }
}
