//! Which columns of a list hold what.

use super::value::{is_hex, number, numbers};
use super::{Notation, Reading, RowError};
use crate::measurements::conditions;
use crate::measurements::keywords::Keywords;
use crate::measurements::spectrum::Weights;
use crate::swatches::spectrum_color;

/// Titles of a column of names, the likeliest first.
const NAMES: &str = "name colorname samplename spotname inkname swatchname spot spotcolor brandcolor \
    ink swatch color farbe farbname label title description brand sampleid id";
const HEX: &str = "hex hexcode hexcolor hexvalue colorhex rgbhex hexadecimal html web";
/// Titles of a column of colours in any notation.
const ANY: &str = "color value code colorcode colorvalue";
const RGB: [&str; 3] = ["r red rgbr", "g green rgbg", "b blue rgbb"];
const LAB: [&str; 3] = ["l labl ciel lstar", "a laba ciea astar", "labb cieb bstar"];
const XYZ: [&str; 3] = ["x xyzx", "y xyzy", "z xyzz"];
const CMYK: [&str; 4] = [
    "c cyan cmykc",
    "m magenta cmykm",
    "y yellow cmyky",
    "k black cmykk",
];
/// Inks without which the CMYK of a recipe is another colour.
const OTHER_INKS: &str = "o orange g green v violet";
const LIGHT: &str = "illuminant illumination illobs illuminantobserver observer";

/// Where a colour's values are: in a column each, or together in one.
#[derive(Clone, Copy)]
enum Place<const N: usize> {
    Apart([usize; N]),
    Together(usize),
}

impl<const N: usize> Place<N> {
    fn columns(&self) -> &[usize] {
        match self {
            Self::Apart(columns) => columns,
            Self::Together(column) => std::slice::from_ref(column),
        }
    }
}

/// A header's titles, as bare lower-case letters.
struct Titles<'a> {
    header: &'a [String],
    bare: Vec<String>,
}

impl<'a> Titles<'a> {
    fn new(header: &'a [String]) -> Self {
        let mut bare: Vec<String> = header.iter().map(|title| essence(title)).collect();
        // "B" is blue or b*, by what it follows or by what else there is.
        let has = |wanted: &str| bare.iter().any(|title| title == wanted);
        let has_green = has("g");
        let has_lab = has("a") && has("l");
        for column in 0..bare.len() {
            let follows_a = column > 0 && bare[column - 1] == "a";
            let is_opponent = !has_green || follows_a || header[column].contains('*');
            if bare[column] == "b" && has_lab && is_opponent {
                bare[column] = "labb".into();
            }
        }
        Self { header, bare }
    }

    /// The columns that have one of the titles in `wanted`.
    fn all(&self, wanted: &str) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.bare.len())
            .filter(move |&at| wanted.split(' ').any(|title| title == self.bare[at]))
    }

    /// Where values are given for several lights, those for D50 are the ones.
    fn only(&self, wanted: &str) -> Result<Option<usize>, RowError> {
        let is_d50 = |&at: &usize| other_light(qualifier(&self.header[at])).is_none();
        match self.all(wanted).filter(is_d50).collect::<Vec<_>>()[..] {
            [] => Ok(self.all(wanted).next()),
            [one] => Ok(Some(one)),
            [_, second, ..] => Err(RowError::Twice(self.header[second].clone())),
        }
    }

    fn three(&self, apart: [&str; 3], together: &str) -> Result<Option<Place<3>>, RowError> {
        let [x, y, z] = apart.map(|wanted| self.only(wanted));
        Ok(match [x?, y?, z?] {
            [Some(x), Some(y), Some(z)] => Some(Place::Apart([x, y, z])),
            _ => self.only(together)?.map(Place::Together),
        })
    }

    /// "C" may also be chroma, and "Y" is in both XYZ and CMYK. Each title is taken from the column
    /// nearest to that of `anchor`, which has one meaning.
    fn around<const N: usize>(
        &self,
        anchor: &str,
        apart: [&str; N],
        together: &str,
    ) -> Option<Place<N>> {
        let nearest = |anchor: usize| {
            let found = apart.map(|wanted| self.all(wanted).min_by_key(|at| at.abs_diff(anchor)));
            Vec::from_iter(found.into_iter().flatten()).try_into().ok()
        };
        let apart = self.all(anchor).next().and_then(nearest).map(Place::Apart);
        apart.or_else(|| self.all(together).next().map(Place::Together))
    }

    fn spectrum(&self) -> Option<(Vec<usize>, Weights)> {
        let band = |(at, title): (usize, &String)| {
            let wavelength = number(title.trim_matches(|c: char| !c.is_ascii_digit())).ok()?;
            (300.0..=900.0)
                .contains(&wavelength)
                .then_some((at, wavelength))
        };
        let (columns, wavelengths): (_, Vec<f64>) =
            self.header.iter().enumerate().filter_map(band).unzip();
        Some((columns, Weights::new(&wavelengths).ok()?))
    }
}

