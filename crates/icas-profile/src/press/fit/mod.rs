//! Measurements become a press.

mod cholesky;
mod physical;
mod ridge;
mod robust;
mod samples;
mod terms;

use icas_core::{Lab, Xyz};

use super::model::Forward;
use super::{Areas, Ink, Press, analytic, file, ink, rescale};
use crate::options::INK_LIMITS;
use crate::{Error, Measurements, Patch, Percent};
use samples::{Sample, Samples};

/// A press fitted to measurements, and the patches that did not fit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The press, with its [error](Press::fit_error) and [warnings](Press::warnings).
    pub press: Press,
    /// Patches that look misread and were left out, worst first.
    pub suspects: Vec<Suspect>,
}

/// A patch that the rest of the chart contradicts.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Suspect {
    /// The patch, as measured.
    pub patch: Patch,
    /// What the rest of the chart says that it should read.
    pub expected: Lab,
}

/// The ΔE00 between the model and patches that were left out of its fit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FitError {
    /// How many were left out.
    pub patches: usize,
    /// The mean.
    pub mean: f64,
    /// The 95th percentile.
    pub p95: f64,
    /// The largest.
    pub max: f64,
}

/// A model that misses its own patches by more than this mean ΔE00 describes no press.
const HOPELESS: f64 = 5.0;

/// Fitted figures are rounded at once, so that a press is the same before and after it is saved.
fn rounded(value: f64, steps: f64) -> f64 {
    (value * steps).round() / steps + 0.0
}

impl Fit {
    /// Fits a press to all the patches. The paper and each ink's solid are the least that will do.
    ///
    /// # Errors
    /// [`Error::Fit`] when the patches are too few or contradict one another.
    pub fn new(measurements: &Measurements) -> Result<Self, Error> {
        Self::of(measurements, false)
    }

    /// `exact` says that the patches were computed from a profile, not measured.
    pub(crate) fn of(measurements: &Measurements, exact: bool) -> Result<Self, Error> {
        let samples = Samples::new(measurements)?;
        let mut names: Vec<String> = measurements
            .ink_names()
            .iter()
            .map(|name| file::one_line(name))
            .collect();
        let mismatch = || {
            Error::Fit("the colours do not follow from the ink values; check that the measurements belong to this chart and are in its order".into())
        };
        let fitted = robust::fit(&samples.inked, names.len(), exact).ok_or_else(mismatch)?;
        let forward = &fitted.forward;
        let misfit: f64 = fitted
            .kept
            .iter()
            .map(|sample| forward.predict(&sample.areas).delta_e(sample.lab))
            .sum();
        if (misfit / fitted.kept.len() as f64)
            .partial_cmp(&HOPELESS)
            .is_none_or(|order| order.is_gt())
        {
            return Err(mismatch());
        }

        let solids = forward.solids();
        let no_black = || {
            Error::Fit(
                "none of the inks is black: every separation needs a dark, neutral ink".into(),
            )
        };
        let black = ink::find_black(&names, &solids).ok_or_else(no_black)?;
        ink::name_by_color(&mut names, &solids, black);
        let letters = ink::letters(&names, black);
        let inks = names.into_iter().enumerate().map(|(plate, name)| {
            let (gamma, ramp) = tone_curve(
                plate,
                plate == black,
                [samples.paper, solids[plate]],
                &fitted.kept,
                forward,
            );
            Ink {
                name,
                letter: letters[plate],
                solid: solids[plate],
                gamma,
                ramp,
            }
        });
        let name = measurements
            .name()
            .map(file::one_line)
            .filter(|name| !name.is_empty());
        let credit = measurements
            .originator()
            .map(file::one_line)
            .unwrap_or_default();
        let stated_limit = measurements
            .ink_limit()
            .filter(|limit| INK_LIMITS.contains(limit));
        // Dull paper with a weak black is newsprint.
        let usual_limit = if samples.paper.l < 88.0 && solids[black].l > 30.0 {
            240.0
        } else {
            300.0
        };
        let mut press = Press {
            registered: name
                .as_deref()
                .and_then(|name| registered_name(name, &credit)),
            name: name.unwrap_or_else(|| "Measured press".into()),
            description: String::new(),
            credit,
            ink_limit: Percent(stated_limit.unwrap_or(usual_limit)),
            paper: <[f64; 3]>::from(samples.paper)
                .map(|x| rounded(x, 1e4))
                .into(),
            inks: inks.collect(),
            black,
            forward: forward.clone(),
            error: if exact {
                None
            } else {
                FitError::of(fitted.left_out_errors(solids.len()))
            },
            warnings: measurements
                .warnings()
                .iter()
                .map(|warning| file::one_line(warning))
                .collect(),
            profile: None,
        };

        let misread = fitted.misread.iter().copied().chain(&samples.false_paper);
        let suspects = suspects(&press, measurements, misread);
        press.warnings.extend(misread_warning(&suspects));
        press.warnings.extend(gaps(&press, &fitted.kept));
        // What is saved must open again, whatever the measurements were.
        file::read(&press.to_bytes()).map_err(|_| mismatch())?;
        Ok(Self {
            press: press.in_process_order(),
            suspects,
        })
    }
}

