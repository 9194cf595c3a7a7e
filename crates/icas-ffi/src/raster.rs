//! Bands as RIPs hold them.

use std::ffi::c_void;
use std::slice;

use icas_profile::{Band, Extra, Plates};

use crate::pointers::{bytes, grown, required, span};
use crate::separator::Listener;
use crate::status::{Failure, guard};
use crate::{
    ICAS_ERROR_ARGUMENT, ICAS_ERROR_BUFFER, IcasPlates, IcasProgress, IcasSeparator, IcasStatus,
    buffers,
};

/// A pixel has no sample but its colours and spots.
pub const ICAS_EXTRA_NONE: i32 = 0;
/// A sample before the colours is ignored: XRGB.
pub const ICAS_EXTRA_PADDING_FIRST: i32 = 81;
/// A sample after the colours and spots is ignored: RGBX.
pub const ICAS_EXTRA_PADDING_LAST: i32 = 82;
/// A sample before the colours is alpha, by which the pixel is composited onto paper: ARGB.
pub const ICAS_EXTRA_ALPHA_FIRST: i32 = 83;
/// The same, after the colours and spots: CMYKA.
pub const ICAS_EXTRA_ALPHA_LAST: i32 = 84;

/// The colours and spots have been multiplied by the pixel's alpha.
pub const ICAS_RASTER_PREMULTIPLIED: u32 = 1;
/// The colours and spots run from full scale down, so 0 is solid ink, or white. Alpha does not.
pub const ICAS_RASTER_INVERTED: u32 = 2;
/// The source's buffers, and the plane of kinds, start with the lowest row.
pub const ICAS_RASTER_BOTTOM_UP: u32 = 4;
/// On the plates, full scale is to be no ink.
pub const ICAS_RASTER_PLATES_INVERTED: u32 = 8;
/// The plates are to start with the lowest row.
pub const ICAS_RASTER_PLATES_BOTTOM_UP: u32 = 16;

const ALL_FLAGS: u32 = 2 * ICAS_RASTER_PLATES_BOTTOM_UP - 1;

/// The most buffers on either side of a call.
pub(crate) const MOST_PLANES: usize = 32;

/// Rows of source pixels in any arrangement. Fill it with zeros, then set what applies.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct IcasRaster {
    /// sizeof(IcasRaster). Later releases may add fields at the end.
    pub struct_size: usize,
    /// The buffers, at any alignment.
    pub buffers: *const *const c_void,
    /// 1 for each pixel's samples side by side, or their number, up to 32, for one plane each.
    pub count: usize,
    /// Bytes in each buffer. Any of them may be read, padding too.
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
    /// An ICAS_EXTRA_ constant. If the layout has alpha already, this sample is only padding.
    pub extra: i32,
    /// Any ICAS_RASTER_ flags.
    pub flags: u32,
    /// The spot inks after the layout's samples. They are passed through to as many more plates,
    /// after those of the press, and do not count towards the ink limit.
    pub spots: usize,
    /// Null, or a byte for each pixel that says what kind of object painted it. See
    /// icas_separator_with_kind.
    pub kinds: *const u8,
    /// Bytes in that buffer.
    pub kinds_size: usize,
    /// Bytes from one of its rows to the next; or 0 for the width.
    pub kinds_stride: usize,
}

/// icas_separate for a raster. It needs under 96 KiB of stack.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_separate_raster(
    separator: *const IcasSeparator,
    raster: *const IcasRaster,
    plates: *const IcasPlates,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    guard(|| unsafe {
        let separator = &required(separator, "separator")?.separator;
        let (band, plates) = borrow(raster, plates, separator.ink_count())?;
        Ok(separator.separate(band, plates)?)
    })
}

/// icas_separate_parallel for a raster.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_separate_raster_parallel(
    separator: *const IcasSeparator,
    raster: *const IcasRaster,
    plates: *const IcasPlates,
    threads: usize,
    progress: IcasProgress,
    context: *mut c_void,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    guard(|| unsafe {
        let handle = required(separator, "separator")?;
        let (band, plates) = borrow(raster, plates, handle.separator.ink_count())?;
        handle.separate_parallel(band, plates, threads, Listener { progress, context })
    })
}

