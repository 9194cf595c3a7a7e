//! What a picture carries into its separation: spots, transparency, paths and credits.

use crate::fixtures::{Picture, resource};
use crate::support::{CMYK, RGB, Shop};

const XMP: &str = "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\">\
    <rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">\
    <rdf:Description xmlns:p=\"http://ns.adobe.com/photoshop/1.0/\" p:City=\"Lviv\" p:ColorMode=\"3\"/>\
    </rdf:RDF></x:xmpmeta>";
const IPTC: &[u8] = b"\x1c\x02\x19\x00\x07harbour";
const COPYRIGHT: &[u8] = b"Copyright of the studio";

fn holds(file: &[u8], part: impl AsRef<[u8]>) -> bool {
    let part = part.as_ref();
    file.windows(part.len()).any(|place| place == part)
}

/// A path named "Cut" around the left half of the picture, and the resource that makes it clip.
fn clipping_path() -> Vec<u8> {
    let mut path = [[0, 0, 0, 4].as_slice(), &[0; 22]].concat();
    for [x, y] in [[0, 0], [1, 0], [1, 2], [0, 2]] {
        let point = [y, x].map(|halves: u32| (halves << 23).to_be_bytes());
        path.extend([0, 2]);
        path.extend(point.as_flattened().repeat(3));
    }
    [resource(2000, "Cut", &path), resource(2999, "", b"\x03Cut")].concat()
}

fn credited() -> Vec<u8> {
    Picture::row(RGB, &[200, 30, 30, 20, 90, 200])
        .bytes(700, XMP.as_bytes())
        .text(33432, COPYRIGHT)
        .bytes(33723, IPTC)
        .bytes(34377, &clipping_path())
        .tiff()
}

/// Two pixels of CMYK, and a fifth sample that Photoshop's resources call White.
fn with_white_spot() -> Vec<u8> {
    Picture::row(CMYK, &[255, 255, 255, 0, 0, 0, 128, 0, 0, 200])
        .extra_sample(0)
        .bytes(34377, &resource(1006, "", b"\x05White"))
        .tiff()
}

/// A clear, an almost clear, a half clear and an opaque pixel of one red.
fn cut_out() -> Vec<u8> {
    let pixels = [0, 1, 128, 255].map(|alpha| [200, 30, 30, alpha]);
    Picture::row(RGB, pixels.as_flattened())
        .extra_sample(2)
        .tiff()
}

#[test]
fn paths_and_credits_reach_every_format_unless_they_are_stripped() {
    let shop = Shop::new();
    shop.write("in.tif", credited());
    for name in ["a.tif", "a.psd", "a.psb", "a.jpg"] {
        shop.quick(&format!("in.tif -o {name}")).succeeds();
        let file = shop.read(name);
        for part in [b"p:City=\"Lviv\"", IPTC, COPYRIGHT, &clipping_path()] {
            assert!(holds(&file, part), "{name}: {}", part.escape_ascii());
        }
        assert!(!holds(&file, "ColorMode"), "{name}");
    }
    for name in ["b.tif", "b.psd", "b.jpg", "b.pdf"] {
        shop.quick(&format!("in.tif -o {name} --strip-metadata"))
            .succeeds();
        let file = shop.read(name);
        for part in ["Lviv", "harbour", "studio", "Cut", "W* n"] {
            assert!(!holds(&file, part), "{name}: {part}");
        }
    }
}

#[test]
fn a_pdf_is_clipped_and_plates_warn_that_they_are_not() {
    let shop = Shop::new();
    shop.write("in.tif", credited());
    shop.quick("in.tif -o a.pdf --dpi 72")
        .succeeds()
        .says(&["IPTC"]);
    let file = shop.read("a.pdf");
    for part in [b"Lviv", COPYRIGHT, b"1.0000 0.0000 c\n", b"W* n"] {
        assert!(holds(&file, part), "{}", part.escape_ascii());
    }
    assert!(holds(
        &file,
        "/OutputConditionIdentifier (FOGRA51) /RegistryName"
    ));
    shop.quick("in.tif -o a.tif --plates")
        .succeeds()
        .says(&["clipping path \"Cut\""]);
    assert!(holds(&shop.read("a(Black).tif"), COPYRIGHT));
}

