//! A file that is being written and does not have its final name yet.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

use super::hidden::{HiddenName, Running};
use super::{OutputError, Unsuitable};

/// A new file in its destination's folder. Dropping it removes it.
///
/// On Linux it has no name at all, so that even a kill leaves nothing. Elsewhere, and on file
/// systems that cannot do that, it has a hidden one.
pub(super) struct PendingFile {
    pub(super) file: File,
    pub(super) hidden: Option<HiddenName>,
    pub(super) destination: Destination,
    reserved: bool,
}

/// Where a file is to go.
#[derive(Clone)]
pub(super) struct Destination {
    /// The name as it was given.
    pub(super) path: PathBuf,
    /// The absolute name, past any symbolic link.
    pub(super) target: PathBuf,
    pub(super) replace: bool,
}

/// Fails now, before any slow work, if a file of this name may not be written.
pub fn check_name(path: &Path, replace: bool) -> Result<(), OutputError> {
    let destination = Destination::new(path, replace)?;
    let folder = fs::metadata(destination.folder());
    folder.map(drop).map_err(|cause| destination.error(cause))
}

impl Destination {
    pub(super) fn new(path: &Path, replace: bool) -> Result<Self, OutputError> {
        let target = fs::canonicalize(path)
            .or_else(|_| std::path::absolute(path))
            .map_err(|cause| OutputError::io(path, cause))?;
        let destination = Self {
            path: path.to_owned(),
            target,
            replace,
        };
        destination.occupant()?;
        Ok(destination)
    }

    /// The file that would be replaced, if there is one. It is an error if it may not be.
    pub(super) fn occupant(&self) -> Result<Option<fs::Metadata>, OutputError> {
        let path = self.path.clone();
        let last = path.as_os_str().as_encoded_bytes().last();
        if last.is_some_and(|&byte| std::path::is_separator(byte.into())) {
            return Err(OutputError::NotAFile { path });
        }
        match fs::metadata(&self.target).or_else(|_| fs::symlink_metadata(&self.target)) {
            Ok(found) if !found.is_file() && !found.is_symlink() => {
                Err(OutputError::NotAFile { path })
            }
            Ok(_) if !self.replace => Err(OutputError::Exists { path }),
            Ok(found) => Ok(Some(found)),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(cause) => Err(self.error(cause)),
        }
    }

    pub(super) fn folder(&self) -> &Path {
        self.target.parent().unwrap_or(&self.target)
    }

    pub(super) fn error(&self, cause: io::Error) -> OutputError {
        if cause.kind() == io::ErrorKind::NotFound && !self.folder().exists() {
            let path = self.path.clone();
            return OutputError::NoFolder { path };
        }
        OutputError::io(&self.path, cause)
    }

    pub(super) fn interrupted(&self) -> OutputError {
        let path = self.path.clone();
        OutputError::Interrupted { path }
    }
}

impl PendingFile {
    pub(super) fn create_all(paths: &[PathBuf], replace: bool) -> Result<Vec<Self>, OutputError> {
        let mut files: Vec<Self> = Vec::new();
        for path in paths {
            let destination = Destination::new(path, replace)?;
            let same = |other: &&Self| other.destination.target == destination.target;
            if let Some(other) = files.iter().find(same) {
                return Err(Unsuitable::SameFile(other.path().to_owned()).at(path));
            }
            files.push(Self::create(destination)?);
        }
        Ok(files)
    }

    pub(super) fn create(destination: Destination) -> Result<Self, OutputError> {
        match nameless::create(destination.folder()) {
            Some(file) => Ok(Self::new(file, None, destination)),
            None => Self::create_hidden(destination),
        }
    }

    /// The portable way.
    pub(super) fn create_hidden(destination: Destination) -> Result<Self, OutputError> {
        let mut options = OpenOptions::new();
        options.read(true).write(true).create_new(true);
        let running = Running::hold().ok_or_else(|| destination.interrupted())?;
        let made = running.hide(destination.folder(), |path| options.open(path));
        let (file, hidden) = made.map_err(|cause| destination.error(cause))?;
        Ok(Self::new(file, Some(hidden), destination))
    }

    fn new(file: File, hidden: Option<HiddenName>, destination: Destination) -> Self {
        Self {
            file,
            hidden,
            destination,
            reserved: false,
        }
    }

    pub(super) fn path(&self) -> &Path {
        &self.destination.path
    }

    pub(super) fn error(&self, cause: io::Error) -> OutputError {
        self.destination.error(cause)
    }

    /// Claims `len` bytes of disk, where the file system can promise them.
    pub(super) fn reserve(&mut self, len: u64) -> Result<(), OutputError> {
        check_size_limit(len).map_err(|cause| self.error(cause))?;
        match fs4::FileExt::allocate(&self.file, len).map_err(|cause| self.error(cause)) {
            // Some file systems, such as ZFS, report success and set nothing aside.
            Ok(()) => {
                let allocated = fs4::FileExt::allocated_size(&self.file);
                self.reserved = allocated.is_ok_and(|allocated| allocated >= len);
            }
            Err(error @ OutputError::NoRoom { .. }) => return Err(error),
            Err(_) => self.reserved = false,
        }
        Ok(())
    }

