//! A walk over a PNG's chunks.
//!
//! The `png` crate skips a damaged profile without a word and shows nothing that follows the
//! pixels, so the chunks that bear on the result are read and checked here.

use crate::input::file::{InputFile, ReadAt};
use crate::input::{InputError, Result, limits};

pub(super) type Name = [u8; 4];

const WANTED: [&Name; 9] = [
    b"iCCP", b"sRGB", b"gAMA", b"cHRM", b"cICP", b"pHYs", b"eXIf", b"tRNS", b"acTL",
];

pub(super) struct Chunks {
    file: InputFile,
    /// The name, offset and length of the first of each wanted chunk.
    found: Vec<(Name, u64, u64)>,
    /// The total length of the compressed pixels.
    pub(super) data_bytes: u64,
}

/// A chunk that fails its checksum or is longer than any profile.
pub(super) struct DamagedChunk(pub(super) Name);

impl std::fmt::Display for DamagedChunk {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "its {} chunk is corrupt", self.0.escape_ascii())
    }
}

impl Chunks {
    pub(super) fn scan(file: &InputFile) -> Result<Self> {
        let mut chunks = Self {
            file: file.clone(),
            found: Vec::new(),
            data_bytes: 0,
        };
        let mut offset = 8;
        loop {
            let mut header = [[0; 4]; 2];
            file.read_at(offset, header.as_flattened_mut())?;
            let (length, name) = (u64::from(u32::from_be_bytes(header[0])), header[1]);
            if !name.iter().all(u8::is_ascii_alphabetic) {
                return Err(InputError::damaged("a PNG chunk is garbled"));
            }
            if !file.holds(offset, length + 12) {
                return Err(InputError::Truncated);
            }
            match &name {
                b"IEND" => return Ok(chunks),
                b"CgBI" => return Err(InputError::unsupported("Apple's CgBI variant of PNG")),
                b"IDAT" => chunks.data_bytes += length,
                _ if WANTED.contains(&&name) && !chunks.has(&name) => {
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
        let Some(&(_, offset, length)) = self.found.iter().find(|chunk| chunk.0 == *name) else {
            return Ok(None);
        };
        let damaged = || DamagedChunk(*name);
        if length > limits::MAX_PROFILE_BYTES {
            return Err(damaged());
        }
        let mut data = self
            .file
            .read_vec(offset, length + 4)
            .map_err(|_| damaged())?;
        let stored = data.split_off(length as usize);
        let mut crc = flate2::Crc::new();
        crc.update(name);
        crc.update(&data);
        if stored != crc.sum().to_be_bytes() {
            return Err(damaged());
        }
        Ok(Some(data))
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
