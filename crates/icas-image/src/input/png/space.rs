//! The colour space that a PNG declares.

use super::chunks::{Chunks, inflate, split_at_zero};
use crate::input::colorimetry::{self, Chromaticities, D65, Space, Transfer};
use crate::input::{Color, ProfileFault};

type Result<T> = std::result::Result<T, ProfileFault>;

/// By cICP, else iCCP, else sRGB, else gAMA and cHRM: the order of PNG's third edition.
pub(super) fn read(chunks: &Chunks, color: Color, notices: &mut Vec<String>) -> Result<Space> {
    let space = |(chromaticities, transfer)| match color {
        Color::Gray => colorimetry::gray(&transfer),
        _ => colorimetry::rgb(chromaticities, &transfer),
    };
    if let Some(code_points) = chunks.get(b"cICP")? {
        match by_code_points(&code_points) {
            Some(numbers) => return space(numbers),
            // The profile is there for programs that cannot show such a space.
            None if chunks.has(b"iCCP") => {
                let notice = "the cICP chunk names a video or HDR colour space, \
                              so the embedded profile is used in its place";
                notices.push(notice.into());
            }
            None => return Err(ProfileFault::VideoSpace),
        }
    }
    if let Some(chunk) = chunks.get(b"iCCP")? {
        let profile = split_at_zero(&chunk).and_then(|(_, rest)| inflate(rest.strip_prefix(&[0])?));
        return profile
            .map(Space::Profile)
            .ok_or(ProfileFault::Chunk(*b"iCCP"));
    }
    if chunks.has(b"sRGB") {
        return Ok(Space::Srgb);
    }
    // Programs write sRGB's numbers into every file, so those say nothing.
    Ok(match space(by_numbers(chunks)?)? {
        Space::Srgb => Space::Unstated,
        other => other,
    })
}

/// Code points are those of ITU-T H.273: primaries, transfer, matrix and full range.
fn by_code_points(code_points: &[u8]) -> Option<(Chromaticities, Transfer)> {
    let &[primaries, transfer, 0, 1] = code_points else {
        return None;
    };
    let chromaticities = match primaries {
        1 => colorimetry::SRGB,
        5 => [D65, [0.64, 0.33], [0.29, 0.60], [0.15, 0.06]], // PAL
        6 | 7 => [D65, [0.63, 0.34], [0.31, 0.595], [0.155, 0.07]], // NTSC
        9 => [D65, [0.708, 0.292], [0.17, 0.797], [0.131, 0.046]], // BT.2020
        12 => colorimetry::DISPLAY_P3,
        _ => return None,
    };
    let transfer = match transfer {
        1 | 6 | 14 | 15 => Transfer::Video,
        4 => Transfer::Power(2.2),
        5 => Transfer::Power(2.8),
        8 => Transfer::Power(1.0),
        13 => Transfer::Srgb,
        _ => return None,
    };
    Some((chromaticities, transfer))
}

fn by_numbers(chunks: &Chunks) -> Result<(Chromaticities, Transfer)> {
    let real = |number: u32| f64::from(number) / 100_000.0;
    let is_srgb = |given: &_| matches!(colorimetry::known(given), Some((_, colorimetry::SRGB, _)));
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
    Ok((chromaticities.unwrap_or(colorimetry::SRGB), transfer))
}
