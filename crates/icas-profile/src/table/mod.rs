//! The inverse of a press, worked out ahead for every value of a source.

pub(crate) mod bake;
pub(crate) mod gray;
