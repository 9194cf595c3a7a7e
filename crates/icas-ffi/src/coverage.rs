//! How much ink separated pixels take.

use icas_profile::{Coverage, Error, MAX_INKS};

use crate::pointers::{bytes, create, free, required};
use crate::status::{Failure, guard};
use crate::{ICAS_ERROR_ARGUMENT, IcasPlates, IcasSeparator, IcasStatus, buffers};

/// A count of ink: each plate's mean dot area, and the most ink in any pixel. Keep one for each
/// thread, and merge them at the end. The result does not depend on how a page is cut into bands.
pub struct IcasCoverage {
    coverage: Coverage,
    inks: usize,
}

/// An empty count for the separator's plates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_coverage_new(
    separator: *const IcasSeparator,
    out: *mut *mut IcasCoverage,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        create(out, || {
            let separator = &required(separator, "separator")?.separator;
            Ok(IcasCoverage {
                coverage: Coverage::new(separator),
                inks: separator.ink_count(),
            })
        })
    }
}

/// Counts the plates that icas_separate has filled from a band of this width and height. They are
/// only read, and their padding is not counted. On success it does not allocate. If an argument is
/// refused, nothing is counted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_coverage_add(
    coverage: *mut IcasCoverage,
    plates: *const IcasPlates,
    width: usize,
    height: usize,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid, and no other thread is using the handle.
    guard(|| unsafe {
        let handle = coverage.as_mut().ok_or_else(|| Failure::null("coverage"))?;
        let plates = *required(plates, "plates")?;
        let sample = buffers::sample(plates.sample)?;
        let starts = buffers::starts(&plates, handle.inks)?;
        let mut whole: [&[u8]; MAX_INKS] = Default::default();
        for (buffer, &start) in whole.iter_mut().zip(starts) {
            *buffer = bytes(start, plates.size, "output")?;
        }
        let row = width.saturating_mul(handle.inks / plates.count * sample.bytes());
        let (length, runs) = runs(&plates, row, height)?;
        for start in (0..runs).map(|run| run * plates.stride) {
            let parts = whole.map(|buffer| buffer.get(start..start + length).unwrap_or_default());
            match &parts[..plates.count] {
                [chunky] => handle.coverage.add_chunky(chunky, sample)?,
                planes => handle.coverage.add_planar(planes, sample)?,
            }
        }
        Ok(())
    })
}

/// The length in bytes of each unbroken run of pixels in a buffer, and the number of runs.
fn runs(plates: &IcasPlates, row: usize, height: usize) -> Result<(usize, usize), Error> {
    let IcasPlates { stride, size, .. } = *plates;
    let buffer = "output";
    let wrong_size = |needed| Error::BufferSize {
        buffer,
        needed,
        found: size,
    };
    if stride == 0 {
        let needed = row.saturating_mul(height);
        return (needed == size)
            .then_some((size, 1))
            .ok_or_else(|| wrong_size(needed));
    }
    if stride < row {
        return Err(Error::Stride {
            buffer,
            stride,
            row,
        });
    }
    if row == 0 || height == 0 {
        return Ok((0, 0));
    }
    // The last row needs no padding.
    let needed = stride.saturating_mul(height - 1).saturating_add(row);
    (needed <= size)
        .then_some((row, height))
        .ok_or_else(|| wrong_size(needed))
}

/// Adds what another count of as many plates has seen.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_coverage_merge(
    coverage: *mut IcasCoverage,
    other: *const IcasCoverage,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or handles, and the two are found to differ first.
    guard(|| unsafe {
        let refuse = |message: &str| Err(Failure(ICAS_ERROR_ARGUMENT, message.into()));
        if !other.is_null() && std::ptr::eq(coverage, other) {
            return refuse("a coverage cannot be merged with itself");
        }
        let other = required(other, "other coverage")?;
        let handle = coverage.as_mut().ok_or_else(|| Failure::null("coverage"))?;
        if handle.inks != other.inks {
            return refuse("the two coverages are for different numbers of inks");
        }
        handle.coverage.merge(&other.coverage);
        Ok(())
    })
}

/// The number of pixels counted; 0 for a null coverage.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_coverage_pixels(coverage: *const IcasCoverage) -> u64 {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { coverage.as_ref() }.map_or(0, |handle| handle.coverage.pixels())
}

/// The mean dot area of a plate, counted from 0, in percent; 0 past the last or for a null coverage.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_coverage_mean(coverage: *const IcasCoverage, plate: usize) -> f64 {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { coverage.as_ref() }
        .and_then(|handle| handle.coverage.means().get(plate).copied())
        .map_or(0.0, |mean| mean.0)
}

/// The most ink in any one pixel (total area coverage), in percent; 0 for a null coverage.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_coverage_highest_total(coverage: *const IcasCoverage) -> f64 {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { coverage.as_ref() }.map_or(0.0, |handle| handle.coverage.highest_total().0)
}

/// Frees a coverage. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_coverage_free(coverage: *mut IcasCoverage) {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { free(coverage) }
}
