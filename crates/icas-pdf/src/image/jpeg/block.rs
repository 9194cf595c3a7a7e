//! Quantises blocks of 8 × 8 pixels so that white stays white and the ink limit holds.

use crate::image::Pixels;

/// Quantised coefficients, row by row.
pub(super) type Block = [i16; 64];
type Plane = [f32; 64];

/// The place of each coefficient in the order of coding.
pub(super) const ZIGZAG: [u8; 64] = [
    0, 1, 8, 16, 9, 2, 3, 10, 17, 24, 32, 25, 18, 11, 4, 5, 12, 19, 26, 33, 40, 48, 41, 34, 27, 20,
    13, 6, 7, 14, 21, 28, 35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23, 30, 37, 44, 51, 58, 59,
    52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63,
];
/// The steps at quality 50: table K.1 of the standard.
const STEPS: [u8; 64] = [
    16, 11, 10, 16, 24, 40, 51, 61, 12, 12, 14, 19, 26, 58, 60, 55, 14, 13, 16, 24, 40, 57, 69, 56,
    14, 17, 22, 29, 51, 87, 80, 62, 18, 22, 37, 56, 68, 109, 103, 77, 24, 35, 55, 64, 81, 104, 113,
    92, 49, 64, 78, 87, 103, 121, 120, 101, 72, 92, 95, 98, 112, 100, 103, 99,
];
/// Decoders differ from the exact result by under half a code before they round, so what comes to
/// this or less is no ink in any of them.
const BLANK: f32 = -0.1;
/// How far the exact result may pass the limit, in codes. Rounding four inks adds under 4 more, and
/// three points of ink are 7.65.
const SLACK: f32 = 3.5;
/// Each round pushes the pixels that are wrong this many times as far as they are off, and a code
/// more. Quantising undoes much of a small push.
const PUSH: f32 = 1.5;
/// After this many rounds the whole block is lightened instead. Few blocks get that far.
const ROUNDS: usize = 24;

pub(super) struct Coder {
    pub(super) steps: [f32; 64],
    limit: f32,
    /// The cosines of each frequency at each place, and the same turned over.
    forward: Plane,
    backward: Plane,
}

/// One ink of a block.
struct Channel {
    /// What is coded. It may be below 0, which a decoder takes as 0.
    target: Plane,
    block: Block,
    decoded: Plane,
    is_stale: bool,
}

impl Coder {
    /// Quality scales the steps as it does in libjpeg.
    pub(super) fn new(quality: u8, limit: f32) -> Self {
        let quality = u32::from(quality.clamp(1, 100));
        let scale = if quality < 50 {
            5000 / quality
        } else {
            200 - 2 * quality
        };
        let mut steps =
            STEPS.map(|step| ((u32::from(step) * scale + 50) / 100).clamp(1, 255) as f32);
        // With a step of 1, a block below 0 could differ from the last by more than can be coded.
        steps[0] = steps[0].max(2.0);
        let cosine = |frequency: usize, place: usize| {
            let angle = ((2 * place + 1) * frequency) as f64 * std::f64::consts::PI / 16.0;
            (if frequency == 0 {
                0.125f64.sqrt()
            } else {
                angle.cos() / 2.0
            }) as f32
        };
        Self {
            steps,
            limit,
            forward: std::array::from_fn(|at| cosine(at / 8, at % 8)),
            backward: std::array::from_fn(|at| cosine(at % 8, at / 8)),
        }
    }

    /// A block for each ink, of the pixels from this corner on.
    pub(super) fn code(&self, pixels: &Pixels, [left, top]: [usize; 2]) -> Vec<Block> {
        let [width, height] = pixels.size;
        let pixel =
            |at: usize| (top + at / 8).min(height - 1) * width + (left + at % 8).min(width - 1);
        let channel = |ink: usize| Channel {
            target: std::array::from_fn(|at| {
                pixels.codes[pixel(at) * pixels.channels + ink].into()
            }),
            block: [0; 64],
            decoded: [0.0; 64],
            is_stale: true,
        };
        let mut channels = Vec::from_iter((0..pixels.channels).map(channel));
        let allowed: Plane = std::array::from_fn(|at| {
            match channels
                .iter()
                .map(|channel| channel.target[at])
                .sum::<f32>()
            {
                0.0 => 0.0,
                total => total.max(self.limit) + SLACK,
            }
        });
        for round in 0.. {
            for channel in channels.iter_mut().filter(|channel| channel.is_stale) {
                match round {
                    ..=ROUNDS => self.quantize(channel),
                    _ => self.lighten(channel),
                }
            }
            if !push(&mut channels, &allowed) {
                break;
            }
        }
        channels.into_iter().map(|channel| channel.block).collect()
    }

    fn quantize(&self, channel: &mut Channel) {
        channel.is_stale = false;
        let first = channel.target[0];
        // A blank or a solid stays one.
        if (first == 0.0 || first == 255.0) && channel.target.iter().all(|&value| value == first) {
            let mean = 8.0 * (first - 128.0) / self.steps[0];
            channel.block = [0; 64];
            channel.block[0] = if first == 0.0 {
                mean.floor()
            } else {
                mean.ceil()
            } as i16;
            channel.decoded = [if first == 0.0 { BLANK } else { first }; 64];
            return;
        }
        let centered = channel.target.map(|value| value - 128.0);
        let exact = product(&product(&self.forward, &centered), &self.backward);
        let rounded = |at: usize| (exact[at] / self.steps[at]).round().clamp(-1023.0, 1023.0);
        channel.block = std::array::from_fn(|at| rounded(at) as i16);
        let kept = std::array::from_fn(|at| f32::from(channel.block[at]) * self.steps[at]);
        let decoded = product(&product(&self.backward, &kept), &self.forward);
        channel.decoded = decoded.map(|value| value + 128.0);
    }

    /// Takes one step off the whole block, so that the rounds must end.
    fn lighten(&self, channel: &mut Channel) {
        channel.is_stale = false;
        if channel.block[0] == -1023 {
            channel.target = [0.0; 64];
            return self.quantize(channel);
        }
        channel.block[0] -= 1;
        channel.decoded = channel.decoded.map(|value| value - self.steps[0] / 8.0);
    }
}

/// Lowers the targets of the pixels that have more ink than is `allowed`, and returns whether there
/// were any.
fn push(channels: &mut [Channel], allowed: &Plane) -> bool {
    /// Far below this, old decoders wrap round to solid.
    const LOWEST: f32 = -128.0;
    for (at, &allowed) in allowed.iter().enumerate() {
        let ink = |channel: &Channel| channel.decoded[at].clamp(0.0, 255.0);
        let total: f32 = channels.iter().map(ink).sum();
        for channel in channels.iter_mut() {
            let decoded = channel.decoded[at];
            let excess = match allowed {
                0.0 => decoded - BLANK,
                _ => (total - allowed).max(0.0) * ink(channel) / total.max(1.0),
            };
            if excess > 0.0 {
                channel.target[at] = (channel.target[at] - PUSH * excess - 1.0).max(LOWEST);
                channel.is_stale = true;
            }
        }
    }
    channels.iter().any(|channel| channel.is_stale)
}

fn product(left: &Plane, right: &Plane) -> Plane {
    let mut result = [0.0; 64];
    for (sums, factors) in result
        .as_chunks_mut::<8>()
        .0
        .iter_mut()
        .zip(left.as_chunks::<8>().0)
    {
        for (factor, row) in factors.iter().zip(right.as_chunks::<8>().0) {
            for (sum, value) in sums.iter_mut().zip(row) {
                *sum += factor * value;
            }
        }
    }
    result
}
