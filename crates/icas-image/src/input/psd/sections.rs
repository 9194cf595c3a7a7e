//! The five sections of a Photoshop document: header, palette, resources, layers and the picture.

use crate::input::file::{InputFile, ReadAt};
use crate::input::{Damage, InputError, Result, limits};

const HEADER_BYTES: u64 = 26;

/// The keys of the blocks that hold the layers of a 16-bit and of a 32-bit document.
const DEEP_LAYERS: [&[u8]; 3] = [b"Layr", b"Lr16", b"Lr32"];
/// The keys of the empty blocks that say that the flattened picture has transparency.
const MERGED_TRANSPARENCY: [&[u8]; 3] = [b"Mtrn", b"Mt16", b"Mt32"];
/// The other keys whose blocks have a length of eight bytes in PSB.
const LONG_BLOCKS: [&[u8]; 7] = [
    b"LMsk", b"Alph", b"FMsk", b"lnk2", b"FEid", b"FXid", b"PxSD",
];

pub(super) struct Sections {
    /// Whether this is PSB, in which some lengths are twice as wide.
    pub(super) is_large: bool,
    pub(super) channels: usize,
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) bits: u16,
    pub(super) mode: u16,
    pub(super) palette: Vec<u8>,
    pub(super) resources: Vec<u8>,
    pub(super) has_layers: bool,
    /// Whether the first extra channel is the transparency of the flattened picture.
    pub(super) has_transparency: bool,
    /// The offset of the flattened picture.
    pub(super) picture: u64,
}

pub(super) fn garbled() -> InputError {
    Damage::Header {
        format: "Photoshop",
    }
    .into()
}

/// A big-endian number.
pub(super) fn number(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(0, |sum, &byte| sum << 8 | u64::from(byte))
}

/// A stretch of the file that is read from its front.
struct Stretch<'a> {
    file: &'a InputFile,
    start: u64,
    end: u64,
}

impl Stretch<'_> {
    fn split_off(&mut self, length: u64) -> Result<Self> {
        if length > self.end - self.start {
            return Err(InputError::Truncated);
        }
        self.start += length;
        Ok(Self {
            file: self.file,
            start: self.start - length,
            end: self.start,
        })
    }

    fn bytes(&mut self, length: u64) -> Result<Vec<u8>> {
        self.split_off(length)?.all()
    }

    fn all(self) -> Result<Vec<u8>> {
        self.file.read_vec(self.start, self.end - self.start)
    }

    /// The part that follows a length of `word` bytes.
    fn part(&mut self, word: u64) -> Result<Self> {
        let length = number(&self.bytes(word)?);
        self.split_off(length)
    }
}

impl Sections {
    pub(super) fn read(file: &InputFile) -> Result<Self> {
        let mut rest = Stretch {
            file,
            start: 0,
            end: file.len(),
        };
        let header = rest.bytes(HEADER_BYTES)?;
        let is_large = match number(&header[4..6]) {
            1 => false,
            2 => true,
            _ => return Err(garbled()),
        };
        let channels = number(&header[12..14]);
        if !(1..=limits::MAX_SAMPLES).contains(&channels) {
            return Err(garbled());
        }
        let (width, height) = limits::check_size(number(&header[18..22]), number(&header[14..18]))?;
        let palette = rest.part(4)?.all()?;
        let resources = rest.part(4)?.all()?;
        let layers = rest.part(if is_large { 8 } else { 4 })?;
        let mut sections = Self {
            is_large,
            channels: channels as usize,
            width,
            height,
            bits: number(&header[22..24]) as u16,
            mode: number(&header[24..26]) as u16,
            palette,
            resources,
            has_layers: false,
            has_transparency: false,
            picture: rest.start,
        };
        // The walk goes on until the section ends, which it may do after any part.
        match sections.survey_layers(layers) {
            Ok(()) | Err(InputError::Truncated) => Ok(sections),
            Err(error) => Err(error),
        }
    }

    fn survey_layers(&mut self, mut section: Stretch<'_>) -> Result<()> {
        let long_word = if self.is_large { 8 } else { 4 };
        self.count_layers(section.part(long_word)?);
        let _global_mask = section.part(4)?;
        loop {
            let head = section.bytes(8)?;
            let (signature, key) = head.split_at(4);
            if signature != b"8BIM" && signature != b"8B64" {
                return Ok(());
            }
            let has_layers = DEEP_LAYERS.contains(&key);
            let is_transparency = MERGED_TRANSPARENCY.contains(&key);
            let is_long =
                has_layers || is_transparency || LONG_BLOCKS.contains(&key) || signature == b"8B64";
            let block = section.part(if is_long { long_word } else { 4 })?;
            let length = block.end - block.start;
            self.has_transparency |= is_transparency;
            if has_layers {
                self.count_layers(block);
            }
            section.split_off(length.next_multiple_of(4) - length)?;
        }
    }

    /// Layers start with their count, which is negative if the flattened picture has transparency.
    fn count_layers(&mut self, mut layers: Stretch<'_>) {
        let count = layers.bytes(2).map_or(0, |bytes| number(&bytes) as i16);
        self.has_layers |= count != 0;
        self.has_transparency |= count < 0;
    }
}
