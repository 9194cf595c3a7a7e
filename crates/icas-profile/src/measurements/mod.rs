//! Press characterization data: the inks of each patch and the colour that it printed.
//!
//! Bytes become text (`text`), text becomes a `Sheet` (`cgats`, `spreadsheet`), and a sheet or a
//! CxF document (`cxf`) becomes a `Chart`, which may hold ink values, colours or both. Two half
//! charts are joined by `pair`.

pub(crate) mod cells;
pub(crate) mod cgats;
mod chart;
mod cie;
mod colors;
mod columns;
pub(crate) mod conditions;
mod cxf;
mod error;
pub(crate) mod grid;
mod inks;
pub(crate) mod keywords;
mod pair;
pub(crate) mod sheet;
pub(crate) mod spectrum;
mod spreadsheet;
pub(crate) mod text;
pub(crate) mod xml;

use std::ops::RangeInclusive;

use icas_core::Lab;
use icas_core::kernel::MAX_INKS;

use chart::Chart;
pub use error::MeasurementError;
use error::excerpt;
pub(crate) use text::{code_page_warning, decode_text};

/// How many inks a press may have.
pub(crate) const INK_COUNTS: RangeInclusive<usize> = 1..=MAX_INKS;
/// The total ink limits that a press may have, in percent.
pub(crate) const INK_LIMITS: RangeInclusive<f64> = 100.0..=100.0 * MAX_INKS as f64;
/// The longest ink name, in characters.
const MAX_INK_NAME: usize = 100;
/// The highest L* of a print. Brighteners and fluorescent inks pass 100 by a little.
const MAX_LIGHTNESS: f64 = 115.0;
/// No surface colour has a* or b* further from zero.
const MAX_OPPONENT: f64 = 180.0;

/// One printed and measured patch.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Patch {
    /// The sample's ID in the file, else its name, else its position counted from 1.
    pub id: String,
    /// The line of the file that holds its colour, counted from 1.
    pub line: Option<usize>,
    /// The dot area of each ink from 0 to 1, in the order of [`Measurements::ink_names`].
    pub inks: Vec<f64>,
    /// Its colour: absolute, for D50 and the 2° observer.
    pub lab: Lab,
}

impl Patch {
    /// A patch that comes from no file. Dot areas run from 0 to 1.
    pub fn new(id: impl Into<String>, inks: Vec<f64>, lab: Lab) -> Self {
        Self {
            id: id.into(),
            line: None,
            inks,
            lab,
        }
    }

    fn check(&self, ink_count: usize) -> Result<(), MeasurementError> {
        let Lab { l, a, b } = self.lab;
        let problem = if self.inks.len() != ink_count {
            format!("has {} ink values for {ink_count} inks", self.inks.len())
        } else if let Some(area) = self.inks.iter().find(|area| !(0.0..=1.0).contains(*area)) {
            format!("has a dot area of {area}; dot areas run from 0 to 1")
        } else if (0.0..=MAX_LIGHTNESS).contains(&l)
            && a.abs() <= MAX_OPPONENT
            && b.abs() <= MAX_OPPONENT
        {
            return Ok(());
        } else {
            format!(
                "has Lab {l:.2} {a:.2} {b:.2}, which no print can have; \
                 look for a lost decimal mark or measure it again"
            )
        };
        let problem = format!("sample {} {problem}", excerpt(&self.id));
        Err(MeasurementError::invalid(self.line, problem))
    }
}

/// A measured chart of a press with 1 to 9 inks.
///
/// ```
/// use icas_profile::Measurements;
///
/// let data = Measurements::parse(b"C;M;Y;K;L*;a*;b*\n0;0;0;0;95;1,5;-6\n100;0;0;0;56;-35;-52\n")?;
/// assert_eq!(data.ink_names(), ["Cyan", "Magenta", "Yellow", "Black"]);
/// assert_eq!(data.patches()[0].lab.a, 1.5);
/// assert_eq!(data.patches()[1].inks, [1.0, 0.0, 0.0, 0.0]);
/// # Ok::<(), icas_profile::MeasurementError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Measurements {
    ink_names: Vec<String>,
    patches: Vec<Patch>,
    notes: Notes,
}

/// What is known about a chart besides its patches.
#[derive(Clone, Debug, Default)]
struct Notes {
    name: Option<String>,
    originator: Option<String>,
    ink_limit: Option<f64>,
    warnings: Vec<String>,
}

impl Measurements {
    /// The size of the largest file that is read: 128 MiB.
    pub const MAX_BYTES: usize = 128 << 20;

    /// The most patches that a chart may have.
    pub const MAX_PATCHES: usize = 100_000;

    /// Reads a CGATS (ISO 28178), CxF3 or CSV file. The format is found by content.
    ///
    /// # Errors
    /// If the file is damaged or ambiguous, or is not a measured chart of 1 to 9 inks.
    pub fn parse(bytes: &[u8]) -> Result<Self, MeasurementError> {
        read(bytes)?.into_measurements()
    }

