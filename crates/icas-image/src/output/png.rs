//! An RGB PNG file that takes its bands in any order, and compresses them on the threads that
//! bring them.
//!
//! Rows are gathered into strips whose height depends on the picture alone. So the file's bytes do
//! not depend on the bands or the threads.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::Staged;
use super::compress::{Adler32, Packed, ZLIB_HEADER, pack_rgb_rows, zlib_stream};
use super::{OutputError, Stream};
use crate::resolution::Resolution;

/// Enough that a strip's Huffman code costs nothing, and few enough to stay in a core's cache.
const STRIP_BYTES: usize = 256 << 10;
/// The format allows chunks of 2 GiB, but a reader may load one whole.
const CHUNK_BYTES: usize = 1 << 20;
const INCHES_PER_METRE: f64 = 1000.0 / 25.4;

/// A picture being written. Dropping it without [`PngFile::finish`] leaves nothing behind.
pub struct PngFile {
    height: u32,
    row_bytes: usize,
    strip_rows: u32,
    /// The strips that have some of their rows, by number.
    filling: Mutex<HashMap<u32, Filling>>,
    queue: Mutex<Queue>,
}

struct Filling {
    samples: Vec<u8>,
    missing_rows: u32,
}

struct Queue {
    /// The first failure takes the file's place.
    file: Result<Stream, OutputError>,
    /// Of the strips that have been written.
    checksum: Adler32,
    next_strip: u32,
    /// The chunks of strips that came early, by number.
    waiting: HashMap<u32, Packed>,
}

impl PngFile {
    /// Starts a picture of at least one pixel, tagged with this ICC profile.
    pub fn create(
        path: &Path,
        replace: bool,
        [width, height]: [u32; 2],
        resolution: Option<Resolution>,
        profile: &[u8],
    ) -> Result<Self, OutputError> {
        let mut file = Stream::create(path, replace)?;
        file.append(&head([width, height], resolution, profile))?;
        let row_bytes = 3 * width as usize;
        Ok(Self {
            height,
            row_bytes,
            strip_rows: (STRIP_BYTES / row_bytes).max(1) as u32,
            filling: Mutex::default(),
            queue: Mutex::new(Queue {
                file: Ok(file),
                checksum: Adler32::EMPTY,
                next_strip: 0,
                waiting: HashMap::new(),
            }),
        })
    }

    /// Takes a band, from any thread. Each row must come once.
    pub fn add(&self, mut rows: Range<u32>, pixels: &[[u8; 3]]) {
        let mut samples = pixels.as_flattened();
        while !rows.is_empty() {
            let strip = rows.start / self.strip_rows;
            let count = (self.strip_rows - rows.start % self.strip_rows).min(rows.len() as u32);
            let (part, rest) = samples.split_at(count as usize * self.row_bytes);
            if let Some(whole) = self.fill(strip, rows.start % self.strip_rows, part) {
                let mut packed = pack_rgb_rows(&whole, self.row_bytes);
                packed.bytes = data_chunks(&packed.bytes);
                lock(&self.queue).put(strip, packed);
            }
            rows.start += count;
            samples = rest;
        }
    }

    /// Puts rows into a strip from its row `first` on. Returns the strip if that completes it.
    fn fill(&self, strip: u32, first: u32, samples: &[u8]) -> Option<Vec<u8>> {
        let rows = self.strip_rows.min(self.height - strip * self.strip_rows);
        let mut strips = lock(&self.filling);
        let filling = strips.entry(strip).or_insert_with(|| Filling {
            samples: vec![0; rows as usize * self.row_bytes],
            missing_rows: rows,
        });
        filling.samples[first as usize * self.row_bytes..][..samples.len()]
            .copy_from_slice(samples);
        filling.missing_rows -= (samples.len() / self.row_bytes) as u32;
        if filling.missing_rows > 0 {
            return None;
        }
        strips.remove(&strip).map(|whole| whole.samples)
    }

    /// Ends a file that stands alone, and gives it its name.
    pub fn finish(self) -> Result<(), OutputError> {
        self.stage()?.publish().map(drop)
    }

    /// Ends the file, once every row has been added.
    pub fn stage(self) -> Result<Staged, OutputError> {
        let queue = self.queue.into_inner();
        let queue = queue.unwrap_or_else(PoisonError::into_inner);
        let mut file = queue.file?;
        if queue.next_strip != self.height.div_ceil(self.strip_rows) {
            return Err(file.error(std::io::ErrorKind::UnexpectedEof.into()));
        }
        let mut tail = data_chunks(&queue.checksum.zlib_trailer());
        put_chunk(&mut tail, b"IEND", &[]);
        file.append(&tail)?;
        file.stage()
    }
}

