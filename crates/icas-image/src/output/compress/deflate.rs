//! Deflate (RFC 1951) for differenced pictures.
//!
//! General encoders spend their time on short matches. In a photograph those cost more bits than
//! the bytes that they replace. This one looks only for long matches, once a pixel, which finds
//! paper, flat tints and repeats. The rest is left to a Huffman code made for the strip.

use std::ops::Range;

use super::huffman::{self, Bits, Code};

/// Matches are found by their first eight bytes.
const KEY_BYTES: usize = 8;
/// The bytes from one search to the next, where pixels are smaller than this.
const LEAST_STEP: usize = 4;
/// The searches at the end of a match that are still remembered. Edges start there, and recur in
/// text. More than this made rendered pages no smaller.
const TAIL_STEPS: usize = 4;

/// After this many bytes without a match of `LONG` bytes, the picture is taken for a photograph.
/// Both were chosen by the sizes of photographs, gradients and rendered pages.
const BARREN_BYTES: usize = 1024;
const LONG: usize = 32;
/// A photograph is searched at only 5 places in 21, this many steps apart. Every distance lies
/// between some two of those places, so a picture that repeats is still found.
const SPARSE_STEPS: [usize; 5] = [1, 3, 10, 2, 5];

/// The format's limits on a match, in bytes.
const SHORTEST: usize = 3;
const LONGEST: usize = 258;
const WINDOW: usize = 32_768;

/// The keys that are remembered: one for each search in a window.
const SLOTS: usize = 1 << 13;

/// Four literals then fit into one write. The format allows 15 bits.
const LONGEST_CODE: u16 = Bits::MOST / 4;

const END_OF_BLOCK: usize = 256;
const LITERALS_AND_LENGTHS: usize = 286;
const DISTANCES: usize = 30;

/// The memory of an encoder, which is kept from strip to strip.
#[derive(Default)]
pub(super) struct Deflate {
    /// Where each key was last seen.
    seen: Vec<u32>,
    matches: Vec<Match>,
    room: Vec<u8>,
}

/// The distances at which a picture is most likely to repeat itself.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) pixel_bytes: usize,
    pub(super) row_bytes: usize,
}

/// Bytes that repeat earlier ones.
struct Match {
    start: u32,
    length: u16,
    distance: u16,
}

impl Deflate {
    /// Appends blocks that end on a byte and are not marked as the last, so that more can follow.
    pub(super) fn encode(&mut self, data: &[u8], shape: Shape, out: &mut Vec<u8>) {
        self.find_matches(data, shape);
        let (literal_counts, distance_counts) = self.count(data);
        let literals = huffman::codes(literal_counts, LONGEST_CODE);
        let distances = huffman::codes(distance_counts, LONGEST_CODE);

        self.room
            .resize(self.room.len().max(2 * data.len() + 512), 0);
        let mut bits = Bits::new(&mut self.room);
        put_header(&mut bits, &literals, &distances);
        let mut done = 0;
        for found in &self.matches {
            put_literals(&mut bits, &data[done..found.start as usize], &literals);
            let (length, length_extra) = length_symbol(found.length);
            let (distance, distance_extra) = distance_symbol(found.distance);
            bits.put_codes([
                literals[length],
                length_extra,
                distances[distance],
                distance_extra,
            ]);
            done = found.start as usize + usize::from(found.length);
        }
        put_literals(&mut bits, &data[done..], &literals);
        // The three zeros start an empty stored block, which pads the stream to a whole byte.
        bits.put_codes([literals[END_OF_BLOCK], Code { bits: 0, length: 3 }]);
        let length = bits.finish();
        if length > data.len() {
            return put_stored(data, out);
        }
        out.reserve(length + 16);
        out.extend_from_slice(&self.room[..length]);
        out.extend([0, 0, 0xFF, 0xFF]);
    }

