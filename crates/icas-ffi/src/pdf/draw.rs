//! A PDF's pages as bands of plates.

use std::ffi::{c_char, c_int, c_void};
use std::ops::ControlFlow;

use icas_sep::pdf::Rows;

use super::notices::with_notices;
use crate::pointers::{c_string, required};
use crate::status::Failure;
use crate::{IcasPdf, IcasPdfJob, IcasPdfNotices, IcasStatus};

/// Some whole rows of every plate of a page. All that it points to lasts only for the call.
#[repr(C)]
pub struct IcasPdfBand {
    /// The library's sizeof(IcasPdfBand). Later releases may add fields at the end.
    pub struct_size: usize,
    /// The page, counted from 1.
    pub page: usize,
    /// The plates' pixels across.
    pub width: usize,
    /// Their pixels down. The page is done when `top + rows` reaches this.
    pub height: usize,
    /// Their pixels an inch across.
    pub dpi_across: f64,
    /// Their pixels an inch down.
    pub dpi_down: f64,
    /// The band's first row, counted from 0 at the top of the plates.
    pub top: usize,
    /// The band's rows.
    pub rows: usize,
    /// The bits of a pixel: 1 if the job screens, else its depth of 8 or 16. In screened rows the
    /// first pixel is the high bit of the first byte. 0 is no ink, unless the plates are negative.
    pub bits: usize,
    /// Bytes in a row, and from one row to the next.
    pub stride: usize,
    /// The number of plates: the press's inks, and then any others that the page has.
    pub count: usize,
    /// The name of each plate's ink.
    pub names: *const *const c_char,
    /// The rows of each plate, in the machine's byte order.
    pub planes: *const *const u8,
}

/// Gets the next band, and returns 0 to go on or anything else to cancel. It is called from the
/// library's threads, one call at a time, and must not throw or longjmp.
pub type IcasPdfTake =
    Option<unsafe extern "C" fn(context: *mut c_void, band: *const IcasPdfBand) -> c_int>;

/// Draws a page, counted from 1, or every page if that is 0, which is quicker than a call for each.
/// The plates are those of `icas-sep separate --plates`, with the job's resolution, traps, marks,
/// curves and screens. `take` gets them in order, from the top of the first page down.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn icas_pdf_draw(
    job: *const IcasPdfJob,
    pdf: *const IcasPdf,
    page: usize,
    take: IcasPdfTake,
    context: *mut c_void,
    notices: *mut *mut IcasPdfNotices,
) -> IcasStatus {
    // SAFETY: the caller's pointers are null or valid.
    unsafe {
        with_notices(notices, || {
            let IcasPdfJob { batch, threads } = required(job, "job")?;
            let job = batch.job();
            let pdf = &required(pdf, "PDF")?.0;
            let take = take.ok_or_else(|| Failure::null("function that takes the bands"))?;
            let taker = Taker { take, context };
            let page = Some(page).filter(|&page| page > 0);
            threads.run(move || job.draw_open(pdf, page, &|page, rows| taker.give(page, rows)))
        })
    }
}

struct Taker {
    take: unsafe extern "C" fn(*mut c_void, *const IcasPdfBand) -> c_int,
    context: *mut c_void,
}

// SAFETY: `IcasPdfTake` tells the caller that another thread uses the context.
unsafe impl Send for Taker {}

impl Taker {
    fn give(&self, page: usize, rows: &Rows<'_>) -> ControlFlow<()> {
        let names = Vec::from_iter(rows.names.iter().map(|name| c_string(name)));
        let name_pointers = Vec::from_iter(names.iter().map(|name| name.as_ptr()));
        let planes = Vec::from_iter(rows.planes.iter().map(|plane| plane.as_ptr()));
        let [width, height] = rows.size.map(|side| side as usize);
        let band = IcasPdfBand {
            struct_size: size_of::<IcasPdfBand>(),
            page,
            width,
            height,
            dpi_across: rows.dpi[0],
            dpi_down: rows.dpi[1],
            top: rows.rows.start as usize,
            rows: rows.rows.len(),
            bits: rows.bits,
            stride: (width * rows.bits).div_ceil(8),
            count: planes.len(),
            names: name_pointers.as_ptr(),
            planes: planes.as_ptr(),
        };
        // SAFETY: the caller gave this function and this context together.
        match unsafe { (self.take)(self.context, &band) } {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    }
}
