//! From patches as measured to the samples that a model is fitted to.

use icas_core::{Lab, Xyz};

use crate::press::{Areas, rescale};
use crate::{Error, Measurements};

/// Repeats of a patch that differ by more than this ΔE00 are not averaged: one may be misread.
const REPEAT_TOLERANCE: f64 = 3.0;

/// One mix of inks and its media-relative colour.
#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub(super) areas: Areas,
    pub(super) lab: Lab,
    /// The patches that were averaged.
    pub(super) patches: Vec<usize>,
}

impl Sample {
    pub(super) fn ink_count(&self) -> usize {
        self.areas.iter().filter(|&&area| area > 0.0).count()
    }
}

pub(super) struct Samples {
    /// As measured.
    pub(super) paper: Lab,
    /// Every sample with ink on it, in an order that does not depend on the file's.
    pub(super) inked: Vec<Sample>,
    /// Readings of paper that disagree with the others.
    pub(super) false_paper: Vec<Sample>,
}

impl Samples {
    pub(super) fn new(measurements: &Measurements) -> Result<Self, Error> {
        let patches = measurements.patches();
        // Files differ in how many decimals they keep.
        let areas = |patch: usize| -> Areas {
            std::array::from_fn(|ink| {
                patches[patch]
                    .inks
                    .get(ink)
                    .map_or(0.0, |area| (area * 1e5).round() / 1e5)
            })
        };
        let mut order: Vec<(Areas, usize)> = (0..patches.len())
            .map(|patch| (areas(patch), patch))
            .collect();
        let key = |&(areas, patch): &(Areas, usize)| {
            (
                areas.map(f64::to_bits),
                <[f64; 3]>::from(patches[patch].lab).map(f64::to_bits),
            )
        };
        order.sort_by_key(key);

        let mut samples: Vec<Sample> = Vec::new();
        for repeats in order.chunk_by(|a, b| a.0 == b.0) {
            let first = samples.len();
            for &(areas, patch) in repeats {
                let lab = patches[patch].lab;
                match samples[first..]
                    .iter_mut()
                    .rev()
                    .take(20)
                    .find(|sample| sample.lab.delta_e(lab) < REPEAT_TOLERANCE)
                {
                    Some(sample) => {
                        sample.patches.push(patch);
                        let (mean, share) = (sample.lab, 1.0 / sample.patches.len() as f64);
                        let step = |mean: f64, value: f64| mean + (value - mean) * share;
                        sample.lab = Lab::new(
                            step(mean.l, lab.l),
                            step(mean.a, lab.a),
                            step(mean.b, lab.b),
                        );
                    }
                    None => samples.push(Sample {
                        areas,
                        lab,
                        patches: vec![patch],
                    }),
                }
            }
        }

        let (mut false_paper, mut inked): (Vec<_>, Vec<_>) = samples
            .into_iter()
            .partition(|sample| sample.ink_count() == 0);
        false_paper.sort_by(|a, b| {
            a.patches
                .len()
                .cmp(&b.patches.len())
                .then(a.lab.l.total_cmp(&b.lab.l))
        });
        check_coverage(measurements, &inked, !false_paper.is_empty())?;
        let paper = false_paper
            .pop()
            .map(|sample| sample.lab)
            .unwrap_or_default();
        let lighter = inked
            .iter()
            .filter(|sample| sample.lab.l > paper.l + 3.0)
            .count();
        let white: [f64; 3] = paper.to_xyz().into();
        if white.iter().any(|x| !(0.05..1.9).contains(x)) || lighter > inked.len() / 100 + 1 {
            return Err(Error::Fit(format!(
                "the patch without ink reads L* {:.1}, which cannot be the paper of these patches; check that the measurements belong to this chart and are in its order",
                paper.l
            )));
        }
        for sample in inked.iter_mut().chain(&mut false_paper) {
            sample.lab = rescale(sample.lab.to_xyz(), white.into(), Xyz::D50).to_lab();
        }
        Ok(Self {
            paper,
            inked,
            false_paper,
        })
    }
}

/// A model can estimate tints and overprints, but neither the paper nor a solid.
fn check_coverage(
    measurements: &Measurements,
    inked: &[Sample],
    has_paper: bool,
) -> Result<(), Error> {
    let has_solid = |ink: usize| {
        inked.iter().any(|sample| {
            sample.areas[ink] >= 0.9 && (sample.ink_count() == 1 || inked.len() > 100)
        })
    };
    let names = measurements.ink_names().iter().enumerate();
    let mut missing: Vec<String> = names
        .filter(|&(ink, _)| !has_solid(ink))
        .map(|(_, name)| format!("solid {name}"))
        .collect();
    if !has_paper {
        missing.insert(0, "bare paper".into());
    }
    if missing.is_empty() {
        return Ok(());
    }
    let near_gray = inked.len() > 20 && inked.iter().all(|sample| sample.lab.chroma() < 25.0);
    Err(Error::Fit(format!(
        "{} not a press characterization: there is no patch of {}; measure at least the paper and every solid",
        if near_gray {
            "these are near-greys only,"
        } else {
            "this is"
        },
        missing.join(", ")
    )))
}
