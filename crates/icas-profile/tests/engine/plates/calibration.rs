//! Verifying and calibrating simulated runs.

use std::f64::consts::PI;

use icas_profile::calibration::{
    Aim, CalibrationError, Curves, IsoCurve, Run, Tolerances, Verification, control_strip,
};
use icas_profile::{Lab, Measurements, Patch, Press};

/// The standard deviation of each of L*, a* and b* in a reading: instrument and sheet together.
const NOISE: f64 = 0.15;

/// A press whose dots have drifted.
struct Drifted {
    press: Press,
    /// For each ink, an even bulge and a lopsided one, in dot area.
    drift: Vec<[f64; 2]>,
    random: fastrand::Rng,
}

impl Drifted {
    /// The bulges reach 0.085, which is 8 to 10 points of tone.
    fn new(press: &str, seed: u64) -> Self {
        let press = Press::built_in(press).unwrap();
        let mut random = fastrand::Rng::with_seed(seed);
        let mut within = |reach: f64| reach * (2.0 * random.f64() - 1.0);
        let mut drift: Vec<_> = press
            .inks()
            .iter()
            .map(|_| [within(0.085), within(0.015)])
            .collect();
        drift[0][0] = 0.085;
        Self {
            press,
            drift,
            random,
        }
    }

    /// A control strip printed through `curves`, and read with this much noise.
    fn sheet(&mut self, curves: &Curves, noise: f64) -> Measurements {
        let names: Vec<String> = self
            .press
            .inks()
            .iter()
            .map(|ink| ink.name().into())
            .collect();
        let mut patches = Vec::new();
        for inks in control_strip(&names) {
            let printed = |ink: usize| {
                let x = curves
                    .of_ink(&names[ink])
                    .map_or(inks[ink], |curve| curve.apply(inks[ink]));
                x + self.drift[ink][0] * 4.0 * x * (1.0 - x)
                    + self.drift[ink][1] * (2.0 * PI * x).sin()
            };
            let printed: Vec<f64> = (0..names.len()).map(printed).collect();
            let color: [f64; 3] = self.press.to_absolute(self.press.predict(&printed)).into();
            let mut normal = || (0..12).map(|_| self.random.f64()).sum::<f64>() - 6.0;
            patches.push(Patch::new(
                "",
                inks,
                color.map(|value| value + noise * normal()).into(),
            ));
        }
        Measurements::new(names, patches).unwrap()
    }

    fn run(&mut self, curves: &Curves, noise: f64) -> Run {
        let sheet = self.sheet(curves, noise);
        Run::new(&self.press, &[sheet]).unwrap()
    }

    fn verify(&mut self, curves: &Curves, aim: Aim) -> Verification {
        self.run(curves, 0.0)
            .verify(aim, &Tolerances::default())
            .unwrap()
    }
}

fn worst_tint(found: &Verification) -> f64 {
    let steps = found.ramps.iter().flat_map(|ramp| &ramp.steps);
    let judged = steps.filter(|step| step.limit.is_some());
    judged
        .map(|step| (step.measured - step.aim).abs())
        .fold(0.0, f64::max)
}

fn failures(found: &Verification) -> Vec<&str> {
    let failed = found.checks.iter().filter(|check| !check.passed());
    failed.map(|check| check.name.as_str()).collect()
}

/// The sheet with some patches changed, or left out.
fn edited(sheet: &Measurements, edit: impl Fn(Patch) -> Option<Patch>) -> Measurements {
    let patches = sheet.patches().iter().cloned().filter_map(edit).collect();
    Measurements::new(sheet.ink_names().to_vec(), patches).unwrap()
}

#[test]
fn calibration_brings_every_tint_within_a_point() {
    let none = Curves::default();
    let mut worst: f64 = 0.0;
    for seed in 0..30 {
        let mut drifted = Drifted::new(["fogra51", "fogra52", "fogra55"][seed as usize % 3], seed);
        assert!(worst_tint(&drifted.verify(&none, Aim::Press)) > 7.0);
        let calibration = drifted.run(&none, NOISE).calibrate(Aim::Press).unwrap();
        assert_eq!(calibration.warnings, [""; 0]);
        for (_, curve) in calibration.curves.iter() {
            let points = curve.points();
            assert_eq!([points[0], points[100]], [[0.0; 2], [1.0; 2]]);
            assert!(points.windows(2).all(|pair| pair[1][1] > pair[0][1]));
        }
        let after = drifted.verify(&calibration.curves, Aim::Press);
        assert_eq!(failures(&after), [""; 0]);
        worst = worst.max(worst_tint(&after));
    }
    println!("the worst tint is {worst:.2} points off");
    assert!(worst < 1.0, "{worst}");
}

