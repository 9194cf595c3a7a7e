//! TIFF's LZW, arranged so that the processor never has to guess.
//!
//! An ordinary encoder asks at every byte whether the dictionary has the longer string. On a
//! photograph the answer is a coin toss, and mispredicted branches take most of the time. Here the
//! answer only selects between values. That leaves each byte waiting for the look-up before it, so
//! the data is cut into a few lanes, which advance together. Each lane starts with a Clear code,
//! which a decoder accepts anywhere, so their codes join into one ordinary stream.

use std::hint::select_unpredictable;

/// Enough to hide the delay of a look-up in the second-level cache. More run out of registers.
const LANES: usize = 4;

const CLEAR: u16 = 256;
const END: u16 = 257;
const FIRST_STRING: usize = 258;
/// Codes have 12 bits, and libtiff clears its dictionary on reaching this one.
const LAST_STRING: usize = 4094;
const CODES: usize = 4096;

/// A dictionary is cleared when it has less room than this, so that lanes advance in long runs.
const LEAST_ROOM: usize = 32;

/// Slots in a dictionary. A string whose slot is taken drives the older one out, which the decoder
/// need not know: that code is just never used again. With four slots a code, photographs are 2%
/// larger than with a perfect dictionary, and with two slots 4%.
const SLOTS: usize = 1 << 14;

/// A string's slot is the code of its prefix, XOR this for its last byte. So the slot and the byte
/// imply the prefix, which need not be stored.
const SCATTER: [u32; 256] = {
    // 2³² over the golden ratio, which spreads neighbouring bytes far apart.
    const SPREAD: u32 = 0x9E37_79B1;
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = (byte as u32).wrapping_mul(SPREAD) >> (32 - SLOTS.ilog2());
        byte += 1;
    }
    table
};

/// A slot holds a string's code above its last byte, or this, which matches no byte.
const EMPTY: u32 = 0x100;

/// The memory of an encoder, which is kept from strip to strip.
pub struct Lzw {
    dictionaries: Box<[Dictionary; LANES]>,
    /// The codes of each lane, up to the last time that its dictionary was cleared.
    finished: [Vec<u16>; LANES],
}

#[derive(Clone)]
struct Dictionary {
    slots: [u32; SLOTS],
    /// The code that was sent when each string was added.
    sent: [u16; CODES],
}

/// Where a lane has got to.
#[derive(Clone, Copy)]
struct Lane {
    /// The code of the string that has been read but not yet sent.
    prefix: u32,
    /// The code that the next new string gets.
    next: usize,
}

impl Default for Lzw {
    fn default() -> Self {
        let empty = Dictionary {
            slots: [EMPTY; SLOTS],
            sent: [0; CODES],
        };
        let dictionaries = vec![empty; LANES].into_boxed_slice().try_into();
        Self {
            dictionaries: dictionaries.unwrap_or_else(|_| unreachable!("one for each lane")),
            finished: Default::default(),
        }
    }
}

impl Lane {
    /// The first byte finds no string that starts with Clear, so it makes the lane send that code.
    const START: Self = Self {
        prefix: CLEAR as u32,
        next: FIRST_STRING - 1,
    };
}

impl Lzw {
    /// Compresses a strip.
    pub fn encode(&mut self, data: &[u8]) -> Vec<u8> {
        self.finished.iter_mut().for_each(Vec::clear);
        let length = data.len() / LANES;
        let mut lanes = [Lane::START; LANES];
        let mut done = 0;
        while done < length {
            // A byte adds at most one string, so no dictionary overflows during a run.
            let fullest = lanes.iter().map(|lane| lane.next).max().unwrap_or(0);
            let run = (LAST_STRING - 1 - fullest).min(length - done);
            let bytes = std::array::from_fn(|lane| &data[lane * length + done..][..run]);
            advance(&mut lanes, &mut self.dictionaries, bytes);
            done += run;
            for (index, lane) in lanes.iter_mut().enumerate() {
                if lane.next + LEAST_ROOM > LAST_STRING || done == length {
                    self.clear(index, lane);
                }
            }
        }
        let ending = &mut self.finished[LANES - 1];
        ending.push(CLEAR);
        ending.extend(data[LANES * length..].iter().map(|&byte| u16::from(byte)));
        ending.push(END);
        pack(&self.finished)
    }

    /// Sends what the lane has read, and starts its dictionary again.
    fn clear(&mut self, index: usize, lane: &mut Lane) {
        let dictionary = &mut self.dictionaries[index];
        let codes = &mut self.finished[index];
        codes.extend_from_slice(&dictionary.sent[Lane::START.next..lane.next]);
        codes.push(lane.prefix as u16);
        dictionary.slots.fill(EMPTY);
        *lane = Lane::START;
    }
}

/// Takes each lane through its bytes. All have as many.
fn advance(
    lanes: &mut [Lane; LANES],
    dictionaries: &mut [Dictionary; LANES],
    bytes: [&[u8]; LANES],
) {
    let length = bytes[0].len();
    let bytes = bytes.map(|bytes| &bytes[..length]);
    let mut state = *lanes;
    for at in 0..length {
        for ((lane, dictionary), bytes) in state.iter_mut().zip(&mut *dictionaries).zip(bytes) {
            let byte = u32::from(bytes[at]);
            let slot =
                &mut dictionary.slots[(lane.prefix ^ SCATTER[byte as usize]) as usize % SLOTS];
            let known = *slot as u16 == byte as u16;
            let longer = *slot >> 16;
            *slot = select_unpredictable(known, *slot, (lane.next as u32) << 16 | byte);
            // If the string is known, this is overwritten later.
            dictionary.sent[lane.next % CODES] = lane.prefix as u16;
            lane.next += usize::from(!known);
            lane.prefix = select_unpredictable(known, longer, byte);
        }
    }
    *lanes = state;
}

/// The codes as bits, the highest first. Each is as wide as the code of the next new string.
fn pack(lanes: &[Vec<u16>]) -> Vec<u8> {
    let count: usize = lanes.iter().map(Vec::len).sum();
    let mut bytes = vec![0; count * 3 / 2 + 16];
    let mut at = 0;
    let mut pending = 0_u64;
    let mut pending_bits = 0;
    let mut put = |codes: u64, bits: u32| {
        pending = pending << bits | codes;
        pending_bits += bits;
        bytes[at..at + 8].copy_from_slice(&(pending << (64 - pending_bits)).to_be_bytes());
        at += pending_bits as usize / 8;
        pending_bits %= 8;
    };
    let mut next = FIRST_STRING;
    for mut codes in lanes.iter().map(Vec::as_slice) {
        while let Some(&code) = codes.first() {
            let width = next.ilog2() + 1;
            match codes.first_chunk::<4>() {
                Some(four) if !four.contains(&CLEAR) && (next + 3) >> width == 0 => {
                    let joined = four
                        .iter()
                        .fold(0, |all, &code| all << width | u64::from(code));
                    put(joined, 4 * width);
                    next += 4;
                    codes = &codes[4..];
                }
                _ => {
                    put(code.into(), width);
                    next = if code == CLEAR {
                        FIRST_STRING
                    } else {
                        next + 1
                    };
                    codes = &codes[1..];
                }
            }
        }
    }
    bytes.truncate(at + usize::from(pending_bits > 0));
    bytes
}
