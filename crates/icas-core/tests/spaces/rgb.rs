//! RGB spaces, chromatic adaptation and conversion.

use icas_core::spaces::{Adaptation, Chromaticity, RgbConversion, RgbSpace, Transfer};
use icas_core::{Error, Xyz};

use crate::{PRINTED, assert_near, assert_rows, random_pixels, wide};

fn space(primaries: [(f64, f64); 3], white: Xyz, gamma: f64) -> Result<RgbSpace, Error> {
    RgbSpace::new(
        primaries.map(|(x, y)| Chromaticity::new(x, y)),
        white,
        Transfer::Gamma(gamma),
    )
}

const MONITOR: [(f64, f64); 3] = [(0.67, 0.32), (0.21, 0.71), (0.14, 0.07)];

#[test]
fn the_monitor_of_kovalskyi_and_others_matches() {
    let rows = [
        [0.5844, 0.1868, 0.1788],
        [0.2791, 0.6315, 0.0894],
        [0.0087, 0.0712, 1.0091],
    ];
    for white in [Xyz::new(0.950, 1.0, 1.089), Xyz::new(95.0, 100.0, 108.9)] {
        assert_rows(space(MONITOR, white, 2.2).unwrap().matrix(), rows, PRINTED);
    }
}

#[test]
fn the_standard_spaces_match() {
    let srgb = [
        [0.4124, 0.3576, 0.1805],
        [0.2126, 0.7152, 0.0722],
        [0.0193, 0.1192, 0.9505],
    ];
    assert_rows(RgbSpace::SRGB.matrix(), srgb, PRINTED);
    let adobe = [
        [2.04159, -0.56501, -0.34473],
        [-0.96924, 1.87597, 0.04156],
        [0.01344, -0.11836, 1.01517],
    ];
    assert_rows(RgbSpace::ADOBE_RGB.inverse_matrix(), adobe, 5e-6);
    let p3 = [
        [0.4866, 0.2657, 0.1982],
        [0.2290, 0.6917, 0.0793],
        [0.0, 0.0451, 1.0439],
    ];
    assert_rows(RgbSpace::DISPLAY_P3.matrix(), p3, PRINTED);
    let prophoto = [
        [0.7977, 0.1352, 0.0313],
        [0.2880, 0.7119, 0.0001],
        [0.0, 0.0, 0.8249],
    ];
    assert_rows(RgbSpace::PROPHOTO.matrix(), prophoto, 1e-4);
}

#[test]
fn adaptation_from_d65_to_d50_matches() {
    // The whites of ASTM E308, for which these matrices are usually quoted.
    let (d65, d50) = (
        Xyz::new(0.95047, 1.0, 1.08883),
        Xyz::new(0.96422, 1.0, 0.82521),
    );
    let bradford = [
        [1.0478, 0.0229, -0.0501],
        [0.0295, 0.9905, -0.0170],
        [-0.0092, 0.0150, 0.7521],
    ];
    assert_rows(
        Adaptation::Bradford.matrix(d65, d50).unwrap(),
        bradford,
        PRINTED,
    );
    let von_kries = [
        [1.0161, 0.0552, -0.0521],
        [0.0061, 0.9956, -0.0012],
        [0.0, 0.0, 0.7579],
    ];
    assert_rows(
        Adaptation::VonKries.matrix(d65, d50).unwrap(),
        von_kries,
        PRINTED,
    );
}

#[test]
fn only_absolute_conversion_tints_the_white() {
    let white = |adaptation| {
        RgbConversion::new(&RgbSpace::SRGB, &RgbSpace::PROPHOTO.linear(), adaptation)
            .convert([1.0; 3])
    };
    assert_near(white(Adaptation::Bradford), [1.0; 3], 1e-12);
    assert_near(white(Adaptation::VonKries), [1.0; 3], 1e-12);
    let xyz = RgbSpace::PROPHOTO.matrix() * white(Adaptation::Absolute);
    assert_near(xyz, RgbSpace::SRGB.white().into(), 1e-12);
}

#[test]
fn srgb_green_has_its_known_values_in_adobe_rgb() {
    let conversion =
        RgbConversion::new(&RgbSpace::SRGB, &RgbSpace::ADOBE_RGB, Adaptation::Bradford);
    assert_near(
        conversion.convert([0.0, 1.0, 0.0]).map(|x| x * 255.0),
        [144.0, 255.0, 60.0],
        0.5,
    );
}

#[test]
fn conversion_keeps_the_color_even_outside_the_gamut() {
    let rgb = random_pixels(300);
    let spaces = || {
        RgbSpace::ALL
            .iter()
            .flat_map(|space| [*space, space.linear()])
    };
    for (from, to) in spaces().flat_map(|from| spaces().map(move |to| (from, to))) {
        let conversion = RgbConversion::new(&from, &to, Adaptation::Bradford);
        let mut converted = vec![[0.0; 3]; rgb.len()];
        conversion.convert_pixels(&rgb, &mut converted).unwrap();
        let light = |rgb: [f64; 3]| rgb.map(|value| to.transfer().decode(value));
        for (&pixel, converted) in rgb.iter().zip(converted) {
            let (exact, lab) = (
                conversion.convert(wide(pixel)),
                from.rgb_to_lab(wide(pixel)),
            );
            assert_near(to.rgb_to_lab(exact).into(), lab.into(), 1e-6);
            assert_near(light(to.lab_to_rgb(lab)), light(exact), 1e-9);
            assert_near(light(wide(converted)), light(exact), 2e-6);
        }
        assert!(conversion.convert_pixels(&rgb, &mut []).is_err());
    }
}

#[test]
fn impossible_spaces_are_refused() {
    let in_line = [(0.1, 0.1), (0.3, 0.3), (0.5, 0.5)];
    let beside_white = [(0.67, 0.32), (0.21, 0.71), (0.5, 0.3)];
    for primaries in [in_line, beside_white, [(f64::NAN, 0.3); 3]] {
        assert_eq!(space(primaries, Xyz::D50, 2.2), Err(Error::Primaries));
    }
    for white in [
        [0.0; 3],
        [-1.0; 3],
        [1.0, 1.0, 0.0],
        [f64::NAN; 3],
        [f64::INFINITY, 1.0, 1.0],
    ]
    .map(Xyz::from)
    {
        assert_eq!(space(MONITOR, white, 2.2), Err(Error::WhitePoint));
        assert_eq!(
            Adaptation::VonKries.matrix(white, Xyz::D50),
            Err(Error::WhitePoint)
        );
    }
    assert_eq!(space(MONITOR, Xyz::D50, 0.0), Err(Error::Gamma(0.0)));
}
