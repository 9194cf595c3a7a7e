//! Drives the scans, and turns their blocks into stripes.

use std::io::BufRead;
use std::ops::Range;

use crate::error::resize;
use crate::frame::{Frame, MAX_COMPONENTS};
use crate::headers::{Headers, Next};
use crate::idct::{Sums, Waves};
use crate::input::Input;
use crate::scan::Scan;
use crate::stripe::Stripe;
use crate::vectorized::vectorized;
use crate::{Block, Error, Form, Result};

/// Encoders write about ten. Each is a pass over the picture, however few bytes it has.
const MAX_SCANS: usize = 256;

/// Decodes one JPEG from the top down. After an error it is only fit to be dropped.
pub struct Decoder<'a> {
    input: Input<'a>,
    headers: Headers,
    frame: Frame,
    scan: Scan,
    /// Whether the first scan holds the whole picture.
    streams: bool,
    channels: [Channel; MAX_COMPONENTS],
    next_stripe: usize,
    has_stray_bytes: bool,
    /// The stripe that [`read_rows`](Self::read_rows) is in, and the rows that are left of it.
    current: (Stripe, Range<usize>),
}

/// What is kept of one component.
#[derive(Default)]
struct Channel {
    /// From the quantisation table as it was at the component's first scan.
    waves: Option<Box<Waves>>,
    /// All the blocks, row by row, unless the picture streams.
    blocks: Vec<Block>,
    blocks_across: usize,
    /// The places of the coefficients that have been started, and of those that are complete.
    started: u64,
    complete: u64,
    /// The last row of samples of the last stripe.
    last_row: Vec<u8>,
}

impl<'a> Decoder<'a> {
    /// Reads the headers, up to the first scan.
    ///
    /// # Errors
    /// If they are damaged or cut short, or name a [`Form`] that is not read.
    pub fn new(data: impl BufRead + Send + 'a) -> Result<Self> {
        Self::with_tables(&[], data)
    }

    /// [`Decoder::new`] for a strip or tile of a TIFF, whose tables may be in a stream of their own.
    ///
    /// # Errors
    /// As for [`Decoder::new`].
    pub fn with_tables(tables: &[u8], data: impl BufRead + Send + 'a) -> Result<Self> {
        Self::start(tables, Box::new(data))
    }

    fn start(tables: &[u8], data: Box<dyn BufRead + Send + 'a>) -> Result<Self> {
        let mut headers = Headers::default();
        if !tables.is_empty() {
            headers.read(&mut Input::new(Box::new(tables))?)?;
        }
        let mut input = Input::new(data)?;
        let header = match headers.read(&mut input)? {
            Next::Scan(header) => header,
            Next::EndOfImage => return Err(Error::Garbled),
            Next::EndOfFile => return Err(Error::CutShort),
        };
        let frame = headers.frame.clone().ok_or(Error::Garbled)?;
        let scan = Scan::parse(&header, &frame, &headers)?;
        let mut decoder = Self {
            streams: !frame.progressive && scan.components() == frame.channels(),
            input,
            headers,
            frame,
            scan,
            channels: Default::default(),
            next_stripe: 0,
            has_stray_bytes: false,
            current: Default::default(),
        };
        decoder.note_scan()?;
        Ok(decoder)
    }

    /// The size of the picture.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The segments before the first scan that have this marker (0xE0 to 0xEF, or 0xFE for
    /// comments) and start with this signature, less the signature.
    pub fn segments(&self, marker: u8, signature: &'static [u8]) -> impl Iterator<Item = &[u8]> {
        let segments = self.headers.metadata.iter();
        let segments = segments.filter(move |(own, _)| *own == marker);
        segments.filter_map(move |(_, body)| body.strip_prefix(signature))
    }

    /// The colour transform in Adobe's segment: 0 for none, 1 for YCbCr and 2 for YCCK.
    pub fn adobe_transform(&self) -> Option<u8> {
        self.segments(0xEE, b"Adobe").next()?.get(6).copied()
    }

