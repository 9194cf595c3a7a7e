//! TIFF's layouts, codecs, pages and limits.

use super::builder::{Tiff, deflate};
use super::*;
use crate::input::tags::tag;

fn compress(compression: u32, old_style: bool, data: &[u8]) -> Vec<u8> {
    use weezl::{BitOrder, encode::Encoder};
    match compression {
        5 if old_style => Encoder::new(BitOrder::Lsb, 8).encode(data).unwrap(),
        5 => Encoder::with_tiff_size_switch(BitOrder::Msb, 8)
            .encode(data)
            .unwrap(),
        8 => deflate(data),
        32773 => {
            let runs = data.chunks(100).map(|run| match run {
                [first, _, ..] if run.iter().all(|b| b == first) => {
                    vec![(257 - run.len()) as u8, *first]
                }
                _ => [&[run.len() as u8 - 1], run].concat(),
            });
            runs.flatten().collect()
        }
        _ => data.to_vec(),
    }
}

#[test]
fn every_layout_and_codec_gives_the_same_pixels() {
    let mut rng = fastrand::Rng::with_seed(1);
    for case in 0..200 {
        // A few are large enough for a strip to outlast the read buffer and the LZW table.
        let most = if case % 20 == 0 { 300 } else { 50 };
        let (width, height) = (rng.usize(1..most), rng.usize(1..most));
        let mut pixels = noise(width * height * 3);
        let flat = rng.usize(..pixels.len());
        pixels[..flat].fill(77);
        let (tiled, planar, reversed, old_style) = (rng.bool(), rng.bool(), rng.bool(), rng.bool());
        let compression = rng.choice([1, 5, 8, 32773]).unwrap();
        let predictor = matches!(compression, 5 | 8) && rng.bool();
        let (across, down) = if tiled {
            (32, 16)
        } else {
            (width, rng.usize(1..2 * height))
        };
        let (planes, together) = if planar { (3, 1) } else { (1, 3) };

        let chunk = |plane: usize, top: usize, left: usize| {
            let bottom = if tiled {
                top + down
            } else {
                height.min(top + down)
            };
            let mut data = Vec::new();
            for y in top..bottom {
                let at = |x: usize, c: usize| *pixels.get((y * width + x) * 3 + c).unwrap_or(&0);
                for x in left..left + across {
                    data.extend((plane..plane + together).map(|c| {
                        at(x, c).wrapping_sub(if predictor && x > left {
                            at(x - 1, c)
                        } else {
                            0
                        })
                    }));
                }
            }
            let order = |byte: u8| if reversed { byte.reverse_bits() } else { byte };
            compress(compression, old_style, &data)
                .into_iter()
                .map(order)
                .collect()
        };
        let mut chunks = Vec::new();
        for plane in 0..planes {
            for top in (0..height).step_by(down) {
                chunks.extend(
                    (0..width)
                        .step_by(across)
                        .map(|left| chunk(plane, top, left)),
                );
            }
        }
        let image = Tiff::new(width as u32, height as u32, 2, &[8; 3], &[])
            .chunks(chunks)
            .tag(tag::COMPRESSION, &[compression])
            .tag(tag::PREDICTOR, &[1 + u32::from(predictor)])
            .tag(tag::FILL_ORDER, &[1 + u32::from(reversed)])
            .tag(tag::PLANAR_CONFIGURATION, &[1 + u32::from(planar)]);
        let image = if tiled {
            image
                .tag(tag::TILE_WIDTH, &[32])
                .tag(tag::TILE_LENGTH, &[16])
        } else {
            image.tag(tag::ROWS_PER_STRIP, &[down as u32])
        };
        assert!(read(&image.bytes()).bytes == pixels, "case {case}");
    }
}

#[test]
fn the_four_fax_codings_agree() {
    let plain = read(&fixture("bilevel.tif")).bytes;
    for name in ["fax-rle.tif", "fax-g3.tif", "fax-g3-2d.tif", "fax-g4.tif"] {
        assert_eq!(read(&fixture(name)).bytes, plain, "{name}");
    }
}

#[test]
fn a_strip_that_ends_early_is_an_error() {
    for compression in [1, 5, 8, 32773] {
        let image = Tiff::gray(20, 20, &compress(compression, false, &noise(399)));
        assert_refused(
            &image.tag(tag::COMPRESSION, &[compression]).bytes(),
            "damaged",
        );
    }
}

