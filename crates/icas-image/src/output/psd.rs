//! Photoshop documents: a flat CMYK or grey image, then a spot channel for each further ink.
//!
//! Only a layer can be transparent. So a picture with transparency is stored twice: as one layer,
//! and as the flat image, whose first extra channel is then its alpha.

use std::path::Path;

use super::layout::Layout;
use super::pending::PendingFile;
use super::raster::{Place, Raster};
use super::strips::Stream;
use super::writer::{Body, Plan, Writer};
use super::{Depth, Extras, Format, OutputError, Spec, Unsuitable, names};
use crate::metadata::photoshop::{self, Resource, id};
use crate::metadata::{Polarity, Spot, SpotColor, channel_resources};

const PSD_MAX_SIDE: u32 = 30_000;
const PSD_MAX_BYTES: u64 = i32::MAX as u64;
const PSB_MAX_SIDE: u32 = 300_000;
const MAX_CHANNELS: usize = 56;

const GRAY_MODE: u16 = 1;
const CMYK_MODE: u16 = 4;

/// The id of a layer's transparency. Its inks are numbered from 0.
const TRANSPARENCY_CHANNEL: i16 = -1;

/// Samples follow a word that names their compression. It is 0, for none.
const COMPRESSION_BYTES: u64 = 2;

pub(super) struct Psd {
    head: Vec<u8>,
}

impl Writer for Psd {
    fn plan(path: &Path, spec: &Spec, extras: &Extras, layout: Layout) -> Plan {
        let (head, places) = arrange(path, spec, extras, &layout)?;
        let body = Body::Plain(Raster::new(layout, places));
        Ok((Box::new(Self { head }), body))
    }

    fn finish(&self, files: &[PendingFile], _: &[Stream]) -> Result<(), OutputError> {
        files[0].write_at(&self.head, 0)
    }
}

/// Everything before the first samples, and the place of each of the layout's planes and then of
/// each blank channel. The few bytes between the places are all 0, so they are never written.
fn arrange(
    path: &Path,
    spec: &Spec,
    extras: &Extras,
    layout: &Layout,
) -> Result<(Vec<u8>, Vec<Place>), OutputError> {
    let Channels { of_planes, spots } = Channels::of(spec, extras);
    let process = names::mode_inks(spec.inks).len();
    let count = process + usize::from(extras.alpha) + spots.len();
    if count > MAX_CHANNELS {
        let format = "Photoshop";
        let most = MAX_CHANNELS;
        return Err(Unsuitable::Channels {
            format,
            count,
            most,
        }
        .at(path));
    }
    let plane_bytes = layout.bytes(spec.height);
    let mut head = header(spec, count, &resources(spec, extras, &spots));
    let after_head = match extras.alpha {
        true => add_layer(&mut head, spec, plane_bytes),
        false => {
            head.extend(length(spec, 0));
            0
        }
    };
    let layer_start = head.len() as u64 + COMPRESSION_BYTES;
    let flat_start = layer_start + after_head;
    let flat = |channel: usize| flat_start + channel as u64 * plane_bytes;
    let layer = |channel: usize| layer_start + channel as u64 * (COMPRESSION_BYTES + plane_bytes);
    check_size(path, spec, flat(count))?;

    let (inked, blank): (Vec<_>, Vec<_>) =
        (0..process).partition(|channel| of_planes.contains(channel));
    let mut starts: Vec<u64> = of_planes.into_iter().map(flat).collect();
    if extras.alpha {
        starts.push(flat(process));
        starts.extend(inked.into_iter().chain([process]).map(layer));
        starts.extend(blank.iter().copied().map(layer));
    }
    starts.extend(blank.into_iter().map(flat));
    let places = starts.into_iter().map(|start| Place { file: 0, start });
    Ok((head, places.collect()))
}

/// Where the inks and the picture's own spots go.
struct Channels {
    /// The channel of the flat image for each of them.
    of_planes: Vec<usize>,
    /// Those that are not process inks, under the names that they are written with.
    spots: Vec<Spot>,
}

