//! The pixel loop for CMYK that does not go through the solver.

use super::{Band, Plates, Sample};
use crate::MAX_INKS;
use crate::table::Direct;

/// Separates a band that has been checked. `strides` are the source's and the output's.
pub(super) fn run(
    direct: &Direct,
    inks: usize,
    band: &Band,
    plates: &mut Plates,
    strides: [usize; 2],
) {
    let from_size = band.sample.bytes();
    let to_size = plates.sample.bytes();
    let solid = match plates.sample {
        Sample::U8 => Some(f32::from(u8::MAX)),
        Sample::U16 => Some(f32::from(u16::MAX)),
        Sample::F32 => None,
    };
    // In whole codes, allowing for a limit such as 2.4 × 255 that comes out a hair short.
    let limit = solid.map_or(direct.limit, |solid| {
        (direct.limit * f64::from(solid) + 1e-6).floor()
    }) as f32;
    for row in 0..band.height {
        let pixels = band.bytes[row * strides[0]..].chunks_exact(4 * from_size);
        for (column, pixel) in pixels.take(band.width).enumerate() {
            let cmyk = [0, 1, 2, 3].map(|ink| read(&pixel[ink * from_size..], band.sample));
            let mut codes = direct.inks(cmyk);
            if let Some(solid) = solid {
                codes = codes.map(|area| (area * solid + 0.5) as u32 as f32);
            }
            hold(&mut codes, limit, direct.black(), solid.is_some());
            for (ink, &code) in codes[..inks].iter().enumerate() {
                let (buffer, sample) = match plates.planes {
                    Some(_) => (ink, column),
                    None => (0, column * inks + ink),
                };
                write(
                    &mut plates.buffers[buffer][row * strides[1] + sample * to_size..],
                    plates.sample,
                    code,
                );
            }
        }
    }
}

/// A dot area from 0 to 1. NaN is no ink.
#[inline]
fn read(bytes: &[u8], sample: Sample) -> f32 {
    match sample {
        Sample::U8 => f32::from(bytes[0]) / f32::from(u8::MAX),
        Sample::U16 => f32::from(u16::from_ne_bytes([bytes[0], bytes[1]])) / f32::from(u16::MAX),
        Sample::F32 => {
            let area = f32::from_ne_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]);
            if area > 0.0 { area.min(1.0) } else { 0.0 }
        }
    }
}

#[inline]
fn write(bytes: &mut [u8], sample: Sample, code: f32) {
    match sample {
        Sample::U8 => bytes[0] = code as u8,
        Sample::U16 => bytes[..2].copy_from_slice(&(code as u16).to_ne_bytes()),
        Sample::F32 => bytes[..4].copy_from_slice(&code.to_ne_bytes()),
    }
}

/// Takes what rounding and interpolation have left over the limit from the chromatic inks, in
/// proportion. With `whole` the codes stay whole numbers.
#[inline]
fn hold(codes: &mut [f32; MAX_INKS], limit: f32, black: usize, whole: bool) {
    let total: f32 = codes.iter().sum();
    if total <= limit {
        return;
    }
    // The factor errs on the low side by more than the sum's own rounding.
    let kept = (limit - codes[black]) / (total - codes[black]) * (1.0 - 4.0 * f32::EPSILON);
    for (_, code) in codes
        .iter_mut()
        .enumerate()
        .filter(|&(ink, _)| ink != black)
    {
        *code = if whole {
            (*code * kept).floor()
        } else {
            *code * kept
        };
    }
}
