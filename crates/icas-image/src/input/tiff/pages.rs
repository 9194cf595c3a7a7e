//! Tells the pages of a TIFF from its thumbnails and masks.

use std::collections::HashSet;

use crate::input::tags::{Container, Directory, tag};
use crate::input::{Damage, Excess, Result, UnsupportedForm, limits};

pub(super) struct Pages {
    /// The offset of each page's directory. There is at least one.
    pub(super) offsets: Vec<u64>,
    pub(super) notices: Vec<String>,
}

impl Pages {
    pub(super) fn find(container: &Container<'_>) -> Result<Self> {
        const REDUCED: u64 = 1;
        const MASK: u64 = 4;
        if container.first_directory == 0 {
            return Err(Damage::NoImage.into());
        }
        let first = container.directory(container.first_directory)?;
        let is_reduced = |directory: &Directory<'_>| -> Result<bool> {
            Ok(
                directory.integer(tag::NEW_SUBFILE_TYPE)?.unwrap_or(0) & REDUCED != 0
                    || directory.integer(tag::SUBFILE_TYPE)? == Some(2),
            )
        };
        if first.has(tag::DNG_VERSION) || first.has(tag::SUB_IFDS) && is_reduced(&first)? {
            return Err(UnsupportedForm::Format {
                name: "a camera raw file",
            }
            .into());
        }

        let (mut offsets, mut reduced, mut notices) = (Vec::new(), Vec::new(), Vec::new());
        let mut seen = HashSet::new();
        let mut offset = container.first_directory;
        while offset != 0 {
            if !seen.insert(offset) {
                return Err(Damage::PageLoop.into());
            }
            if seen.len() > limits::MAX_DIRECTORIES {
                let most = limits::MAX_DIRECTORIES;
                return Err(Excess::Pages { most }.into());
            }
            let directory = container.directory(offset)?;
            let next = directory.next()?;
            if directory.integer(tag::NEW_SUBFILE_TYPE)?.unwrap_or(0) & MASK != 0 {
                notices.push("a separate transparency mask in the file is not applied".into());
            } else if is_reduced(&directory)? {
                reduced.push(offset);
            } else if seen.len() == 2 && next == 0 && is_exif_thumbnail(&first, &directory)? {
                notices.push("the small second image is taken to be a camera's thumbnail".into());
            } else {
                offsets.push(offset);
            }
            offset = next;
        }
        notices.dedup();
        if offsets.is_empty() {
            // A level that was cut out of a pyramid keeps its mark.
            offsets = reduced;
        }
        if offsets.is_empty() {
            return Err(Damage::NoImage.into());
        }
        Ok(Self { offsets, notices })
    }
}

/// EXIF puts a thumbnail in the second directory without marking it as one.
fn is_exif_thumbnail(main: &Directory<'_>, second: &Directory<'_>) -> Result<bool> {
    const LARGEST_THUMBNAIL: u64 = 256;
    let longer_side = |directory: &Directory<'_>| -> Result<Option<u64>> {
        let width = directory.integer(tag::IMAGE_WIDTH)?;
        Ok(width.max(directory.integer(tag::IMAGE_LENGTH)?))
    };
    let page_tags = [tag::NEW_SUBFILE_TYPE, tag::PAGE_NUMBER, tag::EXIF_IFD];
    if !main.has(tag::EXIF_IFD) || page_tags.iter().any(|&tag| second.has(tag)) {
        return Ok(false);
    }
    Ok(match longer_side(second)? {
        None => second.has(tag::JPEG_INTERCHANGE_FORMAT),
        Some(side) => side <= LARGEST_THUMBNAIL && longer_side(main)? > Some(2 * side),
    })
}
