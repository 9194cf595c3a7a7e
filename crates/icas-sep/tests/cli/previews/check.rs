//! `check`. icas-check tests where each finding begins.

use serde_json::{Value, json};

use super::shop::Shop;
use crate::fixtures::Picture;
use crate::support::{CMYK, QUICK};

fn kinds(result: &Value) -> Vec<&str> {
    let findings = result["findings"].as_array().unwrap().iter();
    findings
        .map(|finding| finding["kind"].as_str().unwrap())
        .collect()
}

#[test]
fn a_picture_is_checked_as_it_would_be_separated_and_nothing_is_written() {
    let shop = Shop::with_hues();
    let before = shop.list(".");
    assert_eq!(kinds(&shop.json("check coffee.png --dpi 300")), [""; 0]);
    let coarse = shop.run("check coffee.png --dpi 72 --plates --json");
    let found = coarse.ends_with(4).json();
    assert_eq!(kinds(&found), ["low-resolution"]);
    assert_eq!(found["findings"][0]["box"], json!([0.0, 0.0, 600.0, 400.0]));
    assert_eq!(shop.list("."), before);

    shop.write("shop.toml", "min-resolution = 72");
    shop.run("check coffee.png --dpi 72 --settings shop.toml")
        .succeeds();
    shop.picture("green.png", [300, 300], |_, _| [0, 255, 0]);
    assert_eq!(
        kinds(&shop.run("check green.png --json").json()),
        ["out-of-gamut"]
    );
    assert_eq!(
        kinds(&shop.run("check small.png --black-only --json").json()),
        ["unexpected-color"]
    );
}

#[test]
fn cmyk_that_is_kept_can_pass_the_limit() {
    let shop = Shop::new();
    shop.write("heavy.tif", Picture::row(CMYK, &[250; 4 * 50]).tiff());
    let check = |flags| shop.run(&format!("check heavy.tif {QUICK} --speck 0mm {flags}"));
    check("--cmyk limit").succeeds();
    let kept = check("--cmyk keep --quiet");
    assert!(
        kept.ends_with(4).stdout.contains("ink-limit, page 1"),
        "{kept:?}"
    );
    assert!(kept.stdout.contains("392%"));
}

#[test]
fn several_inputs_get_their_own_findings_and_reports() {
    let shop = Shop::with_hues();
    shop.write("other/small.png", shop.read("small.png"));
    let check = |inputs| {
        shop.run(&format!(
            "check {inputs} {QUICK} --dpi 72 --json --report {{}}.json"
        ))
    };
    let result = check("small.png other missing.png").ends_with(3).json();
    assert_eq!(result["files"][1]["previews"], json!(["small-png.json"]));
    assert_eq!(result["files"][2]["ok"], false);
    let report: Value = serde_json::from_slice(&shop.read("small.json")).unwrap();
    assert_eq!(report["findings"], result["files"][0]["findings"]);
    assert!(kinds(&report).contains(&"low-resolution"));
    check("missing.png").ends_with(1);
    shop.run("check small.png --min-resolution=-1").ends_with(2);
}

#[test]
#[cfg(feature = "pdf")]
fn each_planted_fault_is_found_in_its_place() {
    let shop = Shop::new();
    shop.plant_faults();
    shop.run("check planted.pdf --cmyk keep --page 1")
        .succeeds();
    let result = shop
        .run("check planted.pdf --cmyk keep --screen am --plate-dpi 2400 --json")
        .ends_with(4)
        .json();
    let planted = [
        ("white-overprint", [40.0, 40.0, 60.0, 60.0]),
        ("ink-limit", [30.0, 150.0, 50.0, 170.0]),
        ("font-not-embedded", [100.0, 119.0, 124.0, 124.0]),
        ("no-bleed", [11.5, 11.5, 188.5, 80.0]),
        ("low-resolution", [30.0, 110.0, 50.0, 130.0]),
        ("hairline", [100.0, 160.0, 170.0, 160.0]),
        ("small-text-inks", [100.0, 119.0, 124.0, 124.0]),
    ];
    assert_eq!(kinds(&result), planted.map(|(kind, _)| kind));
    for (finding, (_, area)) in result["findings"].as_array().unwrap().iter().zip(planted) {
        assert_eq!(finding["page"], 2);
        (0..4).for_each(|side| super::shop::assert_near(&finding["box"][side], area[side], 1.5));
    }
}
