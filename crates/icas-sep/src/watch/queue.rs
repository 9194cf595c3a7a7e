//! One folder into which files are dropped: which of them is taken next, and when.

use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::claim::{CLAIMS, Claim, Mark, original_in};
use super::complete::{looks_cut_short, looks_unfilled};
use super::error::{cannot, if_found};
use super::event::Report;
use super::filing::{PASSED, release_void};
use super::handing_back::Holding;
use super::listing::{Listing, entries, is_ignored};
use super::names::{RESERVED, make_folder};
use super::setup::{InForce, Setup};
use super::sightings::{Sightings, Stamp};
use super::stage::Destination;
use super::work::Work;
use super::writers::has_writer;
use super::{Event, HotFolder, Stop, WatchError, lease};
use crate::Error;
use crate::files::has_extension;
use crate::identity::FileId;

pub(super) struct Queue {
    /// The subfolder's name, which is empty for the hot folder itself.
    name: OsString,
    pub(super) folder: PathBuf,
    pub(super) output: PathBuf,
    pub(super) setup: Setup,
    seen: Sightings,
}

/// What all queues share during one round.
pub(super) struct Round<'a, 'b> {
    pub(super) hot: &'a HotFolder<'a>,
    pub(super) stop: &'a Stop,
    pub(super) stages: &'a Path,
    /// The files that some queue's settings name.
    pub(super) settings_files: HashSet<FileId>,
    pub(super) report: &'a mut Report<'b>,
    /// How soon there will be something to do. `None` if nothing is waiting.
    pub(super) due: Option<Duration>,
}

impl Round<'_, '_> {
    pub(super) fn look_again_in(&mut self, time: Duration) {
        self.due = Some(self.due.map_or(time, |due| due.min(time)));
    }

    /// Whether something that has waited for `waited` has waited enough. If not, it is due later.
    fn has_waited(&mut self, waited: Duration, enough: Duration) -> bool {
        if waited < enough {
            self.look_again_in(enough - waited);
        }
        waited >= enough
    }
}

impl Queue {
    pub(super) fn new(hot: &HotFolder, name: &OsStr) -> Self {
        let within = |folder: &Path| match name.is_empty() {
            true => folder.to_owned(),
            false => folder.join(name),
        };
        Self {
            name: name.to_owned(),
            folder: within(&hot.input),
            output: within(&hot.output),
            setup: Setup::default(),
            seen: Sightings::default(),
        }
    }

    /// Finishes abandoned jobs, then takes new ones. An error means that the queue must pause.
    pub(super) fn serve(&mut self, listing: &Listing, round: &mut Round) -> Result<(), Error> {
        let Some(in_force) = &self.setup.in_force else {
            return Ok(());
        };
        let claims = self.folder.join(CLAIMS);
        make_folder(&claims)?;
        let passed = Listing::passed(&self.folder);
        for (file, stamp) in passed.iter().chain(&listing.files) {
            self.seen.see(file, *stamp);
        }
        let mut turn = Turn {
            queue: &self.folder,
            claims: &claims,
            to: Destination {
                stages: round.stages,
                queue: &self.name,
                output: &self.output,
                previews: &in_force.previews,
            },
            setup: &self.setup,
            in_force,
            seen: &mut self.seen,
            round,
            first_job: None,
        };
        let served = turn.serve(&passed, listing);
        self.seen.forget_the_rest();
        served
    }

    /// Puts back the files of the claims that nobody is working on, such as that of a paused job.
    pub(super) fn hand_back(&mut self, hot: &HotFolder, stages: &Path) {
        let in_force = self.setup.in_force.as_ref();
        let to = Destination {
            stages,
            queue: &self.name,
            output: &self.output,
            previews: in_force.map_or(&[], |in_force| &in_force.previews),
        };
        let claims = self.folder.join(CLAIMS);
        for lapsed in entries(&claims).into_iter().flatten() {
            let is_claim = lapsed.extension().is_none() && !is_ignored(&lapsed) && lapsed.is_dir();
            if is_claim
                && lease::has_lapsed(&lapsed, &mut self.seen, hot.takeover)
                && let Ok(claim) = Claim::lease(&claims)
                && claim.take_over(&lapsed).is_ok()
            {
                Holding::new(claim, &self.folder, to).hand_back();
            }
        }
    }
}

/// A queue's part of a round.
struct Turn<'a, 'b, 'c> {
    queue: &'a Path,
    claims: &'a Path,
    to: Destination<'a>,
    setup: &'a Setup,
    in_force: &'a InForce,
    seen: &'a mut Sightings,
    round: &'a mut Round<'b, 'c>,
    first_job: Option<Instant>,
}

