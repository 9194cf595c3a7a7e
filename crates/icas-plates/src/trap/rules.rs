//! What one colour does to another that it meets. The figures are the usual ones of page layout
//! programs, unless it says otherwise.

use icas_profile::Ink;

use super::Trapping;
use crate::{ColorantKind, Length, Object, SOLID, Sheet};

/// A gap can open only if each colour has this much more of some ink than the other: 5 points. The
/// usual 10 would leave light tints without a trap.
const STEP: u16 = SOLID / 20;

/// An ink of this density counts as black, and so does a tone of it from 95%. Separated blacks often
/// fall just short of the usual 100%.
const BLACK_DENSITY: f64 = 1.6;
const BLACK_TONE: u16 = SOLID - SOLID / 20;

/// Above this ratio of the lighter colour's density to the darker's, the trap slides towards the
/// centre line, which it reaches when they are equal.
const SLIDING: f64 = 0.7;
/// It slides in this many steps of its width.
const STEPS: usize = 16;
/// Added to each part of a trap that has slid, in pixels. Two parts that are rounded to pixels could
/// otherwise be narrower together than the whole, on a slanting edge.
const SLACK: f64 = 0.35;

/// The most that a background spreads under small type in colour: a third of a stem of 4 pt type.
const SMALL_TEXT_CHOKE: Length = Length::points(0.1);

/// The least width in pixels. It reaches the diagonal neighbours.
const LEAST_WIDTH: f64 = 0.75;

/// The reaches that follow those of 0 to [`STEPS`] parts of the width.
const BLACK: usize = STEPS + 1;
const SMALL: usize = STEPS + 2;

pub(super) struct Rules {
    /// The planes that are colours. No other is trapped, or trapped to.
    pub(super) planes: Vec<usize>,
    /// The most rows that a trap spans.
    pub(super) reach: u32,
    /// For each of those planes.
    inks: Vec<TrappedInk>,
    /// For each reach, the columns that it spans at 0, 1, 2… rows from an edge.
    reaches: Vec<Vec<usize>>,
}

struct TrappedInk {
    density: f64,
    is_black: bool,
}

/// One side of an edge.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    /// One for each of [`Rules::planes`].
    pub(super) tones: &'a [u16],
    pub(super) object: Object,
}

/// What is done to one side of an edge. Each tone comes with its plane.
pub(super) struct Effect {
    /// The reach within which tones rise to at least `raised`.
    pub(super) spread: Option<usize>,
    pub(super) raised: Vec<(usize, u16)>,
    /// The reach within which tones fall to at most `lowered`.
    pub(super) keep_away: Option<usize>,
    pub(super) lowered: Vec<(usize, u16)>,
    /// Whether it acts on a picture or the like, in which there may be bare paper.
    pub(super) meets_paper: bool,
}

impl Rules {
    pub(super) fn new(sheet: &Sheet, dpi: [f64; 2], trapping: Trapping) -> Self {
        let planes = sheet.planes_of(&[ColorantKind::Process, ColorantKind::Spot]);
        let black = Ink::process_inks(&sheet.names())[3];
        let ink = |&plane: &usize| {
            let density = -sheet.colorants[plane]
                .color
                .to_xyz()
                .y
                .clamp(0.001, 1.0)
                .log10();
            TrappedInk {
                is_black: black == Some(plane) || density >= BLACK_DENSITY,
                density,
            }
        };
        let pixels = |length: Length| dpi.map(|dpi| length.pixels(dpi).max(LEAST_WIDTH));
        let width = pixels(trapping.width);
        let part = |steps: usize| {
            width.map(|width| width.min(width * steps as f64 / STEPS as f64 + SLACK))
        };
        let small = [0, 1].map(|axis| width[axis].min(SMALL_TEXT_CHOKE.pixels(dpi[axis])));
        let radii = (0..=STEPS)
            .map(part)
            .chain([pixels(trapping.black_width), small]);
        let reaches = Vec::from_iter(radii.map(disc));
        Self {
            inks: planes.iter().map(ink).collect(),
            reach: reaches.iter().map(Vec::len).max().unwrap_or(1) as u32 - 1,
            planes,
            reaches,
        }
    }

    /// The columns that a reach spans so many rows from an edge, if it gets that far.
    pub(super) fn across(&self, reach: usize, rows_away: u32) -> Option<usize> {
        self.reaches[reach].get(rows_away as usize).copied()
    }

