//! Presses and sources: their names, ink limits, files and typed errors.

use icas_core::spaces::RgbSpace;
use icas_profile::icc::{self, Version};
use icas_profile::{
    Cache, ChartError, Error, Fit, InkError, Lab, Measurements, Model, OptionError, Options,
    Percent, Press, PressError, PressFileError, ProfileError, Source,
};

const VERSION_1: &str = include_str!("../../../../testdata/version-1.press");

/// The paper and the solids of a coated press, which fit in an instant.
fn solids(header: &str) -> String {
    format!(
        "CGATS.17\n{header}\nBEGIN_DATA_FORMAT\nCMYK_C CMYK_M CMYK_Y CMYK_K LAB_L LAB_A LAB_B\n\
         END_DATA_FORMAT\nBEGIN_DATA\n0 0 0 0 95 0 -2\n100 0 0 0 55 -37 -50\n0 100 0 0 48 74 -3\n\
         0 0 100 0 89 -5 93\n0 0 0 100 16 0 0\nEND_DATA\n"
    )
}

fn open(file: impl AsRef<[u8]>) -> Press {
    Press::from_bytes(file.as_ref()).unwrap()
}

fn profile(press: &Press, version: Version) -> Vec<u8> {
    let mut options = Options::default();
    options.model = Model::Analytic;
    icc::output_profile(press, &options, version).unwrap()
}

#[test]
fn named_sources_have_the_colours_of_their_standards() {
    for name in Source::names() {
        let source = Source::named(&name.to_uppercase()).unwrap();
        let space = RgbSpace::named(name).unwrap();
        for rgb in [[1.0; 3], [0.0, 1.0, 0.0], [0.8, 0.3, 0.5], [0.02; 3]] {
            let found = source.to_lab(&rgb).unwrap()[0];
            assert!(
                found.delta_e(space.rgb_to_lab(rgb)) < 0.05,
                "{name} {rgb:?}"
            );
        }
    }
}

#[test]
fn built_in_presses_know_their_condition_limit_and_maker() {
    for (name, registered, limit, credit) in [
        ("fogra47", "FOGRA47", 300.0, "Fogra"),
        ("gracol2006", "CGATS TR 006", 320.0, "TR 006-2007"),
        ("swop2006-3", "CGATS TR 003", 300.0, "TR 003-2007"),
        ("swop2006-5", "CGATS TR 005", 300.0, "TR 005-2007"),
        ("snap", "CGATS TR 002", 240.0, "TR 002-2007"),
    ] {
        let press = Press::built_in(name).unwrap();
        assert_eq!(press.registered_name(), Some(registered));
        assert_eq!(
            (press.ink_limit(), press.ink_limit_warning()),
            (Percent(limit), None)
        );
        assert!(press.credit().contains(credit) && press.is_cmyk());
    }
}

#[test]
fn an_ink_limit_is_stated_registered_or_said_to_be_assumed() {
    let fogra40 = "ORIGINATOR \"Fogra, www.fogra.org\"\nDESCRIPTOR \"FOGRA40L\"";
    for (header, limit, is_assumed) in [
        (fogra40, 270.0, false),
        (&format!("{fogra40}\nTOTAL_INK_LIMIT 250"), 250.0, false),
        (
            "ORIGINATOR \"A shop\"\nDESCRIPTOR \"FOGRA40L\"",
            300.0,
            true,
        ),
        ("", 300.0, true),
    ] {
        let press = open(open(solids(header)).to_bytes());
        assert_eq!(press.ink_limit(), Percent(limit));
        assert_eq!(press.ink_limit_warning().is_some(), is_assumed);
        assert!(!press.warnings().concat().contains("ink limit"));
        let chosen = press.with_ink_limit(Percent(280.0)).unwrap();
        assert_eq!(open(chosen.to_bytes()).ink_limit_warning(), None);
    }
}

#[test]
fn a_saved_press_keeps_its_misread_patches_out_of_later_jobs() {
    let mut file: serde_json::Value = serde_json::from_str(VERSION_1).unwrap();
    for misread in [
        "patch 7 looks misread and was left out",
        "2 patches look misread and were left out: 7, 9",
    ] {
        file["warnings"] = serde_json::json!([misread, "overprints are estimated"]);
        let press = open(open(file.to_string()).to_bytes());
        assert_eq!(press.warnings(), ["overprints are estimated"]);
        assert_eq!(press.misread_warning(), Some(misread));
    }
}

