//! Bands as RIPs hold them, threads that are kept, and what is made of a press.

use std::collections::HashSet;
use std::ffi::{c_int, c_void};
use std::thread::ThreadId;

use icas_profile::{Model, Options, Press, Source, icc};

use super::*;

fn analytic() -> Owned<IcasOptions> {
    let options = options();
    assert_eq!(
        unsafe { icas_options_set_model(options.0, ICAS_MODEL_ANALYTIC) },
        ICAS_OK
    );
    options
}

fn separator(options: &Owned<IcasOptions>) -> Owned<IcasSeparator> {
    Owned::new(icas_separator_free, |out| unsafe {
        icas_separator_new(press(c"fogra51").0, srgb().0, options.0, out)
    })
}

/// A column of grey pixels.
fn raster(buffers: &[*const c_void], height: usize) -> IcasRaster {
    IcasRaster {
        struct_size: size_of::<IcasRaster>(),
        buffers: buffers.as_ptr(),
        count: buffers.len(),
        size: height,
        width: 1,
        height,
        layout: ICAS_LAYOUT_GRAY,
        sample: ICAS_SAMPLE_U8,
        ..unsafe { std::mem::zeroed() }
    }
}

fn chunky(buffer: &[*mut c_void; 1], size: usize) -> IcasPlates {
    IcasPlates {
        buffers: buffer.as_ptr(),
        count: 1,
        size,
        stride: 0,
        sample: ICAS_SAMPLE_U8,
    }
}

#[test]
fn a_raster_has_planes_spots_flags_and_kinds() {
    let limited = analytic();
    assert_eq!(
        unsafe { icas_options_set_max_black(limited.0, 80.0) },
        ICAS_OK
    );
    let both = Owned::new(icas_separator_free, |out| unsafe {
        icas_separator_with_kind(separator(&analytic()).0, 7, separator(&limited).0, out)
    });
    // Inverted grey, an inverted spot, and alpha.
    let planes = [[255_u8; 3], [155, 55, 0], [255, 255, 0]];
    let sources = planes.each_ref().map(|plane| plane.as_ptr().cast());
    let kinds = [0, 7, 0];
    let sound = IcasRaster {
        extra: ICAS_EXTRA_ALPHA_LAST,
        flags: ICAS_RASTER_INVERTED | ICAS_RASTER_BOTTOM_UP,
        spots: 1,
        kinds: kinds.as_ptr(),
        kinds_size: 3,
        ..raster(&sources, 3)
    };
    let mut inks = [9_u8; 15];
    let buffer = [inks.as_mut_ptr().cast()];
    let call = |raster| unsafe { icas_separate_raster(both.0, &raster, &chunky(&buffer, 15)) };
    assert_eq!(call(sound), ICAS_OK, "{}", message());

    let overlapping = [buffer[0].cast_const(); 3];
    let faults = [
        (
            IcasRaster {
                struct_size: 0,
                ..sound
            },
            ICAS_ERROR_ARGUMENT,
            "struct_size",
        ),
        (
            IcasRaster { flags: 64, ..sound },
            ICAS_ERROR_ARGUMENT,
            "flags",
        ),
        (
            IcasRaster { extra: 1, ..sound },
            ICAS_ERROR_ARGUMENT,
            "ICAS_EXTRA_",
        ),
        (
            IcasRaster {
                buffers: ptr::null(),
                ..sound
            },
            ICAS_ERROR_ARGUMENT,
            "null",
        ),
        (
            IcasRaster {
                kinds: ptr::null(),
                ..sound
            },
            ICAS_ERROR_ARGUMENT,
            "null",
        ),
        (
            IcasRaster { count: 2, ..sound },
            ICAS_ERROR_BUFFER,
            "2 planes",
        ),
        (IcasRaster { count: 99, ..sound }, ICAS_ERROR_BUFFER, "99"),
        (
            IcasRaster {
                spots: usize::MAX,
                ..sound
            },
            ICAS_ERROR_BUFFER,
            "planes",
        ),
        (
            IcasRaster {
                kinds_size: 2,
                ..sound
            },
            ICAS_ERROR_BUFFER,
            "kinds",
        ),
        (
            IcasRaster {
                buffers: overlapping.as_ptr(),
                ..sound
            },
            ICAS_ERROR_BUFFER,
            "overlaps",
        ),
    ];
    for (raster, status, words) in faults {
        refused(call(raster), status, words);
    }
    assert_eq!(inks, [0, 0, 0, 0, 0, 0, 0, 0, 204, 200, 0, 0, 0, 255, 100]);
}

