//! One image in, one separation out.

use icas_profile::{
    Backend, Band, Black, Intent, Layout, Options, Percent, Plates, Press, Separator, Source,
};

use crate::support::{Run, Shop, testdata};

#[test]
fn the_file_holds_the_engines_bytes_for_every_colour_flag() {
    let shop = Shop::new();
    let photo = image::open(testdata("coffee.png")).unwrap().into_rgb8();
    let expected = |press: &Press, options: &Options| {
        let mut inks = vec![0u8; photo.len() / 3 * press.inks().len()];
        let separator = Separator::new(press, &Source::srgb(), options).unwrap();
        let band = Band::new(photo.as_raw(), Layout::Rgb, 600, 400);
        separator.separate(band, Plates::chunky(&mut inks)).unwrap();
        inks
    };
    let (mut options, fogra51) = (Options::default(), Press::built_in("fogra51").unwrap());
    shop.run("separate photo.png -o default.tif")
        .succeeds()
        .says(&[]);
    assert!(shop.tiff("default.tif").samples == expected(&fogra51, &options));

    options.black = Black::Light;
    options.black_start = Some(Percent(25.0));
    options.max_black = Percent(92.0);
    options.keep_black = true;
    options.ink_limit = Some(Percent(240.0));
    options.min_dot = Percent(3.5);
    options.black_point_compensation = false;
    let flags = "--black light --black-start 25% --max-black 92 --keep-black --ink-limit 240% --min-dot 3.5 --no-bpc";
    shop.run(&format!("separate photo.png -o light.tif {flags}"))
        .succeeds();
    assert!(shop.tiff("light.tif").samples == expected(&fogra51, &options));

    let mut options = Options::default();
    options.intent = Intent::Perceptual;
    let five = Press::built_in("fogra55")
        .unwrap()
        .with_inks("CMYKO")
        .unwrap();
    shop.run("separate photo.png -o five.tif --press fogra55 --inks CMYKO --intent perceptual")
        .succeeds();
    assert!(shop.tiff("five.tif").samples == expected(&five, &options));
}

#[test]
fn the_summary_describes_the_file() {
    let shop = Shop::new();
    for depth in [8, 16] {
        let job = format!("photo.png -o {depth}.tif --press hexachrome --depth {depth} --json");
        let result = shop.quick(&job).succeeds().json();
        let (file, inks) = (
            &result["files"][0],
            shop.tiff(&format!("{depth}.tif")).percents(),
        );
        assert_eq!(
            [&file["width"], &file["height"], &file["depth"]],
            [600, 400, depth]
        );
        for ink in 0..6 {
            let mean = inks.iter().skip(ink).step_by(6).sum::<f64>() / 240_000.0;
            assert!((file["coverage"][ink]["mean"].as_f64().unwrap() - mean).abs() < 1e-3);
        }
        let highest = inks
            .chunks(6)
            .map(|pixel| pixel.iter().sum())
            .fold(0.0, f64::max);
        assert!((file["highest_total_ink"].as_f64().unwrap() - highest).abs() < 1e-3);

        let plates = shop.quick(&format!("{job} --plates")).succeeds().json();
        assert_eq!(plates["files"][0]["coverage"], file["coverage"]);
        let orange = shop.tiff(&format!("{depth}(Orange).tif")).percents();
        assert!(
            orange
                .iter()
                .zip(inks.chunks(6))
                .all(|(gray, inks)| (gray + inks[4] - 100.0).abs() < 1e-9)
        );
    }
    let text = shop.quick("photo.png -o a.tif").stdout;
    for phrase in [
        "600 x 400",
        "fogra51",
        "Magenta",
        "highest",
        Backend::widest().name(),
    ] {
        assert!(text.contains(phrase), "{phrase}: {text}");
    }
    assert_eq!(
        shop.quick("photo.png -o b.tif --quiet")
            .succeeds()
            .says(&[])
            .stdout,
        ""
    );
}

#[test]
fn threads_and_bands_do_not_change_a_byte() {
    let shop = Shop::new();
    for (name, flags) in [
        ("a.tif", ""),
        ("b.tif", "--compression lzw"),
        ("c.psd", "--depth 16"),
        ("d.pdf", ""),
    ] {
        let file = |speed: &str| {
            shop.run(&format!(
                "separate photo.png -o {name} --force {flags} {speed}"
            ))
            .succeeds();
            shop.read(name)
        };
        let first = file("--threads 1");
        for speed in [
            "--threads 2 --band-pixels 1",
            "--threads 7 --band-pixels 5000",
            "--band-pixels 9999999",
        ] {
            assert!(file(speed) == first, "{name} {speed}");
        }
    }
    let cold = |threads: u32| {
        shop.run(&format!(
            "separate photo.png -o cold.tif -f --no-cache --threads {threads}"
        ))
        .succeeds();
        shop.read("cold.tif")
    };
    assert!(cold(1) == shop.read("a.tif") && cold(5) == shop.read("a.tif"));
}

