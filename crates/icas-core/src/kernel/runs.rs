//! Separates the few colours of a rendered page once each, and copies their inks.
//!
//! A block of a page is mostly one background colour, with the edges of letters in it. The block is
//! cut into groups of four pixels, and each group is compared with the background. Only the groups
//! that differ have their pixels looked up in the band's [`Palette`], and only colours that are new
//! to it go through the stages.
//!
//! ```text
//! source   ....  .ab#  b...  ....  a##a     `.` is the background
//! details        1     2           4        the groups that differ,
//! numbers        1234  3111        2442     and their colours in the palette
//! ```
//!
//! Pixels are compared and copied as bytes. So one method serves every layout, and the output is
//! the same as if each pixel had been separated.

use std::hint::black_box;
use std::num::NonZero;

use super::block::BLOCK;
use super::pack::LARGEST_OUTPUT;
use super::palette::{COLORS, Color, Palette};

/// Pixels in a group. With eight, half as many again are looked up on a page of text.
pub(super) const GROUP: usize = 4;
/// Groups in a block.
const GROUPS: usize = BLOCK / GROUP;
const _: () = assert!(GROUPS <= u64::BITS as usize);

/// The bytes that [`are_likely`] compares at a time. So many repeat in about half the places among
/// letters, and next to never in a photograph.
const PROBE: usize = 16;
/// The pixels between the two places that it compares.
const PROBE_STEP: usize = 8;
/// Blocks with fewer pixels are not worth a palette.
const FEWEST_PIXELS: usize = 64;

/// A block may bring this many new colours, and one more for every eight pixels that are looked up.
/// A new colour costs about four pixels' separation, and those lookups three. So a block that brings
/// more is quicker to separate whole.
const NEW_COLORS: usize = 8;

/// The bytes of a group, whose pixels have `SIZE` bytes each.
type Group<const SIZE: usize> = [[u8; GROUP]; SIZE];

/// Guesses whether a block of pixels of `size` bytes has runs of one value. It looks in only three
/// places, so that pictures lose next to nothing.
#[inline]
pub(super) fn are_likely(block: &[u8], size: usize) -> bool {
    if block.len() < FEWEST_PIXELS * size {
        return false;
    }
    let later = &block[PROBE_STEP * size..];
    let repeats = |at: usize| block[at..][..PROBE] == later[at..][..PROBE];
    let quarter = block.len() / 4;
    repeats(0) || repeats(quarter) || repeats(2 * quarter)
}

/// A block, as a background and the groups that differ from it.
pub(super) struct Runs {
    pub(super) palette: Palette,
    /// The last block's background, which serves until another shows itself.
    background: Group<{ size_of::<Color>() }>,
    background_numbers: [u8; GROUP],
    /// A bit for each group that differs from the background.
    details: u64,
    /// By group, the numbers of the details' colours.
    numbers: [[u8; GROUP]; GROUPS],
}

impl Runs {
    pub(super) fn new() -> Self {
        Self {
            palette: Palette::new(),
            background: Default::default(),
            background_numbers: [0; GROUP],
            details: 0,
            numbers: [[0; GROUP]; GROUPS],
        }
    }

    /// Takes in a block of one or more whole groups, whose pixels have `size` bytes. `None` if it
    /// has too many new colours.
    pub(super) fn read(&mut self, block: &[u8], size: usize) -> Option<()> {
        let outcome = match size {
            1 => self.read_groups::<1>(block),
            2 => self.read_groups::<2>(block),
            3 => self.read_groups::<3>(block),
            4 => self.read_groups::<4>(block),
            6 => self.read_groups::<6>(block),
            8 => self.read_groups::<8>(block),
            12 => self.read_groups::<12>(block),
            16 => self.read_groups::<16>(block),
            _ => None,
        };
        if outcome.is_none() && self.palette.count() == COLORS {
            self.palette.clear();
        }
        outcome
    }

    #[inline(never)]
    fn read_groups<const SIZE: usize>(&mut self, block: &[u8]) -> Option<()> {
        let groups: &[Group<SIZE>] = block.as_chunks().0.as_chunks().0;
        let sample = groups.get(groups.len() / 4)?;
        let sample_repeats = *sample == groups[groups.len() * 3 / 4];
        if sample_repeats {
            self.background[..SIZE].copy_from_slice(sample);
        }
        let background: Group<SIZE> = *self.background.first_chunk()?;

        // Most blocks are flat, and comparing slices is quicker than comparing groups.
        let is_flat = sample_repeats && groups[1..] == groups[..groups.len() - 1];
        let mut details = 0;
        if !is_flat {
            // Among letters, paper and edges alternate at random, so a branch here would often be
            // mispredicted.
            for group in groups.iter().rev() {
                details = 2 * details + u64::from(*group != background);
            }
        }
        self.details = details;

        let most_colors = self.palette.count() + NEW_COLORS;
        number(&mut self.palette, &background, &mut self.background_numbers)?;
        for (done, index) in set_bits(details).enumerate() {
            number(&mut self.palette, &groups[index], &mut self.numbers[index])?;
            if self.palette.count() > most_colors + done / 2 {
                return None;
            }
        }
        Some(())
    }

