//! The colour space of the pixels that come in.

use std::ffi::c_void;

use icas_profile::Source;

use crate::pointers::{self, create, free, required};
use crate::{IcasPress, IcasStatus};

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

/// Frees a source. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_source_free(source: *mut IcasSource) {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { free(source) }
}
