//! A hot folder: files that are dropped into it are separated, and then filed as done or failed.
//! With checks on, one with findings is held in `check` until someone moves it to `check/passed`.
//!
//! ```no_run
//! use icas_sep::watch::{Event, HotFolder, Stop};
//!
//! let stop = Stop::default();
//! let folder = HotFolder::new("incoming", "separated").settings("shop.toml");
//! folder.run(&stop, |event| match event {
//!     Event::Done { files, .. } => println!("wrote {files:?}"),
//!     Event::Failed { error, .. } | Event::Paused { error, .. } => eprintln!("{error}"),
//!     _ => {}
//! })?;
//! # Ok::<(), icas_sep::Error>(())
//! ```
//!
//! # The way of a file
//!
//! Every step is one rename or one new name, which any file system does whole or not at all. So a
//! watcher may be killed anywhere, and any number of them may share a folder.
//!
//! 1. The file is left alone until it is complete.
//! 2. A watcher claims it, by moving it into a hidden folder of its own.
//! 3. The outputs are written under hidden names, and forced to disk.
//! 4. Their final names are reserved, and the claim is marked as made.
//! 5. The outputs get those names, and the original moves to `done`.
//!
//! When a watcher dies, another takes over its claim. That one starts again at step 3 if the claim
//! has no such mark, and goes on with step 5 if it has. A watcher that is stopped puts the files of
//! unmarked claims back where they were dropped.

mod anchor;
mod claim;
mod complete;
mod error;
mod event;
mod filing;
mod handing_back;
mod lease;
mod listing;
mod names;
mod queue;
mod rounds;
mod setup;
mod sightings;
mod stage;
mod stop;
#[cfg(test)]
mod tests;
mod work;
mod writers;

use std::path::PathBuf;
use std::time::Duration;

pub use error::WatchError;
pub use event::Event;
pub(crate) use handing_back::hand_back_all;
pub use stop::Stop;

use crate::Error;
use crate::batch::Batch;
use crate::settings::Settings;

type Adjust<'a> = Box<dyn Fn(Settings) -> Settings + 'a>;
type Build<'a> = Box<dyn Fn(&Settings) -> Result<Batch, Error> + 'a>;

/// A folder to watch, and how to watch it.
///
/// A subfolder that holds a settings file (`*.toml`) is a queue of its own, whose outputs go to the
/// subfolder of the same name in the output folder.
#[must_use]
pub struct HotFolder<'a> {
    input: PathBuf,
    output: PathBuf,
    settings: Option<PathBuf>,
    adjust: Adjust<'a>,
    build: Build<'a>,
    settle: Duration,
    stall: Duration,
    poll: Duration,
    takeover: Duration,
    once: bool,
}

impl<'a> HotFolder<'a> {
    /// The default of [`HotFolder::settle`]. FAT and some shares keep times in steps of two seconds.
    pub const SETTLE: Duration = Duration::from_secs(2);
    /// The default of [`HotFolder::stall`]: long enough for a wireless network to reconnect.
    pub const STALL: Duration = Duration::from_secs(30);
    /// The default of [`HotFolder::poll`].
    pub const POLL: Duration = Duration::from_secs(1);

    /// Watches `input`, which must exist, and writes to `output`, which is created if need be.
    pub fn new(input: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        Self {
            input: input.into(),
            output: output.into(),
            settings: None,
            adjust: Box::new(|settings| settings),
            build: Box::new(Batch::new),
            settle: Self::SETTLE,
            stall: Self::STALL,
            poll: Self::POLL,
            takeover: lease::TAKEOVER,
            once: false,
        }
    }

    /// The settings file of the folder itself. Default: the one that lies in it, if there is one.
    pub fn settings(mut self, file: impl Into<PathBuf>) -> Self {
        self.settings = Some(file.into());
        self
    }

    /// Changes the settings of every queue, each time that they are read.
    pub fn adjust(mut self, adjust: impl Fn(Settings) -> Settings + 'a) -> Self {
        self.adjust = Box::new(adjust);
        self
    }

    /// Builds a queue's batch in place of [`Batch::new`], so as to add proofs and reports. It is
    /// called again only when the settings, or a file that they name, have changed.
    pub fn batch(mut self, build: impl Fn(&Settings) -> Result<Batch, Error> + 'a) -> Self {
        self.build = Box::new(build);
        self
    }

    /// How long a file must stay unchanged before it is taken.
    pub fn settle(mut self, time: Duration) -> Self {
        self.settle = time;
        self
    }

    /// How long a file that looks cut short must stay unchanged before it is taken as it is.
    pub fn stall(mut self, time: Duration) -> Self {
        self.stall = time;
        self
    }

    /// How often the folders are listed when the system reports no change.
    pub fn poll(mut self, interval: Duration) -> Self {
        self.poll = interval;
        self
    }

    /// Whether to return as soon as no file is waiting, and to fail instead of pausing.
    pub fn once(mut self, once: bool) -> Self {
        self.once = once;
        self
    }

    /// Works on rayon's current pool until `stop` is requested, and tells `report` what happens.
    ///
    /// # Errors
    /// When the folders or the folder's own settings cannot be used at the start. Later faults are
    /// reported as events.
    pub fn run(&self, stop: &Stop, mut report: impl FnMut(Event<'_>)) -> Result<(), Error> {
        rounds::run(self, stop, &mut report)
    }
}

impl std::fmt::Debug for HotFolder<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("HotFolder")
            .field("input", &self.input)
            .field("output", &self.output)
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}
