//! Writing separations.
