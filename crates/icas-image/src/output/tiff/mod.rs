//! The head of a TIFF or BigTIFF file: header, directory and tag values, in native byte order.
//!
//! The head comes first, so that a RIP can read the file as it arrives, and the strips follow it
//! without gaps.

mod bilevel;
mod value;

use std::collections::BTreeMap;
use std::path::Path;

use super::compress::Codec;
use super::layout::Layout;
use super::pending::PendingFile;
use super::raster::{Place, Raster};
use super::strips::{Stream, Strips};
use super::writer::{Body, Plan, Writer};
use super::{Compression, Extras, Format, OutputError, Spec, compress, names};
use crate::metadata::photoshop::{self, Resource, id};
use crate::metadata::{Exif, Field, Metadata, Polarity, Spot, SpotColor, channel_resources};
pub use bilevel::{BilevelFiles, BilevelSpec};
use value::{Kind, Value};

const IMAGE_WIDTH: u16 = 256;
const IMAGE_LENGTH: u16 = 257;
const BITS_PER_SAMPLE: u16 = 258;
const COMPRESSION: u16 = 259;
const PHOTOMETRIC: u16 = 262;
const IMAGE_DESCRIPTION: u16 = 270;
const STRIP_OFFSETS: u16 = 273;
const ORIENTATION: u16 = 274;
const SAMPLES_PER_PIXEL: u16 = 277;
const ROWS_PER_STRIP: u16 = 278;
const STRIP_BYTE_COUNTS: u16 = 279;
const X_RESOLUTION: u16 = 282;
const Y_RESOLUTION: u16 = 283;
const PLANAR_CONFIGURATION: u16 = 284;
const PAGE_NAME: u16 = 285;
const RESOLUTION_UNIT: u16 = 296;
const SOFTWARE: u16 = 305;
const PREDICTOR: u16 = 317;
const INK_SET: u16 = 332;
const INK_NAMES: u16 = 333;
const NUMBER_OF_INKS: u16 = 334;
const TARGET_PRINTER: u16 = 337;
const EXTRA_SAMPLES: u16 = 338;
const XMP: u16 = 700;
const IPTC: u16 = 33723;
const PHOTOSHOP: u16 = 34377;
const ICC_PROFILE: u16 = 34675;

const MIN_IS_WHITE: u16 = 0;
const MIN_IS_BLACK: u16 = 1;
const SEPARATED: u16 = 5;
const TOP_LEFT: u16 = 1;
const CHUNKY: u16 = 1;
const INCH: u16 = 2;
const HORIZONTAL_DIFFERENCING: u16 = 2;
const CMYK: u16 = 1;
const NOT_CMYK: u16 = 2;
const UNSPECIFIED: u16 = 0;
const UNASSOCIATED_ALPHA: u16 = 2;

/// The strips start on a cache line.
const HEAD_ALIGNMENT: usize = 64;

/// A composite file, or a set of plates.
pub(super) struct Tiff {
    directories: Vec<Directory>,
    /// The size of each strip, if it is not compressed.
    plain_lengths: Vec<u64>,
}

impl Writer for Tiff {
    fn plan(_: &Path, spec: &Spec, extras: &Extras, layout: Layout) -> Plan {
        let tiff = Self {
            directories: Directory::for_each_file(spec, extras, &layout),
            plain_lengths: layout.plain_strip_lengths(),
        };
        let starts = tiff.directories.iter().map(Directory::head_len);
        let place = |(file, start)| Place { file, start };
        let body = match Codec::for_tiff(spec.compression) {
            Some(codec) => Body::Packed(Strips::new(layout, codec, starts)),
            None => Body::Plain(Raster::new(layout, starts.enumerate().map(place).collect())),
        };
        Ok((Box::new(tiff), body))
    }

    fn finish(&self, files: &[PendingFile], streams: &[Stream]) -> Result<(), OutputError> {
        for (index, (file, directory)) in files.iter().zip(&self.directories).enumerate() {
            let packed = streams.get(index).map(|stream| &stream.lengths);
            file.write_at(&directory.head(packed.unwrap_or(&self.plain_lengths)), 0)?;
        }
        Ok(())
    }
}

/// The tags of one file, but for the places of its strips.
#[derive(Clone)]
pub(super) struct Directory {
    tags: BTreeMap<u16, Value>,
    /// The camera's data, which has directories of its own.
    exif: Exif,
    big: bool,
    strips: usize,
}

impl Directory {
    /// One directory for a composite, or one for each plate.
    pub(super) fn for_each_file(spec: &Spec, extras: &Extras, layout: &Layout) -> Vec<Self> {
        let labels = names::labels_with_spots(spec.inks, &extras.spots);
        let common = Self::common(spec, &extras.metadata, layout);
        let mut directories = match spec.format {
            Format::Plates => {
                let spot = |plate: usize| extras.spots.get(plate.checked_sub(spec.inks.len())?);
                let plate =
                    |(plate, ink): (usize, &String)| common.clone().plate(ink).of_spot(spot(plate));
                labels.iter().enumerate().map(plate).collect()
            }
            _ => vec![common.composite(spec, extras, &labels)],
        };
        let worst = |bytes| compress::worst_case(spec.compression, bytes);
        let body: u64 = layout.plain_strip_lengths().into_iter().map(worst).sum();
        let big = directories
            .iter()
            .any(|directory| directory.head_len() + body > u64::from(u32::MAX));
        for directory in &mut directories {
            directory.big = big;
        }
        directories
    }

