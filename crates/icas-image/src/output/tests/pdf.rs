//! PDF.

use std::io::Read;

use super::*;

fn written(spec: &Spec) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    fs::read(&write(&folder.path().join("job.pdf"), spec).unwrap()[0]).unwrap()
}

pub(super) fn has(file: &[u8], syntax: &str) -> bool {
    find(file, syntax.as_bytes()).is_some()
}

pub(super) fn ghostscript(device: &str, dpi: u32, output: &Path, input: &Path) {
    let messages = run_text(
        Command::new("gs")
            .args([
                "-q",
                "-dBATCH",
                "-dNOPAUSE",
                "-dPDFSTOPONWARNING",
                "-sCompression=none",
            ])
            .args([format!("-sDEVICE={device}"), format!("-r{dpi}")])
            .arg("-o")
            .args([output, input]),
    );
    assert!(!messages.contains("****"), "{messages}");
}

#[test]
fn the_image_is_one_zlib_stream_of_the_inks() {
    for (count, depth) in [(4, Depth::Eight), (5, Depth::Sixteen)] {
        let inks = inks(count);
        let spec = Spec {
            depth,
            ..spec(Format::Pdf, &inks)
        };
        let file = written(&spec);
        let image = &file[find(&file, b"/Subtype /Image").unwrap()..];
        let length = &image[find(image, b"/Length ").unwrap() + 8..][..20];
        let length: usize = str::from_utf8(length).unwrap().trim().parse().unwrap();
        let (stream, rest) = image[find(image, b"stream\n").unwrap() + 7..].split_at(length);
        assert!(rest.starts_with(b"\nendstream"));

        let mut rows = Vec::new();
        flate2::read::ZlibDecoder::new(stream)
            .read_to_end(&mut rows)
            .unwrap();
        let pixel = count * depth.bytes();
        let mut bytes = Vec::new();
        for row in rows.chunks_mut(1 + spec.width as usize * pixel) {
            assert_eq!(row[0], 1);
            for index in 1 + pixel..row.len() {
                row[index] = row[index].wrapping_add(row[index - pixel]);
            }
            bytes.extend_from_slice(&row[1..]);
        }
        assert!(samples(&bytes, depth, u16::from_be_bytes) == expected(&spec, 0..count));
    }
}

#[test]
fn only_cmyk_in_that_order_is_device_cmyk() {
    let inks = inks(4);
    let file = written(&Spec {
        profile: Some(b"profile"),
        ..spec(Format::Pdf, &inks)
    });
    assert!(
        has(&file, "/DestOutputProfile") && has(&file, "(Test press)") && !has(&file, "/DeviceN")
    );
    let file = written(&spec(Format::Pdf, &named(&["K", "C", "M", "All"])));
    assert!(has(&file, "/DeviceN [/Black /Cyan /Magenta /All#20ink]"));
}

#[test]
fn the_page_has_the_physical_size() {
    let inks = inks(4);
    let at = |dpi: Option<(f64, f64)>| Spec {
        width: 300,
        height: 150,
        resolution: dpi.map(|(x, y)| Resolution { x, y }),
        ..spec(Format::Pdf, &inks)
    };
    assert!(has(
        &written(&at(Some((300.0, 75.0)))),
        "/MediaBox [0 0 72.000000 144.000000]"
    ));
    let unknown = written(&at(None));
    assert!(has(&unknown, "/MediaBox [0 0 300.000000 150.000000]") && !has(&unknown, "/UserUnit"));
    assert!(has(
        &written(&at(Some((1.0, 1.0)))),
        "[0 0 10800.000000 5400.000000] /UserUnit 2 "
    ));
    let folder = tempfile::tempdir().unwrap();
    for dpi in [f64::MIN_POSITIVE, 1e-9, 1e300] {
        let error = write(&folder.path().join("job.pdf"), &at(Some((dpi, dpi)))).unwrap_err();
        assert!(error.to_string().contains("too large or too small"));
    }
}

#[test]
#[ignore = "needs qpdf"]
fn qpdf_finds_nothing_wrong_whatever_the_names() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("job.pdf");
    for inks in [
        inks(4),
        inks(7),
        named(&names::AWKWARD[..5]),
        named(&names::AWKWARD[5..11]),
    ] {
        for depth in DEPTHS {
            let spec = Spec {
                depth,
                condition: ") >> endobj \\ Offset für (alle",
                profile: Some(b"endstream"),
                replace: true,
                ..spec(Format::Pdf, &inks)
            };
            write(&path, &spec).unwrap();
            let report = run_text(Command::new("qpdf").arg("--check").arg(&path));
            assert!(
                report.contains("No syntax or stream encoding errors"),
                "{report}"
            );
        }
    }
}

