//! Screens, measured from their bits.

use std::f64::consts::TAU;

use icas_profile::calibration::Curves;
use icas_profile::screen::{
    Area, Bitmap, Dot, Method, Overlaps, Screen, ScreenError, Screening, Screens, Tones,
};
use icas_profile::{Backend, Black, Options, Press};

const CMYK: [&str; 4] = ["Cyan", "Magenta", "Yellow", "Black"];

fn screens(screening: &Screening) -> Screens {
    Screens::new(screening, &Overlaps::new(CMYK)).unwrap()
}

fn screened(screen: &Screen, tones: Tones) -> Vec<u8> {
    let area = screen.area_of(&tones).unwrap();
    let mut bits = vec![0; area.row_bytes() * area.height];
    screen
        .threshold(tones, Bitmap::new(&mut bits, area))
        .unwrap();
    bits
}

/// A square of one tone, on a plate of 2400 dpi. Its side is a multiple of 8.
fn flat(screen: &Screen, tone: u16, side: usize) -> Vec<u8> {
    let dpi = 2400.0 / side as f64;
    screened(screen, Tones::new(&[tone], 1, 1).with_dpi(dpi, dpi))
}

fn coverage(bits: &[u8]) -> f64 {
    let inked: u32 = bits.iter().map(|byte| byte.count_ones()).sum();
    f64::from(inked) / (8 * bits.len()) as f64
}

fn is_ink(bits: &[u8], side: usize, x: usize, y: usize) -> bool {
    bits[(y * side + x) / 8] & (0x80 >> (x % 8)) != 0
}

fn angles(screens: &Screens) -> Vec<f64> {
    let rounded = |screen: &Screen| (screen.angle().unwrap() * 10.0).round() / 10.0;
    screens.plates().iter().map(rounded).collect()
}

#[test]
fn every_method_has_over_1024_true_tones() {
    for (method, dot) in [
        (Method::Am, Dot::Round),
        (Method::Am, Dot::Ellipse),
        (Method::Hybrid, Dot::Square),
        (Method::Fm, Dot::Round),
    ] {
        let mut screening = Screening::new(method, 2400.0);
        screening.lpi = 200.0;
        screening.dot = dot;
        let screens = Screens::new(&screening, &Overlaps::new(["Cyan"])).unwrap();
        let mut last = -1.0;
        for step in 0..=1285 {
            let found = coverage(&flat(&screens.plates()[0], 51 * step, 512));
            let asked = f64::from(step) / 1285.0;
            assert!(found > last, "{method:?} loses a level at {asked}");
            assert!(
                (found - asked).abs() < 0.002,
                "{method:?}: {found} for {asked}"
            );
            assert!(step % 1285 != 0 || found == asked);
            last = found;
        }
    }
}

#[test]
fn the_bits_have_the_stated_angle_and_ruling() {
    const SIDE: usize = 800;
    let mut screening = Screening::new(Method::Am, 2400.0);
    screening.angles = "22.5,82.5,0,52.5".parse().unwrap();
    let screens = screens(&screening);
    assert_eq!(angles(&screens), [22.5, 82.5, 0.0, 52.5]);
    for screen in screens.plates() {
        let bits = flat(screen, 19660, SIDE);
        let strength = |degrees: f64| {
            let (sin, cos) = degrees.to_radians().sin_cos();
            let cycles = screen.ruling().unwrap() / 2400.0;
            let pixels = (0..SIDE * SIDE).map(|index| (index % SIDE, index / SIDE));
            let phases = pixels
                .filter(|&(x, y)| is_ink(&bits, SIDE, x, y))
                .map(|(x, y)| (TAU * cycles * (x as f64 * cos - y as f64 * sin)).sin_cos());
            let sum = phases.fold([0.0, 0.0], |sum, (a, b)| [sum[0] + a, sum[1] + b]);
            f64::hypot(sum[0], sum[1]) / (SIDE * SIDE) as f64
        };
        // A round dot of 30% has 0.179 at its screen's frequency.
        let angle = screen.angle().unwrap();
        assert!(strength(angle) > 0.17 && strength(angle + 1.0) < 0.05);
        assert!((screen.ruling().unwrap() / 175.0 - 1.0).abs() < 0.01);
    }
}