    /// Reads ink values from one file and colours from another, and joins them by sample.
    /// The two may come in either order.
    ///
    /// # Errors
    /// As for [`parse`](Self::parse), and if the samples do not match one to one. A fault in one
    /// file comes as [`MeasurementError::InFile`].
    pub fn parse_pair(reference: &[u8], measured: &[u8]) -> Result<Self, MeasurementError> {
        let first = read(reference).map_err(|error| error.in_file(0))?;
        let second = read(measured).map_err(|error| error.in_file(1))?;
        pair::join_files(first, second)
    }

    /// Takes patches that were measured or computed elsewhere.
    ///
    /// # Errors
    /// Unless there are 1 to 9 distinct ink names and 1 to [`MAX_PATCHES`](Self::MAX_PATCHES)
    /// patches, each with a dot area from 0 to 1 for every ink and a colour that a print can have.
    pub fn new(ink_names: Vec<String>, patches: Vec<Patch>) -> Result<Self, MeasurementError> {
        check_ink_names(&ink_names)?;
        if patches.is_empty() {
            return Err(MeasurementError::NoPatches);
        }
        if patches.len() > Self::MAX_PATCHES {
            return Err(MeasurementError::TooManyPatches);
        }
        for patch in &patches {
            patch.check(ink_names.len())?;
        }
        Ok(Self {
            ink_names,
            patches,
            notes: Notes::default(),
        })
    }

    /// The chart without the inks that are on none of its patches, if it has such and others. A job
    /// in two inks is often measured into columns for four.
    pub(crate) fn without_unprinted_inks(&self) -> Option<Self> {
        let prints = |&ink: &usize| self.patches.iter().any(|patch| patch.inks[ink] > 0.0);
        let (kept, unprinted): (Vec<usize>, Vec<usize>) =
            (0..self.ink_names.len()).partition(prints);
        if kept.is_empty() || unprinted.is_empty() {
            return None;
        }
        let names = |inks: &[usize]| -> Vec<String> {
            inks.iter()
                .map(|&ink| self.ink_names[ink].clone())
                .collect()
        };
        let mut chart = self.clone();
        chart.ink_names = names(&kept);
        for patch in &mut chart.patches {
            patch.inks = kept.iter().map(|&ink| patch.inks[ink]).collect();
        }
        chart.notes.warnings.push(format!(
            "no patch has any {}, so the press has only {}",
            names(&unprinted).join(" or "),
            chart.ink_names.join(", ")
        ));
        Some(chart)
    }

    /// The inks in the file's order. One that the file does not name is `Ink N`, counted from 1.
    pub fn ink_names(&self) -> &[String] {
        &self.ink_names
    }

    /// The patches in the order of their measurements. Repeated patches are all kept.
    pub fn patches(&self) -> &[Patch] {
        &self.patches
    }

    /// The file's description of itself, such as `FOGRA51`.
    pub fn name(&self) -> Option<&str> {
        self.notes.name.as_deref()
    }

    /// Who or what made the file.
    pub fn originator(&self) -> Option<&str> {
        self.notes.originator.as_deref()
    }

    /// The total ink limit in percent, if the file states one.
    pub fn ink_limit(&self) -> Option<f64> {
        self.notes.ink_limit
    }

    /// What was assumed, chosen or left out in reading, one line each. Show these to the user.
    pub fn warnings(&self) -> &[String] {
        &self.notes.warnings
    }
}

fn read(bytes: &[u8]) -> Result<Chart, MeasurementError> {
    if bytes.len() > Measurements::MAX_BYTES {
        return Err(MeasurementError::TooLarge);
    }
    let (text, guessed_code_page) = text::decode(bytes)?;
    let mut chart = if xml::is_xml(&text) {
        cxf::read(&text)?
    } else if cgats::is_cgats(&text) {
        cgats::read(&text)?
    } else {
        spreadsheet::read(&text)?
    };
    let mut names = chart.inks.iter().flat_map(|inks| &inks.names);
    if let Some(name) = names.find(|name| guessed_code_page && !name.is_ascii()) {
        chart.notes.warnings.push(code_page_warning(name));
    }
    Ok(chart)
}

fn check_ink_names(names: &[String]) -> Result<(), MeasurementError> {
    if !INK_COUNTS.contains(&names.len()) {
        return Err(MeasurementError::InkCount(names.len()));
    }
    for (index, name) in names.iter().enumerate() {
        let same = |other: &String| other.to_lowercase() == name.to_lowercase();
        let problem = if name.trim().is_empty()
            || name.chars().count() > MAX_INK_NAME
            || name.contains(char::is_control)
        {
            format!(
                "ink {} needs a name of 1 to {MAX_INK_NAME} printable characters",
                index + 1
            )
        } else if names[..index].iter().any(same) {
            format!("two inks are named {}; rename one", excerpt(name))
        } else {
            continue;
        };
        return Err(MeasurementError::invalid(None, problem));
    }
    Ok(())
}
