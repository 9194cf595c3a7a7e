//! Which profile an image is read with, and which one its separation carries.

use lcms2::{CIExyY, CIExyYTRIPLE, Profile, ToneCurve};

use crate::support::{CMYK, GRAY, LAB, RGB, Shop, Tiff};

const COLORS: [u8; 9] = [200, 90, 60, 90, 140, 100, 128, 128, 128];

/// An RGB profile that is far from sRGB.
fn linear_rgb() -> Vec<u8> {
    let point = |x, y| CIExyY { x, y, Y: 1.0 };
    let primaries = CIExyYTRIPLE {
        Red: point(0.64, 0.33),
        Green: point(0.21, 0.71),
        Blue: point(0.15, 0.06),
    };
    let curve = ToneCurve::new(1.0);
    Profile::new_rgb(&point(0.3127, 0.329), &primaries, &[&curve; 3])
        .unwrap()
        .icc()
        .unwrap()
}

/// The profile that separations for a press embed.
fn profile_of(shop: &Shop, press: &str) -> Vec<u8> {
    shop.run(&format!(
        "separate small.png -o tagged.tif -f --model analytic --press {press}"
    ))
    .succeeds();
    shop.tiff("tagged.tif").profile().unwrap().to_vec()
}

/// The inks of a job that must say exactly nothing, or else these phrases.
#[track_caller]
fn inks(shop: &Shop, job: &str, phrases: &[&str]) -> Vec<u8> {
    shop.run(&format!("separate {job} -o inks.tif -f -q"))
        .succeeds()
        .says(phrases);
    shop.tiff("inks.tif").samples
}

#[test]
fn the_given_profile_wins_then_the_embedded_one_then_srgb() {
    let shop = Shop::new();
    shop.write("linear.icc", linear_rgb());
    shop.write("srgb.icc", Profile::new_srgb().icc().unwrap());
    shop.write("plain.tif", Tiff::row(RGB, &COLORS, None));
    shop.write("linear.tif", Tiff::row(RGB, &COLORS, Some(&linear_rgb())));
    let inks = |job: &str| inks(&shop, &format!("{job} --model analytic"), &[]);
    let (srgb, linear) = (inks("plain.tif"), inks("linear.tif"));
    assert!(srgb[11] > linear[11] + 40);
    assert_eq!(inks("plain.tif --source-profile linear.icc"), linear);
    assert_eq!(inks("linear.tif --source-profile srgb.icc"), srgb);

    shop.quick("plain.tif linear.tif -o both").succeeds();
    assert_eq!(
        [
            shop.tiff("both/plain.tif").samples,
            shop.tiff("both/linear.tif").samples
        ],
        [srgb, linear]
    );
}

#[test]
fn a_bad_embedded_profile_is_an_error_until_another_is_given() {
    let shop = Shop::new();
    shop.write("linear.icc", linear_rgb());
    shop.write(
        "cut.tif",
        Tiff::row(RGB, &COLORS, Some(&linear_rgb()[..300])),
    );
    shop.quick("cut.tif -o out.tif")
        .fails(1, &["cut.tif", "embedded profile", "--source-profile"]);
    assert!(!shop.path("out.tif").exists());
    inks(
        &shop,
        "cut.tif --source-profile linear.icc --model analytic",
        &[],
    );
}

#[test]
fn a_bad_profile_file_is_named_with_its_fault() {
    let shop = Shop::new();
    shop.write("rgb.icc", linear_rgb());
    shop.write("cut.icc", &profile_of(&shop, "fogra51")[..5000]);
    shop.write(
        "gray.icc",
        Profile::new_gray(CIExyY::d50(), &ToneCurve::new(2.2))
            .unwrap()
            .icc()
            .unwrap(),
    );
    shop.run("link -o link.icc --model analytic").succeeds();
    for (flag, name, cause) in [
        ("--source-profile", "cut.icc", "truncated"),
        ("--source-profile", "link.icc", "link"),
        ("--press", "cut.icc", "truncated"),
        ("--press", "rgb.icc", "RGB"),
    ] {
        for command in ["separate small.png -o out.tif", "link -o out.icc"] {
            let run = shop.run(&format!("{command} {flag} {name}"));
            run.fails(1, &[&format!("{name}: ")]);
            assert!(run.stderr.replace(name, "").contains(cause), "{run:?}");
        }
    }
    shop.run("link -o out.icc --source-profile gray.icc")
        .fails(1, &["gray.icc: ", "grey"]);
}

