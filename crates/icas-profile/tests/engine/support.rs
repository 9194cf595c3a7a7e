//! Presses, pictures and figures that the tests share.

use std::path::PathBuf;

use ndarray::Array2;

use crate::cholesky::Cholesky;
use icas_profile::{
    Band, Black, Cache, Intent, Lab, Layout, Measurements, Options, Plates, Press, Separator,
    Source, Space,
};
use lcms2::{CIExyY, CIExyYTRIPLE, Profile, ToneCurve};

pub(crate) const BLACKS: [Black; 4] = [Black::MinInk, Black::Heavy, Black::Medium, Black::Light];
pub(crate) const INTENTS: [Intent; 3] = [Intent::Relative, Intent::Perceptual, Intent::Absolute];

pub(crate) fn press(name: &str) -> Press {
    Press::built_in(name).unwrap()
}

pub(crate) fn built_in() -> impl Iterator<Item = Press> {
    Press::built_in_names().map(press)
}

/// Where the tests, the command line's too, share their tables. An entry's name holds a hash of the
/// engine's source, so no test sees a table of an earlier build.
pub(crate) fn cache() -> Cache {
    Cache::in_folder(concat!(env!("CARGO_TARGET_TMPDIR"), "/cache"))
}

/// The default options, with shared tables. A test that must build its own takes `Options::default`.
pub(crate) fn usual() -> Options {
    let mut options = Options::default();
    options.cache = cache();
    options
}

pub(crate) fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = usual();
    change(&mut options);
    options
}

/// Relative, without black point compensation.
pub(crate) fn colorimetric(black: Black) -> Options {
    options(|options| (options.black_point_compensation, options.black) = (false, black))
}

pub(crate) fn testdata(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR"))
        .join("../../testdata")
        .join(name)
}

pub(crate) fn reference(name: &str) -> Vec<u8> {
    let folder = std::env::var_os("ICAS_REFERENCE_DATA").expect("ICAS_REFERENCE_DATA is set");
    std::fs::read(PathBuf::from(folder).join(name)).unwrap()
}

pub(crate) fn fogra39_measurements() -> Measurements {
    Measurements::parse(&std::fs::read(testdata("FOGRA39L.ti3")).unwrap()).unwrap()
}

/// Every `step`th pixel of a PNG, as values from 0 to 1.
pub(crate) fn png_values(bytes: &[u8], step: usize) -> Vec<f64> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes))
        .read_info()
        .unwrap();
    let mut codes = vec![0; reader.output_buffer_size().unwrap()];
    assert_eq!(
        reader.next_frame(&mut codes).unwrap().color_type,
        png::ColorType::Rgb
    );
    codes
        .chunks(3)
        .step_by(step)
        .flatten()
        .map(|&code| f64::from(code) / 255.0)
        .collect()
}

pub(crate) fn photograph() -> Vec<f64> {
    png_values(&std::fs::read(testdata("coffee.png")).unwrap(), 53)
}

pub(crate) fn reference_photographs() -> Vec<f64> {
    [3, 4, 5, 14, 15, 23]
        .iter()
        .flat_map(|n| png_values(&reference(&format!("photos/kodim{n:02}.png")), 251))
        .collect()
}

pub(crate) fn random_values(seed: u64, count: usize) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count)
        .map(|_| f64::from(random.u16(..)) / 65535.0)
        .collect()
}

/// A matrix profile with a D50 white.
pub(crate) fn rgb_profile(primaries: [[f64; 2]; 3], gamma: f64) -> Vec<u8> {
    let point = |[x, y]: [f64; 2]| CIExyY { x, y, Y: 1.0 };
    let primaries = CIExyYTRIPLE {
        Red: point(primaries[0]),
        Green: point(primaries[1]),
        Blue: point(primaries[2]),
    };
    let curve = ToneCurve::new(gamma);
    Profile::new_rgb(&point([0.3457, 0.3585]), &primaries, &[&curve; 3])
        .unwrap()
        .icc()
        .unwrap()
}

pub(crate) const PROPHOTO: [[f64; 2]; 3] = [[0.7347, 0.2653], [0.1596, 0.8404], [0.0366, 0.0001]];
pub(crate) const ADOBE_RGB: [[f64; 2]; 3] = [[0.6484, 0.3309], [0.2302, 0.7016], [0.1559, 0.0660]];

