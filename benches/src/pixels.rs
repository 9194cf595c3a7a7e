//! The pictures that are separated.

use icas_profile::Sample;
use image::RgbImage;

use crate::pages;

/// Pixels across the photograph and the noise.
pub const WIDTH: usize = 2400;
/// Their rows.
pub const HEIGHT: usize = 1600;
/// Enough that no picture fits in a core's own cache.
pub const PIXELS: usize = WIDTH * HEIGHT;

/// A kind of picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Picture {
    /// A photograph, repeated to fill the size. Enlarging it would make it smoother than real ones.
    /// `ICAS_BENCH_PHOTO` names another than the sample.
    Photograph,
    /// Every sample at random, so that no cache of repeated colours helps.
    Noise,
    /// A full page of type. Like the flyer, it needs Ghostscript.
    Text,
    /// A page of flat colour, type and pictures.
    Flyer,
}

fn photograph() -> RgbImage {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/../testdata/coffee.png");
    let path = std::env::var_os("ICAS_BENCH_PHOTO").unwrap_or_else(|| sample.into());
    let photo = image::open(path).expect("a PNG or JPEG photograph");
    photo.into_rgb8()
}

impl Picture {
    /// Pixels across and down.
    pub fn size(self) -> [usize; 2] {
        match self {
            Self::Photograph | Self::Noise => [WIDTH, HEIGHT],
            Self::Text | Self::Flyer => pages::SIZE,
        }
    }

    /// RGB values from 0 to 65535. A photograph's low byte is grain, as a 16-bit scan's would be.
    pub fn values(self) -> Vec<u16> {
        let mut random = fastrand::Rng::with_seed(1);
        let photo = photograph();
        let page = |name| {
            let codes = pages::render(name, &photo).into_iter();
            codes.map(|code| u16::from_be_bytes([code; 2])).collect()
        };
        match self {
            Self::Noise => return (0..3 * PIXELS).map(|_| random.u16(..)).collect(),
            Self::Text => return page("text"),
            Self::Flyer => return page("flyer"),
            Self::Photograph => {}
        }
        let pixel = |index: usize| {
            photo[(
                (index % WIDTH) as u32 % photo.width(),
                (index / WIDTH) as u32 % photo.height(),
            )]
                .0
        };
        (0..PIXELS)
            .flat_map(pixel)
            .map(|code| u16::from_be_bytes([code, random.u8(..)]))
            .collect()
    }

    /// The RGB samples, as bytes in the machine's order.
    pub fn bytes(self, sample: Sample) -> Vec<u8> {
        let values = self.values().into_iter();
        match sample {
            Sample::U8 => values.map(|value| (value >> 8) as u8).collect(),
            Sample::U16 => values.flat_map(u16::to_ne_bytes).collect(),
            _ => values
                .flat_map(|value| (f32::from(value) / 65535.0).to_ne_bytes())
                .collect(),
        }
    }
}
