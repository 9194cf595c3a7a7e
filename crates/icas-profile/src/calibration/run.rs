//! The measured sheets of a run, averaged and matched to the plates of a press.

use std::collections::BTreeMap;

use icas_core::Lab;

use super::names::find_cmy;
use super::tone::ToneFormula;
use super::{Aim, CalibrationError, g7, same_ink, usual_letter};
use crate::{Measurements, Press};

/// Patches are the same if their dot areas agree to one part in this many.
const AREA_STEPS: f64 = 10_000.0;

/// Repeats of a patch that lie further apart than this, in ΔE00, get a warning. It is about the
/// variation that ISO 12647-2 allows within a run.
const UNEVEN: f64 = 3.0;

/// A solid nearer to the paper than this, on the scale of [`ToneFormula::depth`], gives no tones.
const FAINTEST_SOLID: f64 = 0.03;

/// How far magenta and yellow may be from G7's triplet in a patch that counts as a grey. It takes in
/// the greys of the usual charts, such as 40/27/27 and 80/65/65.
const GRAY_REACH: f64 = 0.075;
/// How far they may be from one another.
const GRAY_IMBALANCE: f64 = 0.005;

/// What a press printed: the patches of one or more measured sheets, with repeats averaged.
#[derive(Clone, Debug)]
pub struct Run {
    pub(super) press: Press,
    pub(super) paper: Lab,
    /// By their dot areas in [`AREA_STEPS`], in the order of the press's inks.
    patches: BTreeMap<Vec<u16>, Mean>,
    /// Whether any patch has each of the press's inks.
    printed: Vec<bool>,
    warnings: Vec<String>,
}

/// The readings of one mix of inks.
#[derive(Clone, Debug)]
pub(super) struct Mean {
    pub(super) areas: Vec<f64>,
    pub(super) color: Lab,
    pub(super) readings: usize,
    /// Twice the ΔE00 of the furthest reading from the mean: for two, the distance between them.
    spread: f64,
}

/// One ink's tints, with the tones that they printed and those that they should.
pub(super) struct Ramp<'a> {
    run: &'a Run,
    ink: usize,
    aim: Aim,
    pub(super) formula: ToneFormula,
    pub(super) solid: Lab,
    /// By rising dot area.
    pub(super) tints: Vec<&'a Mean>,
}

impl Run {
    /// Takes any measured strips or charts. Their inks are matched to the press's by name, and may be
    /// only some of them.
    ///
    /// # Errors
    /// When a sheet has an ink that the press lacks, or no patch is bare paper.
    pub fn new(press: &Press, sheets: &[Measurements]) -> Result<Self, CalibrationError> {
        let count = press.inks().len();
        let mut readings: BTreeMap<Vec<u16>, Vec<Lab>> = BTreeMap::new();
        for (index, sheet) in sheets.iter().enumerate() {
            let plates = plates_of(press, sheet, index)?;
            for patch in sheet.patches() {
                let mut key = vec![0; count];
                for (&plate, area) in plates.iter().zip(&patch.inks) {
                    key[plate] = (area * AREA_STEPS).round() as u16;
                }
                readings.entry(key).or_default().push(patch.lab);
            }
        }
        let mean = |(key, colors): (Vec<u16>, Vec<Lab>)| (key.clone(), Mean::of(&key, &colors));
        let patches: BTreeMap<_, _> = readings.into_iter().map(mean).collect();
        let paper = patches.get(&vec![0; count]);
        let mut run = Self {
            press: press.clone(),
            paper: paper.ok_or(CalibrationError::NoPaper)?.color,
            printed: (0..count)
                .map(|ink| patches.keys().any(|key| key[ink] > 0))
                .collect(),
            patches,
            warnings: Vec::new(),
        };
        run.warnings = run.doubts();
        Ok(run)
    }

    /// The number of different patches.
    pub fn patch_count(&self) -> usize {
        self.patches.len()
    }

    /// The largest distance between readings of one patch in ΔE00, if any patch was read twice.
    pub fn spread(&self) -> Option<f64> {
        let repeated = self.patches.values().filter(|patch| patch.readings > 1);
        repeated.map(|patch| patch.spread).reduce(f64::max)
    }

