//! What a picture carries besides its colours: spot channels, paths, XMP, IPTC and EXIF.
//!
//! Readers hand over what they find as a [`Found`]. [`Metadata::carried`] keeps what is still true
//! of the separation, and each output format takes that in the form in which it stores it. This
//! folder depends on neither `input` nor `output`.

mod channels;
mod exif;
mod iptc;
mod path;
pub mod photoshop;
#[cfg(test)]
mod tests;
mod xmp;

pub use channels::{Channel, ChannelKind, Polarity, Spot, SpotColor, channel_resources};
pub use exif::{Exif, Field, tag};
pub use path::ClippingPath;
use photoshop::{Resource, id};

/// The blocks of a file as it stores them.
#[derive(Debug, Default)]
pub struct Found {
    pub xmp: Option<Vec<u8>>,
    /// The part of the XMP that did not fit into one JPEG segment.
    pub extended_xmp: Option<Vec<u8>>,
    pub iptc: Option<Vec<u8>>,
    pub exif: Exif,
    pub resources: Vec<Resource>,
}

impl Found {
    /// The name of the colour profile that the picture had when Photoshop last saved it.
    pub fn profile_name(&self) -> Option<String> {
        let in_resources = || photoshop::find(&self.resources, id::XMP);
        xmp::profile_name(self.xmp.as_deref().or_else(in_resources)?)
    }
}

/// What goes from a picture into its separation. The default is nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Metadata {
    /// An XMP packet in UTF-8.
    pub xmp: Option<Vec<u8>>,
    /// IPTC datasets, as in TIFF's tag 33723 and Photoshop's resource 1028.
    pub iptc: Option<Vec<u8>>,
    /// Copyright, artist, description and the camera's data.
    pub exif: Exif,
    /// Paths, and Photoshop's own caption and copyright fields.
    pub resources: Vec<Resource>,
}

impl Metadata {
    /// Keeps what is still true after the separation, and adds a notice for what is damaged.
    ///
    /// `upright` moves a point of the stored picture to its place in the upright one. Both are
    /// fractions of the width and height, from the top left corner.
    pub fn carried(
        found: Found,
        upright: impl Fn([f64; 2]) -> [f64; 2],
        notices: &mut Vec<String>,
    ) -> Self {
        let resource = |id| photoshop::find(&found.resources, id).map(<[u8]>::to_vec);
        let xmp = found.xmp.or_else(|| resource(id::XMP));
        let xmp = xmp.and_then(|packet| xmp::carried(&packet, found.extended_xmp, notices));
        let iptc = found.iptc.or_else(|| resource(id::IPTC));
        let mut resources = found.resources;
        resources.retain(|resource| id::is_carried(resource.id));
        for resource in &mut resources {
            if id::SAVED_PATHS.contains(&resource.id) || resource.id == id::WORK_PATH {
                path::move_points(&mut resource.data, &upright);
            }
        }
        Self {
            xmp,
            iptc: iptc.and_then(|datasets| iptc::carried(&datasets)),
            exif: found.exif.carried(),
            resources,
        }
    }

    /// The path that cuts the picture out, if the file names one.
    pub fn clipping_path(&self) -> Option<ClippingPath> {
        ClippingPath::of(&self.resources)
    }

    /// The names of all saved paths, the clipping path among them.
    pub fn path_names(&self) -> Vec<String> {
        let is_path = |resource: &&Resource| id::SAVED_PATHS.contains(&resource.id);
        let paths = self.resources.iter().filter(is_path);
        paths.map(|path| photoshop::text(&path.name)).collect()
    }

    /// The copyright notice, from EXIF or else from IPTC.
    pub fn copyright(&self) -> Option<String> {
        self.credit(tag::COPYRIGHT, iptc::COPYRIGHT)
    }

    /// Who made the picture, from EXIF or else from IPTC.
    pub fn artist(&self) -> Option<String> {
        self.credit(tag::ARTIST, iptc::BY_LINE)
    }

    /// The title, from EXIF or else from IPTC.
    pub fn title(&self) -> Option<String> {
        self.credit(tag::DOCUMENT_NAME, iptc::OBJECT_NAME)
    }

    /// The caption, from EXIF or else from IPTC.
    pub fn description(&self) -> Option<String> {
        self.credit(tag::IMAGE_DESCRIPTION, iptc::CAPTION)
    }

    fn credit(&self, tag: u16, dataset: iptc::Dataset) -> Option<String> {
        let from_iptc = || iptc::text(self.iptc.as_deref()?, dataset);
        self.exif.text(tag).or_else(from_iptc)
    }

    /// Everything, as the resources of a Photoshop document.
    pub fn psd_resources(&self) -> Vec<Resource> {
        let mut resources = self.jpeg_resources();
        let blocks = [(id::EXIF, self.exif.block()), (id::XMP, self.xmp.clone())];
        for (id, data) in blocks {
            resources.extend(data.map(|data| Resource::new(id, data)));
        }
        resources
    }

    /// The resources for a JPEG's APP13 segments. XMP and EXIF have segments of their own.
    pub fn jpeg_resources(&self) -> Vec<Resource> {
        let iptc = self.iptc.clone().map(|data| Resource::new(id::IPTC, data));
        self.resources.iter().cloned().chain(iptc).collect()
    }
}

/// Text of no declared encoding: UTF-8 where it is valid, and else Windows-1252.
pub fn decode_text(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => encoding_rs::WINDOWS_1252.decode(bytes).0.into_owned(),
    }
}
