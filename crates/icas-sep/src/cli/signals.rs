//! Stopping cleanly, and keeping caught panics off the terminal.

use crate::{input, output};

pub(super) fn install() {
    clean_up_when_stopped();
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !input::is_guarded() {
            usual(panic);
        }
    }));
}

/// Without a handler a stop is still safe: at worst it leaves a hidden file.
#[cfg(unix)]
fn clean_up_when_stopped() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    let watch = || {
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else {
            return;
        };
        for signal in signals.forever() {
            output::remove_pending();
            // Dying of the signal, not exiting, is what makes a shell end its loop.
            signal_hook::low_level::emulate_default_handler(signal).ok();
        }
    };
    std::thread::Builder::new().spawn(watch).ok();
}

#[cfg(not(unix))]
fn clean_up_when_stopped() {
    let stop = || {
        output::remove_pending();
        std::process::exit(130);
    };
    ctrlc::set_handler(stop).ok();
}
