//! A table of text under named columns, and its reading as a chart.

use super::cells::{self, MAX_COLUMNS, Separator, required_number};
use super::chart::{Chart, Sample};
use super::colors::Readings;
use super::columns::Columns;
use super::error::excerpt;
use super::inks::{self, InkValues};
use super::spectrum::Weights;
use super::text::{self, Line, is_padding};
use super::{MeasurementError, Measurements, Notes, cgats, conditions};

type Result<T> = std::result::Result<T, MeasurementError>;

/// The `KEYWORD value` lines above a table, with the keywords in capitals.
#[derive(Clone, Default)]
pub(super) struct Keywords(Vec<(String, String)>);

impl Keywords {
    /// A header is a few dozen lines; this bounds the memory that anything else can take.
    const MAX: usize = 10_000;

    pub(super) fn push(&mut self, line: Line) {
        if self.0.len() >= Self::MAX {
            return;
        }
        let (keyword, rest) = cgats::first_word(line.text);
        let mut quoted = false;
        let comment = rest.find(|c| {
            quoted ^= c == '"';
            c == '#' && !quoted
        });
        let value = rest[..comment.unwrap_or(rest.len())].trim_matches(is_padding);
        let value = text::tidy(&value.replace("\"\"", "\"")).unwrap_or_default();
        let keyword = keyword.trim_end_matches(':').to_ascii_uppercase();
        self.0.push((keyword, value));
    }

    /// Takes over what the head of the file says and this table's own keywords do not.
    pub(super) fn inherit(&mut self, head: &Self) {
        let own: std::collections::HashSet<_> = self.0.iter().map(|(key, _)| key.clone()).collect();
        let shared = |key: &String| !own.contains(key) && !key.starts_with("NUMBER_OF_");
        self.0
            .extend(head.0.iter().filter(|(key, _)| shared(key)).cloned());
    }

    pub(super) fn all<'a>(&'a self, keyword: &'a str) -> impl Iterator<Item = &'a str> {
        let entries = self.0.iter().filter(move |(key, _)| key == keyword);
        entries.map(|(_, value)| value.as_str())
    }

    /// The first value that says something, trying the keywords in turn.
    pub(super) fn first<'a>(&'a self, keywords: &'a [&str]) -> Option<&'a str> {
        let mut values = keywords.iter().flat_map(|keyword| self.all(keyword));
        values.find(|value| !value.is_empty() && !value.eq_ignore_ascii_case("unknown"))
    }
}

#[derive(Clone)]
pub(super) struct Table<'a> {
    pub(super) keywords: Keywords,
    /// The line of the column names.
    pub(super) line: usize,
    /// A spreadsheet's spare columns have empty names.
    fields: Vec<&'a str>,
    separator: Separator,
    lines: Vec<Line<'a>>,
}

/// One cell for each of the table's fields.
struct Row<'a> {
    line: usize,
    cells: Vec<&'a str>,
}

impl<'a> Table<'a> {
    pub(super) fn new(line: usize, fields: &[&'a str], separator: Separator) -> Result<Self> {
        let count = fields.iter().rposition(|name| !name.is_empty());
        let count = count.map_or(0, |last| last + 1);
        if count == 0 || count > MAX_COLUMNS {
            let problem = format!("a table needs 1 to {MAX_COLUMNS} named columns");
            return Err(MeasurementError::invalid(line, problem));
        }
        Ok(Self {
            keywords: Keywords::default(),
            line,
            fields: fields[..count].to_vec(),
            separator,
            lines: Vec::new(),
        })
    }

    pub(super) fn push(&mut self, line: Line<'a>) -> Result<()> {
        // A row may be wrapped over several lines, so patches are counted later.
        if self.lines.len() >= 16 * Measurements::MAX_PATCHES {
            return Err(MeasurementError::TooManyPatches);
        }
        self.lines.push(line);
        Ok(())
    }

    pub(super) fn has_inks(&self) -> bool {
        self.columns().is_ok_and(|columns| !columns.inks.is_empty())
    }

    pub(super) fn has_colors(&self) -> bool {
        self.columns().is_ok_and(|columns| columns.has_colors())
    }

    /// Whether the row on the file's `last_line` lacks cells, or lacks decimals that every other
    /// row has. Nothing else shows that a file without an end mark was cut off.
    pub(super) fn last_row_is_cut(&self, last_line: usize) -> bool {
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

    pub(super) fn to_chart(&self) -> Result<Chart> {
        let class = self.keywords.first(&["DEVICE_CLASS"]);
        if class.is_some_and(|class| class.eq_ignore_ascii_case("DISPLAY")) {
            return Err(MeasurementError::Monitor);
        }
        let mut columns = self.columns()?;
        let rows = self.rows()?;
        let mut notes = self.notes(rows.len());
        let column = |index: usize| rows.iter().map(|row| row.cells[index]).collect();
        inks::settle_doubtful(&mut columns, &self.fields, column, &mut notes.warnings);
        if columns.inks.is_empty() && columns.rgb {
            return Err(MeasurementError::Rgb);
        }
        if columns.inks.is_empty() && !columns.has_colors() {
            let problem = "no column holds ink values, Lab, XYZ or spectra; \
                           name them like CMYK_C and LAB_L";
            return Err(MeasurementError::invalid(self.line, problem));
        }
        let label = |row: &Row, column: Option<usize>| text::tidy(row.cells[column?]);
        let samples = rows.iter().map(|row| Sample {
            id: label(row, columns.id),
            name: label(row, columns.name),
            line: row.line,
        });
        let samples: Vec<_> = samples.collect();
        let inks = self.ink_values(&columns, &rows)?;
        let readings = self.readings(&columns, &rows)?;
        Ok(Chart {
            inks: inks.scale(&samples, &mut notes.warnings)?,
            colors: readings.resolve(&samples, &mut notes.warnings)?,
            samples,
            notes,
        })
    }

    fn columns(&self) -> Result<Columns> {
        Columns::find(&self.fields, &self.keywords)
            .map_err(|problem| MeasurementError::invalid(self.line, problem))
    }

    fn named_fields(&self) -> usize {
        self.fields.iter().filter(|name| !name.is_empty()).count()
    }

    fn rows(&self) -> Result<Vec<Row<'a>>> {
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
            rows.push(Row {
                line: line.number,
                cells: cells.ok_or_else(|| self.wrong_length(*line))?,
            });
            if rows.len() > Measurements::MAX_PATCHES {
                return Err(MeasurementError::TooManyPatches);
            }
        }
        Ok(rows)
    }

