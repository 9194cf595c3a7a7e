//! A scene's objects as the content has them: one unit for each instruction that paints.

use kurbo::Rect;

use crate::scene::{Blend, Body, Channel, Group, GroupKind, Item, Paint, Scene};

/// How a unit lies on what is beneath it, from the most harmless up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Way {
    #[default]
    Opaque,
    /// It overprints with kept spots alone.
    Spot,
    /// It overprints with solid black, which only matters where that passes the ink limit.
    Black,
    /// It overprints in any other way.
    Overprint,
    /// It has an opacity, a mask or a blend mode, or needs the group that it is in.
    Transparent,
    /// A transfer curve acts on its colour, and would act otherwise on its inks.
    Transferred,
}

/// What is flattened, or kept, as a whole.
#[derive(Clone, Copy, Default)]
pub(crate) struct Unit {
    pub(crate) origin: u32,
    pub(crate) bounds: Rect,
    pub(crate) way: Way,
    /// Whether it mixes within an isolated group, and so must stay with what lies beneath it there.
    pub(crate) is_bound: bool,
    /// Whether it prints on every plate.
    pub(crate) is_registration: bool,
    /// Whether it is in a spot colour that becomes the press's inks.
    pub(crate) has_recipe: bool,
    /// An annotation stays one, on top of all.
    pub(crate) is_annotation: bool,
}

/// In the order of painting.
pub(crate) fn units(scene: &Scene) -> Vec<Unit> {
    let mut walk = Walk {
        scene,
        parts: Vec::new(),
        units: Vec::new(),
    };
    for part in &scene.parts {
        let mut whole = Unit::default();
        walk.merge_all(&part.group, Around::default(), &mut whole);
        walk.parts.push(whole);
    }
    let page = GroupKind {
        isolated: false,
        ..scene.page.kind
    };
    walk.group(&scene.page, Around::default().within(scene, page));
    walk.units
}

/// What the groups around an object ask of it.
#[derive(Clone, Copy, Default)]
struct Around {
    is_isolated: bool,
    is_knockout: bool,
    /// One of them that blends in grey.
    gray: GroupKind,
}

impl Around {
    fn within(self, scene: &Scene, kind: GroupKind) -> Self {
        let is_gray = kind
            .model
            .is_some_and(|model| scene.models[model as usize].channels() == 1);
        Self {
            is_isolated: self.is_isolated || kind.isolated,
            is_knockout: self.is_knockout || kind.knockout,
            gray: if is_gray { kind } else { self.gray },
        }
    }
}

struct Walk<'a> {
    scene: &'a Scene,
    /// What each of the scene's parts comes to.
    parts: Vec<Unit>,
    units: Vec<Unit>,
}

impl Walk<'_> {
    fn group(&mut self, group: &Group, around: Around) {
        for item in &group.items {
            match &item.body {
                // A form that is laid down plainly can be flattened in part.
                Body::Group(inner)
                    if item.mixing.is_plain()
                        && !inner.kind.knockout
                        && inner.items.iter().all(|own| own.origin != item.origin) =>
                {
                    self.group(inner, around.within(self.scene, inner.kind));
                }
                _ => self.add(item, around),
            }
        }
    }

    fn add(&mut self, item: &Item, around: Around) {
        let origins = &self.scene.origins;
        let outermost =
            std::iter::successors(Some(item.origin), |&origin| origins[origin as usize].0).last();
        let mut unit = self
            .units
            .pop_if(|last| last.origin == item.origin)
            .unwrap_or(Unit {
                origin: item.origin,
                bounds: item.bounds,
                is_annotation: outermost
                    .is_some_and(|origin| origins[origin as usize].1 == u32::MAX),
                ..Unit::default()
            });
        unit.bounds = unit.bounds.union(item.bounds);
        self.merge(item, around, &mut unit);
        self.units.push(unit);
    }

    fn merge_all(&self, group: &Group, around: Around, unit: &mut Unit) {
        for item in &group.items {
            self.merge(item, around.within(self.scene, group.kind), unit);
        }
    }

    fn merge(&self, item: &Item, around: Around, unit: &mut Unit) {
        let mut way = match &item.body {
            Body::Mark { paint, .. } => {
                let paint = &self.scene.paints[*paint];
                unit.is_registration |= paint.is_registration();
                unit.has_recipe |= has_recipe(paint);
                self.way(paint, around)
            }
            Body::Tiles { tiling, .. } => {
                let cell = self.parts[self.scene.tilings[*tiling].part];
                unit.has_recipe |= cell.has_recipe;
                unit.is_bound |= cell.way > Way::Opaque && around.is_isolated;
                cell.way
            }
            Body::Group(group) => {
                self.merge_all(group, around, unit);
                Way::Opaque
            }
        };
        let sees_beneath =
            item.mixing.blend != Blend::Normal || (Way::Spot..=Way::Overprint).contains(&way);
        unit.is_bound |= sees_beneath && (around.is_isolated || around.is_knockout);
        if !item.mixing.is_plain() {
            way = way.max(Way::Transparent);
        }
        unit.way = unit.way.max(way);
    }

    fn way(&self, paint: &Paint, around: Around) -> Way {
        let is_kept_spot =
            |channel: &Channel| matches!(channel, Channel::Spot(_) | Channel::All | Channel::Press);
        match () {
            () if paint.is_transferred => Way::Transferred,
            () if paint.opacity.is_some() || !self.scene.keeps_color(around.gray, paint) => {
                Way::Transparent
            }
            () if !paint.overprints => Way::Opaque,
            () if !paint.is_imprint() || !paint.named.iter().all(is_kept_spot) => Way::Overprint,
            () if paint.spared == [true; 4] => Way::Spot,
            () => Way::Black,
        }
    }
}

fn has_recipe(paint: &Paint) -> bool {
    paint
        .named
        .iter()
        .any(|channel| matches!(channel, Channel::Recipe(_)))
}
