//! Screening one strip of one plate, and coding it.

use std::io::{self, Write};

use flate2::write::ZlibEncoder;
use icas_profile::screen::{Area, Bitmap, Screen, Tones};

use super::Platesetter;
use super::group4::Group4;
use crate::output::Lzw;
use crate::{Compression, Error, ErrorKind};

/// Rows for Group 4 are screened about this many bytes at a time, and coded while still in the cache.
const GROUP_4_BATCH: usize = 128 << 10;

/// Halftones gain little from a longer search.
const DEFLATE_LEVEL: u32 = 2;

/// What one thread keeps from strip to strip.
pub(super) struct StripMaker<'a> {
    platesetter: &'a Platesetter,
    rows: Vec<u8>,
    group4: Option<Group4>,
    lzw: Option<Lzw>,
}

impl<'a> StripMaker<'a> {
    pub(super) fn new(platesetter: &'a Platesetter) -> Self {
        Self {
            platesetter,
            rows: Vec::new(),
            group4: None,
            lzw: None,
        }
    }

    /// The rows of `area` as the file holds them, uncompressed.
    pub(super) fn plain(
        &mut self,
        screen: &Screen,
        tones: Tones,
        area: Area,
    ) -> Result<&[u8], Error> {
        self.rows.resize(area.row_bytes() * area.height, 0);
        let screened = screen.threshold(tones, Bitmap::new(&mut self.rows, area));
        screened.map_err(|reason| Error::new(ErrorKind::Setup, reason))?;
        for row in self.rows.chunks_exact_mut(area.row_bytes()) {
            if self.platesetter.mirror {
                mirror(row, area.width);
            }
            if self.platesetter.negative {
                invert(row, area.width);
            }
        }
        Ok(&self.rows)
    }

    /// The same, compressed. The bytes depend on no other strip.
    pub(super) fn coded(
        &mut self,
        screen: &Screen,
        tones: Tones,
        area: Area,
    ) -> Result<Vec<u8>, Error> {
        match self.platesetter.chosen_compression() {
            Compression::Group4 => self.in_group_4(screen, tones, area),
            Compression::None => Ok(self.plain(screen, tones, area)?.to_vec()),
            Compression::Lzw => {
                self.plain(screen, tones, area)?;
                Ok(self.lzw.get_or_insert_default().encode(&self.rows))
            }
            _ => deflate(self.plain(screen, tones, area)?)
                .map_err(|reason| Error::new(ErrorKind::Output, reason)),
        }
    }

    fn in_group_4(&mut self, screen: &Screen, tones: Tones, area: Area) -> Result<Vec<u8>, Error> {
        let new = || Group4::new(self.platesetter.screening.backend, area.width as u32);
        let mut coder = self.group4.take().unwrap_or_else(new);
        let batch = GROUP_4_BATCH.div_ceil(area.row_bytes());
        for done in (0..area.height).step_by(batch) {
            let part = Area {
                top: area.top + done,
                height: batch.min(area.height - done),
                ..area
            };
            let rows = self.plain(screen, tones, part)?;
            rows.chunks_exact(area.row_bytes())
                .for_each(|row| coder.push(row));
        }
        Ok(self.group4.insert(coder).finish().to_vec())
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
