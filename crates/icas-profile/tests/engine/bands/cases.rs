//! Separators that the tests share, and pixels in every form.

use std::sync::LazyLock;

use icas_profile::{
    Band, Black, Fit, Lab, Layout, Measurements, Model, Patch, Plates, Press, Sample, Separator,
    Source,
};

use crate::support::usual;

pub(crate) const SAMPLES: [Sample; 3] = [Sample::U8, Sample::U16, Sample::F32];
const FROM_RGB: &[Layout] = &[
    Layout::Rgb,
    Layout::Bgr,
    Layout::Rgba,
    Layout::Bgra,
    Layout::Gray,
];

pub(crate) struct Case {
    pub(crate) name: String,
    pub(crate) separator: Separator,
    pub(crate) layouts: &'static [Layout],
    /// The ink limit, where 1 is one solid.
    pub(crate) limit: f32,
    pub(crate) has_black: bool,
}

/// Four to nine inks from RGB in each model and kind of black. Lab and CMYK need a table in any
/// model and tables are slow to build, so those sources take turns.
pub(crate) static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let seven = Press::built_in("fogra55").unwrap();
    let presses = [
        Press::built_in("fogra51").unwrap(),
        seven.with_inks("CMYKO").unwrap(),
        seven.with_inks("CMYKOG").unwrap(),
        seven,
        made_up(8),
        made_up(9),
    ];
    let modes = [
        (Model::Analytic, Black::MinInk),
        (Model::Measured, Black::MinInk),
        (Model::Measured, Black::Medium),
    ];
    let mut cases = Vec::new();
    for (turn, press) in presses.iter().enumerate() {
        assert_eq!(press.inks().len(), 4 + turn);
        let cmyk = Source::cmyk_of(press).unwrap();
        cases.extend(modes.map(|mode| case(press, &Source::srgb(), FROM_RGB, mode)));
        cases.push(case(press, &Source::lab(), &[Layout::Lab], modes[turn % 3]));
        cases.push(case(press, &cmyk, &[Layout::Cmyk], modes[(turn + 1) % 3]));
    }
    // The table engine, with each size of pixel up to two tables. The ink limit binds for five.
    for inks in ["K", "MK", "CMY", "CMYO", "CMYOG"] {
        let press = presses[3].with_inks(inks).unwrap();
        cases.push(case(&press, &Source::srgb(), FROM_RGB, modes[1]));
    }
    let pair = presses[0].with_inks("CM").unwrap();
    cases.push(case(&pair, &Source::lab(), &[Layout::Lab], modes[1]));
    cases.push(case(
        &pair,
        &Source::usual_cmyk(&pair),
        &[Layout::Cmyk],
        modes[1],
    ));
    cases
});

fn case(press: &Press, source: &Source, layouts: &'static [Layout], mode: (Model, Black)) -> Case {
    let mut options = usual();
    (options.model, options.black) = mode;
    Case {
        name: format!(
            "{} inks from {:?}, {mode:?}",
            press.inks().len(),
            source.space()
        ),
        separator: Separator::new(press, source, &options).unwrap(),
        layouts,
        has_black: press.black_ink().is_some(),
        limit: press.ink_limit().0 as f32 / 100.0,
    }
}

/// A press fitted to paper and invented solids alone. Black is not the fourth plate.
fn made_up(inks: usize) -> Press {
    let solids = [
        ("Cyan", 56.0, -36.0, -50.0),
        ("Magenta", 48.0, 74.0, -4.0),
        ("Yellow", 89.0, -4.0, 92.0),
        ("Orange", 68.0, 48.0, 80.0),
        ("Green", 60.0, -72.0, 10.0),
        ("Violet", 28.0, 44.0, -56.0),
        ("Black", 16.0, 0.0, 0.0),
        ("Red", 48.0, 70.0, 46.0),
        ("Lime", 76.0, -44.0, 70.0),
    ];
    let mut patches = vec![Patch::new(
        "paper",
        vec![0.0; inks],
        Lab::new(95.0, 0.0, -2.0),
    )];
    for (ink, &(name, l, a, b)) in solids[..inks].iter().enumerate() {
        let areas = (0..inks).map(|plate| f64::from(plate == ink)).collect();
        patches.push(Patch::new(name, areas, Lab::new(l, a, b)));
    }
    let names = solids[..inks].iter().map(|solid| solid.0.into()).collect();
    Fit::new(&Measurements::new(names, patches).unwrap())
        .unwrap()
        .press
}

/// Every case with each of its layouts, on each back end of this CPU.
pub(crate) fn each(mut test: impl FnMut(&Case, &Separator, Layout)) {
    for case in CASES.iter() {
        for backend in icas_profile::Backend::available() {
            let separator = case.separator.clone().with_backend(backend);
            for &layout in case.layouts {
                test(case, &separator, layout);
            }
        }
    }
}

/// The same values as 8-bit `codes`, in another sample.
pub(crate) fn encode(codes: &[u8], layout: Layout, sample: Sample) -> Vec<u8> {
    let float = |(index, &code): (usize, &u8)| match (layout, index % 3) {
        (Layout::Lab, 0) => f32::from(code) * 100.0 / 255.0,
        (Layout::Lab, _) => f32::from(code) - 128.0,
        _ => f32::from(code) / 255.0,
    };
    match sample {
        Sample::U8 => codes.to_vec(),
        Sample::U16 => codes.iter().flat_map(|&code| [code; 2]).collect(),
        _ => codes
            .iter()
            .enumerate()
            .map(float)
            .flat_map(f32::to_ne_bytes)
            .collect(),
    }
}

/// Dot areas from 0 to 1.
pub(crate) fn decode(bytes: &[u8], sample: Sample) -> Vec<f32> {
    let area = |bytes: &[u8]| match *bytes {
        [code] => f32::from(code) / 255.0,
        [a, b] => f32::from(u16::from_ne_bytes([a, b])) / 65535.0,
        _ => f32::from_ne_bytes(bytes.try_into().unwrap()),
    };
    bytes.chunks(sample.bytes()).map(area).collect()
}

/// Random 8-bit values, with many at the ends of the range.
pub(crate) fn random_codes(random: &mut fastrand::Rng, count: usize) -> Vec<u8> {
    (0..count)
        .map(|_| random.i16(-30..286).clamp(0, 255) as u8)
        .collect()
}

/// Separates `pixels` as one row, into chunky inks.
pub(crate) fn separate(
    separator: &Separator,
    pixels: &[u8],
    layout: Layout,
    [from, to]: [Sample; 2],
) -> Vec<u8> {
    let width = pixels.len() / (layout.channels() * from.bytes());
    let mut inks = vec![0xA5; width * separator.ink_count() * to.bytes()];
    let band = Band::from_bytes(pixels, from, layout, width, 1);
    separator
        .separate(band, Plates::chunky_bytes(&mut inks, to))
        .unwrap();
    inks
}
