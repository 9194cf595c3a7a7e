//! Opening ICC profiles, with a cause for every refusal, and evaluating them.

use std::ops::Range;

use icas_core::Xyz;
use lcms2::{
    ColorSpaceSignature, ColorSpaceSignatureExt, DisallowCache, Flags, GlobalContext, InfoType,
    Intent, Locale, PixelFormat, Profile, Transform,
};

use crate::error::ProfileError;

/// The bytes before the tag table.
const HEADER: usize = 128;
/// The largest profile that is read.
const MAX_BYTES: usize = 128 << 20;

/// The header's fields that say when and on what system a profile was made, and its checksum.
const DATE: Range<usize> = 24..36;
const PLATFORM: Range<usize> = 40..44;
const CHECKSUM: Range<usize> = 84..100;

/// Whether this is a profile, or the start of one.
pub(crate) fn is_profile(bytes: &[u8]) -> bool {
    bytes.get(36..40) == Some(b"acsp")
}

fn number(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

/// Little CMS skips tags that lie beyond the end of a file, and would then quietly use other tables.
/// So the structure is checked first.
pub(crate) fn open(bytes: &[u8]) -> Result<Profile, ProfileError> {
    if !is_profile(bytes) {
        return Err(ProfileError::NotAProfile);
    }
    if bytes.len() > MAX_BYTES {
        return Err(ProfileError::TooLarge(MAX_BYTES >> 20));
    }
    let stated = number(bytes, 0).unwrap_or(0).max(HEADER + 4);
    let found = bytes.len();
    if stated > found {
        return Err(ProfileError::Truncated { found, stated });
    }
    let tags = number(bytes, HEADER).unwrap_or(0);
    let is_inside = |tag: usize| {
        let entry = HEADER + 4 + 12 * tag;
        number(bytes, entry + 4)?
            .checked_add(number(bytes, entry + 8)?)
            .filter(|&end| end <= stated)
    };
    if !(1..=100).contains(&tags) || (0..tags).any(|tag| is_inside(tag).is_none()) {
        return Err(ProfileError::TagTable);
    }
    // The signatures are checked as bytes, since an unknown one is not a valid Rust enum.
    if class_name(bytes).is_none() || space_name(bytes).is_none() {
        return Err(ProfileError::UnknownKind);
    }
    Profile::new_icc(bytes).map_err(|_| ProfileError::Unreadable)
}

/// A profile's bytes. They do not depend on when or on what system they were written.
pub(crate) fn save(profile: &Profile) -> Result<Vec<u8>, ProfileError> {
    let mut bytes = profile.icc().map_err(|_| ProfileError::Unwritable)?;
    clear_origin(&mut bytes);
    Ok(bytes)
}

/// Gives a profile a fixed date, no platform and no checksum. None of them affects a colour.
pub(crate) fn clear_origin(bytes: &mut [u8]) {
    if let Some(header) = bytes.get_mut(..HEADER) {
        let date = [2026u16, 1, 1, 0, 0, 0].map(u16::to_be_bytes);
        header[DATE].copy_from_slice(date.as_flattened());
        header[PLATFORM].fill(0);
        header[CHECKSUM].fill(0);
    }
}

/// The bytes of one tag.
pub(crate) fn tag<'a>(bytes: &'a [u8], signature: &[u8; 4]) -> Option<&'a [u8]> {
    let mut entries = bytes
        .get(HEADER + 4..)?
        .chunks_exact(12)
        .take(number(bytes, HEADER)?);
    let entry = entries.find(|entry| entry.starts_with(signature))?;
    bytes.get(number(entry, 4)?..)?.get(..number(entry, 8)?)
}

fn class_name(bytes: &[u8]) -> Option<&'static str> {
    Some(match bytes.get(12..16)? {
        b"scnr" => "an input profile",
        b"mntr" => "a display profile",
        b"prtr" => "an output profile",
        b"link" => "a device link",
        b"spac" => "a colour space profile",
        b"abst" => "an abstract profile",
        b"nmcl" => "a named colour profile",
        _ => return None,
    })
}

fn space_name(bytes: &[u8]) -> Option<String> {
    let known = [
        b"GRAY", b"RGB ", b"CMYK", b"CMY ", b"Lab ", b"XYZ ", b"Luv ", b"YCbr", b"Yxy ", b"HSV ",
        b"HLS ",
    ];
    match bytes.get(16..20)? {
        [count @ (b'1'..=b'9' | b'A'..=b'F'), b'C', b'L', b'R']
        | [b'M', b'C', b'H', count @ (b'2'..=b'9' | b'A'..=b'F')] => {
            Some(format!("{} inks", char::from(*count).to_digit(16)?))
        }
        space => known
            .iter()
            .any(|known| *known == space)
            .then(|| String::from_utf8_lossy(space).trim().into()),
    }
}

