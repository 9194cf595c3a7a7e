//! A use of everything that icas-sep 0.1.0 made public, with the type that it had.

use icas_sep::icas_profile as _;
use icas_sep::*;

// Error
fn error_kind(it: &Error) -> ErrorKind { Error::kind(it) }
implements!(Error: Send + Sync + Unpin + std::fmt::Debug + std::error::Error + std::fmt::Display);

// ErrorKind
const _: () = assert!(ErrorKind::Input as usize == 0);
const _: () = assert!(ErrorKind::SourceProfile as usize == 1);
const _: () = assert!(ErrorKind::Setup as usize == 2);
const _: () = assert!(ErrorKind::Exists as usize == 3);
const _: () = assert!(ErrorKind::Output as usize == 4);
const _: () = assert!(ErrorKind::Cancelled as usize == 5);
implements!(ErrorKind: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq);

// Job
fn job_new(press: icas_profile::Press, options: icas_profile::Options) -> Job { Job::new(press, options) }
fn job_source(it: Job, source: impl Into<Option<icas_profile::Source>>) -> Job { Job::source(it, source) }
fn job_depth(it: Job, depth: impl Into<Option<Depth>>) -> Job { Job::depth(it, depth) }
fn job_dpi(it: Job, dpi: impl Into<Option<f64>>) -> Job { Job::dpi(it, dpi) }
fn job_page(it: Job, page: impl Into<Option<usize>>) -> Job { Job::page(it, page) }
fn job_compression(it: Job, compression: Compression) -> Job { Job::compression(it, compression) }
fn job_plates(it: Job, plates: bool) -> Job { Job::plates(it, plates) }
fn job_embed_profile(it: Job, embed: bool) -> Job { Job::embed_profile(it, embed) }
fn job_replace(it: Job, replace: bool) -> Job { Job::replace(it, replace) }
fn job_band_pixels(it: Job, pixels: usize) -> Job { Job::band_pixels(it, pixels) }
fn job_press(it: &Job) -> &icas_profile::Press { Job::press(it) }
fn job_options(it: &Job) -> &icas_profile::Options { Job::options(it) }
fn job_separate_file(
    it: &Job,
    input: impl AsRef<std::path::Path>,
    output: impl AsRef<std::path::Path>,
) -> Result<Summary, Error> {
    Job::separate_file(it, input, output)
}
fn job_separate_file_with_progress(
    it: &Job,
    input: impl AsRef<std::path::Path>,
    output: impl AsRef<std::path::Path>,
    progress: impl FnMut(Progress) -> std::ops::ControlFlow<()> + Send,
) -> Result<Summary, Error> {
    Job::separate_file_with_progress(it, input, output, progress)
}
implements!(Job: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug);

// Progress
fn progress_field_rows(it: Progress) -> u32 { it.rows }
fn progress_field_height(it: Progress) -> u32 { it.height }
implements!(Progress: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq);

// Summary
fn summary_field_files(it: Summary) -> Vec<std::path::PathBuf> { it.files }
fn summary_field_width(it: Summary) -> u32 { it.width }
fn summary_field_height(it: Summary) -> u32 { it.height }
fn summary_field_depth(it: Summary) -> Depth { it.depth }
fn summary_field_dpi(it: Summary) -> Option<[f64; 2]> { it.dpi }
fn summary_field_source(it: Summary) -> String { it.source }
fn summary_field_coverage(it: Summary) -> Vec<icas_profile::Percent> { it.coverage }
fn summary_field_highest_total_ink(it: Summary) -> icas_profile::Percent { it.highest_total_ink }
fn summary_field_notices(it: Summary) -> Vec<String> { it.notices }
fn summary_field_elapsed(it: Summary) -> std::time::Duration { it.elapsed }
implements!(Summary: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug);

// Compression
const _: () = assert!(Compression::None as usize == 0);
const _: () = assert!(Compression::Lzw as usize == 1);
const _: () = assert!(Compression::Deflate as usize == 2);
implements!(Compression: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq);

// Depth
const _: () = assert!(Depth::Eight as usize == 0);
const _: () = assert!(Depth::Sixteen as usize == 1);
implements!(Depth: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq);
