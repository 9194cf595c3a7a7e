//! The resources of a rewritten stream.

use std::collections::HashMap;

use crate::syntax::{Dict, Document, Name, Object};

/// These hold colour, so only what the new content uses is kept of them.
const REBUILT: [&str; 4] = ["ColorSpace", "Pattern", "Shading", "XObject"];

pub(super) struct Resources<'a> {
    document: &'a Document,
    original: Dict,
    /// The categories that have changed.
    categories: HashMap<&'static str, Dict>,
    names: HashMap<(&'static str, Vec<u8>), Name>,
}

impl<'a> Resources<'a> {
    pub(super) fn new(document: &'a Document, original: &Dict) -> Self {
        let mut original = original.clone();
        original.remove(&REBUILT);
        Self {
            document,
            original,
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
            let entries = self.category(category);
            let mut name = wanted.to_vec();
            while name.is_empty() || (entries.has(&name) && *entries.entry(&name) != object) {
                number += 1;
                name = format!("icas{number}").into();
            }
            entries.set(&name, object);
            self.names.insert(key.clone(), name);
        }
        Object::name(&self.names[&key]).key()
    }

    pub(super) fn category(&mut self, category: &'static str) -> &mut Dict {
        let original = || self.document.dict(&self.original, category);
        self.categories.entry(category).or_insert_with(original)
    }

    pub(super) fn finish(mut self) -> Dict {
        for (category, entries) in self.categories {
            self.original.set(category, entries);
        }
        self.original
    }
}