impl FitError {
    fn of(mut errors: Vec<f64>) -> Option<Self> {
        errors.sort_by(f64::total_cmp);
        let (patches, max) = (errors.len(), *errors.last()?);
        let figures = [
            errors.iter().sum::<f64>() / patches as f64,
            errors[(patches * 95).div_ceil(100) - 1],
            max,
        ];
        let [mean, p95, max] = figures.map(|figure| rounded(figure, 1e3));
        Some(Self {
            patches,
            mean,
            p95,
            max,
        })
    }
}

/// Fogra's data sets are in the ICC's registry under their number.
fn registered_name(name: &str, credit: &str) -> Option<String> {
    let number = name
        .strip_prefix("FOGRA")?
        .trim_end_matches('L')
        .parse::<u8>()
        .ok()?;
    credit
        .starts_with("Fogra")
        .then(|| format!("FOGRA{number}"))
}

/// An ink's γ, and the measured tints that it was fitted to. Without any, the model's stand in.
fn tone_curve(
    plate: usize,
    is_black: bool,
    [paper, solid]: [Lab; 2],
    samples: &[&Sample],
    forward: &Forward,
) -> (f64, Vec<[f64; 2]>) {
    let measured = |color: Lab| rescale(color.to_xyz(), Xyz::D50, paper.to_xyz());
    let point = |area: f64, tint: Lab| {
        [
            area,
            rounded(
                analytic::absorption([paper.to_xyz(), measured(tint), measured(solid)], is_black),
                1e4,
            ),
        ]
    };
    let tints = samples.iter().filter(|sample| {
        sample.ink_count() == 1 && sample.areas[plate] > 0.0 && sample.areas[plate] < 1.0
    });
    // A tint counts as often as it was measured.
    let mut ramp: Vec<[f64; 2]> = tints
        .flat_map(|sample| {
            std::iter::repeat_n(point(sample.areas[plate], sample.lab), sample.patches.len())
        })
        .collect();
    let modelled = [0.2, 0.4, 0.6, 0.8].map(|area| {
        let areas: Areas = std::array::from_fn(|ink| if ink == plate { area } else { 0.0 });
        point(area, forward.predict(&areas))
    });
    let gamma = analytic::fit_gamma(if ramp.is_empty() { &modelled } else { &ramp });
    ramp.dedup();
    (
        rounded(gamma, 1e4),
        ramp.iter()
            .copied()
            .step_by(ramp.len().div_ceil(100).max(1))
            .collect(),
    )
}

fn suspects<'a>(
    press: &Press,
    measurements: &Measurements,
    misread: impl Iterator<Item = &'a Sample>,
) -> Vec<Suspect> {
    let suspect = |&patch: &usize| {
        let patch = measurements.patches()[patch].clone();
        Suspect {
            expected: press.to_absolute(press.predict(&patch.inks)),
            patch,
        }
    };
    let mut suspects: Vec<Suspect> = misread
        .flat_map(|sample| sample.patches.iter().map(suspect))
        .collect();
    let error = |suspect: &Suspect| suspect.expected.delta_e(suspect.patch.lab);
    suspects.sort_by(|a, b| error(b).total_cmp(&error(a)));
    suspects
}

fn misread_warning(suspects: &[Suspect]) -> Option<String> {
    let ids: Vec<&str> = suspects
        .iter()
        .take(8)
        .map(|suspect| suspect.patch.id.as_str())
        .collect();
    let (ids, more) = (
        ids.join(", "),
        if suspects.len() > 8 { ", ..." } else { "" },
    );
    match suspects.len() {
        0 => None,
        1 => Some(format!("patch {ids} looks misread and was left out")),
        count => Some(format!(
            "{count} patches look misread and were left out: {ids}{more}"
        )),
    }
    .map(|warning| file::one_line(&warning))
}

/// Warnings about what the chart leaves to estimates, and about inks that cannot be separated for.
fn gaps(press: &Press, samples: &[&Sample]) -> Vec<String> {
    let mut warnings = Vec::new();
    let name = |plate: usize| press.inks[plate].name();
    let has_tint = |&plate: &usize| {
        samples
            .iter()
            .any(|sample| (0.1..0.9).contains(&sample.areas[plate]))
    };
    let untinted: Vec<&str> = (0..press.inks.len())
        .filter(|plate| !has_tint(plate))
        .map(name)
        .collect();
    if !untinted.is_empty() {
        warnings.push(format!(
            "no tint of {} was measured, so dot gain is estimated",
            untinted.join(", ")
        ));
    }
    match press.solver() {
        Ok(solver) => {
            let measured = |pair: &[usize; 2]| {
                samples
                    .iter()
                    .any(|sample| pair.iter().all(|&plate| sample.areas[plate] >= 0.5))
            };
            let pairs = solver
                .sectors()
                .map(|pair| pair.map(|ink| press.plate(ink)));
            let missing: Vec<String> = pairs
                .filter(|pair| !measured(pair))
                .map(|[a, b]| format!("{} + {}", name(a), name(b)))
                .collect();
            if !missing.is_empty() {
                warnings.push(format!(
                    "overprints are estimated, not measured, and may be off by several ΔE00: {}",
                    missing.join(", ")
                ));
            }
        }
        Err(refusal) => warnings.push(format!(
            "the press cannot separate with all its inks: {refusal}"
        )),
    }
    if let Some(error) = press
        .error
        .filter(|error| error.mean > 2.0 && samples.len() >= robust::FEW)
    {
        warnings.push(format!("the model misses left-out patches by {:.1} ΔE00 on average; check the print and the measurements", error.mean));
    }
    warnings
        .iter()
        .map(|warning| file::one_line(warning))
        .collect()
}
