//! Presses, sources, options and errors.

use std::ffi::CString;
use std::ptr::{null, null_mut};
use std::{slice, thread};

use icas_profile::{Backend, Black, Cache, Cmyk, Intent, Model, Options, Percent, Press};

use super::*;
use crate::status::guard;

fn inks(press: &Owned<IcasPress>) -> Vec<String> {
    (0..)
        .map_while(|plate| string(unsafe { icas_press_ink_name(press.0, plate) }))
        .collect()
}

#[test]
fn presses_name_their_inks_and_warnings() {
    let names: Vec<_> = (0..)
        .map_while(|n| string(icas_press_built_in_name(n)))
        .collect();
    assert!(names.iter().eq(Press::built_in_names()));
    for name in names {
        let expected = Press::built_in(&name).unwrap();
        let bytes = expected.to_bytes();
        let read = Owned::new(icas_press_free, |out| unsafe {
            icas_press_from_bytes(bytes.as_ptr().cast(), bytes.len(), null(), out)
        });
        for press in [read, press(&CString::new(name).unwrap())] {
            assert!(
                inks(&press)
                    .iter()
                    .eq(expected.inks().iter().map(|ink| ink.name()))
            );
            let warning = |n| string(unsafe { icas_press_warning(press.0, n) });
            assert_eq!(
                (0..).map_while(warning).collect::<Vec<_>>(),
                expected.warnings()
            );
        }
    }
    let six = Owned::new(icas_press_free, |out| unsafe {
        icas_press_with_inks(press(c"fogra55").0, c"CMYKOG".as_ptr(), out)
    });
    assert_eq!(unsafe { icas_press_ink_count(six.0) }, 6);
    assert_eq!(inks(&six)[4..], ["Orange", "Green"]);
}

#[test]
fn a_refused_handle_is_null_and_explained() {
    let (cmyk, junk) = (press(c"fogra51"), c"not a press or a profile".as_ptr());
    let (mut out, mut source) = (cmyk.0, null_mut());
    unsafe {
        refused(
            icas_press_built_in(c"fogra1".as_ptr(), &raw mut out),
            ICAS_ERROR_PRESS,
            "fogra1",
        );
        assert!(out.is_null());
        refused(
            icas_press_built_in(c"\xff".as_ptr(), &raw mut out),
            ICAS_ERROR_ARGUMENT,
            "UTF-8",
        );
        refused(
            icas_press_with_inks(cmyk.0, c"CMYO".as_ptr(), &raw mut out),
            ICAS_ERROR_PRESS,
            "no ink",
        );
        assert_eq!(
            icas_press_from_bytes(junk.cast(), 24, null(), &raw mut out),
            ICAS_ERROR_PRESS
        );
        assert_eq!(
            icas_press_from_bytes(null(), 0, null(), &raw mut out),
            ICAS_ERROR_PRESS
        );
        refused(
            icas_source_from_icc(junk.cast(), 24, &raw mut source),
            ICAS_ERROR_PROFILE,
            "ICC",
        );
        let status = icas_source_from_icc(junk.cast(), usize::MAX, &raw mut source);
        refused(status, ICAS_ERROR_BUFFER, "cannot hold");
    }
}

