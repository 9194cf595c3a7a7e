//! A PDF's figures as parts of the report's page.

use askama::Template;

use super::figures::{Figures, PageFigures};
use crate::Job;
use crate::preview::html::{Facts, Listing, Row, Tile, css_color, render};
use crate::text::fixed;

#[derive(Template)]
#[template(path = "pdf.html")]
struct Sections<'a> {
    figures: &'a Figures,
    spots: Listing,
    /// Each with its coverage.
    pages: Vec<(&'a PageFigures, Listing)>,
    facts: Facts,
}

pub(super) fn sections(job: &Job, figures: &Figures) -> String {
    let pages = figures
        .pages
        .iter()
        .map(|page| (page, coverage(job, figures, page)));
    let spot = |spot: &super::SpotFigures| Row {
        name: spot.name.clone(),
        color: Some(css_color(spot.lab.into())),
        bar: None,
        cells: vec![
            if spot.color_from == "pdf" {
                "the PDF"
            } else {
                "the library"
            }
            .into(),
            spot.outcome(),
        ],
    };
    render(&Sections {
        figures,
        spots: Listing {
            head: ["Spot", "Colour from", "Printed as"]
                .map(String::from)
                .into(),
            rows: figures.spots.iter().map(spot).collect(),
        },
        pages: pages.collect(),
        facts: vec![
            ("Press", figures.press.clone()),
            ("Inks", figures.inks.join(", ")),
            ("Converted from", figures.sources.join(", ")),
            (
                "Rendered at",
                figures
                    .pages
                    .first()
                    .map_or_else(String::new, |page| format!("{} dpi", page.dpi)),
            ),
        ],
    })
}

pub(super) fn tiles(figures: &Figures) -> Vec<Tile> {
    let ink = &figures.whole;
    let percent = |value, decimals| format!("{}%", fixed(value, decimals));
    let converted = figures
        .spots
        .iter()
        .filter(|spot| spot.delta_e.is_some())
        .count();
    vec![
        Tile::new(
            "Pages",
            figures.page_count.to_string(),
            format!("{} shown here", figures.pages.len()),
        ),
        Tile::new(
            "Ink saved",
            percent(ink.ink_saved, 1),
            format!(
                "mean total ink {}, from {}",
                percent(ink.mean_total_ink, 1),
                percent(ink.mean_total_ink_before, 1)
            ),
        ),
        Tile::new(
            "Highest total ink",
            percent(ink.highest_total_ink, 0),
            format!(
                "from {}; the limit is {}",
                percent(ink.highest_total_ink_before, 0),
                percent(figures.ink_limit, 0)
            ),
        ),
        Tile::new(
            "Spot colours",
            figures.spots.len().to_string(),
            format!("{converted} converted"),
        ),
    ]
}

fn coverage(job: &Job, figures: &Figures, page: &PageFigures) -> Listing {
    let row = |name: &str, color, values: [f64; 2]| Row {
        name: name.into(),
        color,
        bar: None,
        cells: values.map(|value| format!("{}%", fixed(value, 1))).into(),
    };
    let mut rows = Vec::new();
    for (plate, coverage) in page.coverage.iter().enumerate() {
        let spot = || {
            Some(
                figures
                    .spots
                    .iter()
                    .find(|spot| spot.name == coverage.ink)?
                    .lab
                    .into(),
            )
        };
        let color = job
            .press()
            .inks()
            .get(plate)
            .map(|ink| ink.solid())
            .or_else(spot);
        rows.push(row(
            &coverage.ink,
            color.map(css_color),
            [coverage.before, coverage.mean],
        ));
    }
    let ink = &page.ink;
    rows.push(row(
        "Mean total ink",
        None,
        [ink.mean_total_ink_before, ink.mean_total_ink],
    ));
    rows.push(row(
        "Highest total ink",
        None,
        [ink.highest_total_ink_before, ink.highest_total_ink],
    ));
    Listing {
        head: ["Plate", "Before", "After"].map(String::from).into(),
        rows,
    }
}
