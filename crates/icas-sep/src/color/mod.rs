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

mod list;
#[cfg(test)]
mod tests;

pub use icas_core::spaces::{LinearSpace, RgbSpace};
#[doc(inline)]
pub use icas_profile::swatches::lists::{Color, ColorError, ListError, Model, Notation, RowError};
#[cfg(feature = "cli")]
pub(crate) use icas_profile::swatches::lists::{lpy, number};
pub use list::{ColorList, Entry};