#[test]
fn every_aim_is_reached() {
    let none = Curves::default();
    for aim in [
        Aim::Iso(IsoCurve::A),
        Aim::Iso(IsoCurve::E),
        Aim::LinearSctv,
        Aim::G7,
    ] {
        for press in ["fogra39", "fogra52", "fogra55"] {
            let mut drifted = Drifted::new(press, 7);
            assert!(!drifted.verify(&none, aim).passed());
            let curves = drifted.run(&none, NOISE).calibrate(aim).unwrap().curves;
            let after = drifted.verify(&curves, aim);
            assert_eq!(failures(&after), [""; 0], "{press} to {aim}");
            assert!(worst_tint(&after) < 1.0, "{press} to {aim}");
            let gray = after.grays.iter().find(|gray| gray.area == 50.0);
            assert!(
                gray.is_none_or(|gray| gray.measured.delta_e(gray.aim) < 0.8),
                "{gray:?}"
            );
        }
    }
}

#[test]
fn new_curves_build_on_those_of_the_sheet() {
    let mut drifted = Drifted::new("fogra51", 2);
    let earlier = b"Input,All,Gold\n0,0,0\n50,44,40\n100,100,100\n";
    let earlier = Curves::parse(earlier).unwrap();
    let again = drifted
        .run(&earlier, NOISE)
        .calibrate(Aim::Press)
        .unwrap()
        .curves;
    let joined = again.built_on(&earlier);
    assert!(worst_tint(&drifted.verify(&again, Aim::Press)) > 4.0);
    assert!(worst_tint(&drifted.verify(&joined, Aim::Press)) < 1.0);
    assert_eq!(joined.of_ink("Gold"), earlier.of_ink("Gold"));
}

#[test]
fn each_fault_fails_its_own_item() {
    let mut steady = Drifted::new("fogra51", 0);
    steady.drift = vec![[0.0; 2]; 4];
    let none = Curves::default();
    let found = steady.verify(&none, Aim::Press);
    assert!(
        found.unmeasured.is_empty() && found.checks.iter().all(|check| check.value.abs() < 0.01)
    );
    assert_eq!(found.checks.len(), 19);

    // Each is within its own tolerance, but they lie 6 points apart.
    steady.drift[0] = [0.027, 0.0];
    steady.drift[1] = [-0.027, 0.0];
    let found = steady.verify(&none, Aim::Press);
    assert_eq!(
        failures(&found)[..2],
        ["Mid-tone spread", "Grey balance, mean"]
    );

    steady.drift = vec![[0.0; 2]; 4];
    let wrong_red = edited(&steady.sheet(&none, 0.0), |mut patch| {
        patch.lab.l += if patch.inks == [0.0, 1.0, 1.0, 0.0] {
            5.0
        } else {
            0.0
        };
        Some(patch)
    });
    let run = Run::new(&steady.press, &[wrong_red]).unwrap();
    let mut tolerances = Tolerances::default();
    assert_eq!(
        failures(&run.verify(Aim::Press, &tolerances).unwrap()),
        ["Magenta + Yellow"]
    );
    tolerances.set("overprint", 6.0).unwrap();
    assert!(run.verify(Aim::Press, &tolerances).unwrap().passed());
    assert!(tolerances.set("overprint", f64::NAN).is_err() && tolerances.set("red", 1.0).is_err());
}

