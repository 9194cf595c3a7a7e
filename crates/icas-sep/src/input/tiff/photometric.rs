//! What a page's samples mean: which are colour, in what encoding, and which is alpha.

use super::codec::Codec;
use super::layout::Layout;
use super::recode::{Encoding, Recode};
use super::unpack::{Depth, rescale};
use super::ycbcr::YCbCr;
use crate::input::ifd::{Directory, garbled, tag};
use crate::input::normalize::{Alpha, AlphaKind, Flatten};
use crate::input::{Color, InputError, Result, Sample, limits};

const WHITE_IS_ZERO: u64 = 0;
const BLACK_IS_ZERO: u64 = 1;
pub(super) const RGB: u64 = 2;
const PALETTE: u64 = 3;
pub(super) const SEPARATED: u64 = 5;
pub(super) const YCBCR: u64 = 6;
pub(super) const CIE_LAB: u64 = 8;
const ICC_LAB: u64 = 9;

const ASSOCIATED_ALPHA: u64 = 1;
const UNASSOCIATED_ALPHA: u64 = 2;

/// Names an exotic colour model before its depth or codec gets the blame.
pub(super) fn refuse_exotic(page: &Directory<'_>) -> Result<()> {
    Err(InputError::unsupported(
        match page.integer(tag::PHOTOMETRIC)? {
            Some(4) => "a TIFF transparency mask",
            Some(10) => "ITU Lab TIFF",
            Some(32803 | 34892) => "a camera raw file",
            Some(32844 | 32845) => "LogLuv TIFF",
            _ => return Ok(()),
        },
    ))
}

pub(super) fn read(
    page: &Directory<'_>,
    layout: &Layout,
    extra_inks: bool,
    notices: &mut Vec<String>,
) -> Result<(Recode, Flatten)> {
    let photometric = match page.integer(tag::PHOTOMETRIC)? {
        Some(value) => value,
        None if matches!(layout.codec, Codec::Fax(_)) => WHITE_IS_ZERO,
        None if layout.samples == 3 && !matches!(layout.codec, Codec::Jpeg { .. }) => {
            notices.push("the file names no colour model, and is taken to be RGB".into());
            RGB
        }
        // A guess at the polarity could print a negative.
        None => return Err(InputError::damaged("it names no colour model")),
    };
    let mut extras = page.integers(tag::EXTRA_SAMPLES, layout.samples)?;
    if extra_inks && photometric == SEPARATED {
        let unspecified = extras.iter().take_while(|&&meaning| meaning == 0).count();
        // Photoshop's may be saved selections, and their polarity is not known.
        if unspecified > 0 && page.has(tag::PHOTOSHOP) {
            return Err(InputError::unsupported(
                "proofing Photoshop's extra channels",
            ));
        }
        extras.drain(..unspecified);
    }
    let (color, encoding) = color_model(page, layout, photometric, &extras)?;
    let stored_channels = if photometric == PALETTE {
        1
    } else {
        color.channels()
    };
    let Some(extra_count) = layout.samples.checked_sub(stored_channels) else {
        return Err(match color {
            Color::Lab => InputError::unsupported("Lab TIFF without a* and b*"),
            _ => InputError::damaged("it has too few channels for its colour model"),
        });
    };

    if extras.is_empty() && extra_count == 1 {
        notices.push("an undeclared extra channel is taken to be alpha".into());
        extras.push(UNASSOCIATED_ALPHA);
    }
    // The tag describes the last samples of a pixel.
    let undeclared = extra_count.saturating_sub(extras.len());
    let declared = &extras[extras.len().saturating_sub(extra_count)..];
    let alpha = declared.iter().enumerate().find_map(|(place, &meaning)| {
        let kind = match (meaning, photometric) {
            (UNASSOCIATED_ALPHA, _) | (ASSOCIATED_ALPHA, PALETTE) => AlphaKind::Straight,
            (ASSOCIATED_ALPHA, WHITE_IS_ZERO | SEPARATED) => AlphaKind::OverPaper,
            (ASSOCIATED_ALPHA, _) => AlphaKind::OverBlack,
            _ => return None,
        };
        let index = color.channels() + undeclared + place;
        Some(Alpha { index, kind })
    });
    let unused = extra_count - usize::from(alpha.is_some());
    if unused > 0 {
        let verb = if unused == 1 {
            "channel is"
        } else {
            "channels are"
        };
        notices.push(format!(
            "{unused} extra {verb} left out of the separation (spot colours or saved selections)"
        ));
    }

    let sample = layout.depth.sample();
    let recode = Recode {
        encoding,
        color,
        sample,
        samples: layout.samples,
    };
    let flatten = Flatten {
        color,
        sample,
        samples: color.channels() + extra_count,
        alpha,
    };
    Ok((recode, flatten))
}

