//! Composites a stack in the document's own colour, by the formulas of ISO 32000-1, 11.4.8.

use icas_pdf::scene::{Blend, Channel, GroupKind, Model, Paint, Scene, SoftMask};

use super::modes::{self, LUMINOSITY};
use super::planes::Planes;
use super::{Mixer, nearness};
use crate::paint::Cells;
use crate::stack::{Layer, Stack, What};

/// An object counts as opaque less and less, down to this much transparency.
const NEARLY_OPAQUE: f32 = 0.1;
/// Less alpha than this is nothing, and is not divided by.
const NOTHING: f32 = 1e-6;

/// An object, or what several come to. Its colour is light, with the named channels after those of
/// the blending space.
#[derive(Clone)]
pub(super) struct Veil {
    pub(super) color: Planes,
    pub(super) alpha: Vec<f32>,
    shape: Vec<f32>,
}

/// A mark that may decide a cell nearly alone.
pub(super) struct Anchor<'a> {
    pub(super) paint: &'a Paint,
    /// Its process colours, or the one that it has everywhere.
    pub(super) pixels: Vec<f32>,
    /// From 1 where it lies there as if it were opaque, to 0.
    pub(super) hold: Vec<f32>,
}

/// Composites the stacks of some cells.
pub(super) struct Compositor<'a> {
    pub(super) mixer: &'a Mixer<'a>,
    /// The spots and other named channels that take part.
    pub(super) named: &'a [Channel],
    /// Whether the result is a soft mask, and no colour that prints.
    pub(super) is_mask: bool,
    /// The marks from the bottom up, if they are wanted.
    pub(super) anchors: Option<Vec<Anchor<'a>>>,
}

impl<'a> Compositor<'a> {
    /// A group's colour and alpha, without the share of its backdrop.
    pub(super) fn group(
        &mut self,
        stack: Stack,
        kind: GroupKind,
        model: &Model,
        backdrop: Option<&Veil>,
        cells: Cells<'_>,
    ) -> Veil {
        let count = cells.count();
        let clear = || Veil {
            color: Planes::filled(model.channels() + self.named.len(), count, 1.0),
            alpha: vec![0.0; count],
            shape: vec![0.0; count],
        };
        let backdrop = backdrop.filter(|_| !kind.isolated);
        let mut now = backdrop.cloned().unwrap_or_else(clear);
        now.shape.fill(0.0);
        let first = kind.knockout.then(|| now.clone());
        let mut own_alpha = vec![0.0; count];
        for layer in self.mixer.stacks.layers(stack) {
            let back = first.as_ref().unwrap_or(&now);
            let source = self.element(layer, model, back, cells);
            let mixed = match layer.style.blend {
                Blend::Normal => None,
                mode => Some(modes::blend(
                    mode,
                    &back.color,
                    &source.color,
                    model.channels(),
                )),
            };
            now.cover(source, mixed, first.as_ref(), &mut own_alpha);
        }
        if let Some(backdrop) = backdrop {
            now.remove(backdrop, &own_alpha);
        }
        now.alpha = own_alpha;
        now
    }

    /// One layer, with its opacity and mask applied.
    fn element(&mut self, layer: Layer, model: &Model, back: &Veil, cells: Cells<'_>) -> Veil {
        let scene = self.mixer.scene;
        let style = layer.style;
        let first_anchor = self.anchors.as_ref().map_or(0, Vec::len);
        let (mut veil, mut opacity) = match style.what {
            What::Mark { paint, .. } => self.mark(paint as usize, model, back, cells),
            What::Group(kind) => {
                let own = kind.model.map_or(model, |own| &scene.models[own as usize]);
                let mut veil = self.group(
                    layer.content,
                    kind,
                    own,
                    Some(back),
                    cells.within(layer.shift),
                );
                if own != model {
                    veil.color = self.converted(&veil.color, own, model);
                }
                if let Some(anchors) = &mut self.anchors {
                    let mut inner = anchors.split_off(first_anchor);
                    inner.retain(|anchor| scene.keeps_color(kind, anchor.paint));
                    anchors.append(&mut inner);
                }
                (veil, vec![1.0; cells.count()])
            }
        };
        if let Some(mask) = style.mask() {
            multiply(
                &mut opacity,
                &self.mask(&scene.masks[mask], layer.mask, cells),
            );
        }
        opacity.iter_mut().for_each(|value| *value *= style.alpha());
        multiply(&mut veil.alpha, &opacity);
        if style.alpha_is_shape {
            multiply(&mut veil.shape, &opacity);
        }
        if let Some(anchors) = &mut self.anchors {
            let hold = hold(opacity, style.blend, back);
            (anchors[first_anchor..].iter_mut())
                .for_each(|anchor| multiply(&mut anchor.hold, &hold));
        }
        veil
    }

