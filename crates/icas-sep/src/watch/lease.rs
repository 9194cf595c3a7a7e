//! Showing that a claim's owner is alive.
//!
//! The owner keeps a file beside its claim. It locks the file, which tells watchers on the same
//! computer at once when it dies. Many shares do not carry locks between computers, so it also adds
//! a byte to the file every few seconds.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, mpsc};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::sightings::{Sightings, Stamp};

pub(super) const EXTENSION: &str = "lease";

/// How often the owner shows that it is alive.
const HEARTBEAT: Duration = Duration::from_secs(5);

/// A lease that has not grown for twelve heartbeats has lapsed. That outlasts the ten seconds for
/// which SMB caches what it knows of a file, and a server that is busy for a while.
pub(super) const TAKEOVER: Duration = Duration::from_secs(60);

/// Enough of a computer's name to tell it from the others in a shop.
const HOST_LETTERS: usize = 40;

/// This computer's name, in letters that any file system takes.
static HOST: LazyLock<String> = LazyLock::new(|| {
    let plain = |letter: char| match letter.is_ascii_alphanumeric() {
        true => letter,
        false => '_',
    };
    host_name().chars().map(plain).take(HOST_LETTERS).collect()
});

/// Dropping it removes the file.
pub(super) struct Lease {
    path: PathBuf,
    heart: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

/// A name that no other claim has: the computer's, the process's number and a random one.
pub(super) fn new_id() -> String {
    let random = RandomState::new().hash_one(std::time::SystemTime::now());
    format!("{}-{}-{random:016x}", *HOST, std::process::id())
}

impl Lease {
    /// The lease of the claim that is about to be made at this path.
    pub(super) fn take(claim: &Path) -> io::Result<Self> {
        let path = claim.with_extension(EXTENSION);
        let mut file = File::create_new(&path)?;
        let mut lease = Self { path, heart: None };
        // A watcher that cannot lock this file will not be able to lock it to test it, either.
        file.try_lock().ok();
        file.write_all(b".")?;
        let (alive, ended) = mpsc::channel();
        let beat = move || {
            while ended.recv_timeout(HEARTBEAT) == Err(mpsc::RecvTimeoutError::Timeout) {
                // If this keeps failing, the claim is taken over, and its next step says so.
                file.write_all(b".").and_then(|()| file.sync_data()).ok();
            }
        };
        lease.heart = Some((alive, thread::Builder::new().spawn(beat)?));
        Ok(lease)
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        if let Some((alive, heart)) = self.heart.take() {
            drop(alive);
            heart.join().ok();
        }
        fs::remove_file(&self.path).ok();
    }
}

/// Whether the owner of this claim has died, or has given it up.
pub(super) fn has_lapsed(claim: &Path, seen: &mut Sightings, takeover: Duration) -> bool {
    let path = claim.with_extension(EXTENSION);
    let stamp = match Stamp::of(&path) {
        Ok(stamp) => stamp,
        Err(cause) => return cause.kind() == io::ErrorKind::NotFound,
    };
    let id = claim.file_name().unwrap_or_default().to_string_lossy();
    let is_local = id.split('-').next() == Some(&HOST) && !HOST.is_empty();
    // An empty lease is still to be locked by its owner.
    let is_unlocked = || File::open(&path).is_ok_and(|file| file.try_lock_shared().is_ok());
    (is_local && stamp.len > 0 && is_unlocked())
        || seen.see(&path, stamp).unchanged_for() > takeover
}

#[cfg(unix)]
fn host_name() -> String {
    let mut name = [0_u8; 256];
    // SAFETY: the buffer is as long as it is said to be.
    unsafe { libc::gethostname(name.as_mut_ptr().cast(), name.len()) };
    let name = std::ffi::CStr::from_bytes_until_nul(&name).unwrap_or_default();
    name.to_string_lossy().into()
}

#[cfg(not(unix))]
fn host_name() -> String {
    std::env::var("COMPUTERNAME").unwrap_or_default()
}
