//! Writing separations: TIFF, plates, Photoshop, PDF and JPEG.
//!
//! An image is written a slab of rows at a time, so that memory does not grow with its size:
//!
//! ```text
//! let mut output = Output::create(path, &spec)?;
//! while let Some(rows) = output.next_rows() {
//!     let pixels = decode(rows);
//!     output.write(new_scratch, |scratch, rows, band| separate(&pixels, scratch, rows, band))?;
//! }
//! output.finish()?;
//! ```
//!
//! Each format is a head, which its own module builds, and a body of samples. A body is either
//! a [`Raster`], whose bytes have known places and are mapped, or compressed [`Strips`].

mod bands;
mod compress;
mod error;
mod extras;
mod hidden;
mod jpeg;
mod layout;
mod names;
mod pdf;
mod pending;
mod png;
mod psd;
mod publish;
mod raster;
mod spec;
mod stream;
mod strips;
#[cfg(test)]
mod tests;
mod tiff;
mod turn;
mod window;

use std::ops::Range;
use std::path::{Path, PathBuf};

pub use self::png::PngFile;
pub use bands::Band;
pub use compress::Lzw;
pub use error::{OutputError, Unsuitable};
pub use extras::Extras;
pub use hidden::remove_pending;
pub use pdf::Claim;
pub use pdf::{NotPdfX, PdfX};
pub use pending::check_name;
pub use publish::make_durable;
pub use publish::write_file;
pub use spec::{Compression, Depth};
pub use spec::{Format, InkSpec, Spec};
pub use stream::Stream;
pub use tiff::{BilevelFiles, BilevelSpec};

use compress::Codec;
use layout::Layout;
use pending::PendingFile;
use raster::{Place, Raster};
use strips::Strips;

use crate::metadata::Spot;

/// A separation being written. Dropping it without [`Output::finish`] leaves nothing behind.
pub struct Output {
    files: Vec<PendingFile>,
    encoder: Encoder,
    /// The slab that the next [`Output::write`] fills; empty at the end of the image.
    slab: Range<u32>,
    height: u32,
    notices: Vec<String>,
}

enum Encoder {
    /// The head of each file, then plain samples.
    Plain(Vec<Vec<u8>>, Raster),
    CompressedTiff(Vec<tiff::Directory>, Strips),
    Pdf(pdf::Document, Strips),
    /// The head, then the scan.
    Jpeg(Vec<u8>, Strips),
}

impl Output {
    /// The final names: `path` itself, or one `job(Ink).tif` beside it for each plate.
    pub fn paths(path: &Path, format: Format, inks: &[InkSpec]) -> Vec<PathBuf> {
        Self::paths_with_spots(path, format, inks, &[])
    }

    /// [`Output::paths`] for a picture that has spots, each of which gets a plate too.
    pub fn paths_with_spots(
        path: &Path,
        format: Format,
        inks: &[InkSpec],
        spots: &[Spot],
    ) -> Vec<PathBuf> {
        match format {
            Format::Plates => names::plate_paths(path, inks, spots),
            _ => vec![path.to_owned()],
        }
    }

    /// Checks that the files can be written, and reserves their space where its size is known.
    pub fn create(path: &Path, spec: &Spec) -> Result<Self, OutputError> {
        Self::create_with(path, spec, &Extras::default())
    }

    /// [`Output::create`] for a picture that carries more than its inks.
    pub fn create_with(
        path: &Path,
        spec: &Spec,
        extras: &Extras,
    ) -> Result<Self, OutputError> {
        spec.check(path)?;
        let encoder = Encoder::new(path, spec, extras)?;
        let paths = Self::paths_with_spots(path, spec.format, spec.inks, &extras.spots);
        let mut files = PendingFile::create_all(&paths, spec.replace)?;
        match &encoder {
            Encoder::Plain(_, raster) => raster.reserve(&mut files)?,
            // The soft mask waits in a file of its own, which never gets a name.
            Encoder::Pdf(..) if extras.alpha => {
                files.push(PendingFile::create(files[0].destination.clone())?);
            }
            _ => {}
        }
        Ok(Self {
            files,
            slab: 0..encoder.slab_rows().min(spec.height),
            encoder,
            height: spec.height,
            notices: extras.notices(spec),
        })
    }

    /// What the format leaves out, or holds in a way that the user should know of.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// The rows that the next [`Output::write`] asks for, or `None` once all are written.
    ///
    /// Slabs are consecutive from row 0 and hold at most 32 MiB of inks, or one row.
    pub fn next_rows(&self) -> Option<Range<u32>> {
        (!self.slab.is_empty()).then(|| self.slab.clone())
    }

