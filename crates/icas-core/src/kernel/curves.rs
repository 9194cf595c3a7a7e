//! The analytic path's front: source curves, a matrix, the γ power and the ICaS transform.

use super::block::{Plane, vectors};
use super::solve::Axes;
use super::unpack::{Codes, FULL};
use crate::simd::{Lookup, Octaves, Simd};
use crate::{Icas, Matrix3};

/// Takes the values of a matrix-and-curves RGB space to `H · sign(rgb)·|rgb|^(1/γ)`, with R − G
/// and B − G standing in for C and S.
#[derive(Clone, Debug)]
pub struct Curves {
    /// Each channel's curve, as a cubic for each octave of its input.
    cubics: [Lookup; 3],
    /// Each row as its sum and its weights of R − G and B − G, which keeps greys exactly grey.
    matrix: [[f32; 3]; 3],
    /// The power of a mantissa, as a polynomial, highest degree first.
    mantissa: [f32; 4],
    octaves: Octaves,
    /// Whether the matrix only mixes some green into red and blue, as it does for sRGB and Adobe
    /// RGB. Seven of its nine products are then not needed, and no result is negative.
    simple: bool,
}

/// Codes below twice this share one piece.
const LOWEST_OCTAVE: f32 = 256.0;
/// Weights smaller than this are the rounding of a profile whose primary is the same as ours.
const ROUNDING: f64 = 2e-4;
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
            let curve = |code: f64| curve(channel, code / f64::from(FULL));
            // The octave from 2^(n + 9) has n in the low bits of its exponent; 7 is the lowest.
            let pieces: [[f32; 4]; 8] = std::array::from_fn(|n| match n {
                7 => cubic(0.0, 512.0, curve),
                _ => cubic(
                    f64::from(512 << n),
                    f64::from(1024 << n).min(FULL.into()),
                    curve,
                ),
            });
            let follows = (1..256).all(|step| {
                let code = f64::from(step * step);
                let octave = ((code as f32).max(LOWEST_OCTAVE).to_bits() >> 23) as usize & 7;
                let fitted = pieces[octave]
                    .iter()
                    .fold(0.0, |sum, &c| sum * code + f64::from(c));
                (fitted.abs().sqrt() - curve(code).abs().sqrt()).abs() < TOLERANCE
            });
            follows.then_some(())?;
            *cubics = Lookup::from_fn(|n| pieces[n]);
        }
        if !matrix
            .0
            .as_flattened()
            .iter()
            .all(|weight| weight.abs() < 10.0)
        {
            return None;
        }
        let exact = |weight: f64| if weight.abs() < ROUNDING { 0.0 } else { weight };
        let matrix = matrix
            .0
            .map(|[r, g, b]| [r + g + b, exact(r), exact(b)].map(|x| x as f32));
        Some(Self {
            cubics,
            matrix,
            mantissa: cubic(1.0, 2.0, |x| x.powf(1.0 / gamma)),
            octaves: Octaves::new(1.0 / gamma),
            simple: matches!(
                matrix,
                [
                    [1.0, 0.0..=1.0, 0.0],
                    [1.0, 0.0, 0.0],
                    [1.0, 0.0, 0.0..=1.0]
                ]
            ),
        })
    }

    /// The C and S of a point, from the R − G and B − G that [`Curves::to_points`] leaves in their
    /// place. The solver's constants absorb this step.
    pub(super) fn axes() -> Axes {
        [1, 2].map(|row| [0, 2].map(|channel| Icas::MATRIX.0[row][channel] / Icas::WHITE.i))
    }

    /// Fills planes of linear R, G and B.
    #[inline(always)]
    pub(super) fn linearize<S: Simd>(
        &self,
        simd: S,
        pixels: usize,
        codes: impl Codes,
        planes: &mut [Plane; 4],
    ) {
        let cubics = [
            simd.hold(&self.cubics[0]),
            simd.hold(&self.cubics[1]),
            simd.hold(&self.cubics[2]),
        ];
        for at in vectors::<S>(pixels) {
            for (channel, code) in codes.get(simd, at).into_iter().enumerate() {
                let x = simd.to_floats(code);
                let octave = simd.shift_right(
                    simd.max_int(simd.to_bits(x), simd.int(LOWEST_OCTAVE.to_bits())),
                    23,
                );
                planes[channel].set(
                    simd,
                    at,
                    horner(simd, simd.lookup(cubics[channel], simd.index(octave)), x),
                );
            }
        }
    }

    /// Turns those planes into points in the frame of a white paper, on [`Curves::axes`].
    #[inline(always)]
    pub(super) fn to_points<S: Simd>(
        &self,
        simd: S,
        pixels: usize,
        linear: &[Plane; 4],
        points: &mut [Plane; 4],
    ) {
        if self.simple {
            self.transform::<S, true>(simd, pixels, linear, points);
        } else {
            self.transform::<S, false>(simd, pixels, linear, points);
        }
    }

    #[inline(always)]
    fn transform<S: Simd, const SIMPLE: bool>(
        &self,
        simd: S,
        pixels: usize,
        linear: &[Plane; 4],
        points: &mut [Plane; 4],
    ) {
        let (matrix, mantissa, [x, y, z, _]) = (self.matrix, self.mantissa, points);
        let cubic = [
            simd.splat(mantissa[0]),
            simd.splat(mantissa[1]),
            simd.splat(mantissa[2]),
            simd.splat(mantissa[3]),
        ];
        let octaves = self.octaves;
        for at in vectors::<S>(pixels) {
            let green = linear[1].get(simd, at);
            let (red, blue) = (
                linear[0].get(simd, at) - green,
                linear[2].get(simd, at) - green,
            );
            let mut rgb = [green; 3];
            if SIMPLE {
                rgb[0] = simd.mul_add(red, simd.splat(matrix[0][1]), green);
                rgb[2] = simd.mul_add(blue, simd.splat(matrix[2][2]), green);
            } else {
                for (value, [sum, r, b]) in rgb.iter_mut().zip(matrix) {
                    let linear = simd.mul_add(red, simd.splat(r), green * simd.splat(sum));
                    *value = simd.mul_add(blue, simd.splat(b), linear);
                }
            }
            for value in &mut rgb {
                *value = power::<S, SIMPLE>(simd, cubic, &octaves, *value);
            }
            let (red, blue) = (rgb[0] - rgb[1], rgb[2] - rgb[1]);
            x.set(
                simd,
                at,
                simd.mul_add(red + blue, simd.splat(1.0 / 3.0), rgb[1]),
            );
            y.set(simd, at, red);
            z.set(simd, at, blue);
        }
    }
}

/// `sign(x)·|x|^(1/γ)`, for `|x|` below 32. With `UNSIGNED`, a negative `x` gives zero.
#[inline(always)]
fn power<S: Simd, const UNSIGNED: bool>(
    simd: S,
    cubic: [S::Floats; 4],
    octaves: &Octaves,
    x: S::Floats,
) -> S::Floats {
    let (bits, sign) = (
        simd.to_bits(x),
        simd.int(if UNSIGNED { 0 } else { 1 << 31 }),
    );
    let mantissa = simd.as_floats((bits & simd.int(0x007f_ffff)) | simd.int(1f32.to_bits()));
    let power = horner(simd, cubic, mantissa) * simd.octave(octaves, bits ^ (bits & sign));
    simd.as_floats(simd.to_bits(power) | (bits & sign))
}

#[inline(always)]
fn horner<S: Simd>(simd: S, [a, b, c, d]: [S::Floats; 4], x: S::Floats) -> S::Floats {
    simd.mul_add(simd.mul_add(simd.mul_add(a, x, b), x, c), x, d)
}
