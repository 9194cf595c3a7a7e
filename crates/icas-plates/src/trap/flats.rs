//! Telling flat colours from photographs on a sheet that has no objects.
//!
//! A pixel is flat if it is in a square of four equal ones. A pixel beside a flat one is the soft edge
//! of a shape, and counts as the nearest colour among its flat neighbours. The rest is a picture.

use std::collections::BTreeMap;

use super::runs::{Cutter, stretch_end};
use crate::{Band, Object, Sheet};

/// The rows above and below one that are looked at.
pub(super) const CONTEXT_ROWS: u32 = 2;

pub(super) struct Flats<'a> {
    sheet: &'a Sheet,
    planes: &'a [usize],
    /// For the rows met lately, whether each pixel is flat.
    known: BTreeMap<u32, Vec<bool>>,
}

impl<'a> Flats<'a> {
    pub(super) fn new(sheet: &'a Sheet, planes: &'a [usize]) -> Self {
        Self {
            sheet,
            planes,
            known: BTreeMap::new(),
        }
    }

    /// Cuts a row of a band that holds its context.
    pub(super) fn cut(&mut self, band: &Band, y: u32, cutter: &mut Cutter<'_>) {
        let near = y.saturating_sub(1)..(y + 2).min(self.sheet.height);
        self.known.retain(|row, _| near.contains(row));
        for row in near {
            if !self.known.contains_key(&row) {
                self.known.insert(row, self.flat_pixels(band, row));
            }
        }
        let flat = &self.known[&y];
        let near = Vec::from_iter(self.known.iter().map(|(&row, flat)| (row, &flat[..])));
        let mut x = 0;
        while x < flat.len() {
            let end = stretch_end(flat, 0..flat.len(), x);
            if flat[x] {
                cutter.add_flats(band.row(y), y, x..end, Object::Fill);
            }
            for x in (x..end).take_while(|&x| !flat[x]) {
                match self.likeness(band, &near, x, y) {
                    Some(at) => cutter.add_flat(x..x + 1, Object::Fill, band.row(at.1), at),
                    None => cutter.add_varying(x..x + 1, Object::Picture),
                }
            }
            x = end;
        }
    }

    fn flat_pixels(&self, band: &Band, y: u32) -> Vec<bool> {
        let width = self.sheet.width as usize;
        let mut flat = vec![false; width];
        let below = Some(y + 1).filter(|&below| below < self.sheet.height);
        for other in y.checked_sub(1).into_iter().chain(below) {
            // Each stands for the square whose left column it has.
            let mut squares = vec![true; width - 1];
            for &plane in self.planes {
                let [own, other] = [y, other].map(|y| band.row(y).tones(plane));
                let pairs = own.iter().zip(&own[1..]).zip(other.iter().zip(&other[1..]));
                for (square, ((a, b), (c, d))) in squares.iter_mut().zip(pairs) {
                    *square &= (a == b) & (a == c) & (a == d);
                }
            }
            for start in [0, 1] {
                let pixels = flat[start..].iter_mut().zip(&squares);
                pixels.for_each(|(pixel, square)| *pixel |= square);
            }
        }
        flat
    }

    /// The pixel whose colour this one counts as. Paper is always itself, so that it stays clean.
    fn likeness(
        &self,
        band: &Band,
        near: &[(u32, &[bool])],
        x: usize,
        y: u32,
    ) -> Option<(usize, u32)> {
        let own = band.row(y);
        if self.planes.iter().all(|&plane| own.tones(plane)[x] == 0) {
            return Some((x, y));
        }
        let columns = x.saturating_sub(1)..(x + 2).min(self.sheet.width as usize);
        let neighbors = near.iter().flat_map(|&(y, flat)| {
            let columns = columns.clone().filter(|&x| flat[x]);
            columns.map(move |x| (x, y))
        });
        neighbors.min_by_key(|&(column, row)| {
            let apart = |&plane| own.tones(plane)[x].abs_diff(band.row(row).tones(plane)[column]);
            self.planes.iter().map(apart).map(u32::from).sum::<u32>()
        })
    }
}
