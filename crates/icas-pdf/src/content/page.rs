//! The resources of a page, which streams without any of their own use.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use crate::syntax::{Dict, Document, Name, Object};

pub(crate) struct PageResources {
    own: Dict,
    /// By the address of a caller's resources: those, which keeps the address theirs, and the result.
    lent: Mutex<HashMap<usize, (Dict, Dict)>>,
}

impl PageResources {
    pub(super) fn new(own: Dict) -> Self {
        Self {
            own,
            lent: Mutex::default(),
        }
    }

    pub(super) fn own(&self) -> &Dict {
        &self.own
    }

    /// The resources for a stream that has none. The standard says the page's (ISO 32000-1, 7.8.3).
    /// Some programs count on the `caller`'s, so those fill in the names that the page lacks.
    pub(super) fn lend(&self, document: &Document, caller: &Dict) -> Dict {
        if caller.address() == self.own.address() {
            return caller.clone();
        }
        let mut lent = self.lent.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, merged)) = lent.get(&caller.address()) {
            return merged.clone();
        }
        let mut merged = self.own.clone();
        for (category, _) in caller.iter() {
            let theirs = document.dict(caller, category);
            let ours = document.dict(&self.own, category);
            let is_new = |(name, _): &(&Name, &Object)| !ours.has(name);
            if theirs.iter().any(|entry| is_new(&entry)) {
                let entries = theirs.iter().filter(is_new).chain(ours.iter());
                let entries = entries.map(|(name, entry)| (name.clone(), entry.clone()));
                merged.set(category, entries.collect::<Dict>());
            }
        }
        for known in [caller, &merged] {
            lent.insert(known.address(), (known.clone(), merged.clone()));
        }
        merged
    }
}
