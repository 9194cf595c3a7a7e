//! Presses that the table engine serves: few inks, a gap between their hues, or no black.

use icas_core::spaces::RgbSpace;
use icas_profile::{
    Black, Fit, Intent, Lab, Layout, Matcher, Measurements, Model, NamedInk, Options, Patch,
    Percent, Press, Separator, Source, icc,
};

use crate::support::*;

fn part(name: &str, inks: &str) -> Press {
    press(name).with_inks(inks).unwrap()
}

fn estimated(inks: &[(&str, [f64; 3])]) -> Press {
    let ink = |&(name, solid): &(&str, [f64; 3])| NamedInk::new(name, solid.into());
    Press::estimated(
        &Vec::from_iter(inks.iter().map(ink)),
        Lab::new(96.0, 0.0, 2.0),
    )
    .unwrap()
}

fn presses() -> Vec<Press> {
    let pink = ("Pink", [66.0, 72.0, -12.0]);
    let blue = ("Blue", [48.0, -8.0, -48.0]);
    let yellow = ("Yellow", [92.0, -4.0, 88.0]);
    vec![
        part("fogra51", "K"),
        part("fogra51", "M"),
        part("fogra52", "CK"),
        part("fogra51", "YK"),
        part("fogra51", "CMY"),
        part("fogra55", "CO"),
        part("fogra55", "CYGK"),
        estimated(&[pink, blue]),
        estimated(&[yellow, blue]),
        estimated(&[yellow, pink]),
    ]
}

fn from_srgb(press: &Press, options: &Options, values: &[f64]) -> Vec<Vec<f64>> {
    let separator = Separator::new(press, &Source::srgb(), options).unwrap();
    separate_as(&separator, Layout::Rgb, values)
}

fn grays() -> Vec<f64> {
    (0..=255)
        .rev()
        .flat_map(|code| [f64::from(code) / 255.0; 3])
        .collect()
}

#[test]
fn white_is_paper_and_greys_fall_steadily_to_the_darkest_mix() {
    for press in presses() {
        for intent in [Intent::Relative, Intent::Perceptual] {
            let inks = from_srgb(
                &press,
                &options(|options| options.intent = intent),
                &grays(),
            );
            assert_eq!(total(&inks[0]), 0.0, "{press:?}");
            let tones: Vec<f64> = printed(&press, &inks).iter().map(|color| color.l).collect();
            assert!(tones.is_sorted_by(|a, b| a > b), "{press:?} {intent:?}");
            let darkest = match press.black_ink() {
                Some(black) => press.inks()[black].solid(),
                None => press.predict(&[1.0; 9]),
            };
            assert!((tones[255] - darkest.l).abs() < 0.1, "{press:?}");
        }
    }
}

#[test]
fn gradients_keep_the_order_of_lightness_on_smooth_plates() {
    let values = ramps();
    let wanted = Source::srgb().to_lab(&values).unwrap();
    for press in presses() {
        let inks = from_srgb(&press, &usual(), &values);
        let colors = printed(&press, &inks);
        let mut step: f64 = 0.0;
        let mut reversal: f64 = 0.0;
        for start in (0..inks.len()).step_by(256) {
            let ramp = start..start + 256;
            for pair in inks[ramp.clone()].windows(2) {
                let changes = pair[0].iter().zip(&pair[1]).map(|(a, b)| (a - b).abs());
                step = changes.fold(step, f64::max);
            }
            // Only a ramp to white or black has an order that hue cannot excuse.
            if wanted[start].l > 99.0 || wanted[start + 255].l < 1.0 {
                let mut darkest = f64::INFINITY;
                for color in &colors[ramp] {
                    darkest = darkest.min(color.l);
                    reversal = reversal.max(color.l - darkest);
                }
            }
        }
        println!("{press:?}: step {step:.3}, reversal {reversal:.2}");
        assert!(
            step < 0.06 && reversal < 0.5,
            "{press:?}: {step} {reversal}"
        );
    }
}

