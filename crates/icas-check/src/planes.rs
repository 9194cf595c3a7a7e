//! Pictures of 8-bit planes, and making one from a larger picture's rows.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use icas_plates::{Band, Error, Object, SOLID, Sheet, Watcher};
use rayon::prelude::*;

/// The most pixels that are kept of an A4 page or a smaller one. That is 200 to the inch, at which
/// 6 pt type is easily read.
const A4_PIXELS: f64 = 4.0e6;
const A4_SQUARE_INCHES: f64 = 96.7;
/// A larger page gets as many more as it is larger, up to this factor. Phones have no memory for more.
const LARGEST_PAGE: f64 = 2.0;
/// The longest side that every browser's canvas allows.
const LONGEST_SIDE: f64 = 8192.0;
const FINEST_DPI: f64 = 200.0;

/// A picture that is held whole.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Planes {
    /// Pixels across and down.
    pub size: [usize; 2],
    /// Each from the top, row after row.
    pub planes: Vec<Vec<u8>>,
}

impl Planes {
    /// The same picture with `scale` times its pixels in each direction, each the mean of those that
    /// it covers. `scale` is at most 1.
    #[must_use]
    pub fn scaled(&self, scale: f64) -> Self {
        let size = self
            .size
            .map(|side| ((side as f64 * scale).round() as usize).clamp(1, side));
        let [across, down] = [0, 1].map(|axis| shares(self.size[axis], size[axis]));
        let scale_plane = |plane: &Vec<u8>| {
            let mut scaled = Vec::with_capacity(size[0] * size[1]);
            for rows in &down {
                let mut sums = vec![0.0; self.size[0]];
                for &(y, share) in rows {
                    let row = &plane[y * self.size[0]..];
                    sums.iter_mut()
                        .zip(row)
                        .for_each(|(sum, &tone)| *sum += share * f32::from(tone));
                }
                let mean = |columns: &Vec<(usize, f32)>| {
                    columns
                        .iter()
                        .map(|&(x, share)| share * sums[x])
                        .sum::<f32>()
                };
                scaled.extend(across.iter().map(|columns| (mean(columns) + 0.5) as u8));
            }
            scaled
        };
        let planes = self.planes.par_iter().map(scale_plane).collect();
        Self { size, planes }
    }

    /// Each pixel's values side by side.
    pub fn chunky(&self) -> Vec<u8> {
        let count = self.planes.len();
        let mut values = vec![0; self.size[0] * self.size[1] * count];
        for (place, plane) in self.planes.iter().enumerate() {
            values
                .chunks_exact_mut(count)
                .zip(plane)
                .for_each(|(pixel, &value)| pixel[place] = value);
        }
        values
    }
}

/// For each of `to` pixels, those of `from` that it covers, with their shares of it.
fn shares(from: usize, to: usize) -> Vec<Vec<(usize, f32)>> {
    let covered = |pixel: usize| {
        let [start, end] = [pixel, pixel + 1].map(|edge| edge * from);
        let share =
            |old: usize| (end.min((old + 1) * to) - start.max(old * to)) as f32 / from as f32;
        Vec::from_iter((start / to..end.div_ceil(to)).map(|old| (old, share(old))))
    };
    (0..to).map(covered).collect()
}

/// Takes a picture's rows from any thread and in any order, and keeps the mean of each square of
/// pixels. Its sums are whole numbers, so the order changes nothing.
pub struct Reducer {
    from: [usize; 2],
    step: usize,
    channels: usize,
    /// Whether the last channel tells where a sheet shows registration marks.
    has_objects: bool,
    state: Mutex<State>,
}

struct State {
    done: Planes,
    /// For each row of squares that is begun, how many rows it has had, and their sums.
    open: HashMap<usize, (usize, Vec<u64>)>,
}

impl Reducer {
    /// The resolution at which to draw a page of this size in points, so that all of it is kept.
    pub fn dpi_for(points: [f64; 2]) -> f64 {
        let inches = points.map(|side| side / 72.0);
        let fitting = finest_scale(inches, inches[0] * inches[1]);
        // Less a little, as the page's pixels are rounded.
        FINEST_DPI.min(0.995 * fitting)
    }

    /// For a picture of this size, with so many channels.
    pub fn new(size: [u32; 2], dpi: Option<[f64; 2]>, channels: usize) -> Self {
        let pixels = size.map(f64::from);
        let square_inches = dpi.map_or(0.0, |dpi| pixels[0] / dpi[0] * pixels[1] / dpi[1]);
        let step = (1.0 / finest_scale(pixels, square_inches)).ceil().max(1.0) as usize;
        let from = size.map(|side| side as usize);
        let size = from.map(|side| side.div_ceil(step));
        let planes = (0..channels).map(|_| vec![0; size[0] * size[1]]).collect();
        let state = State {
            done: Planes { size, planes },
            open: HashMap::new(),
        };
        Self {
            from,
            step,
            channels,
            has_objects: false,
            state: Mutex::new(state),
        }
    }

