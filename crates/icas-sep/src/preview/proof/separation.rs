//! A separation that is read back: one TIFF or Photoshop document, or a set of plates.

use std::ops::Range;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::{Proof, Size};
use crate::input::{Color, Image, ImageInfo, ReadOptions, Sample, Slab};
use crate::metadata::Spot;
use crate::preview::PreviewError;
use crate::{Error, ErrorKind};

/// The pixels that are loaded at once, and those that a thread takes at once.
const SLAB_PIXELS: u32 = 2 << 20;
const BAND_PIXELS: u32 = 32 << 10;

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
        let (channels, inverted) = (self.info().color.channels(), self.is_plates());
        let spot_plates = plates[self.files.len() * channels..].iter().copied();
        let adopted: Vec<_> = self.adopted.iter().copied().zip(spot_plates).collect();
        let foreign = self
            .foreign_spots()
            .map(|(index, spot)| (index, spot.clone()));
        let foreign: Vec<_> = foreign.collect();
        for rows in parts(0..height, SLAB_PIXELS / width) {
            let mut slabs = Vec::new();
            for ((path, image), plates) in self.files.iter_mut().zip(plates.chunks(channels)) {
                let sample = image.info().sample;
                let slab = image
                    .load(rows.clone())
                    .map_err(|cause| Error::input(path, cause))?;
                slabs.push(Loaded {
                    path,
                    slab,
                    sample,
                    inverted,
                    plates,
                });
            }
            // Bands are handed out from the top, so that few have to wait for their turn.
            parts(rows, BAND_PIXELS / width)
                .par_bridge()
                .try_for_each_init(Vec::new, |scratch, rows| {
                    let mut inks = vec![0; rows.len() * width as usize * plates.len()];
                    for loaded in &slabs[1..] {
                        let pixels = loaded.slab.rows(rows.clone(), scratch);
                        let pixels = pixels.map_err(|cause| Error::input(loaded.path, cause))?;
                        loaded.copy(pixels, &mut inks, plates.len());
                    }
                    // Only the first file can have spots, since it is then the only one.
                    let first = &slabs[0];
                    let layers = first.slab.layers(rows.clone(), Sample::U16, scratch);
                    let layers = layers.map_err(|cause| Error::input(first.path, cause))?;
                    first.copy(layers.pixels, &mut inks, plates.len());
                    let spots = layers.spots;
                    for &(index, plate) in &adopted {
                        let areas = spots[index].as_chunks().0;
                        for (pixel, area) in inks.chunks_exact_mut(plates.len()).zip(areas) {
                            pixel[plate] = u16::from_ne_bytes(*area);
                        }
                    }
                    let planes = foreign.iter().map(|(index, spot)| (spot, spots[*index]));
                    proof.add_with_spots(rows, &inks, &planes.collect::<Vec<_>>());
                    Ok::<_, Error>(())
                })?;
        }
        Ok(())
    }
}

/// Rows of one file.
struct Loaded<'a> {
    path: &'a Path,
    slab: Slab<'a>,
    sample: Sample,
    /// Whether 0 is full ink.
    inverted: bool,
    /// The press's plate for each of the file's channels.
    plates: &'a [usize],
}

impl Loaded<'_> {
    /// Puts the file's channels in their places among the `count` inks of each pixel.
    fn copy(&self, pixels: &[u8], inks: &mut [u16], count: usize) {
        let values = widened(pixels, self.sample);
        let flip = if self.inverted { u16::MAX } else { 0 };
        for (pixel, values) in inks
            .chunks_exact_mut(count)
            .zip(values.chunks_exact(self.plates.len()))
        {
            for (&plate, value) in self.plates.iter().zip(values) {
                pixel[plate] = value ^ flip;
            }
        }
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

fn parts(rows: Range<u32>, length: u32) -> impl Iterator<Item = Range<u32>> {
    let (length, end) = (length.max(1), rows.end);
    rows.step_by(length as usize)
        .map(move |start| start..start.saturating_add(length).min(end))
}

/// `Cyan`, for `job(Cyan).tif`.
fn plate_ink(path: &Path) -> Option<String> {
    let stem = path.file_stem()?.to_string_lossy();
    Some(stem.strip_suffix(')')?.rsplit_once('(')?.1.into())
}

fn refused(path: &Path, reason: PreviewError) -> Error {
    Error::in_file(ErrorKind::Input, path, reason)
}
