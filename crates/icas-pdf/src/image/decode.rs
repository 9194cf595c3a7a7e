//! An image's samples, row after row, from any codec.

use std::io::{self, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use hayro_jpeg2000::{ColorSpace, DecodeSettings, DecoderContext, Image};

use super::bilevel;
use crate::color::{Devices, Space, Spaces};
use crate::error::{Result, damaged, too_large, undecodable};
use crate::limits;
use crate::syntax::filter::{self, Codec};
use crate::syntax::{Dict, Document, Object, Stream};

pub(super) const WHAT: &str = "an image";
/// How much is read at a time where nothing is done with it, in bytes.
const DISCARD_BYTES: u64 = 16 << 20;

pub(crate) struct Samples<'a> {
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) channels: usize,
    pub(crate) bits: usize,
    /// Rows that begin on whole bytes, high byte first.
    pub(crate) rows: Box<dyn Read + Send + 'a>,
    /// The 8-bit opacity that a JPEG 2000 image may hold.
    pub(crate) alpha: Option<Vec<u8>>,
}

impl<'a> Samples<'a> {
    pub(crate) fn open(document: &'a Document, stream: &Stream, channels: usize) -> Result<Self> {
        let dict = &stream.dict;
        let count = |key| document.get(dict, key).as_count();
        let mut samples = Self {
            width: count("Width").unwrap_or(0),
            height: count("Height").unwrap_or(0),
            channels,
            bits: count("BitsPerComponent").unwrap_or(1),
            rows: Box::new(io::empty()),
            alpha: None,
        };
        if document.get(dict, "ImageMask").is_true() {
            samples.bits = 1;
        }
        let codec = filter::codec(document, dict);
        if codec.is_none() {
            samples.check_size()?;
        }
        // The filters that cannot be read by rows need hold no more than the image, with its predictor.
        let limit = match codec {
            None => (2 * (samples.row_bytes() + 1) * samples.height)
                .clamp(1 << 20, limits::WHOLE_IMAGE_BYTES),
            Some(_) => limits::WHOLE_IMAGE_BYTES,
        };
        let reader = filter::open(document, stream, WHAT, limit)?;
        match codec {
            None => samples.rows = Box::new(reader),
            Some((Codec::Jpeg, parameters)) => {
                samples.decode_jpeg(document, reader, &parameters)?
            }
            Some((Codec::Jpeg2000, _)) => {
                let data = filter::read_all(reader, WHAT, limits::STREAM_BYTES)?;
                let space = document.get(dict, "ColorSpace");
                let family = space.items().first().map(|name| document.resolve(name));
                let is_indexed = family.is_some_and(|family| family.is_name("Indexed"));
                guarded(|| samples.decode_jpeg2000(&data, is_indexed))?;
            }
            Some((codec @ (Codec::Fax | Codec::Jbig2), parameters)) => {
                // The codec gives one bit a pixel, whatever the dictionary says.
                samples.adopt(samples.width, samples.height, 1, 0)?;
                samples.bits = 1;
                let data = filter::read_all(reader, WHAT, limits::STREAM_BYTES)?;
                let decode = if codec == Codec::Fax {
                    bilevel::fax
                } else {
                    bilevel::jbig2
                };
                let size = [samples.width, samples.height];
                let rows = guarded(|| decode(document, &parameters, &data, size))?;
                samples.rows = Box::new(Cursor::new(rows));
            }
        }
        Ok(samples)
    }

    pub(crate) fn row_bytes(&self) -> usize {
        (self.width * self.channels * self.bits).div_ceil(8)
    }

    /// The next `count` rows.
    pub(crate) fn read(&mut self, count: usize) -> Result<Vec<u8>> {
        let mut rows = vec![0; count * self.row_bytes()];
        self.rows.read_exact(&mut rows).map_err(read_error)?;
        Ok(rows)
    }

    /// Reads on past the last row, so that a checksum after it is seen.
    pub(crate) fn finish(&mut self) -> Result<()> {
        match self.rows.read(&mut [0]) {
            Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => Err(read_error(error)),
            _ => Ok(()),
        }
    }

    pub(super) fn discard(mut self, document: &Document) -> Result<()> {
        let mut left = self.row_bytes() as u64 * self.height as u64;
        while left > 0 {
            let mut part = self.rows.by_ref().take(left.min(DISCARD_BYTES));
            match io::copy(&mut part, &mut io::sink()).map_err(read_error)? {
                0 => return Err(read_error(io::ErrorKind::UnexpectedEof.into())),
                read => left -= read,
            }
            document.release();
        }
        self.finish()
    }

    pub(crate) fn check_size(&self) -> Result<()> {
        if self.width == 0
            || self.height == 0
            || self.channels == 0
            || ![1, 2, 4, 8, 16].contains(&self.bits)
        {
            return Err(damaged("an image's size or depth"));
        }
        if self.width > limits::IMAGE_WIDTH {
            return Err(too_large("an image's width", limits::IMAGE_WIDTH));
        }
        if (self.width as u64).saturating_mul(self.height as u64) > limits::IMAGE_PIXELS {
            return Err(too_large(
                "an image's size in megapixels",
                (limits::IMAGE_PIXELS / 1_000_000) as usize,
            ));
        }
        Ok(())
    }