#[test]
fn a_spot_passes_through_unchanged_named_and_outside_the_ink_limit() {
    let shop = Shop::new();
    shop.write("in.tif", with_white_spot());
    let run = shop.quick("in.tif -o a.tif --ink-limit 120 --assume-cmyk fogra51 --json");
    let result = run.succeeds().json();
    assert!(result["files"][0]["highest_total_ink"].as_f64().unwrap() <= 120.0);
    let tiff = shop.tiff("a.tif");
    assert_eq!(
        [
            tiff.channels(),
            tiff.samples[4].into(),
            tiff.samples[9].into()
        ],
        [5, 0, 200]
    );
    assert!(holds(&shop.read("a.tif"), b"\x05White"));

    shop.quick("in.tif -o deep.tif --depth 16").succeeds();
    assert_eq!(
        shop.tiff("deep.tif").samples[18..],
        (200_u16 * 257).to_ne_bytes()
    );
    for (name, part) in [("a.psd", "\x05White"), ("a.pdf", "/Separation /White")] {
        shop.quick(&format!("in.tif -o {name}"))
            .succeeds()
            .says(&["\"White\"", "negative"]);
        assert!(holds(&shop.read(name), part));
    }
    shop.quick("in.tif -o a.jpg")
        .succeeds()
        .says(&["left out", "\"White\""]);
}

#[test]
fn a_proof_says_what_it_does_with_a_spot() {
    let shop = Shop::new();
    shop.write("in.tif", with_white_spot());
    let warning = ["do not show the spot channel \"White\""];
    shop.quick("in.tif -o a.tif --proof a.png")
        .succeeds()
        .says(&warning);
    shop.run("proof a.tif -o b.png")
        .succeeds()
        .says(&["\"White\"", "shown roughly"]);
}

#[test]
fn a_spot_gets_a_plate_that_is_neither_stale_nor_over_an_input() {
    let shop = Shop::new();
    shop.write("in.tif", with_white_spot());
    for _ in 0..2 {
        let run = shop.quick("in.tif -o a.tif --plates --force");
        assert!(!run.succeeds().stderr.contains("not one of this job's"));
        assert_eq!(shop.tiff("a(White).tif").samples, [0, 200]);
    }
    shop.write("b(White).tif", with_white_spot());
    shop.quick("b(White).tif -o b.tif --plates --force")
        .fails(1, &["never replaced"]);

    shop.write("c/job.tif", with_white_spot());
    shop.write("d/job(White).tif", cut_out());
    shop.quick("c d -o d --plates --force").ends_with(3);
    assert_eq!(shop.read("d/job(White).tif"), cut_out());
}

#[test]
fn flattening_is_announced_and_clear_pixels_take_no_ink() {
    let shop = Shop::new();
    shop.write("in.tif", cut_out());
    shop.write("white.tif", Picture::row(RGB, &[255; 3]).tiff());
    let absolute = "--intent absolute --no-embed --force";
    shop.run(&format!("separate white.tif -o a.tif {absolute}"))
        .succeeds();
    assert_ne!(shop.tiff("a.tif").samples, [0; 4]);
    for depth in [8, 16] {
        let run = shop.run(&format!(
            "separate in.tif -o a.tif --depth {depth} {absolute}"
        ));
        run.succeeds().says(&["flattened", "--keep-alpha"]);
        let inks = shop.tiff("a.tif").percents();
        assert_eq!(inks[..4], [0.0; 4]);
        assert!(inks[4..8].iter().all(|&ink| ink < 1.5), "{inks:?}");
        assert!(inks[9] > 20.0 && inks[9] < inks[13], "{inks:?}");
    }
}

#[test]
fn alpha_is_kept_on_request_where_the_format_holds_it() {
    let shop = Shop::new();
    shop.write("in.tif", cut_out());
    shop.write("shop.toml", "keep-alpha = true");
    shop.quick("in.tif -o a.tif --settings shop.toml")
        .succeeds()
        .says(&[]);
    let tiff = shop.tiff("a.tif");
    let pixels = tiff.samples.as_chunks::<5>().0;
    assert_eq!(tiff.tag(338), [2]);
    assert_eq!(pixels[0], [0; 5]);
    for (pixel, alpha) in pixels[1..].iter().zip([1, 128, 255]) {
        assert!(
            pixel[..4] == pixels[3][..4] && pixel[4] == alpha,
            "{pixels:?}"
        );
    }
    for (name, part) in [("a.psd", "Transparency"), ("a.pdf", "/SMask")] {
        shop.quick(&format!("in.tif -o {name} --keep-alpha"))
            .succeeds()
            .says(&[]);
        assert!(holds(&shop.read(name), part));
    }
    for output in ["a.jpg", "p.tif --plates"] {
        let run = shop.quick(&format!("in.tif -o {output} --keep-alpha"));
        run.succeeds().says(&["cannot hold transparency"]);
    }
    shop.quick("photo.png -o opaque.tif --keep-alpha")
        .succeeds()
        .says(&[]);
    assert_eq!(shop.tiff("opaque.tif").channels(), 4);
}

