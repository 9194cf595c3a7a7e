//! Traps, marks, the choice of plates and ink zones, and the proof of what they make.

use icas_sep::Files;
use icas_sep::settings::Settings;

use crate::fixtures::{Picture, resource};
use crate::support::{CMYK, Shop};

const SIDE: usize = 80;
const KEEP: &str = "--cmyk keep --dpi 1270";
const SCREEN: &str = "--screen am --plate-dpi 1270 --lpi 150";

/// `label.tif`: a magenta disc on cyan. `spotted.tif` adds a pale die line and a white underprint.
fn shop() -> Shop {
    let pixel = |at: usize| match (at % SIDE).abs_diff(40).pow(2) + (at / SIDE).abs_diff(40).pow(2)
    {
        ..400 => [0, 255, 0, 0],
        _ => [255, 0, 0, 0],
    };
    let shop = Shop::new();
    let inks = Vec::from_iter((0..SIDE * SIDE).flat_map(pixel));
    shop.write(
        "label.tif",
        Picture::row(CMYK, &inks).rows(SIDE as u32).tiff(),
    );
    // Photoshop stores 0 for a solid.
    let spots = |at: usize| [if at % SIDE == 5 { 128 } else { 255 }, 0];
    let all = Vec::from_iter((0..SIDE * SIDE).flat_map(|at| [&pixel(at)[..], &spots(at)].concat()));
    let picture = Picture::row(CMYK, &all).extra_sample(0).extra_sample(0);
    let names = resource(1006, "", b"\x08Die line\x05White");
    let picture = picture.bytes(34377, &names).rows(SIDE as u32);
    shop.write("spotted.tif", picture.tiff());
    shop
}

fn proof(shop: &Shop, arguments: &str) -> image::RgbImage {
    shop.run(&format!("proof {arguments} -o proof.png --force"))
        .succeeds();
    image::open(shop.path("proof.png")).unwrap().into_rgb8()
}

fn plates(shop: &Shop, job: &str) -> Vec<String> {
    let ink = |name: String| {
        Some(
            name.strip_prefix(job)?
                .strip_prefix('(')?
                .strip_suffix(").tif")?
                .into(),
        )
    };
    shop.list("").into_iter().filter_map(ink).collect()
}

#[test]
fn a_proof_out_of_register_shows_paper_only_without_traps() {
    let shop = shop();
    let paper = |arguments: &str| {
        let proof = proof(&shop, &format!("{arguments} --misregister 0.08mm"));
        proof.pixels().filter(|pixel| pixel.0 == [255; 3]).count()
    };
    shop.quick(&format!("label.tif -o plain.tif {KEEP}"))
        .succeeds();
    assert!(paper("plain.tif") > 100);
    shop.quick(&format!("label.tif -o a.tif {KEEP} --trap 0.1mm"))
        .succeeds();
    assert_eq!(paper("a.tif"), 0);
    shop.run(&format!("screen plain.tif -o b.tif {SCREEN} --trap 0.1mm"))
        .succeeds();
    assert_eq!(paper("b(Cyan).tif b(Magenta).tif --press fogra51"), 0);

    shop.quick(&format!(
        "label.tif -o c.tif {KEEP} --trap 0.1mm --band-pixels 1 --threads 1"
    ))
    .succeeds();
    assert!(shop.read("c.tif") == shop.read("a.tif"));
    let text = b"cmyk = 'keep'\ndpi = 1270\ntrap = '0.1 mm'\nmodel = 'analytic'\nno-embed = true";
    let job = Settings::parse(text).unwrap().job(&mut Files::default());
    job.unwrap()
        .separate_file(shop.path("label.tif"), shop.path("d.tif"))
        .unwrap();
    assert!(shop.read("d.tif") == shop.read("a.tif"));
}

#[test]
fn what_cannot_be_trapped_or_chosen_is_refused() {
    let shop = shop();
    shop.copy("flyer.pdf", "flyer.pdf");
    for (arguments, words) in [
        ("label.tif -o a.tif --trap 0.1", "with its unit"),
        ("label.tif -o a.tif --trap 1in", "at most 3mm"),
        ("label.tif -o a.tif --trap 0.1mm", "--dpi"),
        ("label.tif -o a.tif --skip-blank", "--plates"),
        ("flyer.pdf -o a.pdf --marks", "name it .tif"),
    ] {
        let run = shop.quick(&format!("{arguments} --cmyk keep"));
        assert_ne!(run.says(&[words]).code, Some(0));
    }
    assert!(!shop.list("").iter().any(|name| name.starts_with("a.")));
    shop.quick("label.tif -o a.tif --cmyk keep --dpi 72 --trap 0.1mm")
        .says(&["one pixel, or 0.35 mm"]);
}

