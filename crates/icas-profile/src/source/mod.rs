//! The colour space of the pixels that come in.

mod colorimetry;
mod named;

use std::sync::Arc;

use icas_core::spaces::RgbSpace;
use icas_core::{Lab, Xyz};
use lcms2::{ColorSpaceSignature, Profile, ProfileClassSignature};

use crate::error::{Error, InkError, ProfileError};
use crate::lcms;
use crate::press::{Press, one_line};
pub(crate) use colorimetry::Colorimetry;

/// A kind of colour space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Space {
    /// One value, with 0 as black.
    Gray,
    /// Red, green and blue.
    Rgb,
    /// CIELAB under D50.
    Lab,
    /// Cyan, magenta, yellow and black, with 0 as no ink.
    Cmyk,
}

impl Space {
    /// `grey`, `RGB`, `Lab` or `CMYK`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gray => "grey",
            Self::Rgb => "RGB",
            Self::Lab => "Lab",
            Self::Cmyk => "CMYK",
        }
    }

    pub(crate) fn channels(self) -> usize {
        match self {
            Self::Gray => 1,
            Self::Rgb | Self::Lab => 3,
            Self::Cmyk => 4,
        }
    }
}

/// What the values of source pixels mean.
#[derive(Clone)]
pub struct Source {
    space: Space,
    name: String,
    meaning: Meaning,
}

#[derive(Clone)]
enum Meaning {
    Srgb,
    Lab,
    Profile(Arc<[u8]>),
    /// With the plates of C, M, Y and K.
    Press(Arc<Press>, [usize; 4]),
}

impl Source {
    /// sRGB. It also serves for untagged grey, which takes sRGB's tone curve.
    pub fn srgb() -> Self {
        Self {
            space: Space::Rgb,
            name: "sRGB".into(),
            meaning: Meaning::Srgb,
        }
    }

    /// CIELAB under D50, relative to the medium's white.
    pub fn lab() -> Self {
        Self {
            space: Space::Lab,
            name: "Lab D50".into(),
            meaning: Meaning::Lab,
        }
    }

    /// A source by its name in any case: one of [`Source::names`], or the CMYK of a built-in press.
    ///
    /// ```
    /// use icas_profile::{Source, Space};
    /// assert_eq!(Source::named("adobe-rgb").unwrap().name(), "Adobe RGB");
    /// assert_eq!(Source::named("FOGRA39").unwrap().space(), Space::Cmyk);
    /// assert!(Source::named("camera.icc").is_none());
    /// ```
    pub fn named(name: &str) -> Option<Self> {
        match RgbSpace::named(name) {
            Some(space) if space == RgbSpace::SRGB => Some(Self::srgb()),
            Some(space) => Some(Self {
                space: Space::Rgb,
                name: space.name().into(),
                meaning: Meaning::Profile(named::profile(&space)?.into()),
            }),
            None => Self::cmyk_of(&Press::built_in(name).ok()?).ok(),
        }
    }

