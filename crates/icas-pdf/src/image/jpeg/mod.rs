//! Writes pictures of one or four inks as baseline JPEG (ITU-T T.81).
//!
//! Other encoders let the ripples of JPEG put dots on bare paper, and take shadows past the ink
//! limit. This one decodes each block as it goes, and corrects it until neither happens. The inks
//! are coded as they are, since in YCCK a ripple in any channel would reach three plates.

mod block;
mod huffman;

use rayon::prelude::*;

use super::Pixels;
use block::{Block, Coder, ZIGZAG};
use huffman::{BitWriter, Table};

/// The most pixels across or down that libjpeg reads.
const SIDE: usize = 65_500;

/// `None` if JPEG cannot hold the picture. `limit` is the most ink in a pixel, in 8-bit codes.
pub(super) fn encode(pixels: &Pixels, quality: u8, limit: f32) -> Option<Vec<u8>> {
    let [width, height] = pixels.size;
    if !matches!(pixels.channels, 1 | 4) || width.max(height) > SIDE {
        return None;
    }
    let coder = Coder::new(quality, limit);
    let row = |row: usize| {
        let columns = 0..width.div_ceil(8);
        columns
            .flat_map(|column| coder.code(pixels, [8 * column, 8 * row]))
            .collect()
    };
    let rows: Vec<Vec<Block>> = (0..height.div_ceil(8)).into_par_iter().map(row).collect();
    let mut counts = [[0u64; 256]; 2];
    symbols(&rows, pixels.channels, |class, symbol, _| {
        counts[class][usize::from(symbol)] += 1
    });
    let tables = counts.map(|counts| Table::new(&counts));

    let mut writer = BitWriter::new(header(pixels, &coder.steps, &tables));
    symbols(&rows, pixels.channels, |class, symbol, bits| {
        let (code, length) = tables[class].codes[usize::from(symbol)];
        writer.put(code.into(), length);
        writer.put(bits, symbol & 15);
    });
    let mut file = writer.finish();
    file.extend([0xFF, 0xD9]);
    Some(file)
}

/// Calls `take` with each symbol's class (0 for DC, 1 for AC), the symbol, and the bits after it.
fn symbols(rows: &[Vec<Block>], channels: usize, mut take: impl FnMut(usize, u8, u32)) {
    const END_OF_BLOCK: u8 = 0x00;
    const SIXTEEN_ZEROS: u8 = 0xF0;
    let sized = |value: i16| {
        let size = 16 - value.unsigned_abs().leading_zeros() as u8;
        (
            size,
            (value - i16::from(value < 0)) as u32 & ((1 << size) - 1),
        )
    };
    let mut last = [0; 4];
    for (block, channel) in rows.iter().flatten().zip((0..channels).cycle()) {
        let (size, bits) = sized(block[0] - std::mem::replace(&mut last[channel], block[0]));
        take(0, size, bits);
        let mut zeros = 0;
        for value in ZIGZAG[1..].iter().map(|&place| block[usize::from(place)]) {
            if value == 0 {
                zeros += 1;
                continue;
            }
            (0..zeros / 16).for_each(|_| take(1, SIXTEEN_ZEROS, 0));
            let (size, bits) = sized(value);
            take(1, (zeros % 16) << 4 | size, bits);
            zeros = 0;
        }
        if zeros > 0 {
            take(1, END_OF_BLOCK, 0);
        }
    }
}

/// It has no marker of Adobe's, which some readers take to mean that the inks are inverted.
fn header(pixels: &Pixels, steps: &[f32; 64], tables: &[Table; 2]) -> Vec<u8> {
    let mut file = vec![0xFF, 0xD8];
    let mut segment = |marker: u8, parts: &[&[u8]]| {
        let body = parts.concat();
        file.extend([0xFF, marker]);
        file.extend((body.len() as u16 + 2).to_be_bytes());
        file.extend(body);
    };
    let count = pixels.channels as u8;
    let [width, height] = pixels.size.map(|side| (side as u16).to_be_bytes());
    let in_frame = Vec::from_iter((1..=count).flat_map(|id| [id, 0x11, 0]));
    let in_scan = Vec::from_iter((1..=count).flat_map(|id| [id, 0]));
    segment(
        0xDB,
        &[&[0], &ZIGZAG.map(|place| steps[usize::from(place)] as u8)],
    );
    segment(0xC0, &[&[8], &height, &width, &[count], &in_frame]);
    for (table, class) in tables.iter().zip([0x00, 0x10]) {
        segment(0xC4, &[&[class], &table.counts, &table.symbols]);
    }
    segment(0xDA, &[&[count], &in_scan, &[0, 63, 0]]);
    file
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Waves and noise at up to 240% ink, with white bars and specks, and no yellow.
    fn picture(seed: u64) -> Pixels {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut codes = Vec::new();
        for (x, y) in (0..45).flat_map(|y| (0..61).map(move |x| (x, y))) {
            let wave = |period: f32| 170.0 + 110.0 * ((x + 2 * y) as f32 / period).sin();
            let inks = [wave(5.0), wave(9.0), -99.0, wave(14.0)]
                .map(|ink| (ink + 12.0 * random.f32()).clamp(0.0, 255.0));
            let scale = (612.0 / inks.iter().sum::<f32>()).min(1.0);
            let is_white = x % 29 < 5 || random.u8(..) == 0;
            codes.extend(inks.map(|ink| if is_white { 0 } else { (ink * scale) as u8 }));
        }
        Pixels {
            size: [61, 45],
            channels: 4,
            codes,
        }
    }

    #[test]
    fn white_and_the_limit_hold_at_any_quality() {
        for (quality, most_error) in [(100, 1.0), (85, 6.0), (50, 14.0), (1, 80.0)] {
            let source = picture(quality.into());
            let file = encode(&source, quality, 612.0).unwrap();
            let decoded = icas_jpeg::Decoder::new(&file[..])
                .unwrap()
                .read_image(false)
                .unwrap();
            let total = |pixel: &[u8]| pixel.iter().map(|&code| u32::from(code)).sum::<u32>();
            for (before, after) in source.codes.chunks(4).zip(decoded.chunks(4)) {
                let most = if total(before) == 0 { 0 } else { 612 + 7 };
                assert!(
                    total(after) <= most && after[2] == 0,
                    "{quality}: {before:?} {after:?}"
                );
            }
            let errors = source
                .codes
                .iter()
                .zip(&decoded)
                .map(|(a, b)| f64::from(a.abs_diff(*b)));
            let mean = errors.sum::<f64>() / decoded.len() as f64;
            assert!(mean < most_error, "{quality}: {mean}");
        }
    }
}
