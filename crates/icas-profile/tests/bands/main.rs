//! The band interface, as a RIP uses it.

mod agreement;
mod buffers;
mod cases;
mod threads;
