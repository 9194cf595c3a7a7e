//! What release 0.1.0 offered, and scripts may rely on, is all still there.
//!
//! The lists in `released/` were taken from that release's own program. Never remove a line.

use std::collections::BTreeSet;

use icas_sep::icas_profile::icc::Version;
use icas_sep::icas_profile::{Black, Intent, Model};
use icas_sep::settings::{FileFormat, Settings, Simd};
use icas_sep::{Compression, Depth, Percent};
use serde_json::Value;

use crate::support::Shop;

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
    assert!(count > 250, "{count}");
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
    let shop = Shop::new();
    shop.copy("FOGRA39L.ti3", "data.ti3");
    let data = String::from_utf8(shop.read("data.ti3")).unwrap();
    // One patch is given other inks than it was printed with, so that the fit finds it misread.
    let row = data.lines().find(|line| line.starts_with("500 ")).unwrap();
    let mut cells: Vec<&str> = row.split_whitespace().collect();
    cells[1..5].copy_from_slice(&["3", "97", "3", "3"]);
    shop.write("data.ti3", data.replace(row, &cells.join(" ")));

    for (command, released) in parts(include_str!("released/json.txt")) {
        let json = match command.strip_prefix("cat ") {
            Some(file) => serde_json::from_slice(&shop.read(file)).unwrap(),
            None => shop.run(command).json(),
        };
        let mut fields = BTreeSet::new();
        collect(&json, "", &mut fields);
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
    let shop = Shop::new();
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
