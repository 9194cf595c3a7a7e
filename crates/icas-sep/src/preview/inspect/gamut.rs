//! The size and outline of what a press's separations print.

use icas_core::Lab;
use icas_core::spaces::RgbSpace;
use icas_profile::{Error, Matcher, Options, Press, Solver};
use rayon::prelude::*;

/// Steps along each ink.
const STEPS: usize = 24;
/// The spacing, in Lab, of the colours that stand for an RGB space.
const LATTICE: usize = 5;
/// A colour that is matched within this ΔE00 is inside the gamut, and not only near it.
const MATCHED: f64 = 0.1;
/// Points in an outline.
const RAYS: usize = 720;

/// Curves in Lab that run over a gamut's surface.
pub(super) type Wires = Vec<Vec<Lab>>;

/// The plates of each pair of neighbouring inks, by rising hue. A press without the closed form has none.
pub(super) fn sectors(press: &Press) -> Vec<[usize; 2]> {
    let plate = |ink: usize| ink + usize::from(ink >= press.black());
    let sectors = |solver: Solver| solver.sectors().map(|inks| inks.map(plate)).collect();
    press.solver().map(sectors).unwrap_or_default()
}

/// The plates of the inks but black.
pub(super) fn chromatic(press: &Press) -> impl Iterator<Item = usize> {
    (0..press.inks().len()).filter(|&ink| Some(ink) != press.black_ink())
}

/// The pairs of chromatic inks that print together: the sectors, or else all.
pub(super) fn pairs(press: &Press) -> Vec<[usize; 2]> {
    let with_later = |first| {
        chromatic(press)
            .filter(move |&ink| ink > first)
            .map(move |ink| [first, ink])
    };
    match sectors(press) {
        none if none.is_empty() => chromatic(press).flat_map(with_later).collect(),
        sectors => sectors,
    }
}

/// The colour of so many steps of three inks. Over the ink limit, the first two give way.
fn color(press: &Press, plates: [usize; 3], steps: [usize; 3]) -> Lab {
    let [u, v, k] = steps.map(|step| step as f64 / STEPS as f64);
    let room = press.ink_limit().0 / 100.0 - k;
    let scale = if u + v > room { room / (u + v) } else { 1.0 };
    let mut areas = vec![0.0; press.inks().len()];
    for (plate, area) in plates.into_iter().zip([u * scale, v * scale, k]) {
        areas[plate] += area;
    }
    press.predict(&areas)
}

/// In cubic units of media-relative Lab. One ink prints a line and two a surface, which have none.
pub(super) fn volume(press: &Press) -> Result<f64, Error> {
    let cube = |plates| enclosed(|steps| color(press, plates, steps));
    let sectors = sectors(press);
    Ok(match press.inks().len() {
        ..3 => 0.0,
        3 => cube([0, 1, 2]),
        _ if sectors.is_empty() => {
            let matcher = matcher(press)?;
            let is_matched = |&&color: &&Lab| matcher.find(color).printed.delta_e(color) < MATCHED;
            (lattice().par_iter().filter(is_matched).count() * LATTICE.pow(3)) as f64
        }
        _ => sectors
            .iter()
            .map(|&[a, b]| cube([a, b, press.black()]))
            .sum(),
    })
}

fn matcher(press: &Press) -> Result<Matcher<'_>, Error> {
    let mut options = Options::default();
    options.black_point_compensation = false;
    Matcher::new(press, &options)
}

/// Colours evenly spread over Lab.
fn lattice() -> Vec<Lab> {
    let axis = |range: std::ops::Range<i32>| range.step_by(LATTICE).map(|n| f64::from(n) + 2.5);
    let plane =
        |l| axis(-130..130).flat_map(move |a| axis(-130..130).map(move |b| Lab::new(l, a, b)));
    axis(0..100).flat_map(plane).collect()
}

/// The volume of a bent cube, by the divergence theorem over its six faces.
fn enclosed(corner: impl Fn([usize; 3]) -> Lab) -> f64 {
    let cone = |corners: [[f64; 3]; 3]| icas_core::Matrix3(corners).determinant() / 6.0;
    let mut volume = 0.0;
    for axis in 0..3 {
        for (side, sign) in [(0, -1.0), (STEPS, 1.0)] {
            let at = |i, j| {
                let mut steps = [side, i, j];
                steps.rotate_right(axis);
                <[f64; 3]>::from(corner(steps))
            };
            for (i, j) in (0..STEPS * STEPS).map(|cell| (cell / STEPS, cell % STEPS)) {
                let [a, b, c, d] = [at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)];
                volume += sign * (cone([a, b, c]) + cone([a, c, d]));
            }
        }
    }
    volume.abs()
}

