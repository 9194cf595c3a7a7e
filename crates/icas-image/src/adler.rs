//! The checksum that ends a zlib stream, put together from those of its pieces.

/// How such a stream begins.
pub const ZLIB_HEADER: [u8; 2] = [0x78, 0x5e];

/// An empty Deflate block that is marked as the last.
const LAST_BLOCK: [u8; 2] = [0x03, 0x00];

/// The zlib checksum of `len` bytes.
#[derive(Clone, Copy)]
pub struct Adler32 {
    pub sum: u32,
    len: u64,
}

impl Adler32 {
    pub const EMPTY: Self = Self { sum: 1, len: 0 };

    pub fn of(data: &[u8]) -> Self {
        Self {
            sum: simd_adler32::adler32(&data),
            len: data.len() as u64,
        }
    }

    /// The checksum of these bytes and then those of `next`.
    pub fn followed_by(self, next: Self) -> Self {
        const MODULUS: u64 = 65521;
        let halves = |sum: u32| (u64::from(sum & 0xffff), u64::from(sum >> 16));
        let (low, high) = halves(self.sum);
        let (next_low, next_high) = halves(next.sum);
        let carried = low + MODULUS - 1;
        let low = (carried + next_low) % MODULUS;
        let high = (high + next_high + next.len % MODULUS * carried) % MODULUS;
        Self {
            sum: (high << 16 | low) as u32,
            len: self.len + next.len,
        }
    }

    /// How the stream with this checksum ends: an empty last block, then the sum.
    pub fn zlib_trailer(self) -> Vec<u8> {
        [&LAST_BLOCK[..], &self.sum.to_be_bytes()].concat()
    }
}