    /// Whether a colour is black with other inks under it.
    pub(super) fn is_rich_black(&self, side: Side<'_>) -> bool {
        let mut tones = self.inks.iter().zip(side.tones);
        self.is_black(side) && tones.any(|(ink, &tone)| !ink.is_black && tone > 0)
    }

    fn is_black(&self, side: Side<'_>) -> bool {
        let mut tones = self.inks.iter().zip(side.tones);
        !side.object.varies() && tones.any(|(ink, &tone)| ink.is_black && tone >= BLACK_TONE)
    }

    /// The neutral density of a colour, which is the sum of its tints'.
    fn density(&self, side: Side<'_>) -> f64 {
        let of_tint = |(ink, &tone): (&TrappedInk, &u16)| {
            let absorbed = 1.0 - 10f64.powf(-0.6 * ink.density);
            -1.7 * (1.0 - f64::from(tone) / f64::from(SOLID) * absorbed).log10()
        };
        let tints = self.inks.iter().zip(side.tones);
        tints.filter(|(_, tone)| **tone > 0).map(of_tint).sum()
    }

    /// What `other` does to the pixels of `own` that are near it. `own` is not paper.
    pub(super) fn effect(&self, own: Side<'_>, other: Side<'_>) -> Option<Effect> {
        let is_under_black = self.is_black(own) && !self.is_black(other);
        let reach = match is_under_black {
            true => BLACK,
            false => self.reach_into(own, other)?,
        };
        let mut raised = Vec::new();
        let mut lowered = Vec::new();
        let mut adds = false;
        for (index, &plane) in self.planes.iter().enumerate() {
            // Black keeps its shape.
            if is_under_black && self.inks[index].is_black {
                continue;
            }
            let tone = other.tones[index];
            adds |= tone > own.tones[index];
            // A tone that is no higher here may be so further in, or after a keep-away.
            if tone > own.tones[index] || (tone > 0 && (is_under_black || own.object.varies())) {
                raised.push((plane, tone));
            }
            if is_under_black && tone < own.tones[index] {
                lowered.push((plane, tone));
            }
        }
        // A colour that only runs on under black, as under overprinting type, needs nothing.
        (adds || !lowered.is_empty()).then(|| Effect {
            spread: (!raised.is_empty()).then_some(reach),
            keep_away: (!lowered.is_empty()).then_some(reach),
            meets_paper: own.object.varies(),
            raised,
            lowered,
        })
    }

    /// How far `other` spreads into `own`, which is not the only black of the two.
    fn reach_into(&self, own: Side<'_>, other: Side<'_>) -> Option<usize> {
        let exceeds = |a: Side<'_>, b: Side<'_>| {
            let mut tones = a.tones.iter().zip(b.tones);
            tones.any(|(a, b)| a.saturating_sub(*b) > STEP)
        };
        let is_only_black = self.is_black(other) && !self.is_black(own);
        if is_only_black || !exceeds(own, other) || !exceeds(other, own) {
            return None;
        }
        let [density, others] = [own, other].map(|side| self.density(side));
        let ratio = density.min(others) / density.max(others);
        // Fine shapes would change their weight if the darker colour moved at all.
        let is_fine = |side: Side<'_>| matches!(side.object, Object::SmallText | Object::ThinLine);
        let objects = [own.object, other.object];
        let slid = match is_fine(own) || is_fine(other) {
            true => 0,
            // By density, the trap would change sides from one of a picture's pixels to the next.
            false if objects.contains(&Object::Picture) && !objects.contains(&Object::Text) => {
                STEPS / 2
            }
            false => ((ratio - SLIDING) / (1.0 - SLIDING) * STEPS as f64 / 2.0).round() as usize,
        };
        // The tones settle a tie, so that exactly one of the two is the darker.
        let is_darker = (density, own.tones) > (others, other.tones);
        match (is_darker, own.object) {
            (true, Object::SmallText) => Some(SMALL),
            (true, _) => Some(STEPS - slid),
            (false, _) => (slid > 0).then_some(slid),
        }
    }
}

/// The pixels whose centres are within these radii, across and down, of any part of one pixel: for
/// each row away from it, the most columns away.
fn disc([across, down]: [f64; 2]) -> Vec<usize> {
    // So that a width of a whole number of pixels is not lost to rounding.
    const GRACE: f64 = 1e-6;
    let columns = |row: usize| {
        let rise = (row as f64 - 0.5).max(0.0) / down;
        (across * (1.0 - rise * rise).max(0.0).sqrt() + 0.5 + GRACE) as usize
    };
    (0..=(down + 0.5 + GRACE) as usize).map(columns).collect()
}
