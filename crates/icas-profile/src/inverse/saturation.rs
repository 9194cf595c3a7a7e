//! The saturation intent, for graphics: sRGB's cube is laid over the press's inks, corner on corner.
//!
//! **Contract.** sRGB's primaries and secondaries print as solids or as overprints of two solids,
//! and their tints use those inks alone. Greys print as with black point compensation. A light colour
//! takes black only once it is darker than its inks alone.

use icas_core::{Lab, Matrix3, Xyz};

use super::appearance::Appearance;
use super::exact::{Cube, Exact, Printable};
use super::gcr::{Amounts, Gcr, Stage};
use super::smoothstep;
use crate::Press;
use crate::press::with_white_as_one;

/// From XYZ under D50 to linear sRGB, by way of Bradford.
const XYZ_TO_SRGB: Matrix3 = with_white_as_one([
    [3.133_856_1, -1.616_866_7, -0.490_614_6],
    [-0.978_768_4, 1.916_141_5, 0.033_454_0],
    [0.071_945_3, -0.228_991_4, 1.405_242_7],
]);
/// sRGB's red, yellow, green, cyan, blue and magenta.
const CORNERS: [[f64; 3]; 6] = [
    [1.0, 0.0, 0.0],
    [1.0, 1.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 1.0, 1.0],
    [0.0, 0.0, 1.0],
    [1.0, 0.0, 1.0],
];
/// Saturation and value this near to a corner's (as a share of their ranges) count as the
/// corner's. It is about one 8-bit code, which covers the rounding in one sRGB profile or another.
const CORNER_SNAP: f64 = 0.004;
/// Hues this near to a corner's, as a share of the way to the next, print as the corner does. It
/// is ten 8-bit codes: about half a cell of a profile's grid, whose corners then stay pure too.
const HUE_SNAP: f64 = 0.04;
/// The most that a node outside sRGB overshoots, as a dot area. Beyond it the sectors fold.
const MOST_OVERSHOOT: f64 = 0.25;
/// Near black, any colour is fully saturated. The chromatic inks fade out below this value
/// (0 to 1), so that gradients meet in one black. Chosen to stay under the smoothing's slope.
const DARK_VALUE: f64 = 0.5;
/// A dark colour keeps at least this share of the L* by which the grey of its value is lighter than
/// black. sRGB's blue, the darkest hue, has twice that.
const LEAST_CONTRAST: f64 = 0.05;
/// The L* from which a colour begins to count as light, and at which it does so in full. Lime and
/// sky blue lie above the second. The first is low, so that black comes into green's shading gradually.
const LIGHT: [f64; 2] = [20.0, 72.0];

/// Black comes into a light colour gradually up to this dot area. It is about two cells of a table.
const BLACK_ONSET: f64 = 0.25;

/// The colour of linear sRGB values.
pub(crate) fn srgb_color(linear: [f64; 3]) -> Xyz {
    (XYZ_TO_SRGB.inverse().unwrap_or(Matrix3::IDENTITY) * linear).into()
}

/// Lets a table's node outside sRGB hold more than solid ink, or less than no black. In a grid over
/// Lab the corners lie between nodes, and would otherwise fall short of the solids.
pub(super) fn overshoot_srgb(color: Xyz, amounts: &mut Amounts) {
    let rgb = (XYZ_TO_SRGB * <[f64; 3]>::from(color)).map(|x| encode(x.abs()).copysign(x));
    let value = rgb.into_iter().fold(DARK_VALUE, f64::max);
    let weakest = rgb.into_iter().fold(0.0, f64::min);
    let gain = 1.0 + (-weakest / value - CORNER_SNAP).clamp(0.0, MOST_OVERSHOOT);
    amounts.mix.areas = amounts.mix.areas.map(|area| gain * area);
    amounts.mix.black -= (value - 1.0 - CORNER_SNAP).clamp(0.0, MOST_OVERSHOOT);
}

/// Where sRGB's corners lie on the gamut's rim.
///
/// The rim is the ring on which one ink is solid and there is no black. A place on it counts
/// solids and overprints in turn: 0 is the first sector's first ink, 1 its overprint, 2 the next ink.
pub(super) struct Saturation {
    /// The places of the six corners and of red again, unwrapped so that they never jump.
    corners: [f64; 7],
    /// The length of the rim.
    length: f64,
    /// The L* of the darkest grey.
    black: f64,
}

/// The sector and its two inks at a place on the rim.
fn rim(place: f64) -> (usize, [f64; 2]) {
    let along = place % 2.0;
    (
        (place / 2.0) as usize,
        [(2.0 - along).min(1.0), along.min(1.0)],
    )
}

