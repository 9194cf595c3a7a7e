//! Spelling PDF objects, and keeping track of where each starts.

use crate::pdf::{END_OF_STREAM, header};

/// The start of a file, as it is built.
pub(super) struct Objects {
    pub(super) bytes: Vec<u8>,
    /// Where each object starts, from object 1.
    pub(super) offsets: Vec<u64>,
}

impl Objects {
    pub(super) fn new(version: u8) -> Self {
        Self {
            bytes: header(version),
            offsets: Vec::new(),
        }
    }

    /// The number of an object that is referred to before it is written.
    pub(super) fn reserve(&mut self) -> usize {
        self.offsets.push(0);
        self.offsets.len()
    }

    pub(super) fn add(&mut self, body: &str) -> usize {
        let id = self.reserve();
        self.put(id, body);
        id
    }

    pub(super) fn add_stream(&mut self, entries: &str, data: &[u8]) -> usize {
        let id = self.reserve();
        self.begin(id);
        self.push(&format!("<< /Length {} {entries} >>\nstream\n", data.len()));
        self.bytes.extend_from_slice(data);
        self.push(END_OF_STREAM);
        id
    }

    pub(super) fn put(&mut self, id: usize, body: &str) {
        self.begin(id);
        self.push(&format!("{body}\nendobj\n"));
    }

    pub(super) fn begin(&mut self, id: usize) {
        self.offsets[id - 1] = self.bytes.len() as u64;
        self.push(&format!("{id} 0 obj\n"));
    }

    pub(super) fn push(&mut self, syntax: &str) {
        self.bytes.extend_from_slice(syntax.as_bytes());
    }
}

/// A dictionary's entry that refers to an object, or nothing if there is no such object.
pub(super) fn reference(key: &str, id: Option<usize>) -> String {
    id.map_or_else(String::new, |id| format!(" /{key} {id} 0 R"))
}

/// A name object, with everything but letters and digits escaped.
pub(super) fn name(label: &str) -> String {
    let escape = |byte: u8| match byte {
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("#{byte:02X}"),
    };
    format!("/{}", label.bytes().map(escape).collect::<String>())
}

/// A text string: literal where that needs no escapes, otherwise UTF-16 in hexadecimal.
pub(super) fn text(line: &str) -> String {
    let literal = |c: char| (' '..='~').contains(&c) && !"()\\".contains(c);
    if line.chars().all(literal) {
        return format!("({line})");
    }
    let digits: String = line
        .encode_utf16()
        .map(|unit| format!("{unit:04X}"))
        .collect();
    format!("<FEFF{digits}>")
}
