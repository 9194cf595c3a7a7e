//! The choices for a conversion.

use std::io::Read;

use icas_profile::swatches::Library;
use icas_profile::{Black, Intent, Options, Percent, Source};

/// The choices for a conversion. Start from the defaults and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// Limits, the cache and the rest. Its `intent` and `black` give way to the two fields below.
    pub options: Options,
    /// The intent for every object. Default: each object's own, else relative.
    pub intent: Option<Intent>,
    /// The black for every object. Default: heavy, which is min-ink until black runs out.
    pub black: Option<Black>,
    /// A black fill that is at least this many points wide and high takes the pictures' rich black.
    /// Default: none does.
    pub rich_black: Option<f64>,
    /// What RGB means where the PDF does not say. Default: sRGB.
    pub assume_rgb: Option<Source>,
    /// What CMYK means where the PDF does not say. Default: the press's own.
    pub assume_cmyk: Option<Source>,
    /// Which spot colours become the press's inks. Default: none.
    pub spots: Spots,
    /// The true colours of spots, by name. Others take the colour that the PDF gives them.
    pub library: Library,
    /// Spots that get another name: each old one with its new one. Spots of one name are merged.
    pub spot_names: Vec<(String, String)>,
    /// The most inks in the recipe of a converted spot. Default: as many as it needs.
    pub spot_inks: Option<usize>,
    /// The smallest dot in the recipe of a spot's solid. Smaller ones are dropped.
    pub spot_min_dot: Option<Percent>,
    /// The largest dot in it short of a solid. Larger ones become solid.
    pub spot_max_dot: Option<Percent>,
    /// Whether spots that are given in Lab are matched as an instrument reads them, whatever the
    /// intent of the rest. Default: they are matched relative to the paper.
    pub absolute_spots: bool,
    /// The size in points up to which solid black type overprints. So do lines and bars of up to half
    /// that width, and white then never does. Default: all overprints as the PDF says.
    pub overprint_black: Option<f64>,
    /// The most inks in fine type, lines and bars, and the size in points up to which they are fine,
    /// which is reckoned in the same way. Default: they print as other objects do.
    pub fine_inks: Option<(usize, f64)>,
    /// Whether to write PDF/X-4, or fail with the reasons. Default: no.
    pub pdfx: bool,
    /// Whether the output intent holds the press's profile. PDF/X-4 always does. Default: it does.
    pub omit_profile: bool,
    /// Whether to leave out the document's title, author and XMP. Default: no.
    pub strip_metadata: bool,
    /// The date for PDF/X-4, in seconds since 1970. Default: the document's own.
    pub date: Option<u64>,
    /// The JPEG quality of the photographs that change, from 1 to 100. Default: they lose nothing.
    pub quality: Option<u8>,
    /// Photographs that are finer than this many pixels an inch are brought down to that.
    /// Default: none are.
    pub resample: Option<f64>,
    /// For a drawing that a report compares with. A conversion ignores it.
    #[doc(hidden)]
    pub recast: Option<crate::scene::Recast>,
}

impl Settings {
    pub(crate) fn check(&self) -> Result<(), crate::Error> {
        let wrong = |message| Err(crate::Error::Setting(message));
        match (self.quality, self.resample) {
            (Some(0 | 101..), _) => wrong("the JPEG quality must be from 1 to 100"),
            (_, Some(dpi)) if !(dpi.is_finite() && dpi >= 1.0) => {
                wrong("the resolution to resample to must be at least 1 dpi")
            }
            _ => Ok(()),
        }
    }
}

/// Which spot colours become the press's inks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spots {
    /// Every spot keeps its plate.
    #[default]
    Keep,
    /// All but those that are no colour: cut, crease, white, varnish, foil, `All` and `None`.
    Convert,
    /// These, whatever they are. Case does not matter.
    Named(Vec<String>),
}

/// Which pages become one image each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rasterize {
    /// Those whose objects blend so that converting them apart would change the look. icas-sep
    /// flattens only those objects.
    Needed,
    /// Every page.
    All,
}

/// Renders pages of the original, for [`Conversion::rasterize`](crate::Conversion::rasterize).
pub trait Renderer {
    /// The page's media box as a viewer turns it, with overprint and without annotations.
    ///
    /// # Errors
    /// Any; it comes back as [`Error::Render`](crate::Error::Render).
    fn render(
        &self,
        request: &Request<'_>,
    ) -> Result<Rendered, Box<dyn std::error::Error + Send + Sync>>;
}

/// A page to render.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// Counted from 1.
    pub page: usize,
    /// Whether to render in RGB, with DeviceRGB as it stands and other colour as sRGB. Otherwise in
    /// plates, with CMYK and spots as they stand.
    pub rgb: bool,
    /// For plates, the profile of the page's CMYK, through which other colour should go.
    pub cmyk_profile: Option<&'a [u8]>,
}

/// A rendered page.
pub struct Rendered {
    /// In pixels.
    pub width: usize,
    /// In pixels.
    pub height: usize,
    /// The names of the plates as the PDF spells them; empty for RGB.
    pub plates: Vec<Vec<u8>>,
    /// Chunky 8-bit rows from the top. On a plate, 0 is no ink.
    pub rows: Box<dyn Read + Send>,
}
