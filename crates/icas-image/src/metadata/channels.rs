//! The channels that follow a picture's colours, as Photoshop's resources describe them.

use icas_core::Lab;
use icas_core::spaces::RgbSpace;

use super::photoshop::{self, Cursor, Resource, id};

/// Photoshop's numbers for the spaces in which it gives a colour. Others are colour books.
const RGB: u16 = 0;
const HSB: u16 = 1;
const CMYK: u16 = 2;
const LAB: u16 = 7;
const GRAY: u16 = 8;

/// The last byte of a channel's display record.
const PROTECTED_AREAS: u8 = 1;
const SPOT: u8 = 2;

/// An ink that passes through the separation untouched, such as white or varnish.
///
/// Between the readers and the writers, a spot's samples always have 0 for no ink.
#[derive(Clone, Debug, PartialEq)]
pub struct Spot {
    pub name: String,
    pub color: SpotColor,
    /// How much the ink hides what is under it in a preview, from 0 to 100.
    pub solidity: u16,
    pub polarity: Polarity,
}

/// How sure it is that 0 means no ink.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    /// The format's specification says so, as that of PSD does.
    Known,
    /// The channel comes from a Photoshop TIFF, which seems to store 0 for a solid, and has been
    /// inverted. Inverting it again into a TIFF restores the file's bytes. Any other output rests
    /// on the guess, and needs a warning.
    Assumed,
}

/// The colour in which a spot ink is shown, as Photoshop records it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SpotColor {
    space: u16,
    values: [u16; 4],
}

impl SpotColor {
    /// For a spot whose file gives no colour: the red in which Photoshop shows a new channel.
    pub const UNKNOWN: Self = Self {
        space: RGB,
        values: [u16::MAX, 0, 0, 0],
    };

    pub fn from_lab(lab: Lab) -> Self {
        let hundredths = |value: f64, low, high| (value.clamp(low, high) * 100.0).round() as i16;
        let l = hundredths(lab.l, 0.0, 100.0);
        let [a, b] = [lab.a, lab.b].map(|value| hundredths(value, -128.0, 127.0));
        Self {
            space: LAB,
            values: [l, a, b, 0].map(i16::cast_unsigned),
        }
    }

    /// The colour, well enough for a preview: the file names no profile for it.
    pub fn lab(self) -> Lab {
        let [first, second, third, fourth] = self.values.map(|value| f64::from(value) / 65535.0);
        let rgb = match self.space {
            RGB => [first, second, third],
            HSB => [5.0, 3.0, 1.0].map(|offset| {
                let sector = (offset + first * 6.0) % 6.0;
                third * (1.0 - second * sector.min(4.0 - sector).clamp(0.0, 1.0))
            }),
            // Here 0 is a solid.
            CMYK => [first, second, third].map(|ink| ink * fourth),
            LAB => {
                let [l, a, b, _] = self.values.map(|v| f64::from(v.cast_signed()) / 100.0);
                return Lab::new(l, a, b);
            }
            // The amount of black, in hundredths of a percent.
            GRAY => [(1.0 - f64::from(self.values[0]) / 10_000.0).max(0.0); 3],
            _ => return Self::UNKNOWN.lab(),
        };
        RgbSpace::SRGB.rgb_to_lab(rgb)
    }

    fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        Some(Self {
            space: cursor.u16()?,
            values: [cursor.u16()?, cursor.u16()?, cursor.u16()?, cursor.u16()?],
        })
    }

    fn is_from_a_book(self) -> bool {
        !matches!(self.space, RGB | HSB | CMYK | LAB | GRAY)
    }
}

/// What an extra channel is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChannelKind {
    Spot,
    /// A saved selection, or the picture's transparency.
    Mask,
    /// The file gives only a name.
    Unknown,
}

/// One extra channel of a file.
#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    /// Empty if the file gives none.
    pub name: String,
    pub kind: ChannelKind,
    pub color: SpotColor,
    pub solidity: u16,
}

impl Channel {
    /// The extra channels that the resources describe, in the order of their samples.
    pub fn all(resources: &[Resource]) -> Vec<Self> {
        let mut channels = displayed(resources);
        for (index, name) in names(resources).into_iter().enumerate() {
            if index == channels.len() {
                channels.push(Self::unknown());
            }
            channels[index].name = name;
        }
        for (index, channel) in channels.iter_mut().enumerate() {
            if channel.color.is_from_a_book() {
                channel.color = alternate_color(resources, index).unwrap_or(channel.color);
            }
        }
        channels
    }

