//! What a program that uses this crate may want to do once, for its whole process.

use crate::{input, output};

/// Removes every unfinished output that has a name on disk, and puts the files that hot folders are
/// working on back. Call it when a signal stops the program, just before it exits: no output can be
/// completed afterwards.
pub fn remove_unfinished_files() {
    output::remove_pending();
    crate::watch::hand_back_all();
}

/// Keeps the panic hook silent when another crate's decoder panics on a damaged file. Such a panic
/// is always caught, and becomes that file's error.
pub fn silence_decoder_panics() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !input::is_guarded() {
            usual(panic);
        }
    }));
}
