//! Stacks: the piles of objects that lie on a run of pixels.
//!
//! A stack is its top layer and the stack below that. Each is stored once and known by its number,
//! so that runs which look alike share their inks, wherever they are.

use icas_pdf::scene::{Blend, GroupKind, Mixing, Scene};
use icas_plates::Object;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Stack(u32);

impl Stack {
    /// Nothing has been painted.
    pub(crate) const EMPTY: Self = Self(0);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What an object is, and how it mixes with those below it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Style {
    pub(crate) what: What,
    pub(crate) blend: Blend,
    alpha_bits: u32,
    pub(crate) alpha_is_shape: bool,
    mask: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum What {
    Mark { paint: u32, object: Object },
    Group(GroupKind),
}

impl Style {
    pub(crate) fn new(what: What, mixing: Mixing) -> Self {
        Self {
            what,
            blend: mixing.blend,
            alpha_bits: mixing.alpha.to_bits(),
            alpha_is_shape: mixing.alpha_is_shape,
            mask: mixing.mask.map(|mask| mask as u32),
        }
    }

    pub(crate) fn alpha(self) -> f32 {
        f32::from_bits(self.alpha_bits)
    }

    pub(crate) fn mask(self) -> Option<usize> {
        self.mask.map(|mask| mask as usize)
    }

    /// Whether it is laid down as it is, with no blend mode, opacity or mask.
    pub(crate) fn is_plain(self) -> bool {
        self.blend == Blend::Normal && self.alpha() >= 1.0 && self.mask.is_none()
    }

    /// Whether it is a mark that hides all that is below it.
    pub(crate) fn is_opaque(self, scene: &Scene) -> bool {
        matches!(self.what, What::Mark { paint, .. }
            if self.is_plain() && scene.paints[paint as usize].hides())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Layer {
    pub(crate) below: Stack,
    pub(crate) style: Style,
    /// What a group holds here.
    pub(crate) content: Stack,
    /// How far that was moved, as a pattern's cell.
    pub(crate) shift: [i32; 2],
    /// What the soft mask's group holds here.
    pub(crate) mask: Stack,
}

struct Entry {
    top: Layer,
    varies: bool,
}

/// The stacks that one thread has met.
#[derive(Default)]
pub(crate) struct Stacks {
    entries: Vec<Entry>,
    numbers: FxHashMap<Layer, Stack>,
}

impl Stacks {
    pub(crate) fn count(&self) -> usize {
        self.entries.len()
    }

    /// The stack that results from laying a layer down.
    pub(crate) fn lay(&mut self, scene: &Scene, mut layer: Layer) -> Stack {
        if !self.varies(layer.content) {
            layer.shift = [0; 2];
        }
        if self.is_opaque(scene, layer) {
            layer.below = Stack::EMPTY;
            if layer.content != Stack::EMPTY && layer.shift == [0; 2] {
                return layer.content;
            }
        }
        if let Some(&stack) = self.numbers.get(&layer) {
            return stack;
        }
        let is_flat = match layer.style.what {
            What::Mark { paint, .. } => scene.paints[paint as usize].is_flat(),
            What::Group(_) => !self.varies(layer.content),
        };
        let varies = !is_flat || self.varies(layer.below) || self.varies(layer.mask);
        self.entries.push(Entry { top: layer, varies });
        let stack = Stack(self.entries.len() as u32);
        self.numbers.insert(layer, stack);
        stack
    }

    fn is_opaque(&self, scene: &Scene, layer: Layer) -> bool {
        self.opaque_mark(scene, layer).is_some()
    }

    /// The one mark that decides a layer's colour, if there is one, and how far it was moved. In a
    /// group that is grey, a colour does not decide.
    pub(crate) fn opaque_mark(
        &self,
        scene: &Scene,
        layer: Layer,
    ) -> Option<(usize, Object, [i32; 2])> {
        match layer.style.what {
            What::Mark { paint, object } => {
                (layer.style.is_opaque(scene)).then_some((paint as usize, object, [0; 2]))
            }
            What::Group(kind) if layer.style.is_plain() => {
                let (paint, object, [x, y]) = self.opaque_mark(scene, self.top(layer.content)?)?;
                let shift = [x + layer.shift[0], y + layer.shift[1]];
                (scene.keeps_color(kind, &scene.paints[paint])).then_some((paint, object, shift))
            }
            What::Group(_) => None,
        }
    }

    pub(crate) fn top(&self, stack: Stack) -> Option<Layer> {
        Some(self.entries.get(stack.index().wrapping_sub(1))?.top)
    }

    /// Whether its colour changes from place to place.
    #[inline]
    pub(crate) fn varies(&self, stack: Stack) -> bool {
        let entry = self.entries.get(stack.index().wrapping_sub(1));
        entry.is_some_and(|entry| entry.varies)
    }

    /// Its layers, from the bottom up.
    pub(crate) fn layers(&self, stack: Stack) -> Vec<Layer> {
        let downwards = std::iter::successors(self.top(stack), |layer| self.top(layer.below));
        let mut layers: Vec<Layer> = downwards.collect();
        layers.reverse();
        layers
    }

    /// Calls `take` for each paint in a stack, from the bottom up, with how far it was moved.
    pub(crate) fn paints(
        &self,
        stack: Stack,
        shift: [i32; 2],
        with_masks: bool,
        take: &mut impl FnMut(usize, [i32; 2]),
    ) {
        for layer in self.layers(stack) {
            if with_masks {
                self.paints(layer.mask, shift, with_masks, take);
            }
            match layer.style.what {
                What::Mark { paint, .. } => take(paint as usize, shift),
                What::Group(_) => {
                    let shift = [shift[0] + layer.shift[0], shift[1] + layer.shift[1]];
                    self.paints(layer.content, shift, with_masks, take);
                }
            }
        }
    }
}
