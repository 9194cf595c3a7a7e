//! Single colours, named sources and ink coverage.

use std::ptr::{null, null_mut};

use icas_profile::{Lab, Matcher, Options, Press};

use super::*;

const NO_COLOR: IcasLab = IcasLab {
    l: 0.0,
    a: 0.0,
    b: 0.0,
};

fn named(name: &CStr) -> Owned<IcasSource> {
    Owned::new(icas_source_free, |out| unsafe {
        icas_source_named(name.as_ptr(), out)
    })
}

fn separator(press_name: &CStr) -> Owned<IcasSeparator> {
    let options = options();
    Owned::new(icas_separator_free, |out| unsafe {
        icas_options_set_model(options.0, ICAS_MODEL_ANALYTIC);
        icas_separator_new(press(press_name).0, srgb().0, options.0, out)
    })
}

fn coverage(press_name: &CStr) -> Owned<IcasCoverage> {
    Owned::new(icas_coverage_free, |out| unsafe {
        icas_coverage_new(separator(press_name).0, out)
    })
}

fn figures(coverage: &Owned<IcasCoverage>) -> (u64, [f64; 5], f64) {
    unsafe {
        (
            icas_coverage_pixels(coverage.0),
            [0, 1, 2, 3, 4].map(|plate| icas_coverage_mean(coverage.0, plate)),
            icas_coverage_highest_total(coverage.0),
        )
    }
}

#[test]
fn a_matcher_outlives_its_press_and_gives_rusts_inks() {
    let matcher = Owned::new(icas_matcher_free, |out| unsafe {
        icas_matcher_new(press(c"fogra55").0, null(), out)
    });
    let seven = Press::built_in("fogra55").unwrap();
    let expected = Matcher::new(&seven, &Options::default()).unwrap();
    for (color, is_printable) in [
        (Lab::new(60.0, 30.0, 30.0), 1),
        (Lab::new(90.0, -90.0, 80.0), 0),
    ] {
        let mut areas = [-1.0; 8];
        let mut printed = NO_COLOR;
        let mut in_gamut = -1;
        let given = IcasLab::from(color);
        let status = unsafe {
            icas_matcher_find(
                matcher.0,
                &given,
                areas.as_mut_ptr(),
                8,
                &mut printed,
                &mut in_gamut,
            )
        };
        let expected = expected.find(color);
        assert_eq!((status, in_gamut), (ICAS_OK, is_printable));
        assert_eq!((&areas[..7], areas[7]), (&expected.areas[..], -1.0));
        assert_eq!(Lab::new(printed.l, printed.a, printed.b), expected.printed);
    }

    let mut areas = [0.0; 7];
    let areas = areas.as_mut_ptr();
    let find = |matcher, color, areas, count| unsafe {
        icas_matcher_find(matcher, color, areas, count, null_mut(), null_mut())
    };
    assert_eq!(find(matcher.0, &NO_COLOR, areas, 7), ICAS_OK);
    refused(
        find(matcher.0, &NO_COLOR, areas, 4),
        ICAS_ERROR_BUFFER,
        "7 inks",
    );
    refused(
        find(null_mut(), &NO_COLOR, areas, 7),
        ICAS_ERROR_ARGUMENT,
        "matcher",
    );
    refused(
        find(matcher.0, null(), areas, 7),
        ICAS_ERROR_ARGUMENT,
        "colour",
    );
    refused(
        find(matcher.0, &NO_COLOR, null_mut(), 7),
        ICAS_ERROR_ARGUMENT,
        "areas",
    );
}

#[test]
fn a_named_source_gives_the_colours_of_its_values() {
    let mut color = NO_COLOR;
    let mut to_lab = |name, values: &[f64]| unsafe {
        let status = icas_source_to_lab(named(name).0, values.as_ptr(), values.len(), &mut color);
        (status, Lab::new(color.l, color.a, color.b))
    };
    let (status, green) = to_lab(c"adobe-rgb", &[0.0, 1.0, 0.0]);
    assert!(status == ICAS_OK && green.delta_e(Lab::new(83.2, -129.1, 87.2)) < 0.1);
    assert_eq!(to_lab(c"fogra39", &[0.0; 4]).1.l.round(), 100.0);
    refused(to_lab(c"fogra39", &[0.0; 3]).0, ICAS_ERROR_LAYOUT, "4");
    let mut source = null_mut();
    let status = unsafe { icas_source_named(c"ntsc".as_ptr(), &mut source) };
    refused(status, ICAS_ERROR_PROFILE, "display-p3");
}

#[test]
fn a_press_tells_its_condition_and_its_limit() {
    let snap = press(c"snap");
    unsafe {
        assert_eq!(
            string(icas_press_registered_name(snap.0)).unwrap(),
            "CGATS TR 002"
        );
        assert_eq!(icas_press_ink_limit(snap.0), 240.0);
        assert!(icas_press_ink_limit_warning(snap.0).is_null());
        assert!(icas_press_registered_name(press(c"hexachrome").0).is_null());
    }
}

#[test]
fn coverage_skips_padding_and_is_the_same_chunky_or_planar() {
    // Two rows of one pixel, with two bytes of padding after the first.
    let mut pixels: [u8; 10] = [255, 255, 0, 51, 9, 9, 0, 255, 0, 51];
    let mut planes: [[u8; 2]; 4] = [[255, 0], [255, 255], [0, 0], [51, 51]];
    let one = [pixels.as_mut_ptr().cast()];
    let four = planes.each_mut().map(|plane| plane.as_mut_ptr().cast());
    let chunky = IcasPlates {
        buffers: one.as_ptr(),
        count: 1,
        size: 10,
        stride: 6,
        sample: ICAS_SAMPLE_U8,
    };
    let planar = IcasPlates {
        buffers: four.as_ptr(),
        count: 4,
        size: 2,
        stride: 0,
        ..chunky
    };
    let means = [50.0, 100.0, 0.0, 20.0, 0.0];
    let [first, second] = [chunky, planar].map(|plates| {
        let coverage = coverage(c"fogra51");
        let add = |width, height| unsafe { icas_coverage_add(coverage.0, &plates, width, height) };
        assert_eq!(add(1, 2), ICAS_OK);
        for (width, height) in [(1, 3), (2, 2), (usize::MAX, 2), (1, usize::MAX)] {
            assert_eq!(add(width, height), ICAS_ERROR_BUFFER);
        }
        assert_eq!(figures(&coverage), (2, means, 220.0));
        coverage
    });
    unsafe {
        assert_eq!(icas_coverage_merge(first.0, second.0), ICAS_OK);
        refused(
            icas_coverage_merge(first.0, first.0),
            ICAS_ERROR_ARGUMENT,
            "itself",
        );
        let seven = coverage(c"fogra55");
        refused(
            icas_coverage_merge(first.0, seven.0),
            ICAS_ERROR_ARGUMENT,
            "numbers of inks",
        );
        refused(
            icas_coverage_add(seven.0, &planar, 1, 2),
            ICAS_ERROR_BUFFER,
            "7 inks",
        );
        refused(
            icas_coverage_add(first.0, null(), 1, 2),
            ICAS_ERROR_ARGUMENT,
            "null",
        );
    }
    assert_eq!(figures(&first), (4, means, 220.0));
}
