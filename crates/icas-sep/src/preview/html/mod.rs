//! What the web pages share. Their markup is in the crate's `templates` folder, which is compiled
//! with the code: a missing field does not build, and every value is escaped.
//!
//! Pages fetch nothing, and their content security policy keeps it so. Only the report has a script.

pub(crate) mod picture;

use askama::Template;
use icas_core::Lab;
use icas_core::spaces::RgbSpace;

use crate::text::{fixed, hex};

/// For the footer of `document.html`.
pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Names and their values.
pub(crate) type Facts = Vec<(&'static str, String)>;

/// A headline figure.
pub(crate) struct Tile {
    pub(crate) name: &'static str,
    pub(crate) value: String,
    pub(crate) note: String,
}

impl Tile {
    pub(crate) fn new(name: &'static str, value: String, note: impl Into<String>) -> Self {
        let note = note.into();
        Self { name, value, note }
    }
}

/// Rows of figures. If any row has a bar, the bars are the second column, which needs a title too.
pub(crate) struct Listing {
    pub(crate) head: Vec<String>,
    pub(crate) rows: Vec<Row>,
}

impl Listing {
    pub(crate) fn has_bars(&self) -> bool {
        self.rows.iter().any(|row| row.bar.is_some())
    }
}

/// One row of a [`Listing`].
pub(crate) struct Row {
    pub(crate) name: String,
    /// The colour of its bar, and of a dot before its name.
    pub(crate) color: Option<String>,
    /// The share of its track that the bar fills.
    pub(crate) bar: Option<f64>,
    pub(crate) cells: Vec<String>,
}

impl Row {
    pub(crate) fn bar_percent(&self) -> Option<String> {
        self.bar
            .map(|share| fixed(100.0 * share.clamp(0.0, 1.0), 1))
    }
}

/// The text of a template.
pub(crate) fn render(template: &impl Template) -> String {
    let text = template.render();
    text.expect("templates only write text and numbers into memory") + "\n"
}

/// The nearest sRGB codes.
pub(crate) fn srgb(color: Lab) -> [u8; 3] {
    let rgb = RgbSpace::SRGB.lab_to_rgb(color);
    rgb.map(|value| (255.0 * value).round() as u8)
}

/// The nearest sRGB colour, as `#rrggbb`.
pub(crate) fn css_color(color: Lab) -> String {
    hex(srgb(color))
}
