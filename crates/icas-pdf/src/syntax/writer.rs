//! Writes a PDF as it goes. An object of the original is copied if anything written refers to it.

use std::collections::{HashMap, VecDeque};
use std::io::{BufWriter, Write};

use icas_image::adler::{Adler32, ZLIB_HEADER};
use icas_image::pdf::{END_OF_STREAM, MAX_OFFSET, cross_references, header};
use rayon::prelude::*;

use super::{Data, Dict, Document, Id, Object, Piece, Stream, filter};
use crate::error::{Error, Result, too_large};

/// Long data is compressed in parallel, and copied, in pieces of this many bytes.
const PIECE_BYTES: usize = 256 << 10;
/// The original's pages are released after this many bytes have been written.
const RELEASE_BYTES: u64 = 16 << 20;
/// Shorter data is not worth a compressor's start-up, in bytes.
const SHORT_BYTES: usize = 600;

pub(crate) type Audit<'a> = Box<dyn FnMut(&Object) + 'a>;

pub(crate) struct Writer<'a> {
    document: &'a Document,
    /// Without one it is a draft, which stays in memory and is not compressed.
    out: Option<BufWriter<&'a mut dyn Write>>,
    draft: Vec<u8>,
    /// Sees every object that is written.
    pub(crate) audit: Option<Audit<'a>>,
    written: u64,
    digest: blake3::Hasher,
    /// Where each object starts, from object 1.
    offsets: Vec<u64>,
    /// The new numbers of the original's objects.
    numbers: HashMap<Id, u32>,
    /// Those that are yet to be copied.
    waiting: VecDeque<(Id, u32)>,
    replacements: HashMap<Id, Object>,
    /// Whether to turn LZW, which PDF/X forbids, into Flate.
    without_lzw: bool,
}

impl<'a> Writer<'a> {
    /// `version` is times ten.
    pub(crate) fn new(
        document: &'a Document,
        out: Option<&'a mut dyn Write>,
        version: u8,
        without_lzw: bool,
    ) -> Result<Self> {
        let mut writer = Self {
            document,
            out: out.map(|out| BufWriter::with_capacity(1 << 16, out)),
            draft: Vec::new(),
            audit: None,
            written: 0,
            digest: blake3::Hasher::new(),
            offsets: Vec::new(),
            numbers: HashMap::new(),
            waiting: VecDeque::new(),
            replacements: HashMap::new(),
            without_lzw,
        };
        writer.append(&header(version))?;
        Ok(writer)
    }

    pub(crate) fn is_draft(&self) -> bool {
        self.out.is_none()
    }

    /// The bytes so far.
    pub(crate) fn written(&self) -> u64 {
        self.written
    }

    /// A number for an object that will be written later.
    pub(crate) fn reserve(&mut self) -> u32 {
        self.offsets.push(0);
        self.offsets.len() as u32
    }

    /// Writes an object, and returns a reference to it. A stream's data is copied as it is encoded.
    pub(crate) fn add(&mut self, object: &Object) -> Result<Object> {
        let number = self.reserve();
        self.put(number, object)?;
        Ok(Object::Ref(Id::New(number)))
    }

    /// Writes a stream, compressed, and returns a reference to it.
    pub(crate) fn add_stream(&mut self, dict: Dict, data: &[u8]) -> Result<Object> {
        let number = self.reserve();
        self.put_stream(number, dict, data)?;
        Ok(Object::Ref(Id::New(number)))
    }

    /// The same without compression.
    pub(crate) fn add_plain_stream(&mut self, dict: Dict, data: &[u8]) -> Result<Object> {
        let number = self.reserve();
        self.put_encoded(number, dict, data)?;
        Ok(Object::Ref(Id::New(number)))
    }

    pub(crate) fn put_stream(&mut self, number: u32, mut dict: Dict, data: &[u8]) -> Result<()> {
        dict.remove(&["Filter", "DecodeParms", "DL"]);
        if data.len() < SHORT_BYTES || self.is_draft() {
            return self.put_encoded(number, dict, data);
        }
        let chunks = data.par_chunks(PIECE_BYTES);
        let pieces: Vec<Piece> = chunks.map(|chunk| Piece::new(chunk, false)).collect();
        let mut checksum = Adler32::EMPTY;
        let mut packed = ZLIB_HEADER.to_vec();
        for piece in &pieces {
            packed.extend_from_slice(piece.join(&mut checksum));
        }
        packed.extend(checksum.zlib_trailer());
        dict.set("Filter", Object::name("FlateDecode"));
        self.put_encoded(number, dict, &packed)
    }

