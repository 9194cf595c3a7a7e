//! Stopping cleanly, and keeping caught panics off the terminal.

use std::sync::{Mutex, PoisonError};

use crate::process;

/// What the next signal does in place of stopping the process.
static REQUEST: Mutex<Option<Box<dyn FnOnce() + Send>>> = Mutex::new(None);

/// Has the first signal only call `request`, so that the command can finish. A second stops it.
pub(super) fn ask_first(request: impl FnOnce() + Send + 'static) {
    *REQUEST.lock().unwrap_or_else(PoisonError::into_inner) = Some(Box::new(request));
}

/// Whether the command wanted to be asked, and now has been.
fn has_asked() -> bool {
    let request = REQUEST.lock().ok().and_then(|mut request| request.take());
    request.map(|request| request()).is_some()
}

pub(super) fn install() {
    clean_up_when_stopped();
    process::silence_decoder_panics();
}

/// Without a handler a stop is still safe: at worst it leaves a hidden file.
#[cfg(unix)]
fn clean_up_when_stopped() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    let watch = || {
        let heeded = [SIGHUP, SIGINT, SIGTERM]
            .into_iter()
            .filter(|&signal| !is_ignored(signal));
        let Ok(mut signals) = signal_hook::iterator::Signals::new(heeded) else {
            return;
        };
        for signal in signals.forever().filter(|_| !has_asked()) {
            process::remove_unfinished_files();
            // Dying of the signal, not exiting, is what makes a shell end its loop.
            signal_hook::low_level::emulate_default_handler(signal).ok();
        }
    };
    std::thread::Builder::new().spawn(watch).ok();
}

/// A shell has its background jobs ignore SIGINT, so that Ctrl-C stops only the job in front.
#[cfg(unix)]
fn is_ignored(signal: libc::c_int) -> bool {
    let mut action = std::mem::MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: with no new action, `sigaction` only fills in the present one, for which there is
    // room. Zeros are a valid value of the fields that it leaves alone.
    unsafe {
        libc::sigaction(signal, std::ptr::null(), action.as_mut_ptr()) == 0
            && action.assume_init().sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn clean_up_when_stopped() {
    let stop = || {
        if has_asked() {
            return;
        }
        process::remove_unfinished_files();
        std::process::exit(130);
    };
    ctrlc::set_handler(stop).ok();
}
