//! Baseline JPEG, in CMYK or grey.
//!
//! Each strip is encoded as a JPEG of its own, with the same tables. Joined by restart markers,
//! their scans are the scan of the whole image. So strips are encoded in parallel, and the image
//! is never in memory as a whole.

use std::io;
use std::path::Path;

use jpeg_encoder::{ColorType, Encoder, QuantizationTableType, SamplingFactor};

use super::compress::Codec;
use super::layout::{JPEG_BLOCK, Layout};
use super::pending::PendingFile;
use super::strips::{Stream, Strips};
use super::writer::{Body, Plan, Writer};
use super::{Depth, Extras, OutputError, Spec, Unsuitable, names};
use crate::metadata::Metadata;
use crate::metadata::photoshop::{self, Resource};

/// High enough that the loss does not show on paper, even around text.
const DEFAULT_QUALITY: u8 = 95;

/// The format allows 65,535 pixels a side, but libjpeg reads no more than this.
const MAX_SIDE: u32 = 65_500;

/// A segment's length is 16 bits, and counts itself.
const MAX_SEGMENT_BYTES: usize = u16::MAX as usize - 2;

const START_OF_IMAGE: [u8; 2] = [0xFF, 0xD8];
const END_OF_IMAGE: [u8; 2] = [0xFF, 0xD9];
const START_OF_FRAME: u8 = 0xC0;
const FIRST_RESTART: u8 = 0xD0;
const START_OF_SCAN: u8 = 0xDA;
const RESTART_INTERVAL: u8 = 0xDD;
const APP0: u8 = 0xE0;

/// The application segments: the number of each, and the text with which it starts.
type Application = (u8, &'static [u8]);
const JFIF: Application = (0, b"JFIF\0");
const EXIF: Application = (1, b"Exif\0\0");
const XMP: Application = (1, b"http://ns.adobe.com/xap/1.0/\0");
const ICC: Application = (2, b"ICC_PROFILE\0");
const PHOTOSHOP: Application = (13, b"Photoshop 3.0\0");
const ADOBE: Application = (14, b"Adobe");

/// A piece of a profile follows its number and the count of pieces, which are a byte each.
const PROFILE_PIECE_BYTES: usize = room(ICC) - 2;

/// The luminance table of ITU-T T.81, annex K, which is quality 50. Every ink carries detail, so
/// none gets the coarser table for chrominance.
#[rustfmt::skip]
const STEPS: [u16; 64] = [
    16, 11, 10, 16,  24,  40,  51,  61,
    12, 12, 14, 19,  26,  58,  60,  55,
    14, 13, 16, 24,  40,  57,  69,  56,
    14, 17, 22, 29,  51,  87,  80,  62,
    18, 22, 37, 56,  68, 109, 103,  77,
    24, 35, 55, 64,  81, 104, 113,  92,
    49, 64, 78, 87, 103, 121, 120, 101,
    72, 92, 95, 98, 112, 100, 103,  99,
];

/// What the encoder of a strip must know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Encoding {
    quality: u8,
    channels: usize,
}

impl Encoding {
    fn of(spec: &Spec, quality: u8) -> Self {
        let channels = spec.inks.len();
        Self { quality, channels }
    }
}

pub(super) struct Jpeg {
    head: Vec<u8>,
}

impl Writer for Jpeg {
    fn plan(path: &Path, spec: &Spec, extras: &Extras, layout: Layout) -> Plan {
        let quality = check(path, spec, extras)?;
        let head = head(spec, &extras.metadata, &layout, quality);
        let head = head.map_err(|cause| OutputError::io(path, cause))?;
        let strips = Strips::new(
            layout,
            Codec::Jpeg(Encoding::of(spec, quality)),
            [head.len() as u64],
        );
        Ok((Box::new(Self { head }), Body::Packed(strips)))
    }

    fn finish(&self, files: &[PendingFile], streams: &[Stream]) -> Result<(), OutputError> {
        files[0].write_at(&self.head, 0)?;
        files[0].write_at(&END_OF_IMAGE, streams[0].end)
    }
}

