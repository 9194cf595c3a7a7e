//! Converts an image's pixels, in bands that are separated and compressed in parallel.
//!
//! The result is the same on any number of threads.

use icas_image::adler::{Adler32, ZLIB_HEADER};
use icas_image::png_filter;
use icas_profile::{Band, Plates};
use rayon::prelude::*;

use super::masks::{self, ColorKey, Matte};
use super::{Pixels, Samples, Tools};
use crate::color::{Colorant, Mapping};
use crate::error::Result;
use crate::limits;
use crate::syntax::bits::Bits;
use crate::syntax::{Dict, Document, Object, Piece};

/// The pixels of one band. Smaller bands compress less well; larger ones leave the processor's cache.
pub(super) const BAND_PIXELS: usize = 1 << 16;
/// The bands that are read at a time, for each thread.
const BANDS_A_THREAD: usize = 4;

/// Raw rows, and their opacity if there is a matte.
struct RawBand {
    colors: Vec<u8>,
    alpha: Vec<u8>,
}

/// All that a thread needs to convert a band.
pub(super) struct Recoder<'a> {
    mapping: &'a Mapping,
    ranges: &'a [[f64; 2]],
    width: usize,
    row_bytes: usize,
    bits: usize,
    /// The bits of a converted sample: 8 or 16.
    depth: usize,
    /// The matte's colour, and the depth and range of the opacity.
    matte: Option<(Vec<f64>, usize, [f64; 2])>,
    /// For 8 bits where one channel tells all, that channel and the inks of each of its codes.
    levels: Option<(usize, Vec<u8>)>,
}

/// What is known of an image beside its samples.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hints {
    /// The channel that tells all, if it holds only greys.
    pub(super) gray: Option<usize>,
    /// The size to bring it down to, if it is a photograph.
    pub(super) size: Option<[usize; 2]>,
    /// Whether it was coded with loss, as only photographs are.
    pub(super) was_lossy: bool,
}

/// Reads an image a few bands at a time.
struct Bands<'a, 's> {
    document: &'a Document,
    samples: Samples<'s>,
    matte: Option<Matte<'a>>,
    key: Option<ColorKey>,
    rows_left: usize,
}

/// Writes an image with the entries of `dict` and the converted `samples`, whose codes stand for
/// values in `ranges`.
pub(crate) fn recode(
    tools: &mut Tools<'_, '_>,
    mut dict: Dict,
    mut samples: Samples<'_>,
    (ranges, mapping): (&[[f64; 2]], &Mapping),
    hints: Hints,
) -> Result<Object> {
    let document = tools.document;
    let matte = masks::take_matte(document, tools.writer, &mut dict, &mut samples)?;
    let key = ColorKey::take(document, tools.writer, &mut dict, &samples)?;
    let size = [samples.width, samples.height];
    let channels = mapping.colorants.len();
    let may_shrink = tools.packing.quality.is_some() || hints.size.is_some();
    let is_whole = may_shrink
        && size[0] as u64 * (size[1] * channels) as u64 <= limits::WHOLE_IMAGE_BYTES as u64;
    let mut recoder = Recoder::new(&samples, ranges, mapping);
    if !is_whole && !tools.packing.is_plain {
        recoder.depth = samples.bits.max(8);
    }
    match &matte {
        Some(matte) => {
            recoder.matte = Some((matte.color.clone(), matte.alpha.bits, matte.alpha_range))
        }
        None => recoder.tabulate(hints.gray)?,
    }
    let mut bands = Bands {
        document,
        rows_left: size[1],
        samples,
        matte,
        key,
    };
    let image = if is_whole {
        let mut pixels = Pixels {
            size,
            channels,
            codes: Vec::with_capacity(size[0] * size[1] * channels),
        };
        bands.each(
            |band| recoder.inks(band),
            |inks| {
                pixels.codes.extend(inks);
                Ok(())
            },
        )?;
        let is_photograph = hints.was_lossy || !pixels.is_line_art();
        if let Some(size) = hints.size.filter(|_| is_photograph) {
            pixels = pixels.resampled(size);
        }
        pixels.write(tools, dict, &mapping.colorants, is_photograph)?
    } else {
        describe(tools, &mut dict, size, recoder.depth, &mapping.colorants)?;
        recoder.stream(tools, dict, &mut bands)?
    };
    bands.samples.finish()?;
    bands.key.map(|key| key.finish(tools.writer)).transpose()?;
    Ok(image)
}

/// Sets the entries of an image whose rows are made by [`piece`].
pub(super) fn describe(
    tools: &mut Tools<'_, '_>,
    dict: &mut Dict,
    [width, height]: [usize; 2],
    depth: usize,
    colorants: &[Colorant],
) -> Result<()> {
    let predictor = Dict::of([
        ("Predictor", 15.into()),
        ("Colors", colorants.len().into()),
        ("BitsPerComponent", depth.into()),
        ("Columns", width.into()),
    ]);
    dict.remove(&["Decode", "DL"]);
    dict.set("Type", Object::name("XObject"));
    dict.set("Subtype", Object::name("Image"));
    dict.set("Width", width);
    dict.set("Height", height);
    dict.set("BitsPerComponent", depth);
    if tools.planner.plates.is_device_gray(colorants) {
        dict.set("ColorSpace", Object::name("DeviceGray"));
        dict.set("Decode", Object::array([1.0, 0.0]));
    } else {
        dict.set("ColorSpace", tools.space(colorants)?);
    }
    dict.set("Filter", Object::name("FlateDecode"));
    dict.set("DecodeParms", predictor);
    Ok(())
}

