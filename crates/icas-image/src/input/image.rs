//! An open image of any format, and its bands.

use std::ops::Range;
use std::path::Path;

use super::file::{InputFile, ReadAt};
use super::header::Opened;
use super::info::{LateNotice, LateNotices};
use super::pixels::Layering;
use super::raster::Raster;
use super::{ImageInfo, InputError, ReadOptions, Result, Sample, UnsupportedForm};
use super::{bmp, gif, jpeg, limits, png, psd, tiff, webp};

/// Enough of a file's start to tell its format.
const SIGNATURE_BYTES: u64 = 18;

type Opener = fn(InputFile, &ReadOptions) -> Result<Opened>;

/// Whether a file in a folder is meant as a picture, by its name or else by its content. One that
/// cannot be read still counts, so that it gets its error instead of being passed over.
pub fn is_picture(path: &Path) -> bool {
    const EXTENSIONS: [&str; 10] = [
        "tif", "tiff", "png", "jpg", "jpeg", "webp", "psd", "psb", "bmp", "gif",
    ];
    let extension = path.extension().unwrap_or_default();
    if EXTENSIONS
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
    {
        return !path.is_dir();
    }
    InputFile::open(path).is_ok_and(|file| opener(&file).is_ok())
}

/// The reader for a file, by the bytes that it starts with.
fn opener(file: &InputFile) -> Result<Opener> {
    const FOREIGN: &[(usize, &[u8], &str)] = &[
        (0, b"%PDF", "PDF input"),
        (0, b"%!PS", "PostScript or EPS input"),
        (0, b"\xC5\xD0\xD3\xC6", "EPS input"),
        (0, b"\x76\x2F\x31\x01", "OpenEXR"),
        (0, b"\xFF\x0A", "JPEG XL"),
        (4, b"JXL ", "JPEG XL"),
        (4, b"jP  ", "JPEG 2000"),
        (4, b"ftypavif", "AVIF"),
        (4, b"ftyphei", "HEIC"),
        (4, b"ftypmif1", "HEIF"),
    ];
    let start = file.read_vec(0, file.len().min(SIGNATURE_BYTES))?;
    let has = |at: usize, magic: &[u8]| start.get(at..).is_some_and(|s| s.starts_with(magic));
    match start[..] {
        [] => Err(InputError::Empty),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Ok(tiff::open),
        _ if has(0, b"\x89PNG") => Ok(png::open),
        _ if has(0, b"\xFF\xD8\xFF") => Ok(jpeg::open),
        _ if has(0, b"RIFF") && has(8, b"WEBP") => Ok(webp::open),
        _ if has(0, b"8BPS") => Ok(psd::open),
        _ if has(0, b"GIF87a") || has(0, b"GIF89a") => Ok(gif::open),
        // Text can start with these two letters, but has no small header length after them.
        _ if has(0, b"BM") && has(15, &[0; 3]) => Ok(bmp::open),
        _ => Err(
            match FOREIGN.iter().find(|(at, magic, _)| has(*at, magic)) {
                Some(&(_, _, name)) => UnsupportedForm::Format { name }.into(),
                None => InputError::UnknownFormat,
            },
        ),
    }
}

/// An open image file.
pub struct Image {
    info: ImageInfo,
    /// Gives upright rows with all their stored samples.
    raster: Box<dyn Raster>,
    layering: Layering,
    keep_alpha: bool,
    late_notices: LateNotices,
    /// `None` once a band has failed, which leaves a decoder in no state to go on.
    next_row: Option<u32>,
}

impl Image {
    /// Reads and checks the header. No pixel is decoded until the first [`load`](Self::load).
    pub fn open(path: &Path, options: &ReadOptions) -> Result<Self> {
        let file = InputFile::open(path)?;
        let Opened { header, pixels } = opener(&file)?(file, options)?;
        Ok(Self {
            raster: pixels.upright(header.shape(), header.tags.orientation),
            layering: header.layering.clone(),
            keep_alpha: options.keep_alpha,
            late_notices: header.late_notices.clone(),
            next_row: Some(0),
            info: header.into_info(path, options)?,
        })
    }

    pub fn info(&self) -> &ImageInfo {
        &self.info
    }

