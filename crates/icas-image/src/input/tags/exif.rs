//! What a picture's directory, and the EXIF directories under it, say besides its layout.

use super::color::ColorMarks;
use super::ifd::{Container, Directory, tag};
use crate::input::Result;
use crate::input::raster::Orientation;
use crate::metadata::Exif;
use crate::resolution::Resolution;

#[derive(Default)]
pub(in crate::input) struct Tags {
    pub(in crate::input) orientation: Orientation,
    pub(in crate::input) resolution: Option<Resolution>,
    pub(in crate::input) color: ColorMarks,
    pub(in crate::input) fields: Exif,
    pub(in crate::input) has_damaged_fields: bool,
}

impl Tags {
    /// Reads an EXIF block, which is a little TIFF file without pixels.
    pub(in crate::input) fn of_exif(block: &[u8]) -> Result<Self> {
        let block = block.strip_prefix(b"Exif\0\0").unwrap_or(block);
        let container = Container::open(&block)?;
        Self::read(&container.directory(container.first_directory)?)
    }

    /// Only a damaged orientation is an error. Editors often leave stale offsets behind, which need
    /// not cost the picture.
    pub(in crate::input) fn read(main: &Directory<'_>) -> Result<Self> {
        let camera = main.child(tag::EXIF_IFD);
        let gps = main.child(tag::GPS_IFD);
        let mut has_damaged_fields = camera.is_err() || gps.is_err();
        let camera = camera.unwrap_or(None);
        let mut fields = |directory: Option<&Directory<'_>>, is_wanted: fn(u16) -> bool| {
            let fields = directory.map(|directory| directory.fields(is_wanted));
            let (fields, is_whole) = fields.unwrap_or((Vec::new(), true));
            has_damaged_fields |= !is_whole;
            fields
        };
        Ok(Self {
            orientation: Orientation::from_tag(main.integer(tag::ORIENTATION)?.unwrap_or(1)),
            resolution: main.resolution().unwrap_or(None),
            color: ColorMarks::read(main, camera.as_ref()),
            fields: Exif {
                main: fields(Some(main), Exif::is_descriptive),
                camera: fields(camera.as_ref(), Exif::stays_true),
                gps: fields(gps.unwrap_or(None).as_ref(), |_| true),
            },
            has_damaged_fields,
        })
    }
}
