//! Sleeping until a folder changes, or until the watcher is asked to stop.

use std::path::Path;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use notify::{RecommendedWatcher, RecursiveMode, Watcher};

/// Asks watchers to stop, from another thread. Its clones are one and the same.
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<(Mutex<State>, Condvar)>);

#[derive(Debug, Default)]
struct State {
    requested: bool,
    /// How many changes the system has reported.
    changes: u64,
}

impl Stop {
    /// Each watcher finishes the file that it is working on, and returns.
    pub fn request(&self) {
        self.state().requested = true;
        self.0.1.notify_all();
    }

    /// Whether [`Stop::request`] has been called.
    pub fn is_requested(&self) -> bool {
        self.state().requested
    }

    pub(super) fn changes(&self) -> u64 {
        self.state().changes
    }

    /// Sleeps for `time`, or until a stop is requested, or [`Stop::changes`] is no longer `seen`.
    pub(super) fn sleep(&self, time: Duration, seen: u64) {
        let is_calm = |state: &mut State| !state.requested && state.changes == seen;
        drop(self.0.1.wait_timeout_while(self.state(), time, is_calm));
    }

    /// Has changes in these folders end a sleep, for as long as the result is kept.
    ///
    /// Events only shorten the wait for the next poll, so it is no fault if there are none.
    pub(super) fn wake_for<'a>(
        &self,
        folders: impl Iterator<Item = &'a Path>,
    ) -> Option<RecommendedWatcher> {
        let sleeper = self.clone();
        let wake = move |event: notify::Result<notify::Event>| {
            // Our own listing of the folder is an access.
            if !event.is_ok_and(|event| event.kind.is_access()) {
                sleeper.state().changes += 1;
                sleeper.0.1.notify_all();
            }
        };
        let mut events = notify::recommended_watcher(wake).ok()?;
        for folder in folders {
            events.watch(folder, RecursiveMode::NonRecursive).ok();
        }
        Some(events)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
