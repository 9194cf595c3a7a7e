//! Libraries with a colour in each row: CGATS text, and CSV as spreadsheets save it.

use icas_core::{Lab, Xyz};

use super::{Color, Result, Swatch, SwatchError, faulty, spectrum_color};
use crate::measurements::cells::{self, Separator};
use crate::measurements::conditions;
use crate::measurements::spectrum::Weights;
use crate::measurements::text::{self, Line};

/// The headings of the column of names, best first.
const NAMES: &str = "samplename name colorname colourname spotname inkname swatchname spot spotcolor \
    spotcolour ink swatch color colour farbe farbname sampleid id";

/// Where a row holds its colour.
enum Values {
    Lab([usize; 3]),
    Spectrum(Vec<usize>, Weights),
    Xyz([usize; 3]),
    Rgb([usize; 3]),
    Hex(usize),
    Cmyk([usize; 4]),
}

struct Columns {
    name: usize,
    values: Values,
    count: usize,
}

fn is_cgats(text: &str) -> bool {
    text::lines(text).any(|line| keyword(line) == "BEGIN_DATA_FORMAT")
}

pub(super) fn read(text: &str) -> Result<Vec<Swatch>> {
    let is_blank = |line: &Line| {
        line.text
            .chars()
            .all(|c| c.is_whitespace() || ",;\"".contains(c))
    };
    let lines = text::lines(text).filter(|line| !is_blank(line));
    if is_cgats(text) {
        cgats(lines)
    } else {
        spreadsheet(lines)
    }
}

fn keyword(line: Line<'_>) -> String {
    text::first_word(line.text).0.to_ascii_uppercase()
}

fn spreadsheet<'a>(mut lines: impl Iterator<Item = Line<'a>>) -> Result<Vec<Swatch>> {
    let separators = ['\t', ';', ',', '|'].map(Separator::Mark);
    // A title, or Excel's `sep=;`, may come before the headings.
    let headings = lines.by_ref().take(10).find_map(|line| {
        separators.into_iter().find_map(|separator| {
            Some((separator, Columns::find(&separator.split(line.text), true)?))
        })
    });
    let (separator, columns) = headings.ok_or(SwatchError::Columns)?;
    let rows = lines.filter(|line| !line.text.starts_with("# "));
    rows.map(|line| columns.swatch(&separator.split(line.text), line.number))
        .collect()
}

fn cgats<'a>(lines: impl Iterator<Item = Line<'a>>) -> Result<Vec<Swatch>> {
    let mut lines = lines.filter(|line| !line.text.trim_start().starts_with('#'));
    let mut swatches = Vec::new();
    let mut format = String::new();
    let mut illuminant = String::new();
    let mut observer = String::new();
    while let Some(line) = lines.next() {
        let value = || {
            text::first_word(line.text)
                .1
                .trim_matches(|c: char| c.is_whitespace() || "\",;".contains(c))
        };
        let mut up_to = |end: &str| {
            let mut block = Vec::new();
            loop {
                match lines.next().ok_or(SwatchError::CutOff)? {
                    line if keyword(line) == end => return Ok(block),
                    line => block.push(line),
                }
            }
        };
        match keyword(line).as_str() {
            "ILLUMINATION_NAME" | "ILLUMINANT" => illuminant = value().into(),
            "OBSERVER_ANGLE" | "OBSERVER" => observer = value().into(),
            "BEGIN_DATA_FORMAT" => {
                format = up_to("END_DATA_FORMAT")?
                    .iter()
                    .map(|line| line.text)
                    .collect::<Vec<_>>()
                    .join(" ");
            }
            "BEGIN_DATA" => {
                let rows = up_to("END_DATA")?;
                let mark = [';', ',']
                    .into_iter()
                    .find(|&mark| format.trim_end_matches(mark).contains(mark));
                let separator = mark.map_or(Separator::Blanks, Separator::Mark);
                let fields = separator.split(&format);
                let other = conditions::describe(&illuminant, &observer);
                let columns = Columns::find(&fields, other.is_none());
                let columns =
                    columns.ok_or(other.map_or(SwatchError::Columns, SwatchError::Colorimetry))?;
                for row in rows {
                    // Names with spaces are not always quoted where tabs part the cells.
                    let by_tabs = Separator::Mark('\t').split(row.text.trim());
                    let cells = if by_tabs.len() == fields.len() {
                        by_tabs
                    } else {
                        separator.split(row.text)
                    };
                    swatches.push(columns.swatch(&cells, row.number)?);
                }
            }
            _ => {}
        }
    }
    Ok(swatches)
}

