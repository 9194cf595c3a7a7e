//! CMYK that uses only inks which the press has too stays on their plates.
//!
//! A job for black and magenta is laid out in those two channels, and black type must stay black alone.

use icas_core::{Lab, Xyz};

use super::fade_in;
use crate::press::Areas;
use crate::table::Grid;
use crate::{Ink, Press};

/// An ink with a process ink's name is that ink if their solids are within this ΔE00. Coated and
/// uncoated paper differ by about twice as much.
const SAME_INK: f64 = 5.0;
/// Tints that would change by less than this stay as they are: two profiles of one press differ so much.
const SAME_TINT: f64 = 0.015;
/// Over this range of the inks that the press lacks, colours go over to a new separation.
const HAND_OVER: [f64; 2] = [0.0, 0.75];
/// Halvings in the search for a tint: enough for 16 bits.
const HALVINGS: usize = 16;

/// One of C, M, Y and K that has a plate.
struct Shared {
    plate: usize,
    /// The plate's dot area for each node along the ink's axis.
    tints: Vec<f64>,
}

/// Changes the `nodes` of a CMYK grid, whose colours are `colors`. Black is always shared. The other
/// inks are if they print alike, or with `by_name` whatever their colour.
pub(super) fn keep(press: &Press, grid: &Grid, colors: &[Xyz], by_name: bool, nodes: &mut [Areas]) {
    let size = grid.size;
    let strides = [size * size, size, 1, size.pow(3)];
    let names: Vec<&str> = press.inks().iter().map(Ink::name).collect();
    let [cyan, magenta, yellow, _] = Ink::process_inks(&names);
    let plates = [cyan, magenta, yellow, press.black_ink()];
    let shared: [Option<Shared>; 4] = std::array::from_fn(|ink| {
        let plate = plates[ink]?;
        let ramp: Vec<Lab> = (0..size)
            .map(|step| colors[step * strides[ink]].to_lab())
            .collect();
        let is_alike = ramp[size - 1].delta_e(press.inks()[plate].solid()) < SAME_INK;
        (is_alike || by_name || ink == 3).then(|| Shared {
            plate,
            tints: tints(press, plate, &ramp),
        })
    });

    let separated = nodes.to_vec();
    for (node, areas) in nodes.iter_mut().enumerate() {
        // The node that has the shared inks alone, and what it should print.
        let mut own_node = 0;
        let mut own = Areas::default();
        let mut lacking: f64 = 0.0;
        for (shared, stride) in shared.iter().zip(strides) {
            let step = node / stride % size;
            match shared {
                Some(Shared { plate, tints }) => {
                    own_node += step * stride;
                    own[*plate] = tints[step];
                }
                None => lacking = lacking.max(step as f64 / (size - 1) as f64),
            }
        }
        let share = 1.0 - fade_in(lacking, HAND_OVER);
        for (plate, area) in areas.iter_mut().enumerate() {
            *area = (*area + share * (own[plate] - separated[own_node][plate])).clamp(0.0, 1.0);
        }
    }
}

/// The plate's dot areas that lie as far along the way from paper to solid as the colours of `ramp`
/// do. That makes up for two presses' different dot gain (TVI).
fn tints(press: &Press, plate: usize, ramp: &[Lab]) -> Vec<f64> {
    let printed = |area: f64| {
        let mut areas = Areas::default();
        areas[plate] = area;
        press.predict(&areas)
    };
    let last = ramp.len() - 1;
    let ours = [printed(0.0), printed(1.0)];
    let tint = |step: usize| {
        let wanted = share_of_solid(ramp[step], [ramp[0], ramp[last]]);
        let mut range = [0.0, 1.0];
        for _ in 0..HALVINGS {
            let middle = (range[0] + range[1]) / 2.0;
            range[usize::from(share_of_solid(printed(middle), ours) > wanted)] = middle;
        }
        range[0]
    };
    let as_given = |step: usize| step as f64 / last as f64;
    let is_same = (1..last).all(|step| (tint(step) - as_given(step)).abs() < SAME_TINT);
    let keeps = |step: usize| is_same || step == 0 || step == last;
    (0..=last)
        .map(|step| {
            if keeps(step) {
                as_given(step)
            } else {
                tint(step)
            }
        })
        .collect()
}

/// How far a tint is from the paper, as a share of the solid, in ΔE76.
fn share_of_solid(tint: Lab, [paper, solid]: [Lab; 2]) -> f64 {
    let from_paper = |Lab { l, a, b }: Lab| {
        ((l - paper.l).powi(2) + (a - paper.a).powi(2) + (b - paper.b).powi(2)).sqrt()
    };
    from_paper(tint) / from_paper(solid).max(f64::EPSILON)
}
