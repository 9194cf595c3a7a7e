//! Widens stored samples of any depth to 8 bits, 16 bits or `f32`.

use super::value::Value;
use crate::input::Sample;

/// The kind of a stored sample, and its size in bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::input) enum Depth {
    Integer(usize),
    Float(usize),
}

impl Depth {
    pub(in crate::input) fn bits(self) -> usize {
        let (Self::Integer(bits) | Self::Float(bits)) = self;
        bits
    }

    pub(in crate::input) fn sample(self) -> Sample {
        match self {
            Self::Integer(..=8) => Sample::U8,
            Self::Integer(_) => Sample::U16,
            Self::Float(_) => Sample::F32,
        }
    }

    pub(in crate::input) fn needs_widening(self) -> bool {
        self.bits() != 8 * self.sample().bytes()
    }

    /// Fills `out` from the start of a row whose whole-byte samples are in native order.
    pub(in crate::input) fn widen(self, row: &[u8], out: &mut [u8]) {
        match self {
            Self::Integer(1) => {
                for (pixels, byte) in out.chunks_mut(8).zip(row) {
                    for (bit, pixel) in pixels.iter_mut().enumerate() {
                        *pixel = if byte << bit & 0x80 == 0 { 0 } else { 0xFF };
                    }
                }
            }
            Self::Integer(bits @ ..=7) => {
                for (sample, value) in out.iter_mut().zip(packed(row, bits)) {
                    *sample = rescale(value, bits, u8::MAX.into()) as u8;
                }
            }
            Self::Integer(bits @ 9..=15) => {
                for (sample, value) in out.chunks_exact_mut(2).zip(packed(row, bits)) {
                    (rescale(value, bits, u16::MAX.into()) as u16).write(sample);
                }
            }
            Self::Float(16) => {
                for (sample, half) in out.chunks_exact_mut(4).zip(row.as_chunks().0) {
                    half_to_f32(u16::from_ne_bytes(*half)).write(sample);
                }
            }
            Self::Float(64) => {
                for (sample, double) in out.chunks_exact_mut(4).zip(row.as_chunks().0) {
                    (f64::from_ne_bytes(*double) as f32).write(sample);
                }
            }
            _ => out.copy_from_slice(&row[..out.len()]),
        }
    }
}

/// Scales a value of so many bits to the range `0..=full`.
pub(in crate::input) fn rescale(value: u32, bits: usize, full: u32) -> u32 {
    let most = (1 << bits) - 1;
    (value * full + most / 2) / most
}

/// Values packed highest bit first, as they are in either byte order.
fn packed(row: &[u8], bits: usize) -> impl Iterator<Item = u32> {
    let mut bytes = row.iter();
    let (mut window, mut count) = (0_u32, 0);
    std::iter::from_fn(move || {
        while count < bits {
            window = window << 8 | u32::from(*bytes.next()?);
            count += 8;
        }
        count -= bits;
        Some(window >> count & ((1 << bits) - 1))
    })
}

fn half_to_f32(half: u16) -> f32 {
    /// Two to the power of 112, the difference between the formats' exponent biases.
    const REBIAS: f32 = f32::from_bits((127 + 112) << 23);
    let magnitude = match half & 0x7FFF {
        0x7C00 => f32::INFINITY,
        0x7C01.. => f32::NAN,
        bits => f32::from_bits(u32::from(bits) << 13) * REBIAS,
    };
    if half & 0x8000 == 0 {
        magnitude
    } else {
        -magnitude
    }
}

/// Puts one plane's samples of `size` bytes into every `samples`th place of `out`.
pub(in crate::input) fn interleave(plane: &[u8], size: usize, samples: usize, out: &mut [u8]) {
    fn scatter<const N: usize>(plane: &[u8], samples: usize, out: &mut [u8]) {
        let pixels = out.as_chunks_mut::<N>().0.chunks_mut(samples);
        for (pixel, value) in pixels.zip(plane.as_chunks().0) {
            pixel[0] = *value;
        }
    }
    match size {
        1 => scatter::<1>(plane, samples, out),
        2 => scatter::<2>(plane, samples, out),
        _ => scatter::<4>(plane, samples, out),
    }
}
