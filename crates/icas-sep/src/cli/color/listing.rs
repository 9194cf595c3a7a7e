//! The result of `color`, a row for each colour: for a terminal, a spreadsheet or a script.
//!
//! Each row is worked out as it is written, so a long list needs no memory beyond its own.

use std::io::{self, Write};

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::Value;

use crate::cli::console::printable;
use crate::color::{ColorList, Entry};
use crate::text::Columns;

/// The first so many rows decide how wide a terminal's columns are.
const MEASURED_ROWS: usize = 4096;

pub(super) struct Listing<'a> {
    pub(super) colors: &'a ColorList,
    pub(super) heading: String,
    /// The titles of the columns after a colour's name and value: on a terminal, and in a spreadsheet.
    pub(super) titles: Vec<[String; 2]>,
    /// A colour's cells in those columns.
    pub(super) cells: Box<dyn Fn(Entry) -> Vec<String> + 'a>,
    /// The JSON fields besides `colors`.
    pub(super) about: Value,
    /// A colour's JSON.
    pub(super) record: Box<dyn Fn(Entry) -> Value + 'a>,
}

impl Listing<'_> {
    pub(super) fn write_lines(&self, out: &mut dyn Write) -> io::Result<()> {
        let has_names = self.colors.iter().any(|entry| !entry.name.is_empty());
        let skipped = usize::from(!has_names);
        let titles = self.titles.iter().map(|[title, _]| title.clone());
        let head = ["Name", "Colour"]
            .map(String::from)
            .into_iter()
            .chain(titles);
        let mut rows = self.colors.iter().map(|entry| {
            let first = [entry.name, entry.given].map(String::from).into_iter();
            Vec::from_iter(first.chain((self.cells)(entry)).skip(skipped))
        });
        let mut first = vec![Vec::from_iter(head.skip(skipped))];
        first.extend(rows.by_ref().take(MEASURED_ROWS));
        let columns = Columns::new(&first, 2 - skipped);
        writeln!(out, "{}", printable(&self.heading))?;
        let mut rows = first.into_iter().chain(rows);
        rows.try_for_each(|row| writeln!(out, "{}", printable(columns.line(&row))))
    }

    pub(super) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        // The `csv` crate's own conversion would hide that a reader has gone.
        let failed = |error: csv::Error| match error.into_kind() {
            csv::ErrorKind::Io(cause) => cause,
            other => io::Error::other(format!("{other:?}")),
        };
        let titles = self.titles.iter().map(|[_, title]| title.as_str());
        let head = ["name", "color"].into_iter().chain(titles);
        writer.write_record(head.map(as_text)).map_err(failed)?;
        for entry in self.colors.iter() {
            let first = [entry.name, entry.given].map(as_text).into_iter();
            writer
                .write_record(first.chain((self.cells)(entry)))
                .map_err(failed)?;
        }
        writer.flush()
    }

    /// Whether the CSV form is all ASCII.
    pub(super) fn is_ascii(&self) -> bool {
        let mut colors = self.colors.iter();
        self.titles.iter().all(|[_, title]| title.is_ascii())
            && colors.all(|entry| entry.name.is_ascii() && entry.given.is_ascii())
    }
}

impl Serialize for Listing<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        for (name, value) in self.about.as_object().into_iter().flatten() {
            fields.serialize_entry(name, value)?;
        }
        fields.serialize_entry("colors", &Records(self))?;
        fields.end()
    }
}

struct Records<'a>(&'a Listing<'a>);

impl Serialize for Records<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.colors.iter().map(&self.0.record))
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
    printable(words).split_inclusive(';').map(guard).collect()
}
