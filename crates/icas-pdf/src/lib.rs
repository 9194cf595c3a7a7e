//! Converts the colour of a PDF for a press of 1 to 9 inks. Text stays text and paths stay paths.
//!
//! ```no_run
//! use icas_pdf::{Conversion, Document, Settings, Spots};
//! use icas_profile::Press;
//!
//! let press = Press::built_in("fogra55")?;
//! let mut settings = Settings::default();
//! settings.spots = Spots::Convert;
//!
//! let document = Document::open("job.pdf")?;
//! let mut output = std::fs::File::create("separated.pdf")?;
//! let report = Conversion::new(&document, &press, &settings).write(&mut output)?;
//! for warning in &report.warnings {
//!     eprintln!("{warning}");
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each page is read twice. The first reading finds where objects blend, and so which of them must
//! not be reseparated. The second copies the page's content with new colours spliced in, and writes
//! the images, shadings and forms that it meets. Whatever else the file holds is copied at the end.
//!
//! The folders depend one way: `convert`, then `flatten`, then `scene`, then `standard`, `content`, `shading` and `image`, then
//! `color` and `layers`, then `syntax`.

mod annotations;
mod color;
mod content;
mod convert;
mod error;
#[doc(hidden)]
pub mod flatten;
mod image;
mod layers;
mod limits;
mod report;
#[doc(hidden)]
pub mod scene;
mod settings;
mod shading;
mod standard;
mod syntax;

pub use convert::Conversion;
pub use error::{Error, Obstacle, Problem};
pub use report::{Concern, Cure, Fate, FineColor, Report, Spot, Warning};
pub use settings::{Rasterize, Rendered, Renderer, Request, Settings, Spots};
pub use syntax::{Document, display_name};
