//! The checks of areas: too much ink, colours out of gamut, `All` in the artwork, and colour in a
//! black job.

use std::ops::Range;

use icas_core::spaces::RgbSpace;
use icas_core::{Lab, Xyz};
use icas_plates::ColorantKind;
use icas_profile::Press;
use rayon::prelude::*;

use crate::area::{Area, MM};
use crate::finding::{Findings, Hit};
use crate::{FindingKind, Page, Raster, Thresholds, bleed};

/// The side of the cells over which ink is averaged, in points. Crop marks and the traps along an
/// edge are far thinner, and so vanish in the mean.
const INK_CELL: f64 = 0.5 * MM;
/// Eight-bit plates can pass the limit that they were separated to by this many points.
const ROUNDING: f64 = 2.0;
/// Colours are compared at this many places along a page, but at a spacing within these, in points.
/// The widest still puts nine places on the smallest patch.
const COLOR_CELLS: f64 = 200.0;
const COLOR_CELL: [f64; 2] = [1.0 * MM, 5.0 * MM];
/// The side in points of the smallest patch whose dullness a customer would bring up.
const DULL_PATCH: f64 = 15.0 * MM;
/// Less chroma than this is printable wherever it is light enough.
const VIVID: f64 = 40.0;
/// On a page without a trim box, marks may lie this far from its edge, in points.
const MARGIN_OF_MARKS: f64 = 15.0 * MM;
/// A smaller dot area, in percent, is lost on the plate.
const TRACE: f64 = 2.0;

type Span = [Range<usize>; 2];

pub(crate) fn check(page: Page<'_>, press: &Press, thresholds: &Thresholds, found: &mut Findings) {
    ink_limit(page.raster, thresholds, found);
    registration(page.raster, found);
    if thresholds.black_only {
        unexpected_color(page.raster, found);
    }
    out_of_gamut(page, press, thresholds, found);
}

fn ink_limit(raster: &Raster, thresholds: &Thresholds, found: &mut Findings) {
    let limit = thresholds.ink_limit;
    let inks = raster.inks();
    let over = |cell: Span| {
        let count = (cell[0].len() * cell[1].len()) as f64;
        let artwork = raster
            .places(cell)
            .filter(|&place| !raster.is_registration(place));
        let mean = artwork.map(|place| raster.total(&inks, place)).sum::<f64>() / count;
        (mean > limit + ROUNDING).then_some(mean)
    };
    let printed = raster.finished().grown(bleed::USUAL * MM);
    let hits = patches(raster, printed, INK_CELL, thresholds.speck * MM, over);
    found.add_all(FindingKind::InkLimit, hits, |hit| {
        format!(
            "the total ink reaches {:.0}%, and the limit is {limit:.0}%, so it may not dry; use a leaner \
             colour, or look for overprints and blends that add inks",
            hit.most
        )
    });
}

fn registration(raster: &Raster, found: &mut Findings) {
    if raster.registration.iter().all(|&share| share == 0) {
        return;
    }
    // Crop marks end at the trim, and a cell's width more keeps them out.
    let inside = match raster.trim {
        Some(trim) => trim.grown(-2.0 * INK_CELL),
        None => raster.whole().grown(-MARGIN_OF_MARKS),
    };
    let inks = raster.inks();
    let prints = |place| raster.is_registration(place) && raster.total(&inks, place) > TRACE;
    let marked = |cell| raster.places(cell).any(prints).then_some(0.0);
    let hits = patches(raster, inside, INK_CELL, 0.0, marked);
    found.add_all(FindingKind::Registration, hits, |_| {
        "artwork is in the registration colour (All), which prints on every plate; use black".into()
    });
}

fn unexpected_color(raster: &Raster, found: &mut Findings) {
    let colors = raster.inks().into_iter().filter(|&plane| {
        let colorant = &raster.colorants[plane];
        colorant.kind != ColorantKind::Process || !colorant.name.eq_ignore_ascii_case("black")
    });
    let used = colors
        .filter_map(|plane| Some((&*raster.colorants[plane].name, raster.inked(plane, TRACE)?)));
    let (names, areas): (Vec<&str>, Vec<Area>) = used.unzip();
    if let Some(area) = areas.into_iter().reduce(Area::join) {
        let message = format!(
            "the job is meant to be black, but this page has {}; make it grey, or print it in colour",
            names.join(", ")
        );
        found.add(FindingKind::UnexpectedColor, area, message);
    }
}

