//! The files of an existing separation, read as one plane for each ink.

use std::ops::Range;
use std::path::Path;

use super::PlateError;
use crate::input::{Color, Image, Sample, Slab};
use crate::{Depth, Error};

/// One open file of a separation.
pub(super) struct Part<'a> {
    pub(super) path: &'a Path,
    pub(super) image: Image,
    /// Its inks, and then its spots.
    pub(super) names: Vec<String>,
}

impl Part<'_> {
    /// Itself, if it belongs with the `earlier` plates.
    pub(super) fn fitting(self, earlier: &[Part]) -> Result<Self, PlateError> {
        let shape = |part: &Part| {
            let info = part.image.info();
            (info.width, info.height, info.resolution)
        };
        if earlier.iter().any(|part| shape(part) != shape(&self)) {
            return Err(PlateError::OtherSize);
        }
        let ink = &self.names[0];
        match earlier
            .iter()
            .any(|part| part.names[0].eq_ignore_ascii_case(ink))
        {
            true => Err(PlateError::TwoPlates(ink.clone())),
            false => Ok(self),
        }
    }
}

/// `Cyan`, for `job(Cyan).tif`.
pub(super) fn plate_ink(path: &Path) -> Option<String> {
    let stem = path.file_stem()?.to_string_lossy();
    let (_, ink) = stem.strip_suffix(')')?.rsplit_once('(')?;
    Some(ink.to_owned())
}

/// Rows of one file.
pub(super) struct Loaded<'a> {
    path: &'a Path,
    slab: Slab<'a>,
    color: Color,
    sample: Sample,
}

pub(super) fn load<'a>(parts: &'a mut [Part], rows: Range<u32>) -> Result<Vec<Loaded<'a>>, Error> {
    let load = |Part { path, image, .. }: &'a mut Part| {
        Ok(Loaded {
            color: image.info().color,
            sample: image.info().sample,
            slab: image
                .load(rows.clone())
                .map_err(|cause| Error::input(path, cause))?,
            path,
        })
    };
    parts.iter_mut().map(load).collect()
}

/// Deals some loaded rows out to one plane for each ink and spot, with 0 as no ink.
pub(super) fn copy(
    slabs: &[Loaded],
    rows: Range<u32>,
    depth: Depth,
    scratch: &mut Vec<u8>,
    planes: &mut [&mut [u8]],
) -> Result<(), Error> {
    let wanted = depth.input_sample();
    let mut planes = planes.iter_mut();
    for loaded in slabs {
        let layers = loaded.slab.layers(rows.clone(), wanted, scratch);
        let layers = layers.map_err(|cause| Error::input(loaded.path, cause))?;
        let channels = loaded.color.channels();
        for (channel, plane) in planes.by_ref().take(channels).enumerate() {
            pick(
                layers.pixels,
                loaded.sample,
                [channel, channels],
                plane,
                depth,
            );
            if loaded.color == Color::Gray {
                plane.iter_mut().for_each(|byte| *byte = !*byte);
            }
        }
        for (spot, plane) in layers.spots.iter().zip(planes.by_ref()) {
            plane.copy_from_slice(spot);
        }
    }
    Ok(())
}

/// Copies one channel of chunky pixels to a plane, which has 8 bits only if they have.
fn pick(
    pixels: &[u8],
    sample: Sample,
    [channel, channels]: [usize; 2],
    plane: &mut [u8],
    depth: Depth,
) {
    if channels == 1 && sample.bytes() == depth.bytes() {
        return plane.copy_from_slice(pixels);
    }
    let pixels = pixels.chunks_exact(channels * sample.bytes());
    let at = channel * sample.bytes();
    match depth {
        Depth::Eight => plane
            .iter_mut()
            .zip(pixels)
            .for_each(|(tone, pixel)| *tone = pixel[at]),
        _ => {
            for (tone, pixel) in plane.as_chunks_mut::<2>().0.iter_mut().zip(pixels) {
                *tone = match pixel[at..at + sample.bytes()] {
                    [a, b, c, d] => {
                        ((65535.0 * f32::from_ne_bytes([a, b, c, d]) + 0.5) as u16).to_ne_bytes()
                    }
                    ref bytes => [bytes[0], bytes[bytes.len() - 1]],
                };
            }
        }
    }
}
