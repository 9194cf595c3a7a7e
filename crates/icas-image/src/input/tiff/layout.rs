//! Where a page's samples lie and how they are packed, checked against the size of the file.

use super::compression::Codec;
use super::samples::{self, model};
use crate::input::file::{InputFile, ReadAt};
use crate::input::pixels::{Depth, Predictor, RowCoding};
use crate::input::tags::{Directory, garbled, tag};
use crate::input::{Damage, Excess, InputError, Result, UnsupportedForm, limits};

pub(super) struct Layout {
    pub(super) width: usize,
    pub(super) height: usize,
    /// Samples in a pixel, over all planes.
    pub(super) samples: usize,
    pub(super) planes: usize,
    pub(super) depth: Depth,
    /// The colour model that the page names.
    pub(super) model: Option<u64>,
    big_endian: bool,
    /// The lowest bit of each byte comes first.
    pub(super) reverse_bits: bool,
    pub(super) codec: Codec,
    predictor: Predictor,
    /// Pixels across and down that share their chroma, where the codec leaves that to us.
    pub(super) subsampling: Option<(usize, usize)>,
    pub(super) chunk_width: usize,
    pub(super) chunk_height: usize,
    offsets: Vec<u64>,
    lengths: Vec<u64>,
}

impl Layout {
    pub(super) fn read(page: &Directory<'_>, file: &InputFile) -> Result<Self> {
        let required = |tag| page.integer(tag)?.ok_or_else(|| garbled(tag));
        let (width, height) = (required(tag::IMAGE_WIDTH)?, required(tag::IMAGE_LENGTH)?);
        limits::check_size(width, height)?;
        if page
            .integer(tag::IMAGE_DEPTH)?
            .is_some_and(|depth| depth > 1)
        {
            return Err(UnsupportedForm::Volume.into());
        }
        let samples = match page.integer(tag::SAMPLES_PER_PIXEL)?.unwrap_or(1) {
            count @ 1..=limits::MAX_SAMPLES => count as usize,
            count => return Err(UnsupportedForm::TiffChannels(count).into()),
        };
        let planes = match page.integer(tag::PLANAR_CONFIGURATION)? {
            None | Some(1) => 1,
            Some(2) => samples,
            Some(_) if samples == 1 => 1,
            Some(_) => return Err(garbled(tag::PLANAR_CONFIGURATION)),
        };
        let (chunk_width, chunk_height) = if page.has(tag::TILE_WIDTH) {
            (required(tag::TILE_WIDTH)?, required(tag::TILE_LENGTH)?)
        } else {
            let rows = page.integer(tag::ROWS_PER_STRIP)?.filter(|&rows| rows > 0);
            (width, rows.unwrap_or(height).min(height))
        };
        limits::check_size(chunk_width, chunk_height)?;

        let depth = samples::depth(page, samples)?;
        let codec = Codec::read(page, depth, samples)?;
        let mut layout = Self {
            width: width as usize,
            height: height as usize,
            samples,
            planes,
            depth,
            model: page.integer(tag::PHOTOMETRIC)?,
            big_endian: page.container.big_endian,
            reverse_bits: page.integer(tag::FILL_ORDER)? == Some(2),
            predictor: predictor(page, &codec, depth)?,
            codec,
            subsampling: None,
            chunk_width: chunk_width as usize,
            chunk_height: chunk_height as usize,
            offsets: Vec::new(),
            lengths: Vec::new(),
        };
        if layout.model == Some(model::YCBCR) {
            layout.subsampling = layout.read_subsampling(page)?;
        }
        layout.read_chunks(page, file)?;
        Ok(layout)
    }

    fn read_subsampling(&self, page: &Directory<'_>) -> Result<Option<(usize, usize)>> {
        if self.depth != Depth::Integer(8) {
            let bits = self.depth.bits() as u64;
            return Err(UnsupportedForm::TiffSamples {
                bits,
                kind: "YCbCr",
            }
            .into());
        }
        if self.jpeg_converts_ycbcr() {
            return Ok(None);
        }
        let factors = match page.integers(tag::YCBCR_SUBSAMPLING, 2)?[..] {
            [1, 1] => return Ok(None),
            [] => (2, 2),
            [across @ (1 | 2 | 4), down @ (1 | 2 | 4)] => (across as usize, down as usize),
            _ => return Err(garbled(tag::YCBCR_SUBSAMPLING)),
        };
        if self.planes > 1 || self.samples != 3 || self.predictor != Predictor::None {
            return Err(UnsupportedForm::Subsampling.into());
        }
        Ok(Some(factors))
    }

