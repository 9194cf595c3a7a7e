//! Single colours, as people type them and as spreadsheets list them.

mod columns;
mod list;
mod model;
mod records;
#[cfg(test)]
mod tests;
mod value;

pub(crate) use list::read_list;
pub(crate) use model::{Model, lpy};
pub(crate) use value::{Color, Notation, ValueError, numbers};

/// A colour, and what it is called. The name may be empty.
#[derive(Debug, PartialEq)]
pub(crate) struct Named {
    pub(crate) name: String,
    pub(crate) color: Color,
}