/// The quality to encode with, once the image is known to fit into a JPEG.
fn check(path: &Path, spec: &Spec, extras: &Extras) -> Result<u8, OutputError> {
    let quality = extras.quality.unwrap_or(DEFAULT_QUALITY);
    let labels = names::labels(spec.inks);
    let is_process = |label: &String| names::process_index(label).is_some();
    let side = spec.width.max(spec.height);
    let most_profile = usize::from(u8::MAX) * PROFILE_PIECE_BYTES;
    let cause = if !(1..=100).contains(&quality) {
        Unsuitable::Quality(quality)
    } else if labels.len() != names::mode_inks(spec.inks).len() || !labels.iter().all(is_process) {
        Unsuitable::JpegInks(labels)
    } else if spec.depth != Depth::Eight {
        Unsuitable::Depth { format: "JPEG" }
    } else if side > MAX_SIDE {
        Unsuitable::LongSide {
            format: "JPEG",
            side,
            most: MAX_SIDE,
            instead: "tif",
        }
    } else if spec.profile.is_some_and(|icc| icc.len() > most_profile) {
        Unsuitable::HugeProfile
    } else {
        return Ok(quality);
    };
    Err(cause.at(path))
}

/// The warning that every JPEG gets, and one for each block that is too large for its segment.
pub(super) fn notices(metadata: &Metadata) -> Vec<String> {
    let mut notices = vec![
        "JPEG changes the inks a little, so it cannot hold the ink limit exactly, and small dots \
         appear beside sharp edges; TIFF and PDF are exact"
            .to_owned(),
    ];
    let blocks = [
        ("XMP", XMP, metadata.xmp.clone()),
        ("camera's EXIF data", EXIF, metadata.exif.block()),
    ];
    for (name, application, data) in blocks {
        if data.is_some_and(|data| data.len() > room(application)) {
            notices.push(format!(
                "left out, because JPEG has room for only 64 KB of it: the {name}; TIFF and PSD hold it"
            ));
        }
    }
    notices
}

/// Everything before the first strip.
fn head(spec: &Spec, metadata: &Metadata, layout: &Layout, quality: u8) -> io::Result<Vec<u8>> {
    let mut head = START_OF_IMAGE.to_vec();
    add_applications(&mut head, spec, metadata);

    // The tables and the frame are those of any picture at this quality, but for its size.
    let one_pixel = encode(&[0; 4][..spec.inks.len()], 1, Encoding::of(spec, quality))?;
    let size = [spec.height, spec.width].map(|side| (side as u16).to_be_bytes());
    for (marker, data) in parts(&one_pixel)?.segments {
        match marker {
            APP0.. => {}
            START_OF_FRAME => {
                let (precision, components) = (&data[..1], &data[5..]);
                add_segment(
                    &mut head,
                    marker,
                    &[precision, size.as_flattened(), components],
                );
            }
            START_OF_SCAN => {
                // A strip is 256 KiB or one row of blocks, so this is at most 8,192.
                let blocks = spec.width.div_ceil(JPEG_BLOCK) * layout.strip_rows() / JPEG_BLOCK;
                add_segment(
                    &mut head,
                    RESTART_INTERVAL,
                    &[&(blocks as u16).to_be_bytes()],
                );
                add_segment(&mut head, marker, &[data]);
            }
            _ => add_segment(&mut head, marker, &[data]),
        }
    }
    Ok(head)
}

