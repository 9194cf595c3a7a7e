//! Tests of image input.
