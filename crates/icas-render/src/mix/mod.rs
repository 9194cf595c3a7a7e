//! From a stack to inks: blend first, separate afterwards.
//!
//! A mark that decides a cell alone prints in its own inks. These can differ from those that a
//! mixture of the same colour gets: black type has black alone, and CMYK keeps its inks on a page
//! that blends in RGB. So that no seam shows where a shadow fades out, a mixture that is still near
//! the colour of such a mark, its *anchor*, takes on that difference in proportion.

mod group;
mod modes;
mod planes;

use icas_pdf::scene::{Channel, Inker, Model, Paint, Scene, Values};
use icas_plates::Object;

pub(crate) use planes::Planes;

use crate::paint::{Cells, Samplers};
use crate::stack::{Stack, Stacks, What};
use group::{Anchor, Compositor};

/// An anchor has no more say when a mixture is this far from it in some channel. Inks that differ
/// by a solid then change by under 2 points for each 8-bit step of opacity.
const ANCHOR_REACH: f32 = 0.25;

/// The inks of some cells.
pub(crate) struct Inks {
    /// The plate of each plane. Which they are depends on the stack alone.
    pub(crate) plates: Vec<usize>,
    pub(crate) areas: Planes,
    pub(crate) object: Object,
}

/// Cells that have been separated, and not yet limited.
struct Separated<'a> {
    /// A plane for each of the press's inks.
    process: Planes,
    named: Vec<(Channel, Vec<f32>)>,
    /// Whose limits hold.
    inker: Option<&'a Inker>,
    object: Object,
}

pub(crate) struct Mixer<'a> {
    pub(crate) scene: &'a Scene,
    pub(crate) samplers: &'a [Samplers],
    pub(crate) stacks: &'a Stacks,
}

impl<'a> Mixer<'a> {
    pub(crate) fn inks(&self, mut stack: Stack, cells: Cells<'_>) -> Inks {
        // Solid black and spots that overprint are laid on after separation, so that the other
        // plates run on unchanged beneath them.
        let mut imprints = Vec::new();
        while let Some(layer) = self.stacks.top(stack)
            && let What::Mark { paint, object } = layer.style.what
            && layer.style.is_plain()
            && self.scene.paints[paint as usize].is_imprint()
        {
            imprints.push((paint as usize, object));
            stack = layer.below;
        }
        let mut separated = self.separate(stack, cells);
        for (paint, object) in imprints.into_iter().rev() {
            self.imprint(&mut separated, paint, object, cells);
        }
        self.finish(separated)
    }

