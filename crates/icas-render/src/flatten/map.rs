//! Which pixels belong to which piece.
//!
//! Pieces are painted from the largest to the smallest, and each runs on a little under those that
//! come after it. Two that only met would let the paper show between them in a viewer that smooths
//! edges.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Range, RangeInclusive};

use icas_pdf::Error;
use icas_pdf::scene::Scene;
use icas_plates::SOLID;
use rustc_hash::FxHashMap;

use crate::limits::within;
use crate::list::Lists;
use crate::mix::Mixer;
use crate::paint::Cells;
use crate::shape::Bounds;
use crate::stack::Stack;
use crate::strip::{Drawer, ROWS, Strip};

/// The side of a tile, in pixels. A piece reaches at least one tile beyond its own pixels.
const TILE: i32 = 64;
/// It keeps this far from the outer edge of what it runs under, where it would show as a fringe.
/// At 2400 dpi that is a pixel of a screen.
const MARGIN: i32 = 28;
/// Parts of a picture that are further apart than this many tiles become pictures of their own.
const GAP: i32 = 8;
/// The runs of a flattened area, which take 12 bytes each, and its stacks, which take some 200.
const RUNS: u64 = 50_000_000;
const STACKS: u64 = 2_000_000;

/// The plates that have ink, with their tones.
type FlatInks = Vec<(usize, u16)>;

#[derive(Clone, Copy, PartialEq)]
struct Run {
    start: i32,
    end: i32,
    look: u32,
}

/// All the pixels of one flat colour, or of one stack that varies.
struct Look {
    stack: Stack,
    flat: Option<FlatInks>,
    pixels: u64,
    /// By row and column.
    tiles: BTreeSet<[i32; 2]>,
    /// Its place in the order of painting.
    rank: u32,
}

/// Where one piece is.
pub(super) struct Region {
    look: u32,
    /// For each row of tiles, the columns of pixels that it may reach.
    reach: BTreeMap<i32, Vec<Range<i32>>>,
}

impl Region {
    /// It has no pixel outside these.
    pub(super) fn bounds(&self) -> Bounds {
        let boxes = self.reach.iter().flat_map(|(tile, reach)| {
            let rows = tile * TILE..(tile + 1) * TILE;
            reach
                .iter()
                .map(move |columns| Bounds::new(columns.clone(), rows.clone()))
        });
        boxes.fold(Bounds::EMPTY, Bounds::join)
    }

    /// The columns that it may reach in any of these rows. They may overlap.
    pub(super) fn columns(&self, rows: Range<i32>) -> impl Iterator<Item = &Range<i32>> {
        let tiles = rows.start.div_euclid(TILE)..=rows.end.div_euclid(TILE);
        self.reach.range(tiles).flat_map(|(_, reach)| reach)
    }
}

#[derive(Default)]
pub(super) struct Map {
    /// Each row that is not the same as the one above, with its runs.
    rows: Vec<(i32, Vec<Run>)>,
    looks: Vec<Look>,
    by_stack: FxHashMap<Stack, u32>,
    by_inks: FxHashMap<FlatInks, u32>,
}

impl Map {
    /// The stacks of `whole`, which `drawer` draws, wherever `flattened` has an object.
    pub(super) fn new(
        scene: &Scene,
        whole: &Lists,
        drawer: &mut Drawer<'_>,
        flattened: &Lists,
        sheet: Bounds,
    ) -> Result<Self, Error> {
        let mut map = Self::default();
        let mut finder = Drawer::new(scene, flattened);
        let mut covered: Box<Strip> = Box::default();
        let mut strip: Box<Strip> = Box::default();
        let mut count = 0;
        for top in sheet.rows().step_by(ROWS as usize) {
            finder.page(top, &mut covered);
            if covered.iter().any(|row| row.painted().next().is_some()) {
                drawer.page(top, &mut strip);
            }
            let mixer = Mixer {
                scene,
                samplers: &whole.samplers,
                stacks: &drawer.stacks,
            };
            for (row, y) in (top..sheet.bottom.min(top + ROWS)).enumerate() {
                let mut runs = Vec::new();
                let mut stacks = strip[row].painted().peekable();
                for (start, end, _) in covered[row].painted() {
                    while let Some(&(from, to, stack)) = stacks.peek().filter(|run| run.0 < end) {
                        if to > start {
                            map.push(&mut runs, &mixer, from.max(start)..to.min(end), stack);
                        }
                        if stacks.next_if(|_| to <= end).is_none() {
                            break;
                        }
                    }
                }
                count += map.add_row(y, runs);
            }
            within("the number of edges to flatten", count as f64, RUNS)?;
            let stacks = drawer.stacks.count() + finder.stacks.count();
            within("the number of overlaps to flatten", stacks as f64, STACKS)?;
        }
        map.rows.push((sheet.bottom, Vec::new()));
        map.rank();
        Ok(map)
    }

