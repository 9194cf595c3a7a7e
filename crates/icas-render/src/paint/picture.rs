//! Pictures. A pixel of the plate shows the sample that its centre lies on (ISO 32000-1, 10.6.4).

use std::ops::Range;
use std::sync::Arc;

use icas_pdf::scene::{Decode, Picture, Raster, Scene};
use kurbo::Affine;

use super::{Breaks, Cells, Sampler};

/// A slant that moves by less than this many samples for each pixel is rounding, and no slant.
const UPRIGHT: f64 = 1e-9;
/// Where a sample is narrower than this many pixels, looking for equal ones does not repay.
const NARROW: f64 = 1.5;

/// A raster on the grid of pixels.
pub(crate) struct Placed {
    pub(crate) raster: Arc<Raster>,
    /// Its columns, then its rows.
    axes: [Axis; 2],
}

/// How a pixel's place gives a raster's column or row.
#[derive(Clone, Copy)]
struct Axis {
    across: f64,
    down: f64,
    start: f64,
    last: i32,
}

impl Axis {
    /// Its value in the first pixel of a row.
    #[inline]
    fn in_row(self, y: i32) -> f64 {
        self.start + self.down * f64::from(y)
    }

    #[inline]
    fn index(self, in_row: f64, x: i32) -> usize {
        ((in_row + self.across * f64::from(x)) as i32).clamp(0, self.last) as usize
    }

    /// The first column to the right of `index` in which it has changed, or one before that.
    #[inline]
    fn change(self, in_row: f64, index: usize) -> i32 {
        let border = match self.across {
            rising if rising > 0.0 && index < self.last as usize => index + 1,
            falling if falling < 0.0 && index > 0 => index,
            _ => return i32::MAX,
        };
        // Truncating a positive number rounds it down.
        const POSITIVE: f64 = (1 << 24) as f64;
        let x = (border as f64 - in_row) / self.across;
        ((x + (POSITIVE + 1.0 - 1e-6)) as i32).saturating_sub(POSITIVE as i32)
    }
}

impl Placed {
    /// `matrix` takes the unit square to pixels.
    pub(crate) fn new(raster: &Arc<Raster>, matrix: Affine) -> Self {
        let [width, height] = [raster.width, raster.height].map(|side| side as f64);
        let to_samples = Affine::new([width, 0.0, 0.0, -height, 0.0, height])
            * matrix.inverse()
            * Affine::translate((0.5, 0.5));
        // A picture without area shows its first sample.
        let tidy = |value: f64| {
            if value.is_finite() && value.abs() > UPRIGHT {
                value
            } else {
                0.0
            }
        };
        let [a, b, c, d, e, f] = to_samples.as_coeffs().map(tidy);
        let axis = |across, down, start, size: usize| Axis {
            across,
            down,
            start,
            last: size as i32 - 1,
        };
        Self {
            raster: raster.clone(),
            axes: [axis(a, c, e, raster.width), axis(b, d, f, raster.height)],
        }
    }

    /// Equal for rows that show the same samples.
    pub(crate) fn row_key(&self, y: i32) -> i32 {
        match self.axes {
            [level, other] | [other, level] if level.down == 0.0 && other.across == 0.0 => {
                other.index(other.in_row(y), 0) as i32
            }
            _ => y,
        }
    }

    /// Calls `take` with some columns of a row and the sample that they show, from left to right.
    #[inline]
    pub(crate) fn cells(
        &self,
        y: i32,
        columns: Range<i32>,
        mut take: impl FnMut(Range<i32>, [usize; 2]),
    ) {
        let [u, v] = self.axes;
        let starts = [u.in_row(y), v.in_row(y)];
        let is_narrow = self.is_narrow();
        let mut x = columns.start;
        while x < columns.end {
            let at = [u.index(starts[0], x), v.index(starts[1], x)];
            let mut end = x + 1;
            if !is_narrow {
                let change = u.change(starts[0], at[0]).min(v.change(starts[1], at[1]));
                end = change.clamp(end, columns.end);
            }
            take(x..end, at);
            x = end;
        }
    }

    fn is_narrow(&self) -> bool {
        self.axes
            .iter()
            .any(|axis| axis.across.abs() * NARROW > 1.0)
    }
}

