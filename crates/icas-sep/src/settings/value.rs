//! Values, which are read from the same text in a settings file and on a command line.
//!
//! This is also a module for serde's `with`. In a file, a number may stand with or without quotes.

use std::fmt;
use std::marker::PhantomData;
use std::ops::RangeInclusive;

use icas_profile::Percent;
use serde::de::{self, Deserializer, Visitor};
use serde::ser::Serializer;

use super::{ValueError, Word};

/// The type of a setting that is neither a switch nor a path.
pub(crate) trait Value: Clone + Send + Sync + 'static {
    fn parse(text: &str) -> Result<Self, ValueError>;

    /// The text that [`Value::parse`] reads as this value.
    fn spell(&self) -> String;

    /// Every text that is allowed, if there are few.
    fn words() -> Vec<&'static str> {
        Vec::new()
    }
}

impl<T: Word> Value for T {
    fn parse(text: &str) -> Result<Self, ValueError> {
        let found = T::WORDS.iter().find(|(word, _)| *word == text);
        let choice = found.map(|&(_, choice)| choice);
        choice.ok_or_else(|| ValueError::Word(Self::words()))
    }

    fn spell(&self) -> String {
        self.word().into()
    }

    fn words() -> Vec<&'static str> {
        T::WORDS.iter().map(|&(word, _)| word).collect()
    }
}

impl Value for Percent {
    fn parse(text: &str) -> Result<Self, ValueError> {
        let number = text.strip_suffix('%').unwrap_or(text).trim().parse();
        number.map(Percent).map_err(|_| ValueError::Percent)
    }

    fn spell(&self) -> String {
        self.0.to_string()
    }
}

impl Value for f64 {
    fn parse(text: &str) -> Result<Self, ValueError> {
        text.parse().map_err(|_| ValueError::Number)
    }

    fn spell(&self) -> String {
        self.to_string()
    }
}

impl Value for usize {
    fn parse(text: &str) -> Result<Self, ValueError> {
        text.parse().map_err(|_| ValueError::Count)
    }

    fn spell(&self) -> String {
        self.to_string()
    }
}

impl Value for String {
    fn parse(text: &str) -> Result<Self, ValueError> {
        Ok(text.into())
    }

    fn spell(&self) -> String {
        self.clone()
    }
}

pub(super) fn within(
    what: &'static str,
    count: Option<usize>,
    range: RangeInclusive<usize>,
) -> Result<(), ValueError> {
    if count.is_none_or(|count| range.contains(&count)) {
        return Ok(());
    }
    let (low, high) = range.into_inner();
    Err(ValueError::Range { what, low, high })
}

pub(super) fn serialize<T: Value, S: Serializer>(
    value: &Option<T>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let Some(text) = value.as_ref().map(T::spell) else {
        return serializer.serialize_none();
    };
    match (text.parse::<i64>(), text.parse::<f64>()) {
        (Ok(whole), _) if whole.to_string() == text => serializer.serialize_some(&whole),
        (_, Ok(number)) if number.to_string() == text => serializer.serialize_some(&number),
        _ => serializer.serialize_some(&text),
    }
}

pub(super) fn deserialize<'de, T: Value, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    deserializer.deserialize_any(AsText(PhantomData))
}

struct AsText<T>(PhantomData<T>);

impl<T: Value> Visitor<'_> for AsText<T> {
    type Value = Option<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, or a word in quotes")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Option<T>, E> {
        T::parse(text).map(Some).map_err(E::custom)
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Option<T>, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Option<T>, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Option<T>, E> {
        self.visit_str(&number.to_string())
    }

    /// JSON's `null`.
    fn visit_unit<E: de::Error>(self) -> Result<Option<T>, E> {
        Ok(None)
    }
}
