//! What releases 0.1.0 and 0.2.0 offered, and scripts may rely on, is all still there.
//!
//! The lists in `released/` were taken from each release's own program. Never remove a line.

use std::collections::BTreeSet;

use icas_sep::icas_profile::calibration::Curves;
use icas_sep::icas_profile::icc::Version;
use icas_sep::icas_profile::{Black, Intent, Model};
use icas_sep::settings::{FileFormat, Settings, Simd};
use icas_sep::{Compression, Depth, Percent};
use serde_json::Value;

use crate::support::{QUICK, Shop};

/// The parts of a list: each a command after `$`, and the words of the lines below it.
fn parts(list: &str) -> impl Iterator<Item = (&str, Vec<&str>)> {
    list.split("\n$ ").skip(1).map(|part| {
        let (command, words) = part.split_once('\n').unwrap_or((part, ""));
        (command, words.split_whitespace().collect())
    })
}

#[test]
fn every_flag_and_each_of_its_words_is_accepted() {
    let shop = Shop::new();
    let mut count = 0;
    for (command, flags) in parts(include_str!("released/flags.txt")) {
        count += flags.len();
        // Arguments are checked in order, so the help comes only if all before it are known.
        shop.run(&format!("{command} {} --help", flags.join(" ")))
            .succeeds();
    }
    assert_eq!(count, 592);
    for wrong in ["--never-released", "--black=rich", "--dpi=0", "--plates=3"] {
        shop.run(&format!("separate {wrong} --help")).ends_with(2);
    }
}

/// Adds the path and type of everything in `value`, such as `.files[].ok:boolean`.
fn collect(value: &Value, path: &str, fields: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(items) => {
            let path = format!("{path}[]");
            items.iter().for_each(|item| collect(item, &path, fields));
            "array"
        }
        Value::Object(entries) => {
            for (name, entry) in entries {
                collect(entry, &format!("{path}.{name}"), fields);
            }
            "object"
        }
    };
    fields.extend([path.to_owned(), format!("{path}:{kind}")]);
}

#[test]
fn every_json_field_is_there_with_its_type() {
    check_json(include_str!("released/json.txt"));
}

#[test]
#[cfg(feature = "pdf")]
fn so_is_every_field_of_a_pdf_job() {
    check_json(include_str!("released/pdf-json.txt"));
}

/// A shop with the files that the lists' commands name.
fn stocked() -> Shop {
    let shop = Shop::new();
    shop.copy("flyer.pdf", "flyer.pdf");
    shop.copy("FOGRA39L.ti3", "run.ti3");
    shop.copy("formats/palette.png", "in/a.png");
    shop.write("in/b.doc", "A letter");
    shop
}

fn check_json(list: &str) {
    let shop = stocked();
    shop.copy("FOGRA39L.ti3", "data.ti3");
    let data = String::from_utf8(shop.read("data.ti3")).unwrap();
    // One patch is given other inks than it was printed with, so that the fit finds it misread.
    let row = data.lines().find(|line| line.starts_with("500 ")).unwrap();
    let mut cells: Vec<&str> = row.split_whitespace().collect();
    cells[1..5].copy_from_slice(&["3", "97", "3", "3"]);
    shop.write("data.ti3", data.replace(row, &cells.join(" ")));

    for (command, released) in parts(list) {
        let printed = match command.strip_prefix("cat ") {
            Some(file) => shop.read(file),
            None => shop.run(command).stdout.into(),
        };
        let mut fields = BTreeSet::new();
        for json in serde_json::Deserializer::from_slice(&printed).into_iter() {
            collect(&json.unwrap(), "", &mut fields);
        }
        let lost: Vec<_> = released
            .iter()
            .filter(|field| !fields.contains(**field))
            .collect();
        assert!(
            !released.is_empty() && lost.is_empty(),
            "{command}: {lost:?}"
        );
    }
}

#[test]
fn every_exit_code_keeps_its_meaning() {
    let shop = stocked();
    shop.write("wrong.toml", "black = 'rich'");
    for (command, code) in parts(include_str!("released/exit-codes.txt")) {
        shop.run(command).ends_with(code[0].parse().unwrap());
    }
}

