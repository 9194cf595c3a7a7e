//! Calls the C functions as C would.

#![expect(
    clippy::undocumented_unsafe_blocks,
    reason = "every pointer here is null, a live handle or a local buffer"
)]

mod bands;
mod colors;
mod handles;
mod header;
#[cfg(feature = "pdf")]
mod pdfs;
mod rasters;
mod screens;

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr;

use crate::*;

fn string(text: *const c_char) -> Option<String> {
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_str().unwrap().into())
}

fn message() -> String {
    string(icas_last_error()).unwrap()
}

#[track_caller]
fn refused(found: IcasStatus, expected: IcasStatus, words: &str) {
    assert_eq!(found, expected, "{}", message());
    assert!(message().contains(words), "{}", message());
}

/// A handle that is freed when dropped.
struct Owned<T>(*mut T, unsafe extern "C" fn(*mut T));

impl<T> Owned<T> {
    #[track_caller]
    fn new(
        free: unsafe extern "C" fn(*mut T),
        make: impl FnOnce(*mut *mut T) -> IcasStatus,
    ) -> Self {
        let mut handle = ptr::null_mut();
        assert_eq!(make(&raw mut handle), ICAS_OK, "{}", message());
        Self(handle, free)
    }
}

impl<T> Drop for Owned<T> {
    fn drop(&mut self) {
        unsafe { self.1(self.0) }
    }
}

fn press(name: &CStr) -> Owned<IcasPress> {
    Owned::new(icas_press_free, |out| unsafe {
        icas_press_built_in(name.as_ptr(), out)
    })
}

fn options() -> Owned<IcasOptions> {
    Owned::new(icas_options_free, |out| unsafe { icas_options_new(out) })
}

fn srgb() -> Owned<IcasSource> {
    Owned::new(icas_source_free, |out| unsafe { icas_source_srgb(out) })
}

/// What a call gives to its write function.
#[track_caller]
fn written(call: impl FnOnce(IcasWrite, *mut c_void) -> IcasStatus) -> Vec<u8> {
    unsafe extern "C" fn append(file: *mut c_void, bytes: *const u8, size: usize) -> c_int {
        unsafe { (*file.cast::<Vec<u8>>()).extend(std::slice::from_raw_parts(bytes, size)) };
        0
    }
    let mut file = Vec::<u8>::new();
    assert_eq!(
        call(Some(append), (&raw mut file).cast()),
        ICAS_OK,
        "{}",
        message()
    );
    file
}

extern "C" fn full_disk(_: *mut c_void, _: *const u8, _: usize) -> c_int {
    28
}
