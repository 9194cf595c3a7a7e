//! From Lab to the codes of a screen.

use icas_core::Xyz;
use icas_core::spaces::{Adaptation, RgbSpace};
use icas_profile::{Source, Space};
use lcms2::{DisallowCache, Flags, GlobalContext, Intent, PixelFormat, Profile, Transform};

use crate::settings::Settings;
use crate::{Error, ErrorKind, Files};

/// Steps of linear light in the sRGB curve's table: a fifth of a code at its steepest.
const CURVE_STEPS: usize = 1 << 14;
/// The colours that are converted together, few enough to stay in the first-level cache.
const RUN: usize = 256;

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
            .matrix(Xyz::D50, space.white())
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
        match &self.conversion {
            Conversion::Srgb(matrix, curve) => {
                let mut codes = vec![[0; 3]; colors.len()];
                for (colors, codes) in colors.chunks(RUN).zip(codes.chunks_mut(RUN)) {
                    let [red, green, blue] = curve_steps(matrix, colors);
                    for (n, pixel) in codes.iter_mut().enumerate() {
                        *pixel = [red[n], green[n], blue[n]].map(|step| curve[step as usize]);
                    }
                }
                codes
            }
            Conversion::Icc(transform) => {
                let mut pixels: Vec<[f32; 3]> = colors.iter().copied().map(to_xyz).collect();
                transform.transform_in_place(&mut pixels);
                let codes = |rgb: [f32; 3]| rgb.map(|value| (255.0 * value + 0.5) as u8);
                pixels.into_iter().map(codes).collect()
            }
        }
    }
}

/// `Lab::to_xyz` in single precision and without a branch, so that a loop of it is vectorised.
#[inline(always)]
fn to_xyz([l, a, b]: [f32; 3]) -> [f32; 3] {
    /// CIE 15: below this, the cube gives way to a straight line.
    const KNEE: f32 = 6.0 / 29.0;
    let light = |f: f32, white: f64| {
        let line = 3.0 * KNEE * KNEE * (f - 4.0 / 29.0);
        white as f32 * if f > KNEE { f * f * f } else { line }
    };
    let y = (l + 16.0) * (1.0 / 116.0);
    [
        light(y + a * (1.0 / 500.0), Xyz::D50.x),
        light(y, Xyz::D50.y),
        light(y - b * (1.0 / 200.0), Xyz::D50.z),
    ]
}

/// For each channel, the places in the sRGB curve's table of up to [`RUN`] colours.
fn curve_steps(matrix: &[[f32; 3]; 3], colors: &[[f32; 3]]) -> [[u32; RUN]; 3] {
    /// Added to a smaller number, this leaves the nearest integer in the sum's low bits.
    const ROUNDER: f32 = (1 << 23) as f32;
    let mut steps = [[0; RUN]; 3];
    for (n, &color) in colors.iter().enumerate().take(RUN) {
        let [x, y, z] = to_xyz(color);
        for (steps, [a, b, c]) in steps.iter_mut().zip(matrix) {
            let light = a * x + b * y + c * z;
            let light = if light > 0.0 { light } else { 0.0 };
            let light = if light < 1.0 { light } else { 1.0 };
            steps[n] = (light * CURVE_STEPS as f32 + ROUNDER).to_bits() - ROUNDER.to_bits();
        }
    }
    steps
}

#[cfg(test)]
mod tests {
    use icas_core::Lab;

    use super::*;

    #[test]
    fn the_quick_xyz_is_the_exact_one() {
        for lab in [
            [0.0; 3],
            [5.0, 20.0, -30.0],
            [50.0, -80.0, 110.0],
            [100.0, 0.0, 0.0],
        ] {
            let exact = <[f64; 3]>::from(Lab::from(lab.map(f64::from)).to_xyz());
            let errors = to_xyz(lab).into_iter().zip(exact);
            let worst = errors.map(|(quick, exact)| (f64::from(quick) - exact).abs());
            assert!(worst.fold(0.0, f64::max) < 1e-6, "{lab:?}");
        }
    }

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
