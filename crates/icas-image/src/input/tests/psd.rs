//! Photoshop documents, with values worked out from Adobe's specification.

use super::builder::{channels, deflate};
use super::*;
use crate::metadata::Polarity;
use crate::metadata::photoshop::{self, Resource, id};

/// A document of one row.
#[derive(Clone, Default)]
pub(super) struct Psd {
    is_large: bool,
    mode: u16,
    bits: u16,
    planes: Vec<Vec<u8>>,
    palette: Vec<u8>,
    resources: Vec<Resource>,
    layers: Vec<u8>,
    compression: u16,
}

impl Psd {
    pub(super) fn new(mode: u16, bits: u16, planes: &[&[u8]]) -> Self {
        Self {
            mode,
            bits,
            planes: planes.iter().map(|plane| plane.to_vec()).collect(),
            ..Self::default()
        }
    }

    pub(super) fn resources(self, resources: Vec<Resource>) -> Self {
        Self { resources, ..self }
    }

    pub(super) fn bytes(&self) -> Vec<u8> {
        let wide = 1 + usize::from(self.is_large);
        let number = |value: usize, size: usize| (value as u64).to_be_bytes()[8 - size..].to_vec();
        let part = |bytes: &[u8], size| [&number(bytes.len(), size), bytes].concat();
        let row_bytes = self.planes[0].len();
        let picture = match self.compression {
            0 => self.planes.concat(),
            1 => {
                let lengths = number(row_bytes + 1, 2 * wide).repeat(self.planes.len());
                let literal = |plane: &Vec<u8>| [&[row_bytes as u8 - 1], &plane[..]].concat();
                [lengths, self.planes.iter().flat_map(literal).collect()].concat()
            }
            _ => deflate(&self.planes.concat()),
        };
        [
            b"8BPS".to_vec(),
            number(wide, 2),
            number(self.planes.len(), 8),
            number(1, 4),
            number(row_bytes * 8 / usize::from(self.bits), 4),
            number(self.bits.into(), 2),
            number(self.mode.into(), 2),
            part(&self.palette, 4),
            part(&photoshop::encode(&self.resources), 4),
            part(&self.layers, 4 * wide),
            number(self.compression.into(), 2),
            picture,
        ]
        .concat()
    }
}

#[test]
fn every_compression_of_psd_and_psb_gives_the_same_pixels() {
    for is_large in [false, true] {
        for compression in 0..=2 {
            let mut psd = Psd::new(3, 16, &[&[1, 2, 3, 4], &[5, 6, 7, 8], &[9, 10, 11, 12]]);
            psd.is_large = is_large;
            psd.compression = compression;
            let expected = [0x102, 0x506, 0x90A, 0x304, 0x708, 0xB0C];
            assert_eq!(read(&psd.bytes()).words(), expected);
        }
    }
    let mut predicted = Psd::new(1, 8, &[&[10, 1, 255]]);
    predicted.compression = 3;
    assert_eq!(read(&predicted.bytes()).bytes, [10, 11, 10]);
    assert!(read(&fixture("rgb.psd")).bytes == read(&fixture("lzw.tif")).bytes);
    assert!(read(&fixture("cmyk.psb")).levels() == read(&fixture("cmyk.tif")).levels());
}

#[test]
fn every_colour_mode_is_read() {
    let of = |mode, bits, planes: &[&[u8]]| read(&Psd::new(mode, bits, planes).bytes());
    assert_eq!(of(0, 1, &[&[0b1000_0000]]).bytes[..2], [0, 255]);
    assert_eq!(
        of(4, 8, &[&[255], &[0], &[55], &[255]]).bytes,
        [0, 255, 200, 0]
    );
    let lab = of(9, 16, &[&[0xFF, 0xFF], &[0x80, 0], &[0x76, 0]]);
    assert_eq!(lab.words(), [0xFFFF, 128 * 257, 118 * 257]);
    assert!(of(8, 8, &[&[9]]).has_notice("duotone"));
    assert_eq!(of(7, 8, &[&[255], &[0]]).info.color, Color::Inks(2));
    let half = 0.5_f32.to_be_bytes();
    let linear = Psd::new(3, 32, &[&half, &half, &half]).bytes();
    assert_eq!(read(&linear).floats(), [0.5; 3]);
    assert_eq!(in_srgb(&linear, [128; 3]), [188; 3]);

    let clear = Resource::new(id::TRANSPARENT_INDEX, vec![0, 2]);
    let mut indexed = Psd::new(2, 8, &[&[1, 2]]).resources(vec![clear]);
    indexed.palette = (0..768).map(|at| (at / 256 * 10 + at % 4) as u8).collect();
    assert_eq!(read(&indexed.bytes()).bytes, [1, 11, 21, 255, 255, 255]);
    assert_refused(
        &Psd::new(4, 32, &[&half[..]; 4]).bytes(),
        "mode 4 at 32 bits",
    );
}

#[test]
fn spots_have_a_known_polarity() {
    let psd = Psd::new(1, 8, &[&[9, 9], &[0, 255], &[0, 0]]);
    let picture = read(
        &psd.resources(channels(&[("Gold", 2), ("Alpha 1", 1)]))
            .bytes(),
    );
    assert_eq!(
        (&picture.bytes, &picture.spots[0]),
        (&vec![9, 9], &vec![255, 0])
    );
    assert_eq!(picture.info.spots[0].polarity, Polarity::Known);
    assert!(!picture.info.alpha && picture.has_notice("\"Alpha 1\""));
}

#[test]
fn transparency_is_over_white_where_the_layers_say_so() {
    let negative_count = vec![0, 0, 0, 2, 0xFF, 0xFF];
    let deep = [&[0; 8][..], b"8BIMMt16", &[0; 4]].concat();
    for layers in [negative_count, deep] {
        let mut psd = Psd::new(1, 8, &[&[224], &[51]]).resources(channels(&[("Transparenz", 1)]));
        psd.layers = layers;
        assert_eq!(read(&psd.bytes()).bytes, [224]);
        let kept = read_with(&psd.bytes(), &keeping_alpha()).unwrap();
        assert_eq!((kept.bytes, kept.alpha), (vec![100], vec![51]));
    }
}

#[test]
fn layers_without_a_flattened_picture_are_refused() {
    let version = Resource::new(id::VERSION_INFO, vec![0, 0, 0, 1, 0]);
    let mut psd = Psd::new(1, 8, &[&[255]]).resources(vec![version]);
    assert_eq!(read(&psd.bytes()).bytes, [255]);
    psd.layers = vec![0, 0, 0, 2, 0, 3];
    assert_refused(&psd.bytes(), "Maximize Compatibility");
}