fn color_model(
    page: &Directory<'_>,
    layout: &Layout,
    photometric: u64,
    extras: &[u64],
) -> Result<(Color, Encoding)> {
    Ok(match (photometric, layout.depth) {
        (WHITE_IS_ZERO, _) => (Color::Gray, Encoding::Inverted),
        (BLACK_IS_ZERO, _) => (Color::Gray, Encoding::Plain),
        (RGB, _) => (Color::Rgb, Encoding::Plain),
        (PALETTE, depth) => (Color::Rgb, palette(page, depth)?),
        (SEPARATED, depth) => {
            let color = inks(page, layout.samples, extras)?;
            (color, dot_range(page, depth, color.channels())?)
        }
        (YCBCR, _) if layout.jpeg_converts_ycbcr() => (Color::Rgb, Encoding::Plain),
        (YCBCR, _) => (Color::Rgb, Encoding::YCbCr(YCbCr::read(page)?)),
        (CIE_LAB | ICC_LAB, Depth::Float(_)) | (ICC_LAB, Depth::Integer(8)) => {
            (Color::Lab, Encoding::Plain)
        }
        (CIE_LAB, Depth::Integer(8 | 16)) => (Color::Lab, Encoding::SignedLab),
        (ICC_LAB, Depth::Integer(16)) => (Color::Lab, Encoding::Version2Lab),
        (CIE_LAB | ICC_LAB, depth) => {
            return Err(InputError::unsupported(format!(
                "{}-bit Lab TIFF",
                depth.bits()
            )));
        }
        (other, _) => {
            return Err(InputError::unsupported(format!(
                "TIFF colour model {other}"
            )));
        }
    })
}

fn inks(page: &Directory<'_>, samples: usize, extras: &[u64]) -> Result<Color> {
    let is_cmyk = page.integer(tag::INK_SET)?.unwrap_or(1) == 1;
    let mut count = samples.saturating_sub(extras.len());
    if !is_cmyk {
        // Some writers declare every ink after the fourth as an unspecified extra sample too.
        let unspecified = extras.iter().take_while(|&&meaning| meaning == 0).count();
        let named = page.strings(tag::INK_NAMES, samples)?.len() as u64;
        let declared = page.integer(tag::NUMBER_OF_INKS)?.unwrap_or(named);
        count = declared.clamp(count as u64, (count + unspecified) as u64) as usize;
    }
    match count {
        4 if is_cmyk => Ok(Color::Cmyk),
        ..4 if is_cmyk => Err(InputError::unsupported(
            "CMYK TIFF with fewer than four inks",
        )),
        1..=limits::MAX_INKS => Ok(Color::Inks(count)),
        _ => Err(InputError::unsupported(format!("TIFF with {count} inks"))),
    }
}

fn dot_range(page: &Directory<'_>, depth: Depth, inks: usize) -> Result<Encoding> {
    let Depth::Integer(bits) = depth else {
        return Ok(Encoding::Plain);
    };
    let codes = page.integers(tag::DOT_RANGE, 2 * inks)?;
    let most = (1 << bits) - 1;
    let (pairs, rest) = codes.as_chunks::<2>();
    if !rest.is_empty()
        || ![0, 1, inks].contains(&pairs.len())
        || pairs
            .iter()
            .any(|&[none, solid]| none == solid || none.max(solid) > most)
    {
        return Err(garbled(tag::DOT_RANGE));
    }
    if pairs.iter().all(|&pair| pair == [0, most]) {
        return Ok(Encoding::Plain);
    }
    let full = if bits <= 8 { 0xFF } else { 0xFFFF };
    let widen = |pair: &[u64; 2]| pair.map(|code| rescale(code as u32, bits, full) as f32);
    Ok(Encoding::DotRange(
        pairs.iter().cycle().take(inks).map(widen).collect(),
    ))
}

fn palette(page: &Directory<'_>, depth: Depth) -> Result<Encoding> {
    let Depth::Integer(bits) = depth else {
        return Err(garbled(tag::SAMPLE_FORMAT));
    };
    let size = 1 << bits;
    let map = page.integers(tag::COLOR_MAP, 3 * size + 1)?;
    if map.len() != 3 * size {
        return Err(garbled(tag::COLOR_MAP));
    }
    // Some writers store 8-bit values where 16-bit ones belong.
    let scale = if map.iter().all(|&value| value < 256) {
        257
    } else {
        1
    };
    // Others shift instead of scaling, so only the high byte keeps their white pure.
    let shift = if depth.sample() == Sample::U8 { 8 } else { 0 };
    let entry = |index| [0, 1, 2].map(|c| (map[c * size + index] as u16 * scale) >> shift);
    Ok(Encoding::Palette((0..size).map(entry).collect()))
}
