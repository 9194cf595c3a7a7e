//! False-colour maps, each with its legend.

use std::io;

use super::sample::Samples;
use super::tally::{Kept, SOLID};
use crate::preview::html::picture;
use crate::text::hex;

/// From nothing to much. They darken in turn, so they can be told apart without colour vision.
const HEAT: [[u8; 3]; 6] = [
    [0xF4, 0xF4, 0xEE],
    [0xFB, 0xE3, 0x8E],
    [0xF6, 0xA9, 0x4A],
    [0xDE, 0x5A, 0x3A],
    [0x9A, 0x23, 0x5E],
    [0x35, 0x12, 0x52],
];
const ERROR_STEPS: [f64; 5] = [1.0, 2.0, 3.0, 5.0, 10.0];
const OUT_OF_GAMUT: [u8; 3] = [0xE6, 0x00, 0x7E];
/// The greys in which the printable part of the picture is drawn.
const GRAYS: u8 = 12;

pub(super) struct Map {
    pub(super) address: String,
    pub(super) legend: Vec<Key>,
}

/// One entry of a legend.
pub(super) struct Key {
    pub(super) color: String,
    pub(super) label: String,
}

/// Without what black point compensation changes on purpose, which would hide the real misses.
pub(super) fn error(samples: &Samples) -> io::Result<Map> {
    let errors = samples
        .compensated_errors
        .as_ref()
        .unwrap_or(&samples.errors);
    banded(samples.grid.size(), errors.iter().copied(), ERROR_STEPS, "")
}

/// The highest total in each cell, so that a thin line of heavy ink is not averaged away.
pub(super) fn total_ink(kept: &Kept, limit: f64) -> io::Result<Map> {
    let steps = [1.0, 2.0, 3.0, 4.0, 5.0].map(|sixths| (limit * sixths / 6.0).round());
    let totals = kept
        .highest
        .iter()
        .map(|&total| 100.0 * f64::from(total) / SOLID);
    banded(kept.shape.preview.size(), totals, steps, "%")
}

pub(super) fn gamut(samples: &Samples) -> io::Result<Map> {
    let gray = |level: u8| [112 + level * (143 / (GRAYS - 1)); 3];
    let palette: Vec<_> = (0..GRAYS).map(gray).chain([OUT_OF_GAMUT]).collect();
    let pixel = |(color, &in_gamut): (&icas_core::Lab, _)| match in_gamut {
        true => ((color.l / 100.0 * f64::from(GRAYS)) as u8).min(GRAYS - 1),
        false => GRAYS,
    };
    let pixels: Vec<u8> = samples
        .colors
        .iter()
        .zip(&samples.in_gamut)
        .map(pixel)
        .collect();
    Ok(Map {
        address: picture::map(samples.grid.size(), &palette, &pixels)?,
        legend: Vec::from([
            key(gray(GRAYS / 2), "printable"),
            key(OUT_OF_GAMUT, "out of gamut"),
        ]),
    })
}

fn banded(
    size: [u32; 2],
    values: impl Iterator<Item = f64>,
    steps: [f64; 5],
    unit: &str,
) -> io::Result<Map> {
    let band = |value: f64| steps.partition_point(|&step| step < value) as u8;
    let pixels: Vec<u8> = values.map(band).collect();
    let label = |band: usize| match steps.get(band) {
        Some(step) => format!("≤ {step}{unit}"),
        None => format!("> {}{unit}", steps[band - 1]),
    };
    Ok(Map {
        address: picture::map(size, &HEAT, &pixels)?,
        legend: (0..HEAT.len())
            .map(|band| key(HEAT[band], &label(band)))
            .collect(),
    })
}

fn key(color: [u8; 3], label: &str) -> Key {
    Key {
        color: hex(color),
        label: label.into(),
    }
}