/// What follows a title's name: a unit in brackets, or a light as in `L* D65/10`.
fn qualifier(title: &str) -> &str {
    let starts = |&(at, c): &(usize, char)| {
        let names_daylight = title.get(at..at + 3).is_some_and(conditions::is_daylight);
        "([".contains(c) || (at > 0 && names_daylight)
    };
    title
        .char_indices()
        .find(starts)
        .map_or("", |(at, _)| &title[at..])
}

fn essence(title: &str) -> String {
    let name = title[..title.len() - qualifier(title).len()].to_lowercase();
    name.replace(|c: char| !c.is_alphanumeric(), "")
        .replace("colour", "color")
}

/// The light in a text such as `(D65/10°)` or `C/2`, if it is not D50 with the 2° observer.
fn other_light(text: &str) -> Option<String> {
    // The letters of "L*a*b*" are no illuminants.
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '*');
    let lights: Vec<&str> = words.filter(|word| !word.contains('*')).collect();
    conditions::describe(&lights.join(" "), text)
}

/// What a header says.
pub(super) struct Columns {
    count: usize,
    name: Option<usize>,
    lab: Option<Place<3>>,
    spectrum: Option<(Vec<usize>, Weights)>,
    xyz: Option<Place<3>>,
    hex: Option<usize>,
    rgb: Option<Place<3>>,
    any: Option<usize>,
    cmyk: Option<Place<4>>,
    other_inks: Vec<(usize, String)>,
    recipe: Option<usize>,
    /// Whether each column's title says that it is in percent.
    in_percent: Vec<bool>,
    /// The light of the Lab and XYZ values, if it is not D50 with the 2° observer.
    other_light: Option<String>,
    /// The columns in which each row names its light.
    lights: Vec<usize>,
}

impl Columns {
    /// `None` when the row is no header. `below` is the row after it.
    pub(super) fn of(header: &[String], below: &[String]) -> Result<Option<Self>, RowError> {
        let titles = Titles::new(header);
        let spectrum = titles.spectrum();
        // A colour that is called "Web" or "Lab" does not make its row a header.
        let is_code = |cell: &String| cell.len() > 3 && is_hex(cell) && !cell.contains(' ');
        let figures = header.iter().filter(|cell| number(cell).is_ok()).count();
        if header.iter().any(is_code) || (figures >= 3 && spectrum.is_none()) {
            return Ok(None);
        }
        let holds_colors = |&at: &usize| {
            below
                .get(at)
                .is_some_and(|cell| is_hex(cell) || cell.ends_with(')'))
        };
        let named = |at: usize| (at, header[at].clone());
        let mut columns = Self {
            count: header.len(),
            name: None,
            lab: titles.three(LAB, "lab cielab")?,
            spectrum,
            xyz: titles.around(XYZ[0], XYZ, "xyz"),
            hex: titles.only(HEX)?,
            rgb: titles.three(RGB, "rgb srgb")?,
            any: None,
            cmyk: titles.around(CMYK[1], CMYK, "cmyk"),
            other_inks: titles.all(OTHER_INKS).map(named).collect(),
            recipe: titles.only("recipe")?,
            in_percent: header.iter().map(|title| title.contains('%')).collect(),
            other_light: None,
            lights: titles.all(LIGHT).collect(),
        };
        if !columns.is_measured() && columns.hex.is_none() && columns.rgb.is_none() {
            // Beside CMYK, "Red (coated)" under "Colour" is a name.
            let is_color = |at: &usize| {
                columns.cmyk.is_none() || Notation::default().color(&below[*at]).is_ok()
            };
            columns.any = titles.all(ANY).filter(holds_colors).rfind(is_color);
        }
        let taken = columns.of_colors();
        if taken.is_empty() {
            return Ok(None);
        }
        let recipe = columns.recipe;
        let is_free = |at: &usize| !taken.contains(at) && recipe != Some(*at);
        let has_words = |&at: &usize| {
            below
                .get(at)
                .is_some_and(|cell| cell.contains(char::is_alphabetic))
        };
        let titled = NAMES
            .split(' ')
            .find_map(|name| titles.all(name).find(is_free));
        columns.name = titled.or_else(|| (0..header.len()).filter(is_free).find(has_words));
        let measured = columns.lab.or(columns.xyz);
        let mut measured = measured.iter().flat_map(Place::columns);
        columns.other_light = measured.find_map(|&at| other_light(qualifier(&header[at])));
        Ok(Some(columns))
    }

    /// The same, with what a file's keywords and title say about the light.
    pub(super) fn under(mut self, keywords: &Keywords, title: &str) -> Self {
        self.other_light = self
            .other_light
            .or(conditions::other_colorimetry(keywords, title));
        self
    }

    fn of_colors(&self) -> Vec<usize> {
        let threes = [&self.lab, &self.xyz, &self.rgb].into_iter().flatten();
        let mut columns: Vec<usize> = threes.flat_map(Place::columns).copied().collect();
        columns.extend(self.cmyk.iter().flat_map(Place::columns));
        columns.extend(self.spectrum.iter().flat_map(|(bands, _)| bands));
        columns.extend(self.hex.into_iter().chain(self.any));
        columns
    }

