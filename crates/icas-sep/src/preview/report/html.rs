//! The report as a page.

use icas_core::Lab;
use icas_profile::{Ink, Press};
use rayon::prelude::*;

use super::figures::{DeltaE, Figures, InkUse};
use super::maps::{self, Map};
use super::sample::{Samples, source_colors};
use super::tally::Kept;
use super::{Job, ReportError};
use crate::preview::html::{self, Markup, hex, markup, picture, srgb};
use crate::preview::proof::Display;
use crate::text::{fixed, grouped};

/// Thinner images are stretched to this ratio of their sides, or they could not be seen.
const THINNEST: f64 = 8.0;

pub(super) fn page(
    job: &Job,
    kept: &Kept,
    samples: &Samples,
    figures: &Figures,
) -> Result<String, ReportError> {
    let (display, size) = (Display::srgb()?, kept.shape.preview.size());
    let original = source_colors(job.source, kept.shape.color, &kept.source())?;
    let original: Vec<[f32; 3]> = original
        .into_iter()
        .map(|color| <[f64; 3]>::from(color).map(|x| x as f32))
        .collect();
    let photograph = |colors| picture::photograph(size, &display.show(colors)).map(Markup::text);
    let inks = || job.press.inks().iter().zip(&figures.inks).enumerate();
    let layer = |(plate, _): (usize, _)| markup!("<div class=\"layer plate-{}\"></div>", plate);

    let error_basis = match figures.delta_e_after_compensation {
        Some(_) => "ΔE00, after black point compensation",
        None => "ΔE00 from the original",
    };
    let values = [
        ("lead", Markup::text(lead(job))),
        ("tiles", tiles(figures)),
        ("warnings", html::warnings(&figures.notices)),
        ("source", Markup::text(figures.source)),
        ("press", Markup::text(figures.press)),
        ("original", photograph(&original)?),
        ("proof", photograph(&kept.printed())?),
        ("layers", inks().map(layer).collect()),
        ("switches", inks().map(switch).collect()),
        (
            "error_map",
            map("Colour error", error_basis, maps::error(samples)?),
        ),
        (
            "gamut_map",
            map(
                "Out of gamut",
                &format!("{:.1}% of the area", figures.out_of_gamut),
                maps::gamut(samples)?,
            ),
        ),
        (
            "ink_map",
            map(
                "Total ink",
                &format!("highest {:.0}%", figures.total_ink.max),
                maps::total_ink(kept, figures.total_ink.limit)?,
            ),
        ),
        ("errors", Markup::text(errors(figures))),
        ("coverage", coverage(job, figures)),
        ("comparison", Markup::text(comparison(figures))),
        ("image", html::facts(&image_facts(job, figures))),
        ("settings", html::facts(&settings(job, figures))),
        (
            "samples",
            Markup::text(grouped(figures.sampled_pixels as u64)),
        ),
    ];
    let shape =
        (f64::from(figures.width) / f64::from(figures.height)).clamp(1.0 / THINNEST, THINNEST);
    let style = [
        ("shape", markup!("{:.4}", shape)),
        ("plates", plates(job.press, kept)?),
    ];
    let title = job.input.file_name().unwrap_or_default().to_string_lossy();
    Ok(html::document(
        "Separation report",
        &title,
        Markup::fill(include_str!("report.css"), &style),
        Markup::fill(include_str!("report.html"), &values),
    ))
}

fn lead(job: &Job) -> String {
    let letters: String = job.press.inks().iter().map(Ink::letter).collect();
    match job.press.description() {
        "" => format!("{letters} for {}", job.press.name()),
        description => format!("{letters} for {}: {description}", job.press.name()),
    }
}

