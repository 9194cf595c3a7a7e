//! What is printed about a converted PDF.

use icas_pdf::Report;
use serde_json::{Value, json};

use super::summary::fact;
use crate::Job;
use crate::cli::presses::letters;
use crate::preview::SpotFigures;

/// If pages were written as pictures, their own lines name the source and the press.
pub(super) fn lines(job: &Job, report: &Report, has_pictures: bool) -> Vec<String> {
    let press = job.press();
    let mut lines = vec![match report.rasterized.len() {
        0 => fact("pages", report.pages),
        count => fact(
            "pages",
            format!("{}, of which {count} rasterised", report.pages),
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
    lines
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
    json!({
        "pages": report.pages,
        "sources": report.sources,
        "spots": Vec::from_iter(spots),
        "blending": blending,
        "rasterized": report.rasterized,
    })
}
