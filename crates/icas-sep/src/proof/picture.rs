//! A PNG file that takes its bands in any order.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use super::Size;
use crate::output::{OutputError, Stream};

const CHUNK_BYTES: usize = 256 << 10;
const INCHES_PER_METRE: f64 = 1000.0 / 25.4;

pub(super) struct Picture {
    queue: Mutex<Queue>,
    failure: Failure,
    stream: Stream,
}

struct Queue {
    writer: png::StreamWriter<'static, Watched>,
    next_row: u32,
    /// Bands that came early, by their first row, each with the row after its last.
    waiting: HashMap<u32, (u32, Vec<[u8; 3]>)>,
}

/// The first failure to write.
#[derive(Clone, Default)]
struct Failure(Arc<Mutex<Option<io::Error>>>);

impl Failure {
    fn note(&self, result: io::Result<()>) {
        if let Err(cause) = result {
            let mut first = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            first.get_or_insert(cause);
        }
    }

    fn take(&self) -> Option<io::Error> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

/// The encoder writes its last bytes when it is dropped, where it cannot report a full disk. So
/// failures are noted here, beneath it.
struct Watched(File, Failure);

impl Write for Watched {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.note(self.0.write_all(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Picture {
    pub(super) fn create(
        path: &Path,
        replace: bool,
        size: Size,
        profile: &[u8],
    ) -> Result<Self, OutputError> {
        let stream = Stream::create(path, replace)?;
        let failure = Failure::default();
        let writer = start(Watched(stream.writer()?, failure.clone()), size, profile)
            .map_err(|cause| stream.error(cause.into()))?;
        Ok(Self {
            queue: Mutex::new(Queue {
                writer,
                next_row: 0,
                waiting: HashMap::new(),
            }),
            failure,
            stream,
        })
    }

    pub(super) fn add(&self, rows: Range<u32>, pixels: Vec<[u8; 3]>) {
        let queue = &mut *self.queue.lock().unwrap_or_else(PoisonError::into_inner);
        queue.waiting.insert(rows.start, (rows.end, pixels));
        while let Some((end, pixels)) = queue.waiting.remove(&queue.next_row) {
            self.failure
                .note(queue.writer.write_all(pixels.as_flattened()));
            queue.next_row = end;
        }
    }

    pub(super) fn finish(self) -> Result<(), OutputError> {
        let queue = self.queue.into_inner();
        let writer = queue.unwrap_or_else(PoisonError::into_inner).writer;
        self.failure.note(writer.finish().map_err(io::Error::from));
        match self.failure.take() {
            Some(cause) => Err(self.stream.error(cause)),
            None => self.stream.finish(),
        }
    }
}

fn start(
    file: Watched,
    size: Size,
    profile: &[u8],
) -> Result<png::StreamWriter<'static, Watched>, png::EncodingError> {
    let mut info = png::Info::with_size(size.width, size.height);
    info.color_type = png::ColorType::Rgb;
    info.icc_profile = Some(profile.to_vec().into());
    info.pixel_dims = size.resolution.map(|dpi| png::PixelDimensions {
        xppu: (dpi.x * INCHES_PER_METRE).round() as u32,
        yppu: (dpi.y * INCHES_PER_METRE).round() as u32,
        unit: png::Unit::Meter,
    });
    let mut encoder = png::Encoder::with_info(file, info)?;
    encoder.set_compression(png::Compression::Fast);
    let writer = encoder.write_header()?;
    writer.into_stream_writer_with_size(CHUNK_BYTES)
}
