//! Decodes one JPEG stream: a file, or a strip or tile of a TIFF.

use zune_core::bytestream::ZCursor;
use zune_core::colorspace::ColorSpace;
use zune_core::options::DecoderOptions;
use zune_jpeg::JpegDecoder;

use super::markers::{self, APP0, APP14, Component, DHT, DQT, DRI, EOI, Frame, SOI, SOS, Segment};
use super::verify::verify;
use crate::input::error::guarded;
use crate::input::{InputError, Result, limits};

pub(in crate::input) struct Stream<'a> {
    pub(in crate::input) frame: Frame,
    pub(super) segments: Vec<Segment<'a>>,
}

impl<'a> Stream<'a> {
    /// `tables` is empty, or a stream of the tables that `data` leaves out.
    pub(in crate::input) fn parse(tables: &'a [u8], data: &'a [u8]) -> Result<Self> {
        let (mut segments, ended) = markers::split(data)?;
        if !tables.is_empty() {
            segments.splice(..0, markers::split(tables)?.0);
        }
        let mut frames = segments.iter().filter(|segment| segment.is_frame());
        let frame = match (frames.next(), frames.next()) {
            (Some(segment), None) => Frame::parse(segment)?,
            (None, _) if !ended => return Err(InputError::Truncated),
            _ => return Err(markers::garbled()),
        };
        // A sequential JPEG that lacks only its end marker is whole. A progressive one may have
        // lost entire scans.
        if !ended && (frame.progressive || verify(&frame, &segments).is_err()) {
            return Err(InputError::Truncated);
        }
        if segments.iter().filter(|s| s.marker == SOS).count() > limits::MAX_JPEG_SCANS {
            let most = limits::MAX_JPEG_SCANS;
            return Err(InputError::unsupported(format!(
                "JPEG in over {most} scans"
            )));
        }
        refuse_what_the_decoder_misreads(&frame, &segments)?;
        // No block takes less than a bit.
        let blocks: usize = frame.components.iter().map(|&c| frame.blocks(c)).sum();
        if blocks / 8 > segments.iter().map(|segment| segment.coded.len()).sum() {
            return Err(limits::too_little_data());
        }
        let stream = Self { frame, segments };
        limits::check_buffer(stream.decoded_bytes())?;
        Ok(stream)
    }

    fn decoded_bytes(&self) -> u64 {
        self.frame.width as u64 * self.frame.height as u64 * self.frame.channels() as u64
    }

    /// The application segments with this marker and signature, less the signature.
    pub(super) fn application(
        &self,
        marker: u8,
        signature: &'static [u8],
    ) -> impl Iterator<Item = &'a [u8]> {
        let segments = self.segments.iter().filter(move |s| s.marker == marker);
        segments.filter_map(move |segment| segment.body.strip_prefix(signature))
    }

    pub(super) fn adobe_transform(&self) -> Option<u8> {
        self.application(APP14, b"Adobe").next()?.get(6).copied()
    }

    /// Whether the first three channels are YCbCr, if the stream says so one way or the other.
    pub(in crate::input) fn declares_ycbcr(&self) -> Option<bool> {
        let ids = self.frame.components.iter().map(|component| component.id);
        if self.frame.channels() == 3 && self.application(APP0, b"JFIF\0").next().is_some() {
            Some(true)
        } else if let Some(transform) = self.adobe_transform() {
            Some(transform != 0)
        } else {
            ids.eq(*b"RGB").then_some(false)
        }
    }

    /// Chunky 8-bit samples as they are stored, but with YCbCr made RGB if `from_ycbcr` is set.
    pub(in crate::input) fn decode(&self, from_ycbcr: bool) -> Result<Vec<u8>> {
        let (pixels, verdict) = rayon::join(
            || guarded(|| self.decode_unchecked(from_ycbcr)),
            || verify(&self.frame, &self.segments),
        );
        verdict.and(pixels)
    }

    fn decode_unchecked(&self, from_ycbcr: bool) -> Result<Vec<u8>> {
        let error = |error| InputError::damaged(format!("JPEG: {error}"));
        let options = DecoderOptions::default()
            .set_strict_mode(true)
            .set_max_width(u16::MAX.into())
            .set_max_height(u16::MAX.into())
            .jpeg_set_max_scans(limits::MAX_JPEG_SCANS);
        let mut decoder = JpegDecoder::new_with_options(ZCursor::new(self.bare()), options);
        decoder.decode_headers().map_err(error)?;
        let stored = decoder.input_colorspace().ok_or_else(markers::garbled)?;
        let decoder_converts = from_ycbcr && stored == ColorSpace::YCbCr;
        let wanted = if decoder_converts {
            ColorSpace::RGB
        } else {
            stored
        };
        if wanted.num_components() != self.frame.channels() {
            return Err(markers::garbled());
        }
        decoder.set_options(options.jpeg_set_out_colorspace(wanted));
        let mut pixels = limits::buffer(self.decoded_bytes())?;
        decoder.decode_into(&mut pixels).map_err(error)?;
        if from_ycbcr && !decoder_converts && self.frame.channels() >= 3 {
            pixels
                .chunks_exact_mut(self.frame.channels())
                .for_each(ycbcr_to_rgb);
        }
        Ok(pixels)
    }

    /// The stream without metadata, so that the decoder draws no conclusions of its own from it.
    fn bare(&self) -> Vec<u8> {
        let mut bytes = vec![0xFF, SOI];
        for segment in &self.segments {
            if segment.is_frame() || matches!(segment.marker, DHT | DQT | DRI | SOS) {
                bytes.extend([0xFF, segment.marker]);
                bytes.extend((segment.body.len() as u16 + 2).to_be_bytes());
                bytes.extend(segment.body);
                bytes.extend(segment.coded);
            }
        }
        bytes.extend([0xFF, EOI]);
        bytes
    }
}

/// zune-jpeg 0.5 gives wrong pixels for these rare forms, mostly without reporting an error.
fn refuse_what_the_decoder_misreads(frame: &Frame, segments: &[Segment<'_>]) -> Result<()> {
    let mut scans = segments.iter().filter(|segment| segment.marker == SOS);
    if !frame.progressive && scans.nth(1).is_some() {
        return Err(InputError::unsupported("sequential JPEG in several scans"));
    }
    let (across, down) = frame.unit();
    let is_usual = |(index, c): (usize, &Component)| match index {
        0 => (c.across, c.down) == (across, down) && across != 3,
        _ => across % c.across == 0 && (c.down == 1 || c.down == down),
    };
    if !frame.components.iter().enumerate().all(is_usual) {
        return Err(InputError::unsupported("JPEG with irregular subsampling"));
    }
    Ok(())
}

/// JFIF's conversion, with 16 fractional bits.
fn ycbcr_to_rgb(pixel: &mut [u8]) {
    let y = (i32::from(pixel[0]) << 16) + (1 << 15);
    let (cb, cr) = (i32::from(pixel[1]) - 128, i32::from(pixel[2]) - 128);
    let rgb = [
        y + 91_881 * cr,
        y - 22_554 * cb - 46_802 * cr,
        y + 116_130 * cb,
    ];
    pixel[..3].copy_from_slice(&rgb.map(|value| (value >> 16).clamp(0, 255) as u8));
}
