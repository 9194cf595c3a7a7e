//! Recipes that a printer can hold: in few inks, and without dots too small or too large to print.

use icas_profile::{Lab, Press};

use crate::Settings;

/// The search starts with steps of this dot area, and ends below the second: a tenth of a point.
const STEPS: [f64; 2] = [0.25, 0.001];
/// One more ink must bring a recipe this much nearer, in ΔE00, which is less than anyone sees.
const WORTH_AN_INK: f64 = 0.1;

/// What a recipe must keep to. Amounts are dot areas from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct Rules<'a> {
    press: &'a Press,
    most_inks: usize,
    /// Smaller dots are dropped, and larger ones than the second become solid.
    dots: [f64; 2],
    total: f64,
    most_black: f64,
}

impl<'a> Rules<'a> {
    pub(super) fn new(press: &'a Press, settings: &Settings, most_inks: Option<usize>) -> Self {
        let options = &settings.options;
        Self {
            press,
            most_inks: most_inks.unwrap_or(usize::MAX),
            dots: [options.min_dot.0 / 100.0, 1.0],
            total: options.ink_limit.unwrap_or(press.ink_limit()).0 / 100.0,
            most_black: options.max_black.0 / 100.0,
        }
    }

    /// Those for converted spots.
    pub(super) fn of_spots(press: &'a Press, settings: &Settings) -> Self {
        let mut rules = Self::new(press, settings, settings.spot_inks);
        rules.dots[0] = rules.dots[0].max(settings.spot_min_dot.map_or(0.0, |dot| dot.0 / 100.0));
        rules.dots[1] = settings.spot_max_dot.map_or(1.0, |dot| dot.0 / 100.0);
        rules
    }

    /// The recipe nearest to a media-relative colour, unless `found` keeps to the rules already.
    pub(super) fn mend(&self, found: &[f64], aim: Lab) -> Option<Vec<f64>> {
        let is_printable = |&area: &f64| self.held(area) == area;
        if inks_in(found) <= self.most_inks && found.iter().all(is_printable) {
            return None;
        }
        let count = found.len();
        let most = self.most_inks.min(inks_in(found)) as u32;
        let choices = (0u32..1 << count).filter(|inks| inks.count_ones() <= most);
        let recipes = choices.map(|inks| {
            let inks = Vec::from_iter((0..count).filter(|ink| inks >> ink & 1 == 1));
            let areas = self.nearest_in(inks, aim);
            (
                self.miss(&areas, aim) + WORTH_AN_INK * inks_in(&areas) as f64,
                areas,
            )
        });
        recipes
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, areas)| areas)
    }

    fn held(&self, area: f64) -> f64 {
        match self.dots {
            [least, _] if area < least => 0.0,
            [_, most] if area > most => 1.0,
            _ => area,
        }
    }

    /// Each ink whose dot has to change is fixed there, and the others make up for it.
    fn nearest_in(&self, mut free: Vec<usize>, aim: Lab) -> Vec<f64> {
        let mut areas = vec![0.0; self.press.inks().len()];
        loop {
            self.search(&mut areas, &free, aim);
            let Some(place) = free
                .iter()
                .position(|&ink| self.held(areas[ink]) != areas[ink])
            else {
                return areas;
            };
            let ink = free.remove(place);
            let moved = self.held(areas[ink]) - areas[ink];
            areas[ink] = self.held(areas[ink]);
            // An ink that has become solid takes its room under the limit from the others.
            let excess = (areas.iter().sum::<f64>() - self.total).min(moved).max(0.0);
            free.iter()
                .for_each(|&ink| areas[ink] = (areas[ink] - excess).max(0.0));
        }
    }

    /// A pattern search. Moving two inks at once follows the valleys in which one replaces another.
    fn search(&self, areas: &mut [f64], free: &[usize], aim: Lab) {
        let singles = free.iter().flat_map(|&ink| [(ink, 1.0), (ink, -1.0)]);
        let singles = Vec::from_iter(singles);
        let mut best = self.miss(areas, aim);
        let mut trial = areas.to_vec();
        let mut step = STEPS[0];
        while step > STEPS[1] {
            let before = best;
            for (index, &first) in singles.iter().enumerate() {
                for &second in &singles[..=index] {
                    trial.copy_from_slice(areas);
                    for (ink, sign) in [first, second] {
                        trial[ink] = (areas[ink] + sign * step).clamp(0.0, 1.0);
                    }
                    let miss = self.miss(&trial, aim);
                    if miss < best - 1e-6 {
                        best = miss;
                        areas.copy_from_slice(&trial);
                    }
                }
            }
            if best == before {
                step /= 2.0;
            }
        }
    }

    /// In ΔE00, or infinite beyond the limits.
    fn miss(&self, areas: &[f64], aim: Lab) -> f64 {
        let black = self.press.black_ink().map_or(0.0, |ink| areas[ink]);
        match areas.iter().sum::<f64>() <= self.total + 1e-9 && black <= self.most_black {
            true => self.press.predict(areas).delta_e(aim),
            false => f64::INFINITY,
        }
    }
}

pub(super) fn inks_in(areas: &[f64]) -> usize {
    areas.iter().filter(|&&area| area > 0.0).count()
}

/// A library's recipe in the order of the press's inks, if the press has all of them.
pub(super) fn fixed(press: &Press, recipe: &[(String, f64)]) -> Option<Vec<f64>> {
    let mut areas = vec![0.0; press.inks().len()];
    for (name, area) in recipe {
        let answers = |ink: &icas_profile::Ink| {
            ink.name().eq_ignore_ascii_case(name) || name.to_uppercase().chars().eq([ink.letter()])
        };
        areas[press.inks().iter().position(answers)?] = *area;
    }
    Some(areas)
}
