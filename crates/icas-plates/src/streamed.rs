//! The source for anything that must be read from the top down, such as a picture file.

use std::ops::Range;

use rayon::prelude::*;

use crate::{Band, Error, Painter, Row, Sheet, Source};

/// The pixels that a thread reads at a time: few enough to stay in its core's own cache.
const READ_PIXELS: usize = 1 << 15;

/// Holds the rows that are in use. `R` reads the next ones, and is asked for each row once.
pub struct Streamed<R> {
    sheet: Sheet,
    held: Band,
    read: R,
}

/// The next rows of a [`Streamed`] source, which are still bare.
pub struct Unread<'a> {
    /// Counted from the top of the sheet.
    pub rows: Range<u32>,
    width: usize,
    stored: &'a mut [Row],
}

impl<R: FnMut(Unread<'_>) -> Result<(), Error> + Send + Sync> Streamed<R> {
    /// A source of which nothing is read yet.
    pub fn new(sheet: Sheet, read: R) -> Self {
        Self {
            held: Band::new(&sheet),
            sheet,
            read,
        }
    }
}

impl<R: FnMut(Unread<'_>) -> Result<(), Error> + Send + Sync> Source for Streamed<R> {
    fn sheet(&self) -> &Sheet {
        &self.sheet
    }

    fn painter(&self) -> Painter<'_> {
        Box::new(|band| {
            for y in band.rows() {
                band.row_mut(y).copy(self.held.row(y), 0);
            }
            Ok(())
        })
    }

    fn band_rows(&self) -> u32 {
        READ_PIXELS.div_ceil(self.sheet.width as usize) as u32
    }

    fn is_streamed(&self) -> bool {
        true
    }

    fn load(&mut self, rows: Range<u32>) -> Result<(), Error> {
        self.held.drop_above(rows.start);
        let rows = self.held.rows().end..rows.end;
        if rows.is_empty() {
            return Ok(());
        }
        (self.read)(Unread {
            stored: self.held.extend(rows.len()),
            width: self.sheet.width as usize,
            rows,
        })
    }
}

impl Unread<'_> {
    /// Has `fill` give the rows in pieces, on rayon's current pool. It gets a buffer to keep between
    /// calls, and must set every 16-bit sample of every plane.
    ///
    /// # Errors
    /// Those of `fill`.
    pub fn fill(
        self,
        fill: impl Fn(&mut Vec<u8>, Range<u32>, &mut [&mut [u8]]) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let step = READ_PIXELS.div_ceil(self.width);
        let pieces = self.stored.par_chunks_mut(step).enumerate();
        let buffers = <(Vec<u8>, Vec<u16>)>::default;
        pieces.try_for_each_init(buffers, |(scratch, tones), (index, stored)| {
            let top = self.rows.start + (index * step) as u32;
            let pixels = stored.len() * self.width;
            tones.resize(pixels * stored[0].planes(), 0);
            let mut planes = Vec::from_iter(tones.chunks_mut(pixels).map(bytemuck::cast_slice_mut));
            fill(scratch, top..top + stored.len() as u32, &mut planes)?;
            for (plane, tones) in tones.chunks(pixels).enumerate() {
                for (row, tones) in stored.iter_mut().zip(tones.chunks(self.width)) {
                    row.set(plane, tones);
                }
            }
            Ok(())
        })
    }
}