#[test]
fn null_is_refused_everywhere() {
    let (cmyk, srgb, options) = (press(c"fogra51"), srgb(), options());
    let (mut press, mut source, mut separator) = (null_mut(), null_mut(), null_mut());
    let (mut bytes, mut size) = (null(), 0);
    unsafe {
        let statuses = [
            icas_press_built_in(null(), &raw mut press),
            icas_press_built_in(c"fogra51".as_ptr(), null_mut()),
            icas_press_from_bytes(null(), 1, null(), &raw mut press),
            icas_press_with_inks(null(), c"CMYK".as_ptr(), &raw mut press),
            icas_press_with_inks(cmyk.0, null(), &raw mut press),
            icas_press_embedded_profile(null(), null(), &raw mut bytes, &raw mut size),
            icas_press_embedded_profile(cmyk.0, null(), null_mut(), &raw mut size),
            icas_press_embedded_profile(cmyk.0, null(), &raw mut bytes, null_mut()),
            icas_source_srgb(null_mut()),
            icas_source_lab(null_mut()),
            icas_source_from_icc(null(), 1, &raw mut source),
            icas_source_cmyk_of(null(), &raw mut source),
            icas_options_new(null_mut()),
            icas_options_set_model(null_mut(), ICAS_MODEL_ANALYTIC),
            icas_options_set_min_dot(null_mut(), 1.0),
            icas_options_set_backend(options.0, null()),
            icas_separator_new(null(), srgb.0, null(), &raw mut separator),
            icas_separator_new(cmyk.0, null(), null(), &raw mut separator),
            icas_separator_new(cmyk.0, srgb.0, null(), null_mut()),
            icas_separate(null(), null(), null()),
            icas_separate_parallel(null(), null(), null(), 0, None, null_mut()),
        ];
        assert_eq!(statuses, statuses.map(|_| ICAS_ERROR_ARGUMENT));
        assert_eq!(
            [
                icas_press_ink_count(null()),
                icas_separator_ink_count(null())
            ],
            [0; 2]
        );
        assert!(icas_press_ink_name(null(), 0).is_null());
        assert!(icas_press_warning(null(), 0).is_null());
        assert!(icas_separator_backend(null()).is_null());
        icas_press_free(null_mut());
        icas_source_free(null_mut());
        icas_options_free(null_mut());
        icas_separator_free(null_mut());
    }
}

#[test]
fn each_setter_sets_its_own_field() {
    let handle = options();
    let mut expected = Options::default();
    macro_rules! check {
        ($($setter:ident($value:expr) => $field:ident = $result:expr;)*) => {$(
            assert_eq!(unsafe { $setter(handle.0, $value) }, ICAS_OK);
            expected.$field = $result;
            assert_eq!(unsafe { &(*handle.0).options }, &expected);
        )*};
    }
    check! {
        icas_options_set_model(ICAS_MODEL_ANALYTIC) => model = Model::Analytic;
        icas_options_set_model(ICAS_MODEL_MEASURED) => model = Model::Measured;
        icas_options_set_intent(ICAS_INTENT_PERCEPTUAL) => intent = Intent::Perceptual;
        icas_options_set_intent(ICAS_INTENT_ABSOLUTE) => intent = Intent::Absolute;
        icas_options_set_intent(ICAS_INTENT_SATURATION) => intent = Intent::Saturation;
        icas_options_set_intent(ICAS_INTENT_RELATIVE) => intent = Intent::Relative;
        icas_options_set_black_point_compensation(0) => black_point_compensation = false;
        icas_options_set_black(ICAS_BLACK_HEAVY) => black = Black::Heavy;
        icas_options_set_black(ICAS_BLACK_MEDIUM) => black = Black::Medium;
        icas_options_set_black(ICAS_BLACK_LIGHT) => black = Black::Light;
        icas_options_set_black(ICAS_BLACK_MIN_INK) => black = Black::MinInk;
        icas_options_set_black_start(30.0) => black_start = Some(Percent(30.0));
        icas_options_set_black_start(ICAS_PERCENT_DEFAULT) => black_start = None;
        icas_options_set_max_black(95.0) => max_black = Percent(95.0);
        icas_options_set_keep_black(2) => keep_black = true;
        icas_options_set_keep_gray(1) => keep_gray = true;
        icas_options_set_keep_pure(1) => keep_pure = true;
        icas_options_set_cmyk(ICAS_CMYK_LIMIT) => cmyk = Cmyk::Limit;
        icas_options_set_cmyk(ICAS_CMYK_KEEP) => cmyk = Cmyk::Keep;
        icas_options_set_cmyk(ICAS_CMYK_RESEPARATE) => cmyk = Cmyk::Reseparate;
        icas_options_set_ink_limit(280.0) => ink_limit = Some(Percent(280.0));
        icas_options_set_ink_limit(ICAS_PERCENT_DEFAULT) => ink_limit = None;
        icas_options_set_min_dot(2.0) => min_dot = Percent(2.0);
        icas_options_set_backend(c"portable".as_ptr()) => backend = Backend::PORTABLE;
        icas_options_set_backend(c"auto".as_ptr()) => backend = Backend::widest();
        icas_options_set_cache_folder(c"tables".as_ptr()) => cache = Cache::in_folder("tables");
        icas_options_set_cache_folder(null()) => cache = Cache::NONE;
    }
}

