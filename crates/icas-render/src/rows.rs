//! Paints a band's rows from the stacks of their runs, and remembers each stack's inks.

use std::ops::Range;

use icas_pdf::scene::Scene;
use icas_plates::{Band, Object, Row, SOLID};
use rustc_hash::FxHashMap;

use crate::list::Lists;
use crate::mix::{Inks, Mixer};
use crate::paint::{Breaks, Cells, Sampler};
use crate::stack::Stack;
use crate::strip::{Drawer, Runs, Strip, strip_top};

/// A stack that varies is worked out in blocks of this many cells of a shading. A cell never spans
/// two blocks, so its value does not depend on what else was asked for.
const BLOCK_CELLS: usize = 32;
/// The most blocks that are worked out together. Their planes then stay in the fastest cache.
const BATCH_BLOCKS: usize = 16;
/// When a thread has met this many stacks, at about 200 bytes each, it forgets them.
const KEPT_STACKS: usize = 200_000;
/// The same for the tones of stacks that vary.
const KEPT_TONES: usize = 8 << 20;
/// Short runs of one tone are written this many at a time.
const STORE: usize = 8;

/// Paints bands for one thread.
pub(crate) struct RowPainter<'a> {
    scene: &'a Scene,
    lists: &'a Lists,
    /// The pixels of a block.
    block: usize,
    drawer: Drawer<'a>,
    strip: Box<Strip>,
    top: Option<i32>,
    /// By the stack's number.
    flats: Vec<Option<Flat>>,
    lines: FxHashMap<Stack, Line<'a>>,
    /// The last row of the strip before.
    above: Runs,
}

/// The inks of a stack that is the same everywhere.
struct Flat {
    /// The plates that have ink, with their tones.
    tones: Vec<(usize, u16)>,
    object: Object,
}

/// A row of a stack that varies, as far as it has been needed.
#[derive(Default)]
struct Line<'a> {
    /// With how far each was moved.
    samplers: Vec<(&'a dyn Sampler, [i32; 2])>,
    /// The row that it was last asked for. It holds for all rows with the same keys.
    y: Option<i32>,
    blocks: Range<usize>,
    is_known: Vec<bool>,
    plates: Vec<usize>,
    /// For each of those plates.
    tones: Vec<Vec<u16>>,
    object: Object,
}

impl<'a> RowPainter<'a> {
    pub(crate) fn new(scene: &'a Scene, lists: &'a Lists, step: i32) -> Self {
        Self {
            scene,
            lists,
            block: BLOCK_CELLS * step as usize,
            drawer: Drawer::new(scene, lists),
            strip: Box::default(),
            top: None,
            flats: Vec::new(),
            lines: FxHashMap::default(),
            above: Runs::default(),
        }
    }

    pub(crate) fn paint(&mut self, band: &mut Band) {
        for y in band.rows() {
            let row = y as i32;
            let knows_above = self.draw_strip(row) && y > band.rows().start;
            match knows_above && self.repeats(row) {
                true => band.repeat(y),
                false => self.paint_row(row, band.row_mut(y)),
            }
        }
    }

    /// Makes sure of the strip that holds a row. Returns whether the stacks of the rows before
    /// still have their numbers.
    fn draw_strip(&mut self, y: i32) -> bool {
        let top = strip_top(y);
        if self.top == Some(top) {
            return true;
        }
        let is_full = self.drawer.stacks.count() > KEPT_STACKS;
        if is_full {
            self.drawer = Drawer::new(self.scene, self.lists);
            self.flats.clear();
            self.lines.clear();
        }
        let before = self.top.replace(top).unwrap_or(top);
        self.lines
            .retain(|_, line| line.y.map(strip_top) == Some(before));
        if let Some(last) = self.strip.last_mut() {
            std::mem::swap(&mut self.above, last);
        }
        self.drawer.page(top, &mut self.strip);
        (self.flats).resize_with(self.drawer.stacks.count() + 1, || None);
        !is_full
    }

