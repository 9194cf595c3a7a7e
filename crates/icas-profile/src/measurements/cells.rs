//! Splitting text into rows and cells, and reading a cell as a number. Measurements, colour lists and
//! curves all read their CSV through this.
//!
//! A CSV library would not do: CGATS separates by runs of blanks, and a spreadsheet leaves it
//! with quotes that are doubled but not wrapped.

use super::MeasurementError;
use super::error::excerpt;
use super::text::{self, Line};

/// The most columns in a table. Spectra at every nanometre take about 500.
pub(crate) const MAX_COLUMNS: usize = 4096;
/// How many line breaks a quoted cell may hold.
const MAX_LINES_IN_A_CELL: usize = 8;

/// What stands between cells.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Separator {
    /// Any run of spaces and tabs. A cell can only be empty if it is quoted.
    Blanks,
    /// One of this character.
    Mark(char),
}

impl Separator {
    pub(super) const TAB: Self = Self::Mark('\t');
    pub(super) const COMMA: Self = Self::Mark(',');

    fn matches(self, c: char) -> bool {
        match self {
            Self::Blanks => c.is_whitespace(),
            Self::Mark(mark) => c == mark,
        }
    }

    /// The line's cells, without quotes or padding. Stops one past [`MAX_COLUMNS`].
    pub(crate) fn split(self, line: &str) -> Vec<&str> {
        let mut cells = self.raw(line);
        for cell in &mut cells {
            *cell = cell.trim_matches(|c: char| c == '"' || c.is_whitespace());
        }
        cells
    }

    /// The same for cells that may be names: quotes inside them are kept, and spaces are single.
    pub(crate) fn texts(self, line: &str) -> Vec<String> {
        let text = |cell: &str| {
            let words = unquoted(&unquoted(cell)).replace(['\u{FEFF}', '\u{200B}'], "");
            Vec::from_iter(words.split_whitespace()).join(" ")
        };
        self.raw(line).into_iter().map(text).collect()
    }

    fn raw(self, line: &str) -> Vec<&str> {
        let blank = |c: char| c.is_whitespace() && self != Self::Mark(c);
        let mut cells = Vec::new();
        let mut rest = line;
        while cells.len() <= MAX_COLUMNS {
            rest = rest.trim_start_matches(blank);
            if rest.is_empty() && self == Self::Blanks {
                break;
            }
            let (cell, after) = rest.split_at(self.cell_length(rest));
            cells.push(cell);
            let mut after = after.chars();
            if after.next().is_none() {
                break;
            }
            rest = after.as_str();
        }
        cells
    }

    /// The bytes up to the first separator outside quotes.
    fn cell_length(self, text: &str) -> usize {
        let body = text.trim_start_matches('"');
        let opening = text.len() - body.len();
        let empty = body.chars().next().is_none_or(|c| self.matches(c));
        // `""two words""` closes on two quotes, as it opened.
        let step = if opening == 2 && !empty { 4 } else { 2 };
        let mut quotes = 0;
        for (index, c) in text.char_indices() {
            if c == '"' && opening > 0 {
                quotes += 1;
            } else if self.matches(c) && quotes % step == 0 {
                return index;
            }
        }
        text.len()
    }
}

/// A cell without the quotes around it, or the `="…"` that keeps a spreadsheet from seeing a number.
fn unquoted(cell: &str) -> String {
    let cell = cell.trim();
    let opened = cell.strip_prefix("=\"").or(cell.strip_prefix('"'));
    let inner = opened.and_then(|rest| rest.strip_suffix('"'));
    inner.map_or(cell.into(), |inner| inner.replace("\"\"", "\""))
}

fn has_odd_quotes(line: &str) -> bool {
    line.matches('"').count() % 2 == 1
}

/// Whether the line ends inside a quoted cell. An inch mark opens none.
pub(crate) fn has_open_quote(line: &str) -> bool {
    let before = line.rsplit_once('"').map_or("", |(before, _)| before);
    has_odd_quotes(line) && (before.is_empty() || before.ends_with([',', ';', '\t', '"']))
}

/// The lines, with those joined that a line break inside a quoted cell divides.
pub(crate) fn records(text: &str) -> impl Iterator<Item = Line<'_>> {
    let offset = |line: &Line| line.text.as_ptr().addr() - text.as_ptr().addr();
    let mut lines = text::lines(text);
    std::iter::from_fn(move || {
        let mut line = lines.next()?;
        let mut ahead = lines.clone();
        let mut near = ahead.by_ref().take(MAX_LINES_IN_A_CELL);
        if has_open_quote(line.text)
            && let Some(last) = near.find(|line| has_odd_quotes(line.text))
            && !has_open_quote(last.text)
        {
            line.text = &text[offset(&line)..offset(&last) + last.text.len()];
            lines = ahead;
        }
        Some(line)
    })
}

/// A finite number as people and spreadsheets write it. No value in a measurement file reaches a
/// thousand, so a comma is always the decimal mark.
pub(crate) fn number(cell: &str) -> Option<f64> {
    let plain = cell.parse().ok().or_else(|| {
        cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\'' | '"' | '=' | '%'))
            .replace(',', ".")
            .replace(['\u{2212}', '\u{2013}'], "-")
            .parse()
            .ok()
    });
    plain.filter(|value: &f64| value.is_finite())
}

/// As [`number`], with an error that names the field.
pub(super) fn required_number(
    cell: &str,
    field: &str,
    line: usize,
) -> Result<f64, MeasurementError> {
    number(cell).ok_or_else(|| {
        let found = match cell {
            "" => "is empty".to_owned(),
            _ => format!("is {}, which is not a number", excerpt(cell)),
        };
        let problem = format!(
            "{} {found}; correct it or remove the sample",
            excerpt(field)
        );
        MeasurementError::invalid(line, problem)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_keep_a_cell_together() {
        let cells = Separator::Blanks.split(r#" 1 "a b"  ""c d"" """e f""" "" 5" 6 "#);
        assert_eq!(cells, ["1", "a b", "c d", "e f", "", "5", "6"]);
        let cells = Separator::COMMA.split(r#"1, "2,5",,"","a"",b","#);
        assert_eq!(cells, ["1", "2,5", "", "", "a\"\",b", ""]);
    }

    #[test]
    fn numbers_are_finite_and_have_one_decimal_mark() {
        for cell in ["-1.5", "-1,5", "\u{2212}1.5", "-1,5 %", "-15E-1", "'-1.5"] {
            assert_eq!(number(cell), Some(-1.5), "{cell}");
        }
        for cell in ["", "NaN", "inf", "1e999", "1,234.5", "1.2.3", "01.Mai"] {
            assert_eq!(number(cell), None, "{cell}");
        }
    }
}
