//! Charts are "printed" on the built-in presses, by their models, and fitted again.

use icas_profile::{Fit, Measurements, Percent, Press};

use super::inks::InkSetError;
use super::sheet::PIXELS_PER_MM;
use super::{Chart, InkSet, Size};
use crate::Files;
use crate::input::{Image, ReadOptions};
use crate::settings::Settings;

fn it8() -> Measurements {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../testdata/FOGRA39L.ti3");
    Measurements::parse(&std::fs::read(path).unwrap()).unwrap()
}

fn chart(inks: &str, size: Size, limit: Option<f64>) -> Chart {
    Chart::new(InkSet::parse(inks).unwrap(), size, limit.map(Percent))
}

/// What an instrument with this much noise in L*, a* and b* would read, joined to the reference.
fn print(chart: &Chart, press: &Press, noise: f64) -> Measurements {
    let mut random = fastrand::Rng::with_seed(1);
    let mut measured = String::from("SAMPLE_NAME,LAB_L,LAB_A,LAB_B\n");
    for (index, patch) in chart.patches.iter().enumerate() {
        let color = press.to_absolute(press.predict(&patch.map(|area| f64::from(area) / 100.0)));
        let [l, a, b] = <[f64; 3]>::from(color).map(|x| x + noise * (2.0 * random.f64() - 1.0));
        measured += &format!("{},{l:.2},{a:.2},{b:.2}\n", chart.grid.name(index));
    }
    Measurements::parse_pair(chart.reference().as_bytes(), measured.as_bytes()).unwrap()
}

/// The mean ΔE00 between two presses: over neighbours plus black, and over all CMYK mixes.
fn difference(fitted: &Press, truth: &Press) -> [f64; 2] {
    let (sectors, mut random) = (
        InkSet::of_press(truth).neighbors(),
        fastrand::Rng::with_seed(2),
    );
    let mut mean = |inks: &dyn Fn(usize) -> Vec<usize>| {
        let error = |trial| {
            let mut areas = [0.0; 9];
            inks(trial)
                .into_iter()
                .for_each(|ink| areas[ink] = random.f64());
            fitted.predict(&areas).delta_e(truth.predict(&areas))
        };
        (0..2000).map(error).sum::<f64>() / 2000.0
    };
    [
        mean(&|trial| [&sectors[trial % sectors.len()][..], &[truth.black()]].concat()),
        mean(&|_| vec![0, 1, 2, 3]),
    ]
}

fn assert_fits(name: &str, inks: &str, size: Size, most: [f64; 2]) {
    let (truth, chart) = (Press::built_in(name).unwrap(), chart(inks, size, None));
    let fit = Fit::new(&print(&chart, &truth, 0.15)).unwrap();
    let errors = difference(&fit.press, &truth);
    println!(
        "{name} {inks} {size:?}: {} patches, mean ΔE00 {errors:.2?}",
        chart.patch_count()
    );
    assert_eq!(fit.press.warnings(), [""; 0]);
    assert!(
        errors[0] <= most[0] && errors[1] <= most[1],
        "{name}: {errors:?}"
    );
}

#[test]
fn small_charts_fit_their_presses() {
    for name in ["fogra39", "fogra51", "fogra52"] {
        assert_fits(name, "CMYK", Size::Small, [1.2, 1.6]);
    }
    assert_fits("hexachrome", "CMYKOG", Size::Small, [1.2, 1.6]);
    assert_fits("fogra55", "CMYKOGV", Size::Small, [1.2, 1.6]);
    assert_fits(
        "fogra55",
        "C,M,Y,K,Sunset,Leaf,Iris",
        Size::Small,
        [1.2, 1.6],
    );
}

#[test]
fn full_charts_fit_their_presses() {
    assert_fits("fogra51", "CMYK", Size::Full, [0.15, 0.15]);
    assert_fits("fogra55", "CMYKOGV", Size::Full, [0.2, 0.25]);
    assert_fits(
        "hexachrome",
        "C,M,Y,K,Sunset,Leaf",
        Size::Full,
        [0.25, 0.25],
    );
}

#[test]
fn the_full_cmyk_chart_fits_as_well_as_an_it8() {
    let full = chart("CMYK", Size::Full, None);
    let percents = |patch: &icas_profile::Patch| {
        std::array::from_fn(|ink| {
            patch
                .inks
                .get(ink)
                .map_or(0, |area| (area * 100.0).round() as u8)
        })
    };
    let standard = Chart {
        patches: it8().patches().iter().map(percents).collect(),
        ..chart("CMYK", Size::Full, None)
    };
    for name in ["fogra39", "fogra51", "fogra52"] {
        let truth = Press::built_in(name).unwrap();
        let [ours, theirs] = [&full, &standard].map(|chart| {
            difference(
                &Fit::new(&print(chart, &truth, 0.15)).unwrap().press,
                &truth,
            )
        });
        println!("{name}: mean ΔE00 {ours:.3?}, and from an IT8.7/4 {theirs:.3?}");
        assert!(
            (0..2).all(|region| ours[region] <= theirs[region]),
            "{name}"
        );
    }
}

