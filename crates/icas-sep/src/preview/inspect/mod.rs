//! A press, described: its inks, their curves, and its gamut with and without the extra inks.

mod diagram;
mod gamut;
mod html;
mod ramp;
mod text;

use icas_core::spaces::RgbSpace;
use icas_profile::{Error, Ink, Press};
use serde::Serialize;

use crate::preview::html::css_color;
use crate::text::{listed, rounded};

/// The dot areas, in percent, at which dot gain is given.
const GAIN_AT: [u32; 3] = [40, 50, 80];
const PROCESS: [&str; 3] = ["Cyan", "Magenta", "Yellow"];

/// A press, described as text, a web page or a diagram. Its serialised form holds every figure.
#[derive(Serialize)]
pub struct Inspection<'a> {
    #[serde(skip)]
    press: &'a Press,
    /// The press with its process inks alone, if it has them and others too.
    #[serde(skip)]
    process: Option<Press>,
    name: &'a str,
    description: &'a str,
    credit: &'a str,
    paper_lab: [f64; 3],
    ink_limit: f64,
    gamma: f64,
    fit_error: Option<FitError>,
    inks: Vec<InkFigures<'a>>,
    sectors: Vec<[&'a str; 2]>,
    gamut: Gamut,
    /// CMYK alone, then CMYK with each extra ink if there are several.
    gamuts_with_fewer_inks: Vec<Gamut>,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct FitError {
    patches: usize,
    mean: f64,
    p95: f64,
    max: f64,
}

#[derive(Serialize)]
struct InkFigures<'a> {
    name: &'a str,
    letter: char,
    /// As measured, on the paper.
    solid_lab: [f64; 3],
    srgb: String,
    cas_hue: Option<f64>,
    gamma: f64,
    dot_gain: [DotGain; 3],
    /// Dot area and apparent dot area, in percent.
    ramp: Vec<[f64; 2]>,
}

#[derive(Serialize)]
struct DotGain {
    at: u32,
    gain: f64,
}

#[derive(Serialize)]
struct Gamut {
    inks: String,
    #[serde(skip)]
    label: String,
    #[serde(skip)]
    color: String,
    volume: u64,
    percent_over_cmyk: Option<f64>,
    percent_of_srgb: f64,
    percent_of_adobe_rgb: f64,
}

impl<'a> Inspection<'a> {
    /// Measures the press's gamuts, which takes a moment.
    ///
    /// # Errors
    /// When the press's ink limit is out of range.
    pub fn new(press: &'a Press) -> Result<Self, Error> {
        let inks = press.inks();
        let extras = extra_inks(press);
        let with = |extra: Option<&Ink>| {
            let kept = |ink: &&Ink| !extras.contains(ink) || Some(*ink) == extra;
            let letters: String = inks.iter().filter(kept).map(Ink::letter).collect();
            press.with_inks(&letters).ok()
        };
        let process = with(None).filter(|process| process.inks().len() < inks.len());

        let all = match inks {
            [only] => only.name().into(),
            _ => format!("All {} inks", inks.len()),
        };
        let mut gamut = Gamut::new(press, all, "#1c1c1c".into())?;
        let mut fewer = Vec::new();
        if let Some(process) = &process {
            fewer.push(Gamut::new(process, "CMYK alone".into(), "#9a9a9a".into())?);
            for &ink in extras.iter().filter(|_| extras.len() > 1) {
                if let Some(press) = with(Some(ink)) {
                    let label = format!("CMYK + {}", ink.name());
                    fewer.push(Gamut::new(&press, label, css_color(ink.solid()))?);
                }
            }
            let base = fewer[0].volume.max(1) as f64;
            for wider in fewer[1..].iter_mut().chain([&mut gamut]) {
                let gain = 100.0 * (wider.volume as f64 / base - 1.0);
                wider.percent_over_cmyk = Some(rounded(gain, 1));
            }
        }

        let names = |plates: [usize; 2]| plates.map(|plate| inks[plate].name());
        Ok(Self {
            name: press.name(),
            description: press.description(),
            credit: press.credit(),
            paper_lab: <[f64; 3]>::from(press.paper()).map(|x| rounded(x, 2)),
            ink_limit: press.ink_limit().0,
            gamma: rounded(press.gamma(), 3),
            fit_error: press.fit_error().map(|error| FitError {
                patches: error.patches,
                mean: error.mean,
                p95: error.p95,
                max: error.max,
            }),
            inks: (0..inks.len())
                .map(|plate| InkFigures::new(press, plate))
                .collect(),
            sectors: gamut::sectors(press).into_iter().map(names).collect(),
            gamuts_with_fewer_inks: fewer,
            warnings: press.warnings(),
            gamut,
            process,
            press,
        })
    }

    /// Every gamut, from the fewest inks to all of them.
    fn gamuts(&self) -> impl Iterator<Item = &Gamut> {
        self.gamuts_with_fewer_inks.iter().chain([&self.gamut])
    }

    /// What the extra inks add, in a sentence.
    fn gain(&self) -> Option<String> {
        let cmyk = self.gamuts_with_fewer_inks.first()?;
        let names: Vec<&str> = extra_inks(self.press).into_iter().map(Ink::name).collect();
        Some(format!(
            "With {} the gamut is {:.0}% larger than with CMYK alone, and holds {:.0}% of sRGB instead of {:.0}%.",
            listed(&names),
            self.gamut.percent_over_cmyk?,
            self.gamut.percent_of_srgb,
            cmyk.percent_of_srgb
        ))
    }
}

/// The inks beyond CMYK. A press that lacks a process ink has none.
fn extra_inks(press: &Press) -> Vec<&Ink> {
    let black = &press.inks()[press.black()];
    let is_process = |ink: &&Ink| {
        *ink == black
            || PROCESS
                .iter()
                .any(|name| ink.name().eq_ignore_ascii_case(name))
    };
    let (process, extras): (Vec<&Ink>, _) = press.inks().iter().partition(is_process);
    if process.len() == 4 && press.black_ink().is_some() {
        extras
    } else {
        Vec::new()
    }
}

impl<'a> InkFigures<'a> {
    fn new(press: &'a Press, plate: usize) -> Self {
        let ink = &press.inks()[plate];
        let percent = |area: f64| rounded(100.0 * area, 1);
        let gain = |at| {
            let area = f64::from(at) / 100.0;
            let gain = percent(ramp::apparent_area(ink, area) - area);
            DotGain { at, gain }
        };
        Self {
            name: ink.name(),
            letter: ink.letter(),
            solid_lab: <[f64; 3]>::from(press.to_absolute(ink.solid())).map(|x| rounded(x, 2)),
            srgb: css_color(ink.solid()),
            cas_hue: (Some(plate) != press.black_ink())
                .then(|| rounded(press.to_icas(ink.solid()).hue(), 1)),
            gamma: rounded(ink.gamma(), 3),
            dot_gain: GAIN_AT.map(gain),
            ramp: ink.ramp().iter().map(|tint| tint.map(percent)).collect(),
        }
    }
}

impl Gamut {
    fn new(press: &Press, label: String, color: String) -> Result<Self, Error> {
        let percent = |space| gamut::coverage(press, space).map(|share| rounded(100.0 * share, 1));
        Ok(Self {
            inks: press.inks().iter().map(Ink::letter).collect(),
            label,
            color,
            volume: rounded(gamut::volume(press)?, -2) as u64,
            percent_over_cmyk: None,
            percent_of_srgb: percent(&RgbSpace::SRGB)?,
            percent_of_adobe_rgb: percent(&RgbSpace::ADOBE_RGB)?,
        })
    }
}