impl Turn<'_, '_, '_> {
    fn serve(&mut self, passed: &[(PathBuf, Stamp)], listing: &Listing) -> Result<(), Error> {
        for (lapsed, stalled) in self.abandoned()? {
            if self.is_over() {
                return Ok(());
            }
            let claim = Claim::lease(self.claims)?;
            match if_found(claim.take_over(&lapsed)) {
                Ok(Some(())) => {
                    // The last owner may have reserved the name that the original is to have.
                    release_void(self.claims);
                    self.work(claim, stalled)?;
                }
                Ok(None) => {}
                // Windows refuses while an owner that hangs has the file open.
                Err(cause) => {
                    let error = cannot("take over the unfinished job", &lapsed)(cause);
                    self.pass_over(&lapsed, Stamp::default(), error);
                }
            }
        }
        for (file, stamp) in passed.iter().chain(&listing.files) {
            let Some(stalled) = self.readiness(file, *stamp) else {
                continue;
            };
            if self.is_over() {
                return Ok(());
            }
            self.take(file, *stamp, stalled)?;
        }
        Ok(())
    }

    /// A long queue gives way to the others after one poll's time, and to any change of settings.
    fn is_over(&mut self) -> bool {
        let has_had_time = |first: Instant| first.elapsed() >= self.round.hot.poll;
        let is_over = self.round.stop.is_requested()
            || self.first_job.is_some_and(has_had_time)
            || !self.setup.is_current();
        if is_over {
            self.round.look_again_in(Duration::ZERO);
        }
        is_over
    }

    /// The claims to take over, and for each whether its file is to be taken as it is.
    fn abandoned(&mut self) -> Result<Vec<(PathBuf, bool)>, Error> {
        let hot = self.round.hot;
        let mut abandoned = Vec::new();
        for entry in entries(self.claims)? {
            if has_extension(&entry, RESERVED) {
                release_void(self.claims);
                continue;
            }
            let claim = entry.with_extension("");
            if is_ignored(&entry) || !lease::has_lapsed(&claim, self.seen, hot.takeover) {
                continue;
            }
            if has_extension(&entry, lease::EXTENSION) {
                fs::remove_file(entry).ok();
            } else if !entry.is_dir() {
                continue;
            } else if !Mark::Doubted.is_on(&claim) {
                abandoned.push((claim, false));
            } else if self.has_stalled(&claim) {
                abandoned.push((claim, true));
            }
        }
        Ok(abandoned)
    }

    /// Whether the file in a doubted claim has stopped growing for good.
    fn has_stalled(&mut self, claim: &Path) -> bool {
        let Ok(Some(original)) = original_in(claim) else {
            return true;
        };
        let stamp = Stamp::of(&original).unwrap_or_default();
        let unchanged = self.seen.see(&original, stamp).unchanged_for();
        self.round.has_waited(unchanged, self.round.hot.stall)
    }

    /// `None` if the file must wait. Otherwise, whether it has waited as long as any file must.
    fn readiness(&mut self, file: &Path, listed: Stamp) -> Option<bool> {
        let hot = self.round.hot;
        let unchanged = self.seen.see(file, listed).unchanged_for();
        if !self.round.has_waited(unchanged, hot.settle)
            || self.round.settings_files.contains(&FileId::of(file)?)
        {
            return None;
        }
        // The listing may be old by now, or have come from a share's cache.
        if Stamp::of(file).ok()? != listed {
            self.round.look_again_in(hot.settle);
            return None;
        }
        let has_writer = has_writer(file);
        if has_writer == Some(true) {
            if self.round.has_waited(unchanged, hot.stall) {
                self.pass_over(file, listed, WatchError::StillOpen.at(file));
            }
            return None;
        }
        let is_doubtful = File::open(file).map_or(true, |open| {
            looks_cut_short(&open, listed.len)
                || (has_writer.is_none() && looks_unfilled(&open, listed.len))
        });
        (!is_doubtful || self.round.has_waited(unchanged, hot.stall))
            .then_some(unchanged >= hot.stall)
    }

    fn take(&mut self, file: &Path, listed: Stamp, stalled: bool) -> Result<(), Error> {
        let claim = Claim::new(self.claims)?;
        if file.starts_with(self.queue.join(PASSED)) {
            claim.mark(&Mark::Passed)?;
        }
        let original = match claim.take(file) {
            Ok(original) => original,
            Err(cause) => {
                // On a share, a rename whose answer was lost may have happened. The claim then stays.
                claim.close();
                if cause.kind() != io::ErrorKind::NotFound {
                    self.pass_over(file, listed, cannot("move it", file)(cause));
                }
                return Ok(());
            }
        };
        // Another watcher may have taken the file that we saw, and a new one have got its name.
        if Stamp::of(&original).is_ok_and(|taken| !taken.has_content_of(&listed)) {
            self.round.look_again_in(Duration::ZERO);
            return claim.mark(&Mark::Doubted);
        }
        self.work(claim, stalled)
    }

    fn work(&mut self, claim: Claim, stalled: bool) -> Result<(), Error> {
        let holding = Holding::new(claim, self.queue, self.to);
        let claim = holding.claim();
        self.first_job.get_or_insert_with(Instant::now);
        let work = Work {
            queue: self.queue,
            to: self.to,
            batch: &self.in_force.batch,
            stop: self.round.stop,
            claim,
            stalled,
        };
        let event = work.finish()?;
        // A claim that cannot be removed is met in every round, and must not keep the watcher busy.
        if !matches!(original_in(&claim.folder), Ok(None)) || event.is_some() {
            self.round.look_again_in(Duration::ZERO);
        }
        event.into_iter().for_each(&mut *self.round.report);
        Ok(())
    }

    fn pass_over(&mut self, file: &Path, stamp: Stamp, error: Error) {
        if self.seen.see(file, stamp).is_news() {
            (self.round.report)(Event::PassedOver { error });
        }
    }
}
