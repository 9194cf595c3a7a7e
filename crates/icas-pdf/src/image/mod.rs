//! Converts images. Where a new palette or a new name for the inks will do, the data is only copied.

mod bilevel;
mod codestream;
mod decode;
mod masks;
mod palette;
mod recode;

use std::sync::Arc;

pub(crate) use decode::{Samples, own_space};
pub(crate) use recode::recode;

use crate::color::{Inked, Kind, Manner, OutputSpaces, Planner, Space};
use crate::error::{Result, damaged};
use crate::syntax::filter::{self, Codec};
use crate::syntax::{Dict, Document, Object, Stream, Writer};

/// What converts colour and writes it out.
pub(crate) struct Tools<'t, 'a> {
    pub(crate) document: &'a Document,
    pub(crate) planner: &'t mut Planner<'a>,
    pub(crate) spaces: &'t mut OutputSpaces,
    pub(crate) writer: &'t mut Writer<'a>,
}

impl Tools<'_, '_> {
    pub(crate) fn space(&mut self, colorants: &[crate::color::Colorant]) -> Result<Object> {
        self.spaces.any(colorants, self.planner, self.writer)
    }
}

/// Writes the converted image, and returns a reference to it.
pub(crate) fn convert(
    tools: &mut Tools<'_, '_>,
    entry: &Object,
    space: &Arc<Space>,
    manner: Manner,
) -> Result<Object> {
    let document = tools.document;
    let image = document.resolve(entry);
    let stream = image.as_stream().ok_or_else(|| damaged("an image"))?;
    let mut dict = stream.dict.clone();
    // These are other renderings of the old colours.
    dict.remove(&["Alternates", "PieceInfo"]);
    dict.set("Type", Object::name("XObject"));
    masks::verify(document, &dict)?;
    let copy = |tools: &mut Tools<'_, '_>, dict: Dict| {
        verify(document, stream, space.channels())?;
        let data = stream.data.clone();
        tools.writer.add(&Object::Stream(Stream { dict, data }))
    };

    if let Kind::Indexed { base, palette } = &space.kind {
        let is_jpeg2000 = matches!(filter::codec(document, &dict), Some((Codec::Jpeg2000, _)));
        if masks::matte(document, &dict).is_some() || (is_jpeg2000 && dict.has("SMaskInData")) {
            return palette::expand(tools, stream, dict, space, manner);
        }
        dict.set("ColorSpace", indexed(tools, base, palette, manner)?);
        return match is_jpeg2000 {
            true => palette::plain_indices(tools, stream, dict),
            false => copy(tools, dict),
        };
    }
    let mapping = tools.planner.plan(space, None, manner)?;
    if let Some(unchanged) = &mapping.unchanged {
        dict.set("ColorSpace", unchanged.clone());
        return copy(tools, dict);
    }
    let ranges = document
        .pairs(&dict, "Decode")
        .filter(|ranges| ranges.len() == space.channels());
    let ranges = ranges.unwrap_or_else(|| space.ranges());
    let bits = document
        .get(&dict, "BitsPerComponent")
        .as_count()
        .unwrap_or(1);
    // Indices into a palette must not pass through a lossy codec.
    let codec = filter::codec(document, &dict).map(|(codec, _)| codec);
    let is_exact = !matches!(codec, Some(Codec::Jpeg | Codec::Jpeg2000));
    if let ([[low, high]], 1..=8, true, None) =
        (&ranges[..], bits, is_exact, masks::matte(document, &dict))
    {
        let highest = (1 << bits) - 1;
        let level = |code: u32| (low + f64::from(code) / f64::from(highest) * (high - low)) as f32;
        let levels: Vec<f32> = (0..=highest).map(level).collect();
        dict.set("ColorSpace", indexed(tools, space, &levels, manner)?);
        dict.remove(&["Decode"]);
        return copy(tools, dict);
    }
    let samples = Samples::open(document, stream, space.channels())?;
    recode(tools, dict, samples, &ranges, &mapping)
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
