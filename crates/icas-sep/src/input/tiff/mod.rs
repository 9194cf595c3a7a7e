//! TIFF and BigTIFF, streamed in bands.
//!
//! A *chunk* is a strip or a tile. A *lane* is a column of chunks in one plane: a chunky file in
//! strips has one lane, a planar RGB file in strips has three.

mod bands;
mod codec;
mod fax;
mod layout;
mod pages;
mod photometric;
mod predictor;
mod recode;
mod unpack;
mod ycbcr;

use super::file::InputFile;
use super::ifd::{Container, Directory, tag};
use super::orient::Orientation;
use super::raster::Stored;
use super::{Color, ImageInfo, InputError, Opened, ReadOptions, Result};
use bands::Bands;
use layout::Layout;
use pages::Pages;

pub(super) fn open(file: InputFile, options: &ReadOptions) -> Result<Opened> {
    let container = Container::open(&file)?;
    let Pages {
        offsets,
        mut notices,
    } = Pages::find(&container)?;
    let page = container.directory(offsets[options.page_index(offsets.len())?])?;
    photometric::refuse_exotic(&page)?;
    let layout = Layout::read(&page, &file)?;
    let (recode, flatten) = photometric::read(&page, &layout, options.extra_inks, &mut notices)?;

    let (width, height) = (layout.width as u32, layout.height as u32);
    let mut info = ImageInfo::new(width, height, flatten.color, flatten.sample);
    info.pages = offsets.len();
    info.resolution = page.resolution()?;
    if !options.ignore_profile {
        info.profile = profile(&page)?;
    }
    if let Color::Cmyk | Color::Inks(_) = info.color {
        info.target_printer = page.strings(tag::TARGET_PRINTER, 1)?.pop();
        let inks = info.color.channels();
        let names = page.strings(tag::INK_NAMES, inks)?;
        if names.len() == inks {
            info.ink_names = names;
        } else if !names.is_empty() {
            let count = names.len();
            notices.push(format!(
                "only {count} of {inks} inks are named; the names are ignored"
            ));
        }
    }
    info.notices = notices;
    let orientation = Orientation::from_tag(page.integer(tag::ORIENTATION)?.unwrap_or(1));
    Ok(Opened {
        info,
        orientation,
        pixels: Stored::Streamed(Box::new(Bands::new(file, layout, recode, flatten))),
    })
}

fn profile(page: &Directory<'_>) -> Result<Option<Vec<u8>>> {
    match page.bytes(tag::ICC_PROFILE) {
        Ok(bytes) => Ok((!bytes.is_empty()).then_some(bytes)),
        Err(InputError::Io(error)) => Err(InputError::Io(error)),
        Err(_) => Err(InputError::Profile(
            "it is too long, or runs past the end of the file".into(),
        )),
    }
}
