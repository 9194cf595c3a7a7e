//! Splitting a line into cells, and reading a cell as a number.
//!
//! A CSV library would not do: CGATS separates by runs of blanks, and a spreadsheet leaves it
//! with quotes that are doubled but not wrapped.

use super::MeasurementError;
use super::error::excerpt;

/// The most columns in a table. Spectra at every nanometre take about 500.
pub(super) const MAX_COLUMNS: usize = 4096;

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
        let blank = |c: char| c.is_whitespace() && self != Self::Mark(c);
        let mut cells = Vec::new();
        let mut rest = line;
        while cells.len() <= MAX_COLUMNS {
            rest = rest.trim_start_matches(blank);
            if rest.is_empty() && self == Self::Blanks {
                break;
            }
            let (cell, after) = rest.split_at(self.cell_length(rest));
            cells.push(cell.trim_matches(|c: char| c == '"' || c.is_whitespace()));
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
