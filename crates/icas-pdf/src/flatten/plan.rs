//! Sorts a page's objects into those that are flattened, those below them, and those above.

use std::collections::HashMap;

use kurbo::Rect;

use super::Unit;
use super::grid::Grid;
use crate::scene::Scene;

/// The layer of a flattened page that an object is painted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Below,
    Flat,
    Above,
}

/// What becomes of one instruction that paints.
pub(crate) enum Fate {
    Whole(Level),
    /// Its colour of four solids is to print on every plate.
    Mark(Level),
    /// A form whose objects fare differently.
    Split(Fates),
}

/// By the place of each among those of its stream. What was not drawn, as on a hidden layer, has
/// none and counts as below.
#[derive(Default)]
pub(crate) struct Fates(HashMap<u32, Fate>);

impl Fates {
    pub(crate) fn of(&self, place: u32) -> &Fate {
        static BELOW: Fate = Fate::Whole(Level::Below);
        self.0.get(&place).unwrap_or(&BELOW)
    }

    /// `trail` leads from the page through its forms.
    fn insert(&mut self, trail: &[u32], fate: Fate) {
        match trail {
            [] => {}
            [last] => drop(self.0.insert(*last, fate)),
            [form, rest @ ..] => {
                let outer = self
                    .0
                    .entry(*form)
                    .or_insert_with(|| Fate::Split(Self::default()));
                if let Fate::Split(inner) = outer {
                    inner.insert(rest, fate);
                }
            }
        }
    }

    /// Makes whole the forms whose objects all fare alike, so that their uses can share one
    /// conversion. Returns that level, if these objects have one.
    fn join(&mut self) -> Option<Level> {
        for fate in self.0.values_mut() {
            if let Fate::Split(inner) = fate
                && let Some(level) = inner.join()
            {
                *fate = Fate::Whole(level);
            }
        }
        let level = |fate: &Fate| match fate {
            Fate::Whole(level) => Some(*level),
            _ => None,
        };
        self.0
            .values()
            .map(level)
            .reduce(|all, one| all.filter(|_| all == one))?
    }
}

pub(crate) struct Plan {
    pub(crate) fates: Fates,
    /// Whether every object is painted as it would be without a plan.
    pub(crate) is_idle: bool,
    /// Around all that is flattened, if anything is.
    pub(crate) area: Option<Rect>,
    /// For each of the scene's origins, whether it is painted over the pieces.
    pub(crate) above: Vec<bool>,
    /// The same for all that is not flattened.
    pub(crate) beside: Vec<bool>,
}

impl Plan {
    pub(crate) fn new(scene: &Scene, units: &[Unit], is_flattened: impl Fn(&Unit) -> bool) -> Self {
        let is_flat = |unit: &Unit| !unit.is_annotation && is_flattened(unit);
        let on_page = units
            .iter()
            .filter(|unit| is_flat(unit) && unit.bounds.overlaps(scene.media));
        let area = on_page
            .map(|unit| unit.bounds)
            .reduce(|all, one| all.union(one));
        // A hairline has no width of its own.
        let margin = 0.5 / scene.unit;
        let mut plan = Self {
            fates: Fates::default(),
            is_idle: !units
                .iter()
                .any(|unit| unit.is_registration || is_flat(unit)),
            area: area.map(|area| area.inflate(margin, margin).intersect(scene.media)),
            above: vec![false; scene.origins.len()],
            beside: vec![false; scene.origins.len()],
        };
        let mut covered = Grid::over(scene.media);
        for unit in units.iter().rev() {
            let level = match () {
                () if is_flat(unit) => Level::Flat,
                () if unit.is_annotation => Level::Above,
                () if area.is_none() || unit.is_bound || covered.touches(unit.bounds) => {
                    Level::Below
                }
                () => Level::Above,
            };
            if level != Level::Above && area.is_some() {
                covered.add(unit.bounds);
            }
            plan.above[unit.origin as usize] = level == Level::Above;
            plan.beside[unit.origin as usize] = level != Level::Flat;
            let is_mark = unit.is_registration && level != Level::Flat;
            let fate = if is_mark {
                Fate::Mark(level)
            } else {
                Fate::Whole(level)
            };
            plan.fates.insert(&trail(scene, unit.origin), fate);
        }
        plan.fates.join();
        plan
    }
}

fn trail(scene: &Scene, origin: u32) -> Vec<u32> {
    let of = |origin: u32| scene.origins[origin as usize];
    let outwards = std::iter::successors(Some(of(origin)), |(form, _)| form.map(of));
    let mut trail = Vec::from_iter(outwards.map(|(_, place)| place));
    trail.reverse();
    trail
}
