//! The most that a header may claim, and memory that is asked for without aborting.
//!
//! `docs/input-formats.md` states the same figures.

use std::sync::{Mutex, PoisonError};

use super::{Damage, Excess, Result};

const MAX_SIDE: u64 = 1_000_000;
const MAX_PIXELS: u64 = 20_000_000_000;
/// The most that is held in one piece, such as a progressive JPEG or an interlaced PNG.
const MAX_BUFFER_BYTES: u64 = 4 << 30;
/// The longest profile, and the longest block of metadata.
pub(super) const MAX_PROFILE_BYTES: u64 = 64 << 20;
pub(super) const MAX_DIRECTORIES: usize = 65_536;
/// Samples in a pixel. Photoshop allows 56 channels.
pub(super) const MAX_SAMPLES: u64 = 64;
/// Strips or tiles in one TIFF page.
pub(super) const MAX_CHUNKS: u64 = 1 << 24;
/// Tiles side by side, over all planes. Each keeps a decoder open between bands.
pub(super) const MAX_LANES: u64 = 16_384;

/// The most bytes that one byte of a Deflate stream can stand for.
pub(super) const DEFLATE_RATIO: u64 = 1032;

/// An allocation of this size or more must leave as much again free. That is for the output's
/// buffers and the many small allocations that would abort the process if they failed.
const LARGE_BYTES: u64 = 64 << 20;

pub(super) fn check_size(width: u64, height: u64) -> Result<(u32, u32)> {
    if width == 0 || height == 0 {
        return Err(Damage::NoPixels.into());
    }
    if width > MAX_SIDE || height > MAX_SIDE || width * height > MAX_PIXELS {
        return Err(Excess::Size {
            width,
            height,
            most_side: MAX_SIDE,
            most_pixels: MAX_PIXELS,
        }
        .into());
    }
    Ok((width as u32, height as u32))
}

pub(super) fn check_buffer(bytes: u64) -> Result<usize> {
    let most = MAX_BUFFER_BYTES;
    match usize::try_from(bytes) {
        Ok(length) if bytes <= most => Ok(length),
        _ => Err(Excess::Buffer { bytes, most }.into()),
    }
}

/// Checks that so much memory could be allocated and filled now.
pub(super) fn check_memory(bytes: u64) -> Result<()> {
    if bytes < LARGE_BYTES {
        return Ok(());
    }
    let wanted = bytes.saturating_add(LARGE_BYTES);
    let mut probe = Vec::<u8>::new();
    let is_granted = usize::try_from(wanted).is_ok_and(|n| probe.try_reserve_exact(n).is_ok());
    // An allocation that is never used could be optimised away.
    std::hint::black_box(&probe);
    if is_granted && fillable_bytes().is_none_or(|fillable| wanted <= fillable) {
        Ok(())
    } else {
        Err(Excess::Memory { bytes }.into())
    }
}

/// Linux grants more memory than it has, and kills the process that then fills it. This is the
/// smaller of what the machine has free and what a container may use. Elsewhere it is `None`.
fn fillable_bytes() -> Option<u64> {
    let report = std::fs::read_to_string("/proc/meminfo").ok()?;
    let kibibytes = |name: &str| -> Option<u64> {
        let line = report.lines().find_map(|line| line.strip_prefix(name))?;
        line.split_whitespace().next()?.parse().ok()
    };
    let free = (kibibytes("MemAvailable:")? + kibibytes("SwapFree:")?) << 10;
    let container = std::fs::read_to_string("/sys/fs/cgroup/memory.max").unwrap_or_default();
    Some(free.min(container.trim().parse().unwrap_or(u64::MAX)))
}

/// Runs another crate's decoder, which allocates up to `bytes` and would abort if it could not.
///
/// Large ones take turns, so that two files of a batch do not count on the same free memory.
pub(super) fn with_memory<T>(bytes: u64, decode: impl FnOnce() -> Result<T>) -> Result<T> {
    static TURN: Mutex<()> = Mutex::new(());
    let is_large = bytes >= LARGE_BYTES;
    let _turn = is_large.then(|| TURN.lock().unwrap_or_else(PoisonError::into_inner));
    check_memory(bytes)?;
    decode()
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
        check_memory(more as u64)?;
        buffer
            .try_reserve_exact(more)
            .map_err(|_| Excess::Memory { bytes })?;
        buffer.resize(length, 0);
    }
    Ok(&mut buffer[..length])
}

/// [`grow`] for `rows` rows of `row_bytes` each.
pub(super) fn grow_rows(buffer: &mut Vec<u8>, rows: usize, row_bytes: usize) -> Result<&mut [u8]> {
    grow(buffer, (rows as u64).saturating_mul(row_bytes as u64))
}