    fn separate(&self, stack: Stack, cells: Cells<'_>) -> Separated<'a> {
        let scene = self.scene;
        let Some(top) = self.stacks.top(stack) else {
            return Separated {
                process: Planes::filled(scene.inks, cells.count(), 0.0),
                named: Vec::new(),
                inker: None,
                object: Object::Paper,
            };
        };
        let alone = self
            .stacks
            .opaque_mark(scene, top)
            .or(match top.style.what {
                // Overprinting nothing is the same as knocking it out.
                What::Mark { paint, object }
                    if top.style.is_plain() && top.below == Stack::EMPTY =>
                {
                    let is_whole = scene.paints[paint as usize].opacity.is_none();
                    is_whole.then_some((paint as usize, object, [0; 2]))
                }
                _ => None,
            });
        match alone.filter(|(paint, ..)| scene.keeps_color(scene.page.kind, &scene.paints[*paint]))
        {
            Some((index, object, shift)) => {
                let paint = &scene.paints[index];
                let (pixels, tints) = self.sample(index, cells.within(shift));
                let tints = tints.each().map(<[f32]>::to_vec);
                Separated {
                    process: self.own_inks(paint, &pixels).spread(cells.count()),
                    named: paint.named.iter().copied().zip(tints).collect(),
                    inker: paint.inker.as_ref(),
                    object,
                }
            }
            None => self.mix(stack, cells),
        }
    }

    fn mix(&self, stack: Stack, cells: Cells<'_>) -> Separated<'a> {
        let scene = self.scene;
        let mut paints: Vec<&Paint> = Vec::new();
        (self.stacks).paints(stack, [0; 2], false, &mut |paint, _| {
            paints.push(&scene.paints[paint])
        });
        let mut named = Vec::from_iter(paints.iter().flat_map(|paint| paint.named.iter().copied()));
        named.sort_unstable();
        named.dedup();
        let (model, inker) = scene.mixture(&paints);
        let mut compositor = Compositor {
            mixer: self,
            named: &named,
            is_mask: false,
            anchors: (!paints.iter().all(|paint| paint.prints_like(model, inker))).then(Vec::new),
        };
        let mut veil = compositor.group(stack, scene.page.kind, model, None, cells);
        veil.lay_on(&Planes::filled(
            model.channels() + named.len(),
            cells.count(),
            1.0,
        ));
        let mut process = self.separated(inker, &group::pixels(&veil.color, model));
        let mut anchors = compositor.anchors.unwrap_or_default();
        anchors.retain(|anchor| scene.keeps_color(scene.page.kind, anchor.paint));
        let mut left = vec![1.0; cells.count()];
        for anchor in anchors.into_iter().rev() {
            self.pull(anchor, (model, inker), &veil.color, &mut left, &mut process);
        }
        process
            .values
            .iter_mut()
            .for_each(|area| *area = area.clamp(0.0, 1.0));
        veil.color.invert();
        let tints = veil
            .color
            .each()
            .skip(model.channels())
            .map(<[f32]>::to_vec);
        Separated {
            process,
            named: named.iter().copied().zip(tints).collect(),
            inker: Some(inker),
            object: Object::Blend,
        }
    }

    /// Moves a mixture's inks towards an anchor's own. `left` is the say that the anchors above it
    /// have left in each cell.
    fn pull(
        &self,
        anchor: Anchor<'_>,
        (model, inker): (&Model, &Inker),
        mixed: &Planes,
        left: &mut [f32],
        inks: &mut Planes,
    ) {
        let Anchor {
            paint,
            pixels,
            hold: mut say,
        } = anchor;
        say.iter_mut()
            .zip(&*left)
            .for_each(|(say, left)| *say *= left);
        let Some(own_model) = paint
            .model
            .as_ref()
            .filter(|_| say.iter().any(|&say| say > 0.0))
        else {
            return;
        };
        let converted = self.scene.convert(&pixels, own_model, model);
        let mut distance = vec![0.0f32; say.len()];
        for (own, mixed) in group::light(&converted, model, say.len())
            .each()
            .zip(mixed.each())
        {
            for ((distance, own), mixed) in distance.iter_mut().zip(own).zip(mixed) {
                *distance = distance.max((own - mixed).abs());
            }
        }
        for ((say, left), distance) in say.iter_mut().zip(left).zip(distance) {
            *say *= nearness(distance, ANCHOR_REACH);
            *left -= *say;
        }
        if paint.prints_like(model, inker) || say.iter().all(|&say| say == 0.0) {
            return;
        }
        let mut difference = self.own_inks(paint, &pixels);
        let as_mixture = self.separated(inker, &converted);
        (difference.values.iter_mut().zip(&as_mixture.values))
            .for_each(|(own, other)| *own -= other);
        for (areas, difference) in inks.each_mut().zip(difference.spread(say.len()).each()) {
            for ((area, difference), say) in areas.iter_mut().zip(difference).zip(&say) {
                *area += say * difference;
            }
        }
    }

    /// A paint's process colours, and the tints of its named channels. A flat paint has one colour.
    fn sample(&self, index: usize, cells: Cells<'_>) -> (Vec<f32>, Planes) {
        let paint = &self.scene.paints[index];
        let values = match (&self.samplers[index].color, &paint.values) {
            (Some(sampler), _) => sampler.sample(cells),
            (None, Values::Flat { values, .. }) => values.clone(),
            (None, _) => Vec::new(),
        };
        if paint.named.is_empty() {
            return (values, Planes::filled(0, cells.count(), 0.0));
        }
        let process = paint.model.as_ref().map_or(0, |model| model.channels());
        let colors = || values.chunks_exact(process + paint.named.len());
        let pixels = colors().flat_map(|color| &color[..process]).copied();
        let tints = Vec::from_iter(colors().flat_map(|color| &color[process..]).copied());
        (
            pixels.collect(),
            Planes::of_colors(&tints, paint.named.len(), cells.count()),
        )
    }

    /// The inks in which a paint's process colours print when nothing mixes with them.
    fn own_inks(&self, paint: &Paint, pixels: &[f32]) -> Planes {
        match (&paint.values, &paint.inker) {
            (Values::Flat { inks, .. }, _) => Planes::of_colors(inks, self.scene.inks, 1),
            (_, Some(inker)) if !pixels.is_empty() => self.separated(inker, pixels),
            _ => Planes::filled(self.scene.inks, 1, 0.0),
        }
    }

    fn separated(&self, inker: &Inker, pixels: &[f32]) -> Planes {
        let mut inks = Planes::filled(self.scene.inks, pixels.len() / inker.pixel_channels(), 0.0);
        inker.separate(pixels, &mut inks.values);
        inks
    }

    fn imprint(&self, under: &mut Separated<'a>, index: usize, object: Object, cells: Cells<'_>) {
        let scene = self.scene;
        let paint = &scene.paints[index];
        let (pixels, tints) = self.sample(index, cells);
        for (areas, own) in under
            .process
            .each_mut()
            .zip(&self.own_inks(paint, &pixels).values)
        {
            areas.iter_mut().for_each(|area| *area = area.max(*own));
        }
        under
            .named
            .retain(|(channel, _)| !paint.named.contains(channel));
        (under.named).extend(
            paint
                .named
                .iter()
                .copied()
                .zip(tints.each().map(<[f32]>::to_vec)),
        );
        under.inker = under.inker.or(paint.inker.as_ref());
        // A varnish or a die line does not hide what it lies on.
        if !scene.is_technical(paint) || under.object == Object::Paper {
            under.object = object;
        }
    }

    /// Puts the named channels on their plates, and holds the ink limit.
    fn finish(&self, separated: Separated<'_>) -> Inks {
        let scene = self.scene;
        let Separated {
            process: mut areas,
            named,
            inker,
            object,
        } = separated;
        for (channel, tints) in &named {
            scene.add_to_inks(*channel, tints, &mut areas.values);
        }
        let has_recipe = named
            .iter()
            .any(|(channel, _)| matches!(channel, Channel::Recipe(_)));
        scene.limit(inker, has_recipe, &mut areas.values);
        let mut plates = Vec::from_iter(0..scene.inks);
        for (channel, tints) in &named {
            if let Channel::Spot(spot) = channel {
                plates.push(scene.inks + spot);
                areas.values.extend(tints);
            }
        }
        for (channel, tints) in &named {
            let marked = match channel {
                Channel::Press => scene.inks,
                Channel::All => scene.inks + scene.spots.len(),
                _ => continue,
            };
            plates.extend(Vec::from_iter(
                (0..marked).filter(|plate| !plates.contains(plate)),
            ));
            areas.extend_to(plates.len(), 0.0);
            for plane in areas.each_mut().take(marked) {
                plane
                    .iter_mut()
                    .zip(tints)
                    .for_each(|(area, tint)| *area = (*area + tint).min(1.0));
            }
        }
        Inks {
            plates,
            areas,
            object,
        }
    }
}

/// 1 at no distance, falling evenly to 0 at `reach`.
#[inline]
fn nearness(distance: f32, reach: f32) -> f32 {
    (1.0 - distance / reach).clamp(0.0, 1.0)
}
