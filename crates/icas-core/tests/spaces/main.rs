//! The colour spaces against published figures, and their slice forms against single colours.

mod canonical;
mod linear;
mod lpy;
mod rgb;

use icas_core::Matrix3;

#[track_caller]
fn assert_near<const N: usize>(found: [f64; N], expected: [f64; N], tolerance: f64) {
    let near = found
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(near, "{found:?} is not within {tolerance} of {expected:?}");
}

#[track_caller]
fn assert_rows(found: Matrix3, expected: [[f64; 3]; 3], tolerance: f64) {
    for (found, expected) in found.0.into_iter().zip(expected) {
        assert_near(found, expected, tolerance);
    }
}

/// Half a unit in the fourth decimal, to which most figures are printed.
const PRINTED: f64 = 5e-5;

fn random_pixels(count: usize) -> Vec<[f32; 3]> {
    let mut random = fastrand::Rng::with_seed(7);
    (0..count).map(|_| [(); 3].map(|()| random.f32())).collect()
}

fn wide(pixel: [f32; 3]) -> [f64; 3] {
    pixel.map(f64::from)
}