#[test]
fn a_settings_file_with_every_key_opens_whole() {
    let shop = Shop::new();
    shop.write("shop/all.toml", include_str!("released/settings.toml"));
    let loaded = Settings::load(shop.path("shop/all.toml")).unwrap();

    let mut expected = Settings::default();
    expected.press = Some(shop.path("shop/presses/line2.press"));
    expected.inks = Some("CMYKO".into());
    expected.no_cache = true;
    expected.source_profile = Some(shop.path("shop/camera.icc"));
    expected.intent = Some(Intent::Perceptual);
    expected.no_bpc = true;
    expected.model = Some(Model::Analytic);
    expected.black = Some(Black::Medium);
    expected.black_start = Some(Percent(15.0));
    expected.max_black = Some(Percent(95.0));
    expected.keep_black = true;
    expected.ink_limit = Some(Percent(260.0));
    expected.min_dot = Some(Percent(2.5));
    expected.page = Some(2);
    expected.format = Some(FileFormat::Tiff);
    expected.depth = Some(Depth::Sixteen);
    expected.dpi = Some(304.8);
    expected.compression = Some(Compression::Deflate);
    expected.plates = true;
    expected.no_embed = true;
    expected.icc_version = Some(Version::V2);
    expected.display_profile = Some(shop.path("shop/monitor.icc"));
    expected.compare = Some(shop.path("shop/vendor.icc"));
    expected.paper = true;
    expected.force = true;
    expected.quiet = true;
    expected.json = true;
    expected.threads = Some(3);
    expected.simd = Some(Simd::Avx512);
    expected.band_pixels = Some(4096);

    // Going through serde also shows that what it writes opens as the same settings.
    let saved = toml::to_string(&loaded).unwrap();
    assert_eq!(Settings::parse(saved.as_bytes()).unwrap(), expected);
    let json = serde_json::to_string(&loaded).unwrap();
    assert_eq!(serde_json::from_str::<Settings>(&json).unwrap(), expected);
}

#[test]
fn so_does_one_with_every_later_key() {
    let text = include_str!("released/more-settings.toml");
    let saved = toml::to_string(&Settings::parse(text.as_bytes()).unwrap()).unwrap();
    let [given, saved] = [text, &saved].map(|text| toml::from_str::<toml::Table>(text).unwrap());
    let spelt = |value: &toml::Value| value.to_string().replace('"', "").replace(".0", "");
    for (key, value) in &given {
        assert_eq!(saved.get(key).map(spelt), Some(spelt(value)), "{key}");
    }
}

#[test]
fn curve_files_open_whole() {
    for text in [
        "Input,Cyan,Black\n0,0,0\n50,46.5,45\n100,100,100\n",
        "In;C;K\n0;0;0\n0,5;0,465;0,45\n1;1;1\n",
        "In,Cyan,All\n0,0,0\n127.5,118.575,114.75\n255,255,255\n",
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <TransferCurveSet xmlns=\"http://www.npes.org/schema/ISO18620/\" Creator=\"icas\">\n\
         <TransferCurve Separation=\"Cyan\" Curve=\"0 0 0.5 0.465 1 1\"/>\n\
         <TransferCurve Separation=\"Black\" Curve=\"0 0 0.5 0.45 1 1\"/>\n</TransferCurveSet>\n",
        "CAL\n\nORIGINATOR \"icas\"\nDEVICE_CLASS \"OUTPUT\"\nCOLOR_REP \"CK\"\n\nNUMBER_OF_FIELDS 3\n\
         BEGIN_DATA_FORMAT\nCK_I CK_C CK_K\nEND_DATA_FORMAT\n\nNUMBER_OF_SETS 3\nBEGIN_DATA\n\
         0 0 0\n0.5 0.465 0.45\n1 1 1\nEND_DATA\n",
    ] {
        let curves = Curves::parse(text.as_bytes()).unwrap();
        let middle = |ink| (1000.0 * curves.of_ink(ink).unwrap().apply(0.5)).round();
        assert_eq!(["Cyan", "Black"].map(middle), [465.0, 450.0], "{text}");
        assert_eq!(curves.check_inks(&["Cyan", "Black"]), Ok(vec![]));
    }
}

#[test]
fn a_hot_folder_that_an_earlier_release_left_is_carried_on() {
    let shop = stocked();
    let picture = shop.read("small.png");
    shop.write("in/done/a.png", "An earlier job");
    shop.write("in/uncoated/settings.toml", "press = 'fogra52'");
    shop.write("in/uncoated/c.png", &picture);
    // One watcher died at its work, and one before it had given its output a name.
    shop.write("in/.icas-claims/old-1-1/original/d.png", &picture);
    shop.write("in/.icas-claims/old-1-1/started.old-1-1", "");
    shop.write("in/.icas-claims/old-2-1/original/e.png", &picture);
    shop.write("in/.icas-claims/old-2-1/made.old-2-1.0", "");
    shop.write("out/.icas-stage/old-2-1/.icas-old-2-1.tif", "Its output");
    let watch = format!("watch in -o out {QUICK} --settle 0 --stall 0 --once");
    shop.run(&watch).ends_with(3);

    assert_eq!(shop.list("in/done"), ["a-2.png", "a.png", "d.png", "e.png"]);
    assert_eq!(shop.list("in/failed"), ["b.doc", "b.doc.txt"]);
    assert_eq!(shop.list("in/uncoated/done"), ["c.png"]);
    assert_eq!(shop.read("out/e.tif"), b"Its output");
    for output in ["a.tif", "d.tif", "uncoated/c.tif"] {
        assert!(shop.path("out").join(output).is_file(), "{output}");
    }
}
