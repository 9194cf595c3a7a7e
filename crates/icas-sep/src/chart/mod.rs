//! Test charts: the pages that a shop prints, and the reference that says what is on them.

mod inks;
mod page;
mod patches;
mod reference;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use icas_profile::Percent;

pub(crate) use inks::InkSet;

use crate::output::{Compression, Format, InkSpec, Output, OutputError};
use page::{Grid, Page};
use patches::Patch;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Size {
    /// The least that fits well.
    Small,
    /// Enough for the best fit.
    Full,
}

pub(crate) struct Chart {
    inks: InkSet,
    limit: Option<Percent>,
    /// Row by row, page after page.
    patches: Vec<Patch>,
    grid: Grid,
}

impl Chart {
    pub(crate) fn new(inks: InkSet, size: Size, limit: Option<Percent>) -> Self {
        let most = limit.map_or(400, |limit| limit.0 as u32);
        let patches = match size {
            Size::Small => patches::small(&inks, most),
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

    pub(crate) fn patch_count(&self) -> usize {
        self.patches.len()
    }

    pub(crate) fn patch_millimetres(&self) -> u32 {
        self.grid.patch
    }

    pub(crate) fn page_millimetres(&self) -> [u32; 2] {
        self.grid.page_millimetres()
    }

    fn page_count(&self) -> usize {
        self.patches.len().div_ceil(self.grid.capacity())
    }

    /// `chart.tif` itself for one page, else `chart-1.tif` and so on.
    pub(crate) fn page_paths(&self, path: &Path) -> Vec<PathBuf> {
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
    pub(crate) fn reference(&self) -> String {
        reference::write(self)
    }

    /// Writes every page. None gets its name until all are drawn.
    pub(crate) fn write(
        &self,
        path: &Path,
        format: Format,
        compression: Compression,
        replace: bool,
    ) -> Result<(), OutputError> {
        let mut drawn: Vec<Output> = Vec::new();
        for (number, path) in self.page_paths(path).iter().enumerate() {
            drawn.push(Page::new(self, number).draw(path, format, compression, replace)?);
        }
        drawn
            .into_iter()
            .try_for_each(|page| page.finish().map(drop))
    }
}
