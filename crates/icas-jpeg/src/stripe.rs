//! From samples to pixels: spreading subsampled channels, and YCbCr to RGB.

use std::ops::Range;

use crate::Result;
use crate::error::resize;
use crate::frame::{Component, Frame, MAX_COMPONENTS};
use crate::vectorized::vectorized;

/// A few rows of decoded samples, from which any thread can make pixels.
///
/// [`Frame::rows_of`] says which rows. A stripe keeps its memory when it is filled again.
#[derive(Default)]
pub struct Stripe {
    index: usize,
    pub(crate) planes: [Plane; MAX_COMPONENTS],
}

/// The samples of one component: the last row of the stripe above, and then this stripe's rows.
#[derive(Default)]
pub(crate) struct Plane {
    samples: Vec<u8>,
    pub(crate) stride: usize,
}

impl Plane {
    /// The samples from the top left one of the block at this column and row of the stripe.
    #[inline(always)]
    pub(crate) fn block_mut(&mut self, [column, row]: [usize; 2]) -> &mut [u8] {
        &mut self.samples[(8 * row + 1) * self.stride + 8 * column..]
    }

    /// Takes `row` as the row above the stripe, and leaves the stripe's own last row in it.
    pub(crate) fn pass_on(&mut self, row: &mut Vec<u8>) {
        self.samples[..row.len()].copy_from_slice(row);
        self.samples[self.samples.len() - self.stride..].clone_into(row);
    }
}

impl Stripe {
    /// Makes room for the stripe of this index.
    pub(crate) fn prepare(&mut self, frame: &Frame, index: usize) -> Result<()> {
        self.index = index;
        for (plane, component) in self.planes.iter_mut().zip(&frame.components) {
            plane.stride = 8 * component.across * frame.units_across();
            let rows = 8 * component.down + 1;
            resize(&mut plane.samples, rows * plane.stride, 0)?;
        }
        Ok(())
    }

    /// Writes these rows of the picture to `out`, tightly packed, with the channels of each pixel
    /// side by side.
    ///
    /// If `ycbcr` is set, three channels become RGB, and four (YCCK) become the CMYK that was given
    /// to the encoder. Photoshop gives it inverted inks.
    ///
    /// # Panics
    /// If the stripe is not of this frame or lacks one of the rows, or `out` has another length.
    pub fn write_rows(&self, frame: &Frame, ycbcr: bool, rows: Range<usize>, out: &mut [u8]) {
        let width = frame.width();
        let row_bytes = width * frame.channels();
        let own = frame.rows_of(self.index);
        assert!(own.start <= rows.start && rows.end <= own.end);
        assert_eq!(out.len(), rows.len() * row_bytes);
        let mut buffers: [Vec<u8>; MAX_COMPONENTS] = Default::default();
        let mut sums = Vec::new();
        vectorized(
            #[inline(always)]
            || {
                for (row, out) in rows.zip(out.chunks_exact_mut(row_bytes)) {
                    let mut channels: [&[u8]; MAX_COMPONENTS] = Default::default();
                    for (index, buffer) in buffers[..frame.channels()].iter_mut().enumerate() {
                        channels[index] =
                            &self.spread(frame, index, row, buffer, &mut sums)[..width];
                    }
                    interleave(&channels[..frame.channels()], ycbcr, out);
                }
            },
        );
    }

    /// One row of a component's samples. Past its edges, the edge is repeated.
    #[inline(always)]
    fn samples(&self, frame: &Frame, index: usize, row: usize) -> &[u8] {
        let component = &frame.components[index];
        let plane = &self.planes[index];
        let [width, height] = frame.samples(component);
        let row = row.min(height - 1) + 1 - self.index * 8 * component.down;
        &plane.samples[row * plane.stride..][..width]
    }

