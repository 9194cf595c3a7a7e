//! Every coding of one picture, its harmless oddities, and damage that other decoders paper over.

use std::io::BufReader;
use std::path::Path;
use std::process::Command;

use icas_jpeg::{Decoder, Error, Form};

/// `jpegtran` made the others from the first, so they all have the same coefficients.
const CODINGS: [&str; 6] = [
    "baseline.jpg",
    "restarts.jpg",
    "progressive.jpg",
    "scans.jpg",
    "arithmetic.jpg",
    "arithmetic-progressive.jpg",
];
const END: [u8; 2] = [0xFF, 0xD9];

fn fixture(name: &str) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../testdata/formats");
    std::fs::read(folder.join(name)).unwrap()
}

/// The pixels, and whether there were stray bytes. The data arrives three bytes at a time.
fn decode(file: &[u8]) -> Result<(Vec<u8>, bool), Error> {
    let mut decoder = Decoder::new(BufReader::with_capacity(3, file))?;
    let pixels = decoder.read_image(decoder.declares_ycbcr().unwrap_or(true))?;
    Ok((pixels, decoder.has_stray_bytes()))
}

fn position(file: &[u8], marker: u8) -> usize {
    file.windows(2).position(|w| w == [0xFF, marker]).unwrap()
}

fn without_end(file: &[u8]) -> &[u8] {
    file.strip_suffix(&END).unwrap()
}

#[test]
fn every_coding_gives_the_same_pixels() {
    let baseline = decode(&fixture(CODINGS[0])).unwrap();
    assert_eq!(baseline.0.len(), 37 * 27 * 3);
    for name in CODINGS {
        assert!(decode(&fixture(name)).unwrap() == baseline, "{name}");
    }
}

#[test]
fn missing_huffman_tables_are_the_standard_ones() {
    let file = fixture("baseline.jpg");
    let bare = [
        &file[..position(&file, 0xC4)],
        &file[position(&file, 0xDA)..],
    ]
    .concat();
    assert!(decode(&bare).unwrap() == decode(&file).unwrap());
}

#[test]
fn a_whole_picture_is_read_whatever_follows_it() {
    for name in &CODINGS[..4] {
        let file = fixture(name);
        let (pixels, _) = decode(&file).unwrap();
        let body = without_end(&file);
        for (odd, is_stray) in [
            (body.to_vec(), false),
            ([body, &[0; 40], &END].concat(), false),
            ([body, &[0xFF; 3], &END].concat(), false),
            ([&file[..], &fixture("cmyk.jpg")].concat(), false),
            ([body, b"\0\0\x01\x0a\x0e\0\0\0SEFT"].concat(), true),
            ([body, b"stray bytes", &END].concat(), true),
        ] {
            assert!(
                decode(&odd).unwrap() == (pixels.clone(), is_stray),
                "{name}"
            );
        }
    }
}

#[test]
fn a_file_that_is_cut_short_is_an_error() {
    for name in CODINGS {
        let file = fixture(name);
        for length in 0..file.len() - END.len() {
            let result = decode(&file[..length]);
            assert!(matches!(result, Err(Error::CutShort)), "{name} at {length}");
        }
    }
}

#[test]
fn neither_an_end_marker_nor_zeros_hide_a_cut() {
    for name in ["baseline.jpg", "restarts.jpg", "scans.jpg", "ycck.jpg"] {
        let file = fixture(name);
        for length in position(&file, 0xDA)..file.len() - 4 {
            for filler in [&END[..], &[0; 9000]] {
                let cut = [&file[..length], filler].concat();
                assert!(decode(&cut).is_err(), "{name} at {length}");
            }
        }
    }
}

#[test]
fn surplus_blocks_are_damage_unless_they_are_whole_rows() {
    let file = fixture("baseline.jpg");
    let frame = position(&file, 0xC0);
    let mut lower = file.clone();
    lower[frame + 6] = 16;
    assert!(decode(&lower).unwrap().0[..999] == decode(&file).unwrap().0[..999]);
    let mut odd = fixture("cmyk.jpg");
    let frame = position(&odd, 0xC0);
    // 12 units of the 20 are wanted, in rows of three.
    odd[frame + 8] = 24;
    assert!(matches!(decode(&odd), Err(Error::Corrupt)));
}

#[test]
fn other_forms_are_refused_by_name() {
    let file = fixture("baseline.jpg");
    let frame = position(&file, 0xC0);
    for (offset, bytes, form) in [
        (1, &[0xC3][..], Form::Lossless),
        (1, &[0xC5], Form::Hierarchical),
        (4, &[12], Form::Precision(12)),
        (5, &[0, 0], Form::LateHeight),
        (11, &[0x31, 0, 2, 0x21], Form::FractionalSampling),
    ] {
        let mut patched = file.clone();
        patched[frame + offset..][..bytes.len()].copy_from_slice(bytes);
        assert!(matches!(decode(&patched), Err(Error::Unsupported(f)) if f == form));
    }
}

#[test]
fn mutated_files_never_panic() {
    let mut rng = fastrand::Rng::with_seed(1);
    for name in CODINGS.into_iter().chain(["ycck.jpg"]) {
        let original = fixture(name);
        let mut failures = 0;
        for _ in 0..2000 {
            let mut file = original.clone();
            for _ in 0..rng.usize(1..=3) {
                let at = rng.usize(..file.len());
                let any = rng.u8(..);
                file[at] = rng.choice([0, 0xFF, 0x11, 0x44, any]).unwrap();
            }
            let area = |decoder: Decoder<'_>| decoder.frame().width() * decoder.frame().height();
            if Decoder::new(&file[..]).map_or(0, area) < 1 << 16 {
                failures += usize::from(decode(&file).is_err());
            }
        }
        assert!(failures > 200, "{name}: {failures}");
    }
}

#[test]
#[ignore = "needs convert, cjpeg and djpeg"]
fn every_sampling_and_coding_agrees_with_libjpeg() {
    let output = |command: &str| Command::new("sh").args(["-c", command]).output().unwrap();
    for size in ["101x75", "1x1", "3x17", "32x32"] {
        for sampling in ["1x1", "2x1", "1x2", "2x2", "3x1", "1x4", "1x1,2x2,1x2"] {
            for mode in ["", "-rgb", "-grayscale", "-progressive -arithmetic"] {
                let encode = format!(
                    "convert -seed 1 -size {size} plasma: -depth 8 ppm:- \
                     | cjpeg -quality 90 -sample {sampling} {mode}"
                );
                let (ours, _) = decode(&output(&encode).stdout).unwrap();
                let theirs = output(&format!("{encode} | djpeg")).stdout;
                let pairs = ours.iter().rev().zip(theirs.iter().rev());
                let most = pairs.map(|(a, &b)| a.abs_diff(b)).max();
                // The standard lets a cosine transform be one level out, in each of three channels.
                assert!(most.unwrap() <= 3, "{encode}: {most:?}");
            }
        }
    }
}
