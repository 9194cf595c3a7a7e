//! What one file holds: samples with ink values, colours or both.

use icas_core::Lab;

use super::{MeasurementError, Measurements, Notes, Patch};

/// Fewer patches say nothing reliable about how lightness follows ink.
const PATCHES_FOR_A_TREND: usize = 40;
/// Printed charts correlate total ink and L* at -0.6 or below; shuffled ones near 0.
const WEAKEST_TREND: f64 = -0.25;

pub(super) struct Chart {
    pub(super) samples: Vec<Sample>,
    pub(super) inks: Option<Inks>,
    /// One for each sample.
    pub(super) colors: Option<Vec<Lab>>,
    pub(super) notes: Notes,
}

/// How a file labels a patch.
#[derive(Clone)]
pub(super) struct Sample {
    pub(super) id: Option<String>,
    /// Often its place on the sheet, such as `2A1`.
    pub(super) name: Option<String>,
    pub(super) line: usize,
}

pub(super) struct Inks {
    pub(super) names: Vec<String>,
    /// From 0 to 1, a row for each sample.
    pub(super) areas: Vec<Vec<f64>>,
}

impl Chart {
    /// Whether more ink plainly fails to print darker, as when colours sit on the wrong patches.
    pub(super) fn looks_shuffled(&self) -> bool {
        let (Some(inks), Some(colors)) = (&self.inks, &self.colors) else {
            return false;
        };
        let centred = |values: Vec<f64>| {
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            values.iter().map(|value| value - mean).collect::<Vec<_>>()
        };
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let ink = centred(inks.areas.iter().map(|row| row.iter().sum()).collect());
        let light = centred(colors.iter().map(|lab| lab.l).collect());
        let spread = (dot(&ink, &ink) * dot(&light, &light)).sqrt();
        colors.len() >= PATCHES_FOR_A_TREND && dot(&ink, &light) > WEAKEST_TREND * spread
    }

    pub(super) fn into_measurements(self) -> Result<Measurements, MeasurementError> {
        let shuffled = self.looks_shuffled();
        let colors = self.colors.ok_or(MeasurementError::Unmeasured)?;
        let inks = self.inks.ok_or(MeasurementError::NoInkValues)?;
        let mut notes = self.notes;
        let rows = self.samples.into_iter().zip(inks.areas).zip(colors);
        let patches = rows
            .zip(1usize..)
            .map(|(((sample, inks), lab), number)| Patch {
                id: sample
                    .id
                    .or(sample.name)
                    .unwrap_or_else(|| number.to_string()),
                line: Some(sample.line),
                inks,
                lab,
            });
        // Measuring programs write zeros for the patches that were skipped.
        let (skipped, patches): (Vec<_>, Vec<_>) = patches.partition(|patch| is_blank(patch.lab));
        if let Some(line) = skipped.first().and_then(|patch| patch.line) {
            notes.warnings.push(format!(
                "{} patch(es) have zeros for a colour and are left out, the first at line {line}",
                skipped.len()
            ));
        }
        if shuffled {
            notes.warnings.push(
                "patches with more ink are not darker; check that ink values and colours \
                 are on the same rows and that 0 means no ink"
                    .into(),
            );
        }
        Ok(Measurements {
            notes,
            ..Measurements::new(inks.names, patches)?
        })
    }
}

/// Whether the colour is all zeros, which no instrument reads.
pub(super) fn is_blank(lab: Lab) -> bool {
    lab.l.abs() < 1e-9 && lab.chroma() < 1e-9
}
