//! Converts shadings.
//!
//! A PDF interpolates in the shading's own colour space, and the inks of the colours between two
//! stops are far from a straight line. So functions are sampled anew, and meshes are subdivided.

pub(crate) mod mesh;
mod subdivide;

use std::sync::Arc;

use crate::color::{Function, Inked, Kind, Manner, Space, sampled_function};
use crate::error::{Result, damaged};
use crate::image::Tools;
use crate::syntax::{Dict, Document, Object, Stream, filter};

/// Samples along a whole gradient: one for each 8-bit step between its ends.
const GRADIENT_SAMPLES: usize = 256;
/// The fewest and the most in one piece between two stops.
const PIECE_SAMPLES: std::ops::RangeInclusive<usize> = 32..=4096;
/// The most in a whole gradient, however many pieces it has.
const TOTAL_SAMPLES: usize = 1 << 17;
/// Samples along each side of a function-based shading: the fewest and the most.
const FIELD_SAMPLES: std::ops::RangeInclusive<usize> = 129..=513;
/// How far inside a piece its ends are evaluated, as a share of the gradient, so that a hard stop
/// gives each side its own colour.
const NUDGE: f64 = 1e-7;

/// The dictionary of a shading, if it has all that it needs to be drawn.
pub(crate) fn checked(document: &Document, entry: &Object) -> Result<Dict> {
    let shading = document.resolve(entry);
    let dict = shading.as_dict().ok_or_else(broken)?;
    let keys = [
        "Function",
        "Domain",
        "Extend",
        "Matrix",
        "BBox",
        "Background",
        "Decode",
    ];
    document.require(dict, &keys, "a shading")?;
    let has = |key, count| {
        document
            .numbers(dict, key)
            .is_some_and(|found| found.len() >= count)
    };
    let may_have = |key, count| !dict.has(key) || has(key, count);
    let is_whole = match document.get(dict, "ShadingType").as_count() {
        Some(1) => dict.has("Function") && may_have("Domain", 4) && may_have("Matrix", 6),
        Some(2) => dict.has("Function") && may_have("Domain", 2) && has("Coords", 4),
        Some(3) => dict.has("Function") && may_have("Domain", 2) && has("Coords", 6),
        Some(kind @ 4..=7) => {
            let last = if kind == 5 {
                "VerticesPerRow"
            } else {
                "BitsPerFlag"
            };
            let counts = ["BitsPerCoordinate", "BitsPerComponent", last];
            let is_count = |key| document.get(dict, key).as_count() > Some(0);
            shading.as_stream().is_some() && has("Decode", 6) && counts.into_iter().all(is_count)
        }
        _ => false,
    };
    (is_whole && may_have("BBox", 4))
        .then(|| dict.clone())
        .ok_or_else(broken)
}

/// Writes the converted shading, and returns a reference to it.
pub(crate) fn convert(
    tools: &mut Tools<'_, '_>,
    entry: &Object,
    space: &Arc<Space>,
    manner: Manner,
) -> Result<Object> {
    let document = tools.document;
    let shading = document.resolve(entry);
    let mut dict = shading.as_dict().ok_or_else(broken)?.clone();
    let kind = document
        .get(&dict, "ShadingType")
        .as_count()
        .filter(|kind| (1..=7).contains(kind));
    let kind = kind.ok_or_else(broken)?;
    let data = match (&shading, kind) {
        (Object::Stream(stream), 4..) => filter::decode(document, stream, "a shading")?,
        (_, 4..) => return Err(broken()),
        _ => Vec::new(),
    };
    if matches!(space.kind, Kind::Pattern(_)) {
        return Err(broken());
    }
    if kind == 1 && !dict.has("Matrix") {
        // This is the default, but without it Ghostscript 10.0 draws nothing.
        dict.set("Matrix", Object::array([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]));
    }
    if kind >= 4 && dict.has("Function") {
        // Its data is only copied. Read with one value to a corner, it must still be whole.
        let one_value = tools.planner.spaces.assumed.gray();
        mesh::Mesh::read(document, &dict, kind, &data, one_value)?;
    }
    let mut shape = match kind {
        4.. if !dict.has("Function") => {
            Shape::Mesh(mesh::Mesh::read(document, &dict, kind, &data, space)?)
        }
        _ => Shape::sample(document, &dict, kind, space.channels())?,
    };
    let (base, mut colors) = match &mut shape {
        Shape::Mesh(mesh) => (space.look_up(Vec::new()).0, mesh.colors()),
        Shape::Field { values, .. } | Shape::Gradient { values, .. } => {
            space.look_up(std::mem::take(values))
        }
    };
    let background = document
        .numbers(&dict, "Background")
        .filter(|color| color.len() == space.channels());
    if let Some(background) = &background {
        colors.extend(
            space
                .look_up(background.iter().map(|&value| value as f32).collect())
                .1,
        );
    }

    let mapping = tools.planner.plan(&base, Some(&colors), manner)?;
    let copy = |dict| match &shading {
        Object::Stream(stream) => Object::Stream(Stream {
            dict,
            data: stream.data.clone(),
        }),
        _ => Object::Dict(dict),
    };
    if let Some(unchanged) = mapping
        .unchanged
        .as_ref()
        .filter(|_| Arc::ptr_eq(&base, space))
    {
        dict.set("ColorSpace", unchanged.clone());
        return tools.writer.add(&copy(dict));
    }
    if let Shape::Mesh(mesh) = &mut shape {
        let last = colors.split_off(
            colors.len()
                - if background.is_some() {
                    base.channels()
                } else {
                    0
                },
        );
        subdivide::refine(mesh, &mapping)?;
        colors = [mesh.colors(), last].concat();
    }
    let mut inked = mapping.convert(&colors)?;
    let width = inked.colorants.len();
    dict.remove(&["Background"]);
    if background.is_some() {
        let color = inked.areas.split_off(inked.areas.len() - width);
        dict.set(
            "Background",
            Object::array(
                color
                    .into_iter()
                    .map(|area| (f64::from(area) * 1e4).round() / 1e4),
            ),
        );
    }
    dict.set("ColorSpace", tools.space(&inked.colorants)?);
    let function = match shape {
        Shape::Mesh(mesh) => {
            let data = mesh.write(&mut dict, &inked.areas, width);
            return tools.writer.add_stream(dict, &data);
        }
        Shape::Field { axes, .. } => {
            sampled_function(tools.writer, &axes, &vec![[0.0, 1.0]; width], &inked.areas)?
        }
        Shape::Gradient { bounds, counts, .. } => write_gradient(tools, &bounds, &counts, &inked)?,
    };
    dict.set("Function", function);
    tools.writer.add(&copy(dict))
}

