//! TIFF's colour models, depths and extra samples, with values worked out from the standard.

use super::builder::{Tiff, words};
use super::*;
use crate::input::tags::tag;

pub(super) fn floats(width: u32, photometric: u32, values: &[f32]) -> Tiff {
    let data: Vec<u8> = values.iter().flat_map(|v| v.to_le_bytes()).collect();
    let bits = vec![32; values.len() / width as usize];
    Tiff::new(width, 1, photometric, &bits, &data).tag(tag::SAMPLE_FORMAT, &[3])
}

#[test]
fn grey_has_black_at_zero_at_every_depth() {
    let row = |width, photometric, bits, data: &[u8]| {
        read(&Tiff::new(width, 1, photometric, &[bits], data).bytes())
    };
    assert_eq!(row(3, 1, 1, &[0b1010_0000]).bytes, [255, 0, 255]);
    assert_eq!(row(3, 0, 1, &[0b1010_0000]).bytes, [0, 255, 0]);
    assert_eq!(row(4, 1, 2, &[0b0001_1011]).bytes, [0, 85, 170, 255]);
    assert_eq!(row(2, 0, 8, &[0, 200]).bytes, [255, 55]);
    assert_eq!(row(2, 1, 12, &[0xFF, 0xF5, 0x55]).words(), [0xFFFF, 0x5555]);
    assert_eq!(row(1, 0, 16, &[1, 0]).words(), [0xFFFE]);
    assert_eq!(read(&floats(1, 0, &[0.25]).bytes()).floats(), [0.75]);
}

#[test]
fn floats_are_finite_and_in_range() {
    let odd = floats(4, 1, &[-1.0, 2.0, f32::NAN, f32::NEG_INFINITY]);
    assert_eq!(read(&odd.bytes()).floats(), [0.0, 1.0, 1.0, 0.0]);
    let halves = Tiff::new(4, 1, 1, &[16], &words(&[0x3C00, 0x3400, 1, 0xB400]));
    let halves = read(&halves.tag(tag::SAMPLE_FORMAT, &[3]).bytes());
    assert_eq!(halves.floats(), [1.0, 0.25, 1.0 / 16_777_216.0, 0.0]);
}

#[test]
fn palettes_keep_white_however_they_were_scaled() {
    for white in [255, 0xFF00, 0xFFFF] {
        let image = Tiff::new(2, 1, 3, &[1], &[0b0100_0000]);
        let image = image.tag(tag::COLOR_MAP, &[white, white, 0, white, 0, white]);
        assert_eq!(read(&image.bytes()).bytes, [255, 0, 0, 255, 255, 255]);
    }
    let map: Vec<u32> = (0..768).map(|i| i % 256 * 257).collect();
    let with_alpha = Tiff::new(2, 1, 3, &[8, 8], &[9, 255, 9, 0])
        .tag(tag::COLOR_MAP, &map)
        .tag(tag::EXTRA_SAMPLES, &[2]);
    assert_eq!(read(&with_alpha.bytes()).bytes, [9, 9, 9, 255, 255, 255]);
}

#[test]
fn lab_comes_out_in_version_4_encoding() {
    let signed = read(&Tiff::new(1, 1, 8, &[8; 3], &[255, 0, 0xF6]).bytes());
    assert_eq!(
        (signed.info.color, signed.bytes),
        (Color::Lab, vec![255, 128, 118])
    );
    assert_eq!(
        read(&Tiff::new(1, 1, 9, &[8; 3], &[1, 2, 3]).bytes()).bytes,
        [1, 2, 3]
    );
    let signed = Tiff::new(1, 1, 8, &[16; 3], &words(&[0xFFFF, 0, 0xF600]));
    assert_eq!(
        read(&signed.bytes()).words(),
        [0xFFFF, 128 * 257, 118 * 257]
    );
    let icc = Tiff::new(1, 1, 9, &[16; 3], &words(&[0xFF00, 0x8000, 0x7600]));
    assert_eq!(read(&icc.bytes()).words(), [0xFFFF, 128 * 257, 118 * 257]);
    let real = [53.5, -70.0, 20.0];
    assert_eq!(read(&floats(1, 8, &real).bytes()).floats(), real);
}