    fn find_matches(&mut self, data: &[u8], shape: Shape) {
        self.matches.clear();
        self.seen.clear();
        self.seen.resize(SLOTS, 0);
        let seen = &mut self.seen[..SLOTS];
        let step = LEAST_STEP.next_multiple_of(shape.pixel_bytes);
        let mut done = 0;
        let mut last_long = 0;
        let mut sparse_steps = SPARSE_STEPS.into_iter().cycle();
        let mut at = step;
        while at + KEY_BYTES <= data.len() {
            let here = key(data, at);
            let earlier = std::mem::replace(&mut seen[slot(here)], at as u32) as usize;
            if key(data, earlier) != here || at - earlier > WINDOW {
                at += match at - last_long > BARREN_BYTES {
                    true => step * sparse_steps.next().unwrap_or(1),
                    false => step,
                };
                continue;
            }
            // Where there is one match, the pixel before or the row above may give a longer one.
            let candidates = [shape.pixel_bytes, at - earlier, shape.row_bytes];
            let (length, distance) = longest(data, at, candidates);
            let before = data[done..at].iter().rev();
            let before = before.zip(data[..at - distance].iter().rev());
            let start = at - before.take_while(|(this, that)| this == that).count();
            done = add_matches(&mut self.matches, data, start..at + length, distance, shape);

            let next = at + length.next_multiple_of(step);
            let tail = (at + step).max(next.saturating_sub(TAIL_STEPS * step));
            for place in (tail..next.min(data.len() - KEY_BYTES)).step_by(step) {
                seen[slot(key(data, place))] = place as u32;
            }
            if done - start >= LONG {
                last_long = done;
            }
            at = next;
        }
    }

    /// How often each symbol of the two codes occurs.
    fn count(&self, data: &[u8]) -> ([u32; LITERALS_AND_LENGTHS], [u32; DISTANCES]) {
        let mut literals = [0; LITERALS_AND_LENGTHS];
        let mut distances = [0; DISTANCES];
        // Equal bytes in a row would each wait for the last to be counted, so there are four counts.
        let mut bytes = [[0_u32; 256]; 4];
        let mut count_bytes = |run: &[u8]| {
            let (fours, rest) = run.as_chunks::<4>();
            for four in fours {
                for (counts, &byte) in bytes.iter_mut().zip(four) {
                    counts[usize::from(byte)] += 1;
                }
            }
            rest.iter()
                .for_each(|&byte| bytes[0][usize::from(byte)] += 1);
        };
        let mut done = 0;
        for found in &self.matches {
            count_bytes(&data[done..found.start as usize]);
            literals[length_symbol(found.length).0] += 1;
            distances[distance_symbol(found.distance).0] += 1;
            done = found.start as usize + usize::from(found.length);
        }
        count_bytes(&data[done..]);
        for (byte, count) in literals[..END_OF_BLOCK].iter_mut().enumerate() {
            *count = bytes.iter().map(|counts| counts[byte]).sum();
        }
        literals[END_OF_BLOCK] = 1;
        (literals, distances)
    }
}

/// The length and the distance of the best match at `at`. Of equals, the first wins.
fn longest(data: &[u8], at: usize, distances: [usize; 3]) -> (usize, usize) {
    let mut best = (0, 0);
    for distance in distances {
        if distance <= at.min(WINDOW) && best.0 < LONGEST {
            let length = common_prefix(&data[at..], &data[at - distance..]);
            if length > best.0 {
                best = (length, distance);
            }
        }
    }
    best
}

/// Cuts a repeat into matches, and returns where the last of them ends.
fn add_matches(
    matches: &mut Vec<Match>,
    data: &[u8],
    mut repeat: Range<usize>,
    far: usize,
    shape: Shape,
) -> usize {
    let near = shape.pixel_bytes.min(repeat.start);
    while repeat.len() >= SHORTEST {
        let Range { start, end } = repeat;
        // A far distance takes up to 13 bits more, so flat stretches take the pixel before.
        let piece = &data[start..end.min(start + LONGEST)];
        let is_flat = *piece == data[start - near..][..piece.len()];
        matches.push(Match {
            start: start as u32,
            length: piece.len() as u16,
            distance: if is_flat { near } else { far } as u16,
        });
        repeat.start += piece.len();
    }
    repeat.start
}

