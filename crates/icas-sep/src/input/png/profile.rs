//! The colour space that a PNG declares, as an ICC profile.

use std::io::Read;

use super::chunks::{Chunks, DamagedChunk};
use crate::input::synthetic::{self, Chromaticities, Transfer};
use crate::input::{Color, InputError, Result, limits};

/// The profile by iCCP, else cICP, else sRGB, else gAMA and cHRM. `None` stands for sRGB.
pub(super) fn read(chunks: &Chunks, color: Color) -> Result<Option<Vec<u8>>> {
    if let Some(chunk) = chunks.get(b"iCCP").map_err(unreadable)? {
        let profile = inflate(&chunk).ok_or_else(|| unreadable(DamagedChunk(*b"iCCP")))?;
        return Ok(Some(profile));
    }
    let (chromaticities, transfer) = match chunks.get(b"cICP").map_err(unreadable)? {
        Some(code_points) => by_code_points(&code_points)?,
        None if chunks.has(b"sRGB") => return Ok(None),
        None => by_numbers(chunks).map_err(unreadable)?,
    };
    match (color, transfer) {
        (Color::Gray, Transfer::Srgb) => Ok(None),
        (Color::Gray, _) => synthetic::gray(transfer).map(Some),
        (_, Transfer::Srgb) if chromaticities == synthetic::SRGB => Ok(None),
        _ => synthetic::rgb(chromaticities, transfer).map(Some),
    }
}

fn unreadable(chunk: DamagedChunk) -> InputError {
    InputError::Profile(chunk.to_string())
}

fn inflate(chunk: &[u8]) -> Option<Vec<u8>> {
    let name_length = chunk.iter().position(|&byte| byte == 0)?;
    let stream = chunk[name_length + 1..].strip_prefix(&[0])?;
    let mut profile = Vec::new();
    flate2::read::ZlibDecoder::new(stream)
        .take(limits::MAX_PROFILE_BYTES + 1)
        .read_to_end(&mut profile)
        .ok()?;
    (1..=limits::MAX_PROFILE_BYTES)
        .contains(&(profile.len() as u64))
        .then_some(profile)
}

/// Code points are those of ITU-T H.273: primaries, transfer, matrix and full range.
fn by_code_points(code_points: &[u8]) -> Result<(Chromaticities, Transfer)> {
    match code_points {
        [1, 13, 0, 1] => Ok((synthetic::SRGB, Transfer::Srgb)),
        [12, 13, 0, 1] => Ok((synthetic::DISPLAY_P3, Transfer::Srgb)),
        _ => Err(InputError::Profile(
            "its cICP chunk names a video or HDR colour space".into(),
        )),
    }
}

fn by_numbers(chunks: &Chunks) -> std::result::Result<(Chromaticities, Transfer), DamagedChunk> {
    let real = |number: u32| f64::from(number) / 100_000.0;
    let is_srgb = |given: &Chromaticities| {
        let mut pairs = given
            .as_flattened()
            .iter()
            .zip(synthetic::SRGB.as_flattened());
        pairs.all(|(a, b)| (a - b).abs() < 0.001)
    };
    let chromaticities = chunks
        .numbers::<8>(b"cHRM")?
        .map(|n| std::array::from_fn(|i| [real(n[2 * i]), real(n[2 * i + 1])]))
        .filter(|given| !is_srgb(given));
    let transfer = match chunks.numbers::<1>(b"gAMA")? {
        None | Some([0]) => Transfer::Srgb,
        // Programs write 1/2.2, or 0.45, to mean sRGB. The pure power would darken the shadows.
        Some([45_000..=45_600]) if chromaticities.is_none() => Transfer::Srgb,
        Some([gamma]) => Transfer::Power(1.0 / real(gamma)),
    };
    Ok((chromaticities.unwrap_or(synthetic::SRGB), transfer))
}