#[test]
fn a_jpeg_has_a_quality_and_a_warning_about_the_ink_limit() {
    let shop = Shop::new();
    shop.quick("photo.png -o best.jpg")
        .succeeds()
        .says(&["ink limit"]);
    shop.quick("photo.png -o out/ --format jpg --quality 40")
        .succeeds();
    assert!(shop.read("out/photo.jpg").len() < shop.read("best.jpg").len() / 2);
    shop.quick("best.jpg -o back.tif")
        .succeeds()
        .says(&["untagged CMYK"]);

    shop.quick("photo.png -o a.tif --quality 40")
        .succeeds()
        .says(&["--quality has no effect"]);
    shop.quick("photo.png -o a.jpg --quality 101")
        .ends_with(2)
        .says(&["1 to 100"]);
    shop.quick("photo.png -o a.jpg --depth 16")
        .fails(1, &["8-bit", "--depth"]);
    shop.quick("photo.png -o a.jpg --press fogra55")
        .fails(1, &["Orange"]);
    shop.quick("small.png -o deep.tif --depth 16").succeeds();
    shop.quick("deep.tif -o deep.jpg").succeeds();
}

#[test]
fn pdfx_is_reproducible_or_fails_with_the_reason() {
    let shop = Shop::new();
    shop.write("cut.tif", cut_out());
    shop.write("shop.toml", "pdfx = 4\nmodel = 'analytic'");
    shop.run("separate cut.tif -o a.pdf --settings shop.toml --keep-alpha")
        .succeeds();
    shop.run("separate cut.tif -o out/ --settings shop.toml --keep-alpha")
        .succeeds();
    assert!(shop.read("a.pdf") == shop.read("out/cut.pdf"));
    assert!(holds(&shop.read("a.pdf"), "/GTS_PDFXVersion (PDF/X-4)"));

    let mut dated = shop.command("separate cut.tif -o b.pdf --pdfx 1a --model analytic");
    crate::support::Run::of(dated.env("SOURCE_DATE_EPOCH", "86400")).succeeds();
    for part in [
        "PDF/X-1a:2001",
        "/Title (cut)",
        "D:19700102000000Z",
        "/DestOutputProfile",
    ] {
        assert!(holds(&shop.read("b.pdf"), part), "{part}");
    }
    for (arguments, reason) in [
        ("c.pdf --pdfx 4", "--no-embed"),
        ("c.pdf --pdfx 1a --keep-alpha", "transparency"),
        ("c.pdf --pdfx 1a --depth 16", "8-bit"),
        ("c.tif --pdfx 4", ".pdf"),
    ] {
        shop.quick(&format!("cut.tif -o {arguments}"))
            .fails(1, &["PDF/X", reason]);
    }
    assert!(!shop.path("c.pdf").exists());
}

#[test]
fn two_jobs_at_once_leave_the_plates_of_one() {
    let shop = Shop::new();
    for (name, gray) in [("a.tif", 60), ("b.tif", 180)] {
        shop.write(
            name,
            Picture::row(RGB, &[gray; 3])
                .text(33432, name.as_bytes())
                .tiff(),
        );
    }
    for _ in 0..10 {
        let start = |input| {
            let arguments = format!("separate {input} -o job.tif --plates -f --model analytic");
            shop.command(&arguments).spawn().unwrap()
        };
        for mut job in ["a.tif", "b.tif"].map(start) {
            assert!(job.wait().unwrap().success());
        }
        let inks = ["Cyan", "Magenta", "Yellow", "Black"];
        let is_first = inks.map(|ink| holds(&shop.read(&format!("job({ink}).tif")), "a.tif"));
        assert_eq!(is_first, [is_first[0]; 4]);
    }
}
