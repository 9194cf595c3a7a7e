//! The separator: built once, then called on bands from any thread.

use std::ffi::{CString, c_char, c_int, c_void};
use std::ops::ControlFlow;
use std::ptr;

use icas_profile::{Band, Plates, Separator};

use crate::pointers::{c_string, create, free, required};
use crate::pool::{self, Threads};
use crate::status::{Failure, guard};
use crate::{IcasBand, IcasOptions, IcasPlates, IcasPress, IcasSource, IcasStatus, buffers};

/// Separates pixels of one source for one press. It never changes once it is built.
pub struct IcasSeparator {
    pub(crate) separator: Separator,
    backend: CString,
    threads: Threads,
}

impl IcasSeparator {
    pub(crate) fn separate_parallel(
        &self,
        band: Band,
        plates: Plates,
        count: usize,
        listener: Listener,
    ) -> Result<(), Failure> {
        let threads = Threads {
            count: pool::check(count)?,
            ..self.threads.clone()
        };
        let progress = move |rows| listener.tell(rows);
        threads.run(|| self.separator.separate_parallel(band, plates, progress))
    }
}

/// Gets the rows done so far, and returns 0 to go on or anything else to cancel. It is called from
/// the library's threads, one call at a time, and must not throw or longjmp.
pub type IcasProgress = Option<unsafe extern "C" fn(context: *mut c_void, rows: usize) -> c_int>;

/// Builds a separator, which is the slow step. Null options are the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_separator_new(
    press: *const IcasPress,
    source: *const IcasSource,
    options: *const IcasOptions,
    out: *mut *mut IcasSeparator,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        create(out, || {
            let (press, source) = (required(press, "press")?, required(source, "source")?);
            let IcasOptions {
                options, threads, ..
            } = IcasOptions::or_default(options);
            let build = || Separator::new(&press.press, &source.0, &options);
            Ok(IcasSeparator {
                separator: threads.run(build)?,
                backend: c_string(options.backend.name()),
                threads,
            })
        })
    }
}

/// A separator that is like `base`, but gives `other` the pixels whose byte in a raster's plane of
/// kinds is `kind`. So text, fills and pictures can each get their own black in one call. The two
/// must have the same inks and the same kind of source.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_separator_with_kind(
    base: *const IcasSeparator,
    kind: u8,
    other: *const IcasSeparator,
    out: *mut *mut IcasSeparator,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        create(out, || {
            let base = required(base, "separator")?;
            let other = required(other, "other separator")?.separator.clone();
            Ok(IcasSeparator {
                separator: base.separator.clone().with_kind(kind, other)?,
                backend: base.backend.clone(),
                threads: base.threads.clone(),
            })
        })
    }
}

/// The number of plates; 0 for a null separator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_separator_ink_count(separator: *const IcasSeparator) -> usize {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { separator.as_ref() }.map_or(0, |handle| handle.separator.ink_count())
}

/// The name of the instruction set in use; null for a null separator. The separator owns it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_separator_backend(separator: *const IcasSeparator) -> *const c_char {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { separator.as_ref() }.map_or(ptr::null(), |handle| handle.backend.as_ptr())
}

/// Separates a band on the calling thread. On success it does not allocate, start threads or touch
/// files, and it needs under 64 KiB of stack. If an argument is refused, nothing is written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_separate(
    separator: *const IcasSeparator,
    band: *const IcasBand,
    plates: *const IcasPlates,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    guard(|| unsafe {
        let separator = &required(separator, "separator")?.separator;
        let (band, plates) = buffers::borrow(band, plates, separator.ink_count())?;
        Ok(separator.separate(band, plates)?)
    })
}

/// icas_separate on threads that are started for the call, with the same result: up to 1024, or 0
/// for one for each CPU. If the separator's options keep threads, it runs on those instead. The
/// progress function and its context may be null. Cancelling leaves the output part-written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_separate_parallel(
    separator: *const IcasSeparator,
    band: *const IcasBand,
    plates: *const IcasPlates,
    threads: usize,
    progress: IcasProgress,
    context: *mut c_void,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    guard(|| unsafe {
        let handle = required(separator, "separator")?;
        let (band, plates) = buffers::borrow(band, plates, handle.separator.ink_count())?;
        handle.separate_parallel(band, plates, threads, Listener { progress, context })
    })
}

/// Frees a separator. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_separator_free(separator: *mut IcasSeparator) {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { free(separator) }
}

pub(crate) struct Listener {
    pub(crate) progress: IcasProgress,
    pub(crate) context: *mut c_void,
}

// SAFETY: `IcasProgress` tells the caller that other threads use the context, one at a time.
unsafe impl Send for Listener {}

impl Listener {
    pub(crate) fn tell(&self, rows: usize) -> ControlFlow<()> {
        // SAFETY: the caller gave this function and this context together.
        let call = |tell: unsafe extern "C" fn(_, _) -> _| unsafe { tell(self.context, rows) };
        match self.progress.map(call) {
            None | Some(0) => ControlFlow::Continue(()),
            Some(_) => ControlFlow::Break(()),
        }
    }
}