#[test]
fn a_press_file_opens_in_any_usual_encoding() {
    let text = VERSION_1.replace("Five inks", "Fünf Farben");
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("{mark}\r\n{text}")
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    let windows = |text: &str| encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    for bytes in [
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        windows(&text),
    ] {
        assert!(Press::is_press_file(&bytes));
        assert_eq!(open(bytes).to_bytes(), text.as_bytes());
    }
    let guessed = open(windows(&text.replace("\"Orange\"", "\"Grün\"")));
    assert_eq!(guessed.inks()[4].name(), "Grün");
    assert!(guessed.warnings().concat().contains("Windows-1252"));
}

#[test]
fn process_inks_under_other_names_make_a_cmyk_profile_that_is_a_press_again() {
    let file = String::from_utf8(Press::built_in("swop2006-3").unwrap().to_bytes()).unwrap();
    let renamed = ["Cyan", "Magenta", "Yellow", "Black"]
        .iter()
        .fold(file, |file, ink| {
            file.replace(&format!("\"{ink}\""), &format!("\"Process {ink}\""))
        });
    let press = open(renamed);
    let letters: String = press.inks().iter().map(|ink| ink.letter()).collect();
    assert_eq!(
        (press.inks()[0].name(), &*letters),
        ("Process Cyan", "CMYK")
    );
    let embedded = icc::embedded_profile(&press, &Cache::NONE)
        .unwrap()
        .unwrap();
    assert_eq!(&embedded[16..20], b"CMYK");
    assert_eq!(open(embedded).registered_name(), Some("CGATS TR 003"));
}

#[test]
fn a_profile_names_no_system_and_encodes_its_colorants_as_its_version_does() {
    let press = Press::built_in("fogra51").unwrap();
    for (version, lightest) in [(Version::V2, 65280.0), (Version::V4, 65535.0)] {
        let bytes = profile(&press, version);
        assert_eq!(bytes[40..44], [0; 4]);
        let at = bytes.windows(5).position(|name| name == b"Cyan\0").unwrap() + 32;
        let share = |n: usize| {
            f64::from(u16::from_be_bytes([
                bytes[at + 2 * n],
                bytes[at + 2 * n + 1],
            ])) / lightest
        };
        let cyan = Lab::new(
            100.0 * share(0),
            255.0 * share(1) - 128.0,
            255.0 * share(2) - 128.0,
        );
        assert!(cyan.delta_e(press.inks()[0].solid()) < 0.005);
    }
}

#[test]
#[allow(deprecated)]
fn a_cause_is_typed_and_becomes_the_variant_that_holds_its_message() {
    let cause = Source::open(b"GIF89a").unwrap_err();
    assert!(matches!(cause, ProfileError::NotAProfile));
    assert!(
        matches!(Source::from_icc(b"GIF89a"), Err(Error::Profile(text)) if text == cause.to_string())
    );

    let later = VERSION_1.replace("\"version\": 1", "\"version\": 3");
    let cause = Press::open(later.as_bytes(), &Cache::NONE).unwrap_err();
    assert!(matches!(
        cause,
        PressError::File(PressFileError::Version { found: 3, .. })
    ));
    assert!(matches!(cause.into(), Error::PressFile(_)));

    let no_cyan = solids("").replace("100 0 0 0 55 -37 -50", "50 0 0 0 75 -17 -27");
    let cause = Fit::try_new(&Measurements::parse(no_cyan.as_bytes()).unwrap()).unwrap_err();
    assert!(
        matches!(&cause, ChartError::Incomplete { solids, paper: false, .. } if solids == &["Cyan"])
    );
    assert!(matches!(cause.into(), Error::Fit(_)));

    let press = Press::built_in("fogra55").unwrap();
    let refusal = |inks| press.select_inks(inks).unwrap_err();
    assert_eq!(refusal("CMYKcm"), InkError::Light('c'));
    assert_eq!(refusal("CMYKC"), InkError::Twice("Cyan".into()));
    assert_eq!(refusal(""), InkError::NoInks);
    assert!(matches!(press.with_inks("CMYX"), Err(Error::Inks(_))));

    let mut options = Options::default();
    options.min_dot = Percent(60.0);
    assert!(matches!(
        options.validate(),
        Err(OptionError::OutOfRange {
            option: "minimum dot",
            ..
        })
    ));
    assert!(matches!(options.check(), Err(Error::Option(_))));
}

#[test]
#[cfg(unix)]
fn cache_files_get_the_permissions_of_any_new_file() {
    let folder = tempfile::tempdir().unwrap();
    Press::from_bytes_cached(solids("").as_bytes(), &Cache::in_folder(folder.path())).unwrap();
    std::fs::write(folder.path().join("plain"), "").unwrap();
    let permissions: Vec<_> = std::fs::read_dir(folder.path())
        .unwrap()
        .map(|entry| entry.unwrap().metadata().unwrap().permissions())
        .collect();
    assert!(matches!(&permissions[..], [first, second] if first == second));
}
