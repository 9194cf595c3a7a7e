//! The inks for single colours, such as spot colours and the fills of a page.

use std::ffi::c_int;
use std::mem::ManuallyDrop;
use std::sync::Arc;

use icas_profile::{Lab, Matcher, Press};

use crate::pointers::{create, free, required};
use crate::status::{Failure, guard};
use crate::{ICAS_ERROR_BUFFER, IcasOptions, IcasPress, IcasStatus};

/// A colour in CIELAB under D50.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct IcasLab {
    /// L*, from 0 to 100.
    pub l: f64,
    /// a*.
    pub a: f64,
    /// b*.
    pub b: f64,
}

impl From<Lab> for IcasLab {
    fn from(Lab { l, a, b }: Lab) -> Self {
        Self { l, a, b }
    }
}

/// Finds the inks for single colours in the press model itself, without a table. It never changes
/// once it is built.
pub struct IcasMatcher {
    /// It borrows `press`, and `drop` ends it first.
    matcher: ManuallyDrop<Matcher<'static>>,
    press: Arc<Press>,
}

impl Drop for IcasMatcher {
    fn drop(&mut self) {
        // SAFETY: the matcher is not used again, and the press is still alive.
        unsafe { ManuallyDrop::drop(&mut self.matcher) }
    }
}

/// Builds a matcher. Null options are the defaults. To match printable colours exactly, turn black
/// point compensation off.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_matcher_new(
    press: *const IcasPress,
    options: *const IcasOptions,
    out: *mut *mut IcasMatcher,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid. The borrowed press lies on the heap and never
    // changes, and the handle keeps it for as long as the matcher.
    unsafe {
        create(out, || {
            let press = Arc::new(required(press, "press")?.press.clone());
            let IcasOptions {
                options, threads, ..
            } = IcasOptions::or_default(options);
            let borrowed = &*Arc::as_ptr(&press);
            let matcher = threads.run(|| Matcher::new(borrowed, &options))?;
            Ok(IcasMatcher {
                matcher: ManuallyDrop::new(matcher),
                press,
            })
        })
    }
}

/// Writes a colour's dot areas, from 0 to 1 and in the press's order, to `areas`, which must have
/// room for `count` values: at least one for each ink. NaN in the colour counts as 0.
///
/// `printed` gets the colour that they print, and `in_gamut` gets 1 if the press can print the
/// colour within 1 dE00, else 0. Either may be null. Colours are media-relative, or as measured for
/// the absolute intent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_matcher_find(
    matcher: *const IcasMatcher,
    color: *const IcasLab,
    areas: *mut f64,
    count: usize,
    printed: *mut IcasLab,
    in_gamut: *mut c_int,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid, and `areas` has room for the inks.
    guard(|| unsafe {
        let handle = required(matcher, "matcher")?;
        let IcasLab { l, a, b } = *required(color, "colour")?;
        if areas.is_null() {
            return Err(Failure::null("place for the dot areas"));
        }
        let inks = handle.press.inks().len();
        if count < inks {
            let message =
                format!("there is room for {count} dot areas, but the press has {inks} inks");
            return Err(Failure(ICAS_ERROR_BUFFER, message));
        }
        let found = handle.matcher.find(Lab::new(l, a, b));
        areas.copy_from_nonoverlapping(found.areas.as_ptr(), found.areas.len().min(count));
        if !printed.is_null() {
            printed.write(found.printed.into());
        }
        if !in_gamut.is_null() {
            in_gamut.write(found.in_gamut.into());
        }
        Ok(())
    })
}

/// Frees a matcher. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_matcher_free(matcher: *mut IcasMatcher) {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { free(matcher) }
}

// The header lets any number of threads use a handle at once.
const _: fn() = || {
    fn is_shared<T: Send + Sync>() {}
    is_shared::<IcasMatcher>();
};