#[test]
fn bands_windows_and_back_ends_do_not_change_the_bits() {
    let mut random = fastrand::Rng::with_seed(3);
    let picture: Vec<u16> = (0..50 * 40 * 3).map(|_| random.u16(..)).collect();
    let rows = |top: usize, height: usize| {
        let tones = Tones::new(&picture[top * 150..][..height * 150], 50, height);
        tones.channel(1, 3).at(0, top).with_dpi(299.0, 350.0)
    };
    let screens = screens(&Screening::new(Method::Am, 2540.0));
    let whole = screened(&screens.plates()[0], rows(0, 40));
    let page = screens.plates()[0].area_of(&rows(0, 40)).unwrap();
    assert_eq!((page.width, page.height), (425, 290));
    for backend in Backend::available() {
        let screens = screens.clone().with_backend(backend);
        let screen = &screens.plates()[0];
        let bands =
            [(0, 1), (1, 13), (14, 26)].map(|(top, height)| screened(screen, rows(top, height)));
        assert!(bands.concat() == whole);

        let window = Area {
            left: 83,
            top: 101,
            width: 64,
            height: 64,
        };
        let mut bits = vec![0; 8 * 64];
        screen
            .threshold(rows(10, 20), Bitmap::new(&mut bits, window))
            .unwrap();
        for (x, y) in (0..64 * 64).map(|index| (index % 64, index / 64)) {
            let expected = is_ink(&whole, 8 * page.row_bytes(), 83 + x, 101 + y);
            assert_eq!(is_ink(&bits, 64, x, y), expected);
        }
    }
}

#[test]
fn a_hybrid_screen_holds_its_smallest_dot_and_hole() {
    const SIDE: usize = 400;
    let screens = screens(&Screening::new(Method::Hybrid, 2400.0));
    for (tone, ink) in [(600, true), (65535 - 600, false)] {
        let bits = flat(&screens.plates()[1], tone, SIDE);
        let marked = |x, y| is_ink(&bits, SIDE, x, y) == ink;
        let mut seen = 0;
        for (x, y) in (0..380 * 380).map(|index| (10 + index % 380, 10 + index / 380)) {
            if marked(x, y) {
                let near = (0..81).filter(|at| marked(x - 4 + at % 9, y - 4 + at / 9));
                assert_eq!(near.count(), 9);
                seen += 1;
            }
        }
        assert!(seen > 1000);
    }
}

#[test]
fn fm_is_even_and_its_inks_overlap_at_random() {
    let screens = screens(&Screening::new(Method::Fm, 2400.0));
    let plates: Vec<_> = screens
        .plates()
        .iter()
        .map(|screen| flat(screen, 19660, 512))
        .collect();
    for (index, plate) in plates.iter().enumerate() {
        for other in &plates[..index] {
            let both: Vec<u8> = plate.iter().zip(other).map(|(a, b)| a & b).collect();
            assert!((coverage(&both) - 0.09).abs() < 0.005);
        }
    }
    // White noise would miss by 2.9 points on average in squares of 16 × 16 dots.
    for square in 0..256 {
        let row = |y: usize| &plates[0][(square / 16 * 32 + y) * 64 + square % 16 * 4..][..4];
        let bits: Vec<u8> = (0..32).flat_map(row).copied().collect();
        assert!((coverage(&bits) - 0.3).abs() < 0.025);
    }
}

