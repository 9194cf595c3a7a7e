//! ICC profiles and links that we write, applied by Little CMS; and presses taken from profiles.

use icas_profile::icc::{self, Version};
use icas_profile::{Black, Error, Measurements, Options, Percent, Press, Source};
use lcms2::Intent::{Perceptual, RelativeColorimetric};
use lcms2::{Flags, PixelFormat, Profile, TagSignature as Tag, Transform};

use crate::support::*;

fn chart_error(judge: &Judge, profile: &[u8], inks: usize) -> f64 {
    let values: Vec<f64> = judge
        .chart()
        .into_iter()
        .flat_map(<[f64; 3]>::from)
        .collect();
    let pixels: Vec<Vec<f64>> = lcms(&values, None, Some(profile), RelativeColorimetric)
        .chunks(inks)
        .map(Vec::from)
        .collect();
    errors(&judge.printed(&pixels), &judge.chart()).0
}

#[test]
fn a_cmyk_profile_is_complete_and_accurate_in_both_versions() {
    let (press, measurements) = (press("fogra39"), fogra39_measurements());
    let judge = Judge::new(&press, &measurements);
    for (version, major) in [(Version::V2, 2), (Version::V4, 4)] {
        let bytes = icc::output_profile(&press, &Options::default(), version).unwrap();
        let profile = Profile::new_icc(&bytes).unwrap();
        let tags = [
            Tag::AToB0Tag,
            Tag::AToB1Tag,
            Tag::AToB2Tag,
            Tag::BToA0Tag,
            Tag::BToA1Tag,
            Tag::BToA2Tag,
            Tag::GamutTag,
            Tag::ColorantTableTag,
        ];
        assert!(bytes[8] == major && tags.into_iter().all(|tag| profile.has_tag(tag)));
        let text = |info| profile.info(info, lcms2::Locale::none()).unwrap();
        assert!(
            text(lcms2::InfoType::Description).contains("FOGRA39")
                && text(lcms2::InfoType::Copyright).contains("Fogra")
        );
        assert!(bytes.windows(15).any(|text| text == b"ICCHDAT FOGRA39"));

        assert!(chart_error(&judge, &bytes, 4) <= 0.25);
        let inks: Vec<f64> = measurements
            .patches()
            .iter()
            .flat_map(|patch| patch.inks.clone())
            .collect();
        let measured: Vec<_> = measurements
            .patches()
            .iter()
            .map(|patch| patch.lab)
            .collect();
        assert!(
            errors(
                &labs(&lcms(
                    &inks,
                    Some(&bytes),
                    None,
                    lcms2::Intent::AbsoluteColorimetric
                )),
                &measured
            )
            .0 <= 0.15
        );

        let lcms2::Tag::Pipeline(gamut) = profile.read_tag(Tag::GamutTag) else {
            panic!("no gamut table")
        };
        let mut outside = [[1u16], [0]];
        gamut.eval(&[0x9000u16, 0x8a00, 0x8a00], &mut outside[0]);
        gamut.eval(&[0xe000u16, 0x2000, 0x2000], &mut outside[1]);
        assert!(outside[0] == [0] && outside[1][0] > 1000);
    }
}

#[test]
#[ignore = "needs ICAS_REFERENCE_DATA"]
fn the_reference_presses_profiles_print_their_charts() {
    for (name, most) in [("FOGRA51", 0.25), ("FOGRA55", 0.9)] {
        let judge = Judge::new(
            &press(name),
            &Measurements::parse(&reference(&format!("presses/{name}.txt"))).unwrap(),
        );
        let profile = icc::output_profile(&press(name), &Options::default(), Version::V4).unwrap();
        assert!(chart_error(&judge, &profile, press(name).inks().len()) <= most);
    }
}

#[test]
fn profiles_hold_their_limit_and_leave_white_bare() {
    let values = [vec![1.0; 3], random_values(1, 30_000), ramps()].concat();
    for (name, black, version) in [
        ("fogra51", Black::Light, Version::V4),
        ("fogra55", Black::Heavy, Version::V2),
    ] {
        let options =
            options(|options| (options.black, options.ink_limit) = (black, Some(Percent(260.0))));
        let (profile, inks) = (
            icc::output_profile(&press(name), &options, version).unwrap(),
            press(name).inks().len(),
        );
        for intent in [Perceptual, RelativeColorimetric] {
            let totals: Vec<f64> = lcms(&values, Some(&srgb()), Some(&profile), intent)
                .chunks(inks)
                .map(total)
                .collect();
            let most = totals.iter().copied().fold(0.0, f64::max);
            assert!(
                totals[0] == 0.0 && (2.4..=2.61).contains(&most),
                "{name} {intent:?}: white {}, most {most}",
                totals[0]
            );
        }
    }
}

