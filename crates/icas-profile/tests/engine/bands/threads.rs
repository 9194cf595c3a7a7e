//! The caller's threads, and the parallel helper.

use std::ops::ControlFlow;
use std::thread;

use icas_profile::{Band, Error, Layout, Options, Plates, Press, Sample, Separator, Source};

use super::cases::{CASES, SAMPLES, each, encode, random_codes, separate};

const _: () = {
    const fn is_shared<T: Send + Sync>() {}
    is_shared::<(Separator, Press, Source, Options, Error, Band, Plates)>();
};

#[test]
fn threads_with_the_documented_stack_share_a_separator() {
    let mut random = fastrand::Rng::with_seed(6);
    each(|_, separator, layout| {
        let codes = &random_codes(&mut random, 300 * layout.channels());
        thread::scope(|scope| {
            for sample in SAMPLES {
                let work = move || {
                    separate(
                        separator,
                        &encode(codes, layout, sample),
                        layout,
                        [sample; 2],
                    )
                };
                let (expected, small) = (work(), thread::Builder::new().stack_size(64 << 10));
                small
                    .spawn_scoped(scope, move || assert!(work() == expected))
                    .unwrap();
            }
        });
    });
}

#[test]
fn the_parallel_helper_gives_the_same_bytes_and_counts_every_row() {
    let mut random = fastrand::Rng::with_seed(7);
    let separator = &CASES[1].separator;
    for (width, height) in [(1, 1), (333, 700), (70_000, 3)] {
        let pixels = random_codes(&mut random, (3 * width + 5) * height);
        let band = Band::new(&pixels, Layout::Rgb, width, height).with_stride(3 * width + 5);
        for count in [1, 4] {
            let stride = 4 / count * width + 3;
            let run = |call: &mut dyn FnMut(Plates) -> Result<(), Error>| {
                let mut inks = vec![0xA5u8; count * stride * height];
                let plates = match count {
                    1 => Plates::chunky(&mut inks),
                    _ => Plates::planar(inks.chunks_mut(stride * height)),
                };
                call(plates.with_stride(stride)).unwrap();
                inks
            };
            let mut seen = Vec::new();
            let mut note = |rows| {
                seen.push(rows);
                ControlFlow::Continue(())
            };
            let found = run(&mut |plates| separator.separate_parallel(band, plates, &mut note));
            assert!(found == run(&mut |plates| separator.separate(band, plates)));
            assert!(
                seen.is_sorted_by(|a, b| a < b) && seen.last() == Some(&height),
                "{seen:?}"
            );
        }
    }
}

#[test]
fn cancelling_stops_the_work_and_the_reports() {
    let (width, height) = (1000, 2000);
    let (pixels, mut inks) = (
        vec![255u8; width * height],
        vec![0xA5u8; 4 * width * height],
    );
    let mut calls = 0;
    let cancel = |_| {
        calls += 1;
        ControlFlow::Break(())
    };
    let (separator, band) = (
        &CASES[0].separator,
        Band::new(&pixels, Layout::Gray, width, height),
    );
    let plates = Plates::chunky_bytes(&mut inks, Sample::U8);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .build()
        .unwrap();
    let result = pool.install(|| separator.separate_parallel(band, plates, cancel));
    assert!(matches!(result, Err(Error::Cancelled)), "{result:?}");
    assert_eq!(calls, 1);
    assert!(inks.iter().filter(|&&code| code == 0xA5).count() > inks.len() / 2);
}
