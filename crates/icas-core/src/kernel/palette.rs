//! The colours that a band has shown so far, and their inks.

use std::ops::Range;

use super::block::BLOCK;
use super::pack::LARGEST_OUTPUT;

/// The colours that a palette holds. That is one block, and all the greys of smoothed type.
pub(super) const COLORS: usize = 1 << u8::BITS;
/// The hash table has 2¹¹ places, so that at most one in eight is taken.
const HASH_BITS: u32 = 11;
/// 2⁶⁴ over the golden ratio, which spreads evenly spaced values evenly.
const HASH_FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;

const _: () = assert!(COLORS <= BLOCK);

/// The bytes of a source pixel, first byte lowest. The largest pixel is four floats.
pub(super) type Color = u128;

pub(super) struct Palette {
    /// Number 0 is always the colour whose bytes are all zero.
    /// Each is kept as its low and its high half, since most pixels need only the low one.
    halves: [[u64; COLORS]; 2],
    count: usize,
    /// The colours before this one have their inks.
    solved: usize,
    /// The colours' numbers, by hash, with linear probing. A free place holds 0.
    numbers: [u8; 1 << HASH_BITS],
    /// For each plane of the output, [`COLORS`] pixels. Chunky output is one plane.
    inks: [u8; COLORS * LARGEST_OUTPUT],
}

impl Palette {
    pub(super) fn new() -> Self {
        Self {
            halves: [[0; COLORS]; 2],
            count: 1,
            solved: 0,
            numbers: [0; 1 << HASH_BITS],
            inks: [0; COLORS * LARGEST_OUTPUT],
        }
    }

    /// The colours that it holds.
    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// Forgets every colour but number 0.
    pub(super) fn clear(&mut self) {
        self.numbers.fill(0);
        self.count = 1;
        self.solved = 0;
    }

    /// The number of a colour of `SIZE` bytes, which is added if it is new. `None` if there is no
    /// room for it.
    #[inline(always)]
    pub(super) fn number<const SIZE: usize>(&mut self, color: Color) -> Option<u8> {
        let word = color as u64 ^ ((color >> 64) as u64).rotate_left(21);
        let place = (word.wrapping_mul(HASH_FACTOR) >> (u64::BITS - HASH_BITS)) as usize;
        let number = self.numbers[place];
        let [low, high] = &self.halves;
        let at = usize::from(number);
        if low[at] == color as u64 && (SIZE <= 8 || high[at] == (color >> 64) as u64) {
            Some(number)
        } else {
            self.find_or_add(color, place)
        }
    }

    fn color(&self, number: usize) -> Color {
        Color::from(self.halves[0][number]) | Color::from(self.halves[1][number]) << 64
    }

    #[cold]
    #[inline(never)]
    fn find_or_add(&mut self, color: Color, mut place: usize) -> Option<u8> {
        loop {
            let number = self.numbers[place];
            if self.color(number.into()) == color {
                return Some(number);
            }
            if number == 0 {
                break;
            }
            place = (place + 1) % self.numbers.len();
        }
        *self.halves[0].get_mut(self.count)? = color as u64;
        self.halves[1][self.count] = (color >> 64) as u64;
        self.numbers[place] = self.count as u8;
        self.count += 1;
        Some(self.numbers[place])
    }

    /// Writes the colours that have no inks yet into `block`, as pixels of `size` bytes, and
    /// returns their numbers. The caller must put their inks into [`Palette::plane_mut`].
    pub(super) fn take_unsolved(&mut self, size: usize, block: &mut [u8]) -> Range<usize> {
        let unsolved = self.solved..self.count;
        for (index, number) in unsolved.clone().enumerate() {
            let color = self.color(number);
            // The zeros after a small pixel land on the next one, which is written later.
            block[index * size..][..size_of::<Color>()].copy_from_slice(&color.to_le_bytes());
        }
        self.solved = self.count;
        unsolved
    }

    /// The inks of every colour in one plane of the output, whose pixels have `size` bytes.
    pub(super) fn plane(&self, plane: usize, size: usize) -> &[u8] {
        &self.inks[plane * COLORS * size..][..COLORS * size]
    }

    pub(super) fn plane_mut(&mut self, plane: usize, size: usize) -> &mut [u8] {
        &mut self.inks[plane * COLORS * size..][..COLORS * size]
    }
}
