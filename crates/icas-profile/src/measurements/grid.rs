//! Lines of text under column names, and their division into cells.

use super::cells::{MAX_COLUMNS, Separator};
use super::text::{Line, is_padding};
use super::{MeasurementError, Measurements};

type Result<T> = std::result::Result<T, MeasurementError>;

/// The most values in a table: what the largest file holds at four bytes each.
const MAX_CELLS: usize = Measurements::MAX_BYTES / 4;

#[derive(Clone)]
pub(crate) struct Grid<'a> {
    /// The line of the column names.
    pub(crate) line: usize,
    /// A spreadsheet's spare columns have empty names.
    pub(crate) fields: Vec<&'a str>,
    separator: Separator,
    lines: Vec<Line<'a>>,
}

/// One cell for each of the grid's fields.
pub(crate) struct Row<'a> {
    pub(crate) line: usize,
    pub(crate) cells: Vec<&'a str>,
}

impl<'a> Grid<'a> {
    pub(crate) fn new(line: usize, fields: &[&'a str], separator: Separator) -> Result<Self> {
        let count = fields.iter().rposition(|name| !name.is_empty());
        let count = count.map_or(0, |last| last + 1);
        if count == 0 || count > MAX_COLUMNS {
            let problem = format!("a table needs 1 to {MAX_COLUMNS} named columns");
            return Err(MeasurementError::invalid(line, problem));
        }
        Ok(Self {
            line,
            fields: fields[..count].to_vec(),
            separator,
            lines: Vec::new(),
        })
    }

    pub(crate) fn push(&mut self, line: Line<'a>) -> Result<()> {
        // A row may be wrapped over several lines, so patches are counted later.
        if self.lines.len() >= 16 * Measurements::MAX_PATCHES {
            return Err(MeasurementError::TooManyPatches);
        }
        self.lines.push(line);
        Ok(())
    }

    /// Whether the row on the file's `last_line` lacks cells, or lacks decimals that every other
    /// row has. Nothing else shows that a file without an end mark was cut off.
    pub(crate) fn last_row_is_cut(&self, last_line: usize) -> bool {
        let Some((last, others)) = self.lines.split_last() else {
            return false;
        };
        let decimals = |line: &Line| {
            let cell = *self.split(line.text)?.last()?;
            Some(
                cell.find(['.', ','])
                    .map_or(0, |mark| cell.len() - mark - 1),
            )
        };
        let usual = others.first().and_then(decimals);
        last.number == last_line
            && usual.is_some()
            && if self.split(last.text).is_some() {
                others.len() >= 8
                    && decimals(last) < usual
                    && others.iter().all(|line| decimals(line) == usual)
            } else {
                self.separator.split(last.text).len() < self.fields.len()
            }
    }

    pub(crate) fn named_fields(&self) -> usize {
        self.fields.iter().filter(|name| !name.is_empty()).count()
    }

    /// The rows, of which the header says there are `stated`.
    pub(crate) fn rows(&self, stated: Option<f64>) -> Result<Vec<Row<'a>>> {
        let first = self.lines.first().ok_or(MeasurementError::NoPatches)?;
        // CGATS lets rows wrap, but a short row among whole ones is damage.
        let wrapped = self.separator == Separator::TAB && self.split(first.text).is_none();
        let mut rows = Vec::new();
        let mut lines = self.lines.iter();
        while let Some(line) = lines.next() {
            let cells = if wrapped {
                let mut words = Separator::Blanks.split(line.text);
                while words.len() < self.named_fields()
                    && let Some(more) = lines.next()
                {
                    words.extend(Separator::Blanks.split(more.text));
                }
                self.spread(words)
            } else {
                self.split(line.text)
            };
            let mut cells = cells.ok_or_else(|| self.wrong_length(*line))?;
            cells.shrink_to_fit();
            rows.push(Row {
                line: line.number,
                cells,
            });
            if rows.len() > Measurements::MAX_PATCHES {
                return Err(MeasurementError::TooManyPatches);
            } else if rows.len() * self.fields.len() > MAX_CELLS {
                let problem =
                    format!("the table has over {MAX_CELLS} values; export fewer columns");
                return Err(MeasurementError::invalid(line.number, problem));
            }
        }
        // Without the count to confirm it, two short rows could pass for a wrapped one.
        if wrapped && stated != Some(rows.len() as f64) {
            return Err(self.wrong_length(*first));
        }
        Ok(rows)
    }

    /// The line's cells, if there is one for each field.
    fn split(&self, line: &'a str) -> Option<Vec<&'a str>> {
        // A spreadsheet that did not split the line keeps it in one quoted cell.
        let bare = line.trim_matches(is_padding);
        if line.starts_with('"') && line.matches('"').count() == 2 && !bare.contains('"') {
            return self.spread(Separator::Blanks.split(bare));
        }
        let mut cells = self.separator.split(line);
        let count = self.fields.len();
        let spare = |cell: &&str| cell.is_empty();
        let comment = cells
            .iter()
            .skip(count)
            .position(|cell| cell.starts_with('#'));
        cells.truncate(comment.map_or(cells.len(), |at| count + at));
        let fits = cells.len() >= count && cells[count..].iter().all(spare);
        // Tabs may be there to line values up rather than to separate them.
        let lined_up = || {
            cells
                .iter()
                .zip(&self.fields)
                .all(|(cell, name)| cell.is_empty() == name.is_empty())
        };
        if fits && (self.separator != Separator::TAB || lined_up()) {
            cells.truncate(count);
            return Some(cells);
        }
        let spaced_cell = fits && cells.iter().any(|cell| cell.contains(' '));
        let by_blanks = (self.separator == Separator::TAB && !spaced_cell)
            .then(|| self.spread(Separator::Blanks.split(line)))
            .flatten();
        cells.truncate(count);
        by_blanks.or(fits.then_some(cells))
    }

    /// Puts one word under each named field.
    fn spread(&self, words: Vec<&'a str>) -> Option<Vec<&'a str>> {
        let count = self.named_fields();
        if words.len() < count || words.get(count).is_some_and(|word| !word.starts_with('#')) {
            return None;
        }
        let mut words = words.into_iter();
        let cell = |name: &&str| {
            if name.is_empty() {
                Some("")
            } else {
                words.next()
            }
        };
        self.fields.iter().map(cell).collect()
    }

    fn wrong_length(&self, line: Line) -> MeasurementError {
        let cells = match self.separator {
            Separator::TAB => Separator::Blanks.split(line.text),
            other => other.split(line.text),
        };
        let found = cells.iter().filter(|cell| !cell.is_empty()).count();
        let wanted = self.named_fields();
        let advice = if found > wanted && self.separator == Separator::COMMA {
            "if its numbers have decimal commas, save the file with semicolons"
        } else {
            "correct or remove it"
        };
        let problem = format!(
            "the row has {found} value(s) but line {} names {wanted} columns; {advice}",
            self.line
        );
        MeasurementError::invalid(line.number, problem)
    }
}
