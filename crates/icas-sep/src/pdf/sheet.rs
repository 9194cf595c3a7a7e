//! The plates of one rendered page, which Ghostscript has left in an uncompressed Photoshop file.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use icas_pdf::Rendered;
use icas_profile::Ink;

use super::Scratch;

/// The image resource that names the channels after the first four.
const CHANNEL_NAMES: usize = 1006;
/// About how much of each plate is read at a time, in bytes.
const BAND_BYTES: usize = 1 << 16;

pub(crate) struct Sheet {
    pub(crate) width: u32,
    pub(crate) height: u32,
    /// As the PDF spells them, with cyan, magenta, yellow and black first.
    pub(super) names: Vec<Vec<u8>>,
    file: Mutex<File>,
    /// Where the first plate begins.
    start: u64,
    _scratch: Scratch,
}

fn number<const N: usize>(file: &mut impl Read) -> io::Result<usize> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes)?;
    Ok(bytes
        .iter()
        .fold(0, |sum, &byte| sum << 8 | usize::from(byte)))
}

/// The bytes after a count of `N` bytes.
fn counted<const N: usize>(file: &mut impl Read) -> io::Result<Vec<u8>> {
    let length = number::<N>(file)?;
    let mut bytes = Vec::new();
    file.take(length as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Sheet {
    pub(super) fn open(mut file: File, scratch: Scratch) -> io::Result<Self> {
        // After the signature, the version and six reserved bytes.
        file.seek(SeekFrom::Start(12))?;
        let channels = number::<2>(&mut file)?;
        let height = number::<4>(&mut file)? as u32;
        let width = number::<4>(&mut file)? as u32;
        let depth = number::<2>(&mut file)?;
        let _mode = number::<2>(&mut file)?;
        let _palette = counted::<4>(&mut file)?;
        let mut names = Vec::from(Ink::PROCESS_NAMES.map(Vec::from));
        names.extend(channel_names(&counted::<4>(&mut file)?)?);
        let _layers = counted::<4>(&mut file)?;
        let compression = number::<2>(&mut file)?;
        let start = file.stream_position()?;
        let end = start + channels as u64 * u64::from(width) * u64::from(height);
        if (depth, compression, channels) != (8, 0, names.len())
            || end == start
            || file.metadata()?.len() < end
        {
            return Err(io::ErrorKind::InvalidData.into());
        }
        Ok(Self {
            width,
            height,
            names,
            file: Mutex::new(file),
            start,
            _scratch: scratch,
        })
    }

    /// Whether anything prints on a plate. One that cannot be read may have.
    pub(super) fn has_ink(&self, plate: usize) -> bool {
        let is_inked = |rows| {
            self.read(Some(plate), rows)
                .map_or(true, |areas| areas.iter().any(|&area| area > 0))
        };
        self.bands().any(is_inked)
    }

    /// All rows, a few at a time.
    pub(crate) fn bands(&self) -> impl Iterator<Item = Range<u32>> + use<> {
        let height = self.height;
        let rows = (BAND_BYTES as u32 / self.width).max(1);
        (0..height)
            .step_by(rows as usize)
            .map(move |top| top..height.min(top + rows))
    }

    /// Rows of one plate, with 0 as no ink. A plate that the page does not have is blank.
    pub(super) fn read(&self, plate: Option<usize>, rows: Range<u32>) -> io::Result<Vec<u8>> {
        let mut areas = vec![0; rows.len() * self.width as usize];
        if let Some(plate) = plate {
            let row = plate as u64 * u64::from(self.height) + u64::from(rows.start);
            let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
            file.seek(SeekFrom::Start(self.start + row * u64::from(self.width)))?;
            file.read_exact(&mut areas)?;
            areas.iter_mut().for_each(|area| *area = !*area);
        }
        Ok(areas)
    }

    /// The process plates and those that have ink, as chunky rows.
    pub(super) fn into_rendered(self) -> Rendered {
        let plates: Vec<usize> = (0..self.names.len())
            .filter(|&plate| plate < 4 || self.has_ink(plate))
            .collect();
        Rendered {
            width: self.width as usize,
            height: self.height as usize,
            plates: plates
                .iter()
                .map(|&plate| self.names[plate].clone())
                .collect(),
            rows: Box::new(Chunky {
                bands: Box::new(self.bands()),
                sheet: self,
                plates,
                band: Cursor::default(),
            }),
        }
    }
}

struct Chunky {
    sheet: Sheet,
    plates: Vec<usize>,
    bands: Box<dyn Iterator<Item = Range<u32>> + Send>,
    band: Cursor<Vec<u8>>,
}

impl Read for Chunky {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.band.position() == self.band.get_ref().len() as u64
            && let Some(rows) = self.bands.next()
        {
            let count = self.plates.len();
            let mut band = vec![0; rows.len() * self.sheet.width as usize * count];
            for (place, &plate) in self.plates.iter().enumerate() {
                let areas = self.sheet.read(Some(plate), rows.clone())?;
                band.chunks_exact_mut(count)
                    .zip(areas)
                    .for_each(|(pixel, area)| pixel[place] = area);
            }
            self.band = Cursor::new(band);
        }
        self.band.read(out)
    }
}

fn channel_names(mut resources: &[u8]) -> io::Result<Vec<Vec<u8>>> {
    let mut names = Vec::new();
    while !resources.is_empty() {
        let _signature = number::<4>(&mut resources)?;
        let id = number::<2>(&mut resources)?;
        // A resource's own name and its data are each padded to an even length.
        let name = counted::<1>(&mut resources)?;
        resources = resources.get((name.len() + 1) % 2..).unwrap_or_default();
        let data = counted::<4>(&mut resources)?;
        resources = resources.get(data.len() % 2..).unwrap_or_default();
        let mut data = &data[..];
        while id == CHANNEL_NAMES && !data.is_empty() {
            names.push(counted::<1>(&mut data)?);
        }
    }
    names.retain(|name| !name.is_empty());
    Ok(names)
}
