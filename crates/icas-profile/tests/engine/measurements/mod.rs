//! Measurement files, as they are read.

mod cxf;
mod declared;
mod dialects;
mod mutated;
mod pair;
mod reference;