#[test]
fn greys_print_in_black_alone_where_there_is_black() {
    let press = part("fogra52", "CK");
    assert!(
        from_srgb(&press, &usual(), &grays())
            .iter()
            .all(|inks| inks[0] == 0.0)
    );
    let heavy = options(|options| options.black = Black::Heavy);
    assert_eq!(from_srgb(&press, &heavy, &[0.0; 3]), [[1.0, 1.0]]);
    let separator = Separator::new(&press, &Source::srgb(), &heavy).unwrap();
    assert_eq!(
        separate_as(&separator, Layout::Gray, &[0.0, 1.0]),
        [[0.0, 1.0], [0.0, 0.0]]
    );
    let kept = options(|options| (options.black, options.keep_black) = (Black::Heavy, true));
    assert_eq!(from_srgb(&press, &kept, &[0.0; 3]), [[0.0, 1.0]]);
}

#[test]
fn black_alone_prints_greys_as_the_whole_press_does() {
    let values: Vec<f64> = (0..=32).map(|step| f64::from(step) / 32.0).collect();
    let [alone, whole] = [part("fogra51", "K"), press("fogra51")].map(|press| {
        let separator = Separator::new(&press, &Source::srgb(), &usual()).unwrap();
        separate_as(&separator, Layout::Gray, &values)
    });
    assert!(
        alone
            .iter()
            .zip(&whole)
            .all(|(alone, whole)| (alone[0] - whole[3]).abs() < 0.002)
    );
}

#[test]
fn printable_colours_are_matched_and_others_are_known_to_be_missed() {
    let options = colorimetric(Black::MinInk);
    for press in presses() {
        let matcher = Matcher::new(&press, &options).unwrap();
        let count = press.inks().len();
        let values = random_values(1, 200 * count);
        let recipes = values.chunks(count).filter(|areas| total(areas) < 2.8);
        let wanted: Vec<Lab> = recipes.map(|areas| press.predict(areas)).collect();
        let found: Vec<_> = wanted.iter().map(|&color| matcher.find(color)).collect();
        let colors: Vec<Lab> = found.iter().map(|found| found.printed).collect();
        let (mean, _) = errors(&colors, &wanted);
        assert!(
            mean < 0.1 && found.iter().all(|found| found.in_gamut),
            "{press:?}: {mean}"
        );
        assert!(!matcher.find(Lab::new(30.0, 68.0, -112.0)).in_gamut);
    }
}

#[test]
fn limits_hold_in_every_pixel() {
    let press = part("fogra51", "CMK");
    let options = options(|options| {
        options.black = Black::Heavy;
        options.ink_limit = Some(Percent(170.0));
        options.max_black = Percent(90.0);
        options.min_dot = Percent(5.0);
    });
    let inks = from_srgb(
        &press,
        &options,
        &[random_values(2, 9000), grays()].concat(),
    );
    assert!(inks.iter().any(|inks| total(inks) > 1.65));
    for inks in inks {
        assert!(total(&inks) <= 1.7 && inks[2] <= 0.9, "{inks:?}");
        assert!(
            inks.iter().all(|&area| area == 0.0 || area >= 0.05),
            "{inks:?}"
        );
    }
}

#[test]
fn cmyk_in_the_press_s_own_inks_stays_on_their_plates() {
    let separate = |press: &Press, cmyk: [f64; 4]| {
        let separator = Separator::new(press, &Source::usual_cmyk(press), &usual()).unwrap();
        separate_as(&separator, Layout::Cmyk, &cmyk).remove(0)
    };
    let pair = part("fogra52", "MK");
    for [magenta, black] in [[1.0, 0.0], [0.0, 1.0], [0.3, 0.55], [1.0, 1.0], [0.0, 0.0]] {
        let inks = separate(&pair, [0.0, magenta, 0.0, black]);
        assert!(
            (inks[0] - magenta).abs() < 0.001 && (inks[1] - black).abs() < 0.001,
            "{inks:?}"
        );
    }
    assert!(
        separate(&pair, [1.0, 0.0, 0.0, 0.0])[1] > 0.3,
        "cyan becomes a grey"
    );
    let other = estimated(&[("Teal", [50.0, -35.0, -12.0]), ("Black", [26.0, 1.0, 3.0])]);
    assert_eq!(separate(&other, [0.0, 0.0, 0.0, 1.0]), [0.0, 1.0]);
    assert_eq!(separate(&other, [0.0, 0.0, 0.0, 0.4])[0], 0.0);
}