    fn push(
        &mut self,
        runs: &mut Vec<Run>,
        mixer: &Mixer<'_>,
        Range { start, end }: Range<i32>,
        stack: Stack,
    ) {
        let look = match self.by_stack.get(&stack) {
            Some(&look) => look,
            None => self.add_look(mixer, stack),
        };
        match runs.last_mut() {
            Some(last) if last.end == start && last.look == look => last.end = end,
            _ => runs.push(Run { start, end, look }),
        }
    }

    fn add_look(&mut self, mixer: &Mixer<'_>, stack: Stack) -> u32 {
        let flat = (!mixer.stacks.varies(stack)).then(|| {
            let inks = mixer.inks(
                stack,
                Cells {
                    middles: &[0],
                    y: 0,
                    shift: 0,
                },
            );
            let tones = inks
                .areas
                .values
                .into_iter()
                .map(|area| (area * f32::from(SOLID)).round() as u16);
            Vec::from_iter(
                inks.plates
                    .into_iter()
                    .zip(tones)
                    .filter(|(_, tone)| *tone > 0),
            )
        });
        let next = self.looks.len() as u32;
        let look = flat
            .clone()
            .map_or(next, |flat| *self.by_inks.entry(flat).or_insert(next));
        if look == next {
            self.looks.push(Look {
                stack,
                flat,
                pixels: 0,
                tiles: BTreeSet::new(),
                rank: 0,
            });
        }
        self.by_stack.insert(stack, look);
        look
    }

    /// Returns how many runs were stored.
    fn add_row(&mut self, y: i32, runs: Vec<Run>) -> usize {
        let is_new = self.rows.last().is_none_or(|(_, above)| *above != runs);
        for run in &runs {
            let look = &mut self.looks[run.look as usize];
            look.pixels += (run.end - run.start) as u64;
            if is_new || y % TILE == 0 {
                look.tiles.extend(
                    (run.start / TILE..=(run.end - 1) / TILE).map(|column| [y / TILE, column]),
                );
            }
        }
        let count = if is_new { runs.len() } else { 0 };
        self.rows.extend(is_new.then_some((y, runs)));
        count
    }

    /// Settles the order of painting.
    fn rank(&mut self) {
        let mut order = Vec::from_iter(0..self.looks.len());
        order.sort_by_key(|&look| std::cmp::Reverse(self.looks[look].pixels));
        for (look, rank) in order.into_iter().zip(0..) {
            self.looks[look].rank = rank;
        }
    }

    /// In the order of painting.
    pub(super) fn regions(&self) -> Vec<Region> {
        let mut regions = Vec::new();
        for (own, look) in self.looks.iter().zip(0..) {
            let parts = match own.flat {
                Some(_) => vec![Vec::from_iter(own.tiles.iter().copied())],
                None => clusters(&own.tiles),
            };
            regions.extend(parts.iter().map(|tiles| Region {
                look,
                reach: reach(tiles),
            }));
        }
        regions.sort_by_key(|region| self.looks[region.look as usize].rank);
        regions
    }

    pub(super) fn flat_inks(&self, region: &Region) -> Option<&FlatInks> {
        self.looks[region.look as usize].flat.as_ref()
    }

    pub(super) fn stack(&self, region: &Region) -> Stack {
        self.looks[region.look as usize].stack
    }

    /// Each row at which a piece's pixels may change, with the columns where they begin and end.
    pub(super) fn rows(&self, region: &Region) -> impl Iterator<Item = (i32, Vec<i32>)> {
        let rank = self.looks[region.look as usize].rank;
        region.reach.iter().flat_map(move |(&tile, reach)| {
            let bottom = (tile + 1) * TILE;
            let rows = self.changes(tile * TILE..bottom).into_iter();
            let rows = rows.map(move |y| (y, self.piece_row(y, reach, rank)));
            rows.chain((!region.reach.contains_key(&(tile + 1))).then(|| (bottom, Vec::new())))
        })
    }

