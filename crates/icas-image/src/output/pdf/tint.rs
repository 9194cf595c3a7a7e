//! The tint transforms, by which a viewer shows inks that its device does not have.

use icas_core::{Lab, Xyz};
use icas_profile::Press;
use rayon::prelude::*;

use crate::metadata::Spot;
use crate::output::{Spec, names};

/// The most inks in a transform: Poppler reads no sampled function with more inputs.
pub(super) const MAX_INPUTS: usize = 16;

/// The grid points for the tints of one ink: every 5%.
const TINT_POINTS: usize = 21;

/// How a mix of the image's channels is shown.
pub(super) enum Alternate<'a> {
    /// By the colour that the press's model predicts, with each spot as a filter over it.
    Lab {
        spec: &'a Spec<'a>,
        /// The share of X, Y and Z that each spot's solid lets through.
        filters: Vec<[f64; 3]>,
    },
    /// By process inks, which is all that PDF/X-1a allows. Each channel has those of its solid.
    Cmyk(Vec<[f64; 4]>),
}

impl<'a> Alternate<'a> {
    pub(super) fn lab(spec: &'a Spec<'a>, spots: &[Spot]) -> Self {
        let white: [f64; 3] = Xyz::D50.into();
        let filter = |spot: &Spot| {
            let solid: [f64; 3] = spot.color.lab().to_xyz().into();
            [0, 1, 2].map(|axis| (solid[axis] / white[axis]).clamp(0.0, 1.0))
        };
        let filters = spots.iter().map(filter).collect();
        Self::Lab { spec, filters }
    }

    pub(super) fn cmyk(spec: &Spec, spots: &[Spot]) -> Self {
        let labels = names::labels_with_spots(spec.inks, spots);
        let solids = spec.inks.iter().map(|ink| ink.solid);
        let solids = solids.chain(spots.iter().map(|spot| spot.color.lab()));
        let recipe = |(label, solid): (&String, Lab)| match names::process_index(label) {
            Some(process) => std::array::from_fn(|ink| f64::from(ink == process)),
            None => nearest_process_inks(spec, &labels[..spec.inks.len()], solid),
        };
        Self::Cmyk(labels.iter().zip(solids).map(recipe).collect())
    }

    /// The colour space, as a PDF object.
    pub(super) fn space(&self) -> String {
        let Xyz { x, y, z } = Xyz::D50;
        match self {
            Self::Lab { .. } => {
                format!("[/Lab << /WhitePoint [{x} {y} {z}] /Range [-128 127 -128 127] >>]")
            }
            Self::Cmyk(_) => "/DeviceCMYK".to_owned(),
        }
    }

    /// The range of each value, as a PDF array.
    pub(super) fn range(&self) -> &'static str {
        match self {
            Self::Lab { .. } => "[0 100 -128 127 -128 127]",
            Self::Cmyk(_) => "[0 1 0 1 0 1 0 1]",
        }
    }

    /// The values for a mix, as 16-bit big-endian shares of their ranges.
    fn encode(&self, amounts: &[f64]) -> Vec<u8> {
        let code = |share: f64| ((share * 65535.0).round() as u16).to_be_bytes();
        match self {
            Self::Lab { spec, filters } => {
                let (inks, spots) = amounts.split_at(spec.inks.len());
                let lab = filtered((spec.preview)(inks), spots, filters);
                let shares = [
                    lab.l / 100.0,
                    (lab.a + 128.0) / 255.0,
                    (lab.b + 128.0) / 255.0,
                ];
                shares.map(code).concat()
            }
            Self::Cmyk(recipes) => {
                let covered = |ink: usize| {
                    let layers = amounts.iter().zip(recipes);
                    let bare = layers.map(|(amount, recipe)| 1.0 - amount * recipe[ink]);
                    1.0 - bare.product::<f64>()
                };
                [0, 1, 2, 3].map(covered).map(code).concat()
            }
        }
    }
}

/// A colour under the dots of some spot inks.
fn filtered(color: Lab, amounts: &[f64], filters: &[[f64; 3]]) -> Lab {
    if amounts.iter().all(|&amount| amount == 0.0) {
        return color;
    }
    let mut light: [f64; 3] = color.to_xyz().into();
    for (amount, filter) in amounts.iter().zip(filters) {
        for (light, passed) in light.iter_mut().zip(filter) {
            *light *= 1.0 - amount * (1.0 - passed);
        }
    }
    Xyz::from(light).to_lab()
}

/// The cyan, magenta, yellow and black that come nearest to a colour, by a compass search: each
/// ink moves up or down for as long as that helps, in ever finer steps, down to 1/128. They are
/// the press's own, or FOGRA51's if it lacks one.
fn nearest_process_inks(spec: &Spec, labels: &[String], color: Lab) -> [f64; 4] {
    let has_all = names::PROCESS
        .iter()
        .all(|name| labels.iter().any(|label| label == name));
    let usual = (!has_all)
        .then(|| Press::built_in("fogra51").ok())
        .flatten();
    let error = |cmyk: [f64; 4]| {
        if let Some(usual) = &usual {
            return usual.predict(&cmyk).delta_e(color);
        }
        let amount = |label: &String| names::process_index(label).map_or(0.0, |ink| cmyk[ink]);
        (spec.preview)(&labels.iter().map(amount).collect::<Vec<_>>()).delta_e(color)
    };
    let mut best = [0.0; 4];
    let mut least = error(best);
    for step in (1..=7).map(|halvings| 0.5_f64.powi(halvings)) {
        let mut moved = true;
        while std::mem::take(&mut moved) {
            for (ink, change) in (0..4).flat_map(|ink| [(ink, step), (ink, -step)]) {
                let mut trial = best;
                trial[ink] = (trial[ink] + change).clamp(0.0, 1.0);
                let error = error(trial);
                if error < least {
                    best = trial;
                    least = error;
                    moved = true;
                }
            }
        }
    }
    best
}

/// A sampled function from ink amounts to the alternate space.
pub(super) struct TintTransform {
    /// The grid points along each input.
    pub(super) points: Vec<usize>,
    /// The values of each node, with the first input varying fastest.
    pub(super) samples: Vec<u8>,
}

impl TintTransform {
    /// The colour of every mix of the channels.
    pub(super) fn of_all(alternate: &Alternate, channels: usize) -> Self {
        // As many as keep the grid under about 260,000 nodes.
        let points: usize = match channels {
            ..=4 => 13,
            5 => 9,
            6 => 6,
            7 => 5,
            8 | 9 => 4,
            10 | 11 => 3,
            _ => 2,
        };
        let sample = |amounts: &mut Vec<f64>, mut node: usize| {
            for amount in amounts.iter_mut() {
                *amount = (node % points) as f64 / (points - 1) as f64;
                node /= points;
            }
            alternate.encode(amounts)
        };
        let nodes = (0..points.pow(channels as u32)).into_par_iter();
        let samples = nodes.map_init(|| vec![0.0; channels], sample);
        Self {
            points: vec![points; channels],
            samples: samples.flatten_iter().collect(),
        }
    }

    /// The colour of the tints of one of the channels.
    pub(super) fn of_one(alternate: &Alternate, channels: usize, channel: usize) -> Self {
        let mut amounts = vec![0.0; channels];
        let sample = |node| {
            amounts[channel] = node as f64 / (TINT_POINTS - 1) as f64;
            alternate.encode(&amounts)
        };
        Self {
            points: vec![TINT_POINTS],
            samples: (0..TINT_POINTS).flat_map(sample).collect(),
        }
    }
}
