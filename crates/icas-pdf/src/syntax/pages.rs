//! Walks the page tree. A page that is listed and cannot be found is an error.

use std::collections::HashSet;

use super::{Dict, Document, Id, Object};
use crate::error::{Error, Problem, Result, damaged, too_large};
use crate::limits;

/// What a page takes from the tree above it, unless it has its own.
const INHERITED: [&str; 4] = ["Resources", "MediaBox", "CropBox", "Rotate"];

pub(crate) struct Page {
    pub(crate) id: Id,
    /// With the entries that it inherits.
    pub(crate) dict: Dict,
}

pub(super) fn list(document: &Document) -> Result<Vec<Page>> {
    let mut walk = Walk {
        document,
        pages: Vec::new(),
        branches: HashSet::new(),
    };
    let visited = walk.visit(document.catalog().entry("Pages"), &Dict::default(), 0);
    visited.map_err(|error| error.on_page(walk.pages.len() + 1))?;
    if walk.pages.is_empty() {
        return Err(Error::NotPdf);
    }
    Ok(walk.pages)
}

struct Walk<'a> {
    document: &'a Document,
    pages: Vec<Page>,
    branches: HashSet<Id>,
}

impl Walk<'_> {
    fn visit(&mut self, node: &Object, above: &Dict, depth: usize) -> Result<()> {
        if depth > limits::OBJECT_DEPTH {
            return Err(too_large(
                "the depth of the page tree",
                limits::OBJECT_DEPTH,
            ));
        }
        let (Some(id), Object::Dict(mut dict)) = (node.as_id(), self.document.resolve(node)) else {
            return Err(damaged("the page's dictionary"));
        };
        for key in INHERITED {
            if !dict.has(key) && above.has(key) {
                dict.set(key, above.entry(key).clone());
            }
        }
        let kind = self.document.get(&dict, "Type");
        if kind.is_name("Page") || (kind.is_null() && !dict.has("Kids")) {
            self.pages.push(Page { id, dict });
            return Ok(());
        }
        if !self.branches.insert(id) {
            return Err(Problem::Cycle("the page tree").into());
        }
        let kids = self.document.get(&dict, "Kids");
        let kids = kids.as_array().ok_or_else(|| damaged("the page tree"))?;
        kids.iter()
            .try_for_each(|kid| self.visit(kid, &dict, depth + 1))
    }
}
