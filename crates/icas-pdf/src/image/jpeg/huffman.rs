//! Huffman codes that are made for one picture, and the bits that they are written as.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const LONGEST: usize = 16;

pub(super) struct Table {
    /// How many codes there are of each length, and their symbols in order.
    pub(super) counts: [u8; LONGEST],
    pub(super) symbols: Vec<u8>,
    /// Each symbol's code and its length.
    pub(super) codes: [(u16, u8); 256],
}

impl Table {
    /// From how often each symbol comes.
    pub(super) fn new(counts: &[u64; 256]) -> Self {
        // No code may be all ones, so that one goes to a symbol that never comes.
        let mut weights = Vec::from_iter(counts.iter().map(|count| 2 * count).chain([1]));
        let mut lengths = code_lengths(&weights);
        while lengths.iter().any(|&length| length > LONGEST) {
            weights[..256]
                .iter_mut()
                .for_each(|weight| *weight = weight.div_ceil(4) * 2);
            lengths = code_lengths(&weights);
        }
        let mut table = Self {
            counts: [0; LONGEST],
            symbols: Vec::new(),
            codes: [(0, 0); 256],
        };
        let mut code = 0u32;
        for length in 1..=LONGEST {
            for symbol in (0..256).filter(|&symbol| lengths[symbol] == length) {
                table.counts[length - 1] += 1;
                table.symbols.push(symbol as u8);
                table.codes[symbol] = (code as u16, length as u8);
                code += 1;
            }
            code <<= 1;
        }
        table
    }
}

fn code_lengths(weights: &[u64]) -> Vec<usize> {
    let mut lengths = vec![0; weights.len()];
    let used = weights
        .iter()
        .enumerate()
        .filter(|(_, weight)| **weight > 0);
    let mut trees =
        BinaryHeap::from_iter(used.map(|(symbol, &weight)| Reverse((weight, vec![symbol]))));
    while let (Some(Reverse(first)), Some(Reverse(second))) = (trees.pop(), trees.pop()) {
        let symbols = [first.1, second.1].concat();
        symbols.iter().for_each(|&symbol| lengths[symbol] += 1);
        trees.push(Reverse((first.0 + second.0, symbols)));
    }
    lengths
}

pub(super) struct BitWriter {
    bytes: Vec<u8>,
    waiting: u32,
    count: u8,
}

impl BitWriter {
    /// It goes on after `bytes`.
    pub(super) fn new(bytes: Vec<u8>) -> Self {
        Self {
            bytes,
            waiting: 0,
            count: 0,
        }
    }

    pub(super) fn put(&mut self, bits: u32, count: u8) {
        self.waiting = self.waiting << count | bits;
        self.count += count;
        while self.count >= 8 {
            self.count -= 8;
            let byte = (self.waiting >> self.count) as u8;
            self.bytes.push(byte);
            // Otherwise it would begin a marker.
            if byte == 0xFF {
                self.bytes.push(0);
            }
        }
    }

    pub(super) fn finish(mut self) -> Vec<u8> {
        self.put(0x7F, 7);
        self.bytes
    }
}
