//! Huffman codes in a JPEG scan, read without ever inventing a bit.

/// Codes of up to this length are found in one look-up.
const FAST_BITS: u32 = 10;

pub(super) struct Table {
    /// The length and symbol of the code that starts with these bits, or zeros for a long one.
    fast: Box<[(u8, u8); 1 << FAST_BITS]>,
    /// Longer codes in ascending order: the left-aligned code, its length and its symbol.
    long: Vec<(u32, u8, u8)>,
}

impl Table {
    /// Reads one table of a DHT segment, and returns what follows it.
    pub(super) fn parse(bytes: &[u8]) -> Option<(Self, &[u8])> {
        let (counts, mut rest) = bytes.split_first_chunk::<16>()?;
        let mut table = Self {
            fast: Box::new([(0, 0); 1 << FAST_BITS]),
            long: Vec::new(),
        };
        let mut code = 0_u32;
        for (length, &count) in (1_u8..).zip(counts) {
            let symbols;
            (symbols, rest) = rest.split_at_checked(count.into())?;
            for &symbol in symbols {
                let end = code + (1 << (16 - length));
                if end > 1 << 16 {
                    return None;
                }
                if u32::from(length) <= FAST_BITS {
                    let [from, to] = [code, end].map(|c| (c >> (16 - FAST_BITS)) as usize);
                    table.fast[from..to].fill((length, symbol));
                } else {
                    table.long.push((code, length, symbol));
                }
                code = end;
            }
        }
        Some((table, rest))
    }

    #[cold]
    fn find_long(&self, window: u32) -> Option<(u8, u8)> {
        let index = self.long.partition_point(|&(code, ..)| code <= window);
        let (code, length, symbol) = self.long[index.checked_sub(1)?];
        (window - code < 1 << (16 - length)).then_some((length, symbol))
    }
}

/// The bits of a scan. Reading past a marker or the end gives `None`.
pub(super) struct Bits<'a> {
    rest: &'a [u8],
    /// `count` bits, left-aligned, and zeros after them.
    window: u64,
    count: u32,
}

impl<'a> Bits<'a> {
    pub(super) fn new(coded: &'a [u8]) -> Self {
        Self {
            rest: coded,
            window: 0,
            count: 0,
        }
    }

    /// Makes at least 32 bits available, if there are so many.
    #[inline(always)]
    fn refill(&mut self) {
        if self.count >= 32 {
            return;
        }
        if let Some((word, rest)) = self.rest.split_first_chunk::<4>()
            && word.iter().all(|&byte| byte != 0xFF)
        {
            self.window |= u64::from(u32::from_be_bytes(*word)) << (32 - self.count);
            self.count += 32;
            self.rest = rest;
            return;
        }
        while self.count < 32 {
            let (byte, rest) = match self.rest {
                [0xFF, 0, rest @ ..] => (0xFF, rest),
                [] | [0xFF, ..] => return,
                [byte, rest @ ..] => (*byte, rest),
            };
            self.window |= u64::from(byte) << (56 - self.count);
            self.count += 8;
            self.rest = rest;
        }
    }

    #[inline(always)]
    fn consume(&mut self, count: u32) -> Option<()> {
        self.count = self.count.checked_sub(count)?;
        self.window <<= count;
        Some(())
    }

    /// The next `count` bits, at most 32.
    pub(super) fn take(&mut self, count: u32) -> Option<u32> {
        self.refill();
        let value = (self.window >> 32 >> (32 - count)) as u32;
        self.consume(count).map(|()| value)
    }

    /// Skips up to 64 bits.
    pub(super) fn skip(&mut self, count: u32) -> Option<()> {
        if count > 32 {
            self.take(count - 32)?;
        }
        self.take(count.min(32)).map(drop)
    }

    /// Reads a symbol as a run of zeros and a size, and skips the value of that size after it.
    #[inline(always)]
    pub(super) fn symbol_and_value(&mut self, table: &Table) -> Option<(u32, u32)> {
        self.refill();
        let (length, symbol) = match table.fast[(self.window >> (64 - FAST_BITS)) as usize] {
            (0, _) => table.find_long((self.window >> 48) as u32)?,
            found => found,
        };
        let (run, size) = (u32::from(symbol >> 4), u32::from(symbol & 15));
        self.consume(u32::from(length) + size)?;
        Some((run, size))
    }

    /// Passes the restart marker with this number, which must come next.
    pub(super) fn restart(&mut self, number: u8) -> Option<()> {
        let fill = self.rest.iter().take_while(|&&byte| byte == 0xFF).count();
        if self.count >= 8 || fill == 0 {
            return None;
        }
        *self = Self::new(self.rest[fill..].strip_prefix(&[0xD0 + number])?);
        Some(())
    }

    /// Whether the scan is used up. Some encoders pad it, or end it with a restart marker.
    pub(super) fn only_padding_is_left(&self) -> bool {
        let whole_bytes = (self.window << (self.count % 8)).to_be_bytes();
        let mut left = whole_bytes
            .iter()
            .chain(self.rest)
            .scan(0, |previous, &byte| {
                Some((std::mem::replace(previous, byte), byte))
            });
        left.all(|pair| matches!(pair, (_, 0 | 0xFF) | (0xFF, 0xD0..=0xD7)))
    }
}
