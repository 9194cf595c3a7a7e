//! The nodes of a CMYK grid whose inks are decided without a search.
//!
//! Interpolation along the grid's edges and faces uses only the nodes on them, so what holds for
//! these nodes holds between them too.

use icas_core::kernel::Spacing;
use icas_core::{Mix, Xyz};

use super::Grid;
use crate::inverse::{Aim, Amounts, BlackRamp, Gcr, Inverse};
use crate::press::Areas;
use crate::{Black, Error, Model, Press, Source, Space};

/// Two profiles of one printing condition differ by less than this mean ΔE00. FOGRA39 and FOGRA51,
/// the closest pair of different ones, differ by more than twice that.
const SAME_PRESS: f64 = 0.6;
/// They are compared up to this much ink, in solids. Beyond it profiles extrapolate, each its own way.
const COMPARED_INK: f64 = 2.5;

/// Whether CMYK in this source's space prints the same colours on the press.
pub(super) fn is_same_press(press: &Press, source: &Source, aim: Aim) -> Result<bool, Error> {
    let Ok(own) = Source::cmyk_of(press) else {
        return Ok(false);
    };
    let probe = Grid {
        space: Space::Cmyk,
        size: 4,
        spacing: Spacing::Even,
    };
    let values: Vec<f64> = (0..probe.size.pow(4))
        .map(|node| probe.values(node))
        .filter(|cmyk| cmyk.iter().sum::<f64>() < COMPARED_INK)
        .flatten()
        .collect();
    let absolute = aim == Aim::Absolute;
    let theirs = source.colorimetry(absolute)?.colors(&values);
    let ours = own.colorimetry(absolute)?.colors(&values);
    let difference: f64 = theirs
        .iter()
        .zip(&ours)
        .map(|(a, b)| a.to_lab().delta_e(b.to_lab()))
        .sum();
    Ok(difference / (ours.len() as f64) < SAME_PRESS)
}

/// For each of C, M, Y and K and each node along its axis, the press's dot area for that tint.
pub(super) struct Tints([Vec<f64>; 4]);

impl Tints {
    /// Each tint lies as far along the way from paper to solid as it did, which makes up for the
    /// two presses' different dot gain (TVI). `colors` are those of the grid's nodes.
    pub(super) fn new(press: &Press, grid: &Grid, colors: &[Xyz], same_press: bool) -> Self {
        let last = grid.size - 1;
        let strides = [grid.size.pow(2), grid.size, 1, grid.size.pow(3)];
        let solid_black = colors[last * strides[3]].y / colors[0].y;
        let black = BlackRamp::new(press, Model::Measured, 1.0, Aim::Compensated, solid_black);
        let tint = |ink: usize, step: usize| {
            let color = |step: usize| colors[step * strides[ink]];
            match press.process_plates() {
                _ if same_press || step == 0 || step == last => step as f64 / last as f64,
                Some(plates) if ink < 3 => area_at(
                    press,
                    plates[ink],
                    share_of_solid([0, step, last].map(color)),
                ),
                _ => black.black_for(color(step).y / colors[0].y),
            }
        };
        Self(std::array::from_fn(|ink| {
            (0..=last).map(|step| tint(ink, step)).collect()
        }))
    }

    /// A node's four dot areas.
    pub(super) fn of_node(&self, grid: &Grid, node: usize) -> [f64; 4] {
        let values = grid.values(node);
        std::array::from_fn(|ink| {
            self.0[ink][(values[ink] * (grid.size - 1) as f64).round() as usize]
        })
    }
}

/// How far a tint's colour is from the paper's, as a share of the solid's, in ΔE76.
fn share_of_solid(colors: [Xyz; 3]) -> f64 {
    let [paper, tint, solid] = colors.map(|color| <[f64; 3]>::from(color.to_lab()));
    let from_paper = |color: [f64; 3]| {
        (0..3)
            .map(|n| (color[n] - paper[n]).powi(2))
            .sum::<f64>()
            .sqrt()
    };
    from_paper(tint) / from_paper(solid).max(f64::EPSILON)
}

/// The dot area at which a plate has come `share` of the way to its solid.
fn area_at(press: &Press, plate: usize, share: f64) -> f64 {
    let color = |area: f64| {
        let mut areas = Areas::default();
        areas[plate] = area;
        press.predict(&areas).to_xyz()
    };
    let [mut low, mut high] = [0.0, 1.0];
    // Sixteen halvings reach the precision of a 16-bit sample.
    for _ in 0..16 {
        let middle = (low + high) / 2.0;
        if share_of_solid([0.0, middle, 1.0].map(color)) < share {
            low = middle;
        } else {
            high = middle;
        }
    }
    (low + high) / 2.0
}

/// Whether at most two of the four inks print.
pub(super) fn is_pure(cmyk: [f64; 4]) -> bool {
    cmyk.iter().filter(|&&area| area > 0.0).count() <= 2
}

/// The same dot areas as amounts, if their chromatic inks are neighbours on the press.
fn in_a_sector(gcr: &Gcr, plates: [usize; 4], cmyk: [f64; 4]) -> Option<Amounts> {
    let area = |plate: usize| {
        (0..3)
            .find(|&ink| plates[ink] == plate)
            .map_or(0.0, |ink| cmyk[ink])
    };
    let holds =
        |pair: &[usize; 2]| (0..3).all(|ink| cmyk[ink] == 0.0 || pair.contains(&plates[ink]));
    let sector = gcr.sectors.iter().position(holds)?;
    let mix = Mix {
        sector,
        areas: gcr.sectors[sector].map(area),
        black: cmyk[3],
    };
    Some(Amounts { mix, gray: 0.0 })
}

/// Black alone stays black alone. With `keep_pure`, so do all tints of one or two inks. On the same
/// press, inks that the black mode could have chosen itself stay as they are.
pub(super) fn pins(
    inverse: &Inverse,
    grid: &Grid,
    colors: &[Xyz],
    same_press: bool,
    keep_pure: bool,
) -> Vec<(usize, Amounts)> {
    let gcr = &inverse.gcr;
    let tints = Tints::new(inverse.press, grid, colors, same_press);
    let plates = inverse.press.process_plates();
    let pin = |node: usize| {
        let cmyk = tints.of_node(grid, node);
        let [cyan, magenta, yellow, black] = cmyk;
        if cyan + magenta + yellow == 0.0 {
            return Some(Amounts::black_only(black));
        }
        let suits_mode = black == 0.0 || matches!(gcr.inking.black, Black::MinInk | Black::Heavy);
        let within_limits =
            cmyk.iter().sum::<f64>() <= gcr.inking.limit && black <= gcr.inking.max_black;
        let stays = (keep_pure && is_pure(cmyk)) || (same_press && suits_mode && within_limits);
        in_a_sector(gcr, plates.filter(|_| stays)?, cmyk)
    };
    (0..colors.len())
        .filter_map(|node| Some((node, pin(node)?)))
        .collect()
}
