//! One row of pixels, which knows where its ink is so that nobody need look at the rest.

use std::ops::Range;

use crate::Sheet;

/// The tone of solid ink. No ink is 0.
pub const SOLID: u16 = u16::MAX;

/// The kind of object that a pixel shows: that of the topmost one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Object {
    /// Nothing is painted here. An object that is painted white is not paper.
    #[default]
    Paper,
    /// A shape in one colour.
    Fill,
    /// A stroke.
    Line,
    /// A stroke or bar of up to [`Object::THIN_LINE_POINTS`].
    ThinLine,
    /// Type.
    Text,
    /// Type of up to [`Object::SMALL_TEXT_POINTS`].
    SmallText,
    /// A picture.
    Picture,
    /// A shading.
    Gradient,
    /// A mixture of transparent objects.
    Blend,
    /// A mark that prints on every plate.
    Registration,
}

impl Object {
    /// Up to this width in points, two usual traps of 0.25 pt would meet in the middle of a line.
    pub const THIN_LINE_POINTS: f64 = 0.5;
    /// Up to this size in points, the stems of type are little wider than a thin line.
    pub const SMALL_TEXT_POINTS: f64 = 8.0;

    /// Whether its colour changes from pixel to pixel.
    pub fn varies(self) -> bool {
        matches!(self, Self::Picture | Self::Gradient | Self::Blend)
    }
}

/// The planes of one row. Outside a plane's inked columns, every tone is 0.
#[derive(Clone, Debug, Default)]
pub struct Row {
    width: usize,
    /// Plane after plane. The system supplies no memory for those that are never painted.
    tones: Vec<u16>,
    inked: Vec<Range<usize>>,
    /// Empty unless the sheet has objects.
    objects: Vec<Object>,
    /// Outside these columns, every object is paper.
    covered: Range<usize>,
}

impl Row {
    /// A row of bare paper.
    pub fn new(sheet: &Sheet) -> Self {
        let width = sheet.width as usize;
        Self {
            width,
            tones: vec![0; width * sheet.planes()],
            inked: vec![0..0; sheet.planes()],
            objects: vec![Object::Paper; if sheet.has_objects { width } else { 0 }],
            covered: 0..0,
        }
    }

    /// The number of planes.
    #[inline]
    pub fn planes(&self) -> usize {
        self.inked.len()
    }

    /// The columns of a plane that may have ink.
    #[inline]
    pub fn inked(&self, plane: usize) -> Range<usize> {
        self.inked[plane].clone()
    }

    /// The columns in which any of these planes may have ink.
    pub fn inked_in(&self, planes: &[usize]) -> Range<usize> {
        (planes.iter()).fold(0..0, |all, &plane| spanning(all, self.inked(plane)))
    }

    /// A whole plane.
    #[inline]
    pub fn tones(&self, plane: usize) -> &[u16] {
        &self.tones[plane * self.width..][..self.width]
    }

    /// Some columns of a plane, to be changed. They count as inked from now on.
    #[inline]
    pub fn paint(&mut self, plane: usize, columns: Range<usize>) -> &mut [u16] {
        self.inked[plane] = spanning(self.inked(plane), columns.clone());
        &mut self.tones[plane * self.width..][..self.width][columns]
    }

    /// Sets some columns of a plane to one tone. Knocking out where there is no ink costs nothing.
    #[inline]
    pub fn fill(&mut self, plane: usize, columns: Range<usize>, tone: u16) {
        let columns = match tone {
            0 => common(columns, self.inked(plane)),
            _ => columns,
        };
        self.paint(plane, columns).fill(tone);
    }

    /// Sets a whole plane that has no ink yet.
    pub fn set(&mut self, plane: usize, tones: &[u16]) {
        let first = tones.iter().position(|&tone| tone != 0).unwrap_or(0);
        let end = tones[first..].iter().rposition(|&tone| tone != 0);
        let columns = first..end.map_or(first, |last| first + last + 1);
        self.paint(plane, columns.clone())
            .copy_from_slice(&tones[columns]);
    }

    /// The object in each column, or none at all if the sheet has no objects.
    #[inline]
    pub fn objects(&self) -> &[Object] {
        &self.objects
    }

    /// The columns that may show anything but [`Object::Paper`].
    #[inline]
    pub fn covered(&self) -> Range<usize> {
        self.covered.clone()
    }

    /// Says which object some columns show. It does nothing if the sheet has no objects.
    #[inline]
    pub fn cover(&mut self, columns: Range<usize>, object: Object) {
        if !self.objects.is_empty() {
            self.covered = spanning(self.covered(), columns.clone());
            self.objects[columns].fill(object);
        }
    }

    /// Makes it bare paper.
    pub fn clear(&mut self) {
        for (plane, inked) in self.inked.iter_mut().enumerate() {
            self.tones[plane * self.width..][std::mem::take(inked)].fill(0);
        }
        self.objects[std::mem::take(&mut self.covered)].fill(Object::Paper);
    }

    /// Copies a plane of another row to one that has no ink yet, `shift` columns to the right.
    pub fn copy_plane(&mut self, plane: usize, from: &Self, from_plane: usize, shift: usize) {
        let inked = from.inked(from_plane);
        self.paint(plane, inked.start + shift..inked.end + shift)
            .copy_from_slice(&from.tones(from_plane)[inked]);
    }

    /// Copies the objects of another row to this bare one, if both have any.
    pub fn copy_objects(&mut self, from: &Self, shift: usize) {
        if !self.objects.is_empty() && !from.covered.is_empty() {
            self.covered = from.covered.start + shift..from.covered.end + shift;
            self.objects[self.covered.clone()].copy_from_slice(&from.objects[from.covered()]);
        }
    }

    /// Copies all of a row with the same planes to this bare one, `shift` columns to the right.
    pub fn copy(&mut self, from: &Self, shift: usize) {
        (0..from.planes()).for_each(|plane| self.copy_plane(plane, from, plane, shift));
        self.copy_objects(from, shift);
    }
}

/// The shortest range that holds both.
#[inline]
pub(crate) fn spanning(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    match (a.is_empty(), b.is_empty()) {
        (_, true) => a,
        (true, false) => b,
        (false, false) => a.start.min(b.start)..a.end.max(b.end),
    }
}

/// What two ranges share. It can index a slice even when it is empty.
#[inline]
pub(crate) fn common(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    let both = a.start.max(b.start)..a.end.min(b.end);
    if both.is_empty() { 0..0 } else { both }
}
