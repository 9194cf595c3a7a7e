//! Lpy and Lch(py), against Sverdlov's figures for sRGB and his definition for other primaries.

use icas_core::Error;
use icas_core::spaces::{HueUnit, LinearSpace, RgbSpace};

use crate::{assert_near, assert_rows};

const PRIMARIES: [[f64; 3]; 3] = icas_core::Matrix3::IDENTITY.0;

#[test]
fn srgb_matches() {
    let from_weights = LinearSpace::lpy_from_weights([0.2126, 0.7152, 0.0722]);
    for lpy in [
        LinearSpace::lpy(&RgbSpace::SRGB).unwrap(),
        from_weights.unwrap(),
    ] {
        let forward = [
            [0.2126, 0.7152, 0.0722],
            [0.6468, -0.6468, 0.0],
            [0.7325, 0.2649, -0.9974],
        ];
        let backward = [
            [1.0, 1.1355, 0.0724],
            [1.0, -0.4107, 0.0724],
            [1.0, 0.7248, -0.9302],
        ];
        assert_rows(lpy.matrix(), forward, 1e-4);
        // The printed figures start from weights of four decimals, and inverting magnifies that.
        assert_rows(lpy.inverse_matrix(), backward, 1.5e-4);
        // Red starts at 0°, so its hue is the turn.
        let [red, green, blue] = PRIMARIES.map(|rgb| lpy.polar(rgb).hue(HueUnit::Degrees));
        assert_near([red, green - red, blue - red], [48.6, 109.2, 221.4], 0.05);
    }
}

#[test]
fn the_definition_holds_for_any_primaries() {
    let mut random = fastrand::Rng::with_seed(2);
    let random = (0..200).map(|_| {
        let weights = [(); 3].map(|()| random.f64());
        weights.map(|weight| weight / weights.iter().sum::<f64>())
    });
    let imaginary_blue = [0.344, 0.728, -0.072];
    for weights in RgbSpace::ALL
        .iter()
        .map(RgbSpace::luminance_weights)
        .chain(random)
        .chain([imaginary_blue])
    {
        let lpy = LinearSpace::lpy_from_weights(weights).unwrap();
        let primaries = PRIMARIES.map(|rgb| lpy.polar(rgb));
        assert_near(primaries.map(|p| p.achromatic()), weights, 1e-12);
        assert_near(
            primaries.map(|p| p.achromatic().hypot(p.chroma())),
            [1.0; 3],
            1e-12,
        );
        assert_near(lpy.forward([1.0; 3]), [1.0, 0.0, 0.0], 1e-12);
        assert_near(
            [lpy.polar([1.0, 1.0, 0.0]).hue(HueUnit::Degrees)],
            [90.0],
            1e-9,
        );
        assert!(
            lpy.forward(PRIMARIES[0])[1] > 0.0,
            "red is on the purple side"
        );
    }
}

#[test]
fn saturation_does_not_change_with_exposure() {
    let lpy = LinearSpace::lpy(&RgbSpace::SRGB).unwrap();
    let found = [1.0, 0.1].map(|level| lpy.polar([level, level, 0.0]).saturation());
    assert_near(found, [0.9974 / 0.9278; 2], 1e-4);
}

#[test]
fn impossible_weights_are_refused() {
    for weights in [
        [0.0; 3],
        [0.3; 3],
        [0.0, 0.0, 1.0],
        [1.0, 0.0, 0.0],
        [1.5, -0.3, -0.2],
        [f64::NAN; 3],
    ] {
        assert_eq!(
            LinearSpace::lpy_from_weights(weights),
            Err(Error::LuminanceWeights)
        );
    }
}
