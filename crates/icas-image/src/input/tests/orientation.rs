//! The eight orientations, in memory and through a temporary file.

use super::builder::Tiff;
use super::*;
use crate::input::file::InputFile;
use crate::input::raster::{Orientation, Raster, Shape, Spilled, Stored};
use crate::input::tags::tag;

#[test]
fn each_orientation_is_applied_as_the_standard_defines_it() {
    // Stored as two rows, 1 2 3 and 4 5 6.
    let upright = [
        [1, 2, 3, 4, 5, 6],
        [3, 2, 1, 6, 5, 4],
        [6, 5, 4, 3, 2, 1],
        [4, 5, 6, 1, 2, 3],
        [1, 4, 2, 5, 3, 6],
        [4, 1, 5, 2, 6, 3],
        [6, 3, 5, 2, 4, 1],
        [3, 6, 2, 5, 1, 4],
    ];
    for (value, expected) in (1..).zip(upright) {
        let image = Tiff::gray(3, 2, &upright[0]).resolution(300.0, 200.0, 2);
        let picture = read(&image.tag(tag::ORIENTATION, &[value]).bytes());
        assert_eq!(picture.bytes, expected, "orientation {value}");
        let (width, ppi) = if value < 5 {
            (3, (300.0, 200.0))
        } else {
            (2, (200.0, 300.0))
        };
        assert_eq!((picture.info.width, picture.ppi()), (width, Some(ppi)));
    }
}

#[test]
fn turning_through_a_file_equals_turning_in_memory() {
    let shape = Shape {
        width: 131,
        height: 75,
        pixel_bytes: 3,
    };
    let stored = Tiff::new(131, 75, 2, &[8; 3], &noise(shape.bytes() as usize));
    let file = temporary(&stored.clone().bytes());
    for value in 2..=8 {
        let expected = read(&stored.clone().tag(tag::ORIENTATION, &[value]).bytes());
        let opened = tiff::open(InputFile::open(file.path()).unwrap(), &page(1)).unwrap();
        let Stored::Streamed(source) = opened.pixels else {
            panic!("TIFF streams")
        };
        let mut spilled = Spilled::new(source, shape, Orientation::from_tag(value.into()), 8);
        let mut bytes = Vec::<u8>::new();
        for rows in raster::split_at_multiples(0..expected.info.height as usize, 19) {
            spilled.load(rows.clone()).unwrap();
            bytes.extend(spilled.rows(rows, &mut Vec::new()).unwrap());
        }
        assert!(bytes == expected.bytes, "orientation {value}");
    }
}
