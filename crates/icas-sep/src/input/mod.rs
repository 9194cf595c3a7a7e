//! Reading images: TIFF, PNG, JPEG and WebP, delivered as bands of normalised rows.
//!
//! Rows are upright, chunky, in native byte order and without alpha. Each format only turns its
//! file into a [`Raster`] in stored order; orientation is applied here, once.

mod error;
mod exif;
mod file;
mod ifd;
mod jpeg;
mod limits;
mod normalize;
mod orient;
mod png;
mod raster;
mod spill;
mod synthetic;
#[cfg(test)]
mod tests;
mod tiff;
mod webp;

use std::ops::Range;
use std::path::Path;

pub(crate) use error::{InputError, is_guarded};

use crate::resolution::Resolution;
use file::{InputFile, ReadAt};
use orient::{Orientation, Shape};
use raster::{Raster, Stored};

type Result<T> = std::result::Result<T, InputError>;

/// What the channels of a pixel mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Color {
    /// Zero is black.
    Gray,
    Rgb,
    /// ICC version 4 encoding for integers; true L*, a* and b* for floats.
    Lab,
    /// Zero is no ink.
    Cmyk,
    /// A separation in that many inks other than plain CMYK. Zero is no ink.
    Inks(usize),
}

impl Color {
    pub(crate) fn channels(self) -> usize {
        match self {
            Self::Gray => 1,
            Self::Rgb | Self::Lab => 3,
            Self::Cmyk => 4,
            Self::Inks(count) => count,
        }
    }
}

/// How one channel of one pixel is stored, in native byte order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sample {
    U8,
    U16,
    /// Finite and, except for Lab, within 0..=1.
    F32,
}

impl Sample {
    pub(crate) fn bytes(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::U16 => 2,
            Self::F32 => 4,
        }
    }
}

/// What an image's header says. Size and resolution are those of the upright picture.
#[derive(Clone, Debug)]
pub(crate) struct ImageInfo {
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) color: Color,
    pub(crate) sample: Sample,
    /// The embedded ICC profile, not validated, or one made from the file's colorimetry.
    pub(crate) profile: Option<Vec<u8>>,
    pub(crate) resolution: Option<Resolution>,
    /// One name for each ink of a separated TIFF, or none at all.
    pub(crate) ink_names: Vec<String>,
    pub(crate) target_printer: Option<String>,
    pub(crate) pages: usize,
    /// What the user should be told about how the file was read.
    pub(crate) notices: Vec<String>,
}

impl ImageInfo {
    fn new(width: u32, height: u32, color: Color, sample: Sample) -> Self {
        Self {
            width,
            height,
            color,
            sample,
            profile: None,
            resolution: None,
            ink_names: Vec::new(),
            target_printer: None,
            pages: 1,
            notices: Vec::new(),
        }
    }

    pub(crate) fn pixel_bytes(&self) -> usize {
        self.color.channels() * self.sample.bytes()
    }
}

/// The user's choices that bear on reading.
#[derive(Clone, Debug, Default)]
pub(crate) struct ReadOptions {
    /// The page or frame to read, from 1. Required when there are several.
    pub(crate) page: Option<usize>,
    /// Leaves the embedded profile unread, because the user names another.
    pub(crate) ignore_profile: bool,
    /// Takes the unexplained samples after a TIFF's CMYK as more inks: the file is a separation.
    pub(crate) extra_inks: bool,
}

impl ReadOptions {
    /// The index, from 0, of the page to read out of `pages`.
    fn page_index(&self, pages: usize) -> Result<usize> {
        match self.page {
            None if pages == 1 => Ok(0),
            None => Err(InputError::SeveralPages { pages }),
            Some(page) if (1..=pages).contains(&page) => Ok(page - 1),
            Some(page) => Err(InputError::NoSuchPage { page, pages }),
        }
    }
}

/// A format's reading of its file, before orientation.
struct Opened {
    info: ImageInfo,
    orientation: Orientation,
    pixels: Stored,
}

