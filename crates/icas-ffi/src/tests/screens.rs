//! Screening through the C calls.

use super::*;

fn screening(method: i32) -> Owned<IcasScreening> {
    Owned::new(icas_screening_free, |out| unsafe {
        icas_screening_new(method, 1200.0, out)
    })
}

fn screens(screening: &Owned<IcasScreening>) -> Owned<IcasScreens> {
    Owned::new(icas_screens_free, |out| unsafe {
        icas_screens_new(press(c"fogra51").0, ptr::null(), screening.0, out)
    })
}

/// Rows of 64 CMYK pixels at 300 dpi.
fn tones(pixels: &[u8], top: usize) -> IcasTones {
    IcasTones {
        pixels: pixels.as_ptr().cast(),
        size: pixels.len(),
        stride: 0,
        width: 64,
        height: pixels.len() / 256,
        left: 0,
        top,
        dpi_across: 300.0,
        dpi_down: 300.0,
        channels: 4,
        channel: 0,
        sample: ICAS_SAMPLE_U8,
    }
}

fn bitmap(screens: &Owned<IcasScreens>, tones: &IcasTones, bits: &mut [u8]) -> IcasBitmap {
    let mut area = std::mem::MaybeUninit::uninit();
    let status = unsafe { icas_screens_area(screens.0, tones, area.as_mut_ptr()) };
    assert_eq!(status, ICAS_OK);
    IcasBitmap {
        bits: bits.as_mut_ptr().cast(),
        size: bits.len(),
        stride: 0,
        area: unsafe { area.assume_init() },
    }
}

#[test]
fn bands_are_screened_through_the_curves_in_their_place() {
    let choices = screening(ICAS_SCREEN_AM);
    let curves = b"Input,Cyan\n0,0\n40,30\n100,100\n";
    let statuses = unsafe {
        [
            icas_screening_set_dots(choices.0, 150.0, ICAS_DOT_SQUARE),
            icas_screening_set_angles(choices.0, c"Gold=45".as_ptr()),
            icas_screening_add_spot(choices.0, c"Gold".as_ptr()),
            icas_screening_set_curves(choices.0, curves.as_ptr().cast(), curves.len()),
        ]
    };
    assert_eq!(statuses, [ICAS_OK; 4]);
    let screens = screens(&choices);
    unsafe {
        assert_eq!(icas_screens_angle(screens.0, 4), 45.0);
        assert!((icas_screens_ruling(screens.0, 0) - 150.0).abs() < 1.0);
        assert!(icas_screens_angle(screens.0, 5).is_nan());
        let first = string(icas_screens_warning(screens.0, 0)).unwrap();
        assert!(first.starts_with("Black and Gold share"), "{first}");
    }

    let pixels = [102, 0, 0, 0].repeat(64 * 64);
    let screened = |rows: usize| {
        let mut plate = vec![0u8; 32 * 256];
        let bands = pixels.chunks(256 * rows).zip(plate.chunks_mut(128 * rows));
        for (band, (pixels, bits)) in bands.enumerate() {
            let tones = tones(pixels, band * rows);
            let bitmap = bitmap(&screens, &tones, bits);
            assert_eq!(
                unsafe { icas_screen(screens.0, 0, &tones, &bitmap) },
                ICAS_OK
            );
        }
        plate
    };
    let whole = screened(64);
    assert!(screened(5) == whole);
    let inked: u32 = whole.iter().map(|byte| byte.count_ones()).sum();
    assert!((f64::from(inked) / 65536.0 - 0.3).abs() < 0.003);
}

#[test]
fn bad_choices_and_buffers_are_refused() {
    let choices = screening(ICAS_SCREEN_FM);
    let screens = screens(&choices);
    let mut pixels = [0u8; 256];
    let mut bits = [9u8; 128];
    let good = tones(&pixels, 0);
    let target = bitmap(&screens, &good, &mut bits);
    unsafe {
        let screen = |plate, tones, bitmap| icas_screen(screens.0, plate, &tones, &bitmap);
        refused(screen(4, good, target), ICAS_ERROR_ARGUMENT, "no plate 4");
        refused(
            screen(0, IcasTones { top: 1, ..good }, target),
            ICAS_ERROR_BUFFER,
            "cover",
        );
        refused(
            screen(
                0,
                IcasTones {
                    channels: 0,
                    ..good
                },
                target,
            ),
            ICAS_ERROR_ARGUMENT,
            "channels",
        );
        refused(
            screen(
                0,
                good,
                IcasBitmap {
                    size: 127,
                    ..target
                },
            ),
            ICAS_ERROR_BUFFER,
            "128",
        );
        let bits = pixels.as_mut_ptr().cast();
        refused(
            screen(0, good, IcasBitmap { bits, ..target }),
            ICAS_ERROR_BUFFER,
            "overlaps",
        );
        refused(
            icas_screen(ptr::null(), 0, &good, &target),
            ICAS_ERROR_ARGUMENT,
            "null",
        );

        refused(
            icas_screening_set_dots(choices.0, 1.0, ICAS_SCREEN_AM),
            ICAS_ERROR_ARGUMENT,
            "ICAS_DOT_",
        );
        refused(
            icas_screening_set_angles(choices.0, c"x".as_ptr()),
            ICAS_ERROR_OPTION,
            "angle",
        );
        assert_eq!(icas_screening_set_dot_size(choices.0, 99), ICAS_OK);
        let mut none = ptr::null_mut();
        let status = icas_screens_new(press(c"fogra51").0, ptr::null(), choices.0, &raw mut none);
        refused(status, ICAS_ERROR_OPTION, "dot size");
    }
    assert_eq!(bits, [9; 128]);
}
