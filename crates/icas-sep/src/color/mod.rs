//! Single colours, as people type them and as spreadsheets list them.
//!
//! ```
//! use icas_sep::color::{ColorList, Notation};
//! use icas_sep::icas_profile::{Matcher, Options, Press};
//!
//! let mut list = ColorList::default();
//! list.read(b"name,hex\nSea,#336699", &Notation::default())?;
//! let press = Press::built_in("fogra51")?;
//! let matcher = Matcher::new(&press, &Options::default())?;
//! for entry in list.iter() {
//!     println!("{}: {:.2?}", entry.name, matcher.find(entry.lab).areas);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cgats;
mod columns;
mod error;
mod library;
mod list;
mod model;
mod records;
mod spreadsheet;
#[cfg(test)]
mod tests;
mod value;

pub use error::{ColorError, ListError, RowError};
pub use icas_core::spaces::{LinearSpace, RgbSpace};
pub use list::{ColorList, Entry};
pub use model::Model;
pub use value::{Color, Notation};
#[cfg(feature = "cli")]
pub(crate) use {model::lpy, value::number};

/// A row's colour, and what it is called. The name may be empty.
struct Named {
    name: String,
    color: Color,
}