    /// A component's sample for each pixel of a row.
    ///
    /// Where a sample covers two pixels, each takes three quarters of it and a quarter of its
    /// neighbour. Coarser sampling repeats the sample. Both are as in libjpeg, down to the rounding
    /// that alternates so as to add no bias.
    #[inline(always)]
    fn spread<'a>(
        &'a self,
        frame: &Frame,
        index: usize,
        row: usize,
        out: &'a mut Vec<u8>,
        sums: &mut Vec<u16>,
    ) -> &'a [u8] {
        let Component { across, down, .. } = frame.components[index];
        let wide = frame.most_across / across;
        let high = frame.most_down / down;
        let near = self.samples(frame, index, row / high);
        if wide == 1 && high != 2 {
            return near;
        }
        out.resize(near.len() * wide, 0);
        // libjpeg does not interpolate across a picture of one or two samples.
        if wide > 2 || high > 2 || wide == 2 && near.len() <= 2 {
            for (pixels, &sample) in out.chunks_exact_mut(wide).zip(near) {
                pixels.fill(sample);
            }
            return out;
        }
        let far = match (high, row % 2) {
            (1, _) => near,
            (_, 0) => self.samples(frame, index, (row / 2).saturating_sub(1)),
            _ => self.samples(frame, index, row / 2 + 1),
        };
        let quarters = near.iter().zip(far);
        let quarters = quarters.map(|(&near, &far)| 3 * u16::from(near) + u16::from(far));
        if wide == 1 {
            for (pixel, sum) in out.iter_mut().zip(quarters) {
                *pixel = ((sum + 1 + row as u16 % 2) / 4) as u8;
            }
            return out;
        }
        let count = near.len();
        sums.resize(count + 2, 0);
        for (slot, sum) in sums[1..].iter_mut().zip(quarters) {
            *slot = sum;
        }
        sums[0] = sums[1];
        sums[count + 1] = sums[count];
        let rounding = if high == 2 { [8, 7] } else { [4, 8] };
        let neighbours = sums.iter().zip(&sums[1..]).zip(&sums[2..]);
        for (pair, ((left, own), right)) in out.as_chunks_mut().0.iter_mut().zip(neighbours) {
            let first = (3 * own + left + rounding[0]) / 16;
            let second = (3 * own + right + rounding[1]) / 16;
            *pair = (first | second << 8).to_le_bytes();
        }
        out
    }
}

#[inline(always)]
fn interleave(channels: &[&[u8]], ycbcr: bool, out: &mut [u8]) {
    match *channels {
        [gray] => out.copy_from_slice(gray),
        [y, cb, cr] if ycbcr => {
            for (((pixel, &y), &cb), &cr) in out.as_chunks_mut().0.iter_mut().zip(y).zip(cb).zip(cr)
            {
                *pixel = rgb(y, cb, cr);
            }
        }
        [y, cb, cr, black] if ycbcr => {
            let colors = y.iter().zip(cb).zip(cr).zip(black);
            for (pixel, (((&y, &cb), &cr), &black)) in out.as_chunks_mut().0.iter_mut().zip(colors)
            {
                let [red, green, blue] = rgb(y, cb, cr);
                *pixel = [!red, !green, !blue, black];
            }
        }
        _ => {
            for (index, channel) in channels.iter().enumerate() {
                for (pixel, &sample) in out.chunks_exact_mut(channels.len()).zip(*channel) {
                    pixel[index] = sample;
                }
            }
        }
    }
}

/// JFIF's conversion. It works in 16 bits, six of them fractional, to fill a vector with pixels.
#[inline(always)]
fn rgb(y: u8, cb: u8, cr: u8) -> [u8; 3] {
    let times = |chroma: u8, factor: f32| {
        let centered = (i16::from(chroma) - 128) << 8;
        ((i32::from(centered) * (factor * 16384.0 + 0.5) as i32) >> 16) as i16
    };
    let luma = (i16::from(y) << 6) + 32;
    let whole = |value: i16| (value >> 6).clamp(0, 255) as u8;
    [
        whole(luma + times(cr, 1.402)),
        whole(luma - times(cb, 0.344_136) - times(cr, 0.714_136)),
        whole(luma + times(cb, 1.772)),
    ]
}
