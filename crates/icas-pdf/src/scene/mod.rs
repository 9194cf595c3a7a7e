//! A page as it is to be drawn: every object with its exact shape, its colour and its way of mixing.
//!
//! A [`Drawing`] reads a document's pages as [`Scene`]s, with the interpreter and the colour planning
//! that conversion uses. A scene knows no resolution, and all its coordinates are the page's own.
//! icas-render makes pixels of it. Nothing here is promised to stay.

mod drawing;
mod fonts;
mod objects;
mod paint;
mod raster;
mod read;
mod shading;

use std::sync::Arc;

use icas_profile::Lab;
use kurbo::{Affine, Rect};

pub use crate::color::{Channel, Inker, Model, Recast};
pub use drawing::Drawing;
pub use kurbo;
pub use objects::{
    Blend, Body, Clip, Glyph, Group, GroupKind, Item, Mixing, Outline, Part, Role, Shape, SoftMask,
    Tiling,
};
pub use paint::{Paint, Values};
pub use raster::{Decode, Picture, Raster};
pub use shading::{Course, Field, Gradient, Mesh, Ramp};

use crate::color::{Finish, Links};

/// One page. Its objects name their paints, clips, masks and the like by their places in its lists.
pub struct Scene {
    /// The page's, counted from 1.
    pub number: usize,
    /// The whole sheet.
    pub media: Rect,
    /// The finished page, if the file says.
    pub trim: Option<Rect>,
    /// How far ink should run past the trim, if the file says.
    pub bleed: Option<Rect>,
    /// The points in one of the page's units.
    pub unit: f64,
    /// How often it is turned clockwise by a right angle.
    pub turns: u8,
    /// Whether the file says that it has been trapped.
    pub is_trapped: bool,
    /// Its content, and then its annotations.
    pub page: Group,
    /// The instructions that paint, on the page and in its forms. Each has the origin of its form,
    /// and its place among those of its stream, which for an annotation is `u32::MAX`.
    pub origins: Vec<(Option<u32>, u32)>,
    /// The colours, pictures and shadings.
    pub paints: Vec<Paint>,
    /// Each comes after those around it.
    pub clips: Vec<Clip>,
    /// The soft masks.
    pub masks: Vec<SoftMask>,
    /// The tiling patterns.
    pub tilings: Vec<Tiling>,
    /// The content of masks and patterns. Each comes after those that it uses.
    pub parts: Vec<Part>,
    /// The samples of pictures and stencils.
    pub rasters: Vec<Arc<Raster>>,
    /// The spaces that groups blend in.
    pub models: Vec<Model>,
    /// The fonts of its text.
    pub fonts: Vec<FontUsed>,
    /// How many inks the press has. Their plates come first.
    pub inks: usize,
    /// The spots on this page that keep their plates.
    pub spots: Vec<SpotPlate>,
    mixtures: Vec<Mixture>,
    links: Links,
    finish: Finish,
}

/// A font that prints.
#[derive(Clone, Debug, PartialEq)]
pub struct FontUsed {
    /// Its PostScript name.
    pub name: String,
    /// If not, another font stands in for it.
    pub is_embedded: bool,
}

/// A spot colour's plate.
#[derive(Clone, Debug)]
pub struct SpotPlate {
    /// As the file has it.
    pub name: String,
    /// That of its solid.
    pub color: Lab,
    /// Whether its name or layer says that it is no colour.
    pub is_technical: bool,
}

/// A space in which a page's objects mix, and how the result is separated.
struct Mixture {
    model: Model,
    colors: Inker,
    /// For RGB that is known to be grey, which prints in black alone.
    grays: Option<Inker>,
}

impl Scene {
    /// Turns the page upright, about its origin.
    pub fn turn(&self) -> Affine {
        let quarter = Affine::new([0.0, -1.0, 1.0, 0.0, 0.0, 0.0]);
        (0..self.turns).fold(Affine::IDENTITY, |turned, _| quarter * turned)
    }

    /// The space in which these paints mix on the page, from the bottom up, and how the result is
    /// separated. The lowest colour decides, unless one above it overprints some process inks.
    pub fn mixture(&self, paints: &[&Paint]) -> (&Model, &Inker) {
        let first = |wanted: fn(&Paint) -> bool| paints.iter().find(|paint| wanted(paint));
        let colored = first(|paint| !paint.is_neutral());
        let deciding = first(|paint| paint.model.is_some() && paint.spared.contains(&true))
            .or(colored)
            .or(first(|paint| paint.model.is_some()));
        let mixture = &self.mixtures[deciding.map_or(0, |paint| paint.mixture)];
        let grays = mixture.grays.as_ref().filter(|_| colored.is_none());
        (&mixture.model, grays.unwrap_or(&mixture.colors))
    }

    /// Whether a paint comes out of a group as it went in. A group that is grey takes colour away.
    pub fn keeps_color(&self, group: GroupKind, paint: &Paint) -> bool {
        let is_gray = |model: u32| self.models[model as usize].channels() == 1;
        paint.is_neutral() || !group.model.is_some_and(is_gray)
    }

    /// Whether a paint marks only plates that are no colour.
    pub fn is_technical(&self, paint: &Paint) -> bool {
        let is_technical = |channel: &Channel| matches!(channel, Channel::Spot(spot) if self.spots[*spot].is_technical);
        paint.model.is_none() && paint.named.iter().all(is_technical)
    }

    /// Colours of one space, each with its values side by side, in a space that objects blend in.
    pub fn convert(&self, pixels: &[f32], from: &Model, to: &Model) -> Vec<f32> {
        self.links.convert(pixels, from, to)
    }

    /// The same by the standard's plain formulas, as a soft mask wants it.
    pub fn convert_plainly(pixels: &[f32], from: &Model, to: &Model) -> Vec<f32> {
        Links::default().convert(pixels, from, to)
    }

    /// Adds a named channel to the press's inks, if it prints in them. `inks` has a plane for each.
    pub fn add_to_inks(&self, channel: Channel, tints: &[f32], inks: &mut [f32]) {
        self.finish.add(channel, tints, inks);
    }

    /// Holds planes of the press's inks to the limits, unless they are CMYK that is to be kept.
    pub fn limit(&self, inker: Option<&Inker>, has_recipe: bool, inks: &mut [f32]) {
        self.finish.limit(inker, has_recipe, inks);
    }
}