#[test]
fn a_refused_value_changes_nothing() {
    let handle = options();
    let options = handle.0;
    unsafe {
        refused(
            icas_options_set_model(options, 0),
            ICAS_ERROR_ARGUMENT,
            "ICAS_MODEL_",
        );
        refused(
            icas_options_set_intent(options, -1),
            ICAS_ERROR_ARGUMENT,
            "ICAS_INTENT_",
        );
        refused(
            icas_options_set_black(options, ICAS_INTENT_ABSOLUTE),
            ICAS_ERROR_ARGUMENT,
            "ICAS_BLACK_",
        );
        refused(
            icas_options_set_ink_limit(options, 3.0),
            ICAS_ERROR_OPTION,
            "ink limit",
        );
        refused(
            icas_options_set_black_start(options, -2.0),
            ICAS_ERROR_OPTION,
            "black start",
        );
        refused(
            icas_options_set_min_dot(options, f64::NAN),
            ICAS_ERROR_OPTION,
            "minimum dot",
        );
        refused(
            icas_options_set_backend(options, c"mmx".as_ptr()),
            ICAS_ERROR_OPTION,
            "portable",
        );
        refused(
            icas_options_set_cache_folder(options, c"".as_ptr()),
            ICAS_ERROR_OPTION,
            "empty",
        );
        refused(
            icas_options_set_threads(options, usize::MAX),
            ICAS_ERROR_OPTION,
            "threads",
        );
        assert_eq!(
            ((*options).options.clone(), (*options).threads.count),
            Default::default()
        );
    }
}

#[test]
fn the_embedded_profile_is_cached_and_serves_as_a_source() {
    let (cmyk, options, folder) = (press(c"fogra51"), options(), tempfile::tempdir().unwrap());
    let path = CString::new(folder.path().to_str().unwrap()).unwrap();
    let (mut bytes, mut again, mut size) = (null(), null(), 0);
    unsafe {
        let statuses = [
            icas_options_set_cache_folder(options.0, path.as_ptr()),
            icas_press_embedded_profile(cmyk.0, options.0, &raw mut bytes, &raw mut size),
            icas_press_embedded_profile(cmyk.0, null(), &raw mut again, &raw mut size),
        ];
        assert_eq!((statuses, again), ([ICAS_OK; 3], bytes));
        assert_eq!(&slice::from_raw_parts(bytes, size)[12..20], b"prtrCMYK");
        Owned::new(icas_source_free, |out| {
            icas_source_from_icc(bytes.cast(), size, out)
        });
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn a_panic_becomes_a_status() {
    refused(
        guard(|| panic!("two\nlines")),
        ICAS_ERROR_INTERNAL,
        "two lines",
    );
    let in_a_worker =
        || pool::Threads::default().run::<(), Failure>(|| panic!("worker {}", message().len()));
    refused(guard(in_a_worker), ICAS_ERROR_INTERNAL, "worker 0");
}

#[test]
fn a_message_is_the_threads_own_and_is_cut_between_letters() {
    let (name, mut out) = (CString::new("é".repeat(2000)).unwrap(), null_mut());
    refused(
        unsafe { icas_press_built_in(name.as_ptr(), &raw mut out) },
        ICAS_ERROR_PRESS,
        "éé",
    );
    assert_eq!(thread::spawn(message).join().unwrap(), "");
}

#[test]
fn a_press_is_estimated_from_its_inks_colours() {
    let lab = |[l, a, b]: [f64; 3]| IcasLab { l, a, b };
    let names = [c"Pink".as_ptr(), c"Black".as_ptr()];
    let solids = [[66.0, 72.0, -12.0], [26.0, 1.0, 3.0]].map(lab);
    let make = |count, out| unsafe {
        icas_press_estimated(
            names.as_ptr(),
            solids.as_ptr(),
            count,
            lab([96.0, 0.0, 2.0]),
            null(),
            out,
        )
    };
    for (count, black) in [(1, -1), (2, 1)] {
        let press = Owned::new(icas_press_free, |out| make(count, out));
        unsafe {
            assert_eq!(
                (icas_press_ink_count(press.0), icas_press_black_ink(press.0)),
                (count, black)
            );
            assert!(
                string(icas_press_warning(press.0, 0))
                    .unwrap()
                    .contains("estimate")
            );
        }
    }
    assert_ne!(make(0, &mut std::ptr::null_mut()), ICAS_OK);
}
