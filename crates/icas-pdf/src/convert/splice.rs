//! New content, made by copying the old and putting instructions in.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use super::colors::{Setting, SettingKey};
use super::resources::Resources;
use crate::syntax::{Dict, Object, write_number};

/// What the new content has set so far, as far as that is known.
#[derive(Clone, Default)]
pub(super) struct Written {
    pub(super) colors: [Option<Rc<Setting>>; 2],
    /// Whether the blend mode is Darken, standing in for overprint.
    pub(super) darkens: bool,
}

struct Saved {
    written: Written,
    /// The length of the new content before the state was saved.
    length: usize,
    /// How much had been painted, and how many marked sections were open.
    counts: [usize; 2],
}

pub(super) struct Splice<'c, 'a> {
    pub(super) content: &'c [u8],
    /// How much of it has been copied or dropped.
    pub(super) done: usize,
    pub(super) out: Vec<u8>,
    pub(super) resources: &'c mut Resources<'a>,
    pub(super) written: Written,
    pub(super) settings: HashMap<SettingKey, Rc<Setting>>,
    /// For each open marked section, whether it is to be left out with its layer.
    pub(super) sections: Vec<bool>,
    /// The objects in the new content.
    pub(super) painted: usize,
    saved: Vec<Saved>,
    /// Whether it takes only some objects. It then leaves the state as it finds it, since other
    /// content follows.
    is_partial: bool,
}

impl<'c, 'a> Splice<'c, 'a> {
    pub(super) fn new(
        content: &'c [u8],
        resources: &'c mut Resources<'a>,
        is_partial: bool,
    ) -> Self {
        Self {
            content,
            done: 0,
            out: Vec::with_capacity(content.len()),
            resources,
            written: Written::default(),
            settings: HashMap::new(),
            sections: Vec::new(),
            painted: 0,
            saved: Vec::new(),
            is_partial,
        }
    }

    pub(super) fn finish(mut self) -> Vec<u8> {
        self.copy_to(self.content.len());
        match (self.is_partial, self.painted) {
            (false, _) => self.out,
            (true, 0) => Vec::new(),
            (true, _) => {
                let ends = [
                    "\nEMC".repeat(self.sections.len()),
                    "\nQ".repeat(self.saved.len() + 1),
                ];
                [b"q\n", &self.out[..], ends.concat().as_bytes(), b"\n"].concat()
            }
        }
    }

    pub(super) fn copy_to(&mut self, end: usize) {
        if end > self.done {
            self.out.extend_from_slice(&self.content[self.done..end]);
            self.done = end;
        }
    }

    pub(super) fn drop_range(&mut self, range: Range<usize>) {
        self.copy_to(range.start);
        self.done = range.end;
    }

    /// Writes one instruction.
    pub(super) fn put(&mut self, words: &[&[u8]]) {
        for word in words {
            self.out.push(b' ');
            self.out.extend_from_slice(word);
        }
        self.out.push(b'\n');
    }

    pub(super) fn save(&mut self, range: Range<usize>) {
        self.copy_to(range.start);
        self.saved.push(Saved {
            written: self.written.clone(),
            length: self.out.len(),
            counts: [self.painted, self.sections.len()],
        });
        self.copy_to(range.end);
    }

    pub(super) fn restore(&mut self, range: Range<usize>) {
        let Some(saved) = self.saved.pop() else {
            self.written.colors = Default::default();
            return if self.is_partial {
                self.drop_range(range)
            } else {
                self.copy_to(range.end)
            };
        };
        self.copy_to(range.end);
        self.written = saved.written;
        // Clips around nothing can be most of a page's bytes.
        if self.is_partial && saved.counts == [self.painted, self.sections.len()] {
            self.out.truncate(saved.length);
            self.out.push(b' ');
        }
    }

    /// Writes `operator` with a named resource, in place of `range`.
    pub(super) fn invoke(
        &mut self,
        range: Range<usize>,
        (category, name, object): (&'static str, &[u8], Object),
        operator: &[u8],
    ) {
        self.drop_range(range);
        let name = self.resources.name(category, name, object);
        self.put(&[&name, operator]);
    }

    /// Chooses `font`, under the name that is `wanted` if that is free.
    pub(super) fn choose_font(&mut self, wanted: &[u8], font: Object, size: f64) {
        let mut operands = self.resources.name("Font", wanted, font);
        operands.push(b' ');
        write_number(&mut operands, size);
        self.put(&[&operands, b"Tf"]);
    }

    pub(super) fn darken(&mut self, wanted: bool) {
        if std::mem::replace(&mut self.written.darkens, wanted) != wanted {
            let mode = Object::name(if wanted { "Darken" } else { "Normal" });
            let name = self
                .resources
                .name("ExtGState", b"", Dict::of([("BM", mode)]).into());
            self.put(&[&name, b"gs"]);
        }
    }
}
