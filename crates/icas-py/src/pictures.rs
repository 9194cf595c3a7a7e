//! Reading back what a command has written: a plate as an array, and a proof for a notebook.

use std::path::{Path, PathBuf};

use icas_image::InputError;
use icas_image::input::{Image, ReadOptions};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::errors::raise;
use crate::threads;

/// The longer side of a picture in a notebook, in pixels: about the width of a cell.
const THUMBNAIL_SIDE: u32 = 800;

/// The TIFF tag in which a plate names its ink.
const PAGE_NAME: u16 = 285;

/// The rows that are read at a time.
const BAND_ROWS: u32 = 64;

/// A plate's ink, its rows, its columns, and its samples with 0 as no ink.
#[pyfunction]
pub(crate) fn read_plate(
    py: Python<'_>,
    path: PathBuf,
) -> PyResult<(Option<String>, u32, u32, Bound<'_, PyByteArray>)> {
    let mut image = open(py, &path)?;
    let info = image.info().clone();
    let length = info.width as usize * info.height as usize * info.pixel_bytes();
    let samples = PyByteArray::new_with(py, length, |samples| {
        let mut rest = samples.iter_mut();
        read(py, &mut image, BAND_ROWS, |rows| {
            // In the file, black is solid ink.
            rows.iter()
                .zip(&mut rest)
                .for_each(|(byte, sample)| *sample = !byte);
        })
    })?;
    Ok((
        info.metadata.exif.text(PAGE_NAME),
        info.height,
        info.width,
        samples,
    ))
}

/// A small copy of a proof, as a PNG file. Each of its pixels is the mean of a square of them.
#[pyfunction]
pub(crate) fn thumbnail(py: Python<'_>, path: PathBuf) -> PyResult<Vec<u8>> {
    let mut image = open(py, &path)?;
    let [width, height] = [image.info().width, image.info().height];
    let side = width.max(height).div_ceil(THUMBNAIL_SIDE);
    let mut small = Vec::new();
    read(py, &mut image, side, |rows| {
        // Red, green, blue and the count.
        let mut sums = vec![[0_u64; 4]; width.div_ceil(side) as usize];
        for (index, &[red, green, blue]) in rows.as_chunks().0.iter().enumerate() {
            let sum = &mut sums[index % width as usize / side as usize];
            sum.iter_mut()
                .zip([red, green, blue, 1])
                .for_each(|(sum, value)| *sum += u64::from(value));
        }
        small.extend(
            sums.iter()
                .flat_map(|sum| [0, 1, 2].map(|color| (sum[color] / sum[3].max(1)) as u8)),
        );
    })?;
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width.div_ceil(side), height.div_ceil(side));
    encoder.set_color(png::ColorType::Rgb);
    let written = encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(&small));
    written.map_err(|cause| raise(py, "OutputError", cause))?;
    Ok(file)
}

fn open(py: Python<'_>, path: &Path) -> PyResult<Image> {
    Image::open(path, &ReadOptions::default()).map_err(|cause| raise(py, "InputError", cause))
}

/// Hands the picture to `take` from the top, `step` rows at a time.
fn read(
    py: Python<'_>,
    image: &mut Image,
    step: u32,
    mut take: impl FnMut(&[u8]) + Send,
) -> PyResult<()> {
    let height = image.info().height;
    let read = threads::run(py, &*threads::shared(0)?, |_| {
        let mut scratch = Vec::new();
        for top in (0..height).step_by(step as usize) {
            let rows = top..height.min(top + step);
            take(image.load(rows.clone())?.rows(rows, &mut scratch)?);
        }
        Ok::<_, InputError>(())
    });
    read?.map_err(|cause| raise(py, "InputError", cause))
}
