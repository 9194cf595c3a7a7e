//! Converts an image's pixels, in bands that are separated and compressed in parallel.
//!
//! The result is lossless, and the same on any number of threads.

use icas_image::adler::{Adler32, ZLIB_HEADER};
use icas_image::png_filter;
use icas_profile::{Band, Plates};
use rayon::prelude::*;

use super::masks::{self, ColorKey, Matte};
use super::{Samples, Tools};
use crate::color::Mapping;
use crate::error::Result;
use crate::syntax::bits::Bits;
use crate::syntax::{Dict, Object, Piece};

/// The pixels of one band. Smaller bands compress less well; larger ones leave the processor's cache.
const BAND_PIXELS: usize = 1 << 16;
/// The bands that are read at a time, for each thread.
const BANDS_A_THREAD: usize = 4;

/// Raw rows, and their opacity if there is a matte.
struct RawBand {
    colors: Vec<u8>,
    alpha: Vec<u8>,
}

/// All that a thread needs to convert a band.
struct Recoder<'a> {
    mapping: &'a Mapping,
    ranges: &'a [[f64; 2]],
    width: usize,
    row_bytes: usize,
    bits: usize,
    /// The matte's colour, and the depth and range of the opacity.
    matte: Option<(Vec<f64>, usize, [f64; 2])>,
    /// For one channel of 8 bits, the inks of each code.
    levels: Option<Vec<u8>>,
}

/// Writes an image with the entries of `dict` and the converted `samples`, whose codes stand for
/// values in `ranges`.
pub(crate) fn recode(
    tools: &mut Tools<'_, '_>,
    mut dict: Dict,
    mut samples: Samples<'_>,
    ranges: &[[f64; 2]],
    mapping: &Mapping,
) -> Result<Object> {
    let document = tools.document;
    let mut matte = masks::take_matte(document, tools.writer, &mut dict, &mut samples)?;
    let mut key = ColorKey::take(document, tools.writer, &mut dict, &samples)?;
    let mut recoder = Recoder {
        mapping,
        ranges,
        width: samples.width,
        row_bytes: samples.row_bytes(),
        bits: samples.bits,
        matte: matte
            .as_ref()
            .map(|matte| (matte.color.clone(), matte.alpha.bits, matte.alpha_range)),
        levels: None,
    };
    if samples.channels == 1 && samples.bits == 8 && matte.is_none() {
        let codes: Vec<u8> = (0..=255).collect();
        recoder.levels = Some(recoder.quantize(&mapping.apply(&unpack(&codes, 256, 8, ranges))?));
    }
    let depth = samples.bits.max(8);
    let predictor = Dict::of([
        ("Predictor", 15.into()),
        ("Colors", mapping.colorants.len().into()),
        ("BitsPerComponent", depth.into()),
        ("Columns", samples.width.into()),
    ]);
    dict.remove(&["Decode", "DL"]);
    dict.set("Width", samples.width);
    dict.set("Height", samples.height);
    dict.set("BitsPerComponent", depth);
    dict.set("ColorSpace", tools.space(&mapping.colorants)?);
    dict.set("Filter", Object::name("FlateDecode"));
    dict.set("DecodeParms", predictor);

    let band_rows = (BAND_PIXELS / samples.width).max(1);
    let mut rows_left = samples.height;
    let mut read_bands = || {
        let mut bands = Vec::new();
        while rows_left > 0 && bands.len() < BANDS_A_THREAD * rayon::current_num_threads() {
            let count = band_rows.min(rows_left);
            rows_left -= count;
            let colors = samples.read(count)?;
            if let Some(key) = &mut key {
                key.add_rows(&colors, &samples);
            }
            let alpha = matte
                .as_mut()
                .map(|Matte { alpha, .. }| alpha.read(count))
                .transpose()?;
            bands.push(RawBand {
                colors,
                alpha: alpha.unwrap_or_default(),
            });
        }
        document.release();
        Ok::<_, crate::Error>(bands)
    };
    let image = tools.writer.add_long_stream(dict, |writer| {
        let mut checksum = Adler32::EMPTY;
        writer.append(&ZLIB_HEADER)?;
        let mut bands = read_bands()?;
        while !bands.is_empty() {
            let convert = || {
                bands
                    .par_iter()
                    .map(|band| recoder.piece(band))
                    .collect::<Result<Vec<_>>>()
            };
            let (pieces, next) = rayon::join(convert, &mut read_bands);
            for piece in &pieces? {
                writer.append(piece.join(&mut checksum))?;
            }
            bands = next?;
        }
        writer.append(&checksum.zlib_trailer())
    })?;
    samples.finish()?;
    key.map(|key| key.finish(tools.writer)).transpose()?;
    Ok(image)
}

