//! The tags that TIFF and EXIF share: their structure, and what they say about a picture.

mod color;
mod exif;
mod ifd;

pub(super) use exif::Tags;
pub(super) use ifd::{Container, Directory, Unit, garbled, tag};
