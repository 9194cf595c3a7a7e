//! PNG. It streams, unless it is interlaced or a later frame of an animation is wanted.

mod chunks;
mod profile;

use std::ops::Range;

use image::AnimationDecoder;
use png::{BitDepth, ColorType, DecodingError, Transformations};

use super::error::guarded;
use super::file::{InputFile, ReadAt, Section};
use super::ifd::Unit;
use super::normalize::{Flatten, to_native_order};
use super::raster::{Raster, Stored};
use super::{Color, ImageInfo, InputError, Opened, ReadOptions, Result, Sample, exif, limits};
use chunks::Chunks;

type Reader = png::Reader<Section>;

pub(super) fn open(file: InputFile, options: &ReadOptions) -> Result<Opened> {
    let chunks = Chunks::scan(&file)?;
    let reader = guarded(|| read_header(&file, &chunks))?;
    let header = reader.info();
    let (color_type, depth) = reader.output_color_type();
    let color = match color_type {
        ColorType::Grayscale | ColorType::GrayscaleAlpha => Color::Gray,
        _ => Color::Rgb,
    };
    let sample = match depth {
        BitDepth::Sixteen => Sample::U16,
        _ => Sample::U8,
    };
    let flatten = Flatten::straight(color, sample, color_type.samples() > color.channels());
    // The decoder would take a file with a corrupt one of these for opaque, or for a still.
    for name in [b"tRNS", b"acTL"] {
        chunks.get(name).map_err(InputError::damaged)?;
    }

    let mut info = ImageInfo::new(header.width, header.height, color, sample);
    // The still image is page 1, whether or not it is also the animation's first frame.
    let extra_still = usize::from(header.frame_control.is_none());
    if let Some(animation) = header.animation_control {
        info.pages = (animation.num_frames as usize)
            .saturating_add(extra_still)
            .max(1);
    }
    let page = options.page_index(info.pages)?;
    if !options.ignore_profile {
        info.profile = profile::read(&chunks, color)?;
    }
    if let Some(density) = chunks.get(b"pHYs").map_err(InputError::damaged)?
        && let ([x, y], [1]) = density.as_chunks()
    {
        let [x, y] = [x, y].map(|count| f64::from(u32::from_be_bytes(*count)));
        info.resolution = Unit::Meter.resolution(x, y);
    }
    // An unreadable block counts as an empty one, which is reported as damaged.
    let exif = chunks.get(b"eXIf").unwrap_or(Some(Vec::new()));
    // PNG's own chunks settle its colour space, whatever EXIF says.
    let exif_options = ReadOptions {
        ignore_profile: true,
        ..options.clone()
    };
    let orientation = exif::apply(exif.as_deref(), &mut info, &exif_options)?;

    let area = u64::from(info.width) * u64::from(info.height);
    let pixels = if page > 0 {
        if sample != Sample::U8 {
            return Err(InputError::unsupported(
                "a later frame of a 16-bit animated PNG",
            ));
        }
        limits::check_buffer(area * 4)?;
        let decode = move || read_frame(&file, page - extra_still, color);
        Stored::Whole(Box::new(|| guarded(decode)))
    } else if header.interlaced {
        let bytes = area * flatten.stored_pixel_bytes() as u64;
        limits::check_buffer(bytes)?;
        let decode = move || read_interlaced(reader, bytes, flatten);
        Stored::Whole(Box::new(|| guarded(decode)))
    } else {
        Stored::Streamed(Box::new(Stream {
            reader,
            flatten,
            band: Vec::new(),
            first_row: 0,
        }))
    };
    Ok(Opened {
        info,
        orientation,
        pixels,
    })
}

fn read_header(file: &InputFile, chunks: &Chunks) -> Result<Reader> {
    let mut decoder = png::Decoder::new(file.section(0, file.len()));
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let header = decoder.read_header_info().map_err(error)?;
    limits::check_size(header.width.into(), header.height.into())?;
    let bits = u64::from(header.width) * u64::from(header.height) * header.bits_per_pixel() as u64;
    if bits / 8 > chunks.data_bytes.saturating_mul(limits::DEFLATE_RATIO) {
        return Err(limits::too_little_data());
    }
    decoder.read_info().map_err(error)
}

fn error(error: DecodingError) -> InputError {
    match error {
        DecodingError::IoError(error) => error.into(),
        other => InputError::damaged(format!("PNG: {other}")),
    }
}

fn read_interlaced(mut reader: Reader, bytes: u64, flatten: Flatten) -> Result<Vec<u8>> {
    let mut pixels = limits::buffer(bytes)?;
    reader.next_frame(&mut pixels).map_err(error)?;
    reader.finish().map_err(error)?;
    to_native_order(&mut pixels, flatten.sample.bytes(), true);
    flatten.apply_in_place(&mut pixels);
    Ok(pixels)
}

/// A frame of an animation as it is shown, over what the earlier frames left.
fn read_frame(file: &InputFile, index: usize, color: Color) -> Result<Vec<u8>> {
    let mut frames = image::codecs::png::PngDecoder::new(file.section(0, file.len()))
        .and_then(|decoder| decoder.apng())
        .map_err(InputError::damaged)?
        .into_frames();
    let mut next = || {
        let frame = frames.next().ok_or(InputError::Truncated)?;
        frame.map_err(InputError::damaged)
    };
    for _ in 0..index {
        next()?;
    }
    let mut pixels = next()?.into_buffer().into_raw();
    Flatten::straight(Color::Rgb, Sample::U8, true).apply_in_place(&mut pixels);
    if color == Color::Gray {
        pixels = pixels.into_iter().step_by(3).collect();
    }
    Ok(pixels)
}

struct Stream {
    reader: Reader,
    flatten: Flatten,
    /// Rows in native byte order. Their alpha is left for the workers to composite.
    band: Vec<u8>,
    first_row: usize,
}

impl Stream {
    fn stored_row_bytes(&self) -> usize {
        self.reader.info().width as usize * self.flatten.stored_pixel_bytes()
    }
}

impl Raster for Stream {
    fn load(&mut self, rows: Range<usize>) -> Result<()> {
        let row_bytes = self.stored_row_bytes();
        let band = limits::grow_rows(&mut self.band, rows.len(), row_bytes)?;
        self.first_row = rows.start;
        guarded(|| {
            for row in band.chunks_exact_mut(row_bytes) {
                let read = self.reader.read_row(row).map_err(error)?;
                read.ok_or(InputError::Truncated)?;
                to_native_order(row, self.flatten.sample.bytes(), true);
            }
            if rows.end == self.reader.info().height as usize {
                // The last checksum follows the last row.
                self.reader.finish().map_err(error)?;
            }
            Ok(())
        })
    }

    fn rows<'a>(&'a self, rows: Range<usize>, scratch: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        let row_bytes = self.stored_row_bytes();
        let start = (rows.start - self.first_row) * row_bytes;
        let stored = &self.band[start..][..rows.len() * row_bytes];
        if !self.flatten.is_needed() {
            return Ok(stored);
        }
        let flat_bytes = self.reader.info().width as usize * self.flatten.flat_pixel_bytes();
        let out = limits::grow_rows(scratch, rows.len(), flat_bytes)?;
        self.flatten.apply(stored, out);
        Ok(out)
    }
}
