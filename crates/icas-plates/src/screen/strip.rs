//! Screening one strip of every plate, and coding it.

use std::io::{self, Write};
use std::ops::Range;

use flate2::write::ZlibEncoder;
use icas_core::screen::Scale;
use icas_image::Compression;
use icas_image::output::{BilevelSpec, Lzw};
use icas_profile::screen::{Area, Bitmap, Screen, Tones};

use super::Platesetter;
use super::group4::Group4;
use crate::row::common;
use crate::{Band, Error, ErrorKind};

/// Halftones gain little from a longer search.
const DEFLATE_LEVEL: u32 = 2;

/// From a sheet's pixels to a plate's.
#[derive(Clone, Copy)]
pub(super) struct Enlargement {
    /// The sheet's.
    pub(super) dpi: [f64; 2],
    pub(super) across: Scale,
    pub(super) down: Scale,
}

/// What one thread keeps from strip to strip.
pub(super) struct StripMaker<'a> {
    platesetter: &'a Platesetter,
    enlargement: Enlargement,
    spec: BilevelSpec,
    screens: &'a [Screen],
    /// The strip of each plate so far.
    strips: Vec<Strip>,
    /// The plate rows that show one run of the sheet.
    bits: Vec<u8>,
    /// A row without ink, as the file holds it.
    blank: Vec<u8>,
    finished: Vec<u8>,
    lzw: Option<Lzw>,
}

enum Strip {
    /// Rows are coded as they come, while they are in the cache.
    Group4(Group4),
    Plain(Vec<u8>),
}

impl<'a> StripMaker<'a> {
    pub(super) fn new(
        platesetter: &'a Platesetter,
        enlargement: Enlargement,
        spec: BilevelSpec,
        screens: &'a [Screen],
    ) -> Self {
        let backend = platesetter.screening.backend;
        let strip = |_| match spec.compression {
            Compression::Group4 => Strip::Group4(Group4::new(backend, spec.width)),
            _ => Strip::Plain(Vec::new()),
        };
        let mut blank = vec![0; spec.row_bytes()];
        if platesetter.negative {
            invert(&mut blank, spec.width as usize);
        }
        Self {
            platesetter,
            enlargement,
            spec,
            screens,
            strips: screens.iter().map(strip).collect(),
            bits: Vec::new(),
            blank,
            finished: Vec::new(),
            lzw: None,
        }
    }

    /// Screens the next band, as far as it lies within the plate rows of the strip.
    pub(super) fn add(&mut self, band: &Band, strip: Range<usize>) -> Result<(), Error> {
        let Enlargement { across, down, .. } = self.enlargement;
        let under = |scale: Scale, pixels: Range<usize>| {
            scale.plate_start(pixels.start)..scale.plate_start(pixels.end)
        };
        for plate in 0..self.screens.len() {
            for (run, row) in band.runs(band.rows()) {
                let run = run.start as usize..run.end as usize;
                let rows = common(under(down, run.clone()), strip.clone());
                let columns = under(across, row.inked(plate));
                if columns.is_empty() || rows.is_empty() {
                    rows.for_each(|_| self.strips[plate].push_blank(&self.blank));
                    continue;
                }
                let tones = Tones::run(row.tones(plate), run.len()).at(0, run.start);
                self.screen(plate, tones, columns, rows)?;
                let rows = self.bits.chunks_exact(self.spec.row_bytes());
                rows.for_each(|row| self.strips[plate].push(row));
            }
        }
        Ok(())
    }

    /// Makes `rows` of a plate from a run of the sheet, which has ink only in `columns` of them.
    fn screen(
        &mut self,
        plate: usize,
        tones: Tones<'_>,
        columns: Range<usize>,
        rows: Range<usize>,
    ) -> Result<(), Error> {
        let [across, down] = self.enlargement.dpi;
        let first_byte = columns.start / 8;
        let area = Area {
            left: 8 * first_byte,
            top: rows.start,
            width: columns.end - 8 * first_byte,
            height: rows.len(),
        };
        let row_bytes = self.spec.row_bytes();
        self.bits.clear();
        self.bits.resize(row_bytes * rows.len(), 0);
        let bitmap = Bitmap::new(&mut self.bits[first_byte..], area).with_stride(row_bytes);
        let screened = self.screens[plate].threshold(tones.with_dpi(across, down), bitmap);
        screened.map_err(|reason| Error::new(ErrorKind::Setup, reason))?;
        for row in self.bits.chunks_exact_mut(row_bytes) {
            if self.platesetter.mirror {
                mirror(row, self.spec.width as usize);
            }
            if self.platesetter.negative {
                invert(row, self.spec.width as usize);
            }
        }
        Ok(())
    }

    /// Ends a plate's strip, and returns it as the file holds it. It depends on no other strip.
    pub(super) fn finish(&mut self, plate: usize) -> Result<&[u8], Error> {
        let rows = match &mut self.strips[plate] {
            Strip::Group4(coder) => return Ok(coder.finish()),
            Strip::Plain(rows) => rows,
        };
        match self.spec.compression {
            Compression::None => std::mem::swap(&mut self.finished, rows),
            Compression::Lzw => self.finished = self.lzw.get_or_insert_default().encode(rows),
            _ => {
                let failed = |reason| Error::new(ErrorKind::Output, reason);
                self.finished = deflate(rows).map_err(failed)?;
            }
        }
        rows.clear();
        Ok(&self.finished)
    }
}

impl Strip {
    fn push(&mut self, row: &[u8]) {
        match self {
            Self::Group4(coder) => coder.push(row),
            Self::Plain(rows) => rows.extend_from_slice(row),
        }
    }

    /// A row of one colour has no edge but at its start, so Group 4 need not look at it.
    fn push_blank(&mut self, blank: &[u8]) {
        match self {
            Self::Group4(coder) => coder.push_even(blank[0] != 0),
            Self::Plain(rows) => rows.extend_from_slice(blank),
        }
    }
}

fn deflate(rows: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), flate2::Compression::new(DEFLATE_LEVEL));
    encoder.write_all(rows)?;
    encoder.finish()
}

/// The bits after a row's last pixel.
fn padding(row: &[u8], width: usize) -> usize {
    8 * row.len() - width
}

fn mirror(row: &mut [u8], width: usize) {
    let padding = padding(row, width);
    row.reverse();
    row.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
    // The padding is now in front, and the pixels move up over it.
    let last = row.len() - 1;
    for index in 0..last {
        row[index] = (u16::from_be_bytes([row[index], row[index + 1]]) << padding >> 8) as u8;
    }
    row[last] <<= padding;
}

fn invert(row: &mut [u8], width: usize) {
    row.iter_mut().for_each(|byte| *byte = !*byte);
    row[row.len() - 1] &= 0xFF << padding(row, width);
}