    /// Takes a codec's word for the size, which it will decode whole at `bytes` a sample.
    fn adopt(&mut self, width: usize, height: usize, channels: usize, bytes: usize) -> Result<()> {
        if channels != self.channels {
            return Err(undecodable(
                WHAT,
                "its channels do not match its colour space",
            ));
        }
        self.width = width;
        self.height = height;
        self.bits = 8;
        self.check_size()?;
        if (width * height).saturating_mul(channels * bytes) > limits::WHOLE_IMAGE_BYTES {
            return Err(filter::oversized(limits::WHOLE_IMAGE_BYTES));
        }
        Ok(())
    }

    /// Whether the inks are inverted is for the image's Decode array to say, not for Adobe's marker.
    fn decode_jpeg(
        &mut self,
        document: &Document,
        reader: filter::Reader<'_>,
        parameters: &Dict,
    ) -> Result<()> {
        let failed = |error| undecodable(WHAT, error);
        let mut decoder = icas_jpeg::Decoder::new(reader).map_err(failed)?;
        let frame = decoder.frame();
        self.adopt(frame.width(), frame.height(), frame.channels(), 1)?;
        let stated = document
            .get(parameters, "ColorTransform")
            .as_count()
            .map(|transform| transform != 0);
        // In a PDF only Adobe's marker outranks the parameter (ISO 32000-1, table 13).
        let is_ycbcr = decoder
            .adobe_transform()
            .map(|transform| transform != 0)
            .or(stated)
            .or(decoder.declares_ycbcr())
            .unwrap_or(self.channels == 3);
        self.rows = Box::new(Cursor::new(decoder.read_image(is_ycbcr).map_err(failed)?));
        Ok(())
    }

    /// The samples of an indexed image are indices into the PDF's palette. The data's own palette,
    /// which Acrobat writes too, is then passed over.
    fn decode_jpeg2000(&mut self, data: &[u8], is_indexed: bool) -> Result<()> {
        let failed = |error| undecodable(WHAT, error);
        if !super::codestream::is_whole(data) {
            return Err(undecodable(WHAT, "its JPEG 2000 data is cut short"));
        }
        let settings = DecodeSettings {
            resolve_palette_indices: !is_indexed,
            ..DecodeSettings::default()
        };
        let image = Image::from_codestream(data, self.channels as u8, &settings);
        let image = image
            .or_else(|_| Image::new(data, &settings))
            .map_err(failed)?;
        let channels = image.color_space().num_channels().into();
        self.adopt(
            image.width() as usize,
            image.height() as usize,
            channels,
            size_of::<f32>(),
        )?;
        let mut context = DecoderContext::default();
        let decoded = image.decode(&mut context).map_err(failed)?;
        let components = decoded.components();
        let pixels = self.width * self.height;
        if components.len() < channels || components.iter().any(|c| c.samples().len() < pixels) {
            return Err(undecodable(WHAT, "its JPEG 2000 data is incomplete"));
        }
        let (colors, alpha) = components.split_at(channels);
        let is_deep = !is_indexed && colors.iter().any(|component| component.bit_depth() > 8);
        self.bits = if is_deep { 16 } else { 8 };
        let bytes = self.bits / 8;
        let mut rows = vec![0; pixels * channels * bytes];
        for (channel, component) in colors.iter().enumerate() {
            let scale = (2f32.powi(self.bits as i32) - 1.0)
                / (2f32.powi(component.bit_depth().into()) - 1.0);
            let scale = if is_indexed { 1.0 } else { scale };
            for (pixel, sample) in rows
                .chunks_exact_mut(channels * bytes)
                .zip(component.samples())
            {
                if is_deep {
                    pixel[2 * channel..][..2]
                        .copy_from_slice(&((sample * scale + 0.5) as u16).to_be_bytes());
                } else {
                    pixel[channel] = (sample * scale + 0.5) as u8;
                }
            }
        }
        self.rows = Box::new(Cursor::new(rows));
        self.alpha = alpha.first().map(|alpha| {
            let scale = 255.0 / (2f32.powi(alpha.bit_depth().into()) - 1.0);
            alpha.samples()[..pixels]
                .iter()
                .map(|sample| (sample * scale + 0.5) as u8)
                .collect()
        });
        Ok(())
    }
}

/// The colour space of a JPEG 2000 image whose dictionary gives none.
pub(crate) fn own_space(
    document: &Document,
    entry: &Object,
    spaces: &mut Spaces<'_>,
    devices: &Devices,
) -> Result<Arc<Space>> {
    let lacking = || damaged("an image's colour space");
    let image = document.resolve(entry);
    let stream = image.as_stream().ok_or_else(lacking)?;
    let Some((Codec::Jpeg2000, _)) = filter::codec(document, &stream.dict) else {
        return Err(lacking());
    };
    let limit = limits::STREAM_BYTES;
    let data = filter::read_all(filter::open(document, stream, WHAT, limit)?, WHAT, limit)?;
    let space = guarded(|| match Image::new(&data, &DecodeSettings::default()) {
        Ok(image) => Ok(image.color_space().clone()),
        Err(error) => Err(undecodable(WHAT, error)),
    })?;
    if let ColorSpace::Icc { profile, .. } = &space {
        match spaces.of_profile(profile)? {
            Some(space) => return Ok(space),
            None => spaces.met_damaged_profile = true,
        }
    }
    devices
        .get(space.num_channels().into())
        .cloned()
        .ok_or_else(lacking)
}

/// A damaged file must not bring the caller down, whatever another crate's decoder makes of it.
fn guarded<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(decode))
        .unwrap_or_else(|_| Err(undecodable(WHAT, "its data is corrupt")))
}

fn read_error(error: io::Error) -> crate::Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => undecodable(WHAT, "its data ends before its last row"),
        _ => undecodable(WHAT, error),
    }
}
