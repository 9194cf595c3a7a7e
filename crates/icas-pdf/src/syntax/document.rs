//! An open PDF, and its objects.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fs::File;
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use memchr::memmem;
use memmap2::Mmap;

use super::indirect::Parser;
use super::store::Store;
use super::xref::Entry;
use super::{Data, Dict, Id, Object, Page, Stream, pages};
use crate::error::{Error, Result, damaged};

/// A smaller file may as well stay in memory, in bytes.
const RESIDENT_BYTES: usize = 32 << 20;

/// A PDF, opened for reading. Damaged cross-references are repaired, and a file that is encrypted
/// with an empty password is decrypted.
pub struct Document {
    bytes: Bytes,
    pub(super) store: Store,
    /// The objects that have been looked into, or `None` for those that are lost. Those that are
    /// only copied never come here.
    objects: Mutex<HashMap<Id, Option<Object>>>,
    pub(crate) pages: Vec<Page>,
}

enum Bytes {
    Mapped(Mmap),
    Owned(Vec<u8>),
}

impl Document {
    /// Opens a file. A large one is mapped, and must not be changed while it is open.
    ///
    /// # Errors
    /// When it cannot be read, is no PDF, needs a password or has lost pages.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let file = File::open(&path).map_err(Error::Read)?;
        if file.metadata().map_err(Error::Read)?.len() <= RESIDENT_BYTES as u64 {
            return Self::from_bytes(std::fs::read(path).map_err(Error::Read)?);
        }
        // SAFETY: the mapping is only read, and the caller is told not to change the file meanwhile.
        let map = unsafe { Mmap::map(&file) }.map_err(Error::Read)?;
        Self::new(Bytes::Mapped(map))
    }

    /// Opens a PDF that is in memory.
    ///
    /// # Errors
    /// As for [`Document::open`].
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self> {
        Self::new(Bytes::Owned(bytes))
    }

    /// Whether a file that begins with `head` is a PDF. Its header may come anywhere in the first
    /// 1,024 bytes, so test for other formats first.
    pub fn is_pdf(head: &[u8]) -> bool {
        memmem::find(&head[..head.len().min(1024)], b"%PDF-").is_some()
    }

    /// The number of pages.
    pub fn page_count(&self) -> usize {
        self.pages.len()
    }

    fn new(bytes: Bytes) -> Result<Self> {
        let mut document = Self {
            bytes,
            store: Store::default(),
            objects: Mutex::default(),
            pages: Vec::new(),
        };
        if !Self::is_pdf(document.data()) {
            return Err(Error::NotPdf);
        }
        document.fill_store()?;
        document.pages = pages::list(&document)?;
        document.release();
        Ok(document)
    }

    /// In bytes.
    pub(crate) fn length(&self) -> u64 {
        self.data().len() as u64
    }

    pub(super) fn data(&self) -> &[u8] {
        match &self.bytes {
            Bytes::Mapped(map) => map,
            Bytes::Owned(bytes) => bytes,
        }
    }

    /// Lets the system forget the parts of a large file that have been read.
    pub(crate) fn release(&self) {
        #[cfg(unix)]
        if let Bytes::Mapped(map) = &self.bytes {
            // SAFETY: the mapping is shared and read-only, so dropped pages come back from the file
            // with the same bytes. Failure only leaves them in memory.
            let _ = unsafe { map.unchecked_advise(memmap2::UncheckedAdvice::DontNeed) };
        }
    }

    /// Drops the objects that were read before the store changed.
    pub(super) fn forget(&mut self) {
        self.objects = Mutex::default();
    }

    pub(crate) fn catalog_id(&self) -> Id {
        let root = self.store.index.trailer.entry("Root").as_id();
        // Object 0 is never there.
        root.unwrap_or(Id::Old(0, 0))
    }

    pub(crate) fn catalog(&self) -> Dict {
        let catalog = self.resolve(&Object::Ref(self.catalog_id()));
        catalog.as_dict().cloned().unwrap_or_default()
    }

    /// The document information dictionary, which may be empty.
    pub(crate) fn info(&self) -> Dict {
        let info = self.get(&self.store.index.trailer, "Info");
        // Some programs point it at the page tree.
        let is_info = |dict: &Dict| !dict.has("Type") || dict.entry("Type").is_name("Info");
        info.as_dict().cloned().filter(is_info).unwrap_or_default()
    }

    /// The version, times ten.
    pub(crate) fn version(&self) -> u8 {
        let data = self.data();
        let header = memmem::find(data, b"%PDF-").and_then(|at| data.get(at + 5..at + 8));
        let stated = self.get(&self.catalog(), "Version");
        match header.max(stated.as_name()) {
            Some([b'2', ..]) => 20,
            Some(b"1.7") => 17,
            // Many files understate theirs, and 1.6 has all that a conversion may add.
            _ => 16,
        }
    }

    /// The object itself, if `object` is a reference. One that is not in the file is null.
    pub(crate) fn resolve(&self, object: &Object) -> Object {
        match object {
            Object::Ref(id) => self.kept(*id).unwrap_or_default(),
            direct => direct.clone(),
        }
    }

    fn kept(&self, id: Id) -> Option<Object> {
        let mut objects = self.objects.lock().unwrap_or_else(PoisonError::into_inner);
        objects.entry(id).or_insert_with(|| self.find(id)).clone()
    }

    pub(crate) fn get(&self, dict: &Dict, key: impl AsRef<[u8]>) -> Object {
        self.resolve(dict.entry(key))
    }

    /// Whether `object` refers to something that is not in the file, or cannot be read.
    pub(crate) fn is_lost(&self, object: &Object) -> bool {
        object.as_id().is_some_and(|id| self.kept(id).is_none())
    }

    /// Whether `object` refers to something that a revision has deleted.
    pub(crate) fn is_deleted(&self, object: &Object) -> bool {
        let entries = &self.store.index.entries;
        matches!(object, Object::Ref(Id::Old(number, _)) if entries.get(number) == Some(&Entry::Free))
    }

    /// Fails if an entry under one of `keys`, or an item of it, is lost. The standard would have it
    /// count as absent, and the page would print otherwise than it was made.
    pub(crate) fn require(&self, dict: &Dict, keys: &[&str], what: &'static str) -> Result<()> {
        let is_lost = |key: &&str| {
            let items = self.get(dict, key);
            let items = items.as_array().unwrap_or_default();
            self.is_lost(dict.entry(key)) || items.iter().any(|item| self.is_lost(item))
        };
        match keys.iter().any(is_lost) {
            true => Err(damaged(what)),
            false => Ok(()),
        }
    }

    /// The dictionary under `key`, or an empty one.
    pub(crate) fn dict(&self, dict: &Dict, key: impl AsRef<[u8]>) -> Dict {
        self.get(dict, key).as_dict().cloned().unwrap_or_default()
    }

    /// The array under `key`, if it holds nothing but numbers.
    pub(crate) fn numbers(&self, dict: &Dict, key: &str) -> Option<Vec<f64>> {
        let number = |item| self.resolve(item).as_number();
        self.get(dict, key).as_array()?.iter().map(number).collect()
    }

    /// The same in pairs, as ranges are written.
    pub(crate) fn pairs(&self, dict: &Dict, key: &str) -> Option<Vec<[f64; 2]>> {
        Some(self.numbers(dict, key)?.as_chunks().0.to_vec())
    }

    /// Reads an object without keeping it.
    pub(super) fn load(&self, id: Id) -> Object {
        self.find(id).unwrap_or_default()
    }

    /// A stream's bytes, decrypted but still encoded.
    pub(super) fn raw(&self, stream: &Stream) -> Cow<'_, [u8]> {
        let id = match &stream.data {
            Data::Inline(bytes) => return bytes.to_vec().into(),
            Data::File(id) => *id,
        };
        let (Id::Old(number, generation), Some((Object::Dict(dict), Some(range)))) =
            (id, self.body(id))
        else {
            return Cow::default();
        };
        let data = &self.data()[range];
        match &self.store.cipher {
            Some(cipher) => cipher.stream(self, &dict, data, (number, generation)),
            None => data.into(),
        }
    }

    /// An object that is only a reference stands for what that refers to.
    fn find(&self, mut id: Id) -> Option<Object> {
        for _ in 0..crate::limits::OBJECT_DEPTH {
            match self.body(id)? {
                (Object::Ref(next), _) => id = next,
                (Object::Dict(dict), Some(_)) => {
                    let data = Data::File(id);
                    return Some(Object::Stream(Stream { dict, data }));
                }
                (object, _) => return Some(object),
            }
        }
        None
    }

    /// An object's value, and the place of its data if it is a stream.
    fn body(&self, id: Id) -> Option<(Object, Option<Range<usize>>)> {
        let (value, parser) = self.value(id)?;
        let (Object::Dict(dict), Some(mut parser)) = (&value, parser) else {
            return Some((value, None));
        };
        let length = match dict.entry("Length") {
            Object::Ref(id) => self.value(*id).and_then(|(length, _)| length.as_count()),
            direct => direct.as_count(),
        };
        match parser.stream(length) {
            Some(range) => Some((value, Some(range?))),
            None => Some((value, None)),
        }
    }

    /// An object's value, and for one that is not in an object stream, what follows it.
    fn value(&self, id: Id) -> Option<(Object, Option<Parser<'_>>)> {
        let Id::Old(number, generation) = id else {
            return None;
        };
        let place = match *self.store.index.entries.get(&number)? {
            Entry::Free => return None,
            Entry::At(place) => place,
            Entry::Packed(container) => {
                return Some((self.store.packed.get(&container)?.get(number)?, None));
            }
        };
        let mut parser = Parser::new(self.data(), place);
        let own = parser.header().filter(|&own| own == (number, generation))?;
        let value = parser.value()?;
        let value = match &self.store.cipher {
            Some(cipher) => cipher.strings(&value, own),
            None => value,
        };
        Some((value, Some(parser)))
    }
}

impl std::fmt::Debug for Document {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Document");
        fields
            .field("pages", &self.pages.len())
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
impl Document {
    /// One page, 100 points square, with further entries. `objects` are numbered from 3.
    pub(crate) fn sample(catalog: &str, page: &str, objects: &[&str]) -> Self {
        let mut file = format!(
            "%PDF-1.7\n1 0 obj\n<</Type/Catalog/Pages 2 0 R{catalog}>>\nendobj\n\
             2 0 obj\n<</Type/Pages/Kids[90 0 R]/Count 1>>\nendobj\n\
             90 0 obj\n<</Type/Page/MediaBox[0 0 100 100]{page}>>\nendobj\n"
        );
        for (object, number) in objects.iter().zip(3..) {
            file += &format!("{number} 0 obj\n{object}\nendobj\n");
        }
        file += "trailer\n<</Root 1 0 R>>\n%%EOF\n";
        Self::from_bytes(file.into()).unwrap()
    }
}
