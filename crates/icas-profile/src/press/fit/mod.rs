//! Measurements become a press: a model that says what colour any mix of inks prints.
//!
//! # A walk through the fit
//!
//! 1. **Samples** (`samples`). Repeated patches are averaged, and every colour is made relative to
//!    the paper. A chart without the paper, or without one of the solids, is refused here. An
//!    uneven ramp gets a curve (`uneven`), and the steps below see the dot areas that it gives.
//! 2. **The physical model** (`physical`). A Yule-Nielsen Neugebauer model gets each ink's solid
//!    and tone value increase (TVI, or dot gain), the trapping of each pair of inks, and the light
//!    that the paper's surface reflects. Where the chart is silent, usual offset values stand in.
//!    This alone is within about 0.6 ΔE00 of a full CMYK chart.
//! 3. **The residual** (`terms`, `ridge`). What the physical model misses is fitted by a polynomial
//!    in the dot areas. Ridge regression keeps it smooth, and the chart's own noise decides how
//!    smooth. This brings the error to about 0.1 ΔE00.
//! 4. **Misread patches** (`robust`). Each sample is compared with what all the others predict for
//!    it. Those that are contradicted are set aside, and steps 2 and 3 are done again without them.
//! 5. **The error** (`robust`). A second fit leaves out a fifth of the samples, and is scored on them.
//! 6. **Overprints** (`overprints`). If the chart has none at all, they are estimated from its ramps
//!    by way of guessed spectra, and the model is fitted once more.
//! 7. **The inks** (`tone`, and this file). Black is found if there is one, unnamed inks are named by their hue, and
//!    each ink's ramp gives the γ of the analytic model.
//! 8. **Warnings** (`review`) say what the chart left to estimates.
//!
//! Each constant says where it comes from. *Chosen* means a judgement, which the tests hold to
//! the errors on left-out patches of Fogra's charts. Changing one changes the built-in presses when
//! they are next fitted, but no press file that is already saved.

mod cholesky;
mod overprints;
mod physical;
mod review;
mod ridge;
mod robust;
mod samples;
mod terms;
mod tone;
mod uneven;

use icas_core::Lab;

use super::tone_curve::ToneCurve;
use super::warnings::{self, Warnings};
use super::{INK_LIMITS, Ink, Press, conditions, file, ink, one_line};
use crate::Percent;
use crate::error::{ChartError, Error};
use crate::measurements::{Measurements, Patch};
pub(super) use physical::{darkest_solid, usual_flare};
use robust::Fitted;
use samples::Samples;

/// A model that misses its own patches by more than this mean ΔE00 describes no press. Chosen: the
/// physical model alone misses a real chart by about an eighth of this.
const MAX_MEAN_MISFIT: f64 = 5.0;

/// The ink limit, in percent, of a press that states none: the trade's usual figure for offset.
const USUAL_INK_LIMIT: Percent = Percent(300.0);
/// The same for newsprint, as ISO 12647-3 and SNAP have it.
const NEWSPRINT_INK_LIMIT: Percent = Percent(240.0);
/// Newsprint is darker than this L*. It reads about 80 to 85, and white offset papers over 90.
const NEWSPRINT_PAPER: f64 = 88.0;
/// Its solid black is also lighter than this media-relative L*. That tells it from dull coated
/// papers, whose black is near 20.
const NEWSPRINT_BLACK: f64 = 30.0;

/// The decimals that a press file keeps of the paper's Lab, and of errors in ΔE00.
const PAPER_DECIMALS: u32 = 4;
const ERROR_DECIMALS: u32 = 3;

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

/// Fitted figures are rounded at once, so that a press is the same before and after it is saved.
fn rounded(value: f64, decimals: u32) -> f64 {
    let steps = f64::from(10u32.pow(decimals));
    // Adding zero turns −0 into 0.
    (value * steps).round() / steps + 0.0
}

impl Fit {
    /// Fits a press to all the patches. The paper and each ink's solid are the least that will do.
    ///
    /// # Errors
    /// [`Error::Fit`] when the patches are too few or contradict one another.
    #[allow(deprecated)]
    pub fn new(measurements: &Measurements) -> Result<Self, Error> {
        Ok(Self::try_new(measurements)?)
    }

