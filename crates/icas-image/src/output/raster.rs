//! Uncompressed samples, which workers write straight into the mapped file.

use std::ops::Range;

use super::OutputError;
use super::bands::{self, Band};
use super::layout::{Buffer, Layout};
use super::pending::PendingFile;
use super::window::{self, Window};

/// The most that is written at a time, over all planes.
const SLAB_BYTES: usize = 32 << 20;
/// Larger outputs are written, not mapped. Reading ahead in a long mapping takes ever larger blocks of
/// memory, which a virtual machine is slow to supply, so the time would outgrow the size.
const MOST_MAPPED: u64 = 512 << 20;

/// Where a plane lies. `start` is even, so that 16-bit bands are aligned.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) file: usize,
    pub(super) start: u64,
}

/// Planes of plain samples at known places.
pub(super) struct Raster {
    layout: Layout,
    /// The layout's planes, then any that the format needs but no ink prints on.
    places: Vec<Place>,
}

impl Raster {
    pub(super) fn new(layout: Layout, places: Vec<Place>) -> Self {
        Self { layout, places }
    }

    pub(super) fn slab_rows(&self) -> u32 {
        self.layout.rows_in(SLAB_BYTES)
    }

    /// Claims the disk space of every file, so that a full disk shows before any work is done.
    pub(super) fn reserve(&self, files: &mut [PendingFile]) -> Result<(), OutputError> {
        for (index, file) in files.iter_mut().enumerate() {
            let places = self.places.iter().filter(|place| place.file == index);
            let last = places.map(|place| place.start).max().unwrap_or(0);
            file.reserve(last + self.layout.bytes(self.layout.height))?;
        }
        Ok(())
    }

    pub(super) fn write<S, E: From<OutputError> + Send>(
        &self,
        files: &[PendingFile],
        rows: Range<u32>,
        init: &(impl Fn() -> S + Sync),
        fill: &(impl Fn(&mut S, Range<u32>, Band<'_>) -> Result<(), E> + Sync),
    ) -> Result<(), E> {
        let layout = &self.layout;
        self.write_blanks(files, &rows)?;
        let Some(mut windows) = self.map(files, &rows) else {
            return self.write_unmapped(files, rows, init, fill);
        };
        let planes = windows.iter_mut().map(Window::bytes).collect();
        let tasks = bands::split_planes(planes, layout, rows, layout.band_rows).collect();
        let init = || (init(), Buffer::default());
        bands::share(tasks, init, |(state, staging), (rows, mut planes)| {
            for (plane, place) in planes.iter_mut().zip(&self.places) {
                window::prefault(plane).map_err(|cause| files[place.file].error(cause))?;
            }
            layout.fill(&mut planes, staging, |band| fill(state, rows, band))
        })
    }

    /// A window on `rows` of each plane, unless the output is too large, or a file has no reserved
    /// space or cannot be mapped.
    fn map(&self, files: &[PendingFile], rows: &Range<u32>) -> Option<Vec<Window>> {
        if self.layout.bytes(self.layout.height) * self.layout.planes() as u64 > MOST_MAPPED {
            return None;
        }
        let len = rows.len() * self.layout.row_bytes(0);
        let map = |place: &Place| {
            let file = files[place.file].reserved()?;
            Window::open(file, place.start + self.layout.bytes(rows.start), len).ok()
        };
        self.places[..self.layout.planes()]
            .iter()
            .map(map)
            .collect()
    }

    fn write_unmapped<S, E: From<OutputError> + Send>(
        &self,
        files: &[PendingFile],
        rows: Range<u32>,
        init: &(impl Fn() -> S + Sync),
        fill: &(impl Fn(&mut S, Range<u32>, Band<'_>) -> Result<(), E> + Sync),
    ) -> Result<(), E> {
        let layout = &self.layout;
        let tasks = bands::split(rows, layout.band_rows).collect();
        let init = || (init(), Buffer::default(), Buffer::default());
        bands::share(tasks, init, |(state, buffer, staging), rows| {
            let offset = layout.bytes(rows.start);
            let mut planes = buffer.planes(layout, &rows);
            layout.fill(&mut planes, staging, |band| fill(state, rows, band))?;
            for (plane, place) in planes.iter().zip(&self.places) {
                files[place.file].write_at(plane, place.start + offset)?;
            }
            Ok(())
        })
    }

    /// Only Photoshop has blank planes, and its value for no ink is all ones.
    fn write_blanks(&self, files: &[PendingFile], rows: &Range<u32>) -> Result<(), OutputError> {
        for place in &self.places[self.layout.planes()..] {
            let paper = vec![u8::MAX; rows.len() * self.layout.row_bytes(0)];
            files[place.file].write_at(&paper, place.start + self.layout.bytes(rows.start))?;
        }
        Ok(())
    }
}
