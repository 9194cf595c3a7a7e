//! The result of `color` as rows, for a terminal or a spreadsheet.

use crate::color::Named;
use crate::page::text::{columns, fixed};

pub(super) enum Cell {
    Text(String),
    /// With its decimals.
    Number(f64, usize),
}

/// A row for each colour. Its name and what was given come before these columns.
pub(super) struct Table<'a> {
    pub(super) colors: &'a [Named],
    /// Each column's title on a terminal, and in a spreadsheet.
    pub(super) head: Vec<[String; 2]>,
    pub(super) rows: Vec<Vec<Cell>>,
}

impl Table<'_> {
    pub(super) fn lines(&self) -> Vec<String> {
        let mut rows = self.cells(["Name", "Colour"], 0, str::to_owned);
        let has_names = self.colors.iter().any(|named| !named.name.is_empty());
        if !has_names {
            rows.iter_mut().for_each(|row| drop(row.remove(0)));
        }
        let text = columns(&rows, 1 + usize::from(has_names));
        text.lines().map(String::from).collect()
    }

    pub(super) fn csv(&self) -> std::io::Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in self.cells(["name", "color"], 1, as_text) {
            writer.write_record(row)?;
        }
        writer.into_inner().map_err(csv::IntoInnerError::into_error)
    }

    /// `titles` is which of each column's two titles to use.
    fn cells(&self, first: [&str; 2], titles: usize, text: fn(&str) -> String) -> Vec<Vec<String>> {
        let head = first
            .into_iter()
            .chain(self.head.iter().map(|both| both[titles].as_str()));
        let cell = |cell: &Cell| match cell {
            Cell::Text(words) => text(words),
            Cell::Number(value, decimals) => fixed(*value, *decimals),
        };
        let row = |(named, cells): (&Named, &Vec<Cell>)| {
            let first = [text(&named.name), text(&named.color.given)];
            first.into_iter().chain(cells.iter().map(cell)).collect()
        };
        let rows = self.colors.iter().zip(&self.rows).map(row);
        [head.map(text).collect()].into_iter().chain(rows).collect()
    }
}

/// A spreadsheet takes a cell that starts with one of `= + - @` for a formula, unless an apostrophe
/// comes first. Where lists are parted by semicolons, a cell also starts after each of those.
fn as_text(words: &str) -> String {
    let guard = |part: &str| match part
        .trim_start_matches([' ', '"'])
        .starts_with(['=', '+', '-', '@'])
    {
        true => format!("'{part}"),
        false => part.to_owned(),
    };
    let words = crate::cli::console::printable(words);
    words.split_inclusive(';').map(guard).collect()
}
