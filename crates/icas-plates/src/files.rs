//! The sink for continuous tone, in any format that icas-image writes.

use std::ops::Range;

use icas_image::Depth;
use icas_image::output::{self, Output, Staged};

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

/// Writes some planes of a row as pixels whose samples lie side by side.
fn store(row: &Row, planes: Range<usize>, pixels: &mut [u8], depth: Depth) {
    pixels.fill(0);
    match depth {
        Depth::Eight => deal(row, planes, pixels, |tone| {
            ((u32::from(tone) + 128) / 257) as u8
        }),
        _ => deal(row, planes, bytemuck::cast_slice_mut(pixels), |tone| tone),
    }
}

fn deal<T>(row: &Row, planes: Range<usize>, pixels: &mut [T], code: impl Fn(u16) -> T) {
    let step = planes.len();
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
