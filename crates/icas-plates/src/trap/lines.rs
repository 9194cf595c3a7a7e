//! The runs and edges of the rows around a band.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use super::flats::Flats;
use super::rules::{Effect, Rules, Side};
use super::runs::{Cutter, Run, key_of, side_at, stretch_end};
use crate::row::common;
use crate::{Band, Object, Sheet};

/// The pairs of colours whose effects are remembered. A page has few, but for its pictures.
const REMEMBERED: usize = 512;

/// Pixels that act on a colour which they touch.
pub(super) struct Edge {
    pub(super) columns: Range<usize>,
    /// The key of the runs that they act on.
    pub(super) target: u64,
    pub(super) effect: Arc<Effect>,
}

/// What is known of one row.
pub(super) struct Line {
    pub(super) runs: Arc<[Run]>,
    /// Its pixels that act on the row itself.
    sideways: Arc<[Edge]>,
    /// The pixels just above it that act on this row and those below.
    downwards: Vec<Edge>,
    /// Its pixels that act on the rows above.
    upwards: Vec<Edge>,
}

/// Neighbouring lines. Each depends on the sheet alone, so the traps do not depend on the bands.
pub(super) struct Lines<'a> {
    top: u32,
    lines: VecDeque<Line>,
    cutter: Cutter<'a>,
    /// `None` if the sheet has objects.
    flats: Option<Flats<'a>>,
    judge: Judge<'a>,
}

/// The keys of a colour and its neighbour, and what the neighbour does to it.
type Verdict = ([u64; 2], Option<Arc<Effect>>);

struct Judge<'a> {
    rules: &'a Rules,
    /// Whether pictures are real objects, with edges of their own.
    has_objects: bool,
    verdicts: Vec<Verdict>,
    tones: [Vec<u16>; 2],
}

/// A pixel of a run.
#[derive(Clone, Copy)]
struct Pixel<'a> {
    run: &'a Run,
    x: usize,
    y: u32,
}

impl<'a> Lines<'a> {
    pub(super) fn new(sheet: &'a Sheet, rules: &'a Rules) -> Self {
        Self {
            top: 0,
            lines: VecDeque::new(),
            cutter: Cutter::new(rules),
            flats: (!sheet.has_objects).then(|| Flats::new(sheet, &rules.planes)),
            judge: Judge {
                rules,
                has_objects: sheet.has_objects,
                verdicts: vec![([0; 2], None); REMEMBERED],
                tones: Default::default(),
            },
        }
    }

    fn rows(&self) -> Range<u32> {
        self.top..self.top + self.lines.len() as u32
    }

    /// Makes these rows known. The edges between the first and the row above it may not be.
    pub(super) fn cover(&mut self, band: &Band, rows: Range<u32>) {
        match self.rows().contains(&rows.start) {
            true => drop(self.lines.drain(..(rows.start - self.top) as usize)),
            false => self.lines.clear(),
        }
        self.top = rows.start;
        for y in self.rows().end..rows.end {
            let line = self.line(band, y);
            self.lines.push_back(line);
        }
    }

    fn line(&mut self, band: &Band, y: u32) -> Line {
        let above = self.lines.back();
        match (&mut self.flats, above.filter(|_| band.repeats(y))) {
            (Some(flats), _) => flats.cut(band, y, &mut self.cutter),
            (None, None) => self.cutter.add_objects(band.row(y), y),
            (None, Some(above)) => {
                return Line {
                    runs: Arc::clone(&above.runs),
                    sideways: Arc::clone(&above.sideways),
                    downwards: Vec::new(),
                    upwards: Vec::new(),
                };
            }
        }
        let runs: Arc<[Run]> = self.cutter.finish().collect();
        let mut sideways = Vec::new();
        for (left, right) in runs.iter().zip(&runs[1..]) {
            let x = right.columns.start;
            let pair = [(left, x - 1), (right, x)].map(|(run, x)| Pixel { run, x, y });
            sideways.extend(self.judge.edge(band, pair[0], pair[1], 1));
            sideways.extend(self.judge.edge(band, pair[1], pair[0], 1));
        }
        let mut line = Line {
            runs,
            sideways: sideways.into(),
            downwards: Vec::new(),
            upwards: Vec::new(),
        };
        if let Some(above) = above {
            self.judge
                .add_edges_between(band, &above.runs, y, &mut line);
        }
        line
    }

    pub(super) fn at(&self, y: u32) -> &Line {
        &self.lines[(y - self.top) as usize]
    }

    /// Whether no edge lies along the top of any of these rows.
    pub(super) fn is_even(&self, rows: Range<u32>) -> bool {
        let mut lines = rows.map(|y| self.at(y));
        lines.all(|line| line.downwards.is_empty() && line.upwards.is_empty())
    }

