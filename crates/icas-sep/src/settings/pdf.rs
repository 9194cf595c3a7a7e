//! The settings for PDF input. They can be read without the `pdf` feature, and then have no effect.

use icas_profile::swatches::Library;
use icas_profile::{MAX_INKS, Percent};

#[cfg(feature = "pdf")]
use super::Length;
use super::value::{Value, within};
use super::{Settings, ValueError, Word};
use crate::{Error, ErrorKind, Files};

/// Beyond this size, what lies under overprinting black begins to show through it.
#[cfg(feature = "pdf")]
const OVERPRINT_SIZE: Length = Length::points(24.0);
/// Flexo's guidelines ask for one ink below about this size. Half of it takes in the widest bar of a
/// retail bar code at 150%.
#[cfg(feature = "pdf")]
const FINE_SIZE: Length = Length::points(12.0);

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

/// What is flattened in a PDF.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rasterize {
    /// Nothing.
    #[default]
    Never,
    /// The objects that, converted apart, would change the colour or pass the ink limit.
    Needed,
    /// Every page, which becomes one picture.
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
            _ => Vec::<String>::parse(text)
                .map(Self::Named)
                .map_err(no_names),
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

impl Value for Vec<(String, String)> {
    fn parse(text: &str) -> Result<Self, ValueError> {
        let pair = |entry: &String| {
            let (old, new) = entry.split_once('=')?;
            let names = [old, new].map(|name| name.trim().to_owned());
            let is_spot = |name: &String| !["", "all", "none"].contains(&&*name.to_lowercase());
            names.iter().all(is_spot).then(|| names.into())
        };
        let pairs = Vec::<String>::parse(text)?
            .iter()
            .map(pair)
            .collect::<Option<_>>();
        pairs.ok_or(ValueError::Renaming)
    }

    fn spell(&self) -> String {
        Vec::from_iter(self.iter().map(|(old, new)| format!("{old}={new}"))).spell()
    }
}

impl Settings {
    pub(super) fn check_spot_recipes(&self) -> Result<(), ValueError> {
        let whole = |dot: Option<Percent>| {
            dot.map(|dot| {
                if dot.0 >= 0.0 {
                    dot.0.round() as usize
                } else {
                    usize::MAX
                }
            })
        };
        within("number of inks in a spot", self.spot_inks, 1..=MAX_INKS)?;
        within(
            "number of inks in fine objects",
            self.fine_inks,
            1..=MAX_INKS,
        )?;
        within("smallest dot of a spot", whole(self.spot_min_dot), 0..=49)?;
        within("largest dot of a spot", whole(self.spot_max_dot), 51..=100)
    }

    /// Passes on the choices about spots' recipes and about fine objects.
    #[cfg(feature = "pdf")]
    pub(crate) fn refine(&self, pdf: &mut icas_pdf::Settings) {
        let points = |size: Option<Length>, usual| size.unwrap_or(usual).pixels(72.0);
        pdf.spot_names = self.rename_spots.clone().unwrap_or_default();
        pdf.spot_inks = self.spot_inks;
        pdf.spot_min_dot = self.spot_min_dot;
        pdf.spot_max_dot = self.spot_max_dot;
        pdf.absolute_spots = self.absolute_spots;
        pdf.overprint_black =
            (self.overprint_black).then(|| points(self.overprint_size, OVERPRINT_SIZE));
        pdf.fine_inks = (self.fine_inks).map(|inks| (inks, points(self.fine_size, FINE_SIZE)));
    }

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
