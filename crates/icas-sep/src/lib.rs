//! Images in, separations out: everything that the `icas-sep` command does, as a library.
//!
//! | To | Use |
//! |---|---|
//! | separate one image file or PDF | [`Job`] |
//! | read a shop's settings file, and build a press or a job from it | [`settings`] |
//! | separate many files or a folder, with proofs and reports | [`batch`] |
//! | keep a hot folder | [`watch`] |
//! | proof a separation, or describe a press | [`preview`] |
//! | screen a separation into 1-bit plates | [`screen`] |
//! | verify a press run, and calibrate it | [`verify`] |
//! | write a test chart | [`chart`] |
//! | read typed colours and lists of them | [`color`] |
//! | separate pixels that are already in memory | [`icas_profile::Separator`] |
//!
//! ```no_run
//! use icas_sep::icas_profile::{Options, Press};
//! use icas_sep::{Compression, Job};
//!
//! let job = Job::new(Press::built_in("fogra51")?, Options::default()).compression(Compression::Lzw);
//! let summary = job.separate_file("photo.jpg", "photo.tif")?;
//! println!("highest total ink: {:.0}", summary.highest_total_ink);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The default `cli` feature builds the command. Turn it off to compile no argument parser.

pub mod batch;
#[cfg(feature = "cli")]
mod bench;
pub mod chart;
#[cfg(feature = "cli")]
mod cli;
pub mod color;
mod files;
mod identity;
mod job;
mod notice;
#[cfg(feature = "pdf")]
pub mod pdf;
pub mod preview;
pub mod process;
pub mod screen;
pub mod settings;
mod text;
pub mod verify;
pub mod watch;

use icas_image::{input, metadata, output, resolution};

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{embedded, run_command_line};
pub use files::{FileError, Files};
pub use icas_plates::{Error, ErrorKind, Notice};
pub use icas_profile::{self, Lab, Options, Percent, Press, Source};
pub use input::{Damage, Excess, InputError, ProfileFault, UnsupportedForm};
pub use job::{Job, JobError, Progress, Summary};
pub use output::{Compression, Depth, NotPdfX, OutputError, PdfX, Unsuitable, make_durable};
