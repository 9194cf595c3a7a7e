//! Cuts rows into blocks, and takes each from the caller's buffer through the stages and back.
//!
//! Nothing here depends on the instruction set, so it is compiled once.

use super::block::{BLOCK, ahead};
use super::pack::{self, Target};
use super::runs::{self, GROUP, Runs};
use super::{Rows, unpack};
use crate::simd::prefetch;

/// Room for the largest block of pixels and its slack.
const SPARE: usize = BLOCK * pack::LARGEST_OUTPUT + 3 * pack::SLACK;

/// What takes one block from source pixels to inks, and holds it in between.
pub(super) trait Engine {
    /// Finds the dot areas of the first `pixels` pixels. `from` must hold a whole block and
    /// [`unpack::SLACK`].
    fn solve(&mut self, from: &[u8], pixels: usize);

    /// Writes the solved pixels. `to` must have room for a whole block and [`pack::SLACK`].
    fn pack_chunky(&mut self, pixels: usize, to: &mut [u8]);

    /// Fills `to` with one plate's samples of the solved pixels.
    fn pack_plate(&mut self, pixels: usize, plate: usize, to: &mut [u8]);

    /// [`Engine::solve`] and [`Engine::pack_chunky`] for a whole block.
    fn separate_chunky(&mut self, from: &[u8], to: &mut [u8]) {
        self.solve(from, BLOCK);
        self.pack_chunky(BLOCK, to);
    }
}

/// A block's place in a row.
#[derive(Clone, Copy)]
struct Place {
    /// Bytes from the start of the source, and of the output.
    from: usize,
    to: usize,
    /// Pixels from here to the end of the row.
    rest: usize,
}

struct Band<'a, 'b, 'c> {
    stages: &'a mut dyn Engine,
    source: &'a [u8],
    target: Target<'b, 'c>,
    /// Bytes in a pixel of the source, and of the output or one plane of it.
    from_size: usize,
    to_size: usize,
    /// Made when it is first needed, so that a picture or a single colour does not pay for it.
    runs: Option<Runs>,
    /// Whether the last block was one of runs.
    in_runs: bool,
    /// The stages read and write whole vectors and a little more. So a block at the end of a buffer
    /// goes through here, as do the palette's new colours.
    spare: [u8; SPARE],
}

#[inline(never)]
pub(super) fn separate(stages: &mut dyn Engine, inks: usize, mut rows: Rows, target: Target) {
    let plates = match target {
        Target::Chunky(_) => inks,
        Target::Planar(_) => 1,
    };
    let from_size = rows.channels.count() * rows.samples[0].bytes();
    let to_size = plates * rows.samples[1].bytes();
    if rows.strides == [from_size * rows.width, to_size * rows.width] {
        rows.width *= rows.height;
        rows.height = 1;
    }
    let mut band = Band {
        stages,
        source: rows.bytes,
        target,
        from_size,
        to_size,
        runs: None,
        in_runs: false,
        spare: [0; SPARE],
    };
    for row in 0..rows.height {
        let mut start = 0;
        while start < rows.width {
            let place = Place {
                from: row * rows.strides[0] + start * from_size,
                to: row * rows.strides[1] + start * to_size,
                rest: rows.width - start,
            };
            prefetch(ahead(&rows.bytes[place.from..], from_size));
            let runs = band.separate_runs(place);
            band.in_runs = runs.is_some();
            start += runs.unwrap_or_else(|| band.separate_block(place));
        }
    }
}

impl Band<'_, '_, '_> {
    /// Separates every pixel of one block, and returns their number.
    fn separate_block(&mut self, place: Place) -> usize {
        let pixels = BLOCK.min(place.rest);
        let mut from = &self.source[place.from..];
        // What spills over must land on this row's later pixels, never on padding.
        if let Target::Chunky(to) = &mut self.target
            && place.rest >= BLOCK + unpack::SLACK.max(pack::SLACK)
        {
            self.stages.separate_chunky(from, &mut to[place.to..]);
            return BLOCK;
        }
        if from.len() < BLOCK * self.from_size + unpack::SLACK {
            let length = pixels * self.from_size;
            self.spare[..length].copy_from_slice(&from[..length]);
            from = &self.spare;
        }
        self.stages.solve(from, pixels);

        let length = pixels * self.to_size;
        match &mut self.target {
            Target::Chunky(to) => {
                self.stages.pack_chunky(pixels, &mut self.spare);
                to[place.to..][..length].copy_from_slice(&self.spare[..length]);
            }
            Target::Planar(plates) => {
                for (plate, to) in plates.iter_mut().enumerate() {
                    self.stages
                        .pack_plate(pixels, plate, &mut to[place.to..][..length]);
                }
            }
        }
        pixels
    }

    /// Separates the whole groups of one block by way of the palette, and returns the number of
    /// their pixels. `None`, with nothing written, if that would not pay.
    fn separate_runs(&mut self, place: Place) -> Option<usize> {
        let pixels = BLOCK.min(place.rest) / GROUP * GROUP;
        let from = &self.source[place.from..][..pixels * self.from_size];
        if !self.in_runs && !runs::are_likely(from, self.from_size) {
            return None;
        }
        let runs = self.runs.get_or_insert_with(Runs::new);
        runs.read(from, self.from_size)?;

        let size = self.to_size;
        let new = runs.palette.take_unsolved(self.from_size, &mut self.spare);
        let bytes = new.start * size..new.end * size;
        if !new.is_empty() {
            self.stages.solve(&self.spare, new.len());
        }
        match &mut self.target {
            Target::Chunky(to) => {
                prefetch(ahead(&to[place.to..], size));
                if !new.is_empty() {
                    self.stages.pack_chunky(new.len(), &mut self.spare);
                    let inks = &self.spare[..bytes.len()];
                    runs.palette.plane_mut(0, size)[bytes].copy_from_slice(inks);
                }
                runs.write(0, size, &mut to[place.to..][..pixels * size]);
            }
            Target::Planar(plates) => {
                for (plate, to) in plates.iter_mut().enumerate() {
                    if !new.is_empty() {
                        let inks = &mut runs.palette.plane_mut(plate, size)[bytes.clone()];
                        self.stages.pack_plate(new.len(), plate, inks);
                    }
                    runs.write(plate, size, &mut to[place.to..][..pixels * size]);
                }
            }
        }
        Some(pixels)
    }
}
