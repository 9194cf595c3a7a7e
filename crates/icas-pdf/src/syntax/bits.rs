//! Reads values that are packed high bit first, as in images, functions and meshes.

pub(crate) struct Bits<'a> {
    data: &'a [u8],
    /// In bits.
    at: usize,
}

impl<'a> Bits<'a> {
    pub(crate) fn new(data: &'a [u8]) -> Self {
        Self { data, at: 0 }
    }

    /// The next `count` bits, from 1 to 32.
    #[inline]
    pub(crate) fn read(&mut self, count: usize) -> Option<u32> {
        let end = self.at + count;
        let bytes = self.data.get(self.at / 8..end.div_ceil(8))?;
        let window = bytes
            .iter()
            .fold(0, |sum, &byte| sum << 8 | u64::from(byte));
        self.at = end;
        Some((window >> (end.next_multiple_of(8) - end) & ((1 << count) - 1)) as u32)
    }

    /// The next `count` bits, scaled so that they run from `low` to `high`.
    pub(crate) fn scaled(&mut self, count: usize, [low, high]: [f64; 2]) -> Option<f64> {
        let share = f64::from(self.read(count)?) / ((1u64 << count) - 1) as f64;
        Some(low + share * (high - low))
    }

    /// Moves on to the next whole byte.
    pub(crate) fn align(&mut self) {
        self.at = self.at.next_multiple_of(8);
    }

    /// The whole bytes that are left.
    pub(crate) fn rest(&self) -> &'a [u8] {
        &self.data[self.at.div_ceil(8)..]
    }
}
