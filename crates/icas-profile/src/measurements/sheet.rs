//! A table of text under named columns, and its reading as a chart.

use super::cells::{self, required_number};
use super::chart::{Chart, Sample};
use super::colors::Readings;
use super::columns::Columns;
use super::error::excerpt;
use super::grid::{Grid, Row};
use super::inks::{self, InkValues};
use super::keywords::Keywords;
use super::spectrum::Weights;
use super::{INK_LIMITS, MeasurementError, Notes, conditions, text};

type Result<T> = std::result::Result<T, MeasurementError>;

pub(crate) struct Sheet<'a> {
    pub(crate) keywords: Keywords,
    pub(crate) grid: Grid<'a>,
}

impl Sheet<'_> {
    pub(super) fn has_inks(&self) -> bool {
        self.columns().is_ok_and(|columns| !columns.inks.is_empty())
    }

    pub(super) fn has_colors(&self) -> bool {
        self.columns().is_ok_and(|columns| columns.has_colors())
    }

    /// Whether these are ArgyllCMS's calibration curves: the value to send for each value asked for.
    pub(super) fn is_calibration(&self) -> bool {
        let has_input = |field: &&str| field.ends_with("_I");
        !self.has_colors()
            && (self.keywords.all("CAL").next().is_some() || self.grid.fields.iter().any(has_input))
    }

    pub(super) fn to_chart(&self) -> Result<Chart> {
        let class = self.keywords.first(&["DEVICE_CLASS"]);
        if class.is_some_and(|class| class.eq_ignore_ascii_case("DISPLAY")) {
            return Err(MeasurementError::Monitor);
        }
        let mut columns = self.columns()?;
        let stated = self.keywords.all("NUMBER_OF_SETS").last();
        let rows = self.grid.rows(stated.and_then(cells::number))?;
        let mut notes = self.notes(rows.len());
        let column = |index: usize| rows.iter().map(|row| row.cells[index]).collect();
        inks::settle_doubtful(&mut columns, &self.grid.fields, column, &mut notes.warnings);
        if columns.inks.is_empty() && columns.rgb {
            return Err(MeasurementError::Rgb);
        }
        if columns.inks.is_empty() && !columns.has_colors() {
            let problem = "no column holds ink values, Lab, XYZ or spectra; \
                           name them like CMYK_C and LAB_L";
            return Err(MeasurementError::invalid(self.grid.line, problem));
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
        Columns::find(&self.grid.fields, &self.keywords)
            .map_err(|problem| MeasurementError::invalid(self.grid.line, problem))
    }

    fn notes(&self, rows: usize) -> Notes {
        let mut warnings = Vec::new();
        for (keyword, found, what) in [
            ("NUMBER_OF_FIELDS", self.grid.named_fields(), "fields"),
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
        let ink_limit = ink_limit.filter(|limit| INK_LIMITS.contains(limit));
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
            // Every file from ArgyllCMS has the same descriptor.
            name: text(&["FILE_DESCRIPTOR", "DESCRIPTOR"])
                .filter(|name| !name.starts_with("Argyll Calibration Target")),
            originator: text(&["ORIGINATOR"]),
            ink_limit,
            warnings,
        }
    }

    fn numbers(&self, row: &Row, columns: &[usize]) -> Result<Vec<f64>> {
        let number = |&at: &usize| required_number(row.cells[at], self.grid.fields[at], row.line);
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

    /// The column and wavelength of each spectral band, rising.
    fn bands(&self, columns: &Columns, rows: &[Row]) -> Result<Vec<(usize, f64)>> {
        let (wavelengths, values): (Vec<_>, Vec<_>) = columns.paired.iter().copied().unzip();
        if !columns.spectrum.is_empty() || !is_filled(rows, &values) {
            return Ok(columns.spectrum.clone());
        }
        let first = self.numbers(&rows[0], &wavelengths)?;
        for row in rows {
            if self.numbers(row, &wavelengths)? != first {
                let problem = format!(
                    "the wavelengths are not those of line {}; export every spectrum with the same",
                    rows[0].line
                );
                return Err(MeasurementError::invalid(row.line, problem));
            }
        }
        let mut bands: Vec<_> = values.into_iter().zip(first).collect();
        bands.sort_by(|a, b| a.1.total_cmp(&b.1));
        Ok(bands)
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
            .map_or("", |at| self.grid.fields[at[0]]);
        // Some programs state the illuminant and observer in columns, not in a header.
        let mut keywords = self.keywords.clone();
        for &at in &columns.unknown {
            keywords.add(
                self.grid.fields[at],
                rows.first().map_or("", |row| row.cells[at]),
            );
        }
        readings.other_colorimetry = conditions::other_colorimetry(&keywords, titles);
        let (at, wavelengths): (Vec<_>, Vec<_>) = self.bands(columns, rows)?.into_iter().unzip();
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
                    return Err(MeasurementError::invalid(self.grid.line, problem));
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
