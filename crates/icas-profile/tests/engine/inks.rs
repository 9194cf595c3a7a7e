//! Which inks print, and how much: black generation and limits.

use icas_core::Backend;
use icas_profile::{
    Band, Black, Error, Intent, Layout, Matcher, Model, Options, Percent, Plates, Separator, Source,
};

use crate::support::*;

#[test]
fn min_ink_prints_at_most_two_neighbours_and_black() {
    let values = [random_values(1, 60_000), photograph(), ramps()].concat();
    for (press, model) in
        built_in().flat_map(|press| [(press.clone(), Model::Measured), (press, Model::Analytic)])
    {
        let neighbors: Vec<[usize; 2]> = press.solver().unwrap().sectors().collect();
        for mut areas in separate(
            &press,
            &Source::srgb(),
            &options(|options| options.model = model),
            &values,
        ) {
            areas.remove(press.black());
            let fits = |pair: &[usize; 2]| {
                (0..areas.len()).all(|ink| areas[ink] == 0.0 || pair.contains(&ink))
            };
            assert!(neighbors.iter().any(fits), "{press:?} {model:?}: {areas:?}");
        }
    }
}

#[test]
fn no_colour_of_all_exceeds_the_ink_limit() {
    let mut plane: Vec<u8> = (0..=u16::MAX)
        .flat_map(|code| [0, (code >> 8) as u8, code as u8])
        .collect();
    let modes = BLACKS.map(|black| ("fogra51", Model::Measured, black));
    for (name, model, black) in modes.into_iter().chain([
        ("fogra51", Model::Analytic, Black::MinInk),
        ("fogra55", Model::Measured, Black::Light),
    ]) {
        let options = options(|options| {
            (options.model, options.black, options.ink_limit) = (model, black, Some(Percent(240.0)))
        });
        let separator = Separator::new(&press(name), &Source::srgb(), &options).unwrap();
        let (mut inks, mut tally) = (
            vec![0u8; separator.ink_count() << 16],
            icas_core::kernel::Tally::default(),
        );
        for red in 0..=255 {
            plane.iter_mut().step_by(3).for_each(|code| *code = red);
            separator
                .separate(
                    Band::new(&plane, Layout::Rgb, 1 << 16, 1),
                    Plates::chunky(&mut inks),
                )
                .unwrap();
            tally.add_chunky(
                Backend::widest(),
                &inks,
                separator.ink_count(),
                icas_core::kernel::Sample::U8,
            );
        }
        assert!(
            (560..=612).contains(&tally.highest),
            "{name} {model:?} {black:?}: {}",
            tally.highest
        );
    }
}

#[test]
fn odd_limits_hold_on_every_back_end() {
    let values = [random_values(2, 30_000), ramps()].concat();
    let codes: Vec<u8> = values
        .iter()
        .map(|value| (value * 255.0).round() as u8)
        .collect();
    for (black, limit) in [
        (Black::MinInk, 100.0),
        (Black::Heavy, 151.3),
        (Black::Medium, 187.7),
    ] {
        let mut options =
            options(|options| (options.black, options.ink_limit) = (black, Some(Percent(limit))));
        (options.max_black, options.min_dot) = (Percent(87.0), Percent(3.0));
        let separator = Separator::new(&press("hexachrome"), &Source::srgb(), &options).unwrap();
        for separator in Backend::available()
            .into_iter()
            .map(|backend| separator.clone().with_backend(backend))
        {
            let mut inks = vec![0u8; codes.len() * 2];
            separator
                .separate(
                    Band::new(&codes, Layout::Rgb, codes.len() / 3, 1),
                    Plates::chunky(&mut inks),
                )
                .unwrap();
            let coarse = inks
                .chunks(6)
                .map(|pixel| pixel.iter().map(|&code| f64::from(code) / 255.0).collect());
            for areas in separate_as(&separator, Layout::Rgb, &values)
                .into_iter()
                .chain(coarse)
            {
                let held = total(&areas) <= limit / 100.0 + 1e-9
                    && areas[3] <= 0.87
                    && areas.iter().all(|&area| area == 0.0 || area >= 0.03);
                assert!(held, "{black:?} on {}: {areas:?}", separator.backend());
            }
        }
    }
}

