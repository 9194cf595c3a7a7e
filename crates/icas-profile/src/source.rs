//! The colour space of the pixels that come in.

use std::sync::Arc;

use icas_core::{Lab, Matrix3, Xyz};
use lcms2::{ColorSpaceSignature, Profile, ProfileClassSignature, TagSignature};

use crate::lcms::{self, ToXyz};
use crate::press::{Areas, rescale};
use crate::{Error, Press};

/// A kind of colour space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Space {
    /// One value, with 0 as black.
    Gray,
    /// Red, green and blue.
    Rgb,
    /// CIELAB under D50.
    Lab,
    /// Cyan, magenta, yellow and black, with 0 as no ink.
    Cmyk,
}

impl Space {
    /// `grey`, `RGB`, `Lab` or `CMYK`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gray => "grey",
            Self::Rgb => "RGB",
            Self::Lab => "Lab",
            Self::Cmyk => "CMYK",
        }
    }

    pub(crate) fn channels(self) -> usize {
        match self {
            Self::Gray => 1,
            Self::Rgb | Self::Lab => 3,
            Self::Cmyk => 4,
        }
    }
}

/// What the values of source pixels mean.
#[derive(Clone)]
pub struct Source {
    space: Space,
    name: String,
    meaning: Meaning,
}

#[derive(Clone)]
enum Meaning {
    Srgb,
    Lab,
    Profile(Arc<[u8]>),
    /// With the plates of C, M, Y and K.
    Press(Arc<Press>, [usize; 4]),
}

impl Source {
    /// sRGB. It also serves for untagged grey, which takes sRGB's tone curve.
    pub fn srgb() -> Self {
        Self {
            space: Space::Rgb,
            name: "sRGB".into(),
            meaning: Meaning::Srgb,
        }
    }

    /// CIELAB under D50, relative to the medium's white.
    pub fn lab() -> Self {
        Self {
            space: Space::Lab,
            name: "Lab D50".into(),
            meaning: Meaning::Lab,
        }
    }

    /// The space of a grey, RGB, Lab or CMYK ICC profile.
    ///
    /// # Errors
    /// [`Error::Profile`] when the profile is damaged, or of a class or space that describes no image.
    pub fn from_icc(bytes: &[u8]) -> Result<Self, Error> {
        use ProfileClassSignature::{ColorSpaceClass, DisplayClass, InputClass, OutputClass};
        let profile = lcms::open(bytes)?;
        if ![InputClass, DisplayClass, OutputClass, ColorSpaceClass]
            .contains(&profile.device_class())
        {
            return Err(lcms::wrong_kind(
                bytes,
                "a source profile must describe an input, a display, a press or a colour space",
            ));
        }
        let space = match profile.color_space() {
            ColorSpaceSignature::GrayData => Space::Gray,
            ColorSpaceSignature::RgbData => Space::Rgb,
            ColorSpaceSignature::LabData => Space::Lab,
            ColorSpaceSignature::CmykData => Space::Cmyk,
            _ => {
                return Err(lcms::wrong_kind(
                    bytes,
                    "a source profile must be grey, RGB, Lab or CMYK",
                ));
            }
        };
        let name = lcms::description(&profile)
            .unwrap_or_else(|| format!("unnamed {} profile", space.name()));
        let source = Self {
            space,
            name,
            meaning: Meaning::Profile(bytes.into()),
        };
        source.colorimetry(false)?.check()?;
        Ok(source)
    }

    /// CMYK that was made for `press`, or for its four process inks if it has more.
    ///
    /// # Errors
    /// [`Error::Inks`] when the press lacks cyan, magenta or yellow.
    pub fn cmyk_of(press: &Press) -> Result<Self, Error> {
        let lacking = || {
            Error::Inks(format!(
                "{} does not print with cyan, magenta and yellow, so CMYK needs a source profile",
                press.name()
            ))
        };
        let meaning = Meaning::Press(
            Arc::new(press.clone()),
            press.process_plates().ok_or_else(lacking)?,
        );
        Ok(Self {
            space: Space::Cmyk,
            name: press.name().into(),
            meaning,
        })
    }

    /// The kind of space.
    pub fn space(&self) -> Space {
        self.space
    }

    /// A name to show: the profile's description, for one.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The media-relative colours of pixels, at full precision and without any table. `values` holds
    /// each pixel's channels in turn, from 0 to 1; for Lab they are L*, a* and b*.
    ///
    /// # Errors
    /// [`Error::Profile`] when Little CMS cannot apply the profile.
    pub fn to_lab(&self, values: &[f64]) -> Result<Vec<Lab>, Error> {
        Ok(self
            .colorimetry(false)?
            .colors(values)
            .into_iter()
            .map(Xyz::to_lab)
            .collect())
    }

    /// What tells this source from any other in a cache.
    pub(crate) fn key(&self) -> Vec<u8> {
        match &self.meaning {
            Meaning::Srgb | Meaning::Lab => self.name.clone().into_bytes(),
            Meaning::Profile(bytes) => bytes.to_vec(),
            Meaning::Press(press, _) => press.to_bytes(),
        }
    }

    pub(crate) fn profile(&self) -> Result<Option<Profile>, Error> {
        Ok(match &self.meaning {
            Meaning::Srgb => Some(Profile::new_srgb()),
            Meaning::Profile(bytes) => Some(lcms::open(bytes)?),
            Meaning::Lab | Meaning::Press(..) => None,
        })
    }

    pub(crate) fn colorimetry(&self, absolute: bool) -> Result<Colorimetry<'_>, Error> {
        let profile = self.profile()?;
        let to_xyz = profile
            .as_ref()
            .map(|profile| ToXyz::new(profile, absolute))
            .transpose()?;
        let mut colorimetry = Colorimetry {
            source: self,
            to_xyz,
            absolute,
            white: Xyz::D50,
        };
        // A profile's rounded figures leave its white a little off, and that would print as scum dots.
        let white = match self.space {
            Space::Gray | Space::Rgb => colorimetry.color(&[1.0; 3]),
            Space::Cmyk => colorimetry.color(&[0.0; 4]),
            Space::Lab => Xyz::D50,
        };
        if white.to_lab().delta_e(Xyz::D50.to_lab()) < if absolute { 0.1 } else { 2.0 } {
            colorimetry.white = white;
        }
        Ok(colorimetry)
    }
}

impl std::fmt::Debug for Source {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Source")
            .field("space", &self.space)
            .field("name", &self.name)
            .finish_non_exhaustive()
    }
}

/// A source, ready to be evaluated from any thread.
pub(crate) struct Colorimetry<'a> {
    source: &'a Source,
    to_xyz: Option<ToXyz>,
    absolute: bool,
    white: Xyz,
}

impl Colorimetry<'_> {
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
    fn check(&self) -> Result<(), Error> {
        let (light, dark) = match self.source.space {
            Space::Gray | Space::Rgb => ([1.0; 4], [0.0; 4]),
            Space::Cmyk => ([0.0; 4], [1.0; 4]),
            Space::Lab => ([100.0, 0.0, 0.0, 0.0], [0.0; 4]),
        };
        let (light, dark) = (self.color(&light).to_lab(), self.color(&dark).to_lab());
        if (60.0..140.0).contains(&light.l) && light.chroma() < 40.0 && dark.l < light.l - 20.0 {
            return Ok(());
        }
        Err(Error::Profile(format!(
            "the ICC profile is damaged: it gives white as Lab {:.0} {:.0} {:.0} and black as L* {:.0}",
            light.l, light.a, light.b, dark.l
        )))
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
