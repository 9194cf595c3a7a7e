//! A table of Huffman codes, arranged for decoding (T.81, annex C).

/// Codes of up to this length are found in one look-up. In a photograph that is over 99% of them.
const FAST_BITS: u32 = 10;

/// What one code stands for. A value of `size` bits follows it.
#[derive(Clone, Copy, Default)]
#[repr(align(4))]
pub(super) struct Symbol {
    /// The bits of the code and the value together. It is 0 where there is no code.
    pub(super) total: u8,
    /// The bits of the code.
    pub(super) length: u8,
    /// The zero coefficients before the value.
    pub(super) run: u8,
    pub(super) size: u8,
}

impl Symbol {
    /// The value, from the bits that start with this symbol's code. `size` must not be 0.
    #[inline(always)]
    pub(super) fn value(self, bits: u64) -> i32 {
        let bits = bits << self.length;
        // A value whose first bit is 0 is negative, and its magnitude is the complement.
        let negative = (!bits).cast_signed() >> 63;
        let magnitude = (bits ^ negative.cast_unsigned()) >> (64 - self.size);
        (magnitude as i32 ^ negative as i32) - negative as i32
    }
}

#[derive(Clone)]
pub(crate) struct Codes {
    /// The symbol whose code starts with these bits, if the code is short.
    fast: Box<[Symbol; 1 << FAST_BITS]>,
    /// The longer codes in ascending order, each padded with zeros to 16 bits.
    long: Vec<(u32, Symbol)>,
}

impl Codes {
    /// Reads the counts and symbols of one table, and returns what follows them.
    pub(crate) fn parse(bytes: &[u8]) -> Option<(Self, &[u8])> {
        let (counts, mut rest) = bytes.split_first_chunk::<16>()?;
        let mut codes = Self {
            fast: Box::new([Symbol::default(); 1 << FAST_BITS]),
            long: Vec::new(),
        };
        let mut code = 0_u32;
        for (length, &count) in (1_u8..).zip(counts) {
            for byte in rest.split_off(..count.into())? {
                let symbol = Symbol {
                    total: length + (byte & 15),
                    length,
                    run: byte >> 4,
                    size: byte & 15,
                };
                let end = code + (1 << (16 - length));
                if end > 1 << 16 {
                    return None;
                }
                if u32::from(length) <= FAST_BITS {
                    let [from, to] = [code, end].map(|c| (c >> (16 - FAST_BITS)) as usize);
                    codes.fast[from..to].fill(symbol);
                } else {
                    codes.long.push((code, symbol));
                }
                code = end;
            }
        }
        Some((codes, rest))
    }

    /// The symbol whose code is at the top of `bits`.
    #[inline(always)]
    pub(super) fn find(&self, bits: u64) -> Option<Symbol> {
        let symbol = &self.fast[(bits >> (64 - FAST_BITS)) as usize];
        match symbol.total {
            0 => self.find_long((bits >> 48) as u32).copied(),
            _ => Some(*symbol),
        }
    }

    #[cold]
    fn find_long(&self, bits: u32) -> Option<&Symbol> {
        let after = self.long.partition_point(|&(code, _)| code <= bits);
        let (code, symbol) = &self.long[after.checked_sub(1)?];
        (bits - code < 1 << (16 - symbol.length)).then_some(symbol)
    }
}
