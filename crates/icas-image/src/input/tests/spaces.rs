//! What files say about their colour when they embed no profile.

use super::builder::{Tiff, deflate};
use super::jpeg::{exif, with_segments};
use super::png::with_chunks;
use super::tiff_color::floats;
use super::*;
use crate::input::tags::tag;

const ADOBE_PRIMARIES: [f32; 6] = [0.64, 0.33, 0.21, 0.71, 0.15, 0.06];
/// A colour in Adobe RGB, and the same in sRGB by the matrices of the two specifications.
const ADOBE_GREEN: [u8; 3] = [100, 150, 100];
const ADOBE_GREEN_IN_SRGB: [u8; 3] = [66, 151, 97];

fn rgb() -> Tiff {
    Tiff::new(1, 1, 2, &[8; 3], &[0; 3])
}

fn with_adobe_primaries(tags: Tiff) -> Tiff {
    tags.floats(tag::WHITE_POINT, &[0.313, 0.329])
        .floats(tag::PRIMARY_CHROMATICITIES, &ADOBE_PRIMARIES)
}

fn camera(space: u32) -> Tiff {
    Tiff::default().tag(tag::COLOR_SPACE, &[space])
}

#[track_caller]
fn assert_adobe_rgb(file: &[u8]) {
    assert!(read(file).has_notice("Adobe RGB"));
    let color = in_srgb(file, ADOBE_GREEN);
    let is_close = |(a, b): (&u8, u8)| a.abs_diff(b) <= 1;
    assert!(
        color.iter().zip(ADOBE_GREEN_IN_SRGB).all(is_close),
        "{color:?}"
    );
}

#[test]
fn every_mark_for_adobe_rgb_counts_in_every_format() {
    let index = Tiff::default().text(tag::INTEROPERABILITY_INDEX, b"R03\0");
    let nikon = [
        &b"Nikon\0\x02\x10\0\0"[..],
        &Tiff::default().tag(0x1E, &[2]).bytes(),
    ]
    .concat();
    let canon = [1, 0, 0xB4, 0, 3, 0, 1, 0, 0, 0, 2, 0, 0, 0];
    let marks: [&dyn Fn(Tiff) -> Tiff; 5] = [
        &with_adobe_primaries,
        &|tags| tags.child(tag::EXIF_IFD, camera(2)),
        &|tags| {
            let camera = camera(0xFFFF).child(tag::INTEROPERABILITY_IFD, index.clone());
            tags.child(tag::EXIF_IFD, camera)
        },
        &|tags| tags.child(tag::EXIF_IFD, camera(0xFFFF).text(tag::MAKER_NOTE, &nikon)),
        &|tags| {
            let camera = camera(0xFFFF).text(tag::MAKER_NOTE, &canon);
            tags.text(tag::MAKE, b"Canon\0")
                .child(tag::EXIF_IFD, camera)
        },
    ];
    for mark in marks {
        assert_adobe_rgb(&mark(rgb()).bytes());
        assert_adobe_rgb(&with_segments(&[(0xE1, &exif(mark(Tiff::default())))]));
        assert_adobe_rgb(&with_chunks(&[(b"eXIf", &mark(Tiff::default()).bytes())]));
    }
    let xmp = br#"<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><r:Description
        xmlns:p="http://ns.adobe.com/photoshop/1.0/" p:ICCProfile="Adobe RGB (1998)"/></r:RDF>"#;
    assert_adobe_rgb(&rgb().text(tag::XMP, xmp).bytes());
}

#[test]
fn uncalibrated_is_adobe_rgb_only_under_a_camera_s_name_for_it() {
    let folder = tempfile::tempdir().unwrap();
    let file = rgb().child(tag::EXIF_IFD, camera(0xFFFF)).bytes();
    for (name, notice) in [
        ("_DSC0001.tif", "Adobe RGB"),
        ("DSC_0001.tif", "is not sRGB"),
    ] {
        let path = folder.path().join(name);
        std::fs::write(&path, &file).unwrap();
        assert!(read_file(&path, &page(1)).unwrap().has_notice(notice));
    }
}

#[test]
fn a_mark_for_srgb_beats_what_the_camera_left() {
    let picture = read(
        &with_adobe_primaries(rgb())
            .child(tag::EXIF_IFD, camera(1))
            .bytes(),
    );
    assert!(picture.info.declares_srgb && picture.info.profile.is_none());
    assert!(picture.has_notice("EXIF says sRGB"));
    let usual = rgb().floats(
        tag::PRIMARY_CHROMATICITIES,
        &[0.64, 0.33, 0.3, 0.6, 0.15, 0.06],
    );
    let info = read(&usual.bytes()).info;
    assert!(!info.declares_srgb && info.profile.is_none() && info.notices.is_empty());
}

#[test]
fn a_tiff_s_curve_is_believed_and_impossible_primaries_are_refused() {
    let linear: Vec<u32> = (0..256).map(|code| code * 257).collect();
    let file = rgb().tag(tag::TRANSFER_FUNCTION, &linear).bytes();
    assert_eq!(in_srgb(&file, [128; 3]), [188; 3]);
    let flat = rgb().floats(tag::PRIMARY_CHROMATICITIES, &[0.3; 6]).bytes();
    assert_refused(&flat, "impossible");
    let assuming = ReadOptions {
        assumed_profile: true,
        ..ReadOptions::default()
    };
    let fault = read_with(&flat, &assuming).unwrap().info.profile_fault;
    assert_eq!(fault, Some(ProfileFault::Impossible));
}

#[test]
fn cicp_ranks_before_a_profile() {
    let profile = [b"name\0\0", &deflate(&noise(500))[..]].concat();
    let with = |points: &[u8]| with_chunks(&[(b"iCCP", &profile), (b"cICP", points)]);
    // Display P3's (100, 150, 100) by the matrices of the two specifications.
    assert_eq!(
        in_srgb(&with(&[12, 13, 0, 1]), [100, 150, 100]),
        [83, 152, 95]
    );
    assert!(read(&with(&[1, 13, 0, 1])).info.declares_srgb);
    let hdr = read(&with(&[9, 16, 0, 1]));
    assert!(hdr.has_notice("HDR") && hdr.info.profile == Some(noise(500)));
}

#[test]
fn floats_are_scaled_by_a_declared_range_but_not_by_their_extremes() {
    let scaled = |photometric, values: &[f32], most: f32| {
        let image = floats(1, photometric, values).floats(tag::S_MAX_SAMPLE_VALUE, &[most]);
        read(&image.bytes()).floats()
    };
    assert_eq!(scaled(2, &[0.0, 51.0, 255.0], 255.0), [0.0, 0.2, 1.0]);
    assert_eq!(
        scaled(5, &[50.0, 0.0, 0.0, 100.0], 100.0),
        [0.5, 0.0, 0.0, 1.0]
    );
    assert_eq!(scaled(1, &[0.5], 0.5), [0.5]);
    assert_eq!(scaled(1, &[0.5], 1.03), [0.5]);
    assert_eq!(scaled(1, &[0.5], f32::MAX), [0.5]);
}

#[test]
fn floats_far_out_of_range_are_never_clipped_in_silence() {
    assert_refused(&floats(1, 5, &[5.0, 3.0, 3.0, 0.0]).bytes(), "0 to 100");
    assert!(read(&floats(1, 2, &[9.0, 200.0, 0.0]).bytes()).has_notice("0 to 255"));
    assert!(
        read(&floats(1, 2, &[1.02; 3]).bytes())
            .info
            .notices
            .is_empty()
    );
}
