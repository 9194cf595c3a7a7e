//! Choosing between a file's Lab, XYZ and spectra, and finding their scale.

use icas_core::{Lab, Xyz};

use super::MeasurementError;
use super::chart::{Sample, is_blank};
use super::spectrum::Reflectance;

/// Brighteners and fluorescent inks reflect more than white, but not this much more.
const MAX_REFLECTANCE: f64 = 3.0;
/// Instrument noise takes the darkest readings a little below zero.
const MIN_REFLECTANCE: f64 = -0.05;
/// Two statements of the same colours differ by less on average, in ΔE00.
const MEAN_AGREEMENT: f64 = 0.5;
/// And by less on any one patch.
const PATCH_AGREEMENT: f64 = 3.0;

/// Colours as a file has them. Each list is empty or has an entry for each sample.
#[derive(Default)]
pub(super) struct Readings {
    pub(super) lab: Vec<[f64; 3]>,
    pub(super) xyz: Vec<[f64; 3]>,
    pub(super) spectra: Vec<Reflectance>,
    /// What Lab and XYZ are stated for, if not D50 and the 2° observer.
    pub(super) other_colorimetry: Option<String>,
}

impl Readings {
    /// Lab for D50 and the 2° observer, unless nothing was measured.
    pub(super) fn resolve(
        self,
        samples: &[Sample],
        warnings: &mut Vec<String>,
    ) -> Result<Option<Vec<Lab>>, MeasurementError> {
        let measured =
            |colors: Vec<Lab>| (!colors.iter().all(|&lab| is_blank(lab))).then_some(colors);
        let spectral = measured(self.spectral_colors(samples)?);
        let white = white_level(self.xyz.iter().map(|xyz| xyz[1]));
        let to_lab = |xyz: &[f64; 3]| Xyz::from(xyz.map(|value| value / white)).to_lab();
        let from_xyz = measured(self.xyz.iter().map(to_lab).collect());
        let lab = measured(self.lab.into_iter().map(Lab::from).collect());
        if let (Some(lab), Some(from_xyz), None) = (&lab, &from_xyz, &self.other_colorimetry)
            && let Some(place) = disagreement(lab, from_xyz, samples)
        {
            warnings.push(format!("Lab and XYZ disagree {place}; XYZ is ignored"));
        }
        let colors = match (lab.or(from_xyz), spectral, self.other_colorimetry) {
            (None, spectral, _) => spectral,
            (Some(_), None, Some(other)) => return Err(MeasurementError::Colorimetry(other)),
            (stated, None, None) => stated,
            (Some(_), spectral, Some(other)) => {
                warnings.push(format!(
                    "the file's Lab or XYZ is for {other}, so colours for D50 and the 2° observer \
                     are computed from its spectra"
                ));
                spectral
            }
            (Some(stated), Some(spectral), None) => match disagreement(&stated, &spectral, samples)
            {
                Some(place) => {
                    warnings.push(format!(
                        "the file's Lab or XYZ disagrees with its spectra {place}; the spectra are used"
                    ));
                    Some(spectral)
                }
                None => Some(stated),
            },
        };
        if colors
            .as_ref()
            .is_some_and(|colors| colors.iter().all(|lab| lab.l <= 1.0))
        {
            let problem = "no patch has L* above 1; give L* as 0 to 100";
            return Err(MeasurementError::invalid(None, problem));
        }
        Ok(colors)
    }

    fn spectral_colors(&self, samples: &[Sample]) -> Result<Vec<Lab>, MeasurementError> {
        let white = white_level(self.spectra.iter().map(|spectrum| spectrum.highest));
        let color = |(spectrum, sample): (&Reflectance, &Sample)| {
            for value in [spectrum.lowest, spectrum.highest] {
                if !(MIN_REFLECTANCE..=MAX_REFLECTANCE).contains(&(value / white)) {
                    let problem = format!(
                        "a reflectance is {value} where the others run from 0 to {white}; \
                         look for a lost decimal mark or measure the patch again"
                    );
                    return Err(MeasurementError::invalid(sample.line, problem));
                }
            }
            Ok(Xyz::from(spectrum.xyz.map(|value| value / white)).to_lab())
        };
        self.spectra.iter().zip(samples).map(color).collect()
    }
}

/// 1 or 100. It goes by the upper quartile, so that one mistyped value cannot rescale a file.
fn white_level(levels: impl Iterator<Item = f64>) -> f64 {
    let levels: Vec<_> = levels.filter(|&level| level != 0.0).collect();
    let high = levels
        .iter()
        .filter(|&&level| level > MAX_REFLECTANCE)
        .count();
    if high * 4 > levels.len() { 100.0 } else { 1.0 }
}

/// Where two statements of the same colours differ, if they do.
fn disagreement(a: &[Lab], b: &[Lab], samples: &[Sample]) -> Option<String> {
    let differences: Vec<_> = a.iter().zip(b).map(|(a, &b)| a.delta_e(b)).collect();
    let mean = differences.iter().sum::<f64>() / differences.len() as f64;
    if mean > MEAN_AGREEMENT {
        return Some(format!("by {mean:.1} ΔE00 on average"));
    }
    let (difference, sample) = differences
        .iter()
        .zip(samples)
        .find(|(d, _)| **d > PATCH_AGREEMENT)?;
    Some(format!("by {difference:.1} ΔE00 at line {}", sample.line))
}
