//! Choosing each ink's screen angle.
//!
//! A square screen repeats every 90°, so only three can be 30° apart. A fourth lies 15° from two of
//! them and leaves a faint moiré, which is why it goes to yellow. Inks that never overlap can share
//! an angle, so seven inks that meet only their neighbours and black need no fourth.

use std::fmt;
use std::str::FromStr;

use super::overlaps::ScreenedInk;
use super::{Dot, Overlaps, ScreenError};
use crate::calibration::same_ink;

/// The angles to choose from.
const CYAN: f64 = 15.0;
const MAGENTA: f64 = 75.0;
const BLACK: f64 = 45.0;
const YELLOW: f64 = 0.0;

/// Screens nearer than this, in degrees, make a coarse moiré or print dot on dot.
const CLASH: f64 = 10.0;
/// Screens nearer than this make a fine moiré.
const NEAR: f64 = 22.5;

/// What a fine moiré between two fully dark inks costs, where a clash costs 1 to 2.
const FINE_MOIRE_COST: f64 = 0.3;
/// A clash with black costs this many times more, since black hides the other ink's dots or bares
/// them as the register moves.
const BLACK_CLASH_FACTOR: f64 = 4.0;
/// The customary angles are kept unless others leave less than this share of their moiré.
const WORTH_A_CHANGE: f64 = 0.8;
/// What it costs to leave an ink's customary angle: only enough to break ties.
const CUSTOM_COST: f64 = 1e-6;

/// The inks for which every choice is tried. Any others take the best angle left, in turn.
const SEARCHED_INKS: usize = 9;

/// Inks that overlap in a smaller share of the pixels get no warning.
const WARNING_SHARE: f64 = 1e-4;

/// The angles that are not left to be chosen, in degrees anticlockwise.
///
/// ```
/// use icas_profile::screen::Angles;
/// assert_eq!("22.5, 82.5, 7.5, 52.5".parse(), Ok(Angles::in_order([22.5, 82.5, 7.5, 52.5])));
/// assert_eq!("K=75,Magenta=45".parse(), Ok(Angles::default().with("K", 75.0).with("Magenta", 45.0)));
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Angles {
    in_order: Vec<f64>,
    by_name: Vec<(String, f64)>,
}

impl Angles {
    /// One angle for each ink, in their order.
    pub fn in_order(degrees: impl IntoIterator<Item = f64>) -> Self {
        Self {
            in_order: degrees.into_iter().collect(),
            by_name: Vec::new(),
        }
    }

    /// Also sets the angle of one ink, given by its name or by a process ink's letter.
    #[must_use]
    pub fn with(mut self, ink: impl Into<String>, degrees: f64) -> Self {
        self.by_name.push((ink.into(), degrees));
        self
    }

    pub(super) fn check(&self) -> Result<(), ScreenError> {
        let named = self.by_name.iter().map(|(_, degrees)| degrees);
        self.in_order.iter().chain(named).try_for_each(|&degrees| {
            ScreenError::unless_within(degrees, [-360.0, 360.0], "screen angle", "degrees")
        })
    }

    /// The angle given for each ink, if any.
    fn given(&self, inks: &Overlaps) -> Result<Vec<Option<f64>>, ScreenError> {
        let names: Vec<String> = inks.names().map(String::from).collect();
        let mut given: Vec<Option<f64>> = self.in_order.iter().copied().map(Some).collect();
        // A list in order may stop before the spot inks, which differ from job to job.
        let is_process = |ink: &ScreenedInk| ink.letter.is_some() || ink.extends_gamut;
        let rest = inks.inks().get(given.len()..);
        let is_named = |ink: &ScreenedInk| {
            let mut named = self.by_name.iter();
            named.any(|(name, _)| same_ink(name, &ink.name))
        };
        let is_missed = |ink: &ScreenedInk| is_process(ink) && !is_named(ink);
        if !given.is_empty() && rest.is_none_or(|rest| rest.iter().any(is_missed)) {
            let found = given.len();
            return Err(ScreenError::AngleCount { found, inks: names });
        }
        given.resize(names.len(), None);
        for (name, degrees) in &self.by_name {
            let Some(plate) = names.iter().position(|ink| same_ink(ink, name)) else {
                let name = name.clone();
                return Err(ScreenError::UnknownInk { name, inks: names });
            };
            if given[plate].replace(*degrees).is_some() {
                return Err(ScreenError::TwoAngles(names[plate].clone()));
            }
        }
        Ok(given)
    }
}

impl FromStr for Angles {
    type Err = ScreenError;

    /// Degrees with commas between: in the order of the inks, or each after `INK=`.
    fn from_str(text: &str) -> Result<Self, ScreenError> {
        let mut angles = Self::default();
        for item in text.split(',').map(str::trim) {
            let (ink, degrees) = item.rsplit_once('=').unwrap_or(("", item));
            match (ink.trim(), degrees.trim().trim_end_matches('°').parse()) {
                ("", Ok(degrees)) if angles.by_name.is_empty() => angles.in_order.push(degrees),
                (ink, Ok(degrees)) if !ink.is_empty() => angles = angles.with(ink, degrees),
                _ => return Err(ScreenError::AngleSyntax(item.to_owned())),
            }
        }
        angles.check()?;
        Ok(angles)
    }
}

impl fmt::Display for Angles {
    /// The list as it is parsed.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = self
            .by_name
            .iter()
            .map(|(ink, degrees)| format!("{ink}={degrees}"));
        let items = self.in_order.iter().map(f64::to_string).chain(named);
        f.write_str(&Vec::from_iter(items).join(","))
    }
}

