//! Bands of ink on their way to the plates: [`Source`] → [`Stage`]s → [`Sink`].
//!
//! A [`Sheet`] describes a page and its [`Colorant`]s. Its pixels travel in [`Band`]s of whole
//! [`Row`]s, and are pulled: each of a sink's threads asks the last stage for some rows, which asks
//! the one before it, and so on. No page is ever held whole.
//!
//! This crate is a part of `icas-sep`. Only what that crate re-exports is promised to stay.

mod band;
mod count;
mod curves;
mod error;
mod files;
mod finishing;
mod length;
mod making;
mod marks;
mod misregister;
mod notice;
mod pipeline;
mod purpose;
mod reduce;
mod row;
pub mod screen;
mod select;
mod separated;
mod sheet;
mod streamed;
mod trap;
mod underbase;
mod window;

pub use band::Band;
pub use count::InkCount;
pub use error::{Error, ErrorKind};
pub use files::{Rows, Taker};
pub use finishing::{Finishing, InkZones};
pub use length::{Length, LengthError};
pub use making::{CURVED_MARK, Made, PlateMaking, Target};
pub use misregister::Misregister;
pub use notice::{Notice, Remark};
pub use pipeline::{Painter, Pipeline, Reader, Sink, Source, Stage, Watcher};
pub use reduce::Reduce;
pub use row::{Object, Row, SOLID};
pub use separated::{plate_color, plate_ink, separated};
pub use sheet::{Colorant, ColorantKind, Sheet};
pub use streamed::{Streamed, Unread};
pub use trap::Trapping;
pub use underbase::Underbase;
pub use window::Window;