fn tiles(figures: &Figures) -> Markup {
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
    Markup::from_iter([
        html::tile(
            "Total ink",
            &format!("{:.1}%", ink.mean),
            "mean over the image",
        ),
        html::tile(
            "Highest total ink",
            &format!("{:.0}%", ink.max),
            &format!("limit {}%", ink.limit),
        ),
        html::tile("Ink saved", &saved, &against),
        html::tile("Colour error", &fixed(error.mean, 2), &error_note),
        html::tile(
            "Out of gamut",
            &format!("{:.1}%", figures.out_of_gamut),
            "of the image's area",
        ),
    ])
}

/// For each plate, its picture in its own ink, and the rule by which its switch hides it.
fn plates(press: &Press, kept: &Kept) -> std::io::Result<Markup> {
    let (inks, count) = (kept.inks(), kept.shape.inks);
    let rules = |plate: usize| {
        let tint = |code: u8| -> Lab {
            let mut areas = vec![0.0; count];
            areas[plate] = f64::from(code) / 255.0;
            press.predict(&areas)
        };
        let tints: Vec<[u8; 3]> = (0..=255).map(tint).map(srgb).collect();
        let shown = |pixel: &[u16]| tints[usize::from(pixel[plate] >> 8)];
        let pixels: Vec<_> = inks.chunks_exact(count).map(shown).collect();
        Ok(markup!(
            ".plate-{0} {{ background-image: url({1}); }} #plates:has(#ink-{0}:not(:checked)) .layer.plate-{0} {{ display: none; }} ",
            plate,
            picture::photograph(kept.shape.preview.size(), &pixels)?
        ))
    };
    let rules: std::io::Result<Vec<Markup>> = (0..count).into_par_iter().map(rules).collect();
    Ok(rules?.into_iter().collect())
}

fn switch((plate, (ink, used)): (usize, (&Ink, &InkUse))) -> Markup {
    let values = [
        ("plate", markup!("{}", plate)),
        ("name", Markup::text(ink.name())),
        ("color", Markup::text(hex(srgb(ink.solid())))),
        ("coverage", markup!("{:.1}", used.coverage)),
    ];
    Markup::fill(include_str!("switch.html"), &values)
}

fn map(title: &str, note: &str, map: Map) -> Markup {
    markup!(
        "<figure><figcaption>{0} <small>{1}</small></figcaption><img class=\"picture\" alt=\"{0}\" src=\"{2}\"><div class=\"legend\">{3}</div></figure>",
        title,
        note,
        map.address,
        map.legend
    )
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

fn coverage(job: &Job, figures: &Figures) -> Markup {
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
    let cells = |name: Markup, bar: Markup, ours: f64, theirs: Option<&f64>| {
        let theirs = theirs.map_or([markup!("-"), markup!("-")], |theirs| {
            let change = crate::text::rounded(ours - theirs, 1);
            [markup!("{:.1}%", theirs), markup!("{:+.1}", change)]
        });
        [name, bar, markup!("{:.1}%", ours)]
            .into_iter()
            .chain(theirs)
            .collect()
    };
    let row = |(plate, (ink, used)): (usize, (&Ink, &InkUse))| {
        let color = hex(srgb(ink.solid()));
        let bar = html::bar(&color, used.coverage / 100.0);
        cells(
            html::swatch(&color, ink.name()),
            bar,
            used.coverage,
            their_ink(plate, ink),
        )
    };
    let rows = job
        .press
        .inks()
        .iter()
        .zip(&figures.inks)
        .enumerate()
        .map(row);
    let total = cells(
        markup!("All inks"),
        Markup::default(),
        figures.total_ink.mean,
        Some(&theirs.total_ink),
    );
    let conventional = theirs
        .profile
        .map_or("Medium black", |_| "Compared profile");
    html::table(
        &["Ink", "", "This job", conventional, "Change, points"],
        rows.chain([total]),
    )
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

fn image_facts(job: &Job, figures: &Figures) -> Vec<(&'static str, String)> {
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

fn settings(job: &Job, figures: &Figures) -> Vec<(&'static str, String)> {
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