#[test]
fn a_source_profile_of_another_space_fails_those_files_of_a_batch() {
    let shop = Shop::new();
    shop.write("rgb.icc", linear_rgb());
    shop.write("in/rgb.tif", Tiff::row(RGB, &COLORS, None));
    shop.write("in/gray.tif", Tiff::row(GRAY, &COLORS, None));
    shop.write("in/lab.tif", Tiff::row(LAB, &COLORS, None));
    shop.write("in/cmyk.tif", Tiff::row(CMYK, &COLORS[..8], None));
    shop.quick("in -o out -q --source-profile rgb.icc")
        .ends_with(3)
        .says(&[
            "cmyk.tif: the image is CMYK",
            "lab.tif: the image is Lab",
            "gray.tif: the image is grey",
        ]);
    assert_eq!(shop.list("out"), ["gray.tif", "rgb.tif"]);
}

#[test]
fn gray_prints_in_black_alone() {
    let (shop, ramp) = (Shop::new(), Vec::from_iter(0..=255));
    shop.write("gray.tif", Tiff::row(GRAY, &ramp, None));
    shop.write("linear.tif", Tiff::row(GRAY, &ramp, Some(&linear_rgb())));
    let plain = inks(&shop, "gray.tif --black medium", &[]);
    let linear = inks(
        &shop,
        "linear.tif --model analytic",
        &["warning: linear.tif", "RGB"],
    );
    for inks in [&plain, &linear] {
        assert!(inks.chunks(4).all(|pixel| pixel[..3] == [0; 3]));
        assert_eq!([inks[3], inks[1023]], [255, 0]);
    }
    assert!(plain[4 * 128 + 3] > linear[4 * 128 + 3] + 40);
}

#[test]
fn lab_is_matched() {
    let shop = Shop::new();
    shop.write(
        "lab.tif",
        Tiff::row(LAB, &[255, 128, 128, 153, 158, 148], None),
    );
    let inks = inks(&shop, "lab.tif --no-bpc", &[]);
    assert_eq!(inks[..4], [0; 4]);
    let areas: Vec<f64> = inks[4..]
        .iter()
        .map(|&code| f64::from(code) / 255.0)
        .collect();
    let printed = icas_profile::Press::built_in("fogra51")
        .unwrap()
        .predict(&areas);
    assert!(
        printed.delta_e([60.0, 30.0, 20.0].into()) < 1.0,
        "{printed:?}"
    );
}

#[test]
fn untagged_cmyk_is_taken_as_the_presss_own_with_a_warning() {
    let shop = Shop::new();
    let pixels = [
        [0, 0, 0, 0],
        [0, 0, 0, 128],
        [255, 0, 0, 0],
        [150, 120, 120, 0],
    ]
    .concat();
    shop.write("plain.tif", Tiff::row(CMYK, &pixels, None));
    shop.write(
        "own.tif",
        Tiff::row(CMYK, &pixels, Some(&profile_of(&shop, "fogra51"))),
    );
    let plain = inks(
        &shop,
        "plain.tif",
        &["warning: plain.tif", "untagged CMYK", "fogra51"],
    );
    assert_eq!(plain[..12], pixels[..12]);
    assert!(plain[15] > 100 && plain[12..15].contains(&0));
    let tagged = inks(&shop, "own.tif", &[]);
    assert!(
        plain.iter().zip(&tagged).all(|(a, b)| a.abs_diff(*b) <= 2),
        "{plain:?} {tagged:?}"
    );
    let result = shop.run("separate plain.tif -o out.tif --json").json();
    assert!(
        result["files"][0]["warnings"][0]
            .as_str()
            .unwrap()
            .contains("untagged")
    );
}

#[test]
fn outputs_embed_the_presss_profile() {
    let shop = Shop::new();
    let profile = profile_of(&shop, "fogra51");
    assert_eq!(&profile[12..20], b"prtrCMYK");
    assert!(profile != profile_of(&shop, "fogra39"));
    for name in ["a.tif", "a.psd", "a.pdf"] {
        for press in ["fogra51", "hexachrome"] {
            let size = |flag: &str| {
                shop.run(&format!(
                    "separate small.png -o {name} -f --model analytic --press {press} {flag}"
                ))
                .succeeds();
                shop.read(name).len()
            };
            let embeds = size("") > size("--no-embed") + 50_000;
            assert_eq!(
                embeds,
                (name, press) != ("a.tif", "hexachrome"),
                "{name} {press}"
            );
        }
    }
    shop.run("profile -o vendor.icc --press fogra52 --black medium")
        .succeeds();
    assert!(profile_of(&shop, "vendor.icc") == shop.read("vendor.icc"));
}
