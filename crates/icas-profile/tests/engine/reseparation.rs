//! CMYK in, separated again.

use icas_profile::{Black, Press, Source, icc};

use crate::support::*;

fn profile_source(press: &Press) -> Source {
    Source::from_icc(&icc::embedded_profile(press, &cache()).unwrap().unwrap()).unwrap()
}

fn check_saving(press: &Press, source: &Source, before: &[Vec<f64>], most: f64) {
    let after = separate(press, source, &usual(), &before.concat());
    let (kept, (error, _)) = (
        total(&after.concat()) / total(&before.concat()),
        errors(&printed(press, &after), &printed(press, before)),
    );
    assert!(
        kept <= most && error <= 0.5,
        "kept {kept:.3} of the ink, off by {error:.2}"
    );
}

#[test]
fn a_conventional_separation_comes_back_with_less_ink() {
    let press = press("fogra39");
    let subdued: Vec<f64> = random_values(1, 6000)
        .iter()
        .map(|value| 0.25 + 0.5 * value)
        .collect();
    check_saving(
        &press,
        &profile_source(&press),
        &separate(
            &press,
            &Source::srgb(),
            &options(|options| options.black = Black::Light),
            &subdued,
        ),
        0.87,
    );
}

#[test]
#[ignore = "needs ICAS_REFERENCE_DATA"]
fn so_do_the_photographs_from_another_makers_profile() {
    let peer = reference("profiles/PSOcoated_v3_300_mth.icc");
    let before = lcms(
        &reference_photographs(),
        Some(&srgb()),
        Some(&peer),
        lcms2::Intent::RelativeColorimetric,
    );
    check_saving(
        &press("fogra51"),
        &Source::from_icc(&peer).unwrap(),
        &before.chunks(4).map(Vec::from).collect::<Vec<_>>(),
        0.78,
    );
}

#[test]
fn on_the_same_press_tints_stay_pure_and_solids_solid() {
    let press = press("fogra51");
    let tints = (0..4).flat_map(|ink| {
        (0..=255).map(move |code| {
            [0, 1, 2, 3].map(|n| {
                if n == ink {
                    f64::from(code) / 255.0
                } else {
                    0.0
                }
            })
        })
    });
    let mixes: Vec<[f64; 4]> = tints
        .chain([
            [1.0, 1.0, 0.0, 0.0],
            [0.0, 1.0, 1.0, 0.0],
            [1.0, 0.0, 1.0, 0.0],
            [0.0, 0.5, 1.0, 0.0],
        ])
        .collect();
    for (source, black) in [
        (profile_source(&press), Black::MinInk),
        (Source::cmyk_of(&press).unwrap(), Black::Light),
    ] {
        for (after, before) in separate(
            &press,
            &source,
            &options(|options| options.black = black),
            mixes.as_flattened(),
        )
        .iter()
        .zip(&mixes)
        {
            let same = |(a, b): (&f64, &f64)| {
                if *b == 0.0 || *b == 1.0 {
                    a == b
                } else {
                    (a - b).abs() < 0.001
                }
            };
            assert!(
                after.iter().zip(before).all(same),
                "{black:?}: {before:?} became {after:?}"
            );
        }
    }
}

#[test]
fn on_another_press_black_stays_black_alone_and_colours_are_matched() {
    let source = profile_source(&press("fogra52"));
    let blacks: Vec<f64> = (0..=255)
        .flat_map(|code| [0.0, 0.0, 0.0, f64::from(code) / 255.0])
        .collect();
    let colors: Vec<f64> = random_values(2, 2000)
        .iter()
        .map(|area| 0.1 + 0.5 * area)
        .collect();
    for (name, black) in [("fogra39", Black::Medium), ("fogra55", Black::MinInk)] {
        let pixels = separate(
            &press(name),
            &source,
            &colorimetric(black),
            &[blacks.as_slice(), &colors].concat(),
        );
        assert!(
            pixels[..256].iter().all(|areas| total(areas) == areas[3])
                && pixels[..256].is_sorted_by_key(|areas| areas[3])
        );
        assert_eq!((pixels[0][3], pixels[255][3]), (0.0, 1.0));
        assert!(
            errors(
                &printed(&press(name), &pixels[256..]),
                &source.to_lab(&colors).unwrap()
            )
            .0 < 0.2
        );
    }
}
