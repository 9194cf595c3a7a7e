//! Finds the newest revision of each object, repairing the file's index where that is damaged.

use std::collections::{BTreeSet, HashMap};

use memchr::memmem;

use super::crypt::Cipher;
use super::indirect::Parser;
use super::packed::Packed;
use super::xref::{self, Entry, Index};
use super::{Document, Id, Object, repair};
use crate::error::{Error, Result, damaged};

/// All that is needed to read any object.
#[derive(Default)]
pub(super) struct Store {
    pub(super) index: Index,
    pub(super) cipher: Option<Cipher>,
    pub(super) packed: HashMap<u32, Packed>,
}

impl Document {
    pub(super) fn fill_store(&mut self) -> Result<()> {
        if let Some(index) = xref::read(self, self.data())? {
            self.follow(index)?;
            if self.has_catalog() {
                return Ok(());
            }
        }
        self.rebuild()?;
        self.has_catalog().then_some(()).ok_or(Error::NotPdf)
    }

    fn has_catalog(&self) -> bool {
        self.get(&self.catalog(), "Pages").as_dict().is_some()
    }

    /// Takes the file's own index, and looks for the objects that are not where it says.
    fn follow(&mut self, mut index: Index) -> Result<()> {
        let data = self.data();
        let is_right = |number: u32, entry: &Entry| match *entry {
            Entry::At(place) => Parser::new(data, place)
                .header()
                .is_some_and(|(found, _)| found == number),
            _ => true,
        };
        if !index
            .entries
            .iter()
            .all(|(&number, entry)| is_right(number, entry))
        {
            index
                .entries
                .retain(|&number, entry| is_right(number, entry));
            for found in repair::scan(data)?.objects.iter().rev() {
                if !index.outdated.contains(&found.place) {
                    index
                        .entries
                        .entry(found.number)
                        .or_insert(Entry::At(found.place));
                }
            }
        }
        let container = |entry: &Entry| match entry {
            Entry::Packed(container) => Some(*container),
            _ => None,
        };
        let containers: BTreeSet<u32> = index.entries.values().filter_map(container).collect();
        self.adopt(index)?;
        let mut total = 0;
        for number in containers {
            self.unpack(number, &mut total)?;
        }
        self.forget();
        Ok(())
    }

    /// Makes an index in which each object is its last definition in the file.
    fn rebuild(&mut self) -> Result<()> {
        let found = repair::scan(self.data())?;
        let mut index = Index::default();
        for trailer in found.trailers.iter().rev() {
            index.add_older_trailer(trailer);
        }
        let entry = |found: &repair::Definition| (found.number, Entry::At(found.place));
        index.entries = found.objects.iter().map(entry).collect();
        self.adopt(index)?;
        let first_update = self.first_update();
        let mut places: HashMap<u32, usize> = found
            .objects
            .iter()
            .map(|found| (found.number, found.place))
            .collect();
        let mut total = 0;
        for container in found.objects.iter().filter(|found| found.is_object_stream) {
            if places[&container.number] != container.place {
                continue;
            }
            let Some(members) = self.unpack(container.number, &mut total)? else {
                // There is no telling which older objects it replaced.
                if container.place > first_update {
                    return Err(damaged("its last update"));
                }
                continue;
            };
            for number in members {
                let place = places.entry(number).or_insert(0);
                if *place < container.place {
                    *place = container.place;
                    self.store
                        .index
                        .entries
                        .insert(number, Entry::Packed(container.number));
                }
            }
        }
        self.forget();
        if !self.has_catalog() {
            self.find_catalog(places);
        }
        Ok(())
    }

    /// Where the first revision ends. A linearised file has an end mark near its start too.
    fn first_update(&self) -> usize {
        let data = self.data();
        let is_end = |&at: &usize| Parser::new(data, at + "startxref".len()).count() != Some(0);
        let mut marks = memmem::find_iter(data, b"startxref");
        marks.find(is_end).unwrap_or(data.len())
    }

    /// Without a trailer, the last catalog in the file counts.
    fn find_catalog(&mut self, places: HashMap<u32, usize>) {
        let mut numbers = Vec::from_iter(places);
        numbers.sort_unstable_by_key(|&(number, place)| (place, number));
        let is_catalog = |id: &Id| {
            let object = self.load(*id);
            object
                .as_dict()
                .is_some_and(|dict| dict.entry("Type").is_name("Catalog"))
        };
        let mut ids = numbers
            .into_iter()
            .rev()
            .map(|(number, _)| Id::Old(number, 0));
        if let Some(id) = ids.find(is_catalog) {
            self.store.index.trailer.set("Root", Object::Ref(id));
        }
    }

    fn adopt(&mut self, index: Index) -> Result<()> {
        self.store = Store {
            index,
            ..Store::default()
        };
        self.forget();
        self.store.cipher = Cipher::new(self, &self.store.index.trailer)?;
        self.forget();
        Ok(())
    }

    /// Decodes an object stream, and returns the numbers of its objects unless it is damaged.
    fn unpack(&mut self, number: u32, total: &mut usize) -> Result<Option<Vec<u32>>> {
        let Some(packed) = Packed::read(self, &self.load(Id::Old(number, 0)), total)? else {
            return Ok(None);
        };
        let members = packed.numbers().collect();
        self.store.packed.insert(number, packed);
        Ok(Some(members))
    }
}
