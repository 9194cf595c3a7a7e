use icas_profile::{Cache, Lab, Press, icc};
use serde_json::Value;

use super::shop::{Shop, assert_near, mean_difference, testdata};

fn report(shop: &Shop, arguments: &str) -> Value {
    shop.ok(&format!("separate {arguments} -f --report r.json"));
    serde_json::from_slice(&shop.read("r.json")).unwrap()
}

fn mean(values: impl Iterator<Item = u8> + Clone) -> f64 {
    values.clone().map(f64::from).sum::<f64>() / values.count() as f64 / 2.55
}

#[test]
fn the_figures_are_those_of_the_written_inks() {
    let shop = Shop::with_hues();
    let job = "coffee.png --press fogra55 --no-bpc";
    let figures = report(&shop, &format!("{job} -o a.tif"));
    let inks = shop.inks("a.tif", 600 * 400 * 7);
    for ink in 0..7 {
        assert_near(
            &figures["inks"][ink]["coverage"],
            mean(inks[ink..].iter().copied().step_by(7)),
            0.006,
        );
    }
    let ours = 7.0 * mean(inks.iter().copied());
    let totals = inks
        .chunks(7)
        .map(|pixel| 7.0 * mean(pixel.iter().copied()));
    assert_near(&figures["total_ink"]["mean"], ours, 0.006);
    assert_near(
        &figures["total_ink"]["max"],
        totals.fold(0.0, f64::max),
        0.006,
    );

    // The sampled figures, against every pixel.
    assert!(figures["sampled_pixels"].as_u64().unwrap() < 600 * 400 / 2);
    let press = Press::built_in("fogra55").unwrap();
    let print = |pixel: &[u8]| {
        press.predict(&Vec::from_iter(
            pixel.iter().map(|&ink| f64::from(ink) / 255.0),
        ))
    };
    let printed: Vec<Lab> = inks.chunks(7).map(print).collect();
    assert_near(
        &figures["delta_e"]["mean"],
        mean_difference(&printed, &shop.colors("coffee.png")),
        0.03,
    );
    shop.ok(&format!("separate {job} -o medium.tif --black medium"));
    let theirs = 7.0 * mean(shop.inks("medium.tif", inks.len()).into_iter());
    assert_eq!(figures["comparison"]["against"], "medium-black");
    assert_near(&figures["comparison"]["total_ink"], theirs, 0.3);
    assert_near(
        &figures["comparison"]["saved"],
        100.0 * (1.0 - ours / theirs),
        0.3,
    );
}

#[test]
fn fine_stripes_are_not_blended_before_they_are_judged() {
    let shop = Shop::with_hues();
    // Their mean is printable, but a third of the pixels are far out of gamut.
    shop.picture("stripes.png", [660, 620], |x, _| {
        [[0, 255, 0], [150, 90, 150], [170, 130, 160]][x % 3]
    });
    let figures = report(&shop, "stripes.png -o a.tif --no-bpc");
    assert_near(&figures["out_of_gamut"], 100.0 / 3.0, 1.0);
    assert!(figures["delta_e"]["mean_in_gamut"].as_f64().unwrap() < 1.0);
    assert!(figures["delta_e"]["p95"].as_f64().unwrap() > 5.0);
}

#[test]
fn black_point_compensation_is_told_apart_from_error() {
    let shop = Shop::with_hues();
    shop.picture("dark.png", [16, 1], |x, _| [4 * x as u8; 3]);
    let figures = report(&shop, "dark.png -o a.tif");
    assert!(figures["delta_e"]["mean"].as_f64().unwrap() > 4.0);
    // What remains is the tint of black ink, which the darkest greys take on.
    assert_near(&figures["delta_e_after_compensation"]["mean"], 0.0, 1.5);
    assert!(report(&shop, "dark.png -o a.tif --no-bpc")["delta_e_after_compensation"].is_null());
}

#[test]
fn the_report_does_not_depend_on_format_bands_or_threads() {
    let shop = Shop::with_hues();
    shop.ok("separate small.png -o a.tif --report a.html --threads 1");
    shop.ok("separate small.png -o a.psd --report b.html --threads 3 --band-pixels 200");
    assert!(shop.read("a.html") == shop.read("b.html"));
}

