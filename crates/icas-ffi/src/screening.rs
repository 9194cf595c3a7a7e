//! The choices for screening. They are opaque, so that they can grow.

use std::ffi::{c_char, c_void};

use icas_profile::calibration::{CurveError, Curves};
use icas_profile::screen::{Dot, Method, ScreenError, Screening};

use crate::pointers::{bytes, create, free, text};
use crate::status::{Failure, guard};
use crate::{ICAS_ERROR_ARGUMENT, ICAS_ERROR_BUFFER, ICAS_ERROR_OPTION, IcasStatus};

/// Dots on a grid, which grow with the tone.
pub const ICAS_SCREEN_AM: i32 = 61;
/// Dots of one size, scattered as blue noise.
pub const ICAS_SCREEN_FM: i32 = 62;
/// AM that holds a smallest dot and a smallest hole.
pub const ICAS_SCREEN_HYBRID: i32 = 63;

/// Round dots, a chequerboard at 50%, then round holes. The default.
pub const ICAS_DOT_ROUND: i32 = 71;
/// Dots that join into chains near 40%.
pub const ICAS_DOT_ELLIPSE: i32 = 72;
/// Squares that meet at their corners at 50%.
pub const ICAS_DOT_SQUARE: i32 = 73;

/// The choices for screening. Their ranges depend on one another, so icas_screens_new checks them.
pub struct IcasScreening {
    pub(crate) screening: Screening,
    pub(crate) spots: Vec<String>,
    pub(crate) curves: Option<Curves>,
}

impl From<ScreenError> for Failure {
    fn from(error: ScreenError) -> Self {
        let status = match error {
            ScreenError::Samples => ICAS_ERROR_ARGUMENT,
            ScreenError::BufferSize { .. }
            | ScreenError::Stride { .. }
            | ScreenError::NotCovered { .. } => ICAS_ERROR_BUFFER,
            _ => ICAS_ERROR_OPTION,
        };
        Self(status, error.to_string())
    }
}

impl From<CurveError> for Failure {
    fn from(error: CurveError) -> Self {
        Self(ICAS_ERROR_OPTION, error.to_string())
    }
}

/// The defaults for an ICAS_SCREEN_ method and a platesetter of 200 to 12800 dpi.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_screening_new(
    method: i32,
    plate_dpi: f64,
    out: *mut *mut IcasScreening,
) -> IcasStatus {
    let make = || {
        let method = match method {
            ICAS_SCREEN_AM => Method::Am,
            ICAS_SCREEN_FM => Method::Fm,
            ICAS_SCREEN_HYBRID => Method::Hybrid,
            _ => return Err(Failure::unknown("ICAS_SCREEN_", method)),
        };
        Ok(IcasScreening {
            screening: Screening::new(method, plate_dpi),
            spots: Vec::new(),
            curves: None,
        })
    };
    // SAFETY: the caller's pointer is null or valid.
    unsafe { create(out, make) }
}

/// Sets the platesetter's resolution down the page, where it differs from that across, as in 1440 by
/// 720. Default: the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_screening_set_plate_dpi_down(
    screening: *mut IcasScreening,
    dpi: f64,
) -> IcasStatus {
    let set = |all: &mut IcasScreening| {
        all.screening.plate_dpi_down = Some(dpi);
        Ok(())
    };
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { change(screening, set) }
}

/// Sets the ruling in lines an inch, and an ICAS_DOT_ shape. Default: 175 and round.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_screening_set_dots(
    screening: *mut IcasScreening,
    lpi: f64,
    shape: i32,
) -> IcasStatus {
    let set = |all: &mut IcasScreening| {
        all.screening.dot = match shape {
            ICAS_DOT_ROUND => Dot::Round,
            ICAS_DOT_ELLIPSE => Dot::Ellipse,
            ICAS_DOT_SQUARE => Dot::Square,
            _ => return Err(Failure::unknown("ICAS_DOT_", shape)),
        };
        all.screening.lpi = lpi;
        Ok(())
    };
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { change(screening, set) }
}

/// Sets the side in plate pixels of an FM dot, or of a square as large as the smallest hybrid dot.
/// 0 is the default: the nearest to 20 and to 30 micrometres.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_screening_set_dot_size(
    screening: *mut IcasScreening,
    pixels: usize,
) -> IcasStatus {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe {
        change(screening, |all| {
            all.screening.dot_size = (pixels > 0).then_some(pixels);
            Ok(())
        })
    }
}

/// Sets angles in degrees anticlockwise: "15,75,0,45" in the order of the plates, or
/// "Cyan=75,Magenta=15". By default they are chosen from the inks that overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_screening_set_angles(
    screening: *mut IcasScreening,
    angles: *const c_char,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        change(screening, |all| {
            all.screening.angles = text(angles, "list of angles")?.parse()?;
            Ok(())
        })
    }
}

/// Adds a plate for a spot ink, after those of the press.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_screening_add_spot(
    screening: *mut IcasScreening,
    name: *const c_char,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        change(screening, |all| {
            all.spots.push(text(name, "spot's name")?.to_owned());
            Ok(())
        })
    }
}

/// Sets plate curves from the content of an ISO 18620, CSV or Argyll .cal file. They are built into
/// the thresholds at 16 bits, and cost nothing for each pixel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_screening_set_curves(
    screening: *mut IcasScreening,
    file: *const c_void,
    size: usize,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        change(screening, |all| {
            all.curves = Some(Curves::parse(bytes(file, size, "file of curves")?)?);
            Ok(())
        })
    }
}

/// Frees the choices. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_screening_free(screening: *mut IcasScreening) {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { free(screening) }
}

/// Runs a setter. The pointer must be null, or a handle that no other thread is using.
unsafe fn change(
    screening: *mut IcasScreening,
    set: impl FnOnce(&mut IcasScreening) -> Result<(), Failure>,
) -> IcasStatus {
    // SAFETY: the pointer is null or a handle that only this thread is using.
    guard(|| set(unsafe { screening.as_mut() }.ok_or_else(|| Failure::null("screening"))?))
}