/// A pixel of any raster, to be compared with another of the same one.
struct Samples<'a>(&'a Raster, [usize; 2]);

impl PartialEq for Samples<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.are_equal(self.1, other.1)
    }
}

pub(super) struct PictureSampler {
    placed: Placed,
    decode: Decode,
}

impl PictureSampler {
    pub(super) fn new(scene: &Scene, picture: &Picture, to_pixels: Affine) -> Self {
        Self {
            placed: Placed::new(&scene.rasters[picture.raster], to_pixels * picture.matrix),
            decode: picture.decode.clone(),
        }
    }

    /// A pixel of a raster with 8 bits and this many channels.
    #[inline]
    fn bytes<const CHANNELS: usize>(&self, [column, row]: [usize; 2]) -> [u8; CHANNELS] {
        let raster = &*self.placed.raster;
        raster.data.as_chunks().0[row * raster.width + column]
    }

    /// Marks where what is `read` of the raster changes.
    #[inline]
    fn mark_changes<T: PartialEq>(
        &self,
        y: i32,
        breaks: &mut Breaks,
        read: impl Fn([usize; 2]) -> T,
    ) {
        let mut last = None;
        self.placed.cells(y, breaks.columns(), |columns, at| {
            let now = Some(read(at));
            breaks.mark_if(now != last, columns.start);
            last = now;
        });
    }

    /// Photographs, nearly all of which have 8 bits and this many channels.
    fn sample_bytes<const CHANNELS: usize>(
        &self,
        places: impl Iterator<Item = [usize; 2]>,
        ranges: &[[f32; 2]],
        values: &mut [f32],
    ) {
        let low: [f32; CHANNELS] = std::array::from_fn(|channel| ranges[channel][0]);
        let span: [f32; CHANNELS] =
            std::array::from_fn(|channel| ranges[channel][1] - low[channel]);
        for (color, at) in values.as_chunks_mut::<CHANNELS>().0.iter_mut().zip(places) {
            let codes = self.bytes::<CHANNELS>(at);
            *color = std::array::from_fn(|c| low[c] + f32::from(codes[c]) / 255.0 * span[c]);
        }
    }
}

impl Sampler for PictureSampler {
    fn row_key(&self, y: i32) -> i32 {
        self.placed.row_key(y)
    }

    /// Equal samples that follow one another are one cell, as most of a mask's or a drawing's are.
    fn mark(&self, y: i32, breaks: &mut Breaks) {
        let raster = &*self.placed.raster;
        if self.placed.is_narrow() && raster.channels > 1 {
            return breaks.mark_every(1);
        }
        match (raster.bits, raster.channels) {
            (8, 1) => self.mark_changes(y, breaks, |at| self.bytes::<1>(at)),
            (8, 3) => self.mark_changes(y, breaks, |at| self.bytes::<3>(at)),
            (_, 1) => self.mark_changes(y, breaks, |at| raster.code(at, 0)),
            _ => self.mark_changes(y, breaks, |at| Samples(raster, at)),
        }
    }

    fn sample(&self, cells: Cells<'_>) -> Vec<f32> {
        let raster = &*self.placed.raster;
        let [u, v] = self.placed.axes;
        let starts = [u.in_row(cells.y), v.in_row(cells.y)];
        let places = (cells.columns()).map(|x| [u.index(starts[0], x), v.index(starts[1], x)]);
        let channels = self.decode.channels();
        let mut values = vec![0.0; cells.count() * channels];
        match (&self.decode, raster.bits, channels) {
            (_, _, 0) => {}
            (
                Decode::Palette {
                    values: palette,
                    channel,
                    ..
                },
                _,
                1,
            ) => {
                for (value, at) in values.iter_mut().zip(places) {
                    *value = palette[usize::from(raster.code(at, *channel))];
                }
            }
            (Decode::Ranges(ranges), 8, 3) => self.sample_bytes::<3>(places, ranges, &mut values),
            (Decode::Ranges(ranges), 8, 4) => self.sample_bytes::<4>(places, ranges, &mut values),
            (decode, ..) => {
                for (color, at) in values.chunks_exact_mut(channels).zip(places) {
                    decode.read(raster, at, color);
                }
            }
        }
        values
    }
}