    /// What the user should be told about the rows that have been read, such as that transparency
    /// was flattened. Ask after the last band. [`ImageInfo::notices`] has the header's.
    pub fn notices(&self) -> Vec<LateNotice> {
        self.late_notices.all()
    }

    /// Makes the next band of rows available. Bands follow one another from row 0.
    ///
    /// Decoding may go on in the background, so a fault can also show when the rows are taken.
    pub fn load(&mut self, rows: Range<u32>) -> Result<Slab<'_>> {
        if Some(rows.start) != self.next_row || rows.end < rows.start || rows.end > self.info.height
        {
            return Err(InputError::RowsOutOfOrder(rows));
        }
        if !rows.is_empty() {
            self.next_row = None;
            self.raster.load(rows.start as usize..rows.end as usize)?;
            self.next_row = Some(rows.end);
        }
        Ok(Slab { image: self, rows })
    }
}

/// A loaded band, from which any number of threads take rows.
pub struct Slab<'a> {
    image: &'a Image,
    rows: Range<u32>,
}

/// All the channels of some rows: tightly packed, in native byte order and not aligned.
pub struct Layers<'a> {
    /// The colours, as [`Slab::rows`] gives them.
    pub pixels: &'a [u8],
    /// One sample a pixel, with 0 for clear. A clear pixel must get no ink.
    pub alpha: Option<&'a [u8]>,
    /// One plane for each of [`ImageInfo::spots`], with 0 for no ink.
    pub spots: Vec<&'a [u8]>,
}

impl Slab<'_> {
    /// The colours of the given rows, tightly packed and with no particular alignment.
    ///
    /// They lie in the slab or in `scratch`, which only ever grows: keep it between calls.
    pub fn rows<'a>(&'a self, rows: Range<u32>, scratch: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        Ok(self.split(rows, None, scratch)?.pixels)
    }

    /// [`rows`](Self::rows), with the alpha and the spots as planes of `U8` or `U16` samples.
    pub fn layers<'a>(
        &'a self,
        rows: Range<u32>,
        planes: Sample,
        scratch: &'a mut Vec<u8>,
    ) -> Result<Layers<'a>> {
        self.split(rows, Some(planes), scratch)
    }

    fn split<'a>(
        &'a self,
        rows: Range<u32>,
        planes: Option<Sample>,
        scratch: &'a mut Vec<u8>,
    ) -> Result<Layers<'a>> {
        let Image { info, layering, .. } = self.image;
        if layering.is_plain() {
            return Ok(Layers {
                pixels: self.stored(rows, scratch)?,
                alpha: None,
                spots: Vec::new(),
            });
        }
        let count = rows.len() * info.width as usize;
        let mut stored = Vec::new();
        let stored = self.stored(rows, &mut stored)?;
        let plane_count = usize::from(info.alpha) + info.spots.len();
        let pixel_bytes = info.pixel_bytes() + plane_count * planes.map_or(0, Sample::bytes);
        let out = limits::grow_rows(scratch, count, pixel_bytes)?;
        let (pixels, mut rest) = out.split_at_mut(count * info.pixel_bytes());

        let keep_alpha = self.image.keep_alpha;
        if layering.write_colors(stored, keep_alpha, pixels) && !keep_alpha {
            self.image.late_notices.add(LateNotice::Flattened);
        }
        let mut written = Vec::new();
        if let Some(sample) = planes {
            for channel in layering.planes() {
                let plane;
                (plane, rest) = rest.split_at_mut(count * sample.bytes());
                layering.write_plane(stored, channel, sample, plane);
                written.push(&*plane);
            }
        }
        let mut written = written.into_iter();
        Ok(Layers {
            pixels,
            alpha: info.alpha.then(|| written.next()).flatten(),
            spots: written.collect(),
        })
    }

    fn stored<'a>(&'a self, rows: Range<u32>, scratch: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        if rows.start < self.rows.start || rows.end < rows.start || rows.end > self.rows.end {
            return Err(InputError::RowsOutOfOrder(rows));
        }
        if rows.is_empty() {
            return Ok(&[]);
        }
        let rows = rows.start as usize..rows.end as usize;
        self.image.raster.rows(rows, scratch)
    }
}
