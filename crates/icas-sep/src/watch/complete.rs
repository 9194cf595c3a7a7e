//! Telling from a file's first and last bytes that its copy has stalled.
//!
//! The answer only decides how long a file waits. No decoder is asked: this runs before the file is
//! claimed, when a crash could not yet be counted against it.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

/// How much of each end is read. Readers of PDF look this far for its first and last line.
const END_BYTES: u64 = 1024;

/// Whether the file ends before its format says that it should.
pub(super) fn looks_cut_short(file: &File, len: u64) -> bool {
    match is_whole(file, len) {
        Ok(whole) => !whole,
        Err(cause) => cause.kind() == io::ErrorKind::UnexpectedEof,
    }
}

/// Whether it ends in zeros. Windows and some servers give a copy its full length first.
pub(super) fn looks_unfilled(file: &File, len: u64) -> bool {
    tail(file, len).is_ok_and(|tail| tail.iter().all(|&byte| byte == 0))
}

fn is_whole(file: &File, len: u64) -> io::Result<bool> {
    let head = read(file, 0, len.min(END_BYTES))?;
    let tail = tail(file, len)?;
    let near_the_end = |mark: &[u8]| tail.windows(mark.len()).any(|bytes| bytes == mark);
    let fields = |big_endian| Fields {
        file,
        len,
        big_endian,
    };
    Ok(match head[..] {
        // Too short to say what it is.
        _ if len < 8 => false,
        [0x89, b'P', b'N', b'G', ..] => near_the_end(b"IEND"),
        [0xFF, 0xD8, 0xFF, ..] => near_the_end(&[0xFF, 0xD9]),
        [b'%', b'P', b'D', b'F', ..] => {
            let last_line = tail.trim_ascii_end();
            last_line.ends_with(b"%%EOF")
        }
        [b'G', b'I', b'F', b'8', ..] => tail.ends_with(b"\0;"),
        [b'R', b'I', b'F', b'F', ..] => fields(false).number(4, 4)? + 8 <= len,
        [b'B', b'M', ..] => fields(false).number(2, 4)? <= len,
        [b'I', b'I', version @ (42 | 43), 0, ..] => fields(false).is_whole_tiff(version == 43)?,
        [b'M', b'M', 0, version @ (42 | 43), ..] => fields(true).is_whole_tiff(version == 43)?,
        [b'8', b'B', b'P', b'S', 0, version, ..] => fields(true).is_whole_psd(version == 2)?,
        _ => true,
    })
}

fn tail(file: &File, len: u64) -> io::Result<Vec<u8>> {
    read(file, len.saturating_sub(END_BYTES), len.min(END_BYTES))
}

fn read(mut file: &File, at: u64, count: u64) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; count as usize];
    file.seek(SeekFrom::Start(at))?;
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}

/// The numbers in a file. Reading past its end is [`io::ErrorKind::UnexpectedEof`].
struct Fields<'a> {
    file: &'a File,
    len: u64,
    big_endian: bool,
}

impl Fields<'_> {
    /// The most bytes that are read for one table: twice the row lengths of the largest CMYK PSB.
    const LARGEST_TABLE: u64 = 10 << 20;

    fn number(&self, at: u64, size: u64) -> io::Result<u64> {
        Ok(self.decode(&self.bytes(at, size)?))
    }

    fn bytes(&self, at: u64, count: u64) -> io::Result<Vec<u8>> {
        if at.saturating_add(count) > self.len {
            Err(io::ErrorKind::UnexpectedEof.into())
        } else if count > Self::LARGEST_TABLE {
            Err(io::ErrorKind::Unsupported.into())
        } else {
            read(self.file, at, count)
        }
    }

    fn decode(&self, bytes: &[u8]) -> u64 {
        let push = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        match self.big_endian {
            true => bytes.iter().fold(0, push),
            false => bytes.iter().rev().fold(0, push),
        }
    }

    /// Whether the first directory is there, with all its values and its last strip or tile.
    fn is_whole_tiff(&self, big_tiff: bool) -> io::Result<bool> {
        const STRIP_OFFSETS: u64 = 273;
        const STRIP_BYTE_COUNTS: u64 = 279;
        const TILE_OFFSETS: u64 = 324;
        const TILE_BYTE_COUNTS: u64 = 325;
        let word = if big_tiff { 8 } else { 4 };
        let count_size = if big_tiff { 8 } else { 2 };
        let entry_size = 4 + 2 * word;
        let directory = self.number(word, word)?;
        // A program that writes the directory last leaves its place empty until then.
        if directory == 0 {
            return Ok(false);
        }
        let entries = self.number(directory, count_size)?;
        let first = directory + count_size;
        let table = self.bytes(first, entries.saturating_mul(entry_size))?;
        let mut end_of_pixels = 0_u64;
        let places = (first..).step_by(entry_size as usize);
        for (entry, at) in table.chunks(entry_size as usize).zip(places) {
            let (count, value) = entry[4..].split_at(word as usize);
            let size = match self.decode(&entry[2..4]) {
                3 | 8 => 2,
                4 | 9 | 11 | 13 => 4,
                5 | 10 | 12 | 16..=18 => 8,
                _ => 1,
            };
            let bytes = self.decode(count).saturating_mul(size);
            let start = match bytes <= word {
                true => at + 4 + word,
                false => self.decode(value),
            };
            let end = start.saturating_add(bytes);
            if end > self.len {
                return Ok(false);
            }
            let tag = self.decode(&entry[..2]);
            let locates_pixels = matches!(
                tag,
                STRIP_OFFSETS | STRIP_BYTE_COUNTS | TILE_OFFSETS | TILE_BYTE_COUNTS
            );
            if locates_pixels && bytes > 0 {
                end_of_pixels = end_of_pixels.saturating_add(self.number(end - size, size)?);
            }
        }
        Ok(entries > 0 && end_of_pixels <= self.len)
    }

    /// Whether the flattened picture, which comes last, is all there.
    fn is_whole_psd(&self, psb: bool) -> io::Result<bool> {
        const HEADER_BYTES: u64 = 26;
        let rows = self.number(12, 2)? * self.number(14, 4)?;
        let row_bytes = (self.number(18, 4)? * self.number(22, 2)?).div_ceil(8);
        let mut at = HEADER_BYTES;
        // The palette, the resources and the layers each start with their length.
        for size in [4, 4, if psb { 8 } else { 4 }] {
            let length = self.number(at, size)?;
            at = (at + size).saturating_add(length);
        }
        let pixels = match self.number(at, 2)? {
            0 => rows.saturating_mul(row_bytes),
            1 => {
                let size = if psb { 4 } else { 2 };
                let table = self.bytes(at + 2, rows * size)?;
                let lengths = table.chunks(size as usize).map(|row| self.decode(row));
                rows * size + lengths.sum::<u64>()
            }
            _ => 0,
        };
        Ok(pixels <= self.len - at - 2)
    }
}
