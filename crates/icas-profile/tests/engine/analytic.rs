//! The closed form, on the built-in presses.

use icas_core::{Backend, Icas, Mix, neugebauer};
use icas_profile::{Error, Model, Options, Source};

use crate::support::*;

fn analytic(backend: Backend) -> Options {
    options(|options| (options.model, options.backend) = (Model::Analytic, backend))
}

/// A mix as the solver's slices have it: the chromatic inks, then black.
fn spread(solver: &icas_core::Solver, mix: Mix) -> Vec<f64> {
    let pair = solver.sectors().nth(mix.sector).unwrap();
    let area = |ink: usize| {
        pair.iter()
            .position(|&used| used == ink)
            .map_or(0.0, |n| mix.areas[n])
    };
    (0..solver.sectors().len())
        .map(area)
        .chain([mix.black])
        .collect()
}

#[test]
fn the_solver_returns_the_inks_in_every_sector_of_every_press() {
    let mut random = fastrand::Rng::with_seed(1);
    for press in built_in() {
        let solver = press.solver().unwrap();
        let (mut points, mut wanted) = (Vec::new(), Vec::new());
        for (sector, pair) in solver.sectors().enumerate() {
            let overprint = |solids: usize| {
                let mut areas = vec![0.0; press.inks().len()];
                (0..2).for_each(|n| {
                    areas[pair[n] + usize::from(pair[n] >= press.black())] =
                        (solids >> n & 1) as f64
                });
                if solids & 4 == 0 {
                    press.to_icas(press.predict(&areas)).into()
                } else {
                    [0.0; 3]
                }
            };
            for _ in 0..300 {
                let [u, v] = [(); 2].map(|()| (random.f64() * 1.2 - 0.1).clamp(0.0, 1.0));
                let mix = Mix {
                    sector,
                    areas: [u, v],
                    black: (random.f64() - 0.05).max(0.0),
                };
                let point = Icas::from(neugebauer([u, v, mix.black], overprint));
                let (found, inks) = (spread(&solver, solver.solve(point)), spread(&solver, mix));
                assert!(
                    found.iter().zip(&inks).all(|(a, b)| (a - b).abs() < 1e-9),
                    "{press:?}: {found:?} for {inks:?}"
                );
                points.push(<[f64; 3]>::from(point).map(|x| x as f32));
                wanted.extend(inks);
            }
        }
        for backend in Backend::available() {
            let mut found = vec![0.0; wanted.len()];
            solver.solve_slice(&points, &mut found, backend).unwrap();
            let worst = found
                .iter()
                .zip(&wanted)
                .map(|(&a, b)| (f64::from(a) - b).abs())
                .fold(0.0, f64::max);
            assert!(worst < 1e-3, "{press:?} on {backend}: {worst}");
        }
    }
}

#[test]
fn gamma_is_near_the_published_values() {
    for (name, published) in [
        ("fogra39", [1.48, 1.51, 1.49]),
        ("fogra51", [1.585, 1.615, 1.586]),
        ("fogra52", [1.978, 1.994, 1.969]),
    ] {
        for (ink, published) in press(name).inks().iter().zip(published) {
            assert!(
                (ink.gamma() - published).abs() <= 0.06,
                "{name} {}: {}",
                ink.name(),
                ink.gamma()
            );
        }
    }
}

#[test]
fn seven_inks_lie_in_the_published_order() {
    let press = press("fogra55");
    let chromatic: Vec<char> = press
        .inks()
        .iter()
        .map(|ink| ink.letter())
        .filter(|&letter| letter != 'K')
        .collect();
    assert_eq!(
        press
            .solver()
            .unwrap()
            .sectors()
            .map(|[first, _]| chromatic[first])
            .collect::<String>(),
        "OMVCGY"
    );
}

#[test]
fn the_pixel_loop_follows_the_f64_reference() {
    let values = [random_values(2, 6000), photograph()].concat();
    let wide = [(ADOBE_RGB, 2.2), (ADOBE_RGB, 1.0), (PROPHOTO, 1.8)]
        .map(|(primaries, gamma)| Source::from_icc(&rgb_profile(primaries, gamma)).unwrap());
    for (press, source) in built_in().zip([Source::srgb(), Source::srgb()].into_iter().chain(wide))
    {
        let solver = press.solver().unwrap();
        for backend in Backend::available() {
            let pixels = separate(&press, &source, &analytic(backend), &values);
            let mut differences = Vec::new();
            for (mut found, color) in pixels.into_iter().zip(source.to_lab(&values).unwrap()) {
                let black = found.remove(press.black());
                let wanted = spread(&solver, solver.solve(press.to_icas(color)));
                differences.push(
                    found
                        .iter()
                        .chain([&black])
                        .zip(wanted)
                        .map(|(a, b)| (a - b).abs())
                        .fold(0.0, f64::max),
                );
            }
            differences.sort_by(f64::total_cmp);
            let nearly_worst = differences[differences.len() * 99 / 100];
            assert!(
                nearly_worst < 0.003,
                "{press:?} from {source:?} on {backend}: {nearly_worst}"
            );
        }
    }
}

#[test]
fn greys_get_black_alone_and_white_nothing() {
    let grays: Vec<f64> = (0..=255)
        .flat_map(|code| [f64::from(code) / 255.0; 3])
        .collect();
    for (press, backend) in built_in().flat_map(|press| {
        Backend::available()
            .into_iter()
            .map(move |backend| (press.clone(), backend))
    }) {
        let pixels = separate(&press, &Source::srgb(), &analytic(backend), &grays);
        assert!(
            pixels.iter().all(|areas| total(areas) == areas[3]),
            "{press:?} on {backend}"
        );
        assert!(pixels.windows(2).all(|pair| pair[0][3] > pair[1][3]));
        assert_eq!((pixels[0][3], pixels[255][3]), (1.0, 0.0));
    }
}

#[test]
fn the_closed_form_refuses_inks_that_do_not_surround_grey_by_name() {
    let solver = |inks: &str| press("fogra55").with_inks(inks)?.solver().map(drop);
    let refusal = |inks: &str| match solver(inks) {
        Err(Error::Inks(reason)) => reason,
        other => panic!("{other:?}"),
    };
    assert!(refusal("MYKO").contains("do not surround grey: Magenta and Yellow"));
    assert!(refusal("CMK").contains("at least three"));
    assert!(refusal("CMYO").contains("needs black"));
    assert!(refusal("CMYKX").contains("no ink \"X\""));
    assert!(refusal("CMYKC").contains("twice"));
    let by_name = press("fogra55")
        .with_inks("violet, black, green, orange")
        .unwrap();
    assert_eq!(
        by_name
            .inks()
            .iter()
            .map(|ink| ink.letter())
            .collect::<String>(),
        "KOGV"
    );
}