    fn common(spec: &Spec, metadata: &Metadata, layout: &Layout) -> Self {
        let samples = layout.samples(0);
        let scheme = match spec.compression {
            Compression::None => 1,
            Compression::Lzw | Compression::Group4 => 5,
            Compression::Deflate => 8,
        };
        let mut tags = BTreeMap::from([
            (IMAGE_WIDTH, Value::long(spec.width)),
            (IMAGE_LENGTH, Value::long(spec.height)),
            (BITS_PER_SAMPLE, Value::shorts(spec.depth.bits(), samples)),
            (COMPRESSION, Value::short(scheme)),
            (ORIENTATION, Value::short(TOP_LEFT)),
            (SAMPLES_PER_PIXEL, Value::short(samples as u16)),
            (ROWS_PER_STRIP, Value::long(layout.strip_rows())),
            (X_RESOLUTION, Value::rational(spec.dpi().x)),
            (Y_RESOLUTION, Value::rational(spec.dpi().y)),
            (PLANAR_CONFIGURATION, Value::short(CHUNKY)),
            (RESOLUTION_UNIT, Value::short(INCH)),
            (SOFTWARE, Value::text(crate::PRODUCER)),
        ]);
        if spec.compression != Compression::None {
            tags.insert(PREDICTOR, Value::short(HORIZONTAL_DIFFERENCING));
        }
        let condition = names::condition(spec.condition);
        if !condition.is_empty() {
            tags.insert(TARGET_PRINTER, Value::text(&condition));
        }
        tags.extend(metadata_tags(metadata));
        Self {
            tags,
            exif: metadata.exif.clone(),
            big: false,
            strips: spec.height.div_ceil(layout.strip_rows()) as usize,
        }
    }

    fn plate(mut self, ink: &str) -> Self {
        self.tags.insert(PHOTOMETRIC, Value::short(MIN_IS_BLACK));
        self.tags.insert(PAGE_NAME, Value::text(ink));
        self
    }

    /// Gives a spot's plate its colour, by which a proof can show it.
    fn of_spot(mut self, spot: Option<&Spot>) -> Self {
        if let Some(spot) = spot.filter(|spot| spot.color != SpotColor::UNKNOWN) {
            let icas_core::Lab { l, a, b } = spot.color.lab();
            let text = format!("Spot colour, Lab {l:.2} {a:.2} {b:.2}");
            self.tags.insert(IMAGE_DESCRIPTION, Value::text(&text));
        }
        self
    }

    /// The samples are the inks, then alpha. Spots from a Photoshop TIFF follow those, described
    /// only by Photoshop's resources, as they came. Any other spots count among the inks, whose
    /// polarity TIFF defines.
    fn composite(mut self, spec: &Spec, extras: &Extras, labels: &[String]) -> Self {
        let (inks, photoshops) = match extras.spots_are_photoshops() {
            true => labels.split_at(spec.inks.len()),
            false => (labels, &[][..]),
        };
        let tags = &mut self.tags;
        // Every program opens one ink as a grey picture, and few as a separation.
        let model = if inks.len() == 1 {
            MIN_IS_WHITE
        } else {
            SEPARATED
        };
        tags.insert(PHOTOMETRIC, Value::short(model));
        if inks == names::mode_inks(spec.inks) {
            tags.extend(
                spec.mode_profile()
                    .map(|icc| (ICC_PROFILE, Value::opaque(icc))),
            );
        }
        if inks == names::PROCESS {
            tags.insert(INK_SET, Value::short(CMYK));
        } else {
            tags.insert(INK_SET, Value::short(NOT_CMYK));
            tags.insert(INK_NAMES, Value::text(&inks.join("\0")));
            tags.insert(NUMBER_OF_INKS, Value::short(inks.len() as u16));
        }

        // libtiff takes every separated image to have four colour channels, whatever
        // NumberOfInks says, and warns unless the others are declared as extra.
        let further_inks = inks.get(names::PROCESS.len()..).unwrap_or_default();
        let mut extra_samples = vec![UNSPECIFIED; further_inks.len()];
        extra_samples.extend(extras.alpha.then_some(UNASSOCIATED_ALPHA));
        extra_samples.extend(photoshops.iter().map(|_| UNSPECIFIED));
        if !extra_samples.is_empty() {
            tags.insert(EXTRA_SAMPLES, Value::new(Kind::Short, &extra_samples));
        }
        if !photoshops.is_empty() {
            let mut resources = spot_resources(extras, further_inks, photoshops);
            resources.extend(extras.metadata.resources.iter().cloned());
            tags.insert(PHOTOSHOP, Value::bytes(&photoshop::encode(&resources)));
        }
        self
    }

