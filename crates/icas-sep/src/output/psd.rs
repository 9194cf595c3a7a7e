//! Photoshop documents: a flat CMYK image, then a spot channel for each further ink.

use std::path::Path;

use icas_core::Lab;

use super::bands::Layout;
use super::raster::Place;
use super::{Format, OutputError, Spec, Unsuitable, names};
use crate::resolution::Resolution;

const PSD_MAX_SIDE: u32 = 30_000;
const PSD_MAX_BYTES: u64 = i32::MAX as u64;
const PSB_MAX_SIDE: u32 = 300_000;

const CMYK_MODE: u16 = 4;
const RAW: u16 = 0;

const RESOLUTION_INFO: u16 = 1005;
const CHANNEL_NAMES: u16 = 1006;
const ICC_PROFILE: u16 = 1039;
const UNICODE_CHANNEL_NAMES: u16 = 1045;
const DISPLAY_INFO: u16 = 1077;

/// Everything before the samples, and the place of each ink and then of each blank channel.
pub(super) fn plan(
    path: &Path,
    spec: &Spec,
    layout: &Layout,
) -> Result<(Vec<u8>, Vec<Place>), OutputError> {
    let labels = names::labels(spec.inks);
    let mut spots = Vec::new();
    let mut channels = Vec::new();
    for (label, ink) in labels.iter().zip(spec.inks) {
        channels.push(names::process_index(label).unwrap_or_else(|| {
            spots.push((label.as_str(), ink.solid));
            names::PROCESS.len() + spots.len() - 1
        }));
    }
    for process in 0..names::PROCESS.len() {
        if !channels.contains(&process) {
            channels.push(process);
        }
    }

    let head = head(spec, channels.len(), &resources(spec, &spots));
    let start = |channel: usize| head.len() as u64 + channel as u64 * layout.bytes(spec.height);
    check_size(path, spec, start(channels.len()))?;
    let place = |channel| Place {
        file: 0,
        start: start(channel),
    };
    let places = channels.into_iter().map(place).collect();
    Ok((head, places))
}

fn check_size(path: &Path, spec: &Spec, file_bytes: u64) -> Result<(), OutputError> {
    let side = spec.width.max(spec.height);
    let too_long = |format, most, instead| Unsuitable::LongSide {
        format,
        side,
        most,
        instead,
    };
    let cause = if side > PSB_MAX_SIDE {
        too_long("PSB", PSB_MAX_SIDE, "tif")
    } else if spec.format == Format::Psb {
        return Ok(());
    } else if side > PSD_MAX_SIDE {
        too_long("PSD", PSD_MAX_SIDE, "psb")
    } else if file_bytes > PSD_MAX_BYTES {
        Unsuitable::HugePsd { bytes: file_bytes }
    } else {
        return Ok(());
    };
    Err(cause.at(path))
}

fn head(spec: &Spec, channels: usize, resources: &[u8]) -> Vec<u8> {
    let large = spec.format == Format::Psb;
    let version: u16 = if large { 2 } else { 1 };
    let reserved = [0; 6];
    let no_palette = [0; 4];
    let no_layers: &[u8] = if large { &[0; 8] } else { &[0; 4] };
    [
        b"8BPS".as_slice(),
        &version.to_be_bytes(),
        &reserved,
        &(channels as u16).to_be_bytes(),
        &spec.height.to_be_bytes(),
        &spec.width.to_be_bytes(),
        &spec.depth.bits().to_be_bytes(),
        &CMYK_MODE.to_be_bytes(),
        &no_palette,
        &(resources.len() as u32).to_be_bytes(),
        resources,
        no_layers,
        &RAW.to_be_bytes(),
    ]
    .concat()
}

fn resources(spec: &Spec, spots: &[(&str, Lab)]) -> Vec<u8> {
    let mut blocks = block(RESOLUTION_INFO, &resolution_info(spec.dpi()));
    if !spots.is_empty() {
        let (mut plain, mut unicode) = (Vec::new(), Vec::new());
        let mut display = 1u32.to_be_bytes().to_vec();
        for &(name, solid) in spots {
            plain.extend(pascal_string(name));
            unicode.extend(unicode_string(name));
            display.extend(spot_display(solid));
        }
        blocks.extend(block(CHANNEL_NAMES, &plain));
        blocks.extend(block(UNICODE_CHANNEL_NAMES, &unicode));
        blocks.extend(block(DISPLAY_INFO, &display));
    }
    if let Some(profile) = spec.profile {
        blocks.extend(block(ICC_PROFILE, profile));
    }
    blocks
}

fn block(id: u16, data: &[u8]) -> Vec<u8> {
    let no_name = [0; 2];
    let length = (data.len() as u32).to_be_bytes();
    let padding = &[0][..data.len() % 2];
    [
        b"8BIM".as_slice(),
        &id.to_be_bytes(),
        &no_name,
        &length,
        data,
        padding,
    ]
    .concat()
}

fn resolution_info(dpi: Resolution) -> Vec<u8> {
    let shown_in_inches = [0, 1, 0, 1];
    let fixed = |dpi: f64| ((dpi * 65536.0).round() as i32).max(1).to_be_bytes();
    [fixed(dpi.x), shown_in_inches, fixed(dpi.y), shown_in_inches].concat()
}

/// Its encoding is that of the reader's system, so only ASCII is safe.
fn pascal_string(name: &str) -> Vec<u8> {
    let ascii = name.replace(|c: char| !c.is_ascii(), "_");
    [&[ascii.len() as u8], ascii.as_bytes()].concat()
}

fn unicode_string(name: &str) -> Vec<u8> {
    let units: Vec<u16> = name.encode_utf16().chain([0]).collect();
    let count = (units.len() as u32).to_be_bytes();
    let text = units.into_iter().flat_map(u16::to_be_bytes);
    count.into_iter().chain(text).collect()
}

/// A transparent spot ink of this colour.
fn spot_display(solid: Lab) -> Vec<u8> {
    const LAB_SPACE: i16 = 7;
    const SOLIDITY: i16 = 0;
    const SPOT: u8 = 2;
    let hundredths = |value: f64, low, high| (value.clamp(low, high) * 100.0).round() as i16;
    let l = hundredths(solid.l, 0.0, 100.0);
    let [a, b] = [solid.a, solid.b].map(|value| hundredths(value, -128.0, 127.0));
    let words = [LAB_SPACE, l, a, b, 0, SOLIDITY];
    words
        .into_iter()
        .flat_map(i16::to_be_bytes)
        .chain([SPOT])
        .collect()
}