impl Columns {
    /// Unless `is_d50`, only a spectrum will do.
    fn find(headings: &[&str], is_d50: bool) -> Option<Self> {
        let fold = |heading: &&str| {
            heading
                .replace(|c: char| !c.is_alphanumeric(), "")
                .to_lowercase()
        };
        let headings: Vec<String> = headings.iter().map(fold).collect();
        let after = |from: usize, names: &str| {
            names.split(' ').find_map(|name| {
                Some(
                    from + headings[from..]
                        .iter()
                        .position(|heading| heading == name)?,
                )
            })
        };
        let place = |names: &str| after(0, names);
        // `B` may be there twice, for Lab and for RGB, and follows its fellows.
        let three = |[first, second, third]: [&str; 3]| {
            let second = place(second)?;
            Some([
                place(first)?,
                second,
                after(second, third).or_else(|| place(third))?,
            ])
        };
        let lab = three([
            "labl l ciel lstar",
            "laba a ciea astar",
            "labb b cieb bstar",
        ])
        .map(Values::Lab);
        let spectrum = || {
            let wavelength = |heading: &String| {
                let digits = heading.trim_matches(char::is_alphabetic);
                digits
                    .parse::<f64>()
                    .ok()
                    .filter(|nanometres| (300.0..=900.0).contains(nanometres))
            };
            let bands = headings
                .iter()
                .enumerate()
                .filter_map(|(at, heading)| Some((at, wavelength(heading)?)));
            let (places, wavelengths): (Vec<usize>, Vec<f64>) = bands.unzip();
            Some(Values::Spectrum(places, Weights::new(&wavelengths).ok()?))
        };
        let cmyk = || {
            let [c, m, y] = three(["cmykc c cyan", "cmykm m magenta", "cmyky y yellow"])?;
            Some(Values::Cmyk([c, m, y, place("cmykk k black")?]))
        };
        let values = match is_d50 {
            false => spectrum(),
            true => (lab.or_else(spectrum))
                .or_else(|| three(["xyzx x", "xyzy y", "xyzz z"]).map(Values::Xyz))
                .or_else(|| three(["rgbr r red", "rgbg g green", "rgbb b blue"]).map(Values::Rgb))
                .or_else(|| place("hex html").map(Values::Hex))
                .or_else(cmyk),
        };
        let count = headings.iter().rposition(|heading| !heading.is_empty())? + 1;
        Some(Self {
            name: place(NAMES)?,
            values: values?,
            count,
        })
    }

    fn swatch(&self, row: &[&str], line: usize) -> Result<Swatch> {
        let cell = |at: usize| row.get(at).copied().unwrap_or_default();
        let name = cell(self.name).replace("\"\"", "\"");
        let wrong = |problem: &str| faulty(&name, format!("in line {line} {problem}"));
        if name.is_empty() {
            return Err(wrong("has no name"));
        }
        if row.iter().skip(self.count).any(|cell| !cell.is_empty()) {
            return Err(wrong(
                "has more cells than there are columns; put its name in quotes",
            ));
        }
        let number = |at: usize| {
            cells::number(cell(at)).ok_or_else(|| wrong("has a value that is no number"))
        };
        let three = |[a, b, c]: [usize; 3], scale: f64| {
            Ok([number(a)?, number(b)?, number(c)?].map(|value| value / scale))
        };
        let color = match &self.values {
            Values::Lab(places) => Color::Lab(Lab::from(three(*places, 1.0)?)),
            Values::Xyz(places) => Color::Lab(Xyz::from(three(*places, 100.0)?).to_lab()),
            Values::Rgb(places) => Color::Rgb(three(*places, 255.0)?),
            Values::Cmyk([c, m, y, k]) => Color::Cmyk(
                [number(*c)?, number(*m)?, number(*y)?, number(*k)?].map(|percent| percent / 100.0),
            ),
            Values::Spectrum(places, weights) => {
                let values: Vec<f64> =
                    places.iter().map(|&at| number(at)).collect::<Result<_>>()?;
                Color::Lab(spectrum_color(weights, &values))
            }
            Values::Hex(at) => {
                let digits = cell(*at).trim_start_matches('#');
                let code = u32::from_str_radix(digits, 16)
                    .ok()
                    .filter(|_| digits.len() == 6);
                let [_, rgb @ ..] = code
                    .ok_or_else(|| wrong("is not six hexadecimal digits"))?
                    .to_be_bytes();
                Color::Rgb(rgb.map(|code| f64::from(code) / 255.0))
            }
        };
        Ok(Swatch::new(name, color))
    }
}
