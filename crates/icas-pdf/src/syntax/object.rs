//! PDF objects that own their values and are cheap to clone, and how each is spelled.

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::Arc;

/// A name without its slash and escapes.
pub(crate) type Name = Vec<u8>;

/// What a reference points to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Id {
    /// An object of the original: its number and generation.
    Old(u32, i32),
    /// An object of the result.
    New(u32),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Object {
    #[default]
    Null,
    Bool(bool),
    Number(f64),
    Name(Name),
    String(Vec<u8>),
    Array(Arc<[Object]>),
    Dict(Dict),
    Stream(Stream),
    Ref(Id),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Dict(Arc<BTreeMap<Name, Object>>);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stream {
    pub(crate) dict: Dict,
    pub(crate) data: Data,
}

/// Where a stream's encoded bytes are.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Data {
    File(Id),
    Inline(Arc<[u8]>),
}

static NULL: Object = Object::Null;

impl Dict {
    pub(crate) fn of<const N: usize>(entries: [(&str, Object); N]) -> Self {
        let entries = entries.into_iter();
        entries.map(|(key, value)| (key.into(), value)).collect()
    }

    /// The entry as it is written, which may be a reference. An absent one is null.
    pub(crate) fn entry(&self, key: impl AsRef<[u8]>) -> &Object {
        self.0.get(key.as_ref()).unwrap_or(&NULL)
    }

    pub(crate) fn has(&self, key: impl AsRef<[u8]>) -> bool {
        !self.entry(key).is_null()
    }

    pub(crate) fn set(&mut self, key: impl AsRef<[u8]>, value: impl Into<Object>) {
        Arc::make_mut(&mut self.0).insert(key.as_ref().to_vec(), value.into());
    }

    pub(crate) fn remove(&mut self, keys: &[&str]) {
        for key in keys {
            if self.0.contains_key(key.as_bytes()) {
                Arc::make_mut(&mut self.0).remove(key.as_bytes());
            }
        }
    }

    /// Its entries under these keys.
    pub(crate) fn only(&self, keys: &[&str]) -> Self {
        let kept = keys.iter().filter(|key| self.has(key));
        kept.map(|&key| (key.into(), self.entry(key).clone()))
            .collect()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Name, &Object)> {
        self.0.iter()
    }

    /// The same for as long as this dictionary or a clone of it lives unchanged.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }
}

impl FromIterator<(Name, Object)> for Dict {
    fn from_iter<T: IntoIterator<Item = (Name, Object)>>(entries: T) -> Self {
        Self(Arc::new(entries.into_iter().collect()))
    }
}

impl Object {
    pub(crate) fn name(name: impl AsRef<[u8]>) -> Self {
        Self::Name(name.as_ref().to_vec())
    }

    pub(crate) fn array<T: Into<Self>>(items: impl IntoIterator<Item = T>) -> Self {
        Self::Array(items.into_iter().map(Into::into).collect())
    }

    /// A text string: ASCII as it is, anything else in UTF-16.
    pub(crate) fn text(text: &str) -> Self {
        if text.is_ascii() {
            return Self::String(text.into());
        }
        let units = std::iter::once(0xFEFF).chain(text.encode_utf16());
        Self::String(units.flat_map(u16::to_be_bytes).collect())
    }

    pub(crate) fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    pub(crate) fn is_true(&self) -> bool {
        matches!(self, Self::Bool(true))
    }

    pub(crate) fn is_name(&self, name: &str) -> bool {
        self.as_name() == Some(name.as_bytes())
    }

    pub(crate) fn as_name(&self) -> Option<&[u8]> {
        match self {
            Self::Name(name) => Some(name),
            _ => None,
        }
    }

    pub(crate) fn as_number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    /// A number that counts something.
    pub(crate) fn as_count(&self) -> Option<usize> {
        let number = self.as_number().filter(|number| *number >= 0.0)?;
        Some(number as usize)
    }