/// The share of an RGB space's volume in Lab that the press prints within 1 ΔE00.
pub(super) fn coverage(press: &Press, space: &RgbSpace) -> Result<f64, Error> {
    let matcher = matcher(press)?;
    let inside = |&color: &Lab| {
        space
            .lab_to_rgb(color)
            .iter()
            .all(|x| (0.0..=1.0).contains(x))
    };
    let colors: Vec<Lab> = lattice().into_iter().filter(inside).collect();
    let printable = colors
        .par_iter()
        .filter(|&&color| matcher.find(color).in_gamut);
    Ok(printable.count() as f64 / colors.len() as f64)
}

/// Every mix of two inks that print together. Black only dulls them, so it adds nothing to an outline
/// unless it is one of the only two.
pub(super) fn press_wires(press: &Press) -> Wires {
    let face =
        |[first, second]: [usize; 2]| net(|u, v| color(press, [first, second, first], [u, v, 0]));
    match press.inks().len() {
        inks @ ..3 => face([0, inks - 1]),
        _ => pairs(press).into_iter().flat_map(face).collect(),
    }
}

/// The faces of the RGB cube that meet at black, which hold its most saturated colours.
pub(super) fn rgb_wires(space: &RgbSpace) -> Wires {
    let face = |axis| {
        net(|i, j| {
            let mut rgb = [0, i, j].map(|step| step as f64 / STEPS as f64);
            rgb.rotate_right(axis);
            space.rgb_to_lab(rgb)
        })
    };
    (0..3).flat_map(face).collect()
}

fn net(color: impl Fn(usize, usize) -> Lab) -> Wires {
    let along = (0..=STEPS).map(|i| (0..=STEPS).map(|j| color(i, j)).collect());
    let across = (0..=STEPS).map(|j| (0..=STEPS).map(|i| color(i, j)).collect());
    along.chain(across).collect()
}

/// The shadow of a gamut on a plane whose origin is grey: the furthest wire along each ray.
pub(super) fn outline(wires: &Wires, project: impl Fn(Lab) -> [f64; 2]) -> Vec<[f64; 2]> {
    let flatten = |wire: &Vec<Lab>| wire.iter().map(|&color| project(color)).collect();
    let wires: Vec<Vec<[f64; 2]>> = wires.iter().map(flatten).collect();
    let furthest = |ray: usize| {
        let (sin, cos) = (ray as f64 / RAYS as f64 * std::f64::consts::TAU).sin_cos();
        let turned = |[x, y]: [f64; 2]| (x * cos + y * sin, y * cos - x * sin);
        let mut reach = 0.0;
        for pair in wires.iter().flat_map(|wire| wire.windows(2)) {
            let ((x0, y0), (x1, y1)) = (turned(pair[0]), turned(pair[1]));
            if (y0 < 0.0) != (y1 < 0.0) {
                reach = f64::max(reach, x0 + (x1 - x0) * y0 / (y0 - y1));
            }
        }
        [reach * cos, reach * sin]
    };
    (0..RAYS).into_par_iter().map(furthest).collect()
}

#[cfg(test)]
mod tests {
    use icas_core::Icas;

    use super::*;

    #[test]
    fn the_volume_is_that_of_the_colours_which_the_search_matches() {
        let press = Press::built_in("fogra55").unwrap();
        let mut options = Options::default();
        options.black_point_compensation = false;
        let matcher = Matcher::new(&press, &options).unwrap();
        let mut random = fastrand::Rng::with_seed(3);
        let mut color = || {
            Lab::new(
                100.0 * random.f64(),
                200.0 * random.f64() - 100.0,
                200.0 * random.f64() - 90.0,
            )
        };
        let matched = |&color: &Lab| matcher.find(color).printed.delta_e(color) < 0.1;
        let hits = (0..20_000).map(|_| color()).filter(matched).count();
        let ratio = hits as f64 / 20_000.0 * 4e6 / volume(&press).unwrap();
        assert!((ratio - 1.0).abs() < 0.06, "{ratio}");
    }

    #[test]
    fn an_rgb_space_is_a_regular_hexagon_on_its_own_cas_diagram() {
        let space = RgbSpace::ADOBE_RGB;
        let points = outline(&rgb_wires(&space), |color| {
            let point = Icas::from_rgb(space.lab_to_rgb(color));
            [point.c, point.s]
        });
        let reach = |degrees: usize| {
            let [x, y] = points[degrees * RAYS / 360];
            x.hypot(y)
        };
        for side in 0..6 {
            assert!((reach(15 + 60 * side) - 0.5f64.sqrt()).abs() < 1e-3);
        }
    }
}
