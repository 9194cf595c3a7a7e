//! From the picture's pixels to the plate's, by repeating them as a RIP does.

use wide::i16x8;

use super::{BLOCK, LANES, SLICES, signed};

/// The blocks that are enlarged at a time. Their tones take 8 KiB, and stay in the first cache
/// while they are compared with each plate row that the picture's row covers.
pub(super) const SPAN_BLOCKS: usize = 8;
pub(super) const SPAN: usize = SPAN_BLOCKS * BLOCK;

/// The plate pixels that one store fills.
const RUN: usize = 16;

/// The plate pixels to a picture pixel, along one axis. It is a fixed-point number, so that a pixel
/// lands in the same place whichever band it comes in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale(u64);

impl Scale {
    const FRACTION_BITS: u32 = 32;
    const HALF: u64 = 1 << (Self::FRACTION_BITS - 1);

    /// The picture is at the plate's resolution.
    pub const ONE: Self = Self(1 << Self::FRACTION_BITS);

    /// Plate positions must be below this, which keeps the arithmetic within 64 bits.
    pub const REACH: usize = 1 << 28;

    /// A scale from 1/1024 to 65536.
    pub fn new(ratio: f64) -> Option<Self> {
        let fixed = (ratio * Self::ONE.0 as f64).round() as u64;
        (1.0 / 1024.0..=65536.0)
            .contains(&ratio)
            .then_some(Self(fixed))
    }

    /// The first plate pixel of a picture pixel, which is also the plate pixels that so many picture
    /// pixels cover. It stops rising far beyond [`Scale::REACH`].
    #[inline(always)]
    pub fn plate_start(self, pixel: usize) -> usize {
        let fixed = (pixel as u64).saturating_mul(self.0);
        (fixed.saturating_add(Self::HALF) >> Self::FRACTION_BITS) as usize
    }

    /// The picture pixel that a plate pixel shows.
    #[inline(always)]
    pub fn picture_pixel(self, plate: usize) -> usize {
        ((((plate as u64 + 1) << Self::FRACTION_BITS) - Self::HALF - 1) / self.0) as usize
    }
}

/// Rows of one ink's tones, with 0 as no ink, and their place on the page.
#[derive(Clone, Copy)]
pub struct ToneRows<'a> {
    /// From the ink's first sample on, in the machine's byte order.
    pub bytes: &'a [u8],
    /// Whether a sample has 16 bits, and not 8.
    pub sixteen_bits: bool,
    /// Bytes from one pixel to the next.
    pub step: usize,
    /// Bytes from one row to the next, or 0 if all rows are the same.
    pub stride: usize,
    /// The first pixel's column and row on the page, in the picture's pixels.
    pub origin: [usize; 2],
    /// Across and down.
    pub scale: [Scale; 2],
}

/// A stretch of one row of tones at the plate's resolution.
#[repr(align(64))]
pub(super) struct Span {
    pub(super) blocks: [[[i16; LANES]; SLICES]; SPAN_BLOCKS],
    in_order: [i16; SPAN + RUN],
}

impl Span {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self {
            blocks: [[[0; LANES]; SLICES]; SPAN_BLOCKS],
            in_order: [0; SPAN + RUN],
        }
    }

    /// Takes `count` plate pixels from column `left` on, out of a row of the picture.
    #[inline(always)]
    pub(super) fn load(&mut self, tones: &ToneRows, row: usize, left: usize, count: usize) {
        let first = tones.scale[0].picture_pixel(left);
        let start = (row - tones.origin[1]) * tones.stride + (first - tones.origin[0]) * tones.step;
        let bytes = &tones.bytes[start..];
        match (tones.scale[0], tones.sixteen_bits) {
            (Scale::ONE, false) => self.copy::<1>(bytes, tones.step, count),
            (Scale::ONE, true) => self.copy::<2>(bytes, tones.step, count),
            (scale, false) => self.repeat::<1>(bytes, tones.step, scale, left, count),
            (scale, true) => self.repeat::<2>(bytes, tones.step, scale, left, count),
        }
        self.slice(count);
    }

    #[inline(always)]
    fn copy<const BYTES: usize>(&mut self, bytes: &[u8], step: usize, count: usize) {
        let tones = &mut self.in_order[..count];
        if step == BYTES {
            let samples = &bytes.as_chunks::<BYTES>().0[..count];
            for pixel in 0..count {
                tones[pixel] = tone::<BYTES>(&samples[pixel]);
            }
        } else {
            for pixel in 0..count {
                tones[pixel] = tone::<BYTES>(&bytes[pixel * step..]);
            }
        }
    }

    /// Up to the usual enlargements, each picture pixel is one store of a whole run, and the next one
    /// overwrites what is too much.
    #[inline(always)]
    fn repeat<const BYTES: usize>(
        &mut self,
        bytes: &[u8],
        step: usize,
        scale: Scale,
        left: usize,
        count: usize,
    ) {
        let first = scale.picture_pixel(left);
        // Where the pixel ends, counted from `left`, in fixed point.
        let mut edge =
            (first as u64 + 1) * scale.0 + Scale::HALF - ((left as u64) << Scale::FRACTION_BITS);
        let pixels = scale.picture_pixel(left + count - 1) + 1 - first;
        let samples = bytes[..(pixels - 1) * step + BYTES].chunks(step);
        let mut at = 0;
        if scale.0 <= (RUN as u64) << Scale::FRACTION_BITS {
            for sample in samples {
                // `at` is under SPAN; the remainder only spares a bounds check.
                self.in_order[at % SPAN..][..RUN].fill(tone::<BYTES>(sample));
                at = (edge >> Scale::FRACTION_BITS) as usize;
                edge += scale.0;
            }
        } else {
            for sample in samples {
                let end = count.min((edge >> Scale::FRACTION_BITS) as usize);
                self.in_order[at..end].fill(tone::<BYTES>(sample));
                at = end;
                edge += scale.0;
            }
        }
    }

    /// Deals the first `count` tones out to the slices, 8 × 8 at a time.
    #[inline(always)]
    fn slice(&mut self, count: usize) {
        const SQUARE: usize = SLICES * SLICES;
        let squares = self.in_order.as_chunks::<SQUARE>().0;
        for (index, square) in squares[..count.div_ceil(SQUARE)].iter().enumerate() {
            let turned = i16x8::transpose(bytemuck::cast(*square));
            let block = &mut self.blocks[index / (BLOCK / SQUARE)];
            let lane = index % (BLOCK / SQUARE) * SLICES;
            for slice in 0..SLICES {
                block[slice][lane..lane + SLICES].copy_from_slice(&turned[slice].to_array());
            }
        }
    }
}

/// The sample that `bytes` begin with. One byte, taken twice, is its value times 257.
#[inline(always)]
fn tone<const BYTES: usize>(bytes: &[u8]) -> i16 {
    signed(u16::from_ne_bytes([bytes[0], bytes[BYTES - 1]]))
}
