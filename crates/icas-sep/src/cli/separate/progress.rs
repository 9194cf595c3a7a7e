//! The progress bar.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::Progress;
use crate::cli::{console, embedded};

/// One file's bar, on a terminal only. Dropping it clears it.
pub(in crate::cli) struct Bar {
    bar: Option<ProgressBar>,
    /// What a program that embeds the command sets to cancel it.
    stop: Option<Arc<AtomicBool>>,
}

impl Bar {
    pub(in crate::cli) fn new(input: &Path, index: usize, count: usize, quiet: bool) -> Self {
        let stop = embedded::with(|transcript| Arc::clone(&transcript.stop));
        if quiet || stop.is_some() || !io::stderr().is_terminal() {
            return Self { bar: None, stop };
        }
        let style = ProgressStyle::with_template("{prefix}[{bar:30}] {percent:>3}% {wide_msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let place = if count > 1 {
            format!("{}/{count} ", index + 1)
        } else {
            String::new()
        };
        let bar = ProgressBar::new(1)
            .with_style(style.progress_chars("=> "))
            .with_prefix(place)
            .with_message(console::printable(input.display()))
            .with_finish(ProgressFinish::AndClear);
        bar.tick();
        Self {
            bar: Some(bar),
            stop,
        }
    }

    pub(in crate::cli) fn is_stopped(&self) -> bool {
        (self.stop.as_ref()).is_some_and(|stop| stop.load(Ordering::Relaxed))
    }

    pub(in crate::cli) fn show(&mut self, progress: Progress) -> ControlFlow<()> {
        if let Some(bar) = &self.bar {
            bar.update(|state| {
                state.set_len(progress.height.into());
                state.set_pos(progress.rows.into());
            });
        }
        match self.is_stopped() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }
}
