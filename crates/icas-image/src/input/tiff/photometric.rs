//! What a page's samples mean: which are colour, in what encoding, and which is alpha.

use icas_profile::MAX_INKS;

use super::compression::Codec;
use super::layout::Layout;
use super::samples::model::*;
use crate::input::pixels::{Alpha, AlphaKind, Depth, Encoding, Layering, YCbCr, rescale};
use crate::input::tags::{Directory, garbled, tag};
use crate::input::{Color, Damage, Result, Sample, UnsupportedForm};

/// Values of the ExtraSamples tag.
const UNSPECIFIED: u64 = 0;
const ASSOCIATED_ALPHA: u64 = 1;
const UNASSOCIATED_ALPHA: u64 = 2;

/// What is known of a page's last samples from outside its TIFF tags.
pub(super) struct Hints {
    /// How many of them Photoshop's resources describe.
    pub(super) described: usize,
    /// Whether the others are inks, if they are unspecified and follow inks.
    pub(super) extra_inks: bool,
}

/// The encoding of the colours, and the layering of the recoded pixel, as yet without spots.
pub(super) fn read(
    page: &Directory<'_>,
    layout: &Layout,
    hints: &Hints,
    notices: &mut Vec<String>,
) -> Result<(Encoding, Layering)> {
    let photometric = match layout.model {
        Some(value) => value,
        None if matches!(layout.codec, Codec::Fax(_)) => WHITE_IS_ZERO,
        None if layout.samples == 3 && !matches!(layout.codec, Codec::Jpeg { .. }) => {
            notices.push("the file names no colour model, and is taken to be RGB".into());
            RGB
        }
        // A guess at the polarity could print a negative.
        None => return Err(Damage::NoColorModel.into()),
    };
    let mut extras = page.integers(tag::EXTRA_SAMPLES, layout.samples)?;
    let declared_extras = extras.len();
    if extras.is_empty() {
        extras = vec![UNSPECIFIED; hints.described.min(layout.samples)];
    } else if hints.extra_inks && hints.described == 0 && photometric == SEPARATED {
        let unspecified = leading_unspecified(&extras);
        // Photoshop's may be saved selections, and are not stored as inks are.
        if unspecified > 0 && page.has(tag::PHOTOSHOP) {
            return Err(UnsupportedForm::UnnamedChannels.into());
        }
        extras.drain(..unspecified);
    }
    let (color, encoding) = color_model(page, layout, photometric, &extras)?;
    let stored_channels = match photometric {
        PALETTE => 1,
        _ => color.channels(),
    };
    let Some(extra_count) = layout.samples.checked_sub(stored_channels) else {
        return Err(match color {
            Color::Lab => UnsupportedForm::LightnessOnly.into(),
            _ => Damage::TooFewChannels.into(),
        });
    };
    if declared_extras > extra_count && !matches!(color, Color::Inks(_)) {
        let notice = "the ExtraSamples tag claims a channel that the colours need, and is ignored";
        notices.push(notice.into());
    }
    if extras.is_empty() && extra_count == 1 {
        notices.push("an undeclared extra channel is taken to be alpha".into());
        extras.push(UNASSOCIATED_ALPHA);
    }
    let samples = color.channels() + extra_count;
    let layering = Layering {
        color,
        sample: layout.depth.sample(),
        samples,
        alpha: alpha(
            &extras[extras.len().saturating_sub(extra_count)..],
            samples,
            photometric,
        ),
        spots: Vec::new(),
    };
    Ok((encoding, layering))
}

fn leading_unspecified(extras: &[u64]) -> usize {
    extras
        .iter()
        .take_while(|&&kind| kind == UNSPECIFIED)
        .count()
}

/// The first alpha among `extras`, which describe the last of a pixel's `samples`.
fn alpha(extras: &[u64], samples: usize, photometric: u64) -> Option<Alpha> {
    let places = samples - extras.len()..;
    extras.iter().zip(places).find_map(|(&meaning, index)| {
        let kind = match (meaning, photometric) {
            (UNASSOCIATED_ALPHA, _) | (ASSOCIATED_ALPHA, PALETTE) => AlphaKind::Straight,
            // Premultiplying moves a sample towards zero, which in these models is paper.
            (ASSOCIATED_ALPHA, WHITE_IS_ZERO | SEPARATED) => AlphaKind::OverPaper,
            (ASSOCIATED_ALPHA, _) => AlphaKind::OverBlack,
            _ => return None,
        };
        Some(Alpha { index, kind })
    })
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
        (YCBCR, _) => (Color::Rgb, Encoding::YCbCr(ycbcr(page)?)),
        (CIE_LAB | ICC_LAB, Depth::Float(_)) | (ICC_LAB, Depth::Integer(8)) => {
            (Color::Lab, Encoding::Plain)
        }
        (CIE_LAB, Depth::Integer(8 | 16)) => (Color::Lab, Encoding::SignedLab),
        (ICC_LAB, Depth::Integer(16)) => (Color::Lab, Encoding::Version2Lab),
        (CIE_LAB | ICC_LAB, depth) => {
            let bits = depth.bits() as u64;
            return Err(UnsupportedForm::TiffSamples { bits, kind: "Lab" }.into());
        }
        (other, _) => return Err(UnsupportedForm::TiffColorModel(other).into()),
    })
}

fn inks(page: &Directory<'_>, samples: usize, extras: &[u64]) -> Result<Color> {
    let is_cmyk = page.integer(tag::INK_SET)?.unwrap_or(1) == 1;
    let mut count = samples.saturating_sub(extras.len());
    if !is_cmyk {
        // Some writers declare every ink after the fourth as an unspecified extra sample too.
        let unspecified = leading_unspecified(extras);
        let named = page.strings(tag::INK_NAMES, samples)?.len() as u64;
        let declared = page.integer(tag::NUMBER_OF_INKS)?.unwrap_or(named);
        count = declared.clamp(count as u64, (count + unspecified) as u64) as usize;
    }
    match count {
        // An ExtraSamples tag that leaves too few inks is left over from the picture in RGB.
        ..=4 if is_cmyk && samples >= 4 => Ok(Color::Cmyk),
        ..4 if is_cmyk => Err(UnsupportedForm::PartialCmyk.into()),
        1..=MAX_INKS => Ok(Color::Inks(count)),
        _ => Err(UnsupportedForm::Inks(count).into()),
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

fn ycbcr(page: &Directory<'_>) -> Result<YCbCr> {
    let weights = match page.reals(tag::YCBCR_COEFFICIENTS, 3)?[..] {
        [] => [0.299, 0.587, 0.114],
        [r, g, b] if [r, g, b].iter().all(|w| (0.001..1.0).contains(w)) => [r, g, b],
        _ => return Err(garbled(tag::YCBCR_COEFFICIENTS)),
    };
    let mut reference = page.reals(tag::REFERENCE_BLACK_WHITE, 6)?;
    if reference.is_empty() {
        reference = vec![0.0, 255.0, 128.0, 255.0, 128.0, 255.0];
    }
    let channel = |index: usize, range: f64| match reference.as_chunks().0.get(index) {
        Some(&[zero, full]) if full.is_finite() && zero.is_finite() && full > zero => {
            Ok((zero as f32, (range / (full - zero)) as f32))
        }
        _ => Err(garbled(tag::REFERENCE_BLACK_WHITE)),
    };
    Ok(YCbCr {
        weights: weights.map(|weight| weight as f32),
        coding: [channel(0, 255.0)?, channel(1, 127.0)?, channel(2, 127.0)?],
    })
}
