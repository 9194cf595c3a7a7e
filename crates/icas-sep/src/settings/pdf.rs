//! The settings for PDF input. They can be read without the `pdf` feature, and then have no effect.

use icas_profile::swatches::Library;

use super::value::Value;
use super::{Settings, ValueError, Word};
use crate::{Error, ErrorKind, Files};

/// Which of a PDF's spot colours become the press's inks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spots {
    /// None: `keep`.
    #[default]
    Keep,
    /// All that are colours: `convert`.
    Convert,
    /// These, whatever they are. They are spelt with commas between, and `\,` is a comma in a name.
    Named(Vec<String>),
}

/// Which of a PDF's pages are rendered, and separated as one image each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rasterize {
    /// None.
    #[default]
    Never,
    /// Those whose objects blend so that converting them apart would change the look.
    Needed,
    /// Every page.
    All,
}

impl Word for Rasterize {
    const WORDS: &[(&str, Self)] = &[
        ("never", Self::Never),
        ("needed", Self::Needed),
        ("all", Self::All),
    ];
}

impl Value for Spots {
    fn parse(text: &str) -> Result<Self, ValueError> {
        let no_names = |_| ValueError::Word(vec!["keep", "convert", "a list of names"]);
        match text {
            "keep" => Ok(Self::Keep),
            "convert" => Ok(Self::Convert),
            _ => Vec::parse(text).map(Self::Named).map_err(no_names),
        }
    }

    fn spell(&self) -> String {
        match self {
            Self::Keep => "keep".into(),
            Self::Convert => "convert".into(),
            Self::Named(names) => names.spell(),
        }
    }
}

impl Settings {
    /// The library of spot colours, which is empty if the settings name none.
    ///
    /// # Errors
    /// [`ErrorKind::Setup`] when it cannot be read.
    pub fn load_spot_library(&self, files: &mut Files) -> Result<Library, Error> {
        let Some(path) = &self.spot_library else {
            return Ok(Library::default());
        };
        Library::parse(&Self::read(path, files)?)
            .map_err(|reason| Error::in_file(ErrorKind::Setup, path, reason))
    }

    #[cfg(feature = "pdf")]
    pub(crate) fn pdf_choices(&self, files: &mut Files) -> Result<crate::pdf::Choices, Error> {
        Ok(crate::pdf::Choices {
            spots: match self.spots.clone().unwrap_or_default() {
                Spots::Keep => icas_pdf::Spots::Keep,
                Spots::Convert => icas_pdf::Spots::Convert,
                Spots::Named(names) => icas_pdf::Spots::Named(names),
            },
            library: self.load_spot_library(files)?,
            rasterize: match self.rasterize.unwrap_or_default() {
                Rasterize::Never => None,
                Rasterize::Needed => Some(icas_pdf::Rasterize::Needed),
                Rasterize::All => Some(icas_pdf::Rasterize::All),
            },
            ..Default::default()
        })
    }
}
