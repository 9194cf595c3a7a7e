//! Deflate's Huffman codes (RFC 1951), and writing them as bits.

/// The code of one symbol, with its first bit lowest. A symbol that is not used has no bits.
#[derive(Clone, Copy, Default)]
pub(super) struct Code {
    pub(super) bits: u16,
    pub(super) length: u16,
}

/// The shortest codes for symbols that occur this often, none of them longer than `longest` bits.
pub(super) fn codes<const N: usize>(mut counts: [u32; N], longest: u16) -> [Code; N] {
    // Decoders want a complete code, which takes two symbols.
    for count in &mut counts[..2] {
        *count = (*count).max(1);
    }
    // Only very rare symbols get long codes, so counting them as less rare costs next to nothing.
    let mut floor = (counts.iter().sum::<u32>() >> longest).max(1);
    let lengths = loop {
        let lengths = lengths(counts.map(|count| if count > 0 { count.max(floor) } else { 0 }));
        if lengths.iter().all(|&length| length <= longest) {
            break lengths;
        }
        floor *= 2;
    };

    // Codes count up in the order of their lengths, and then of their symbols.
    let mut next = [0_u32; 17];
    for &length in lengths.iter().filter(|&&length| length > 0) {
        next[usize::from(length) + 1] += 1;
    }
    for length in 1..next.len() {
        next[length] = (next[length] + next[length - 1]) << 1;
    }
    lengths.map(|length| {
        let code = &mut next[usize::from(length)];
        *code += 1;
        let bits = ((*code - 1).reverse_bits() >> 16 >> (16 - length)) as u16;
        Code { bits, length }
    })
}

/// Huffman's algorithm. The merged nodes arise in order of weight, so two queues replace a heap.
fn lengths<const N: usize>(counts: [u32; N]) -> [u16; N] {
    let mut symbols: Vec<usize> = (0..N).filter(|&symbol| counts[symbol] > 0).collect();
    symbols.sort_by_key(|&symbol| counts[symbol]);
    let mut weights: Vec<u32> = symbols.iter().map(|&symbol| counts[symbol]).collect();
    let leaves = symbols.len();
    let mut parents = vec![0; 2 * leaves - 1];
    let mut leaf = 0;
    let mut merged = leaves;
    for parent in leaves..parents.len() {
        let mut weight = 0;
        for _ in 0..2 {
            let takes_leaf =
                leaf < leaves && (merged == parent || weights[leaf] <= weights[merged]);
            let child = if takes_leaf { &mut leaf } else { &mut merged };
            parents[*child] = parent;
            weight += weights[*child];
            *child += 1;
        }
        weights.push(weight);
    }
    let mut depths = vec![0; parents.len()];
    for node in (0..parents.len() - 1).rev() {
        depths[node] = depths[parents[node]] + 1;
    }
    let mut lengths = [0; N];
    for (symbol, depth) in symbols.into_iter().zip(depths) {
        lengths[symbol] = depth;
    }
    lengths
}

/// Writes bits into room that was set aside for them, the lowest first.
pub(super) struct Bits<'a> {
    room: &'a mut [u8],
    at: usize,
    pending: u64,
    pending_bits: u32,
}

impl<'a> Bits<'a> {
    /// The most bits in one call of [`Bits::put`].
    pub(super) const MOST: u16 = 56;

    /// `room` must be eight bytes longer than what is written.
    pub(super) fn new(room: &'a mut [u8]) -> Self {
        Self {
            room,
            at: 0,
            pending: 0,
            pending_bits: 0,
        }
    }

    #[inline(always)]
    pub(super) fn put(&mut self, bits: u64, length: u32) {
        self.pending |= bits << self.pending_bits;
        self.pending_bits += length;
        self.room[self.at..self.at + 8].copy_from_slice(&self.pending.to_le_bytes());
        self.at += self.pending_bits as usize / 8;
        self.pending >>= self.pending_bits & !7;
        self.pending_bits %= 8;
    }

    #[inline(always)]
    pub(super) fn put_codes<const N: usize>(&mut self, codes: [Code; N]) {
        let mut bits = 0;
        let mut length = 0;
        for code in codes {
            bits |= u64::from(code.bits) << length;
            length += u32::from(code.length);
        }
        self.put(bits, length);
    }

    /// The number of bytes written, the last of them filled up with zeros.
    pub(super) fn finish(self) -> usize {
        self.at + usize::from(self.pending_bits > 0)
    }
}