fn broken() -> crate::Error {
    damaged("a shading")
}

/// A shading's colours, in its own space.
pub(crate) enum Shape {
    /// A function of two inputs, on a grid.
    Field {
        axes: [([f64; 2], usize); 2],
        values: Vec<f32>,
    },
    /// A function of one input, in pieces that each have their own even samples.
    Gradient {
        bounds: Vec<f64>,
        counts: Vec<usize>,
        values: Vec<f32>,
    },
    Mesh(mesh::Mesh),
}

impl Shape {
    pub(crate) fn sample(
        document: &Document,
        dict: &Dict,
        kind: usize,
        channels: usize,
    ) -> Result<Self> {
        let function = Function::parse(document, dict.entry("Function"))?;
        let stated = match kind {
            4.. => document
                .pairs(dict, "Decode")
                .map(|ranges| ranges.into_iter().skip(2).collect()),
            _ => document.pairs(dict, "Domain"),
        };
        let range = |axis: usize| {
            let [from, to] = stated
                .as_ref()
                .and_then(|ranges: &Vec<_>| ranges.get(axis).copied())
                .unwrap_or([0.0, 1.0]);
            [
                from.min(to),
                if from == to { to + 1.0 } else { from.max(to) },
            ]
        };
        let along = |[from, to]: [f64; 2], index: usize, count: usize| {
            from + (to - from) * index as f64 / (count - 1) as f64
        };
        let mut values = Vec::new();
        if kind == 1 {
            let count = function
                .detail()
                .clamp(*FIELD_SAMPLES.start(), *FIELD_SAMPLES.end());
            for node in 0..count * count {
                let at = [
                    along(range(0), node % count, count),
                    along(range(1), node / count, count),
                ];
                function.push(&at, channels, &mut values)?;
            }
            return Ok(Self::Field {
                axes: [(range(0), count), (range(1), count)],
                values,
            });
        }

        let [from, to] = range(0);
        let nudge = NUDGE * (to - from);
        // A stop at the very end colours what is extended beyond it, so it gets a sliver of its own.
        let joints = function
            .joints()
            .into_iter()
            .filter(|joint| (from..=to).contains(joint));
        let mut bounds: Vec<f64> = joints
            .map(|joint| joint.max(from + 100.0 * nudge).min(to - 100.0 * nudge))
            .collect();
        bounds.extend([from, to]);
        bounds.sort_by(f64::total_cmp);
        bounds.dedup_by(|later, earlier| *later - *earlier < 10.0 * nudge);
        if bounds.len() < 2 {
            return Err(broken());
        }
        let most = (TOTAL_SAMPLES / bounds.len()).clamp(2, *PIECE_SAMPLES.end());
        let mut counts = Vec::new();
        for piece in bounds.windows(2) {
            let share = (piece[1] - piece[0]) / (to - from);
            let count = ((share * GRADIENT_SAMPLES as f64) as usize).max(*PIECE_SAMPLES.start());
            let count = count.max(function.detail()).min(most);
            let start = if piece[0] == from {
                from
            } else {
                piece[0] + nudge
            };
            let end = if piece[1] == to { to } else { piece[1] - nudge };
            for index in 0..count {
                function.push(&[along([start, end], index, count)], channels, &mut values)?;
            }
            counts.push(count);
        }
        Ok(Self::Gradient {
            bounds,
            counts,
            values,
        })
    }
}

fn write_gradient(
    tools: &mut Tools<'_, '_>,
    bounds: &[f64],
    counts: &[usize],
    inked: &Inked,
) -> Result<Object> {
    let range = vec![[0.0, 1.0]; inked.colorants.len()];
    let domain = [bounds[0], bounds[bounds.len() - 1]];
    if let [count] = counts {
        return sampled_function(tools.writer, &[(domain, *count)], &range, &inked.areas);
    }
    let mut areas = &inked.areas[..];
    let mut pieces = Vec::new();
    for &count in counts {
        let (piece, rest) = areas.split_at(count * range.len());
        pieces.push(sampled_function(
            tools.writer,
            &[([0.0, 1.0], count)],
            &range,
            piece,
        )?);
        areas = rest;
    }
    Ok(Object::Dict(Dict::of([
        ("FunctionType", 3.into()),
        ("Domain", Object::array(domain)),
        (
            "Bounds",
            Object::array(bounds[1..counts.len()].iter().copied()),
        ),
        (
            "Encode",
            Object::array(counts.iter().flat_map(|_| [0.0, 1.0])),
        ),
        ("Functions", Object::array(pieces)),
    ])))
}
