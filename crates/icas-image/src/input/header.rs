//! What a file says about itself. It often says a thing twice, and this decides which to believe.

use std::path::Path;

use super::colorimetry::{self, Space};
use super::info::LateNotices;
use super::pixels::Layering;
use super::raster::{Shape, Stored};
use super::tags::Tags;
use super::{Color, ImageInfo, InputError, ProfileFault, ReadOptions, Result};
use crate::metadata::photoshop::{self, id};
use crate::metadata::{Exif, Found, Metadata, Spot};
use crate::resolution::Resolution;

/// Two resolutions within this fraction of each other are the same one, rounded differently.
const SAME_RESOLUTION: f64 = 0.02;
/// What programs write when they know no resolution, in pixels an inch.
const DEFAULT_RESOLUTIONS: [f64; 3] = [1.0, 72.0, 96.0];

/// A format's reading of its file.
pub(super) struct Opened {
    pub(super) header: Header,
    pub(super) pixels: Stored,
}

/// All that a format has found, for the picture as it is stored.
pub(super) struct Header {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) layering: Layering,
    /// One for each of the layering's spots.
    pub(super) spots: Vec<Spot>,
    pub(super) pages: usize,
    /// By the format's own means, not by EXIF's or Photoshop's.
    pub(super) space: std::result::Result<Space, ProfileFault>,
    /// By the format's own means, likewise.
    pub(super) resolution: Option<Resolution>,
    /// From the EXIF block, or from a TIFF's own directory.
    pub(super) tags: Tags,
    /// Fields in its `exif` fill the gaps in those of `tags`.
    pub(super) found: Found,
    /// The names of metadata that no separation has a place for.
    pub(super) not_carried: Vec<String>,
    pub(super) ink_names: Vec<String>,
    pub(super) target_printer: Option<String>,
    pub(super) notices: Vec<String>,
    pub(super) late_notices: LateNotices,
}

impl Header {
    pub(super) fn new(width: u32, height: u32, layering: Layering) -> Self {
        Self {
            width,
            height,
            layering,
            spots: Vec::new(),
            pages: 1,
            space: Ok(Space::Unstated),
            resolution: None,
            tags: Tags::default(),
            found: Found::default(),
            not_carried: Vec::new(),
            ink_names: Vec::new(),
            target_printer: None,
            notices: Vec::new(),
            late_notices: LateNotices::default(),
        }
    }

    /// The size of the picture as it is stored, with all its samples.
    pub(super) fn shape(&self) -> Shape {
        Shape {
            width: self.width as usize,
            height: self.height as usize,
            pixel_bytes: self.layering.stored_pixel_bytes(),
        }
    }

    pub(super) fn read_exif(&mut self, block: &[u8]) {
        self.tags = Tags::of_exif(block).unwrap_or_else(|_| {
            let notice = "the EXIF data is damaged, so the image is taken to be upright";
            self.notices.push(notice.into());
            Tags::default()
        });
    }

    pub(super) fn read_resources(&mut self, blocks: &[u8]) {
        let resources = photoshop::decode(blocks, &mut self.notices);
        self.found.resources.extend(resources);
    }

    pub(super) fn into_info(mut self, path: &Path, options: &ReadOptions) -> Result<ImageInfo> {
        let space = match options.ignore_profile {
            true => Ok(Space::Unstated),
            false => self.choose_space(path),
        };
        let (space, profile_fault) = match space {
            Ok(space) => (space, None),
            Err(fault) if options.assumed_profile => (Space::Unstated, Some(fault)),
            Err(fault) => return Err(InputError::Profile(fault)),
        };
        let mut resolution = self.choose_resolution();
        let metadata = match options.strip_metadata {
            true => Metadata::default(),
            false => self.carry_metadata(),
        };
        if self.tags.orientation.transposed {
            std::mem::swap(&mut self.width, &mut self.height);
            resolution = resolution.map(|r| Resolution { x: r.y, y: r.x });
        }
        Ok(ImageInfo {
            width: self.width,
            height: self.height,
            color: self.layering.color,
            sample: self.layering.sample,
            alpha: self.layering.alpha.is_some(),
            spots: self.spots,
            declares_srgb: space == Space::Srgb,
            profile: match space {
                Space::Profile(profile) => Some(profile),
                Space::Srgb | Space::Unstated => None,
            },
            profile_fault,
            resolution,
            ink_names: self.ink_names,
            target_printer: self.target_printer,
            metadata,
            notices: self.notices,
        })
    }

