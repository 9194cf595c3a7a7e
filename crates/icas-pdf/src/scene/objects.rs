//! What a scene is made of.

use std::sync::Arc;

use kurbo::{Affine, BezPath, Rect, Shape as _, Stroke, Vec2};

/// Objects that are mixed with one another, and then laid down as one.
#[derive(Default)]
pub struct Group {
    /// How they mix.
    pub kind: GroupKind,
    /// In the order of painting.
    pub items: Vec<Item>,
}

/// How a group's objects mix (ISO 32000-1, 11.4).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct GroupKind {
    /// Whether they do not see what is beneath the group.
    pub isolated: bool,
    /// Whether each replaces those before it.
    pub knockout: bool,
    /// The space that they blend in, if it is not that of the group around.
    pub model: Option<u32>,
}

/// One object.
pub struct Item {
    /// What is painted.
    pub body: Body,
    /// The innermost of the clips around it, within its group.
    pub clip: Option<usize>,
    /// Nothing is painted outside this.
    pub bounds: Rect,
    /// How it mixes with what is beneath it.
    pub mixing: Mixing,
    /// Its place among the scene's origins. It means nothing in a mask or a pattern's cell.
    pub origin: u32,
}

/// What an object paints.
pub enum Body {
    /// A shape in a colour, a picture or a shading.
    Mark {
        /// Where.
        shape: Shape,
        /// With what.
        paint: usize,
        /// What it is to a reader.
        role: Role,
    },
    /// A shape that is filled with a tiling pattern.
    Tiles {
        /// Where.
        shape: Shape,
        /// With what.
        tiling: usize,
    },
    /// Other objects.
    Group(Group),
}

/// What a mark is to a reader. Lengths are in points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// A filled path.
    Fill {
        /// The shorter side of its bounds.
        width: f64,
    },
    /// A stroked path.
    Line {
        /// Where it is narrowest.
        width: f64,
    },
    /// Type.
    Text {
        /// The height of an em.
        size: f64,
        /// Its place among the scene's fonts.
        font: usize,
    },
    /// A picture, a stencil, or a shading that fills its clip.
    Area,
}

/// Where a mark is.
#[derive(Clone)]
pub enum Shape {
    /// All that the clips leave.
    Everywhere,
    /// The inside of a path.
    Fill {
        /// Its subpaths count as closed.
        path: Arc<BezPath>,
        /// The rule for what is inside. The other is nonzero winding.
        even_odd: bool,
    },
    /// What a pen covers along a path.
    Stroke {
        /// In the pen's own space.
        path: Arc<BezPath>,
        /// Its width may be 0, for the thinnest line.
        pen: Arc<Stroke>,
        /// From that space to the page.
        matrix: Affine,
    },
    /// Filled glyphs.
    Glyphs(Arc<[Glyph]>),
    /// A picture's place: the unit square, through this matrix.
    Frame(Affine),
    /// Some of the samples of a picture of one bit.
    Stencil {
        /// Its place among the scene's rasters.
        raster: usize,
        /// From the unit square to the page.
        matrix: Affine,
        /// The code of the samples that are painted.
        marked: u16,
    },
}

/// A glyph in its place.
#[derive(Clone)]
pub struct Glyph {
    /// Shared by all its uses.
    pub outline: Arc<Outline>,
    /// From the outline to the page.
    pub matrix: Affine,
}

/// A glyph's shape, with 1,000 units to the em.
pub struct Outline {
    /// It is filled by nonzero winding.
    pub path: BezPath,
    /// No part of the path is outside this.
    pub bounds: Rect,
}

/// One of a chain of clips.
pub struct Clip {
    /// What it leaves.
    pub shape: Shape,
    /// The next clip outwards.
    pub outer: Option<usize>,
    /// The chain leaves nothing outside this.
    pub bounds: Rect,
    /// Whether it belongs to a pattern's cell, and so may matter beyond the page.
    pub in_cell: bool,
}

/// How an object is laid on what is beneath it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mixing {
    /// The blend mode.
    pub blend: Blend,
    /// From 0, which is clear, to 1.
    pub alpha: f32,
    /// Whether alpha and mask also lessen what it knocks out, in a knockout group.
    pub alpha_is_shape: bool,
    /// Its soft mask.
    pub mask: Option<usize>,
}

/// The blend modes of ISO 32000-1, 11.3.5, under their own names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the standard describes them")]
pub enum Blend {
    Normal,
    Multiply,
    Screen,
    Overlay,
    Darken,
    Lighten,
    ColorDodge,
    ColorBurn,
    HardLight,
    SoftLight,
    Difference,
    Exclusion,
    Hue,
    Saturation,
    Color,
    Luminosity,
}