    /// Whether a row is the same as the one above, which was the last to be looked at.
    fn repeats(&mut self, y: i32) -> bool {
        let place = (y - strip_top(y)) as usize;
        let runs = &self.strip[place];
        let above = place
            .checked_sub(1)
            .map_or(&self.above, |above| &self.strip[above]);
        let stacks = &self.drawer.stacks;
        let mut varying = runs.painted().filter(|(.., stack)| stacks.varies(*stack));
        runs == above
            && varying.all(|(.., stack)| {
                self.lines
                    .get_mut(&stack)
                    .is_some_and(|line| line.moves_to(y))
            })
    }

    fn paint_row(&mut self, y: i32, row: &mut Row) {
        let mixer = Mixer {
            scene: self.scene,
            samplers: &self.lists.samplers,
            stacks: &self.drawer.stacks,
        };
        let mut runs = self.strip[(y - strip_top(y)) as usize].painted();
        while let Some((start, end, stack)) = runs.next() {
            let columns = start as usize..end as usize;
            if !mixer.stacks.varies(stack) {
                let flat =
                    self.flats[stack.index()].get_or_insert_with(|| Flat::new(&mixer, stack));
                for &(plate, tone) in &flat.tones {
                    row.paint(plate, columns.clone()).fill(tone);
                }
                row.cover(columns, flat.object);
                continue;
            }
            if !self.lines.contains_key(&stack) && self.lines.len().is_power_of_two() {
                let tones = self
                    .lines
                    .values()
                    .flat_map(|line| &line.tones)
                    .map(Vec::len);
                if tones.sum::<usize>() > KEPT_TONES {
                    self.lines.clear();
                }
            }
            let line =
                (self.lines.entry(stack)).or_insert_with(|| Line::new(self.lists, &mixer, stack));
            if !line.moves_to(y) {
                line.y = Some(y);
                line.is_known.fill(false);
            }
            let blocks = columns.start / self.block..columns.end.div_ceil(self.block);
            if !line.knows(blocks.clone()) {
                // What shows between letters is worked out in one go.
                let mut reach = columns.end;
                for (start, end, next) in runs.clone() {
                    if start as usize > reach + self.block
                        || reach > columns.end + BATCH_BLOCKS * self.block
                    {
                        break;
                    }
                    if next == stack {
                        reach = end as usize;
                    }
                }
                line.work_out(
                    &mixer,
                    stack,
                    blocks.start..reach.div_ceil(self.block),
                    self.block,
                    y,
                );
            }
            line.copy(columns, self.block, row);
        }
    }
}

impl Flat {
    fn new(mixer: &Mixer<'_>, stack: Stack) -> Self {
        let anywhere = Cells {
            middles: &[0],
            y: 0,
            shift: 0,
        };
        let Inks {
            plates,
            areas,
            object,
        } = mixer.inks(stack, anywhere);
        let tones = plates.into_iter().zip(areas.values.into_iter().map(tone));
        let tones = tones.filter(|(_, tone)| *tone > 0).collect();
        Self { tones, object }
    }
}

impl<'a> Line<'a> {
    fn new(lists: &'a Lists, mixer: &Mixer<'_>, stack: Stack) -> Self {
        let mut line = Self::default();
        mixer
            .stacks
            .paints(stack, [0; 2], true, &mut |paint, shift| {
                (line.samplers).extend(lists.samplers[paint].all().map(|sampler| (sampler, shift)));
            });
        line
    }

    /// Goes to another row, if that looks the same.
    fn moves_to(&mut self, y: i32) -> bool {
        let is_same = |own: i32| {
            let same_key = |(sampler, [_, down]): &(&dyn Sampler, [i32; 2])| {
                sampler.row_key(own - down) == sampler.row_key(y - down)
            };
            own == y || self.samplers.iter().all(same_key)
        };
        let moves = self.y.is_some_and(is_same);
        if moves {
            self.y = Some(y);
        }
        moves
    }

    fn knows(&self, blocks: Range<usize>) -> bool {
        let first = self.blocks.start;
        blocks.start >= first
            && blocks.end <= self.blocks.end
            && self.is_known[blocks.start - first..blocks.end - first]
                .iter()
                .all(|&known| known)
    }