impl Channels {
    fn of(spec: &Spec, extras: &Extras) -> Self {
        let inks = spec.inks.iter().map(|ink| Spot {
            name: String::new(),
            color: SpotColor::from_lab(ink.solid),
            solidity: 0,
            polarity: Polarity::Known,
        });
        let labels = names::labels_with_spots(spec.inks, &extras.spots);
        let mode_inks = names::mode_inks(spec.inks);
        let first_spot = mode_inks.len() + usize::from(extras.alpha);
        let mut of_planes = Vec::new();
        let mut spots = Vec::new();
        for (name, spot) in labels.into_iter().zip(inks.chain(extras.spots.clone())) {
            let in_mode = mode_inks.iter().position(|ink| *ink == name);
            of_planes.push(in_mode.unwrap_or_else(|| {
                spots.push(Spot { name, ..spot });
                first_spot + spots.len() - 1
            }));
        }
        Self { of_planes, spots }
    }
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

/// The file up to its section of layers.
fn header(spec: &Spec, channels: usize, resources: &[u8]) -> Vec<u8> {
    let version: u16 = if spec.format == Format::Psb { 2 } else { 1 };
    let mode = if names::is_gray(spec.inks) {
        GRAY_MODE
    } else {
        CMYK_MODE
    };
    let reserved = [0; 6];
    let no_palette = [0; 4];
    [
        b"8BPS".as_slice(),
        &version.to_be_bytes(),
        &reserved,
        &(channels as u16).to_be_bytes(),
        &spec.height.to_be_bytes(),
        &spec.width.to_be_bytes(),
        &spec.depth.bits().to_be_bytes(),
        &mode.to_be_bytes(),
        &no_palette,
        &(resources.len() as u32).to_be_bytes(),
        resources,
    ]
    .concat()
}

fn resources(spec: &Spec, extras: &Extras, spots: &[Spot]) -> Vec<u8> {
    let mut resources = vec![Resource::resolution(spec.dpi())];
    resources.extend(channel_resources(extras.alpha, spots));
    resources.extend(extras.metadata.psd_resources());
    let profile = spec.mode_profile().map(<[u8]>::to_vec);
    resources.extend(profile.map(|icc| Resource::new(id::ICC_PROFILE, icc)));
    photoshop::encode(&resources)
}

/// Adds the section of layers up to the layer's channels, and returns the bytes that remain of it.
fn add_layer(head: &mut Vec<u8>, spec: &Spec, plane_bytes: u64) -> u64 {
    let channel_bytes = COMPRESSION_BYTES + plane_bytes;
    let record = layer_record(spec, channel_bytes);
    let unpadded = record.len() as u64 + layer_channels(spec).len() as u64 * channel_bytes;
    let info_bytes = unpadded.next_multiple_of(4);
    let no_global_mask = [0; 4];
    // At 16 bits the usual place stays empty, and the layers are in a tagged block. The block
    // `Mt16` then says that the flat image has transparency.
    let (before, after) = match spec.depth {
        Depth::Eight => (length(spec, info_bytes), no_global_mask.len()),
        Depth::Sixteen => {
            let parts: [&[u8]; 6] = [
                &length(spec, 0),
                &no_global_mask,
                b"8BIMMt16",
                &length(spec, 0),
                b"8BIMLr16",
                &length(spec, info_bytes),
            ];
            (parts.concat(), 0)
        }
    };
    let section_bytes = (before.len() + after) as u64 + info_bytes;
    let remaining = section_bytes - (before.len() + record.len()) as u64;
    head.extend([length(spec, section_bytes), before, record].concat());
    remaining
}

/// The ids of a layer's channels, in the order of their samples: the inks, then its transparency.
fn layer_channels(spec: &Spec) -> Vec<i16> {
    let inks = 0..names::mode_inks(spec.inks).len() as i16;
    inks.chain([TRANSPARENCY_CHANNEL]).collect()
}

/// The count of layers, and the record of the only one.
fn layer_record(spec: &Spec, channel_bytes: u64) -> Vec<u8> {
    // The sign says that the flat image's first extra channel is its transparency.
    let count: i16 = -1;
    let bounds = [0, 0, spec.height, spec.width].map(u32::to_be_bytes);
    let channel = |id: i16| [&id.to_be_bytes()[..], &length(spec, channel_bytes)].concat();
    let opaque_unclipped_and_visible = [u8::MAX, 0, 0, 0];
    let no_mask_or_blending_ranges = [0; 8];
    // A Pascal string, which must fill a multiple of four bytes.
    let name = b"\x07Picture";
    let extra_bytes = (no_mask_or_blending_ranges.len() + name.len()) as u32;
    [
        &count.to_be_bytes()[..],
        bounds.as_flattened(),
        &(layer_channels(spec).len() as u16).to_be_bytes(),
        &Vec::from_iter(layer_channels(spec).into_iter().flat_map(channel)),
        b"8BIMnorm",
        &opaque_unclipped_and_visible,
        &extra_bytes.to_be_bytes(),
        &no_mask_or_blending_ranges,
        name,
    ]
    .concat()
}

/// A length that has four bytes in PSD and eight in PSB.
fn length(spec: &Spec, bytes: u64) -> Vec<u8> {
    match spec.format {
        Format::Psb => bytes.to_be_bytes().to_vec(),
        _ => (bytes as u32).to_be_bytes().to_vec(),
    }
}
