//! A set of 1-bit TIFF files, one for each ink, in the plain form that TIFF catchers take: one image
//! in strips, with 1 as ink and the first pixel in the high bit.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::value::Value;
use super::{
    BITS_PER_SAMPLE, CHUNKY, COMPRESSION, Directory, IMAGE_LENGTH, IMAGE_WIDTH, INCH, ORIENTATION,
    PAGE_NAME, PHOTOMETRIC, PLANAR_CONFIGURATION, RESOLUTION_UNIT, ROWS_PER_STRIP,
    SAMPLES_PER_PIXEL, SOFTWARE, TOP_LEFT, X_RESOLUTION, Y_RESOLUTION,
};
use crate::metadata::{Exif, Spot};
use crate::output::pending::PendingFile;
use crate::output::{Compression, InkSpec, OutputError, Staged, names};

const FILL_ORDER: u16 = 266;
const MIN_IS_WHITE: u16 = 0;
const HIGH_BIT_FIRST: u16 = 1;

/// The shape that all plates of a set have.
#[derive(Clone, Copy)]
pub struct BilevelSpec {
    pub width: u32,
    pub height: u32,
    pub strip_rows: u32,
    pub dpi: [f64; 2],
    pub compression: Compression,
}

/// Plates being written. Dropping them without [`BilevelFiles::finish`] leaves nothing behind.
pub struct BilevelFiles {
    plates: Vec<BilevelFile>,
}

/// One plate. Its strips come coded as the set's compression says.
pub struct BilevelFile {
    file: PendingFile,
    directory: Directory,
    /// Where each strip starts, and where the last one ends.
    bounds: Vec<u64>,
}

impl BilevelSpec {
    pub fn row_bytes(self) -> usize {
        self.width.div_ceil(8) as usize
    }

    pub fn strips(self) -> u32 {
        self.height.div_ceil(self.strip_rows)
    }

    fn directory(self, ink: &str) -> Directory {
        let scheme = match self.compression {
            Compression::None => 1,
            Compression::Group4 => 4,
            Compression::Lzw => 5,
            Compression::Deflate => 8,
        };
        Directory {
            tags: BTreeMap::from([
                (IMAGE_WIDTH, Value::long(self.width)),
                (IMAGE_LENGTH, Value::long(self.height)),
                (BITS_PER_SAMPLE, Value::short(1)),
                (COMPRESSION, Value::short(scheme)),
                (PHOTOMETRIC, Value::short(MIN_IS_WHITE)),
                (FILL_ORDER, Value::short(HIGH_BIT_FIRST)),
                (ORIENTATION, Value::short(TOP_LEFT)),
                (SAMPLES_PER_PIXEL, Value::short(1)),
                (ROWS_PER_STRIP, Value::long(self.strip_rows)),
                (X_RESOLUTION, Value::rational(self.dpi[0])),
                (Y_RESOLUTION, Value::rational(self.dpi[1])),
                (PLANAR_CONFIGURATION, Value::short(CHUNKY)),
                (PAGE_NAME, Value::text(ink)),
                (RESOLUTION_UNIT, Value::short(INCH)),
                (SOFTWARE, Value::text(crate::PRODUCER)),
            ]),
            exif: Exif::default(),
            // Room is left for BigTIFF's head, since the size of coded strips is not known yet.
            big: true,
            strips: self.strips() as usize,
        }
    }
}

impl BilevelFiles {
    /// Starts `job(Cyan).tif` and its fellows for `job.tif`: the inks, and then the spots.
    pub fn create(
        path: &Path,
        spec: BilevelSpec,
        inks: &[InkSpec],
        spots: &[Spot],
        replace: bool,
    ) -> Result<Self, OutputError> {
        let paths = names::plate_paths(path, inks, spots);
        let files = PendingFile::create_all(&paths, replace)?;
        let mut plates = Vec::new();
        for (mut file, ink) in files.into_iter().zip(names::labels_with_spots(inks, spots)) {
            let directory = spec.directory(&ink);
            let mut bounds = vec![directory.head_len()];
            if spec.compression == Compression::None {
                let rows = |strips: u32| spec.height.min(strips * spec.strip_rows);
                let start = bounds[0];
                let end = |strips| start + u64::from(rows(strips)) * spec.row_bytes() as u64;
                bounds = (0..=spec.strips()).map(end).collect();
                file.reserve(end(spec.strips()))?;
            }
            plates.push(BilevelFile {
                file,
                directory,
                bounds,
            });
        }
        Ok(Self { plates })
    }

    pub fn plates(&mut self) -> &mut [BilevelFile] {
        &mut self.plates
    }

    /// Completes the files once all their strips are written.
    pub fn stage(self) -> Result<Staged, OutputError> {
        let files = self.plates.into_iter().map(BilevelFile::complete);
        Ok(Staged::of(files.collect::<Result<_, _>>()?))
    }

    /// Completes the files, and gives them their names.
    pub fn finish(self) -> Result<Vec<PathBuf>, OutputError> {
        self.stage()?.publish()
    }
}

impl BilevelFile {
    /// Writes an uncompressed strip, whose place is known. Any thread may, in any order.
    pub fn place(&self, strip: u32, rows: &[u8]) -> Result<(), OutputError> {
        self.file.write_at(rows, self.bounds[strip as usize])
    }

    /// Writes the next compressed strip.
    pub fn append(&mut self, strip: &[u8]) -> Result<(), OutputError> {
        let end = self.end();
        self.bounds.push(end + strip.len() as u64);
        self.file.write_at(strip, end)
    }

    fn end(&self) -> u64 {
        self.bounds[self.bounds.len() - 1]
    }

    fn complete(mut self) -> Result<PendingFile, OutputError> {
        self.directory.big = self.end() > u64::from(u32::MAX);
        let lengths: Vec<u64> = self.bounds.windows(2).map(|at| at[1] - at[0]).collect();
        let head = self
            .directory
            .encode(&self.bounds[..lengths.len()], &lengths);
        self.file.write_at(&head, 0)?;
        Ok(self.file)
    }
}