    /// Works out those of some blocks that are not known.
    fn work_out(
        &mut self,
        mixer: &Mixer<'_>,
        stack: Stack,
        blocks: Range<usize>,
        block: usize,
        y: i32,
    ) {
        if self.blocks.is_empty() {
            self.blocks = blocks.start..blocks.start;
        }
        let before = self.blocks.start.saturating_sub(blocks.start);
        self.blocks = self.blocks.start - before..self.blocks.end.max(blocks.end);
        self.is_known
            .splice(..0, std::iter::repeat_n(false, before));
        self.is_known.resize(self.blocks.len(), false);
        for tones in &mut self.tones {
            tones.splice(..0, std::iter::repeat_n(0, before * block));
        }
        let mut first = blocks.start;
        while first < blocks.end {
            let known =
                &mut self.is_known[first - self.blocks.start..blocks.end - self.blocks.start];
            let count = known
                .iter()
                .take(BATCH_BLOCKS)
                .take_while(|&&known| !known)
                .count();
            known[..count].fill(true);
            if count > 0 {
                self.work_out_batch(mixer, stack, first..first + count, block, y);
            }
            first += count.max(1);
        }
    }

    fn work_out_batch(
        &mut self,
        mixer: &Mixer<'_>,
        stack: Stack,
        blocks: Range<usize>,
        block: usize,
        y: i32,
    ) {
        let mut breaks = Breaks::new((blocks.start * block) as i32..(blocks.end * block) as i32);
        breaks.mark_every(block as i32);
        for (sampler, [right, down]) in &self.samplers {
            breaks.shift = *right;
            sampler.mark(y - down, &mut breaks);
        }
        let borders = breaks.borders();
        let middles = Vec::from_iter(borders.windows(2).map(|cell| (cell[0] + cell[1]) / 2));
        let cells = Cells {
            middles: &middles,
            y,
            shift: 0,
        };
        let inks = mixer.inks(stack, cells);
        self.tones.resize(inks.plates.len(), Vec::new());
        for (tones, areas) in self.tones.iter_mut().zip(inks.areas.each()) {
            tones.resize(self.blocks.len() * block + STORE, 0);
            spread(
                areas,
                &borders,
                &mut tones[(blocks.start - self.blocks.start) * block..],
            );
        }
        self.plates = inks.plates;
        self.object = inks.object;
    }

    fn copy(&self, columns: Range<usize>, block: usize, row: &mut Row) {
        for (&plate, tones) in self.plates.iter().zip(&self.tones) {
            let tones = &tones[columns.start - self.blocks.start * block..][..columns.len()];
            // A plate that stays blank costs the later stages nothing.
            if tones
                .chunks(64)
                .any(|some| some.iter().fold(0, |any, tone| any | tone) != 0)
            {
                row.paint(plate, columns.clone()).copy_from_slice(tones);
            }
        }
        row.cover(columns, self.object);
    }
}

/// Writes each cell's tone to its pixels. `tones` begins at the first, and has room to spare.
fn spread(areas: &[f32], borders: &[i32], tones: &mut [u16]) {
    let first = borders[0];
    let length = (borders[areas.len()] - first) as usize;
    if length == areas.len() {
        return tones
            .iter_mut()
            .zip(areas)
            .for_each(|(to, &area)| *to = tone(area));
    }
    let mut beyond = [0; STORE];
    beyond.copy_from_slice(&tones[length..][..STORE]);
    for (cell, &area) in borders.windows(2).zip(areas) {
        let stored = [tone(area); STORE];
        let mut x = (cell[0] - first) as usize;
        while x < (cell[1] - first) as usize {
            tones[x..][..STORE].copy_from_slice(&stored);
            x += STORE;
        }
    }
    tones[length..][..STORE].copy_from_slice(&beyond);
}

/// A dot area from 0 to 1 in 16 bits.
#[inline]
fn tone(area: f32) -> u16 {
    // Adding 2²³ leaves the rounded whole number in the low bits, and unlike a cast it vectorises.
    const WHOLE: f32 = (1 << 23) as f32;
    let area = if area > 0.0 { area } else { 0.0 };
    let area = if area < 1.0 { area } else { 1.0 };
    (area * f32::from(SOLID) + WHOLE).to_bits() as u16
}