    fn read_chunks(&mut self, page: &Directory<'_>, file: &InputFile) -> Result<()> {
        let count = self.lanes() as u64 * self.down() as u64;
        if count > limits::MAX_CHUNKS || self.lanes() as u64 > limits::MAX_LANES {
            return Err(Excess::Strips {
                most: limits::MAX_CHUNKS,
                most_across: limits::MAX_LANES,
            }
            .into());
        }
        // Early writers put the places of tiles in the strip tags.
        let (offsets_tag, lengths_tag) = if page.has(tag::TILE_OFFSETS) {
            (tag::TILE_OFFSETS, tag::TILE_BYTE_COUNTS)
        } else {
            (tag::STRIP_OFFSETS, tag::STRIP_BYTE_COUNTS)
        };
        let count = count as usize;
        self.offsets = page.integers(offsets_tag, count)?;
        if self.offsets.len() != count {
            return Err(Damage::TooLittleData.into());
        }
        self.lengths = page.integers(lengths_tag, count)?;
        let uncompressed = matches!(self.codec, Codec::None);
        if self.lengths.iter().all(|&length| length == 0) && (uncompressed || count == 1) {
            let to_the_end = |&offset| file.len().saturating_sub(offset);
            self.lengths = self.offsets.iter().map(to_the_end).collect();
        }
        if self.lengths.len() != count {
            return Err(garbled(lengths_tag));
        }

        for index in 0..count {
            let rows = self.rows_in_chunk(index / self.across() % self.down());
            let least = self
                .codec
                .least_bytes(self.stored_bytes(rows), self.chunk_width, rows);
            if self.offsets[index] == 0 {
                return Err(Damage::MissingStrip.into());
            }
            if self.lengths[index] < least {
                return Err(Damage::TooLittleData.into());
            }
            if uncompressed {
                self.lengths[index] = least;
            }
            if !file.holds(self.offsets[index], self.lengths[index]) {
                return Err(InputError::Truncated);
            }
        }
        Ok(())
    }

    /// Whether the JPEG decoder hands over RGB where the page says YCbCr.
    pub(super) fn jpeg_converts_ycbcr(&self) -> bool {
        matches!(self.codec, Codec::Jpeg { .. }) && self.planes == 1
    }

    pub(super) fn across(&self) -> usize {
        self.width.div_ceil(self.chunk_width)
    }

    fn down(&self) -> usize {
        self.height.div_ceil(self.chunk_height)
    }

    pub(super) fn lanes(&self) -> usize {
        self.planes * self.across()
    }

    /// Samples of one pixel that lie together in a chunk.
    pub(super) fn chunk_samples(&self) -> usize {
        self.samples / self.planes
    }

    /// The length of one decoded row of a chunk.
    pub(super) fn chunk_row_bytes(&self) -> usize {
        (self.chunk_width * self.chunk_samples() * self.depth.bits()).div_ceil(8)
    }

    pub(super) fn row_coding(&self) -> RowCoding {
        RowCoding {
            predictor: self.predictor,
            depth: self.depth,
            big_endian: self.big_endian,
            stride: self.chunk_samples(),
            row_bytes: self.chunk_row_bytes(),
        }
    }

    /// The image rows in the chunks at this step down the lanes.
    pub(super) fn rows_in_chunk(&self, step: usize) -> usize {
        self.chunk_height
            .min(self.height - step * self.chunk_height)
    }

    /// The length of that many rows of a chunk before compression.
    pub(super) fn stored_bytes(&self, rows: usize) -> u64 {
        let (row_bytes, rows) = match self.subsampling {
            None => (self.chunk_row_bytes(), rows),
            Some((across, down)) => (
                self.chunk_width.div_ceil(across) * (across * down + 2),
                rows.div_ceil(down),
            ),
        };
        row_bytes as u64 * rows as u64
    }

    /// The offset and length of the chunk at this step down a lane.
    pub(super) fn chunk(&self, lane: usize, step: usize) -> (u64, u64) {
        let (plane, column) = (lane / self.across(), lane % self.across());
        let index = (plane * self.down() + step) * self.across() + column;
        (self.offsets[index], self.lengths[index])
    }
}

fn predictor(page: &Directory<'_>, codec: &Codec, depth: Depth) -> Result<Predictor> {
    // Converters leave the tag behind when they change to a codec that has no predictor.
    if !matches!(codec, Codec::Lzw | Codec::Deflate) {
        return Ok(Predictor::None);
    }
    match (page.integer(tag::PREDICTOR)?.unwrap_or(1), depth) {
        (0 | 1, _) => Ok(Predictor::None),
        (2, Depth::Integer(8 | 16) | Depth::Float(_)) => Ok(Predictor::Horizontal),
        (3, Depth::Float(_)) => Ok(Predictor::FloatingPoint),
        (predictor, _) => {
            let bits = depth.bits();
            Err(UnsupportedForm::TiffPredictor { predictor, bits }.into())
        }
    }
}
