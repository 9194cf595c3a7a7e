//! An open PDF. hayro-syntax finds, repairs and decrypts its objects; this hands them out as ours.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fs::File;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use hayro_syntax::object::{self as theirs, MaybeRef, ObjectIdentifier};
use hayro_syntax::{DecryptionError, LoadPdfError, Pdf};
use memmap2::Mmap;

use super::{Data, Dict, Id, Object, Page, Stream, pages, prescan};
use crate::error::{Error, Result, damaged};

/// A smaller file may as well stay in memory, in bytes.
const RESIDENT_BYTES: usize = 32 << 20;

/// A PDF, opened for reading. Damaged cross-references are repaired, and a file that is encrypted
/// with an empty password is decrypted.
pub struct Document {
    pdf: Pdf,
    bytes: Arc<Bytes>,
    /// The objects that have been looked into. Those that are only copied never come here.
    objects: Mutex<HashMap<Id, Object>>,
    info: Option<Id>,
    pub(crate) pages: Vec<Page>,
}

pub(super) enum Bytes {
    Mapped(Mmap),
    Owned(Vec<u8>),
}

impl AsRef<[u8]> for Bytes {
    fn as_ref(&self) -> &[u8] {
        match self {
            Self::Mapped(map) => map,
            Self::Owned(bytes) => bytes,
        }
    }
}

impl Bytes {
    /// Lets the system forget the parts of a large file that have been read.
    pub(super) fn release(&self) {
        #[cfg(unix)]
        if let Self::Mapped(map) = self {
            // SAFETY: the mapping is shared and read-only, so dropped pages come back from the file
            // with the same bytes. Failure only leaves them in memory.
            let _ = unsafe { map.unchecked_advise(memmap2::UncheckedAdvice::DontNeed) };
        }
    }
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
        memchr::memmem::find(&head[..head.len().min(1024)], b"%PDF-").is_some()
    }

    /// The number of pages.
    pub fn page_count(&self) -> usize {
        self.pages.len()
    }

    fn new(bytes: Bytes) -> Result<Self> {
        let info = prescan::scan(&bytes)?;
        let bytes = Arc::new(bytes);
        let pdf = Pdf::new(bytes.clone()).map_err(|error| match error {
            LoadPdfError::Decryption(DecryptionError::PasswordProtected) => Error::Password,
            LoadPdfError::Decryption(_) => Error::Encryption,
            LoadPdfError::Invalid => Error::NotPdf,
        })?;
        let mut document = Self {
            pdf,
            bytes,
            objects: Mutex::default(),
            info,
            pages: Vec::new(),
        };
        document.pages = pages::list(&document)?;
        document.release();
        Ok(document)
    }

    pub(crate) fn release(&self) {
        self.bytes.release();
    }

    pub(crate) fn catalog_id(&self) -> Id {
        let root = self.pdf.xref().root_id();
        Id::Old(root.obj_number, root.gen_number)
    }

    pub(crate) fn catalog(&self) -> Dict {
        let catalog = self.resolve(&Object::Ref(self.catalog_id()));
        catalog.as_dict().cloned().unwrap_or_default()
    }

    /// The document information dictionary, which may be empty.
    pub(crate) fn info(&self) -> Dict {
        let info = self.info.map(|id| self.load(id));
        // Some programs point it at the page tree.
        let is_info = |dict: &Dict| !dict.has("Type") || dict.entry("Type").is_name("Info");
        info.and_then(|info| info.as_dict().cloned())
            .filter(is_info)
            .unwrap_or_default()
    }

    /// The version, times ten.
    pub(crate) fn version(&self) -> u8 {
        match self.pdf.version() {
            hayro_syntax::PdfVersion::Pdf20 => 20,
            hayro_syntax::PdfVersion::Pdf17 => 17,
            // Many files understate theirs, and 1.6 has all that a conversion may add.
            _ => 16,
        }
    }

    /// The object itself, if `object` is a reference. One that is not in the file is null.
    pub(crate) fn resolve(&self, object: &Object) -> Object {
        let Object::Ref(id) = object else {
            return object.clone();
        };
        let mut objects = self.objects.lock().unwrap_or_else(PoisonError::into_inner);
        objects.entry(*id).or_insert_with(|| self.load(*id)).clone()
    }

    pub(crate) fn get(&self, dict: &Dict, key: impl AsRef<[u8]>) -> Object {
        self.resolve(dict.entry(key))
    }

    /// Whether `object` refers to something that is not in the file, or cannot be read.
    pub(crate) fn is_lost(&self, object: &Object) -> bool {
        let is_lost = |id| self.resolve(object).is_null() && self.find(id).is_none();
        object.as_id().is_some_and(is_lost)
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
        match self.find(id) {
            Some(theirs::Object::Stream(stream)) => Object::Stream(Stream {
                dict: adopt_dict(stream.dict()),
                data: Data::File(id),
            }),
            Some(object) => adopt(MaybeRef::NotRef(object)),
            None => Object::Null,
        }
    }

    /// A stream's bytes, decrypted but still encoded.
    pub(super) fn raw(&self, stream: &Stream) -> Cow<'_, [u8]> {
        match &stream.data {
            Data::Inline(bytes) => bytes.to_vec().into(),
            Data::File(id) => match self.find(*id) {
                Some(theirs::Object::Stream(stream)) => stream.raw_data(),
                _ => Cow::default(),
            },
        }
    }

    fn find(&self, id: Id) -> Option<theirs::Object<'_>> {
        let Id::Old(number, generation) = id else {
            return None;
        };
        self.pdf
            .xref()
            .get(ObjectIdentifier::new(number, generation))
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

/// hayro-syntax has limited the nesting, so this recursion is bounded.
fn adopt(object: MaybeRef<theirs::Object<'_>>) -> Object {
    let object = match object {
        MaybeRef::Ref(to) => return Object::Ref(Id::Old(to.obj_number, to.gen_number)),
        MaybeRef::NotRef(object) => object,
    };
    match object {
        theirs::Object::Null(_) | theirs::Object::Stream(_) => Object::Null,
        theirs::Object::Boolean(value) => Object::Bool(value),
        theirs::Object::Number(number) => Object::Number(number.as_f64()),
        theirs::Object::String(text) => Object::String(text.as_bytes().to_vec()),
        theirs::Object::Name(name) => Object::name(name),
        theirs::Object::Dict(dict) => Object::Dict(adopt_dict(&dict)),
        theirs::Object::Array(items) => Object::array(items.raw_iter().map(adopt)),
    }
}

fn adopt_dict(dict: &theirs::Dict<'_>) -> Dict {
    let entries = dict.entries();
    entries
        .map(|(key, value)| (key.to_vec(), adopt(value)))
        .collect()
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
