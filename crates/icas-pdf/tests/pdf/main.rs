//! Converts small PDFs that are written here, and reads what comes out.

mod colors;
mod damage;
mod few_inks;
mod images;
mod meaning;
mod overprint;
mod revisions;
mod shadings;
mod spots;
mod standard;
mod support;