    /// What the user should know: repeats that disagree, and inks that the sheets lack.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn doubts(&self) -> Vec<String> {
        let mut doubts = Vec::new();
        let uneven = || self.patches.values().filter(|patch| patch.spread > UNEVEN);
        if let Some(worst) = uneven().max_by(|a, b| a.spread.total_cmp(&b.spread)) {
            doubts.push(format!(
                "the readings of {} repeated patch(es) disagree, by up to {:.1} ΔE00 at {}; \
                 they are averaged, but look for uneven inking or a misread patch",
                uneven().count(),
                worst.spread,
                self.describe(&worst.areas)
            ));
        }
        let absent = (0..self.printed.len()).filter(|&ink| !self.printed[ink]);
        doubts.extend(absent.map(|ink| format!("no patch has {}", self.name(ink))));
        doubts
    }

    /// `paper`, or such as `Cyan 50% + Yellow 100%`.
    fn describe(&self, areas: &[f64]) -> String {
        let part = |ink: usize| format!("{} {:.0}%", self.name(ink), 100.0 * areas[ink]);
        let inks = (0..areas.len()).filter(|&ink| areas[ink] > 0.0);
        let parts: Vec<String> = inks.map(part).collect();
        match parts.is_empty() {
            true => "paper".to_owned(),
            false => parts.join(" + "),
        }
    }

    pub(super) fn name(&self, ink: usize) -> &str {
        self.press.inks()[ink].name()
    }

    /// The letter of a usual process ink.
    pub(super) fn letter(&self, ink: usize) -> Option<char> {
        let black = (Some(ink) == self.press.black_ink()).then_some('K');
        black.or_else(|| usual_letter(self.name(ink)))
    }

    /// The plates of the inks that the sheets have.
    pub(super) fn inks(&self) -> impl Iterator<Item = usize> {
        (0..self.printed.len()).filter(|&ink| self.printed[ink])
    }

    /// The plates of cyan, magenta and yellow.
    pub(super) fn cmy(&self) -> Option<[usize; 3]> {
        let names: Vec<&str> = self.press.inks().iter().map(|ink| ink.name()).collect();
        find_cmy(&names)
    }

    /// Dot areas for every plate, with these inks and no others.
    pub(super) fn mix(&self, inks: &[usize], areas: &[f64]) -> Vec<f64> {
        let mut mix = vec![0.0; self.printed.len()];
        for (&ink, &area) in inks.iter().zip(areas) {
            mix[ink] = area;
        }
        mix
    }

    /// The measured overprint of these solids.
    pub(super) fn solid(&self, inks: &[usize]) -> Option<&Mean> {
        let mut key = vec![0; self.printed.len()];
        inks.iter().for_each(|&ink| key[ink] = AREA_STEPS as u16);
        self.patches.get(&key)
    }

    /// What an instrument should read for these dot areas on the press as it was characterized.
    pub(super) fn expected(&self, areas: &[f64]) -> Lab {
        self.press.to_absolute(self.press.predict(areas))
    }

    /// The tints of an ink, if its solid was measured.
    pub(super) fn ramp(&self, ink: usize, aim: Aim) -> Result<Option<Ramp<'_>>, CalibrationError> {
        let Some(solid) = self.solid(&[ink]) else {
            return Ok(None);
        };
        let formula = match aim {
            Aim::LinearSctv => ToneFormula::Sctv,
            _ => ToneFormula::usual(self.letter(ink)),
        };
        if formula.depth(self.paper, solid.color) < FAINTEST_SOLID {
            return Err(CalibrationError::FaintSolid(self.name(ink).to_owned()));
        }
        let is_tint = |patch: &&Mean| patch.has_only(&[ink]) && patch.areas[ink] < 1.0;
        Ok(Some(Ramp {
            run: self,
            ink,
            aim,
            formula,
            solid: solid.color,
            tints: self.patches.values().filter(is_tint).collect(),
        }))
    }

    /// For each amount of cyan under 100%, the three-colour patch nearest to G7's grey.
    pub(super) fn grays(&self) -> Vec<&Mean> {
        let Some([c, m, y]) = self.cmy() else {
            return Vec::new();
        };
        let off = |patch: &Mean| (patch.areas[m] - g7::balance(patch.areas[c])).abs();
        let is_gray = |patch: &&Mean| {
            let [cyan, magenta, yellow] = [c, m, y].map(|ink| patch.areas[ink]);
            patch.has_only(&[c, m, y])
                && magenta < cyan
                && cyan < 1.0
                && (magenta - yellow).abs() <= GRAY_IMBALANCE
                && off(patch) <= GRAY_REACH
        };
        let mut grays: Vec<&Mean> = self.patches.values().filter(is_gray).collect();
        grays.sort_by(|a, b| (a.areas[c].total_cmp(&b.areas[c])).then(off(a).total_cmp(&off(b))));
        grays.dedup_by_key(|patch| patch.areas[c]);
        grays
    }
}

