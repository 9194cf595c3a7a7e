//! The masks that depend on an image's own samples, and so must change when those do.

use super::Samples;
use crate::error::{Result, damaged};
use crate::syntax::bits::Bits;
use crate::syntax::{Dict, Document, Id, Object, Stream, Writer};

/// Checks that an image's mask images are there, and decode.
pub(super) fn verify(document: &Document, image: &Dict) -> Result<()> {
    for key in ["SMask", "Mask"].into_iter().filter(|key| image.has(key)) {
        match document.get(image, key) {
            Object::Stream(mask) => {
                document.require(&mask.dict, &["Matte", "Decode"], "an image's mask")?;
                super::verify(document, &mask, 1)?;
            }
            Object::Array(_) | Object::Name(_) => {}
            _ => return Err(damaged("an image's mask")),
        }
    }
    Ok(())
}

/// The colour with which the image was blended beforehand, if it was.
pub(super) fn matte(document: &Document, image: &Dict) -> Option<Vec<f64>> {
    document.numbers(&document.dict(image, "SMask"), "Matte")
}

/// The dictionary of a mask of one channel, as large as `samples`.
fn mask_dict(samples: &Samples<'_>, bits: usize) -> Dict {
    Dict::of([
        ("Type", Object::name("XObject")),
        ("Subtype", Object::name("Image")),
        ("Width", samples.width.into()),
        ("Height", samples.height.into()),
        ("BitsPerComponent", bits.into()),
    ])
}

/// Blending that was done beforehand, and must be undone before colours are converted.
pub(super) struct Matte<'a> {
    pub(super) color: Vec<f64>,
    pub(super) alpha: Samples<'a>,
    pub(super) alpha_range: [f64; 2],
}

/// Gives `image` a soft mask without a matte, and returns the matte if there was one.
pub(super) fn take_matte<'a>(
    document: &'a Document,
    writer: &mut Writer<'_>,
    image: &mut Dict,
    samples: &mut Samples<'_>,
) -> Result<Option<Matte<'a>>> {
    let in_data = document.get(image, "SMaskInData").as_count().unwrap_or(0);
    image.remove(&["SMaskInData"]);
    if let Some(alpha) = samples.alpha.take().filter(|_| in_data > 0) {
        let mut dict = mask_dict(samples, 8);
        dict.set("ColorSpace", Object::name("DeviceGray"));
        image.set("SMask", writer.add_stream(dict, &alpha)?);
        let rows = Box::new(std::io::Cursor::new(alpha));
        // 2 means that the colours were multiplied by the opacity.
        return Ok((in_data == 2).then(|| Matte {
            color: vec![0.0; samples.channels],
            alpha: Samples {
                channels: 1,
                bits: 8,
                rows,
                alpha: None,
                width: samples.width,
                height: samples.height,
            },
            alpha_range: [0.0, 1.0],
        }));
    }
    let (Some(color), Object::Stream(mask)) =
        (matte(document, image), document.get(image, "SMask"))
    else {
        return Ok(None);
    };
    let alpha = Samples::open(document, &mask, 1)?;
    if color.len() != samples.channels
        || (alpha.width, alpha.height) != (samples.width, samples.height)
    {
        return Err(damaged("an image's matte"));
    }
    let Stream { mut dict, data } = mask;
    let alpha_range = document
        .pairs(&dict, "Decode")
        .and_then(|ranges| ranges.first().copied());
    dict.remove(&["Matte"]);
    image.set("SMask", writer.add(&Object::Stream(Stream { dict, data }))?);
    Ok(Some(Matte {
        color,
        alpha,
        alpha_range: alpha_range.unwrap_or([0.0, 1.0]),
    }))
}

/// A colour key on its way to becoming a stencil mask.
pub(super) struct ColorKey {
    /// The raw samples that are not painted.
    ranges: Vec<[f64; 2]>,
    number: u32,
    dict: Dict,
    rows: Vec<u8>,
}

impl ColorKey {
    /// If `image` has a colour key, points it at the stencil that [`Self::finish`] will write.
    pub(super) fn take(
        document: &Document,
        writer: &mut Writer<'_>,
        image: &mut Dict,
        samples: &Samples<'_>,
    ) -> Result<Option<Self>> {
        let Some(ranges) = document.pairs(image, "Mask") else {
            return Ok(None);
        };
        if ranges.len() < samples.channels {
            return Err(damaged("an image's colour key"));
        }
        let number = writer.reserve();
        image.set("Mask", Object::Ref(Id::New(number)));
        let mut dict = mask_dict(samples, 1);
        dict.set("ImageMask", Object::Bool(true));
        Ok(Some(Self {
            ranges,
            number,
            dict,
            rows: Vec::new(),
        }))
    }

    pub(super) fn add_rows(&mut self, raw: &[u8], samples: &Samples<'_>) {
        for row in raw.chunks_exact(samples.row_bytes()) {
            let first = self.rows.len();
            self.rows.resize(first + samples.width.div_ceil(8), 0);
            let mut reader = Bits::new(row);
            for x in 0..samples.width {
                let mut is_keyed = true;
                for [low, high] in &self.ranges[..samples.channels] {
                    is_keyed &=
                        (*low..=*high).contains(&reader.read(samples.bits).unwrap_or(0).into());
                }
                self.rows[first + x / 8] |= u8::from(is_keyed) << (7 - x % 8);
            }
        }
    }

    pub(super) fn finish(self, writer: &mut Writer<'_>) -> Result<()> {
        writer.put_stream(self.number, self.dict, &self.rows)
    }
}