    /// The edges that may act on a row, in lists that each come with how many rows away they are.
    pub(super) fn edges_near(&self, y: u32, reach: u32) -> impl Iterator<Item = (&[Edge], u32)> {
        let line = move |y: Option<u32>| self.lines.get(y?.checked_sub(self.top)? as usize);
        let vertical = (1..=reach).flat_map(move |away| {
            let above = line((y + 1).checked_sub(away)).map_or(&[][..], |line| &line.downwards);
            let below = line(Some(y + away)).map_or(&[][..], |line| &line.upwards);
            [(above, away), (below, away)]
        });
        [(&*self.at(y).sideways, 0)].into_iter().chain(vertical)
    }
}

impl Judge<'_> {
    /// Finds the edges between row `y` and the runs of the row above it.
    fn add_edges_between(&mut self, band: &Band, above: &[Run], y: u32, line: &mut Line) {
        let mut uppers = above.iter().peekable();
        let mut lowers = line.runs.iter().peekable();
        while let (Some(&upper), Some(&lower)) = (uppers.peek(), lowers.peek()) {
            let Range { start: mut x, end } = common(upper.columns.clone(), lower.columns.clone());
            while x < end && upper.key != lower.key && self.may_meet(upper, lower) {
                let pair = [(upper, y - 1), (lower, y)].map(|(run, y)| Pixel { run, x, y });
                let next = pair
                    .iter()
                    .fold(end, |end, &pixel| self.color_end(band, pixel, end));
                line.downwards
                    .extend(self.edge(band, pair[1], pair[0], next - x));
                line.upwards
                    .extend(self.edge(band, pair[0], pair[1], next - x));
                x = next;
            }
            uppers.next_if(|run| run.columns.end == end);
            lowers.next_if(|run| run.columns.end == end);
        }
    }

    /// The column at which a pixel's colour ends, or `end` if that comes first.
    fn color_end(&self, band: &Band, pixel: Pixel<'_>, end: usize) -> usize {
        let planes = self
            .rules
            .planes
            .iter()
            .filter(|_| pixel.run.object.varies());
        planes.fold(end, |end, &plane| {
            stretch_end(&band.row(pixel.y).tones(plane)[..end], 0..end, pixel.x)
        })
    }

    /// Whether runs of two kinds can need a trap at all.
    fn may_meet(&self, a: &Run, b: &Run) -> bool {
        let objects = [a.object, b.object];
        let varying = objects.iter().filter(|object| object.varies()).count();
        // A shadow or a glaze on a picture has no edge of its own.
        let is_inside_picture = (varying == 2 && objects.contains(&Object::Blend))
            || (varying > 0 && !self.has_objects);
        let is_outline = (a.is_paper && !b.is_rich_black) || (b.is_paper && !a.is_rich_black);
        !is_inside_picture && !is_outline && !objects.contains(&Object::Registration)
    }

    /// What `length` pixels from `other` on do to the colour of `own`, which they touch.
    fn edge(
        &mut self,
        band: &Band,
        own: Pixel<'_>,
        other: Pixel<'_>,
        length: usize,
    ) -> Option<Edge> {
        if own.run.is_paper || !self.may_meet(own.run, other.run) {
            return None;
        }
        let rules = self.rules;
        let has_objects = self.has_objects;
        // A soft edge counts as the flat colour beside it.
        let place = |pixel: Pixel<'_>| match has_objects {
            true => (pixel.x, pixel.y),
            false => pixel.run.sample,
        };
        let read = |pixel: Pixel<'_>, tones: &mut Vec<u16>| {
            let (x, y) = place(pixel);
            key_of(side_at(rules, band.row(y), x, pixel.run.object, tones))
        };
        let pixels = [own, other];
        let keys = [0, 1].map(|side| match pixels[side].run.object.varies() {
            true => read(pixels[side], &mut self.tones[side]),
            false => pixels[side].run.key,
        });
        let verdict = &mut self.verdicts[(keys[0] ^ keys[1] >> 1) as usize % REMEMBERED];
        if verdict.0 != keys {
            for (pixel, tones) in pixels.into_iter().zip(&mut self.tones) {
                read(pixel, tones);
            }
            let side = |side: usize| Side {
                tones: &self.tones[side],
                object: pixels[side].run.object,
            };
            *verdict = (keys, rules.effect(side(0), side(1)).map(Arc::new));
        }
        Some(Edge {
            effect: verdict.1.clone()?,
            columns: other.x..other.x + length,
            target: own.run.key,
        })
    }
}
