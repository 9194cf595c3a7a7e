//! The band calls.

use std::alloc::{self, GlobalAlloc, System};
use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::ptr::{null, null_mut};

use icas_profile::{Band, Layout, Model, Options, Plates, Press, Sample, Separator, Source};

use super::*;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: alloc::Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: alloc::Layout) {
        unsafe { System.dealloc(start, layout) }
    }
}

/// An analytic CMYK separator, which outlives the handles that made it.
fn separator(source: Owned<IcasSource>) -> Owned<IcasSeparator> {
    let options = options();
    Owned::new(icas_separator_free, |out| unsafe {
        icas_options_set_model(options.0, ICAS_MODEL_ANALYTIC);
        icas_separator_new(press(c"fogra51").0, source.0, options.0, out)
    })
}

fn rgb(pixels: &[u8], width: usize) -> IcasBand {
    IcasBand {
        pixels: pixels.as_ptr().cast(),
        size: pixels.len(),
        stride: 0,
        width,
        height: pixels.len() / (3 * width),
        layout: ICAS_LAYOUT_RGB,
        sample: ICAS_SAMPLE_U8,
    }
}

fn plates(buffers: &[*mut c_void], size: usize) -> IcasPlates {
    IcasPlates {
        buffers: buffers.as_ptr(),
        count: buffers.len(),
        size,
        stride: 0,
        sample: ICAS_SAMPLE_U8,
    }
}

fn pattern(size: usize) -> Vec<u8> {
    (0..size)
        .map(|n| (n * n % 61) as u8 + 8 * (n % 3) as u8)
        .collect()
}

#[test]
fn every_layout_and_sample_gives_the_rust_bytes_without_allocating() {
    let (cmyk, mut options) = (Press::built_in("fogra51").unwrap(), Options::default());
    options.model = Model::Analytic;
    let lab = Owned::new(icas_source_free, |out| unsafe { icas_source_lab(out) });
    let own = Owned::new(icas_source_free, |out| unsafe {
        icas_source_cmyk_of(press(c"fogra51").0, out)
    });
    let from_rgb = vec![
        (ICAS_LAYOUT_RGB, Layout::Rgb),
        (ICAS_LAYOUT_BGR, Layout::Bgr),
        (ICAS_LAYOUT_RGBA, Layout::Rgba),
        (ICAS_LAYOUT_BGRA, Layout::Bgra),
        (ICAS_LAYOUT_GRAY, Layout::Gray),
    ];
    let sources = [
        (srgb(), Source::srgb(), from_rgb),
        (lab, Source::lab(), vec![(ICAS_LAYOUT_LAB, Layout::Lab)]),
        (
            own,
            Source::cmyk_of(&cmyk).unwrap(),
            vec![(ICAS_LAYOUT_CMYK, Layout::Cmyk)],
        ),
    ];
    let samples = [
        (ICAS_SAMPLE_U8, Sample::U8),
        (ICAS_SAMPLE_U16, Sample::U16),
        (ICAS_SAMPLE_F32, Sample::F32),
    ];
    let (pixels, size, stride) = (pattern(1000), 1100, 331);
    for (handle, source, layouts) in sources {
        let (ours, theirs) = (
            separator(handle),
            Separator::new(&cmyk, &source, &options).unwrap(),
        );
        assert_eq!(unsafe { icas_separator_ink_count(ours.0) }, 4);
        assert_eq!(
            string(unsafe { icas_separator_backend(ours.0) }).unwrap(),
            theirs.backend().name()
        );
        for (layout, rust_layout) in layouts {
            for case in 0..18 {
                let (from, to, count) =
                    (samples[case % 3], samples[case / 3 % 3], [1, 4][case / 9]);
                let (mut found, mut expected) = (vec![7u8; count * size], vec![7u8; count * size]);
                let buffers: Vec<_> = found
                    .chunks_mut(size)
                    .map(|plane| plane.as_mut_ptr().cast())
                    .collect();
                let band = IcasBand {
                    stride: 309,
                    height: 3,
                    layout,
                    sample: from.0,
                    ..rgb(&pixels, 19)
                };
                let output = IcasPlates {
                    stride,
                    sample: to.0,
                    ..plates(&buffers, size)
                };
                let before = ALLOCATIONS.get();
                assert_eq!(unsafe { icas_separate(ours.0, &band, &output) }, ICAS_OK);
                assert_eq!(ALLOCATIONS.get(), before);

                let band = Band::from_bytes(&pixels, from.1, rust_layout, 19, 3).with_stride(309);
                let output = match count {
                    1 => Plates::chunky_bytes(&mut expected, to.1),
                    _ => Plates::planar_bytes(expected.chunks_mut(size), to.1),
                };
                theirs.separate(band, output.with_stride(stride)).unwrap();
                assert_eq!(found, expected, "{rust_layout:?} {from:?} {to:?} {count}");
            }
        }
    }
}