#[test]
fn a_raster_from_a_later_header_is_taken_unless_it_uses_more() {
    let separator = separator(&analytic());
    let sources = [[255_u8].as_ptr().cast()];
    let mut inks = [9_u8; 4];
    let buffer = [inks.as_mut_ptr().cast()];
    #[repr(C)]
    struct Later(IcasRaster, usize);
    for (more, status) in [(0, ICAS_OK), (1, ICAS_ERROR_ARGUMENT)] {
        let mut later = Later(raster(&sources, 1), more);
        later.0.struct_size = size_of::<Later>();
        let raster = (&raw const later).cast();
        let found = unsafe { icas_separate_raster(separator.0, raster, &chunky(&buffer, 4)) };
        assert_eq!(found, status);
    }
}

#[test]
fn kept_threads_serve_every_call() {
    unsafe extern "C" fn note(seen: *mut c_void, _: usize) -> c_int {
        unsafe { (*seen.cast::<HashSet<ThreadId>>()).insert(std::thread::current().id()) };
        0
    }
    let threads_of_calls = |options: Owned<IcasOptions>| {
        let separator = separator(&options);
        drop(options);
        let mut seen = HashSet::<ThreadId>::new();
        let sources = [[255_u8].as_ptr().cast()];
        let mut inks = [0_u8; 4];
        let buffer = [inks.as_mut_ptr().cast()];
        for _ in 0..5 {
            let status = unsafe {
                icas_separate_raster_parallel(
                    separator.0,
                    &raster(&sources, 1),
                    &chunky(&buffer, 4),
                    1,
                    Some(note),
                    (&raw mut seen).cast(),
                )
            };
            assert_eq!(status, ICAS_OK);
        }
        seen.len()
    };
    let keeping = analytic();
    assert_eq!(unsafe { icas_options_keep_threads(keeping.0, 1) }, ICAS_OK);
    assert_eq!([keeping, analytic()].map(threads_of_calls), [1, 5]);
}

#[test]
fn a_press_predicts_and_is_written_as_in_rust() {
    let handle = press(c"fogra51");
    let own = Press::built_in("fogra51").unwrap();
    let areas = [0.2, 0.5, 1.0, 0.1];
    let mut colors = [IcasLab {
        l: 0.0,
        a: 0.0,
        b: 0.0,
    }; 2];
    let [relative, measured] = colors.each_mut().map(ptr::from_mut);
    let predict =
        |count| unsafe { icas_press_predict(handle.0, areas.as_ptr(), count, relative, measured) };
    refused(predict(3), ICAS_ERROR_BUFFER, "4 inks");
    assert_eq!(predict(4), ICAS_OK);
    let expected = own.predict(&areas);
    assert_eq!(
        colors.map(|color| color.a),
        [expected.a, own.to_absolute(expected).a]
    );

    assert!(
        written(|write, file| unsafe { icas_press_save(handle.0, write, file) }) == own.to_bytes()
    );
    let mut options = Options::default();
    options.model = Model::Analytic;
    let link = written(|write, file| unsafe {
        icas_press_write_link(handle.0, srgb().0, analytic().0, 2, write, file)
    });
    assert!(link == icc::device_link(&own, &Source::srgb(), &options, icc::Version::V2).unwrap());
    let profile = written(|write, file| unsafe {
        icas_press_write_profile(handle.0, analytic().0, 4, write, file)
    });
    assert_eq!((profile[8], &profile[12..20]), (4, &b"prtrCMYK"[..]));

    let save = |write| unsafe { icas_press_save(handle.0, write, ptr::null_mut()) };
    refused(save(None), ICAS_ERROR_ARGUMENT, "write function");
    refused(save(Some(full_disk)), ICAS_ERROR_OUTPUT, "returned 28");
}
