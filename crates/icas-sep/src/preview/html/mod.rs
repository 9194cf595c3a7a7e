//! What the report and the press page share: escaping, templates, tables and pictures.
//!
//! Pages hold no script and fetch nothing, and their content security policy keeps it so.

pub(crate) mod picture;

use std::fmt::{self, Display};

use icas_core::Lab;
use icas_core::spaces::RgbSpace;

pub(crate) use crate::text::hex;

/// Markup for HTML or SVG. Text becomes markup only by being escaped.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Markup(String);

/// `format!` for markup: the literal is taken as it is, and every `{}` argument is escaped unless
/// it is [`Markup`] already. The literal cannot capture variables, so nothing slips past.
macro_rules! markup {
    ($literal:literal $(, $argument:expr)* $(,)?) => {
        $crate::preview::html::Markup::trusted(format!(
            concat!($literal) $(, $crate::preview::html::Content::content(&$argument))*
        ))
    };
}
pub(crate) use markup;

/// What can go into markup.
pub(crate) trait Content {
    /// The value in a form that is safe between tags and in a quoted attribute.
    fn content(&self) -> impl Display;
}

impl Content for Markup {
    fn content(&self) -> impl Display {
        &self.0
    }
}

impl Content for str {
    fn content(&self) -> impl Display {
        Escaped(self)
    }
}

impl Content for String {
    fn content(&self) -> impl Display {
        Escaped(self)
    }
}

impl<T: Content + ?Sized> Content for &T {
    fn content(&self) -> impl Display {
        (**self).content()
    }
}

macro_rules! numbers_are_content {
    ($($type:ty),*) => {$(
        impl Content for $type {
            fn content(&self) -> impl Display {
                *self
            }
        }
    )*};
}
numbers_are_content!(f64, u32, usize);

struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' | '<' | '>' | '"' | '\'' => write!(f, "&#{};", u32::from(c)),
            // XML has no way to write most of these.
            c if c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}') => f.write_str(" "),
            c => write!(f, "{c}"),
        })
    }
}

impl Markup {
    /// For [`markup!`] and for files that are part of the program.
    pub(crate) fn trusted(markup: String) -> Self {
        Self(markup)
    }

    pub(crate) fn text(text: impl AsRef<str>) -> Self {
        markup!("{}", text.as_ref())
    }

    /// `template` with each `{{name}}` replaced. What goes in is not searched again.
    pub(crate) fn fill(template: &'static str, values: &[(&str, Self)]) -> Self {
        let mut parts = template.split("{{");
        let mut filled = parts.next().unwrap_or_default().to_owned();
        for (name, rest) in parts.filter_map(|part| part.split_once("}}")) {
            let value = values.iter().find(|(known, _)| *known == name);
            debug_assert!(value.is_some(), "no value for {name}");
            filled += value.map_or("", |(_, value)| &value.0);
            filled += rest;
        }
        Self(filled)
    }

    pub(crate) fn into_string(self) -> String {
        self.0
    }
}

impl FromIterator<Self> for Markup {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        Self(parts.into_iter().map(|part| part.0).collect())
    }
}

/// A whole page. `style` is added to the common style sheet.
pub(crate) fn document(kind: &str, title: &str, style: Markup, body: Markup) -> String {
    let values = [
        ("kind", Markup::text(kind)),
        ("title", Markup::text(title)),
        ("version", Markup::text(env!("CARGO_PKG_VERSION"))),
        (
            "common",
            Markup::trusted(include_str!("document.css").into()),
        ),
        ("style", style),
        ("body", body),
    ];
    Markup::fill(include_str!("document.html"), &values).0
}

/// A table whose first column names the rows.
pub(crate) fn table(head: &[&str], rows: impl IntoIterator<Item = Vec<Markup>>) -> Markup {
    let head: Markup = head.iter().map(|h| markup!("<th>{}</th>", h)).collect();
    let row = |cells: Vec<Markup>| {
        let cells: Markup = cells.iter().map(|c| markup!("<td>{}</td>", c)).collect();
        markup!("<tr>{}</tr>\n", cells)
    };
    markup!(
        "<div class=\"table\"><table><thead><tr>{}</tr></thead><tbody>\n{}</tbody></table></div>",
        head,
        rows.into_iter().map(row).collect::<Markup>()
    )
}

/// Names and their values.
pub(crate) fn facts(facts: &[(&str, String)]) -> Markup {
    let fact = |(name, value): &(&str, String)| markup!("<dt>{}</dt><dd>{}</dd>\n", name, value);
    let known = facts.iter().filter(|(_, value)| !value.is_empty());
    markup!("<dl>{}</dl>", known.map(fact).collect::<Markup>())
}

/// A headline figure.
pub(crate) fn tile(name: &str, value: &str, note: &str) -> Markup {
    markup!(
        "<div class=\"tile\"><span>{}</span><strong>{}</strong><small>{}</small></div>\n",
        name,
        value,
        note
    )
}

/// What the reader should know before trusting the page.
pub(crate) fn warnings(warnings: &[String]) -> Markup {
    let warning = |text| markup!("<p class=\"warning\">Note: {}</p>\n", text);
    warnings.iter().map(warning).collect()
}

/// A name after a dot of its colour.
pub(crate) fn swatch(color: &str, name: &str) -> Markup {
    markup!(
        "<i class=\"swatch\" style=\"background:{}\"></i>{}",
        color,
        name
    )
}

/// A bar that fills `share` of its track.
pub(crate) fn bar(color: &str, share: f64) -> Markup {
    markup!(
        "<span class=\"bar\"><i style=\"width:{:.1}%;background:{}\"></i></span>",
        100.0 * share.clamp(0.0, 1.0),
        color
    )
}

/// The nearest sRGB codes.
pub(crate) fn srgb(color: Lab) -> [u8; 3] {
    let rgb = RgbSpace::SRGB.lab_to_rgb(color);
    rgb.map(|value| (255.0 * value).round() as u8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_escaped_once_and_markup_is_not() {
        let inner = markup!("<i title=\"{}\">{:.1}</i>", "\"><b>&\0", 0.25_f64 + 1.0);
        assert_eq!(
            markup!("<p>{}</p>", inner).0,
            "<p><i title=\"&#34;&#62;&#60;b&#62;&#38; \">1.2</i></p>"
        );
    }

    #[test]
    fn a_value_that_looks_like_a_placeholder_stays_text() {
        let values = [("a", Markup::text("{{b}}")), ("b", Markup::text("x"))];
        assert_eq!(Markup::fill("{{a}}, {{b}}.", &values).0, "{{b}}, x.");
    }
}
