//! JPEG's metadata, Adobe's inks, and damage that decoders paper over.

use super::builder::Tiff;
use super::*;
use crate::input::tags::tag;
use crate::metadata::photoshop::{self, Resource};
use crate::resolution::Resolution;

fn position(file: &[u8], marker: u8) -> usize {
    file.windows(2).position(|w| w == [0xFF, marker]).unwrap()
}

/// The baseline fixture with these segments in place of its JFIF header.
pub(super) fn with_segments(segments: &[(u8, &[u8])]) -> Vec<u8> {
    let original = fixture("baseline.jpg");
    let mut file = vec![0xFF, 0xD8];
    for (marker, body) in segments {
        file.extend([0xFF, *marker]);
        file.extend((body.len() as u16 + 2).to_be_bytes());
        file.extend(*body);
    }
    file.extend(&original[position(&original, 0xDB)..]);
    file
}

pub(super) fn exif(tags: Tiff) -> Vec<u8> {
    [b"Exif\0\0", &tags.bytes()[..]].concat()
}

#[test]
fn adobe_cmyk_and_ycck_have_no_ink_at_zero() {
    let inks = read(&fixture("cmyk.tif"));
    for name in ["cmyk.jpg", "ycck.jpg"] {
        let picture = read(&fixture(name));
        assert_eq!(picture.info.color, Color::Cmyk);
        let (mean, _) = difference(&picture.levels(), &inks.levels());
        assert!(mean < 3.0, "{name}: {mean}");
    }
}

#[test]
fn every_coding_gives_the_pixels_that_libjpeg_gives() {
    let theirs = read(&fixture("baseline-by-libjpeg.png")).levels();
    for name in ["baseline", "progressive", "restarts", "scans", "arithmetic"] {
        let (mean, most) = difference(&read(&fixture(&format!("{name}.jpg"))).levels(), &theirs);
        assert!(mean < 0.1 && most <= 3.0, "{name}: {mean}, {most}");
    }
}

#[test]
fn a_trailer_in_place_of_the_end_marker_gets_a_notice() {
    let file = fixture("baseline.jpg");
    let picture = read(&[&file[..file.len() - 2], b"\0\0\x01\x0aa maker's trailer"].concat());
    assert!(picture.bytes == read(&file).bytes && picture.has_notice("stray bytes"));
}

#[test]
fn missing_data_is_an_error_even_with_an_end_marker() {
    for name in ["baseline.jpg", "restarts.jpg", "ycck.jpg"] {
        let file = fixture(name);
        for length in (position(&file, 0xDA)..file.len() - 3).step_by(7) {
            let cut = [&file[..length], &[0xFF, 0xD9]].concat();
            assert!(read_with(&cut, &page(1)).is_err(), "{name} cut at {length}");
        }
    }
    for name in ["baseline.jpg", "progressive.jpg", "restarts.jpg"] {
        let mut file = fixture(name);
        file.drain(file.len() - 70..file.len() - 10);
        assert_refused(&file, "damaged");
    }
}

#[test]
fn harmless_oddities_are_accepted() {
    let file = fixture("baseline.jpg");
    let (body, end) = file.split_at(file.len() - 2);
    let (head, tail) = file.split_at(position(&file, 0xC0));
    for odd in [
        body.to_vec(),
        [body, &[0; 40], end].concat(),
        [body, &[0xFF; 3], end].concat(),
        [head, &[0; 9], tail].concat(),
        [&file[..], &fixture("cmyk.jpg")].concat(),
    ] {
        assert!(read(&odd).bytes == read(&file).bytes);
    }
}

#[test]
fn the_profile_is_joined_from_all_its_parts() {
    let (first, second) = (b"ICC_PROFILE\0\x01\x02ab", b"ICC_PROFILE\0\x02\x02cd");
    let whole = read(&with_segments(&[(0xE2, second), (0xE2, first)]));
    assert_eq!(whole.info.profile.unwrap(), b"abcd");
    let part = with_segments(&[(0xE2, first)]);
    assert_refused(&part, "profile cannot be read");
    assert_eq!(
        read_with(&part, &ignoring_profile()).unwrap().info.profile,
        None
    );
}

#[test]
fn resolution_comes_from_jfif_or_exif() {
    let ppi = |unit: u8, density: u8, in_exif: f64| {
        let jfif = [b"JFIF\0\x01\x02", &[unit, 0, density, 0, density, 0, 0][..]].concat();
        let exif = exif(Tiff::default().resolution(in_exif, in_exif, 2));
        let picture = read(&with_segments(&[(0xE0, &jfif), (0xE1, &exif)]));
        picture.ppi().map(|(x, _)| x)
    };
    assert_eq!(ppi(0, 1, 0.0), None);
    assert_eq!(ppi(2, 100, 0.0), Some(254.0));
    assert_eq!(ppi(0, 72, 300.0), Some(300.0));
    assert_eq!(ppi(1, 72, 300.0), Some(300.0));
    assert_eq!(ppi(1, 150, 72.0), Some(150.0));
    assert_eq!(ppi(1, 150, 300.0), Some(150.0));
}

#[test]
fn photoshop_s_resolution_beats_a_default() {
    let block = Resource::resolution(Resolution { x: 300.0, y: 150.0 });
    let block = [&b"Photoshop 3.0\0"[..], &photoshop::encode(&[block])].concat();
    let ppi = |unit: u8, density: u8| {
        let jfif = [b"JFIF\0\x01\x02", &[unit, 0, density, 0, density, 0, 0][..]].concat();
        read(&with_segments(&[(0xE0, &jfif), (0xED, &block)])).ppi()
    };
    assert_eq!(ppi(0, 1), Some((300.0, 150.0)));
    assert_eq!(ppi(1, 72), Some((300.0, 150.0)));
    assert_eq!(ppi(1, 200), Some((200.0, 200.0)));
}

#[test]
fn exif_gives_orientation_and_adobe_rgb() {
    let index = Tiff::default().text(tag::INTEROPERABILITY_INDEX, b"R03\0");
    let details = Tiff::default()
        .tag(tag::COLOR_SPACE, &[0xFFFF])
        .child(tag::INTEROPERABILITY_IFD, index);
    let block = exif(
        Tiff::default()
            .tag(tag::ORIENTATION, &[6])
            .child(tag::EXIF_IFD, details),
    );
    let picture = read(&with_segments(&[(0xE1, &block)]));
    assert_eq!(picture.info.width, read(&with_segments(&[])).info.height);
    assert!(picture.has_notice("Adobe RGB") && picture.info.profile.is_some());
    assert!(read(&with_segments(&[(0xE1, &block[..20])])).has_notice("EXIF data is damaged"));
}

#[test]
fn exotic_and_impossible_frames_are_refused() {
    let file = fixture("baseline.jpg");
    let frame = position(&file, 0xC0);
    let patched = |offset: usize, bytes: &[u8]| {
        let mut file = file.clone();
        file[frame + offset..][..bytes.len()].copy_from_slice(bytes);
        file
    };
    assert_refused(&patched(1, &[0xC3]), "lossless JPEG");
    assert_refused(&patched(4, &[12]), "12-bit JPEG");
    assert_refused(
        &patched(5, &[0xF0; 4]),
        "more pixels than its data can hold",
    );
}
