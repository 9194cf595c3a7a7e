//! `separate --screen`, `separate --curves` and `screen`.

use crate::support::{CMYK, GRAY, Run, Shop, Tiff};

const INKS: [&str; 4] = ["Cyan", "Magenta", "Yellow", "Black"];

/// Small plates that the tests can read.
const PLAIN: &str = "--plate-dpi 1200 --lpi 200 --compression none";

const CURVES: &str = "Input,Cyan,All\n0,0,0\n50,40,60\n100,100,100\n";

/// An uncompressed 1-bit plate.
#[derive(PartialEq)]
struct Plate {
    width: usize,
    ink: Vec<bool>,
}

impl Plate {
    fn read(shop: &Shop, job: &str, ink: &str) -> Self {
        let tiff = shop.tiff(&format!("{job}({ink}).tif"));
        assert_eq!((tiff.bits(), tiff.tag(262)), (1, vec![0]));
        let width = tiff.tag(256)[0];
        let rows = tiff.samples.chunks(width.div_ceil(8));
        assert_eq!(rows.len(), tiff.tag(257)[0]);
        let pixels = |row: &[u8]| Vec::from_iter((0..width).map(|x| row[x / 8] << (x % 8) >= 0x80));
        Self {
            width,
            ink: rows.flat_map(pixels).collect(),
        }
    }

    fn percent(&self) -> f64 {
        100.0 * self.ink.iter().filter(|&&ink| ink).count() as f64 / self.ink.len() as f64
    }
}

/// The mean of each square of `side` values, row by row.
fn blurred(values: &[f64], width: usize, side: usize) -> Vec<f64> {
    let across = width / side;
    let square = |index: usize| {
        let corner = index / across * side * width + index % across * side;
        let row = |y: usize| values[corner + y * width..][..side].iter().sum::<f64>();
        (0..side).map(row).sum::<f64>() / (side * side) as f64
    };
    (0..across * (values.len() / width / side))
        .map(square)
        .collect()
}

#[test]
fn blurring_the_plates_gives_back_the_separation() {
    let shop = Shop::new();
    shop.quick("photo.png -o tones.tif --dpi 600 --depth 16")
        .succeeds();
    let tones = shop.tiff("tones.tif");
    let width = tones.tag(256)[0];
    for method in ["am", "fm", "hybrid"] {
        let flags = format!("--screen {method} --dpi 600 {PLAIN} -q");
        shop.quick(&format!("photo.png -o {method}.tif {flags}"))
            .succeeds()
            .says(&[]);
        for (index, ink) in INKS.into_iter().enumerate() {
            let plate = Plate::read(&shop, method, ink);
            assert_eq!(plate.width, 2 * width);
            let dots: Vec<f64> = plate
                .ink
                .iter()
                .map(|&ink| 100.0 * f64::from(ink))
                .collect();
            let asked: Vec<f64> = tones
                .percents()
                .into_iter()
                .skip(index)
                .step_by(4)
                .collect();
            let pairs = blurred(&dots, 2 * width, 60)
                .into_iter()
                .zip(blurred(&asked, width, 30));
            let errors: Vec<f64> = pairs.map(|(found, asked)| (found - asked).abs()).collect();
            let mean = errors.iter().sum::<f64>() / errors.len() as f64;
            assert!(mean < 0.5, "{method} {ink}: {mean}");
        }
    }
    // The same bits come from the saved separation, and with any threads and back end.
    shop.run(&format!(
        "screen tones.tif -o again.tif {PLAIN} --threads 3 --simd portable"
    ))
    .succeeds();
    for ink in INKS {
        assert!(shop.read(&format!("again({ink}).tif")) == shop.read(&format!("am({ink}).tif")));
    }
}

