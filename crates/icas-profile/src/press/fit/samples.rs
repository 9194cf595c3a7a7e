//! From patches as measured to the samples that a model is fitted to.

use std::ops::Range;

use icas_core::{Lab, Xyz};

use super::rounded;
use crate::error::ChartError;
use crate::measurements::Measurements;
use crate::press::{Areas, rescale};

/// Dot areas from 0 to 1 are compared to this many decimals, since files differ in how many they keep.
pub(super) const AREA_DECIMALS: u32 = 5;
/// Repeats of a patch that differ by more than this ΔE00 are not averaged: one may be misread.
/// Chosen: more than a press varies across a sheet.
const REPEAT_TOLERANCE: f64 = 3.0;
/// A repeat is compared with this many earlier readings that disagree among themselves. It only
/// bounds the time that a senseless file can take.
const REPEATS_COMPARED: usize = 20;

/// An ink at this dot area or more stands for its solid. Ink-limited charts stop a little short.
const SOLID: f64 = 0.9;
/// In a chart of more samples than this, overprints tell an ink's solid even if it never prints alone.
const SAMPLES_TO_INFER_A_SOLID: usize = 100;

/// A sample lighter than the paper by this much L* is lighter by more than noise.
const LIGHTER_THAN_PAPER: f64 = 3.0;
/// One sample in this many, and one more, may be that light before the paper is doubted.
const SAMPLES_FOR_EACH_TOO_LIGHT: usize = 100;
/// The X, Y and Z that a paper can have, with a perfect white at 1: from dark board to the strongest
/// brighteners. It lies inside what a press file accepts.
const PAPER_XYZ: Range<f64> = 0.05..1.9;

/// A chart of more samples than this, all under this chroma (C*), is one for grey balance. These two
/// only choose the words of an error.
const GRAY_CHART_SAMPLES: usize = 20;
const GRAY_CHART_CHROMA: f64 = 25.0;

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

    pub(super) fn is_solid(&self) -> bool {
        self.ink_count() == 1 && self.areas.iter().any(|&area| area >= SOLID)
    }

    /// Takes one more reading into the mean.
    fn add(&mut self, patch: usize, lab: Lab) {
        self.patches.push(patch);
        let share = 1.0 / self.patches.len() as f64;
        let step = |mean: f64, value: f64| mean + (value - mean) * share;
        let Lab { l, a, b } = self.lab;
        self.lab = Lab::new(step(l, lab.l), step(a, lab.a), step(b, lab.b));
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
    pub(super) fn new(measurements: &Measurements) -> Result<Self, ChartError> {
        let (mut papers, mut inked): (Vec<_>, Vec<_>) = average_repeats(measurements)
            .into_iter()
            .partition(|sample| sample.ink_count() == 0);
        check_coverage(measurements, &inked, !papers.is_empty())?;

        // The paper is what most of its readings agree on, and in a tie the lightest.
        papers.sort_by(|a, b| {
            let by_count = a.patches.len().cmp(&b.patches.len());
            by_count.then(a.lab.l.total_cmp(&b.lab.l))
        });
        let paper = papers.pop().map(|sample| sample.lab).unwrap_or_default();
        let white = paper.to_xyz();
        let is_real = <[f64; 3]>::from(white)
            .iter()
            .all(|x| PAPER_XYZ.contains(x));
        let too_light = inked
            .iter()
            .filter(|sample| sample.lab.l > paper.l + LIGHTER_THAN_PAPER)
            .count();
        if !is_real || too_light > inked.len() / SAMPLES_FOR_EACH_TOO_LIGHT + 1 {
            return Err(ChartError::Paper(paper));
        }

        for sample in inked.iter_mut().chain(&mut papers) {
            sample.lab = rescale(sample.lab.to_xyz(), white, Xyz::D50).to_lab();
        }
        Ok(Self {
            paper,
            inked,
            false_paper: papers,
        })
    }
}

/// A sample for each mix of inks, as measured, and a further one wherever its repeats disagree.
fn average_repeats(measurements: &Measurements) -> Vec<Sample> {
    let patches = measurements.patches();
    let areas = |patch: usize| -> Areas {
        let inks = &patches[patch].inks;
        std::array::from_fn(|ink| {
            inks.get(ink)
                .map_or(0.0, |&area| rounded(area, AREA_DECIMALS))
        })
    };
    let mut order: Vec<(Areas, usize)> = (0..patches.len())
        .map(|patch| (areas(patch), patch))
        .collect();
    order.sort_by_key(|&(areas, patch)| {
        let color = <[f64; 3]>::from(patches[patch].lab);
        (areas.map(f64::to_bits), color.map(f64::to_bits))
    });

    let mut samples: Vec<Sample> = Vec::new();
    for repeats in order.chunk_by(|a, b| a.0 == b.0) {
        let first = samples.len();
        for &(areas, patch) in repeats {
            let lab = patches[patch].lab;
            let mut earlier = samples[first..].iter_mut().rev().take(REPEATS_COMPARED);
            match earlier.find(|sample| sample.lab.delta_e(lab) < REPEAT_TOLERANCE) {
                Some(sample) => sample.add(patch, lab),
                None => samples.push(Sample {
                    areas,
                    lab,
                    patches: vec![patch],
                }),
            }
        }
    }
    samples
}

/// A model can estimate tints and overprints, but neither the paper nor a solid.
fn check_coverage(
    measurements: &Measurements,
    inked: &[Sample],
    has_paper: bool,
) -> Result<(), ChartError> {
    let can_infer = inked.len() > SAMPLES_TO_INFER_A_SOLID;
    let has_solid = |ink: usize| {
        inked
            .iter()
            .any(|sample| sample.areas[ink] >= SOLID && (sample.ink_count() == 1 || can_infer))
    };
    let names = measurements.ink_names().iter().enumerate();
    let solids: Vec<String> = names
        .filter(|&(ink, _)| !has_solid(ink))
        .map(|(_, name)| name.clone())
        .collect();
    if has_paper && solids.is_empty() {
        return Ok(());
    }
    let is_gray = |sample: &Sample| sample.lab.chroma() < GRAY_CHART_CHROMA;
    Err(ChartError::Incomplete {
        paper: !has_paper,
        solids,
        near_gray: inked.len() > GRAY_CHART_SAMPLES && inked.iter().all(is_gray),
    })
}
