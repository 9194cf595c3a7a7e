//! The progress bar.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::Path;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::Progress;
use crate::cli::console;

/// One file's bar, on a terminal only. Dropping it clears it.
pub(super) struct Bar(Option<ProgressBar>);

impl Bar {
    pub(super) fn new(input: &Path, index: usize, count: usize, quiet: bool) -> Self {
        if quiet || !io::stderr().is_terminal() {
            return Self(None);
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
        Self(Some(bar))
    }

    pub(super) fn show(&mut self, progress: Progress) -> ControlFlow<()> {
        if let Some(bar) = &self.0 {
            bar.update(|state| {
                state.set_len(progress.height.into());
                state.set_pos(progress.rows.into());
            });
        }
        ControlFlow::Continue(())
    }
}
