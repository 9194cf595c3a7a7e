//! Converts images. Where a new palette or a new name for the inks will do, the data is only copied.

mod bilevel;
mod codestream;
mod decode;
mod jpeg;
mod masks;
mod palette;
mod pixels;
mod plain;
mod recode;
mod scan;

use std::sync::Arc;

pub(crate) use decode::{Samples, own_space};
pub use pixels::Pixels;
pub(crate) use plain::{copy, stencil};
pub(crate) use recode::{Hints, recode};
pub(crate) use scan::GRAY_CODES;

use crate::color::{Colorant, Inked, Kind, Manner, Mapping, OutputSpaces, Planner, Space};
use crate::error::{Result, damaged};
use crate::syntax::filter::{self, Codec};
use crate::syntax::{Document, Object, Stream, Writer};
use recode::Recoder;
use scan::Scan;

/// What converts colour and writes it out.
pub(crate) struct Tools<'t, 'a> {
    pub(crate) document: &'a Document,
    pub(crate) planner: &'t mut Planner<'a>,
    pub(crate) spaces: &'t mut OutputSpaces,
    pub(crate) writer: &'t mut Writer<'a>,
    pub(crate) packing: Packing,
    pub(crate) growth: &'t mut Growth,
}

/// How images are stored.
#[derive(Clone, Copy)]
pub(crate) struct Packing {
    /// That of JPEG, for photographs. Without it nothing is lost.
    pub(crate) quality: Option<u8>,
    /// The most ink in a pixel, in 8-bit codes.
    pub(crate) limit: f32,
    /// Whether only what PDF 1.3 knows may be used: 8 bits, and no soft mask, JPEG 2000 or JBIG2.
    pub(crate) is_plain: bool,
}

/// The bytes of the result that an option could lessen.
#[derive(Clone, Copy, Default)]
pub(crate) struct Growth {
    /// Those of pictures that could be JPEG.
    pub(crate) lossless: u64,
    /// Those of pictures that are finer than print needs.
    pub(crate) too_fine: u64,
}

impl Tools<'_, '_> {
    pub(crate) fn space(&mut self, colorants: &[Colorant]) -> Result<Object> {
        self.spaces.any(colorants, self.planner, self.writer)
    }
}

