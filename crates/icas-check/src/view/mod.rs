//! A page's plates and a press's colours, packed for the report's viewer. Its script unpacks them.

mod codec;
mod table;

use rayon::prelude::*;

pub use table::{InkSets, Table};

use crate::{Planes, Raster};

/// How far a tone may be off, in 8-bit codes, as the room gets less. The last is 1.6 points.
const ERRORS: [u8; 3] = [0, 2, 4];
/// The size is estimated from one strip of this many rows in every [`SAMPLED`].
const STRIP_ROWS: usize = 16;
const SAMPLED: usize = 8;
/// A page is not made smaller than this many pixels along its longer side.
const SMALLEST_SIDE: usize = 256;

/// The plates of one page.
pub struct Packed {
    /// Pixels across and down.
    pub size: [usize; 2],
    /// The most that a tone is off, in 8-bit codes. Flat tints are always exact.
    pub error: u8,
    /// One for each colorant. It is empty if that has no ink.
    pub planes: Vec<Vec<u8>>,
}

impl Packed {
    /// Packs a page into about `room` bytes or fewer. Precision gives way first, and then resolution.
    /// A pixel whose error could take it across `ink_limit`, in percent, stays exact.
    pub fn new(raster: &Raster, ink_limit: f64, room: usize) -> Self {
        let inks = raster.inks();
        let pack = |plates: &Planes, error: u8| {
            let exact = near_limit(plates, &inks, ink_limit, error);
            let one = |plane: &Vec<u8>| codec::pack(plane, plates.size[0], error, &exact);
            Self {
                size: plates.size,
                error,
                planes: plates.planes.par_iter().map(one).collect(),
            }
        };
        let estimate = |plates: &Planes, error: u8| {
            let sample = strips(plates);
            pack(&sample, error).bytes() * plates.size[1] / sample.size[1]
        };
        let coarsest = ERRORS[ERRORS.len() - 1];
        let fitting = ERRORS
            .into_iter()
            .find(|&error| estimate(&raster.plates, error) <= room);
        let mut packed = pack(&raster.plates, fitting.unwrap_or(coarsest));
        // The estimate can be low by a few percent, which is no reason to lose resolution.
        while packed.bytes() > room + room / 16
            && packed.size[0].max(packed.size[1]) > SMALLEST_SIDE
        {
            let scale = packed.size[0] as f64 / raster.plates.size[0] as f64;
            let scale = scale.min(packed.size[1] as f64 / raster.plates.size[1] as f64);
            let shrinking = 0.95 * (room as f64 / packed.bytes() as f64).sqrt();
            packed = pack(&raster.plates.scaled(scale * shrinking), coarsest);
        }
        packed
    }

    /// The size of all planes.
    pub fn bytes(&self) -> usize {
        self.planes.iter().map(Vec::len).sum()
    }
}

/// A sample of a picture's rows.
fn strips(plates: &Planes) -> Planes {
    let width = plates.size[0];
    let sample = |plane: &Vec<u8>| {
        plane
            .chunks(STRIP_ROWS * width)
            .step_by(SAMPLED)
            .collect::<Vec<_>>()
            .concat()
    };
    let planes = Vec::from_iter(plates.planes.iter().map(sample));
    Planes {
        size: [width, planes[0].len() / width],
        planes,
    }
}

/// For each pixel, whether errors in its inks could take their total across the limit.
fn near_limit(plates: &Planes, inks: &[usize], limit: f64, error: u8) -> Vec<bool> {
    let mut totals = vec![0u16; plates.size[0] * plates.size[1]];
    for &ink in inks.iter().filter(|_| error > 0) {
        let highest = |tone: u8| u16::from(tone) + u16::from(error) * u16::from(tone > 0);
        let tones = totals.iter_mut().zip(&plates.planes[ink]);
        tones.for_each(|(total, &tone)| *total = total.saturating_add(highest(tone)));
    }
    let limit = (2.55 * limit) as u16;
    let doubtful = limit..limit.saturating_add((2 * usize::from(error) * inks.len()) as u16);
    totals
        .iter()
        .map(|total| doubtful.contains(total))
        .collect()
}
