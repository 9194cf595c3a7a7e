//! One ink, and how inks are named and chosen.

use icas_core::Lab;

use crate::Error;

/// One of a press's inks.
#[derive(Clone, Debug, PartialEq)]
pub struct Ink {
    pub(super) name: String,
    pub(super) letter: char,
    pub(super) solid: Lab,
    pub(super) gamma: f64,
    pub(super) ramp: Vec<[f64; 2]>,
}

impl Ink {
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

/// Which ink is black: the one of that name, else the darkest near-neutral solid.
pub(super) fn find_black(names: &[String], solids: &[Lab]) -> Option<usize> {
    let dark_and_gray = |&ink: &usize| solids[ink].l < 60.0 && solids[ink].chroma() < 15.0;
    let named = |&ink: &usize| names[ink].eq_ignore_ascii_case("black");
    let candidates = (0..names.len()).filter(dark_and_gray);
    candidates
        .clone()
        .find(named)
        .or(candidates.min_by(|&a, &b| solids[a].l.total_cmp(&solids[b].l)))
}

/// Names the inks that the file only numbered, by the colour of their solids.
pub(super) fn name_by_color(names: &mut [String], solids: &[Lab], black: usize) {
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
        let name = if ink == black { "Black" } else { by_hue };
        if names[ink] == format!("Ink {}", ink + 1)
            && !names.iter().any(|taken| taken.eq_ignore_ascii_case(name))
        {
            names[ink] = name.into();
        }
    }
}

/// A different letter for each ink: K for black, then initials, the process inks choosing first.
pub(super) fn letters(names: &[String], black: usize) -> Vec<char> {
    let mut letters = vec![' '; names.len()];
    letters[black] = 'K';
    let mut order: Vec<usize> = (0..names.len()).filter(|&ink| ink != black).collect();
    let usual = ["cyan", "magenta", "yellow", "orange", "green", "violet"];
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
pub(super) fn choose(inks: &[Ink], choice: &str) -> Result<Vec<usize>, Error> {
    let words: Vec<String> = match choice.contains(',') {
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
            let known: Vec<String> = inks
                .iter()
                .map(|ink| format!("{} ({})", ink.letter, ink.name))
                .collect();
            let word = if word.len() == 1 {
                word.to_uppercase()
            } else {
                word
            };
            return Err(Error::Inks(format!(
                "the press has no ink {word:?}; it has {}",
                known.join(", ")
            )));
        };
        if chosen.contains(&plate) {
            return Err(Error::Inks(format!(
                "{} is listed twice among the inks",
                inks[plate].name
            )));
        }
        chosen.push(plate);
    }
    chosen.sort_unstable();
    Ok(chosen)
}
