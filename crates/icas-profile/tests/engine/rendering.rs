//! How all of sRGB is rendered: vivid colours, shading, random gradients and clean colours.

use icas_profile::icc::{self, Version};
use icas_profile::{Black, Intent, Lab, Layout, Matcher, Options, Press, Separator, Source};

use crate::card::{self, Card, STEPS};
use crate::support::*;

fn rendering(intent: Intent, black: Black) -> Options {
    options(|options| (options.intent, options.black) = (intent, black))
}

fn gradient(from: [f64; 3], to: [f64; 3]) -> impl Iterator<Item = f64> {
    card::gradient(from, to).flatten()
}

/// What a rendering makes of seeded random colours, gradients and shading.
#[derive(Debug)]
struct Scores {
    /// The mean ΔE00 of the colours.
    error: f64,
    /// The most that a plate changes for one 8-bit code, in points.
    step: f64,
    /// The most that L* rises where shading should only fall.
    reversal: f64,
    /// Printed over original distance across 16 codes of shading: the 5th percentile.
    detail: f64,
}

impl Scores {
    fn of(press: &Press, options: &Options, seed: u64) -> Self {
        let card = Card::new(press, options, seed);
        let [reversal, detail] = card.reversal_and_detail(24);
        Self {
            error: card.error(),
            step: card.step(300),
            reversal,
            detail,
        }
    }
}

/// Every black mode of a press keeps the promised steps and reversals. `errors` are the most for no
/// compensation, heavy and perceptual heavy, and `details` the least for relative and perceptual.
fn check_press(name: &str, errors: [f64; 3], details: [f64; 2]) {
    let press = press(name);
    let many_inks = press.inks().len() > 4;
    for (seed, black) in (0..).zip(BLACKS) {
        let steepest = match black {
            _ if many_inks => 6.0,
            Black::MinInk | Black::Heavy => 5.0,
            _ => 3.5,
        };
        for (n, intent) in [Intent::Relative, Intent::Perceptual]
            .into_iter()
            .enumerate()
        {
            let card = Scores::of(&press, &rendering(intent, black), seed);
            let close = black != Black::Heavy || card.error <= errors[1 + n];
            let smooth = card.step <= steepest && card.reversal <= 0.7;
            assert!(
                close && smooth && card.detail >= details[n],
                "{name} {black:?} {intent:?}: {card:?}"
            );
        }
    }
    for black in [Black::MinInk, Black::Heavy] {
        let card = Scores::of(&press, &colorimetric(black), 4);
        assert!(
            card.error <= errors[0] && card.step <= 10.0 && card.reversal <= 1.5,
            "{name} {black:?}: {card:?}"
        );
    }
}

// The errors are those of ECI's and ColorLogic's profiles for the same presses, or less.
#[test]
fn coated_paper_is_rendered_as_well_as_by_the_usual_profile() {
    check_press("fogra51", [4.3, 4.9, 5.6], [0.15, 0.3]);
}

#[test]
fn so_is_uncoated_paper() {
    check_press("fogra52", [8.0, 9.2, 10.6], [0.12, 0.2]);
}

#[test]
fn so_are_seven_inks() {
    check_press("fogra55", [3.3, 3.9, 4.6], [0.2, 0.35]);
}

#[test]
fn newsprint_is_as_smooth() {
    check_press("snap", [11.0, 13.2, 14.2], [0.08, 0.1]);
}

#[test]
fn hue_gives_way_near_solids_and_holds_in_blue_and_skin() {
    for press in ["fogra51", "fogra52"].map(press) {
        let skin = [0.9, 0.67, 0.55];
        let values = [[1.0, 1.0, 0.0], [1.0, 0.0, 1.0], [0.0, 0.0, 1.0], skin];
        for options in [
            usual(),
            colorimetric(Black::MinInk),
            rendering(Intent::Perceptual, Black::Heavy),
        ] {
            let pixels = separate(&press, &Source::srgb(), &options, values.as_flattened());
            assert!(
                pixels[0][0] <= 0.04 && pixels[1][0] <= 0.38,
                "{press:?}: {pixels:?}"
            );
            assert!(pixels[2][0] - pixels[2][1] >= 0.15, "{press:?}: {pixels:?}");
            let hue = |color: Lab| color.b.atan2(color.a).to_degrees();
            assert!(
                (hue(press.predict(&pixels[3])) - hue(Source::srgb().to_lab(&skin).unwrap()[0]))
                    .abs()
                    < 2.0
            );
        }
    }
}