/// Whether a profile's device values can be inks: grey, CMY, CMYK or a number of colours.
pub(crate) fn is_of_inks(bytes: &[u8]) -> bool {
    let is_known = |name: &str| ["GRAY", "CMY", "CMYK"].contains(&name);
    space_name(bytes).is_some_and(|name| is_known(&name) || name.ends_with(" inks"))
}

/// The error for a sound profile that cannot do what `need` says.
pub(crate) fn wrong_kind(bytes: &[u8], need: &'static str) -> ProfileError {
    ProfileError::WrongKind {
        class: class_name(bytes).unwrap_or("a profile"),
        space: space_name(bytes).unwrap_or_default(),
        need,
    }
}

/// One of a profile's texts as it stands, unless there is nothing to read in it.
pub(crate) fn text(profile: &Profile, info: InfoType) -> Option<String> {
    let is_visible = |c: char| !c.is_whitespace() && !c.is_control();
    let text = profile.info(info, Locale::none())?;
    text.contains(is_visible).then_some(text)
}

pub(crate) fn description(profile: &Profile) -> Option<String> {
    text(profile, InfoType::Description)
}

/// The format for a profile's device values as doubles, and what it takes for 1. Little CMS has
/// floating-point inks run to 100. `None` for Lab, which passes as it is.
fn device_format(profile: &Profile) -> (PixelFormat, Option<f64>) {
    let channels = profile.color_space().channels();
    let (kind, scale) = match profile.color_space() {
        ColorSpaceSignature::GrayData => (3, Some(1.0)),
        ColorSpaceSignature::RgbData => (4, Some(1.0)),
        ColorSpaceSignature::LabData => (10, None),
        ColorSpaceSignature::CmyData => (5, Some(100.0)),
        ColorSpaceSignature::CmykData => (6, Some(100.0)),
        _ => (14 + channels, Some(if channels > 4 { 100.0 } else { 1.0 })),
    };
    (PixelFormat(1 << 22 | kind << 16 | channels << 3), scale)
}

/// The dot areas that an output profile gives for Lab colours. `None` without an inverse table.
pub(crate) fn to_inks(profile: &Profile, intent: Intent, colors: &[[f64; 3]]) -> Option<Vec<f64>> {
    let (doubles, scale) = device_format(profile);
    let lab = Profile::new_lab4_context(
        GlobalContext::new(),
        &lcms2::XYZ2xyY(&lcms2::CIEXYZ {
            X: Xyz::D50.x,
            Y: Xyz::D50.y,
            Z: Xyz::D50.z,
        }),
    )
    .ok()?;
    let transform: Transform<[f64; 3], u8> = Transform::new_flags(
        &lab,
        PixelFormat::Lab_DBL,
        profile,
        doubles,
        intent,
        Flags::NO_OPTIMIZE,
    )
    .ok()?;
    let mut areas = vec![0.0; colors.len() * doubles.channels()];
    transform.transform_pixels(colors, bytemuck::cast_slice_mut(&mut areas));
    areas
        .into_iter()
        .map(|area: f64| Some(area / scale?))
        .collect()
}

/// A profile's device values to XYZ, in floating point and without Little CMS's shortcuts.
pub(crate) struct ToXyz {
    transform: Transform<u8, u8, GlobalContext, DisallowCache>,
    channels: usize,
    scale: Option<f64>,
}

impl ToXyz {
    pub(crate) fn new(profile: &Profile, absolute: bool) -> Result<Self, ProfileError> {
        let (doubles, scale) = device_format(profile);
        let intent = if absolute {
            Intent::AbsoluteColorimetric
        } else {
            Intent::RelativeColorimetric
        };
        let flags = Flags::NO_CACHE | Flags::NO_OPTIMIZE;
        let transform = Transform::new_flags_context(
            GlobalContext::new(),
            profile,
            doubles,
            &Profile::new_xyz(),
            PixelFormat::XYZ_DBL,
            intent,
            flags,
        )
        .map_err(|_| ProfileError::NoForwardTable)?;
        Ok(Self {
            transform,
            channels: doubles.channels(),
            scale,
        })
    }

    /// `values` run from 0 to 1, or are L*, a*, b*.
    pub(crate) fn colors(&self, values: &[f64]) -> Vec<Xyz> {
        let mut colors = vec![[0.0; 3]; values.len() / self.channels];
        let held = |&value: &f64| {
            let value = if value.is_nan() { 0.0 } else { value };
            self.scale.map_or(value.clamp(-500.0, 500.0), |scale| {
                value.clamp(0.0, 1.0) * scale
            })
        };
        let values: Vec<f64> = values[..colors.len() * self.channels]
            .iter()
            .map(held)
            .collect();
        if !values.is_empty() {
            self.transform.transform_pixels(
                bytemuck::cast_slice(&values),
                bytemuck::cast_slice_mut(&mut colors),
            );
        }
        colors.into_iter().map(Xyz::from).collect()
    }
}
