//! The tables from which a PDF viewer shows inks that its device does not have.

use icas_core::Lab;
use rayon::prelude::*;

use super::Spec;

/// The range of L*, a* and b* in a table, as a PDF array.
pub(super) const LAB_RANGE: &str = "[0 100 -128 127 -128 127]";

/// A sampled function from ink amounts to Lab.
pub(super) struct TintTransform {
    pub(super) inputs: usize,
    /// The grid points along each input.
    pub(super) points: usize,
    /// 16-bit big-endian L*, a* and b*, with the first input varying fastest.
    pub(super) samples: Vec<u8>,
}

impl TintTransform {
    /// The colour of every mix of the inks.
    pub(super) fn of_all_inks(spec: &Spec) -> Self {
        let inputs = spec.inks.len();
        let points: usize = match inputs {
            ..=4 => 13,
            5 => 9,
            6 => 6,
            7 => 5,
            _ => 4,
        };
        let preview = spec.preview;
        let sample = |inks: &mut Vec<f64>, mut node: usize| {
            for ink in inks.iter_mut() {
                *ink = (node % points) as f64 / (points - 1) as f64;
                node /= points;
            }
            encode(preview(inks))
        };
        let nodes = (0..points.pow(inputs as u32)).into_par_iter();
        let samples: Vec<_> = nodes.map_init(|| vec![0.0; inputs], sample).collect();
        Self {
            inputs,
            points,
            samples: samples.into_flattened().into_flattened(),
        }
    }

    /// The colour of the tints of one ink.
    pub(super) fn of_one_ink(spec: &Spec, ink: usize) -> Self {
        let points = 21;
        let mut inks = vec![0.0; spec.inks.len()];
        let sample = |node| {
            inks[ink] = node as f64 / (points - 1) as f64;
            encode((spec.preview)(&inks))
        };
        Self {
            inputs: 1,
            points,
            samples: (0..points).flat_map(sample).flatten().collect(),
        }
    }
}

fn encode(lab: Lab) -> [[u8; 2]; 3] {
    [
        lab.l / 100.0,
        (lab.a + 128.0) / 255.0,
        (lab.b + 128.0) / 255.0,
    ]
    .map(|share| ((share * 65535.0).round() as u16).to_be_bytes())
}
