//! How rows of samples are cut into bands and shared among threads.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::layout::Layout;

/// Whole rows for a worker to fill: tightly packed, in native byte order, with 0 as no ink.
///
/// 16-bit bands are aligned for `u16`. What a band holds beforehand is unspecified.
pub enum Band<'a> {
    /// The inks of each pixel side by side: TIFF, PDF and JPEG.
    Chunky(&'a mut [u8]),
    /// One slice for each ink, in the press's order, then one for each spot and one for alpha:
    /// plates, Photoshop, and any format when there are spots or alpha.
    Planar(&'a mut [&'a mut [u8]]),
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
        let tops = planes.iter_mut().enumerate().filter_map(|(index, plane)| {
            plane.split_off_mut(..rows.len() * layout.row_bytes(index))
        });
        let tops = tops.collect();
        (rows, tops)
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
