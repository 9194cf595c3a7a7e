//! The caller's pixels, coming in and going out.

use std::ffi::c_void;
use std::ops::Range;
use std::slice;

use icas_profile::{Band, Error, Layout, Plates, Sample};

use crate::ICAS_ERROR_BUFFER;
use crate::pointers::{bytes, required, span};
use crate::raster::MOST_PLANES;
use crate::status::Failure;

// No two families of constants share a value and none is 0, so a mix-up or an unset field is refused.

/// Red, green, blue.
pub const ICAS_LAYOUT_RGB: i32 = 31;
/// Blue, green, red.
pub const ICAS_LAYOUT_BGR: i32 = 32;
/// Red, green, blue and straight alpha. The pixel is composited onto paper.
pub const ICAS_LAYOUT_RGBA: i32 = 33;
/// Blue, green, red and straight alpha.
pub const ICAS_LAYOUT_BGRA: i32 = 34;
/// Grey, with 0 as black. It prints in black alone, from a grey or an RGB source.
pub const ICAS_LAYOUT_GRAY: i32 = 35;
/// L*, a*, b*. Floats hold those values; integers span L* 0 to 100, and a* and b* -128 to 127.
pub const ICAS_LAYOUT_LAB: i32 = 36;
/// Cyan, magenta, yellow, black, with 0 as no ink.
pub const ICAS_LAYOUT_CMYK: i32 = 37;

/// uint8_t, 0 to 255.
pub const ICAS_SAMPLE_U8: i32 = 51;
/// uint16_t in the machine's byte order, 0 to 65535.
pub const ICAS_SAMPLE_U16: i32 = 52;
/// float, 0 to 1. Values outside are clipped, and NaN counts as 0.
pub const ICAS_SAMPLE_F32: i32 = 53;

/// Rows of source pixels, in the caller's buffer.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct IcasBand {
    /// The first pixel, at any alignment. It may be null if the size is 0.
    pub pixels: *const c_void,
    /// Bytes in the buffer. Any of them may be read, padding too.
    pub size: usize,
    /// Bytes from one row to the next; or 0 for no padding, and then the size must be exact.
    pub stride: usize,
    /// Pixels in a row.
    pub width: usize,
    /// Rows.
    pub height: usize,
    /// An ICAS_LAYOUT_ constant.
    pub layout: i32,
    /// An ICAS_SAMPLE_ constant.
    pub sample: i32,
}

/// Where a band's inks go, in the press's order and with 0 as no ink. Padding is not touched.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct IcasPlates {
    /// The buffers, at any alignment. Over its whole size, none may overlap another or the source.
    pub buffers: *const *mut c_void,
    /// 1 for each pixel's inks side by side, or the number of inks for one plane each.
    pub count: usize,
    /// Bytes in each buffer.
    pub size: usize,
    /// Bytes from one row to the next; or 0 for no padding, and then the size must be exact.
    pub stride: usize,
    /// An ICAS_SAMPLE_ constant.
    pub sample: i32,
}

/// The two sides of a call, for a press of `inks`. The pointers must be null or valid.
pub(crate) unsafe fn borrow<'a>(
    band: *const IcasBand,
    plates: *const IcasPlates,
    inks: usize,
) -> Result<(Band<'a>, Plates<'a>), Failure> {
    // SAFETY: the pointers are null or valid.
    let band = unsafe { *required(band, "band")? };
    // SAFETY: likewise.
    let plates = unsafe { *required(plates, "plates")? };
    let layout = layout(band.layout)?;
    let from = sample(band.sample)?;
    // SAFETY: the list of buffers is null or valid.
    let starts = unsafe { starts(&plates, inks) }?;
    check_apart(span(band.pixels, band.size, "source")?, starts, plates.size)?;

    // SAFETY: the caller vouches for the size, and no output overlaps the source.
    let pixels = unsafe { bytes(band.pixels, band.size, "source") }?;
    let mut source = Band::from_bytes(pixels, from, layout, band.width, band.height);
    if band.stride > 0 {
        source = source.with_stride(band.stride);
    }
    // SAFETY: the buffers have been checked.
    Ok((source, unsafe { output(&plates, starts) }?))
}

/// The plates' buffers, which [`check_apart`] must have passed.
pub(crate) unsafe fn output<'a>(
    plates: &IcasPlates,
    starts: &[*mut c_void],
) -> Result<Plates<'a>, Failure> {
    let to = sample(plates.sample)?;
    let buffer = |start: &*mut c_void| match plates.size {
        0 => Default::default(),
        // SAFETY: the buffer is not null and overlaps no other, and the caller vouches for its size.
        size => unsafe { slice::from_raw_parts_mut(start.cast(), size) },
    };
    let mut output = match starts {
        [start] => Plates::chunky_bytes(buffer(start), to),
        _ => Plates::planar_bytes(starts.iter().map(buffer), to),
    };
    if plates.stride > 0 {
        output = output.with_stride(plates.stride);
    }
    Ok(output)
}

/// Where each buffer starts. The list must be null, or hold as many pointers as the plates say.
pub(crate) unsafe fn starts<'a>(
    plates: &IcasPlates,
    inks: usize,
) -> Result<&'a [*mut c_void], Failure> {
    if plates.buffers.is_null() {
        return Err(Failure::null("list of output buffers"));
    }
    if ![1, inks].contains(&plates.count) || plates.count > MOST_PLANES {
        return Err(Error::PlaneCount {
            needed: inks,
            found: plates.count,
        }
        .into());
    }
    // SAFETY: the list is not null, and holds `count` pointers.
    Ok(unsafe { slice::from_raw_parts(plates.buffers, plates.count) })
}

pub(crate) fn check_apart(
    source: Range<usize>,
    starts: &[*mut c_void],
    size: usize,
) -> Result<(), Failure> {
    for (index, &start) in starts.iter().enumerate() {
        let output = span(start, size, "output")?;
        let earlier = |other: &*mut c_void| other.addr().abs_diff(start.addr()) < size;
        let other = if output.start.max(source.start) < output.end.min(source.end) {
            "the source"
        } else if starts[..index].iter().any(earlier) {
            "an earlier one"
        } else {
            continue;
        };
        let message = format!("output buffer {index} overlaps {other}; give each its own memory");
        return Err(Failure(ICAS_ERROR_BUFFER, message));
    }
    Ok(())
}

pub(crate) fn layout(constant: i32) -> Result<Layout, Failure> {
    match constant {
        ICAS_LAYOUT_RGB => Ok(Layout::Rgb),
        ICAS_LAYOUT_BGR => Ok(Layout::Bgr),
        ICAS_LAYOUT_RGBA => Ok(Layout::Rgba),
        ICAS_LAYOUT_BGRA => Ok(Layout::Bgra),
        ICAS_LAYOUT_GRAY => Ok(Layout::Gray),
        ICAS_LAYOUT_LAB => Ok(Layout::Lab),
        ICAS_LAYOUT_CMYK => Ok(Layout::Cmyk),
        _ => Err(Failure::unknown("ICAS_LAYOUT_", constant)),
    }
}

pub(crate) fn sample(constant: i32) -> Result<Sample, Failure> {
    match constant {
        ICAS_SAMPLE_U8 => Ok(Sample::U8),
        ICAS_SAMPLE_U16 => Ok(Sample::U16),
        ICAS_SAMPLE_F32 => Ok(Sample::F32),
        _ => Err(Failure::unknown("ICAS_SAMPLE_", constant)),
    }
}
