//! A mapped part of a file, and the advice that makes writing to it cheap.

use std::fs::File;
use std::io;

use memmap2::{MmapMut, MmapOptions};

/// Maps `len` bytes of a pending file whose space is reserved.
pub(super) fn map(file: &File, offset: u64, len: usize) -> io::Result<MmapMut> {
    // SAFETY: the file is nameless or has a random hidden name, so nothing else changes or
    // truncates it. Windows that are open together cover different bytes.
    let window = unsafe { MmapOptions::new().offset(offset).len(len).map_mut(file)? };
    // Huge pages save a third of the kernel's work on ext4. Without read-ahead, each is cleared
    // by the thread that is about to fill it. Both are hints, and may be refused.
    #[cfg(target_os = "linux")]
    if window.advise(memmap2::Advice::HugePage).is_ok() {
        window.advise(memmap2::Advice::Random).ok();
    }
    Ok(window)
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
