//! Running a command for a program that embeds icas, such as the Python package.
//!
//! The command does just what it does in a shell, but what it would print is kept for the caller,
//! and it installs no signal handler. None of this is part of the library's interface.

use std::cell::RefCell;
use std::ffi::OsString;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::ErrorKind;
use crate::job::STOP;

/// What a command has said.
#[derive(Debug, Default)]
pub struct Transcript {
    /// Its standard output.
    pub result: Vec<u8>,
    /// Its notices and warnings.
    pub remarks: Vec<String>,
    /// Its errors, each with its kind if it has one.
    pub errors: Vec<(Option<ErrorKind>, String)>,
    /// Its exit code.
    pub exit: u8,
    pub(super) stop: Arc<AtomicBool>,
}

thread_local! {
    /// A command prints only from the thread on which it was started.
    static TRANSCRIPT: RefCell<Option<Transcript>> = const { RefCell::new(None) };
}

/// Runs a command on rayon's current pool. Setting `stop` cancels its separations.
pub fn call(arguments: Vec<OsString>, stop: Arc<AtomicBool>) -> Transcript {
    let outer_stop = STOP.replace(Some(Arc::clone(&stop)));
    let outer = TRANSCRIPT.replace(Some(Transcript {
        stop,
        ..Transcript::default()
    }));
    let exit = super::run(arguments).map_or_else(super::Failure::report, |()| 0);
    STOP.set(outer_stop);
    let transcript = TRANSCRIPT.replace(outer).unwrap_or_default();
    Transcript { exit, ..transcript }
}

/// Runs `icas-sep` as a process's whole work, with these arguments. Returns the exit code.
pub fn main(arguments: Vec<OsString>) -> u8 {
    super::signals::install();
    super::run(arguments).map_or_else(super::Failure::report, |()| 0)
}

/// Lends out the transcript, if the command has one.
pub(super) fn with<T>(user: impl FnOnce(&mut Transcript) -> T) -> Option<T> {
    TRANSCRIPT.with_borrow_mut(|transcript| transcript.as_mut().map(user))
}

pub(super) fn is_on() -> bool {
    with(|_| ()).is_some()
}
