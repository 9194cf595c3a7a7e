//! A scene's objects on the grid of pixels, sorted so that those of a few rows are quickly found.

use icas_pdf::Error;
use icas_pdf::scene::{self, Role, Scene, Values};
use icas_plates::Object;
use kurbo::Affine;
use rayon::prelude::*;

use crate::limits::{self, Budget, within};
use crate::paint::Samplers;
use crate::shape::{Bounds, Cover, Coverer};
use crate::stack::{Style, What};
use crate::strip::Lattice;

/// A long list's objects are sorted into this many level shelves.
const SHELVES: usize = 32;
/// What a transparent flat colour counts as among a page's layers. It is mixed once for each stack,
/// where anything else may be mixed once for each cell.
const FLAT_LAYER: f64 = 0.02;

/// All that is worked out for a page before any row is painted.
pub(crate) struct Lists {
    pub(crate) page: List,
    /// These four are in the order of the scene's.
    pub(crate) parts: Vec<List>,
    pub(crate) clips: Vec<Clip>,
    pub(crate) lattices: Vec<Lattice>,
    pub(crate) samplers: Vec<Samplers>,
}

/// A group's objects, in the order of painting.
pub(crate) struct List {
    items: Vec<Item>,
    pub(crate) bounds: Bounds,
    shelves: Vec<Vec<u32>>,
    /// The pixels that may have to be mixed, each as often as it is.
    mixed: f64,
}

pub(crate) struct Item {
    /// With all clips that are boxes taken in.
    pub(crate) bounds: Bounds,
    /// The innermost clip that is no box.
    pub(crate) clip: Option<usize>,
    pub(crate) style: Style,
    pub(crate) body: Body,
    mixed: f64,
}

pub(crate) enum Body {
    Mark(Cover),
    Group(Box<List>),
    /// A shape that is filled with this tiling pattern.
    Tiles(Cover, usize),
}

pub(crate) struct Clip {
    pub(crate) cover: Cover,
    /// The next clip outwards that is no box.
    pub(crate) outer: Option<usize>,
    /// Those of it and all the clips around it.
    pub(crate) bounds: Bounds,
}

struct Builder<'a> {
    scene: &'a Scene,
    coverer: Coverer<'a>,
    clips: Vec<Clip>,
    parts: Vec<List>,
    lattices: Vec<Lattice>,
    cell_rows: Budget,
    omitted: &'a [bool],
}

impl Lists {
    /// Of the page's own objects, those are left out whose origins are `omitted`.
    pub(crate) fn new(
        scene: &Scene,
        to_pixels: Affine,
        sheet: Bounds,
        step: i32,
        omitted: &[bool],
    ) -> Result<Self, Error> {
        let window = |in_cell: bool| if in_cell { Bounds::EVERYWHERE } else { sheet };
        let lattice = |tiling| Lattice::new(tiling, to_pixels);
        let mut builder = Builder {
            scene,
            coverer: Coverer::new(scene, to_pixels),
            clips: Vec::new(),
            parts: Vec::new(),
            lattices: scene.tilings.iter().map(lattice).collect(),
            cell_rows: Budget::new("the number of rows of pattern cells", limits::CELL_ROWS),
            omitted: &[],
        };
        builder.add_clips(window)?;
        for part in &scene.parts {
            let items = Vec::from_iter(&part.group.items);
            let list = builder.list(&items, window(part.in_cell), part.in_cell)?;
            builder.parts.push(list);
        }
        builder.omitted = omitted;
        let page = builder.list(&Vec::from_iter(&scene.page.items), sheet, false)?;
        let layers = page.mixed / sheet.rect().area();
        within(
            "the depth of transparency over the page",
            layers,
            limits::LAYERS,
        )?;
        let samplers = |paint| Samplers::new(scene, paint, to_pixels, step);
        Ok(Self {
            page,
            parts: builder.parts,
            clips: builder.clips,
            lattices: builder.lattices,
            samplers: scene.paints.par_iter().map(samplers).collect(),
        })
    }
}

