//! Reading a settings file, with errors that name the key or the line.

use std::path::Path;

use serde::Deserialize;
use toml::Value;

use super::{Pages, Settings, SettingsError, ValueError};
use crate::text::decode;
use crate::{Error, ErrorKind, Files};

/// A misspelt key gets a suggestion when at least this share of its letters is right.
const LIKELY_TYPO: f64 = 0.5;

/// A key of the settings file.
pub(crate) struct Key {
    pub(crate) name: String,
    /// For a switch, the word that means its opposite: `no-plates` for `plates`, `bpc` for `no-bpc`.
    pub(crate) opposite: Option<String>,
}

impl Settings {
    /// Reads a TOML file in UTF-8, UTF-16 or Windows-1252. Paths in it start from its own folder.
    ///
    /// # Errors
    /// [`ErrorKind::Request`] when the file cannot be read, or has an unknown key or a wrong value.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let bytes = Files::default().read(path);
        let bytes = bytes.map_err(|error| error.of_kind(ErrorKind::Request))?;
        let mut settings = Self::parse(&bytes).map_err(|error| error.at(path))?;
        let folder = path.parent().unwrap_or(Path::new(""));
        settings.paths().for_each(|file| *file = folder.join(&file));
        settings.origin = Some(path.to_owned());
        Ok(settings)
    }

    /// Reads the content of a settings file. Paths stay as they are written.
    ///
    /// # Errors
    /// As for [`Settings::load`].
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        parse(bytes).map_err(|reason| Error::new(ErrorKind::Request, reason))
    }

    /// Every key. They are taken from the type itself, so that no list can fall behind it.
    pub(crate) fn keys() -> Vec<Key> {
        let Ok(serde_json::Value::Object(defaults)) = serde_json::to_value(Self::default()) else {
            return Vec::new();
        };
        let key = |(name, default): (String, serde_json::Value)| Key {
            opposite: default.is_boolean().then(|| Key::opposite_of(&name)),
            name,
        };
        defaults.into_iter().map(key).collect()
    }
}

impl Key {
    pub(crate) fn opposite_of(switch: &str) -> String {
        match switch.strip_prefix("no-") {
            Some(positive) => positive.into(),
            None => format!("no-{switch}"),
        }
    }
}

fn parse(bytes: &[u8]) -> Result<Settings, SettingsError> {
    let text = decode(bytes).ok_or(SettingsError::NotText)?.text;
    // TOML allows no lone CR, which is how old Macs end a line.
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let text = text.trim_start_matches('\u{feff}');
    let mut entries: toml::Table = text.parse().map_err(|cause| syntax_error(text, cause))?;
    let plate_dpi = entries.get("plate-dpi").and_then(Value::as_str);
    if let Some(both) = plate_dpi.and_then(super::plates::unequal_dpi) {
        let keys = ["plate-dpi", "plate-dpi-down"].map(String::from);
        entries.extend(keys.into_iter().zip(both.map(Value::from)));
    }
    let page = entries.get("page").and_then(Value::as_str);
    let is_list = |text| Pages::new(text).is_ok_and(|pages| pages.single().is_none());
    if page.is_some_and(is_list) && !entries.contains_key("pages") {
        let list = entries.remove("page");
        entries.extend(list.map(|list| ("pages".into(), list)));
    }
    let keys = Settings::keys();
    // Each entry is tried alone first, because serde's errors do not say which key they are about.
    for (name, value) in &entries {
        let key = keys.iter().find(|key| key.name == *name);
        let key = key.ok_or_else(|| unknown_key(name, value, &keys))?;
        check_entry(key, value).map_err(|cause| SettingsError::Value {
            key: name.clone(),
            value: match value {
                Value::Array(_) | Value::Table(_) => "...".into(),
                plain => plain.to_string(),
            },
            cause,
        })?;
    }
    Settings::deserialize(entries).map_err(|cause| syntax_error(text, cause))
}

fn check_entry(key: &Key, value: &Value) -> Result<(), ValueError> {
    if key.opposite.is_some() && !value.is_bool() {
        return Err(ValueError::Switch);
    }
    if value.as_str() == Some("") {
        return Err(ValueError::Empty);
    }
    let alone = toml::Table::from_iter([(key.name.clone(), value.clone())]);
    let settings = Settings::deserialize(alone).map_err(|cause| ValueError::Type(cause.into()))?;
    settings.check()
}

fn syntax_error(text: &str, cause: toml::de::Error) -> SettingsError {
    let start = cause.span().map_or(0, |span| span.start);
    let before = text.bytes().take(start);
    let line = 1 + before.filter(|&byte| byte == b'\n').count();
    let content = text.lines().nth(line - 1).unwrap_or_default();
    let value = content.split_once('=').map(|(_, value)| value.trim());
    let quoted = value.and_then(|value| value.strip_prefix('"')?.split('"').next());
    match quoted.is_some_and(|quoted| quoted.replace(r"\\", "").contains('\\')) {
        true => SettingsError::Backslash { line },
        false => SettingsError::Syntax {
            line,
            cause: cause.into(),
        },
    }
}

fn unknown_key(name: &str, value: &Value, keys: &[Key]) -> SettingsError {
    if value.is_table() {
        return SettingsError::Section(name.into());
    }
    let spelling = name.to_lowercase().replace('_', "-");
    let likeness = |key: &Key| match key.opposite.as_ref() == Some(&spelling) {
        true => 1.0,
        false => strsim::normalized_damerau_levenshtein(&key.name, &spelling),
    };
    let likely = keys.iter().filter(|key| likeness(key) >= LIKELY_TYPO);
    let nearest = likely.max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    SettingsError::UnknownKey {
        key: name.into(),
        nearest: nearest.map(|key| key.name.clone()),
    }
}