    /// The line's cells, if there is one for each field.
    fn split(&self, line: &'a str) -> Option<Vec<&'a str>> {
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
        let mut filled = cells.iter().copied().filter(|cell| !cell.is_empty());
        let by_blanks = match (filled.next(), filled.next()) {
            // A spreadsheet that did not split the line keeps it in one cell.
            (Some(whole), None) if !line.trim_end().ends_with(|c: char| c.is_ascii_digit()) => {
                self.spread(Separator::Blanks.split(whole))
            }
            _ if fits && cells.iter().any(|cell| cell.contains(' ')) => None,
            _ if matches!(self.separator, Separator::COMMA | Separator::SEMICOLON) => None,
            _ => self.spread(Separator::Blanks.split(line)),
        };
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

    fn notes(&self, rows: usize) -> Notes {
        let mut warnings = Vec::new();
        for (keyword, found, what) in [
            ("NUMBER_OF_FIELDS", self.named_fields(), "fields"),
            ("NUMBER_OF_SETS", rows, "rows"),
        ] {
            if let Some(stated) = self.keywords.all(keyword).last()
                && cells::number(stated) != Some(found as f64)
            {
                let stated = excerpt(stated);
                warnings.push(format!(
                    "{keyword} says {stated} but there are {found} {what}; all {found} are used"
                ));
            }
        }
        let limit = self.keywords.first(&["TOTAL_INK_LIMIT", "INK_LIMIT"]);
        let ink_limit = limit.and_then(cells::number);
        let ink_limit = ink_limit.filter(|limit| inks::LIMITS.contains(limit));
        if let (Some(limit), None) = (limit, ink_limit) {
            let limit = excerpt(limit);
            warnings.push(format!(
                "the ink limit {limit} is not 100 to 900% and is ignored"
            ));
        }
        if conditions::is_relative_to_paper(&self.keywords) {
            warnings.push(
                "the colours were measured relative to the paper, so the paper's own colour is unknown"
                    .into(),
            );
        }
        let text = |keywords| self.keywords.first(keywords).map(str::to_owned);
        Notes {
            name: text(&["FILE_DESCRIPTOR", "DESCRIPTOR"]),
            originator: text(&["ORIGINATOR"]),
            ink_limit,
            warnings,
        }
    }

    fn numbers(&self, row: &Row, columns: &[usize]) -> Result<Vec<f64>> {
        let number = |&at: &usize| required_number(row.cells[at], self.fields[at], row.line);
        columns.iter().map(number).collect()
    }

    fn ink_values(&self, columns: &Columns, rows: &[Row]) -> Result<InkValues> {
        let (at, names): (Vec<_>, Vec<_>) = columns.inks.iter().cloned().unzip();
        if !is_filled(rows, &at) {
            return Ok(InkValues::default());
        }
        let signed = |row: &Row| at.iter().any(|&at| row.cells[at].ends_with('%'));
        Ok(InkValues {
            names,
            rows: rows
                .iter()
                .map(|row| self.numbers(row, &at))
                .collect::<Result<_>>()?,
            percent: rows.iter().any(signed),
        })
    }

    fn readings(&self, columns: &Columns, rows: &[Row]) -> Result<Readings> {
        let mut readings = Readings::default();
        // Argyll's unprinted charts carry the colours that it expects, not measured ones.
        if ["CTI1", "CTI2"]
            .iter()
            .any(|kind| self.keywords.all(kind).next().is_some())
        {
            return Ok(readings);
        }
        let triples = |at: Option<[usize; 3]>| -> Result<Vec<[f64; 3]>> {
            let Some(at) = at.filter(|at| is_filled(rows, at)) else {
                return Ok(Vec::new());
            };
            let triple = |row| self.numbers(row, &at).map(|v| [v[0], v[1], v[2]]);
            rows.iter().map(triple).collect()
        };
        readings.lab = triples(columns.lab)?;
        readings.xyz = triples(columns.xyz)?;
        let titles = columns
            .lab
            .or(columns.xyz)
            .map_or("", |at| self.fields[at[0]]);
        readings.other_colorimetry = conditions::other_colorimetry(&self.keywords, titles);
        let (at, wavelengths): (Vec<_>, Vec<_>) = columns.spectrum.iter().copied().unzip();
        if is_filled(rows, &at) {
            match Weights::new(&wavelengths) {
                Ok(weights) => {
                    for row in rows {
                        readings
                            .spectra
                            .push(weights.apply(&self.numbers(row, &at)?));
                    }
                }
                Err(problem) if readings.lab.is_empty() && readings.xyz.is_empty() => {
                    return Err(MeasurementError::invalid(self.line, problem));
                }
                Err(_) => {}
            }
        }
        Ok(readings)
    }
}

/// Whether any row has something in these columns.
fn is_filled(rows: &[Row], columns: &[usize]) -> bool {
    rows.iter()
        .any(|row| columns.iter().any(|&at| !row.cells[at].is_empty()))
}
