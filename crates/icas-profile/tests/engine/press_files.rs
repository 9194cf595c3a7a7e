//! Press files: they keep everything, stay readable, and survive damage.

use icas_profile::{Error, Lab, Matcher, Options, Press, Source};

use crate::support::*;

fn version_1() -> Vec<u8> {
    std::fs::read(testdata("version-1.press")).unwrap()
}

#[test]
fn a_version_1_file_opens_whole_and_means_what_it_did() {
    let press = Press::from_bytes(&version_1()).unwrap();
    assert_eq!(press.to_bytes(), version_1());
    assert_eq!(
        (press.name(), press.ink_limit().0, press.inks()[4].name()),
        ("Five inks", 280.0, "Orange")
    );
    // Worked out separately from the formulas in `docs/press-files.md`.
    let worked_out = Lab::new(38.1159, 52.1969, 16.9208);
    assert!(
        press
            .predict(&[0.3, 0.55, 0.0, 0.2, 0.7])
            .delta_e(worked_out)
            < 1e-3
    );
}

#[test]
fn saving_and_opening_changes_nothing() {
    for press in built_in().chain([press("fogra55").with_inks("CMYKV").unwrap()]) {
        let bytes = press.to_bytes();
        let windows = [
            b"\xef\xbb\xbf",
            String::from_utf8_lossy(&bytes)
                .replace('\n', "\r\n")
                .as_bytes(),
        ]
        .concat();
        let opened = Press::from_bytes(&windows).unwrap();
        assert_eq!((opened.to_bytes(), opened.inks()), (bytes, press.inks()));
        assert!(!press.credit().is_empty() && windows.len() < 70_000);
    }
}

#[test]
fn a_later_version_says_so() {
    let later = String::from_utf8(version_1())
        .unwrap()
        .replace("\"version\": 1", "\"version\": 3, \"spectra\": []");
    assert!(
        matches!(Press::from_bytes(later.as_bytes()), Err(Error::PressFile(reason)) if reason.contains("update icas"))
    );
}

#[test]
fn damage_is_an_error_or_a_press_that_still_computes() {
    let (whole, mut random) = (version_1(), fastrand::Rng::with_seed(1));
    assert!((0..whole.len() - 1).all(|length| Press::from_bytes(&whole[..length]).is_err()));
    let mut opened = 0;
    for round in 0..2000 {
        let mut bytes = whole.clone();
        for _ in 0..random.usize(1..4) {
            bytes[random.usize(..whole.len())] =
                random.choice(*b"0123456789-e.,\"[]\0\xff").unwrap();
        }
        let Ok(press) = Press::from_bytes(&bytes) else {
            continue;
        };
        assert!(press.predict(&[0.5; 9]).l.is_finite());
        opened += 1;
        if round % 10 == 0
            && let Ok(matcher) = Matcher::new(&press, &Options::default())
        {
            assert!(
                matcher
                    .find(Lab::new(40.0, 30.0, -20.0))
                    .areas
                    .iter()
                    .all(|area| (0.0..=1.0).contains(area))
            );
        }
    }
    assert!(opened > 20);
}

#[test]
fn absurd_figures_still_give_inks_within_the_limit() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut separated = 0;
    for round in 0..2 {
        let mut file: serde_json::Value = serde_json::from_slice(&version_1()).unwrap();
        for term in file["terms"].as_array_mut().unwrap() {
            term[random.usize(1..4)] = ((random.f64() - 0.5) * 10f64.powi(random.i32(0..4))).into();
        }
        file["overprints"][random.usize(..10)][random.usize(..3)] =
            (2.0 * random.f64() - 1.0).into();
        file["inks"][3]["transmittance"][random.usize(..3)] = (0.01 + random.f64()).into();
        let press = Press::from_bytes(file.to_string().as_bytes()).unwrap();
        if press.solver().is_ok() {
            let options = options(|options| {
                (options.black, options.intent) = (BLACKS[round % 4], INTENTS[round % 3])
            });
            let pixels = separate(&press, &Source::srgb(), &options, &ramps());
            assert!(pixels.iter().all(|areas| total(areas) <= 2.8 + 1e-9));
            separated += 1;
        }
    }
    assert!(separated > 0);
}