    /// Writes a stream whose encoded data `fill` gives to [`Self::append`], bit by bit.
    pub(crate) fn add_long_stream(
        &mut self,
        mut dict: Dict,
        fill: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<Object> {
        let number = self.reserve();
        let length = self.reserve();
        dict.set("Length", Object::Ref(Id::New(length)));
        self.begin_stream(number, dict)?;
        let start = self.written;
        fill(self)?;
        let bytes = self.written - start;
        self.append(END_OF_STREAM.as_bytes())?;
        self.put(length, &Object::Number(bytes as f64))?;
        Ok(Object::Ref(Id::New(number)))
    }

    pub(crate) fn append(&mut self, bytes: &[u8]) -> Result<()> {
        for piece in bytes.chunks(PIECE_BYTES) {
            let Some(out) = &mut self.out else {
                self.draft.extend_from_slice(piece);
                self.written += piece.len() as u64;
                continue;
            };
            out.write_all(piece).map_err(Error::Write)?;
            self.digest.update(piece);
            let before = self.written;
            self.written += piece.len() as u64;
            if before / RELEASE_BYTES != self.written / RELEASE_BYTES {
                self.document.release();
            }
        }
        Ok(())
    }

    /// Has `object` written in place of the original's `id`, if that is ever copied.
    pub(crate) fn replace(&mut self, id: Id, object: Object) {
        self.replacements.insert(id, object);
    }

    /// From now on, a reference to the original's `id` leads to `new`.
    pub(crate) fn redirect(&mut self, id: Id, new: &Object) {
        if let Object::Ref(Id::New(number)) = new {
            self.numbers.insert(id, *number);
        }
    }

    /// Copies every object that has been referred to, and all that those refer to.
    pub(crate) fn copy_waiting(&mut self) -> Result<()> {
        while let Some((id, number)) = self.waiting.pop_front() {
            let replacement = self.replacements.remove(&id);
            let mut object = replacement.unwrap_or_else(|| self.document.load(id));
            // Every page now has resources of its own. Those of the tree are the old colours.
            if let Object::Dict(dict) = &mut object
                && dict.entry("Type").is_name("Pages")
            {
                dict.remove(&["Resources"]);
            }
            self.put(number, &object)?;
        }
        Ok(())
    }

    /// Sixteen bytes that depend on all that has been written, and on nothing else.
    pub(crate) fn fingerprint(&self) -> [u8; 16] {
        let mut bytes = [0; 16];
        self.digest.finalize_xof().fill(&mut bytes);
        bytes
    }

    /// Ends the file, and returns its bytes if it is a draft.
    pub(crate) fn finish(&mut self, info: Dict) -> Result<Vec<u8>> {
        let info = self.add(&info.into())?;
        let root = Object::Ref(Id::New(self.number(self.document.catalog_id())));
        self.copy_waiting()?;
        let start = self.written;
        if start > MAX_OFFSET {
            return Err(too_large("the size of the result in GB", 10));
        }
        let size = self.offsets.len() + 1;
        let mut text = cross_references(&self.offsets).into_bytes();
        let id = Object::String(self.fingerprint().into());
        let trailer = Dict::of([
            ("Size", size.into()),
            ("Root", root),
            ("Info", info),
            ("ID", Object::array([id.clone(), id])),
        ]);
        Object::Dict(trailer).write(&mut text, &mut |id| self.number(id).into());
        text.extend(format!("\nstartxref\n{start}\n%%EOF\n").bytes());
        self.append(&text)?;
        let flushed = self.out.as_mut().map(Write::flush).transpose();
        flushed.map_err(Error::Write)?;
        Ok(std::mem::take(&mut self.draft))
    }

    fn put(&mut self, number: u32, object: &Object) -> Result<()> {
        if let Object::Stream(stream) = object {
            return self.copy_stream(number, stream);
        }
        self.begin(number, object)?;
        self.append(b"\nendobj\n")
    }

    fn copy_stream(&mut self, number: u32, stream: &Stream) -> Result<()> {
        let document = self.document;
        let mut dict = stream.dict.clone();
        let mut filters = filter::filters(document, &dict);
        let is_lzw = |(name, _): &(Vec<u8>, Dict)| name.starts_with(b"LZW");
        let expand = self.without_lzw && filters.iter().any(is_lzw);
        let has_codec = filter::codec(document, &dict).is_some();
        if expand && !has_codec {
            return self.put_stream(number, dict, &filter::decode(document, stream, "a stream")?);
        }
        let count = filters.len();
        filters.retain(|(name, _)| name != b"Crypt");
        let data = if expand {
            filters.drain(..filters.len() - 1);
            let limit = crate::limits::WHOLE_IMAGE_BYTES;
            let reader = filter::open(document, stream, "an image", limit)?;
            filter::read_all(reader, "an image", limit)?.into()
        } else {
            document.raw(stream)
        };
        if filters.len() != count {
            let (names, parameters): (Vec<_>, Vec<_>) = filters.into_iter().unzip();
            dict.set("Filter", Object::array(names.into_iter().map(Object::Name)));
            dict.set("DecodeParms", Object::array(parameters));
        }
        self.put_encoded(number, dict, &data)
    }

    fn put_encoded(&mut self, number: u32, mut dict: Dict, data: &[u8]) -> Result<()> {
        dict.set("Length", data.len());
        self.begin_stream(number, dict)?;
        self.append(data)?;
        self.append(END_OF_STREAM.as_bytes())
    }

    fn begin_stream(&mut self, number: u32, dict: Dict) -> Result<()> {
        let data = Data::File(Id::New(number));
        self.begin(number, &Object::Stream(Stream { dict, data }))?;
        self.append(b"\nstream\n")
    }

    fn begin(&mut self, number: u32, object: &Object) -> Result<()> {
        self.offsets[number as usize - 1] = self.written;
        if let Some(audit) = &mut self.audit {
            audit(object);
        }
        let mut text = format!("{number} 0 obj\n").into_bytes();
        object.write(&mut text, &mut |id| self.number(id).into());
        self.append(&text)
    }

    fn number(&mut self, id: Id) -> u32 {
        if let Id::New(number) = id {
            return number;
        }
        if let Some(&number) = self.numbers.get(&id) {
            return number;
        }
        let number = self.reserve();
        self.numbers.insert(id, number);
        self.waiting.push_back((id, number));
        number
    }
}