    /// Whether the first three channels are YCbCr, if the file says so one way or the other.
    pub fn declares_ycbcr(&self) -> Option<bool> {
        let ids = self.frame.components.iter().map(|component| component.id);
        if self.frame.channels() == 3 && self.segments(0xE0, b"JFIF\0").next().is_some() {
            Some(true)
        } else if let Some(transform) = self.adobe_transform() {
            Some(transform != 0)
        } else {
            ids.eq(*b"RGB").then_some(false)
        }
    }

    /// About how many bytes are held because the picture is in several scans, or else 0.
    pub fn held_bytes(&self) -> u64 {
        match self.streams {
            true => 0,
            false => self.frame.blocks() * size_of::<Block>() as u64,
        }
    }

    /// Whether a scan so far was followed by data that codes no block. Many sound files have such
    /// bytes, but they can also be a sign of damage.
    pub fn has_stray_bytes(&self) -> bool {
        self.has_stray_bytes
    }

    /// The whole picture, as [`Stripe::write_rows`] describes it.
    ///
    /// # Errors
    /// If the data is damaged or cut short, or there is no memory for the picture.
    pub fn read_image(&mut self, ycbcr: bool) -> Result<Vec<u8>> {
        let row_bytes = self.frame.width() * self.frame.channels();
        let mut pixels = Vec::new();
        let length = row_bytes.saturating_mul(self.frame.height());
        let no_memory = |_| Error::OutOfMemory {
            bytes: length as u64,
        };
        pixels.try_reserve_exact(length).map_err(no_memory)?;
        // Row by row, so that a false header touches no more memory than its data fills.
        while pixels.len() < length {
            let start = pixels.len();
            pixels.resize(start + row_bytes, 0);
            self.read_rows(ycbcr, &mut pixels[start..])?;
        }
        Ok(pixels)
    }

    /// Fills `out` with the next whole rows, as [`Stripe::write_rows`] describes them. Do not mix
    /// this with [`Decoder::read_stripe`].
    ///
    /// # Errors
    /// If the data is damaged or cut short, or the picture has too few rows left.
    pub fn read_rows(&mut self, ycbcr: bool, mut out: &mut [u8]) -> Result<()> {
        let row_bytes = self.frame.width() * self.frame.channels();
        let (mut stripe, mut rows) = std::mem::take(&mut self.current);
        while out.len() >= row_bytes {
            if rows.is_empty() {
                rows = self.frame.rows_of(self.next_stripe);
                self.read_stripe(&mut stripe)?;
            }
            let count = rows.len().min(out.len() / row_bytes);
            let part;
            (part, out) = out.split_at_mut(count * row_bytes);
            stripe.write_rows(&self.frame, ycbcr, rows.start..rows.start + count, part);
            rows.start += count;
        }
        self.current = (stripe, rows);
        Ok(())
    }

    /// Decodes the next of the frame's [`stripes`](Frame::stripes).
    ///
    /// # Errors
    /// If the data is damaged or cut short, or no stripe is left.
    pub fn read_stripe(&mut self, stripe: &mut Stripe) -> Result<()> {
        let index = self.next_stripe;
        if index == self.frame.stripes() {
            return Err(Error::CutShort);
        }
        self.next_stripe += 1;
        stripe.prepare(&self.frame, index)?;
        if self.streams {
            vectorized(
                #[inline(always)]
                || self.decode_stripe(stripe),
            )?;
            if self.next_stripe == self.frame.stripes() {
                self.has_stray_bytes = self.scan.finish(&mut self.input, true)?;
            }
        } else {
            if index == 0 {
                self.read_all_scans()?;
            }
            vectorized(
                #[inline(always)]
                || self.transform_stripe(index, stripe),
            )?;
        }
        let planes = stripe.planes[..self.frame.channels()].iter_mut();
        for (plane, channel) in planes.zip(&mut self.channels) {
            plane.pass_on(&mut channel.last_row);
        }
        Ok(())
    }

