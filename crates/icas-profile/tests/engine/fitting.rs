//! Fitting a press to measurements: many or few, clean or noisy.

use icas_core::{Icas, Xyz};
use icas_profile::{Black, Error, Fit, Lab, Measurements, Options, Patch, Press, Source};

use crate::support::*;

fn with_patches(like: &Measurements, patches: Vec<Patch>) -> Measurements {
    Measurements::new(like.ink_names().to_vec(), patches).unwrap()
}

fn subset(all: &Measurements, keep: impl Fn(usize, &[f64]) -> bool) -> Measurements {
    let kept = all
        .patches()
        .iter()
        .enumerate()
        .filter(|(index, patch)| keep(*index, &patch.inks));
    with_patches(all, kept.map(|(_, patch)| patch.clone()).collect())
}

fn mean_error(press: &Press, patches: &[Patch]) -> f64 {
    mean(patches.iter().map(|patch| {
        press
            .predict(&patch.inks)
            .delta_e(press.to_relative(patch.lab))
    }))
}

fn ink_count(inks: &[f64]) -> usize {
    inks.iter().filter(|&&area| area > 0.0).count()
}

fn is_solid(inks: &[f64]) -> bool {
    inks.iter().all(|&area| area == 0.0 || area == 1.0)
}

/// Fits four fifths of the mixes, and checks the error on the rest and the error that the fit reports.
fn check_left_out_fifth(all: &Measurements, most: f64) {
    // By the mix, so that a patch and its repeats are left out together.
    let is_left_out = |inks: &[f64]| {
        ink_count(inks) > 1
            && fastrand::Rng::with_seed(
                inks.iter()
                    .fold(0, |seed, area| seed * 101 + (area * 100.0) as u64),
            )
            .usize(..5)
                == 0
    };
    let press = Fit::new(&subset(all, |_, inks| !is_left_out(inks)))
        .unwrap()
        .press;
    let error = mean_error(&press, subset(all, |_, inks| is_left_out(inks)).patches());
    assert!(
        error <= most && press.fit_error().unwrap().mean <= most,
        "{error}, reported {:?}",
        press.fit_error()
    );
}

/// The paper, the solids, their neighbouring overprints and two tints of each ink.
fn check_few_patches(all: &Measurements, whole: &Press) {
    let few = subset(all, |_, inks| match ink_count(inks) {
        1 => [0.4, 0.7, 1.0].contains(&total(inks)),
        count => count < 3 && is_solid(inks) && inks[3] == 0.0,
    });
    let press = Fit::new(&few).unwrap().press;
    assert!(
        few.patches().len() <= 40 && press.warnings().is_empty(),
        "{:?}",
        press.warnings()
    );
    let (mean, _) = Judge::new(whole, all).score(&press, Black::MinInk);
    assert!(mean <= 1.2, "{mean}");
}

#[test]
fn fogra39_predicts_a_left_out_fifth_and_fits_from_few_patches() {
    check_left_out_fifth(&fogra39_measurements(), 0.15);
    check_few_patches(&fogra39_measurements(), &press("fogra39"));
}

#[test]
#[ignore = "needs ICAS_REFERENCE_DATA"]
fn so_do_the_reference_presses() {
    let read =
        |name: &str| Measurements::parse(&reference(&format!("presses/{name}.txt"))).unwrap();
    for (name, most) in [("FOGRA51", 0.15), ("FOGRA52", 0.15), ("FOGRA55", 0.5)] {
        check_left_out_fifth(&read(name), most);
    }
    check_few_patches(&read("FOGRA51"), &press("fogra51"));
}

#[test]
fn the_built_in_press_is_what_its_data_fits_to() {
    let (fitted, shipped) = (Fit::new(&fogra39_measurements()).unwrap(), press("fogra39"));
    let mixes: Vec<Vec<f64>> = random_values(1, 2000).chunks(4).map(Vec::from).collect();
    assert!(errors(&printed(&fitted.press, &mixes), &printed(&shipped, &mixes)).1 < 0.02);
    assert!(fitted.suspects.is_empty() && built_in().all(|press| press.warnings().is_empty()));
}

#[test]
fn noise_is_averaged_away_and_misread_patches_are_named() {
    let (clean, mut random) = (fogra39_measurements(), fastrand::Rng::with_seed(2));
    let mut patches = clean.patches().to_vec();
    for patch in &mut patches {
        patch.lab = <[f64; 3]>::from(patch.lab)
            .map(|x| x + random.f64() - 0.5)
            .into();
    }
    // Two neighbours swapped, a smudge, and one bad reading of the paper.
    (patches[300].lab, patches[700].lab) = (patches[700].lab, patches[300].lab);
    patches[1000].lab.l -= 8.0;
    patches.push(Patch::new("dirty", vec![0.0; 4], Lab::new(80.0, 0.0, 0.0)));
    let fit = Fit::new(&with_patches(&clean, patches.clone())).unwrap();

    let mut named: Vec<&str> = fit
        .suspects
        .iter()
        .map(|suspect| suspect.patch.id.as_str())
        .collect();
    named.sort_unstable();
    assert_eq!(
        named,
        [
            &patches[1000].id,
            &patches[300].id,
            &patches[700].id,
            "dirty"
        ]
    );
    let warning = fit.press.misread_warning().unwrap();
    assert!(warning.starts_with("4 patches look misread") && fit.press.warnings().is_empty());
    let noise = mean(
        patches
            .iter()
            .zip(clean.patches())
            .skip(1001)
            .map(|(a, b)| a.lab.delta_e(b.lab)),
    );
    assert!(mean_error(&fit.press, clean.patches()) < 0.7 * noise);
}

