//! A mapped part of a file, and the advice that makes writing to it cheap.

use std::fs::File;
use std::io;
use std::ops::Range;

use memmap2::{MmapMut, MmapOptions};

/// The size of a huge page where ordinary ones are 4 KiB.
const HUGE_PAGE: u64 = 2 << 20;

/// Some bytes of a pending file whose space is reserved.
pub(super) struct Window {
    map: MmapMut,
    wanted: Range<usize>,
}

impl Window {
    pub(super) fn open(file: &File, offset: u64, len: usize) -> io::Result<Self> {
        // A huge page that is only partly mapped is faulted in 4 KiB at a time, and ext4 goes
        // over all of it each time. That is ten times slower than mapping it whole.
        let start = offset - offset % HUGE_PAGE;
        let end = (offset + len as u64).next_multiple_of(HUGE_PAGE);
        let end = end.min(file.metadata()?.len()).max(offset + len as u64);
        let mut options = MmapOptions::new();
        options.offset(start).len((end - start) as usize);
        // SAFETY: the file is nameless or has a random hidden name, so nothing else changes or
        // truncates it. Windows that are open together lend out different bytes.
        let map = unsafe { options.map_mut(file)? };
        // Asking for huge pages would save a fifth of the time at best, and double it in a virtual
        // machine that has handed its idle memory back to its host.
        let lead = (offset - start) as usize;
        Ok(Self {
            map,
            wanted: lead..lead + len,
        })
    }

    pub(super) fn bytes(&mut self) -> &mut [u8] {
        &mut self.map[self.wanted.clone()]
    }
}

/// Makes the pages of a band writable in one call, instead of a fault for each.
///
/// A page that the file system cannot supply is an error here, where touching it would be SIGBUS.
#[cfg(target_os = "linux")]
pub(super) fn prefault(band: &mut [u8]) -> io::Result<()> {
    // SAFETY: `sysconf` only reads a constant of the system.
    let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
    let lead = band.as_ptr().addr() % page;
    let start = band.as_mut_ptr().wrapping_sub(lead).cast();
    // SAFETY: the range is the pages that hold `band`, and this advice changes no byte of them.
    if unsafe { libc::madvise(start, lead + band.len(), libc::MADV_POPULATE_WRITE) } == 0 {
        return Ok(());
    }
    match io::Error::last_os_error().raw_os_error() {
        Some(libc::EFAULT) => Err(io::Error::new(
            io::ErrorKind::StorageFull,
            "the disk is full or failing",
        )),
        // Kernels before 5.14 do not know the advice; ordinary faults do the work there.
        _ => Ok(()),
    }
}

/// Other systems fault the pages in as they are touched.
#[cfg(not(target_os = "linux"))]
pub(super) fn prefault(_band: &mut [u8]) -> io::Result<()> {
    Ok(())
}