#[test]
fn no_intent_puts_black_in_clean_light_colours() {
    let rgb = [
        [135.0, 206.0, 235.0],
        [255.0, 192.0, 203.0],
        [255.0, 215.0, 0.0],
        [144.0, 238.0, 144.0],
    ];
    let rgb: Vec<f64> = rgb.as_flattened().iter().map(|code| code / 255.0).collect();
    let cmyk = [
        [1.0, 0.0, 0.0, 0.0],
        [0.0, 0.0, 1.0, 0.0],
        [0.5, 0.0, 0.5, 0.0],
        [0.0, 0.4, 0.0, 0.0],
    ];
    let coated = Source::cmyk_of(&press("fogra39")).unwrap();
    for press in ["fogra51", "fogra52"].map(press) {
        for intent in [Intent::Relative, Intent::Perceptual, Intent::Saturation] {
            let options = rendering(intent, Black::MinInk);
            let mut pixels = separate(&press, &Source::srgb(), &options, &rgb);
            pixels.extend(separate(&press, &coated, &options, cmyk.as_flattened()));
            assert!(
                pixels.iter().all(|areas| areas[3] <= 0.02),
                "{press:?} {intent:?}: {pixels:?}"
            );
        }
    }
}

#[test]
fn perceptual_leaves_a_source_that_fits_the_press() {
    let source = Source::cmyk_of(&press("snap")).unwrap();
    let values: Vec<f64> = random_values(5, 2000)
        .iter()
        .map(|area| 0.6 * area)
        .collect();
    let press = press("fogra51");
    let [relative, perceptual] = [Intent::Relative, Intent::Perceptual].map(|intent| {
        printed(
            &press,
            &separate(&press, &source, &rendering(intent, Black::Heavy), &values),
        )
    });
    assert!(
        errors(&relative, &perceptual).0 < 0.15,
        "{:?}",
        errors(&relative, &perceptual)
    );
}

/// sRGB's red, yellow, green, cyan, blue and magenta.
const CORNERS: [[f64; 3]; 6] = [
    [1.0, 0.0, 0.0],
    [1.0, 1.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 1.0, 1.0],
    [0.0, 0.0, 1.0],
    [1.0, 0.0, 1.0],
];

#[test]
fn saturation_puts_corners_on_solids_and_keeps_their_tints_pure() {
    for (name, black) in [
        ("fogra51", Black::MinInk),
        ("fogra52", Black::Medium),
        ("fogra55", Black::Heavy),
    ] {
        let press = press(name);
        let separator = Separator::new(
            &press,
            &Source::srgb(),
            &rendering(Intent::Saturation, black),
        )
        .unwrap();
        for corner in CORNERS {
            let tints = separate_as(
                &separator,
                Layout::Rgb,
                &gradient([1.0; 3], corner).collect::<Vec<_>>(),
            );
            let solid = &tints[STEPS - 1];
            assert!(
                solid.iter().all(|&area| area == 0.0 || area == 1.0),
                "{name} {corner:?}: {solid:?}"
            );
            assert!((1.0..=2.0).contains(&total(solid)) && solid[3] == 0.0);
            if press.inks().len() == 4 || total(&corner) == 2.0 {
                assert_eq!(solid[..3], corner.map(|channel| 1.0 - channel), "{name}");
            }
            let is_pure =
                |areas: &Vec<f64>| areas.iter().zip(solid).all(|(area, solid)| area <= solid);
            assert!(
                tints.iter().all(is_pure) && tints.is_sorted_by_key(|areas| total(areas)),
                "{name} {corner:?}"
            );
        }
    }
}

