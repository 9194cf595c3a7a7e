//! Which columns of a list hold what.

use super::value::{is_hex, number, triple};
use super::{Color, Model, Named, Notation, RowError};

/// Where three values are: in a column each, or together in one.
#[derive(Clone, Copy)]
enum Place {
    Apart([usize; 3]),
    Together(usize),
}

/// What a header says.
pub(super) struct Columns {
    count: usize,
    name: Option<usize>,
    hex: Option<usize>,
    rgb: Option<Place>,
    lab: Option<Place>,
    /// A column of colours in any notation.
    any: Option<usize>,
}

/// Titles of a column of names, the likeliest first.
const NAMES: [&str; 12] = [
    "name",
    "colorname",
    "samplename",
    "brandcolor",
    "swatch",
    "label",
    "title",
    "description",
    "color",
    "brand",
    "sampleid",
    "id",
];

/// A title as bare lower-case letters, without a unit in brackets.
fn essence(title: &str) -> String {
    let title = title
        .split(['(', '['])
        .next()
        .unwrap_or_default()
        .to_lowercase();
    let letters: String = title.chars().filter(|c| c.is_alphanumeric()).collect();
    letters.replace("colour", "color")
}

impl Columns {
    /// `None` when the row is no header. `below` is the row after it.
    pub(super) fn of(header: &[String], below: &[String]) -> Result<Option<Self>, RowError> {
        let mut titles: Vec<String> = header.iter().map(|title| essence(title)).collect();
        // "B" is blue or b*, by what it follows or by what else there is.
        let has = |wanted: &[&str]| titles.iter().any(|title| wanted.contains(&title.as_str()));
        let (has_green, has_a) = (has(&["g"]), has(&["a"]) && has(&["l"]));
        for column in 0..titles.len() {
            let before = column.checked_sub(1).map(|before| titles[before].as_str());
            if titles[column] == "b"
                && has_a
                && (!has_green || before == Some("a") || header[column].contains('*'))
            {
                titles[column] = "labb".into();
            }
        }
        let find = |wanted: &[&str]| {
            let mut found =
                (0..titles.len()).filter(|&column| wanted.contains(&titles[column].as_str()));
            match (found.next(), found.next()) {
                (_, Some(second)) => Err(RowError::Twice(header[second].clone())),
                (first, None) => Ok(first),
            }
        };
        let place = |apart: [&[&str]; 3], together: &[&str]| {
            Ok::<_, RowError>(match [find(apart[0])?, find(apart[1])?, find(apart[2])?] {
                [Some(x), Some(y), Some(z)] => Some(Place::Apart([x, y, z])),
                _ => find(together)?.map(Place::Together),
            })
        };
        let hex = find(&[
            "hex",
            "hexcode",
            "hexcolor",
            "hexvalue",
            "colorhex",
            "rgbhex",
            "hexadecimal",
            "html",
            "web",
        ])?;
        let rgb = place(
            [
                &["r", "red", "rgbr"],
                &["g", "green", "rgbg"],
                &["b", "blue", "rgbb"],
            ],
            &["rgb", "srgb"],
        )?;
        let lab = place(
            [
                &["l", "labl", "ciel", "lstar"],
                &["a", "laba", "ciea", "astar"],
                &["labb", "cieb", "bstar"],
            ],
            &["lab", "cielab"],
        )?;
        let holds_colors = |&column: &usize| {
            ["color", "value", "code", "colorcode", "colorvalue"].contains(&titles[column].as_str())
                && below
                    .get(column)
                    .is_some_and(|cell| is_hex(cell) || cell.ends_with(')'))
        };
        let titled = hex.is_some() || rgb.is_some() || lab.is_some();
        let any = (0..titles.len()).rfind(holds_colors).filter(|_| !titled);
        // A colour that is called "Web" or "Lab" does not make its row a header.
        let is_data = header
            .iter()
            .any(|cell| cell.len() > 3 && is_hex(cell) && !cell.contains(' '))
            || header.iter().filter(|cell| number(cell).is_ok()).count() >= 3;
        if is_data || !(titled || any.is_some()) {
            return Ok(None);
        }

        let mut columns = Self {
            count: header.len(),
            name: None,
            hex,
            rgb,
            lab,
            any,
        };
        let free = || (0..titles.len()).filter(|&column| !columns.holds_color(column));
        let named = NAMES
            .iter()
            .find_map(|name| free().find(|&column| titles[column] == *name));
        let has_words = |&column: &usize| {
            below
                .get(column)
                .is_some_and(|cell| cell.contains(char::is_alphabetic))
        };
        columns.name = named.or_else(|| free().find(has_words));
        Ok(Some(columns))
    }

    fn holds_color(&self, column: usize) -> bool {
        let within = |place: &Place| match *place {
            Place::Apart(columns) => columns.contains(&column),
            Place::Together(one) => one == column,
        };
        [self.hex, self.any].contains(&Some(column)) || self.rgb.iter().chain(&self.lab).any(within)
    }

    /// Whether rows can give both Lab and a screen colour.
    pub(super) fn prefers_lab(&self) -> bool {
        self.lab.is_some() && (self.hex.is_some() || self.rgb.is_some())
    }

    /// A row's colour: Lab if it has that, which is what a brand specifies for print.
    pub(super) fn read(&self, cells: &[String], notation: &Notation) -> Result<Named, RowError> {
        if cells.len() > self.count {
            return Err(RowError::TooManyCells(cells.len(), self.count));
        }
        let cell = |column: usize| {
            cells
                .get(column)
                .map(String::as_str)
                .filter(|cell| !cell.is_empty())
        };
        let three = |place: Option<Place>,
                     color: &dyn Fn([f64; 3]) -> Result<Color, _>|
         -> Result<Option<Color>, RowError> {
            let read = match place {
                None => None,
                Some(Place::Together(column)) => cell(column).map(|text| match triple(text) {
                    Some(values) => color(values),
                    None => notation.color(text),
                }),
                Some(Place::Apart(columns)) => match columns.map(cell) {
                    [None, None, None] => None,
                    [Some(x), Some(y), Some(z)] => {
                        Some(color([number(x)?, number(y)?, number(z)?]))
                    }
                    _ => return Err(RowError::Incomplete),
                },
            };
            Ok(read.transpose()?)
        };
        let lab = three(self.lab, &|values| notation.of(Model::Lab, values))?;
        let rgb = three(self.rgb, &|values| notation.rgb(values))?;
        let hex = self
            .hex
            .and_then(cell)
            .map(|text| notation.hex(text))
            .transpose()?;
        let any = self
            .any
            .and_then(cell)
            .map(|text| notation.color(text))
            .transpose()?;
        if let (None, Some(hex), Some(rgb)) = (&lab, &hex, &rgb)
            && hex != rgb
        {
            return Err(RowError::Disagree(hex.given.clone(), rgb.given.clone()));
        }
        Ok(Named {
            name: self.name.and_then(cell).unwrap_or_default().into(),
            color: lab.or(hex).or(rgb).or(any).ok_or(RowError::NoColor)?,
        })
    }
}