    /// The first of some rows, and those in which the map changes or does so a margin away.
    fn changes(&self, rows: Range<i32>) -> BTreeSet<i32> {
        let near = &self.rows[self.rows.partition_point(|(y, _)| *y < rows.start - MARGIN)..];
        let near = near.iter().take_while(|(y, _)| *y < rows.end + MARGIN);
        let moved = near.flat_map(|(y, _)| [y - MARGIN, *y, y + MARGIN]);
        moved
            .chain([rows.start])
            .filter(|y| rows.contains(y))
            .collect()
    }

    /// A piece's own pixels in a row, and those under later pieces that are not near their edge.
    fn piece_row(&self, y: i32, reach: &[Range<i32>], rank: u32) -> Vec<i32> {
        let own = self.borders(y, reach, rank..=rank);
        let with_later = |y| self.borders(y, reach, rank..=u32::MAX);
        let level = with_later(y);
        let spans = level.as_chunks().0.iter();
        let spans = spans.map(|[start, end]| [start + MARGIN, end - MARGIN]);
        let mut under = Vec::from_iter(spans.filter(|[start, end]| start < end).flatten());
        for y in [y - MARGIN, y + MARGIN] {
            if !under.is_empty() {
                under = combined(&under, &with_later(y), |a, b| a && b);
            }
        }
        combined(&own, &under, |a, b| a || b)
    }

    /// Where the pixels of some ranks begin and end in a row.
    fn borders(&self, y: i32, reach: &[Range<i32>], ranks: RangeInclusive<u32>) -> Vec<i32> {
        let above = &self.rows[..self.rows.partition_point(|(top, _)| *top <= y)];
        let runs = above.last().map_or(&[][..], |(_, runs)| runs);
        let mut borders = Vec::new();
        for columns in reach {
            let near = runs[runs.partition_point(|run| run.end <= columns.start)..].iter();
            let near = near.take_while(|run| run.start < columns.end);
            for run in near.filter(|run| ranks.contains(&self.looks[run.look as usize].rank)) {
                let start = run.start.max(columns.start);
                if borders.pop_if(|end| *end == start).is_none() {
                    borders.push(start);
                }
                borders.push(run.end.min(columns.end));
            }
        }
        borders
    }
}

/// The borders of the pixels for which `holds`, given whether they are within each list's.
fn combined(first: &[i32], second: &[i32], holds: fn(bool, bool) -> bool) -> Vec<i32> {
    let mut borders = Vec::new();
    let mut passed = [0; 2];
    while let Some(&x) = first
        .get(passed[0])
        .into_iter()
        .chain(second.get(passed[1]))
        .min()
    {
        passed[0] += usize::from(first.get(passed[0]) == Some(&x));
        passed[1] += usize::from(second.get(passed[1]) == Some(&x));
        if holds(passed[0] % 2 == 1, passed[1] % 2 == 1) != (borders.len() % 2 == 1) {
            borders.push(x);
        }
    }
    borders
}

/// The tiles and their neighbours.
fn reach(tiles: &[[i32; 2]]) -> BTreeMap<i32, Vec<Range<i32>>> {
    let rows = tiles
        .iter()
        .flat_map(|&[row, column]| [row - 1, row, row + 1].map(|row| [row, column]));
    let mut reach: BTreeMap<i32, Vec<Range<i32>>> = BTreeMap::new();
    for [row, column] in BTreeSet::from_iter(rows.filter(|tile| tile[0] >= 0)) {
        let columns = (column - 1).max(0) * TILE..(column + 2) * TILE;
        let row = reach.entry(row).or_default();
        match row.last_mut() {
            Some(last) if last.end >= columns.start => last.end = columns.end,
            _ => row.push(columns),
        }
    }
    reach
}

/// Groups of tiles that lie near one another.
fn clusters(tiles: &BTreeSet<[i32; 2]>) -> Vec<Vec<[i32; 2]>> {
    let mut blocks: BTreeMap<[i32; 2], Vec<[i32; 2]>> = BTreeMap::new();
    for &tile in tiles {
        blocks
            .entry(tile.map(|place| place / GAP))
            .or_default()
            .push(tile);
    }
    let mut clusters = Vec::new();
    while let Some(first) = blocks.pop_first() {
        let mut cluster = Vec::new();
        let mut waiting = vec![first];
        while let Some(([row, column], tiles)) = waiting.pop() {
            cluster.extend(tiles);
            let around = (0..9).map(|place| [row + place / 3 - 1, column + place % 3 - 1]);
            waiting.extend(around.filter_map(|block| blocks.remove_entry(&block)));
        }
        clusters.push(cluster);
    }
    clusters
}