#[test]
fn tints_keep_their_size_and_go_through_the_curves() {
    let shop = Shop::new();
    shop.write("tint.tif", Tiff::row(CMYK, &[128, 128, 0, 255], None));
    shop.write("line2.csv", CURVES);
    let run = shop.run(&format!(
        "screen tint.tif -o a.tif --dpi 2 --curves line2.csv {PLAIN} --json"
    ));
    run.succeeds().says(&["only 2 dpi", "13 x 13 mm"]);
    assert_eq!(run.json()["screen"]["plates"][3]["angle"], 45.0);
    assert_eq!(shop.tiff("a(Cyan).tif").dpi(), 1200.0);
    let plates = INKS.map(|ink| Plate::read(&shop, "a", ink));
    assert_eq!((plates[0].width, plates[0].ink.len()), (600, 600 * 600));
    let [cyan, magenta, yellow, black] = plates.map(|plate| plate.percent());
    assert!(
        (cyan - 40.2).abs() < 0.2 && (magenta - 60.2).abs() < 0.2,
        "{cyan} {magenta}"
    );
    assert_eq!([yellow, black], [0.0, 100.0]);
}

#[test]
fn grey_plates_are_screened_negative_and_mirrored() {
    let shop = Shop::new();
    shop.write("job(Gold).tif", Tiff::row(GRAY, &[255, 200, 0], None));
    let screen = |name: &str, flags: &str| {
        shop.run(&format!(
            "screen job(Gold).tif -o {name}.tif --dpi 111 {PLAIN} {flags}"
        ))
        .succeeds();
        Plate::read(&shop, name, "Gold")
    };
    let plain = screen("a", "");
    assert_eq!(plain.width, 32);
    assert!(!plain.ink[0] && plain.ink[31]);
    let mut turned = screen("b", "--negative --mirror");
    turned.ink.chunks_mut(32).for_each(<[bool]>::reverse);
    turned.ink.iter_mut().for_each(|ink| *ink = !*ink);
    assert!(turned == plain);

    // A width that leaves bits over in the last byte.
    let plain = screen("c", "--dpi 103");
    let mut turned = screen("d", "--dpi 103 --mirror");
    turned.ink.chunks_mut(35).for_each(<[bool]>::reverse);
    assert!(turned == plain);
}

#[test]
fn seven_inks_take_three_angles_and_a_clash_is_told() {
    let shop = Shop::new();
    let flags = "--press fogra55 --screen am --dpi 1200 --plate-dpi 1200 --lpi 200 --json";
    let run = shop.quick(&format!("photo.png -o a.tif {flags} --report a.html"));
    let plates = run.succeeds().says(&[]).json()["files"][0]["screen"]["plates"].clone();
    let angle = |plate: &serde_json::Value| plate["angle"].as_f64().unwrap().round();
    let mut angles: Vec<f64> = plates.as_array().unwrap().iter().map(angle).collect();
    angles.sort_by(f64::total_cmp);
    assert_eq!(angles, [15.0, 15.0, 15.0, 45.0, 75.0, 75.0, 75.0]);
    assert_eq!(shop.tiff("a(Violet).tif").tag(259), [4]);
    assert!(
        String::from_utf8(shop.read("a.html"))
            .unwrap()
            .contains("id=\"rosette\"")
    );

    let run = shop.quick(&format!("photo.png -o b.tif {flags} --angles Orange=45"));
    run.succeeds()
        .says(&["Black and Orange share the screen angle 45.0°"]);
}

