//! Images in, separations out.
//!
//! A [`Job`] reads TIFF, PNG, JPEG or WebP, and writes TIFF, plates, Photoshop or PDF files. To
//! separate pixels that are already in memory, use [`icas_profile::Separator`] instead.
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

mod bench;
mod chart;
mod cli;
mod color;
mod identity;
mod input;
mod inspect;
mod job;
mod output;
mod page;
mod proof;
mod report;
mod resolution;

#[doc(hidden)]
pub use cli::run_command_line;
pub use icas_profile;
pub use job::{Error, ErrorKind, Job, Progress, Summary};
pub use output::{Compression, Depth};