#[test]
fn the_deflate_checksum_is_checked() {
    let mut data = deflate(&noise(400));
    *data.last_mut().unwrap() ^= 1;
    let image = Tiff::gray(20, 19, &data).tag(tag::COMPRESSION, &[8]);
    assert_refused(&image.bytes(), "Deflate data is corrupt");
}

#[test]
fn pages_are_chosen_and_thumbnails_are_not_pages() {
    let dot = |value| Tiff::gray(1, 1, &[value]);
    let thumbnail = dot(9).tag(tag::NEW_SUBFILE_TYPE, &[1]);
    assert_eq!(read(&Tiff::pages([thumbnail.clone(), dot(1)])).bytes, [1]);
    let file = Tiff::pages([dot(1), thumbnail, dot(2), dot(3)]);
    assert_refused(&file, "3 pages");
    let second = read_with(&file, &page(2)).unwrap();
    assert_eq!(second.bytes, [2]);
    for missing in [0, 4] {
        let result = read_with(&file, &page(missing));
        assert!(matches!(
            result,
            Err(InputError::NoSuchPage { pages: 3, .. })
        ));
    }
    assert_refused(
        &Tiff::pages([Tiff::gray(9, 1, &noise(9)), dot(1)]),
        "2 pages",
    );

    let mut looped = dot(1).bytes();
    let link = looped.len() - 4;
    looped.copy_within(4..8, link);
    assert_refused(&looped, "loop");
}

#[test]
fn resolution_needs_a_unit() {
    let ppi = |x, y, unit| read(&Tiff::gray(1, 1, &[0]).resolution(x, y, unit).bytes()).ppi();
    assert_eq!(ppi(300.0, 150.5, 2), Some((300.0, 150.5)));
    assert_eq!(ppi(118.11, 100.0, 3), Some((300.0, 254.0)));
    assert_eq!(ppi(300.0, 300.0, 1), None);
    assert_eq!(ppi(0.0, 0.0, 2), None);
}

#[test]
fn a_large_profile_is_returned_and_a_cut_one_is_reported() {
    let profile = noise(3 << 20);
    let mut file = Tiff::gray(1, 1, &[0])
        .text(tag::ICC_PROFILE, &profile)
        .bytes();
    assert!(read(&file).info.profile == Some(profile));
    // The profile is the last entry; this is the top byte of its offset.
    let at = file.len() - 5;
    file[at] = 1;
    assert_refused(&file, "profile cannot be read");
    assert_eq!(
        read_with(&file, &ignoring_profile()).unwrap().info.profile,
        None
    );
}

#[test]
fn impossible_headers_are_refused_on_opening() {
    let refusal = |image: Tiff| {
        let file = temporary(&image.bytes());
        Image::open(file.path(), &ReadOptions::default())
            .err()
            .unwrap()
            .to_string()
    };
    assert!(refusal(Tiff::gray(u32::MAX, u32::MAX, &[0])).contains("too large"));
    assert!(refusal(Tiff::gray(900_000, 900_000, &[0])).contains("gigapixels"));
    assert!(refusal(Tiff::gray(0, 1, &[0])).contains("zero"));
    for compression in [1, 5, 7, 8, 32773] {
        let image = Tiff::gray(60_000, 60_000, &noise(999)).tag(tag::COMPRESSION, &[compression]);
        assert!(refusal(image).contains("more pixels than its data can hold"));
    }
    let beyond = Tiff::gray(1, 1, &[0]).tag(tag::STRIP_OFFSETS, &[u32::MAX]);
    assert!(refusal(beyond).contains("cut short"));
}

#[test]
fn exotic_forms_are_refused_by_name() {
    for (tag, value, name) in [
        (tag::COMPRESSION, 6, "old-style JPEG"),
        (tag::COMPRESSION, 50000, "Zstandard"),
        (tag::PHOTOMETRIC, 32845, "LogLuv"),
        (tag::SAMPLE_FORMAT, 2, "signed integers"),
        (tag::BITS_PER_SAMPLE, 32, "32-bit integers"),
        (tag::DNG_VERSION, 1, "camera raw"),
    ] {
        assert_refused(&Tiff::gray(1, 1, &[0; 4]).tag(tag, &[value]).bytes(), name);
    }
}
