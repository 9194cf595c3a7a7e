//! The columns at which a row of a plate changes between paper and ink, which is what Group 4 codes.

use crate::Backend;
use crate::simd::{Simd, Task};

/// For each byte, the places of its set bits, from the high bit on.
static PLACES: [[u32; 8]; 256] = {
    let mut places = [[0; 8]; 256];
    let mut index = 0;
    while index < 256 * 8 {
        let byte = index / 8;
        let place = index % 8;
        if byte & (0x80 >> place) != 0 {
            places[byte][(byte >> (8 - place)).count_ones() as usize] = place as u32;
        }
        index += 1;
    }
    places
};

/// For each byte, the number of its set bits. Not every back end has an instruction for that.
static COUNTS: [u8; 256] = {
    let mut counts = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        counts[byte] = byte.count_ones() as u8;
        byte += 1;
    }
    counts
};

/// The room that the edges of one word can touch.
const WORD_ROOM: usize = 64 + 8;

/// The room that [`find_edges`] needs for a row of this width.
pub fn edge_capacity(width: usize) -> usize {
    width.next_multiple_of(64) + WORD_ROOM
}

/// Lists the pixels of `row` that differ from the one before, in rising order, and returns their
/// number. The row starts from paper, and its first pixel is the high bit.
///
/// # Panics
/// If `row` has fewer than `width` bits, or `edges` is shorter than [`edge_capacity`].
pub fn find_edges(backend: Backend, row: &[u8], width: usize, edges: &mut [u32]) -> usize {
    let row = &row[..width.div_ceil(8)];
    let mut count = backend.run(FindEdges {
        row,
        edges: &mut *edges,
    });
    while count > 0 && edges[count - 1] as usize >= width {
        count -= 1;
    }
    count
}

struct FindEdges<'a> {
    row: &'a [u8],
    edges: &'a mut [u32],
}

impl Task for FindEdges<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> usize {
        let (words, rest) = self.row.as_chunks::<8>();
        let mut last = [0; 8];
        last[..rest.len()].copy_from_slice(rest);
        let mut count = 0;
        let mut before = 0;
        for index in 0..self.row.len().div_ceil(8) {
            let word = u64::from_be_bytes(*words.get(index).unwrap_or(&last));
            let changes = word ^ (word >> 1 | before << 63);
            before = word;
            if changes != 0 {
                let room = self.edges[count..].first_chunk_mut();
                count += list(changes, 64 * index as u32, room.expect("too little room"));
            }
        }
        count
    }
}

/// A loop over the set bits would mispredict its end in every word. So each byte stores eight
/// places, and the next byte overwrites those that were not edges.
#[inline(always)]
fn list(changes: u64, first_column: u32, room: &mut [u32; WORD_ROOM]) -> usize {
    let mut count = 0;
    for (index, byte) in changes.to_be_bytes().into_iter().enumerate() {
        let mut columns = PLACES[usize::from(byte)];
        for column in &mut columns {
            *column += first_column + 8 * index as u32;
        }
        // At most 56 edges come before the last byte; the remainder only spares a bounds check.
        room[count % 64..][..8].copy_from_slice(&columns);
        count += usize::from(COUNTS[usize::from(byte)]);
    }
    count
}
