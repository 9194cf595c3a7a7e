//! Libraries of named spot colours.
