//! Writes an image whose samples stay as they are, in the codec that it has if that is allowed.

use super::{Samples, Tools, verify};
use crate::error::{Result, damaged};
use crate::syntax::filter::{self, Codec};
use crate::syntax::{Dict, Object, Stream};

/// Writes the data of `stream` with the entries of `dict`.
pub(crate) fn copy(
    tools: &mut Tools<'_, '_>,
    stream: &Stream,
    dict: Dict,
    channels: usize,
) -> Result<Object> {
    let document = tools.document;
    let is_new = matches!(
        filter::codec(document, &dict),
        Some((Codec::Jpeg2000 | Codec::Jbig2, _))
    ) || document.get(&dict, "BitsPerComponent").as_count() == Some(16);
    if is_new && tools.packing.is_plain {
        return decoded(tools, stream, dict, channels);
    }
    // A draft is read at once, and so shows any damage itself.
    if !tools.writer.is_draft() {
        verify(document, stream, channels)?;
    }
    let data = stream.data.clone();
    tools.writer.add(&Object::Stream(Stream { dict, data }))
}

/// The same in Flate, and in 8 bits at most.
pub(super) fn decoded(
    tools: &mut Tools<'_, '_>,
    stream: &Stream,
    mut dict: Dict,
    channels: usize,
) -> Result<Object> {
    let mut samples = Samples::open(tools.document, stream, channels)?;
    let mut rows = Vec::new();
    for _ in 0..samples.height {
        rows.extend(
            samples
                .read(1)?
                .into_iter()
                .step_by(samples.bits.div_ceil(8)),
        );
        if rows.len() > crate::limits::WHOLE_IMAGE_BYTES {
            return Err(filter::oversized(crate::limits::WHOLE_IMAGE_BYTES));
        }
    }
    samples.finish()?;
    if let (Some(key), 16) = (tools.document.numbers(&dict, "Mask"), samples.bits) {
        dict.set(
            "Mask",
            Object::array(key.iter().map(|code| (code / 256.0).floor())),
        );
    }
    dict.set("Width", samples.width);
    dict.set("Height", samples.height);
    dict.set("BitsPerComponent", samples.bits.min(8));
    tools.writer.add_stream(dict, &rows)
}

/// A stencil for PDF 1.3.
pub(crate) fn stencil(tools: &mut Tools<'_, '_>, entry: &Object) -> Result<Object> {
    let Object::Stream(stream) = tools.document.resolve(entry) else {
        return Err(damaged("an image"));
    };
    let mut dict = stream.dict.clone();
    dict.remove(&LATER_KEYS);
    copy(tools, &stream, dict, 1)
}

/// What came after PDF 1.3. An image that has a soft mask is only painted if that hides nothing.
const LATER_KEYS: [&str; 4] = ["SMask", "SMaskInData", "OC", "Metadata"];

/// Takes out of an image's entries what may not be used.
pub(super) fn simplify(tools: &mut Tools<'_, '_>, dict: &mut Dict) -> Result<()> {
    if !tools.packing.is_plain {
        return Ok(());
    }
    if dict.has("SMask") {
        // The soft mask outranked it.
        dict.remove(&["Mask"]);
    }
    dict.remove(&LATER_KEYS);
    if tools.document.get(dict, "Mask").as_stream().is_some() {
        let mask = stencil(tools, dict.entry("Mask"))?;
        dict.set("Mask", mask);
    }
    Ok(())
}
