//! From a source's values to XYZ, at full precision.

use icas_core::{Lab, Matrix3, Xyz};
use lcms2::{Profile, TagSignature};

use super::{Meaning, Source, Space};
use crate::error::{Error, ProfileError};
use crate::lcms::ToXyz;
use crate::press::{Areas, rescale};

/// A source's white within this ΔE00 of D50 is taken as D50. A profile's rounded figures leave its
/// white a little off, and that would print as scum dots.
const RELATIVE_WHITE_TOLERANCE: f64 = 2.0;
/// The same for the absolute intent, where a tinted white is meant to print.
const ABSOLUTE_WHITE_TOLERANCE: f64 = 0.1;

/// A source, ready to be evaluated from any thread.
pub(crate) struct Colorimetry<'a> {
    source: &'a Source,
    to_xyz: Option<ToXyz>,
    absolute: bool,
    white: Xyz,
}

impl<'a> Colorimetry<'a> {
    pub(super) fn new(source: &'a Source, absolute: bool) -> Result<Self, ProfileError> {
        let to_xyz = source
            .profile()?
            .map(|profile| ToXyz::new(&profile, absolute))
            .transpose()?;
        let mut colorimetry = Self {
            source,
            to_xyz,
            absolute,
            white: Xyz::D50,
        };
        let white = match source.space {
            Space::Gray | Space::Rgb => colorimetry.color(&[1.0; 3]),
            Space::Cmyk => colorimetry.color(&[0.0; 4]),
            Space::Lab => Xyz::D50,
        };
        let tolerance = if absolute {
            ABSOLUTE_WHITE_TOLERANCE
        } else {
            RELATIVE_WHITE_TOLERANCE
        };
        if white.to_lab().delta_e(Xyz::D50.to_lab()) < tolerance {
            colorimetry.white = white;
        }
        Ok(colorimetry)
    }

    /// As [`Source::to_lab`].
    pub(crate) fn colors(&self, values: &[f64]) -> Vec<Xyz> {
        let pixels = values.chunks_exact(self.source.space.channels());
        let colors = match (&self.to_xyz, &self.source.meaning) {
            (Some(to_xyz), _) => to_xyz.colors(values),
            (None, Meaning::Press(press, plates)) => {
                let color = |cmyk: &[f64]| {
                    let areas: Areas = std::array::from_fn(|ink| {
                        plates
                            .iter()
                            .position(|&plate| plate == ink)
                            .map_or(0.0, |n| cmyk[n])
                    });
                    let color = press.predict(&areas);
                    if self.absolute {
                        press.to_absolute(color)
                    } else {
                        color
                    }
                    .to_xyz()
                };
                pixels.map(color).collect()
            }
            (None, _) => pixels
                .map(|lab| Lab::new(lab[0], lab[1], lab[2]).to_xyz())
                .collect(),
        };
        let finite = |color: Xyz| {
            Xyz::from(<[f64; 3]>::from(color).map(|x| {
                if x.is_nan() {
                    0.0
                } else {
                    x.clamp(-10.0, 10.0)
                }
            }))
        };
        colors
            .into_iter()
            .map(|color| finite(rescale(color, self.white, Xyz::D50)))
            .collect()
    }

    /// The colour of the first pixel of `values`.
    pub(crate) fn color(&self, values: &[f64]) -> Xyz {
        self.colors(&values[..self.source.space.channels()])[0]
    }

    /// Little CMS accepts many a profile whose figures are nonsense.
    pub(super) fn check(&self) -> Result<(), ProfileError> {
        let (light, dark) = match self.source.space {
            Space::Gray | Space::Rgb => ([1.0; 4], [0.0; 4]),
            Space::Cmyk => ([0.0; 4], [1.0; 4]),
            Space::Lab => ([100.0, 0.0, 0.0, 0.0], [0.0; 4]),
        };
        let (light, dark) = (self.color(&light).to_lab(), self.color(&dark).to_lab());
        if (60.0..140.0).contains(&light.l) && light.chroma() < 40.0 && dark.l < light.l - 20.0 {
            return Ok(());
        }
        Err(ProfileError::Implausible {
            white: light,
            black: dark,
        })
    }

    /// The luminance of the source's black, for black point compensation.
    pub(crate) fn black_point(&self) -> Result<f64, Error> {
        let luminance = match (self.source.space, self.source.profile()?) {
            (Space::Lab, _) => 0.0,
            (Space::Gray | Space::Rgb, _) => self.color(&[0.0; 3]).y,
            (Space::Cmyk, profile) => {
                let detected = profile.and_then(|profile| {
                    profile.detect_black_point(lcms2::Intent::RelativeColorimetric)
                });
                // Without an inverse table to ask, take the black that most separations reach.
                detected
                    .map(|black| black.Y)
                    .filter(|&y| y > 0.0)
                    .unwrap_or_else(|| self.color(&[0.75, 0.65, 0.6, 1.0]).y)
            }
        };
        Ok(luminance.clamp(0.0, 0.18))
    }

    /// The matrix from linear RGB to XYZ, if the source is three curves and a matrix.
    pub(crate) fn matrix(&self) -> Result<Option<Matrix3>, Error> {
        let has_table = |profile: &Profile| {
            [
                TagSignature::AToB0Tag,
                TagSignature::AToB1Tag,
                TagSignature::DToB1Tag,
            ]
            .into_iter()
            .any(|tag| profile.has_tag(tag))
        };
        let is_matrix = self.source.space == Space::Rgb
            && self
                .source
                .profile()?
                .is_some_and(|profile| profile.is_matrix_shaper() && !has_table(&profile))
            && self.color(&[0.0; 3]).y.abs() < 1e-7;
        Ok(is_matrix.then(|| {
            Matrix3(
                Matrix3::IDENTITY
                    .0
                    .map(|primary| self.color(&primary).into()),
            )
            .transpose()
        }))
    }
}