#[test]
fn curves_act_at_16_bits_and_previews_ignore_them() {
    let shop = Shop::new();
    shop.write("line2.csv", CURVES);
    shop.quick("photo.png -o plain.tif --depth 16 --proof plain.png")
        .succeeds();
    shop.quick("photo.png -o curved.tif --curves line2.csv --proof curved.png")
        .succeeds();
    shop.quick("photo.png -o job.tif --curves line2.csv --plates")
        .succeeds();
    assert!(shop.read("plain.png") == shop.read("curved.png"));

    let curved = shop.tiff("curved.tif");
    assert_eq!(curved.bits(), 8);
    let pairs = shop
        .tiff("plain.tif")
        .percents()
        .into_iter()
        .zip(curved.percents());
    for (index, (plain, found)) in pairs.enumerate() {
        let bump = if index % 4 == 0 { -0.2 } else { 0.2 };
        let expected = plain + bump * plain.min(100.0 - plain);
        assert!((found - expected).abs() < 0.2, "{found} for {expected}");
    }
    let cyan = curved.samples.iter().step_by(4).map(|tone| !tone);
    assert!(cyan.eq(shop.tiff("job(Cyan).tif").samples));

    let again = shop.run(&format!(
        "screen curved.tif -o a.tif --dpi 600 --curves line2.csv {PLAIN}"
    ));
    again.fails(1, &["curved.tif", "through plate curves already"]);
}

#[test]
fn what_cannot_be_screened_is_refused_and_nothing_is_written() {
    let shop = Shop::new();
    shop.write("tint.tif", Tiff::row(CMYK, &[1, 2, 3, 4], None));
    shop.write("job(Cyan).tif", Tiff::row(GRAY, &[1], None));
    shop.write("job(Black).tif", Tiff::row(GRAY, &[1, 2], None));
    shop.write("gold.csv", "Input,Gold\n0,0\n100,100");
    let before = shop.list("");
    let screen = |arguments: &str| shop.run(&format!("screen {PLAIN} -o a.tif {arguments}"));
    screen("tint.tif").fails(1, &["tint.tif", "no resolution", "--dpi"]);
    screen("photo.png").fails(1, &["not a separation", "separate --screen"]);
    screen("tint.tif --dpi 90000").fails(1, &["0.0 x 0.0 mm"]);
    screen("tint.tif --dpi 300 --lpi 900").fails(2, &["from 15 to 300 lpi"]);
    screen("tint.tif --dpi 300 --angles 15,75").fails(2, &["2 screen angles for 4 inks"]);
    screen("tint.tif --dpi 300 --curves gold.csv").fails(2, &["curves are for Gold"]);
    screen("tint.tif --dpi 300 --curves tint.tif").fails(1, &["tint.tif", "ISO 18620"]);
    screen("tint.tif --dpi 300 -o a.pdf").fails(2, &[".tif"]);
    screen("job(Cyan).tif job(Black).tif").fails(1, &["job(Black).tif", "size"]);
    screen("job(Cyan).tif tint.tif").fails(1, &["must be grey"]);
    screen("job(Cyan).tif --dpi 300 -o job.tif --force").fails(1, &["never replaced"]);
    shop.quick("tint.tif -o a.tif --screen fm")
        .fails(2, &["--plate-dpi"]);
    shop.quick("small.png -o a.tif --screen fm --plate-dpi 2400")
        .fails(1, &["--dpi"]);
    assert_eq!(shop.list(""), before);
}

#[test]
#[ignore = "needs libtiff's tiffcp"]
fn libtiff_reads_every_compression_without_a_warning() {
    let shop = Shop::new();
    shop.quick("photo.png -o tones.tif --dpi 433").succeeds();
    for (flags, scheme) in [
        ("", 4),
        ("--screen fm", 5),
        ("--screen fm --compression g4", 4),
        ("--compression deflate", 8),
    ] {
        let screen = format!("screen tones.tif --plate-dpi 2540 --negative -f {flags}");
        shop.run(&format!("{screen} -o a.tif")).succeeds();
        shop.run(&format!("{screen} -o plain.tif --compression none"))
            .succeeds();
        assert_eq!(shop.tiff("a(Magenta).tif").tag(259), [scheme]);
        Run::of(&mut shop.program("tiffcp", "-c none a(Magenta).tif b(Magenta).tif"))
            .succeeds()
            .says(&[]);
        assert!(Plate::read(&shop, "b", "Magenta") == Plate::read(&shop, "plain", "Magenta"));
    }
}