    /// The format's own word, else Photoshop's, else that of the tags.
    fn choose_space(&mut self, path: &Path) -> std::result::Result<Space, ProfileFault> {
        let own = std::mem::replace(&mut self.space, Ok(Space::Unstated))?;
        if own != Space::Unstated {
            return Ok(own);
        }
        let in_resources = photoshop::find(&self.found.resources, id::ICC_PROFILE);
        if let Some(profile) = in_resources.filter(|profile| !profile.is_empty()) {
            return Ok(Space::Profile(profile.to_vec()));
        }
        let marks = &mut self.tags.color;
        match self.layering.color {
            Color::Rgb => {
                // Cameras start the names of Adobe RGB pictures with an underscore.
                let name = path.file_name().unwrap_or_default().as_encoded_bytes();
                marks.is_adobe_rgb |= marks.is_uncalibrated && name.starts_with(b"_");
                let name = self.found.profile_name();
                marks.rgb_space(name.as_deref(), &mut self.notices)
            }
            Color::Gray => marks.gray_space(),
            Color::Lab => {
                if marks.white.is_some_and(|white| !colorimetry::is_d50(white)) {
                    let notice = "the file's Lab is relative to a white other than D50; \
                                  it is read as D50, with that white as paper";
                    self.notices.push(notice.into());
                }
                Ok(Space::Unstated)
            }
            Color::Cmyk | Color::Inks(_) => Ok(Space::Unstated),
        }
    }

    /// Programs update one resolution and leave the others at a screen's default, so the first
    /// that is no such default wins.
    fn choose_resolution(&mut self) -> Option<Resolution> {
        let sources = [
            ("the header", self.resolution),
            ("EXIF", self.tags.resolution),
            ("Photoshop", photoshop::resolution(&self.found.resources)),
        ];
        let stated = || sources.iter().filter_map(|&(who, r)| Some((who, r?)));
        let close = |a: f64, b: f64| (a / b - 1.0).abs() < SAME_RESOLUTION;
        let is_default = |r: Resolution| DEFAULT_RESOLUTIONS.iter().any(|&ppi| close(r.x, ppi));
        let (first, own) = stated().next()?;
        let agrees = |r: Resolution| close(own.x, r.x) && close(own.y, r.y);
        let rival = stated().find(|&(_, other)| !is_default(other) && !agrees(other));
        let Some((second, other)) = rival else {
            return Some(own);
        };
        let used = if is_default(own) { other } else { own };
        self.notices.push(format!(
            "{first} says {:.0} ppi and {second} says {:.0}; using {:.0}",
            own.x, other.x, used.x
        ));
        Some(used)
    }

    fn carry_metadata(&mut self) -> Metadata {
        let mut found = std::mem::take(&mut self.found);
        let Exif { main, camera, gps } = std::mem::take(&mut self.tags.fields);
        found.exif.main.splice(..0, main);
        found.exif.camera.splice(..0, camera);
        found.exif.gps.splice(..0, gps);
        if self.tags.has_damaged_fields {
            self.not_carried.push("damaged EXIF fields".into());
        }
        if !self.not_carried.is_empty() {
            let names = self.not_carried.join(", ");
            self.notices
                .push(format!("this metadata is left out: {names}"));
        }
        let orientation = self.tags.orientation;
        Metadata::carried(found, |p| orientation.upright_point(p), &mut self.notices)
    }
}
