//! CMYK that is kept, only limited, or kept pure.

use icas_profile::icc::{self, Version};
use icas_profile::{
    Band, Black, Cmyk, Coverage, Layout, Options, Percent, Plates, Press, Sample, Separator, Source,
};

use crate::support::*;

fn limited(limit: f64) -> Options {
    options(|options| (options.cmyk, options.ink_limit) = (Cmyk::Limit, Some(Percent(limit))))
}

fn separator(press: &Press, options: &Options) -> Separator {
    Separator::new(press, &Source::cmyk_of(press).unwrap(), options).unwrap()
}

fn separate_codes(separator: &Separator, codes: &[u8]) -> Vec<u8> {
    let mut inks = vec![0; codes.len() / 4 * separator.ink_count()];
    let band = Band::new(codes, Layout::Cmyk, codes.len() / 4, 1);
    separator.separate(band, Plates::chunky(&mut inks)).unwrap();
    inks
}

fn random_codes(pixels: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..4 * pixels)
        .map(|_| {
            if random.u8(..4) == 0 {
                255
            } else {
                random.u8(..)
            }
        })
        .collect()
}

#[test]
fn keep_changes_nothing_in_any_depth_or_layout() {
    let codes = random_codes(1000);
    let options =
        options(|options| (options.cmyk, options.ink_limit) = (Cmyk::Keep, Some(Percent(200.0))));
    assert_eq!(
        separate_codes(&separator(&press("fogra51"), &options), &codes),
        codes
    );

    let separator = separator(&press("fogra55"), &options);
    let mut planes = vec![vec![1u16; 1000]; 7];
    let plates = Plates::planar(planes.iter_mut().map(Vec::as_mut_slice));
    separator
        .separate(Band::new(&codes, Layout::Cmyk, 40, 25), plates)
        .unwrap();
    for (ink, plane) in planes.iter().enumerate() {
        let wanted = codes
            .chunks(4)
            .map(|pixel| pixel.get(ink).map_or(0, |&code| 257 * u16::from(code)));
        assert!(wanted.eq(plane.iter().copied()), "ink {ink}");
    }
}

#[test]
fn limit_leaves_every_legal_pixel_and_brings_down_the_rest() {
    let codes = random_codes(50_000);
    let sum = |pixel: &[u8]| pixel.iter().map(|&code| u32::from(code)).sum::<u32>();
    for (limit, most) in [(240.0, 612), (100.0, 255), (287.5, 733)] {
        let separator = separator(&press("fogra51"), &limited(limit));
        let inks = separate_codes(&separator, &codes);
        for (before, after) in codes.chunks(4).zip(inks.chunks(4)) {
            let right = if sum(before) <= most {
                before == after
            } else {
                sum(after) <= most
            };
            assert!(right, "{limit}: {before:?} became {after:?}");
        }
        let mut coverage = Coverage::new(&separator);
        coverage.add_chunky(&inks, Sample::U8).unwrap();
        assert!((limit - 0.4..=limit).contains(&coverage.highest_total().0));
    }
}

#[test]
fn limit_changes_colour_less_than_scaling_does_and_leaves_no_contour() {
    let press = press("fogra39");
    let separator = separator(&press, &limited(240.0));
    let values: Vec<f64> = random_values(2, 8000)
        .iter()
        .map(|area| area.sqrt())
        .collect();
    let over: Vec<Vec<f64>> = values
        .chunks(4)
        .filter(|mix| total(mix) > 2.5)
        .map(Vec::from)
        .collect();
    let scale = |mix: &Vec<f64>| {
        let kept = (2.4 - mix[3]) / total(&mix[..3]);
        vec![mix[0] * kept, mix[1] * kept, mix[2] * kept, mix[3]]
    };
    let wanted = printed(&press, &over);
    let ours = errors(
        &printed(
            &press,
            &separate_as(&separator, Layout::Cmyk, &over.concat()),
        ),
        &wanted,
    )
    .0;
    let scaled = errors(
        &printed(&press, &over.iter().map(scale).collect::<Vec<_>>()),
        &wanted,
    )
    .0;
    assert!(ours < 0.8 && ours < 0.3 * scaled, "{ours} against {scaled}");

    for end in over.iter().take(100) {
        let ramp: Vec<f64> = (0..=255)
            .flat_map(|step| end.iter().map(move |area| area * f64::from(step) / 255.0))
            .collect();
        let pixels = separate_as(&separator, Layout::Cmyk, &ramp);
        let mut steps = pixels
            .windows(2)
            .flat_map(|pair| pair[0].iter().zip(&pair[1]));
        assert!(steps.all(|(a, b)| (a - b).abs() < 0.025), "{end:?}");
    }
}

/// Tints of each ink and of each two, from 0 to solid.
fn pure_mixes() -> Vec<[f64; 4]> {
    let tints = [0.0, 0.03, 0.37, 0.8, 1.0];
    let pairs = (0..4).flat_map(|second| (0..second).map(move |first| [first, second]));
    let mixes = pairs.flat_map(|inks| {
        (0..25).map(move |n| {
            let mut mix = [0.0; 4];
            mix[inks[0]] = tints[n / 5];
            mix[inks[1]] = tints[n % 5];
            mix
        })
    });
    mixes.collect()
}

#[test]
fn pure_inks_stay_pure_and_solids_solid_between_presses() {
    let source = Source::cmyk_of(&press("fogra39")).unwrap();
    let mixes = pure_mixes();
    for (name, black) in [
        ("fogra51", Black::MinInk),
        ("fogra52", Black::Medium),
        ("fogra55", Black::Heavy),
    ] {
        let options = options(|options| (options.black, options.keep_pure) = (black, true));
        for (after, before) in separate(&press(name), &source, &options, mixes.as_flattened())
            .iter()
            .zip(&mixes)
        {
            let kept = |(ink, &area): (usize, &f64)| match before.get(ink).copied().unwrap_or(0.0) {
                // Under solid black, a table's rounding can leave a quarter of an 8-bit code.
                was if was == 0.0 || was == 1.0 => (area - was).abs() < 1e-3,
                was => area > 0.0 && (area - was).abs() < 0.15,
            };
            assert!(
                after.iter().enumerate().all(kept),
                "{name}: {before:?} became {after:?}"
            );
        }
    }
}

#[test]
fn links_limit_and_keep_pure_too() {
    use lcms2::{Flags, Intent, PixelFormat, Profile, Transform};
    let source = Source::cmyk_of(&press("fogra39")).unwrap();
    let through = |options: &Options, pixels: &[[u8; 4]]| {
        let link = icc::device_link(&press("fogra51"), &source, options, Version::V4).unwrap();
        let link = Profile::new_icc(&link).unwrap();
        let format = PixelFormat::CMYK_8;
        let transform: Transform<[u8; 4], [u8; 4]> = Transform::new_multiprofile(
            &[&link],
            format,
            format,
            Intent::Perceptual,
            Flags::NO_OPTIMIZE,
        )
        .unwrap();
        let mut inks = pixels.to_vec();
        transform.transform_pixels(pixels, &mut inks);
        inks
    };
    let pixels = [
        [0, 0, 255, 0],
        [0, 255, 255, 0],
        [90, 60, 30, 200],
        [255; 4],
    ];
    let inks = through(&limited(240.0), &pixels);
    assert!(
        inks[..3] == pixels[..3] && inks[3].iter().map(|&code| u32::from(code)).sum::<u32>() <= 614,
        "{inks:?}"
    );
    assert_eq!(
        through(&options(|options| options.keep_pure = true), &pixels)[..2],
        pixels[..2]
    );
}
