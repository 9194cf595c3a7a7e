//! Alpha and spot channels.

use super::builder::{Tiff, channels, words};
use super::*;
use crate::input::tags::tag;
use crate::metadata::Polarity;

fn cmyk_with(extras: &[u32], samples: &[u8]) -> Tiff {
    let pixel = [&[128, 0, 0, 0], samples].concat();
    Tiff::new(1, 1, 5, &vec![8; pixel.len()], &pixel).tag(tag::EXTRA_SAMPLES, extras)
}

fn names(picture: &Picture) -> Vec<&str> {
    picture.info.spots.iter().map(|s| s.name.as_str()).collect()
}

#[test]
fn spots_are_kept_with_their_names_and_selections_are_named() {
    let described = channels(&[("White", 2), ("Sky", 1), ("white", 2)]);
    let picture = read(
        &cmyk_with(&[0; 3], &[255, 7, 55])
            .resources(&described)
            .bytes(),
    );
    assert_eq!(picture.bytes, [128, 0, 0, 0]);
    assert_eq!(names(&picture), ["White", "white 2"]);
    assert_eq!(picture.spots, [[0], [200]]);
    let spot = &picture.info.spots[0];
    assert_eq!((spot.solidity, spot.polarity), (40, Polarity::Assumed));
    assert!(spot.color.lab().b < -100.0);
    assert!(picture.has_notice("left out, as saved selections or unnamed: \"Sky\""));
}

#[test]
fn names_find_their_spots_whether_or_not_the_alpha_is_listed() {
    for described in [
        channels(&[("Transparency", 1), ("Varnish", 2)]),
        channels(&[("Varnish", 2)]),
    ] {
        let picture = read(&cmyk_with(&[2, 0], &[51, 0]).resources(&described).bytes());
        assert_eq!(names(&picture), ["Varnish"]);
        assert_eq!((picture.alpha, picture.spots), (vec![51], vec![vec![255]]));
    }
}

#[test]
fn spots_follow_a_turn_and_come_in_either_depth() {
    let file = Tiff::new(2, 1, 1, &[16; 2], &words(&[0, 0x1234, 0, 0xFFFF]))
        .resources(&channels(&[("White", 2)]))
        .tag(tag::ORIENTATION, &[8])
        .bytes();
    assert_eq!(read(&file).spots, [[0, 0xED]]);
    let file = temporary(&file);
    let mut image = Image::open(file.path(), &page(1)).unwrap();
    let slab = image.load(0..2).unwrap();
    let mut scratch = Vec::new();
    let layers = slab.layers(1..2, Sample::U16, &mut scratch).unwrap();
    assert_eq!(layers.spots, [(!0x1234_u16).to_ne_bytes()]);
}

#[test]
fn a_stray_extra_samples_tag_costs_no_ink() {
    for meaning in [0, 2] {
        let picture = read(&cmyk_with(&[meaning], &[]).bytes());
        assert!(picture.has_notice("ExtraSamples") && !picture.info.alpha);
        assert_eq!(picture.bytes, [128, 0, 0, 0]);
    }
    let rgb = Tiff::new(1, 1, 2, &[8; 3], &[1, 2, 3]).tag(tag::EXTRA_SAMPLES, &[1]);
    assert!(read(&rgb.bytes()).has_notice("ExtraSamples"));
}

#[test]
fn kept_alpha_comes_with_the_pixel_s_own_colour() {
    let kept = |photometric, meaning, pixel: &[u8]| {
        let image = Tiff::new(1, 1, photometric, &vec![8; pixel.len()], pixel);
        let file = image.tag(tag::EXTRA_SAMPLES, &[meaning]).bytes();
        let picture = read_with(&file, &keeping_alpha()).unwrap();
        assert!(picture.info.notices.is_empty());
        assert_eq!(picture.alpha, pixel[pixel.len() - 1..]);
        picture.bytes
    };
    assert_eq!(kept(2, 2, &[0, 100, 255, 51]), [0, 100, 255]);
    assert_eq!(kept(2, 1, &[0, 20, 51, 51]), [0, 100, 255]);
    assert_eq!(kept(5, 1, &[0, 20, 51, 0, 51]), [0, 100, 255, 0]);
    assert_eq!(kept(8, 1, &[20, 10, 0, 51]), [100, 178, 128]);
    assert_eq!(kept(2, 2, &[7, 8, 9, 0]), [255; 3]);
}

#[test]
fn flattening_gets_a_notice_only_if_it_changes_something() {
    for name in ["alpha.png", "alpha.webp", "alpha.bmp", "float.tif"] {
        assert!(read(&fixture(name)).has_notice("flattened"), "{name}");
    }
    let opaque = read(&cmyk_with(&[2], &[255]).bytes());
    assert!(opaque.info.alpha && opaque.info.notices.is_empty());
}