    /// [`Fit::new`], with an error that a program can look into.
    ///
    /// # Errors
    /// When the patches are too few or contradict one another.
    #[deprecated(
        since = "0.3.0",
        note = "use `Fit::new`, which differs only in its error type"
    )]
    pub fn try_new(measurements: &Measurements) -> Result<Self, ChartError> {
        let printed = measurements.without_unprinted_inks();
        Self::of(printed.as_ref().unwrap_or(measurements), false)
    }

    /// `exact` says that the patches were computed from a profile, not measured.
    pub(super) fn of(measurements: &Measurements, exact: bool) -> Result<Self, ChartError> {
        let mut samples = Samples::new(measurements)?;
        let ink_count = measurements.ink_names().len();
        let curves = uneven::curves(&samples.inked, ink_count);
        for sample in &mut samples.inked {
            for (area, curve) in sample.areas.iter_mut().zip(&curves) {
                *area = curve.evened(*area);
            }
        }
        let mut fitted = robust::fit(&samples.inked, ink_count, exact)
            .filter(|fitted| fitted.mean_misfit() <= MAX_MEAN_MISFIT)
            .ok_or(ChartError::Mismatch)?;
        if ink_count > 1 && fitted.kept.iter().all(|sample| sample.ink_count() == 1) {
            fitted.forward = overprints::estimated(&fitted.forward).ok_or(ChartError::Mismatch)?;
        }
        let (inks, black) = describe_inks(measurements, samples.paper, &fitted, &curves);

        let registered = conditions::registered_name(measurements);
        let known_limit = measurements
            .ink_limit()
            .filter(|limit| INK_LIMITS.contains(limit))
            .or_else(|| conditions::ink_limit(registered.as_deref()?))
            .map(Percent);
        let is_newsprint = samples.paper.l < NEWSPRINT_PAPER
            && black.is_some_and(|black| inks[black].solid.l > NEWSPRINT_BLACK);
        let usual_limit = if is_newsprint {
            NEWSPRINT_INK_LIMIT
        } else {
            USUAL_INK_LIMIT
        };
        let name = measurements.name().map(one_line);
        let read = measurements.warnings().iter();
        let mut press = Press {
            name: name
                .filter(|name| !name.is_empty())
                .unwrap_or_else(|| "Measured press".into()),
            description: String::new(),
            credit: measurements.originator().map(one_line).unwrap_or_default(),
            registered,
            ink_limit: known_limit.unwrap_or(usual_limit),
            paper: <[f64; 3]>::from(samples.paper)
                .map(|x| rounded(x, PAPER_DECIMALS))
                .into(),
            inks,
            black,
            forward: fitted.forward.clone(),
            error: if exact {
                None
            } else {
                FitError::of(fitted.left_out_errors(ink_count))
            },
            warnings: Warnings {
                general: read.map(|warning| one_line(warning)).collect(),
                shown: 0,
                misread: None,
                ink_limit: known_limit.is_none().then(|| {
                    warnings::assumed_limit("the measurements state no ink limit", usual_limit)
                }),
            },
            profile: None,
            whole: None,
        };

        let misread = fitted.misread.iter().copied().chain(&samples.false_paper);
        let suspects = review::suspects(&press, measurements, misread);
        let ids: Vec<&str> = suspects.iter().map(|suspect| &*suspect.patch.id).collect();
        press.warnings.misread = warnings::misread(&ids).as_deref().map(one_line);
        let gaps = review::gaps(&press, &fitted.kept);
        press.warnings.general.extend(gaps);
        // What is saved must open again, whatever the measurements were.
        file::read(&press.to_bytes()).map_err(|_| ChartError::Mismatch)?;
        Ok(Self {
            press: press.in_process_order(),
            suspects,
        })
    }
}

/// The inks, and which of them is black.
fn describe_inks(
    measurements: &Measurements,
    paper: Lab,
    fitted: &Fitted,
    curves: &[ToneCurve],
) -> (Vec<Ink>, Option<usize>) {
    let names = measurements.ink_names().iter();
    let mut names: Vec<String> = names.map(|name| one_line(name)).collect();
    let solids = fitted.forward.solids();
    let black = ink::find_black(&names, &solids);
    ink::name_by_color(&mut names, &solids, black);
    let letters = ink::letters(&names, black);
    let inks = names.into_iter().enumerate().map(|(plate, name)| {
        let solid = solids[plate];
        let curve = curves[plate].clone();
        let (gamma, ramp) =
            tone::curve(fitted, (plate, &curve), Some(plate) == black, paper, solid);
        Ink {
            name,
            letter: letters[plate],
            solid,
            gamma,
            ramp,
            curve,
        }
    });
    (inks.collect(), black)
}

impl FitError {
    fn of(mut errors: Vec<f64>) -> Option<Self> {
        errors.sort_by(f64::total_cmp);
        let max = *errors.last()?;
        let patches = errors.len();
        let mean = errors.iter().sum::<f64>() / patches as f64;
        let p95 = errors[(patches * 95).div_ceil(100) - 1];
        Some(Self {
            patches,
            mean: rounded(mean, ERROR_DECIMALS),
            p95: rounded(p95, ERROR_DECIMALS),
            max: rounded(max, ERROR_DECIMALS),
        })
    }
}
