//! A picture's figures as parts of the report's page.

use askama::Template;
use icas_profile::Ink;

use super::figures::{DeltaE, Figures, InkUse};
use super::maps::{self, Map};
use super::rosette::Rosette;
use super::sample::Samples;
use super::tally::Kept;
use super::{Job, ReportError};
use crate::preview::html::{self, Facts, Listing, Row, Tile, css_color};
use crate::preview::survey::Account;
use crate::text::{fixed, grouped, rounded};

/// Thinner images are stretched to this ratio of their sides, or they could not be seen.
const THINNEST: f64 = 8.0;

#[derive(Template)]
#[template(path = "picture.html")]
struct Sections {
    /// The maps' width over their height.
    shape: String,
    rosette: Option<Rosette>,
    /// Each with its name and a note.
    maps: [(&'static str, String, Map); 3],
    errors: String,
    coverage: Listing,
    comparison: String,
    image: Facts,
    settings: Facts,
    samples: String,
}

pub(super) fn account<'a>(
    job: &Job<'a>,
    kept: &Kept,
    samples: &Samples,
    figures: &Figures,
) -> Result<Account<'a>, ReportError> {
    let [error_map, gamut_map, ink_map] = maps(kept, samples, figures)?;
    let error_basis = match figures.delta_e_after_compensation {
        Some(_) => "ΔE00, after black point compensation",
        None => "ΔE00 from the original",
    };
    let outside = format!("{:.1}% of the area", figures.out_of_gamut);
    let highest = format!("highest {:.0}%", figures.total_ink.max);
    let shape = f64::from(figures.width) / f64::from(figures.height);
    let rosette = |screened| Rosette::new(screened, job.press, &kept.ink_samples);
    let sections = Sections {
        shape: fixed(shape.clamp(1.0 / THINNEST, THINNEST), 4),
        rosette: job.summary.screened.as_ref().map(rosette).transpose()?,
        maps: [
            ("Colour error", error_basis.into(), error_map),
            ("Out of gamut", outside, gamut_map),
            ("Total ink", highest, ink_map),
        ],
        errors: errors(figures),
        coverage: coverage(job, figures),
        comparison: comparison(figures),
        image: image_facts(job, figures),
        settings: settings(job, figures),
        samples: grouped(figures.sampled_pixels as u64),
    };
    Ok(Account {
        input: job.input,
        tiles: tiles(figures),
        notices: &job.summary.notices,
        figures: html::render(&sections),
        zones: vec![(1, &job.summary.ink_zones)],
    })
}

fn maps(kept: &Kept, samples: &Samples, figures: &Figures) -> std::io::Result<[Map; 3]> {
    let ink_map = maps::total_ink(kept, figures.total_ink.limit)?;
    Ok([maps::error(samples)?, maps::gamut(samples)?, ink_map])
}

fn tiles(figures: &Figures) -> Vec<Tile> {
    let ink = &figures.total_ink;
    let error = figures
        .delta_e_after_compensation
        .as_ref()
        .unwrap_or(&figures.delta_e);
    let against = format!(
        "against {}",
        figures.comparison.profile.unwrap_or("our own medium black")
    );
    let saved = figures
        .comparison
        .saved
        .map_or("-".into(), |saved| fixed(saved, 1) + "%");
    let error_note = match (
        &figures.delta_e_after_compensation,
        figures.black_point_compensation,
    ) {
        (Some(_), _) => format!(
            "mean ΔE00; {:.2} with the shadows' intended lift",
            figures.delta_e.mean
        ),
        (None, true) => "mean ΔE00, with shadows moved on purpose".into(),
        (None, false) => "mean ΔE00 from the original".into(),
    };
    let outside = format!("{:.1}%", figures.out_of_gamut);
    let limit = format!("limit {}%", ink.limit);
    vec![
        Tile::new(
            "Total ink",
            format!("{:.1}%", ink.mean),
            "mean over the image",
        ),
        Tile::new("Highest total ink", format!("{:.0}%", ink.max), limit),
        Tile::new("Ink saved", saved, against),
        Tile::new("Colour error", fixed(error.mean, 2), error_note),
        Tile::new("Out of gamut", outside, "of the image's area"),
    ]
}

