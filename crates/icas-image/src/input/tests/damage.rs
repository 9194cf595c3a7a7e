//! Seeded mutation and truncation of every fixture.

use super::*;

/// Mutations of each fixture, unless `ICAS_MUTATIONS` asks for a longer run.
const MUTATIONS: usize = 120;

fn mutate(file: &mut Vec<u8>, rng: &mut fastrand::Rng) {
    // Headers lie at the start, or in a TIFF at the end.
    let near = rng.usize(..file.len().min(300));
    let at = match rng.u8(..3) {
        0 => near,
        1 => file.len() - 1 - near,
        _ => rng.usize(..file.len()),
    };
    let end = file.len().min(at + rng.usize(1..=4));
    match rng.u8(..8) {
        0 => file[at..end].fill(0),
        1 => file[at..end].fill(0xFF),
        2 => file[at] = rng.u8(..18),
        3 => file[at] = rng.u8(..),
        4 => drop(file.drain(at..end)),
        5 => file[at] = file[at].wrapping_add(1),
        _ => file[at] ^= 1 << rng.u8(..8),
    }
}

#[test]
fn mutated_files_never_panic() {
    let rounds = std::env::var("ICAS_MUTATIONS").map_or(MUTATIONS, |n| n.parse().unwrap());
    for path in images_in(&fixtures()) {
        let original = std::fs::read(&path).unwrap();
        let mut rng = fastrand::Rng::with_seed(original.len() as u64);
        // Other crates' decoders may panic and be caught; our own code may not.
        let theirs = ["png", "webp", "bmp", "gif"];
        let all_ours = path
            .extension()
            .is_some_and(|e| theirs.iter().all(|&t| e != t));
        for round in 0..rounds {
            let mut bytes = original.clone();
            for _ in 0..rng.usize(1..=3) {
                mutate(&mut bytes, &mut rng);
            }
            let file = temporary(&bytes);
            let area =
                |image: Image| u64::from(image.info().width) * u64::from(image.info().height);
            if Image::open(file.path(), &page(1)).map_or(0, area) > 1 << 20 {
                continue;
            }
            if let Err(error) = read_file(file.path(), &page(1)) {
                let message = error.to_string();
                assert!(!message.contains('\n'), "{path:?} {round}: {message}");
                assert!(
                    !(all_ours && message.contains("gave up")),
                    "{path:?} {round}"
                );
            }
        }
    }
}

#[test]
fn a_truncated_file_is_an_error_or_gives_the_whole_picture() {
    for path in images_in(&fixtures()) {
        let original = std::fs::read(&path).unwrap();
        let whole = read_with(&original, &page(1)).unwrap();
        let mut rng = fastrand::Rng::with_seed(original.len() as u64);
        let lengths = (0..40).map(|_| rng.usize(..original.len()));
        for length in lengths.chain(original.len() - 8..original.len()) {
            if let Ok(picture) = read_with(&original[..length], &page(1)) {
                assert!(picture.bytes == whole.bytes, "{path:?} cut at {length}");
            }
        }
    }
}

#[test]
fn a_file_that_shrinks_while_it_is_read_is_an_error() {
    let file = temporary(&builder::Tiff::gray(50, 50, &noise(2500)).bytes());
    let mut image = Image::open(file.path(), &ReadOptions::default()).unwrap();
    file.as_file().set_len(1000).unwrap();
    let slab = image.load(0..50).unwrap();
    assert!(matches!(
        slab.rows(0..50, &mut Vec::new()),
        Err(InputError::Truncated)
    ));
}