#[test]
fn alpha_is_composited_onto_paper() {
    let flat = |photometric, meaning, pixel: &[u8]| {
        let image = Tiff::new(1, 1, photometric, &vec![8; pixel.len()], pixel);
        read(&image.tag(tag::EXTRA_SAMPLES, &[meaning]).bytes()).bytes
    };
    // A fifth of the same colour, straight and then premultiplied.
    assert_eq!(flat(2, 2, &[0, 100, 255, 51]), [204, 224, 255]);
    assert_eq!(flat(2, 1, &[0, 20, 51, 51]), [204, 224, 255]);
    assert_eq!(flat(5, 2, &[0, 100, 255, 0, 51]), [0, 20, 51, 0]);
    assert_eq!(flat(5, 1, &[0, 20, 51, 0, 51]), [0, 20, 51, 0]);
    assert_eq!(flat(0, 2, &[100, 51]), [235]);
    assert_eq!(flat(0, 1, &[20, 51]), [235]);
    assert_eq!(flat(8, 2, &[100, 50, 0, 51]), [224, 138, 128]);
    assert_eq!(flat(8, 1, &[20, 10, 0, 51]), [224, 138, 128]);
    for meaning in [1, 2] {
        assert_eq!(flat(2, meaning, &[7, 8, 9, 0]), [255; 3]);
        assert_eq!(flat(5, meaning, &[6, 7, 8, 9, 0]), [0; 4]);
        assert_eq!(flat(8, meaning, &[7, 8, 9, 0]), [255, 128, 128]);
    }
    let lab = floats(1, 8, &[50.0, 40.0, -40.0, 0.5]).tag(tag::EXTRA_SAMPLES, &[2]);
    assert_eq!(read(&lab.bytes()).floats(), [75.0, 20.0, -20.0]);
}

#[test]
fn other_extra_samples_get_a_notice() {
    let image = Tiff::new(1, 1, 5, &[8; 7], &[255, 0, 0, 0, 9, 51, 9]);
    let picture = read(&image.tag(tag::EXTRA_SAMPLES, &[0, 2, 0]).bytes());
    assert_eq!(picture.bytes, [51, 0, 0, 0]);
    assert!(picture.has_notice("2 extra channels"));
    let undeclared = read(&Tiff::new(1, 1, 2, &[8; 4], &[1, 2, 3, 0]).bytes());
    assert!(undeclared.has_notice("taken to be alpha"));
}

#[test]
fn dot_range_is_honoured() {
    let image = Tiff::new(1, 1, 5, &[8; 4], &[5, 10, 50, 250]);
    let shared = image.clone().tag(tag::DOT_RANGE, &[10, 210]);
    assert_eq!(read(&shared.bytes()).bytes, [0, 0, 51, 255]);
    let each = image
        .clone()
        .tag(tag::DOT_RANGE, &[0, 255, 255, 0, 0, 50, 0, 255]);
    assert_eq!(read(&each.bytes()).bytes, [5, 245, 255, 250]);
    assert_refused(&image.tag(tag::DOT_RANGE, &[7, 7]).bytes(), "tag 336");
}

#[test]
fn separations_are_read_with_their_ink_names() {
    let image = Tiff::new(2, 1, 5, &[8; 6], &noise(12))
        .tag(tag::INK_SET, &[2])
        .tag(tag::NUMBER_OF_INKS, &[6])
        .text(
            tag::INK_NAMES,
            b"Cyan\0Magenta\0Yellow\0Black\0Orange\0Gr\xFCn\0",
        )
        .text(tag::TARGET_PRINTER, b"FOGRA55\0");
    for image in [image.clone(), image.tag(tag::EXTRA_SAMPLES, &[0, 0])] {
        let Picture { info, bytes, .. } = read(&image.bytes());
        assert_eq!((info.color, bytes), (Color::Inks(6), noise(12)));
        assert_eq!(info.ink_names[4..], ["Orange", "Grün"]);
        assert_eq!(info.target_printer.as_deref(), Some("FOGRA55"));
        assert!(info.notices.is_empty());
    }
    let four = Tiff::new(1, 1, 5, &[8; 4], &noise(4)).tag(tag::INK_SET, &[2]);
    assert_eq!(read(&four.bytes()).info.color, Color::Inks(4));
}

#[test]
fn subsampled_ycbcr_becomes_rgb() {
    // Two rows of two 2 x 2 blocks, of which three rows and three columns are the picture.
    let (grey, red) = ([10, 20, 30, 40, 128, 128], [76, 76, 76, 76, 85, 255]);
    let image = Tiff::new(3, 3, 6, &[8; 3], &[grey, red, red, grey].concat());
    let red = [254, 0, 0];
    let expected = [
        [10; 3], [20; 3], red, [30; 3], [40; 3], red, red, red, [10; 3],
    ];
    assert_eq!(read(&image.bytes()).bytes, expected.concat());

    let video = Tiff::new(2, 1, 6, &[8; 3], &[16, 128, 128, 235, 128, 128])
        .tag(tag::YCBCR_SUBSAMPLING, &[1, 1])
        .tag(tag::REFERENCE_BLACK_WHITE, &[16, 235, 128, 240, 128, 240]);
    assert_eq!(read(&video.bytes()).bytes, [0, 0, 0, 255, 255, 255]);
}
