//! Compressed samples: strips are filled and compressed in parallel, then appended in order.

use std::ops::Range;

use super::OutputError;
use super::bands::{self, Band};
use super::compress::{Adler32, Codec, Packed, Scratch, Strip};
use super::layout::{Buffer, Layout};
use super::pending::PendingFile;

/// The most that is compressed at a time, over all planes.
const SLAB_BYTES: usize = 16 << 20;

/// The strips of each plane, which has a file to itself.
pub(super) struct Strips {
    layout: Layout,
    codec: Codec,
    pub(super) streams: Vec<Stream>,
}

/// What has been appended to one file.
pub(super) struct Stream {
    /// The compressed size of each strip.
    pub(super) lengths: Vec<u64>,
    /// The offset just after the last strip.
    pub(super) end: u64,
    /// The checksum of all the strips, where they are pieces of one zlib stream.
    pub(super) checksum: Adler32,
}

/// What a worker keeps from strip to strip.
#[derive(Default)]
struct Workspace {
    buffer: Buffer,
    staging: Buffer,
    scratch: Scratch,
}

impl Strips {
    /// `starts` has the offset of the first strip in each file.
    pub(super) fn new(layout: Layout, codec: Codec, starts: impl IntoIterator<Item = u64>) -> Self {
        let stream = |end| Stream {
            lengths: Vec::new(),
            end,
            checksum: Adler32::EMPTY,
        };
        Self {
            layout,
            codec,
            streams: starts.into_iter().map(stream).collect(),
        }
    }

    /// Always whole strips.
    pub(super) fn slab_rows(&self) -> u32 {
        let strip_rows = self.layout.strip_rows();
        self.layout.rows_in(SLAB_BYTES).div_ceil(strip_rows) * strip_rows
    }

    pub(super) fn write<S, E: From<OutputError> + Send>(
        &mut self,
        files: &[PendingFile],
        rows: Range<u32>,
        init: &(impl Fn() -> S + Sync),
        fill: &(impl Fn(&mut S, Range<u32>, Band<'_>) -> Result<(), E> + Sync),
    ) -> Result<(), E> {
        let layout = &self.layout;
        let codec = self.codec;
        let strips: Vec<_> = bands::split(rows, layout.strip_rows()).collect();
        let mut packed: Vec<Vec<Packed>> = strips.iter().map(|_| Vec::new()).collect();
        let tasks = strips.into_iter().zip(&mut packed).collect();
        let init = || (init(), Workspace::default());
        bands::share(tasks, init, |(state, workspace), (strip, packed)| {
            let Workspace {
                buffer,
                staging,
                scratch,
            } = workspace;
            let planes = buffer.planes(layout, &strip);
            for (rows, mut planes) in
                bands::split_planes(planes, layout, strip.clone(), layout.band_rows)
            {
                layout.fill(&mut planes, staging, |band| fill(state, rows, band))?;
            }
            let index = strip.start / layout.strip_rows();
            for (plane, samples) in buffer.planes(layout, &strip).iter().enumerate() {
                let strip = Strip {
                    samples,
                    layout,
                    plane,
                    index,
                };
                let result = codec.pack(&strip, scratch);
                packed.push(result.map_err(|cause| files[plane].error(cause))?);
            }
            Ok::<(), E>(())
        })?;
        for planes in packed {
            for ((strip, stream), file) in planes.iter().zip(&mut self.streams).zip(files) {
                file.write_at(&strip.bytes, stream.end)?;
                stream.lengths.push(strip.bytes.len() as u64);
                stream.end += strip.bytes.len() as u64;
                stream.checksum = stream.checksum.followed_by(strip.checksum);
            }
        }
        Ok(())
    }
}