    fn is_measured(&self) -> bool {
        self.lab.is_some() || self.spectrum.is_some() || self.xyz.is_some()
    }

    /// Whether rows can give both a measured colour and a screen colour.
    pub(super) fn has_unused_rgb(&self) -> bool {
        self.is_measured() && (self.hex.is_some() || self.rgb.is_some())
    }

    /// A row's name and colour. A measured colour comes first, as it is what a brand specifies for
    /// print, and CMYK last, as it means nothing without its press.
    pub(super) fn read<'a>(
        &self,
        cells: &'a [String],
        notation: &Notation,
    ) -> Result<(&'a str, Reading), RowError> {
        if cells.len() > self.count {
            return Err(RowError::TooManyCells(cells.len(), self.count));
        }
        let row = Row {
            columns: self,
            cells,
            notation,
        };
        let name = self.name.and_then(|at| cell(cells, at)).unwrap_or_default();
        for read in [Row::measured, Row::on_screen, Row::in_inks] {
            if let Some(mut reading) = read(&row)? {
                reading.recipe = self.recipe.and_then(|at| cell(cells, at)).map(String::from);
                return Ok((name, reading));
            }
        }
        Err(RowError::NoColor)
    }
}

fn cell(cells: &[String], at: usize) -> Option<&str> {
    cells
        .get(at)
        .map(String::as_str)
        .filter(|cell| !cell.is_empty())
}

struct Row<'a> {
    columns: &'a Columns,
    cells: &'a [String],
    notation: &'a Notation,
}

impl Row<'_> {
    /// The numbers in these columns, or `None` if all are empty.
    fn each(&self, columns: &[usize]) -> Result<Option<Vec<f64>>, RowError> {
        let texts: Vec<&str> = columns
            .iter()
            .filter_map(|&at| cell(self.cells, at))
            .collect();
        match texts.len() {
            0 => Ok(None),
            count if count < columns.len() => Err(RowError::Incomplete),
            _ => Ok(Some(
                texts.into_iter().map(number).collect::<Result<_, _>>()?,
            )),
        }
    }

    /// The colour that `of` makes of the values at `place`, and of whether they are marked as percent.
    fn color<const N: usize>(
        &self,
        place: Option<Place<N>>,
        of: impl Fn([f64; N], bool) -> Result<Reading, super::ColorError>,
    ) -> Result<Option<Reading>, RowError> {
        let Some(place) = place else { return Ok(None) };
        let is_marked = |&at: &usize| {
            self.columns.in_percent[at]
                || cell(self.cells, at).is_some_and(|text| text.contains('%'))
        };
        let of = |values| of(values, place.columns().iter().any(is_marked));
        let reading = match place {
            Place::Apart(columns) => self
                .each(&columns)?
                .and_then(|values| values.try_into().ok())
                .map(of),
            Place::Together(at) => cell(self.cells, at)
                .map(|text| numbers(text).map_or_else(|| self.notation.read(text), of)),
        };
        Ok(reading.transpose()?)
    }

    fn measured(&self) -> Result<Option<Reading>, RowError> {
        let columns = self.columns;
        let own_light = || {
            columns.lights.iter().find_map(|&at| {
                cell(self.cells, at)
                    .filter(|&light| light != "N/A")
                    .and_then(other_light)
            })
        };
        let other_light = columns.other_light.clone().or_else(own_light);
        let lab = self.color(columns.lab, |values, _| Reading::lab(values))?;
        if lab.is_some() && other_light.is_none() {
            return Ok(lab);
        }
        if let Some((bands, weights)) = &columns.spectrum
            && let Some(values) = self.each(bands)?
        {
            return Ok(Some(Reading::spectrum(spectrum_color(weights, &values))?));
        }
        let stated = lab.or(self.color(columns.xyz, |values, _| Reading::xyz(values))?);
        match (stated, other_light) {
            (Some(_), Some(light)) => Err(RowError::Colorimetry(light)),
            (stated, _) => Ok(stated),
        }
    }

    fn on_screen(&self) -> Result<Option<Reading>, RowError> {
        let text = |at: Option<usize>| cell(self.cells, at?);
        let hex = text(self.columns.hex).map(Reading::hex).transpose()?;
        let rgb = self.color(self.columns.rgb, Reading::titled_rgb)?;
        let any = text(self.columns.any).map(|text| self.notation.read(text));
        match (hex, rgb) {
            (Some(hex), Some(rgb)) if hex.given != rgb.given => {
                Err(RowError::Disagree(hex.given, rgb.given))
            }
            (hex, rgb) => Ok(hex.or(rgb).or(any.transpose()?)),
        }
    }

    fn in_inks(&self) -> Result<Option<Reading>, RowError> {
        let cmyk = self.color(self.columns.cmyk, Reading::cmyk)?;
        let prints = |(at, _): &&(usize, String)| {
            cell(self.cells, *at).is_some_and(|text| number(text).is_ok_and(|area| area > 0.0))
        };
        match self.columns.other_inks.iter().find(prints) {
            Some((_, ink)) if cmyk.is_some() => Err(RowError::OtherInk(ink.clone())),
            _ => Ok(cmyk),
        }
    }
}
