//! The marker segments of a JPEG stream.

use crate::input::{InputError, Result, limits};

pub(super) const DHT: u8 = 0xC4;
pub(super) const SOI: u8 = 0xD8;
pub(super) const EOI: u8 = 0xD9;
pub(super) const SOS: u8 = 0xDA;
pub(super) const DQT: u8 = 0xDB;
pub(super) const DRI: u8 = 0xDD;
pub(super) const APP0: u8 = 0xE0;
pub(super) const APP1: u8 = 0xE1;
pub(super) const APP2: u8 = 0xE2;
pub(super) const APP14: u8 = 0xEE;

#[derive(Clone, Copy)]
pub(super) struct Segment<'a> {
    pub(super) marker: u8,
    pub(super) body: &'a [u8],
    /// The entropy-coded data that follows the header of a scan.
    pub(super) coded: &'a [u8],
}

impl Segment<'_> {
    pub(super) fn is_frame(&self) -> bool {
        matches!(self.marker, 0xC0..=0xCF) && !matches!(self.marker, DHT | 0xC8 | 0xCC)
    }
}

/// Splits a stream up to its end marker, and tells whether that was reached.
pub(super) fn split(data: &[u8]) -> Result<(Vec<Segment<'_>>, bool)> {
    let mut rest = data
        .strip_prefix(&[0xFF, SOI])
        .ok_or_else(|| InputError::damaged("no JPEG header"))?;
    let mut segments = Vec::new();
    loop {
        // Stray bytes between segments are common and harmless.
        let [_, marker, after @ ..] = &rest[next_marker(rest)..] else {
            return Ok((segments, false));
        };
        match *marker {
            EOI => return Ok((segments, true)),
            SOI => return Err(InputError::damaged("a second JPEG starts inside the first")),
            _ => {}
        }
        let length = after.first_chunk().ok_or(InputError::Truncated)?;
        let (segment, after) = after
            .split_at_checked(u16::from_be_bytes(*length).into())
            .ok_or(InputError::Truncated)?;
        let coded_length = if *marker == SOS {
            next_marker(after)
        } else {
            0
        };
        segments.push(Segment {
            marker: *marker,
            body: segment.get(2..).ok_or_else(garbled)?,
            coded: &after[..coded_length],
        });
        rest = &after[coded_length..];
    }
}

/// The offset of the next marker that is no restart marker, or the length if there is none.
fn next_marker(data: &[u8]) -> usize {
    let mut rest = data;
    // `skip_until` is the standard library's fast search for a byte. It cannot fail on a slice.
    while std::io::BufRead::skip_until(&mut rest, 0xFF).is_ok() {
        match rest.first() {
            None => break,
            Some(0x00 | 0xD0..=0xD7 | 0xFF) => {}
            Some(_) => return data.len() - rest.len() - 1,
        }
    }
    data.len()
}

pub(super) fn garbled() -> InputError {
    InputError::damaged("a JPEG header is garbled")
}

#[derive(Clone, Copy)]
pub(super) struct Component {
    pub(super) id: u8,
    /// Blocks across and down in a minimum coded unit.
    pub(super) across: usize,
    pub(super) down: usize,
}

pub(in crate::input) struct Frame {
    pub(in crate::input) width: usize,
    pub(in crate::input) height: usize,
    pub(super) progressive: bool,
    pub(super) components: Vec<Component>,
}

impl Frame {
    pub(super) fn parse(segment: &Segment<'_>) -> Result<Self> {
        match segment.marker {
            0xC0..=0xC2 => {}
            0xC3 | 0xCB => return Err(InputError::unsupported("lossless JPEG")),
            0xC9 | 0xCA => return Err(InputError::unsupported("arithmetic-coded JPEG")),
            _ => return Err(InputError::unsupported("hierarchical JPEG")),
        }
        let &[bits, h1, h0, w1, w0, count, ref components @ ..] = segment.body else {
            return Err(garbled());
        };
        if bits != 8 {
            return Err(InputError::unsupported(format!("{bits}-bit JPEG")));
        }
        let (width, height) = (u16::from_be_bytes([w1, w0]), u16::from_be_bytes([h1, h0]));
        if height == 0 {
            return Err(InputError::unsupported(
                "a JPEG whose height follows its data",
            ));
        }
        limits::check_size(width.into(), height.into())?;
        let component = |&[id, sampling, _]: &[u8; 3]| Component {
            id,
            across: usize::from(sampling >> 4),
            down: usize::from(sampling & 15),
        };
        let components: Vec<_> = components.as_chunks().0.iter().map(component).collect();
        let valid = |c: &Component| (1..=4).contains(&c.across) && (1..=4).contains(&c.down);
        if count == 0 || components.len() != usize::from(count) || !components.iter().all(valid) {
            return Err(garbled());
        }
        if count > 4 {
            return Err(InputError::unsupported(format!(
                "JPEG with {count} channels"
            )));
        }
        Ok(Self {
            width: width.into(),
            height: height.into(),
            progressive: segment.marker == 0xC2,
            components,
        })
    }

    pub(in crate::input) fn channels(&self) -> usize {
        self.components.len()
    }

    /// The greatest sampling factors, across and down.
    pub(super) fn unit(&self) -> (usize, usize) {
        let widen = |(across, down): (usize, usize), c: &Component| {
            (across.max(c.across), down.max(c.down))
        };
        self.components.iter().fold((1, 1), widen)
    }

    /// The blocks of a component that cover the image.
    pub(super) fn blocks(&self, component: Component) -> usize {
        let (across, down) = self.unit();
        (self.width * component.across).div_ceil(8 * across)
            * (self.height * component.down).div_ceil(8 * down)
    }
}