#[test]
fn a_link_gives_what_the_separator_gives() {
    let cmyk = Source::cmyk_of(&press("fogra39")).unwrap();
    let cases = [
        ("fogra51", Source::srgb(), Version::V2, 4),
        ("fogra55", Source::srgb(), Version::V4, 4),
        ("hexachrome", cmyk, Version::V4, 6),
    ];
    for (name, source, version, space) in cases {
        let (press, channels) = (press(name), if space == 4 { 3 } else { 4 });
        let (values, inks) = (random_values(2, 1200), press.inks().len() as u32);
        let link = Profile::new_icc(
            &icc::device_link(&press, &source, &Options::default(), version).unwrap(),
        )
        .unwrap();
        assert!(
            link.has_tag(Tag::ProfileSequenceDescTag)
                && link.has_tag(Tag::ColorantTableOutTag) == (inks > 4)
        );

        let formats = [
            (space, channels),
            (if inks == 4 { 6 } else { 14 + inks }, inks),
        ]
        .map(|(space, channels)| PixelFormat(space << 16 | channels << 3 | 2));
        let transform: Transform<u8, u8> = Transform::new_multiprofile(
            &[&link],
            formats[0],
            formats[1],
            Perceptual,
            Flags::NO_OPTIMIZE,
        )
        .unwrap();
        let codes: Vec<u16> = values
            .iter()
            .map(|value| (value * 65535.0).round() as u16)
            .collect();
        let mut linked = vec![0u16; codes.len() / channels as usize * inks as usize];
        transform.transform_pixels(
            bytemuck::cast_slice(&codes),
            bytemuck::cast_slice_mut(&mut linked),
        );
        let linked: Vec<Vec<f64>> = linked
            .chunks(inks as usize)
            .map(|pixel| {
                pixel
                    .iter()
                    .map(|&code| f64::from(code) / 65535.0)
                    .collect()
            })
            .collect();
        let (mean, _) = errors(
            &printed(&press, &linked),
            &printed(&press, &separate(&press, &source, &usual(), &values)),
        );
        assert!(mean < 0.2, "{name}: {mean}");
    }
}

#[test]
fn a_press_comes_back_from_its_profile() {
    for (name, limit) in [("fogra52", 270.0), ("hexachrome", 280.0)] {
        let (original, options) = (
            press(name),
            options(|options| {
                (options.black, options.ink_limit) = (Black::Light, Some(Percent(limit)))
            }),
        );
        let profile = icc::output_profile(&original, &options, Version::V4).unwrap();
        let press = Press::from_bytes(&profile).unwrap();
        assert_eq!(press.ink_limit(), Percent(limit));
        assert!(
            press
                .inks()
                .iter()
                .zip(original.inks())
                .all(|(a, b)| a.name() == b.name())
        );
        assert!(press.paper().delta_e(original.paper()) < 0.02);
        let mixes = separate(&original, &Source::srgb(), &options, &photograph());
        assert!(errors(&printed(&press, &mixes), &printed(&original, &mixes)).0 < 0.25);
        assert_eq!(
            icc::embedded_profile(&press, &cache()).unwrap().unwrap() == profile,
            name == "fogra52"
        );
    }
}

#[test]
#[ignore = "needs ICAS_REFERENCE_DATA"]
fn a_vendor_profile_is_a_press() {
    let vendor = Press::from_bytes(&reference("profiles/PSOcoated_v3_300_mth.icc")).unwrap();
    let judge = Judge::new(
        &press("fogra51"),
        &Measurements::parse(&reference("presses/FOGRA51.txt")).unwrap(),
    );
    assert_eq!(vendor.ink_limit(), Percent(300.0));
    assert!(judge.score(&vendor, Black::MinInk).0 < 0.55);
}

#[test]
fn wrong_and_damaged_profiles_are_refused_with_the_cause() {
    let reason = |error: Error| {
        if let Error::Profile(reason) = error {
            reason
        } else {
            panic!("{error:?}")
        }
    };
    let cmyk = icc::embedded_profile(&press("fogra51"), &cache())
        .unwrap()
        .unwrap();
    let link = icc::device_link(
        &press("fogra51"),
        &Source::srgb(),
        &Options::default(),
        Version::V4,
    )
    .unwrap();
    assert!(reason(Press::from_bytes(&srgb()).unwrap_err()).contains("a display profile for RGB"));
    assert!(reason(Press::from_bytes(&link).unwrap_err()).contains("a device link"));
    assert!(reason(Source::from_icc(&link).unwrap_err()).contains("a device link"));
    assert!(reason(Press::from_bytes(&cmyk[..cmyk.len() / 2]).unwrap_err()).contains("truncated"));
    assert!(reason(Source::from_icc(b"GIF89a").unwrap_err()).contains("not an ICC profile"));

    let (whole, mut random) = (srgb(), fastrand::Rng::with_seed(3));
    assert!((0..whole.len()).all(|length| Source::from_icc(&whole[..length]).is_err()));
    let analytic = options(|options| options.model = icas_profile::Model::Analytic);
    for _ in 0..150 {
        let mut bytes = whole.clone();
        (0..4).for_each(|_| bytes[random.usize(..whole.len())] = random.u8(..));
        if let Ok(source) = Source::from_icc(&bytes) {
            assert_eq!(
                total(&separate(&press("fogra51"), &source, &analytic, &[1.0; 3])[0]),
                0.0
            );
        }
    }
}
