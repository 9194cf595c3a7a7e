//! Taking turns at changing the names in a folder, among threads, processes and computers.
//!
//! The turn belongs to whoever has created the folder's lock file. That asks nothing of the file
//! system but exclusive creation, which every share has. Many lack `flock`, or honour it only
//! among the processes of one computer.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use super::hidden::Running;

pub(super) const LOCK_NAME: &str = ".icas-lock.tmp";

/// A turn of many renames changes its lock this often.
const SIGN_OF_LIFE: Duration = Duration::from_secs(1);

/// A lock that stays the same for this long was left by a process that was killed.
pub(super) const ABANDONED_AFTER: Duration = Duration::from_secs(15);

/// How long to sleep between tries: about the length of a turn on a local disk.
const PAUSE: Duration = Duration::from_millis(2);

/// Windows denies access to a file for as long as it is being deleted, so there a denial is only
/// believed after this many tries.
const DENIALS: u32 = if cfg!(windows) { 200 } else { 0 };

/// The sole right to change names in a folder, until it is dropped.
pub(super) struct Turn {
    lock: PathBuf,
    changed: Instant,
    /// Ctrl-C waits for the turn to end, so it never leaves the lock behind.
    pub(super) running: Running,
}

impl Turn {
    /// Waits for the turn. `None` means that the process is stopping.
    pub(super) fn take(folder: &Path, abandoned_after: Duration) -> io::Result<Option<Self>> {
        let lock = folder.join(LOCK_NAME);
        // A lock's age is taken on our own clock, since a server's may be hours off.
        let mut watched: Option<(Option<SystemTime>, Instant)> = None;
        let mut denials = 0;
        loop {
            let Some(running) = Running::hold() else {
                return Ok(None);
            };
            match File::create_new(&lock) {
                Ok(_) => {
                    return Ok(Some(Self {
                        lock,
                        changed: Instant::now(),
                        running,
                    }));
                }
                Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {}
                Err(cause) if cause.kind() == io::ErrorKind::PermissionDenied => {
                    denials += 1;
                    if denials > DENIALS {
                        return Err(cause);
                    }
                }
                Err(cause) => return Err(cause),
            }
            drop(running);

            let made = fs::symlink_metadata(&lock).and_then(|lock| lock.modified());
            let made = made.ok();
            match watched {
                Some((same, since)) if same == made && since.elapsed() > abandoned_after => {
                    remove_abandoned(&lock)?;
                    watched = None;
                }
                Some((same, _)) if same == made => {}
                _ => watched = Some((made, Instant::now())),
            }
            std::thread::sleep(PAUSE);
        }
    }

    /// Keeps a long turn from looking abandoned. Call it before each step.
    pub(super) fn show_life(&mut self) {
        if self.changed.elapsed() > SIGN_OF_LIFE {
            fs::write(&self.lock, ".").ok();
            self.changed = Instant::now();
        }
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        fs::remove_file(&self.lock).ok();
    }
}

fn remove_abandoned(lock: &Path) -> io::Result<()> {
    match fs::remove_file(lock) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(io::Error::new(
            cause.kind(),
            format!("{LOCK_NAME} was left in its folder and cannot be removed ({cause})"),
        )),
        _ => Ok(()),
    }
}