#[test]
fn the_analytic_model_refuses_what_it_cannot_solve() {
    let analytic = options(|options| options.model = Model::Analytic);
    for (inks, reason) in [("CMY", "needs black"), ("CK", "at least three")] {
        let refusal = Separator::new(&part("fogra51", inks), &Source::srgb(), &analytic);
        assert!(refusal.unwrap_err().to_string().contains(reason));
    }
}

#[test]
fn a_press_file_is_of_version_2_only_where_version_1_cannot_hold_it() {
    for (inks, version) in [("K", 2), ("CMYO", 2), ("CYGK", 1)] {
        let press = part("fogra55", inks);
        let text = String::from_utf8(press.to_bytes()).unwrap();
        assert!(text.contains(&format!("\"version\": {version},")));
        let opened = Press::from_bytes(text.as_bytes()).unwrap();
        assert_eq!(opened.black_ink(), press.black_ink());
        assert_eq!(
            opened.predict(&[0.3, 0.6, 0.2]),
            press.predict(&[0.3, 0.6, 0.2])
        );
    }
}

#[test]
fn a_profile_of_few_inks_separates_alike_and_gives_the_press_back() {
    let values = photograph();
    for (inks, space) in [
        ("K", b"GRAY"),
        ("M", b"GRAY"),
        ("CM", b"2CLR"),
        ("CMY", b"3CLR"),
    ] {
        let press = part("fogra51", inks);
        let profile = icc::output_profile(&press, &usual(), icc::Version::V4).unwrap();
        assert_eq!(&profile[16..20], space);
        let opened = Press::from_bytes(&profile).unwrap();
        let names =
            |press: &Press| Vec::from_iter(press.inks().iter().map(|ink| ink.name().to_owned()));
        assert_eq!(names(&opened), names(&press));
        let recipes: Vec<Vec<f64>> = random_values(3, 300).chunks(3).map(Vec::from).collect();
        assert!(errors(&printed(&opened, &recipes), &printed(&press, &recipes)).0 < 0.1);

        let ours = printed(&press, &from_srgb(&press, &usual(), &values));
        let link = icc::device_link(&press, &Source::srgb(), &usual(), icc::Version::V4).unwrap();
        let link = lcms2::Profile::new_icc(&link).unwrap();
        let format = lcms2::PixelFormat(((inks.len() as u32) << 3) | 2);
        let transform = lcms2::Transform::<[u16; 3], u8>::new_multiprofile(
            &[&link],
            lcms2::PixelFormat::RGB_16,
            format,
            lcms2::Intent::Perceptual,
            lcms2::Flags::NO_OPTIMIZE,
        );
        let pixels: Vec<u16> = values
            .iter()
            .map(|value| (value * 65535.0) as u16)
            .collect();
        let mut codes = vec![0u16; ours.len() * inks.len()];
        transform
            .unwrap()
            .transform_pixels(pixels.as_chunks().0, bytemuck::cast_slice_mut(&mut codes));
        let area = |&code: &u16| f64::from(if inks.len() == 1 { !code } else { code }) / 65535.0;
        let theirs: Vec<Vec<f64>> = codes
            .chunks(inks.len())
            .map(|codes| codes.iter().map(area).collect())
            .collect();
        assert!(errors(&printed(&press, &theirs), &ours).0 < 0.1, "{inks}");
    }
}

#[test]
fn an_uneven_ramp_is_followed_and_never_turns_back() {
    let even = part("fogra52", "CM");
    let tones = [
        0.0, 0.02, 0.12, 0.27, 0.46, 0.53, 0.6, 0.68, 0.82, 0.98, 1.0,
    ];
    let patch = |patch: usize| {
        let steps = [patch / 11, patch % 11];
        let color = even.to_absolute(even.predict(&steps.map(|step| tones[step])));
        Patch::new(
            patch.to_string(),
            steps.map(|step| step as f64 / 10.0).into(),
            color,
        )
    };
    let chart = Measurements::new(
        vec!["Blue".into(), "Pink".into()],
        (0..121).map(patch).collect(),
    );
    let chart = chart.unwrap();
    let press = Press::from_bytes(&Fit::new(&chart).unwrap().press.to_bytes()).unwrap();
    let misfit = |patch: &Patch| {
        press
            .to_absolute(press.predict(&patch.inks))
            .delta_e(patch.lab)
    };
    assert!(mean(chart.patches().iter().map(misfit)) < 0.1);
    let ramp = (0..=200).map(|step| press.predict(&[f64::from(step) / 200.0]).l);
    assert!(ramp.is_sorted_by(|a, b| a > b));
}

