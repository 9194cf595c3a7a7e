//! A made-up picture that is as hard to separate as a photograph.

use rayon::prelude::*;

pub(super) const WIDTH: usize = 4000;

/// 8-bit RGB rows: slow drifts of light and colour, with grain, so that neighbouring pixels are alike
/// but seldom the same.
pub(super) fn picture(height: usize) -> Vec<u8> {
    let wave = |place: usize, period: f32| (place as f32 / period).sin();
    let across: Vec<[f32; 3]> = (0..WIDTH)
        .map(|x| [83.0, 131.0, 197.0].map(|period| 70.0 * wave(x, 59.0) + 25.0 * wave(x, period)))
        .collect();
    let mut pixels = vec![0; 3 * WIDTH * height];
    pixels
        .par_chunks_mut(3 * WIDTH)
        .enumerate()
        .for_each(|(y, row)| {
            let down = [71.0, 113.0, 173.0].map(|period| 125.0 + 25.0 * wave(y, period));
            let mut grain = y as u32;
            for (index, (code, across)) in row.iter_mut().zip(across.as_flattened()).enumerate() {
                grain = grain.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                *code = (down[index % 3] + across + (grain >> 28) as f32 - 8.0) as u8;
            }
        });
    pixels
}
