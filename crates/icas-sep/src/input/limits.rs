//! The most that a header may claim. `docs/input-formats.md` states the same figures.

use super::{InputError, Result};

pub(super) const MAX_SIDE: u64 = 1_000_000;
pub(super) const MAX_PIXELS: u64 = 20_000_000_000;
/// The most that is held in one piece, such as a whole JPEG or interlaced PNG.
pub(super) const MAX_BUFFER_BYTES: u64 = 4 << 30;
pub(super) const MAX_PROFILE_BYTES: u64 = 64 << 20;
pub(super) const MAX_DIRECTORIES: usize = 65_536;
/// Samples in a TIFF pixel. Photoshop allows 56 channels.
pub(super) const MAX_SAMPLES: u64 = 64;
pub(super) const MAX_INKS: usize = 9;
/// Strips or tiles in one TIFF page.
pub(super) const MAX_CHUNKS: u64 = 1 << 24;
/// Tiles side by side, over all planes. Each keeps a decoder open between bands.
pub(super) const MAX_LANES: u64 = 16_384;
pub(super) const MAX_JPEG_SCANS: usize = 256;

/// The most bytes that one byte of a Deflate stream can stand for.
pub(super) const DEFLATE_RATIO: u64 = 1032;

pub(super) fn check_size(width: u64, height: u64) -> Result<(u32, u32)> {
    if width == 0 || height == 0 {
        return Err(InputError::damaged("its width or height is zero"));
    }
    if width > MAX_SIDE || height > MAX_SIDE || width * height > MAX_PIXELS {
        return Err(InputError::TooLarge(format!(
            "{width} x {height} pixels, and the limits are {MAX_SIDE} a side and {} gigapixels",
            MAX_PIXELS / 1_000_000_000
        )));
    }
    Ok((width as u32, height as u32))
}

pub(super) fn check_buffer(bytes: u64) -> Result<usize> {
    match usize::try_from(bytes) {
        Ok(length) if bytes <= MAX_BUFFER_BYTES => Ok(length),
        _ => Err(InputError::TooLarge(format!(
            "it needs {} MiB in one piece, and the limit is {}; save it as a TIFF in strips",
            bytes >> 20,
            MAX_BUFFER_BYTES >> 20
        ))),
    }
}

/// The error for pixel data that is too short for its header under the best of compression.
pub(super) fn too_little_data() -> InputError {
    InputError::damaged("its header claims more pixels than its data can hold")
}

/// Zeroed memory, or an error where `vec!` would abort.
pub(super) fn buffer(bytes: u64) -> Result<Vec<u8>> {
    let mut buffer = Vec::new();
    grow(&mut buffer, bytes)?;
    Ok(buffer)
}

/// The first `bytes` of a reused buffer, which is lengthened if need be but never cleared.
pub(super) fn grow(buffer: &mut Vec<u8>, bytes: u64) -> Result<&mut [u8]> {
    let length = check_buffer(bytes)?;
    if let Some(more) = length.checked_sub(buffer.len()) {
        buffer.try_reserve_exact(more).map_err(|_| {
            InputError::TooLarge(format!("{} MiB of memory are not available", bytes >> 20))
        })?;
        buffer.resize(length, 0);
    }
    Ok(&mut buffer[..length])
}

/// [`grow`] for `rows` rows of `row_bytes` each.
pub(super) fn grow_rows(buffer: &mut Vec<u8>, rows: usize, row_bytes: usize) -> Result<&mut [u8]> {
    grow(buffer, (rows as u64).saturating_mul(row_bytes as u64))
}
