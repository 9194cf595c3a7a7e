//! The colour space of the pixels that come in.

use std::ffi::{c_char, c_void};
use std::slice;

use icas_profile::{Source, Space};

use crate::pointers::{self, create, free, required, text};
use crate::status::{Failure, guard};
use crate::{ICAS_ERROR_LAYOUT, ICAS_ERROR_PROFILE, IcasLab, IcasPress, IcasStatus};

/// What the values of source pixels mean.
pub struct IcasSource(pub(crate) Source);

/// sRGB. It also serves for untagged grey.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_source_srgb(out: *mut *mut IcasSource) -> IcasStatus {
    // SAFETY: the caller's pointer is null or valid.
    unsafe { create(out, || Ok(IcasSource(Source::srgb()))) }
}

/// CIELAB under D50, relative to the medium's white.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_source_lab(out: *mut *mut IcasSource) -> IcasStatus {
    // SAFETY: the caller's pointer is null or valid.
    unsafe { create(out, || Ok(IcasSource(Source::lab()))) }
}

/// "srgb", "adobe-rgb", "display-p3", "prophoto", or the CMYK of the built-in press of this name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_source_named(
    name: *const c_char,
    out: *mut *mut IcasSource,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        create(out, || {
            let name = text(name, "name")?;
            Source::named(name).map(IcasSource).ok_or_else(|| {
                let names = Source::names().collect::<Vec<_>>().join(", ");
                let message =
                    format!("no source is named {name:?}; use {names} or a built-in press");
                Failure(ICAS_ERROR_PROFILE, message)
            })
        })
    }
}

/// The space of a grey, RGB, Lab or CMYK ICC profile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_source_from_icc(
    bytes: *const c_void,
    size: usize,
    out: *mut *mut IcasSource,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        create(out, || {
            let profile = pointers::bytes(bytes, size, "profile")?;
            Ok(IcasSource(Source::from_icc(profile)?))
        })
    }
}

/// CMYK that was made for the press, or for its four process inks if it has more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_source_cmyk_of(
    press: *const IcasPress,
    out: *mut *mut IcasSource,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        create(out, || {
            let press = &required(press, "press")?.press;
            Ok(IcasSource(Source::cmyk_of(press)?))
        })
    }
}

/// The media-relative colour of one pixel, for icas_matcher_find. `count` is the number of its
/// values: 1 for grey, 3 for RGB and 4 for CMYK, each from 0 to 1, or 3 for L*, a* and b*.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_source_to_lab(
    source: *const IcasSource,
    values: *const f64,
    count: usize,
    color: *mut IcasLab,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid, and `values` holds `count` of them.
    guard(|| unsafe {
        let source = &required(source, "source")?.0;
        if values.is_null() || color.is_null() {
            return Err(Failure::null("values and the place for the colour"));
        }
        let channels = match source.space() {
            Space::Gray => 1,
            Space::Cmyk => 4,
            _ => 3,
        };
        if count != channels {
            let space = source.space().name();
            let message = format!("a pixel of {space} has {channels} value(s), not {count}");
            return Err(Failure(ICAS_ERROR_LAYOUT, message));
        }
        let colors = source.to_lab(slice::from_raw_parts(values, count))?;
        color.write(colors[0].into());
        Ok(())
    })
}

/// Frees a source. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_source_free(source: *mut IcasSource) {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { free(source) }
}