#[test]
fn the_small_cmyk_chart_is_forty_patches_of_an_it8_and_predicts_the_rest() {
    let it8 = it8();
    let small = chart("CMYK", Size::Small, None);
    let measured = small.patches.iter().map(|patch| {
        let same = |found: &&icas_profile::Patch| {
            (found.inks.iter().zip(patch))
                .all(|(area, &percent)| (area * 100.0).round() as u8 == percent)
        };
        let found = it8.patches().iter().find(same);
        found
            .unwrap_or_else(|| panic!("{patch:?} is not in the IT8.7/4"))
            .clone()
    });
    let few = Measurements::new(it8.ink_names().to_vec(), measured.collect()).unwrap();
    assert!(few.patches().len() <= 40);
    let press = Fit::new(&few).unwrap().press;
    let error = |patch: &icas_profile::Patch| {
        press
            .predict(&patch.inks)
            .delta_e(press.to_relative(patch.lab))
    };
    let mean = it8.patches().iter().map(error).sum::<f64>() / it8.patches().len() as f64;
    println!("mean ΔE00 over the whole IT8.7/4: {mean:.2}");
    assert!(mean <= 1.2, "{mean}");
}

#[test]
fn no_patch_is_over_the_limit_and_pages_fit_the_sheet() {
    for inks in [
        "CMYK",
        "KCMYOGVRB",
        "K,a,b1,c1",
        "Jet black,1,2,3,4,5,6,7,8",
    ] {
        for (size, limit) in [
            (Size::Small, 100),
            (Size::Full, 100),
            (Size::Small, 240),
            (Size::Full, 240),
            (Size::Full, 900),
        ] {
            let chart = chart(inks, size, Some(limit.into()));
            let totals = chart
                .patches
                .iter()
                .map(|patch| patch.iter().map(|&area| u32::from(area)).sum::<u32>());
            assert!(totals.max().unwrap() <= limit, "{inks} {size:?}");
            assert!(chart.patches.as_flattened().iter().all(|&area| area <= 100));
            let [width, height] = chart.page_millimetres();
            assert!(width <= 190 && height <= 259 && chart.patch_millimetres() >= 8);
        }
    }
}

#[test]
fn the_reference_carries_names_and_the_limit() {
    let chart = chart(
        "cyan, M ,Y,K,Pantone 021 C,Grün's #2",
        Size::Small,
        Some(280.0),
    );
    let measurements = print(&chart, &Press::built_in("hexachrome").unwrap(), 0.0);
    let names = [
        "Cyan",
        "Magenta",
        "Yellow",
        "Black",
        "Pantone 021 C",
        "Grün's #2",
    ];
    assert_eq!(measurements.ink_names(), names);
    assert_eq!(measurements.ink_limit(), Some(280.0));
    assert_eq!(measurements.warnings(), [""; 0]);
}

#[test]
fn every_patch_is_drawn_where_the_reference_says() {
    let (chart, folder) = (
        chart("CMYK", Size::Full, None),
        tempfile::tempdir().unwrap(),
    );
    let path = folder.path().join("chart.tif");
    let saved = chart.save(&path, &Settings::default(), &mut Files::default());
    let pages = saved.unwrap().images;
    assert!(pages.len() > 1);
    for (path, patches) in pages
        .iter()
        .zip(chart.patches.chunks(chart.grid.capacity()))
    {
        let mut image = Image::open(path, &ReadOptions::default()).unwrap();
        let (width, height) = (image.info().width, image.info().height);
        assert!(image.info().profile.is_none());
        let (slab, mut scratch) = (image.load(0..height).unwrap(), Vec::new());
        let pixels = slab.rows(0..height, &mut scratch).unwrap();
        let percents = |x: u32, y: u32| -> Vec<u8> {
            let codes = &pixels[4 * (y * width + x) as usize..][..4];
            codes
                .iter()
                .map(|&code| (f64::from(code) / 2.55).round() as u8)
                .collect()
        };
        for (index, patch) in patches.iter().enumerate() {
            let ([x, y], last) = (chart.grid.corner(index), 8 * PIXELS_PER_MM - 1);
            assert_eq!(
                [percents(x, y), percents(x + last, y + last)],
                [&patch[..4]; 2]
            );
            assert_eq!([percents(x - 1, y), percents(x, y - 1)], [[0; 4]; 2]);
        }
    }
}

#[test]
fn wrong_ink_lists_are_refused() {
    let refusal = |text| InkSet::parse(text).err().unwrap();
    assert_eq!(refusal("CMYKX"), InkSetError::Letter("X".into()));
    assert_eq!(refusal(""), InkSetError::Count(0));
    assert_eq!(refusal("C,M,Y,K,cyan"), InkSetError::Twice("Cyan".into()));
    assert_eq!(refusal("C,M,Y,K,a\"b"), InkSetError::Name("a\"b".into()));
    assert_eq!(refusal("C,M,Y,K,"), InkSetError::Name(String::new()));
}