fn add_applications(head: &mut Vec<u8>, spec: &Spec, metadata: &Metadata) {
    let mut add = |(number, name): Application, data: &[u8]| {
        add_segment(head, APP0 + number, &[name, data]);
    };
    let whole = |dpi: f64| (dpi.round() as u16).max(1).to_be_bytes();
    let version_and_inches = [1, 2, 1];
    let no_thumbnail = [0, 0];
    let dpi = spec.dpi();
    let density = [whole(dpi.x), whole(dpi.y), no_thumbnail];
    add(
        JFIF,
        &[&version_and_inches, density.as_flattened()].concat(),
    );

    // Without the camera's data there may still be room for the copyright.
    let mut exif = metadata.exif.clone();
    if exif.block().is_some_and(|block| block.len() > room(EXIF)) {
        exif.camera.clear();
        exif.gps.clear();
    }
    for (application, data) in [(EXIF, &exif.block()), (XMP, &metadata.xmp)] {
        if let Some(data) = data.as_ref().filter(|data| data.len() <= room(application)) {
            add(application, data);
        }
    }

    let pieces = spec
        .mode_profile()
        .unwrap_or_default()
        .chunks(PROFILE_PIECE_BYTES);
    let count = pieces.len() as u8;
    for (number, piece) in (1..=count).zip(pieces) {
        add(ICC, &[&[number, count], piece].concat());
    }

    let mut resources = vec![Resource::resolution(dpi)];
    resources.extend(metadata.jpeg_resources());
    for piece in photoshop::encode(&resources).chunks(room(PHOTOSHOP)) {
        add(PHOTOSHOP, piece);
    }
    // Version 100, no flags and no transform: the inks are stored as they are, with 0 as a solid.
    // YCCK would be smaller, but would spread each ink's errors to the other plates.
    add(ADOBE, &[0, 100, 0, 0, 0, 0, 0]);
}

const fn room((_, name): Application) -> usize {
    MAX_SEGMENT_BYTES - name.len()
}

fn add_segment(file: &mut Vec<u8>, marker: u8, parts: &[&[u8]]) {
    let data = parts.concat();
    file.extend([0xFF, marker]);
    file.extend((data.len() as u16 + 2).to_be_bytes());
    file.extend(data);
}

/// The part of the scan for the strip of this index.
pub(super) fn strip(
    inks: &[u8],
    width: usize,
    index: u32,
    encoding: Encoding,
) -> io::Result<Vec<u8>> {
    let restart = index
        .checked_sub(1)
        .map(|before| vec![0xFF, FIRST_RESTART + (before % 8) as u8]);
    let mut bytes = restart.unwrap_or_default();
    bytes.extend_from_slice(parts(&encode(inks, width, encoding)?)?.scan);
    Ok(bytes)
}

fn encode(inks: &[u8], width: usize, encoding: Encoding) -> io::Result<Vec<u8>> {
    let Encoding { quality, channels } = encoding;
    let color = if channels == 1 {
        ColorType::Luma
    } else {
        ColorType::Cmyk
    };
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, quality);
    let steps = || QuantizationTableType::Custom(Box::new(steps(quality)));
    encoder.set_quantization_tables(steps(), steps());
    encoder.set_sampling_factor(SamplingFactor::F_1_1);
    let height = inks.len() / (channels * width);
    let encoded = encoder.encode(inks, width as u16, height as u16, color);
    encoded.map_err(io::Error::other)?;
    Ok(file)
}

/// The quantisation table, scaled as libjpeg scales it.
fn steps(quality: u8) -> [u16; 64] {
    let percent = match u32::from(quality) {
        quality @ ..50 => 5000 / quality,
        quality => 200 - 2 * quality,
    };
    let mut steps = STEPS.map(|step| ((u32::from(step) * percent + 50) / 100).clamp(1, 255) as u16);
    // The first coefficient is eight times a block's mean. With a step that divides 8, paper stays
    // free of ink and flat tints stay exact at any quality.
    steps[0] = 1 << steps[0].min(8).ilog2();
    steps
}

/// A file from the encoder, taken apart.
struct Parts<'a> {
    /// The marker and the data of each segment, up to and with the start of the scan.
    segments: Vec<(u8, &'a [u8])>,
    scan: &'a [u8],
}

fn parts(file: &[u8]) -> io::Result<Parts<'_>> {
    let take_apart = || {
        let mut rest = file.strip_prefix(&START_OF_IMAGE)?;
        let mut segments = Vec::new();
        loop {
            let &[_, marker, high, low] = rest.first_chunk()?;
            let end = 2 + usize::from(u16::from_be_bytes([high, low]));
            segments.push((marker, rest.split_off(..end)?.get(4..)?));
            if marker == START_OF_SCAN {
                let scan = rest.strip_suffix(&END_OF_IMAGE)?;
                return Some(Parts { segments, scan });
            }
        }
    };
    take_apart().ok_or_else(|| io::Error::other("the JPEG encoder's output is incomplete"))
}
