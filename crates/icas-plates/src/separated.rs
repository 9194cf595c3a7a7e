//! The source for a separation that exists: one file of inks, or a set of grey plates.

use std::path::{Path, PathBuf};

use icas_image::input::{Color, Image, ImageInfo, Sample};
use icas_profile::Lab;

use crate::{Error, Sheet, Source, Streamed, Unread};

/// `Cyan`, for `job(Cyan).tif`.
pub fn plate_ink(path: &Path) -> Option<String> {
    let stem = path.file_stem()?.to_string_lossy();
    Some(stem.strip_suffix(')')?.rsplit_once('(')?.1.into())
}

/// The colour of a spot, from the description in the plate that icas wrote for it.
pub fn plate_color(info: &ImageInfo) -> Option<Lab> {
    let description = info.metadata.description()?;
    let values = description.strip_prefix("Spot colour, Lab ")?.split(' ');
    let values: Option<Vec<f64>> = values.map(|value| value.parse().ok()).collect();
    let values = <[f64; 3]>::try_from(values?).ok()?;
    values
        .iter()
        .all(|value| value.abs() < 200.0)
        .then(|| values.into())
}

/// Reads files of one size, each with its name. `sheet` has a colorant for each channel of each file,
/// and after a file's channels for its spots. In a grey file, black is solid ink.
pub fn separated(sheet: Sheet, files: &mut [(PathBuf, Image)]) -> impl Source {
    Streamed::new(sheet, move |unread: Unread<'_>| {
        let mut slabs = Vec::new();
        for (path, image) in files.iter_mut() {
            let color = image.info().color;
            let sample = image.info().sample;
            let slab = image.load(unread.rows.clone());
            let slab = slab.map_err(|cause| Error::input(path, cause))?;
            slabs.push((&*path, slab, color, sample));
        }
        unread.fill(|scratch, rows, planes| {
            let mut planes = planes.iter_mut();
            for (path, slab, color, sample) in &slabs {
                let layers = slab.layers(rows.clone(), Sample::U16, scratch);
                let layers = layers.map_err(|cause| Error::input(path, cause))?;
                for (channel, plane) in planes.by_ref().take(color.channels()).enumerate() {
                    pick(layers.pixels, *color, *sample, channel, plane);
                }
                for (spot, plane) in layers.spots.iter().zip(planes.by_ref()) {
                    plane.copy_from_slice(spot);
                }
            }
            Ok(())
        })
    })
}

/// Copies one channel of chunky pixels to a plane of 16 bits.
fn pick(pixels: &[u8], color: Color, sample: Sample, channel: usize, plane: &mut [u8]) {
    let flip = if color == Color::Gray { u16::MAX } else { 0 };
    let samples = pixels[channel * sample.bytes()..].chunks(color.channels() * sample.bytes());
    for (tone, bytes) in plane.as_chunks_mut().0.iter_mut().zip(samples) {
        let value = match sample {
            Sample::U8 => 257 * u16::from(bytes[0]),
            Sample::U16 => u16::from_ne_bytes([bytes[0], bytes[1]]),
            Sample::F32 => {
                (65535.0 * bytemuck::pod_read_unaligned::<f32>(&bytes[..4]) + 0.5) as u16
            }
        };
        *tone = (value ^ flip).to_ne_bytes();
    }
}