/// An angle for each ink: the one given, or else the one that leaves the least moiré.
pub(super) fn choose(angles: &Angles, dot: Dot, inks: &Overlaps) -> Result<Vec<f64>, ScreenError> {
    let given = angles.given(inks)?;
    // Only angles given for C, M, Y or K move the customary ones. A spot's must not.
    let is_cmyk = |ink: &ScreenedInk| ink.letter.is_some_and(|letter| "CMYK".contains(letter));
    let pairs = inks.inks().iter().zip(&given);
    let leading: Vec<f64> = pairs
        .filter_map(|(ink, given)| given.filter(|_| is_cmyk(ink)))
        .collect();
    // Flexo turns the whole set by 7.5° to miss the anilox.
    let turn = leading.first();
    let turn = turn.map_or(0.0, |degrees| degrees.rem_euclid(15.0));
    // Chains of elliptical dots repeat only every 180°, and are best 60° apart.
    let black = BLACK + if dot == Dot::Ellipse { 90.0 } else { 0.0 };
    let all = [CYAN, MAGENTA, black, YELLOW].map(|degrees| degrees + turn);
    let customary = |ink: &ScreenedInk| match ink.letter {
        Some('C' | 'O') => all[0],
        Some('M' | 'G') => all[1],
        Some('Y') => all[3],
        _ => all[2],
    };
    let is_free = |&degrees: &f64| leading.iter().all(|&taken| apart(taken, degrees) >= CLASH);
    let extended = inks.inks().iter().any(|ink| ink.extends_gamut);
    // The inks with these letters keep their customary angles, if those are free.
    let search = |settled: &str| {
        let choices = |(ink, given): (&ScreenedInk, &Option<f64>)| {
            let custom = customary(ink);
            let is_settled = ink.letter.is_some_and(|letter| settled.contains(letter));
            match *given {
                Some(degrees) => vec![degrees],
                None if is_settled && is_free(&custom) => vec![custom],
                None => {
                    let others = all.into_iter().filter(|&other| other != custom);
                    [custom].into_iter().chain(others).collect()
                }
            }
        };
        let choices = inks.inks().iter().zip(&given).map(choices).collect();
        Search { choices, inks }.best()
    };
    // Four-colour work always has the angles that every printer knows, and so has black.
    let (usual_cost, usual) = search("CMYKOG");
    let best = extended.then(|| search("K"));
    let better = best.filter(|(cost, _)| *cost < WORTH_A_CHANGE * usual_cost);
    Ok(better.map_or(usual, |(_, chosen)| chosen))
}

struct Search<'a> {
    /// For each ink, the angles that it may take, its customary one first.
    choices: Vec<Vec<f64>>,
    inks: &'a Overlaps,
}

impl Search<'_> {
    /// The least cost, and its angles.
    fn best(&self) -> (f64, Vec<f64>) {
        let count = self.choices.len();
        let mut best = (0.0, Vec::new());
        for end in count.min(SEARCHED_INKS)..=count {
            let (cost, mut chosen) = std::mem::replace(&mut best, (f64::INFINITY, Vec::new()));
            self.extend(&mut chosen, end, cost, &mut best);
        }
        best
    }

    /// Tries every way to go on from `chosen` up to ink `end` that could still beat `best`.
    fn extend(&self, chosen: &mut Vec<f64>, end: usize, cost: f64, best: &mut (f64, Vec<f64>)) {
        let ink = chosen.len();
        if cost >= best.0 {
            return;
        }
        if ink == end {
            *best = (cost, chosen.clone());
            return;
        }
        for (choice, &degrees) in self.choices[ink].iter().enumerate() {
            let moire = |other: usize| self.moire(ink, other, apart(degrees, chosen[other]));
            let added = (0..ink).map(moire).sum::<f64>() + CUSTOM_COST * choice.min(1) as f64;
            chosen.push(degrees);
            self.extend(chosen, end, cost + added, best);
            chosen.pop();
        }
    }

    fn moire(&self, a: usize, b: usize, degrees_apart: f64) -> f64 {
        let pair = [a, b].map(|ink| &self.inks.inks()[ink]);
        let contrast = pair[0].contrast * pair[1].contrast;
        let with_black = pair.iter().any(|ink| ink.letter == Some('K'));
        let cost = match degrees_apart {
            ..CLASH if with_black => BLACK_CLASH_FACTOR * (1.0 + contrast),
            ..CLASH => 1.0 + contrast,
            CLASH..NEAR => FINE_MOIRE_COST * contrast,
            _ => 0.0,
        };
        cost * self.inks.share(a, b)
    }
}

/// The angle between two square screens, from 0° to 45°.
fn apart(a: f64, b: f64) -> f64 {
    ((a - b + 45.0).rem_euclid(90.0) - 45.0).abs()
}

/// A warning for each two inks that overlap, or may do, at angles that clash.
pub(super) fn clashes(degrees: &[f64], inks: &Overlaps) -> Vec<String> {
    let names: Vec<&str> = inks.names().take(degrees.len()).collect();
    let warning = |(a, b): (usize, usize)| {
        let angles = match apart(degrees[a], degrees[b]) {
            ..0.1 => format!("share the screen angle {:.1}°", degrees[a]),
            near @ ..CLASH => format!("have screens only {near:.1}° apart"),
            _ => return None,
        };
        let overlap = match inks.counted_share(a, b) {
            None => "so wherever their tints overlap".to_owned(),
            Some(..WARNING_SHARE) => return None,
            Some(share) => format!(
                "and their tints overlap in {:.2}% of the colours; there",
                100.0 * share
            ),
        };
        Some(format!(
            "{} and {} {angles}, {overlap} they can show moiré or shift in colour with register",
            names[a], names[b],
        ))
    };
    let pairs = (0..names.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    pairs.filter_map(warning).collect()
}