    /// Fills `to` with one plane of the block's inks, whose pixels have `size` bytes. The palette
    /// must be solved.
    pub(super) fn write(&self, plane: usize, size: usize, to: &mut [u8]) {
        // A constant size turns each copy into a move or two. These are the planes, and four, six
        // and seven inks at 8 and 16 bits.
        match size {
            1 => self.write_groups(plane, 1, to),
            2 => self.write_groups(plane, 2, to),
            4 => self.write_groups(plane, 4, to),
            6 => self.write_groups(plane, 6, to),
            7 => self.write_groups(plane, 7, to),
            8 => self.write_groups(plane, 8, to),
            12 => self.write_groups(plane, 12, to),
            14 => self.write_groups(plane, 14, to),
            16 => self.write_groups(plane, 16, to),
            _ => self.write_groups(plane, size, to),
        }
    }

    #[inline(always)]
    fn write_groups(&self, plane: usize, size: usize, to: &mut [u8]) {
        let inks = self.palette.plane(plane, size);
        let length = GROUP * size;
        let mut background = [0; GROUP * LARGEST_OUTPUT];
        look_up(inks, size, &self.background_numbers, &mut background);
        // Left to itself, the compiler would store the group's pixels one by one.
        let background = &black_box(&background)[..length];
        for group in to.chunks_exact_mut(length) {
            group.copy_from_slice(background);
        }
        for index in set_bits(self.details) {
            let group = &mut to[index * length..][..length];
            look_up(inks, size, &self.numbers[index], group);
        }
    }
}

#[inline(always)]
fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = NonZero::new(bits)?.trailing_zeros();
        bits &= bits - 1;
        Some(lowest as usize)
    })
}

/// Finds the numbers of a group's colours. `None` if the palette is full.
#[inline(always)]
fn number<const SIZE: usize>(
    palette: &mut Palette,
    group: &Group<SIZE>,
    numbers: &mut [u8; GROUP],
) -> Option<()> {
    for (pixel, number) in numbers.iter_mut().enumerate() {
        *number = palette.number::<SIZE>(color(group, pixel))?;
    }
    Some(())
}

#[inline(always)]
fn look_up(inks: &[u8], size: usize, numbers: &[u8; GROUP], group: &mut [u8]) {
    for (pixel, &number) in numbers.iter().enumerate() {
        group[pixel * size..][..size].copy_from_slice(&inks[usize::from(number) * size..][..size]);
    }
}

/// One pixel of a group.
#[inline(always)]
fn color<const SIZE: usize>(group: &Group<SIZE>, pixel: usize) -> Color {
    // Reading a whole word and masking it is quicker than joining three or six bytes. The last
    // pixel's word starts early, so that it ends with the group.
    let length = SIZE.next_power_of_two();
    let start = (pixel * SIZE).min(GROUP * SIZE - length);
    let mut bytes = [0; size_of::<Color>()];
    bytes[..length].copy_from_slice(&group.as_flattened()[start..][..length]);
    let word = Color::from_le_bytes(bytes) >> (8 * (pixel * SIZE - start));
    word & (Color::MAX >> (8 * (size_of::<Color>() - SIZE)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A block of 8-bit RGB paper with a stem of `ink` every 20 pixels.
    fn letters(ink: [u8; 3]) -> Vec<u8> {
        let pixel = |index: usize| if index % 20 < 3 { ink } else { [255; 3] };
        (0..BLOCK).flat_map(pixel).collect()
    }

    #[test]
    fn each_color_of_a_page_is_solved_once() {
        let mut runs = Runs::new();
        let mut solved = 0;
        for ink in [[9, 9, 9], [200, 0, 0], [9, 9, 9], [0, 0, 0]] {
            let block = letters(ink);
            assert!(are_likely(&block, 3));
            runs.read(&block, 3).unwrap();
            solved += runs.palette.take_unsolved(3, &mut [0; 64]).len();
        }
        assert_eq!(solved, 4);
    }

    #[test]
    fn noise_is_not_tried_and_would_be_given_up_early() {
        let mut block = [0; 3 * BLOCK];
        fastrand::Rng::with_seed(1).fill(&mut block);
        assert!(!are_likely(&block, 3));
        let mut runs = Runs::new();
        assert_eq!(runs.read(&block, 3), None);
        assert!(runs.palette.count() <= NEW_COLORS + 3 * GROUP);
    }

    #[test]
    fn a_full_palette_starts_afresh() {
        let mut runs = Runs::new();
        let refused = (0..2 * COLORS as u16).filter(|ink| {
            let [low, high] = ink.to_le_bytes();
            runs.read(&letters([low, high, 1]), 3).is_none()
        });
        assert_eq!(refused.count(), 2);
    }
}
