//! Writes one font as a small PDF of its own, which is how hayro-font takes it. Its streams are
//! decoded here, so the document's repairs, encryption and limits all hold for fonts too.

use crate::error::{Result, too_large};
use crate::limits;
use crate::syntax::{Dict, Document, Id, Object, filter};

/// The font's number in the file.
pub(super) const FONT: u32 = 3;
/// What a font may refer to that has no bearing on its glyphs.
const UNUSED: [&str; 4] = ["Resources", "Metadata", "CIDSet", "PieceInfo"];
/// From a font through its descendant and descriptor to a stream's entries is half as deep.
const DEPTH: usize = 12;

struct Excerpt<'a> {
    document: &'a Document,
    /// The objects after the font.
    streams: Vec<(Dict, Vec<u8>)>,
    program: Option<Vec<u8>>,
    /// About how much has been copied.
    bytes: usize,
}

/// The file, and the font's program if it has one.
pub(super) fn of_font(document: &Document, font: &Dict) -> Result<(Vec<u8>, Option<Vec<u8>>)> {
    let mut excerpt = Excerpt {
        document,
        streams: Vec::new(),
        program: None,
        bytes: 0,
    };
    let font = excerpt.dict(font, 0)?;
    let mut file = b"%PDF-1.7\n".to_vec();
    let mut table = String::from("0000000000 65535 f \n");
    let catalog = Dict::of([
        ("Type", Object::name("Catalog")),
        ("Pages", Object::Ref(Id::New(2))),
    ]);
    let pages = Dict::of([
        ("Type", Object::name("Pages")),
        ("Kids", Object::array([0.0; 0])),
        ("Count", 0.into()),
    ]);
    let dicts = [catalog, pages, font].map(|dict| (dict, None));
    let count = 1 + dicts.len() + excerpt.streams.len();
    let streams = excerpt
        .streams
        .into_iter()
        .map(|(dict, data)| (dict, Some(data)));
    for ((dict, data), number) in dicts.into_iter().chain(streams).zip(1..) {
        table += &format!("{:010} 00000 n \n", file.len());
        file.extend(format!("{number} 0 obj\n").bytes());
        Object::Dict(dict).write(&mut file, &mut |(Id::Old(number, _) | Id::New(number))| {
            number.into()
        });
        if let Some(data) = data {
            file.extend(
                [b"\nstream\n", &data[..], b"\nendstream"]
                    .into_iter()
                    .flatten(),
            );
        }
        file.extend(b"\nendobj\n");
    }
    let start = file.len();
    let trailer = format!("trailer\n<</Size {count}/Root 1 0 R>>\nstartxref\n{start}\n%%EOF\n");
    file.extend(format!("xref\n0 {count}\n{table}{trailer}").bytes());
    Ok((file, excerpt.program))
}

impl Excerpt<'_> {
    fn dict(&mut self, dict: &Dict, depth: usize) -> Result<Dict> {
        let mut copy = Dict::default();
        for (key, value) in dict.iter() {
            let value = match &key[..] {
                key if UNUSED.iter().any(|unused| unused.as_bytes() == key) => continue,
                // We run a Type 3 glyph ourselves, and need only to be told its name.
                b"CharProcs" => {
                    let procedures = self.document.dict(dict, key);
                    let named = |(name, _): (&Vec<u8>, _)| {
                        (name.clone(), self.stream(Dict::default(), name.clone()))
                    };
                    Object::Dict(procedures.iter().map(named).collect())
                }
                // Text can be printed without being searchable.
                b"ToUnicode" => self.object(value, depth + 1).unwrap_or_default(),
                _ => self.object(value, depth + 1)?,
            };
            if key.starts_with(b"FontFile") && value.as_id().is_some() {
                self.program = self.streams.last_mut().map(|(_, data)| {
                    super::program::mend(data);
                    data.clone()
                });
            }
            copy.set(key, value);
        }
        Ok(copy)
    }

    fn object(&mut self, object: &Object, depth: usize) -> Result<Object> {
        self.bytes += size_of::<Object>();
        if self.bytes > limits::STREAM_BYTES {
            return Err(too_large(
                "a font's size in MiB",
                limits::STREAM_BYTES >> 20,
            ));
        }
        Ok(match self.document.resolve(object) {
            _ if depth > DEPTH => Object::Null,
            Object::Array(items) => {
                let items = items.iter().map(|item| self.object(item, depth + 1));
                Object::Array(items.collect::<Result<_>>()?)
            }
            Object::Dict(dict) => self.dict(&dict, depth)?.into(),
            Object::Stream(mut stream) => {
                let data = filter::decode(self.document, &stream, "a font")?;
                stream.dict.remove(&["Filter", "DecodeParms"]);
                let dict = self.dict(&stream.dict, depth)?;
                self.stream(dict, data)
            }
            other => other,
        })
    }

    fn stream(&mut self, mut dict: Dict, data: Vec<u8>) -> Object {
        self.bytes += data.len();
        dict.set("Length", data.len());
        self.streams.push((dict, data));
        Object::Ref(Id::New(FONT + self.streams.len() as u32))
    }
}
