//! Photoshop documents, PSD and PSB: the flattened picture, with its spots and transparency.

mod planes;
mod sections;

use icas_profile::MAX_INKS;

use super::colorimetry::{self, SRGB, Transfer};
use super::file::InputFile;
use super::header::{Header, Opened};
use super::pixels::{Alpha, AlphaKind, Depth, Encoding, Layering, Recode};
use super::raster::{Orientation, Stored};
use super::tags::Tags;
use super::{Color, Damage, InputError, ReadOptions, Result, UnsupportedForm, extras};
use crate::metadata::photoshop::{self, Resource, id};
use crate::metadata::{Channel, ChannelKind, Polarity};
use planes::Planes;
use sections::{Sections, garbled};

/// Colour modes.
const BITMAP: u16 = 0;
const GRAYSCALE: u16 = 1;
const INDEXED: u16 = 2;
const RGB: u16 = 3;
const CMYK: u16 = 4;
const MULTICHANNEL: u16 = 7;
const DUOTONE: u16 = 8;
const LAB: u16 = 9;

pub(super) fn open(file: InputFile, options: &ReadOptions) -> Result<Opened> {
    let sections = Sections::read(&file)?;
    options.page_index(1)?;
    let mut notices = Vec::new();
    let resources = photoshop::decode(&sections.resources, &mut notices);
    if sections.has_layers {
        // Without "Maximize Compatibility" the picture is blank, or a note in several languages.
        if let Some([_, _, _, _, 0, ..]) = photoshop::find(&resources, id::VERSION_INFO) {
            return Err(InputError::NoFlattenedPicture);
        }
        notices.push(extras::LAYERS_NOTICE.into());
    }
    let (color, encoding, depth) = color_model(&sections)?;
    let is_indexed = sections.mode == INDEXED;
    let stored_colors = if is_indexed { 1 } else { color.channels() };
    let extra_count = sections.channels.checked_sub(stored_colors);
    let extra_count = extra_count.ok_or(Damage::TooFewChannels)?;
    let clear_index = match photoshop::find(&resources, id::TRANSPARENT_INDEX) {
        Some(&[0, index]) if is_indexed => Some(index),
        _ => None,
    };
    let described = Channel::all(&resources);
    let alpha = match clear_index {
        Some(_) => Some(Alpha {
            index: color.channels() + extra_count,
            kind: AlphaKind::Straight,
        }),
        None => alpha_kind(&sections, extra_count, &described, &mut notices).map(|kind| Alpha {
            index: color.channels(),
            kind,
        }),
    };
    let added = usize::from(clear_index.is_some());
    let layering = Layering {
        color,
        sample: depth.sample(),
        samples: color.channels() + extra_count + added,
        alpha,
        spots: Vec::new(),
    };

    let mut header = Header::new(sections.width, sections.height, layering);
    header.notices = notices;
    if let Color::Inks(count) = color
        && described.len() == count
    {
        header.ink_names = described.iter().map(|ink| ink.name.clone()).collect();
    }
    extras::sort(&mut header, described, Polarity::Known);
    describe(&mut header, &sections, resources);
    let recode = Recode {
        encoding,
        color,
        sample: depth.sample(),
        samples: sections.channels + added,
        ranges: Vec::new(),
        late_notices: header.late_notices.clone(),
    };
    let planes = Planes::new(file, &sections, depth, recode, clear_index)?;
    let pixels = Stored::Streamed(Box::new(planes));
    Ok(Opened { header, pixels })
}

fn color_model(sections: &Sections) -> Result<(Color, Encoding, Depth)> {
    let &Sections { mode, bits, .. } = sections;
    let (color, encoding) = match (mode, bits) {
        (BITMAP, 1) => (Color::Gray, Encoding::Inverted),
        (GRAYSCALE, 8 | 16 | 32) | (DUOTONE, 8 | 16) => (Color::Gray, Encoding::Plain),
        (INDEXED, 8) => (Color::Rgb, palette(&sections.palette)?),
        (RGB, 8 | 16 | 32) => (Color::Rgb, Encoding::Plain),
        (CMYK, 8 | 16) => (Color::Cmyk, Encoding::Inverted),
        (MULTICHANNEL, 8 | 16) if sections.channels > MAX_INKS => {
            return Err(UnsupportedForm::Inks(sections.channels).into());
        }
        (MULTICHANNEL, 8 | 16) => (Color::Inks(sections.channels), Encoding::Inverted),
        (LAB, 8) => (Color::Lab, Encoding::Plain),
        (LAB, 16) => (Color::Lab, Encoding::PhotoshopLab),
        _ => return Err(UnsupportedForm::PhotoshopMode { mode, bits }.into()),
    };
    let depth = match bits {
        32 => Depth::Float(32),
        _ => Depth::Integer(bits.into()),
    };
    Ok((color, encoding, depth))
}

/// The palette is 256 reds, then the greens, then the blues.
fn palette(bytes: &[u8]) -> Result<Encoding> {
    let [reds, greens, blues] = bytes.as_chunks::<256>().0 else {
        return Err(garbled());
    };
    let color = |index: usize| [reds, greens, blues].map(|values| u16::from(values[index]));
    Ok(Encoding::Palette((0..256).map(color).collect()))
}

/// How the first extra channel applies, if it is the picture's transparency.
fn alpha_kind(
    sections: &Sections,
    extra_count: usize,
    described: &[Channel],
    notices: &mut Vec<String>,
) -> Option<AlphaKind> {
    let is_named_so =
        |first: &Channel| first.kind != ChannelKind::Spot && first.name == "Transparency";
    if extra_count == 0 {
        None
    } else if sections.has_transparency || described.first().is_some_and(is_named_so) {
        // Photoshop flattens the layers onto white.
        Some(AlphaKind::OverPaper)
    } else if extra_count == 1 && described.is_empty() {
        notices.push("an undeclared extra channel is taken to be alpha".into());
        Some(AlphaKind::Straight)
    } else {
        None
    }
}

/// Completes the header from the resources.
fn describe(header: &mut Header, sections: &Sections, resources: Vec<Resource>) {
    if let Some(block) = photoshop::find(&resources, id::EXIF) {
        header.tags = Tags::of_exif(block).unwrap_or_else(|_| Tags {
            has_damaged_fields: true,
            ..Tags::default()
        });
        // Photoshop shows the pixels as they are stored, at the resolution of its own resource.
        header.tags.orientation = Orientation::UPRIGHT;
        header.tags.resolution = None;
    }
    if sections.mode == DUOTONE {
        let notice = "this duotone is read as its grey picture, without its inks and their curves; \
                      convert it to CMYK or RGB in Photoshop to keep its colour";
        header.notices.push(notice.into());
    }
    // Photoshop's 32-bit mode is linear light.
    if sections.bits == 32 && photoshop::find(&resources, id::ICC_PROFILE).is_none() {
        header.space = match header.layering.color {
            Color::Gray => colorimetry::gray(&Transfer::Power(1.0)),
            _ => colorimetry::rgb(SRGB, &Transfer::Power(1.0)),
        };
    }
    header.found.resources = resources;
}