impl Builder<'_> {
    fn add_clips(&mut self, window: impl Fn(bool) -> Bounds + Sync) -> Result<(), Error> {
        let cover = |clip: &scene::Clip| {
            (self.coverer).cover(&clip.shape, window(clip.in_cell), clip.in_cell)
        };
        let covers: Result<Vec<Cover>, Error> = self.scene.clips.par_iter().map(cover).collect();
        for (cover, clip) in covers?.into_iter().zip(&self.scene.clips) {
            let (outer, bounds) = self.clipped(clip.outer, cover.bounds);
            self.clips.push(Clip {
                cover,
                outer,
                bounds,
            });
        }
        Ok(())
    }

    /// The innermost of a chain of clips that is no box, and what the chain leaves of `bounds`.
    fn clipped(&self, clip: Option<usize>, bounds: Bounds) -> (Option<usize>, Bounds) {
        match clip.map(|clip| &self.clips[clip]) {
            None => (None, bounds),
            Some(found) if found.cover.is_box() => (found.outer, bounds.meet(found.bounds)),
            Some(found) => (clip, bounds.meet(found.bounds)),
        }
    }

    fn list(&self, items: &[&scene::Item], window: Bounds, in_cell: bool) -> Result<List, Error> {
        let items = items
            .par_iter()
            .map(|item| self.item(item, window, in_cell));
        let items = items.filter_map(Result::transpose);
        Ok(List::new(items.collect::<Result<_, Error>>()?))
    }

    /// `None` if nothing of it is in the window.
    fn item(
        &self,
        item: &scene::Item,
        window: Bounds,
        in_cell: bool,
    ) -> Result<Option<Item>, Error> {
        let scene = self.scene;
        let (clip, window) = self.clipped(item.clip, window);
        if window.is_empty() || self.omitted.get(item.origin as usize) == Some(&true) {
            return Ok(None);
        }
        let cover = |shape| self.coverer.cover(shape, window, in_cell);
        let (body, what) = match &item.body {
            scene::Body::Mark { shape, paint, role } => {
                let object = object(*role, &scene.paints[*paint]);
                let paint = *paint as u32;
                (Body::Mark(cover(shape)?), What::Mark { paint, object })
            }
            scene::Body::Group(group) => {
                let list = self.list(&Vec::from_iter(&group.items), window, in_cell)?;
                (Body::Group(Box::new(list)), What::Group(group.kind))
            }
            scene::Body::Tiles { shape, tiling, .. } => (
                Body::Tiles(cover(shape)?, *tiling),
                What::Group(scene::GroupKind::default()),
            ),
        };
        let bounds = window.meet(match &body {
            Body::Mark(cover) | Body::Tiles(cover, _) => cover.bounds,
            Body::Group(list) => list.bounds,
        });
        let mut placed = Item {
            bounds,
            clip,
            style: Style::new(what, item.mixing),
            body,
            mixed: 0.0,
        };
        placed.mixed = self.mixed(&placed)?;
        Ok((!bounds.is_empty()).then_some(placed))
    }

    /// Counts the work that an object brings.
    fn mixed(&self, item: &Item) -> Result<f64, Error> {
        let scene = self.scene;
        let area = item.bounds.rect().area();
        let depth = |list: &List| 1.0 + list.mixed / list.bounds.rect().area().max(1.0);
        let mask = item.style.mask();
        let mask = mask.map_or(0.0, |mask| {
            area * depth(&self.parts[scene.masks[mask].part])
        });
        Ok(mask
            + match (&item.body, item.style.what) {
                (Body::Group(list), _) => area * FLAT_LAYER + list.mixed,
                (Body::Tiles(_, tiling), _) => {
                    let cell = &self.parts[scene.tilings[*tiling].part];
                    let cells = self.lattices[*tiling].count(cell.bounds, item.bounds);
                    let rows = cell.bounds.rows().len().min(item.bounds.rows().len());
                    self.cell_rows.spend((cells * rows as f64) as u64)?;
                    cells * cell.mixed.min(area * depth(cell))
                }
                (_, What::Mark { paint, .. }) if !item.style.is_opaque(scene) => {
                    let is_flat = scene.paints[paint as usize].is_flat();
                    area * if is_flat { FLAT_LAYER } else { 1.0 }
                }
                _ => 0.0,
            })
    }
}

impl List {
    fn new(items: Vec<Item>) -> Self {
        let bounds = items.iter().map(|item| item.bounds);
        let mut list = Self {
            bounds: bounds.fold(Bounds::EMPTY, Bounds::join),
            mixed: items.iter().map(|item| item.mixed).sum(),
            shelves: Vec::new(),
            items,
        };
        let count = if list.items.len() > SHELVES {
            SHELVES
        } else {
            1
        };
        list.shelves = vec![Vec::new(); count];
        for (place, item) in (0..).zip(&list.items) {
            let [first, last] = [item.bounds.top, item.bounds.bottom - 1].map(|y| list.shelf(y));
            list.shelves[first..=last]
                .iter_mut()
                .for_each(|shelf| shelf.push(place));
        }
        list
    }

    /// A shelf begins where a strip does, so all of a strip's rows are on one.
    fn shelf(&self, y: i32) -> usize {
        let strip = |y: i32| y.div_euclid(crate::strip::ROWS);
        let strips = (strip(self.bounds.bottom) - strip(self.bounds.top) + 1) as usize;
        let place = (strip(y) - strip(self.bounds.top)).max(0) as usize;
        (place * self.shelves.len() / strips).min(self.shelves.len() - 1)
    }

    /// The objects that reach into a window, whose rows must be within one strip.
    pub(crate) fn within(&self, window: Bounds) -> impl Iterator<Item = &Item> {
        let places = self.shelves[self.shelf(window.top)].iter();
        let items = places.map(|&place| &self.items[place as usize]);
        items.filter(move |item| !item.bounds.meet(window).is_empty())
    }
}

/// What the stages after the renderer take a mark for.
fn object(role: Role, paint: &scene::Paint) -> Object {
    match (role, &paint.values) {
        _ if paint.is_registration() => Object::Registration,
        (Role::Text { size, .. }, _) if size <= Object::SMALL_TEXT_POINTS => Object::SmallText,
        (Role::Line { width } | Role::Fill { width }, _) if width <= Object::THIN_LINE_POINTS => {
            Object::ThinLine
        }
        (_, Values::Picture(_)) => Object::Picture,
        (_, Values::Gradient(_) | Values::Field(_) | Values::Mesh(_)) => Object::Gradient,
        (Role::Text { .. }, _) => Object::Text,
        (Role::Line { .. }, _) => Object::Line,
        _ => Object::Fill,
    }
}
