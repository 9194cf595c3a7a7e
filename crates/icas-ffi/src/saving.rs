//! The files that are made of a press: its own, an ICC profile and a device link.

use std::ffi::{c_int, c_void};
use std::io;

use icas_profile::icc::{self, Version};

use crate::pointers::required;
use crate::status::{Failure, guard};
use crate::{ICAS_ERROR_OPTION, ICAS_ERROR_OUTPUT, IcasOptions, IcasPress, IcasSource, IcasStatus};

/// Gets the next bytes of a file, and returns 0 if it has taken them all or anything else to fail.
/// It may be called from the library's threads, one call at a time, and must not throw or longjmp.
pub type IcasWrite =
    Option<unsafe extern "C" fn(context: *mut c_void, bytes: *const u8, size: usize) -> c_int>;

/// Writes a press file, which icas_press_from_bytes and the command line open without fitting again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_press_save(
    press: *const IcasPress,
    write: IcasWrite,
    context: *mut c_void,
) -> IcasStatus {
    guard(|| {
        let writer = Writer::new(write, context)?;
        // SAFETY: the caller's pointer is null or a handle.
        writer.give(&unsafe { required(press, "press") }?.press.to_bytes())
    })
}

/// Writes an ICC output profile of version 2 or 4, with every intent. Null options are the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_press_write_profile(
    press: *const IcasPress,
    options: *const IcasOptions,
    version: c_int,
    write: IcasWrite,
    context: *mut c_void,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    guard(|| unsafe {
        let writer = Writer::new(write, context)?;
        let press = &required(press, "press")?.press;
        let version = icc_version(version)?;
        let IcasOptions {
            options, threads, ..
        } = IcasOptions::or_default(options);
        writer.give(&threads.run(|| icc::output_profile(press, &options, version))?)
    })
}

/// Writes an ICC device link of version 2 or 4, from an RGB or CMYK source to the press, with the
/// options' intent. Null options are the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_press_write_link(
    press: *const IcasPress,
    source: *const IcasSource,
    options: *const IcasOptions,
    version: c_int,
    write: IcasWrite,
    context: *mut c_void,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    guard(|| unsafe {
        let writer = Writer::new(write, context)?;
        let press = &required(press, "press")?.press;
        let source = &required(source, "source")?.0;
        let version = icc_version(version)?;
        let IcasOptions {
            options, threads, ..
        } = IcasOptions::or_default(options);
        writer.give(&threads.run(|| icc::device_link(press, source, &options, version))?)
    })
}

fn icc_version(number: c_int) -> Result<Version, Failure> {
    match number {
        2 => Ok(Version::V2),
        4 => Ok(Version::V4),
        _ => {
            let message = format!("the ICC version must be 2 or 4, not {number}");
            Err(Failure(ICAS_ERROR_OPTION, message))
        }
    }
}

/// The caller's write function.
pub(crate) struct Writer {
    write: unsafe extern "C" fn(*mut c_void, *const u8, usize) -> c_int,
    context: *mut c_void,
}

// SAFETY: `IcasWrite` tells the caller that other threads use the context, one at a time.
unsafe impl Send for Writer {}

impl Writer {
    pub(crate) fn new(write: IcasWrite, context: *mut c_void) -> Result<Self, Failure> {
        let write = write.ok_or_else(|| Failure::null("write function"))?;
        Ok(Self { write, context })
    }

    fn give(mut self, bytes: &[u8]) -> Result<(), Failure> {
        let written = io::Write::write_all(&mut self, bytes);
        written.map_err(|cause| Failure(ICAS_ERROR_OUTPUT, cause.to_string()))
    }
}

impl io::Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the caller gave this function and this context together.
        match unsafe { (self.write)(self.context, bytes.as_ptr(), bytes.len()) } {
            0 => Ok(bytes.len()),
            code => Err(io::Error::other(format!(
                "the write function returned {code}"
            ))),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
