//! The part of the graphics state that only drawing needs.

use std::sync::Arc;

use kurbo::{Affine, Cap, Join, Stroke};

use super::affine;
use crate::color::{Function, Space};
use crate::content::{Color, FILL, STROKE, State};
use crate::error::Result;
use crate::scene::objects::along;
use crate::scene::{Blend, Mixing, Role};
use crate::syntax::{Dict, Document, Object};

/// The steps at which a transfer curve is known: one for each 8-bit code.
const CURVE_STEPS: usize = 256;
/// What a page begins with (ISO 32000-1, table 52).
const MITER_LIMIT: f64 = 10.0;

#[derive(Clone)]
pub(super) struct Context {
    /// From the stream's own space to the page.
    pub(super) base: Affine,
    pub(super) clip: Option<usize>,
    /// With the fill's alpha.
    pub(super) mixing: Mixing,
    pub(super) stroke_alpha: f32,
    /// Its width is the interpreter's to keep.
    pub(super) pen: Arc<Stroke>,
    pub(super) transfer: Option<Arc<Transfer>>,
    /// For each pen's pattern, the base and the resources of the stream that chose it.
    pub(super) anchors: [Option<(Affine, Dict)>; 2],
    /// The colour of a glyph or an uncoloured pattern, which its caller sets.
    pub(super) given: Option<Arc<Color>>,
    /// What all marks count as, within a Type 3 glyph.
    pub(super) role: Option<Role>,
    pub(super) in_cell: bool,
    /// Whether the group at hand is a knockout group.
    pub(super) knocks_out: bool,
    /// The outermost of the spaces that the groups around blend in, unless it is grey.
    pub(super) home: Option<u32>,
}

impl Context {
    pub(super) fn new(base: Affine) -> Self {
        let pen = Stroke::new(1.0).with_caps(Cap::Butt).with_join(Join::Miter);
        Self {
            base,
            clip: None,
            mixing: Mixing::default(),
            stroke_alpha: 1.0,
            pen: Arc::new(pen.with_miter_limit(MITER_LIMIT)),
            transfer: None,
            anchors: [None, None],
            given: None,
            role: None,
            in_cell: false,
            knocks_out: false,
            home: None,
        }
    }

    /// For a group's content. The clip, alpha, blend mode and mask act on the group as a whole.
    pub(super) fn within_group(&self, knocks_out: bool) -> Self {
        Self {
            clip: None,
            mixing: Mixing {
                alpha_is_shape: self.mixing.alpha_is_shape,
                ..Mixing::default()
            },
            stroke_alpha: 1.0,
            knocks_out,
            ..self.clone()
        }
    }

    /// From user space to the page.
    pub(super) fn matrix(&self, state: &State) -> Affine {
        self.base * affine(state.matrix)
    }

    pub(super) fn mixing_of(&self, pen: usize) -> Mixing {
        let alpha = if pen == FILL {
            self.mixing.alpha
        } else {
            self.stroke_alpha
        };
        Mixing {
            alpha,
            ..self.mixing
        }
    }

    pub(super) fn color<'s>(&'s self, state: &'s State, pen: usize) -> Option<&'s Arc<Color>> {
        state.pens[pen].color.as_ref().or(self.given.as_ref())
    }

    /// Takes on one of the pen's settings, by its key in a graphics state dictionary.
    pub(super) fn set_pen(&mut self, document: &Document, key: &[u8], values: &[Object]) {
        let pen = Arc::make_mut(&mut self.pen);
        let number = |value: &Object| document.resolve(value).as_number();
        match (key, values.last().and_then(number)) {
            (b"LC", Some(style)) => {
                pen.start_cap = [Cap::Butt, Cap::Round, Cap::Square][(style as usize).min(2)];
                pen.end_cap = pen.start_cap;
            }
            (b"LJ", Some(style)) => {
                pen.join = [Join::Miter, Join::Round, Join::Bevel][(style as usize).min(2)]
            }
            (b"ML", Some(limit)) => pen.miter_limit = limit.max(1.0),
            (b"D", Some(phase)) => {
                let lengths = document.resolve(&values[values.len().saturating_sub(2)]);
                let lengths = lengths.as_array().unwrap_or_default().iter();
                pen.dash_pattern = lengths.filter_map(number).map(f64::abs).collect();
                pen.dash_offset = phase;
            }
            _ => {}
        }
    }

