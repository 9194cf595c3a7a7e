//! A walk over a PNG's chunks.
//!
//! The `png` crate skips a damaged profile without a word and shows nothing that follows the
//! pixels, so the chunks that bear on the result are read and checked here.

use std::io::Read;

use crate::input::file::{InputFile, ReadAt};
use crate::input::{Damage, InputError, ProfileFault, Result, UnsupportedForm, limits};

pub(super) type Name = [u8; 4];

/// Of these the first counts.
const WANTED: [&Name; 10] = [
    b"iCCP", b"sRGB", b"gAMA", b"cHRM", b"cICP", b"pHYs", b"eXIf", b"tRNS", b"acTL", b"caBX",
];
/// Of these there can be many.
const TEXTS: [&Name; 3] = [b"tEXt", b"zTXt", b"iTXt"];
/// The most chunks that are kept. ImageMagick writes one for each EXIF field.
const MAX_FOUND: usize = 4096;

pub(super) struct Chunks {
    file: InputFile,
    /// The name, offset and length of each wanted chunk.
    found: Vec<(Name, u64, u64)>,
    /// The total length of the compressed pixels.
    pub(super) data_bytes: u64,
    /// The offset of their first chunk.
    pub(super) first_data: Option<u64>,
}

/// A chunk that fails its checksum or is longer than any profile.
pub(super) struct DamagedChunk(pub(super) Name);

impl From<DamagedChunk> for InputError {
    fn from(chunk: DamagedChunk) -> Self {
        Damage::Chunk(chunk.0).into()
    }
}

impl From<DamagedChunk> for ProfileFault {
    fn from(chunk: DamagedChunk) -> Self {
        Self::Chunk(chunk.0)
    }
}

impl Chunks {
    pub(super) fn scan(file: &InputFile) -> Result<Self> {
        let mut chunks = Self {
            file: file.clone(),
            found: Vec::new(),
            data_bytes: 0,
            first_data: None,
        };
        let mut offset = 8;
        loop {
            let mut header = [[0; 4]; 2];
            file.read_at(offset, header.as_flattened_mut())?;
            let (length, name) = (u64::from(u32::from_be_bytes(header[0])), header[1]);
            if !name.iter().all(u8::is_ascii_alphabetic) {
                return Err(Damage::Header { format: "PNG" }.into());
            }
            if !file.holds(offset, length + 12) {
                return Err(InputError::Truncated);
            }
            match &name {
                b"IEND" => return Ok(chunks),
                b"CgBI" => {
                    let name = "Apple's CgBI variant of PNG";
                    return Err(UnsupportedForm::Format { name }.into());
                }
                b"IDAT" => {
                    chunks.data_bytes += length;
                    chunks.first_data.get_or_insert(offset);
                }
                _ if WANTED.contains(&&name) && !chunks.has(&name)
                    || TEXTS.contains(&&name) && chunks.found.len() < MAX_FOUND =>
                {
                    chunks.found.push((name, offset + 8, length));
                }
                _ => {}
            }
            offset += length + 12;
        }
    }

    pub(super) fn has(&self, name: &Name) -> bool {
        self.found.iter().any(|chunk| chunk.0 == *name)
    }

    pub(super) fn get(&self, name: &Name) -> std::result::Result<Option<Vec<u8>>, DamagedChunk> {
        let chunk = self.found.iter().find(|chunk| chunk.0 == *name);
        chunk.map(|chunk| self.read(chunk)).transpose()
    }

    /// The name and data of each chunk of text.
    pub(super) fn texts(&self) -> impl Iterator<Item = (Name, Option<Vec<u8>>)> {
        let texts = self.found.iter().filter(|chunk| TEXTS.contains(&&chunk.0));
        texts.map(|chunk| (chunk.0, self.read(chunk).ok()))
    }

    fn read(&self, chunk: &(Name, u64, u64)) -> std::result::Result<Vec<u8>, DamagedChunk> {
        let &(name, offset, length) = chunk;
        let damaged = || DamagedChunk(name);
        if length > limits::MAX_PROFILE_BYTES {
            return Err(damaged());
        }
        let mut data = self
            .file
            .read_vec(offset, length + 4)
            .map_err(|_| damaged())?;
        let stored = data.split_off(length as usize);
        let mut crc = flate2::Crc::new();
        crc.update(&name);
        crc.update(&data);
        if stored != crc.sum().to_be_bytes() {
            return Err(damaged());
        }
        Ok(data)
    }

    /// The first `N` 32-bit numbers of a chunk.
    pub(super) fn numbers<const N: usize>(
        &self,
        name: &Name,
    ) -> std::result::Result<Option<[u32; N]>, DamagedChunk> {
        let Some(data) = self.get(name)? else {
            return Ok(None);
        };
        let words = data.as_chunks().0.first_chunk();
        Ok(Some(
            words.ok_or(DamagedChunk(*name))?.map(u32::from_be_bytes),
        ))
    }
}

/// A compressed profile or text, unless it is damaged, empty or longer than any profile.
pub(super) fn inflate(stream: &[u8]) -> Option<Vec<u8>> {
    let mut data = Vec::new();
    flate2::read::ZlibDecoder::new(stream)
        .take(limits::MAX_PROFILE_BYTES + 1)
        .read_to_end(&mut data)
        .ok()?;
    (1..=limits::MAX_PROFILE_BYTES)
        .contains(&(data.len() as u64))
        .then_some(data)
}

/// The bytes before and after the first zero.
pub(super) fn split_at_zero(data: &[u8]) -> Option<(&[u8], &[u8])> {
    let end = data.iter().position(|&byte| byte == 0)?;
    Some((&data[..end], &data[end + 1..]))
}
