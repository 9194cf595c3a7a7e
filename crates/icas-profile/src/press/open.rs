//! Opening and saving a press, whatever kind of file it comes from.

use super::{Fit, Press, built_in, file, from_profile};
use crate::cache::Cache;
use crate::error::{Error, PressError};
use crate::lcms;
use crate::measurements::Measurements;

impl Press {
    /// The names of the built-in presses.
    pub fn built_in_names() -> impl Iterator<Item = &'static str> {
        built_in::PRESSES.iter().map(|&(name, _)| name)
    }

    /// A built-in press, by its name in any case.
    ///
    /// # Errors
    /// [`Error::UnknownPress`].
    pub fn built_in(name: &str) -> Result<Self, Error> {
        let found = built_in::PRESSES
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name));
        let (_, text) = found.ok_or_else(|| Error::UnknownPress(name.into()))?;
        Ok(file::read(text.as_bytes())?)
    }

    /// A press from the content of a press file, an ICC output profile or a measurement file.
    /// The last two are fitted, which takes from a fraction of a second to a few seconds.
    ///
    /// # Errors
    /// When the content is damaged or does not describe a press.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::from_bytes_cached(bytes, &Cache::NONE)
    }

    /// [`Press::from_bytes`], fitting only what `cache` does not hold.
    ///
    /// # Errors
    /// As for [`Press::from_bytes`].
    #[allow(deprecated)]
    pub fn from_bytes_cached(bytes: &[u8], cache: &Cache) -> Result<Self, Error> {
        Ok(Self::open(bytes, cache)?)
    }

    /// [`Press::from_bytes_cached`], with an error that a program can look into.
    ///
    /// # Errors
    /// When the content is damaged or does not describe a press.
    #[deprecated(
        since = "0.3.0",
        note = "use `Press::from_bytes_cached`, which differs only in its error type"
    )]
    #[allow(deprecated)]
    pub fn open(bytes: &[u8], cache: &Cache) -> Result<Self, PressError> {
        if file::is_press_file(bytes) {
            return Ok(file::read(bytes)?);
        }
        let is_profile = lcms::is_profile(bytes);
        let fitted = cache.get_or(&[b"press", bytes], || {
            let press = if is_profile {
                from_profile::press_of_profile(bytes)?
            } else {
                Fit::try_new(&Measurements::parse(bytes)?)?.press
            };
            Ok::<_, PressError>(press.to_bytes())
        })?;
        let mut press = file::read(&fitted)?;
        press.profile = is_profile.then(|| bytes.into());
        press.warnings.shown = 0;
        Ok(press)
    }

    /// The press as a press file, which [`Press::from_bytes`] reads in this and every later release.
    pub fn to_bytes(&self) -> Vec<u8> {
        file::write(self)
    }

    /// Whether these bytes are meant as a press file, and not as measurements or a profile.
    pub fn is_press_file(bytes: &[u8]) -> bool {
        file::is_press_file(bytes)
    }
}
