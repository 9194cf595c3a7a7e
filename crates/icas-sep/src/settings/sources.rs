//! The settings that name a colour space: by a built-in name, or by an ICC profile's file.

use std::path::Path;

use icas_profile::{Source, Space};

use super::build::built_in_name;
use super::{Settings, SettingsError};
use crate::{Error, ErrorKind, Files};

impl Settings {
    /// The source that every image is taken to be in, if the settings name one.
    ///
    /// # Errors
    /// [`ErrorKind::Setup`] when the profile cannot be read, or describes no image.
    pub fn load_source(&self, files: &mut Files) -> Result<Option<Source>, Error> {
        let choice = self.source_profile.as_deref();
        choice.map(|choice| load(choice, files)).transpose()
    }

    /// The source for RGB or CMYK images that have no usable profile, if the settings name one.
    ///
    /// # Errors
    /// Those of [`Settings::load_source`], and when the source is for other pixels.
    pub fn load_assumed(&self, pixels: Space, files: &mut Files) -> Result<Option<Source>, Error> {
        let choice = match pixels {
            Space::Rgb => self.assume_rgb.as_deref(),
            Space::Cmyk => self.assume_cmyk.as_deref(),
            _ => None,
        };
        let Some(choice) = choice else {
            return Ok(None);
        };
        let source = load(choice, files)?;
        if source.space() != pixels {
            let reason = SettingsError::AssumedSpace {
                pixels: pixels.name(),
                space: source.space().name(),
            };
            return Err(Error::in_file(ErrorKind::Setup, choice, reason));
        }
        Ok(Some(source))
    }
}

/// Whether this names a built-in space. Such a name wins over a file: write `./srgb` for that.
pub(super) fn is_built_in(choice: &Path) -> bool {
    built_in_name(choice).is_some() || choice.to_str().and_then(Source::named).is_some()
}

fn load(choice: &Path, files: &mut Files) -> Result<Source, Error> {
    if let Some(source) = choice.to_str().and_then(Source::named) {
        return Ok(source);
    }
    let is_bare_word = choice.extension().is_none() && !choice.exists();
    if is_bare_word && !choice.to_string_lossy().contains(char::is_control) {
        return Err(Error::in_file(
            ErrorKind::Setup,
            choice,
            SettingsError::UnknownSource,
        ));
    }
    let source = Source::from_icc(&Settings::read(choice, files)?);
    source.map_err(|reason| Error::in_file(ErrorKind::Setup, choice, reason))
}
