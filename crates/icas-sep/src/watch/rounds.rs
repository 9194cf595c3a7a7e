//! Going round the queues: finding them, keeping their settings fresh, and pausing them.

use std::collections::{BTreeMap, HashMap};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::anchor::Anchor;
use super::claim::CLAIMS;
use super::error::cannot;
use super::event::Report;
use super::listing::Listing;
use super::queue::{Queue, Round};
use super::setup::{Change, is_same_file};
use super::sightings::Sightings;
use super::stage::STAGES;
use super::{Event, HotFolder, Stop, WatchError};
use crate::Error;
use crate::identity::FileId;

/// A copy sends an event for every block. The folders are listed at most this often for them.
const SHORTEST_SLEEP: Duration = Duration::from_millis(50);

/// A paused queue is tried again after this many polls, since each try may be most of a job.
const POLLS_IN_A_PAUSE: u32 = 5;

struct Rounds {
    input: Anchor,
    output: Anchor,
    /// By the name of the subfolder. The hot folder itself has the empty name.
    queues: BTreeMap<OsString, Queue>,
    passed_over: Sightings,
    /// When each paused queue was last tried.
    pauses: HashMap<PathBuf, Instant>,
    /// Whether the hot folder or the output folder is out of reach.
    cut_off: bool,
    is_first: bool,
    /// Whether the folders to ask events for have changed.
    needs_events: bool,
}

pub(super) fn run(hot: &HotFolder, stop: &Stop, report: &mut Report) -> Result<(), Error> {
    let mut rounds = Rounds::new(hot)?;
    let stages = hot.output.join(STAGES);
    let ended = go_on(&mut rounds, hot, &stages, stop, report);
    for queue in rounds.queues.values_mut() {
        queue.hand_back(hot, &stages);
    }
    ended
}

fn go_on(
    rounds: &mut Rounds,
    hot: &HotFolder,
    stages: &Path,
    stop: &Stop,
    report: &mut Report,
) -> Result<(), Error> {
    let mut events = None;
    while !stop.is_requested() {
        let changes = stop.changes();
        let mut round = Round {
            hot,
            stop,
            stages,
            settings_files: Default::default(),
            report,
            due: None,
        };
        rounds.go_round(&mut round)?;
        rounds.is_first = false;
        if std::mem::take(&mut rounds.needs_events) {
            events = stop.wake_for(rounds.queues.values().map(|queue| &*queue.folder));
        }
        match round.due {
            None if hot.once => break,
            Some(Duration::ZERO) => {}
            due => {
                let sleep = due.unwrap_or(hot.poll).min(hot.poll);
                std::thread::sleep(sleep.min(SHORTEST_SLEEP));
                stop.sleep(sleep.saturating_sub(SHORTEST_SLEEP), changes);
            }
        }
    }
    drop(events);
    Ok(())
}

impl Rounds {
    fn new(hot: &HotFolder) -> Result<Self, Error> {
        fs::read_dir(&hot.input).map_err(cannot("watch the folder", &hot.input))?;
        fs::create_dir_all(&hot.output).map_err(cannot("create the folder", &hot.output))?;
        if is_same_file(&hot.input, &hot.output) {
            return Err(WatchError::FeedsItself.at(&hot.output));
        }
        Ok(Self {
            input: Anchor::new(&hot.input, CLAIMS)?,
            output: Anchor::new(&hot.output, STAGES)?,
            queues: BTreeMap::new(),
            passed_over: Sightings::default(),
            pauses: HashMap::new(),
            cut_off: false,
            is_first: true,
            needs_events: true,
        })
    }

    /// An error ends the watch.
    fn go_round(&mut self, round: &mut Round) -> Result<(), Error> {
        let folder = &*round.hot.input;
        let reached = self.check_anchors().and_then(|()| Listing::of(folder));
        let was_cut_off = std::mem::replace(&mut self.cut_off, reached.is_err());
        let listing = match reached {
            Ok(listing) => listing,
            Err(error) if round.hot.once => return Err(error),
            Err(error) => {
                if !was_cut_off {
                    (round.report)(Event::Paused { folder, error });
                }
                return Ok(());
            }
        };
        if was_cut_off {
            self.needs_events = true;
            (round.report)(Event::Resumed { folder });
        }

        let listings = self.find_queues(listing, round);
        let mut ready = Vec::new();
        for (name, listing) in &listings {
            if self.refresh(name, listing, round)? {
                ready.push((name, listing));
            }
        }
        self.passed_over.forget_the_rest();
        let files = self.queues.values().flat_map(|queue| queue.setup.files());
        round.settings_files = files.filter_map(|file| FileId::of(file)).collect();
        for (name, listing) in ready {
            if self.check_anchors().is_err() {
                round.look_again_in(Duration::ZERO);
                break;
            }
            self.serve(name, listing, round)?;
        }
        Ok(())
    }

    fn check_anchors(&mut self) -> Result<(), Error> {
        self.input.check().and_then(|()| self.output.check())
    }

