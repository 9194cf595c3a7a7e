//! How much ink a sheet takes.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use icas_core::kernel::{Sample, Tally};
use icas_profile::{Backend, MAX_INKS, Percent};

use crate::row::common;
use crate::{Band, ColorantKind, Error, Object, Row, SOLID, Sheet, Watcher};

/// Counts ink. Its sums are whole numbers, so they depend on neither bands nor threads.
pub struct InkCount {
    backend: Backend,
    size: [u32; 2],
    /// The planes of the press's inks, and then each other colorant on its own.
    groups: Vec<Vec<usize>>,
    /// Strips of equal width that run down the sheet, as a press's ink keys feed them.
    zones: Vec<Range<usize>>,
    /// For each colorant, the sum of its tones in each zone.
    sums: Vec<Vec<AtomicU64>>,
    highest: AtomicU32,
}

impl InkCount {
    /// An empty count, in at least one zone.
    pub fn new(sheet: &Sheet, zones: usize, backend: Backend) -> Self {
        let edge = |zone: usize| zone * sheet.width as usize / zones;
        let mut process = sheet.planes_of(&[ColorantKind::Process]);
        process.truncate(MAX_INKS);
        let others = (0..sheet.colorants.len()).filter(|plane| !process.contains(plane));
        let others = Vec::from_iter(others.map(|plane| vec![plane]));
        let sums = |_| (0..zones).map(|_| AtomicU64::new(0)).collect();
        Self {
            backend,
            size: [sheet.width, sheet.height],
            groups: [vec![process], others].concat(),
            zones: (0..zones).map(|zone| edge(zone)..edge(zone + 1)).collect(),
            sums: sheet.colorants.iter().map(sums).collect(),
            highest: AtomicU32::new(0),
        }
    }

    /// The mean dot area of each colorant.
    pub fn means(&self) -> Vec<Percent> {
        let sum = |zones: &Vec<AtomicU64>| zones.iter().map(|sum| sum.load(Relaxed)).sum();
        let mean = |zones| self.mean(sum(zones), self.size[0] as usize);
        self.sums.iter().map(mean).collect()
    }

    /// The mean dot area of one colorant in each zone, from the left.
    pub fn zones(&self, plane: usize) -> Vec<Percent> {
        let zones = self.sums[plane].iter().zip(&self.zones);
        Vec::from_iter(zones.map(|(sum, zone)| self.mean(sum.load(Relaxed), zone.len())))
    }

    /// The most of the press's inks in any pixel. Spots and registration marks do not count.
    pub fn highest_total(&self) -> Percent {
        Percent(100.0 * f64::from(self.highest.load(Relaxed)) / f64::from(SOLID))
    }

    fn mean(&self, sum: u64, columns: usize) -> Percent {
        let pixels = (columns as u64 * u64::from(self.size[1])).max(1);
        Percent(100.0 * sum as f64 / (f64::from(SOLID) * pixels as f64))
    }

    /// Counts `rows` equal rows of some planes, and returns the highest total among them.
    fn add(&self, row: &Row, planes: &[usize], rows: u64) -> u32 {
        let inked = row.inked_in(planes);
        let mut highest = 0;
        for (zone, columns) in self.zones.iter().enumerate() {
            let columns = common(columns.clone(), inked.clone());
            if columns.is_empty() {
                continue;
            }
            let tones = |&plane: &usize| bytemuck::cast_slice(&row.tones(plane)[columns.clone()]);
            let tones: Vec<&[u8]> = planes.iter().map(tones).collect();
            let mut tally = Tally::default();
            tally.add_planar(self.backend, &tones, Sample::U16);
            for (&plane, sum) in planes.iter().zip(tally.sums) {
                self.sums[plane][zone].fetch_add(sum * rows, Relaxed);
            }
            highest = highest.max(tally.highest);
        }
        highest
    }

    fn raise_highest(&self, row: &Row, planes: &[usize], highest: u32) {
        if highest <= self.highest.load(Relaxed) {
            return;
        }
        let total = |x: usize| planes.iter().map(|&p| u32::from(row.tones(p)[x])).sum();
        let is_artwork = |&x: &usize| row.objects()[x] != Object::Registration;
        let highest = match row.covered().all(|x| is_artwork(&x)) {
            true => Some(highest),
            false => row.inked_in(planes).filter(is_artwork).map(total).max(),
        };
        self.highest.fetch_max(highest.unwrap_or(0), Relaxed);
    }
}

impl Watcher for InkCount {
    fn see(&self, band: &Band, rows: Range<u32>) -> Result<(), Error> {
        let mut inked = Vec::new();
        for (run, row) in band.runs(rows) {
            for (index, group) in self.groups.iter().enumerate() {
                inked.clear();
                inked.extend(group.iter().filter(|&&plane| !row.inked(plane).is_empty()));
                let highest = self.add(row, &inked, run.len() as u64);
                if index == 0 {
                    self.raise_highest(row, &inked, highest);
                }
            }
        }
        Ok(())
    }
}
