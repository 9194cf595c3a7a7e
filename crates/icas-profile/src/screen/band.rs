//! The caller's tones and bits, with their place on the page.

use std::fmt;

use icas_core::screen::{DotRows, Scale, ToneRows};

use super::ScreenError;
use crate::{Sample, SampleType};

/// The resolutions that tones may have, in pixels an inch.
const PICTURE_DPI: [f64; 2] = [1.0, 100_000.0];

/// A rectangle of plate pixels. The page's top left corner is 0, 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Area {
    /// The first column.
    pub left: usize,
    /// The first row.
    pub top: usize,
    /// Pixels across.
    pub width: usize,
    /// Pixels down.
    pub height: usize,
}

impl Area {
    /// The bytes that a row of its bits takes.
    pub fn row_bytes(self) -> usize {
        self.width.div_ceil(8)
    }

    fn contains(self, other: Self) -> bool {
        other.left >= self.left
            && other.top >= self.top
            && other.left.saturating_add(other.width) <= self.left + self.width
            && other.top.saturating_add(other.height) <= self.top + self.height
    }
}

impl fmt::Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} x {} plate pixels", self.width, self.height)?;
        write!(f, " from column {} and row {}", self.left, self.top)
    }
}

/// Rows of one ink's tones in the caller's buffer, with 0 as no ink. They are checked when they are
/// screened.
#[derive(Clone, Copy)]
pub struct Tones<'a> {
    bytes: &'a [u8],
    sample: Sample,
    size: [usize; 2],
    origin: [usize; 2],
    channel: usize,
    channels: usize,
    stride: Option<usize>,
    /// Whether the buffer has one row, which stands for them all.
    is_run: bool,
    dpi: Option<[f64; 2]>,
}

impl<'a> Tones<'a> {
    /// `height` rows of `width` samples of `u8` or `u16`, with nothing between the rows. Until told
    /// otherwise, they are at the page's top left corner and at the plate's resolution.
    pub fn new<T: SampleType>(samples: &'a [T], width: usize, height: usize) -> Self {
        Self::from_bytes(bytemuck::cast_slice(samples), T::SAMPLE, width, height)
    }

    /// The same from bytes, which need no alignment.
    pub fn from_bytes(bytes: &'a [u8], sample: Sample, width: usize, height: usize) -> Self {
        Self {
            bytes,
            sample,
            size: [width, height],
            origin: [0, 0],
            channel: 0,
            channels: 1,
            stride: None,
            is_run: false,
            dpi: None,
        }
    }

    /// `height` rows that all equal `row`, which is then prepared for the screen only once.
    #[doc(hidden)]
    pub fn run<T: SampleType>(row: &'a [T], height: usize) -> Self {
        Self {
            is_run: true,
            ..Self::new(row, row.len(), height)
        }
    }

    /// Says that each pixel has `channels` samples side by side, and which of them to screen.
    #[must_use]
    pub fn channel(self, channel: usize, channels: usize) -> Self {
        Self {
            channel,
            channels,
            ..self
        }
    }

    /// Sets the column and the row of the first pixel on the page, counted in the tones' own pixels.
    #[must_use]
    pub fn at(self, left: usize, top: usize) -> Self {
        Self {
            origin: [left, top],
            ..self
        }
    }

    /// Sets the pixels an inch across and down, from 1 to 100,000.
    #[must_use]
    pub fn with_dpi(self, across: f64, down: f64) -> Self {
        Self {
            dpi: Some([across, down]),
            ..self
        }
    }

    /// Sets the bytes from the start of one row to the start of the next. The buffer may then be
    /// longer than the rows need.
    #[must_use]
    pub fn with_stride(self, bytes: usize) -> Self {
        Self {
            stride: Some(bytes),
            ..self
        }
    }

    fn scale(&self, plate_dpi: [f64; 2]) -> Result<[Scale; 2], ScreenError> {
        let scale = |axis: usize| {
            let dpi = self.dpi.unwrap_or(plate_dpi)[axis];
            ScreenError::unless_within(dpi, PICTURE_DPI, "picture's resolution", "dpi")?;
            Ok(Scale::new(plate_dpi[axis] / dpi).expect("both resolutions are in range"))
        };
        Ok([scale(0)?, scale(1)?])
    }

