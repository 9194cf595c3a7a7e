use super::*;
use crate::Backend;

fn bit(row: &[u8], x: usize) -> bool {
    row[x / 8] & (0x80 >> (x % 8)) != 0
}

#[test]
fn every_back_end_gives_the_bits_of_the_definition() {
    let mut random = fastrand::Rng::with_seed(15);
    for ratio in [1.0, 1.0, 1.0, 8.0, 2540.0 / 300.0, 33.3, 1.5, 0.4, 5000.0] {
        let brick = Brick {
            width: random.usize(1..700),
            height: random.usize(1..5),
            shift: random.usize(0..700),
        };
        let thresholds: Vec<u16> = (0..brick.area()).map(|_| random.u16(..)).collect();
        let tile = Tile::new(brick, &thresholds);
        let scale = Scale::new(ratio).unwrap();
        let [left, top] = [random.usize(..9000), random.usize(..9000)];
        let [width, height] = [random.usize(4000..5000), 11];
        let origin = [left, top].map(|plate| scale.picture_pixel(plate));

        for (sample, channels) in [(1, 1), (2, 1), (1, 3), (2, 4)] {
            let step = sample * channels;
            let stride = (scale.picture_pixel(left + width - 1) + 1 - origin[0]) * step;
            let rows = scale.picture_pixel(top + height - 1) + 1 - origin[1];
            let bytes: Vec<u8> = (0..rows * stride).map(|_| random.u8(..)).collect();
            let row_bytes = width.div_ceil(8) + 1;
            let mut expected = vec![0; height * row_bytes];
            for (y, row) in expected.chunks_mut(row_bytes).enumerate() {
                row[row_bytes - 1] = 0xAA;
                for x in 0..width {
                    let at = (scale.picture_pixel(top + y) - origin[1]) * stride
                        + (scale.picture_pixel(left + x) - origin[0]) * step;
                    let tone = u16::from_ne_bytes([bytes[at], bytes[at + sample - 1]]);
                    let (column, line) = brick.locate((left + x) as i64, (top + y) as i64);
                    let ink = tone > thresholds[line * brick.width + column];
                    row[x / 8] |= u8::from(ink) << (7 - x % 8);
                }
            }
            for backend in Backend::available() {
                let mut found = vec![0xAA; expected.len()];
                let tones = ToneRows {
                    bytes: &bytes,
                    sixteen_bits: sample == 2,
                    step,
                    stride,
                    origin,
                    scale: [scale; 2],
                };
                let dots = DotRows {
                    bytes: &mut found,
                    stride: row_bytes,
                    origin: [left, top],
                    size: [width, height],
                };
                threshold(backend, &tile, tones, dots);
                assert!(found == expected, "{backend}, scale {ratio}, step {step}");
            }
        }
    }
}

#[test]
fn a_plate_pixel_shows_the_picture_pixel_that_covers_it() {
    for ratio in [0.01, 0.7, 1.0, 8.0, 2540.0 / 300.0, 65536.0] {
        let scale = Scale::new(ratio).unwrap();
        for plate in (0..3000).chain([Scale::REACH - 1]) {
            let pixel = scale.picture_pixel(plate);
            assert!((scale.plate_start(pixel)..scale.plate_start(pixel + 1)).contains(&plate));
        }
        assert_eq!(scale.plate_start(3000), (3000.0 * ratio).round() as usize);
    }
    assert_eq!(Scale::new(f64::NAN), None);
}

#[test]
fn edges_are_the_pixels_that_differ_from_the_one_before() {
    let mut random = fastrand::Rng::with_seed(4);
    for width in 1..300usize {
        let kinds = [0, 0xFF, 0x55, random.u8(..), random.u8(..)];
        let row: Vec<u8> = (0..width.div_ceil(8))
            .map(|_| kinds[random.usize(..=width % 5)])
            .collect();
        let expected: Vec<u32> = (0..width)
            .filter(|&x| bit(&row, x) != (x > 0 && bit(&row, x - 1)))
            .map(|x| x as u32)
            .collect();
        for backend in Backend::available() {
            let mut edges = vec![0; edge_capacity(width)];
            let count = find_edges(backend, &row, width, &mut edges);
            assert_eq!(edges[..count], expected, "{backend}, width {width}");
        }
    }
}
