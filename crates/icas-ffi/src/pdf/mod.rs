//! PDFs: opening one, converting its colour, and drawing its pages.

mod draw;
mod job;
mod notices;

use std::ffi::{CStr, c_char, c_void};
use std::ops::ControlFlow;
use std::path::Path;

use icas_sep::pdf::OpenPdf;
use icas_sep::{Error, ErrorKind, Progress};

pub use draw::*;
pub use job::*;
pub use notices::*;

use crate::pointers::{self, create, free, required};
use crate::saving::Writer;
use crate::separator::Listener;
use crate::status::Failure;
use crate::{
    ICAS_ERROR_ARGUMENT, ICAS_ERROR_CANCELLED, ICAS_ERROR_OPTION, ICAS_ERROR_OUTPUT,
    ICAS_ERROR_PDF, ICAS_ERROR_PROFILE, ICAS_OK, IcasProgress, IcasStatus, IcasWrite, options,
};

/// An open PDF. A library that was built without PDF lacks every function whose name starts with
/// icas_pdf_.
pub struct IcasPdf(OpenPdf);

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::SourceProfile => ICAS_ERROR_PROFILE,
            ErrorKind::Setup | ErrorKind::Request => ICAS_ERROR_OPTION,
            ErrorKind::Exists | ErrorKind::Output => ICAS_ERROR_OUTPUT,
            ErrorKind::Cancelled => ICAS_ERROR_CANCELLED,
            _ => ICAS_ERROR_PDF,
        };
        Self(status, error.to_string())
    }
}

/// Opens a file, which must not change until the handle is freed. The path is in the system's bytes
/// on Unix, and in UTF-8 elsewhere.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_pdf_open(path: *const c_char, out: *mut *mut IcasPdf) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe { create(out, || Ok(IcasPdf(OpenPdf::open(file_name(path)?)?))) }
}

/// Opens a copy of a PDF that is in memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_pdf_open_memory(
    bytes: *const c_void,
    size: usize,
    out: *mut *mut IcasPdf,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        create(out, || {
            let bytes = pointers::bytes(bytes, size, "PDF's content")?;
            Ok(IcasPdf(OpenPdf::from_bytes(bytes.to_vec())?))
        })
    }
}

/// The number of pages; 0 for a null PDF.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_pdf_page_count(pdf: *const IcasPdf) -> usize {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { pdf.as_ref() }.map_or(0, |pdf| pdf.0.page_count())
}

/// Converts the colour of a PDF, and hands the new PDF to `write`. After a failure, what it has been
/// given is no PDF. `progress`, which may be null, gets the pages done so far. Both get `context`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_pdf_convert(
    job: *const IcasPdfJob,
    pdf: *const IcasPdf,
    write: IcasWrite,
    progress: IcasProgress,
    context: *mut c_void,
    notices: *mut *mut IcasPdfNotices,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        with_notices(notices, || {
            let IcasPdfJob { batch, threads } = required(job, "job")?;
            let job = batch.job();
            let pdf = &required(pdf, "PDF")?.0;
            let mut writer = Writer::new(write, context)?;
            let progress = pages(Listener { progress, context });
            threads.run(move || job.convert_open(pdf, &mut writer, progress))
        })
    }
}

/// icas_pdf_convert into a file, which appears complete or not at all. An existing one is replaced
/// only if the job's settings have `force = true`. The path is as for icas_pdf_open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_pdf_convert_to_file(
    job: *const IcasPdfJob,
    pdf: *const IcasPdf,
    path: *const c_char,
    progress: IcasProgress,
    context: *mut c_void,
    notices: *mut *mut IcasPdfNotices,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        with_notices(notices, || {
            let IcasPdfJob { batch, threads } = required(job, "job")?;
            let job = batch.job();
            let pdf = &required(pdf, "PDF")?.0;
            let path = file_name(path)?;
            let progress = pages(Listener { progress, context });
            threads.run(move || job.convert_open_to_file(pdf, path, progress))
        })
    }
}

/// Says what will spoil the plates of a file, as `icas-sep check` does. A finding is no failure: each
/// comes as a notice with a page and a place, and a clean file has none. The path is as for
/// icas_pdf_open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_pdf_check(
    job: *const IcasPdfJob,
    path: *const c_char,
    findings: *mut *mut IcasPdfNotices,
    notices: *mut *mut IcasPdfNotices,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        let mut told = Vec::new();
        let status = create(findings, || {
            let IcasPdfJob { batch, threads } = required(job, "job")?;
            let path = file_name(path)?;
            let checked = threads.run(|| batch.check(path))?;
            told = checked.notices;
            Ok(IcasPdfNotices::new(
                checked.findings.iter().map(Entry::from),
            ))
        });
        if !notices.is_null() {
            notices.write(std::ptr::null_mut());
        }
        match status {
            ICAS_OK => with_notices(notices, || Ok(told)),
            failed => failed,
        }
    }
}

/// Frees a PDF. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_pdf_free(pdf: *mut IcasPdf) {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { free(pdf) }
}

fn pages(listener: Listener) -> impl Fn(Progress) -> ControlFlow<()> + Send {
    move |progress| listener.tell(progress.rows as usize)
}

unsafe fn file_name<'a>(path: *const c_char) -> Result<&'a Path, Failure> {
    // SAFETY: a string that is not null ends in NUL.
    let name = unsafe { CStr::from_ptr(required(path, "path").map(|_| path)?) };
    options::path(name).ok_or_else(|| Failure(ICAS_ERROR_ARGUMENT, "the path must be UTF-8".into()))
}