    pub(super) fn area(&self, plate_dpi: [f64; 2]) -> Result<Area, ScreenError> {
        let scale = self.scale(plate_dpi)?;
        let [left, top] = [0, 1].map(|axis| scale[axis].plate_start(self.origin[axis]));
        let end = |axis: usize| self.origin[axis].saturating_add(self.size[axis]);
        let [right, bottom] = [0, 1].map(|axis| scale[axis].plate_start(end(axis)));
        let page = [0.0, Scale::REACH as f64];
        ScreenError::unless_within(right.max(bottom) as f64, page, "page", "plate pixels long")?;
        Ok(Area {
            left,
            top,
            width: right - left,
            height: bottom - top,
        })
    }

    /// The tones for the kernel, once the buffer is known to fit.
    pub(super) fn rows(&self, plate_dpi: [f64; 2]) -> Result<ToneRows<'a>, ScreenError> {
        if self.sample == Sample::F32 || self.channel >= self.channels {
            return Err(ScreenError::Samples);
        }
        let step = self.channels.saturating_mul(self.sample.bytes());
        let row = self.size[0].saturating_mul(step);
        let stored = if self.is_run { 1 } else { self.size[1] };
        let stride = fit("tones", self.bytes.len(), row, stored, self.stride)?;
        let first = self.channel.saturating_mul(self.sample.bytes());
        Ok(ToneRows {
            bytes: self.bytes.get(first..).unwrap_or_default(),
            sixteen_bits: self.sample == Sample::U16,
            step,
            stride: if self.is_run { 0 } else { stride },
            origin: self.origin,
            scale: self.scale(plate_dpi)?,
        })
    }
}

/// Where the bits of an area of a plate go. In each row the first pixel is the high bit of the first
/// byte, 1 is ink, and the last byte is filled up with 0.
pub struct Bitmap<'a> {
    bytes: &'a mut [u8],
    area: Area,
    stride: Option<usize>,
}

impl<'a> Bitmap<'a> {
    /// Rows of [`Area::row_bytes`], with nothing between them.
    pub fn new(bytes: &'a mut [u8], area: Area) -> Self {
        Self {
            bytes,
            area,
            stride: None,
        }
    }

    /// Sets the bytes from the start of one row to the start of the next. The buffer may then be
    /// longer than the rows need, and what lies between the rows is not touched.
    #[must_use]
    pub fn with_stride(self, bytes: usize) -> Self {
        Self {
            stride: Some(bytes),
            ..self
        }
    }

    /// The rows for the kernel, unless there is nothing in them.
    pub(super) fn rows_within(self, covered: Area) -> Result<Option<DotRows<'a>>, ScreenError> {
        let wanted = self.area;
        let found = self.bytes.len();
        let stride = fit(
            "bitmap",
            found,
            wanted.row_bytes(),
            wanted.height,
            self.stride,
        )?;
        if wanted.width == 0 || wanted.height == 0 {
            return Ok(None);
        }
        if !covered.contains(wanted) {
            return Err(ScreenError::NotCovered { wanted, covered });
        }
        Ok(Some(DotRows {
            bytes: self.bytes,
            stride,
            origin: [wanted.left, wanted.top],
            size: [wanted.width, wanted.height],
        }))
    }
}

/// The stride of `height` rows of `row` bytes, if a buffer of `found` bytes fits them.
fn fit(
    buffer: &'static str,
    found: usize,
    row: usize,
    height: usize,
    given: Option<usize>,
) -> Result<usize, ScreenError> {
    let stride = given.unwrap_or(row);
    let needed = match height.min(row) {
        0 => 0,
        _ => stride.saturating_mul(height - 1).saturating_add(row),
    };
    // Only a stride explains a buffer that is too long. Without one, a size or a depth is wrong.
    let fits = found == needed || (found > needed && given.is_some());
    match (stride >= row, fits) {
        (true, true) => Ok(stride),
        (true, false) => Err(ScreenError::BufferSize {
            buffer,
            needed,
            found,
        }),
        (false, _) => Err(ScreenError::Stride {
            buffer,
            stride,
            row,
        }),
    }
}
