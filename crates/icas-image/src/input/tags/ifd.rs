//! Image file directories: the tag structure that TIFF, BigTIFF and EXIF share.

use crate::input::file::ReadAt;
use crate::input::pixels::to_native_order;
use crate::input::{Damage, InputError, Result, limits};
use crate::metadata::{self, Field};
use crate::resolution::Resolution;

/// Tag numbers, by their names in the specifications.
pub(in crate::input) mod tag {
    macro_rules! tags {
        ($($name:ident = $number:literal,)*) => {
            $(pub(in crate::input) const $name: u16 = $number;)*
        };
    }
    tags! {
        INTEROPERABILITY_INDEX = 1,
        NEW_SUBFILE_TYPE = 254,
        SUBFILE_TYPE = 255,
        IMAGE_WIDTH = 256,
        IMAGE_LENGTH = 257,
        BITS_PER_SAMPLE = 258,
        COMPRESSION = 259,
        PHOTOMETRIC = 262,
        FILL_ORDER = 266,
        MAKE = 271,
        STRIP_OFFSETS = 273,
        ORIENTATION = 274,
        SAMPLES_PER_PIXEL = 277,
        ROWS_PER_STRIP = 278,
        STRIP_BYTE_COUNTS = 279,
        X_RESOLUTION = 282,
        Y_RESOLUTION = 283,
        PLANAR_CONFIGURATION = 284,
        T4_OPTIONS = 292,
        RESOLUTION_UNIT = 296,
        PAGE_NUMBER = 297,
        TRANSFER_FUNCTION = 301,
        PREDICTOR = 317,
        WHITE_POINT = 318,
        PRIMARY_CHROMATICITIES = 319,
        COLOR_MAP = 320,
        TILE_WIDTH = 322,
        TILE_LENGTH = 323,
        TILE_OFFSETS = 324,
        TILE_BYTE_COUNTS = 325,
        SUB_IFDS = 330,
        INK_SET = 332,
        INK_NAMES = 333,
        NUMBER_OF_INKS = 334,
        DOT_RANGE = 336,
        TARGET_PRINTER = 337,
        EXTRA_SAMPLES = 338,
        SAMPLE_FORMAT = 339,
        S_MIN_SAMPLE_VALUE = 340,
        S_MAX_SAMPLE_VALUE = 341,
        JPEG_TABLES = 347,
        JPEG_INTERCHANGE_FORMAT = 513,
        YCBCR_COEFFICIENTS = 529,
        YCBCR_SUBSAMPLING = 530,
        REFERENCE_BLACK_WHITE = 532,
        XMP = 700,
        IMAGE_DEPTH = 32997,
        IPTC = 33723,
        PHOTOSHOP = 34377,
        EXIF_IFD = 34665,
        ICC_PROFILE = 34675,
        GEO_KEY_DIRECTORY = 34735,
        GPS_IFD = 34853,
        MAKER_NOTE = 37500,
        PHOTOSHOP_LAYERS = 37724,
        COLOR_SPACE = 40961,
        INTEROPERABILITY_IFD = 40965,
        GAMMA = 42240,
        DNG_VERSION = 50706,
    }
}

/// A file or block of directories.
#[derive(Clone, Copy)]
pub(in crate::input) struct Container<'a> {
    source: &'a dyn ReadAt,
    pub(in crate::input) big_endian: bool,
    /// The size of offsets and counts: 4, or 8 in BigTIFF.
    word: usize,
    pub(in crate::input) first_directory: u64,
}

impl<'a> Container<'a> {
    pub(in crate::input) fn open(source: &'a dyn ReadAt) -> Result<Self> {
        let (big_endian, word) = match source.read_vec(0, 4)?.as_slice() {
            b"II*\0" => (false, 4),
            b"MM\0*" => (true, 4),
            b"II+\0" => (false, 8),
            b"MM\0+" => (true, 8),
            _ => return Err(Damage::Header { format: "TIFF" }.into()),
        };
        let mut container = Self {
            source,
            big_endian,
            word,
            first_directory: 0,
        };
        container.first_directory = container.number_at(word as u64, word)?;
        Ok(container)
    }

    fn number(&self, bytes: &[u8]) -> u64 {
        let push = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        if self.big_endian {
            bytes.iter().fold(0, push)
        } else {
            bytes.iter().rev().fold(0, push)
        }
    }