/// The patches of a chart that have no other inks than those of these plates.
fn rows(chart: &Measurements, plates: &[usize]) -> Measurements {
    let has_no_other = |patch: &&Patch| {
        let mut areas = patch.inks.iter().enumerate();
        areas.all(|(plate, &area)| area == 0.0 || plates.contains(&plate))
    };
    let patches = chart
        .patches()
        .iter()
        .filter(has_no_other)
        .cloned()
        .collect();
    Measurements::new(chart.ink_names().to_vec(), patches).unwrap()
}

#[test]
fn a_chart_of_few_inks_is_fitted_and_its_colours_are_matched() {
    let chart = fogra39_measurements();
    for plates in [&[3][..], &[0, 3], &[1, 2]] {
        let rows = rows(&chart, plates);
        let press = Fit::new(&rows).unwrap().press;
        assert_eq!(press.inks().len(), plates.len());
        assert!(press.warnings()[0].starts_with("no patch has any"));
        let wanted = Vec::from_iter(
            rows.patches()
                .iter()
                .map(|patch| press.to_relative(patch.lab)),
        );
        let values: Vec<f64> = wanted
            .iter()
            .flat_map(|&color| <[f64; 3]>::from(color))
            .collect();
        let separator = Separator::new(&press, &Source::lab(), &colorimetric(Black::MinInk));
        let inks = separate_as(&separator.unwrap(), Layout::Lab, &values);
        let (mean, _) = errors(&printed(&press, &inks), &wanted);
        assert!(mean < 0.3, "{press:?}: {mean}");
    }
}

#[test]
fn a_spreadsheet_s_inks_may_have_any_names() {
    let press = part("fogra51", "CM");
    for header in ["Teal,Pink", "Blue,Pink", "Green,Red"] {
        let mut text = format!("{header},L,a,b\n");
        for areas in
            (0..121).map(|patch| [patch / 11, patch % 11].map(|step| f64::from(step) * 10.0))
        {
            let Lab { l, a, b } = press.predict(&areas.map(|area| area / 100.0));
            text += &format!("{},{},{l:.2},{a:.2},{b:.2}\n", areas[0], areas[1]);
        }
        assert_eq!(
            Measurements::parse(text.as_bytes())
                .unwrap()
                .ink_names()
                .join(","),
            header
        );
    }
}

#[test]
#[ignore = "needs ICAS_REFERENCE_DATA"]
fn a_duplicator_with_uneven_ramps_scores_as_its_own_profile_does() {
    let chart = Measurements::parse(&reference("riso/red-green-grid.txt")).unwrap();
    let Fit {
        press, suspects, ..
    } = Fit::new(&chart).unwrap();
    let misfit = |patch: &Patch| {
        press
            .to_absolute(press.predict(&patch.inks))
            .delta_e(patch.lab)
    };
    let misfit = mean(chart.patches().iter().map(misfit));
    let level = |node: usize, stride: usize| (node / stride % 17) as f64 / 16.0;
    let grid: Vec<[f64; 3]> = (0..17 * 17 * 17)
        .map(|node| [289, 17, 1].map(|stride| level(node, stride)))
        .collect();
    let wanted: Vec<Lab> = grid
        .iter()
        .map(|&rgb| RgbSpace::SRGB.rgb_to_lab(rgb))
        .collect();
    let found = printed(&press, &from_srgb(&press, &usual(), grid.as_flattened()));
    let (score, _) = errors(&found, &wanted);
    println!(
        "misfit {misfit:.2}, {} suspects, score {score:.2}",
        suspects.len()
    );
    assert!(suspects.is_empty() && misfit < 0.3 && score <= 22.9);
    let tones = printed(&press, &from_srgb(&press, &usual(), &grays()));
    assert!(tones.is_sorted_by(|a, b| a.l > b.l));
}