#[test]
fn back_ends_agree_within_one_code_or_are_refused() {
    let shop = Shop::new();
    for flags in ["--model analytic", "--press fogra51", "--press fogra55"] {
        let job = format!("separate photo.png -f --no-embed {flags}");
        shop.run(&format!("{job} -o auto.tif --simd auto"))
            .succeeds();
        for name in ["portable", "avx2", "avx512", "neon"] {
            let run = shop.run(&format!("{job} -o other.tif --simd {name} --json"));
            if Backend::named(name).is_none() {
                run.fails(1, &["this CPU does not have", name]);
                continue;
            }
            assert_eq!(run.succeeds().json()["simd"], name);
            let (ours, theirs) = (
                shop.tiff("auto.tif").samples,
                shop.tiff("other.tif").samples,
            );
            assert!(
                ours.iter().zip(theirs).all(|(a, b)| a.abs_diff(b) <= 1),
                "{flags} {name}"
            );
        }
    }
}

#[test]
fn depth_and_resolution_follow_the_input_unless_given() {
    let shop = Shop::new();
    shop.copy("formats/float.tif", "float.tif");
    image::ImageBuffer::from_pixel(2, 2, image::Rgb([9u16, 99, 999]))
        .save(shop.path("deep.png"))
        .unwrap();
    for (job, bits) in [
        ("photo.png", 8),
        ("deep.png", 16),
        ("float.tif", 16),
        ("deep.png --depth 8", 8),
    ] {
        shop.quick(&format!("{job} -o out.tif -f")).succeeds();
        assert_eq!(shop.tiff("out.tif").bits(), bits, "{job}");
    }
    for (flag, dpi) in [("", 96.0), ("--dpi 304.8", 304.8)] {
        shop.quick(&format!("photo.png -o out.tif -f {flag}"))
            .succeeds();
        assert!((shop.tiff("out.tif").dpi() - dpi).abs() < 0.02);
    }
}

#[test]
fn bad_input_gets_one_line_and_leaves_no_file() {
    let shop = Shop::new();
    shop.write("cut.png", &shop.read("photo.png")[..300_000]);
    shop.write("empty.tif", "");
    shop.write("words.jpg", "not a picture at all");
    shop.copy("formats/frames.webp", "frames.webp");
    shop.quick("small.png -o six.tif --press hexachrome")
        .succeeds();
    let before = shop.list("");
    for (input, cause) in [
        ("missing.png", "os error 2"),
        ("cut.png", "cut short"),
        ("empty.tif", "empty"),
        ("words.jpg", "not a TIFF"),
        ("frames.webp", "--page"),
        ("six.tif", "already a separation in 6 inks"),
    ] {
        shop.quick(&format!("{input} -o out.tif"))
            .fails(1, &[input, cause]);
    }
    shop.quick("photo.png -o out.png")
        .fails(2, &["out.png", ".tif"]);
    shop.quick("photo.png -o out.pdf --plates")
        .fails(2, &["plates are TIFF"]);
    shop.quick("photo.png -o nowhere/out.tif")
        .fails(1, &["folder does not exist"]);
    shop.quick("photo.png -o out.tif --press fogra5")
        .fails(1, &["fogra5:", "fogra51"]);
    shop.quick("photo.png -o out.tif --inks CMYKO")
        .fails(1, &["no ink \"O\""]);
    for flag in [
        "--ink-limit=2.4",
        "--ink-limit=NaN",
        "--min-dot=x",
        "--dpi=0",
        "--threads=0",
        "--page=0",
    ] {
        shop.quick(&format!("photo.png -o out.tif {flag}"))
            .ends_with(2)
            .says(&[flag.split('=').next().unwrap()]);
    }
    assert_eq!(shop.list(""), before);
    shop.quick("frames.webp -o out.tif --page 2").succeeds();
}

#[test]
fn options_without_effect_get_a_notice() {
    let shop = Shop::new();
    for flags in [
        "--black heavy",
        "--intent perceptual",
        "--black-start 10",
        "--format pdf",
    ] {
        let job = format!("small.png -o out.tif -f {flags}");
        shop.quick(&job).succeeds().says(&[
            "notice: ",
            flags.split(' ').next().unwrap(),
            "no effect",
        ]);
        let quiet = shop
            .quick(&format!("{job} --quiet --json"))
            .says(&[])
            .json();
        assert_eq!(quiet["notices"].as_array().unwrap().len(), 1);
    }
    shop.run("separate small.png -o a.tif --black-start 10")
        .succeeds()
        .says(&["no effect with --black min-ink"]);
    shop.quick("small.png -o a.psd --compression lzw")
        .succeeds()
        .says(&["--compression has no effect"]);
}

#[test]
#[ignore = "needs tiffinfo"]
fn libtiff_reads_every_output_without_a_warning() {
    let shop = Shop::new();
    for press in ["fogra51", "hexachrome", "fogra55"] {
        for (n, flags) in [
            "",
            "--depth 16 --compression lzw",
            "--plates --compression deflate",
        ]
        .iter()
        .enumerate()
        {
            shop.run(&format!(
                "separate photo.png -o {press}-{n}.tif --press {press} {flags}"
            ))
            .succeeds();
        }
    }
    shop.run("chart --inks CMYKOG --size small -o chart.tif")
        .succeeds();
    let mut files = shop.list("");
    files.retain(|name| name.ends_with(".tif"));
    assert_eq!(files.len(), 6 + 17 + 1);
    Run::of(shop.program("tiffinfo", "-D").args(files))
        .succeeds()
        .says(&[]);
}
