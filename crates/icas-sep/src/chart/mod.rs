//! Test charts: the sheets that a shop prints, and the reference that says what is on them.
//!
//! ```no_run
//! use icas_sep::chart::{Chart, InkSet, Size};
//! use icas_sep::settings::Settings;
//! use icas_sep::{Files, Percent};
//!
//! let chart = Chart::new(InkSet::parse("CMYKOG")?, Size::Full, Some(Percent(300.0)));
//! let saved = chart.save("chart.tif", &Settings::default(), &mut Files::default())?;
//! println!("print {:?}, and fit with {:?}", saved.images, saved.reference);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod inks;
mod patches;
mod reference;
mod sheet;
mod strip;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use icas_profile::Percent;

pub use inks::{InkSet, InkSetError};

use crate::output::{Compression, Format, InkSpec, Output, Staged, Stream};
use crate::settings::{Settings, Word};
use crate::{Error, ErrorKind, Files};
use patches::Patch;
use sheet::{Grid, Sheet};

/// How many patches a chart has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Size {
    /// The least that fits well.
    Small,
    /// Enough for the best fit.
    Full,
    /// A control strip, to verify and calibrate a run.
    Strip,
}

impl Word for Size {
    const WORDS: &[(&str, Self)] = &[
        ("small", Self::Small),
        ("full", Self::Full),
        ("strip", Self::Strip),
    ];
}

/// The files of a chart.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Saved {
    /// Each page, or each plate of each page.
    pub images: Vec<PathBuf>,
    /// The CGATS file of each patch's place and ink values.
    pub reference: PathBuf,
}

/// Patches of known ink values. The same inks, size and limit always give the same chart.
pub struct Chart {
    inks: InkSet,
    limit: Option<Percent>,
    /// Row by row, page after page.
    patches: Vec<Patch>,
    grid: Grid,
}

impl Chart {
    /// A chart in which no patch has more ink than `limit`, or 400% without one.
    pub fn new(inks: InkSet, size: Size, limit: Option<Percent>) -> Self {
        let most = limit.map_or(400, |limit| limit.0 as u32);
        let patches = match size {
            Size::Small if !inks.has_sectors() => patches::small_of_any(&inks, most),
            Size::Full if !inks.has_sectors() => patches::full_of_any(&inks, most),
            Size::Small => patches::small(&inks, most),
            Size::Strip => strip::strip(&inks, most),
            Size::Full => patches::full(&inks, most, Grid::DENSE.capacity()),
        };
        Self {
            inks,
            limit,
            grid: Grid::for_count(patches.len()),
            patches,
        }
    }

    pub(crate) fn inks(&self) -> &[InkSpec] {
        &self.inks.specs
    }

    /// The inks' names, in the order of the plates.
    pub fn ink_names(&self) -> impl Iterator<Item = &str> {
        self.inks().iter().map(|ink| ink.name.as_str())
    }

    /// How many patches there are on all the pages.
    pub fn patch_count(&self) -> usize {
        self.patches.len()
    }

    /// The side of a patch.
    pub fn patch_millimetres(&self) -> u32 {
        self.grid.patch
    }

    /// The width and height of a page.
    pub fn page_millimetres(&self) -> [u32; 2] {
        self.grid.page_millimetres()
    }

    /// How many pages the patches take.
    pub fn page_count(&self) -> usize {
        self.patches.len().div_ceil(self.grid.capacity())
    }

    /// `chart.tif` itself for one page, else `chart-1.tif` and so on.
    fn page_paths(&self, path: &Path) -> Vec<PathBuf> {
        let numbered = |page: usize| {
            let mut name = path.file_stem().unwrap_or_default().to_owned();
            name.push(format!("-{page}."));
            name.push(path.extension().unwrap_or_default());
            path.with_file_name(name)
        };
        match self.page_count() {
            1 => vec![path.to_owned()],
            pages => (1..=pages).map(numbered).collect(),
        }
    }

    /// The CGATS file of each patch's place and ink values.
    pub fn reference(&self) -> String {
        reference::write(self)
    }

    /// Writes the pages in the format that `path` ends in, and the reference beside them as `.txt`.
    /// Of the settings, those for plates, compression and replacing files are used.
    ///
    /// # Errors
    /// [`ErrorKind::Request`] for an unknown format, else as for [`Files::write`].
    pub fn save(
        &self,
        path: impl AsRef<Path>,
        settings: &Settings,
        files: &mut Files,
    ) -> Result<Saved, Error> {
        let path = path.as_ref();
        let format = Format::of(path, settings.plates);
        let format = format.map_err(|reason| Error::new(ErrorKind::Request, reason))?;
        let parts = |page: PathBuf| Output::paths(&page, format, self.inks());
        let images: Vec<_> = self.page_paths(path).into_iter().flat_map(parts).collect();
        let reference = path.with_extension("txt");
        for file in images.iter().chain([&reference]) {
            files.check_output(file, settings.force)?;
        }
        let compression = settings.compression.unwrap_or(Compression::Lzw);
        let mut set = Staged::default();
        for (number, page) in self.page_paths(path).iter().enumerate() {
            let sheet = Sheet::new(self, number).draw(page, format, compression, settings.force)?;
            set.add(sheet.stage()?)?;
        }
        let mut text = Stream::create(&reference, settings.force)?;
        text.append(self.reference().as_bytes())?;
        set.add(text.stage()?)?;
        set.publish()?.iter().for_each(|file| files.protect(file));
        Ok(Saved { images, reference })
    }
}