#[test]
fn solids_alone_fit_with_a_warning() {
    let all = fogra39_measurements();
    let press = Fit::new(&subset(&all, |_, inks| {
        ink_count(inks) < 2 && is_solid(inks)
    }))
    .unwrap()
    .press;
    assert!(
        press
            .warnings()
            .iter()
            .any(|warning| warning.contains("overprints are estimated")
                && warning.contains("Magenta + Cyan"))
    );
    assert!(
        press
            .warnings()
            .iter()
            .any(|warning| warning.contains("dot gain is estimated"))
    );
    assert!(mean_error(&press, all.patches()) < 5.0);
}

#[test]
fn nine_unnamed_inks_with_black_first_fit_and_separate() {
    let lab = |rgb: [f64; 3]| Source::srgb().to_lab(&rgb).unwrap()[0];
    let hue = |n: usize| std::f64::consts::TAU * n as f64 / 8.0;
    let solids = [lab([0.1; 3])].into_iter().chain(
        (0..8).map(|n| lab(Icas::new(0.95, 0.45 * hue(n).cos(), 0.45 * hue(n).sin()).to_rgb())),
    );
    let patch = |(ink, lab): (usize, Lab)| {
        Patch::new(
            ink.to_string(),
            (0..9).map(|n| f64::from(n == ink)).collect(),
            lab,
        )
    };
    let patches = solids
        .chain([Xyz::D50.to_lab()])
        .enumerate()
        .map(patch)
        .collect();
    let press = Fit::new(
        &Measurements::new((1..=9).map(|n| format!("Ink {n}")).collect(), patches).unwrap(),
    )
    .unwrap()
    .press;
    assert_eq!((press.black(), press.inks()[0].name()), (0, "Black"));

    let values = [0.6, 0.5, 0.4, 0.3, 0.5, 0.6, 0.5, 0.5, 0.5];
    let pixels = separate(
        &press,
        &Source::srgb(),
        &colorimetric(Black::MinInk),
        &values,
    );
    assert!(
        errors(
            &printed(&press, &pixels),
            &Source::srgb().to_lab(&values).unwrap()
        )
        .0 < 0.3
    );
    assert_eq!(
        separate(&press, &Source::srgb(), &Options::default(), &[0.0; 3])[0][..2],
        [1.0, 0.0]
    );
}

#[test]
fn four_process_inks_come_out_as_cmyk_in_whatever_order_they_were_listed() {
    let few = subset(&fogra39_measurements(), |_, inks| is_solid(inks));
    let reversed = |patch: &Patch| {
        Patch::new(
            &patch.id,
            patch.inks.iter().rev().copied().collect(),
            patch.lab,
        )
    };
    let backwards = Measurements::new(
        few.ink_names().iter().rev().cloned().collect(),
        few.patches().iter().map(reversed).collect(),
    );
    let press = Fit::new(&backwards.unwrap()).unwrap().press;
    assert_eq!(
        press
            .inks()
            .iter()
            .map(|ink| ink.letter())
            .collect::<String>(),
        "CMYK"
    );
    assert!(mean_error(&press, few.patches()) < 0.5);
}

#[test]
fn patches_that_describe_no_press_are_refused_with_the_reason() {
    let all = subset(&fogra39_measurements(), |index, inks| {
        index % 5 == 0 || is_solid(inks)
    });
    let refusal = |measurements: Measurements| match Fit::new(&measurements) {
        Err(Error::Fit(reason)) => reason,
        other => panic!("{other:?}"),
    };
    assert!(refusal(subset(&all, |_, inks| total(inks) > 0.0)).contains("no patch of bare paper"));
    assert!(refusal(subset(&all, |_, inks| inks[2] < 0.5)).contains("solid Yellow"));
    let mut shuffled = all.patches().to_vec();
    let mut colors: Vec<Lab> = shuffled.iter().map(|patch| patch.lab).collect();
    fastrand::Rng::with_seed(3).shuffle(&mut colors[1..]);
    shuffled
        .iter_mut()
        .zip(colors)
        .for_each(|(patch, color)| patch.lab = color);
    assert!(refusal(with_patches(&all, shuffled)).contains("belong to this chart"));
}
