//! Colours from libraries of swatches.

use icas_profile::swatches::{self, Library, Swatch};
use icas_profile::{Press, Source};

use super::{Color, ColorList, ListError, Notation};
use crate::settings::DEFAULT_PRESS;
use crate::text::{fixed, hex, triple};

impl ColorList {
    /// Adds swatches, and returns what was assumed. RGB ones are in the notation's space.
    ///
    /// # Errors
    /// As for [`ColorList::push`].
    pub fn push_swatches(
        &mut self,
        swatches: &[Swatch],
        notation: &Notation,
    ) -> Result<Vec<String>, ListError> {
        let mut usual_cmyk = None;
        for swatch in swatches {
            let (lab, given) = match swatch.color {
                swatches::Color::Lab(lab) => (Some(lab), format!("Lab {}", triple(lab.into(), 2))),
                swatches::Color::Rgb(rgb) => (
                    Some(notation.rgb.rgb_to_lab(rgb)),
                    hex(rgb.map(|value| (255.0 * value).round() as u8)),
                ),
                swatches::Color::Cmyk(cmyk) => {
                    let usual = || {
                        Press::built_in(DEFAULT_PRESS)
                            .and_then(|press| Source::cmyk_of(&press))
                            .ok()
                    };
                    let source = usual_cmyk.get_or_insert_with(usual).as_ref();
                    let lab = source.and_then(|source| source.to_lab(&cmyk).ok()?.pop());
                    (
                        lab,
                        format!("CMYK {}", cmyk.map(|area| fixed(100.0 * area, 0)).join(" ")),
                    )
                }
                _ => (None, String::new()),
            };
            let lab = lab.ok_or(ListError::Library(swatches::SwatchError::UnknownFormat))?;
            self.push(&swatch.name, &Color { lab, given })?;
        }
        let notice =
            usual_cmyk.map(|_| format!("its CMYK colours are taken as made for {DEFAULT_PRESS}"));
        Ok(Vec::from_iter(notice))
    }

    pub(super) fn add_library(
        &mut self,
        bytes: &[u8],
        notation: &Notation,
    ) -> Result<Vec<String>, ListError> {
        let library = Library::parse(bytes).map_err(ListError::Library)?;
        self.push_swatches(library.swatches(), notation)
    }
}