impl Saturation {
    /// Gives each corner the solid or overprint nearest in hue, keeping their order. Yellow, cyan and
    /// magenta get the inks of those names, if the press has them.
    pub(super) fn new(press: &Press, gcr: &Gcr, exact: &Exact, black: f64) -> Self {
        /// Outweighs any sum of differences in hue.
        const WRONG_INK: f64 = 100.0;
        let length = 2 * gcr.sectors.len();
        let process = press.process_plates();
        let direction = |color: Appearance| [1, 2].map(|n| color.0[n] / color.chroma().max(1e-9));
        let cost = |corner: usize, place: usize| {
            let (sector, [first, second]) = rim(place as f64);
            let ink = exact
                .at(
                    Cube {
                        sector,
                        stage: Stage::Main,
                    },
                    [first, second, 0.0],
                )
                .color();
            let [ink, wanted] = [ink, Appearance::of(srgb_color(CORNERS[corner]))].map(direction);
            let named = process.and_then(|[cyan, magenta, yellow, _]| {
                [None, Some(yellow), None, Some(cyan), None, Some(magenta)][corner]
            });
            let is_wrong =
                named.is_some_and(|plate| second > 0.0 || plate != gcr.sectors[sector][0]);
            1.0 - ink[0] * wanted[0] - ink[1] * wanted[1] + WRONG_INK * f64::from(is_wrong)
        };
        let costs: Vec<[f64; 6]> = (0..length)
            .map(|place| std::array::from_fn(|corner| cost(corner, place)))
            .collect();

        // Sectors run by rising ICaS hue, which is from red toward magenta. Try every six places in that order.
        let mut best = (f64::MAX, [0.0; 7]);
        for chosen in (0u32..1 << length).filter(|chosen| chosen.count_ones() == 6) {
            let places: Vec<usize> = (0..2 * length)
                .filter(|place| chosen >> (place % length) & 1 == 1)
                .collect();
            for ring in places.windows(7) {
                let total: f64 = (0..6)
                    .map(|corner| costs[ring[6 - corner] % length][corner])
                    .sum();
                if total < best.0 {
                    best = (total, std::array::from_fn(|corner| ring[6 - corner] as f64));
                }
            }
        }
        Self {
            corners: best.1,
            length: length as f64,
            black,
        }
    }

    /// The inks for a source's colour. `matched` gives any colour's colorimetric match.
    pub(super) fn map(
        &self,
        exact: &Exact,
        color: Xyz,
        matched: impl Fn(Xyz) -> Printable,
    ) -> Printable {
        let linear = (XYZ_TO_SRGB * <[f64; 3]>::from(color)).map(|x| x.clamp(0.0, 1.0));
        let Hsv {
            hue,
            saturation,
            value,
        } = Hsv::of(linear.map(encode));
        let brightest = linear.into_iter().fold(0.0, f64::max);
        let gray = matched(srgb_color([brightest; 3]));
        if saturation == 0.0 {
            return gray;
        }
        let corner = (hue as usize).min(5);
        let along = snap(hue - corner as f64, HUE_SNAP);
        let place =
            self.corners[corner] + along * (self.corners[corner + 1] - self.corners[corner]);
        let (sector, solids) = rim(place % self.length);
        let tint = saturation * (1.0 - (1.0 - value / DARK_VALUE).max(0.0).powi(2));

        // The deep stage continues the main one, from 1 to 2.
        let darkness_of =
            |found: Printable| found.place()[2] + f64::from(found.cube.stage == Stage::Deep);
        let mut darkness = if value == 1.0 { 0.0 } else { darkness_of(gray) };
        let Lab { l, .. } = color.to_lab();
        let lightness = smoothstep((l - LIGHT[0]) / (LIGHT[1] - LIGHT[0]));
        if lightness > 0.0 && darkness > 0.0 {
            // The inks alone are often darker than a light colour. Black then waits until the colour
            // has caught up with them, and comes in gradually, or its start would show as a crease.
            let main = Cube {
                sector,
                stage: Stage::Main,
            };
            let inks = exact.at(main, [tint * solids[0], tint * solids[1], 0.0]);
            let bare = Lab::new(inks.color().lightness(), 0.0, 0.0).to_xyz().y;
            let needed = darkness_of(matched(srgb_color([(color.y / bare).min(1.0); 3])));
            let needed = needed * smoothstep(needed / BLACK_ONSET);
            darkness -= lightness * (darkness - needed).max(0.0);
        }
        let stage = if darkness > 1.0 {
            Stage::Deep
        } else {
            Stage::Main
        };
        let darkness = darkness - f64::from(stage == Stage::Deep);
        let found = exact.at(
            Cube { sector, stage },
            [tint * solids[0], tint * solids[1], darkness],
        );

        // Ink under a grey's black can make a colour darker than black itself, where shading must end.
        let floor = self.black + LEAST_CONTRAST * (gray.color().lightness() - self.black);
        let [lightness, a, b] = found.color().0;
        if lightness >= floor || darkness_of(found) == 0.0 {
            return found;
        }
        let lighter = Appearance([floor, a, b]);
        exact.nearest_from(lighter, lighter.weights(), found.cube, found.place())
    }
}

/// sRGB's tone curve (IEC 61966-2-1).
fn encode(linear: f64) -> f64 {
    if linear <= 0.003_130_8 {
        12.92 * linear
    } else {
        1.055 * libm::pow(linear, 1.0 / 2.4) - 0.055
    }
}

/// A share from 0 to 1, which reaches either end early by `margin`.
fn snap(share: f64, margin: f64) -> f64 {
    ((share - margin) / (1.0 - 2.0 * margin)).clamp(0.0, 1.0)
}

struct Hsv {
    /// From 0 to 6, with a corner at each whole number.
    hue: f64,
    saturation: f64,
    value: f64,
}

impl Hsv {
    fn of([red, green, blue]: [f64; 3]) -> Self {
        let value = red.max(green).max(blue);
        let range = (value - red.min(green).min(blue)).max(1e-12);
        let hue = if value == red {
            (green - blue) / range
        } else if value == green {
            2.0 + (blue - red) / range
        } else {
            4.0 + (red - green) / range
        };
        Self {
            hue: hue.rem_euclid(6.0),
            saturation: snap(range / value.max(1e-6), CORNER_SNAP),
            value: snap(value, CORNER_SNAP),
        }
    }
}
