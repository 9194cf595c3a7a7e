//! The size and outline of what a press prints with two neighbouring inks plus black.

use icas_core::Lab;
use icas_core::spaces::RgbSpace;
use icas_profile::{Error, Matcher, Options, Press};
use rayon::prelude::*;

/// Steps along each ink.
const STEPS: usize = 24;
/// The spacing, in Lab, of the colours that stand for an RGB space.
const LATTICE: usize = 5;
/// Points in an outline.
const RAYS: usize = 720;

/// Curves in Lab that run over a gamut's surface.
pub(super) type Wires = Vec<Vec<Lab>>;

/// The plates of each pair of neighbouring inks, by rising hue.
pub(super) fn sectors(press: &Press) -> Result<Vec<[usize; 2]>, Error> {
    let plate = |ink: usize| ink + usize::from(ink >= press.black());
    let solver = press.solver()?;
    Ok(solver.sectors().map(|inks| inks.map(plate)).collect())
}

/// The colour of so many steps of a sector's two inks and of black, held to the ink limit.
fn color(press: &Press, [first, second]: [usize; 2], steps: [usize; 3]) -> Lab {
    let [u, v, k] = steps.map(|step| step as f64 / STEPS as f64);
    let room = press.ink_limit().0 / 100.0 - k;
    let scale = if u + v > room { room / (u + v) } else { 1.0 };
    let mut areas = vec![0.0; press.inks().len()];
    (areas[first], areas[second], areas[press.black()]) = (u * scale, v * scale, k);
    press.predict(&areas)
}

/// In cubic units of media-relative Lab.
pub(super) fn volume(press: &Press) -> Result<f64, Error> {
    let sector = |inks| enclosed(|steps| color(press, inks, steps));
    Ok(sectors(press)?.into_iter().map(sector).sum())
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
    let mut options = Options::default();
    options.black_point_compensation = false;
    let matcher = Matcher::new(press, &options)?;
    let axis = |range: std::ops::Range<i32>| range.step_by(LATTICE).map(|n| f64::from(n) + 2.5);
    let plane =
        |l| axis(-130..130).flat_map(move |a| axis(-130..130).map(move |b| Lab::new(l, a, b)));
    let inside = |&color: &Lab| {
        space
            .lab_to_rgb(color)
            .iter()
            .all(|x| (0.0..=1.0).contains(x))
    };
    let colors: Vec<Lab> = axis(0..100).flat_map(plane).filter(inside).collect();
    let printable = colors
        .par_iter()
        .filter(|&&color| matcher.find(color).in_gamut);
    Ok(printable.count() as f64 / colors.len() as f64)
}

/// Every mix of two neighbouring inks. Black only dulls them, so it adds nothing to an outline.
pub(super) fn press_wires(press: &Press) -> Result<Wires, Error> {
    let face = |inks| net(|u, v| color(press, inks, [u, v, 0]));
    Ok(sectors(press)?.into_iter().flat_map(face).collect())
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
