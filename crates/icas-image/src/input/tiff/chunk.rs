//! What the reader of every compression offers.

use crate::input::Result;

/// A chunk that is being decompressed.
pub(super) trait ChunkReader: Send {
    /// Fills `rows` with the next whole rows.
    fn read_rows(&mut self, rows: &mut [u8]) -> Result<()>;

    /// Checks whatever follows the last row that the image needs.
    fn finish(&mut self) -> Result<()> {
        Ok(())
    }
}
