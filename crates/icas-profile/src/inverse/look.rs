//! The space in which colours are compared and mapped into gamut.

use icas_core::{Matrix3, Xyz};

use crate::press::with_white_as_one;

/// CIE L*, with Oklab's two opponent axes scaled to about the size of a* and b*.
///
/// Oklab's hues are straight, so that blue stays blue as it loses chroma, which in CIELAB turns it
/// purple. L* is kept because it is the lightness that prints are judged by.
pub(crate) type Look = [f64; 3];

/// Ottosson's cone responses, from XYZ under D50 by way of Bradford.
const CONES: Matrix3 = with_white_as_one([
    [0.770_700_0, 0.349_248_4, -0.112_023_5],
    [0.005_596_5, 0.937_072_3, 0.069_725_7],
    [0.046_337_1, 0.252_775_3, 0.851_458_1],
]);
const OPPONENTS: [[f64; 2]; 2] = [
    [1.977_998_495_1, 0.450_593_709_9],
    [0.025_904_037_1, -0.808_675_766_0],
];
const SCALE: f64 = 370.0;

/// The cube root, with CIELAB's straight toe so that near-blacks have next to no chroma.
fn compress(x: f64) -> f64 {
    if x > 216.0 / 24389.0 {
        x.cbrt()
    } else {
        (24389.0 / 27.0 * x + 16.0) / 116.0
    }
}

pub(crate) fn look(color: Xyz) -> Look {
    let [long, medium, short] = (CONES * <[f64; 3]>::from(color)).map(compress);
    let [a, b] = OPPONENTS.map(|[of_long, of_short]| {
        SCALE * (of_long * (long - medium) + of_short * (short - medium))
    });
    [116.0 * compress(color.y) - 16.0, a, b]
}

pub(crate) fn chroma([_, a, b]: Look) -> f64 {
    (a * a + b * b).sqrt()
}

pub(crate) fn distance(a: Look, b: Look) -> f64 {
    (0..3).map(|n| (a[n] - b[n]).powi(2)).sum::<f64>().sqrt()
}

/// The rows weigh a difference from `target` in lightness, in chroma and in hue. Chroma is cheap in
/// vivid colours, as CIEDE2000 has it; hue is dear; and near grey, any tint is.
pub(super) fn weights(target: Look) -> Matrix3 {
    let chroma = chroma(target);
    let [a, b] = if chroma > 1e-9 {
        [target[1] / chroma, target[2] / chroma]
    } else {
        [1.0, 0.0]
    };
    let (along, across) = (chroma_weight(chroma), 3.0 + 2.0 / (1.0 + chroma / 3.0));
    Matrix3([
        [1.0, 0.0, 0.0],
        [0.0, along * a, along * b],
        [0.0, -across * b, across * a],
    ])
}

pub(super) fn chroma_weight(chroma: f64) -> f64 {
    0.45 + 4.55 / (1.0 + chroma / 3.0)
}