/// Rows of `length` bytes, with `pixel` bytes to a pixel, predicted and compressed.
pub(super) fn piece(inks: &[u8], length: usize, pixel: usize, is_draft: bool) -> Piece {
    let mut filtered = Vec::with_capacity(inks.len() + inks.len() / length);
    png_filter::sub(&inks[..length], pixel, &mut filtered);
    for (row, above) in inks[length..]
        .chunks_exact(length)
        .zip(inks.chunks_exact(length))
    {
        png_filter::up(row, above, &mut filtered);
    }
    Piece::new(&filtered, is_draft)
}

impl Bands<'_, '_> {
    /// Converts all bands in parallel while the next are read, and takes the results in order.
    fn each<T: Send>(
        &mut self,
        convert: impl Fn(&RawBand) -> Result<T> + Sync,
        mut take: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let mut bands = self.read()?;
        while !bands.is_empty() {
            let convert = || bands.par_iter().map(&convert).collect::<Result<Vec<_>>>();
            let (converted, next) = rayon::join(convert, || self.read());
            converted?.into_iter().try_for_each(&mut take)?;
            bands = next?;
        }
        Ok(())
    }

    fn read(&mut self) -> Result<Vec<RawBand>> {
        let band_rows = (BAND_PIXELS / self.samples.width).max(1);
        let mut bands = Vec::new();
        while self.rows_left > 0 && bands.len() < BANDS_A_THREAD * rayon::current_num_threads() {
            let count = band_rows.min(self.rows_left);
            self.rows_left -= count;
            let colors = self.samples.read(count)?;
            if let Some(key) = &mut self.key {
                key.add_rows(&colors, &self.samples);
            }
            let alpha = self.matte.as_mut().map(|matte| matte.alpha.read(count));
            let alpha = alpha.transpose()?.unwrap_or_default();
            bands.push(RawBand { colors, alpha });
        }
        self.document.release();
        Ok(bands)
    }
}

/// A colour for each 8-bit code of `channel`, in a picture that holds only greys.
pub(super) fn grays(ranges: &[[f64; 2]], channel: usize) -> Vec<f32> {
    let is_level = |own: usize| own == channel || ranges.len() == 3;
    let levels = unpack(&Vec::from_iter(0..=255), 256, 8, &ranges[channel..=channel]);
    let color = |level| (0..ranges.len()).map(move |own| if is_level(own) { level } else { 0.0 });
    levels.into_iter().flat_map(color).collect()
}

impl<'a> Recoder<'a> {
    pub(super) fn new(samples: &Samples<'_>, ranges: &'a [[f64; 2]], mapping: &'a Mapping) -> Self {
        Self {
            mapping,
            ranges,
            width: samples.width,
            row_bytes: samples.row_bytes(),
            bits: samples.bits,
            depth: 8,
            matte: None,
            levels: None,
        }
    }

    /// Whether rows of 8-bit CMYK come out as they are.
    pub(super) fn keeps(&self, rows: &[u8]) -> Result<bool> {
        let before = self.quantize(&unpack(rows, self.row_bytes, 8, self.ranges));
        let band = RawBand {
            colors: rows.into(),
            alpha: Vec::new(),
        };
        Ok(self.inks(&band)? == before)
    }

    fn tabulate(&mut self, gray: Option<usize>) -> Result<()> {
        let channel = gray.or((self.ranges.len() == 1).then_some(0));
        if let (Some(channel), 8) = (channel, self.bits) {
            let inks = self.mapping.apply(&grays(self.ranges, channel))?;
            self.levels = Some((channel, self.quantize(&inks)));
        }
        Ok(())
    }

    /// Writes the image without loss, and without ever holding all of it.
    fn stream(
        &self,
        tools: &mut Tools<'_, '_>,
        dict: Dict,
        bands: &mut Bands<'_, '_>,
    ) -> Result<Object> {
        let channels = self.mapping.colorants.len();
        let pixel = channels * self.depth / 8;
        let is_draft = tools.writer.is_draft();
        let convert = |band: &RawBand| {
            Ok(piece(
                &self.inks(band)?,
                self.width * pixel,
                pixel,
                is_draft,
            ))
        };
        let before = tools.writer.written();
        let image = tools.writer.add_long_stream(dict, |writer| {
            let mut checksum = Adler32::EMPTY;
            writer.append(&ZLIB_HEADER)?;
            bands.each(convert, |piece| writer.append(piece.join(&mut checksum)))?;
            writer.append(&checksum.zlib_trailer())
        })?;
        if matches!(channels, 1 | 4) {
            tools.growth.lossless += tools.writer.written() - before;
        }
        Ok(image)
    }

    fn inks(&self, band: &RawBand) -> Result<Vec<u8>> {
        let count = self.mapping.colorants.len();
        let rows = band.colors.len() / self.row_bytes;
        if let Some((channel, levels)) = &self.levels {
            let inks = |&code: &u8| &levels[usize::from(code) * count..][..count];
            let codes = band.colors[*channel..].iter().step_by(self.ranges.len());
            return Ok(codes.flat_map(inks).copied().collect());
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
        match self.depth {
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
