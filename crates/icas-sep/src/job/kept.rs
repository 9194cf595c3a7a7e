//! The separators that a job has built, within a bound on their memory.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

/// Beyond this many bytes, the separators that were used longest ago go. That is room for about ten
/// CMYK separators, and the cache on disk makes it cheap to bring one back.
const BUDGET: usize = 64 << 20;

/// Where an ICC header has the profile's date, and its checksum, which covers the date.
const DATE: Range<usize> = 24..36;
const CHECKSUM: Range<usize> = 84..100;
/// Midnight on 1 January 2000.
const FIXED_DATE: [u8; 12] = [0x07, 0xD0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0];

/// The profile with a fixed date. Many programs stamp the time of saving into a profile that is
/// otherwise always the same.
pub(crate) fn undated(profile: &[u8]) -> Vec<u8> {
    let mut profile = profile.to_vec();
    if profile.len() >= CHECKSUM.end {
        profile[DATE].copy_from_slice(&FIXED_DATE);
        profile[CHECKSUM].fill(0);
    }
    profile
}

/// Values with their sizes in bytes, the most recently used first.
pub(super) struct Kept<T>(Mutex<VecDeque<(Arc<T>, usize)>>);

impl<T> Default for Kept<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Kept<T> {
    pub(super) fn find(&self, is_it: impl Fn(&T) -> bool) -> Option<Arc<T>> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let place = kept.iter().position(|(value, _)| is_it(value))?;
        kept.make_contiguous()[..=place].rotate_right(1);
        Some(Arc::clone(&kept[0].0))
    }

    /// The newest value stays, however large it is.
    pub(super) fn keep(&self, value: T, bytes: usize) -> Arc<T> {
        let value = Arc::new(value);
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut total = bytes;
        kept.retain(|(_, bytes)| {
            total += bytes;
            total <= BUDGET
        });
        kept.push_front((Arc::clone(&value), bytes));
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_was_used_longest_ago_makes_room() {
        let kept = Kept::default();
        let has = |wanted: u8| kept.find(|&value| value == wanted).is_some();
        for value in 0..4 {
            kept.keep(value, BUDGET / 4);
        }
        assert!(has(0));
        kept.keep(4, BUDGET / 2);
        assert_eq!([0, 1, 2, 3, 4].map(has), [true, false, false, true, true]);
        kept.keep(5, 2 * BUDGET);
        assert_eq!([0, 3, 4, 5].map(has), [false, false, false, true]);
    }

    #[test]
    fn only_the_date_and_checksum_of_a_profile_are_ignored() {
        let profile = lcms2::Profile::new_srgb().icc().unwrap();
        let changed = |at: usize| {
            let mut other = profile.clone();
            other[at] ^= 1;
            undated(&other) != undated(&profile)
        };
        let ignored: Vec<usize> = (0..profile.len()).filter(|&at| !changed(at)).collect();
        assert_eq!(ignored, Vec::from_iter(DATE.chain(CHECKSUM)));
        assert_eq!(undated(b"short"), b"short");
    }
}
