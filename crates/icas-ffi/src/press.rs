//! A press and its inks.

use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr;
use std::sync::{LazyLock, OnceLock};

use icas_profile::{Lab, NamedInk, Press, icc};

use crate::pointers::{self, c_string, create, free, nth, required, text};
use crate::status::{Failure, guard};
use crate::{ICAS_ERROR_BUFFER, IcasLab, IcasOptions, IcasStatus};

/// A printing condition: paper, inks and a model of what they print.
pub struct IcasPress {
    pub(crate) press: Press,
    inks: Vec<CString>,
    warnings: Vec<CString>,
    ink_limit_warning: Option<CString>,
    registered_name: Option<CString>,
    profile: OnceLock<Option<Vec<u8>>>,
}

impl From<Press> for IcasPress {
    fn from(press: Press) -> Self {
        Self {
            inks: press
                .inks()
                .iter()
                .map(|ink| c_string(ink.name()))
                .collect(),
            warnings: press.warnings().iter().map(|line| c_string(line)).collect(),
            ink_limit_warning: press.ink_limit_warning().map(c_string),
            registered_name: press.registered_name().map(c_string),
            profile: OnceLock::new(),
            press,
        }
    }
}

/// The name of a built-in press, counted from 0, or null past the last.
#[unsafe(no_mangle)]
pub extern "C" fn icas_press_built_in_name(index: usize) -> *const c_char {
    static NAMES: LazyLock<Vec<CString>> =
        LazyLock::new(|| Press::built_in_names().map(c_string).collect());
    nth(&NAMES, index)
}

/// A built-in press, such as "fogra51".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_press_built_in(
    name: *const c_char,
    out: *mut *mut IcasPress,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe { create(out, || Ok(Press::built_in(text(name, "name")?)?.into())) }
}

/// A press from the content of a press file, an ICC output profile or a measurement file. The last
/// two are fitted, with the options' threads and cache. Null options are the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_press_from_bytes(
    bytes: *const c_void,
    size: usize,
    options: *const IcasOptions,
    out: *mut *mut IcasPress,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        create(out, || {
            let bytes = pointers::bytes(bytes, size, "press's content")?;
            let IcasOptions {
                options, threads, ..
            } = IcasOptions::or_default(options);
            Ok(threads
                .run(|| Press::from_bytes_cached(bytes, &options.cache))?
                .into())
        })
    }
}

/// A new press with only some of the inks, given by their letters ("CMYKOG") or by their names with
/// commas between. The order given is ignored: ask icas_press_ink_name for the plates' order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_press_with_inks(
    press: *const IcasPress,
    inks: *const c_char,
    out: *mut *mut IcasPress,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        create(out, || {
            let press = &required(press, "press")?.press;
            Ok(press.with_inks(text(inks, "inks")?)?.into())
        })
    }
}

/// A press of 1 to 9 inks that are known only by their names and the colours of their solids on white
/// paper, which print on a paper of the given colour. Its tints and overprints are estimated, and
/// icas_press_warning says so. Null options are the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_press_estimated(
    names: *const *const c_char,
    solids: *const IcasLab,
    count: usize,
    paper: IcasLab,
    options: *const IcasOptions,
    out: *mut *mut IcasPress,
) -> IcasStatus {
    let lab = |IcasLab { l, a, b }: IcasLab| Lab::new(l, a, b);
    // SAFETY: the caller's pointers are null or valid, and both arrays have `count` items.
    unsafe {
        create(out, || {
            required(names, "names")?;
            required(solids, "solids")?;
            let mut inks = Vec::new();
            // One too many is enough to be refused.
            for ink in 0..count.min(icas_profile::MAX_INKS + 1) {
                inks.push(NamedInk::new(
                    text(*names.add(ink), "name")?,
                    lab(*solids.add(ink)),
                ));
            }
            let threads = IcasOptions::or_default(options).threads;
            Ok(threads.run(|| Press::estimated(&inks, lab(paper)))?.into())
        })
    }
}

/// The plate of black ink, counted from 0; -1 if the press has none, or for a null press.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_press_black_ink(press: *const IcasPress) -> i32 {
    // SAFETY: the caller's pointer is null or a handle.
    let black = unsafe { press.as_ref() }.and_then(|press| press.press.black_ink());
    black.map_or(-1, |plate| plate as i32)
}