#[test]
fn a_lower_limit_gives_up_no_colour_that_fits_under_it() {
    let press = press("fogra51");
    let mixes: Vec<Vec<f64>> = random_values(3, 8000)
        .chunks(4)
        .filter(|mix| (1.8..2.2).contains(&total(mix)))
        .map(Vec::from)
        .collect();
    let values: Vec<f64> = printed(&press, &mixes)
        .into_iter()
        .flat_map(<[f64; 3]>::from)
        .collect();
    for black in [Black::MinInk, Black::Light] {
        let mut options = colorimetric(black);
        options.ink_limit = Some(Percent(220.0));
        let (mean, p95) = errors(
            &printed(&press, &separate(&press, &Source::lab(), &options, &values)),
            &labs(&values),
        );
        assert!(mean < 0.2 && p95 < 0.6, "{black:?}: {mean} {p95}");
    }
}

/// sRGB colours by the exact search, and by a table.
fn by_search_and_table(options: &Options, values: &[f64]) -> [Vec<Vec<f64>>; 2] {
    let press = press("fogra51");
    let matcher = Matcher::new(&press, options).unwrap();
    let colors = Source::srgb().to_lab(values).unwrap();
    [
        colors
            .into_iter()
            .map(|color| matcher.find(color).areas)
            .collect(),
        separate(&press, &Source::srgb(), options, values),
    ]
}

#[test]
fn a_limit_on_black_leaves_the_colours_that_need_less() {
    let navy = [26.0 / 255.0, 58.0 / 255.0, 138.0 / 255.0];
    let values = [&navy[..], &random_values(4, 3000), &ramps()[..3 * 256]].concat();
    for (black, intent, keep_gray) in [
        (Black::MinInk, Intent::Relative, false),
        (Black::MinInk, Intent::Saturation, false),
        (Black::Heavy, Intent::Perceptual, false),
        (Black::Heavy, Intent::Absolute, true),
        (Black::Medium, Intent::Relative, false),
    ] {
        let mut options = options(|options| {
            (options.black, options.intent, options.keep_gray) = (black, intent, keep_gray)
        });
        let free = by_search_and_table(&options, &values);
        options.max_black = Percent(80.0);
        let limited = by_search_and_table(&options, &values);
        // A table's cell can reach from well under the limit to over it.
        for (way, (untouched, slack)) in [(0.8, 0.0), (0.6, 0.01)].into_iter().enumerate() {
            for (free, limited) in free[way].iter().zip(&limited[way]) {
                let same = free
                    .iter()
                    .zip(limited)
                    .all(|(a, b)| (a - b).abs() <= slack);
                assert!(
                    limited[3] <= 0.8 && (same || free[3] > untouched),
                    "{black:?} {intent:?} {way}: {free:?} {limited:?}"
                );
            }
        }
    }
}

#[test]
fn other_inks_make_up_for_limited_black() {
    let press = press("fogra51");
    let values: Vec<f64> = random_values(5, 900)
        .iter()
        .map(|x| 0.12 + 0.12 * x)
        .collect();
    for black in [Black::Heavy, Black::Medium] {
        let mut options = options(|options| options.black = black);
        let free = by_search_and_table(&options, &values);
        options.max_black = Percent(70.0);
        for (free, limited) in free.iter().zip(by_search_and_table(&options, &values)) {
            assert!(mean(free.iter().map(|areas| areas[3])) > 0.72, "{black:?}");
            let (mean, _) = errors(&printed(&press, &limited), &printed(&press, free));
            assert!(mean < 0.5, "{black:?}: {mean}");
        }
    }
}

#[test]
fn a_limit_on_black_only_cuts_off_the_greys_that_are_black_alone() {
    let (press, grays) = (press("fogra51"), random_values(6, 200));
    let [free, limited] = [100.0, 80.0].map(|most| {
        let options = options(|options| options.max_black = Percent(most));
        let separator = Separator::new(&press, &Source::srgb(), &options).unwrap();
        separate_as(&separator, Layout::Gray, &grays)
    });
    for (free, limited) in free.iter().zip(limited) {
        assert!((free[3].min(0.8) - total(&limited)).abs() < 0.001);
    }
}