#[test]
#[ignore = "needs gs"]
fn tiffsep_returns_the_inks() {
    let shuffled = named(&["Orange", "Black", "Magenta", "Warm Red", "Yellow"]);
    for inks in [inks(4), inks(6), inks(7), inks(9), shuffled] {
        for depth in DEPTHS {
            let folder = tempfile::tempdir().unwrap();
            let (pdf, plates) = (folder.path().join("job.pdf"), folder.path().join("job.tif"));
            let spec = Spec {
                depth,
                ..spec(Format::Pdf, &inks)
            };
            write(&pdf, &spec).unwrap();
            ghostscript("tiffsep", 300, &plates, &pdf);
            let eight_bits = Spec {
                depth: Depth::Eight,
                ..spec
            };
            for (ink, path) in Output::paths(&plates, Format::Plates, &inks)
                .iter()
                .enumerate()
            {
                let (got, wanted) = (
                    tiff::decode(path, Depth::Eight),
                    expected_plate(&eight_bits, ink),
                );
                assert_eq!(got.len(), wanted.len());
                let worst = got
                    .iter()
                    .zip(wanted)
                    .map(|(got, wanted)| got.abs_diff(wanted))
                    .max();
                assert!(
                    worst <= Some(u16::from(depth == Depth::Sixteen)),
                    "{path:?} {depth:?}: {worst:?}"
                );
            }
        }
    }
}

/// Squares of 8 pixels: paper, and then each ink in turn, as a solid above and a tint over cyan below.
fn patches(x: u32, y: u32, ink: usize) -> u16 {
    match (x as usize / 8 == ink + 1, y < 8) {
        (true, true) => u16::MAX,
        (true, false) => 0x6666,
        (false, false) if ink == 0 => 0x4444,
        (false, _) => 0,
    }
}

/// Renders patches of seven inks to a PPM file, and compares them with the press's colours.
fn check_preview(render: impl Fn(&Path, &Path), tolerance: f64) {
    use lcms2::{CIExyY, GlobalContext, Intent, PixelFormat, Profile, Transform};
    let folder = tempfile::tempdir().unwrap();
    let (pdf, ppm) = (folder.path().join("job.pdf"), folder.path().join("job.ppm"));
    let inks = inks(7);
    let spec = Spec {
        width: 64,
        height: 16,
        resolution: None,
        ..spec(Format::Pdf, &inks)
    };
    let mut output = Output::create(&pdf, &spec).unwrap();
    draw(&mut output, &spec, patches).unwrap();
    output.finish().unwrap();
    render(&pdf, &ppm);
    let ppm = fs::read(ppm).unwrap();
    let pixels: &[[u8; 3]] = ppm[ppm.len() - 64 * 16 * 3..].as_chunks().0;

    let lab = Profile::new_lab4_context(GlobalContext::new(), CIExyY::d50()).unwrap();
    let (srgb, intent) = (Profile::new_srgb(), Intent::RelativeColorimetric);
    let to_screen = Transform::new(
        &lab,
        PixelFormat::Lab_DBL,
        &srgb,
        PixelFormat::RGB_8,
        intent,
    )
    .unwrap();
    let to_lab = Transform::new(
        &srgb,
        PixelFormat::RGB_8,
        &lab,
        PixelFormat::Lab_DBL,
        intent,
    )
    .unwrap();
    for (x, y) in (4..64).step_by(8).flat_map(|x| [(x, 4), (x, 12)]) {
        let amounts: Vec<f64> = (0..7)
            .map(|ink| f64::from(patches(x, y, ink)) / 65535.0)
            .collect();
        let mut shown = [pixels[(y * 64 + x) as usize]; 2];
        to_screen.transform_pixels(&[<[f64; 3]>::from(preview(&amounts))], &mut shown[1..]);
        let mut seen = [[0.0f64; 3]; 2];
        to_lab.transform_pixels(&shown, &mut seen);
        let difference = Lab::from(seen[0]).delta_e(seen[1].into());
        assert!(
            difference < tolerance,
            "{amounts:?}: {shown:?} differ by {difference}"
        );
    }
}

#[test]
#[ignore = "needs gs"]
fn ghostscript_previews_the_press_colors() {
    check_preview(|pdf, ppm| ghostscript("ppmraw", 72, ppm, pdf), 2.0);
}

#[test]
#[ignore = "needs pdftoppm"]
fn poppler_previews_the_press_colors() {
    let render = |pdf: &Path, ppm: &Path| {
        fs::write(
            ppm,
            run(Command::new("pdftoppm").args(["-r", "72"]).arg(pdf)),
        )
        .unwrap();
    };
    check_preview(render, 2.0);
}