/// Whether a file in a folder is meant as a picture, by its name or else by its content. One that
/// cannot be read still counts, so that it gets its error instead of being passed over.
pub(crate) fn is_picture(path: &Path) -> bool {
    const EXTENSIONS: [&str; 6] = ["tif", "tiff", "png", "jpg", "jpeg", "webp"];
    let extension = path.extension().unwrap_or_default();
    if EXTENSIONS
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
    {
        return !path.is_dir();
    }
    let start = InputFile::open(path).and_then(|file| file.read_vec(0, file.len().min(16)));
    start.is_ok_and(|start| opener(&start).is_some())
}

/// The reader for a file that starts with these bytes.
fn opener(start: &[u8]) -> Option<fn(InputFile, &ReadOptions) -> Result<Opened>> {
    match start {
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Some(tiff::open),
        [0x89, b'P', b'N', b'G', ..] => Some(png::open),
        [0xFF, 0xD8, 0xFF, ..] => Some(|file, options| jpeg::open(&file, options)),
        [
            b'R',
            b'I',
            b'F',
            b'F',
            _,
            _,
            _,
            _,
            b'W',
            b'E',
            b'B',
            b'P',
            ..,
        ] => Some(webp::open),
        _ => None,
    }
}

/// An open image file.
pub(crate) struct Image {
    info: ImageInfo,
    raster: Box<dyn Raster>,
    /// `None` once a band has failed, which leaves a decoder in no state to go on.
    next_row: Option<u32>,
}

impl Image {
    /// Reads and checks the header. No pixel is decoded until the first [`load`](Self::load).
    pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Self> {
        let file = InputFile::open(path)?;
        let start = file.read_vec(0, file.len().min(16))?;
        let open = opener(&start).ok_or_else(|| InputError::foreign(&start))?;
        let opened = open(file, options)?;

        let mut info = opened.info;
        let shape = Shape {
            width: info.width as usize,
            height: info.height as usize,
            pixel_bytes: info.pixel_bytes(),
        };
        if opened.orientation.transposed {
            std::mem::swap(&mut info.width, &mut info.height);
            info.resolution = info.resolution.map(|r| Resolution { x: r.y, y: r.x });
        }
        Ok(Self {
            info,
            raster: opened.pixels.upright(shape, opened.orientation),
            next_row: Some(0),
        })
    }

    pub(crate) fn info(&self) -> &ImageInfo {
        &self.info
    }

    /// Makes the next band of rows available. Bands follow one another from row 0.
    pub(crate) fn load(&mut self, rows: Range<u32>) -> Result<Slab<'_>> {
        if Some(rows.start) != self.next_row || rows.end < rows.start || rows.end > self.info.height
        {
            return Err(InputError::RowsOutOfOrder(rows));
        }
        if !rows.is_empty() {
            self.next_row = None;
            self.raster.load(rows.start as usize..rows.end as usize)?;
            self.next_row = Some(rows.end);
        }
        Ok(Slab {
            raster: &*self.raster,
            rows,
        })
    }
}

/// A loaded band, from which any number of threads take rows.
pub(crate) struct Slab<'a> {
    raster: &'a dyn Raster,
    rows: Range<u32>,
}

impl Slab<'_> {
    /// The given rows of the image, tightly packed and with no particular alignment.
    ///
    /// They lie in the slab or in `scratch`, which only ever grows: keep it between calls.
    pub(crate) fn rows<'a>(
        &'a self,
        rows: Range<u32>,
        scratch: &'a mut Vec<u8>,
    ) -> Result<&'a [u8]> {
        if rows.start < self.rows.start || rows.end < rows.start || rows.end > self.rows.end {
            return Err(InputError::RowsOutOfOrder(rows));
        }
        if rows.is_empty() {
            return Ok(&[]);
        }
        self.raster
            .rows(rows.start as usize..rows.end as usize, scratch)
    }
}