    /// One that watches the bands of this sheet.
    pub fn of_sheet(sheet: &Sheet) -> Self {
        let channels = sheet.colorants.len() + usize::from(sheet.has_objects);
        Self {
            has_objects: sheet.has_objects,
            ..Self::new([sheet.width, sheet.height], sheet.dpi, channels)
        }
    }

    /// Takes some rows whose channels lie side by side, in 16 bits. `others` has a plane for each
    /// further channel.
    pub fn add_chunky(&self, rows: Range<u32>, values: &[u16], others: &[Vec<u16>]) {
        let own = self.channels - others.len();
        let width = self.from[0];
        self.add(rows.clone(), |y, channel, tones| {
            let start = (y - rows.start) as usize * width;
            match channel.checked_sub(own) {
                Some(other) => tones.copy_from_slice(&others[other][start..][..width]),
                None => {
                    let pixels = values[start * own..].chunks_exact(own);
                    tones
                        .iter_mut()
                        .zip(pixels)
                        .for_each(|(tone, pixel)| *tone = pixel[channel]);
                }
            }
        });
    }

    /// `read` fills in one channel of one row.
    fn add(&self, rows: Range<u32>, mut read: impl FnMut(u32, usize, &mut [u16])) {
        let mut tones = vec![0; self.from[0]];
        let mut top = rows.start as usize;
        while top < rows.end as usize {
            let bottom = (top + 1).next_multiple_of(self.step).min(rows.end as usize);
            let mut sums = Vec::new();
            for channel in 0..self.channels {
                // Only a square over 65,536 rows high could overflow these.
                let mut columns = vec![0u32; self.from[0]];
                for y in top..bottom {
                    read(y as u32, channel, &mut tones);
                    columns
                        .iter_mut()
                        .zip(&tones)
                        .for_each(|(sum, &tone)| *sum = sum.saturating_add(tone.into()));
                }
                sums.extend(
                    columns
                        .chunks(self.step)
                        .map(|square| square.iter().copied().map(u64::from).sum::<u64>()),
                );
            }
            self.keep(top / self.step, bottom - top, sums);
            top = bottom;
        }
    }

    fn keep(&self, row: usize, mut count: usize, mut sums: Vec<u64>) {
        let state = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((earlier_count, earlier)) = state.open.remove(&row) {
            count += earlier_count;
            sums.iter_mut()
                .zip(earlier)
                .for_each(|(sum, more)| *sum += more);
        }
        let side = |axis: usize, square: usize| self.step.min(self.from[axis] - square * self.step);
        if count < side(1, row) {
            state.open.insert(row, (count, sums));
            return;
        }
        let width = state.done.size[0];
        let [whole, last] =
            [0, width - 1].map(|square| 1.0 / (257 * count * side(0, square)) as f64);
        let mean = |sum: u64, share: f64| (sum as f64 * share + 0.5) as u8;
        for (plane, sums) in state.done.planes.iter_mut().zip(sums.chunks_exact(width)) {
            let tones = &mut plane[row * width..][..width];
            tones
                .iter_mut()
                .zip(sums)
                .for_each(|(tone, &sum)| *tone = mean(sum, whole));
            tones[width - 1] = mean(sums[width - 1], last);
        }
    }

    /// The picture, once every row has been added.
    pub fn finish(self) -> Planes {
        self.state
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .done
    }

    pub(crate) fn step(&self) -> usize {
        self.step
    }
}

/// How many pixels may be kept for each unit of a picture's sides.
fn finest_scale(sides: [f64; 2], square_inches: f64) -> f64 {
    let pixels = A4_PIXELS * (square_inches / A4_SQUARE_INCHES).clamp(1.0, LARGEST_PAGE);
    (pixels / (sides[0] * sides[1]))
        .sqrt()
        .min(LONGEST_SIDE / sides[0].max(sides[1]))
}

impl Watcher for Reducer {
    fn see(&self, band: &Band, rows: Range<u32>) -> Result<(), Error> {
        self.add(rows, |y, channel, tones| {
            let row = band.row(y);
            if self.has_objects && channel + 1 == self.channels {
                let marked = |object: &Object| SOLID * u16::from(*object == Object::Registration);
                tones
                    .iter_mut()
                    .zip(row.objects())
                    .for_each(|(tone, object)| *tone = marked(object));
            } else {
                tones.copy_from_slice(row.tones(channel));
            }
        });
        Ok(())
    }
}
