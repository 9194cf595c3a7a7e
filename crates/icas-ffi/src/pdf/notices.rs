//! What the user should be told about a PDF, as values.

use std::ffi::{CString, c_char, c_int};
use std::ptr;

use icas_sep::Notice;
use icas_sep::batch::Finding;

use crate::IcasStatus;
use crate::pointers::{c_string, create, free};
use crate::status::{Failure, guard};

/// The notices of one call. A call that gives them takes null if they are not wanted.
pub struct IcasPdfNotices {
    notices: Vec<IcasPdfNotice>,
    /// What those point into.
    _entries: Vec<Entry>,
}

/// A notice or a finding.
pub(super) struct Entry {
    kind: CString,
    message: CString,
    pages: Vec<usize>,
    place: Option<[f64; 4]>,
}

impl From<&Notice> for Entry {
    fn from(notice: &Notice) -> Self {
        Self {
            kind: c_string(&notice.kind),
            message: c_string(&notice.message),
            pages: notice.pages.clone(),
            place: notice.place,
        }
    }
}

impl From<&Finding> for Entry {
    fn from(finding: &Finding) -> Self {
        Self {
            kind: c_string(finding.kind.word()),
            message: c_string(&finding.message),
            pages: vec![finding.page],
            place: Some(finding.area),
        }
    }
}

/// Something that was assumed, left out or is worth a look. Its list owns it.
#[repr(C)]
pub struct IcasPdfNotice {
    /// The library's sizeof(IcasPdfNotice). Later releases may add fields at the end.
    pub struct_size: usize,
    /// What it is about, in words that stay the same from release to release: "font-missing".
    pub kind: *const c_char,
    /// One line for the user.
    pub message: *const c_char,
    /// The pages, counted from 1.
    pub pages: *const usize,
    /// How many there are: 0 if it is about the whole document.
    pub page_count: usize,
    /// Whether it has a place on its page.
    pub has_place: c_int,
    /// The left, bottom, right and top of that, in points.
    pub place: [f64; 4],
}

impl IcasPdfNotices {
    pub(super) fn new(entries: impl Iterator<Item = Entry>) -> Self {
        let entries = Vec::from_iter(entries);
        let notices = entries.iter().map(|each| IcasPdfNotice {
            struct_size: size_of::<IcasPdfNotice>(),
            kind: each.kind.as_ptr(),
            message: each.message.as_ptr(),
            pages: each.pages.as_ptr(),
            page_count: each.pages.len(),
            has_place: each.place.is_some().into(),
            place: each.place.unwrap_or_default(),
        });
        Self {
            notices: notices.collect(),
            _entries: entries,
        }
    }
}

/// Runs the body of a C function that gives notices. `out` must be null or valid.
pub(super) unsafe fn with_notices(
    out: *mut *mut IcasPdfNotices,
    body: impl FnOnce() -> Result<Vec<Notice>, Failure>,
) -> IcasStatus {
    if out.is_null() {
        return guard(|| body().map(drop));
    }
    // SAFETY: `out` can be written.
    unsafe {
        create(out, || {
            Ok(IcasPdfNotices::new(body()?.iter().map(Entry::from)))
        })
    }
}

/// A notice, counted from 0; null past the last or for a null list.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_pdf_notice(
    notices: *const IcasPdfNotices,
    index: usize,
) -> *const IcasPdfNotice {
    // SAFETY: the caller's pointer is null or a handle.
    let notice = unsafe { notices.as_ref() }.and_then(|list| list.notices.get(index));
    notice.map_or(ptr::null(), ptr::from_ref)
}

/// Frees a list of notices. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_pdf_notices_free(notices: *mut IcasPdfNotices) {
    // SAFETY: the caller's pointer is null or a handle.
    unsafe { free(notices) }
}
