//! How each format stores the samples of an image, and turning a band into that form.
//!
//! A file has one or more planes, and each pixel of a plane has one or more samples. Where the
//! planes are just the inks, workers fill them directly. Otherwise they fill a plane for each
//! channel in their own memory, and the samples are gathered from there.

use std::ops::Range;

use icas_profile::MAX_INKS;

use super::bands::{self, Band};
use super::{Depth, Extras, Format, Spec, names};

/// Large enough to compress well, small enough for a RIP's strip buffer.
const STRIP_BYTES: usize = 256 << 10;

/// The side of a JPEG's blocks, in pixels.
pub(super) const JPEG_BLOCK: u32 = 8;

/// One sample of a stored pixel.
#[derive(Clone, Copy)]
struct Stored {
    /// Its plane in a band: the inks, the spots and then alpha.
    channel: usize,
    /// Whether 0 is full ink.
    inverted: bool,
    /// Whether it is scaled by alpha, which gives the ink that reaches the paper.
    flattened: bool,
}

impl Stored {
    fn plain(channel: usize) -> Self {
        Self {
            channel,
            inverted: false,
            flattened: false,
        }
    }

    fn inverted(channel: usize) -> Self {
        Self {
            inverted: true,
            ..Self::plain(channel)
        }
    }
}

/// The samples of an image as its format stores them.
#[derive(Clone)]
pub(super) struct Layout {
    pub(super) depth: Depth,
    pub(super) width: usize,
    pub(super) height: u32,
    pub(super) band_rows: u32,
    planes: Vec<Vec<Stored>>,
    /// The planes that workers fill for gathering. `None` where they fill the stored planes.
    gathered_from: Option<usize>,
    /// Whether 16-bit samples are big-endian rather than native.
    big_endian: bool,
    /// A strip's rows are a multiple of this.
    row_multiple: u32,
}

impl Layout {
    pub(super) fn of(spec: &Spec, extras: &Extras) -> Self {
        let planes = planes(spec, extras);
        let channels = spec.inks.len() + extras.spots.len() + usize::from(extras.alpha);
        let stored = planes.iter().flatten().map(|sample| sample.channel);
        let direct = channels == spec.inks.len() && channels <= MAX_INKS && stored.eq(0..channels);
        let width = spec.width as usize;
        Self {
            depth: spec.depth,
            width,
            height: spec.height,
            band_rows: (spec.band_pixels / width).clamp(1, spec.height as usize) as u32,
            planes,
            gathered_from: (!direct).then_some(channels),
            big_endian: matches!(spec.format, Format::Psd | Format::Psb | Format::Pdf),
            row_multiple: match spec.format {
                Format::Jpeg => JPEG_BLOCK,
                _ => 1,
            },
        }
    }

    pub(super) fn planes(&self) -> usize {
        self.planes.len()
    }

    /// The samples of a pixel in one plane.
    pub(super) fn samples(&self, plane: usize) -> usize {
        self.planes[plane].len()
    }

    pub(super) fn pixel_bytes(&self, plane: usize) -> usize {
        self.samples(plane) * self.depth.bytes()
    }

    pub(super) fn row_bytes(&self, plane: usize) -> usize {
        self.width * self.pixel_bytes(plane)
    }

    /// The bytes of `rows` rows of the first plane. Only in a PDF do other planes differ from it.
    pub(super) fn bytes(&self, rows: u32) -> u64 {
        u64::from(rows) * self.row_bytes(0) as u64
    }

    /// How many rows of all the planes fit in `bytes`; at least one.
    pub(super) fn rows_in(&self, bytes: usize) -> u32 {
        let row_bytes: usize = (0..self.planes()).map(|plane| self.row_bytes(plane)).sum();
        (bytes / row_bytes).clamp(1, self.height as usize) as u32
    }

    /// The rows of a strip. They depend on the image alone, so that files are reproducible.
    pub(super) fn strip_rows(&self) -> u32 {
        self.rows_in(STRIP_BYTES)
            .next_multiple_of(self.row_multiple)
    }

    /// The bytes of each strip of one plane, uncompressed.
    pub(super) fn plain_strip_lengths(&self) -> Vec<u64> {
        bands::split(0..self.height, self.strip_rows())
            .map(|rows| self.bytes(rows.end - rows.start))
            .collect()
    }

