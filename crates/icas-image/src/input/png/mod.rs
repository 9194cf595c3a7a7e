//! PNG. It streams, unless it is interlaced or a later frame of an animation is wanted.

mod chunks;
mod photograph;
mod space;
mod stream;
mod text;
mod unfilter;

use png::{BitDepth, ColorType, Transformations};

use super::error::guarded;
use super::file::{InputFile, ReadAt};
use super::header::{Header, Opened};
use super::pixels::{Layering, to_native_order};
use super::raster::Stored;
use super::tags::Unit;
use super::{Color, Damage, InputError, ReadOptions, Result, Sample, UnsupportedForm, gif, limits};
use chunks::Chunks;
use stream::{Reader, Stream, error};

/// The bytes a pixel that an animation's decoder needs: RGBA for two canvases, a frame and its copy.
const ANIMATION_BYTES: u64 = 20;

pub(super) fn open(file: InputFile, options: &ReadOptions) -> Result<Opened> {
    let chunks = Chunks::scan(&file)?;
    let reader = guarded(|| start_reader(&file, &chunks))?;
    let mut header = read_header(&reader, &chunks)?;
    // The still image is page 1, whether or not it is also the animation's first frame.
    let extra_still = usize::from(reader.info().frame_control.is_none());
    if let Some(animation) = reader.info().animation_control {
        let frames = animation.num_frames as usize;
        header.pages = frames.saturating_add(extra_still).max(1);
    }
    let page = options.page_index(header.pages)?;

    let Layering { color, sample, .. } = header.layering;
    let area = u64::from(header.width) * u64::from(header.height);
    let pixels = if page > 0 {
        if sample != Sample::U8 {
            return Err(UnsupportedForm::DeepAnimation.into());
        }
        limits::check_buffer(area * 4)?;
        header.layering = Layering::straight(color, sample, true);
        let decode = move || read_frame(&file, page - extra_still, color);
        Stored::Whole(Box::new(move || {
            limits::with_memory(area * ANIMATION_BYTES, decode)
        }))
    } else if reader.info().interlaced {
        let bytes = area * header.layering.stored_pixel_bytes() as u64;
        limits::check_buffer(bytes)?;
        Stored::Whole(Box::new(move || read_interlaced(reader, bytes, sample)))
    } else {
        Stored::Streamed(Box::new(Stream::new(reader, &file, &chunks, &header)))
    };
    Ok(Opened { header, pixels })
}

fn start_reader(file: &InputFile, chunks: &Chunks) -> Result<Reader> {
    let mut decoder = png::Decoder::new(file.section(0, file.len()));
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let header = decoder.read_header_info().map_err(error)?;
    limits::check_size(header.width.into(), header.height.into())?;
    let bits = u64::from(header.width) * u64::from(header.height) * header.bits_per_pixel() as u64;
    if bits / 8 > chunks.data_bytes.saturating_mul(limits::DEFLATE_RATIO) {
        return Err(Damage::TooLittleData.into());
    }
    decoder.read_info().map_err(error)
}

fn read_header(reader: &Reader, chunks: &Chunks) -> Result<Header> {
    let (color_type, depth) = reader.output_color_type();
    let color = match color_type {
        ColorType::Grayscale | ColorType::GrayscaleAlpha => Color::Gray,
        _ => Color::Rgb,
    };
    let sample = match depth {
        BitDepth::Sixteen => Sample::U16,
        _ => Sample::U8,
    };
    let layering = Layering::straight(color, sample, color_type.samples() > color.channels());
    // The decoder would take a file with a corrupt one of these for opaque, or for a still.
    for name in [b"tRNS", b"acTL"] {
        chunks.get(name)?;
    }

    let mut header = Header::new(reader.info().width, reader.info().height, layering);
    header.space = space::read(chunks, color, &mut header.notices);
    if let Some(density) = chunks.get(b"pHYs")?
        && let ([x, y], [1]) = density.as_chunks()
    {
        let [x, y] = [x, y].map(|count| f64::from(u32::from_be_bytes(*count)));
        header.resolution = Unit::Meter.resolution(x, y);
    }
    // An unreadable block counts as an empty one, which is reported as damaged.
    if let Some(block) = chunks.get(b"eXIf").unwrap_or(Some(Vec::new())) {
        header.read_exif(&block);
    }
    text::read(chunks, &mut header);
    if chunks.has(b"caBX") {
        header.not_carried.push("Content Credentials".into());
    }
    Ok(header)
}

fn read_interlaced(mut reader: Reader, bytes: u64, sample: Sample) -> Result<Vec<u8>> {
    let mut pixels = limits::buffer(bytes)?;
    reader.next_frame(&mut pixels).map_err(error)?;
    reader.finish().map_err(error)?;
    to_native_order(&mut pixels, sample.bytes(), true);
    Ok(pixels)
}

/// A frame of an animation, with alpha.
fn read_frame(file: &InputFile, index: usize, color: Color) -> Result<Vec<u8>> {
    let decoder = image::codecs::png::PngDecoder::new(file.section(0, file.len()))
        .and_then(|decoder| decoder.apng())
        .map_err(|error| InputError::image_decoder("PNG", error))?;
    let pixels = gif::frame_as_shown(decoder, index, "PNG")?;
    if color != Color::Gray {
        return Ok(pixels);
    }
    let gray_and_alpha = |&[gray, _, _, alpha]: &[u8; 4]| [gray, alpha];
    Ok(pixels
        .as_chunks()
        .0
        .iter()
        .flat_map(gray_and_alpha)
        .collect())
}
