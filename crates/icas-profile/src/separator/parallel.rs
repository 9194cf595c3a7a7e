//! Splits a large band over rayon's threads.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::{Band, Plates, Separator};
use crate::Error;

/// Pixels in a worker's share: enough to hide the scheduling, few enough to stay in its cache.
const PIECE: usize = 1 << 16;

impl Separator {
    /// [`Separator::separate`] on rayon's current pool, with the same result.
    ///
    /// `progress` gets the number of rows done so far. It is called from the workers, one call at a
    /// time and with rising numbers, and can cancel by returning [`ControlFlow::Break`].
    ///
    /// # Errors
    /// As for [`Separator::separate`], and [`Error::Cancelled`], which leaves the output part-written.
    pub fn separate_parallel(
        &self,
        band: Band,
        plates: Plates,
        progress: impl FnMut(usize) -> ControlFlow<()> + Send,
    ) -> Result<(), Error> {
        let [from_stride, to_stride] = self.check(&band, &plates)?;
        if band.width == 0 {
            return Ok(());
        }
        let rows = (PIECE / band.width).max(1);
        let is_flipped = band.is_flipped_in(&plates);
        let Plates {
            mut buffers,
            arrangement,
            planes,
            sample,
            ..
        } = plates;
        let piece = |first: usize| {
            let count = rows.min(band.height - first);
            let from = match is_flipped {
                true => band.rows(band.height - first - count, count, from_stride),
                false => band.rows(first, count, from_stride),
            };
            let buffers = buffers.each_mut().map(|rest| {
                let length = rest.len().min(rows.saturating_mul(to_stride));
                rest.split_off_mut(..length).unwrap_or_default()
            });
            (
                from,
                Plates {
                    buffers,
                    arrangement,
                    planes,
                    sample,
                    stride: Some(to_stride),
                },
            )
        };
        let pieces: Vec<_> = (0..band.height).step_by(rows).map(piece).collect();

        // The rows done, or `None` once cancelled.
        let state = Mutex::new((Some(0), progress));
        pieces
            .into_par_iter()
            .with_max_len(1)
            .try_for_each(|(from, to)| {
                self.separate(from, to)?;
                let (done, progress) = &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
                *done = done
                    .map(|done| done + from.height)
                    .filter(|&done| progress(done).is_continue());
                done.map(drop).ok_or(Error::Cancelled)
            })
    }
}
