//! ICC profiles for files that state their colour space in numbers.

use lcms2::{CIExyY, CIExyYTRIPLE, Locale, MLU, Profile, Tag, TagSignature, ToneCurve};

use super::ProfileFault;

type Result<T> = std::result::Result<T, ProfileFault>;

/// The x and y of white, red, green and blue.
pub(super) type Chromaticities = [[f64; 2]; 4];

pub(super) const D65: [f64; 2] = [0.3127, 0.3290];
const D50: [f64; 2] = [0.3457, 0.3585];
pub(super) const SRGB: Chromaticities = [D65, [0.64, 0.33], [0.30, 0.60], [0.15, 0.06]];
pub(super) const DISPLAY_P3: Chromaticities = [D65, [0.68, 0.32], [0.265, 0.69], [0.15, 0.06]];
pub(super) const ADOBE_RGB: Chromaticities = [D65, [0.64, 0.33], [0.21, 0.71], [0.15, 0.06]];
const PROPHOTO: Chromaticities = [D50, [0.7347, 0.2653], [0.1596, 0.8404], [0.0366, 0.0001]];

pub(super) const ADOBE_GAMMA: f64 = 563.0 / 256.0;

/// The spaces that are known by their primaries, with their names and curves.
const KNOWN: [(&str, Chromaticities, Transfer); 4] = [
    ("sRGB", SRGB, Transfer::Srgb),
    ("Adobe RGB (1998)", ADOBE_RGB, Transfer::Power(ADOBE_GAMMA)),
    ("Display P3", DISPLAY_P3, Transfer::Srgb),
    ("ProPhoto RGB", PROPHOTO, Transfer::Power(1.8)),
];

/// Chromaticities that differ by less are the same. Cameras write them with three decimals.
const SAME_CHROMATICITY: f64 = 0.002;

/// What a file says that its colour space is.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Space {
    Unstated,
    Srgb,
    Profile(Vec<u8>),
}

/// How code values become linear light.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Transfer {
    Srgb,
    /// The inverse of a video camera's curve (ITU-R BT.709).
    Video,
    Power(f64),
    /// The light for evenly spaced codes: one list for all channels, or one for each.
    Sampled(Vec<Vec<u16>>),
}

impl Transfer {
    fn curve(&self, channel: usize) -> Result<ToneCurve> {
        // The parameters of ICC's parametric curve with a straight foot.
        const SRGB_CURVE: [f64; 5] = [2.4, 1.0 / 1.055, 0.055 / 1.055, 1.0 / 12.92, 0.04045];
        const VIDEO_CURVE: [f64; 5] = [1.0 / 0.45, 1.0 / 1.099, 0.099 / 1.099, 1.0 / 4.5, 0.081];
        let with_foot = |values| ToneCurve::new_parametric(4, values).ok();
        match self {
            Self::Srgb => with_foot(&SRGB_CURVE),
            Self::Video => with_foot(&VIDEO_CURVE),
            Self::Power(gamma) => (0.05..=20.0)
                .contains(gamma)
                .then(|| ToneCurve::new(*gamma)),
            Self::Sampled(lists) => sampled(&lists[channel % lists.len()]),
        }
        .ok_or(ProfileFault::Impossible)
    }
}

fn sampled(light: &[u16]) -> Option<ToneCurve> {
    /// Little CMS reads no curve of over 32,767 points. This divides 65,535, so both ends stay.
    const LONG_STEP: usize = 15;
    let step = if light.len() > 1 << 14 { LONG_STEP } else { 1 };
    let points: Vec<u16> = light.iter().copied().step_by(step).collect();
    (points.first() < points.last()).then(|| ToneCurve::new_tabulated(&points))
}

fn are_close(a: &[f64], b: &[f64]) -> bool {
    a.iter()
        .zip(b)
        .all(|(a, b)| (a - b).abs() < SAME_CHROMATICITY)
}

pub(super) fn is_d50(white: [f64; 2]) -> bool {
    are_close(&white, &D50)
}

/// The name, exact chromaticities and curve of the known space that has these, if any does.
pub(super) fn known(given: &Chromaticities) -> Option<(&'static str, Chromaticities, Transfer)> {
    let mut spaces = KNOWN.into_iter();
    spaces.find(|(_, exact, _)| are_close(exact.as_flattened(), given.as_flattened()))
}

/// The chromaticities of the known space whose name this starts with.
pub(super) fn named(name: &str) -> Option<Chromaticities> {
    let mut spaces = KNOWN.into_iter();
    Some(spaces.find(|(known, ..)| name.starts_with(known))?.1)
}

pub(super) fn gray(transfer: &Transfer) -> Result<Space> {
    if *transfer == Transfer::Srgb {
        return Ok(Space::Srgb);
    }
    let profile = Profile::new_gray(CIExyY::d50(), &transfer.curve(0)?);
    serialize(profile, "Grey by the file's curve")
}

pub(super) fn rgb(given: Chromaticities, transfer: &Transfer) -> Result<Space> {
    let (name, chromaticities) = match known(&given) {
        Some((_, SRGB, own)) if own == *transfer => return Ok(Space::Srgb),
        Some((name, exact, own)) if own == *transfer => (name, exact),
        _ => ("RGB by the file's primaries and curve", given),
    };
    let [white, red, green, blue] = chromaticities.map(|[x, y]| CIExyY { x, y, Y: 1.0 });
    let is_possible = |value: &f64| (-1.0..=1.0).contains(value);
    if white.y <= 0.0 || !chromaticities.as_flattened().iter().all(is_possible) {
        return Err(ProfileFault::Impossible);
    }
    let primaries = CIExyYTRIPLE {
        Red: red,
        Green: green,
        Blue: blue,
    };
    let curves = [transfer.curve(0)?, transfer.curve(1)?, transfer.curve(2)?];
    serialize(
        Profile::new_rgb(&white, &primaries, &curves.each_ref()),
        name,
    )
}

fn serialize(profile: lcms2::LCMSResult<Profile>, name: &str) -> Result<Space> {
    let mut profile = profile.map_err(|_| ProfileFault::Impossible)?;
    let mut description = MLU::new(1);
    description.set_text(name, Locale::new("en_US"));
    profile.write_tag(TagSignature::ProfileDescriptionTag, Tag::MLU(&description));
    let mut bytes = profile.icc().map_err(|_| ProfileFault::Impossible)?;
    // A fixed creation date gives equal colorimetry equal bytes, so that a separator is reused.
    let date = [2000_u16, 1, 1, 0, 0, 0].map(u16::to_be_bytes);
    let field = bytes.get_mut(24..36).ok_or(ProfileFault::Impossible)?;
    field.copy_from_slice(date.as_flattened());
    Ok(Space::Profile(bytes))
}
