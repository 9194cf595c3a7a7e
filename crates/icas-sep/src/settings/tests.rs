use super::*;
use crate::Files;

const SHOP: &str = "press = 'Presse für Köln.press'\r\nblack = 'heavy'\r\nink-limit = '280%'\r\n";

fn message(text: &str) -> String {
    Settings::parse(text.as_bytes()).unwrap_err().to_string()
}

#[test]
fn a_file_reads_the_same_in_every_encoding() {
    let expected = Settings::parse(SHOP.as_bytes()).unwrap();
    assert_eq!(expected.press, Some("Presse für Köln.press".into()));
    let marked = format!("\u{feff}{SHOP}");
    let saved: [Vec<u8>; 6] = [
        SHOP.replace('\n', "").into(),
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        SHOP.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        SHOP.chars().map(|character| character as u8).collect(),
    ];
    for bytes in saved {
        assert_eq!(Settings::parse(&bytes).unwrap(), expected);
    }
}

#[test]
fn numbers_may_stand_in_quotes() {
    let bare = Settings::parse(b"depth = 16\ndpi = 300\nthreads = 2.0").unwrap();
    let quoted = Settings::parse(b"depth = '16'\ndpi = '300'\nthreads = '2'").unwrap();
    assert_eq!(bare, quoted);
    assert_eq!(bare.depth, Some(Depth::Sixteen));
}

#[test]
fn a_windows_path_in_double_quotes_is_explained() {
    for path in [r"C:\Users\Ann\a.press", r"C:\Presses\a.press", r"presses\"] {
        let error = message(&format!("dpi = 300\npress = \"{path}\""));
        assert!(
            error.starts_with("line 2: ") && error.contains("single quotes"),
            "{error}"
        );
    }
    // These backslashes make valid escapes, so the fault shows only when the file is wanted.
    for key in ["press", "source-profile"] {
        let text = format!(r#"{key} = "C:\temp\new.icc""#);
        let settings = Settings::parse(text.as_bytes()).unwrap();
        let error = settings.job(&mut Files::default()).unwrap_err();
        assert!(error.to_string().contains("single quotes"), "{error}");
    }
    assert!(!message(r#"press = "C:\\a.press" x"#).contains("single quotes"));
    assert!(Settings::parse(br"press = 'C:\Users\Ann\a.press'").is_ok());
}

#[test]
fn light_inks_are_named_as_the_cause() {
    let load = |inks: &str| {
        let settings = Settings::parse(format!("inks = '{inks}'").as_bytes()).unwrap();
        settings.load_press(&mut Files::default())
    };
    for inks in ["CMYKcm", "CcMmYK", "CMYKLcLm"] {
        let error = load(inks).unwrap_err();
        let reason = error.reason().downcast_ref();
        assert!(
            matches!(reason, Some(SettingsError::LightInks(_))),
            "{error}"
        );
    }
    for inks in ["cmyk", "CMYk", "Cyan, Magenta, Yellow, Black"] {
        assert_eq!(load(inks).unwrap().inks().len(), 4);
    }
}

#[test]
fn damaged_files_give_settings_or_a_one_line_error() {
    let mut random = fastrand::Rng::with_seed(12);
    for _ in 0..2000 {
        let mut bytes = SHOP.as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let marks = b"\"'\\=[]{}.\n\0\xFF-9";
            let at = random.usize(..bytes.len());
            bytes[at] = marks[random.usize(..marks.len())];
        }
        match Settings::parse(&bytes) {
            Ok(settings) => settings.check().unwrap(),
            Err(error) => assert!(!error.to_string().contains('\n'), "{error}"),
        }
    }
}
