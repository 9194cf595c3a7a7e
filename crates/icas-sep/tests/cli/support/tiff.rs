//! Uncompressed TIFF in the machine's byte order, read and written without the product's code.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Write;
use std::path::Path;

/// A photometric interpretation, and its samples in a pixel.
type Kind = (u32, u32);
pub(crate) const GRAY: Kind = (1, 1);
pub(crate) const RGB: Kind = (2, 3);
pub(crate) const CMYK: Kind = (5, 4);
pub(crate) const LAB: Kind = (9, 3);

const PROFILE: u16 = 34675;

pub(crate) struct Tiff {
    /// Each tag's size of one value, and its bytes.
    tags: BTreeMap<u16, (usize, Vec<u8>)>,
    /// The strips, joined.
    pub(crate) samples: Vec<u8>,
}

fn number(bytes: &[u8]) -> usize {
    match *bytes {
        [a] => a.into(),
        [a, b] => u16::from_ne_bytes([a, b]).into(),
        _ => u32::from_ne_bytes(bytes.try_into().unwrap()) as usize,
    }
}

impl Tiff {
    pub(crate) fn parse(file: &[u8]) -> Self {
        let directory = &file[number(&file[4..8])..];
        let entry = |entry: &[u8]| {
            let (size, parts) =
                [(1, 1), (1, 1), (2, 1), (4, 1), (4, 2), (1, 1), (1, 1)][number(&entry[2..4]) - 1];
            let length = size * parts * number(&entry[4..8]);
            let bytes = if length <= 4 {
                &entry[8..]
            } else {
                &file[number(&entry[8..])..]
            };
            (number(&entry[..2]) as u16, (size, bytes[..length].to_vec()))
        };
        let entries = directory[2..].chunks(12).take(number(&directory[..2]));
        let mut tiff = Self {
            tags: entries.map(entry).collect(),
            samples: Vec::new(),
        };
        for (start, length) in tiff.tag(273).into_iter().zip(tiff.tag(279)) {
            tiff.samples.extend(&file[start..][..length]);
        }
        tiff
    }

    pub(crate) fn tag(&self, tag: u16) -> Vec<usize> {
        let (size, bytes) = &self.tags[&tag];
        bytes.chunks(*size).map(number).collect()
    }

    pub(crate) fn channels(&self) -> usize {
        self.tag(277)[0]
    }

    pub(crate) fn bits(&self) -> usize {
        self.tag(258)[0]
    }

    pub(crate) fn dpi(&self) -> f64 {
        self.tag(282)[0] as f64 / self.tag(282)[1] as f64
    }

    pub(crate) fn profile(&self) -> Option<&[u8]> {
        self.tags.get(&PROFILE).map(|(_, bytes)| bytes.as_slice())
    }

    /// Every sample as a percentage.
    pub(crate) fn percents(&self) -> Vec<f64> {
        let solid = f64::from((1 << self.bits()) - 1);
        self.samples
            .chunks(self.bits() / 8)
            .map(|code| 100.0 * number(code) as f64 / solid)
            .collect()
    }

    /// A file of one row of 8-bit pixels.
    pub(crate) fn row(kind: Kind, samples: &[u8], profile: Option<&[u8]>) -> Vec<u8> {
        [
            &head(kind, [samples.len() as u32 / kind.1, 1], profile),
            samples,
        ]
        .concat()
    }

    /// Writes a black image as a sparse file, so that a huge one costs nothing.
    pub(crate) fn write_black(path: &Path, kind: Kind, [width, height]: [u32; 2]) {
        let (head, mut file) = (
            head(kind, [width, height], None),
            File::create(path).unwrap(),
        );
        file.write_all(&head).unwrap();
        file.set_len(head.len() as u64 + u64::from(width * height * kind.1))
            .unwrap();
    }
}

/// All that comes before the one strip.
fn head(
    (photometric, channels): Kind,
    [width, height]: [u32; 2],
    profile: Option<&[u8]>,
) -> Vec<u8> {
    const LONG: u16 = 4;
    const BYTES: u16 = 7;
    const DIRECTORY_END: u32 = 256;
    let profile = profile.unwrap_or_default();
    let length = profile.len() as u32;
    let tags = [
        (256, width),
        (257, height),
        (258, 8),
        (262, photometric),
        (273, DIRECTORY_END + length),
        (277, channels),
        (279, width * height * channels),
    ];
    let mut entries = tags.map(|(tag, value)| (tag, LONG, 1, value)).to_vec();
    entries.extend((length > 0).then_some((PROFILE, BYTES, length, DIRECTORY_END)));

    let order = if cfg!(target_endian = "little") {
        b"II"
    } else {
        b"MM"
    };
    let mut file = [&order[..], &42u16.to_ne_bytes(), &8u32.to_ne_bytes()].concat();
    file.extend((entries.len() as u16).to_ne_bytes());
    for (tag, kind, count, value) in entries {
        file.extend([tag, kind].map(u16::to_ne_bytes).as_flattened());
        file.extend([count, value].map(u32::to_ne_bytes).as_flattened());
    }
    file.resize(DIRECTORY_END as usize, 0);
    [&file, profile].concat()
}