#[test]
fn bad_buffers_are_refused_and_nothing_is_written() {
    let separator = separator(srgb());
    let mut memory = [7u8; 28];
    let start = memory.as_mut_ptr();
    let at = |offset: usize| start.wrapping_add(offset).cast::<c_void>();
    let band = IcasBand {
        pixels: at(0),
        ..rgb(&[0; 12], 2)
    };
    let (chunky, planar) = ([at(12)], [12, 16, 20, 24].map(at));
    let good = plates(&chunky, 16);
    let call =
        |band: IcasBand, plates: IcasPlates| unsafe { icas_separate(separator.0, &band, &plates) };

    refused(
        unsafe { icas_separate(separator.0, null(), &good) },
        ICAS_ERROR_ARGUMENT,
        "band",
    );
    refused(
        unsafe { icas_separate(separator.0, &band, null()) },
        ICAS_ERROR_ARGUMENT,
        "plates",
    );
    let bad_bands = [
        (
            IcasBand {
                pixels: null(),
                ..band
            },
            ICAS_ERROR_ARGUMENT,
            "source",
        ),
        (
            IcasBand { layout: 0, ..band },
            ICAS_ERROR_ARGUMENT,
            "ICAS_LAYOUT_",
        ),
        (
            IcasBand { sample: 8, ..band },
            ICAS_ERROR_ARGUMENT,
            "ICAS_SAMPLE_",
        ),
        (
            IcasBand {
                layout: ICAS_LAYOUT_LAB,
                ..band
            },
            ICAS_ERROR_LAYOUT,
            "Lab",
        ),
        (IcasBand { size: 11, ..band }, ICAS_ERROR_BUFFER, "needs 12"),
        (
            IcasBand {
                size: usize::MAX,
                ..band
            },
            ICAS_ERROR_BUFFER,
            "cannot hold",
        ),
        (IcasBand { stride: 5, ..band }, ICAS_ERROR_BUFFER, "stride"),
        (
            IcasBand {
                stride: 6usize.wrapping_neg(),
                ..band
            },
            ICAS_ERROR_BUFFER,
            "needs",
        ),
        (
            IcasBand {
                width: usize::MAX,
                ..band
            },
            ICAS_ERROR_BUFFER,
            "needs",
        ),
    ];
    for (band, status, words) in bad_bands {
        refused(call(band, good), status, words);
    }
    let (missing, on_source, crowded) = ([null_mut()], [at(11)], [12, 16, 24, 19].map(at));
    let bad_plates = [
        (
            IcasPlates {
                buffers: null(),
                ..good
            },
            ICAS_ERROR_ARGUMENT,
            "list",
        ),
        (
            IcasPlates { sample: -1, ..good },
            ICAS_ERROR_ARGUMENT,
            "ICAS_SAMPLE_",
        ),
        (
            IcasPlates {
                count: usize::MAX,
                ..good
            },
            ICAS_ERROR_BUFFER,
            "planes",
        ),
        (plates(&planar[..3], 4), ICAS_ERROR_BUFFER, "3 planes"),
        (plates(&chunky, 15), ICAS_ERROR_BUFFER, "needs 16"),
        (plates(&missing, 16), ICAS_ERROR_ARGUMENT, "output"),
        (
            plates(&on_source, 16),
            ICAS_ERROR_BUFFER,
            "overlaps the source",
        ),
        (
            plates(&crowded, 4),
            ICAS_ERROR_BUFFER,
            "3 overlaps an earlier",
        ),
    ];
    for (plates, status, words) in bad_plates {
        refused(call(band, plates), status, words);
    }
    let empty = IcasBand {
        pixels: null(),
        ..rgb(&[], 2)
    };
    assert_eq!(call(empty, plates(&missing, 0)), ICAS_OK);
    assert_eq!(unsafe { start.cast::<[u8; 28]>().read() }, [7; 28]);
    // Buffers that only touch are apart.
    assert_eq!(
        [call(band, good), call(band, plates(&planar, 4))],
        [ICAS_OK; 2]
    );
}

#[test]
fn the_parallel_call_reports_and_cancels() {
    /// Notes the rows, and cancels once it has been called as often as its list has room.
    unsafe extern "C" fn note(context: *mut c_void, rows: usize) -> c_int {
        let (seen, room) = unsafe { &mut *context.cast::<(Vec<usize>, usize)>() };
        seen.push(rows);
        c_int::from(seen.len() >= *room)
    }
    let (separator, pixels, size) = (separator(srgb()), pattern(3 * 500 * 600), 4 * 500 * 600);
    let band = rgb(&pixels, 500);
    let mut expected = vec![0u8; size];
    let status = unsafe {
        icas_separate(
            separator.0,
            &band,
            &plates(&[expected.as_mut_ptr().cast()], size),
        )
    };
    assert_eq!(status, ICAS_OK);
    let run = |threads, progress: IcasProgress, room| {
        let (mut found, mut context) = (vec![0u8; size], (Vec::<usize>::new(), room));
        let (buffers, pointer) = ([found.as_mut_ptr().cast()], (&raw mut context).cast());
        let output = plates(&buffers, size);
        let status = unsafe {
            icas_separate_parallel(separator.0, &band, &output, threads, progress, pointer)
        };
        (status, found == expected, context.0)
    };
    assert_eq!(run(0, None, 0), (ICAS_OK, true, vec![]));
    let (status, same, seen) = run(3, Some(note), usize::MAX);
    assert_eq!((status, same, seen.last()), (ICAS_OK, true, Some(&600)));
    let (status, same, seen) = run(1, Some(note), 1);
    assert_eq!((status, same, seen.len()), (ICAS_ERROR_CANCELLED, false, 1));
    refused(run(usize::MAX, None, 0).0, ICAS_ERROR_OPTION, "threads");
}
