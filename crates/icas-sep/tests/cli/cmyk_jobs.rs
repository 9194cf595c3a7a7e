//! Named and assumed sources, CMYK jobs, and the warnings about shadows.

use icas_sep::Source;

use crate::support::{CMYK, RGB, Shop, Tiff};

const GREEN: [u8; 3] = [40, 160, 70];

/// A legal rich black of 240%, one of 400%, and a tint.
const BLACKS: [u8; 12] = [153, 102, 102, 255, 255, 255, 255, 255, 40, 20, 20, 0];

fn profile(name: &str) -> Vec<u8> {
    Source::named(name).unwrap().icc_bytes().unwrap().to_vec()
}

/// The samples of a quick separation, whose warnings must have these phrases.
fn inks(shop: &Shop, arguments: &str, phrases: &[&str]) -> Vec<u8> {
    shop.quick(&format!("{arguments} -o out.tif -f"))
        .succeeds()
        .says(phrases);
    shop.tiff("out.tif").samples
}

#[test]
fn a_source_can_be_named_on_the_command_line_and_in_settings() {
    let shop = Shop::new();
    shop.write("plain.tif", Tiff::row(RGB, &GREEN, None));
    let mut seen = vec![inks(&shop, "plain.tif", &[])];
    assert_eq!(inks(&shop, "plain.tif --source-profile sRGB", &[]), seen[0]);
    for name in ["adobe-rgb", "display-p3", "prophoto"] {
        shop.write("tagged.tif", Tiff::row(RGB, &GREEN, Some(&profile(name))));
        shop.write("shop/a.toml", format!("source-profile = '{name}'"));
        let tagged = inks(&shop, "tagged.tif", &[]);
        assert_eq!(inks(&shop, "plain.tif --settings shop/a.toml", &[]), tagged);
        assert!(!seen.contains(&tagged), "{name}");
        seen.push(tagged);
    }
    shop.quick("plain.tif -o a.tif --source-profile adobergb98")
        .fails(1, &["adobergb98", "adobe-rgb"]);
    shop.quick("plain.tif -o a.tif --assume-rgb fogra39")
        .fails(1, &["fogra39", "CMYK", "RGB"]);
}

#[test]
fn assumptions_apply_only_to_files_without_a_usable_profile() {
    let shop = Shop::new();
    let tint = [40, 120, 20, 0];
    let p3 = profile("display-p3");
    shop.write("in/plain.tif", Tiff::row(RGB, &GREEN, None));
    shop.write("in/tagged.tif", Tiff::row(RGB, &GREEN, Some(&p3)));
    shop.write("in/damaged.tif", Tiff::row(RGB, &GREEN, Some(&p3[..200])));
    shop.write("in/cmyk.tif", Tiff::row(CMYK, &tint, None));
    shop.write("in/mistagged.tif", Tiff::row(CMYK, &tint, Some(&p3)));
    let run = shop.quick("in -o out --assume-rgb adobe-rgb --assume-cmyk fogra39");
    run.succeeds()
        .says(&["damaged.tif", "mistagged.tif", "is for RGB"]);
    assert_eq!(run.stderr.lines().count(), 2, "{run:#?}");

    let adobe = inks(&shop, "in/plain.tif --source-profile adobe-rgb", &[]);
    let fogra39 = inks(&shop, "in/cmyk.tif --source-profile fogra39", &[]);
    let own = inks(&shop, "in/tagged.tif", &[]);
    for (name, wanted) in [
        ("plain", &adobe),
        ("damaged", &adobe),
        ("tagged", &own),
        ("cmyk", &fogra39),
        ("mistagged", &fogra39),
    ] {
        assert_eq!(
            &shop.tiff(&format!("out/{name}.tif")).samples,
            wanted,
            "{name}"
        );
    }
    let untagged = inks(&shop, "in/cmyk.tif", &["untagged", "--assume-cmyk"]);
    assert_eq!(
        inks(&shop, "in/mistagged.tif", &["ignored", "untagged"]),
        untagged
    );
    assert_ne!(untagged, fogra39);
}

