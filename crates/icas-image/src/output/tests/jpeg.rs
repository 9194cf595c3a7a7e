//! CMYK JPEG.

use super::carried::*;
use super::*;
use crate::input::{Image, ReadOptions};
use crate::metadata::Polarity;

fn at_quality(quality: u8) -> Extras {
    Extras {
        quality: Some(quality),
        ..Extras::default()
    }
}

/// A slope, which JPEG holds well, and different in each ink.
fn slope(x: u32, y: u32, ink: usize) -> u16 {
    (x * 4 + y * 90 + ink as u32 * 7001) as u16
}

/// Writes a picture of more than eight strips, so that the restart markers start over.
fn tall_file(
    path: &Path,
    names: &[&str],
    quality: u8,
    picture: fn(u32, u32, usize) -> u16,
) -> (u32, u32) {
    let inks = named(names);
    let spec = Spec {
        width: 2051,
        height: 301,
        profile: Some(&[7; 70_000]),
        ..spec(Format::Jpeg, &inks)
    };
    let mut output = Output::create_with(path, &spec, &at_quality(quality)).unwrap();
    draw(&mut output, &spec, picture).unwrap();
    output.finish().unwrap();
    (spec.width, spec.height)
}

fn read(path: &Path) -> Vec<u8> {
    let mut image = Image::open(path, &ReadOptions::default()).unwrap();
    assert_eq!(image.info().profile, Some(vec![7; 70_000]));
    assert_eq!(
        image.info().resolution,
        Some(Resolution { x: 300.0, y: 300.0 })
    );
    let rows = 0..image.info().height;
    let slab = image.load(rows.clone()).unwrap();
    slab.rows(rows, &mut Vec::new()).unwrap().to_vec()
}

/// Writes the slope with black first, and compares what `decode` gets with it in CMYK order.
fn check_slope(decode: impl Fn(&Path) -> Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("job.jpg");
    let (width, height) = tall_file(&path, &["K", "C", "M", "Y"], 95, slope);
    let inks = decode(&path);
    assert_eq!(inks.len() as u32, width * height * 4);
    for (index, pixel) in (0..).zip(inks.chunks(4)) {
        for (sample, ink) in pixel.iter().zip([1, 2, 3, 0]) {
            let wanted = slope(index % width, index / width, ink) >> 8;
            assert!(wanted.abs_diff((*sample).into()) <= 2, "{index} {pixel:?}");
        }
    }
}

#[test]
fn the_strips_join_into_one_picture_in_cmyk_order() {
    check_slope(read);
}

#[test]
#[ignore = "needs vips"]
fn libjpeg_returns_the_inks_without_a_warning() {
    check_slope(|path| {
        let raw = path.with_extension("raw");
        run(Command::new("vips").arg("rawsave").arg(path).arg(&raw));
        fs::read(raw).unwrap()
    });
}

#[test]
fn paper_and_flat_tints_are_exact_at_a_low_quality() {
    const TINT: [u8; 4] = [0, 77, 130, 255];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("job.jpg");
    tall_file(&path, &["C", "M", "Y", "K"], 20, |_, _, ink| {
        u16::from(TINT[ink]) << 8
    });
    assert!(read(&path).chunks(4).all(|pixel| pixel == TINT));
}

#[test]
fn a_higher_quality_makes_a_larger_file() {
    let inks = inks(4);
    let spec = spec(Format::Jpeg, &inks);
    let sizes = [1, 60, 100].map(|quality| written_with(&spec, &at_quality(quality)).0.len());
    assert!(sizes[0] < sizes[1] && sizes[1] < sizes[2], "{sizes:?}");
}

#[test]
fn what_jpeg_leaves_out_is_named() {
    let mut extras = Extras {
        spots: spots(&["Varnish"], Polarity::Known),
        metadata: metadata(),
        ..Extras::default()
    };
    extras.metadata.xmp = Some(vec![b' '; 70_000]);
    let (file, notices) = written_with(&spec(Format::Jpeg, &inks(4)), &extras);
    for warning in ["ink limit", "\"Varnish\"", "the XMP"] {
        assert!(notices.contains(warning), "{notices}");
    }
    assert!(find(&file, b"ns.adobe.com/xap").is_none());
}

#[test]
fn what_jpeg_cannot_be_is_refused() {
    let four = inks(4);
    let five = inks(5);
    let good = spec(Format::Jpeg, &four);
    let refused = |spec: Spec| refusal(&spec, &Extras::default());
    assert!(matches!(
        refused(spec(Format::Jpeg, &five)),
        Unsuitable::JpegInks(_)
    ));
    assert!(matches!(
        refused(Spec {
            depth: Depth::Sixteen,
            ..good
        }),
        Unsuitable::Depth { .. }
    ));
    assert!(matches!(
        refused(Spec {
            width: 65_501,
            ..good
        }),
        Unsuitable::LongSide { .. }
    ));
    for quality in [0, 101] {
        assert_eq!(
            refusal(&good, &at_quality(quality)),
            Unsuitable::Quality(quality)
        );
    }
}
