//! The band call does not allocate. Allocations are counted for each thread, so other tests add none.

use std::alloc::{self, GlobalAlloc, System};
use std::cell::Cell;

use icas_profile::screen::{Bitmap, Method, Overlaps, Screening, Screens, Tones};
use icas_profile::{Backend, Band, Black, Layout, Model, Plates, Press, Sample, Separator, Source};

use crate::support::usual;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every request goes unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: alloc::Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller keeps `GlobalAlloc`'s contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: alloc::Layout) {
        // SAFETY: the caller keeps `GlobalAlloc`'s contract.
        unsafe { System.dealloc(start, layout) }
    }
}

#[test]
fn no_band_call_allocates_even_when_it_is_refused() {
    let press = Press::built_in("fogra51").unwrap();
    let rgb = [
        Layout::Rgb,
        Layout::Bgr,
        Layout::Rgba,
        Layout::Bgra,
        Layout::Gray,
    ];
    let cases: [(_, &[Layout], _, _); 4] = [
        (Source::srgb(), &rgb, Model::Analytic, Black::MinInk),
        (Source::srgb(), &rgb, Model::Measured, Black::Medium),
        (
            Source::lab(),
            &[Layout::Lab],
            Model::Measured,
            Black::MinInk,
        ),
        (
            Source::cmyk_of(&press).unwrap(),
            &[Layout::Cmyk],
            Model::Analytic,
            Black::MinInk,
        ),
    ];
    let samples = [Sample::U8, Sample::U16, Sample::F32];
    let (width, stride) = (300, 5000);
    let pixels: Vec<u8> = (0..2 * stride).map(|n| (n * n % 251) as u8).collect();
    let mut inks = vec![0; 4 * 2 * stride];
    for (source, layouts, model, black) in cases {
        let mut options = usual();
        (options.model, options.black, options.keep_black) = (model, black, true);
        let separator = Separator::new(&press, &source, &options).unwrap();
        for backend in Backend::available() {
            let separator = separator.clone().with_backend(backend);
            let before = ALLOCATIONS.get();
            for &layout in layouts {
                for form in 0..9 {
                    let (from, to) = (samples[form % 3], samples[form / 3]);
                    let band =
                        Band::from_bytes(&pixels, from, layout, width, 2).with_stride(stride);
                    let chunky = Plates::chunky_bytes(&mut inks, to);
                    separator
                        .separate(band, chunky.with_stride(stride))
                        .unwrap();
                    let planar = Plates::planar_bytes(inks.chunks_mut(2 * stride), to);
                    separator
                        .separate(band, planar.with_stride(stride))
                        .unwrap();
                    separator
                        .separate(band, Plates::chunky_bytes(&mut inks, to))
                        .unwrap_err();
                }
            }
            assert!(before > 0, "the allocator is not counting");
            assert_eq!(ALLOCATIONS.get(), before, "{separator:?}");
        }
    }
}

#[test]
fn screening_a_band_does_not_allocate_and_fits_a_small_stack() {
    let screening = Screening::new(Method::Am, 1200.0);
    let screens = Screens::new(&screening, &Overlaps::new(["Black"])).unwrap();
    let screen_bands = move || {
        let pixels = vec![99u8; 5000 * 2];
        let mut bits = vec![0; 2500 * 8];
        for backend in Backend::available() {
            let screens = screens.clone().with_backend(backend);
            let screen = &screens.plates()[0];
            let tones = Tones::new(&pixels, 5000, 2).with_dpi(300.0, 300.0);
            let before = ALLOCATIONS.get();
            let area = screen.area_of(&tones).unwrap();
            let mut threshold = |tones| screen.threshold(tones, Bitmap::new(&mut bits, area));
            assert!(threshold(tones).is_ok() && threshold(tones.at(1, 0)).is_err());
            assert_eq!(ALLOCATIONS.get(), before, "{backend}");
        }
    };
    let thread = std::thread::Builder::new().stack_size(64 << 10);
    thread.spawn(screen_bands).unwrap().join().unwrap();
}