#[inline(always)]
fn key(data: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(data[at..at + KEY_BYTES].try_into().unwrap_or_default())
}

/// Multiplying by 2⁶⁴ over the golden ratio mixes every byte of a key into the top bits.
#[inline(always)]
fn slot(key: u64) -> usize {
    (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOTS.ilog2())) as usize
}

/// How many bytes at the start of `later` are those of `earlier`, which is at least as long.
fn common_prefix(later: &[u8], earlier: &[u8]) -> usize {
    let (words, rest) = later.as_chunks::<8>();
    for (index, (this, that)) in words.iter().zip(earlier.as_chunks::<8>().0).enumerate() {
        let difference = u64::from_le_bytes(*this) ^ u64::from_le_bytes(*that);
        if difference != 0 {
            return 8 * index + difference.trailing_zeros() as usize / 8;
        }
    }
    let rest = rest.iter().zip(&earlier[8 * words.len()..]);
    8 * words.len() + rest.take_while(|(this, that)| this == that).count()
}

/// The symbol of a match's length, and the extra bits that follow it.
fn length_symbol(length: u16) -> (usize, Code) {
    if usize::from(length) == LONGEST {
        return (LITERALS_AND_LENGTHS - 1, Code::default());
    }
    let (symbol, extra) = floating(length - 3, 2);
    (END_OF_BLOCK + 1 + symbol, extra)
}

fn distance_symbol(distance: u16) -> (usize, Code) {
    floating(distance - 1, 1)
}

/// Deflate writes a number as a float: the symbol holds its exponent and the `kept` bits after its
/// leading one, and the other bits follow as they are.
fn floating(number: u16, kept: u32) -> (usize, Code) {
    let length = (number | 1 << kept).ilog2() - kept;
    let extra = Code {
        bits: number & ((1 << length) - 1),
        length: length as u16,
    };
    (
        (length << kept) as usize + usize::from(number >> length),
        extra,
    )
}

/// Starts a block, and gives the lengths of its codes, themselves in a Huffman code.
fn put_header(bits: &mut Bits, literals: &[Code], distances: &[Code]) {
    const NOT_LAST_AND_DYNAMIC: u64 = 0b100;
    const ORDER: [usize; 19] = [
        16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15,
    ];
    let lengths = || {
        literals
            .iter()
            .chain(distances)
            .map(|code| usize::from(code.length))
    };
    let mut counts = [0; ORDER.len()];
    lengths().for_each(|length| counts[length] += 1);
    let codes = huffman::codes(counts, 7);
    bits.put(NOT_LAST_AND_DYNAMIC, 3);
    bits.put(literals.len() as u64 - 257, 5);
    bits.put(distances.len() as u64 - 1, 5);
    bits.put(ORDER.len() as u64 - 4, 4);
    for symbol in ORDER {
        bits.put(codes[symbol].length.into(), 3);
    }
    lengths().for_each(|length| bits.put_codes([codes[length]]));
}

#[inline(always)]
fn put_literals(bits: &mut Bits, run: &[u8], codes: &[Code; LITERALS_AND_LENGTHS]) {
    let (fours, rest) = run.as_chunks::<4>();
    for four in fours {
        bits.put_codes(four.map(|byte| codes[usize::from(byte)]));
    }
    for &byte in rest {
        bits.put_codes([codes[usize::from(byte)]]);
    }
}

/// Blocks that hold the bytes as they are, for noise.
fn put_stored(data: &[u8], out: &mut Vec<u8>) {
    const NOT_LAST_AND_STORED: u8 = 0;
    for block in data.chunks(u16::MAX.into()) {
        let length = block.len() as u16;
        out.push(NOT_LAST_AND_STORED);
        out.extend([length, !length].map(u16::to_le_bytes).as_flattened());
        out.extend_from_slice(block);
    }
}