    /// A mark as if it were opaque, and the opacity that its picture has.
    fn mark(
        &mut self,
        index: usize,
        model: &Model,
        back: &Veil,
        cells: Cells<'_>,
    ) -> (Veil, Vec<f32>) {
        let scene: &'a Scene = self.mixer.scene;
        let paint = &scene.paints[index];
        let count = cells.count();
        let (pixels, tints) = self.mixer.sample(index, cells);
        let process = model.channels();
        let mut color = match &paint.model {
            Some(own) => light(&self.convert(&pixels, own, model), model, count),
            None => Planes::filled(process, count, 1.0),
        };
        color.extend_to(process + self.named.len(), 1.0);
        for (place, channel) in self.named.iter().enumerate() {
            if let Some(own) = paint.named.iter().position(|own| own == channel) {
                let values = color.get_mut(process + place).iter_mut();
                values
                    .zip(tints.get(own))
                    .for_each(|(to, tint)| *to = 1.0 - tint);
            }
        }
        // Where there is a backdrop, a spared ink takes its value (11.7.4.3).
        for (plane, (values, under)) in color.each_mut().zip(back.color.each()).enumerate() {
            let is_spared = match plane.checked_sub(process) {
                Some(place) => paint.spares_named(self.named[place]),
                None => paint.spares_process(plane, process),
            };
            if is_spared {
                for ((value, under), alpha) in values.iter_mut().zip(under).zip(&back.alpha) {
                    *value += alpha * (under - *value);
                }
            }
        }
        if let Some(anchors) = self.anchors.as_mut().filter(|_| paint.model.is_some()) {
            let hold = vec![1.0; count];
            anchors.push(Anchor {
                paint,
                pixels,
                hold,
            });
        }
        let veil = Veil {
            color,
            alpha: vec![1.0; count],
            shape: vec![1.0; count],
        };
        let opacity = self.mixer.samplers[index].opacity.as_ref();
        (
            veil,
            opacity.map_or_else(|| vec![1.0; count], |opacity| opacity.sample(cells)),
        )
    }

    fn convert(&self, pixels: &[f32], from: &Model, to: &Model) -> Vec<f32> {
        match self.is_mask {
            true => Scene::convert_plainly(pixels, from, to),
            false => self.mixer.scene.convert(pixels, from, to),
        }
    }

    /// A group's colour in its parent's space. Named channels pass as they are.
    fn converted(&self, color: &Planes, from: &Model, to: &Model) -> Planes {
        let pixels = pixels(color, from);
        let mut converted = light(&self.convert(&pixels, from, to), to, color.cells());
        (converted.values).extend(&color.values[from.channels() * color.cells()..]);
        converted
    }

    /// A soft mask's value in each cell (11.6.5.2).
    fn mask(&self, mask: &SoftMask, stack: Stack, cells: Cells<'_>) -> Vec<f32> {
        let scene = self.mixer.scene;
        let count = cells.count();
        let model = &scene.models[mask.model];
        let mut inner = Compositor {
            mixer: self.mixer,
            named: &[],
            is_mask: true,
            anchors: None,
        };
        let backdrop = mask.backdrop.as_ref().map(|color| Veil {
            color: light(color, model, count),
            alpha: vec![1.0; count],
            shape: vec![1.0; count],
        });
        let kind = scene.parts[mask.part].group.kind;
        let mut veil = inner.group(stack, kind, model, backdrop.as_ref(), cells);
        let mut values = match backdrop {
            Some(backdrop) => {
                veil.lay_on(&backdrop.color);
                luminosity(&veil.color, model.channels())
            }
            None => veil.alpha,
        };
        values
            .iter_mut()
            .for_each(|value| *value = mask.transfer(*value));
        values
    }
}

