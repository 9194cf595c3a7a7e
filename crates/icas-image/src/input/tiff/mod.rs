//! TIFF and BigTIFF, streamed in bands.
//!
//! A *chunk* is a strip or a tile. A *lane* is a column of chunks in one plane: a chunky file in
//! strips has one lane, a planar RGB file in strips has three.
//!
//! Each file uses only those before it in this order: `pages`, `samples`, `chunk`, `fax`,
//! `subsampling`, `compression`, `layout`, `photometric`, `decompress`, `bands`.

mod bands;
mod chunk;
mod compression;
mod decompress;
mod fax;
mod layout;
mod pages;
mod photometric;
mod samples;
mod subsampling;

use super::colorimetry::Space;
use super::file::InputFile;
use super::header::{Header, Opened};
use super::pixels::Recode;
use super::raster::Stored;
use super::tags::{Container, Directory, Tags, tag};
use super::{Color, InputError, ProfileFault, ReadOptions, Result, Sample, extras};
use crate::metadata::{Channel, Polarity, photoshop};
use bands::Bands;
use layout::Layout;
use pages::Pages;
use photometric::Hints;

pub(super) fn open(file: InputFile, options: &ReadOptions) -> Result<Opened> {
    let container = Container::open(&file)?;
    let Pages {
        offsets,
        mut notices,
    } = Pages::find(&container)?;
    let page = container.directory(offsets[options.page_index(offsets.len())?])?;
    samples::refuse_exotic(&page)?;
    let layout = Layout::read(&page, &file)?;
    let resources = block(&page, tag::PHOTOSHOP, "Photoshop's resources", &mut notices)?;
    let resources = photoshop::decode(&resources.unwrap_or_default(), &mut notices);
    let described = Channel::all(&resources);
    let hints = Hints {
        described: described.len(),
        extra_inks: options.extra_inks,
    };
    let (encoding, layering) = photometric::read(&page, &layout, &hints, &mut notices)?;
    let ranges = match (layering.sample, layering.color) {
        (Sample::U8 | Sample::U16, _) | (_, Color::Lab) => Vec::new(),
        (_, color) => samples::float_ranges(&page, color.channels(), layout.samples, &mut notices)?,
    };

    let mut header = Header::new(layout.width as u32, layout.height as u32, layering);
    header.notices = notices;
    header.pages = offsets.len();
    header.resolution = page.resolution()?;
    header.space = space(&page)?;
    header.tags = Tags::read(&page)?;
    header.found.resources = resources;
    extras::sort(&mut header, described, Polarity::Assumed);
    read_ink_names(&page, &mut header)?;
    read_metadata(&page, &mut header)?;
    let recode = Recode {
        encoding,
        color: header.layering.color,
        sample: header.layering.sample,
        samples: layout.samples,
        ranges,
        late_notices: header.late_notices.clone(),
    };
    let pixels = Stored::Streamed(Box::new(Bands::new(file, layout, recode)));
    Ok(Opened { header, pixels })
}

fn space(page: &Directory<'_>) -> Result<std::result::Result<Space, ProfileFault>> {
    match page.bytes(tag::ICC_PROFILE) {
        Ok(bytes) if bytes.is_empty() => Ok(Ok(Space::Unstated)),
        Ok(bytes) => Ok(Ok(Space::Profile(bytes))),
        Err(InputError::Truncated | InputError::Damaged(_)) => Ok(Err(ProfileFault::OutOfBounds)),
        Err(error) => Err(error),
    }
}

fn read_ink_names(page: &Directory<'_>, header: &mut Header) -> Result<()> {
    let color = header.layering.color;
    let is_one_ink = color == Color::Gray && page.has(tag::INK_NAMES);
    // A grey plate names its press too.
    if !matches!(color, Color::Rgb | Color::Lab) {
        header.target_printer = page.strings(tag::TARGET_PRINTER, 1)?.pop();
    }
    if !is_one_ink && !matches!(color, Color::Cmyk | Color::Inks(_)) {
        return Ok(());
    }
    let inks = color.channels();
    let names = page.strings(tag::INK_NAMES, inks)?;
    if names.len() == inks {
        header.ink_names = names;
    } else if !names.is_empty() {
        let count = names.len();
        let notice = format!("only {count} of {inks} inks are named; the names are ignored");
        header.notices.push(notice);
    }
    Ok(())
}

fn read_metadata(page: &Directory<'_>, header: &mut Header) -> Result<()> {
    header.found.xmp = block(page, tag::XMP, "the XMP", &mut header.notices)?;
    header.found.iptc = block(page, tag::IPTC, "the IPTC data", &mut header.notices)?;
    if page.has(tag::GEO_KEY_DIRECTORY) {
        header.not_carried.push("GeoTIFF's map position".into());
    }
    if page.has(tag::PHOTOSHOP_LAYERS) {
        header.notices.push(extras::LAYERS_NOTICE.into());
    }
    Ok(())
}

/// A block of metadata. One that is out of bounds costs a notice, but not the picture.
fn block(
    page: &Directory<'_>,
    tag: u16,
    name: &str,
    notices: &mut Vec<String>,
) -> Result<Option<Vec<u8>>> {
    match page.bytes(tag) {
        Ok(bytes) => Ok((!bytes.is_empty()).then_some(bytes)),
        Err(InputError::Damaged(_)) => {
            notices.push(format!("{name} cannot be read, being over 64 MiB"));
            Ok(None)
        }
        Err(InputError::Truncated) => {
            notices.push(format!("{name} cannot be read, lying past the file's end"));
            Ok(None)
        }
        Err(error) => Err(error),
    }
}
