//! Looks through an image's samples before it is converted. A photograph fails in its first rows.

use std::io::{Cursor, Read};

use super::Samples;
use super::recode::BAND_PIXELS;
use crate::color::{Kind, Space};
use crate::error::Result;
use crate::syntax::bits::Bits;
use crate::syntax::{Document, Stream};

/// RGB counts as grey while its values are this close, in 8-bit codes. JPEG can part them by that.
pub(crate) const GRAY_CODES: u16 = 2;
/// Up to this many bytes of what has been read are kept, so that it need not be decoded again.
const KEPT_BYTES: usize = 64 << 20;

/// An image whose samples can be read more than once.
pub(super) struct Scan<'s, 'a> {
    pub(super) document: &'a Document,
    pub(super) stream: &'s Stream,
    pub(super) samples: Samples<'a>,
}

impl Scan<'_, '_> {
    /// Whether `holds` for all its bands of rows. The samples are then at their start again.
    pub(super) fn all(&mut self, mut holds: impl FnMut(&[u8]) -> Result<bool>) -> Result<bool> {
        let samples = &mut self.samples;
        let band_rows = (BAND_PIXELS / samples.width).max(1);
        let mut kept = Some(Vec::new());
        let mut is_true = true;
        for first in (0..samples.height).step_by(band_rows) {
            let band = samples.read(band_rows.min(samples.height - first))?;
            is_true = holds(&band)?;
            kept.take_if(|kept| kept.len() > KEPT_BYTES);
            kept.iter_mut()
                .for_each(|kept| kept.extend_from_slice(&band));
            self.document.release();
            if !is_true {
                break;
            }
        }
        let rest = std::mem::replace(&mut samples.rows, Box::new(std::io::empty()));
        match kept {
            Some(kept) => samples.rows = Box::new(Cursor::new(kept).chain(rest)),
            None => {
                drop(rest);
                *samples = Samples::open(self.document, self.stream, samples.channels)?;
            }
        }
        Ok(is_true)
    }

    /// If it is RGB and holds only greys, or CMYK and holds only black, the channel that tells all.
    pub(super) fn gray_channel(
        &mut self,
        space: &Space,
        ranges: &[[f64; 2]],
    ) -> Result<Option<usize>> {
        let (Kind::Profiled { .. }, [first, second, third, black @ ..]) = (&space.kind, ranges)
        else {
            return Ok(None);
        };
        let Samples {
            width,
            channels,
            bits,
            ..
        } = self.samples;
        let highest = (1u32 << bits) - 1;
        let blank = match (black.is_empty(), first) {
            _ if first != second || first != third => return Ok(None),
            (true, _) => None,
            (false, [0.0, _]) => Some(0),
            (false, [_, 0.0]) => Some(highest),
            _ => return Ok(None),
        };
        let slack = u32::from(GRAY_CODES) * highest / 255;
        let is_gray = |[a, b, c]: [u32; 3]| match blank {
            Some(blank) => [a, b, c] == [blank; 3],
            None => a.abs_diff(b).max(c.abs_diff(b)) <= slack,
        };
        let is_gray_row = |row: &[u8]| {
            let mut reader = Bits::new(row);
            (0..width).all(|_| {
                let colors = [(); 3].map(|()| reader.read(bits).unwrap_or(0));
                (3..channels).for_each(|_| _ = reader.read(bits));
                is_gray(colors)
            })
        };
        let row_bytes = self.samples.row_bytes();
        let is_gray = self.all(|band| Ok(band.chunks_exact(row_bytes).all(is_gray_row)))?;
        Ok(is_gray.then_some(if blank.is_some() { 3 } else { 1 }))
    }
}
