//! The analytic path's front: source curves, a matrix, the γ power and the ICaS transform.

use super::block::{Plane, vectors};
use crate::simd::{Lookup, Simd};
use crate::{Icas, Matrix3};

/// Takes the values of a matrix-and-curves RGB space to `H · sign(rgb)·|rgb|^(1/γ)`.
#[derive(Clone, Debug)]
pub struct Curves {
    /// Each channel's curve, as a cubic for each octave of its input.
    cubics: [Lookup; 3],
    /// Each row as its sum and its weights of R − G and B − G, which keeps greys exactly grey.
    matrix: [[f32; 3]; 3],
    /// The power of a mantissa, as a polynomial, highest degree first.
    mantissa: [f32; 4],
    /// The powers that the low and the high three bits of an exponent stand for.
    exponent: [Lookup; 2],
}

/// Inputs are looked up a little low, so that 1 falls in the octave below it.
const UNDER_ONE: f32 = 1.0 - f32::EPSILON;
const LOWEST_OCTAVE: f32 = 1.0 / 256.0;
/// The power's exponents span 64 octaves from here; values below count as this.
const SMALLEST: f32 = 1.0 / (1u64 << 55) as f32;
/// How far the square root of a fitted curve may stray from that of the real one.
const TOLERANCE: f64 = 1.5e-3;

/// The cubic through `f` at four points from `from` to `to`, both included, highest degree first.
fn cubic(from: f64, to: f64, f: impl Fn(f64) -> f64) -> [f32; 4] {
    let nodes = [0.0, 0.29, 0.71, 1.0].map(|share| from + share * (to - from));
    let mut sum = [0.0; 4];
    for (index, &node) in nodes.iter().enumerate() {
        let [a, b, c] = [1, 2, 3].map(|step| nodes[(index + step) % 4]);
        let weight = f(node) / ((node - a) * (node - b) * (node - c));
        let lagrange = [1.0, -(a + b + c), a * b + b * c + c * a, -a * b * c];
        sum = std::array::from_fn(|n| sum[n] + weight * lagrange[n]);
    }
    sum.map(|x| x as f32)
}

impl Curves {
    /// `curve` takes a channel and its value to linear light, and `matrix` takes that to linear,
    /// media-relative RGB. `None` when a curve is too irregular to follow: use a table then.
    pub fn new(curve: impl Fn(usize, f64) -> f64, matrix: Matrix3, gamma: f64) -> Option<Self> {
        let mut cubics = [Lookup::default(); 3];
        for (channel, cubics) in cubics.iter_mut().enumerate() {
            // The octave from 2^(n − 7) has n in the low bits of its exponent; 7 is the lowest.
            let pieces: [[f32; 4]; 8] = std::array::from_fn(|n| match n {
                7 => cubic(0.0, 1.0 / 128.0, |x| curve(channel, x)),
                _ => cubic(2f64.powi(n as i32 - 7), 2f64.powi(n as i32 - 6), |x| {
                    curve(channel, x)
                }),
            });
            let follows = (1..1000).all(|step| {
                let x = (f64::from(step) / 1000.0).powi(2);
                let octave = ((x as f32).max(LOWEST_OCTAVE).to_bits() >> 23) as usize & 7;
                let fitted = pieces[octave]
                    .iter()
                    .fold(0.0, |sum, &c| sum * x + f64::from(c));
                (fitted.abs().sqrt() - curve(channel, x).abs().sqrt()).abs() < TOLERANCE
            });
            follows.then_some(())?;
            *cubics = Lookup::from_fn(|n| pieces[n]);
        }
        let power = |octaves: i32| [2f64.powf(f64::from(octaves) / gamma) as f32; 4];
        Some(Self {
            cubics,
            matrix: matrix
                .0
                .map(|[r, g, b]| [r + g + b, r, b].map(|x| x as f32)),
            mantissa: cubic(1.0, 2.0, |x| x.powf(1.0 / gamma)),
            // Biased exponents run from 72 (2^−55) to 135, so their high bits from 9 to 16.
            exponent: [
                Lookup::from_fn(|low| power(low as i32)),
                Lookup::from_fn(|high| power(8 * (9 + (high as i32 + 7) % 8) - 127)),
            ],
        })
    }

    /// Turns planes of R, G and B into points in the frame of a white paper.
    #[inline(always)]
    pub(super) fn run<S: Simd>(&self, simd: S, pixels: usize, planes: &mut [Plane; 4]) {
        for (plane, cubics) in planes.iter_mut().zip(&self.cubics) {
            for at in vectors::<S>(pixels) {
                let x = plane.get(simd, at);
                let octave = x * simd.splat(UNDER_ONE);
                let octave = simd.to_bits(simd.max(octave, simd.splat(LOWEST_OCTAVE)));
                let cubic = simd.lookup(cubics, simd.shift_right(octave, 23));
                plane.set(simd, at, horner(simd, cubic, x));
            }
        }
        let [x, y, z, _] = planes;
        let frame = Icas::MATRIX
            .0
            .map(|row| row.map(|x| (x / Icas::WHITE.i) as f32));
        for at in vectors::<S>(pixels) {
            let green = y.get(simd, at);
            let (red, blue) = (x.get(simd, at) - green, z.get(simd, at) - green);
            let mut rgb = [green; 3];
            for (value, [sum, r, b]) in rgb.iter_mut().zip(self.matrix) {
                let linear = simd.mul_add(red, simd.splat(r), green * simd.splat(sum));
                *value = self.power(simd, simd.mul_add(blue, simd.splat(b), linear));
            }
            let (red, blue) = (rgb[0] - rgb[1], rgb[2] - rgb[1]);
            x.set(
                simd,
                at,
                simd.mul_add(red + blue, simd.splat(frame[0][0]), rgb[1]),
            );
            let red = red * simd.splat(frame[1][0]);
            y.set(simd, at, simd.mul_add(blue, simd.splat(frame[1][2]), red));
            z.set(simd, at, simd.mul_add(blue, simd.splat(frame[2][2]), red));
        }
    }

    /// `sign(x)·|x|^(1/γ)`, for `|x|` below 512.
    #[inline(always)]
    fn power<S: Simd>(&self, simd: S, x: S::Floats) -> S::Floats {
        let bits = simd.to_bits(x);
        let size = simd.max_int(bits & simd.int(u32::MAX >> 1), simd.int(SMALLEST.to_bits()));
        let mantissa = simd.as_floats((size & simd.int(0x007f_ffff)) | simd.int(1f32.to_bits()));
        let [a, b, c, d] = self.mantissa;
        let cubic = [simd.splat(a), simd.splat(b), simd.splat(c), simd.splat(d)];
        let [low, ..] = simd.lookup(&self.exponent[0], simd.shift_right(size, 23));
        let [high, ..] = simd.lookup(&self.exponent[1], simd.shift_right(size, 26));
        let power = horner(simd, cubic, mantissa) * (low * high);
        simd.as_floats(simd.to_bits(power) | (bits & simd.int(1 << 31)))
    }
}

#[inline(always)]
fn horner<S: Simd>(simd: S, [a, b, c, d]: [S::Floats; 4], x: S::Floats) -> S::Floats {
    simd.mul_add(simd.mul_add(simd.mul_add(a, x, b), x, c), x, d)
}
