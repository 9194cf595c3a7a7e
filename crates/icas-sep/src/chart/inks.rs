//! The inks of a chart, and which of them separations will print together.

use icas_core::{Lab, Xyz};
use icas_profile::{MAX_INKS, Press};

use crate::output::InkSpec;
use crate::settings::{SettingsError, asks_for_light_inks};

/// The chromatic inks that have letters, in hue order, with a typical solid for previews.
const KNOWN: [(&str, &str, [f64; 3]); 8] = [
    ("M", "Magenta", [51.0, 78.0, -2.0]),
    ("R", "Red", [51.0, 72.0, 50.0]),
    ("O", "Orange", [68.0, 58.0, 88.0]),
    ("Y", "Yellow", [94.0, -5.0, 98.0]),
    ("G", "Green", [63.0, -77.0, 3.0]),
    ("C", "Cyan", [59.0, -38.0, -50.0]),
    ("B", "Blue", [30.0, 22.0, -62.0]),
    ("V", "Violet", [25.0, 47.0, -56.0]),
];
const BLACK: (&str, &str, [f64; 3]) = ("K", "Black", [17.0, 0.0, 0.0]);
/// How an ink of unknown colour is previewed.
const UNKNOWN: [f64; 3] = [55.0, 0.0, 0.0];

/// The longest name that every output format keeps whole.
const LONGEST_NAME: usize = 63;

/// Why a text does not name the inks of a chart.
#[derive(Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum InkSetError {
    /// This letter stands for no ink.
    #[error(
        "no ink has the letter {0:?}; use C M Y K O G V R B, or give names with commas between"
    )]
    Letter(String),
    /// A letter stands in both cases, as it does for the light inks of an inkjet printer.
    #[error("{}", SettingsError::LightInks(.0.clone()))]
    LightInks(String),
    /// There are too few or too many.
    #[error("a chart needs 1 to {MAX_INKS} inks, not {0}")]
    Count(usize),
    /// This ink comes twice.
    #[error("{0} is listed twice among the inks")]
    Twice(String),
    /// Not every file format could hold this name.
    #[error(
        "{0:?} cannot name an ink; use 1 to {LONGEST_NAME} bytes of printable text without double quotes"
    )]
    Name(String),
    /// None of them is black. Such a chart is made now, so this is never returned.
    #[error("the inks must include black: K, or a name with \"black\" in it")]
    NoBlack,
}

/// The inks of a chart.
pub struct InkSet {
    /// In the order of the plates.
    pub(super) specs: Vec<InkSpec>,
    pub(super) black: Option<usize>,
    /// The chromatic inks whose hue order is known, in that order.
    circle: Vec<usize>,
}

impl InkSet {
    /// From letters, or from names and letters with commas between.
    ///
    /// # Errors
    /// See [`InkSetError`].
    pub fn parse(text: &str) -> Result<Self, InkSetError> {
        // A lone name is written as one: a capital, and then small letters.
        let is_name = text.starts_with(char::is_uppercase)
            && text.chars().nth(1).is_some_and(char::is_lowercase);
        if !is_name && asks_for_light_inks(text) {
            return Err(InkSetError::LightInks(text.into()));
        }
        let by_name = is_name || text.contains(',');
        let words: Vec<String> = match by_name {
            true => text
                .split(',')
                .map(|word| word.split_whitespace().collect::<Vec<_>>().join(" "))
                .collect(),
            false => text.trim().chars().map(String::from).collect(),
        };
        let mut specs: Vec<InkSpec> = Vec::new();
        for word in words {
            let answers = |(letter, name, _): &&(&str, &str, _)| {
                word.eq_ignore_ascii_case(letter) || word.eq_ignore_ascii_case(name)
            };
            let fits = (1..=LONGEST_NAME).contains(&word.len())
                && !word.contains(|c: char| c == '"' || c.is_control());
            let (name, solid) = match KNOWN.iter().chain([&BLACK]).find(answers) {
                Some(&(_, name, solid)) => (name.to_owned(), solid),
                None if !by_name => return Err(InkSetError::Letter(word)),
                None if !fits => return Err(InkSetError::Name(word)),
                None => (word, UNKNOWN),
            };
            if specs
                .iter()
                .any(|other| other.name.to_lowercase() == name.to_lowercase())
            {
                return Err(InkSetError::Twice(name));
            }
            specs.push(InkSpec {
                name,
                solid: solid.into(),
            });
        }
        if !(1..=MAX_INKS).contains(&specs.len()) {
            return Err(InkSetError::Count(specs.len()));
        }
        // Every file format takes four process inks in this order.
        let process = ["Cyan", "Magenta", "Yellow", "Black"];
        let place = |ink: &InkSpec| process.iter().position(|name| *name == ink.name);
        if specs.iter().all(|ink| place(ink).is_some()) {
            specs.sort_by_key(place);
        }

        let find = |name: &str| specs.iter().position(|ink| ink.name == name);
        let blackish = || {
            specs
                .iter()
                .position(|ink| ink.name.to_lowercase().contains("black"))
        };
        let black = find(BLACK.1).or_else(blackish);
        let circle = KNOWN.iter().filter_map(|(_, name, _)| find(name)).collect();
        if let Some(black) = black {
            specs[black].solid = BLACK.2.into();
        }
        Ok(Self {
            specs,
            black,
            circle,
        })
    }

