//! A PNG file that takes its bands in any order.

use std::collections::HashMap;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, PoisonError, mpsc};

use super::Size;
use crate::output::{OutputError, Stream};

const CHUNK_BYTES: usize = 256 << 10;
const INCHES_PER_METRE: f64 = 1000.0 / 25.4;

pub(super) struct Picture(Mutex<Queue>);

struct Queue {
    encoder: png::StreamWriter<'static, Encoded>,
    sink: Sink,
    next_row: u32,
    /// Bands that came early, by their first row, each with the row after its last.
    waiting: HashMap<u32, (u32, Vec<[u8; 3]>)>,
}

/// The encoder gives its last bytes when it is dropped, where it could not report a full disk. So
/// it only hands its bytes on, and the [`Sink`] writes them.
struct Encoded(mpsc::Sender<Vec<u8>>);

impl Write for Encoded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.send(bytes.into()).map_err(io::Error::other)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Sink {
    encoded: mpsc::Receiver<Vec<u8>>,
    /// The first failure takes the file's place.
    file: Result<Stream, OutputError>,
}

impl Sink {
    /// Writes what a step of the encoder has given.
    fn drain(&mut self, step: io::Result<()>) {
        let bytes = self.encoded.try_iter().collect::<Vec<_>>().concat();
        if let Ok(file) = &mut self.file
            && let Err(failure) = step
                .map_err(|cause| file.error(cause))
                .and_then(|()| file.append(&bytes))
        {
            self.file = Err(failure);
        }
    }
}

impl Picture {
    pub(super) fn create(
        path: &Path,
        replace: bool,
        size: Size,
        profile: &[u8],
    ) -> Result<Self, OutputError> {
        let file = Stream::create(path, replace)?;
        let (sender, encoded) = mpsc::channel();
        Ok(Self(Mutex::new(Queue {
            encoder: start(Encoded(sender), size, profile)
                .map_err(|cause| file.error(cause.into()))?,
            sink: Sink {
                encoded,
                file: Ok(file),
            },
            next_row: 0,
            waiting: HashMap::new(),
        })))
    }

    pub(super) fn add(&self, rows: Range<u32>, pixels: Vec<[u8; 3]>) {
        let queue = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        queue.waiting.insert(rows.start, (rows.end, pixels));
        while let Some((end, pixels)) = queue.waiting.remove(&queue.next_row) {
            queue
                .sink
                .drain(queue.encoder.write_all(pixels.as_flattened()));
            queue.next_row = end;
        }
    }

    pub(super) fn finish(self) -> Result<(), OutputError> {
        let Queue {
            encoder, mut sink, ..
        } = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        sink.drain(encoder.finish().map_err(io::Error::from));
        sink.file?.finish()
    }
}

fn start(
    file: Encoded,
    size: Size,
    profile: &[u8],
) -> Result<png::StreamWriter<'static, Encoded>, png::EncodingError> {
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
