use icas_profile::{Cache, Lab, Press, icc};
use lcms2::{CIExyY, CIExyYTRIPLE, Profile, ToneCurve};

use super::shop::{SMALL, Shop, mean_difference};

/// A separated TIFF as other programs write it: CMYK, then unnamed extra samples.
fn foreign_tiff(inks: &[u8], count: u16, photoshop: bool) -> Vec<u8> {
    let extras = u32::from(count - 4);
    let mut tags: Vec<(u16, u16, u32, u32)> = vec![
        (256, 4, 1, SMALL[0] as u32),
        (257, 4, 1, SMALL[1] as u32),
        (258, 3, 1, 8),
        (262, 3, 1, 5),
        (273, 4, 1, 16),
        (277, 3, 1, count.into()),
        (279, 4, 1, inks.len() as u32),
        // Three values do not fit the entry, and are the zeros after the header.
        (338, 3, extras, if extras > 2 { 8 } else { 0 }),
    ];
    tags.extend(photoshop.then_some((34377, 1, 4, 0)));
    let directory = (16 + inks.len() as u32).to_le_bytes();
    let mut file = [
        b"II*\0",
        &directory[..],
        &[0; 8],
        inks,
        &(tags.len() as u16).to_le_bytes(),
    ]
    .concat();
    for (tag, kind, count, value) in tags {
        file.extend([tag, kind].map(u16::to_le_bytes).concat());
        file.extend([count, value].map(u32::to_le_bytes).concat());
    }
    [file, vec![0; 4]].concat()
}

#[test]
fn the_proof_of_a_printable_photograph_is_within_one_delta_e() {
    let shop = Shop::with_hues();
    // Less contrast brings the photograph's shadows and strongest colours into gamut.
    let photograph = shop.pixels("coffee.png");
    shop.picture("soft.png", [300, 200], |x, y| {
        [0, 1, 2].map(|n| 56 + photograph[3 * (1200 * y + 2 * x) + n] / 3 * 2)
    });
    for press in ["fogra51", "fogra55"] {
        shop.ok(&format!(
            "separate soft.png -o a.tif --no-bpc -f --press {press}"
        ));
        assert_eq!(shop.json("proof a.tif -o a.png -f")["press"], press);
        let difference = mean_difference(&shop.colors("a.png"), &shop.colors("soft.png"));
        assert!(difference < 1.0, "{press}: {difference}");
        assert!(shop.profile("a.png").is_some());
    }
}

#[test]
fn every_way_to_a_proof_gives_the_same_picture() {
    let shop = Shop::with_hues();
    let job = "separate small.png --press fogra55 --inks CMYKOG -f";
    shop.ok(&format!("{job} -o a.tif"));
    let told = shop.json("proof a.tif -o first.png");
    assert_eq!(
        (&told["press_from"], &told["inks"][5]),
        (&"target-printer".into(), &"Green".into())
    );
    shop.write(
        "foreign.tif",
        foreign_tiff(&shop.inks("a.tif", SMALL[0] * SMALL[1] * 6), 6, false),
    );
    let plates = ["Green", "Black", "Cyan", "Orange", "Yellow", "Magenta"]
        .map(|ink| format!("a({ink}).tif"));
    for command in [
        format!("{job} -o a.pdf --proof b.png --band-pixels 100"),
        format!("{job} -o a.psd --proof b.png"),
        format!("{job} -o a.tif --plates --proof b.png"),
        format!(
            "proof {} --press fogra55 --inks CMYKOG -f -o b.png",
            plates.join(" ")
        ),
        "proof foreign.tif --press fogra55 --inks CMYKOG -f -o b.png".into(),
    ] {
        shop.write("b.png", "");
        shop.ok(&command);
        assert!(
            shop.pixels("b.png") == shop.pixels("first.png"),
            "{command}"
        );
    }
    shop.ok(&format!("{job} -o a.tif --depth 16 --proof b.png"));
    shop.ok("proof a.tif -o c.png");
    assert!(shop.pixels("b.png") == shop.pixels("c.png"));
    assert!(mean_difference(&shop.colors("c.png"), &shop.colors("first.png")) < 0.3);
}

#[test]
fn a_press_that_is_not_built_in_comes_from_the_embedded_profile() {
    let shop = Shop::with_hues();
    shop.write(
        "own.press",
        Press::built_in("fogra52")
            .unwrap()
            .named("Own", "")
            .to_bytes(),
    );
    shop.ok("separate small.png -o a.tif --press own.press --proof exact.png");
    assert_eq!(
        shop.json("proof a.tif -o a.png")["press_from"],
        "embedded-profile"
    );
    assert!(mean_difference(&shop.colors("a.png"), &shop.colors("exact.png")) < 0.3);
    shop.ok("separate small.png -o bare.tif --press own.press --no-embed");
    shop.refuses(
        "proof bare.tif -o b.png",
        1,
        "the file is for \"Own\", which is not built in",
    );
}