    /// The listings of the hot folder and of its subfolders that have settings.
    fn find_queues(&mut self, mut top: Listing, round: &mut Round) -> Vec<(OsString, Listing)> {
        let hot = round.hot;
        let folders = std::mem::take(&mut top.folders);
        // A queue whose settings file is missing for a moment keeps its last good settings.
        self.queues
            .retain(|name, queue| name.is_empty() || folders.contains(&queue.folder));
        self.pauses
            .retain(|paused, _| *paused == hot.input || folders.contains(paused));
        let mut listings = vec![(OsString::new(), top)];
        for folder in folders {
            let name = folder.file_name().unwrap_or_default().to_owned();
            match Listing::of(&folder) {
                _ if self.is_for_outputs(&folder, hot) => {}
                Ok(listing) if listing.settings.is_empty() => {
                    self.pass_over(WatchError::NotAQueue.at(&folder), round);
                }
                Ok(_) if is_same_file(&hot.output.join(&name), &hot.input) => {
                    self.pass_over(WatchError::FeedsItself.at(&hot.input), round);
                }
                Ok(listing) => listings.push((name, listing)),
                Err(error) => self.pass_over(error, round),
            }
        }
        listings
    }

    fn is_for_outputs(&self, folder: &Path, hot: &HotFolder) -> bool {
        let in_force = self.queues.values().flat_map(|queue| &queue.setup.in_force);
        let mut previews = in_force.flat_map(|in_force| &in_force.previews);
        is_same_file(folder, &hot.output) || previews.any(|each| is_same_file(folder, each))
    }

    /// Brings a queue's settings up to date, and says whether it may take files.
    fn refresh(
        &mut self,
        name: &OsString,
        listing: &Listing,
        round: &mut Round,
    ) -> Result<bool, Error> {
        let hot = round.hot;
        let queue = self.queues.entry(name.clone()).or_insert_with(|| {
            self.needs_events = true;
            Queue::new(hot, name)
        });
        let given = hot.settings.as_ref().filter(|_| name.is_empty());
        let files = given.map_or(&listing.settings[..], std::slice::from_ref);
        let settle = match self.is_first {
            true => Duration::ZERO,
            false => hot.settle,
        };
        let folder = &*queue.folder;
        let change = queue.setup.refresh(hot, folder, files, settle);
        let in_force = queue.setup.in_force.as_ref();
        match (change, in_force) {
            (Change::Settling(left), _) => {
                round.look_again_in(left);
                return Ok(false);
            }
            (Change::Refused(error), None) if name.is_empty() => return Err(error),
            (Change::Refused(error), _) => (round.report)(Event::SettingsRefused {
                folder,
                error,
                has_earlier: in_force.is_some(),
            }),
            (Change::Loaded, Some(in_force)) => (round.report)(Event::Watching {
                folder,
                output: &queue.output,
                settings: in_force.file.as_deref(),
                batch: &in_force.batch,
            }),
            _ => {}
        }

        let mut left = Vec::new();
        if let Some(used) = in_force.and_then(|in_force| in_force.file.as_ref()) {
            let unused = listing
                .settings
                .iter()
                .filter(|file| !is_same_file(file, used));
            left.extend(unused.map(|file| WatchError::UnusedSettings(used.clone()).at(file)));
        }
        left.extend(
            listing
                .folders
                .iter()
                .map(|path| WatchError::NotAQueue.at(path)),
        );
        left.extend(
            listing
                .others
                .iter()
                .map(|path| WatchError::NotAFile.at(path)),
        );
        left.into_iter()
            .for_each(|error| self.pass_over(error, round));
        Ok(true)
    }

    fn serve(
        &mut self,
        name: &OsString,
        listing: &Listing,
        round: &mut Round,
    ) -> Result<(), Error> {
        let Some(queue) = self.queues.get_mut(name) else {
            return Ok(());
        };
        let pause = round.hot.poll.saturating_mul(POLLS_IN_A_PAUSE);
        let last_try = self.pauses.get(&queue.folder);
        if last_try.is_some_and(|tried| tried.elapsed() < pause) {
            return Ok(());
        }
        let served = queue.serve(listing, round);
        let folder = &*queue.folder;
        match served {
            Ok(()) if round.stop.is_requested() => {}
            Ok(()) => {
                if self.pauses.remove(folder).is_some() {
                    (round.report)(Event::Resumed { folder });
                }
            }
            Err(error) if round.hot.once => return Err(error),
            // The next round finds that a share has gone, and says so for all queues.
            Err(_)
                if self
                    .input
                    .check()
                    .and_then(|()| self.output.check())
                    .is_err() =>
            {
                round.look_again_in(Duration::ZERO);
            }
            Err(error) => {
                if self.pauses.insert(folder.into(), Instant::now()).is_none() {
                    (round.report)(Event::Paused { folder, error });
                }
            }
        }
        Ok(())
    }

    fn pass_over(&mut self, error: Error, round: &mut Round) {
        if self
            .passed_over
            .is_news(error.path().unwrap_or(&round.hot.input))
        {
            (round.report)(Event::PassedOver { error });
        }
    }
}
