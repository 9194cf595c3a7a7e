//! What can be wrong with the names and files that a preview is given.

/// Why a proof or report was refused: one of the types of [`Error::reason`](crate::Error::reason).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PreviewError {
    /// A proof's name does not end in `.png`.
    #[error("a proof is a PNG file; end the name in .png")]
    ProofFormat,
    /// A report's name does not end in `.html` or `.json`.
    #[error("unknown report format; end the name in .html or .json")]
    ReportFormat,
    /// Two reports have the same format.
    #[error("there can be only one .html report and one .json report")]
    SecondReport,
    /// No file was given to proof.
    #[error("there is no separation to show")]
    NoSeparation,
    /// The file to proof is an RGB or Lab image.
    #[error("this is not a separation but an RGB or Lab image")]
    NotSeparated,
    /// One of several files, or a grey one, is not a plate.
    #[error(
        "a plate must be grey and named after its ink, as in job(Cyan).tif; give one separated TIFF, or all the plates of one job"
    )]
    NotAPlate,
    /// A plate's width and height, which differ from those of the first plate.
    #[error("this plate is {}x{}, but the first is {}x{}; give the plates of one job", .0[0], .0[1], .1[0], .1[1])]
    OtherSize([u32; 2], [u32; 2]),
}
