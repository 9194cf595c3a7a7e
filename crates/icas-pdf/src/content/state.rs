//! The part of the graphics state that decides colour and overlap.

use std::sync::Arc;

use icas_profile::Intent;

use super::Rect;
use super::font::Font;
use super::geometry::Matrix;
use super::page::PageResources;
use super::text::TextStyle;
use crate::color::{Devices, Manner, Space, Spaces};
use crate::error::{Result, damaged};
use crate::syntax::{Dict, Document, Name, Object};

/// The places of the two [`State::pens`].
pub(crate) const FILL: usize = 0;
pub(crate) const STROKE: usize = 1;

pub(crate) struct Color {
    pub(crate) space: Arc<Space>,
    pub(crate) values: Vec<f32>,
    /// With its name in the resources where it was set.
    pub(crate) pattern: Option<(Name, Object)>,
}

/// Equal for equal colours.
pub(crate) type ColorKey = (usize, Vec<u32>, Vec<u8>);

impl Color {
    pub(crate) fn key(&self) -> ColorKey {
        let values = self.values.iter().map(|value| value.to_bits()).collect();
        let pattern = self.pattern.as_ref().map(|(_, pattern)| pattern.key());
        (self.space.serial, values, pattern.unwrap_or_default())
    }
}

/// What fills have, and strokes have another of.
#[derive(Clone)]
pub(crate) struct Pen {
    /// `None` in a glyph or an uncoloured pattern, whose caller has set the converted colour.
    pub(crate) color: Option<Arc<Color>>,
    /// Whether the colour was set by whatever called this stream.
    pub(super) inherited: bool,
    /// Whether it is a pattern that the caller chose, which stays anchored to the caller's space.
    pub(crate) inherits_pattern: bool,
    pub(crate) overprint: bool,
    pub(super) translucent: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Blend {
    Normal,
    Multiply,
    Other,
}

#[derive(Clone)]
pub(crate) struct State {
    pub(crate) pens: [Pen; 2],
    pub(crate) devices: Devices,
    /// The same without default spaces, which belong to one set of resources and are not inherited.
    pub(super) plain_devices: Devices,
    pub(super) page: Arc<PageResources>,
    /// Whether overprint mode is 1.
    pub(crate) skips_zeros: bool,
    pub(crate) blend: Blend,
    pub(crate) intent: Intent,
    pub(super) compensation: Option<bool>,
    pub(super) soft_masked: bool,
    pub(super) blends_in_rgb: bool,
    /// In a `d1` glyph or an uncoloured pattern, where colour operators are ignored.
    pub(crate) uncolored: bool,
    /// On a layer of processing steps, such as cutting.
    pub(crate) technical: bool,
    /// In a soft mask, where colour is opacity and nothing prints.
    pub(crate) in_mask: bool,
    pub(crate) font: Option<Arc<Font>>,
    /// Whether the font was set by whatever called this stream.
    pub(super) inherits_font: bool,
    pub(crate) text: TextStyle,
    pub(crate) line_width: f64,
    pub(crate) matrix: Matrix,
    pub(super) clip: Rect,
    /// The points in a unit of the stream's own space, if the settings need objects' sizes.
    pub(super) scale: Option<f64>,
}

impl State {
    /// As a page and each of its annotations begin.
    pub(crate) fn of_page(
        document: &Document,
        spaces: &mut Spaces<'_>,
        page: &Dict,
    ) -> Result<Self> {
        document.require(page, &["Rotate", "UserUnit"], "its size")?;
        let boxes = ["MediaBox", "CropBox", "BleedBox", "TrimBox", "ArtBox"];
        document.require(page, &boxes, "one of its boxes")?;
        let media = Rect::of(document, page, "MediaBox").unwrap_or(Rect::EVERYWHERE);
        let resources = PageResources::new(document.dict(page, "Resources"));
        let unit = document.get(page, "UserUnit").as_number().unwrap_or(1.0);
        Ok(Self {
            scale: spaces.needs_sizes.then_some(unit),
            ..Self::new(spaces.under_intents(page)?, Arc::new(resources), media)
        })
    }

