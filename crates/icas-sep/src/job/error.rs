//! The faults that a job finds itself. Those of reading, writing and the press have their own types.

use std::path::PathBuf;

/// Why a [`Job`](super::Job) refused a file: one of the types of [`Error::reason`](crate::Error::reason).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum JobError {
    /// The image is in inks other than CMYK.
    #[error("this is already a separation in {inks} inks{}; separate the original picture instead", in_brackets(.names))]
    Separated {
        /// How many inks it has.
        inks: usize,
        /// Their names, if it has any.
        names: Vec<String>,
    },
    /// The source profile is for another kind of pixel.
    #[error("the image is {pixels} but the source profile ({name}) is for {space}")]
    OtherSpace {
        /// The image's colour space.
        pixels: &'static str,
        /// The profile's colour space.
        space: &'static str,
        /// The profile's name.
        name: String,
    },
    /// The embedded profile is damaged, or describes no image.
    #[error("the embedded profile cannot be used ({0})")]
    EmbeddedProfile(icas_profile::Error),
    /// The image is CMYK without a profile, and the press has no process inks to take it for.
    #[error(transparent)]
    UntaggedCmyk(icas_profile::Error),
    /// The resolution to record is not a sensible one.
    #[error("the resolution must be from 1 to 100000 dpi, not {0}")]
    Resolution(f64),
    /// The output is the input.
    #[error("{} is the input, which is never replaced; choose another name", .0.display())]
    OwnInput(PathBuf),
    /// The progress function asked to stop.
    #[error("cancelled")]
    Cancelled,
}

fn in_brackets(names: &[String]) -> String {
    match names {
        [] => String::new(),
        names => format!(" ({})", names.join(", ")),
    }
}
