//! Scores how a separation renders sRGB, by the press's own model. The tests use it too.

use icas_profile::{Band, Black, Intent, Lab, Layout, Options, Plates, Press, Separator, Source};

/// Steps in a gradient.
pub(crate) const STEPS: usize = 256;

type Rgb = [f64; 3];

/// The options for an intent (`bpc`, `no-bpc`, `perceptual`, `saturation` or `absolute`) and a black mode.
pub(crate) fn named_options(intent: &str, black: &str) -> Option<Options> {
    let mut options = Options::default();
    options.black_point_compensation = intent != "no-bpc";
    options.intent = match intent {
        "bpc" | "no-bpc" => Intent::Relative,
        "perceptual" => Intent::Perceptual,
        "saturation" => Intent::Saturation,
        "absolute" => Intent::Absolute,
        _ => return None,
    };
    options.black = match black {
        "min-ink" => Black::MinInk,
        "heavy" => Black::Heavy,
        "medium" => Black::Medium,
        "light" => Black::Light,
        _ => return None,
    };
    Some(options)
}

pub(crate) fn gradient(from: Rgb, to: Rgb) -> impl Iterator<Item = Rgb> {
    let share = |step: usize| step as f64 / (STEPS - 1) as f64;
    (0..STEPS).map(move |step| [0, 1, 2].map(|n| from[n] + (to[n] - from[n]) * share(step)))
}

/// From white through the vivid colour of a hue, which runs from 0 to 6, to black.
pub(crate) fn shading(hue: f64) -> Vec<Rgb> {
    let vivid =
        [0.0, 4.0, 2.0].map(|turn| (((hue + turn) % 6.0 - 3.0).abs() - 1.0).clamp(0.0, 1.0));
    gradient([1.0; 3], vivid)
        .chain(gradient(vivid, [0.0; 3]))
        .collect()
}

fn originals(colors: &[Rgb]) -> Vec<Lab> {
    Source::srgb().to_lab(colors.as_flattened()).unwrap()
}

fn distance(a: Lab, b: Lab) -> f64 {
    ((a.l - b.l).powi(2) + (a.a - b.a).powi(2) + (a.b - b.b).powi(2)).sqrt()
}

/// A separation of sRGB, and the figures of its test card.
pub(crate) struct Card<'a> {
    press: &'a Press,
    separator: Separator,
    is_absolute: bool,
    seed: u64,
}

impl<'a> Card<'a> {
    pub(crate) fn new(press: &'a Press, options: &Options, seed: u64) -> Self {
        Self {
            press,
            separator: Separator::new(press, &Source::srgb(), options).unwrap(),
            is_absolute: options.intent == Intent::Absolute,
            seed,
        }
    }

    /// The error, step, reversal and detail of the card, and the error and ink of a photograph.
    pub(crate) fn scores(&self, photograph: &[Rgb]) -> [f64; 6] {
        let [reversal, detail] = self.reversal_and_detail(72);
        let [error, ink] = self.error_and_ink(photograph);
        [self.error(), self.step(2000), reversal, detail, error, ink]
    }

    /// The dot areas of one pixel after another.
    pub(crate) fn areas(&self, colors: &[Rgb]) -> Vec<f64> {
        let values: Vec<f32> = colors.as_flattened().iter().map(|&x| x as f32).collect();
        let mut codes = vec![0u16; colors.len() * self.separator.ink_count()];
        let band = Band::new(&values, Layout::Rgb, colors.len(), 1);
        self.separator
            .separate(band, Plates::chunky(&mut codes))
            .unwrap();
        codes
            .iter()
            .map(|&code| f64::from(code) / 65535.0)
            .collect()
    }

    pub(crate) fn printed(&self, colors: &[Rgb]) -> Vec<Lab> {
        let print = |areas: &[f64]| match self.press.predict(areas) {
            color if self.is_absolute => self.press.to_absolute(color),
            color => color,
        };
        self.areas(colors)
            .chunks(self.separator.ink_count())
            .map(print)
            .collect()
    }

    /// The mean ΔE00 of a picture, and its mean total ink in percent.
    pub(crate) fn error_and_ink(&self, colors: &[Rgb]) -> [f64; 2] {
        let pairs = self.printed(colors).into_iter().zip(originals(colors));
        let error: f64 = pairs.map(|(found, wanted)| found.delta_e(wanted)).sum();
        let ink: f64 = self.areas(colors).iter().sum();
        [error, 100.0 * ink].map(|sum| sum / colors.len() as f64)
    }

    /// The mean ΔE00 of all sRGB. There is one colour in each cell of the cube, so that it hardly
    /// depends on the seed.
    pub(crate) fn error(&self) -> f64 {
        let mut random = fastrand::Rng::with_seed(self.seed);
        let color = |cell: u32| {
            [144, 12, 1].map(|stride| (f64::from(cell / stride % 12) + random.f64()) / 12.0)
        };
        self.error_and_ink(&(0..12u32.pow(3)).map(color).collect::<Vec<_>>())[0]
    }

    /// The most that a plate changes for one 8-bit code along this many random gradients, in points.
    pub(crate) fn step(&self, gradients: usize) -> f64 {
        let mut random = fastrand::Rng::with_seed(self.seed);
        // Many gradients start or end on the cube's faces, as designers' do.
        let mut channel = || match random.f64() < 0.35 {
            true => f64::from(random.bool()),
            false => random.f64(),
        };
        let ends = std::iter::repeat_with(|| [(); 2].map(|()| [(); 3].map(|()| channel())));
        let step = |[from, to]: [Rgb; 2]| {
            let span = (0..3).map(|n| (from[n] - to[n]).abs()).fold(0.0, f64::max);
            (span > 0.4).then(|| {
                let areas = self.areas(&gradient(from, to).collect::<Vec<_>>());
                let pairs = areas.iter().zip(&areas[self.separator.ink_count()..]);
                100.0 * pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f64::max) / span
            })
        };
        ends.filter_map(step).take(gradients).fold(0.0, f64::max)
    }

    /// For the shading of this many hues: the most that L* rises where it should only fall, and the
    /// 5th percentile of printed over original distance across 16 codes.
    pub(crate) fn reversal_and_detail(&self, hues: usize) -> [f64; 2] {
        let mut random = fastrand::Rng::with_seed(self.seed);
        let mut reversal: f64 = 0.0;
        let mut details = Vec::new();
        for hue in 0..hues {
            let colors = shading((hue as f64 + random.f64()) * 6.0 / hues as f64);
            let found = self.printed(&colors);
            let mut darkest = f64::MAX;
            for color in &found {
                darkest = darkest.min(color.l);
                reversal = reversal.max(color.l - darkest);
            }
            let apart = |run: &[Lab]| distance(run[0], run[16]);
            let wanted = originals(&colors);
            let runs = found.windows(17).zip(wanted.windows(17));
            details.extend(runs.map(|(found, wanted)| apart(found) / apart(wanted)));
        }
        details.sort_by(f64::total_cmp);
        [reversal, details[details.len() / 20]]
    }
}
