//! Reading measurement files.
