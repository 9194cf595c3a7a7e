//! The caller's pixels, coming in and going out.

use icas_core::kernel::{self, Channels, Target};

use super::arrangement::Arrangement;
use crate::{Error, Space};

/// The most planes on either side of a call: room for a press's inks and a score of spots.
const MOST_PLANES: usize = 32;

/// The planes that there is room for, and how many were given.
pub(super) fn planes_of<T: Default>(
    given: impl IntoIterator<Item = T>,
) -> ([T; MOST_PLANES], usize) {
    let mut planes: [T; MOST_PLANES] = Default::default();
    let mut count = 0;
    for plane in given {
        if let Some(place) = planes.get_mut(count) {
            *place = plane;
        }
        count += 1;
    }
    (planes, count)
}

fn check_planes(buffer: &'static str, needed: usize, found: usize) -> Result<(), Error> {
    match found == needed && found <= MOST_PLANES {
        true => Ok(()),
        false => Err(Error::Planes {
            buffer,
            needed,
            found,
        }),
    }
}

/// What a source pixel holds, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Red, green, blue.
    Rgb,
    /// Blue, green, red.
    Bgr,
    /// Red, green, blue and straight alpha. The pixel is composited onto paper.
    Rgba,
    /// Blue, green, red and straight alpha.
    Bgra,
    /// Grey, with 0 as black. It comes from a grey or an RGB source, and prints in black alone if
    /// the press has black.
    Gray,
    /// L*, a*, b*. Floats hold those values. Integers are encoded as in ICC version 4: the full
    /// range is L* 0 to 100, and a* and b* −128 to 127.
    Lab,
    /// Cyan, magenta, yellow, black, with 0 as no ink.
    Cmyk,
}

impl Layout {
    /// Samples in a pixel.
    pub fn channels(self) -> usize {
        self.kernel().count()
    }

    /// The kind of source that such pixels need.
    pub fn space(self) -> Space {
        match self {
            Self::Rgb | Self::Bgr | Self::Rgba | Self::Bgra => Space::Rgb,
            Self::Gray => Space::Gray,
            Self::Lab => Space::Lab,
            Self::Cmyk => Space::Cmyk,
        }
    }

    pub(super) fn kernel(self) -> Channels {
        match self {
            Self::Rgb | Self::Bgr | Self::Rgba | Self::Bgra => Channels::Rgb {
                reversed: matches!(self, Self::Bgr | Self::Bgra),
                alpha: matches!(self, Self::Rgba | Self::Bgra),
            },
            Self::Gray => Channels::Gray,
            Self::Lab => Channels::Lab,
            Self::Cmyk => Channels::Cmyk,
        }
    }
}

/// How one value is stored, in the machine's byte order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sample {
    /// 0 to 255.
    U8,
    /// 0 to 65535.
    U16,
    /// 0 to 1. Values outside are clipped, and NaN counts as 0.
    F32,
}

impl Sample {
    /// Its size.
    pub fn bytes(self) -> usize {
        self.kernel().bytes()
    }

    pub(super) fn kernel(self) -> kernel::Sample {
        match self {
            Self::U8 => kernel::Sample::U8,
            Self::U16 => kernel::Sample::U16,
            Self::F32 => kernel::Sample::F32,
        }
    }
}

/// `u8`, `u16` or `f32`. No other crate can implement it.
pub trait SampleType: sealed::Sealed {}

mod sealed {
    pub trait Sealed: bytemuck::Pod {
        const SAMPLE: super::Sample;
    }
}

macro_rules! sample_types {
    ($($type:ty: $sample:ident),*) => {$(
        impl SampleType for $type {}
        impl sealed::Sealed for $type {
            const SAMPLE: Sample = Sample::$sample;
        }
    )*};
}
sample_types!(u8: U8, u16: U16, f32: F32);

