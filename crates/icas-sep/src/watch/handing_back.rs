//! Putting unfinished files back where they were dropped, when a watcher is stopped.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::claim::{Claim, Mark, original_in};
use super::filing::Filing;
use super::stage::{Destination, Stage};

/// The claims that this process is working on, for [`hand_back_all`].
static HELD: Mutex<Vec<Arc<Held>>> = Mutex::new(Vec::new());

/// A claim, with the folders in which it may have left something.
struct Held {
    claim: Claim,
    queue: PathBuf,
    stages: PathBuf,
    previews: Vec<PathBuf>,
}

/// A claim that [`hand_back_all`] knows of, until this is dropped.
pub(super) struct Holding(Arc<Held>);

impl Holding {
    pub(super) fn new(claim: Claim, queue: &Path, to: Destination) -> Self {
        let held = Arc::new(Held {
            claim,
            queue: queue.into(),
            stages: to.stages.into(),
            previews: to.previews.into(),
        });
        all_held().push(Arc::clone(&held));
        Self(held)
    }

    pub(super) fn claim(&self) -> &Claim {
        &self.0.claim
    }

    pub(super) fn hand_back(self) {
        self.0.hand_back();
    }
}

impl Drop for Holding {
    fn drop(&mut self) {
        all_held().retain(|held| !Arc::ptr_eq(held, &self.0));
    }
}

impl Held {
    /// A claim that cannot be handed back stays for the next watcher. So does one whose outputs are
    /// complete, since some may have their names already.
    fn hand_back(&self) {
        let Ok(marks) = self.claim.marks() else {
            return;
        };
        if marks.iter().any(|mark| matches!(mark, Mark::Made(..))) {
            return;
        }
        // To remove a stage, only the folders that hold its files are needed.
        let to = Destination {
            stages: &self.stages,
            queue: "".as_ref(),
            output: "".as_ref(),
            previews: &self.previews,
        };
        for mark in &marks {
            if let Mark::Started(id) | Mark::Ended(id) = mark {
                Stage::new(to, id).remove();
            }
        }
        let filing = Filing {
            queue: &self.queue,
            claim: &self.claim,
        };
        if let Ok(Some(original)) = original_in(&self.claim.folder)
            && filing.back(&original).is_ok()
        {
            self.claim.close();
        }
    }
}

/// For a signal that stops the program at once, after outputs have been barred from getting names.
pub(crate) fn hand_back_all() {
    for held in all_held().iter() {
        held.hand_back();
        held.claim.end_lease();
    }
}

fn all_held() -> MutexGuard<'static, Vec<Arc<Held>>> {
    HELD.lock().unwrap_or_else(PoisonError::into_inner)
}