    /// Has `fill` fill a band, then turns its samples into the format's while they are in cache.
    pub(super) fn fill<E>(
        &self,
        planes: &mut [&mut [u8]],
        staging: &mut Buffer,
        fill: impl FnOnce(Band<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        if let Some(channels) = self.gathered_from {
            let channel_bytes = planes[0].len() / self.samples(0);
            let mut channels = staging.cut((0..channels).map(|_| channel_bytes));
            lend(&mut channels, fill)?;
            for (plane, samples) in planes.iter_mut().zip(&self.planes) {
                self.gather(&channels, samples, plane);
            }
            return Ok(());
        }
        if let [chunky] = planes {
            fill(Band::Chunky(chunky))?;
        } else {
            let mut lent: [&mut [u8]; MAX_INKS] = Default::default();
            for (loan, plane) in lent.iter_mut().zip(planes.iter_mut()) {
                *loan = plane;
            }
            fill(Band::Planar(&mut lent[..self.planes()]))?;
        }
        let inverted = self.planes[0][0].inverted;
        for plane in planes {
            self.encode(plane, inverted);
        }
        Ok(())
    }

    fn gather(&self, channels: &[&mut [u8]], samples: &[Stored], plane: &mut [u8]) {
        match self.depth {
            Depth::Eight => gather(channels, samples, plane, |value| value as u8),
            Depth::Sixteen => gather(channels, samples, plane, |value| value as u16),
        }
        self.encode(plane, false);
    }

    fn encode(&self, samples: &mut [u8], inverted: bool) {
        if self.big_endian && self.depth == Depth::Sixteen {
            let flip = if inverted { u16::MAX } else { 0 };
            for sample in bytemuck::cast_slice_mut::<u8, u16>(samples) {
                *sample = (*sample ^ flip).to_be();
            }
        } else if inverted {
            samples.iter_mut().for_each(|byte| *byte = !*byte);
        }
    }
}

/// The planes of each format. Its own module writes the head that describes them.
fn planes(spec: &Spec, extras: &Extras) -> Vec<Vec<Stored>> {
    let inks = 0..spec.inks.len();
    let spots = inks.end..inks.end + extras.spots.len();
    let inks_and_spots = 0..spots.end;
    let alpha = extras.alpha.then_some(Stored::plain(spots.end));
    let alone = |sample| vec![sample];
    let labels = names::labels_with_spots(spec.inks, &extras.spots);
    let process = names::mode_inks(spec.inks)
        .iter()
        .filter_map(|name| labels.iter().position(|label| label == name));
    match spec.format {
        Format::Tiff if extras.spots_are_photoshops() => {
            let samples = inks.map(Stored::plain).chain(alpha);
            vec![samples.chain(spots.map(Stored::inverted)).collect()]
        }
        Format::Tiff => vec![inks_and_spots.map(Stored::plain).chain(alpha).collect()],
        Format::Plates => inks_and_spots.map(Stored::inverted).map(alone).collect(),
        Format::Psd | Format::Psb => {
            let merged = inks_and_spots.map(|channel| Stored {
                flattened: extras.alpha && inks.contains(&channel),
                ..Stored::inverted(channel)
            });
            // Transparency belongs to a layer, which repeats the process inks.
            let layer = process.map(Stored::inverted).chain(alpha);
            let layer = layer.filter(|_| extras.alpha);
            merged.chain(alpha).chain(layer).map(alone).collect()
        }
        Format::Pdf => {
            let image = inks_and_spots.map(Stored::plain).collect();
            [image].into_iter().chain(alpha.map(alone)).collect()
        }
        // The encoder inverts CMYK itself.
        Format::Jpeg if names::is_gray(spec.inks) => vec![vec![Stored::inverted(0)]],
        Format::Jpeg => vec![process.map(Stored::plain).collect()],
    }
}

/// Lends planes for a shorter time than they live.
fn lend<R>(planes: &mut [&mut [u8]], fill: impl FnOnce(Band<'_>) -> R) -> R {
    let mut lent: Vec<&mut [u8]> = planes.iter_mut().map(|plane| &mut **plane).collect();
    fill(Band::Planar(&mut lent))
}

fn gather<T: bytemuck::Pod + Into<u32>>(
    channels: &[&mut [u8]],
    samples: &[Stored],
    plane: &mut [u8],
    narrow: impl Fn(u32) -> T,
) {
    let solid = (1 << (8 * size_of::<T>())) - 1;
    let plane: &mut [T] = bytemuck::cast_slice_mut(plane);
    let alpha: &[T] = bytemuck::cast_slice(&channels[channels.len() - 1][..]);
    for (place, sample) in samples.iter().enumerate() {
        let values: &[T] = bytemuck::cast_slice(&channels[sample.channel][..]);
        let flip = if sample.inverted { solid } else { 0 };
        let pixels = plane.chunks_exact_mut(samples.len());
        for ((pixel, &value), &alpha) in pixels.zip(values).zip(alpha) {
            let mut value = value.into();
            if sample.flattened {
                value = (value * alpha.into() + solid / 2) / solid;
            }
            pixel[place] = narrow(value ^ flip);
        }
    }
}

/// A worker's own memory, aligned for 16-bit samples.
#[derive(Default)]
pub(super) struct Buffer(Vec<u16>);

impl Buffer {
    /// Room for these rows of every stored plane.
    pub(super) fn planes(&mut self, layout: &Layout, rows: &Range<u32>) -> Vec<&mut [u8]> {
        self.cut((0..layout.planes()).map(|plane| rows.len() * layout.row_bytes(plane)))
    }

    fn cut(&mut self, lengths: impl Iterator<Item = usize> + Clone) -> Vec<&mut [u8]> {
        self.0.resize(lengths.clone().sum::<usize>().div_ceil(2), 0);
        let mut rest: &mut [u8] = bytemuck::cast_slice_mut(&mut self.0);
        let pieces = lengths.filter_map(|length| rest.split_off_mut(..length));
        pieces.collect()
    }
}
