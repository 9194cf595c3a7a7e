//! Runs the real binary as a shop would. The modules make one program, so that it is linked once.

mod batches;
mod cache;
mod color_spaces;
mod presses;
mod reference_data;
mod safety;
mod separate;
mod settings;
mod shell;
mod support;
