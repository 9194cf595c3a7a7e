//! Jobs of few inks, inks that are known only by their colours, and a white underbase.

use crate::support::Shop;

/// Pixels of a PNG file, as RGB.
fn shown(shop: &Shop, name: &str) -> Vec<[u8; 3]> {
    let picture = image::load_from_memory(&shop.read(name))
        .unwrap()
        .into_rgb8();
    picture.pixels().map(|pixel| pixel.0).collect()
}

/// 30 by 30 pixels, of which columns 5 to 14 are red and 15 to 24 are white. The rest is clear.
fn shop_with_logo() -> Shop {
    let shop = Shop::new();
    let pixel = |x: u32, _| match x {
        5..15 => image::Rgba([220u8, 30, 30, 255]),
        15..25 => image::Rgba([255; 4]),
        _ => image::Rgba([0; 4]),
    };
    image::RgbaImage::from_fn(30, 30, pixel)
        .save(shop.path("logo.png"))
        .unwrap();
    shop
}

#[test]
fn black_alone_is_a_grey_file_in_every_format() {
    let shop = shop_with_logo();
    for name in ["k.tif", "k.psd", "k.pdf --pdfx 4", "k.jpg"] {
        shop.run(&format!("separate logo.png --inks K -o {name}"))
            .succeeds();
    }
    let tiff = shop.tiff("k.tif");
    assert_eq!((tiff.channels(), tiff.tag(262)), (1, vec![0]));
    assert_eq!(&tiff.profile().unwrap()[16..20], b"GRAY");
    assert_eq!(shop.read("k.psd")[24..26], [0, 1], "Photoshop's grey mode");
    let pdf = String::from_utf8_lossy(&shop.read("k.pdf")).into_owned();
    assert!(
        pdf.contains("/DeviceGray /Decode [1 0]") && pdf.contains("/N 1") && !pdf.contains("CMYK")
    );
    let is_frame_of_one = |bytes: &[u8]| matches!(bytes, [0xFF, 0xC0..=0xC2, 0, 11, 8]);
    assert!(shop.read("k.jpg").windows(5).any(is_frame_of_one));

    shop.run("proof k.tif -o k.png").succeeds().says(&[]);
    let [red, green, blue] = shown(&shop, "k.png")[10];
    assert!((100..135).contains(&red) && red.abs_diff(green) < 5 && red.abs_diff(blue) < 8);
}

#[test]
fn named_inks_get_their_plates_and_every_job_says_that_they_are_estimated() {
    let shop = shop_with_logo();
    shop.write("inks.csv", "Name,L,a,b\nTeal,50,-35,-12\n");
    let inks = "--inks Pink=lab(66,72,-12),Teal,K --spot-library inks.csv";
    let run = shop.run(&format!(
        "separate logo.png -o poster.tif --plates {inks} --report r.html"
    ));
    run.succeeds()
        .says(&["Pink + Teal + Black (estimated)", "is an estimate"]);
    let plates = "poster(Pink).tif poster(Teal).tif poster(Black).tif";
    assert!(
        shop.tiff("poster(Pink).tif").percents()[10] < 30.0,
        "red is mostly pink"
    );
    assert!(
        String::from_utf8(shop.read("r.html"))
            .unwrap()
            .contains("(estimated)")
    );
    shop.run(&format!("proof {plates} -o p.png {inks}"))
        .succeeds()
        .says(&["is an estimate"]);
    shop.run(&format!("color #dc1e1e {inks}"))
        .succeeds()
        .says(&["is an estimate"]);
    let refusal = shop.run("separate logo.png -o x.tif --inks Pink=#ff48b0,Mint");
    refusal.fails(1, &["Mint", "give its colour"]);
}

#[test]
fn a_chart_of_few_inks_holds_their_ramps_and_mixes_and_a_press_of_them_is_described() {
    let shop = Shop::new();
    for (inks, patches) in [("K", 27), ("Pink,Blue", 151)] {
        let run = shop.run(&format!("chart -f -o chart.tif --inks {inks} --json"));
        assert_eq!(run.succeeds().json()["patches"], patches);
    }
    let volume = |inks: &str| {
        let run = shop.run(&format!(
            "inspect fogra51 --inks {inks} -f -o press.html --json"
        ));
        run.succeeds().json()["gamut"]["volume"].as_u64().unwrap()
    };
    assert_eq!([volume("K"), volume("MK")], [0, 0]);
    assert!(volume("CMY") > 300_000);
}

#[test]
fn the_underbase_is_choked_under_colour_alone_and_shows_on_a_dark_shirt() {
    let shop = shop_with_logo();
    let job = "separate logo.png --dpi 254 --underbase Base --choke 0.3mm";
    shop.run(&format!(
        "{job} -o shirt.tif --plates --proof shirt.png --substrate #101010"
    ))
    .succeeds()
    .says(&["flattened"]);
    let plate = shop.tiff("shirt(Base).tif").percents();
    let white = Vec::from_iter((0..30).filter(|x| plate[15 * 30 + x] == 0.0));
    assert_eq!(white, Vec::from_iter(8..25));
    let row = &shown(&shop, "shirt.png")[15 * 30..];
    assert_eq!([row[0], row[20]], [[16; 3], [255; 3]]);
    assert!(row[6][0] < 20 && row[10][0] > 200, "{row:?}");

    for name in ["one.tif", "one.psd", "two.tif --inks MK"] {
        shop.run(&format!("{job} -o {name}")).succeeds();
        let proof = format!("proof {name} -f -o again.png --underbase base --substrate #101010");
        shop.run(&proof).succeeds();
        let again = &shown(&shop, "again.png")[15 * 30..];
        assert_eq!([again[0], again[20]], [[16; 3], [255; 3]], "{name}");
    }
    assert!(
        shop.tiff("one.tif").profile().is_some(),
        "it is CMYK with a spot channel"
    );
    shop.run(&format!("{job} -o x.jpg"))
        .fails(1, &["JPEG cannot hold an underbase"]);
    shop.run("separate logo.png -o x.tif --underbase cyan")
        .fails(1, &["another name"]);
}

#[test]
fn a_plate_may_have_two_resolutions() {
    let shop = shop_with_logo();
    shop.write("film.toml", "plate-dpi = '1440x720'");
    for how in ["--plate-dpi 1440x720", "--settings film.toml"] {
        shop.run(&format!(
            "separate logo.png -f -o film.tif --inks K --dpi 120 --screen am --lpi 45 {how}"
        ))
        .succeeds();
        let plate = shop.tiff("film(Black).tif");
        let down = plate.tag(283)[0] / plate.tag(283)[1];
        assert_eq!(
            (plate.tag(256)[0], plate.tag(257)[0], plate.dpi(), down),
            (360, 180, 1440.0, 720)
        );
    }
}