/// Rows of source pixels, in the caller's buffer. Sizes are checked when it is separated.
#[derive(Clone, Copy)]
pub struct Band<'a> {
    /// Empty if there are planes.
    pub(super) bytes: &'a [u8],
    pub(super) planes: Option<([&'a [u8]; MOST_PLANES], usize)>,
    /// With their stride.
    pub(super) kinds: Option<(&'a [u8], usize)>,
    pub(super) arrangement: Arrangement,
    pub(super) sample: Sample,
    pub(super) layout: Layout,
    pub(super) width: usize,
    pub(super) height: usize,
    pub(super) stride: Option<usize>,
}

impl<'a> Band<'a> {
    /// `height` rows of `width` pixels, with nothing between the rows.
    pub fn new<T: SampleType>(
        samples: &'a [T],
        layout: Layout,
        width: usize,
        height: usize,
    ) -> Self {
        Self::from_bytes(
            bytemuck::cast_slice(samples),
            T::SAMPLE,
            layout,
            width,
            height,
        )
    }

    /// The same from bytes, which need no alignment.
    pub fn from_bytes(
        bytes: &'a [u8],
        sample: Sample,
        layout: Layout,
        width: usize,
        height: usize,
    ) -> Self {
        Self {
            bytes,
            planes: None,
            kinds: None,
            arrangement: Arrangement::default(),
            sample,
            layout,
            width,
            height,
            stride: None,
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

    /// The stride, once the buffer is known to fit.
    pub(super) fn check(&self) -> Result<usize, Error> {
        if let Some((kinds, stride)) = self.kinds {
            self.fit("plane of kinds", kinds.len(), 1, Some(stride))?;
        }
        let size = self.sample.bytes();
        let Some((planes, count)) = &self.planes else {
            let pixel = self.channels().saturating_mul(size);
            return self.fit("source", self.bytes.len(), pixel, self.stride);
        };
        check_planes("source", self.channels(), *count)?;
        let mut planes = planes[..*count].iter();
        planes.try_fold(0, |_, plane| {
            self.fit("source", plane.len(), size, self.stride)
        })
    }

    fn fit(
        &self,
        buffer: &'static str,
        found: usize,
        pixel: usize,
        given: Option<usize>,
    ) -> Result<usize, Error> {
        let row = self.width.saturating_mul(pixel);
        let stride = given.unwrap_or(row);
        if stride < row {
            return Err(Error::Stride {
                buffer,
                stride,
                row,
            });
        }
        let empty = self.height == 0 || self.width == 0;
        let needed = if empty {
            0
        } else {
            (self.height - 1).saturating_mul(stride).saturating_add(row)
        };
        // Without a stride, a buffer that is too long means a wrong width, depth or number of inks.
        if found < needed || (found > needed && given.is_none()) {
            return Err(Error::BufferSize {
                buffer,
                needed,
                found,
            });
        }
        Ok(stride)
    }
}

/// Where a band's inks go, in the press's order and with 0 as no ink.
pub struct Plates<'a> {
    pub(super) buffers: [&'a mut [u8]; MOST_PLANES],
    pub(super) arrangement: Arrangement,
    /// How many planes were given, or `None` for one chunky buffer.
    pub(super) planes: Option<usize>,
    pub(super) sample: Sample,
    pub(super) stride: Option<usize>,
}

impl<'a> Plates<'a> {
    /// One buffer, with each pixel's inks side by side.
    pub fn chunky<T: SampleType>(samples: &'a mut [T]) -> Self {
        Self::chunky_bytes(bytemuck::cast_slice_mut(samples), T::SAMPLE)
    }

    /// One buffer for each ink.
    pub fn planar<T: SampleType>(planes: impl IntoIterator<Item = &'a mut [T]>) -> Self {
        Self::planar_bytes(planes.into_iter().map(bytemuck::cast_slice_mut), T::SAMPLE)
    }

    /// [`Plates::chunky`] in bytes, which need no alignment.
    pub fn chunky_bytes(bytes: &'a mut [u8], sample: Sample) -> Self {
        Self {
            planes: None,
            ..Self::planar_bytes([bytes], sample)
        }
    }

    /// [`Plates::planar`] in bytes, which need no alignment.
    pub fn planar_bytes(planes: impl IntoIterator<Item = &'a mut [u8]>, sample: Sample) -> Self {
        let (buffers, count) = planes_of(planes);
        Self {
            buffers,
            arrangement: Arrangement::default(),
            planes: Some(count),
            sample,
            stride: None,
        }
    }

    /// Sets the bytes from the start of one row to the start of the next, in every buffer. They may
    /// then be longer than the rows need, and what lies between the rows is not touched.
    #[must_use]
    pub fn with_stride(self, bytes: usize) -> Self {
        Self {
            stride: Some(bytes),
            ..self
        }
    }

    pub(super) fn target(&mut self) -> Target<'_, 'a> {
        match self.planes {
            Some(planes) => Target::Planar(&mut self.buffers[..planes]),
            None => Target::Chunky(self.buffers[0]),
        }
    }

    /// The stride, once the buffers are known to fit `band`.
    pub(super) fn check(&self, band: &Band, inks: usize) -> Result<usize, Error> {
        let needed = inks.saturating_add(band.arrangement.spots);
        let samples = match self.planes {
            Some(found) if found != needed => return Err(Error::PlaneCount { needed, found }),
            Some(found) => check_planes("output", needed, found).map(|()| 1)?,
            None => needed,
        };
        let pixel = samples.saturating_mul(self.sample.bytes());
        let mut buffers = self.buffers[..self.planes.unwrap_or(1)].iter();
        buffers.try_fold(0, |_, buffer| {
            band.fit("output", buffer.len(), pixel, self.stride)
        })
    }
}