impl Recoder<'_> {
    fn piece(&self, band: &RawBand) -> Result<Piece> {
        let inks = self.inks(band)?;
        let pixel = self.mapping.colorants.len() * self.bits.max(8) / 8;
        let length = self.width * pixel;
        let mut filtered = Vec::with_capacity(inks.len() + inks.len() / length);
        png_filter::sub(&inks[..length], pixel, &mut filtered);
        for (row, above) in inks[length..]
            .chunks_exact(length)
            .zip(inks.chunks_exact(length))
        {
            png_filter::up(row, above, &mut filtered);
        }
        Ok(Piece::new(&filtered))
    }

    fn inks(&self, band: &RawBand) -> Result<Vec<u8>> {
        let count = self.mapping.colorants.len();
        let rows = band.colors.len() / self.row_bytes;
        if let Some(levels) = &self.levels {
            let inks = |&code: &u8| &levels[usize::from(code) * count..][..count];
            return Ok(band.colors.iter().flat_map(inks).copied().collect());
        }
        let all = |range: [f64; 2]| self.ranges.iter().all(|found| *found == range);
        if let (Some((separator, layout)), 8, None) =
            (self.mapping.separator(), self.bits, &self.matte)
            && (all([0.0, 1.0]) || all([1.0, 0.0]))
        {
            let inverted: Option<Vec<u8>> =
                all([1.0, 0.0]).then(|| band.colors.iter().map(|code| !code).collect());
            let pixels = Band::new(
                inverted.as_ref().unwrap_or(&band.colors),
                layout,
                self.width,
                rows,
            );
            let mut inks = vec![0u8; rows * self.width * count];
            separator.separate(pixels, Plates::chunky(&mut inks))?;
            return Ok(inks);
        }
        let mut values = unpack(
            &band.colors,
            self.width * self.ranges.len(),
            self.bits,
            self.ranges,
        );
        if let Some((matte, bits, range)) = &self.matte {
            let alpha = unpack(&band.alpha, self.width, *bits, &[*range]);
            for (color, alpha) in values
                .chunks_exact_mut(matte.len())
                .zip(alpha)
                .filter(|(_, alpha)| *alpha > 0.0)
            {
                for (value, &matte) in color.iter_mut().zip(matte) {
                    *value = matte as f32 + (*value - matte as f32) / alpha;
                }
            }
        }
        Ok(self.quantize(&self.mapping.apply(&values)?))
    }

    fn quantize(&self, areas: &[f32]) -> Vec<u8> {
        match self.bits {
            16 => areas
                .iter()
                .flat_map(|area| ((area * 65535.0 + 0.5) as u16).to_be_bytes())
                .collect(),
            _ => areas
                .iter()
                .map(|area| (area * 255.0 + 0.5) as u8)
                .collect(),
        }
    }
}

/// The values of rows of `count` samples each.
fn unpack(rows: &[u8], count: usize, bits: usize, ranges: &[[f64; 2]]) -> Vec<f32> {
    let highest = f64::from((1u32 << bits) - 1);
    let scales: Vec<[f32; 2]> = ranges
        .iter()
        .map(|[low, high]| [*low as f32, (high - low) as f32])
        .collect();
    let mut values = Vec::with_capacity(rows.len() * 8 / bits);
    for row in rows.chunks_exact((count * bits).div_ceil(8)) {
        let mut reader = Bits::new(row);
        let mut value = |[low, span]: &[f32; 2]| {
            low + reader.read(bits).unwrap_or(0) as f32 / highest as f32 * span
        };
        values.extend(scales.iter().cycle().take(count).map(&mut value));
    }
    values
}
