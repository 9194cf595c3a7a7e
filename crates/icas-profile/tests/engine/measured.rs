//! The measured model's colour: accuracy, intents and smoothness.

use icas_profile::{
    Black, Intent, Lab, Layout, Matcher, Measurements, Options, Press, Separator, Source,
};

use crate::support::*;

fn assert_within((mean, p95): (f64, f64), most: (f64, f64), what: impl std::fmt::Debug) {
    assert!(
        mean <= most.0 && p95 <= most.1,
        "{what:?}: mean {mean:.3}, p95 {p95:.3}"
    );
}

#[test]
fn fogra39_prints_its_own_chart_in_every_black_mode() {
    let press = press("fogra39");
    let judge = Judge::new(&press, &fogra39_measurements());
    for black in BLACKS {
        assert_within(judge.score(&press, black), (0.2, 0.6), black);
    }
}

#[test]
#[ignore = "needs ICAS_REFERENCE_DATA"]
fn the_reference_presses_print_their_charts() {
    for (name, file) in [("fogra51", "FOGRA51"), ("fogra52", "FOGRA52")] {
        let data = reference(&format!("presses/{file}.txt"));
        let judge = Judge::new(&press(name), &Measurements::parse(&data).unwrap());
        for black in BLACKS {
            assert_within(judge.score(&press(name), black), (0.2, 0.6), (name, black));
        }
        assert_within(
            judge.score(&Press::from_bytes(&data).unwrap(), Black::MinInk),
            (0.2, 0.6),
            file,
        );
    }
    let measurements = Measurements::parse(&reference("presses/FOGRA55.txt")).unwrap();
    for name in ["hexachrome", "fogra55"] {
        assert_within(
            Judge::new(&press(name), &measurements).score(&press(name), Black::MinInk),
            (0.8, 2.3),
            name,
        );
    }
}

#[test]
#[ignore = "needs ICAS_REFERENCE_DATA"]
fn photographs_take_a_quarter_less_ink_than_with_a_conventional_profile() {
    let (press, photographs) = (press("fogra51"), reference_photographs());
    let judge = Judge::new(
        &press,
        &Measurements::parse(&reference("presses/FOGRA51.txt")).unwrap(),
    );
    let peer = reference("profiles/PSOcoated_v3_300_mth.icc");
    let theirs: Vec<Vec<f64>> = lcms(
        &photographs,
        Some(&srgb()),
        Some(&peer),
        lcms2::Intent::RelativeColorimetric,
    )
    .chunks(4)
    .map(Vec::from)
    .collect();
    let ours = separate(
        &press,
        &Source::srgb(),
        &colorimetric(Black::MinInk),
        &photographs,
    );
    let wanted = Source::srgb().to_lab(&photographs).unwrap();
    assert!(total(&ours.concat()) <= 0.75 * total(&theirs.concat()));
    assert!(errors(&judge.printed(&ours), &wanted).0 <= errors(&judge.printed(&theirs), &wanted).0);
}

#[test]
fn every_kind_of_source_is_as_accurate() {
    let press = press("fogra51");
    // Colours that the press can print, and that Adobe RGB holds.
    let mixes: Vec<Vec<f64>> = random_values(1, 4000)
        .chunks(4)
        .map(|mix| mix.iter().map(|area| 0.1 + 0.5 * area).collect())
        .collect();
    let wanted = printed(&press, &mixes);
    let values: Vec<f64> = wanted
        .iter()
        .flat_map(|&lab| <[f64; 3]>::from(lab))
        .collect();
    let options = colorimetric(Black::MinInk);
    assert_within(
        errors(
            &printed(&press, &separate(&press, &Source::lab(), &options, &values)),
            &wanted,
        ),
        (0.1, 0.3),
        "Lab",
    );
    for (primaries, gamma) in [(ADOBE_RGB, 2.2), (ADOBE_RGB, 1.0), (PROPHOTO, 1.8)] {
        let profile = rgb_profile(primaries, gamma);
        let rgb = lcms(
            &values,
            None,
            Some(&profile),
            lcms2::Intent::RelativeColorimetric,
        );
        let pixels = separate(&press, &Source::from_icc(&profile).unwrap(), &options, &rgb);
        assert_within(
            errors(&printed(&press, &pixels), &wanted),
            (0.1, 0.3),
            (primaries, gamma),
        );
    }
}

#[test]
fn the_table_agrees_with_the_exact_search() {
    let (press, values, options) = (press("fogra55"), photograph(), Options::default());
    let matcher = Matcher::new(&press, &options).unwrap();
    let exact: Vec<Lab> = Source::srgb()
        .to_lab(&values)
        .unwrap()
        .into_iter()
        .map(|color| matcher.find(color).printed)
        .collect();
    assert_within(
        errors(
            &printed(
                &press,
                &separate(&press, &Source::srgb(), &options, &values),
            ),
            &exact,
        ),
        (0.3, 1.4),
        "table",
    );
    assert!(!matcher.find(Lab::new(88.0, -79.0, 81.0)).in_gamut);
}

