//! A whole picture in inks: resampled, and written in the smallest form that suits it.

use std::collections::HashSet;

use icas_image::adler::{Adler32, ZLIB_HEADER};
use rayon::prelude::*;

use super::recode::{BAND_PIXELS, describe, piece};
use super::{Tools, jpeg};
use crate::color::Colorant;
use crate::error::Result;
use crate::syntax::{Dict, Object, Piece};

/// Drawings have at most this many colours, unless their edges are smoothed.
const FEW_COLORS: usize = 256;
/// Text and diagrams with smoothed edges have some hundreds, and photographs tens of thousands.
const SOME_COLORS: usize = 4096;

/// Rows of 8-bit dot areas from the top, with a pixel's inks side by side.
pub struct Pixels {
    /// Across and down.
    pub size: [usize; 2],
    /// The inks of a pixel.
    pub channels: usize,
    /// 0 is no ink.
    pub codes: Vec<u8>,
}

impl Pixels {
    /// A picture of these channels in this order, in which `None` is a blank one.
    #[must_use]
    pub fn picked(&self, channels: &[Option<usize>]) -> Self {
        let pixels = self.codes.chunks_exact(self.channels);
        let picked = pixels.flat_map(|pixel| {
            channels
                .iter()
                .map(|channel| channel.map_or(0, |at| pixel[at]))
        });
        Self {
            size: self.size,
            channels: channels.len(),
            codes: picked.collect(),
        }
    }

    /// Whether it is drawn rather than photographed: it has few colours, or is mostly flat.
    pub(crate) fn is_line_art(&self) -> bool {
        let pixels = || self.codes.chunks_exact(self.channels);
        let mut colors = HashSet::new();
        // How many pixels differ from the one before, are the same and white, and the same and inked.
        let mut counts = [0usize; 3];
        for (before, pixel) in pixels().zip(pixels().skip(1)) {
            let is_inked = || pixel.iter().any(|&code| code > 0);
            counts[if before != pixel {
                0
            } else {
                1 + usize::from(is_inked())
            }] += 1;
            if before != pixel && colors.len() <= SOME_COLORS {
                colors.insert(pixel);
            }
        }
        let [changing, white, inked] = counts;
        // One ink cannot have more than 256 tones, whatever it shows.
        let few = if self.channels == 1 {
            FEW_COLORS / 16
        } else {
            FEW_COLORS
        };
        colors.len() <= few
            || inked > changing
            || (white + inked > changing && colors.len() <= SOME_COLORS)
    }

    /// Each new pixel is the mean of the area that it covers. So white stays white, and no pixel
    /// gets more ink than those that it is made from, but for rounding.
    pub(super) fn resampled(&self, size: [usize; 2]) -> Self {
        let channels = self.channels;
        let length = self.size[0] * channels;
        let columns = Vec::from_iter((0..size[0]).map(|x| shares(x, size[0], self.size[0])));
        let mut codes = vec![0; size[0] * size[1] * channels];
        let rows = codes.par_chunks_mut(size[0] * channels).enumerate();
        rows.for_each(|(y, row)| {
            let mut sums = vec![0.0f32; length];
            for (old, share) in shares(y, size[1], self.size[1]) {
                for (sum, &code) in sums.iter_mut().zip(&self.codes[old * length..]) {
                    *sum += share * f32::from(code);
                }
            }
            for (pixel, shares) in row.chunks_exact_mut(channels).zip(&columns) {
                // Each ink makes up for the rounding of the one before, so the total does not grow.
                let mut owed = 0.0;
                for (ink, code) in pixel.iter_mut().enumerate() {
                    let exact: f32 = shares
                        .iter()
                        .map(|(old, share)| share * sums[old * channels + ink])
                        .sum();
                    if exact > 0.0 {
                        *code = (exact + owed + 0.5) as u8;
                        owed += exact - f32::from(*code);
                    }
                }
            }
        });
        Self {
            size,
            channels,
            codes,
        }
    }

    /// Writes an image with the entries of `dict`. A photograph becomes JPEG if a quality is set
    /// and that is smaller.
    pub(crate) fn write(
        &self,
        tools: &mut Tools<'_, '_>,
        mut dict: Dict,
        colorants: &[Colorant],
        is_photograph: bool,
    ) -> Result<Object> {
        describe(tools, &mut dict, self.size, 8, colorants)?;
        let is_draft = tools.writer.is_draft();
        let quality = tools.packing.quality.filter(|_| is_photograph && !is_draft);
        let lossy = quality.and_then(|quality| jpeg::encode(self, quality, tools.packing.limit));
        let mut data = self.deflated(is_draft);
        if let Some(lossy) = lossy.filter(|lossy| lossy.len() < data.len()) {
            dict.set("Filter", Object::name("DCTDecode"));
            dict.set("DecodeParms", Dict::of([("ColorTransform", 0.into())]));
            data = lossy;
        } else if is_photograph && matches!(self.channels, 1 | 4) && tools.packing.quality.is_none()
        {
            tools.growth.lossless += data.len() as u64;
        }
        tools.writer.add_plain_stream(dict, &data)
    }

    fn deflated(&self, is_draft: bool) -> Vec<u8> {
        let length = self.size[0] * self.channels;
        let bands = self
            .codes
            .par_chunks((BAND_PIXELS / self.size[0]).max(1) * length);
        let pieces: Vec<Piece> = bands
            .map(|band| piece(band, length, self.channels, is_draft))
            .collect();
        let mut checksum = Adler32::EMPTY;
        let mut data = ZLIB_HEADER.to_vec();
        for piece in &pieces {
            data.extend_from_slice(piece.join(&mut checksum));
        }
        data.extend(checksum.zlib_trailer());
        data
    }
}

/// The old pixels that make up pixel `index` of `new`, each with its share.
fn shares(index: usize, new: usize, old: usize) -> Vec<(usize, f32)> {
    let [start, end] = [index * old, (index + 1) * old];
    let share =
        |pixel: usize| (end.min((pixel + 1) * new) - start.max(pixel * new)) as f32 / old as f32;
    (start / new..end.div_ceil(new))
        .map(|pixel| (pixel, share(pixel)))
        .collect()
}
