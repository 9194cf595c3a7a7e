//! ICC profiles for files that state their colorimetry in numbers.

use lcms2::{CIExyY, CIExyYTRIPLE, Profile, ToneCurve};

use super::{InputError, Result};

/// The x and y of white, red, green and blue.
pub(super) type Chromaticities = [[f64; 2]; 4];

const D65: [f64; 2] = [0.3127, 0.3290];
pub(super) const SRGB: Chromaticities = [D65, [0.64, 0.33], [0.30, 0.60], [0.15, 0.06]];
pub(super) const DISPLAY_P3: Chromaticities = [D65, [0.68, 0.32], [0.265, 0.69], [0.15, 0.06]];
const ADOBE_RGB: Chromaticities = [D65, [0.64, 0.33], [0.21, 0.71], [0.15, 0.06]];

/// How code values become linear light.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Transfer {
    Srgb,
    Power(f64),
}

impl Transfer {
    fn curve(self) -> Result<ToneCurve> {
        const SRGB_CURVE: [f64; 5] = [2.4, 1.0 / 1.055, 0.055 / 1.055, 1.0 / 12.92, 0.04045];
        match self {
            Self::Srgb => ToneCurve::new_parametric(4, &SRGB_CURVE).map_err(|_| impossible()),
            Self::Power(gamma) if (0.05..=20.0).contains(&gamma) => Ok(ToneCurve::new(gamma)),
            Self::Power(_) => Err(impossible()),
        }
    }
}

pub(super) fn gray(transfer: Transfer) -> Result<Vec<u8>> {
    serialize(Profile::new_gray(CIExyY::d50(), &transfer.curve()?))
}

pub(super) fn rgb(chromaticities: Chromaticities, transfer: Transfer) -> Result<Vec<u8>> {
    let [white, red, green, blue] = chromaticities.map(|[x, y]| CIExyY { x, y, Y: 1.0 });
    if white.y <= 0.0 || chromaticities.as_flattened().iter().any(|&v| v > 1.0) {
        return Err(impossible());
    }
    let primaries = CIExyYTRIPLE {
        Red: red,
        Green: green,
        Blue: blue,
    };
    let curve = transfer.curve()?;
    serialize(Profile::new_rgb(&white, &primaries, &[&curve; 3]))
}

pub(super) fn adobe_rgb() -> Result<Vec<u8>> {
    rgb(ADOBE_RGB, Transfer::Power(563.0 / 256.0))
}

fn serialize(profile: lcms2::LCMSResult<Profile>) -> Result<Vec<u8>> {
    let mut bytes = profile.and_then(|p| p.icc()).map_err(|_| impossible())?;
    // A fixed creation date gives equal colorimetry equal bytes, so that a separator is reused.
    let date = [2000_u16, 1, 1, 0, 0, 0].map(u16::to_be_bytes);
    let field = bytes.get_mut(24..36).ok_or_else(impossible)?;
    field.copy_from_slice(date.as_flattened());
    Ok(bytes)
}

fn impossible() -> InputError {
    InputError::Profile("its gamma or primaries are impossible".into())
}
