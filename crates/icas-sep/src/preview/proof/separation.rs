//! A separation that is read back: one TIFF or Photoshop document, or a set of plates.

use std::ops::Range;
use std::path::{Path, PathBuf};

use icas_plates::{Band, Colorant, Pipeline, Sheet, plate_ink};
use icas_profile::Ink;

use super::Proof;
use super::press::Roles;
use crate::input::{Color, Image, ImageInfo, ReadOptions, Sample};
use crate::preview::PreviewError;
use crate::{Error, ErrorKind};

pub(crate) struct Separation {
    pub(super) files: Vec<(PathBuf, Image)>,
    /// One for each plate or channel of inks, or none at all.
    pub(super) ink_names: Vec<String>,
}

impl Separation {
    /// `paths` is one separated file, or grey plates on which black is full ink.
    pub(crate) fn open(paths: &[PathBuf], page: Option<usize>) -> Result<Self, Error> {
        let options = ReadOptions {
            page,
            extra_inks: true,
            ..ReadOptions::default()
        };
        let mut separation = Self {
            files: Vec::new(),
            ink_names: Vec::new(),
        };
        for path in paths {
            let image = Image::open(path, &options).map_err(|cause| Error::input(path, cause))?;
            let added = separation.add(path, image, paths.len() == 1);
            added.map_err(|reason| refused(path, reason))?;
        }
        Ok(separation)
    }

    fn add(&mut self, path: &Path, image: Image, alone: bool) -> Result<(), PreviewError> {
        let info = image.info();
        match info.color {
            Color::Rgb | Color::Lab => return Err(PreviewError::NotSeparated),
            Color::Gray if alone && !info.ink_names.is_empty() => {
                self.ink_names.clone_from(&info.ink_names);
            }
            Color::Gray => self
                .ink_names
                .push(plate_ink(path).ok_or(PreviewError::NotAPlate)?),
            _ if !alone => return Err(PreviewError::NotAPlate),
            Color::Cmyk if info.ink_names.is_empty() => {
                self.ink_names = Ink::PROCESS_NAMES.map(String::from).into();
            }
            Color::Cmyk | Color::Inks(_) => self.ink_names.clone_from(&info.ink_names),
        }
        if let Some((_, first)) = self.files.first() {
            let [size, first] = [info, first.info()].map(|info| [info.width, info.height]);
            if size != first {
                return Err(PreviewError::OtherSize(size, first));
            }
        }
        self.files.push((path.to_owned(), image));
        Ok(())
    }

    /// The header of the file, or of the first plate.
    pub(crate) fn info(&self) -> &ImageInfo {
        self.files[0].1.info()
    }

    pub(super) fn is_plates(&self) -> bool {
        self.info().color == Color::Gray && self.info().ink_names.is_empty()
    }

    /// Its planes are each file's channels, and then that file's spots.
    pub(super) fn sheet(&self) -> Sheet {
        let planes =
            |(_, image): &(_, Image)| image.info().color.channels() + image.info().spots.len();
        let any = Colorant::spot("", Colorant::UNKNOWN_COLOR);
        let colorants = vec![any; self.files.iter().map(planes).sum()];
        let info = self.info();
        let dpi = info.resolution.map(|dpi| [dpi.x, dpi.y]);
        Sheet::new([info.width, info.height], dpi, colorants)
    }
}

/// Sends every pixel to `proof`.
pub(super) fn print(pipeline: Pipeline<'_>, roles: &Roles, proof: &Proof) -> Result<(), Error> {
    let show = |band: &Band, rows: Range<u32>| {
        proof.add_rows(band, rows, &roles.inks, &roles.spots);
        Ok(())
    };
    pipeline.finish(&show)
}

/// Samples in native byte order, scaled to 16 bits.
pub(crate) fn widened(bytes: &[u8], sample: Sample) -> Vec<u16> {
    match sample {
        Sample::U8 => bytes.iter().map(|&value| 257 * u16::from(value)).collect(),
        Sample::U16 => bytemuck::pod_collect_to_vec(bytes),
        Sample::F32 => {
            let scaled = |&value| (65535.0 * f32::from_ne_bytes(value) + 0.5) as u16;
            bytes.as_chunks().0.iter().map(scaled).collect()
        }
    }
}

fn refused(path: &Path, reason: PreviewError) -> Error {
    Error::in_file(ErrorKind::Input, path, reason)
}