    /// Takes on a graphics state dictionary, but for its soft mask.
    pub(super) fn apply(&mut self, document: &Document, dict: &Dict) -> Result<()> {
        // `TR2` outranks `TR`, and sorts after it.
        for (key, entry) in dict.iter() {
            let value = document.resolve(entry);
            let alpha = |old: f32| {
                value
                    .as_number()
                    .map_or(old, |alpha| alpha.clamp(0.0, 1.0) as f32)
            };
            match &key[..] {
                _ if value.is_null() => {}
                b"LC" | b"LJ" | b"ML" | b"D" => self.set_pen(document, key, value.items()),
                b"ca" => self.mixing.alpha = alpha(self.mixing.alpha),
                b"CA" => self.stroke_alpha = alpha(self.stroke_alpha),
                b"AIS" => self.mixing.alpha_is_shape = value.is_true(),
                b"BM" => {
                    let known = |mode| Blend::named(document.resolve(mode).as_name()?);
                    self.mixing.blend = value
                        .items()
                        .iter()
                        .find_map(known)
                        .unwrap_or(Blend::Normal);
                }
                b"TR" | b"TR2" => self.transfer = Transfer::new(document, entry)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Notes where a pen's pattern was chosen, after an operator that may have chosen one.
    pub(super) fn anchor(&mut self, operator: &[u8], resources: &Dict) {
        let pen = if operator[0].is_ascii_lowercase() {
            FILL
        } else {
            STROKE
        };
        self.anchors[pen] = Some((self.base, resources.clone()));
    }
}

/// Curves for red or cyan, green or magenta, blue or yellow, and grey or black. They act on light.
pub(super) struct Transfer {
    curves: [Option<Vec<f32>>; 4],
    /// Equal for the same curves.
    pub(super) key: Vec<u8>,
}

impl Transfer {
    /// `None` if it changes nothing.
    fn new(document: &Document, entry: &Object) -> Result<Option<Arc<Self>>> {
        let mut curves = [const { None }; 4];
        for (found, entry) in curves
            .iter_mut()
            .zip(document.resolve(entry).items().iter().cycle())
        {
            *found = curve(document, entry)?;
        }
        let key = entry.key();
        Ok(curves
            .iter()
            .any(Option::is_some)
            .then(|| Arc::new(Self { curves, key })))
    }

    /// Returns whether it can act on that space.
    pub(super) fn apply(&self, space: &Space, values: &mut [f32]) -> bool {
        let curves = space.transfer_curves();
        for (value, &(curve, is_tint)) in values.iter_mut().zip(curves.iter().cycle()) {
            let turn = |value: f32| if is_tint { 1.0 - value } else { value };
            if let Some(curve) = &self.curves[curve] {
                *value = turn(along(curve, turn(value.clamp(0.0, 1.0))));
            }
        }
        !curves.is_empty()
    }
}

/// A function from 0 to 1 at even steps, unless it changes nothing.
pub(super) fn curve(document: &Document, entry: &Object) -> Result<Option<Vec<f32>>> {
    if document.resolve(entry).as_dict().is_none() {
        return Ok(None);
    }
    let function = Function::parse(document, entry)?;
    let steps = || (0..CURVE_STEPS).map(|step| step as f64 / (CURVE_STEPS - 1) as f64);
    let mut values = Vec::new();
    steps().try_for_each(|step| function.push(&[step], 1, &mut values))?;
    values
        .iter_mut()
        .for_each(|value| *value = value.clamp(0.0, 1.0));
    let is_same = |(step, &value): (f64, &f32)| (step - f64::from(value)).abs() < 1e-4;
    Ok((!steps().zip(&values).all(is_same)).then_some(values))
}