    /// A channel of which the file says nothing.
    pub fn unknown() -> Self {
        Self {
            name: String::new(),
            kind: ChannelKind::Unknown,
            color: SpotColor::UNKNOWN,
            solidity: 0,
        }
    }
}

/// A file's resources can be long, but Photoshop allows no more channels than this.
const MAX_CHANNELS: usize = 56;

/// The records of a resource, up to the first that is cut short.
fn records<T>(data: Option<&[u8]>, read: impl Fn(&mut Cursor<'_>) -> Option<T>) -> Vec<T> {
    let mut cursor = Cursor(data.unwrap_or_default());
    let records = std::iter::from_fn(|| read(&mut cursor));
    records.take(MAX_CHANNELS).collect()
}

fn names(resources: &[Resource]) -> Vec<String> {
    let unicode = photoshop::find(resources, id::UNICODE_CHANNEL_NAMES);
    let unicode = records(unicode, |cursor| {
        let units = cursor.u32()? as usize;
        let bytes = cursor.take(units.checked_mul(2)?)?;
        let (name, _) = encoding_rs::UTF_16BE.decode_without_bom_handling(bytes);
        Some(name.trim_end_matches('\0').to_owned())
    });
    if !unicode.is_empty() {
        return unicode;
    }
    records(photoshop::find(resources, id::CHANNEL_NAMES), |cursor| {
        cursor.pascal_string().map(photoshop::text)
    })
}

/// The channels of resource 1077, or of 1007, which has no version and pads each record.
fn displayed(resources: &[Resource]) -> Vec<Channel> {
    let (data, padding) = match photoshop::find(resources, id::DISPLAY_INFO) {
        Some(data) => (data.get(4..), 0),
        None => (photoshop::find(resources, id::OLD_DISPLAY_INFO), 1),
    };
    records(data, |cursor| {
        let color = SpotColor::read(cursor)?;
        let solidity = cursor.u16()?.min(100);
        let kind = match cursor.u8()? {
            SPOT => ChannelKind::Spot,
            _ => ChannelKind::Mask,
        };
        cursor.take(padding);
        Some(Channel {
            name: String::new(),
            kind,
            color,
            solidity,
        })
    })
}

/// A colour from a book, such as Pantone's, is only a code. Resource 1067 has its Lab.
fn alternate_color(resources: &[Resource], index: usize) -> Option<SpotColor> {
    let ids = records(photoshop::find(resources, id::CHANNEL_IDS), |c| c.u32());
    let wanted = *ids.get(index)?;
    let after_version_and_count = photoshop::find(resources, id::ALTERNATE_SPOT_COLORS)?.get(4..);
    let colors = records(after_version_and_count, |cursor| {
        Some((cursor.u32()?, SpotColor::read(cursor)?))
    });
    let (_, color) = colors.into_iter().find(|&(id, _)| id == wanted)?;
    Some(color)
}

/// The resources that describe a file's extra channels: its transparency, if it has any, and then
/// its spots. There are none if it has neither.
pub fn channel_resources(transparency: bool, spots: &[Spot]) -> Vec<Resource> {
    const DISPLAY_INFO_VERSION: u32 = 1;
    if !transparency && spots.is_empty() {
        return Vec::new();
    }
    let mask = transparency.then_some(("Transparency", SpotColor::UNKNOWN, 100, PROTECTED_AREAS));
    let spots = spots
        .iter()
        .map(|spot| (spot.name.as_str(), spot.color, spot.solidity, SPOT));
    let mut plain = Vec::new();
    let mut unicode = Vec::new();
    let mut display = DISPLAY_INFO_VERSION.to_be_bytes().to_vec();
    for (name, color, solidity, kind) in mask.into_iter().chain(spots) {
        // The encoding of a Pascal string is that of the reader's system, so only ASCII is safe.
        let ascii = name.replace(|c: char| !c.is_ascii(), "_");
        plain.extend(photoshop::pascal_string(ascii.as_bytes()));

        let units: Vec<u16> = name.encode_utf16().chain([0]).collect();
        unicode.extend((units.len() as u32).to_be_bytes());
        unicode.extend(units.into_iter().flat_map(u16::to_be_bytes));

        let words = [color.space].into_iter().chain(color.values);
        display.extend(words.chain([solidity]).flat_map(u16::to_be_bytes));
        display.push(kind);
    }
    vec![
        Resource::new(id::CHANNEL_NAMES, plain),
        Resource::new(id::UNICODE_CHANNEL_NAMES, unicode),
        Resource::new(id::DISPLAY_INFO, display),
    ]
}
