//! The colours of shadings, sampled finely enough to be joined by straight lines.

use kurbo::{Affine, Circle, Point};

/// A gradient has a hard stop where some value changes by more than this within [`SUDDEN`].
const JUMP: f32 = 0.02;
/// As a share of its length.
const SUDDEN: f64 = 1e-3;

/// Colours along a line, or from one circle to another.
pub struct Gradient {
    /// From the course's space to the page.
    pub matrix: Affine,
    /// Where it goes from 0 to 1.
    pub course: Course,
    /// The colours on the way.
    pub ramp: Ramp,
}

/// Where a gradient runs.
#[derive(Clone, Copy)]
pub enum Course {
    /// Along a line.
    Axial {
        /// Its start.
        from: Point,
        /// Its end.
        to: Point,
    },
    /// From one circle to another.
    Radial {
        /// The first.
        from: Circle,
        /// The last.
        to: Circle,
        /// Whether circles go on before the first, and after the last.
        extends: [bool; 2],
    },
}

/// Colours on a square grid, row by row.
pub struct Field {
    /// From the unit square, which the grid spans, to the page.
    pub matrix: Affine,
    /// The nodes along each side.
    pub size: usize,
    /// Each node's values.
    pub values: Vec<f32>,
}

/// Triangles with values at their corners.
#[derive(Default)]
pub struct Mesh {
    /// The corners.
    pub points: Vec<Point>,
    /// Each corner's colour, or its place on the ramp.
    pub values: Vec<f32>,
    /// In the order of painting.
    pub triangles: Vec<[u32; 3]>,
    /// The colours, if the corners have places.
    pub ramp: Option<Ramp>,
}

/// A function of one value, in pieces that each have their own even samples.
pub struct Ramp {
    /// What 0 and 1 stand for.
    domain: [f64; 2],
    pieces: Vec<Piece>,
    channels: usize,
    values: Vec<f32>,
}

struct Piece {
    start: f64,
    /// The samples for each unit of the domain.
    density: f64,
    first: usize,
    count: usize,
    /// The hard stops before it.
    stretch: usize,
}

impl Ramp {
    /// Piece `n` runs from `bounds[n]` to the next, and has `counts[n]` of the colours.
    pub(super) fn new(
        domain: [f64; 2],
        bounds: &[f64],
        counts: &[usize],
        values: Vec<f32>,
    ) -> Self {
        let channels = values.len() / counts.iter().sum::<usize>();
        let color = |sample: usize| values[sample * channels..][..channels].iter();
        let differ = |a, b| color(a).zip(color(b)).any(|(a, b)| (a - b).abs() > JUMP);
        let length = bounds[counts.len()] - bounds[0];
        let mut pieces: Vec<Piece> = Vec::new();
        for (ends, &count) in bounds.windows(2).zip(counts) {
            let first = pieces.last().map_or(0, |last| last.first + last.count);
            let is_steep = ends[1] - ends[0] < SUDDEN * length && differ(first, first + count - 1);
            let jumps = is_steep || differ(first.saturating_sub(1), first);
            pieces.push(Piece {
                start: ends[0],
                density: (count - 1) as f64 / (ends[1] - ends[0]),
                first,
                count,
                stretch: pieces
                    .last()
                    .map_or(0, |last| last.stretch + usize::from(jumps)),
            });
        }
        Self {
            domain,
            pieces,
            channels,
            values,
        }
    }

    /// The values of one colour.
    pub fn channels(&self) -> usize {
        self.channels
    }

    /// Whether it has hard stops.
    pub fn has_jumps(&self) -> bool {
        self.pieces.last().is_some_and(|last| last.stretch > 0)
    }

    /// The number of hard stops before a place.
    #[inline]
    pub fn stretch(&self, share: f64) -> usize {
        self.find(share).0.stretch
    }

    /// Appends the colour at a place.
    #[inline]
    pub fn push(&self, share: f64, colors: &mut Vec<f32>) {
        let (piece, position) = self.find(share);
        let step = (position as usize).min(piece.count - 2);
        let part = (position - step as f64).clamp(0.0, 1.0) as f32;
        let (below, above) =
            self.values[(piece.first + step) * self.channels..].split_at(self.channels);
        colors.extend(
            below
                .iter()
                .zip(above)
                .map(|(below, above)| below + part * (above - below)),
        );
    }

    #[inline]
    fn find(&self, share: f64) -> (&Piece, f64) {
        let at = self.domain[0] + share * (self.domain[1] - self.domain[0]);
        let after = self.pieces.partition_point(|piece| piece.start <= at);
        let piece = &self.pieces[after.saturating_sub(1)];
        (piece, (at - piece.start) * piece.density)
    }
}
