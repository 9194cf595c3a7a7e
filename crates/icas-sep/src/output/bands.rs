//! How rows of samples are laid out, cut into bands and shared among threads.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::spec::MAX_INKS;
use super::{Depth, Format, Spec};

/// Large enough to compress well, small enough for a RIP's strip buffer.
const STRIP_BYTES: usize = 256 << 10;

/// Whole rows for a worker to fill: tightly packed, in native byte order, with 0 as no ink.
///
/// 16-bit bands are aligned for `u16`. What a band holds beforehand is unspecified.
pub(crate) enum Band<'a> {
    /// The inks of each pixel side by side: TIFF and PDF.
    Chunky(&'a mut [u8]),
    /// One slice for each ink, in the press's order: plates and Photoshop.
    Planar(&'a mut [&'a mut [u8]]),
}

/// The samples of an image as its format stores them: one chunky plane, or a plane for each ink.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) planes: usize,
    pub(super) depth: Depth,
    /// The bytes of a pixel in one plane.
    pub(super) pixel_bytes: usize,
    /// The bytes of a row in one plane.
    pub(super) row_bytes: usize,
    pub(super) height: u32,
    pub(super) band_rows: u32,
    /// Whether 0 is full ink.
    inverted: bool,
    /// Whether 16-bit samples are big-endian rather than native.
    big_endian: bool,
}

impl Layout {
    pub(super) fn of(spec: &Spec) -> Self {
        let planar = matches!(spec.format, Format::Plates | Format::Psd | Format::Psb);
        let planes = if planar { spec.inks.len() } else { 1 };
        let pixel_bytes = spec.inks.len() / planes * spec.depth.bytes();
        let width = spec.width as usize;
        Self {
            planes,
            depth: spec.depth,
            pixel_bytes,
            row_bytes: width * pixel_bytes,
            height: spec.height,
            band_rows: (spec.band_pixels / width).clamp(1, spec.height as usize) as u32,
            inverted: planar,
            big_endian: matches!(spec.format, Format::Psd | Format::Psb | Format::Pdf),
        }
    }

    /// The bytes of `rows` rows of one plane in a file.
    pub(super) fn bytes(&self, rows: u32) -> u64 {
        u64::from(rows) * self.row_bytes as u64
    }

    /// How many rows of all the planes fit in `bytes`; at least one.
    pub(super) fn rows_in(&self, bytes: usize) -> u32 {
        (bytes / (self.row_bytes * self.planes)).clamp(1, self.height as usize) as u32
    }

    /// The rows of a strip. They depend on the image alone, so that files are reproducible.
    pub(super) fn strip_rows(&self) -> u32 {
        self.rows_in(STRIP_BYTES)
    }

    /// The bytes of each strip of one plane, uncompressed.
    pub(super) fn plain_strip_lengths(&self) -> Vec<u64> {
        split(0..self.height, self.strip_rows())
            .map(|rows| self.bytes(rows.end - rows.start))
            .collect()
    }

    /// Has `fill` fill a band, then turns its samples into the format's while they are in cache.
    pub(super) fn fill<E>(
        &self,
        planes: &mut [&mut [u8]],
        fill: impl FnOnce(Band<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        if let [chunky] = planes {
            fill(Band::Chunky(chunky))?;
        } else {
            let mut lent: [&mut [u8]; MAX_INKS] = Default::default();
            for (loan, plane) in lent.iter_mut().zip(planes.iter_mut()) {
                *loan = plane;
            }
            fill(Band::Planar(&mut lent[..self.planes]))?;
        }
        planes.iter_mut().for_each(|plane| self.encode(plane));
        Ok(())
    }

    fn encode(&self, samples: &mut [u8]) {
        if self.big_endian && self.depth == Depth::Sixteen {
            let flip = if self.inverted { u16::MAX } else { 0 };
            for sample in bytemuck::cast_slice_mut::<u8, u16>(samples) {
                *sample = (*sample ^ flip).to_be();
            }
        } else if self.inverted {
            samples.iter_mut().for_each(|byte| *byte = !*byte);
        }
    }
}

/// A worker's own memory for some rows of every plane, aligned for 16-bit samples.
#[derive(Default)]
pub(super) struct Buffer(Vec<u16>);

impl Buffer {
    pub(super) fn planes(&mut self, layout: &Layout, rows: &Range<u32>) -> Vec<&mut [u8]> {
        let plane_bytes = rows.len() * layout.row_bytes;
        self.0.resize((plane_bytes * layout.planes).div_ceil(2), 0);
        bytemuck::cast_slice_mut(&mut self.0)
            .chunks_exact_mut(plane_bytes)
            .take(layout.planes)
            .collect()
    }
}

/// `rows` in pieces of `step` rows, the last perhaps shorter.
pub(super) fn split(rows: Range<u32>, step: u32) -> impl Iterator<Item = Range<u32>> {
    let end = rows.end;
    rows.step_by(step as usize)
        .map(move |start| start..(start + step).min(end))
}

/// Cuts `planes`, which hold `rows`, into pieces of `step` rows.
pub(super) fn split_planes<'a>(
    mut planes: Vec<&'a mut [u8]>,
    layout: &Layout,
    rows: Range<u32>,
    step: u32,
) -> impl Iterator<Item = (Range<u32>, Vec<&'a mut [u8]>)> {
    split(rows, step).map(move |rows| {
        let bytes = rows.len() * layout.row_bytes;
        let tops = planes
            .iter_mut()
            .filter_map(|plane| plane.split_off_mut(..bytes));
        (rows, tops.collect())
    })
}

/// Does the tasks on the current rayon pool, with one state for each thread.
///
/// Threads take runs of neighbouring tasks, long ones first, so that they seldom meet on a page
/// of the file and still end together. The error returned is that of the earliest task to fail.
pub(super) fn share<T: Send, S, E: Send>(
    tasks: Vec<T>,
    init: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, T) -> Result<(), E> + Sync,
) -> Result<(), E> {
    let threads = rayon::current_num_threads().min(tasks.len());
    let queue = Mutex::new(tasks.into_iter().enumerate());
    let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let worker = |_| {
        let mut state = None;
        let mut run = Vec::new();
        loop {
            let mut queue = lock();
            let length = queue.len().div_ceil(2 * threads);
            run.extend(queue.by_ref().take(length));
            drop(queue);
            if run.is_empty() {
                return None;
            }
            for (index, task) in run.drain(..) {
                if let Err(error) = work(state.get_or_insert_with(&init), task) {
                    lock().by_ref().for_each(drop);
                    return Some((index, error));
                }
            }
        }
    };
    let failures = (0..threads)
        .into_par_iter()
        .with_max_len(1)
        .filter_map(worker);
    match failures.min_by_key(|(index, _)| *index) {
        Some((_, error)) => Err(error),
        None => Ok(()),
    }
}
