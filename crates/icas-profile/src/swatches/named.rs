//! ICC named-colour profiles.

use icas_core::{Lab, Xyz};

use super::binary::Fields;
use super::{Color, Result, Swatch, SwatchError};
use crate::measurements::text::decode_text;

/// The size of a profile's header, in bytes.
const HEADER: usize = 128;

pub(super) fn read(profile: &[u8]) -> Result<Vec<Swatch>> {
    let is_xyz = profile.get(20..24) == Some(b"XYZ ");
    let mut tag = Fields(find_tag(profile, b"ncl2")?);
    // The type, four reserved bytes and the vendor's flags.
    tag.bytes(12)?;
    let count = tag.u32()?;
    let device_channels = tag.u32()?;
    let prefix = name(&mut tag)?;
    let suffix = name(&mut tag)?;
    let mut swatches = Vec::new();
    for _ in 0..count {
        let root = name(&mut tag)?;
        if root.is_empty() {
            return Err(SwatchError::CutOff);
        }
        let codes = [tag.u16()?, tag.u16()?, tag.u16()?].map(|code| code as f64);
        tag.bytes(device_channels.saturating_mul(2))?;
        // The standard has this tag keep version 2's scale for Lab, in which 0xFF00 is L* 100. A
        // profile made on the other scale reads 0.4% too light.
        let color = if is_xyz {
            Xyz::from(codes.map(|code| code / 32768.0)).to_lab()
        } else {
            Lab::new(
                codes[0] / 652.8,
                codes[1] / 256.0 - 128.0,
                codes[2] / 256.0 - 128.0,
            )
        };
        swatches.push(Swatch::new(
            format!("{prefix}{root}{suffix}").trim(),
            Color::Lab(color),
        ));
    }
    Ok(swatches)
}

fn find_tag<'a>(profile: &'a [u8], signature: &[u8; 4]) -> Result<&'a [u8]> {
    let mut directory = Fields(profile);
    directory.bytes(HEADER)?;
    for _ in 0..directory.u32()? {
        let found = directory.array()?;
        let offset = directory.u32()?;
        let length = directory.u32()?;
        if found == *signature {
            return Fields(profile.get(offset..).unwrap_or_default()).bytes(length);
        }
    }
    Err(SwatchError::UnknownFormat)
}

fn name(tag: &mut Fields<'_>) -> Result<String> {
    let field = tag.bytes(32)?;
    let text = field.split(|&byte| byte == 0).next().unwrap_or_default();
    Ok(decode_text(text).0.into_owned())
}
