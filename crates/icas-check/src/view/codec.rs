//! One plane as a zlib stream, which browsers can unpack themselves.
//!
//! Each byte is a tone less its prediction, modulo 256. The prediction is JPEG-LS's: the median of
//! the tone to the left, the one above, and their sum less the one between them. Outside the plane,
//! tones are 0.

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;

/// Higher levels take several times as long on photographs, and save under 3%.
const LEVEL: u32 = 4;
/// So many equal tones in a row are a flat tint, whose value someone chose and will want to read.
const FLAT_RUN: usize = 8;

/// Tones may be off by up to `error`, except for paper, solids, flat tints and those marked `exact`.
/// A plane without ink gives no bytes.
pub(super) fn pack(plane: &[u8], width: usize, error: u8, exact: &[bool]) -> Vec<u8> {
    if plane.iter().all(|&tone| tone == 0) {
        return Vec::new();
    }
    let error = i16::from(error);
    let step = 2 * error + 1;
    // Few different differences make short codes.
    let rounded =
        Vec::from_iter((-255..=255).map(|miss: i16| (miss + error).div_euclid(step) * step));
    let mut differences = Vec::with_capacity(plane.len());
    let mut above = vec![0u8; width];
    for row in plane.chunks_exact(width) {
        let mut left = 0;
        let mut corner = 0;
        let mut x = 0;
        for run in row.chunk_by(|a, b| a == b) {
            let tone = run[0];
            let is_kept = error == 0 || tone == 0 || tone == u8::MAX || run.len() >= FLAT_RUN;
            for _ in run {
                let predicted = predict(left, above[x], corner);
                corner = above[x];
                left = match is_kept || exact[differences.len()] {
                    true => tone,
                    false => {
                        let miss = rounded[255 + usize::from(tone) - usize::from(predicted)];
                        (i16::from(predicted) + miss).clamp(0, 255) as u8
                    }
                };
                above[x] = left;
                differences.push(left.wrapping_sub(predicted));
                x += 1;
            }
        }
    }
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(LEVEL));
    let written = encoder
        .write_all(&differences)
        .and_then(|()| encoder.finish());
    written.expect("memory takes any bytes")
}

fn predict(left: u8, above: u8, corner: u8) -> u8 {
    let slope = i16::from(left) + i16::from(above) - i16::from(corner);
    slope.clamp(left.min(above).into(), left.max(above).into()) as u8
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    fn unpack(packed: &[u8], width: usize) -> Vec<u8> {
        let mut tones = Vec::new();
        flate2::read::ZlibDecoder::new(packed)
            .read_to_end(&mut tones)
            .unwrap();
        for at in 0..tones.len() {
            let back = |by: usize, is_there: bool| if is_there { tones[at - by] } else { 0 };
            let [has_left, has_above] = [at % width > 0, at >= width];
            let predicted = predict(
                back(1, has_left),
                back(width, has_above),
                back(width + 1, has_left && has_above),
            );
            tones[at] = tones[at].wrapping_add(predicted);
        }
        tones
    }

    #[test]
    fn errors_keep_their_bound_and_spare_flat_tints() {
        let mut random = fastrand::Rng::with_seed(3);
        let is_flat = |at: usize| at % 50 >= 40;
        let plane =
            Vec::from_iter((0..5000).map(|at| if is_flat(at) { 77 } else { random.u8(..) }));
        let exact = Vec::from_iter((0..5000).map(|at| at % 7 == 0));
        for error in [0, 2, 4] {
            let tones = unpack(&pack(&plane, 50, error, &exact), 50);
            assert_eq!(tones.len(), plane.len());
            for (at, (tone, wanted)) in tones.into_iter().zip(&plane).enumerate() {
                let most = if is_flat(at) || exact[at] { 0 } else { error };
                assert!(tone.abs_diff(*wanted) <= most, "{error} at {at}");
            }
        }
    }
}