#[test]
fn curves_in_the_thresholds_give_the_bits_of_curved_tones() {
    let curves = Curves::parse(b"Input,Cyan\n0,3\n40,31\n41,31\n100,97\n").unwrap();
    let codes = curves.of_ink("Cyan").unwrap().codes();
    let tones: Vec<u16> = (0..=65535).collect();
    let curved: Vec<u16> = tones.iter().map(|&tone| codes[usize::from(tone)]).collect();
    let plain = screens(&Screening::new(Method::Fm, 2400.0));
    let with_curves = plain.clone().with_curves(&curves);
    let bits = |screens: &Screens, plate: usize, tones: &[u16]| {
        let tones = Tones::new(tones, 256, 256).with_dpi(600.0, 600.0);
        screened(&screens.plates()[plate], tones)
    };
    assert!(bits(&with_curves, 0, &tones) == bits(&plain, 0, &curved));
    assert!(bits(&with_curves, 1, &tones) == bits(&plain, 1, &tones));
    assert_eq!(coverage(&flat(&with_curves.plates()[0], 0, 512)), 0.0);
}

#[test]
fn angles_follow_the_inks_that_meet() {
    let mut screening = Screening::new(Method::Am, 1200.0);
    screening.lpi = 200.0;
    let mut options = Options::default();
    let chosen = |press: &str, options: &Options| {
        let inks = Overlaps::of_press(&Press::built_in(press).unwrap(), options).unwrap();
        let screens = Screens::new(&screening, &inks).unwrap();
        (angles(&screens), screens.warnings(&inks))
    };
    assert_eq!(
        chosen("fogra51", &options),
        (vec![15.0, 75.0, 0.0, 45.0], vec![])
    );

    let (seven, warnings) = chosen("fogra55", &options);
    let [process, extra] = [seven[0], seven[4]];
    assert_eq!(
        seven,
        [process, process, process, 45.0, extra, extra, extra]
    );
    assert_eq!((process + extra, warnings), (90.0, vec![]));

    // A ring of five cannot alternate, so yellow takes the fourth angle.
    let (six, warnings) = chosen("hexachrome", &options);
    assert_eq!((six[2], warnings), (0.0, vec![]));

    options.black = Black::Light;
    let (seven, warnings) = chosen("fogra55", &options);
    assert_eq!(seven.iter().filter(|&&angle| angle == 45.0).count(), 1);
    assert!(
        warnings
            .iter()
            .any(|line| line.contains("share the screen angle"))
    );
}

#[test]
fn a_spot_takes_the_angle_of_an_ink_that_it_never_meets() {
    let mut inks = Overlaps::new(CMYK).with_spot("Gold");
    inks.count(&[30000, 30000, 30000, 30000, 0]);
    inks.count(&[30000, 65535, 30000, 30000, 30000]);
    let mut screening = Screening::new(Method::Am, 1200.0);
    let screens = Screens::new(&screening, &inks).unwrap();
    assert_eq!(angles(&screens), [15.0, 75.0, 0.0, 45.0, 75.0]);
    assert_eq!(screens.warnings(&inks), [""; 0]);

    screening.angles = "gold=105".parse().unwrap();
    screening.angles = screening.angles.with("C", 15.0);
    let warnings = Screens::new(&screening, &inks).unwrap().warnings(&inks);
    assert!(
        warnings[0].starts_with("Cyan and Gold share"),
        "{warnings:?}"
    );
}