impl Veil {
    /// Adds an element to what a group has so far. `mixed` is their blend, unless that is Normal,
    /// and `first` is a knockout group's backdrop.
    fn cover(
        &mut self,
        mut source: Veil,
        mixed: Option<Planes>,
        first: Option<&Veil>,
        own_alpha: &mut [f32],
    ) {
        if let Some(mixed) = mixed {
            let under = &first.unwrap_or(self).alpha;
            for (values, mixed) in source.color.each_mut().zip(mixed.each()) {
                mix(values, mixed, under);
            }
        }
        // In a knockout group the element is laid on the first backdrop, and that takes the place
        // of what is there, as far as the element's shape goes.
        let hidden = if first.is_some() {
            &source.shape
        } else {
            &source.alpha
        };
        for ((own, hidden), alpha) in own_alpha.iter_mut().zip(hidden).zip(&source.alpha) {
            *own = *own * (1.0 - hidden) + alpha;
        }
        let mut brought = source.alpha.clone();
        if let Some(first) = first {
            let bared = (source.shape.iter().zip(&source.alpha).zip(&first.alpha))
                .map(|((shape, alpha), under)| (shape - alpha) * under);
            let bared: Vec<f32> = bared.collect();
            brought
                .iter_mut()
                .zip(&bared)
                .for_each(|(sum, bared)| *sum += bared);
            let shares = shares(&bared, &brought);
            for (values, under) in source.color.each_mut().zip(first.color.each()) {
                mix(values, under, &shares);
            }
        }
        for ((alpha, hidden), brought) in self.alpha.iter_mut().zip(hidden).zip(&brought) {
            *alpha = *alpha * (1.0 - hidden) + brought;
        }
        let shares = shares(&brought, &self.alpha);
        for (values, top) in self.color.each_mut().zip(source.color.each()) {
            mix(values, top, &shares);
        }
        (self.shape.iter_mut().zip(&source.shape))
            .for_each(|(shape, top)| *shape += top * (1.0 - *shape));
    }

    /// Takes a backdrop's share out of the colour of a group that is not isolated.
    fn remove(&mut self, backdrop: &Veil, own_alpha: &[f32]) {
        let factors = backdrop.alpha.iter().zip(own_alpha);
        let factors = Vec::from_iter(factors.map(|(under, own)| under - under / own.max(NOTHING)));
        for (values, under) in self.color.each_mut().zip(backdrop.color.each()) {
            mix(values, under, &factors);
            values
                .iter_mut()
                .for_each(|value| *value = value.clamp(0.0, 1.0));
        }
    }

    /// Lays it on an opaque colour.
    pub(super) fn lay_on(&mut self, ground: &Planes) {
        let bare = Vec::from_iter(self.alpha.iter().map(|alpha| 1.0 - alpha));
        for (values, ground) in self.color.each_mut().zip(ground.each()) {
            mix(values, ground, &bare);
        }
    }
}

/// Moves each value towards another, by its share of the way.
fn mix(values: &mut [f32], towards: &[f32], shares: &[f32]) {
    for ((value, towards), share) in values.iter_mut().zip(towards).zip(shares) {
        *value += share * (towards - *value);
    }
}

fn shares(parts: &[f32], wholes: &[f32]) -> Vec<f32> {
    Vec::from_iter(
        parts
            .iter()
            .zip(wholes)
            .map(|(part, whole)| part / whole.max(NOTHING)),
    )
}

fn multiply(values: &mut [f32], factors: &[f32]) {
    values
        .iter_mut()
        .zip(factors)
        .for_each(|(value, factor)| *value *= factor);
}

/// How far a layer of this opacity lies there as an opaque one would. With a blend mode, it does so
/// only on bare paper.
fn hold(mut opacity: Vec<f32>, blend: Blend, back: &Veil) -> Vec<f32> {
    for under in back.color.each().filter(|_| blend != Blend::Normal) {
        for ((opacity, under), alpha) in opacity.iter_mut().zip(under).zip(&back.alpha) {
            *opacity = opacity.min(1.0 - alpha * (1.0 - under));
        }
    }
    opacity
        .iter_mut()
        .for_each(|value| *value = nearness(1.0 - *value, NEARLY_OPAQUE));
    opacity
}

/// Colours of a blending space as planes of light. One colour serves for all cells.
pub(super) fn light(pixels: &[f32], model: &Model, cells: usize) -> Planes {
    let mut planes = Planes::of_colors(pixels, model.channels(), cells);
    if model.is_ink() {
        planes.invert();
    }
    planes
}

/// The reverse of [`light`].
pub(super) fn pixels(color: &Planes, model: &Model) -> Vec<f32> {
    let mut pixels = color.colors(model.channels());
    if model.is_ink() {
        pixels.iter_mut().for_each(|value| *value = 1.0 - *value);
    }
    pixels
}

fn luminosity(color: &Planes, channels: usize) -> Vec<f32> {
    if channels == 1 {
        return color.get(0).to_vec();
    }
    let mut sums = vec![0.0; color.cells()];
    for (plane, weight) in color.each().zip(LUMINOSITY) {
        sums.iter_mut()
            .zip(plane)
            .for_each(|(sum, value)| *sum += weight * value);
    }
    if channels == 4 {
        multiply(&mut sums, color.get(3));
    }
    sums
}
