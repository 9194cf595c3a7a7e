//! Writing separations: TIFF, plates, Photoshop and PDF.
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
mod hidden;
mod names;
mod pdf;
mod pending;
mod psd;
mod publish;
mod raster;
mod spec;
mod stream;
mod strips;
#[cfg(test)]
mod tests;
mod tiff;
mod tint;
mod turn;
mod window;

use std::ops::Range;
use std::path::{Path, PathBuf};

pub(crate) use bands::Band;
pub(crate) use error::{OutputError, Unsuitable};
pub(crate) use hidden::remove_pending;
pub(crate) use pending::check_name;
pub(crate) use publish::{make_durable, write_file};
pub use spec::{Compression, Depth};
pub(crate) use spec::{Format, InkSpec, Spec};
pub(crate) use stream::Stream;

use bands::Layout;
use compress::Codec;
use pending::PendingFile;
use raster::{Place, Raster};
use strips::Strips;

/// A separation being written. Dropping it without [`Output::finish`] leaves nothing behind.
pub(crate) struct Output {
    files: Vec<PendingFile>,
    encoder: Encoder,
    /// The slab that the next [`Output::write`] fills; empty at the end of the image.
    slab: Range<u32>,
    height: u32,
}

enum Encoder {
    /// The head of each file, then plain samples.
    Plain(Vec<Vec<u8>>, Raster),
    CompressedTiff(Vec<tiff::Directory>, Strips),
    Pdf(pdf::Document, Strips),
}

impl Output {
    /// The final names: `path` itself, or one `job(Ink).tif` beside it for each plate.
    pub(crate) fn paths(path: &Path, format: Format, inks: &[InkSpec]) -> Vec<PathBuf> {
        match format {
            Format::Plates => names::plate_paths(path, inks),
            _ => vec![path.to_owned()],
        }
    }

    /// Checks that the files can be written, and reserves their space where its size is known.
    pub(crate) fn create(path: &Path, spec: &Spec) -> Result<Self, OutputError> {
        spec.check(path)?;
        let encoder = Encoder::new(path, spec)?;
        let mut files =
            PendingFile::create_all(&Self::paths(path, spec.format, spec.inks), spec.replace)?;
        if let Encoder::Plain(_, raster) = &encoder {
            raster.reserve(&mut files)?;
        }
        Ok(Self {
            files,
            slab: 0..encoder.slab_rows().min(spec.height),
            encoder,
            height: spec.height,
        })
    }

    /// The rows that the next [`Output::write`] asks for, or `None` once all are written.
    ///
    /// Slabs are consecutive from row 0 and hold at most 32 MiB of inks, or one row.
    pub(crate) fn next_rows(&self) -> Option<Range<u32>> {
        (!self.slab.is_empty()).then(|| self.slab.clone())
    }

    /// Writes the slab of [`Output::next_rows`], in bands, on the current rayon pool.
    ///
    /// `init` runs at most once a thread for each slab. `fill` gets the band's rows, counted
    /// from the top of the image, and must set every byte of the band. If several bands fail,
    /// the error is that of the topmost, and the output is only fit to be dropped.
    pub(crate) fn write<S, E>(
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
            Encoder::CompressedTiff(_, strips) | Encoder::Pdf(_, strips) => {
                strips.write(&self.files, rows, &init, &fill)?;
            }
        }
        self.slab = next..(next + self.encoder.slab_rows()).min(self.height);
        Ok(())
    }

    /// Completes the files and gives them their names, which it returns.
    pub(crate) fn finish(self) -> Result<Vec<PathBuf>, OutputError> {
        if !self.slab.is_empty() {
            return Err(OutputError::Incomplete {
                path: self.files[0].path().to_owned(),
                written: self.slab.start,
                height: self.height,
            });
        }
        for (index, file) in self.files.iter().enumerate() {
            match &self.encoder {
                Encoder::Plain(heads, _) => file.write_at(&heads[index], 0)?,
                Encoder::CompressedTiff(directories, strips) => {
                    file.write_at(&directories[index].head(&strips.stream(index).lengths), 0)?;
                }
                Encoder::Pdf(document, strips) => document.finish(file, strips.stream(index))?,
            }
        }
        publish::publish(self.files)
    }
}

impl Encoder {
    fn new(path: &Path, spec: &Spec) -> Result<Self, OutputError> {
        let layout = Layout::of(spec);
        Ok(match spec.format {
            Format::Tiff | Format::Plates => {
                let directories = tiff::Directory::for_each_file(spec, &layout);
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
                let (head, places) = psd::plan(path, spec, &layout)?;
                Self::Plain(vec![head], Raster::new(layout, places))
            }
            Format::Pdf => {
                let document = pdf::Document::new(path, spec)?;
                let strips = Strips::new(layout, Codec::PdfFlate, [document.image_start()]);
                Self::Pdf(document, strips)
            }
        })
    }

    fn slab_rows(&self) -> u32 {
        match self {
            Self::Plain(_, raster) => raster.slab_rows(),
            Self::CompressedTiff(_, strips) | Self::Pdf(_, strips) => strips.slab_rows(),
        }
    }
}
