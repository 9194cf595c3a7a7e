//! From settings to the things that do the work. Every file that is read is protected in `files`.

use std::path::{Path, PathBuf};

use icas_profile::{Backend, Cache, Options, Press};

use super::{FileFormat, Settings, SettingsError, Simd, Word};
use crate::{Error, ErrorKind, Files};

/// The press for settings that name none.
pub const DEFAULT_PRESS: &str = "fogra51";

impl Settings {
    /// The engine's options.
    ///
    /// # Errors
    /// [`ErrorKind::Setup`] when a value is out of range, or the CPU lacks the instruction set.
    pub fn options(&self) -> Result<Options, Error> {
        let checked = self.check();
        checked.map_err(|reason| Error::new(ErrorKind::Setup, reason))?;
        let mut options = self.color_options();
        options.cache = self.cache();
        options.backend = match self.simd.unwrap_or_default() {
            Simd::Auto => Backend::widest(),
            set => Backend::named(set.word())
                .ok_or_else(|| Error::new(ErrorKind::Setup, SettingsError::Simd(set.word())))?,
        };
        Ok(options)
    }

    /// The options that are the same on every machine.
    pub(super) fn color_options(&self) -> Options {
        let mut options = Options::default();
        options.intent = self.intent.unwrap_or(options.intent);
        options.black_point_compensation = !self.no_bpc;
        options.model = self.model.unwrap_or(options.model);
        options.black = self.black.unwrap_or(options.black);
        options.black_start = self.black_start;
        options.max_black = self.max_black.unwrap_or(options.max_black);
        options.keep_black = self.keep_black;
        options.keep_gray = self.keep_gray;
        options.cmyk = self.cmyk.unwrap_or(options.cmyk);
        options.keep_pure = self.keep_pure;
        options.ink_limit = self.ink_limit;
        options.min_dot = self.min_dot.unwrap_or(options.min_dot);
        options
    }

    /// The cache in the user's cache folder, or where `ICAS_CACHE_DIR` says.
    pub fn cache(&self) -> Cache {
        if self.no_cache {
            return Cache::NONE;
        }
        let chosen = std::env::var_os("ICAS_CACHE_DIR").filter(|folder| !folder.is_empty());
        let folder = chosen.map(PathBuf::from);
        let folder = folder.or_else(|| Some(dirs::cache_dir()?.join("icas")));
        folder.map_or(Cache::NONE, Cache::in_folder)
    }

    /// The press, with the chosen inks. Show its [`Press::warnings`] to the user.
    ///
    /// # Errors
    /// [`ErrorKind::Setup`] when there is no such press, or an ink is unknown.
    pub fn load_press(&self, files: &mut Files) -> Result<Press, Error> {
        let choice = self.press.as_deref().unwrap_or(DEFAULT_PRESS.as_ref());
        let press = match built_in_name(choice) {
            Some(name) => Press::built_in(name),
            None if is_missing(choice) && !has_escape(choice) => {
                let reason = SettingsError::UnknownPress;
                return Err(Error::in_file(ErrorKind::Setup, choice, reason));
            }
            None => Press::from_bytes_cached(&Self::read(choice, files)?, &self.cache()),
        };
        let press = press.map_err(|reason| Error::in_file(ErrorKind::Setup, choice, reason))?;
        let press = self.load_inks(press, files);
        match self.names_ink_colors() {
            true => press,
            false => press.map_err(|error| error.at(choice)),
        }
    }

    /// The format of the files that are written to a folder.
    pub(crate) fn folder_format(&self) -> FileFormat {
        let implied = self.pdfx.map(|_| FileFormat::Pdf);
        self.format.or(implied).unwrap_or_default()
    }

    /// Reads a file that a setting names.
    pub(crate) fn read(path: &Path, files: &mut Files) -> Result<Vec<u8>, Error> {
        if is_missing(path) && has_escape(path) {
            let reason = SettingsError::EscapedName;
            return Err(Error::in_file(ErrorKind::Setup, path, reason));
        }
        let bytes = files.read(path);
        bytes.map_err(|error| error.of_kind(ErrorKind::Setup))
    }

    /// A start for the files to protect: the settings file itself, if there is one.
    pub fn files(&self) -> Files {
        let mut files = Files::default();
        self.origin.iter().for_each(|file| files.protect(file));
        files
    }
}

/// The built-in press that `choice` names. Such a name wins over a file: write `./fogra51` for that.
pub(super) fn built_in_name(choice: &Path) -> Option<&'static str> {
    Press::built_in_names().find(|name| choice.as_os_str().eq_ignore_ascii_case(name))
}

/// Windows refuses a name with a control character outright, where other systems do not find it.
fn is_missing(path: &Path) -> bool {
    path.try_exists().map_or(has_escape(path), |exists| !exists)
}

/// In TOML's double quotes, `"C:\temp\new.icc"` holds a tab and a line end.
fn has_escape(path: &Path) -> bool {
    path.to_string_lossy().contains(char::is_control)
}

/// Whether the letters are like `CMYKcm` or `CMYKLcLm`, in which an ink comes again in small type.
pub(crate) fn asks_for_light_inks(inks: &str) -> bool {
    let again = |letter: char| letter.is_lowercase() && inks.contains(letter.to_ascii_uppercase());
    !inks.contains(',') && inks.chars().filter(char::is_ascii).any(again)
}
