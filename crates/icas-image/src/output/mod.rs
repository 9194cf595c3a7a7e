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
//! set.add(output.stage()?)?;
//! set.publish()?;
//! ```
//!
//! Each format is one module, which implements `Writer`. All the files of a job wait in one
//! [`Staged`] set, and get their names together or not at all.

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
mod staged;
mod stale;
mod stream;
mod strips;
#[cfg(test)]
mod tests;
mod tiff;
mod turn;
mod window;
mod writer;

use std::ops::Range;
use std::path::{Path, PathBuf};

pub use self::png::PngFile;
pub use bands::Band;
pub use compress::Lzw;
pub use error::{OutputError, Unsuitable};
pub use extras::Extras;
pub use hidden::{Running, remove_pending};
pub use pdf::Claim;
pub use pdf::{NotPdfX, PdfX};
pub use pending::check_name;
pub use publish::make_durable;
pub use publish::write_file;
pub use spec::{Compression, Depth};
pub use spec::{Format, InkSpec, Spec};
pub use staged::Staged;
pub use stale::{Part, Stale, stale_files};
pub use stream::Stream;
pub use tiff::{BilevelFiles, BilevelSpec};

use layout::Layout;
use pending::PendingFile;
use writer::{Body, Writer};

use crate::metadata::Spot;

/// A separation being written. Dropping it leaves nothing behind.
pub struct Output {
    files: Vec<PendingFile>,
    writer: Box<dyn Writer>,
    body: Body,
    /// The slab that the next [`Output::write`] fills; empty at the end of the image.
    slab: Range<u32>,
    height: u32,
    notices: Vec<String>,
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
    pub fn create_with(path: &Path, spec: &Spec, extras: &Extras) -> Result<Self, OutputError> {
        spec.check(path)?;
        let (writer, body) = plan(path, spec, extras)?;
        let paths = Self::paths_with_spots(path, spec.format, spec.inks, &extras.spots);
        let mut files = PendingFile::create_all(&paths, spec.replace)?;
        for _ in 0..writer.side_files() {
            files.push(PendingFile::create(files[0].destination.clone())?);
        }
        if let Body::Plain(raster) = &body {
            raster.reserve(&mut files)?;
        }
        Ok(Self {
            files,
            slab: 0..body.slab_rows().min(spec.height),
            writer,
            body,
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
        match &mut self.body {
            Body::Plain(raster) => raster.write(&self.files, rows, &init, &fill)?,
            Body::Packed(strips) => strips.write(&self.files, rows, &init, &fill)?,
        }
        self.slab = next..(next + self.body.slab_rows()).min(self.height);
        Ok(())
    }

    /// Completes a separation that stands alone, and gives its files their names, which it returns.
    pub fn finish(self) -> Result<Vec<PathBuf>, OutputError> {
        self.stage()?.publish()
    }

    /// Completes the files, which then wait for the rest of their set.
    pub fn stage(mut self) -> Result<Staged, OutputError> {
        if !self.slab.is_empty() {
            return Err(OutputError::Incomplete {
                path: self.files[0].path().to_owned(),
                written: self.slab.start,
                height: self.height,
            });
        }
        self.writer.finish(&self.files, self.body.streams())?;
        let outputs = self.files.len() - self.writer.side_files();
        self.files.truncate(outputs);
        Ok(Staged::of(self.files))
    }
}

/// Asks the format's module how it would write the picture.
fn plan(path: &Path, spec: &Spec, extras: &Extras) -> writer::Plan {
    if let Some(claim) = extras.pdfx.as_ref().filter(|_| spec.format != Format::Pdf) {
        return Err(Unsuitable::NotPdf(claim.standard).at(path));
    }
    let plan = match spec.format {
        Format::Tiff | Format::Plates => tiff::Tiff::plan,
        Format::Psd | Format::Psb => psd::Psd::plan,
        Format::Pdf => pdf::Document::plan,
        Format::Jpeg => jpeg::Jpeg::plan,
    };
    plan(path, spec, extras, Layout::of(spec, extras))
}
