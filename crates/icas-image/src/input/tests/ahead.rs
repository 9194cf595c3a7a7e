//! Decoding on a thread of its own, while workers take rows in any order.

use rayon::prelude::*;

use super::*;

const WIDTH: u32 = 700;
const HEIGHT: u32 = 751;

fn large_files() -> [Vec<u8>; 2] {
    let pixels = noise((WIDTH * HEIGHT * 3) as usize);
    let mut png = Vec::new();
    let mut encoder = ::png::Encoder::new(&mut png, WIDTH, HEIGHT);
    encoder.set_color(::png::ColorType::Rgb);
    encoder.set_compression(::png::Compression::NoCompression);
    encoder.set_filter(::png::Filter::Paeth);
    let mut writer = encoder.write_header().unwrap();
    writer.write_image_data(&pixels).unwrap();
    writer.finish().unwrap();

    let mut jpeg = Vec::new();
    let encoder = jpeg_encoder::Encoder::new(&mut jpeg, 20);
    let gray = jpeg_encoder::ColorType::Luma;
    encoder.encode(&pixels, 300, 300, gray).unwrap();
    [png, jpeg]
}

fn read_on(threads: usize, bytes: &[u8]) -> Result<Vec<u8>> {
    let file = temporary(bytes);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
    pool.build().unwrap().install(|| {
        let mut image = Image::open(file.path(), &ReadOptions::default())?;
        let mut pixels = Vec::new();
        for rows in raster::split_at_multiples(0..image.info().height as usize, 130) {
            let rows = rows.start as u32..rows.end as u32;
            let slab = image.load(rows.clone())?;
            let row = |y| Ok(slab.rows(y..y + 1, &mut Vec::new())?.to_vec());
            let upwards: Result<Vec<_>> = rows.into_par_iter().rev().map(row).collect();
            pixels.extend(upwards?.into_iter().rev().flatten());
        }
        Ok(pixels)
    })
}

#[test]
fn any_number_of_threads_gives_the_same_rows() {
    let [png, jpeg] = large_files();
    assert!(read_on(3, &png).unwrap() == noise((WIDTH * HEIGHT * 3) as usize));
    for file in [png, jpeg] {
        assert!(read_on(1, &file).unwrap() == read_on(4, &file).unwrap());
    }
}

#[test]
fn a_fault_reaches_the_workers_and_an_unfinished_image_can_be_dropped() {
    for mut file in large_files() {
        let whole = temporary(&file);
        let mut image = Image::open(whole.path(), &ReadOptions::default()).unwrap();
        image.load(0..1).unwrap();
        drop(image);

        let middle = file.len() / 2;
        file[middle..][..2].copy_from_slice(&[0xFF, 0xD9]);
        for threads in [1, 3] {
            let result = read_on(threads, &file);
            assert!(matches!(result, Err(InputError::Damaged(_))));
        }
    }
}