#[test]
fn heavy_is_min_ink_until_black_runs_out_then_reaches_the_darkest_neutral() {
    let (press, values) = (press("fogra51"), [photograph(), vec![0.0; 3]].concat());
    let [lean, heavy] = [Black::MinInk, Black::Heavy]
        .map(|black| separate(&press, &Source::srgb(), &colorimetric(black), &values));
    for (lean, heavy) in lean.iter().zip(&heavy).filter(|(lean, _)| lean[3] < 0.6) {
        assert!(
            heavy[..3].contains(&0.0) && lean.iter().zip(heavy).all(|(a, b)| (a - b).abs() < 0.03),
            "{lean:?} {heavy:?}"
        );
    }
    let mixes = (0..21 * 21 * 21)
        .map(|n| [n / 441, n / 21 % 21, n % 21, 20].map(|step| f64::from(step) / 20.0));
    let neutrals = mixes
        .filter(|mix| total(mix) <= 3.0)
        .map(|mix| press.predict(&mix))
        .filter(|color| color.chroma() <= 1.5);
    let (darkest, black) = (
        neutrals.map(|color| color.l).fold(100.0, f64::min),
        press.predict(&heavy[heavy.len() - 1]),
    );
    assert!(
        black.l <= darkest + 1.0 && black.chroma() <= 1.5,
        "{black:?} against {darkest}"
    );
}

#[test]
fn conventional_black_starts_where_it_is_told() {
    let (press, grays) = (press("fogra51"), &ramps()[..3 * 256]);
    let skin = [0.93, 0.76, 0.65];
    let mut ink = Vec::new();
    for (black, start) in [
        (Black::Medium, None),
        (Black::Light, None),
        (Black::Light, Some(60.0)),
    ] {
        let options =
            options(|options| (options.black, options.black_start) = (black, start.map(Percent)));
        let pixels = separate(&press, &Source::srgb(), &options, &[grays, &skin].concat());
        let first = pixels.iter().find(|areas| areas[3] > 0.005).unwrap();
        let wanted = start.unwrap_or(if black == Black::Light { 40.0 } else { 20.0 });
        assert!(
            (100.0 * first[0] - wanted).abs() < 10.0,
            "{black:?} {start:?}: {first:?}"
        );
        assert_eq!(pixels[256][3], 0.0, "skin");
        ink.push(total(&pixels.concat()));
    }
    assert!(ink[0] < ink[1] && ink[1] < ink[2]);
}

#[test]
fn keep_black_prints_text_in_black_alone_in_every_mode() {
    for black in BLACKS {
        let options = options(|options| (options.black, options.keep_black) = (black, true));
        let pixels = separate(
            &press("fogra39"),
            &Source::srgb(),
            &options,
            &[0.0, 0.0, 0.0, 0.004, 0.004, 0.004],
        );
        assert_eq!(pixels[0], [0.0, 0.0, 0.0, 1.0]);
        assert_eq!(
            total(&pixels[1]) > 2.0,
            black != Black::MinInk,
            "{black:?}: {:?}",
            pixels[1]
        );
    }
}

#[test]
fn amounts_out_of_range_are_refused_and_extremes_work() {
    let wrong: [fn(&mut Options); 4] = [
        |options| options.ink_limit = Some(Percent(2.4)),
        |options| options.max_black = Percent(f64::NAN),
        |options| options.min_dot = Percent(-1.0),
        |options| options.black_start = Some(Percent(100.0)),
    ];
    for change in wrong {
        assert!(matches!(
            Separator::new(&press("fogra51"), &Source::srgb(), &options(change)),
            Err(Error::Option(_))
        ));
    }
    for black in BLACKS {
        let options = options(|options| {
            (options.black, options.max_black, options.black_start) =
                (black, Percent(0.0), Some(Percent(90.0)))
        });
        let pixels = separate(&press("fogra51"), &Source::srgb(), &options, &ramps());
        assert!(total(&pixels[0]) == 0.0 && pixels.iter().all(|areas| areas[3] == 0.0));
    }
}
