//! The sinks for continuous tone: any format that icas-image writes, or another program.

use std::ops::Range;

use bytemuck::Pod;
use icas_image::Depth;
use icas_image::output::{self, Output, Staged};
use rayon::prelude::*;

use crate::pipeline::split;
use crate::{Band, Error, Pipeline, Row, Sink};

/// An output with a channel for each plane of the pipeline's sheet, but perhaps not for its alpha.
pub(crate) struct Contone {
    pub(crate) output: Output,
    pub(crate) depth: Depth,
}

impl Sink for Contone {
    type Made = Staged;

    fn drain(mut self, pipeline: &mut Pipeline<'_>) -> Result<Staged, Error> {
        let width = pipeline.sheet().width as usize;
        let colorants = pipeline.sheet().colorants.len();
        let row_bytes = width * self.depth.bytes();
        let depth = self.depth;
        while let Some(slab) = self.output.next_rows() {
            pipeline.load(slab)?;
            let reader = || pipeline.reader();
            self.output.write(reader, |reader, rows, mut target| {
                let top = rows.start;
                reader.read(rows, |band: &Band| {
                    for y in band.rows() {
                        let start = (y - top) as usize * row_bytes;
                        match &mut target {
                            output::Band::Chunky(pixels) => {
                                let pixels = &mut pixels[start * colorants..];
                                let pixels = &mut pixels[..row_bytes * colorants];
                                store(band.row(y), 0..colorants, pixels, depth);
                            }
                            output::Band::Planar(planes) => {
                                for (plane, samples) in planes.iter_mut().enumerate() {
                                    let samples = &mut samples[start..][..row_bytes];
                                    store(band.row(y), plane..plane + 1, samples, depth);
                                }
                            }
                        }
                    }
                    Ok(())
                })
            })?;
        }
        Ok(self.output.stage()?)
    }
}

/// Some whole rows of every plate.
pub struct Rows<'a> {
    /// Each plate's ink.
    pub names: &'a [&'a str],
    /// The plates' pixels across and down.
    pub size: [u32; 2],
    /// Their pixels an inch.
    pub dpi: [f64; 2],
    /// The bits of a pixel. Each row starts on a byte.
    pub bits: usize,
    /// Which rows these are.
    pub rows: Range<u32>,
    /// The rows of each plate, with 0 as no ink.
    pub planes: &'a [Vec<u8>],
}

/// Takes the rows from the top down, on the thread that makes the plates.
pub type Taker<'a> = &'a dyn Fn(&Rows<'_>) -> Result<(), Error>;

/// How many bands are made before they are handed over: enough to even out the threads' work.
pub(crate) fn bands_at_a_time() -> u32 {
    4 * rayon::current_num_threads() as u32
}

/// Hands over continuous tone.
pub(crate) fn hand_over(
    pipeline: &mut Pipeline<'_>,
    depth: Depth,
    take: Taker<'_>,
) -> Result<(), Error> {
    let sheet = pipeline.sheet().clone();
    let names = sheet.names();
    let row_bytes = sheet.width as usize * depth.bytes();
    let band_rows = pipeline.band_rows();
    for slab in split(0..sheet.height, band_rows.saturating_mul(bands_at_a_time())) {
        pipeline.load(slab.clone())?;
        let bands = Vec::from_iter(split(slab, band_rows));
        let made = bands.par_iter().map_init(
            || pipeline.reader(),
            |reader, rows| {
                let mut planes = vec![Vec::with_capacity(rows.len() * row_bytes); names.len()];
                // Samples of 16 bits must be aligned while they are stored.
                let mut row = vec![0_u16; row_bytes.div_ceil(2)];
                let row = &mut bytemuck::cast_slice_mut(&mut row)[..row_bytes];
                reader.read(rows.clone(), |band| {
                    for (plane, samples) in planes.iter_mut().enumerate() {
                        for y in band.rows() {
                            store(band.row(y), plane..plane + 1, row, depth);
                            samples.extend_from_slice(row);
                        }
                    }
                    Ok(())
                })?;
                Ok(planes)
            },
        );
        let made: Vec<Vec<Vec<u8>>> = made.collect::<Result<_, Error>>()?;
        for (rows, planes) in bands.into_iter().zip(&made) {
            take(&Rows {
                names: &names,
                size: [sheet.width, sheet.height],
                dpi: sheet.dpi.unwrap_or_default(),
                bits: depth.bits().into(),
                rows,
                planes,
            })?;
        }
    }
    Ok(())
}

/// Writes some planes of a row as pixels whose samples lie side by side.
fn store(row: &Row, planes: Range<usize>, pixels: &mut [u8], depth: Depth) {
    match depth {
        // This is tone / 257, rounded, without leaving 16 bits.
        Depth::Eight => deal(row, planes, pixels, |tone| {
            let raised = tone.saturating_add(128);
            ((raised - (raised >> 8)) >> 8) as u8
        }),
        _ => deal(row, planes, bytemuck::cast_slice_mut(pixels), |tone| tone),
    }
}

fn deal<T: Pod>(row: &Row, planes: Range<usize>, pixels: &mut [T], code: impl Fn(u16) -> T) {
    let step = planes.len();
    // Whole pixels at a time, which the compiler vectorises for CMYK.
    if step == 4 {
        let pixels = pixels.as_chunks_mut().0;
        let [c, m, y, k] = [0, 1, 2, 3].map(|at| &row.tones(planes.start + at)[..pixels.len()]);
        for (x, pixel) in pixels.iter_mut().enumerate() {
            *pixel = [code(c[x]), code(m[x]), code(y[x]), code(k[x])];
        }
        return;
    }
    pixels.fill(T::zeroed());
    for (channel, plane) in planes.enumerate() {
        let inked = row.inked(plane);
        let tones = &row.tones(plane)[inked.clone()];
        let pixels = &mut pixels[inked.start * step..inked.end * step];
        // Apart, so that the compiler vectorises it.
        if step == 1 {
            (pixels.iter_mut().zip(tones)).for_each(|(sample, &tone)| *sample = code(tone));
        } else {
            let pixels = pixels.chunks_exact_mut(step).zip(tones);
            pixels.for_each(|(pixel, &tone)| pixel[channel] = code(tone));
        }
    }
}