    pub(crate) fn as_array(&self) -> Option<&[Self]> {
        match self {
            Self::Array(items) => Some(items),
            _ => None,
        }
    }

    /// An array's items, nothing for null, and otherwise the object alone.
    pub(crate) fn items(&self) -> &[Self] {
        match self {
            Self::Array(items) => items,
            Self::Null => &[],
            single => std::slice::from_ref(single),
        }
    }

    /// A dictionary, or that of a stream.
    pub(crate) fn as_dict(&self) -> Option<&Dict> {
        match self {
            Self::Dict(dict) | Self::Stream(Stream { dict, .. }) => Some(dict),
            _ => None,
        }
    }

    pub(crate) fn as_stream(&self) -> Option<&Stream> {
        match self {
            Self::Stream(stream) => Some(stream),
            _ => None,
        }
    }

    pub(crate) fn as_id(&self) -> Option<Id> {
        match self {
            Self::Ref(id) => Some(*id),
            _ => None,
        }
    }

    /// Bytes that are the same for equal objects, for use in a cache.
    pub(crate) fn key(&self) -> Vec<u8> {
        let mut key = Vec::new();
        self.write(&mut key, &mut |id| match id {
            Id::Old(number, _) => 2 * u64::from(number),
            Id::New(number) => 2 * u64::from(number) + 1,
        });
        key
    }

    /// Spells the object, with the object numbers that `number` gives. Of a stream, only the
    /// dictionary is written.
    pub(crate) fn write(&self, out: &mut Vec<u8>, number: &mut dyn FnMut(Id) -> u64) {
        match self {
            Self::Null => out.extend(b"null"),
            Self::Bool(value) => out.extend(value.to_string().bytes()),
            Self::Number(value) => write_number(out, *value),
            Self::Name(name) => write_name(out, name),
            Self::String(bytes) => write_string(out, bytes),
            Self::Array(items) => {
                out.push(b'[');
                for (index, item) in items.iter().enumerate() {
                    if index > 0 {
                        out.push(b' ');
                    }
                    item.write(out, number);
                }
                out.push(b']');
            }
            Self::Dict(dict) | Self::Stream(Stream { dict, .. }) => {
                out.extend(b"<<");
                for (key, value) in dict.iter() {
                    write_name(out, key);
                    out.push(b' ');
                    value.write(out, number);
                }
                out.extend(b">>");
            }
            Self::Ref(id) => out.extend(format!("{} 0 R", number(*id)).bytes()),
        }
    }
}

impl From<Dict> for Object {
    fn from(dict: Dict) -> Self {
        Self::Dict(dict)
    }
}

impl From<f64> for Object {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<usize> for Object {
    fn from(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

/// Rust prints the shortest digits that read back the same, and never an exponent, as PDF needs.
pub(crate) fn write_number(out: &mut Vec<u8>, value: f64) {
    let value = if value.is_finite() { value + 0.0 } else { 0.0 };
    // Writing to a vector cannot fail.
    let _ = write!(out, "{value}");
}

fn write_name(out: &mut Vec<u8>, name: &[u8]) {
    out.push(b'/');
    for &byte in name {
        if byte.is_ascii_graphic() && !b"#()<>[]{}/%".contains(&byte) {
            out.push(byte);
        } else {
            out.extend(format!("#{byte:02X}").bytes());
        }
    }
}

fn write_string(out: &mut Vec<u8>, bytes: &[u8]) {
    if bytes.iter().all(|byte| (b' '..=b'~').contains(byte)) {
        out.push(b'(');
        for &byte in bytes {
            if b"()\\".contains(&byte) {
                out.push(b'\\');
            }
            out.push(byte);
        }
        out.push(b')');
    } else {
        const DIGITS: &[u8; 16] = b"0123456789ABCDEF";
        let digits = |byte: &u8| [byte >> 4, byte & 15].map(|half| DIGITS[usize::from(half)]);
        out.push(b'<');
        out.extend(bytes.iter().flat_map(digits));
        out.push(b'>');
    }
}