    fn number_at(&self, offset: u64, size: usize) -> Result<u64> {
        Ok(self.number(&self.source.read_vec(offset, size as u64)?))
    }

    pub(in crate::input) fn directory(&self, offset: u64) -> Result<Directory<'a>> {
        const MAX_ENTRIES: u64 = 4096;
        let count_size = if self.word == 8 { 8 } else { 2 };
        let count = self.number_at(offset, count_size)?;
        if count > MAX_ENTRIES {
            return Err(Damage::Header { format: "TIFF" }.into());
        }
        let entry_size = 4 + 2 * self.word;
        let start = offset + count_size as u64;
        let table = self.source.read_vec(start, count * entry_size as u64)?;
        let entries = table.chunks_exact(entry_size).zip(0..);
        let entries = entries.filter_map(|(entry, index)| {
            let kind = self.number(&entry[2..4]);
            let count = self.number(&entry[4..4 + self.word]);
            let length = count.saturating_mul(value_size(kind)? as u64);
            let offset = if length <= self.word as u64 {
                start + (index * entry_size + 4 + self.word) as u64
            } else {
                self.number(&entry[4 + self.word..])
            };
            Some(Entry {
                tag: self.number(&entry[..2]) as u16,
                kind,
                offset,
                length,
            })
        });
        Ok(Directory {
            container: *self,
            entries: entries.collect(),
            end: start + table.len() as u64,
        })
    }
}

/// The size of one value of a field type, if the type is known.
fn value_size(kind: u64) -> Option<usize> {
    match kind {
        1 | 2 | 6 | 7 => Some(1),
        3 | 8 => Some(2),
        4 | 9 | 11 | 13 => Some(4),
        5 | 10 | 12 | 16..=18 => Some(8),
        _ => None,
    }
}

struct Entry {
    tag: u16,
    kind: u64,
    offset: u64,
    length: u64,
}

/// One directory. Values are read when they are asked for; an absent tag has none.
pub(in crate::input) struct Directory<'a> {
    pub(in crate::input) container: Container<'a>,
    entries: Vec<Entry>,
    end: u64,
}

impl<'a> Directory<'a> {
    /// The offset of the next directory, or 0.
    pub(in crate::input) fn next(&self) -> Result<u64> {
        self.container.number_at(self.end, self.container.word)
    }