/// Converts doubles with Little CMS at full precision. Inks run from 0 to 1, and `None` is Lab.
pub(crate) fn lcms(
    values: &[f64],
    from: Option<&[u8]>,
    to: Option<&[u8]>,
    intent: lcms2::Intent,
) -> Vec<f64> {
    use lcms2::{
        ColorSpaceSignature as Signature, ColorSpaceSignatureExt, Flags, GlobalContext,
        PixelFormat, Transform,
    };
    let open = |bytes: Option<&[u8]>| match bytes {
        Some(bytes) => Profile::new_icc(bytes).unwrap(),
        None => Profile::new_lab4_context(
            GlobalContext::new(),
            &CIExyY {
                x: 0.345_702_9,
                y: 0.358_538_6,
                Y: 1.0,
            },
        )
        .unwrap(),
    };
    let (from, to) = (open(from), open(to));
    let [(input, before), (output, after)] = [&from, &to].map(|profile| {
        let channels = profile.color_space().channels();
        let (kind, scale) = match profile.color_space() {
            Signature::RgbData => (4, 1.0),
            Signature::LabData => (10, 1.0),
            Signature::CmykData => (6, 100.0),
            _ => (14 + channels, 100.0),
        };
        (PixelFormat(1 << 22 | kind << 16 | channels << 3), scale)
    });
    let transform: Transform<u8, u8> =
        Transform::new_flags(&from, input, &to, output, intent, Flags::NO_OPTIMIZE).unwrap();
    let values: Vec<f64> = values.iter().map(|value| value * before).collect();
    let mut converted = vec![0.0; values.len() / input.channels() * output.channels()];
    transform.transform_pixels(
        bytemuck::cast_slice(&values),
        bytemuck::cast_slice_mut(&mut converted),
    );
    converted
        .into_iter()
        .map(|value: f64| value / after)
        .collect()
}

pub(crate) fn srgb() -> Vec<u8> {
    Profile::new_srgb().icc().unwrap()
}

/// Each pixel's dot areas.
pub(crate) fn separate(
    press: &Press,
    source: &Source,
    options: &Options,
    values: &[f64],
) -> Vec<Vec<f64>> {
    let layout = match source.space() {
        Space::Rgb => Layout::Rgb,
        Space::Lab => Layout::Lab,
        Space::Gray => Layout::Gray,
        _ => Layout::Cmyk,
    };
    separate_as(
        &Separator::new(press, source, options).unwrap(),
        layout,
        values,
    )
}

pub(crate) fn separate_as(separator: &Separator, layout: Layout, values: &[f64]) -> Vec<Vec<f64>> {
    let values: Vec<f32> = values.iter().map(|&value| value as f32).collect();
    let pixels = values.len() / layout.channels();
    let mut codes = vec![0u16; pixels * separator.ink_count()];
    separator
        .separate(
            Band::new(&values, layout, pixels, 1),
            Plates::chunky(&mut codes),
        )
        .unwrap();
    codes
        .chunks(separator.ink_count())
        .map(|pixel| {
            pixel
                .iter()
                .map(|&code| f64::from(code) / 65535.0)
                .collect()
        })
        .collect()
}

/// Gradients of 256 steps: grey first, then through every primary and secondary.
pub(crate) fn ramps() -> Vec<f64> {
    let corners = [
        [1.0, 0.0, 0.0],
        [1.0, 1.0, 0.0],
        [0.0, 1.0, 0.0],
        [0.0, 1.0, 1.0],
        [0.0, 0.0, 1.0],
        [1.0, 0.0, 1.0],
    ];
    let mut ends = vec![([1.0; 3], [0.0; 3])];
    for (index, &color) in corners.iter().enumerate() {
        let (next, muted) = (corners[(index + 1) % 6], |color: [f64; 3]| {
            color.map(|x| 0.3 + 0.4 * x)
        });
        ends.extend([
            ([1.0; 3], color),
            (color, [0.0; 3]),
            (color, next),
            (color, color.map(|x| 1.0 - x)),
            (muted(color), muted(next)),
        ]);
    }
    let ramp = |(from, to): ([f64; 3], [f64; 3])| {
        (0..256).flat_map(move |step| {
            [0, 1, 2].map(|n| from[n] + (to[n] - from[n]) * f64::from(step) / 255.0)
        })
    };
    ends.into_iter().flat_map(ramp).collect()
}

pub(crate) fn total(areas: &[f64]) -> f64 {
    areas.iter().sum()
}

pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.into_iter().collect();
    total(&values) / values.len() as f64
}