    /// The file, if it is safe to map: a full disk under a mapped page would be SIGBUS.
    pub(super) fn reserved(&self) -> Option<&File> {
        self.reserved.then_some(&self.file)
    }

    /// Safe to call from several threads at once.
    pub(super) fn write_at(&self, bytes: &[u8], offset: u64) -> Result<(), OutputError> {
        check_size_limit(offset + bytes.len() as u64)
            .and_then(|()| write_all_at(&self.file, bytes, offset))
            .map_err(|cause| self.error(cause))
    }

    /// Hands the whole file to `take`, a piece at a time.
    pub(super) fn read_all(
        &self,
        mut take: impl FnMut(&[u8]) -> Result<(), OutputError>,
    ) -> Result<(), OutputError> {
        let mut file = &self.file;
        let mut piece = vec![0; 1 << 20];
        io::Seek::rewind(&mut file).map_err(|cause| self.error(cause))?;
        loop {
            match io::Read::read(&mut file, &mut piece) {
                Ok(0) => return Ok(()),
                Ok(length) => take(&piece[..length])?,
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(self.error(cause)),
            }
        }
    }

    /// Reports writes that failed late: network file systems only tell when a file is closed.
    pub(super) fn check_written(&self) -> Result<(), OutputError> {
        #[cfg(unix)]
        {
            use std::os::fd::IntoRawFd;
            let copy = self.file.try_clone().map_err(|cause| self.error(cause))?;
            // SAFETY: the descriptor was given up by its owner, and is closed only here.
            if unsafe { libc::close(copy.into_raw_fd()) } != 0 {
                return Err(self.error(io::Error::last_os_error()));
            }
        }
        Ok(())
    }
}

/// Waits until a file or folder is on disk, as far as its file system can be asked to.
pub(super) fn sync(file: &File) -> io::Result<()> {
    let outcome = file.sync_all();
    // On a Mac that call also empties the drive's own cache, which shares refuse to do.
    #[cfg(target_vendor = "apple")]
    let outcome = outcome.or_else(|_| {
        // SAFETY: the descriptor is open for as long as `file` is borrowed.
        match unsafe { libc::fsync(std::os::fd::AsRawFd::as_raw_fd(file)) } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    });
    outcome.or_else(|cause| match cause.kind() {
        io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported => Ok(()),
        _ => Err(cause),
    })
}

#[cfg(unix)]
fn write_all_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::write_all_at(file, bytes, offset)
}

#[cfg(not(unix))]
fn write_all_at(mut file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    use std::io::{Seek, Write};
    use std::sync::{Mutex, PoisonError};
    static CURSOR: Mutex<()> = Mutex::new(());
    let _held = CURSOR.lock().unwrap_or_else(PoisonError::into_inner);
    file.seek(io::SeekFrom::Start(offset))?;
    file.write_all(bytes)
}

/// Passing `ulimit -f` would end the process with SIGXFSZ, so it is looked at first.
#[cfg(unix)]
fn check_size_limit(len: u64) -> io::Result<()> {
    let mut limit = libc::rlimit {
        rlim_cur: 0,
        rlim_max: 0,
    };
    // SAFETY: `limit` is valid for the call to write to.
    let known = unsafe { libc::getrlimit(libc::RLIMIT_FSIZE, &mut limit) } == 0;
    let limited = known && limit.rlim_cur != libc::RLIM_INFINITY;
    if limited && i128::from(len) > i128::from(limit.rlim_cur) {
        let reason = "it would pass the file size limit (ulimit -f)";
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, reason));
    }
    Ok(())
}

#[cfg(not(unix))]
fn check_size_limit(_len: u64) -> io::Result<()> {
    Ok(())
}

/// Files without a name.
#[cfg(target_os = "linux")]
pub(super) mod nameless {
    use std::ffi::CString;
    use std::fs::{self, File, OpenOptions};
    use std::io;
    use std::os::fd::AsRawFd;
    use std::os::unix::{ffi::OsStrExt, fs::OpenOptionsExt};
    use std::path::Path;

    pub(super) fn create(folder: &Path) -> Option<File> {
        let mut options = OpenOptions::new();
        options.read(true).write(true).custom_flags(libc::O_TMPFILE);
        let file = options.open(folder).ok()?;
        // Without /proc it could never be given a name.
        fs::metadata(proc_path(&file)).is_ok().then_some(file)
    }

    /// Gives the file a name, unless that name is taken.
    pub(in crate::output) fn link(file: &File, path: &Path) -> io::Result<()> {
        let from = CString::new(proc_path(file))?;
        let to = CString::new(path.as_os_str().as_bytes())?;
        let (here, follow) = (libc::AT_FDCWD, libc::AT_SYMLINK_FOLLOW);
        // SAFETY: both names are NUL-terminated and outlive the call.
        match unsafe { libc::linkat(here, from.as_ptr(), here, to.as_ptr(), follow) } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    }

    fn proc_path(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

/// Only Linux has files without a name.
#[cfg(not(target_os = "linux"))]
pub(super) mod nameless {
    use std::{fs::File, io, path::Path};

    pub(super) fn create(_folder: &Path) -> Option<File> {
        None
    }

    pub(in crate::output) fn link(_file: &File, _path: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