#[test]
fn plates_are_chosen_and_guides_are_not_screened() {
    let shop = shop();
    let flags = format!("{KEEP} {SCREEN} --compression none");
    let run = shop.quick(&format!("spotted.tif -o a.tif {flags} --skip-blank --json"));
    assert_eq!(plates(&shop, "a"), ["Cyan", "Die line", "Magenta", "White"]);
    let details = run.json()["files"][0]["warning_details"].to_string();
    assert_eq!(details.matches("\"blank-plate\"").count(), 2);
    assert!(details.contains("\"guide-not-screened\""));
    let line = shop.tiff("a(Die line).tif").samples;
    assert!(line.chunks(SIDE / 8).all(|row| row[0] == 0x80 >> 5));

    shop.quick(&format!("spotted.tif -o b.tif {flags} --skip-guides"))
        .says(&["Die line", "left out"]);
    assert_eq!(
        plates(&shop, "b"),
        ["Black", "Cyan", "Magenta", "White", "Yellow"]
    );
    // A plate can be made again beside the others, and is the same.
    std::fs::remove_file(shop.path("b(Magenta).tif")).unwrap();
    shop.quick(&format!(
        "spotted.tif -o b.tif {flags} --only-plates M,Gold"
    ))
    .succeeds()
    .says(&["no plate named \"Gold\""]);
    assert!(shop.read("b(Magenta).tif") == shop.read("a(Magenta).tif"));

    // White lies under all of it, and does not show.
    let colors = "a(Cyan).tif a(Magenta).tif --press fogra51";
    assert!(proof(&shop, &format!("a(White).tif {colors}")) == proof(&shop, colors));
    let small = proof(&shop, &format!("{colors} --proof-dpi 300"));
    assert_eq!(small.dimensions(), (20, 20));
}

#[test]
fn each_ink_key_gets_the_coverage_of_its_strip() {
    let shop = shop();
    let run = shop.quick(&format!("label.tif -o a.tif {KEEP} --ink-zones 4 --json"));
    let file = &run.json()["files"][0];
    let zones = |ink: usize| {
        [0, 1, 2, 3].map(|zone| file["ink_zones"][ink]["zones"][zone].as_f64().unwrap())
    };
    assert_eq!([zones(0)[0], zones(1)[0], zones(0)[3]], [100.0, 0.0, 100.0]);
    // Half of the disc lies in each of the middle strips.
    assert!((zones(1)[1] - 39.0).abs() < 2.0 && (zones(1)[2] - 39.0).abs() < 2.0);
    let mean = file["coverage"][1]["mean"].as_f64().unwrap();
    assert!((zones(1).iter().sum::<f64>() / 4.0 - mean).abs() < 0.01);
}

#[test]
fn marks_leave_the_page_alone_and_have_the_bar_of_the_strips_reference() {
    const PIXELS_PER_MM: usize = 10;
    let shop = shop();
    let flags = "--cmyk keep --dpi 254";
    shop.quick(&format!("label.tif -o plain.tif {flags}"))
        .succeeds();
    shop.quick(&format!("label.tif -o a.tif {flags} --marks"))
        .succeeds();
    shop.quick(&format!(
        "label.tif -o b.tif {flags} --marks --band-pixels 1"
    ))
    .succeeds();
    assert!(shop.read("a.tif") == shop.read("b.tif"));
    let tiff = shop.tiff("a.tif");
    let width = tiff.tag(256)[0];
    let pixels = tiff.samples.as_chunks::<4>().0;
    let left = (width - SIDE) / 2;
    let is_page = |&y: &usize| pixels[y * width + left..][..SIDE] == [[255, 0, 0, 0]; SIDE];
    let top = (0..).find(is_page).unwrap();
    let page = (top..top + SIDE).flat_map(|y| pixels[y * width + left..][..SIDE].as_flattened());
    assert!(page.eq(&shop.tiff("plain.tif").samples));
    // A trim mark, and the middle of a registration mark.
    assert_eq!(pixels[top * width + left - 5 * PIXELS_PER_MM], [255; 4]);
    assert_eq!(
        pixels[(top + SIDE / 2) * width + left - 6 * PIXELS_PER_MM],
        [255; 4]
    );

    // An instrument that reads the bar in order finds the patches of the reference file.
    shop.run("chart --size strip -o strip.tif").succeeds();
    let reference = String::from_utf8(shop.read("strip.txt")).unwrap();
    let rows = reference
        .lines()
        .skip_while(|line| *line != "BEGIN_DATA")
        .skip(1);
    let patches = Vec::from_iter(rows.take_while(|line| *line != "END_DATA"));
    assert!(patches.len() >= 79);
    for (index, patch) in patches.iter().enumerate() {
        let x = (10 + 6 * (index % 20) + 3) * PIXELS_PER_MM;
        let y = top + SIDE + (10 + 6 * (index / 20) + 3) * PIXELS_PER_MM;
        let printed =
            pixels[y * width + x].map(|tone| (f64::from(tone) / 2.55).round().to_string());
        assert!(
            patch.split('\t').skip(2).eq(&printed),
            "{patch}: {printed:?}"
        );
    }
}
