//! Why inputs and outputs cannot be planned.

use std::path::PathBuf;

/// Why a batch has no plan: one of the types of [`Error::reason`](crate::Error::reason).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BatchError {
    /// There are several inputs, or a folder of them, but the output is not a folder.
    #[error("{} names one file, but several inputs or a folder need a folder for their outputs", .0.display())]
    OneOutput(PathBuf),
    /// Several inputs would have to share one proof or report.
    #[error("{} names one file, but there are {inputs} inputs; put {{}} in the name for each separation's, as in '{}'", .name.display(), .name.with_file_name("{}").with_extension(.name.extension().unwrap_or_default()).display())]
    OnePreview {
        /// The name of the proof or report.
        name: PathBuf,
        /// How many inputs there are.
        inputs: usize,
    },
    /// Plates were asked for in a format other than TIFF.
    #[error("plates are TIFF files, and cannot have another format")]
    PlateFormat,
    /// The folders hold nothing to separate.
    #[error("no images in {}; subfolders are not searched", Vec::from_iter(.0.iter().map(|folder| folder.to_string_lossy())).join(", "))]
    NoInputs(Vec<PathBuf>),
    /// The folder for the outputs cannot be made.
    #[error("cannot create the folder: {0}")]
    Folder(std::io::Error),
}