    /// Writes the slab of [`Output::next_rows`], in bands, on the current rayon pool.
    ///
    /// `init` runs at most once a thread for each slab. `fill` gets the band's rows, counted
    /// from the top of the image, and must set every byte of the band. If several bands fail,
    /// the error is that of the topmost, and the output is only fit to be dropped.
    pub fn write<S, E>(
        &mut self,
        init: impl Fn() -> S + Sync,
        fill: impl Fn(&mut S, Range<u32>, Band<'_>) -> Result<(), E> + Sync,
    ) -> Result<(), E>
    where
        E: From<OutputError> + Send,
    {
        let Some(rows) = self.next_rows() else {
            return Ok(());
        };
        let next = rows.end;
        match &mut self.encoder {
            Encoder::Plain(_, raster) => raster.write(&self.files, rows, &init, &fill)?,
            Encoder::CompressedTiff(_, strips)
            | Encoder::Pdf(_, strips)
            | Encoder::Jpeg(_, strips) => {
                strips.write(&self.files, rows, &init, &fill)?;
            }
        }
        self.slab = next..(next + self.encoder.slab_rows()).min(self.height);
        Ok(())
    }

    /// Completes the files and gives them their names, which it returns.
    pub fn finish(mut self) -> Result<Vec<PathBuf>, OutputError> {
        if !self.slab.is_empty() {
            return Err(OutputError::Incomplete {
                path: self.files[0].path().to_owned(),
                written: self.slab.start,
                height: self.height,
            });
        }
        let files = &self.files;
        match &self.encoder {
            Encoder::Plain(heads, _) => {
                for (file, head) in files.iter().zip(heads) {
                    file.write_at(head, 0)?;
                }
            }
            Encoder::CompressedTiff(directories, strips) => {
                for (index, (file, directory)) in files.iter().zip(directories).enumerate() {
                    file.write_at(&directory.head(&strips.stream(index).lengths), 0)?;
                }
            }
            Encoder::Pdf(document, strips) => {
                document.finish(files, strips)?;
                self.files.truncate(1);
            }
            Encoder::Jpeg(head, strips) => {
                files[0].write_at(head, 0)?;
                files[0].write_at(&jpeg::END_OF_IMAGE, strips.stream(0).end)?;
            }
        }
        publish::publish(self.files)
    }
}

impl Encoder {
    fn new(path: &Path, spec: &Spec, extras: &Extras) -> Result<Self, OutputError> {
        if let Some(claim) = extras.pdfx.as_ref().filter(|_| spec.format != Format::Pdf) {
            return Err(Unsuitable::NotPdf(claim.standard).at(path));
        }
        let layout = Layout::of(spec, extras);
        Ok(match spec.format {
            Format::Tiff | Format::Plates => {
                let directories = tiff::Directory::for_each_file(spec, extras, &layout);
                let starts = directories.iter().map(tiff::Directory::head_len);
                if let Some(codec) = Codec::for_tiff(spec.compression) {
                    let strips = Strips::new(layout, codec, starts);
                    return Ok(Self::CompressedTiff(directories, strips));
                }
                let places = starts
                    .enumerate()
                    .map(|(file, start)| Place { file, start });
                let lengths = layout.plain_strip_lengths();
                let heads = directories.iter().map(|each| each.head(&lengths));
                Self::Plain(heads.collect(), Raster::new(layout, places.collect()))
            }
            Format::Psd | Format::Psb => {
                let (head, places) = psd::plan(path, spec, extras, &layout)?;
                Self::Plain(vec![head], Raster::new(layout, places))
            }
            Format::Pdf => {
                let document = pdf::Document::new(path, spec, extras)?;
                let strips = Strips::new(layout, Codec::PdfFlate, document.starts());
                Self::Pdf(document, strips)
            }
            Format::Jpeg => {
                let quality = jpeg::check(path, spec, extras)?;
                let head = jpeg::head(spec, &extras.metadata, &layout, quality);
                let head = head.map_err(|cause| OutputError::io(path, cause))?;
                let strips = Strips::new(layout, Codec::Jpeg(quality), [head.len() as u64]);
                Self::Jpeg(head, strips)
            }
        })
    }

    fn slab_rows(&self) -> u32 {
        match self {
            Self::Plain(_, raster) => raster.slab_rows(),
            Self::CompressedTiff(_, strips) | Self::Pdf(_, strips) | Self::Jpeg(_, strips) => {
                strips.slab_rows()
            }
        }
    }
}
