//! What lets a person see a job before it is printed: soft proofs, reports, and a press described.
//!
//! A [`Batch`](crate::batch::Batch) makes proofs and reports while it separates. [`write_proof`]
//! shows a separation that exists already, and an [`Inspection`] describes a press.

mod companions;
mod error;
pub(crate) mod html;
mod inspect;
#[cfg(feature = "pdf")]
mod pdf;
mod proof;
mod report;
mod survey;
mod unshown;
mod viewer;

pub(crate) use companions::Companions;
pub use error::PreviewError;
pub use inspect::Inspection;
#[cfg(all(feature = "pdf", feature = "cli"))]
pub(crate) use pdf::SpotFigures;
#[cfg(feature = "pdf")]
pub(crate) use pdf::{PdfPreviews, Unconverted};
pub use proof::{DisplayError, PressError, PressOrigin, ProofSummary, write_proof};
pub use report::{VendorError, compensates};
