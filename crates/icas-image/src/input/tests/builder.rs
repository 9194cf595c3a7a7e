//! Writes little-endian TIFF files and EXIF blocks with any tags, right or wrong.

use std::collections::BTreeMap;

use crate::input::tags::tag;
use crate::metadata::photoshop::{self, Resource, id};

#[derive(Clone, Default)]
pub(super) struct Tiff {
    /// The field type, count and bytes of each tag.
    tags: BTreeMap<u16, (u16, usize, Vec<u8>)>,
    chunks: Vec<Vec<u8>>,
    /// Directories that tags point to.
    children: Vec<(u16, Tiff)>,
}

impl Tiff {
    /// An image in one uncompressed strip, with a depth for each sample.
    pub(super) fn new(
        width: u32,
        height: u32,
        photometric: u32,
        bits: &[u32],
        data: &[u8],
    ) -> Self {
        Self::default()
            .tag(tag::IMAGE_WIDTH, &[width])
            .tag(tag::IMAGE_LENGTH, &[height])
            .tag(tag::PHOTOMETRIC, &[photometric])
            .tag(tag::BITS_PER_SAMPLE, bits)
            .tag(tag::SAMPLES_PER_PIXEL, &[bits.len() as u32])
            .chunks([data.to_vec()])
    }

    pub(super) fn gray(width: u32, height: u32, data: &[u8]) -> Self {
        Self::new(width, height, 1, &[8], data)
    }

    pub(super) fn chunks(mut self, chunks: impl IntoIterator<Item = Vec<u8>>) -> Self {
        self.chunks = chunks.into_iter().collect();
        self
    }

    pub(super) fn tag(mut self, tag: u16, values: &[u32]) -> Self {
        let bytes = values.iter().flat_map(|v| v.to_le_bytes()).collect();
        self.tags.insert(tag, (4, values.len(), bytes));
        self
    }

    pub(super) fn text(mut self, tag: u16, bytes: &[u8]) -> Self {
        self.tags.insert(tag, (2, bytes.len(), bytes.to_vec()));
        self
    }

    pub(super) fn floats(mut self, tag: u16, values: &[f32]) -> Self {
        let bytes = values.iter().flat_map(|v| v.to_le_bytes()).collect();
        self.tags.insert(tag, (11, values.len(), bytes));
        self
    }

    pub(super) fn resources(self, resources: &[Resource]) -> Self {
        self.text(tag::PHOTOSHOP, &photoshop::encode(resources))
    }

    pub(super) fn child(mut self, tag: u16, directory: Self) -> Self {
        self.children.push((tag, directory));
        self
    }

    pub(super) fn resolution(mut self, x: f64, y: f64, unit: u32) -> Self {
        for (tag, value) in [(tag::X_RESOLUTION, x), (tag::Y_RESOLUTION, y)] {
            let fraction = [(value * 100.0).round() as u32, 100].map(u32::to_le_bytes);
            self.tags.insert(tag, (5, 1, fraction.concat()));
        }
        self.tag(tag::RESOLUTION_UNIT, &[unit])
    }

    pub(super) fn bytes(self) -> Vec<u8> {
        Self::pages([self])
    }

    pub(super) fn pages(pages: impl IntoIterator<Item = Self>) -> Vec<u8> {
        let mut file = b"II*\0\0\0\0\0".to_vec();
        let mut link = 4;
        for page in pages {
            let offset = page.append_to(&mut file);
            file[link..link + 4].copy_from_slice(&offset.to_le_bytes());
            link = file.len() - 4;
        }
        file
    }

    /// Writes the data and then the directory, and returns the offset of the directory.
    fn append_to(mut self, file: &mut Vec<u8>) -> u32 {
        for (tag, child) in std::mem::take(&mut self.children) {
            self = self.tag(tag, &[child.append_to(file)]);
        }
        let (mut offsets, mut lengths) = (Vec::new(), Vec::new());
        for chunk in &self.chunks {
            offsets.push(file.len() as u32);
            lengths.push(chunk.len() as u32);
            file.extend(chunk);
        }
        let tags = if self.tags.contains_key(&tag::TILE_WIDTH) {
            [tag::TILE_OFFSETS, tag::TILE_BYTE_COUNTS]
        } else {
            [tag::STRIP_OFFSETS, tag::STRIP_BYTE_COUNTS]
        };
        for (tag, values) in tags.into_iter().zip([offsets, lengths]) {
            if !self.tags.contains_key(&tag) {
                self = self.tag(tag, &values);
            }
        }
        let mut table = (self.tags.len() as u16).to_le_bytes().to_vec();
        for (tag, (kind, count, mut value)) in self.tags {
            if value.len() > 4 {
                let offset = file.len() as u32;
                file.append(&mut value);
                value.extend(offset.to_le_bytes());
            }
            value.resize(4, 0);
            table.extend([tag, kind].map(u16::to_le_bytes).concat());
            table.extend((count as u32).to_le_bytes());
            table.extend(value);
        }
        let offset = file.len() as u32;
        file.extend(table);
        file.extend([0; 4]);
        offset
    }
}

pub(super) fn words(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|v| v.to_le_bytes()).collect()
}

pub(super) fn deflate(data: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, data).unwrap();
    encoder.finish().unwrap()
}

/// Resources that name extra channels and give their kinds: 1 for a mask and 2 for a spot.
pub(super) fn channels(channels: &[(&str, u8)]) -> Vec<Resource> {
    let mut names = Vec::new();
    let mut display = vec![0, 0, 0, 1];
    for &(name, kind) in channels {
        names.push(name.len() as u8);
        names.extend(name.as_bytes());
        // Pure blue in RGB, with a solidity of 40.
        display.extend([0, 0, 0, 0, 0, 0, 255, 255, 0, 0, 0, 40, kind]);
    }
    vec![
        Resource::new(id::CHANNEL_NAMES, names),
        Resource::new(id::DISPLAY_INFO, display),
    ]
}
