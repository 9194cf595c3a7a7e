//! The band interface, as a RIP uses it.

mod agreement;
mod allocation;
mod buffers;
mod cases;
mod threads;