/// What the colour figures are measured against, in words.
fn errors(figures: &Figures) -> String {
    let told = |error: &DeltaE| {
        let in_gamut = error
            .mean_in_gamut
            .map(|mean| format!(" ({mean:.2} where in gamut)"));
        let (mean, p95, max) = (error.mean, error.p95, error.max);
        format!(
            "mean {mean:.2}{}, 95th percentile {p95:.2}, largest {max:.1}",
            in_gamut.unwrap_or_default()
        )
    };
    let paper = match (figures.intent, figures.source_ink) {
        ("absolute", None) => "as measured on its paper",
        ("absolute", Some(_)) => {
            "with each paper as white, so that ink which imitates the source's paper counts as error"
        }
        _ => "with the paper as white",
    };
    let (intended, gamut) = match (&figures.delta_e_after_compensation, figures.black_point_compensation) {
        (Some(error), _) => (
            format!(" Black point compensation lightens shadows on purpose, so the map and the headline figure compare with the original after that lift: {}.", told(error)),
            " after the lift",
        ),
        (None, true) => (
            " That includes what the intent moves on purpose, above all in the shadows; the relative intent without black point compensation shows the match alone.".into(),
            " once black has been scaled to its own",
        ),
        (None, false) => (String::new(), ""),
    };
    format!(
        "Colour error is the CIEDE2000 of the predicted print, {paper}. From the original: {}.{intended} A colour is out of gamut when the press cannot print it within 1 ΔE00{gamut}.",
        told(&figures.delta_e)
    )
}

fn coverage(job: &Job, figures: &Figures) -> Listing {
    let theirs = &figures.comparison;
    let their_ink = |plate: usize, ink: &Ink| match job.vendor {
        None => theirs.coverage.get(plate),
        Some(vendor) => {
            let process = ["Cyan", "Magenta", "Yellow", "Black"];
            let place = process
                .iter()
                .position(|name| ink.name().eq_ignore_ascii_case(name));
            theirs.coverage.get(place.filter(|_| vendor.is_cmyk())?)
        }
    };
    let cells = |ours: f64, theirs: Option<&f64>| match theirs {
        Some(theirs) => vec![
            format!("{ours:.1}%"),
            format!("{theirs:.1}%"),
            format!("{:+.1}", rounded(ours - theirs, 1)),
        ],
        None => vec![format!("{ours:.1}%"), "-".into(), "-".into()],
    };
    let row = |(plate, (ink, used)): (usize, (&Ink, &InkUse))| Row {
        name: ink.name().into(),
        color: Some(css_color(ink.solid())),
        bar: Some(used.coverage / 100.0),
        cells: cells(used.coverage, their_ink(plate, ink)),
    };
    let inks = job.press.inks().iter().zip(&figures.inks);
    let total = Row {
        name: "All inks".into(),
        color: None,
        bar: None,
        cells: cells(figures.total_ink.mean, Some(&theirs.total_ink)),
    };
    let conventional = theirs
        .profile
        .map_or("Medium black", |_| "Compared profile");
    let head = ["Ink", "", "This job", conventional, "Change, points"];
    Listing {
        head: head.map(String::from).into(),
        rows: inks.enumerate().map(row).chain([total]).collect(),
    }
}

fn comparison(figures: &Figures) -> String {
    let text = match figures.comparison.profile {
        Some(name) => format!("The comparison is the profile “{name}”, applied by Little CMS with the same intent."),
        None => "The comparison is our own conventional separation (medium black) for the same press, inks and limit. A vendor's profile can be compared instead.".into(),
    };
    let source = figures
        .source_ink
        .map(|ink| format!(" The CMYK original has a mean total ink of {ink:.1}%."));
    text + &source.unwrap_or_default()
}

fn image_facts(job: &Job, figures: &Figures) -> Facts {
    let printed_size = job.info.resolution.map(|dpi| {
        let millimetres = |pixels: u32, dpi: f64| 25.4 * f64::from(pixels) / dpi;
        let (width, height) = (
            millimetres(figures.width, dpi.x),
            millimetres(figures.height, dpi.y),
        );
        format!("{width:.0} × {height:.0} mm at {:.0} dpi", dpi.x)
    });
    vec![
        ("File", figures.input.clone()),
        ("Pixels", format!("{} × {}", figures.width, figures.height)),
        ("Size", printed_size.unwrap_or_default()),
        ("Source", figures.source.into()),
        ("Press", figures.press.into()),
        ("Press data", job.press.credit().into()),
    ]
}

fn settings(job: &Job, figures: &Figures) -> Facts {
    let compensation = if figures.black_point_compensation {
        "with"
    } else {
        "without"
    };
    vec![
        ("Model", figures.model.into()),
        (
            "Intent",
            format!(
                "{}, {compensation} black point compensation",
                figures.intent
            ),
        ),
        (
            "Black",
            format!("{}, at most {}", figures.black, job.options.max_black),
        ),
        ("Ink limit", format!("{}%", figures.total_ink.limit)),
        ("Minimum dot", job.options.min_dot.to_string()),
    ]
}
