//! Strides, alignment, cutting into bands, and sizes that do not fit.

use std::ops::ControlFlow;

use icas_profile::{Band, Error, Layout, Plates, Sample};

use super::cases::{CASES, SAMPLES, each, encode, random_codes, separate};

const UNTOUCHED: u8 = 0xA5;

/// Rows of `row` bytes, `stride` apart and after `offset` bytes. The last has no padding.
fn padded(tight: &[u8], row: usize, stride: usize, offset: usize) -> Vec<u8> {
    let mut buffer = Vec::new();
    for (index, bytes) in tight.chunks(row).enumerate() {
        buffer.resize(offset + index * stride, UNTOUCHED);
        buffer.extend(bytes);
    }
    buffer
}

fn plates<'a>(
    buffers: impl Iterator<Item = &'a mut [u8]>,
    planar: bool,
    sample: Sample,
) -> Plates<'a> {
    if planar {
        Plates::planar_bytes(buffers, sample)
    } else {
        Plates::chunky_bytes({ buffers }.next().unwrap(), sample)
    }
}

#[test]
fn any_stride_alignment_and_cutting_gives_the_same_bytes_and_spares_the_padding() {
    let mut random = fastrand::Rng::with_seed(4);
    each(|case, separator, layout| {
        for form in 0..18 {
            let (from, to, planar) = (SAMPLES[form % 3], SAMPLES[form / 3 % 3], form >= 9);
            let widest = [5, 40, 300][random.usize(..3)];
            let (width, height) = (random.usize(1..widest), random.usize(1..6));
            let codes = random_codes(&mut random, width * height * layout.channels());
            let tight = encode(&codes, layout, from);
            let whole = separate(separator, &tight, layout, [from, to]);

            let count = if planar { separator.ink_count() } else { 1 };
            let pixel = [
                layout.channels() * from.bytes(),
                separator.ink_count() / count * to.bytes(),
            ];
            let strides = pixel.map(|size| size * width + random.usize(..100).saturating_sub(30));
            let offsets = [random.usize(..8), random.usize(..8)];
            let source = padded(&tight, pixel[0] * width, strides[0], offsets[0]);
            let plane = |plate| {
                let inks: Vec<&[u8]> = whole.chunks(pixel[1]).skip(plate).step_by(count).collect();
                padded(&inks.concat(), pixel[1] * width, strides[1], offsets[1])
            };
            let expected: Vec<Vec<u8>> = (0..count).map(plane).collect();

            // Bands of any height, each cut in two. They go backwards, so that a spill would stay.
            let mut found = vec![vec![UNTOUCHED; expected[0].len()]; count];
            let mut bottom = height;
            while bottom > 0 {
                let (top, cut) = (
                    random.usize(..bottom),
                    random.usize(..width) * random.usize(..2),
                );
                for columns in [cut..width, 0..cut] {
                    let start = |n: usize| offsets[n] + top * strides[n] + columns.start * pixel[n];
                    let band = Band::from_bytes(
                        &source[start(0)..],
                        from,
                        layout,
                        columns.len(),
                        bottom - top,
                    );
                    let output = plates(
                        found.iter_mut().map(|plane| &mut plane[start(1)..]),
                        planar,
                        to,
                    );
                    separator
                        .separate(band.with_stride(strides[0]), output.with_stride(strides[1]))
                        .unwrap();
                }
                bottom = top;
            }
            assert!(
                found == expected,
                "{}, {separator:?}, {layout:?} {from:?} to {to:?}, {count} buffers, {width} by {height}",
                case.name
            );
        }
    });
}

#[test]
fn an_empty_band_writes_nothing() {
    let separator = &CASES[0].separator;
    for (width, height) in [(0, 0), (0, 5), (5, 0), (0, usize::MAX), (usize::MAX, 0)] {
        let band = Band::new::<u8>(&[], Layout::Rgb, width, height);
        separator
            .separate(band, Plates::chunky::<u8>(&mut []))
            .unwrap();
        let mut inks = [UNTOUCHED; 8];
        let plates = Plates::chunky(&mut inks).with_stride(usize::MAX);
        separator
            .separate_parallel(band, plates, |_| ControlFlow::Break(()))
            .unwrap();
        assert_eq!(inks, [UNTOUCHED; 8]);
    }
}

