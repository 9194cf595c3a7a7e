//! YCbCr whose chroma is subsampled, outside JPEG.

use super::chunk::ChunkReader;
use crate::input::Result;

/// Gives every pixel the chroma of its block, as libtiff does.
pub(super) struct Upsampler {
    reader: Box<dyn ChunkReader>,
    across: usize,
    down: usize,
    width: usize,
    /// One row of blocks. A block is its luma samples row by row, then Cb and Cr.
    blocks: Vec<u8>,
    row: usize,
}

impl Upsampler {
    pub(super) fn new(
        reader: Box<dyn ChunkReader>,
        (across, down): (usize, usize),
        width: usize,
    ) -> Self {
        Self {
            reader,
            across,
            down,
            width,
            blocks: vec![0; width.div_ceil(across) * (across * down + 2)],
            row: 0,
        }
    }
}

impl ChunkReader for Upsampler {
    fn read_rows(&mut self, rows: &mut [u8]) -> Result<()> {
        let area = self.across * self.down;
        for row in rows.chunks_exact_mut(self.width * 3) {
            if self.row == 0 {
                self.reader.read_rows(&mut self.blocks)?;
            }
            let groups = row.as_chunks_mut::<3>().0.chunks_mut(self.across);
            for (pixels, block) in groups.zip(self.blocks.chunks_exact(area + 2)) {
                for (pixel, &luma) in pixels.iter_mut().zip(&block[self.row * self.across..]) {
                    *pixel = [luma, block[area], block[area + 1]];
                }
            }
            self.row = (self.row + 1) % self.down;
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        self.reader.finish()
    }
}