    fn entry(&self, tag: u16) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.tag == tag)
    }

    pub(in crate::input) fn has(&self, tag: u16) -> bool {
        self.entry(tag).is_some()
    }

    /// Where a tag's value lies in the container.
    pub(super) fn value_offset(&self, tag: u16) -> Option<u64> {
        Some(self.entry(tag)?.offset)
    }

    /// The directory that a tag points to.
    pub(super) fn child(&self, tag: u16) -> Result<Option<Directory<'a>>> {
        let offset = self.integer(tag)?.filter(|&offset| offset != 0);
        offset.map(|at| self.container.directory(at)).transpose()
    }

    /// The wanted entries with their values, and whether all of them could be read.
    pub(super) fn fields(&self, is_wanted: fn(u16) -> bool) -> (Vec<Field>, bool) {
        /// Far more than any real directory of descriptions holds.
        const MOST_BYTES: u64 = 4 << 20;
        /// The field types of classic TIFF. Later ones are offsets, or need BigTIFF.
        const LAST_KIND: u64 = 12;
        let mut room = MOST_BYTES;
        let read = |entry: &Entry| {
            room = room.checked_sub(entry.length)?;
            let size = value_size(entry.kind)?;
            let mut bytes = self
                .container
                .source
                .read_vec(entry.offset, entry.length)
                .ok()?;
            let (numbers, number_size) = match (entry.kind, &mut bytes[..]) {
                (5 | 10, fractions) => (fractions, 4),
                // EXIF's comment is bytes by its type, but may be UTF-16 in the file's order.
                (7, [b'U', b'N', b'I', b'C', b'O', b'D', b'E', 0, text @ ..]) => (text, 2),
                (_, all) => (all, size),
            };
            to_native_order(numbers, number_size, self.container.big_endian);
            Some(Field {
                tag: entry.tag,
                kind: entry.kind as u16,
                count: (bytes.len() / size) as u32,
                bytes,
            })
        };
        let is_wanted = |e: &&Entry| is_wanted(e.tag) && e.kind <= LAST_KIND && e.length > 0;
        let fields: Vec<_> = self.entries.iter().filter(is_wanted).map(read).collect();
        let is_whole = fields.iter().all(Option::is_some);
        (fields.into_iter().flatten().collect(), is_whole)
    }

    /// The bytes of a tag's value, which is damaged if it is longer than a profile may be.
    pub(in crate::input) fn bytes(&self, tag: u16) -> Result<Vec<u8>> {
        match self.entry(tag) {
            None => Ok(Vec::new()),
            Some(entry) if entry.length > limits::MAX_PROFILE_BYTES => Err(garbled(tag)),
            Some(entry) => self.container.source.read_vec(entry.offset, entry.length),
        }
    }

    /// A tag's first `most` values, each converted from its field type and bytes.
    fn values<T>(
        &self,
        tag: u16,
        most: usize,
        convert: impl Fn(u64, &[u8]) -> Option<T>,
    ) -> Result<Vec<T>> {
        let Some(entry) = self.entry(tag) else {
            return Ok(Vec::new());
        };
        let size = value_size(entry.kind).ok_or_else(|| garbled(tag))?;
        let length = entry.length.min(most as u64 * size as u64);
        let bytes = self.container.source.read_vec(entry.offset, length)?;
        bytes
            .chunks_exact(size)
            .map(|value| convert(entry.kind, value).ok_or_else(|| garbled(tag)))
            .collect()
    }

    pub(in crate::input) fn integers(&self, tag: u16, most: usize) -> Result<Vec<u64>> {
        self.values(tag, most, |kind, value| {
            (!matches!(kind, 2 | 5 | 10..=12)).then(|| self.container.number(value))
        })
    }

    pub(in crate::input) fn integer(&self, tag: u16) -> Result<Option<u64>> {
        Ok(self.integers(tag, 1)?.pop())
    }

    pub(in crate::input) fn reals(&self, tag: u16, most: usize) -> Result<Vec<f64>> {
        let number = |bytes: &[u8]| self.container.number(bytes);
        let signed = |bytes: &[u8]| f64::from(number(bytes) as i32);
        self.values(tag, most, |kind, value| {
            Some(match kind {
                5 => number(&value[..4]) as f64 / number(&value[4..]) as f64,
                10 => signed(&value[..4]) / signed(&value[4..]),
                11 => f32::from_bits(number(value) as u32).into(),
                12 => f64::from_bits(number(value)),
                _ => number(value) as f64,
            })
        })
    }

    /// The first `most` NUL-separated strings of a tag.
    pub(in crate::input) fn strings(&self, tag: u16, most: usize) -> Result<Vec<String>> {
        let bytes = self.bytes(tag)?;
        let texts = bytes.split(|&byte| byte == 0).filter(|s| !s.is_empty());
        Ok(texts.take(most).map(metadata::decode_text).collect())
    }

    pub(in crate::input) fn resolution(&self) -> Result<Option<Resolution>> {
        let Some(x) = self.reals(tag::X_RESOLUTION, 1)?.pop() else {
            return Ok(None);
        };
        let y = self.reals(tag::Y_RESOLUTION, 1)?.pop().unwrap_or(x);
        Ok(match self.integer(tag::RESOLUTION_UNIT)? {
            None | Some(2) => Unit::Inch.resolution(x, y),
            Some(3) => Unit::Centimeter.resolution(x, y),
            Some(_) => None,
        })
    }
}

pub(in crate::input) fn garbled(tag: u16) -> InputError {
    Damage::Tag(tag).into()
}

/// The length to which a file relates its pixel counts.
#[derive(Clone, Copy)]
pub(in crate::input) enum Unit {
    Inch,
    Centimeter,
    Meter,
}

impl Unit {
    pub(in crate::input) fn resolution(self, x: f64, y: f64) -> Option<Resolution> {
        // Metric units cannot hold 300 ppi exactly: 11811 pixels a metre is 299.9994.
        let snap = |ppi: f64| {
            let within_half_a_pixel_a_meter = (ppi - ppi.round()).abs() <= 0.0127;
            if within_half_a_pixel_a_meter {
                ppi.round()
            } else {
                ppi
            }
        };
        let [x, y] = [x, y].map(|count| match self {
            Self::Inch => count,
            Self::Centimeter => snap(count * 2.54),
            Self::Meter => snap(count * 0.0254),
        });
        let usable = |ppi: f64| ppi.is_finite() && ppi > 0.0;
        (usable(x) && usable(y)).then_some(Resolution { x, y })
    }
}
