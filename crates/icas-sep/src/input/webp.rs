//! WebP: lossy, lossless and animated. It is decoded in one piece.

use image_webp::{DecodingError, WebPDecoder};

use super::error::guarded;
use super::file::{InputFile, ReadAt};
use super::normalize::Flatten;
use super::raster::Stored;
use super::{Color, ImageInfo, InputError, Opened, ReadOptions, Result, Sample, exif, limits};

pub(super) fn open(file: InputFile, options: &ReadOptions) -> Result<Opened> {
    let mut riff_length = [0; 4];
    file.read_at(4, &mut riff_length)?;
    if !file.holds(8, u32::from_le_bytes(riff_length).into()) {
        return Err(InputError::Truncated);
    }
    let mut decoder = guarded(|| WebPDecoder::new(file.section(0, file.len())).map_err(error))?;
    let (width, height) = decoder.dimensions();
    limits::check_size(width.into(), height.into())?;
    let flatten = Flatten::straight(Color::Rgb, Sample::U8, decoder.has_alpha());
    let bytes = u64::from(width) * u64::from(height) * flatten.samples as u64;
    limits::check_buffer(bytes)?;

    let mut info = ImageInfo::new(width, height, Color::Rgb, Sample::U8);
    info.pages = decoder.num_frames().max(1) as usize;
    let frame = options.page_index(info.pages)?;
    decoder.set_memory_limit(limits::MAX_PROFILE_BYTES.min(file.len()) as usize);
    if !options.ignore_profile {
        info.profile = decoder
            .icc_profile()
            .map_err(|_| InputError::Profile("its ICCP chunk is damaged".into()))?;
    }
    // An unreadable block counts as an empty one, which is reported as damaged.
    let exif = decoder.exif_metadata().unwrap_or(Some(Vec::new()));
    let orientation = exif::apply(exif.as_deref(), &mut info, options)?;

    let decode = move || {
        let mut pixels = limits::buffer(bytes)?;
        if decoder.is_animated() {
            for _ in 0..=frame {
                decoder.read_frame(&mut pixels).map_err(error)?;
            }
        } else {
            decoder.read_image(&mut pixels).map_err(error)?;
        }
        flatten.apply_in_place(&mut pixels);
        Ok(pixels)
    };
    Ok(Opened {
        info,
        orientation,
        pixels: Stored::Whole(Box::new(|| guarded(decode))),
    })
}

fn error(error: DecodingError) -> InputError {
    match error {
        DecodingError::IoError(error) => error.into(),
        other => InputError::damaged(format!("WebP: {other}")),
    }
}