#[test]
fn sheets_are_averaged_whatever_their_order_of_inks() {
    let mut drifted = Drifted::new("fogra51", 1);
    let sheet = drifted.sheet(&Curves::default(), 0.0);
    let shifted = |by: f64| {
        edited(&sheet, |mut patch| {
            patch.lab.l += by;
            Some(patch)
        })
    };
    let mut patches = shifted(-2.0).patches().to_vec();
    patches.iter_mut().for_each(|patch| patch.inks.reverse());
    let reversed = Measurements::new(["K", "Y", "M", "C"].map(String::from).into(), patches);
    let both = Run::new(&drifted.press, &[shifted(2.0), reversed.unwrap()]).unwrap();
    assert!(both.warnings()[0].contains("disagree") && both.spread().unwrap() > 3.0);
    let mid_tone = |run: &Run| {
        let curves = run.calibrate(Aim::Press).unwrap().curves;
        curves.of_ink("Cyan").unwrap().apply(0.5)
    };
    let one = Run::new(&drifted.press, std::slice::from_ref(&sheet)).unwrap();
    assert!((mid_tone(&both) - mid_tone(&one)).abs() < 1e-3);
}

#[test]
fn what_is_missing_or_misread_is_said() {
    let mut drifted = Drifted::new("fogra51", 1);
    let sheet = drifted.sheet(&Curves::default(), 0.0);
    let run =
        |edit: &dyn Fn(Patch) -> Option<Patch>| Run::new(&drifted.press, &[edited(&sheet, edit)]);

    let no_paper = run(&|patch| (patch.inks != [0.0; 4]).then_some(patch));
    assert_eq!(no_paper.unwrap_err(), CalibrationError::NoPaper);

    let no_black = run(&|patch| (patch.inks[3] < 1.0).then_some(patch)).unwrap();
    let found = no_black.verify(Aim::Press, &Tolerances::default()).unwrap();
    assert_eq!(
        found.unmeasured,
        ["Black solid", "Black tints", "Black tone"]
    );
    assert!(matches!(
        no_black.calibrate(Aim::Press),
        Err(CalibrationError::NoRamp(_))
    ));

    let misread = |by: f64| {
        let edit = |mut patch: Patch| {
            patch.lab.l += if patch.inks[3] == 0.4 { by } else { 0.0 };
            Some(patch)
        };
        run(&edit).unwrap().calibrate(Aim::Press)
    };
    assert!(misread(3.0).unwrap().warnings[0].starts_with("Black 40%"));
    assert!(matches!(
        misread(25.0),
        Err(CalibrationError::NotARamp { .. })
    ));

    let blank = run(&|patch| Some(Patch::new("", patch.inks, Lab::new(95.0, 0.0, 0.0))));
    assert!(matches!(
        blank.unwrap().calibrate(Aim::G7),
        Err(CalibrationError::FaintSolid(_))
    ));

    let seven = Drifted::new("fogra55", 1).sheet(&Curves::default(), 0.0);
    let other_inks = Run::new(&drifted.press, &[seven]);
    assert!(matches!(
        other_inks,
        Err(CalibrationError::UnknownInk { .. })
    ));
}

#[test]
#[ignore = "needs ICAS_REFERENCE_DATA"]
fn fogras_data_pass_as_their_own_press_only() {
    let folder = std::path::PathBuf::from(std::env::var_os("ICAS_REFERENCE_DATA").unwrap());
    let verify = |file: &str, press: &str, aim: Aim| {
        let bytes = std::fs::read(folder.join("presses").join(file)).unwrap();
        let sheet = Measurements::parse(&bytes).unwrap();
        let run = Run::new(&Press::built_in(press).unwrap(), &[sheet]).unwrap();
        run.verify(aim, &Tolerances::default()).unwrap()
    };
    for (file, press) in [
        ("FOGRA51.txt", "fogra51"),
        ("FOGRA52.txt", "fogra52"),
        ("FOGRA55.txt", "fogra55"),
    ] {
        let found = verify(file, press, Aim::Press);
        assert!(
            found.passed() && found.unmeasured.is_empty(),
            "{file}: {found:?}"
        );
    }
    assert!(!verify("FOGRA52.txt", "fogra51", Aim::Press).passed());

    let found = verify("FOGRA51.txt", "fogra51", Aim::Iso(IsoCurve::A));
    for (ramp, tvi) in found.ramps.iter().zip([16.1, 15.3, 15.8, 15.9]) {
        let middle = ramp.steps.iter().find(|step| step.area == 50.0).unwrap();
        assert!((middle.measured - 50.0 - tvi).abs() < 0.1 && (middle.aim - 66.0).abs() < 0.1);
    }
}
