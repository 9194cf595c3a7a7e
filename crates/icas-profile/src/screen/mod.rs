//! Screening: from continuous tone to 1-bit plates.