    /// The RGB spaces that [`Source::named`] knows: `srgb`, `adobe-rgb`, `display-p3` and `prophoto`.
    pub fn names() -> impl Iterator<Item = &'static str> {
        named::NAMES.into_iter()
    }

    /// The space of a grey, RGB, Lab or CMYK ICC profile.
    ///
    /// # Errors
    /// [`Error::Profile`] when the profile is damaged, or of a class or space that describes no image.
    #[allow(deprecated)]
    pub fn from_icc(bytes: &[u8]) -> Result<Self, Error> {
        Ok(Self::open(bytes)?)
    }

    /// [`Source::from_icc`], with an error that a program can look into.
    ///
    /// # Errors
    /// When the profile is damaged, or of a class or space that describes no image.
    #[deprecated(
        since = "0.3.0",
        note = "use `Source::from_icc`, which differs only in its error type"
    )]
    pub fn open(bytes: &[u8]) -> Result<Self, ProfileError> {
        use ProfileClassSignature::{ColorSpaceClass, DisplayClass, InputClass, OutputClass};
        let profile = lcms::open(bytes)?;
        if ![InputClass, DisplayClass, OutputClass, ColorSpaceClass]
            .contains(&profile.device_class())
        {
            return Err(lcms::wrong_kind(
                bytes,
                "a source profile must describe an input, a display, a press or a colour space",
            ));
        }
        let space = match profile.color_space() {
            ColorSpaceSignature::GrayData => Space::Gray,
            ColorSpaceSignature::RgbData => Space::Rgb,
            ColorSpaceSignature::LabData => Space::Lab,
            ColorSpaceSignature::CmykData => Space::Cmyk,
            _ => {
                return Err(lcms::wrong_kind(
                    bytes,
                    "a source profile must be grey, RGB, Lab or CMYK",
                ));
            }
        };
        let name = lcms::description(&profile)
            .map(|name| one_line(&name))
            .unwrap_or_else(|| format!("unnamed {} profile", space.name()));
        let source = Self {
            space,
            name,
            meaning: Meaning::Profile(bytes.into()),
        };
        Colorimetry::new(&source, false)?.check()?;
        Ok(source)
    }

    /// CMYK that was made for `press`, or for its four process inks if it has more.
    ///
    /// # Errors
    /// [`Error::Inks`] when the press lacks cyan, magenta or yellow.
    pub fn cmyk_of(press: &Press) -> Result<Self, Error> {
        let lacking = || InkError::NoProcessInks(press.name().into());
        let meaning = Meaning::Press(
            Arc::new(press.clone()),
            press.process_plates().ok_or_else(lacking)?,
        );
        Ok(Self {
            space: Space::Cmyk,
            name: press.name().into(),
            meaning,
        })
    }

    /// What untagged CMYK is taken to mean in a job for `press`: its own, else that of the press from
    /// which its inks were chosen, else FOGRA51's.
    pub fn usual_cmyk(press: &Press) -> Self {
        let own = [Some(press), press.whole()].into_iter().flatten();
        own.map(Self::cmyk_of)
            .find_map(Result::ok)
            .or_else(|| Self::named("fogra51"))
            .expect("FOGRA51 is built in")
    }

    /// The kind of space.
    pub fn space(&self) -> Space {
        self.space
    }

    /// A name to show: the profile's description, for one.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The ICC profile that defines the source. [`Source::srgb`], [`Source::lab`] and a press's CMYK
    /// have none.
    pub fn icc_bytes(&self) -> Option<&[u8]> {
        match &self.meaning {
            Meaning::Profile(bytes) => Some(bytes),
            _ => None,
        }
    }

    /// The media-relative colours of pixels, at full precision and without any table. `values` holds
    /// each pixel's channels in turn, from 0 to 1; for Lab they are L*, a* and b*.
    ///
    /// # Errors
    /// [`Error::Profile`] when Little CMS cannot apply the profile.
    pub fn to_lab(&self, values: &[f64]) -> Result<Vec<Lab>, Error> {
        Ok(self
            .colorimetry(false)?
            .colors(values)
            .into_iter()
            .map(Xyz::to_lab)
            .collect())
    }

    /// The press whose CMYK it is, and the plates of those four inks.
    pub(crate) fn press(&self) -> Option<(&Press, [usize; 4])> {
        match &self.meaning {
            Meaning::Press(press, plates) => Some((press, *plates)),
            _ => None,
        }
    }

    /// What tells this source from any other in a cache.
    pub(crate) fn key(&self) -> Vec<u8> {
        match &self.meaning {
            Meaning::Srgb | Meaning::Lab => self.name.clone().into_bytes(),
            Meaning::Profile(bytes) => {
                // Some programs stamp a new date on the same profile in every file that they save.
                let mut bytes = bytes.to_vec();
                lcms::clear_origin(&mut bytes);
                bytes
            }
            Meaning::Press(press, _) => press.to_bytes(),
        }
    }

    pub(crate) fn profile(&self) -> Result<Option<Profile>, ProfileError> {
        Ok(match &self.meaning {
            Meaning::Srgb => Some(Profile::new_srgb()),
            Meaning::Profile(bytes) => Some(lcms::open(bytes)?),
            Meaning::Lab | Meaning::Press(..) => None,
        })
    }

    pub(crate) fn colorimetry(&self, absolute: bool) -> Result<Colorimetry<'_>, Error> {
        Ok(Colorimetry::new(self, absolute)?)
    }
}

impl std::fmt::Debug for Source {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Source")
            .field("space", &self.space)
            .field("name", &self.name)
            .finish_non_exhaustive()
    }
}
