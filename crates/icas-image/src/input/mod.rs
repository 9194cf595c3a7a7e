//! Reading images, which are delivered as bands of upright rows.
//!
//! Each file here uses only those above it:
//!
//! | | |
//! |---|---|
//! | `error`, `limits`, `file` | What can go wrong, memory, and reading at an offset |
//! | `info` | What the caller asks for and is told |
//! | `pixels/` | From stored samples to colours on paper, alpha and spots |
//! | `raster/` | Sources of rows: decoding ahead, and turning upright |
//! | `colorimetry`, `tags/` | Profiles made from numbers; TIFF directories and EXIF |
//! | `header`, `extras` | What a file says of itself, weighed into one answer |
//! | `tiff/`, `psd/`, `png/`, `jpeg`, `webp`, `bmp`, `gif` | The formats. Each gives a header and a raster, both in stored order |
//! | `image` | Finds the format, and serves the bands |

mod bmp;
mod colorimetry;
mod error;
mod extras;
mod file;
mod gif;
mod header;
mod image;
mod info;
mod jpeg;
mod limits;
mod pixels;
mod png;
mod psd;
mod raster;
mod tags;
#[cfg(test)]
mod tests;
mod tiff;
mod webp;

pub use error::is_guarded;
pub use error::{Damage, Excess, InputError, ProfileFault, UnsupportedForm};
pub use image::{Image, Layers, Slab, is_picture};
pub use info::{Color, ImageInfo, LateNotice, ReadOptions, Sample};

type Result<T> = std::result::Result<T, InputError>;
