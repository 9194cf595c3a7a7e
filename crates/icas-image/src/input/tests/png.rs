//! PNG's colour chunks, resolution and frames.

use ::png::{BitDepth, ColorType, Encoder, chunk::ChunkType};

use super::builder::{Tiff, deflate};
use super::*;
use crate::input::tags::tag;

/// A picture of one row, with these chunks before its pixels.
pub(super) fn png(color: ColorType, row: &[u8], chunks: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, (row.len() / color.samples()) as u32, 1);
    encoder.set_color(color);
    let mut writer = encoder.write_header().unwrap();
    for (name, data) in chunks {
        writer.write_chunk(ChunkType(**name), data).unwrap();
    }
    writer.write_image_data(row).unwrap();
    writer.finish().unwrap();
    file
}

pub(super) fn with_chunks(chunks: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    png(ColorType::Rgb, &[1, 2, 3, 4, 5, 6], chunks)
}

fn numbers(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|v| v.to_be_bytes()).collect()
}

#[test]
fn gamma_and_primaries_become_a_profile() {
    let linear = numbers(&[100_000]);
    assert_eq!(
        in_srgb(&with_chunks(&[(b"gAMA", &linear)]), [128; 3]),
        [188; 3]
    );
    let red_and_blue_swapped = numbers(&[31270, 32900, 15000, 6000, 30000, 60000, 64000, 33000]);
    let file = with_chunks(&[(b"cHRM", &red_and_blue_swapped)]);
    assert_eq!(in_srgb(&file, [200, 100, 50]), [50, 100, 200]);
    let grey = read(&png(ColorType::Grayscale, &[0], &[(b"gAMA", &linear)]));
    assert_eq!(&grey.info.profile.unwrap()[16..20], b"GRAY");
    assert_refused(
        &with_chunks(&[(b"cHRM", &[0; 32])]),
        "profile cannot be read",
    );
    assert_refused(&with_chunks(&[(b"cICP", &[9, 16, 0, 1])]), "HDR");
}

#[test]
fn the_usual_gamma_means_srgb() {
    let gamma = numbers(&[45455]);
    let primaries = numbers(&[31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000]);
    for file in [
        with_chunks(&[(b"gAMA", &gamma)]),
        with_chunks(&[(b"gAMA", &gamma), (b"cHRM", &primaries)]),
        with_chunks(&[(b"gAMA", &numbers(&[100_000])), (b"sRGB", &[0])]),
    ] {
        assert_eq!(read(&file).info.profile, None);
    }
}

#[test]
fn a_broken_profile_is_reported_unless_it_is_overridden() {
    let chunk = [b"name\0\0", &deflate(&noise(500))[..]].concat();
    let whole = with_chunks(&[(b"iCCP", &chunk)]);
    assert_eq!(read(&whole).info.profile, Some(noise(500)));
    let mut flipped = whole;
    flipped[200] ^= 1;
    let cut = |length: usize| with_chunks(&[(b"iCCP", &chunk[..length])]);
    for file in [flipped, cut(300), cut(chunk.len() - 2), cut(3)] {
        assert_refused(&file, "profile cannot be read");
        assert_eq!(
            read_with(&file, &ignoring_profile()).unwrap().bytes,
            [1, 2, 3, 4, 5, 6]
        );
    }
}

#[test]
fn the_transparent_colour_is_paper() {
    let file = with_chunks(&[(b"tRNS", &[0, 4, 0, 5, 0, 6]), (b"bKGD", &[0; 6])]);
    assert_eq!(read(&file).bytes, [1, 2, 3, 255, 255, 255]);
}

#[test]
fn resolution_and_orientation_are_read() {
    let density = |unit| [numbers(&[11811, 5906]), vec![unit]].concat();
    assert_eq!(read(&with_chunks(&[(b"pHYs", &density(0))])).ppi(), None);
    let exif = Tiff::default().tag(tag::ORIENTATION, &[8]).bytes();
    let picture = read(&with_chunks(&[(b"pHYs", &density(1)), (b"eXIf", &exif)]));
    assert_eq!(picture.ppi(), Some((150.0, 300.0)));
    assert_eq!(
        (picture.info.width, picture.bytes),
        (1, vec![4, 5, 6, 1, 2, 3])
    );
}

#[test]
fn frames_are_pages() {
    for separate_still in [false, true] {
        let mut file = Vec::new();
        let mut encoder = Encoder::new(&mut file, 1, 1);
        encoder.set_depth(BitDepth::Eight);
        encoder
            .set_animated(3 - u32::from(separate_still), 0)
            .unwrap();
        encoder.set_sep_def_img(separate_still).unwrap();
        let mut writer = encoder.write_header().unwrap();
        for value in 1..=3 {
            writer.write_image_data(&[value]).unwrap();
        }
        writer.finish().unwrap();
        assert_refused(&file, "3 pages");
        for value in 1..=3 {
            assert_eq!(
                read_with(&file, &page(value.into())).unwrap().bytes,
                [value]
            );
        }
    }
}

#[test]
fn a_header_that_claims_too_much_is_refused() {
    for (side, words) in [(60_000, "more pixels than"), (2_000_000, "too large")] {
        let mut file = with_chunks(&[]);
        file[16..24].copy_from_slice(&numbers(&[side, side]));
        let mut crc = flate2::Crc::new();
        crc.update(&file[12..29]);
        file[29..33].copy_from_slice(&crc.sum().to_be_bytes());
        assert_refused(&file, words);
    }
}
