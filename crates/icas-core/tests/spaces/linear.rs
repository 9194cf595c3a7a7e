//! Matrix spaces and their polar forms, both ways.

use icas_core::spaces::{HueUnit, LinearSpace, Polar, RgbSpace};
use icas_core::{Error, Icas, Matrix3};

use crate::{assert_near, random_pixels, wide};

fn spaces() -> impl Iterator<Item = LinearSpace> {
    let lpy = RgbSpace::ALL
        .iter()
        .map(|rgb| LinearSpace::lpy(rgb).unwrap());
    LinearSpace::ALL.iter().copied().chain(lpy)
}

#[test]
fn spaces_are_found_by_name() {
    for space in LinearSpace::ALL {
        assert_eq!(
            LinearSpace::named(&space.name().to_uppercase()),
            Some(*space)
        );
    }
    for space in RgbSpace::ALL {
        assert_eq!(
            RgbSpace::named(&space.name().replace(' ', "-")),
            Some(*space)
        );
    }
    assert_eq!(LinearSpace::named("I1I2I3"), Some(LinearSpace::OHTA));
    // YCbCr has its channels in another order.
    for unknown in ["", "YCbCr", "yuv2", "yüv"] {
        assert_eq!(LinearSpace::named(unknown), None);
    }
}

#[test]
fn hsi_and_ohta_follow_their_formulas() {
    let [r, g, b] = [0.9, 0.4, 0.2];
    let mean = (r + g + b) / 3.0;
    let hsi = [mean, r - (g + b) / 2.0, (b - g) * 3f64.sqrt() / 2.0];
    assert_near(LinearSpace::HSI.forward([r, g, b]), hsi, 1e-12);
    let ohta = [mean, (r - b) / 2.0, (2.0 * g - r - b) / 4.0];
    assert_near(LinearSpace::OHTA.forward([r, g, b]), ohta, 1e-12);
}

#[test]
fn pixels_match_single_colors_and_come_back() {
    for space in spaces() {
        for count in [0, 1, 5, 256, 601] {
            let rgb = random_pixels(count);
            let (mut there, mut back) = (vec![[0.0; 3]; count], vec![[0.0; 3]; count]);
            space.forward_pixels(&rgb, &mut there).unwrap();
            space.backward_pixels(&there, &mut back).unwrap();
            for n in 0..count {
                let exact = space.forward(wide(rgb[n]));
                assert_near(wide(there[n]), exact, 1e-6);
                assert_near(space.backward(exact), wide(rgb[n]), 1e-12);
                assert_near(wide(back[n]), wide(rgb[n]), 1e-6);
            }
        }
    }
}

#[test]
fn polar_pixels_match_single_colors_and_come_back() {
    let rgb = random_pixels(601);
    for space in spaces() {
        for unit in [HueUnit::Degrees, HueUnit::Radians] {
            let (mut there, mut back) = (vec![[0.0; 3]; 601], vec![[0.0; 3]; 601]);
            space.polar_pixels(&rgb, &mut there, unit).unwrap();
            space
                .polar_backward_pixels(&there, &mut back, unit)
                .unwrap();
            for n in 0..rgb.len() {
                let exact = space.polar(wide(rgb[n]));
                assert_near(
                    wide(there[n]),
                    [exact.achromatic(), exact.chroma(), exact.hue(unit)],
                    1e-3,
                );
                assert_near(space.polar_backward(exact), wide(rgb[n]), 1e-12);
                assert_near(wide(back[n]), wide(rgb[n]), 2e-6);
            }
        }
    }
}

#[test]
fn the_primaries_and_secondaries_form_a_regular_hexagon_in_icas() {
    let corners = [
        [1, 0, 0],
        [1, 0, 1],
        [0, 0, 1],
        [0, 1, 1],
        [0, 1, 0],
        [1, 1, 0],
    ];
    for (hue, corner) in (45..).step_by(60).zip(corners) {
        let rgb = corner.map(f64::from);
        let polar = LinearSpace::ICAS.polar(rgb);
        let found = [polar.hue(HueUnit::Degrees), polar.chroma()];
        assert_near(found, [hue.into(), (2.0f64 / 3.0).sqrt()], 1e-12);
        assert_near(
            found,
            [Icas::from_rgb(rgb).hue(), Icas::from_rgb(rgb).chroma()],
            1e-12,
        );
    }
}

#[test]
fn grays_have_no_hue_or_chroma() {
    let grays: Vec<_> = (0..=255u8)
        .map(|code| [f32::from(code) / 255.0; 3])
        .collect();
    for space in spaces() {
        let mut polar = [[1.0; 3]; 256];
        space
            .polar_pixels(&grays, &mut polar, HueUnit::Degrees)
            .unwrap();
        for (pixel, &gray) in polar.iter().zip(&grays) {
            assert_eq!(pixel[1..], [0.0, 0.0]);
            assert_eq!(space.polar(wide(gray)).saturation(), 0.0);
        }
    }
    let without_gray_axis = LinearSpace::new(Matrix3::IDENTITY).unwrap();
    assert_near(
        [without_gray_axis.polar([1.0; 3]).chroma()],
        [2f64.sqrt()],
        1e-12,
    );
}

#[test]
fn hue_stays_below_a_full_turn() {
    assert_eq!(
        Polar::new(1.0, 1.0, -1e-20, HueUnit::Degrees).hue(HueUnit::Degrees),
        0.0
    );
    for unit in [HueUnit::Degrees, HueUnit::Radians] {
        let mut polar = [[0.0; 3]];
        LinearSpace::HSI
            .polar_pixels(&[[1.0, 1e-9, 0.0]], &mut polar, unit)
            .unwrap();
        assert_eq!(polar[0][2], 0.0);
    }
}

#[test]
fn slices_of_different_lengths_are_refused() {
    let (space, unit) = (LinearSpace::YUV, HueUnit::Degrees);
    let (from, mut to) = ([[0.5; 3]; 512], [[7.0; 3]; 256]);
    let error = Err(Error::Length {
        needed: 512,
        found: 256,
    });
    assert_eq!(space.forward_pixels(&from, &mut to), error);
    assert_eq!(space.backward_pixels(&from, &mut to), error);
    assert_eq!(space.polar_pixels(&from, &mut to, unit), error);
    assert_eq!(space.polar_backward_pixels(&from, &mut to, unit), error);
    assert_eq!(to, [[7.0; 3]; 256]);
}
