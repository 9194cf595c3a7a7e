//! Turns errors and panics into a code and a message.

use std::cell::Cell;
use std::ffi::c_char;
use std::panic::{AssertUnwindSafe, catch_unwind};

use icas_profile::Error;

/// ICAS_OK or an ICAS_ERROR_ code. Later releases may add codes.
pub type IcasStatus = i32;

/// Success.
pub const ICAS_OK: IcasStatus = 0;
/// A null pointer, an unknown constant, or text that is not UTF-8.
pub const ICAS_ERROR_ARGUMENT: IcasStatus = 1;
/// The press is unknown or damaged, or its inks cannot print all hues.
pub const ICAS_ERROR_PRESS: IcasStatus = 2;
/// An ICC profile is damaged, or of the wrong kind.
pub const ICAS_ERROR_PROFILE: IcasStatus = 3;
/// An option is out of range, or this CPU lacks the back end.
pub const ICAS_ERROR_OPTION: IcasStatus = 4;
/// The pixels are not in the source's colour space.
pub const ICAS_ERROR_LAYOUT: IcasStatus = 5;
/// A buffer's size, stride or count does not fit the band, or buffers overlap.
pub const ICAS_ERROR_BUFFER: IcasStatus = 6;
/// The progress function asked to stop.
pub const ICAS_ERROR_CANCELLED: IcasStatus = 7;
/// The system would not start a thread.
pub const ICAS_ERROR_SYSTEM: IcasStatus = 8;
/// A fault in the library. Do not use what the call wrote.
pub const ICAS_ERROR_INTERNAL: IcasStatus = 9;
/// A file could not be written, or the write function failed.
pub const ICAS_ERROR_OUTPUT: IcasStatus = 10;
/// A PDF cannot be read, is damaged or past a limit, or lacks the page.
pub const ICAS_ERROR_PDF: IcasStatus = 11;

/// Why a call failed.
pub(crate) struct Failure(pub(crate) IcasStatus, pub(crate) String);

impl Failure {
    pub(crate) fn null(what: &str) -> Self {
        Self(ICAS_ERROR_ARGUMENT, format!("the {what} must not be null"))
    }

    pub(crate) fn unknown(prefix: &str, value: i32) -> Self {
        let message = format!("{value} is not one of the {prefix} constants");
        Self(ICAS_ERROR_ARGUMENT, message)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Measurements(_)
            | Error::Fit(_)
            | Error::PressFile(_)
            | Error::UnknownPress(_)
            | Error::Inks(_) => ICAS_ERROR_PRESS,
            Error::Profile(_) => ICAS_ERROR_PROFILE,
            Error::Option(_) => ICAS_ERROR_OPTION,
            Error::Layout { .. } => ICAS_ERROR_LAYOUT,
            Error::BufferSize { .. }
            | Error::Stride { .. }
            | Error::PlaneCount { .. }
            | Error::Planes { .. } => ICAS_ERROR_BUFFER,
            Error::Cancelled => ICAS_ERROR_CANCELLED,
            _ => ICAS_ERROR_INTERNAL,
        };
        Self(status, error.to_string())
    }
}

const MESSAGE_BYTES: usize = 1024;

thread_local! {
    // An array needs no destructor on the caller's thread.
    static MESSAGE: Cell<[u8; MESSAGE_BYTES]> = const { Cell::new([0; MESSAGE_BYTES]) };
}

/// One line on this thread's latest failure, or "" if it has had none. Never null. It stays until
/// the thread fails again or ends.
#[unsafe(no_mangle)]
pub extern "C" fn icas_last_error() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast_const().cast())
}

/// Runs the body of a C function. On success it neither allocates nor touches the message.
pub(crate) fn guard(body: impl FnOnce() -> Result<(), Failure>) -> IcasStatus {
    let failure = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => return ICAS_OK,
        Ok(Err(failure)) => failure,
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied());
            let message = format!("a fault in icas: {}", text.unwrap_or("no details"));
            Failure(ICAS_ERROR_INTERNAL, message)
        }
    };
    record(failure)
}

#[cold]
fn record(Failure(status, text): Failure) -> IcasStatus {
    let (mut message, mut length) = ([0; MESSAGE_BYTES], 0);
    for letter in text.chars().map(|c| if c.is_control() { ' ' } else { c }) {
        if length + letter.len_utf8() >= MESSAGE_BYTES {
            break;
        }
        length += letter.encode_utf8(&mut message[length..]).len();
    }
    MESSAGE.set(message);
    status
}
