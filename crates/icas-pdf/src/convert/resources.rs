//! The resources of a rewritten stream.

use std::collections::HashMap;

use crate::syntax::lexer::{Lexer, Token, unescape_name};
use crate::syntax::{Dict, Document, Name, Object};

/// Only what the new content uses is kept. The rest may hold the old colours, and where pages share
/// their resources, each would list those of all the others.
pub(super) struct Resources<'a> {
    document: &'a Document,
    original: Dict,
    categories: HashMap<&'static str, Dict>,
    names: HashMap<(&'static str, Vec<u8>), Name>,
}

impl<'a> Resources<'a> {
    pub(super) fn new(document: &'a Document, original: &Dict) -> Self {
        Self {
            document,
            original: original.clone(),
            categories: HashMap::new(),
            names: HashMap::new(),
        }
    }

    /// The name of `object`, spelled for a content stream. It is `wanted`, if that is free.
    pub(super) fn name(
        &mut self,
        category: &'static str,
        wanted: &[u8],
        object: Object,
    ) -> Vec<u8> {
        let key = (category, object.key());
        if !self.names.contains_key(&key) {
            let mut number = self.names.len();
            let original = self.document.dict(&self.original, category);
            let entries = self.category(category);
            let mut name = wanted.to_vec();
            let mut is_free =
                !name.is_empty() && (!entries.has(&name) || *entries.entry(&name) == object);
            while !is_free {
                number += 1;
                name = format!("icas{number}").into();
                is_free = !entries.has(&name) && !original.has(&name);
            }
            entries.set(&name, object);
            self.names.insert(key.clone(), name);
        }
        Object::name(&self.names[&key]).key()
    }

    /// Keeps the original's entry of that name, if it has one.
    pub(super) fn keep(&mut self, category: &'static str, name: &[u8]) {
        if !self.category(category).has(name) {
            let original = self.document.dict(&self.original, category);
            if original.has(name) {
                self.category(category)
                    .set(name, original.entry(name).clone());
            }
        }
    }

    pub(super) fn category(&mut self, category: &'static str) -> &mut Dict {
        self.categories.entry(category).or_default()
    }

    pub(super) fn finish(self) -> Dict {
        let categories = self.categories.into_iter();
        let categories = categories.filter(|(_, entries)| entries.iter().next().is_some());
        let entry = |(category, entries): (&str, Dict)| (category.into(), entries.into());
        categories.map(entry).collect()
    }
}

/// Those of `resources` whose names are in `content`, and the default colour spaces.
pub(super) fn named_in(document: &Document, content: &[u8], resources: &Dict) -> Dict {
    const CATEGORIES: [&str; 7] = [
        "ColorSpace",
        "ExtGState",
        "Font",
        "Pattern",
        "Properties",
        "Shading",
        "XObject",
    ];
    // Inline images cannot be read as tokens, so whatever follows a slash counts.
    let name = |at| match Lexer::new(&content[at..]).token() {
        Ok(Some(Token::Name(name))) => Some(unescape_name(name).into_owned()),
        _ => None,
    };
    let defaults = ["DefaultGray", "DefaultRGB", "DefaultCMYK"].map(Name::from);
    let mut used = Resources::new(document, resources);
    for name in memchr::memchr_iter(b'/', content)
        .filter_map(name)
        .chain(defaults)
    {
        for category in CATEGORIES {
            used.keep(category, &name);
        }
    }
    used.finish()
}
