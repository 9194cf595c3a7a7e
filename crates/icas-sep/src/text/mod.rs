//! Plain text: reading it as it was saved, and writing figures and tables in it.

mod encoding;

pub(crate) use encoding::decode;

/// `value` to so many decimals, and never −0.
pub(crate) fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    (value * scale).round() / scale + 0.0
}

/// The same as text, with trailing zeros.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    format!("{:.decimals$}", rounded(value, decimals as i32))
}

/// A colour's three values, with spaces between.
pub(crate) fn triple(values: [f64; 3], decimals: usize) -> String {
    values.map(|value| fixed(value, decimals)).join(" ")
}

/// `#rrggbb`.
pub(crate) fn hex([r, g, b]: [u8; 3]) -> String {
    format!("#{r:02x}{g:02x}{b:02x}")
}

/// `1,234,567`.
pub(crate) fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// `a`, `a and b`, `a, b and c`.
pub(crate) fn listed(names: &[&str]) -> String {
    match names {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => names.concat(),
    }
}

/// Text from a file, with nothing in it that a terminal would act on.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// One very long name is not worth padding every other row for.
const WIDEST_COLUMN: usize = 60;

/// The widths of columns, of which the first few are flush left and the others flush right.
pub(crate) struct Columns {
    widths: Vec<usize>,
    left: usize,
}

impl Columns {
    /// Columns that fit these rows.
    pub(crate) fn new(rows: &[Vec<String>], left: usize) -> Self {
        let width = |column: usize| {
            let cells = rows.iter().filter_map(|row| row.get(column));
            cells
                .map(|cell| cell.chars().count().min(WIDEST_COLUMN))
                .max()
        };
        let widths = (0..).map_while(width).collect();
        Self { widths, left }
    }

    pub(crate) fn line(&self, row: &[String]) -> String {
        let cell = |(column, (cell, &width)): (usize, (&String, &usize))| match printable(cell) {
            cell if column < self.left => format!("{cell:<width$}"),
            cell => format!("{cell:>width$}"),
        };
        let cells: Vec<String> = row.iter().zip(&self.widths).enumerate().map(cell).collect();
        cells.join("  ").trim_end().to_owned()
    }
}

/// Rows in [`Columns`], each with its line end.
pub(crate) fn columns(rows: &[Vec<String>], left: usize) -> String {
    let columns = Columns::new(rows, left);
    rows.iter().map(|row| columns.line(row) + "\n").collect()
}