/// The two sides of a call, for a press of `inks`. The pointers must be null or valid.
unsafe fn borrow<'a>(
    raster: *const IcasRaster,
    plates: *const IcasPlates,
    inks: usize,
) -> Result<(Band<'a>, Plates<'a>), Failure> {
    // SAFETY: the pointers are null or valid, and so are those in what they point to. No output
    // overlaps a source by the time that the sources are borrowed.
    unsafe {
        let raster: IcasRaster = grown(raster, "raster")?;
        let plates = required(plates, "plates")?;
        if raster.flags & !ALL_FLAGS != 0 {
            let message = format!("{} is not a set of ICAS_RASTER_ flags", raster.flags);
            return Err(Failure(ICAS_ERROR_ARGUMENT, message));
        }
        if !(1..=MOST_PLANES).contains(&raster.count) {
            let count = raster.count;
            let message = format!("a raster has 1 to {MOST_PLANES} buffers, not {count}");
            return Err(Failure(ICAS_ERROR_BUFFER, message));
        }
        required(raster.buffers, "list of source buffers")?;
        let sources = slice::from_raw_parts(raster.buffers, raster.count);
        let outputs = buffers::starts(plates, inks.saturating_add(raster.spots))?;
        let kinds = span(raster.kinds.cast(), raster.kinds_size, "plane of kinds")?;
        buffers::check_apart(kinds, outputs, plates.size)?;
        for &source in sources {
            buffers::check_apart(span(source, raster.size, "source")?, outputs, plates.size)?;
        }
        let mut plates = buffers::output(plates, outputs)?;
        if raster.has(ICAS_RASTER_PLATES_INVERTED) {
            plates = plates.inverted();
        }
        if raster.has(ICAS_RASTER_PLATES_BOTTOM_UP) {
            plates = plates.bottom_up();
        }
        Ok((raster.band(sources)?, plates))
    }
}

impl IcasRaster {
    fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    /// The buffers must be as large as they are said to be.
    unsafe fn band<'a>(&self, sources: &[*const c_void]) -> Result<Band<'a>, Failure> {
        let Self { width, height, .. } = *self;
        let layout = buffers::layout(self.layout)?;
        let sample = buffers::sample(self.sample)?;
        let mut planes: [&[u8]; MOST_PLANES] = Default::default();
        for (plane, &start) in planes.iter_mut().zip(sources) {
            // SAFETY: the caller vouches for the size.
            *plane = unsafe { bytes(start, self.size, "source") }?;
        }
        let mut band = match &planes[..sources.len()] {
            [pixels] => Band::from_bytes(pixels, sample, layout, width, height),
            planes => Band::planar_bytes(planes.iter().copied(), sample, layout, width, height),
        };
        band = band.with_spots(self.spots);
        if self.stride > 0 {
            band = band.with_stride(self.stride);
        }
        if let Some(extra) = extra(self.extra)? {
            band = band.with_extra(extra);
        }
        if !self.kinds.is_null() {
            // SAFETY: the caller vouches for the size.
            let kinds = unsafe { bytes(self.kinds.cast(), self.kinds_size, "plane of kinds") }?;
            let stride = Some(self.kinds_stride).filter(|&stride| stride > 0);
            band = band.with_kinds(kinds, stride.unwrap_or(width));
        }
        let changes = [
            (ICAS_RASTER_PREMULTIPLIED, Band::premultiplied as fn(_) -> _),
            (ICAS_RASTER_INVERTED, Band::inverted),
            (ICAS_RASTER_BOTTOM_UP, Band::bottom_up),
        ];
        let asked = changes.into_iter().filter(|&(flag, _)| self.has(flag));
        Ok(asked.fold(band, |band, (_, change)| change(band)))
    }
}

fn extra(constant: i32) -> Result<Option<Extra>, Failure> {
    Ok(Some(match constant {
        ICAS_EXTRA_NONE => return Ok(None),
        ICAS_EXTRA_PADDING_FIRST => Extra::PaddingFirst,
        ICAS_EXTRA_PADDING_LAST => Extra::PaddingLast,
        ICAS_EXTRA_ALPHA_FIRST => Extra::AlphaFirst,
        ICAS_EXTRA_ALPHA_LAST => Extra::AlphaLast,
        _ => return Err(Failure::unknown("ICAS_EXTRA_", constant)),
    }))
}