#[test]
fn separating_again_warns_when_a_rich_black_gets_lighter() {
    let shop = Shop::new();
    // One pixel among many is enough: it could be a line of text.
    let page = [&[0; 4 * 9000], &BLACKS[..4]].concat();
    shop.write("rich.tif", Tiff::row(CMYK, &page, None));
    shop.write(
        "plain.tif",
        Tiff::row(CMYK, &[0, 0, 0, 255, 40, 20, 20, 0], None),
    );
    let job = "separate -o a.tif -f --no-embed --assume-cmyk fogra51 --ink-limit 240";
    let phrases = ["rich black", "lighter", "60/40/40/100", "--cmyk limit"];
    shop.run(&format!("{job} rich.tif"))
        .succeeds()
        .says(&phrases);
    shop.run(&format!("{job} plain.tif")).succeeds().says(&[]);
}

#[test]
fn limit_touches_only_what_is_over_and_keep_touches_nothing() {
    let shop = Shop::new();
    shop.write("in.tif", Tiff::row(CMYK, &BLACKS, None));
    let separated = |mode: &str| {
        let job = format!("separate in.tif -o a.tif -f --no-embed --ink-limit 240 --cmyk {mode}");
        shop.run(&job).succeeds().says(&[]);
        shop.tiff("a.tif")
    };
    assert_eq!(separated("keep").samples, BLACKS);
    let limited = separated("limit");
    assert!(limited.samples[..4] == BLACKS[..4] && limited.samples[8..] == BLACKS[8..]);
    let total: f64 = limited.percents()[4..8].iter().sum();
    assert!((225.0..=240.0).contains(&total), "{total}");
}

#[test]
fn pure_inks_stay_pure_between_presses_on_request() {
    let shop = Shop::new();
    let solids = [0, 0, 255, 0, 0, 255, 255, 0, 255, 0, 0, 0];
    shop.write("in.tif", Tiff::row(CMYK, &solids, None));
    let job = "separate in.tif -o a.tif -f --no-embed --source-profile fogra39";
    shop.run(&format!("{job} --keep-pure")).succeeds().says(&[]);
    assert_eq!(shop.tiff("a.tif").samples, solids);
    shop.run(&format!("{job} --intent perceptual")).succeeds();
    let inks = shop.tiff("a.tif");
    assert_ne!(inks.samples, solids);
    assert!(
        inks.percents().chunks(4).all(|pixel| pixel[3] <= 2.0),
        "{:?}",
        inks.samples
    );
}

#[test]
fn a_link_takes_the_cmyk_modes_and_warns_of_its_min_dot() {
    let shop = Shop::new();
    shop.run("link -o keep.icc --cmyk keep")
        .succeeds()
        .says(&[]);
    let link = lcms2::Profile::new_icc(&shop.read("keep.icc")).unwrap();
    let format = lcms2::PixelFormat::CMYK_8;
    let apply = lcms2::Transform::new_multiprofile(
        &[&link],
        format,
        format,
        lcms2::Intent::Perceptual,
        lcms2::Flags::NO_OPTIMIZE,
    );
    let mut pixels: Vec<[u8; 4]> = BLACKS.as_chunks().0.to_vec();
    apply.unwrap().transform_in_place(&mut pixels);
    assert_eq!(pixels.as_flattened(), BLACKS);

    let run = shop.run("link -o dot.icc --model analytic --min-dot 3 --keep-pure --json");
    let result = run
        .succeeds()
        .says(&[
            "warning: --min-dot",
            "Little CMS",
            "--keep-pure have no effect",
        ])
        .json();
    assert!(result["warnings"].to_string().contains("--min-dot"));
}

#[test]
fn the_summary_recommends_heavy_black_for_a_dark_picture() {
    let shop = Shop::new();
    let share_of_dark = |dark: usize| [[12; 3].repeat(dark), [150; 3].repeat(100 - dark)].concat();
    shop.write("night.tif", Tiff::row(RGB, &share_of_dark(40), None));
    shop.write("day.tif", Tiff::row(RGB, &share_of_dark(3), None));
    let summary = |arguments: &str| {
        let run = shop.run(&format!("separate -o a.tif -f --no-embed {arguments}"));
        run.succeeds().says(&[]).stdout.clone()
    };
    for arguments in ["night.tif", "night.tif --json"] {
        let text = summary(arguments);
        assert!(
            text.contains("40% of the picture is darker than solid black")
                && text.contains("--black heavy"),
            "{text}"
        );
    }
    for arguments in ["day.tif", "night.tif --black heavy"] {
        assert!(!summary(arguments).contains("darker"));
    }
}
