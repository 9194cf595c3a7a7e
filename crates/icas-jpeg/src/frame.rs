//! The frame header: the picture's size, and how each channel is sampled.

use std::ops::Range;

use crate::{Error, Form, Result};

pub(crate) const MAX_COMPONENTS: usize = 4;

/// One channel. A *unit* is the smallest rectangle of pixels that has whole blocks of them all.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Component {
    pub(crate) id: u8,
    /// Blocks across a unit.
    pub(crate) across: usize,
    /// Blocks down a unit.
    pub(crate) down: usize,
    pub(crate) quantization: usize,
}

/// What a JPEG's header says about its picture.
#[derive(Clone, Debug)]
pub struct Frame {
    width: usize,
    height: usize,
    pub(crate) progressive: bool,
    pub(crate) arithmetic: bool,
    pub(crate) components: Vec<Component>,
    /// The greatest `across` of the components.
    pub(crate) most_across: usize,
    /// The greatest `down` of the components.
    pub(crate) most_down: usize,
}

impl Frame {
    pub(crate) fn parse(marker: u8, body: &[u8]) -> Result<Self> {
        let refuse = |form| Err(Error::Unsupported(form));
        match marker {
            0xC0..=0xC2 | 0xC9 | 0xCA => {}
            0xC3 | 0xCB => return refuse(Form::Lossless),
            _ => return refuse(Form::Hierarchical),
        }
        let &[bits, h1, h0, w1, w0, count, ref components @ ..] = body else {
            return Err(Error::Garbled);
        };
        let width = usize::from(u16::from_be_bytes([w1, w0]));
        let height = usize::from(u16::from_be_bytes([h1, h0]));
        let component = |&[id, sampling, quantization]: &[u8; 3]| Component {
            id,
            across: usize::from(sampling >> 4),
            down: usize::from(sampling & 15),
            quantization: quantization.into(),
        };
        let mut components: Vec<_> = components.as_chunks().0.iter().map(component).collect();
        let is_valid = |c: &Component| (1..=4).contains(&c.across) && (1..=4).contains(&c.down);
        if width == 0
            || count == 0
            || components.len() != usize::from(count)
            || !components.iter().all(is_valid)
        {
            return Err(Error::Garbled);
        }
        if bits != 8 {
            return refuse(Form::Precision(bits));
        }
        if height == 0 {
            return refuse(Form::LateHeight);
        }
        if components.len() > MAX_COMPONENTS {
            return refuse(Form::Channels(count));
        }
        // A lone channel is coded block by block, whatever sampling it claims.
        if let [only] = &mut components[..] {
            only.across = 1;
            only.down = 1;
        }
        let most_across = components.iter().fold(1, |most, c| most.max(c.across));
        let most_down = components.iter().fold(1, |most, c| most.max(c.down));
        let divides = |c: &Component| most_across % c.across == 0 && most_down % c.down == 0;
        if !components.iter().all(divides) {
            return refuse(Form::FractionalSampling);
        }
        Ok(Self {
            width,
            height,
            progressive: matches!(marker, 0xC2 | 0xCA),
            arithmetic: matches!(marker, 0xC9 | 0xCA),
            components,
            most_across,
            most_down,
        })
    }

    /// Pixels across, from 1 to 65,535.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Pixels down, from 1 to 65,535.
    pub fn height(&self) -> usize {
        self.height
    }

    /// Samples in a pixel, from 1 to 4.
    pub fn channels(&self) -> usize {
        self.components.len()
    }

    /// The fewest bytes that could code this picture. Compare it with the length of the data, to
    /// refuse a false header before anything is allocated for it.
    pub fn least_coded_bytes(&self) -> u64 {
        // A Huffman code has at least one bit. Arithmetic coding has no such floor.
        if self.arithmetic {
            0
        } else {
            self.blocks() / 8
        }
    }

    /// The number of [`Stripe`](crate::Stripe)s in the picture.
    pub fn stripes(&self) -> usize {
        self.height.div_ceil(8 * self.most_down)
    }

    /// The index of the stripe that gives this row of pixels.
    pub fn stripe_of(&self, row: usize) -> usize {
        ((row + 1) / (8 * self.most_down)).min(self.stripes() - 1)
    }

    /// The rows of pixels that a stripe gives.
    ///
    /// A stripe is a row of units. Its last row of pixels needs the chroma under it, and so is left
    /// to the next stripe.
    pub fn rows_of(&self, stripe: usize) -> Range<usize> {
        let start = |stripe: usize| match stripe {
            _ if stripe >= self.stripes() => self.height,
            _ => (stripe * 8 * self.most_down).saturating_sub(1),
        };
        start(stripe)..start(stripe + 1)
    }

    pub(crate) fn units_across(&self) -> usize {
        self.width.div_ceil(8 * self.most_across)
    }

    /// The samples of a component across and down, without padding.
    pub(crate) fn samples(&self, component: &Component) -> [usize; 2] {
        [
            (self.width * component.across).div_ceil(self.most_across),
            (self.height * component.down).div_ceil(self.most_down),
        ]
    }

    /// The blocks that cover the picture, over all components.
    pub(crate) fn blocks(&self) -> u64 {
        let blocks = |component| {
            let [across, down] = self.samples(component).map(|count| count.div_ceil(8));
            across as u64 * down as u64
        };
        self.components.iter().map(blocks).sum()
    }
}
