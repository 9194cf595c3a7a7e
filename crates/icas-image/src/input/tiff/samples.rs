//! How a page's samples are stored, and the numbers of the colour models.

use crate::input::pixels::Depth;
use crate::input::tags::{Directory, garbled, tag};
use crate::input::{Result, UnsupportedForm};

/// Values of the PhotometricInterpretation tag.
pub(super) mod model {
    pub(in super::super) const WHITE_IS_ZERO: u64 = 0;
    pub(in super::super) const BLACK_IS_ZERO: u64 = 1;
    pub(in super::super) const RGB: u64 = 2;
    pub(in super::super) const PALETTE: u64 = 3;
    pub(in super::super) const SEPARATED: u64 = 5;
    pub(in super::super) const YCBCR: u64 = 6;
    pub(in super::super) const CIE_LAB: u64 = 8;
    pub(in super::super) const ICC_LAB: u64 = 9;
}

/// Names an exotic colour model before its depth or codec gets the blame.
pub(super) fn refuse_exotic(page: &Directory<'_>) -> Result<()> {
    let name = match page.integer(tag::PHOTOMETRIC)? {
        Some(4) => "a TIFF transparency mask",
        Some(10) => "ITU Lab TIFF",
        Some(32803 | 34892) => "a camera raw file",
        Some(32844 | 32845) => "LogLuv TIFF",
        _ => return Ok(()),
    };
    Err(UnsupportedForm::Format { name }.into())
}

pub(super) fn depth(page: &Directory<'_>, samples: usize) -> Result<Depth> {
    let uniform = |values: &[u64]| match values {
        [] => Ok(1),
        [first, rest @ ..] if rest.iter().all(|value| value == first) => Ok(*first),
        _ => Err(UnsupportedForm::MixedDepths),
    };
    let bits = uniform(&page.integers(tag::BITS_PER_SAMPLE, samples)?)?;
    let mut formats = page.integers(tag::SAMPLE_FORMAT, samples)?;
    if page.integer(tag::PHOTOMETRIC)? == Some(model::CIE_LAB) {
        // Its a* and b* are signed whether or not the writer says so.
        formats.retain(|&format| format != 2);
    }
    let refuse = |kind| Err(UnsupportedForm::TiffSamples { bits, kind }.into());
    match (uniform(&formats)?, bits) {
        (_, 0) => Err(garbled(tag::BITS_PER_SAMPLE)),
        (1 | 4, 1..=16) => Ok(Depth::Integer(bits as usize)),
        (3, 16 | 32 | 64) => Ok(Depth::Float(bits as usize)),
        (1 | 4, _) => refuse("integers"),
        (2, _) => refuse("signed integers"),
        (3, _) => refuse("floating-point numbers"),
        (5 | 6, _) => refuse("complex numbers"),
        _ => Err(garbled(tag::SAMPLE_FORMAT)),
    }
}

/// For each sample of a float page, the values that stand for 0 and 1, if it declares others.
///
/// Writers use the same tags for the extremes that happen to be in the picture. Those are seldom
/// whole numbers, and only whole numbers are taken for a scale.
pub(super) fn float_ranges(
    page: &Directory<'_>,
    colors: usize,
    samples: usize,
    notices: &mut Vec<String>,
) -> Result<Vec<[f32; 2]>> {
    /// The largest scale in use. Beyond it lie the limits of the float type itself.
    const LARGEST: f64 = 65536.0;
    let least = page.reals(tag::S_MIN_SAMPLE_VALUE, samples)?;
    let most = page.reals(tag::S_MAX_SAMPLE_VALUE, samples)?;
    let scale = |channels: std::ops::Range<usize>| {
        let of = |values: &[f64], at: usize| values.get(at).or(values.last()).copied();
        let zero = channels
            .clone()
            .filter_map(|at| of(&least, at))
            .reduce(f64::min);
        let one = channels.filter_map(|at| of(&most, at)).reduce(f64::max)?;
        let range = [zero.unwrap_or(0.0), one];
        let is_whole = range.iter().all(|v| v.fract() == 0.0 && v.abs() <= LARGEST);
        (is_whole && range[0] < one && one >= 1.0 && range != [0.0, 1.0]).then_some(range)
    };
    // The colours share one scale, or greys would not stay grey.
    let Some(shared @ [zero, one]) = scale(0..colors) else {
        return Ok(Vec::new());
    };
    notices.push(format!(
        "the floats are scaled by the range that the file declares, {zero} to {one}"
    ));
    let range = |at| match at < colors {
        true => shared,
        false => scale(at..at + 1).unwrap_or([0.0, 1.0]),
    };
    Ok((0..samples).map(|at| range(at).map(|v| v as f32)).collect())
}
