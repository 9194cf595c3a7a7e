//! One ink, and how inks are named and chosen.

use icas_core::Lab;

use super::tone_curve::ToneCurve;
use crate::error::InkError;

/// One of a press's inks.
#[derive(Clone, Debug, PartialEq)]
pub struct Ink {
    pub(super) name: String,
    pub(super) letter: char,
    pub(super) solid: Lab,
    pub(super) gamma: f64,
    pub(super) ramp: Vec<[f64; 2]>,
    pub(crate) curve: ToneCurve,
}

impl Ink {
    /// The four process inks, as RIPs spell them.
    pub const PROCESS_NAMES: [&'static str; 4] = ["Cyan", "Magenta", "Yellow", "Black"];

    /// Which of these ink names are cyan, magenta, yellow and black. Profiles and every output
    /// format follow this one rule.
    ///
    /// Cyan is the ink named `Cyan`, else the one named `Process Cyan`, else the one named `C`, and
    /// so on with `K` for black. Case, spaces, hyphens and underscores do not matter.
    ///
    /// ```
    /// use icas_profile::Ink;
    /// let found = Ink::process_inks(&["K", "Process Cyan", "Light Magenta", "YELLOW"]);
    /// assert_eq!(found, [Some(1), None, Some(3), Some(0)]);
    /// ```
    pub fn process_inks(names: &[impl AsRef<str>]) -> [Option<usize>; 4] {
        let fold = |name: &str| name.replace([' ', '-', '_'], "").to_lowercase();
        let names: Vec<String> = names.iter().map(|name| fold(name.as_ref())).collect();
        std::array::from_fn(|ink| {
            let name = fold(Self::PROCESS_NAMES[ink]);
            let spellings = [&name, &format!("process{name}"), &"cmyk"[ink..=ink]];
            spellings
                .iter()
                .find_map(|spelling| names.iter().position(|name| name == spelling))
        })
    }

    /// Its name, as it appears on plates and in profiles.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The letter that stands for it in [`Press::with_inks`](crate::Press::with_inks).
    pub fn letter(&self) -> char {
        self.letter
    }

    /// The media-relative colour of its solid.
    pub fn solid(&self) -> Lab {
        self.solid
    }

    /// Its nonlinearity: at dot area `s`, it absorbs `1 − (1 − s)^γ` of what its solid does.
    pub fn gamma(&self) -> f64 {
        self.gamma
    }

    /// The measured tints that γ was fitted to: dot area, and the share of the solid's absorption
    /// (the Murray-Davies apparent dot area), both from 0 to 1. Empty when none were measured.
    pub fn ramp(&self) -> &[[f64; 2]] {
        &self.ramp
    }
}

/// Whether a solid is dark and nearly neutral.
pub(super) fn looks_black(solid: Lab) -> bool {
    solid.l < 60.0 && solid.chroma() < 15.0
}

/// Which ink is black: the one of that name, else the darkest near-neutral solid.
pub(super) fn find_black(names: &[String], solids: &[Lab]) -> Option<usize> {
    let dark_and_gray = |&ink: &usize| looks_black(solids[ink]);
    let named = |&ink: &usize| Ink::process_inks(names)[3] == Some(ink);
    let candidates = (0..names.len()).filter(dark_and_gray);
    candidates
        .clone()
        .find(named)
        .or(candidates.min_by(|&a, &b| solids[a].l.total_cmp(&solids[b].l)))
}

/// Names the inks that the file only numbered, by the colour of their solids.
pub(super) fn name_by_color(names: &mut [String], solids: &[Lab], black: Option<usize>) {
    /// The CIELAB hue angle, in degrees, at which each name ends: about midway between the solids
    /// of usual offset inks.
    const UP_TO_HUE: [(f64, &str); 9] = [
        (18.0, "Magenta"),
        (44.0, "Red"),
        (78.0, "Orange"),
        (115.0, "Yellow"),
        (205.0, "Green"),
        (262.0, "Cyan"),
        (298.0, "Blue"),
        (330.0, "Violet"),
        (361.0, "Magenta"),
    ];
    for ink in 0..names.len() {
        let hue = solids[ink]
            .b
            .atan2(solids[ink].a)
            .to_degrees()
            .rem_euclid(360.0);
        let by_hue = UP_TO_HUE
            .iter()
            .find(|(end, _)| hue < *end)
            .map_or("Ink", |(_, name)| name);
        let name = if Some(ink) == black { "Black" } else { by_hue };
        let process = Ink::PROCESS_NAMES.iter().position(|known| *known == name);
        let is_taken = names.iter().any(|taken| taken.eq_ignore_ascii_case(name))
            || process.is_some_and(|process| Ink::process_inks(names)[process].is_some());
        if names[ink] == format!("Ink {}", ink + 1) && !is_taken {
            names[ink] = name.into();
        }
    }
}

/// A different letter for each ink: C, M, Y and K for the process inks, and initials for the rest.
pub(super) fn letters(names: &[String], black: Option<usize>) -> Vec<char> {
    let letter = |ink: usize| if Some(ink) == black { 'K' } else { ' ' };
    let mut letters: Vec<char> = (0..names.len()).map(letter).collect();
    for (ink, letter) in Ink::process_inks(names).into_iter().zip(['C', 'M', 'Y']) {
        if let Some(ink) = ink.filter(|&ink| Some(ink) != black) {
            letters[ink] = letter;
        }
    }
    let mut order: Vec<usize> = (0..names.len())
        .filter(|&ink| letters[ink] == ' ')
        .collect();
    let usual = ["orange", "green", "violet"];
    order.sort_by_key(|&ink| !usual.contains(&names[ink].to_lowercase().as_str()));
    for ink in order {
        let own = names[ink]
            .chars()
            .filter(char::is_ascii_alphabetic)
            .map(|c| c.to_ascii_uppercase());
        letters[ink] = own
            .chain('A'..='Z')
            .find(|letter| !letters.contains(letter))
            .unwrap_or('?');
    }
    letters
}

/// The plates that `choice` names, in rising order.
pub(super) fn choose(inks: &[Ink], choice: &str) -> Result<Vec<usize>, InkError> {
    let beside_its_capital =
        |&letter: &char| choice.contains(letter) && choice.contains(letter.to_ascii_uppercase());
    if !choice.contains(',')
        && choice.starts_with("CMY")
        && let Some(letter) = "cmyk".chars().find(beside_its_capital)
    {
        return Err(InkError::Light(letter));
    }
    let is_name = |ink: &Ink| ink.name.to_lowercase() == choice.trim().to_lowercase();
    let words: Vec<String> = match choice.contains(',') || inks.iter().any(is_name) {
        true => choice
            .split(',')
            .map(|word| word.trim().to_lowercase())
            .collect(),
        false => choice
            .trim()
            .chars()
            .map(|letter| letter.to_lowercase().collect())
            .collect(),
    };
    let mut chosen = Vec::new();
    for word in words {
        let answers = |ink: &Ink| {
            word == ink.name.to_lowercase() || word == ink.letter.to_lowercase().to_string()
        };
        let Some(plate) = inks.iter().position(answers) else {
            let known = inks.iter().map(|ink| (ink.letter, ink.name.clone()));
            let word = if word.len() == 1 {
                word.to_uppercase()
            } else {
                word
            };
            return Err(InkError::Unknown {
                ink: word,
                known: known.collect(),
            });
        };
        if chosen.contains(&plate) {
            return Err(InkError::Twice(inks[plate].name.clone()));
        }
        chosen.push(plate);
    }
    if chosen.is_empty() {
        return Err(InkError::NoInks);
    }
    chosen.sort_unstable();
    Ok(chosen)
}
