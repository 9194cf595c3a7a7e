//! Overprints that are estimated from single inks.

use icas_profile::{Fit, Lab, Measurements, NamedInk, Overprinter, Patch, Press, Xyz};

use crate::support::*;

const WHITE: Lab = Lab::new(100.0, 0.0, 0.0);

fn ink_count(patch: &Patch) -> usize {
    patch.inks.iter().filter(|&&area| area > 0.0).count()
}

/// The mean ΔE00 on a chart's distinct recipes of two to four inks, of a press that is fitted to
/// the single-ink patches which `is_known` chooses.
fn overprint_error(chart: &Measurements, is_known: impl Fn(&Patch) -> bool) -> f64 {
    let known = chart
        .patches()
        .iter()
        .filter(|patch| ink_count(patch) <= 1 && is_known(patch));
    let known = Measurements::new(chart.ink_names().to_vec(), known.cloned().collect()).unwrap();
    let press = Fit::new(&known).unwrap().press;
    assert!(
        press
            .warnings()
            .iter()
            .any(|warning| warning.contains("overprints are estimated"))
    );
    let mut overprints = Vec::from_iter(
        chart
            .patches()
            .iter()
            .filter(|patch| (2..=4).contains(&ink_count(patch))),
    );
    overprints.sort_by(|a, b| a.inks.partial_cmp(&b.inks).unwrap());
    overprints.dedup_by(|a, b| a.inks == b.inks);
    mean(overprints.iter().map(|patch| {
        press
            .predict(&patch.inks)
            .delta_e(press.to_relative(patch.lab))
    }))
}

#[test]
fn ramps_alone_predict_overprints() {
    assert!(overprint_error(&fogra39_measurements(), |_| true) < 2.4);
}

#[test]
#[ignore = "needs ICAS_REFERENCE_DATA"]
fn ramps_alone_predict_the_reference_presses_overprints() {
    for (name, most) in [("FOGRA51", 2.4), ("FOGRA55", 4.1), ("FOGRA52", 3.6)] {
        let chart = Measurements::parse(&reference(&format!("presses/{name}.txt"))).unwrap();
        let from_ramps = overprint_error(&chart, |_| true);
        let from_solids = overprint_error(&chart, |patch| total(&patch.inks).fract() == 0.0);
        println!("{name}: {from_ramps:.2} from ramps, {from_solids:.2} from solids");
        assert!(from_ramps <= most, "{name}: {from_ramps}");
    }
}

#[test]
fn named_inks_print_their_colours_and_stay_an_estimate() {
    let pink = Lab::new(66.0, 72.0, -12.0);
    let inks = [
        NamedInk::new("Fluorescent Pink", pink),
        NamedInk::new("Black", Lab::new(0.0, 0.0, 0.0)),
    ];
    let press = Press::from_bytes(&Press::estimated(&inks, WHITE).unwrap().to_bytes()).unwrap();
    assert_eq!(press.name(), "Fluorescent Pink + Black (estimated)");
    assert!(press.is_estimate() && press.job_warnings().len() == 1);
    assert_eq!(press.black_ink(), Some(1));
    assert!(press.inks()[0].solid().delta_e(pink) < 0.2);
    assert!(
        (press.inks()[1].solid().l - 15.0).abs() < 0.5,
        "no ink is as dark as #000000"
    );
    assert!(
        (press.predict(&[0.0, 0.5]).l - 57.5).abs() < 0.5,
        "tints are even in tone value"
    );

    let on_yellow = Press::estimated(&inks, Lab::new(90.0, -3.0, 60.0)).unwrap();
    assert!(
        on_yellow.to_absolute(on_yellow.inks()[0].solid()).b > 20.0,
        "pink turns orange"
    );
}

#[test]
fn inks_that_cannot_show_are_refused() {
    let refusal = |inks: &[NamedInk], paper| Press::estimated(inks, paper).unwrap_err().to_string();
    let red = || NamedInk::new("Red", Lab::new(50.0, 70.0, 45.0));
    assert!(refusal(&[NamedInk::new("White", WHITE)], WHITE).contains("underbase"));
    assert!(refusal(&[red()], Lab::new(15.0, 0.0, 0.0)).contains("underbase"));
    assert!(refusal(&[red(), red()], WHITE).contains("two inks are named"));
    assert!(refusal(&[], WHITE).contains("1 to 9"));
    assert!(
        refusal(&[NamedInk::new("Red", Lab::new(f64::NAN, 0.0, 0.0))], WHITE).contains("no print")
    );
}

#[test]
fn a_spot_overprints_more_truly_than_as_a_filter_in_xyz() {
    let press = press("fogra51");
    let magenta = press.inks()[1].solid();
    let spots = Overprinter::new(&press, &[magenta]);
    assert!(spots.color(WHITE, &[1.0]).delta_e(magenta) < 0.01);
    let filtered = |under: Lab| {
        let [under, over, white] =
            [under, magenta, WHITE].map(|color| <[f64; 3]>::from(color.to_xyz()));
        Xyz::from([0, 1, 2].map(|axis| under[axis] * over[axis] / white[axis])).to_lab()
    };
    let error = |estimate: &dyn Fn(Lab) -> Lab| {
        mean(random_values(1, 300).chunks(3).map(|cyk| {
            let [under, both] =
                [0.0, 1.0].map(|area| press.predict(&[cyk[0], area, cyk[1], cyk[2]]));
            estimate(under).delta_e(both)
        }))
    };
    let [ours, plain] = [error(&|under| spots.color(under, &[1.0])), error(&filtered)];
    println!("{ours:.2} against {plain:.2}");
    assert!(ours < 0.7 * plain, "{ours} against {plain}");
}