    /// The offset of the first strip.
    pub(super) fn head_len(&self) -> u64 {
        let zeros = vec![0; self.strips];
        self.encode(&zeros, &zeros).len() as u64
    }

    /// Everything before the first strip, for strips of these sizes.
    pub(super) fn head(&self, lengths: &[u64]) -> Vec<u8> {
        let mut end = self.head_len();
        let advance = |length: &u64| {
            end += length;
            end - length
        };
        self.encode(&lengths.iter().map(advance).collect::<Vec<_>>(), lengths)
    }

    fn encode(&self, offsets: &[u64], lengths: &[u64]) -> Vec<u8> {
        let (offsets, lengths) = (self.words(offsets), self.words(lengths));
        let mut tags: BTreeMap<u16, &Value> = self.tags.iter().map(|(k, v)| (*k, v)).collect();
        tags.extend([(STRIP_OFFSETS, &offsets), (STRIP_BYTE_COUNTS, &lengths)]);

        let word = |value: usize| self.words(&[value as u64]).bytes;
        let word_len = word(0).len();
        let little_endian = cfg!(target_endian = "little");
        let mut head = Vec::from(if little_endian { *b"II" } else { *b"MM" });
        let version: &[u16] = if self.big { &[43, 8, 0] } else { &[42] };
        head.extend_from_slice(bytemuck::cast_slice(version));
        head.extend(word(head.len() + word_len));

        // The camera's directories are the first of the values that follow the entries.
        let pointers = self.exif.directories(0, self.big).1.len();
        let count_len = if self.big { word_len } else { 2 };
        let entries_len = (tags.len() + pointers) * (4 + 2 * word_len);
        let values_start = head.len() + count_len + entries_len + word_len;
        let (mut values, pointers) = self.exif.directories(values_start, self.big);
        let pointers: Vec<_> = pointers.iter().map(tag_of).collect();
        tags.extend(pointers.iter().map(|(tag, value)| (*tag, value)));

        if self.big {
            head.extend(word(tags.len()));
        } else {
            head.extend((tags.len() as u16).to_ne_bytes());
        }
        for (tag, value) in tags {
            head.extend(tag.to_ne_bytes());
            head.extend(value.kind.to_ne_bytes());
            head.extend(word(value.count));
            if value.bytes.len() <= word_len {
                head.extend_from_slice(&value.bytes);
                head.resize(head.len() + word_len - value.bytes.len(), 0);
            } else {
                head.extend(word(values_start + values.len()));
                values.extend_from_slice(&value.bytes);
                values.resize(values.len().next_multiple_of(2), 0);
            }
        }
        head.extend(word(0));
        head.append(&mut values);
        head.resize(head.len().next_multiple_of(HEAD_ALIGNMENT), 0);
        head
    }

    /// Numbers of the size of this file's offsets.
    fn words(&self, numbers: &[u64]) -> Value {
        if self.big {
            Value::new(Kind::Long8, numbers)
        } else {
            let narrow: Vec<u32> = numbers.iter().map(|&number| number as u32).collect();
            Value::new(Kind::Long, &narrow)
        }
    }
}

fn metadata_tags(metadata: &Metadata) -> Vec<(u16, Value)> {
    let mut tags: Vec<_> = metadata.exif.main.iter().map(tag_of).collect();
    tags.extend(metadata.xmp.as_ref().map(|xmp| (XMP, Value::bytes(xmp))));
    tags.extend(
        metadata
            .iptc
            .as_ref()
            .map(|iptc| (IPTC, Value::opaque(iptc))),
    );
    if !metadata.resources.is_empty() {
        tags.push((
            PHOTOSHOP,
            Value::bytes(&photoshop::encode(&metadata.resources)),
        ));
    }
    tags
}

fn tag_of(field: &Field) -> (u16, Value) {
    let value = Value {
        kind: field.kind,
        count: field.count as usize,
        bytes: field.bytes.clone(),
    };
    (field.tag, value)
}

/// The resources that name every sample after the fourth, and say which are spots.
fn spot_resources(extras: &Extras, further_inks: &[String], labels: &[String]) -> Vec<Resource> {
    let relabelled = |(spot, label): (&Spot, &String)| Spot {
        name: label.clone(),
        ..spot.clone()
    };
    let spots = extras.spots.iter().zip(labels).map(relabelled);
    if further_inks.is_empty() {
        return channel_resources(extras.alpha, &spots.collect::<Vec<_>>());
    }
    // Photoshop would show the press's further inks as negatives if it took them for spots. So
    // here the samples only get names.
    let named = |name: &str| Spot {
        name: name.to_owned(),
        color: SpotColor::UNKNOWN,
        solidity: 0,
        polarity: Polarity::Known,
    };
    let before = further_inks.iter().map(String::as_str);
    let before = before.chain(extras.alpha.then_some("Transparency"));
    let channels: Vec<Spot> = before.map(named).chain(spots).collect();
    let mut resources = channel_resources(false, &channels);
    resources.retain(|resource| resource.id != id::DISPLAY_INFO);
    resources
}
