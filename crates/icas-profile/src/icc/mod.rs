//! Writes ICC output profiles and device links, through Little CMS.
//!
//! ```
//! use icas_profile::{Options, Press, icc};
//! let profile = icc::output_profile(&Press::built_in("fogra51")?, &Options::default(), icc::Version::V4)?;
//! assert_eq!(&profile[12..20], b"prtrCMYK");
//! # Ok::<(), icas_profile::Error>(())
//! ```

mod lab_grid;
mod link;
mod lut;
mod output;
mod searched;
mod write;

use lcms2_sys::ColorSpaceSignature;

use crate::options::Inking;
use crate::{Black, Cache, Error, Ink, Model, Options, Press, Source};

/// A version of the ICC's format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Version {
    /// 2.4, which every program reads.
    V2,
    /// 4.3.
    #[default]
    V4,
}

/// A complete output profile: grey for one ink, else CMYK or nCLR. It holds every intent, so the options' intent and black
/// point compensation play no part: whoever applies the profile chooses those.
///
/// # Errors
/// When an option is out of range, or the analytic model is asked of inks that it cannot serve.
pub fn output_profile(
    press: &Press,
    options: &Options,
    version: Version,
) -> Result<Vec<u8>, Error> {
    output::build(press, options, version, 45)
}

/// A device link from an RGB or CMYK source to the press, with the options' intent built in.
///
/// # Errors
/// As for [`output_profile`], and when the source is neither RGB nor CMYK.
pub fn device_link(
    press: &Press,
    source: &Source,
    options: &Options,
    version: Version,
) -> Result<Vec<u8>, Error> {
    link::build(press, source, options, version)
}

/// The CMYK profile to embed in a press's separations: the one that it was taken from, else a compact
/// version 2 one. For a press with more inks it describes the four process inks. `None` when the
/// press does not print cyan, magenta, yellow and black.
///
/// # Errors
/// When Little CMS cannot write it.
pub fn embedded_profile(press: &Press, cache: &Cache) -> Result<Option<Vec<u8>>, Error> {
    if let Some(original) = press
        .source_profile()
        .filter(|profile| profile.get(16..20) == Some(b"CMYK"))
    {
        return Ok(Some(original.to_vec()));
    }
    let Some(plates) = press.process_plates() else {
        return Ok(None);
    };
    let press = press.with_plates(&plates);
    cache
        .get_or(&[b"embedded", &press.to_bytes()], || {
            output::build(&press, &Options::default(), Version::V2, 25)
        })
        .map(Some)
}

/// The profile that best stands for any press where only CMYK or grey will do, as in a PDF's output
/// intent. It is [`embedded_profile`], or that of the press from which the inks were chosen if cyan,
/// magenta or yellow is among them. Otherwise it is a grey profile of the black or darkest ink.
///
/// # Errors
/// When Little CMS cannot write it.
pub fn intent_profile(press: &Press, cache: &Cache) -> Result<Vec<u8>, Error> {
    if let Some(press) = cmyk_press(press)
        && let Some(cmyk) = embedded_profile(press, cache)?
    {
        return Ok(cmyk);
    }
    match press.source_profile() {
        Some(original) if original.get(16..20) == Some(b"GRAY") => Ok(original.to_vec()),
        _ => {
            let darkest = press.with_plates(&[press.black()]);
            output::build(&darkest, &Options::default(), Version::V2, 17)
        }
    }
}

/// Whether [`intent_profile`] is a grey profile. This does not build it.
#[doc(hidden)]
pub fn has_gray_intent(press: &Press) -> bool {
    cmyk_press(press).is_none()
}

/// The press whose CMYK stands for this one's inks, if any does.
fn cmyk_press(press: &Press) -> Option<&Press> {
    let names: Vec<&str> = press.inks().iter().map(Ink::name).collect();
    let has_process_color = Ink::process_inks(&names)[..3].iter().any(Option::is_some);
    let own = press.process_plates().map(|_| press);
    own.or(press.whole().filter(|_| has_process_color))
}

fn ink_space(press: &Press) -> ColorSpaceSignature {
    use ColorSpaceSignature as Space;
    let by_count = [
        Space::GrayData,
        Space::Sig2colorData,
        Space::Sig3colorData,
        Space::Sig4colorData,
        Space::Sig5colorData,
        Space::Sig6colorData,
        Space::Sig7colorData,
        Space::Sig8colorData,
        Space::Sig9colorData,
    ];
    if press.is_cmyk() {
        Space::CmykData
    } else {
        by_count[press.inks().len() - 1]
    }
}

/// A grey profile counts light where all others count ink.
fn is_gray(press: &Press) -> bool {
    press.inks().len() == 1
}

fn describe(press: &Press, inking: Inking) -> String {
    let name = match press.registered_name() {
        Some(registered) if registered.eq_ignore_ascii_case(press.name()) => registered.into(),
        Some(registered) if !press.name().contains(registered) => {
            format!("{} ({registered})", press.name())
        }
        _ => press.name().to_owned(),
    };
    let black = match (inking.model, inking.black) {
        _ if press.black_ink().is_none() || is_gray(press) => "table",
        (Model::Analytic, _) => "analytic",
        (_, Black::MinInk) => "min-ink",
        (_, Black::Heavy) => "heavy black",
        (_, Black::Medium) => "medium black",
        (_, Black::Light) => "light black",
    };
    let letters: String = press.inks().iter().map(Ink::letter).collect();
    format!(
        "{name} {letters} {:.0}% {black} (icas)",
        100.0 * inking.limit
    )
}

fn credit(press: &Press) -> String {
    match press.credit() {
        "" => "Made with icas.".into(),
        credit => format!("Made with icas from data by: {credit}"),
    }
}