    /// Records what the scan that is about to be read adds to its components.
    fn note_scan(&mut self) -> Result<()> {
        for slot in &self.scan.slots {
            let channel = &mut self.channels[slot.component];
            if channel.waves.is_none() {
                let number = self.frame.components[slot.component].quantization;
                channel.waves = Some(Waves::new(self.headers.quantization(number)?));
            }
            channel.started |= self.scan.places();
            if self.scan.is_final() {
                channel.complete |= self.scan.places();
            }
        }
        Ok(())
    }

    /// Decodes the next row of units of the only scan.
    #[inline(always)]
    fn decode_stripe(&mut self, stripe: &mut Stripe) -> Result<()> {
        let slots = self.scan.slots.clone();
        for column in 0..self.scan.units[0] {
            self.scan.start_unit(&mut self.input)?;
            for slot in &slots {
                let Some(waves) = &self.channels[slot.component].waves else {
                    return Err(Error::Garbled);
                };
                let mut sums = Sums::new();
                self.scan.sequential_block(
                    &mut self.input,
                    slot,
                    #[inline(always)]
                    |place, value| sums.add(waves, place, value),
                )?;
                let plane = &mut stripe.planes[slot.component];
                let stride = plane.stride;
                sums.write(plane.block_mut(slot.place([column, 0])), stride);
            }
        }
        Ok(())
    }

    fn read_all_scans(&mut self) -> Result<()> {
        let count = self.frame.channels();
        for (channel, component) in self.channels.iter_mut().zip(&self.frame.components) {
            channel.blocks_across = self.frame.units_across() * component.across;
            let blocks = channel.blocks_across * self.frame.stripes() * component.down;
            resize(&mut channel.blocks, blocks, [0; 64])?;
        }
        for _ in 0..MAX_SCANS {
            vectorized(
                #[inline(always)]
                || self.read_scan(),
            )?;
            let channels = &self.channels[..count];
            let is_complete = channels.iter().all(|c| c.complete == u64::MAX);
            self.has_stray_bytes |= self.scan.finish(&mut self.input, is_complete)?;
            if is_complete {
                return Ok(());
            }
            match self.headers.read(&mut self.input)? {
                Next::Scan(header) => self.scan = Scan::parse(&header, &self.frame, &self.headers)?,
                // An encoder may leave out fine detail, but not a component's DC coefficients.
                Next::EndOfImage if channels.iter().all(|c| c.started & 1 == 1) => return Ok(()),
                Next::EndOfImage | Next::EndOfFile => return Err(Error::CutShort),
            }
            self.note_scan()?;
        }
        Err(Error::Unsupported(Form::Scans(MAX_SCANS)))
    }

    #[inline(always)]
    fn read_scan(&mut self) -> Result<()> {
        let slots = self.scan.slots.clone();
        let [across, down] = self.scan.units;
        for row in 0..down {
            for column in 0..across {
                self.scan.start_unit(&mut self.input)?;
                for slot in &slots {
                    let channel = &mut self.channels[slot.component];
                    let [x, y] = slot.place([column, row]);
                    let block = &mut channel.blocks[y * channel.blocks_across + x];
                    self.scan.add_to_block(&mut self.input, slot, block)?;
                }
            }
        }
        Ok(())
    }

    /// Transforms one stripe's share of the blocks that are held.
    #[inline(always)]
    fn transform_stripe(&self, index: usize, stripe: &mut Stripe) -> Result<()> {
        let channels = self.channels.iter().zip(&self.frame.components);
        for ((channel, component), plane) in channels.zip(&mut stripe.planes) {
            let waves = channel.waves.as_deref().ok_or(Error::Garbled)?;
            let rows = channel.blocks.chunks(channel.blocks_across.max(1));
            let rows = rows.skip(index * component.down).take(component.down);
            let stride = plane.stride;
            for (row, blocks) in rows.enumerate() {
                for (column, block) in blocks.iter().enumerate() {
                    let mut sums = Sums::new();
                    for (place, &value) in block.iter().enumerate() {
                        sums.add(waves, place, value.into());
                    }
                    sums.write(plane.block_mut([column, row]), stride);
                }
            }
        }
        Ok(())
    }
}