/// The mean and the 95th percentile of the ΔE00 between two lists.
pub(crate) fn errors(found: &[Lab], wanted: &[Lab]) -> (f64, f64) {
    assert!(found.len() == wanted.len() && !found.is_empty());
    let mut errors: Vec<f64> = found
        .iter()
        .zip(wanted)
        .map(|(a, b)| a.delta_e(*b))
        .collect();
    errors.sort_by(f64::total_cmp);
    (
        mean(errors.iter().copied()),
        errors[errors.len() * 95 / 100],
    )
}

pub(crate) fn labs(values: &[f64]) -> Vec<Lab> {
    values.as_chunks().0.iter().map(|&lab| lab.into()).collect()
}

pub(crate) fn printed(press: &Press, pixels: &[Vec<f64>]) -> Vec<Lab> {
    pixels.iter().map(|areas| press.predict(areas)).collect()
}

/// What a real press prints, for scoring. It passes through every measurement, by spreading over
/// the inks what a model misses, so the model's own errors count against a separation.
pub(crate) struct Judge {
    model: Press,
    mixes: Vec<Vec<f64>>,
    colors: Vec<Lab>,
    weights: Array2<f64>,
}

fn kernel(a: &[f64], b: &[f64]) -> f64 {
    let distance = a
        .iter()
        .zip(b)
        .map(|(a, b)| (a - b) * (a - b))
        .sum::<f64>()
        .sqrt();
    (1.0 + distance) * (-distance).exp()
}

impl Judge {
    /// The patches that use only `model`'s inks, which must come first in `measurements`.
    pub(crate) fn new(model: &Press, measurements: &Measurements) -> Self {
        let inks = model.inks().len();
        let mut patches: Vec<_> = measurements
            .patches()
            .iter()
            .filter(|patch| total(&patch.inks[inks..]) == 0.0)
            .collect();
        patches.sort_by(|a, b| a.inks.partial_cmp(&b.inks).unwrap());
        patches.dedup_by(|a, b| a.inks == b.inks);
        let mixes: Vec<Vec<f64>> = patches
            .iter()
            .map(|patch| patch.inks[..inks].to_vec())
            .collect();
        let colors: Vec<Lab> = patches
            .iter()
            .map(|patch| model.to_relative(patch.lab))
            .collect();
        let count = mixes.len();
        let gram = Array2::from_shape_fn((count, count), |(a, b)| {
            kernel(&mixes[a], &mixes[b]) + if a == b { 1e-6 } else { 0.0 }
        });
        let missed = |(patch, n): (usize, usize)| {
            <[f64; 3]>::from(colors[patch])[n] - <[f64; 3]>::from(model.predict(&mixes[patch]))[n]
        };
        let weights = Cholesky::new(gram)
            .unwrap()
            .solve(Array2::from_shape_fn((count, 3), missed));
        Self {
            model: model.clone(),
            mixes,
            colors,
            weights,
        }
    }

    pub(crate) fn printed(&self, pixels: &[Vec<f64>]) -> Vec<Lab> {
        let print = |areas: &Vec<f64>| {
            let mut lab = <[f64; 3]>::from(self.model.predict(areas));
            for (patch, mix) in self.mixes.iter().enumerate() {
                let nearness = kernel(areas, mix);
                (0..3).for_each(|n| lab[n] += nearness * self.weights[(patch, n)]);
            }
            lab.into()
        };
        pixels.iter().map(print).collect()
    }

    /// The colours of the patches within 300%, all of which the press can print.
    pub(crate) fn chart(&self) -> Vec<Lab> {
        self.mixes
            .iter()
            .zip(&self.colors)
            .filter(|(mix, _)| total(mix) <= 3.0)
            .map(|(_, &color)| color)
            .collect()
    }

    /// The mean and 95th percentile of the error in separating that chart from ProPhoto RGB.
    pub(crate) fn score(&self, press: &Press, black: Black) -> (f64, f64) {
        let (chart, profile) = (self.chart(), rgb_profile(PROPHOTO, 1.8));
        let values: Vec<f64> = chart
            .iter()
            .flat_map(|&lab| <[f64; 3]>::from(lab))
            .collect();
        let rgb = lcms(
            &values,
            None,
            Some(&profile),
            lcms2::Intent::RelativeColorimetric,
        );
        errors(
            &self.printed(&separate(
                press,
                &Source::from_icc(&profile).unwrap(),
                &colorimetric(black),
                &rgb,
            )),
            &chart,
        )
    }
}