#[test]
fn pixels_of_another_space_are_refused() {
    for case in CASES.iter() {
        for layout in [
            Layout::Rgb,
            Layout::Bgra,
            Layout::Gray,
            Layout::Lab,
            Layout::Cmyk,
        ] {
            let band = Band::new(&[0u8; 4][..layout.channels()], layout, 1, 1);
            let inks = &mut [0u8; 9][..case.separator.ink_count()];
            let result = case.separator.separate(band, Plates::chunky(inks));
            let refused = matches!(result, Err(Error::Layout { .. }));
            assert_eq!(
                refused,
                !case.layouts.contains(&layout),
                "{}, {layout:?}",
                case.name
            );
        }
    }
}

/// A number that is often small and sometimes ready to overflow.
fn dimension(random: &mut fastrand::Rng) -> usize {
    match random.u8(..12) {
        0 => usize::MAX / random.usize(1..40),
        1 => (usize::MAX / random.usize(2..40)) + 1,
        2 => 1 << random.u32(..usize::BITS),
        _ => random.usize(..6),
    }
}

/// A stride and a size near those that the rows need, and whether they fit.
fn buffer(
    random: &mut fastrand::Rng,
    pixel: usize,
    width: usize,
    height: usize,
) -> (Option<usize>, usize, bool) {
    let row = width as u128 * pixel as u128;
    let stride = match random.u8(..4) {
        0 => Some(dimension(random)),
        1 => Some((row as usize).wrapping_add_signed(random.isize(-1..4))),
        _ => None,
    };
    let step = stride.map_or(row, |stride| stride as u128);
    let needed = match (width, height) {
        (0, _) | (_, 0) => 0,
        _ => step.saturating_mul(height as u128 - 1).saturating_add(row),
    };
    let size =
        (needed.min(2000) as usize).saturating_add_signed([-1, 0, 0, 0, 0, 1][random.usize(..6)]);
    let fits = match stride {
        Some(stride) => stride >= row.try_into().unwrap_or(usize::MAX) && size as u128 >= needed,
        None => size as u128 == needed,
    };
    (stride, size, fits)
}

#[test]
fn a_band_is_refused_exactly_when_a_buffer_does_not_fit() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut outcomes = [0; 2];
    for _ in 0..20_000 {
        let case = &CASES[random.usize(..CASES.len())];
        let (layout, inks) = (
            case.layouts[random.usize(..case.layouts.len())],
            case.separator.ink_count(),
        );
        let (from, to, planar) = (
            SAMPLES[random.usize(..3)],
            SAMPLES[random.usize(..3)],
            random.bool(),
        );
        let (width, height) = (dimension(&mut random), dimension(&mut random));

        let (stride, size, source_fits) =
            buffer(&mut random, layout.channels() * from.bytes(), width, height);
        let source = vec![0; size];
        let band = Band::from_bytes(&source, from, layout, width, height);
        let band = stride.map_or(band, |stride| band.with_stride(stride));

        let (count, pixel) = match planar {
            true => (
                [inks, inks, inks, random.usize(..12)][random.usize(..4)],
                to.bytes(),
            ),
            false => (1, inks * to.bytes()),
        };
        let (stride, size, output_fits) = buffer(&mut random, pixel, width, height);
        let mut buffers = vec![vec![UNTOUCHED; size]; count];
        let output = plates(buffers.iter_mut().map(Vec::as_mut_slice), planar, to);
        let output = match stride {
            Some(stride) => output.with_stride(stride),
            None => output,
        };
        let result = match random.u8(..8) {
            0 => case
                .separator
                .separate_parallel(band, output, |_| ControlFlow::Continue(())),
            _ => case.separator.separate(band, output),
        };
        let fits = source_fits && output_fits && (!planar || count == inks);
        assert_eq!(result.is_ok(), fits, "{width} by {height}: {result:?}");
        assert!(fits || buffers == vec![vec![UNTOUCHED; size]; count]);
        outcomes[usize::from(fits)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 2000), "{outcomes:?}");
}

#[test]
fn one_short_plane_is_refused() {
    let mut planes = [4, 4, 3, 4].map(|size| vec![UNTOUCHED; size]);
    let output = Plates::planar(planes.iter_mut().map(Vec::as_mut_slice));
    let result = CASES[0]
        .separator
        .separate(Band::new(&[0u8; 12], Layout::Rgb, 2, 2), output);
    assert!(
        matches!(
            result,
            Err(Error::BufferSize {
                needed: 4,
                found: 3,
                ..
            })
        ),
        "{result:?}"
    );
    assert_eq!(planes.concat(), [UNTOUCHED; 15]);
}