#[test]
fn paper_and_display_profile_change_the_codes_as_they_should() {
    let shop = Shop::with_hues();
    let point = |x, y| CIExyY { x, y, Y: 1.0 };
    let primaries = CIExyYTRIPLE {
        Red: point(0.68, 0.32),
        Green: point(0.21, 0.71),
        Blue: point(0.15, 0.06),
    };
    let monitor = Profile::new_rgb(
        &point(0.3127, 0.329),
        &primaries,
        &[&ToneCurve::new(1.8); 3],
    );
    shop.write("monitor.icc", monitor.unwrap().icc().unwrap());
    shop.picture("two.png", [2, 1], |x, _| [[255; 3], [180, 90, 60]][x]);
    shop.ok("separate two.png -o a.tif --proof plain.png");
    shop.ok("proof a.tif -o paper.png --paper");
    shop.ok("proof a.tif -o monitor.png --display-profile monitor.icc");

    assert_eq!(shop.pixels("plain.png")[..3], [255; 3]);
    let paper: Lab = Press::built_in("fogra51").unwrap().paper();
    assert!(shop.colors("paper.png")[0].delta_e(paper) < 0.6);
    assert_eq!(shop.profile("monitor.png"), Some(shop.read("monitor.icc")));
    assert_ne!(shop.pixels("monitor.png"), shop.pixels("plain.png"));
    assert!(mean_difference(&shop.colors("monitor.png"), &shop.colors("plain.png")) < 0.5);
}

#[test]
fn inks_that_do_not_match_the_press_are_never_shown() {
    let shop = Shop::with_hues();
    shop.ok("separate small.png -o six.tif --press fogra55 --inks CMYKOG");
    let seven = vec![0; SMALL[0] * SMALL[1] * 7];
    shop.write("seven.tif", foreign_tiff(&seven, 7, false));
    shop.write("photoshop.tif", foreign_tiff(&seven, 7, true));
    let cmyk = icc::embedded_profile(
        &Press::built_in("fogra51").unwrap(),
        &Cache::in_folder(concat!(env!("CARGO_TARGET_TMPDIR"), "/cache")),
    );
    shop.write("cmyk.icc", cmyk.unwrap().unwrap());
    shop.write("taken.png", "old");
    for (arguments, code, words) in [
        ("six.tif -o a.png --press fogra51", 1, "has 6 inks"),
        ("six.tif -o a.png --press fogra55", 1, "but fogra55 has 7"),
        (
            "six.tif -o a.png --press fogra55 --inks CMYKOV",
            1,
            "Orange, Violet",
        ),
        ("seven.tif -o a.png", 1, "name one with --press"),
        ("seven.tif -o a.png --press fogra51", 1, "7 unnamed inks"),
        (
            "photoshop.tif -o a.png --press fogra55",
            1,
            "Photoshop's extra channels",
        ),
        ("small.png -o a.png", 1, "not a separation"),
        ("six.tif six.tif -o a.png", 1, "a plate must be grey"),
        (
            "six.tif -o a.png --display-profile cmyk.icc",
            1,
            "cmyk.icc: this is a CMYK profile",
        ),
        ("six.tif -o a.jpg", 2, "end the name in .png"),
        ("six.tif -o taken.png", 1, "--force"),
    ] {
        shop.refuses(&format!("proof {arguments}"), code, words);
    }
    assert_eq!(shop.read("taken.png"), b"old");
}

#[test]
fn the_spots_of_a_photoshop_document_are_inks_of_the_press_or_are_laid_over() {
    let shop = Shop::with_hues();
    let press = "--press fogra55 --inks CMYKOG";
    for name in ["a.tif", "a.psd"] {
        shop.ok(&format!("separate small.png -o {name} {press}"));
        shop.ok(&format!("proof {name} -o {name}.png {press}"));
    }
    assert!(shop.pixels("a.psd.png") == shop.pixels("a.tif.png"));
    let rough = shop.run("proof a.psd -o rough.png");
    rough.succeeds().says(&["\"Orange\" is no ink", "roughly"]);
    let difference = mean_difference(&shop.colors("rough.png"), &shop.colors("a.tif.png"));
    assert!(difference < 4.0, "{difference}");
}