impl Mean {
    fn of(key: &[u16], colors: &[Lab]) -> Self {
        let mean =
            |part: fn(&Lab) -> f64| colors.iter().map(part).sum::<f64>() / colors.len() as f64;
        let color = Lab::new(mean(|lab| lab.l), mean(|lab| lab.a), mean(|lab| lab.b));
        let distances = colors.iter().map(|each| each.delta_e(color));
        Self {
            areas: key
                .iter()
                .map(|&steps| f64::from(steps) / AREA_STEPS)
                .collect(),
            color,
            readings: colors.len(),
            spread: 2.0 * distances.fold(0.0, f64::max),
        }
    }

    /// Whether it has all of these inks and no others.
    fn has_only(&self, inks: &[usize]) -> bool {
        let mut areas = self.areas.iter().enumerate();
        areas.all(|(ink, &area)| (area > 0.0) == inks.contains(&ink))
    }
}

impl Ramp<'_> {
    /// The dot area of one of its tints.
    pub(super) fn area(&self, tint: &Mean) -> f64 {
        tint.areas[self.ink]
    }

    /// The tone that a tint printed, from 0 to 1.
    pub(super) fn measured(&self, tint: &Mean) -> f64 {
        self.formula.tone(self.run.paper, tint.color, self.solid)
    }

    /// How far an error of one unit of Lab in a tint's reading can move its tone.
    pub(super) fn sensitivity(&self, tint: &Mean) -> f64 {
        let change = |axis: usize| {
            let mut color: [f64; 3] = tint.color.into();
            color[axis] += 1.0;
            self.formula.tone(self.run.paper, color.into(), self.solid) - self.measured(tint)
        };
        change(0).hypot(change(1)).hypot(change(2))
    }

    /// The tone that a dot area should print. G7 sets none for cyan, magenta and yellow alone, so
    /// they get the press's.
    pub(super) fn wanted(&self, area: f64) -> f64 {
        let run = self.run;
        match (self.aim, self.formula) {
            (Aim::Iso(_) | Aim::G7 | Aim::LinearSctv, ToneFormula::Sctv) => area,
            (Aim::Iso(curve), _) => curve.tone(area),
            (Aim::G7, _) if Some(self.ink) == run.press.black_ink() => {
                let solid = self.solid.to_xyz().y / run.paper.to_xyz().y;
                (1.0 - g7::BLACK.luminance(area, solid)) / (1.0 - solid)
            }
            _ => {
                let color = |area| run.expected(&run.mix(&[self.ink], &[area]));
                self.formula.tone(color(0.0), color(area), color(1.0))
            }
        }
    }
}

/// The press's plate for each ink of a sheet. An ink that the file only numbers goes by its place.
fn plates_of(
    press: &Press,
    sheet: &Measurements,
    index: usize,
) -> Result<Vec<usize>, CalibrationError> {
    let inks: Vec<String> = press.inks().iter().map(|ink| ink.name().into()).collect();
    let mut plates = Vec::new();
    for (place, name) in sheet.ink_names().iter().enumerate() {
        let numbered = *name == format!("Ink {}", place + 1);
        let by_place = (numbered && sheet.ink_names().len() == inks.len()).then_some(place);
        let by_name = inks.iter().position(|ink| same_ink(ink, name));
        match by_name.or(by_place).filter(|plate| !plates.contains(plate)) {
            Some(plate) => plates.push(plate),
            None => {
                return Err(CalibrationError::UnknownInk {
                    sheet: index,
                    ink: name.clone(),
                    inks,
                });
            }
        }
    }
    Ok(plates)
}
