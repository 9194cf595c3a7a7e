//! Other people's programs take our profiles and links.

use std::fs;
use std::path::Path;
use std::process::Command;

use icas_profile::icc::{self, Version};
use icas_profile::{Options, Source};

use crate::support::*;

/// Runs a shell command in `folder`, and returns what it printed.
fn run(folder: &Path, command: &str) -> String {
    let output = Command::new("sh")
        .args(["-ec", command])
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{command}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8_lossy(&output.stdout).into()
}

fn numbers(text: &str) -> Vec<f64> {
    text.split_whitespace()
        .filter_map(|word| word.parse().ok())
        .collect()
}

#[test]
#[ignore = "needs transicc, tificc and vips"]
fn little_cms_and_libvips_apply_every_kind() {
    let folder = tempfile::tempdir().unwrap();
    let (run, write) = (
        |command: &str| run(folder.path(), command),
        |name: &str, bytes: Vec<u8>| fs::write(folder.path().join(name), bytes).unwrap(),
    );
    // A brown, as RGB and as CMYK.
    run("printf 'P6 1 1 255\\n\\240\\170\\120' > rgb.ppm; vips copy rgb.ppm rgb.tif");
    let wanted = Source::srgb()
        .to_lab(&[160.0, 120.0, 80.0].map(|code| code / 255.0))
        .unwrap()[0];
    for (name, version) in [
        ("fogra51", Version::V2),
        ("fogra51", Version::V4),
        ("hexachrome", Version::V2),
        ("fogra55", Version::V4),
    ] {
        let (press, options) = (press(name), colorimetric(icas_profile::Black::MinInk));
        let check = |what: &str, values: Vec<f64>, full: f64| {
            let areas: Vec<f64> = values.iter().map(|value| value / full).collect();
            assert!(
                areas.len() == press.inks().len() && press.predict(&areas).delta_e(wanted) < 1.0,
                "{name} {version:?} {what}: {values:?}"
            );
        };
        write(
            "press.icc",
            icc::output_profile(&press, &options, version).unwrap(),
        );
        write(
            "link.icc",
            icc::device_link(&press, &Source::srgb(), &options, version).unwrap(),
        );
        for (kind, flags) in [("profile", "-t1 -opress.icc"), ("link", "-llink.icc")] {
            check(
                kind,
                numbers(&run(&format!(
                    "echo 160 120 80 | transicc -n -e -w {flags}"
                ))),
                65535.0,
            );
            check(
                kind,
                numbers(&run(&format!(
                    "tificc {flags} rgb.tif out.tif; vips getpoint out.tif 0 0"
                ))),
                255.0,
            );
        }
        check(
            "libvips",
            numbers(&run(
                "vips icc_transform rgb.tif out.v press.icc --input-profile srgb --intent relative; vips getpoint out.v 0 0",
            )),
            255.0,
        );
        if name == "fogra51" {
            run("tificc -t1 -opress.icc rgb.tif cmyk.tif");
        }
        write(
            "again.icc",
            icc::device_link(&press, &Source::cmyk_of(&press).unwrap(), &options, version).unwrap(),
        );
        check(
            "CMYK link",
            numbers(&run(
                "tificc -lagain.icc cmyk.tif out.tif; vips getpoint out.tif 0 0",
            )),
            255.0,
        );
    }
}

#[test]
#[ignore = "needs iccdump and profcheck"]
fn argyll_accepts_the_version_2_profile() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("press.icc"),
        icc::output_profile(&press("fogra39"), &Options::default(), Version::V2).unwrap(),
    )
    .unwrap();
    fs::copy(testdata("FOGRA39L.ti3"), folder.path().join("data.ti3")).unwrap();
    let dump = run(folder.path(), "iccdump -v2 press.icc 2>&1");
    assert!(
        dump.contains("ICCHDAT FOGRA39") && !dump.contains("Unable") && !dump.contains("Warning"),
        "{dump}"
    );
    let report = run(folder.path(), "profcheck -k data.ti3 press.icc").replace(',', " ");
    assert!(
        numbers(report.split("avg.").nth(1).unwrap())[0] <= 0.15,
        "{report}"
    );
}
