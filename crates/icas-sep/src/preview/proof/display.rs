//! From Lab to the codes of a screen.

use icas_core::Lab;
use icas_core::spaces::{Adaptation, RgbSpace};
use icas_profile::{Source, Space};
use lcms2::{DisallowCache, Flags, GlobalContext, Intent, PixelFormat, Profile, Transform};

use crate::settings::Settings;
use crate::{Error, ErrorKind, Files};

/// Steps of linear light in the sRGB curve's table: a fifth of a code at its steepest.
const CURVE_STEPS: usize = 1 << 14;

/// Why a profile cannot serve as a display's: one of the types of [`Error::reason`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DisplayError {
    /// It is damaged, or describes no image.
    #[error(transparent)]
    Profile(#[from] icas_profile::Error),
    /// It is for this other colour space.
    #[error("this is a {0} profile; give a monitor's RGB profile")]
    NotRgb(&'static str),
    /// It only describes colours, as a scanner's profile does.
    #[error("colours cannot be converted into this profile ({0}); give a monitor's RGB profile")]
    OneWay(#[from] lcms2::Error),
}

/// A screen. Colours reach it colorimetrically, and those beyond its gamut are clipped.
pub(crate) struct Display {
    name: String,
    profile: Vec<u8>,
    conversion: Conversion,
}

enum Conversion {
    /// From XYZ to linear RGB, then the curve as a table: several times faster than Little CMS.
    Srgb([[f32; 3]; 3], Vec<u8>),
    Icc(Transform<[f32; 3], [f32; 3], GlobalContext, DisallowCache>),
}

impl Display {
    /// The monitor that the settings name, else sRGB.
    pub(crate) fn load(settings: &Settings, files: &mut Files) -> Result<Self, Error> {
        let Some(path) = &settings.display_profile else {
            return Self::srgb().map_err(|reason| Error::new(ErrorKind::Setup, reason));
        };
        let display = Self::from_icc(Settings::read(path, files)?);
        display.map_err(|reason| Error::in_file(ErrorKind::Setup, path, reason))
    }

    pub(crate) fn srgb() -> Result<Self, DisplayError> {
        let space = RgbSpace::SRGB;
        let adaptation = Adaptation::Bradford
            .matrix(icas_core::Xyz::D50, space.white())
            .expect("D50 and D65 are real whites");
        let matrix = (space.inverse_matrix() * adaptation).0;
        let code = |step| {
            let light = step as f64 / CURVE_STEPS as f64;
            (255.0 * space.transfer().encode(light)).round() as u8
        };
        // A fixed date in place of the present, so that the same proof is the same file.
        let profile = crate::job::undated(&Profile::new_srgb().icc()?);
        Ok(Self {
            name: "sRGB".into(),
            profile,
            conversion: Conversion::Srgb(
                matrix.map(|row| row.map(|value| value as f32)),
                (0..=CURVE_STEPS).map(code).collect(),
            ),
        })
    }

    pub(crate) fn from_icc(bytes: Vec<u8>) -> Result<Self, DisplayError> {
        let checked = Source::from_icc(&bytes)?;
        if checked.space() != Space::Rgb {
            return Err(DisplayError::NotRgb(checked.space().name()));
        }
        let transform = Transform::new_flags_context(
            GlobalContext::new(),
            &Profile::new_xyz(),
            PixelFormat::XYZ_FLT,
            &Profile::new_icc(&bytes)?,
            PixelFormat::RGB_FLT,
            Intent::RelativeColorimetric,
            Flags::NO_CACHE,
        )?;
        Ok(Self {
            name: checked.name().into(),
            profile: bytes,
            conversion: Conversion::Icc(transform),
        })
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn profile(&self) -> &[u8] {
        &self.profile
    }

    pub(crate) fn show(&self, colors: &[[f32; 3]]) -> Vec<[u8; 3]> {
        let xyz = colors.iter().map(|&[l, a, b]| {
            let xyz = Lab::new(l.into(), a.into(), b.into()).to_xyz();
            [xyz.x as f32, xyz.y as f32, xyz.z as f32]
        });
        match &self.conversion {
            Conversion::Srgb(matrix, curve) => {
                let code = |light: f32| {
                    curve[((light * CURVE_STEPS as f32 + 0.5) as usize).min(CURVE_STEPS)]
                };
                let codes = |[x, y, z]: [f32; 3]| {
                    let channel = |[a, b, c]: [f32; 3]| code(a * x + b * y + c * z);
                    [channel(matrix[0]), channel(matrix[1]), channel(matrix[2])]
                };
                xyz.map(codes).collect()
            }
            Conversion::Icc(transform) => {
                let mut pixels: Vec<[f32; 3]> = xyz.collect();
                transform.transform_in_place(&mut pixels);
                let codes = |rgb: [f32; 3]| rgb.map(|value| (255.0 * value + 0.5) as u8);
                pixels.into_iter().map(codes).collect()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_cut_to_srgb_agrees_with_the_profile_it_is_tagged_with() {
        let own = Display::srgb().unwrap();
        let lcms = Display::from_icc(own.profile().to_vec()).unwrap();
        let mut random = fastrand::Rng::with_seed(1);
        let mut color = |_| {
            [(0.0, 100.0), (-90.0, 180.0), (-90.0, 180.0)]
                .map(|(low, span)| low + span * random.f32())
        };
        let colors: Vec<[f32; 3]> = (0..5000).map(&mut color).collect();
        for (ours, theirs) in own.show(&colors).iter().zip(lcms.show(&colors)) {
            assert!(
                (0..3).all(|n| ours[n].abs_diff(theirs[n]) <= 1),
                "{ours:?} {theirs:?}"
            );
        }
        assert_eq!(own.show(&[[100.0, 0.0, 0.0]]), [[255; 3]]);
    }
}
