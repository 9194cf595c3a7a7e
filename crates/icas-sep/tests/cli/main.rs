//! Runs the real binary as a shop would. The modules make one program, so that it is linked once.

mod any_inks;
mod batches;
mod bench;
mod bench_file;
mod cache;
mod calibration;
mod carried;
mod cmyk_jobs;
mod color_spaces;
mod docs;
mod fine;
mod fixtures;
mod pdf;
mod press_ready;
mod presses;
mod previews;
mod reference_data;
mod released;
mod safety;
mod screening;
mod separate;
mod sets;
mod settings;
mod shell;
mod support;
mod watch;
