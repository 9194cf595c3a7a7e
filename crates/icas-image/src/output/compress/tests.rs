//! The encoders against independent decoders, on seeded data of every kind.

use std::io::Read;

use super::*;

/// Stretches of noise, of small differences, of one value and of repeats, near and far.
fn mixture(rng: &mut fastrand::Rng, length: usize) -> Vec<u8> {
    let mut data: Vec<u8> = Vec::new();
    let longest = 1 << rng.u32(2..15);
    while data.len() < length {
        let count = rng.usize(1..=longest);
        match rng.u8(..4) {
            0 => data.extend((0..count).map(|_| rng.u8(..))),
            1 => data.extend((0..count).map(|_| rng.u32(1..).trailing_zeros() as u8)),
            2 => data.resize(data.len() + count, rng.u8(..2)),
            _ if data.is_empty() => {}
            _ => {
                let distance = rng.usize(1..=data.len().min(40_000));
                (0..count).for_each(|_| data.push(data[data.len() - distance]));
            }
        }
    }
    data.truncate(length);
    data
}

/// Every short length, and then long ones, which fill LZW's dictionary and pass Deflate's window.
fn for_each_sample(mut check: impl FnMut(&[u8], &mut fastrand::Rng)) {
    let mut rng = fastrand::Rng::with_seed(16);
    for length in (0..40).chain((1..30).map(|step| step * 3001)) {
        check(&mixture(&mut rng, length), &mut rng);
    }
    let noise: Vec<u8> = (0..140_000).map(|_| rng.u8(..)).collect();
    check(&noise, &mut rng);
    // Around the lengths at which a lane's last code is the first of a new width.
    for length in (1010..1030).chain(3060..3090) {
        check(&noise[..length], &mut rng);
    }
    check(&vec![0; 100_000], &mut rng);
}

#[test]
fn lzw_is_decoded_to_the_same_bytes() {
    let mut lzw = Lzw::default();
    for_each_sample(|data, _| {
        let packed = lzw.encode(data);
        let mut decoder = weezl::decode::Decoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
        assert!(decoder.decode(&packed).unwrap() == data, "{}", data.len());
        assert!(packed.len() as u64 <= worst_case(Compression::Lzw, data.len() as u64));
    });
}

#[test]
fn deflate_is_decoded_to_the_same_bytes() {
    let mut deflate = Deflate::default();
    for_each_sample(|data, rng| {
        let pixel_bytes = rng.usize(1..=18);
        let row_bytes = pixel_bytes * rng.usize(1..5000);
        let packed = zlib(
            data,
            Shape {
                pixel_bytes,
                row_bytes,
            },
            &mut deflate,
        );
        let mut bytes = Vec::new();
        let mut decoder = flate2::read::ZlibDecoder::new(&packed[..]);
        decoder.read_to_end(&mut bytes).unwrap();
        assert!(bytes == data, "{}", data.len());
        assert!(packed.len() as u64 <= worst_case(Compression::Deflate, data.len() as u64));
    });
}

#[test]
fn deflate_finds_a_picture_that_is_stepped_and_repeated() {
    let mut rng = fastrand::Rng::with_seed(2);
    let label: Vec<u8> = (0..7 * 1000).map(|_| rng.u8(..)).collect();
    assert!(zlib_stream(&label.repeat(10), 7).len() < label.len() * 5 / 4);
}

#[test]
fn codes_are_complete_and_no_longer_than_asked() {
    // Powers of two give the deepest tree.
    let counts: [u32; 25] = std::array::from_fn(|symbol| 1 << symbol);
    for longest in [7, 14] {
        let codes = huffman::codes(counts, longest);
        assert!(
            codes
                .iter()
                .all(|code| (1..=longest).contains(&code.length))
        );
        let room: u32 = codes.iter().map(|code| 1 << (longest - code.length)).sum();
        assert_eq!(room, 1 << longest);
    }
}
