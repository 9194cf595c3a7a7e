//! What is printed about a converted PDF.

use icas_pdf::{FineColor, Report};
use serde_json::{Value, json};

use super::summary::fact;
use crate::cli::presses::letters;
use crate::preview::SpotFigures;
use crate::text::rounded;
use crate::{Job, Press};

/// A summary lists this many of the colours that print in fewer inks. The JSON has all.
const FINE_LINES: usize = 5;

/// If pages were written as pictures, their own lines name the source and the press.
pub(super) fn lines(job: &Job, report: &Report, has_pictures: bool) -> Vec<String> {
    let press = job.press();
    let mut lines = vec![match report.rasterized.len() {
        0 => fact("pages", report.pages),
        count => fact(
            "pages",
            format!("{}, of which {count} flattened", report.pages),
        ),
    }];
    if !has_pictures {
        lines.extend(
            (!report.sources.is_empty()).then(|| fact("source", report.sources.join(", "))),
        );
        lines.push(fact(
            "press",
            format!("{} ({})", press.name(), letters(press)),
        ));
    }
    let spots = report
        .spots
        .iter()
        .map(|spot| SpotFigures::new(spot, press));
    lines.extend(spots.map(|spot| fact("spot", format!("{}: {}", spot.name, spot.outcome()))));
    let mut fine = Vec::from_iter(&report.fine_colors);
    fine.sort_by(|a, b| b.delta_e.total_cmp(&a.delta_e));
    lines.extend(fine.iter().take(FINE_LINES).map(|color| {
        let [before, after] = [&color.before, &color.after].map(|areas| recipe(press, areas));
        fact(
            "fine",
            format!("{before} prints as {after}; ΔE00 {:.1}", color.delta_e),
        )
    }));
    let more = fine.len().saturating_sub(FINE_LINES);
    lines.extend((more > 0).then(|| fact("fine", format!("and {more} colours that change less"))));
    lines
}

/// Such as `C100 M72`.
fn recipe(press: &Press, areas: &[f64]) -> String {
    let inks = press
        .inks()
        .iter()
        .zip(areas)
        .filter(|(_, area)| **area > 0.0);
    let inks = inks.map(|(ink, area)| format!("{}{:.0}", ink.letter(), 100.0 * area));
    Vec::from_iter(inks).join(" ")
}

pub(super) fn record(job: &Job, report: &Report) -> Value {
    let spots = report
        .spots
        .iter()
        .map(|spot| SpotFigures::new(spot, job.press()));
    let blending = report
        .warnings
        .iter()
        .filter(|warning| warning.concern.is_blending());
    let mut blending: Vec<usize> = blending.flat_map(|warning| warning.pages.clone()).collect();
    blending.sort_unstable();
    blending.dedup();
    let fine = |color: &FineColor| {
        let percents =
            |areas: &[f64]| Vec::from_iter(areas.iter().map(|area| rounded(100.0 * area, 1)));
        json!({
            "before": percents(&color.before),
            "after": percents(&color.after),
            "delta_e": rounded(color.delta_e, 2),
        })
    };
    json!({
        "pages": report.pages,
        "sources": report.sources,
        "spots": Vec::from_iter(spots),
        "fine_colors": Vec::from_iter(report.fine_colors.iter().map(fine)),
        "blending": blending,
        "rasterized": report.rasterized,
    })
}