fn assert_smooth(press: &Press, intent: Intent) {
    let pixels = separate(
        press,
        &Source::srgb(),
        &options(|options| options.intent = intent),
        &ramps(),
    );
    let colors = printed(press, &pixels);
    for (ramp, (pixels, colors)) in pixels.chunks(256).zip(colors.chunks(256)).enumerate() {
        for step in 1..256 {
            let ink = pixels[step]
                .iter()
                .zip(&pixels[step - 1])
                .map(|(a, b)| (a - b).abs())
                .fold(0.0, f64::max);
            let (color, lighter) = (
                colors[step].delta_e(colors[step - 1]),
                colors[step].l - colors[step - 1].l,
            );
            // Absolute greys that the press cannot reach change tint at one lightness, which wobbles.
            let wobble = if intent == Intent::Absolute {
                0.1
            } else {
                0.02
            };
            // Through grey, the source itself steps by nearly 2 ΔE00. On paper as dark as newsprint,
            // the absolute intent must match that within a very small gamut.
            let is_cramped = intent == Intent::Absolute && press.paper().l < 85.0;
            let most = if is_cramped { 2.5 } else { 2.0 };
            let smooth = ink <= 0.05 && color <= most && (ramp > 0 || lighter < wobble);
            assert!(
                smooth,
                "{press:?} {intent:?}, ramp {ramp} at {step}: ink {ink:.3}, ΔE {color:.2}, L* {lighter:.3}"
            );
        }
    }
    if intent != Intent::Absolute {
        assert_eq!(total(&pixels[0]), 0.0, "white");
        // Where black ink is tinted, the dark greys turn to it gradually.
        let neutral = if press.inks()[3].solid().chroma() > 1.5 {
            190
        } else {
            256
        };
        assert!(
            colors[..neutral].iter().all(|gray| gray.chroma() <= 1.5),
            "{press:?} {intent:?}"
        );
    }
    assert_eq!(
        (total(&pixels[255]), pixels[255][3]),
        (1.0, 1.0),
        "black on {press:?} {intent:?}"
    );
}

#[test]
fn ramps_are_smooth_on_every_press_and_in_every_intent() {
    built_in().for_each(|press| {
        INTENTS
            .into_iter()
            .for_each(|intent| assert_smooth(&press, intent))
    });
}

#[test]
#[ignore = "needs icc-profiles-free"]
fn newsprint_and_web_offset_are_as_smooth() {
    for name in ["TR002", "TR005", "FOGRA28L", "FOGRA40L"] {
        let press =
            Press::from_bytes(&std::fs::read(format!("/usr/share/color/icc/{name}.ti3")).unwrap())
                .unwrap();
        INTENTS
            .into_iter()
            .for_each(|intent| assert_smooth(&press, intent));
    }
}

#[test]
fn blue_does_not_turn_purple() {
    let blue = &separate(
        &press("fogra51"),
        &Source::srgb(),
        &Options::default(),
        &[0.0, 0.0, 1.0],
    )[0];
    assert!(blue[1] <= blue[0] - 0.12 && blue[0] > 0.95, "{blue:?}");
}

#[test]
fn perceptual_keeps_shadow_detail_that_relative_clips() {
    let press = press("fogra51");
    let [clipped, compensated, kept] = [
        colorimetric(Black::MinInk),
        Options::default(),
        options(|options| options.intent = Intent::Perceptual),
    ]
    .map(|options| {
        let grays = separate(
            &press,
            &Source::srgb(),
            &options,
            [[0.0; 3], [0.1; 3]].as_flattened(),
        );
        press.predict(&grays[1]).l - press.predict(&grays[0]).l
    });
    assert!(
        clipped < 0.5 && compensated > 3.0 && kept > compensated + 0.5,
        "{clipped} {compensated} {kept}"
    );
}

#[test]
fn absolute_matches_colours_as_measured() {
    let (press, wanted) = (
        press("fogra52"),
        [Lab::new(85.0, 0.0, 0.0), Lab::new(60.0, 20.0, 15.0)],
    );
    let rgb = lcms(
        wanted.map(<[f64; 3]>::from).as_flattened(),
        None,
        Some(&srgb()),
        lcms2::Intent::RelativeColorimetric,
    );
    let pixels = separate(
        &press,
        &Source::srgb(),
        &options(|options| options.intent = Intent::Absolute),
        &rgb,
    );
    for (color, wanted) in printed(&press, &pixels).into_iter().zip(wanted) {
        assert!(press.to_absolute(color).delta_e(wanted) < 0.3, "{color:?}");
    }
}

#[test]
fn grey_pixels_print_in_black_alone_at_their_lightness() {
    let (press, grays) = (press("fogra51"), [0.0, 0.25, 0.5, 0.75, 1.0]);
    let separator = Separator::new(&press, &Source::srgb(), &colorimetric(Black::Light)).unwrap();
    let pixels = separate_as(&separator, Layout::Gray, &grays);
    assert!(pixels.iter().all(|areas| total(areas) == areas[3]));
    assert_eq!((pixels[0][3], pixels[4][3]), (1.0, 0.0));
    for (areas, gray) in pixels.iter().zip(grays).skip(1) {
        assert!(
            (press.predict(areas).l - Source::srgb().to_lab(&[gray; 3]).unwrap()[0].l).abs() < 0.05
        );
    }
}