impl Queue {
    fn put(&mut self, strip: u32, packed: Packed) {
        self.waiting.insert(strip, packed);
        while let Some(packed) = self.waiting.remove(&self.next_strip) {
            if let Ok(file) = &mut self.file
                && let Err(failure) = file.append(&packed.bytes)
            {
                self.file = Err(failure);
            }
            self.checksum = self.checksum.followed_by(packed.checksum);
            self.next_strip += 1;
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Everything before the first strip.
fn head(size: [u32; 2], resolution: Option<Resolution>, profile: &[u8]) -> Vec<u8> {
    /// Eight bits, RGB, Deflate, a filter for each row, and no interlacing.
    const FORMAT: [u8; 5] = [8, 2, 0, 0, 0];
    /// The profile's name, its end, and 0 for Deflate.
    const PROFILE_START: &[u8] = b"ICC profile\0\0";
    const METRE: u8 = 1;

    let mut bytes = b"\x89PNG\r\n\x1a\n".to_vec();
    let size = size.map(u32::to_be_bytes);
    put_chunk(&mut bytes, b"IHDR", &[size.as_flattened(), &FORMAT]);
    if let Some(dpi) = resolution {
        let per_metre = |dpi: f64| ((dpi * INCHES_PER_METRE).round() as u32).to_be_bytes();
        let pixels = [dpi.x, dpi.y].map(per_metre);
        put_chunk(&mut bytes, b"pHYs", &[pixels.as_flattened(), &[METRE]]);
    }
    let profile = zlib_stream(profile, 1);
    put_chunk(&mut bytes, b"iCCP", &[PROFILE_START, &profile]);
    put_chunk(&mut bytes, b"IDAT", &[&ZLIB_HEADER]);
    bytes
}

/// A piece of the zlib stream, in chunks.
fn data_chunks(piece: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for data in piece.chunks(CHUNK_BYTES) {
        put_chunk(&mut bytes, b"IDAT", &[data]);
    }
    bytes
}

fn put_chunk(bytes: &mut Vec<u8>, kind: &[u8; 4], parts: &[&[u8]]) {
    let length: usize = parts.iter().map(|part| part.len()).sum();
    bytes.reserve(length + 12);
    bytes.extend((length as u32).to_be_bytes());
    let start = bytes.len();
    bytes.extend(kind);
    parts.iter().for_each(|part| bytes.extend_from_slice(part));
    let mut checksum = flate2::Crc::new();
    checksum.update(&bytes[start..]);
    bytes.extend(checksum.sum().to_be_bytes());
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three strips, the last of them short.
    const SIZE: [u32; 2] = [1000, 200];

    fn write(path: &Path, pixels: &[[u8; 3]], bands: &[Range<u32>]) -> Result<(), OutputError> {
        let resolution = Resolution { x: 254.0, y: 127.0 };
        let file = PngFile::create(path, false, SIZE, Some(resolution), b"a profile")?;
        for rows in bands {
            let [start, end] = [rows.start, rows.end].map(|row| (row * SIZE[0]) as usize);
            file.add(rows.clone(), &pixels[start..end]);
        }
        file.finish()
    }

    #[test]
    fn bands_in_any_order_give_one_file_that_reads_back() {
        let folder = tempfile::tempdir().unwrap();
        let mut random = fastrand::Rng::with_seed(1);
        let pixel = |n: u32| {
            [
                n as u8,
                255,
                random.u8(..if n % 7000 < 3000 { 1 } else { 255 }),
            ]
        };
        let pixels: Vec<_> = (0..SIZE[0] * SIZE[1]).map(pixel).collect();
        let [whole, pieces] = ["whole.png", "pieces.png"].map(|name| folder.path().join(name));
        write(&whole, &pixels, std::slice::from_ref(&(0..200))).unwrap();
        write(&pieces, &pixels, &[199..200, 3..180, 180..199, 0..3]).unwrap();
        let bytes = std::fs::read(whole).unwrap();
        assert!(bytes == std::fs::read(pieces).unwrap());

        let mut decoder = png::Decoder::new(std::io::Cursor::new(bytes));
        decoder.ignore_checksums(false);
        let mut reader = decoder.read_info().unwrap();
        let mut samples = vec![0; 3 * pixels.len()];
        reader.next_frame(&mut samples).unwrap();
        reader.finish().unwrap();
        assert!(samples == pixels.as_flattened());
        let info = reader.info();
        assert_eq!(info.icc_profile.as_deref(), Some(&b"a profile"[..]));
        let resolution = info.pixel_dims.unwrap();
        assert_eq!([resolution.xppu, resolution.yppu], [10_000, 5000]);
    }

    #[test]
    fn a_picture_with_a_row_missing_is_not_written() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("short.png");
        write(&path, &vec![[0; 3]; 200_000], &[0..90, 91..200]).unwrap_err();
        assert!(!path.exists());
    }
}