/// Writes the converted image, and returns a reference to it. A photograph is brought down to
/// `size`, if there is one.
pub(crate) fn convert(
    tools: &mut Tools<'_, '_>,
    entry: &Object,
    (space, manner): (&Arc<Space>, Manner),
    size: Option<[usize; 2]>,
) -> Result<Object> {
    let document = tools.document;
    let image = document.resolve(entry);
    let stream = image.as_stream().ok_or_else(|| damaged("an image"))?;
    let mut dict = stream.dict.clone();
    // These are other renderings of the old colours.
    dict.remove(&["Alternates", "PieceInfo"]);
    dict.set("Type", Object::name("XObject"));
    masks::verify(document, &dict)?;
    plain::simplify(tools, &mut dict)?;
    let codec = filter::codec(document, &dict).map(|(codec, _)| codec);
    let has_matte = masks::matte(document, &dict).is_some();
    if let Kind::Indexed { base, palette } = &space.kind {
        let is_jpeg2000 = codec == Some(Codec::Jpeg2000);
        if has_matte || (is_jpeg2000 && dict.has("SMaskInData")) {
            return palette::expand(tools, stream, dict, space, manner);
        }
        dict.set("ColorSpace", indexed(tools, base, palette, manner)?);
        if !is_jpeg2000 {
            return copy(tools, stream, dict, 1);
        }
        // The data may hold the old palette too.
        dict.remove(&["Decode"]);
        return plain::decoded(tools, stream, dict, 1);
    }

    let channels = space.channels();
    let mapping = tools.planner.plan(space, None, manner)?;
    let bits = document
        .get(&dict, "BitsPerComponent")
        .as_count()
        .unwrap_or(1);
    let was_lossy = matches!(codec, Some(Codec::Jpeg | Codec::Jpeg2000));
    let has_tones = (was_lossy || bits >= 8) && mapping.colorants.len() >= channels.min(3);
    let size = size.filter(|_| has_tones);
    if let (Some(unchanged), None) = (&mapping.unchanged, size) {
        dict.set("ColorSpace", unchanged.clone());
        return copy(tools, stream, dict, channels);
    }
    let ranges = document
        .pairs(&dict, "Decode")
        .filter(|ranges| ranges.len() == channels);
    let ranges = ranges.unwrap_or_else(|| space.ranges());
    // Indices into a palette must not pass through a lossy codec.
    let may_shrink = has_tones && (size.is_some() || tools.packing.quality.is_some());
    if let ([[low, high]], 1..=8, false) = (&ranges[..], bits, was_lossy || has_matte || may_shrink)
    {
        let highest = (1 << bits) - 1;
        let level = |code: u32| (low + f64::from(code) / f64::from(highest) * (high - low)) as f32;
        let levels: Vec<f32> = (0..=highest).map(level).collect();
        dict.set("ColorSpace", indexed(tools, space, &levels, manner)?);
        dict.remove(&["Decode"]);
        return copy(tools, stream, dict, 1);
    }

    let samples = Samples::open(document, stream, channels)?;
    let mut scan = Scan {
        document,
        stream,
        samples,
    };
    let gray = scan.gray_channel(space, &ranges)?;
    let mapping = match gray {
        Some(channel) => {
            tools
                .planner
                .plan(space, Some(&recode::grays(&ranges, channel)), manner)?
        }
        None => mapping,
    };
    if size.is_none() && comes_out_the_same(tools, &mut scan, &ranges, &mapping)? {
        dict.set("ColorSpace", Object::name("DeviceCMYK"));
        return copy(tools, stream, dict, channels);
    }
    let hints = Hints {
        gray,
        size,
        was_lossy,
    };
    recode(tools, dict, scan.samples, (&ranges, &mapping), hints)
}

/// Whether a CMYK image needs no change, as one that is within the ink limit may not.
fn comes_out_the_same(
    tools: &Tools<'_, '_>,
    scan: &mut Scan<'_, '_>,
    ranges: &[[f64; 2]],
    mapping: &Mapping,
) -> Result<bool> {
    let process = tools
        .planner
        .plates
        .process
        .map(|plates| plates.map(Colorant::Plate));
    let is_cmyk = process.is_some_and(|process| mapping.colorants == process);
    if !is_cmyk || (scan.samples.channels, scan.samples.bits) != (4, 8) {
        return Ok(false);
    }
    let recoder = Recoder::new(&scan.samples, ranges, mapping);
    scan.all(|rows| recoder.keeps(rows))
}

/// Checks that an image decodes, though its data is only copied.
pub(crate) fn verify(document: &Document, stream: &Stream, channels: usize) -> Result<()> {
    Samples::open(document, stream, channels)?.discard(document)
}

fn indexed(
    tools: &mut Tools<'_, '_>,
    base: &Space,
    palette: &[f32],
    manner: Manner,
) -> Result<Object> {
    let mapping = tools.planner.plan(base, Some(palette), manner)?;
    let (space, values) = match (&mapping.unchanged, &base.kind) {
        (Some(unchanged), Kind::Inks(_)) => (unchanged.clone(), palette.to_vec()),
        _ => {
            let Inked { colorants, areas } = mapping.convert(palette)?;
            (tools.space(&colorants)?, areas)
        }
    };
    let codes = values
        .iter()
        .map(|value| (value * 255.0).round() as u8)
        .collect();
    let highest = palette.len() / base.channels() - 1;
    Ok(Object::array([
        Object::name("Indexed"),
        space,
        highest.into(),
        Object::String(codes),
    ]))
}
