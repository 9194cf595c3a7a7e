//! A separation that is read back: one TIFF or Photoshop document, or a set of plates.

use std::ops::Range;
use std::path::{Path, PathBuf};

use icas_plates::{Band, Colorant, Pipeline, Sheet, plate_ink, separated};
use icas_profile::Lab;

use super::{Proof, Size};
use crate::input::{Color, Image, ImageInfo, ReadOptions, Sample};
use crate::metadata::Spot;
use crate::preview::PreviewError;
use crate::{Error, ErrorKind};

pub(crate) struct Separation {
    files: Vec<(PathBuf, Image)>,
    /// One for each ink, or none at all.
    ink_names: Vec<String>,
    /// The spot channels that are the last of those inks.
    adopted: Vec<usize>,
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
            adopted: Vec::new(),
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
            Color::Gray => self
                .ink_names
                .push(plate_ink(path).ok_or(PreviewError::NotAPlate)?),
            _ if !alone => return Err(PreviewError::NotAPlate),
            Color::Cmyk if info.ink_names.is_empty() => {
                self.ink_names = ["Cyan", "Magenta", "Yellow", "Black"]
                    .map(String::from)
                    .into();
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
        self.info().color == Color::Gray
    }

    pub(super) fn ink_count(&self) -> usize {
        self.files.len() * self.info().color.channels() + self.adopted.len()
    }

    /// The spot channels of a separation that is one file.
    pub(super) fn spots(&self) -> &[Spot] {
        if self.is_plates() {
            &[]
        } else {
            &self.info().spots
        }
    }

    pub(super) fn adopt_spot(&mut self, index: usize, name: String) {
        self.adopted.push(index);
        self.ink_names.push(name);
    }

    /// The spots that are not inks of the press, each with its index.
    pub(super) fn foreign_spots(&self) -> impl Iterator<Item = (usize, &Spot)> {
        let spots = self.spots().iter().enumerate();
        spots.filter(|(index, _)| !self.adopted.contains(index))
    }

    pub(super) fn ink_names(&self) -> &[String] {
        &self.ink_names
    }

    /// Sends every pixel to `proof`. `plates` has the press's plate for each ink of the separation.
    pub(crate) fn print(&mut self, plates: &[usize], proof: &Proof) -> Result<(), Error> {
        let Size { width, height, .. } = Size::of(self.info());
        let channels = self.ink_count() - self.adopted.len();
        let adopted = self.adopted.iter().map(|index| channels + index);
        let mut planes = vec![0; plates.len()];
        for (plane, &plate) in (0..channels).chain(adopted).zip(plates) {
            planes[plate] = plane;
        }
        let foreign = self.foreign_spots();
        let foreign = Vec::from_iter(foreign.map(|(index, spot)| (channels + index, spot.clone())));
        let show = |band: &Band, rows: Range<u32>| {
            for y in rows {
                let row = band.row(y);
                let pixel = |x| planes.iter().map(move |&plane| row.tones(plane)[x]);
                let inks = Vec::from_iter((0..width as usize).flat_map(pixel));
                let spots = foreign.iter();
                let spots =
                    spots.map(|(plane, spot)| (spot, bytemuck::cast_slice(row.tones(*plane))));
                proof.add_with_spots(y..y + 1, &inks, &Vec::from_iter(spots));
            }
            Ok(())
        };
        let colorants = vec![Colorant::spot("", Lab::default()); channels + self.spots().len()];
        let mut source = separated(
            Sheet::new([width, height], None, colorants),
            &mut self.files,
        );
        let mut pipeline = Pipeline::new(&mut source);
        pipeline.watch(&show);
        pipeline.run()
    }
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
