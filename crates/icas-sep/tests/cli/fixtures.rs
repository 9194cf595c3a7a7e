//! Pictures of one row with any tags, written without the product's code.

use std::collections::BTreeMap;

const ASCII: u16 = 2;
const LONG: u16 = 4;
const UNDEFINED: u16 = 7;

/// An 8-bit TIFF in the machine's byte order.
pub(crate) struct Picture {
    samples: Vec<u8>,
    channels: u32,
    rows: u32,
    /// Each tag's type and bytes.
    tags: BTreeMap<u16, (u16, Vec<u8>)>,
}

impl Picture {
    pub(crate) fn row((photometric, channels): (u32, u32), samples: &[u8]) -> Self {
        let picture = Self {
            samples: samples.to_vec(),
            channels,
            rows: 1,
            tags: BTreeMap::new(),
        };
        picture.number(262, photometric)
    }

    /// Cuts the row into so many.
    pub(crate) fn rows(self, rows: u32) -> Self {
        Self { rows, ..self }
    }

    /// Declares one more sample in each pixel: 0 is unspecified, and 2 is alpha.
    pub(crate) fn extra_sample(mut self, kind: u32) -> Self {
        self.channels += 1;
        let (_, kinds) = self.tags.entry(338).or_insert((LONG, Vec::new()));
        kinds.extend(kind.to_ne_bytes());
        self
    }

    pub(crate) fn bytes(mut self, tag: u16, bytes: &[u8]) -> Self {
        self.tags.insert(tag, (UNDEFINED, bytes.to_vec()));
        self
    }

    pub(crate) fn text(mut self, tag: u16, text: &[u8]) -> Self {
        self.tags.insert(tag, (ASCII, [text, &[0]].concat()));
        self
    }

    fn number(mut self, tag: u16, value: u32) -> Self {
        self.tags.insert(tag, (LONG, value.to_ne_bytes().to_vec()));
        self
    }

    /// The header, the samples, the longer values and then the directory.
    pub(crate) fn tiff(self) -> Vec<u8> {
        const HEADER_BYTES: u32 = 8;
        let length = self.samples.len() as u32;
        let shape = [
            (256, length / self.channels / self.rows),
            (257, self.rows),
            (258, 8),
            (273, HEADER_BYTES),
            (277, self.channels),
            (279, length),
        ];
        let picture = shape
            .into_iter()
            .fold(self, |picture, (tag, value)| picture.number(tag, value));
        let mut body = picture.samples;
        let mut directory = (picture.tags.len() as u16).to_ne_bytes().to_vec();
        for (tag, (kind, mut bytes)) in picture.tags {
            let count = bytes.len() as u32 / if kind == LONG { 4 } else { 1 };
            if bytes.len() > 4 {
                body.resize(body.len().next_multiple_of(2), 0);
                let offset = HEADER_BYTES + body.len() as u32;
                body.append(&mut bytes);
                bytes.extend(offset.to_ne_bytes());
            }
            bytes.resize(4, 0);
            directory.extend(
                [
                    &tag.to_ne_bytes()[..],
                    &kind.to_ne_bytes(),
                    &count.to_ne_bytes(),
                    &bytes,
                ]
                .concat(),
            );
        }
        body.resize(body.len().next_multiple_of(2), 0);
        let order = if cfg!(target_endian = "little") {
            b"II"
        } else {
            b"MM"
        };
        let start = (HEADER_BYTES + body.len() as u32).to_ne_bytes();
        [
            &order[..],
            &42_u16.to_ne_bytes(),
            &start,
            &body,
            &directory,
            &[0; 4],
        ]
        .concat()
    }
}

/// One of Photoshop's resource blocks.
pub(crate) fn resource(id: u16, name: &str, data: &[u8]) -> Vec<u8> {
    let mut block = [
        &b"8BIM"[..],
        &id.to_be_bytes(),
        &[name.len() as u8],
        name.as_bytes(),
    ]
    .concat();
    block.resize(block.len().next_multiple_of(2), 0);
    block.extend((data.len() as u32).to_be_bytes());
    block.extend(data);
    block.resize(block.len().next_multiple_of(2), 0);
    block
}