#[test]
fn every_kind_of_source_is_reported() {
    let shop = Shop::with_hues();
    image::open(shop.path("small.png"))
        .unwrap()
        .into_luma16()
        .save(shop.path("gray.png"))
        .unwrap();
    for name in ["lab.tif", "cmyk.tif", "float.tif"] {
        std::fs::copy(testdata("formats").join(name), shop.path(name)).unwrap();
    }
    for name in ["gray.png", "lab.tif", "cmyk.tif", "float.tif"] {
        let figures = report(&shop, &format!("{name} -o a.tif --no-bpc --report r.html"));
        // Grey prints in black alone, and so has that ink's tint.
        let most = if name == "gray.png" { 2.0 } else { 0.5 };
        assert_near(&figures["delta_e"]["mean_in_gamut"], 0.0, most);
        assert_eq!(figures["source_ink"].is_number(), name == "cmyk.tif");
        assert!(shop.text("r.html").contains("data:image/jpeg"));
    }
}

#[test]
fn a_vendors_profile_is_named_and_applied() {
    let shop = Shop::with_hues();
    let cache = Cache::in_folder(concat!(env!("CARGO_TARGET_TMPDIR"), "/cache"));
    let mut options = icas_profile::Options::default();
    (options.black, options.cache) = (icas_profile::Black::Light, cache);
    let press = Press::built_in("fogra51").unwrap().named("Vendor", "");
    let profile = icc::output_profile(&press, &options, icc::Version::V2).unwrap();
    shop.write("vendor.icc", &profile);
    shop.write("cut.icc", &profile[..5000]);

    let comparison =
        &report(&shop, "small.png -o a.tif --no-bpc --compare vendor.icc")["comparison"];
    assert_eq!(comparison["against"], "profile");
    assert!(
        comparison["profile"]
            .as_str()
            .unwrap()
            .starts_with("Vendor")
    );
    let light = report(&shop, "small.png -o a.tif --no-bpc --black light");
    assert_near(
        &comparison["total_ink"],
        light["total_ink"]["mean"].as_f64().unwrap(),
        2.0,
    );
    shop.refuses(
        "separate small.png -o b.tif --report b.html --compare cut.icc",
        1,
        "cut.icc: the ICC profile is truncated",
    );
    shop.refuses(
        "separate small.png -o b.tif --report b.html --compare coffee.png",
        1,
        "not the ICC profile of a press",
    );
}

#[test]
fn names_are_checked_before_anything_is_written() {
    let shop = Shop::with_hues();
    shop.write("taken.html", "old");
    let original = shop.read("small.png");
    for (arguments, code, words) in [
        (
            "small.png -o a.tif --report a.txt",
            2,
            "end the name in .html or .json",
        ),
        (
            "small.png -o a.tif --report a.html --report b.html",
            2,
            "at most once",
        ),
        (
            "small.png -o a.tif --proof a.png --report taken.html",
            1,
            "--force",
        ),
        (
            "small.png -o a.tif --report missing/a.html",
            1,
            "folder does not exist",
        ),
        (
            "small.png -o a.tif --proof small.png --force",
            1,
            "never replaced",
        ),
        (
            "small.png coffee.png -o out --report a.html",
            2,
            "put {} in the name",
        ),
    ] {
        shop.refuses(&format!("separate {arguments}"), code, words);
    }
    assert_eq!(
        (shop.read("small.png"), shop.text("taken.html")),
        (original, "old".into())
    );
}

#[test]
fn each_input_of_a_batch_gets_its_own_previews() {
    let shop = Shop::with_hues();
    shop.picture("dot.png", [1, 1], |_, _| [255; 3]);
    let told = shop
        .json("separate small.png dot.png -o out --proof out/{}-proof.png --report out/{}.json");
    assert_eq!(told["files"][1]["previews"].as_array().unwrap().len(), 2);
    assert_eq!(shop.pixels("out/dot-proof.png"), [255; 3]);
    assert!(shop.text("out/small.json").contains("small.png"));
    let blank: Value = serde_json::from_slice(&shop.read("out/dot.json")).unwrap();
    assert!(blank["comparison"]["saved"].is_null());
}