/// The number of inks, from 1 to 9; 0 for a null press.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_press_ink_count(press: *const IcasPress) -> usize {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { press.as_ref() }.map_or(0, |press| press.inks.len())
}

/// The ink of a plate, counted from 0; null past the last or for a null press. The press owns it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_press_ink_name(
    press: *const IcasPress,
    plate: usize,
) -> *const c_char {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { press.as_ref() }.map_or(ptr::null(), |press| nth(&press.inks, plate))
}

/// What a user should know before trusting the press, such as that overprints were estimated.
/// Counted from 0; null past the last or for a null press. The press owns it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_press_warning(
    press: *const IcasPress,
    index: usize,
) -> *const c_char {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { press.as_ref() }.map_or(ptr::null(), |press| nth(&press.warnings, index))
}

/// The most ink in any pixel, in percent, unless the options say otherwise; 0 for a null press.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_press_ink_limit(press: *const IcasPress) -> f64 {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { press.as_ref() }.map_or(0.0, |press| press.press.ink_limit().0)
}

/// A line which says that this limit is only assumed. Show it unless the user has chosen a limit.
/// Null if the limit is known, or for a null press. The press owns it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_press_ink_limit_warning(press: *const IcasPress) -> *const c_char {
    // SAFETY: the caller's pointer is null or a handle.
    let warning = unsafe { press.as_ref() }.and_then(|press| press.ink_limit_warning.as_deref());
    warning.map_or(ptr::null(), CStr::as_ptr)
}

/// The name of the press's data in the ICC's registry, such as "FOGRA51", for a PDF's output intent.
/// Null if it has none, or for a null press. The press owns it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_press_registered_name(press: *const IcasPress) -> *const c_char {
    // SAFETY: the caller's pointer is null or a handle.
    let name = unsafe { press.as_ref() }.and_then(|press| press.registered_name.as_deref());
    name.map_or(ptr::null(), CStr::as_ptr)
}

/// The CMYK ICC profile to embed in the press's separations; with more inks it describes the four
/// process inks. It is null and of size 0 on failure, or if the press lacks one of those. The press
/// owns it. The first call builds it, with the options' threads and cache; null options are the
/// defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_press_embedded_profile(
    press: *const IcasPress,
    options: *const IcasOptions,
    bytes: *mut *const u8,
    size: *mut usize,
) -> IcasStatus {
    guard(|| {
        if bytes.is_null() || size.is_null() {
            return Err(Failure::null("places for the profile and its size"));
        }
        // SAFETY: the caller's pointers are null or valid, and these two are not null.
        unsafe {
            bytes.write(ptr::null());
            size.write(0);
            let press = required(press, "press")?;
            if let Some(profile) = press.profile(IcasOptions::or_default(options))? {
                bytes.write(profile.as_ptr());
                size.write(profile.len());
            }
        }
        Ok(())
    })
}

/// The colour that some dot areas print. There is an area from 0 to 1 for each ink, in the press's
/// order; others are clipped, and NaN counts as 0. `relative` gets the colour with the paper as white,
/// and `measured` as an instrument would read it. Either may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_press_predict(
    press: *const IcasPress,
    areas: *const f64,
    count: usize,
    relative: *mut IcasLab,
    measured: *mut IcasLab,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid, and there are `count` areas.
    guard(|| unsafe {
        let press = &required(press, "press")?.press;
        required(areas, "areas")?;
        let inks = press.inks().len();
        if count != inks {
            let message = format!("there are {count} areas for {inks} inks");
            return Err(Failure(ICAS_ERROR_BUFFER, message));
        }
        let color = press.predict(std::slice::from_raw_parts(areas, count));
        for (place, color) in [(relative, color), (measured, press.to_absolute(color))] {
            if !place.is_null() {
                place.write(color.into());
            }
        }
        Ok(())
    })
}

impl IcasPress {
    fn profile(&self, set_up: IcasOptions) -> Result<Option<&[u8]>, Failure> {
        if let Some(profile) = self.profile.get() {
            return Ok(profile.as_deref());
        }
        let build = || icc::embedded_profile(&self.press, &set_up.options.cache);
        let profile = set_up.threads.run(build)?;
        Ok(self.profile.get_or_init(|| profile).as_deref())
    }
}

/// Frees a press. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_press_free(press: *mut IcasPress) {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { free(press) }
}