#[test]
fn kept_greys_print_in_black_alone_with_a_smooth_hand_over() {
    for (name, black) in [
        ("fogra51", Black::Heavy),
        ("fogra52", Black::MinInk),
        ("fogra51", Black::Light),
        ("fogra55", Black::Medium),
    ] {
        let press = press(name);
        let options = options(|options| (options.black, options.keep_gray) = (black, true));
        let grays = separate(
            &press,
            &Source::srgb(),
            &options,
            &gradient([1.0; 3], [0.0; 3]).collect::<Vec<_>>(),
        );
        assert!(
            grays.iter().all(|areas| total(areas) == areas[3]),
            "{name} {black:?}"
        );
        assert!(
            grays.is_sorted_by_key(|areas| areas[3])
                && grays[0][3] == 0.0
                && grays[STEPS - 1][3] == 1.0
        );
        let card = Scores::of(&press, &options, 6);
        assert!(
            card.step <= 6.0 && card.reversal <= 0.7,
            "{name} {black:?}: {card:?}"
        );
        let matched = Matcher::new(&press, &options)
            .unwrap()
            .find(Lab::new(50.0, 0.0, 0.0))
            .areas;
        assert_eq!(total(&matched), matched[3]);
    }
}

/// sRGB through a profile in Little CMS, in 16 bits.
fn through(
    profile: &[u8],
    intent: lcms2::Intent,
    compensate: bool,
    values: &[f64],
) -> Vec<Vec<f64>> {
    use lcms2::{Flags, PixelFormat, Profile, Transform};
    let flags = if compensate {
        Flags::NO_OPTIMIZE | Flags::BLACKPOINT_COMPENSATION
    } else {
        Flags::NO_OPTIMIZE
    };
    let profile = Profile::new_icc(profile).unwrap();
    let transform: Transform<[u16; 3], [u16; 4]> = Transform::new_flags(
        &Profile::new_srgb(),
        PixelFormat::RGB_16,
        &profile,
        PixelFormat::CMYK_16,
        intent,
        flags,
    )
    .unwrap();
    let codes: Vec<u16> = values
        .iter()
        .map(|value| (value * 65535.0).round() as u16)
        .collect();
    let mut inks = vec![[0; 4]; values.len() / 3];
    transform.transform_pixels(codes.as_chunks().0, &mut inks);
    inks.iter()
        .map(|pixel| {
            pixel
                .iter()
                .map(|&code| f64::from(code) / 65535.0)
                .collect()
        })
        .collect()
}

#[test]
fn profiles_render_as_the_separator_does_and_print_black_in_black_alone() {
    let values = [vec![0.0; 3], CORNERS.concat(), random_values(7, 3000)].concat();
    let keep_black = options(|options| (options.black, options.keep_black) = (Black::Medium, true));
    let cases = [
        ("fogra51", Version::V4, usual()),
        ("fogra52", Version::V2, usual()),
        ("fogra52", Version::V4, keep_black.clone()),
        ("fogra51", Version::V2, keep_black.clone()),
        ("snap", Version::V2, keep_black),
    ];
    let intents = [
        (Intent::Relative, lcms2::Intent::RelativeColorimetric, true),
        (Intent::Perceptual, lcms2::Intent::Perceptual, false),
        (Intent::Perceptual, lcms2::Intent::Perceptual, true),
        (Intent::Saturation, lcms2::Intent::Saturation, false),
    ];
    for (name, version, options) in cases {
        let press = press(name);
        let profile = icc::output_profile(&press, &options, version).unwrap();
        for (intent, theirs, compensate) in intents {
            let case = format!("{name} {version:?} {intent:?} {compensate}");
            let pixels = through(&profile, theirs, compensate, &values);
            assert!(
                total(&pixels[0][..3]) < 0.004 && pixels[0][3] > 0.996,
                "{case}: {:?}",
                pixels[0]
            );
            if intent == Intent::Saturation {
                for (areas, corner) in pixels[1..].iter().zip(CORNERS) {
                    // A corner falls between the nodes of a profile's Lab grid.
                    let near = (0..3).all(|n| (areas[n] + corner[n] - 1.0).abs() < 0.06)
                        && areas[3] < 0.02;
                    assert!(near, "{case}: {areas:?}");
                }
            }
            if !options.keep_black {
                let ours = separate(
                    &press,
                    &Source::srgb(),
                    &rendering(intent, options.black),
                    &values,
                );
                let (mean, _) = errors(&printed(&press, &pixels), &printed(&press, &ours));
                // A profile is given colours after compensation, so it cannot aim back toward the original.
                let most = if intent == Intent::Relative { 1.2 } else { 0.8 };
                assert!(mean < most, "{case}: {mean}");
            }
        }
    }
}
