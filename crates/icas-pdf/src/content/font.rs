//! What a conversion needs to know of a font.

use crate::error::{Problem, Result};
use crate::syntax::{Dict, Document, Object, display_name, filter};

/// The entries that decide which glyphs print, and where.
const PARTS: [&str; 9] = [
    "DescendantFonts",
    "FontDescriptor",
    "Encoding",
    "CIDToGIDMap",
    "Widths",
    "W",
    "W2",
    "FontMatrix",
    "FirstChar",
];

pub(crate) struct Font {
    /// As the resources have it.
    pub(crate) entry: Object,
    /// Equal for the same font.
    pub(crate) key: Vec<u8>,
    pub(crate) dict: Dict,
    /// Its glyphs are content streams, which may have colours of their own.
    pub(crate) is_type3: bool,
    pub(super) is_vertical: bool,
}

impl Font {
    pub(super) fn new(document: &Document, entry: &Object, dict: Dict) -> Self {
        let encoding = document.get(&dict, "Encoding");
        Self {
            entry: entry.clone(),
            key: entry.key(),
            is_type3: document.get(&dict, "Subtype").is_name("Type3"),
            is_vertical: encoding.as_name().is_some_and(|name| name.ends_with(b"-V")),
            dict,
        }
    }

    /// Its name, if it is not embedded. A font program that is lost or does not decode is an error.
    pub(crate) fn name_if_absent(&self, document: &Document) -> Result<Option<String>> {
        document.require(&self.dict, &PARTS, "a font")?;
        if self.is_type3 {
            return Ok(None);
        }
        let name = document.get(&self.dict, "BaseFont");
        let name = display_name(name.as_name().unwrap_or(b"unnamed"));
        let descendants = document.get(&self.dict, "DescendantFonts");
        let descendant = descendants
            .items()
            .first()
            .map(|font| document.resolve(font));
        let font = descendant
            .as_ref()
            .and_then(Object::as_dict)
            .unwrap_or(&self.dict);
        document.require(font, &PARTS, "a font")?;
        let descriptor = document.dict(font, "FontDescriptor");
        let keys = ["FontFile", "FontFile2", "FontFile3"];
        let Some(key) = keys.into_iter().find(|key| descriptor.has(key)) else {
            return Ok(Some(name));
        };
        match document.get(&descriptor, key) {
            Object::Stream(program) => filter::decode(document, &program, "a font").map(|_| None),
            _ => Err(Problem::Missing { kind: "font", name }.into()),
        }
    }
}