/// Opacity that is taken from a group of objects.
pub struct SoftMask {
    /// The place of that group among the scene's parts.
    pub part: usize,
    /// The space that it blends in.
    pub model: usize,
    /// If it is the group's luminosity that counts, the colour that it is laid on. Otherwise its
    /// alpha counts.
    pub backdrop: Option<Vec<f32>>,
    /// The values for even steps from 0 to 1, unless they stay as they are.
    pub(super) curve: Option<Vec<f32>>,
    pub(super) outside: f32,
}

/// A pattern of one cell, repeated.
pub struct Tiling {
    /// The place among the scene's parts of one of the cells.
    pub part: usize,
    /// From one cell to the next, in two directions.
    pub steps: [Vec2; 2],
}

/// The content of a soft mask or of a pattern's cell.
pub struct Part {
    /// Its objects.
    pub group: Group,
    /// Whether it is, or belongs to, a pattern's cell.
    pub in_cell: bool,
    /// Whether it is, or belongs to, a soft mask, and so prints nothing itself.
    pub in_mask: bool,
}

impl Default for Mixing {
    fn default() -> Self {
        Self {
            blend: Blend::Normal,
            alpha: 1.0,
            alpha_is_shape: false,
            mask: None,
        }
    }
}

impl Mixing {
    /// Whether the object is laid down as it is.
    pub fn is_plain(self) -> bool {
        self.blend == Blend::Normal && self.alpha >= 1.0 && self.mask.is_none()
    }
}

impl Blend {
    pub(crate) fn named(name: &[u8]) -> Option<Self> {
        Some(match name {
            b"Normal" | b"Compatible" => Self::Normal,
            b"Multiply" => Self::Multiply,
            b"Screen" => Self::Screen,
            b"Overlay" => Self::Overlay,
            b"Darken" => Self::Darken,
            b"Lighten" => Self::Lighten,
            b"ColorDodge" => Self::ColorDodge,
            b"ColorBurn" => Self::ColorBurn,
            b"HardLight" => Self::HardLight,
            b"SoftLight" => Self::SoftLight,
            b"Difference" => Self::Difference,
            b"Exclusion" => Self::Exclusion,
            b"Hue" => Self::Hue,
            b"Saturation" => Self::Saturation,
            b"Color" => Self::Color,
            b"Luminosity" => Self::Luminosity,
            _ => return None,
        })
    }
}

impl SoftMask {
    /// The opacity for a luminosity or an alpha.
    #[inline]
    pub fn transfer(&self, value: f32) -> f32 {
        let value = value.clamp(0.0, 1.0);
        (self.curve.as_ref()).map_or(value, |curve| along(curve, value))
    }

    /// The opacity where the group paints nothing.
    pub fn outside(&self) -> f32 {
        self.outside
    }
}

/// A curve of even steps, at a value from 0 to 1.
pub(super) fn along(curve: &[f32], value: f32) -> f32 {
    let position = value * (curve.len() - 1) as f32;
    let step = (position as usize).min(curve.len() - 2);
    curve[step] + (position - step as f32) * (curve[step + 1] - curve[step])
}

/// Larger than any page, and small enough to be transformed.
pub(super) const EVERYWHERE: Rect = Rect::new(-1e9, -1e9, 1e9, 1e9);
pub(super) const UNIT_SQUARE: Rect = Rect::new(0.0, 0.0, 1.0, 1.0);

impl Shape {
    pub(super) fn fill(path: BezPath) -> Self {
        Self::Fill {
            path: Arc::new(path),
            even_odd: false,
        }
    }

    pub(super) fn of_box(rect: Rect, matrix: Affine) -> Self {
        Self::fill(matrix * rect.to_path(0.0))
    }

    /// No part of it is outside this.
    pub fn bounds(&self) -> Rect {
        match self {
            Self::Everywhere => EVERYWHERE,
            Self::Fill { path, .. } => path.control_box(),
            Self::Stroke { path, pen, matrix } => {
                // Only a corner can have a mitre, and a square cap's corner is √2 half-widths out.
                let has_mitres = pen.join == kurbo::Join::Miter && path.elements().len() > 2;
                let factor = if has_mitres { pen.miter_limit } else { 0.0 };
                let reach = pen.width / 2.0 * factor.max(std::f64::consts::SQRT_2);
                matrix.transform_rect_bbox(path.control_box().inflate(reach, reach))
            }
            Self::Glyphs(glyphs) => {
                let each = glyphs
                    .iter()
                    .map(|glyph| glyph.matrix.transform_rect_bbox(glyph.outline.bounds));
                each.reduce(|all, one| all.union(one)).unwrap_or_default()
            }
            Self::Frame(matrix) | Self::Stencil { matrix, .. } => {
                matrix.transform_rect_bbox(UNIT_SQUARE)
            }
        }
    }
}