    /// The inks of a press, whose hue order is known.
    pub fn of_press(press: &Press) -> Self {
        let black = press.black_ink();
        let plate = |[first, _]: [usize; 2]| first + usize::from(first >= press.black());
        let circle = press
            .solver()
            .map(|solver| solver.sectors().map(plate).collect());
        Self {
            specs: InkSpec::of_press(press),
            black,
            circle: circle.unwrap_or_default(),
        }
    }

    /// The ink for the chart's lettering.
    pub(super) fn darkest(&self) -> usize {
        let lightness = |ink: &usize| self.specs[*ink].solid.l;
        let darkest = (0..self.specs.len()).min_by(|a, b| lightness(a).total_cmp(&lightness(b)));
        self.black.or(darkest).unwrap_or(0)
    }

    /// Whether separations will be two neighbouring inks and black, and not any mix of the inks.
    pub(super) fn has_sectors(&self) -> bool {
        self.black.is_some() && self.specs.len() >= 4
    }

    pub(super) fn chromatic(&self) -> Vec<usize> {
        (0..self.specs.len())
            .filter(|&ink| Some(ink) != self.black)
            .collect()
    }

    /// The pairs that are next to each other in hue, as far as that is known.
    pub(super) fn neighbors(&self) -> Vec<[usize; 2]> {
        let chromatic = self.chromatic();
        match if chromatic.len() == 3 {
            &chromatic
        } else {
            &self.circle
        } {
            circle if circle.len() < 3 => Vec::new(),
            circle => (0..circle.len())
                .map(|n| [circle[n], circle[(n + 1) % circle.len()]])
                .collect(),
        }
    }

    /// The other pairs that may be printed: those with an ink of unknown hue, and the process pairs,
    /// which become neighbours when a job leaves inks out.
    pub(super) fn other_pairs(&self) -> Vec<[usize; 2]> {
        let (chromatic, neighbors) = (self.chromatic(), self.neighbors());
        let placed = |ink: &usize| self.circle.len() >= 3 && self.circle.contains(ink);
        let process = |ink: &usize| self.process().is_some_and(|inks| inks.contains(ink));
        let all = chromatic
            .iter()
            .flat_map(|&a| chromatic.iter().map(move |&b| [a, b]));
        all.filter(|&[a, b]| a < b && !neighbors.contains(&[a, b]) && !neighbors.contains(&[b, a]))
            .filter(|pair| !pair.iter().all(placed) || pair.iter().all(process))
            .collect()
    }

    /// The three inks of a conventional grey: cyan, magenta and yellow, or the only three there are.
    pub(super) fn process(&self) -> Option<[usize; 3]> {
        let find = |name: &str| {
            self.specs
                .iter()
                .position(|ink| ink.name.eq_ignore_ascii_case(name))
        };
        let named = || Some([find("Cyan")?, find("Magenta")?, find("Yellow")?]);
        named().or_else(|| self.chromatic().try_into().ok())
    }

    /// A rough colour of a mix, for viewers: each ink filters the light that the others leave.
    pub(super) fn preview(&self, areas: &[f64]) -> Lab {
        let white = <[f64; 3]>::from(Xyz::D50);
        let filter = |light: [f64; 3], (ink, area): (&InkSpec, &f64)| {
            let solid = <[f64; 3]>::from(ink.solid.to_xyz());
            [0, 1, 2].map(|n| light[n] * (1.0 - area * (1.0 - solid[n] / white[n])))
        };
        Xyz::from(self.specs.iter().zip(areas).fold(white, filter)).to_lab()
    }
}