fn out_of_gamut(page: Page<'_>, press: &Press, thresholds: &Thresholds, found: &mut Findings) {
    let raster = page.raster;
    let [red, green, blue] = &page.original.planes[..] else {
        return;
    };
    let process = press.inks().len();
    let spots = Vec::from_iter(raster.inks().into_iter().filter(|&plane| plane >= process));
    let black = press
        .inks()
        .iter()
        .map(|ink| ink.solid().to_xyz().y)
        .fold(1.0, f64::min);
    let error = |[columns, rows]: Span| {
        let place = rows.start * raster.plates.size[0] + columns.start;
        let rgb = [red, green, blue].map(|plane| f64::from(plane[place]) / 255.0);
        // What a spot looks like is only roughly known.
        if rgb == [rgb[0]; 3] || raster.total(&spots, place) > 0.0 {
            return None;
        }
        let wanted = Some(RgbSpace::SRGB.rgb_to_lab(rgb)).filter(|color| color.chroma() > VIVID)?;
        let areas = Vec::from_iter((0..process).map(|plane| raster.percent(plane, place) / 100.0));
        let printed = press.predict(&areas);
        let error = printed
            .delta_e(wanted)
            .min(printed.delta_e(lifted(wanted, black)));
        (error > thresholds.gamut_error && printed.chroma() < wanted.chroma()).then_some(error)
    };
    let side = raster.points[0].max(raster.points[1]);
    let cell = (side / COLOR_CELLS).clamp(COLOR_CELL[0], COLOR_CELL[1]);
    let hits = patches(raster, raster.finished(), cell, DULL_PATCH, error);
    found.add_all(FindingKind::OutOfGamut, hits, |hit| {
        format!(
            "a colour is far out of the press's gamut, and prints duller by up to {:.0} ΔE00; show the \
             customer the proof, or use a spot colour",
            hit.most
        )
    });
}

/// A colour after black point compensation to a black of this luminance. That is meant, and no fault.
fn lifted(color: Lab, black: f64) -> Lab {
    let [color, white] = [color.to_xyz(), Xyz::D50].map(<[f64; 3]>::from);
    Xyz::from([0, 1, 2].map(|axis| color[axis] + black * (white[axis] - color[axis]))).to_lab()
}

/// Divides an area into cells of about `cell` points, and finds the patches of neighbours for which
/// `judge` gives a figure. Those that are no larger than a square of side `least` are left out.
fn patches(
    raster: &Raster,
    area: Area,
    cell: f64,
    least: f64,
    judge: impl Fn(Span) -> Option<f64> + Sync,
) -> Vec<Hit> {
    let step = (cell / raster.grain()).round().max(1.0) as usize;
    let whole = raster.span(area);
    let [across, down] = [0, 1].map(|axis| whole[axis].len().div_ceil(step));
    let span = |cell: usize| {
        let place = [cell % across, cell / across];
        [0, 1].map(|axis| {
            let start = whole[axis].start + place[axis] * step;
            start..whole[axis].end.min(start + step)
        })
    };
    let figure = |cell| judge(span(cell)).map(|figure| figure as f32);
    let mut figures: Vec<_> = (0..across * down).into_par_iter().map(figure).collect();
    let hit_at = |cell: usize, figure: f32| Hit::new(raster.area_of(&span(cell)), figure.into());
    let mut hits = Vec::new();
    for first in 0..figures.len() {
        let Some(figure) = figures[first] else {
            continue;
        };
        let mut hit = hit_at(first, figure);
        let mut surface = 0.0;
        let mut waiting = vec![first];
        while let Some(cell) = waiting.pop() {
            let Some(figure) = figures[cell].take() else {
                continue;
            };
            let own = hit_at(cell, figure);
            surface += own.area.width() * own.area.height();
            hit = hit.join(own);
            let column = cell % across;
            waiting.extend((column > 0).then(|| cell - 1));
            waiting.extend((column + 1 < across).then_some(cell + 1));
            waiting.extend(cell.checked_sub(across));
            waiting.extend(Some(cell + across).filter(|&below| below < figures.len()));
        }
        hits.extend((surface > least * least).then_some(hit));
    }
    hits
}