#[test]
fn film_and_duplicators_get_true_tones_and_screens() {
    for (resolution, lpi) in [
        ([203.0, 203.0], 45.0),
        ([1440.0, 720.0], 55.0),
        ([600.0, 400.0], 71.0),
        ([2880.0, 2880.0], 35.0),
    ] {
        for method in [Method::Am, Method::Fm] {
            let mut screening = Screening::new(method, resolution[0]);
            screening.plate_dpi_down = Some(resolution[1]);
            screening.lpi = lpi;
            screening.angles = "22.5".parse().unwrap();
            let screens = Screens::new(&screening, &Overlaps::new(["Red"])).unwrap();
            let screen = &screens.plates()[0];
            let inch = Tones::new(&[u16::MAX / 4], 1, 1).with_dpi(1.0, 1.0);
            let area = screen.area_of(&inch).unwrap();
            assert_eq!([area.width as f64, area.height as f64], resolution);
            let bits = screened(screen, inch);
            let padded = 8 * area.row_bytes();
            assert!((coverage(&bits) * padded as f64 / resolution[0] - 0.25).abs() < 0.01);
            let (Some(angle), Some(ruling)) = (screen.angle(), screen.ruling()) else {
                continue;
            };
            assert!((angle - 22.5).abs() < 0.15 && (ruling / lpi - 1.0).abs() < 0.01);
            // On the sheet, the dots make a wave along each of the screen's two axes.
            for axis in [angle, angle + 90.0] {
                let (sin, cos) = axis.to_radians().sin_cos();
                let mut wave = [0.0; 2];
                let pixels = (0..area.height).flat_map(|y| (0..area.width).map(move |x| (x, y)));
                let mut inked = 0.0;
                for (x, y) in pixels
                    .step_by(7)
                    .filter(|&(x, y)| is_ink(&bits, padded, x, y))
                {
                    let inches = x as f64 / resolution[0] * cos - y as f64 / resolution[1] * sin;
                    let phase = (TAU * ruling * inches).sin_cos();
                    wave = [wave[0] + phase.0, wave[1] + phase.1];
                    inked += 1.0;
                }
                assert!(
                    wave[0].hypot(wave[1]) / inked > 0.55,
                    "{resolution:?} at {axis}°"
                );
            }
        }
    }
}

#[test]
fn bad_figures_and_buffers_are_refused() {
    let refusal = |change: fn(&mut Screening)| {
        let mut screening = Screening::new(Method::Hybrid, 2400.0);
        change(&mut screening);
        Screens::new(&screening, &Overlaps::new(CMYK))
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(|all| all.plate_dpi = f64::NAN).contains("plate resolution"));
    assert!(refusal(|all| all.lpi = 1000.0).contains("from 20 to 600 lpi"));
    assert!(refusal(|all| all.dot_size = Some(7)).contains("from 1 to 6"));
    assert!(refusal(|all| all.angles = "15,75".parse().unwrap()).contains("2 screen angles"));
    assert!(refusal(|all| all.angles = "Gold=15".parse().unwrap()).contains("Gold"));
    assert!(refusal(|all| all.angles = "C=15,cyan=0".parse().unwrap()).contains("two"));

    let screens = screens(&Screening::new(Method::Fm, 2400.0));
    let tones = Tones::new(&[0u8; 16], 8, 2);
    let area = screens.plates()[0].area_of(&tones).unwrap();
    let mut bits = [7; 2];
    let mut error = |tones, area| {
        let bitmap = Bitmap::new(&mut bits, area);
        screens.plates()[0].threshold(tones, bitmap).unwrap_err()
    };
    assert!(matches!(
        error(tones.at(0, 1), area),
        ScreenError::NotCovered { .. }
    ));
    assert!(matches!(
        error(tones.channel(0, 2), area),
        ScreenError::BufferSize { .. }
    ));
    assert!(matches!(
        error(tones.with_stride(7), area),
        ScreenError::Stride { .. }
    ));
    assert!(matches!(
        error(tones.channel(1, 1), area),
        ScreenError::Samples
    ));
    assert!(matches!(
        error(tones.at(usize::MAX, 0), area),
        ScreenError::Range { .. }
    ));
    assert!(matches!(
        error(tones.with_dpi(0.0, 1.0), area),
        ScreenError::Range { .. }
    ));
    let huge = Area {
        left: usize::MAX,
        ..area
    };
    assert!(matches!(error(tones, huge), ScreenError::NotCovered { .. }));
    assert_eq!(bits, [7; 2]);
}
