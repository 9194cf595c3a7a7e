//! A list of named colours, as a measuring program saves it.

use super::columns::Columns;
use super::{ListError, RowError, Taker, damaged};
use crate::measurements::sheet::Sheet;
use crate::measurements::{cells, cgats};

/// Some programs give every colour a table of its own.
const MOST_TABLES: usize = 1024;

/// Reads the colours of every table.
pub(super) fn read(text: &str, taker: &mut Taker) -> Result<(), ListError> {
    let (mut tables, stray_row) = cgats::tables(text, MOST_TABLES).map_err(damaged)?;
    if let Some((first, others)) = tables.split_first_mut() {
        for table in others {
            table.keywords.inherit(&first.keywords);
        }
    }
    taker.notes.doubts.extend(stray_row);
    tables.iter().try_for_each(|table| read_table(table, taker))
}

fn read_table(Sheet { keywords, grid }: &Sheet, taker: &mut Taker) -> Result<(), ListError> {
    let owned =
        |cells: &[&str]| Vec::from_iter(cells.iter().map(|cell| cell.replace("\"\"", "\"")));
    let promised = keywords.first(&["NUMBER_OF_SETS"]).and_then(cells::number);
    let rows = grid.rows(promised).map_err(damaged)?;
    let in_format = |fault| ListError::Line(grid.line, fault);
    let columns = Columns::of(&owned(&grid.fields), &owned(&rows[0].cells)).map_err(in_format)?;
    let columns = columns
        .ok_or(in_format(RowError::NoLab))?
        .under(keywords, "");
    for row in &rows {
        let cells = owned(&row.cells);
        taker.add(row.line, columns.read(&cells, taker.notation))?;
    }
    // The table has its end mark, so it is whole. Rows that are added by hand leave the count behind.
    if let Some(promised) = promised.filter(|&promised| promised != rows.len() as f64) {
        let miscount = ListError::Count {
            promised: promised as usize,
            rows: rows.len(),
        };
        taker.notes.doubts.push(miscount.to_string());
    }
    Ok(())
}
