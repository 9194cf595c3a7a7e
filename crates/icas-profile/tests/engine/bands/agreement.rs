//! A colour gets the same inks in whatever form it comes and goes.

use icas_profile::{Backend, Band, Layout, Plates, Sample};

use super::cases::{CASES, SAMPLES, decode, each, encode, random_codes, separate};

const PIXELS: usize = 301;

fn largest_difference(a: &[f32], b: &[f32]) -> f32 {
    assert_eq!(a.len(), b.len());
    let differences = a.iter().zip(b).map(|(a, b)| (a - b).abs());
    differences.max_by(f32::total_cmp).unwrap()
}

#[test]
fn samples_and_back_ends_agree_within_rounding() {
    let mut random = fastrand::Rng::with_seed(1);
    each(|case, separator, layout| {
        let codes = random_codes(&mut random, PIXELS * layout.channels());
        let portable = separator.clone().with_backend(Backend::PORTABLE);
        let expected = separate(&portable, &codes, layout, [Sample::U8, Sample::F32]);
        let expected = decode(&expected, Sample::F32);
        assert!(expected.iter().any(|&area| area > 0.75), "{}", case.name);
        let inks = separator.ink_count();
        for from in SAMPLES {
            let pixels = encode(&codes, layout, from);
            for to in SAMPLES {
                let found = decode(&separate(separator, &pixels, layout, [from, to]), to);
                let code = if to == Sample::U8 {
                    1.0 / 255.0
                } else {
                    1.0 / 65535.0
                };
                for (found, expected) in found.chunks(inks).zip(expected.chunks(inks)) {
                    // At the ink limit, each ink also gives way so that the rounded sum stays under it.
                    let margin = inks as f32 * code;
                    let limited = expected.iter().sum::<f32>() > case.limit - margin;
                    let allowed = 0.5 * code + 1e-3 + if limited { margin } else { 0.0 };
                    assert!(
                        largest_difference(found, expected) <= allowed
                            && found.iter().sum::<f32>() <= case.limit + 1e-5,
                        "{}, {separator:?}, {layout:?} {from:?} to {to:?}: {found:?}, not {expected:?}",
                        case.name
                    );
                }
            }
        }
    });
}

#[test]
fn the_order_of_channels_and_opaque_alpha_change_nothing() {
    let rgb = random_codes(&mut fastrand::Rng::with_seed(2), 3 * PIXELS);
    each(|case, separator, layout| {
        let order: &[usize] = match layout {
            Layout::Bgr => &[2, 1, 0],
            Layout::Rgba => &[0, 1, 2, 3],
            Layout::Bgra => &[2, 1, 0, 3],
            _ => return,
        };
        let reorder = |pixel: &[u8]| -> Vec<u8> {
            order
                .iter()
                .map(|&n| *pixel.get(n).unwrap_or(&255))
                .collect()
        };
        let codes: Vec<u8> = rgb.chunks(3).flat_map(reorder).collect();
        for from in SAMPLES {
            let inks = |codes, layout| {
                separate(
                    separator,
                    &encode(codes, layout, from),
                    layout,
                    [from, Sample::U16],
                )
            };
            assert!(
                inks(&codes, layout) == inks(&rgb, Layout::Rgb),
                "{}, {layout:?} {from:?}",
                case.name
            );
        }
    });
}

#[test]
fn paper_takes_no_ink_and_gray_takes_one() {
    each(|case, separator, layout| {
        let inks = |codes: &[u8]| separate(separator, codes, layout, [Sample::U8; 2]);
        let paper: &[u8] = match layout {
            Layout::Rgba | Layout::Bgra => &[10, 200, 90, 0],
            Layout::Lab => &[255, 128, 128],
            Layout::Cmyk => &[0; 4],
            _ => &[255; 3][..layout.channels()],
        };
        assert_eq!(
            inks(paper),
            vec![0; separator.ink_count()],
            "{}, {layout:?}",
            case.name
        );
        if layout == Layout::Gray && case.has_black {
            assert_eq!(
                inks(&[100]).iter().filter(|&&code| code > 0).count(),
                1,
                "{}",
                case.name
            );
        }
    });
}

#[test]
fn nan_counts_as_zero_and_infinity_is_clipped() {
    let mut random = fastrand::Rng::with_seed(3);
    let wild = [
        (f32::NAN, 0.0),
        (-f32::NAN, 0.0),
        (f32::INFINITY, 200.0),
        (f32::MAX, 200.0),
        (f32::NEG_INFINITY, -200.0),
        (f32::MIN, -200.0),
        (0.4, 0.4),
    ];
    each(|case, separator, layout| {
        let pick = |_| wild[random.usize(..wild.len())];
        let (values, mut tame): (Vec<f32>, Vec<f32>) =
            (0..PIXELS * layout.channels()).map(pick).unzip();
        if layout != Layout::Lab {
            tame.iter_mut()
                .for_each(|value| *value = value.clamp(0.0, 1.0));
        }
        let inks = |values: &[f32]| {
            let mut inks = vec![f32::NAN; PIXELS * separator.ink_count()];
            separator
                .separate(
                    Band::new(values, layout, PIXELS, 1),
                    Plates::chunky(&mut inks),
                )
                .unwrap();
            inks
        };
        let found = inks(&values);
        assert!(
            found.iter().all(|area| (0.0..=1.0).contains(area)),
            "{}",
            case.name
        );
        assert!(found == inks(&tame), "{}, {layout:?}", case.name);
    });
}

#[test]
fn typed_planes_are_the_bytes_planes() {
    let (separator, pixels) = (&CASES[0].separator, [9000u16, 30000, 50000]);
    let mut planes = [[0u16]; 4];
    let plates = Plates::planar(planes.iter_mut().map(|plane| &mut plane[..]));
    separator
        .separate(Band::new(&pixels, Layout::Rgb, 1, 1), plates)
        .unwrap();
    let expected = separate(
        separator,
        bytemuck::cast_slice(&pixels),
        Layout::Rgb,
        [Sample::U16; 2],
    );
    assert_eq!(bytemuck::cast_slice::<_, u8>(&planes), expected);
}
