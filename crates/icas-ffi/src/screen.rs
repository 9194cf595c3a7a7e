//! Screening: bands of tones to 1-bit plates.

use std::ffi::{CString, c_char, c_void};
use std::{ptr, slice};

use icas_profile::screen::{Area, Bitmap, Overlaps, Screen, Screens, Tones};

use crate::pointers::{bytes, c_string, create, free, nth, required, span};
use crate::status::{Failure, guard};
use crate::{
    ICAS_ERROR_ARGUMENT, ICAS_ERROR_BUFFER, IcasOptions, IcasPress, IcasScreening, IcasStatus,
    buffers,
};

/// A screen for each of a press's inks, and then for each spot. They never change once built.
pub struct IcasScreens {
    screens: Screens,
    warnings: Vec<CString>,
}

/// Rows of tones in the caller's buffer, with 0 as no ink, and their place on the page.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct IcasTones {
    /// The first pixel, at any alignment. It may be null if the size is 0.
    pub pixels: *const c_void,
    /// Bytes in the buffer.
    pub size: usize,
    /// Bytes from one row to the next; or 0 for no padding, and then the size must be exact.
    pub stride: usize,
    /// Pixels in a row.
    pub width: usize,
    /// Rows.
    pub height: usize,
    /// The first pixel's column on the page, counted in these pixels.
    pub left: usize,
    /// Its row.
    pub top: usize,
    /// Pixels an inch across: 1 to 100000.
    pub dpi_across: f64,
    /// Pixels an inch down.
    pub dpi_down: f64,
    /// Samples side by side in each pixel: 1 for a plane.
    pub channels: usize,
    /// Which of them to screen, counted from 0.
    pub channel: usize,
    /// ICAS_SAMPLE_U8 or ICAS_SAMPLE_U16.
    pub sample: i32,
}

/// A rectangle of plate pixels. The page's top left corner is 0, 0.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct IcasArea {
    /// The first column.
    pub left: usize,
    /// The first row.
    pub top: usize,
    /// Pixels across.
    pub width: usize,
    /// Pixels down.
    pub height: usize,
}

/// Where the bits of an area of a plate go. In each row the first pixel is the high bit of the first
/// byte, 1 is ink, and the last byte is filled up with 0. Padding is not touched.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct IcasBitmap {
    /// The first row. Over its whole size, the buffer may not overlap the tones.
    pub bits: *mut c_void,
    /// Bytes in the buffer.
    pub size: usize,
    /// Bytes from one row to the next; or 0 for (width + 7) / 8, and then the size must be exact.
    pub stride: usize,
    /// Any part of what icas_screens_area gives for the tones.
    pub area: IcasArea,
}

/// Builds the screens, which is the slow step. The options are the separator's, or null for the
/// defaults: their black mode decides which inks overlap, and so which may share an angle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_screens_new(
    press: *const IcasPress,
    options: *const IcasOptions,
    screening: *const IcasScreening,
    out: *mut *mut IcasScreens,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        create(out, || {
            let press = &required(press, "press")?.press;
            let choices = required(screening, "screening")?;
            let IcasOptions {
                options, threads, ..
            } = IcasOptions::or_default(options);
            let (inks, screens) = threads.run(|| {
                let inks = Overlaps::of_press(press, &options)?;
                let inks = choices.spots.iter().fold(inks, Overlaps::with_spot);
                let screens = Screens::new(&choices.screening, &inks);
                Ok::<_, Failure>((inks, screens))
            })?;
            let mut screens = screens?.with_backend(options.backend);
            let mut warnings = screens.warnings(&inks);
            if let Some(curves) = &choices.curves {
                warnings.extend(curves.check_inks(&Vec::from_iter(inks.names()))?);
                screens = screens.with_curves(curves);
            }
            let warnings = warnings.iter().map(|line| c_string(line)).collect();
            Ok(IcasScreens { screens, warnings })
        })
    }
}

/// A plate's true angle in degrees; NaN for FM, past the last plate or for null screens.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_screens_angle(screens: *const IcasScreens, plate: usize) -> f64 {
    // SAFETY: the caller's pointer is null or a handle.
    let screen = unsafe { screen_of(screens, plate) };
    screen.ok().and_then(Screen::angle).unwrap_or(f64::NAN)
}