    pub(super) fn new(devices: Devices, page: Arc<PageResources>, clip: Rect) -> Self {
        let pen = Pen {
            color: Some(Arc::new(Color {
                space: devices.gray().clone(),
                values: vec![0.0],
                pattern: None,
            })),
            inherited: false,
            inherits_pattern: false,
            overprint: false,
            translucent: false,
        };
        Self {
            pens: [pen.clone(), pen],
            plain_devices: devices.clone(),
            devices,
            page,
            skips_zeros: false,
            blend: Blend::Normal,
            intent: Intent::Relative,
            compensation: None,
            soft_masked: false,
            blends_in_rgb: false,
            uncolored: false,
            technical: false,
            in_mask: false,
            font: None,
            inherits_font: false,
            text: TextStyle::default(),
            line_width: 1.0,
            matrix: Matrix::IDENTITY,
            clip,
            scale: None,
        }
    }

    /// How a plain colour is painted with this pen.
    pub(crate) fn manner(&self, pen: usize) -> Manner {
        Manner {
            intent: self.intent,
            compensation: self.compensation,
            overprint: self.pens[pen].overprint,
            skips_zeros: self.skips_zeros,
            ..Manner::default()
        }
    }

    /// How a shading is painted with this pen.
    pub(crate) fn shading_manner(&self, pen: usize) -> Manner {
        Manner {
            skips_zeros: false,
            ..self.manner(pen)
        }
    }

    /// How the image of this dictionary is painted.
    pub(crate) fn image_manner(&self, document: &Document, image: &Dict) -> Manner {
        Manner {
            is_photograph: true,
            intent: document
                .get(image, "Intent")
                .as_name()
                .map_or(self.intent, intent),
            ..self.shading_manner(FILL)
        }
    }

    /// Takes on the entries of a graphics state dictionary.
    pub(super) fn apply(&mut self, document: &Document, dict: &Dict) -> Result<()> {
        super::graphics::check(document, dict)?;
        // `OP` sets both pens unless there is an `op`, which sorts after it.
        for (key, value) in dict.iter() {
            let value = document.resolve(value);
            let is_below_one = value.as_number().is_some_and(|alpha| alpha < 1.0);
            match &key[..] {
                _ if value.is_null() => {}
                b"OP" => self
                    .pens
                    .iter_mut()
                    .for_each(|pen| pen.overprint = value.is_true()),
                b"op" => self.pens[FILL].overprint = value.is_true(),
                b"OPM" => self.skips_zeros = value.as_count() != Some(0),
                b"CA" => self.pens[STROKE].translucent = is_below_one,
                b"ca" => self.pens[FILL].translucent = is_below_one,
                b"SMask" => self.soft_masked = value.as_dict().is_some(),
                b"RI" => self.intent = value.as_name().map_or(self.intent, intent),
                b"LW" => self.line_width = value.as_number().unwrap_or(self.line_width),
                b"UseBlackPtComp" if value.is_name("Default") => self.compensation = None,
                b"UseBlackPtComp" => self.compensation = Some(value.is_name("ON")),
                b"Font" => self.set_font(document, value.items())?,
                b"BM" => {
                    self.blend = match value.items().first().and_then(Object::as_name) {
                        None | Some(b"Normal" | b"Compatible") => Blend::Normal,
                        Some(b"Multiply") => Blend::Multiply,
                        Some(_) => Blend::Other,
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// From a graphics state's pair of a font and a size.
    fn set_font(&mut self, document: &Document, pair: &[Object]) -> Result<()> {
        let parts: Vec<Object> = pair.iter().map(|part| document.resolve(part)).collect();
        let [Object::Dict(dict), Object::Number(size)] = &parts[..] else {
            return Err(damaged("a graphics state's font"));
        };
        self.font = Some(Arc::new(Font::new(document, &pair[0], dict.clone())));
        self.inherits_font = false;
        self.text.size = *size;
        Ok(())
    }

    /// Whether what this pen paints has an opacity, a mask or a blend mode.
    pub(crate) fn is_clear(&self, pen: usize) -> bool {
        self.pens[pen].translucent || self.soft_masked || self.blend != Blend::Normal
    }

    pub(crate) fn font_size(&self) -> f64 {
        self.text.size
    }
}

/// An unknown name means relative colorimetric.
pub(super) fn intent(name: &[u8]) -> Intent {
    match name {
        b"Perceptual" => Intent::Perceptual,
        b"Saturation" => Intent::Saturation,
        b"AbsoluteColorimetric" => Intent::Absolute,
        _ => Intent::Relative,
    }
}
