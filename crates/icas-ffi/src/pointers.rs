//! C's pointers as Rust's references. Each function needs a pointer that is null or valid.

use std::ffi::{CStr, CString, c_char, c_void};
use std::ops::Range;
use std::{ptr, slice};

use crate::status::{Failure, guard};
use crate::{ICAS_ERROR_ARGUMENT, ICAS_ERROR_BUFFER, IcasStatus};

pub(crate) unsafe fn required<'a, T>(pointer: *const T, what: &str) -> Result<&'a T, Failure> {
    // SAFETY: the pointer is null or valid.
    unsafe { pointer.as_ref() }.ok_or_else(|| Failure::null(what))
}

/// A copy of a struct that starts with its own size. Fields from a later header must be 0.
pub(crate) unsafe fn grown<T: Copy>(pointer: *const T, what: &str) -> Result<T, Failure> {
    /// No struct will grow so far, so a larger size is one that was never set.
    const MOST_BYTES: usize = 4096;
    // SAFETY: the pointer is null or valid, and the struct is as large as it says.
    unsafe {
        let size = *required(pointer.cast::<usize>(), what)?;
        let fault = if !(size_of::<T>()..=MOST_BYTES).contains(&size) {
            "does not have its struct_size set to its sizeof"
        } else if bytes(pointer.cast(), size, what)?[size_of::<T>()..]
            .iter()
            .any(|&byte| byte != 0)
        {
            "uses fields that only a later libicas knows"
        } else {
            return Ok(*pointer);
        };
        Err(Failure(ICAS_ERROR_ARGUMENT, format!("the {what} {fault}")))
    }
}

pub(crate) unsafe fn text<'a>(pointer: *const c_char, what: &str) -> Result<&'a str, Failure> {
    if pointer.is_null() {
        return Err(Failure::null(what));
    }
    // SAFETY: a string that is not null ends in NUL.
    unsafe { CStr::from_ptr(pointer) }
        .to_str()
        .map_err(|_| Failure(ICAS_ERROR_ARGUMENT, format!("the {what} must be UTF-8")))
}

/// The addresses of a buffer, if memory could hold it. An empty one may be null.
pub(crate) fn span(start: *const c_void, size: usize, what: &str) -> Result<Range<usize>, Failure> {
    if start.is_null() && size > 0 {
        return Err(Failure::null(what));
    }
    match start.addr().checked_add(size) {
        Some(end) if isize::try_from(size).is_ok() => Ok(start.addr()..end),
        _ => Err(Failure(
            ICAS_ERROR_BUFFER,
            format!("the {what} cannot hold {size} bytes"),
        )),
    }
}

pub(crate) unsafe fn bytes<'a>(
    start: *const c_void,
    size: usize,
    what: &str,
) -> Result<&'a [u8], Failure> {
    if span(start, size, what)?.is_empty() {
        return Ok(&[]);
    }
    // SAFETY: the buffer is not null, and the caller vouches for its size.
    Ok(unsafe { slice::from_raw_parts(start.cast(), size) })
}

/// Runs the body of a C function that makes a handle.
pub(crate) unsafe fn create<T>(
    out: *mut *mut T,
    body: impl FnOnce() -> Result<T, Failure>,
) -> IcasStatus {
    guard(|| {
        if out.is_null() {
            return Err(Failure::null("place for the new handle"));
        }
        // SAFETY: `out` can be written.
        unsafe {
            out.write(ptr::null_mut());
            out.write(Box::into_raw(Box::new(body()?)));
        }
        Ok(())
    })
}

pub(crate) unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: `create` made the handle, and the caller gives it up.
        drop(unsafe { Box::from_raw(handle) });
    }
}

pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// One of a handle's strings, or null past the last.
pub(crate) fn nth(strings: &[CString], index: usize) -> *const c_char {
    strings.get(index).map_or(ptr::null(), |text| text.as_ptr())
}