/// A plate's true ruling in lines an inch; NaN as for icas_screens_angle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_screens_ruling(screens: *const IcasScreens, plate: usize) -> f64 {
    // SAFETY: the caller's pointer is null or a handle.
    let screen = unsafe { screen_of(screens, plate) };
    screen.ok().and_then(Screen::ruling).unwrap_or(f64::NAN)
}

/// A line to show to the user, counted from 0, or null past the last: inks that overlap but share
/// an angle, and inks without a curve. The screens own it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_screens_warning(
    screens: *const IcasScreens,
    index: usize,
) -> *const c_char {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { screens.as_ref() }.map_or(ptr::null(), |handle| nth(&handle.warnings, index))
}

/// The plate pixels that the tones cover. Bands that touch in the picture touch on the plate. Only
/// the size, place and resolution of the tones are looked at.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_screens_area(
    screens: *const IcasScreens,
    tones: *const IcasTones,
    out: *mut IcasArea,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    guard(|| unsafe {
        let tones =
            required(tones, "tones")?.placed(|width, height| Tones::new::<u8>(&[], width, height));
        let area = screen_of(screens, 0)?.area_of(&tones)?;
        if out.is_null() {
            return Err(Failure::null("place for the area"));
        }
        out.write(IcasArea {
            left: area.left,
            top: area.top,
            width: area.width,
            height: area.height,
        });
        Ok(())
    })
}

/// Enlarges the tones to the plate's resolution and screens them with one plate's screen, on the
/// calling thread. A bit depends only on its place on the page and the tone there. On success it
/// does not allocate, and it needs under 64 KiB of stack. If an argument is refused, nothing is
/// written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_screen(
    screens: *const IcasScreens,
    plate: usize,
    tones: *const IcasTones,
    bitmap: *const IcasBitmap,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid, and the two buffers are found apart first.
    guard(|| unsafe {
        let screen = screen_of(screens, plate)?;
        let given = *required(tones, "tones")?;
        let target = *required(bitmap, "bitmap")?;
        let from = span(given.pixels, given.size, "buffer of tones")?;
        let to = span(target.bits, target.size, "buffer of bits")?;
        if from.start.max(to.start) < from.end.min(to.end) {
            let message = "the bitmap overlaps the tones; give each its own memory";
            return Err(Failure(ICAS_ERROR_BUFFER, message.into()));
        }
        let pixels = bytes(given.pixels, given.size, "buffer of tones")?;
        let sample = buffers::sample(given.sample)?;
        let tones = given.placed(|width, height| Tones::from_bytes(pixels, sample, width, height));
        let bits = match target.size {
            0 => Default::default(),
            size => slice::from_raw_parts_mut(target.bits.cast(), size),
        };
        let area = Area {
            left: target.area.left,
            top: target.area.top,
            width: target.area.width,
            height: target.area.height,
        };
        let bitmap = match target.stride {
            0 => Bitmap::new(bits, area),
            stride => Bitmap::new(bits, area).with_stride(stride),
        };
        Ok(screen.threshold(tones, bitmap)?)
    })
}

/// Frees the screens. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_screens_free(screens: *mut IcasScreens) {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { free(screens) }
}

impl IcasTones {
    /// The tones that `start` makes of this width and height, with the other fields set.
    fn placed<'a>(&self, start: impl Fn(usize, usize) -> Tones<'a>) -> Tones<'a> {
        let tones = start(self.width, self.height)
            .channel(self.channel, self.channels)
            .at(self.left, self.top)
            .with_dpi(self.dpi_across, self.dpi_down);
        match self.stride {
            0 => tones,
            stride => tones.with_stride(stride),
        }
    }
}

/// The pointer must be null or a handle.
unsafe fn screen_of<'a>(screens: *const IcasScreens, plate: usize) -> Result<&'a Screen, Failure> {
    // SAFETY: the pointer is null or a handle.
    let plates = unsafe { required(screens, "screens") }?.screens.plates();
    plates.get(plate).ok_or_else(|| {
        let message = format!("there is no plate {plate} among {}", plates.len());
        Failure(ICAS_ERROR_ARGUMENT, message)
    })
}
