//! Asking the system whether another program has a file open for writing.

use std::path::Path;

/// `None` where the system cannot tell.
#[cfg(windows)]
pub(super) fn has_writer(path: &Path) -> Option<bool> {
    use std::os::windows::fs::OpenOptionsExt;
    const FILE_SHARE_READ: u32 = 1;
    const FILE_SHARE_DELETE: u32 = 4;
    const ERROR_SHARING_VIOLATION: i32 = 32;
    let mut options = std::fs::File::options();
    options.read(true);
    options.share_mode(FILE_SHARE_READ | FILE_SHARE_DELETE);
    match options.open(path) {
        Ok(_) => Some(false),
        Err(cause) => (cause.raw_os_error() == Some(ERROR_SHARING_VIOLATION)).then_some(true),
    }
}

/// Linux refuses a read lease on a file that has a writer. It gives no answer about another user's
/// file, unless the process has `CAP_LEASE`.
#[cfg(target_os = "linux")]
pub(super) fn has_writer(path: &Path) -> Option<bool> {
    use std::os::fd::AsRawFd;
    /// The numbers of ext2 to ext4, XFS, Btrfs, ZFS, F2FS, tmpfs and overlayfs. A share refuses
    /// leases for reasons of its own.
    const LOCAL: [u32; 7] = [
        0xEF53,
        0x5846_5342,
        0x9123_683E,
        0x2FC1_2FC1,
        0xF2F5_2010,
        0x0102_1994,
        0x794C_7630,
    ];
    /// From Linux's fcntl.h. The libc crate lacks it.
    const F_SETSIG: libc::c_int = 10;

    let file = std::fs::File::open(path).ok()?;
    let descriptor = file.as_raw_fd();
    let mut disk = std::mem::MaybeUninit::<libc::statfs>::zeroed();
    // SAFETY: the descriptor is open, `disk` has room for the answer, and zeros are a valid value.
    let disk = unsafe {
        libc::fstatfs(descriptor, disk.as_mut_ptr());
        disk.assume_init()
    };
    if !LOCAL.contains(&(disk.f_type as u32)) {
        return None;
    }
    // A writer that comes while we hold the lease sends us SIGIO, which would end the process.
    // SIGURG is ignored by default. Closing the file gives the lease up.
    // SAFETY: both calls take only an open descriptor and numbers.
    let leased = unsafe {
        libc::fcntl(descriptor, F_SETSIG, libc::SIGURG) == 0
            && libc::fcntl(descriptor, libc::F_SETLEASE, libc::F_RDLCK) == 0
    };
    match leased {
        true => Some(false),
        false => {
            (std::io::Error::last_os_error().raw_os_error() == Some(libc::EAGAIN)).then_some(true)
        }
    }
}

#[cfg(not(any(windows, target_os = "linux")))]
pub(super) fn has_writer(_path: &Path) -> Option<bool> {
    None
}
