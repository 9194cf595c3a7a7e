//! WebP: lossy, lossless and animated. It is decoded in one piece.

use image_webp::{DecodingError, WebPDecoder};

use super::colorimetry::Space;
use super::error::guarded;
use super::file::{InputFile, ReadAt};
use super::header::{Header, Opened};
use super::pixels::Layering;
use super::raster::Stored;
use super::{Color, InputError, ProfileFault, ReadOptions, Result, Sample, limits};

/// The most bytes a pixel that the decoder allocates for itself: planes or a frame, and their alpha.
const DECODER_BYTES: u64 = 7;
/// An animation also has a canvas.
const CANVAS_BYTES: u64 = 4;

pub(super) fn open(file: InputFile, options: &ReadOptions) -> Result<Opened> {
    let mut riff_length = [0; 4];
    file.read_at(4, &mut riff_length)?;
    if !file.holds(8, u32::from_le_bytes(riff_length).into()) {
        return Err(InputError::Truncated);
    }
    let mut decoder = guarded(|| WebPDecoder::new(file.section(0, file.len())).map_err(error))?;
    let (width, height) = decoder.dimensions();
    limits::check_size(width.into(), height.into())?;
    let layering = Layering::straight(Color::Rgb, Sample::U8, decoder.has_alpha());
    let area = u64::from(width) * u64::from(height);
    let bytes = area * layering.samples as u64;
    limits::check_buffer(bytes)?;

    let mut header = Header::new(width, height, layering);
    header.pages = decoder.num_frames().max(1) as usize;
    let frame = options.page_index(header.pages)?;
    decoder.set_memory_limit(limits::MAX_PROFILE_BYTES.min(file.len()) as usize);
    header.space = match decoder.icc_profile() {
        Ok(profile) => Ok(profile.map_or(Space::Unstated, Space::Profile)),
        Err(_) => Err(ProfileFault::Chunk(*b"ICCP")),
    };
    // An unreadable block counts as an empty one, which is reported as damaged.
    if let Some(block) = decoder.exif_metadata().unwrap_or(Some(Vec::new())) {
        header.read_exif(&block);
    }
    header.found.xmp = decoder.xmp_metadata().unwrap_or_else(|_| {
        header.not_carried.push("damaged XMP".into());
        None
    });

    let canvas = u64::from(decoder.is_animated()) * CANVAS_BYTES;
    let needed = bytes + area * (DECODER_BYTES + canvas);
    let decode = move || {
        let mut pixels = limits::buffer(bytes)?;
        if decoder.is_animated() {
            for _ in 0..=frame {
                decoder.read_frame(&mut pixels).map_err(error)?;
            }
        } else {
            decoder.read_image(&mut pixels).map_err(error)?;
        }
        Ok(pixels)
    };
    let pixels = Stored::Whole(Box::new(move || limits::with_memory(needed, decode)));
    Ok(Opened { header, pixels })
}

fn error(error: DecodingError) -> InputError {
    match error {
        DecodingError::IoError(error) => error.into(),
        other => InputError::decoder("WebP", other),
    }
}
