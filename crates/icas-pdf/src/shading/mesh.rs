//! Reads shadings of types 4 to 7 that have a colour at each corner, and writes types 4 and 7.

use std::sync::Arc;

use super::broken;
use crate::color::Space;
use crate::error::{Result, too_large};
use crate::limits;
use crate::syntax::bits::Bits;
use crate::syntax::{Dict, Document, Object};

pub(crate) type Point = [f64; 2];

/// For each of a tensor patch's points in the order of the stream, its place `4 * u + v`.
const STREAM_ORDER: [usize; 16] = [0, 1, 2, 3, 7, 11, 15, 14, 13, 12, 8, 4, 5, 6, 10, 9];

/// A triangle has 3 points and 3 colours. A patch has 16 points, at `4 * u + v`, and the colours of
/// its corners (0, 0), (0, 1), (1, 1) and (1, 0).
pub(crate) struct Element {
    pub(crate) points: Vec<Point>,
    pub(crate) colors: Vec<f32>,
}

pub(crate) struct Mesh {
    pub(crate) has_patches: bool,
    pub(crate) elements: Vec<Element>,
}

struct Reader<'a> {
    bits: Bits<'a>,
    space: &'a Arc<Space>,
    coordinate_bits: usize,
    component_bits: usize,
    flag_bits: usize,
    /// For x, y and each component.
    ranges: Vec<[f64; 2]>,
}

impl Mesh {
    /// The colours of an indexed `space` come out as values of its base.
    pub(crate) fn read(
        document: &Document,
        dict: &Dict,
        kind: usize,
        data: &[u8],
        space: &Arc<Space>,
    ) -> Result<Self> {
        let count = |key| document.get(dict, key).as_count();
        let width = |key| {
            count(key)
                .filter(|bits| (1..=32).contains(bits))
                .ok_or_else(broken)
        };
        let ranges = document
            .pairs(dict, "Decode")
            .filter(|ranges| ranges.len() >= 2 + space.channels());
        let mut reader = Reader {
            bits: Bits::new(data),
            space,
            coordinate_bits: width("BitsPerCoordinate")?,
            component_bits: width("BitsPerComponent")?,
            flag_bits: if kind == 5 { 0 } else { width("BitsPerFlag")? },
            ranges: ranges.ok_or_else(broken)?,
        };
        let mut elements: Vec<Element> = Vec::new();
        let mut lattice = Vec::new();
        let columns = count("VerticesPerRow").filter(|&columns| columns >= 2);
        // Some programs leave a line end or a byte of padding after the last element.
        while reader.bits.rest().len() > 2 {
            if elements.len().max(lattice.len()) >= limits::MESH_ELEMENTS {
                return Err(too_large(
                    "the number of a mesh's parts",
                    limits::MESH_ELEMENTS,
                ));
            }
            match kind {
                4 => elements.push(reader.triangle(elements.last()).ok_or_else(broken)?),
                5 => lattice.push(reader.vertex().ok_or_else(broken)?),
                _ => elements.push(
                    reader
                        .patch(elements.last(), kind == 7)
                        .ok_or_else(broken)?,
                ),
            }
        }
        if kind == 5 {
            let columns = columns.ok_or_else(broken)?;
            for at in (0..lattice.len().saturating_sub(columns).saturating_sub(1))
                .filter(|at| (at + 1) % columns != 0)
            {
                for corners in [
                    [at, at + 1, at + columns],
                    [at + 1, at + columns, at + columns + 1],
                ] {
                    elements.push(Element::joined(corners.map(|corner| &lattice[corner])));
                }
            }
        }
        Ok(Self {
            has_patches: kind >= 6,
            elements,
        })
    }

    /// The colours of all corners in turn.
    pub(crate) fn colors(&self) -> Vec<f32> {
        self.elements
            .iter()
            .flat_map(|element| &element.colors)
            .copied()
            .collect()
    }

    /// The mesh's data with `areas` in place of [`Self::colors`]. Sets the entries that describe it.
    pub(super) fn write(&self, dict: &mut Dict, areas: &[f32], inks: usize) -> Vec<u8> {
        let points = || self.elements.iter().flat_map(|element| &element.points);
        let ranges = [0, 1].map(|axis| {
            let low = points()
                .map(|point| point[axis])
                .reduce(f64::min)
                .unwrap_or(0.0);
            let high = points()
                .map(|point| point[axis])
                .reduce(f64::max)
                .unwrap_or(0.0);
            [low.floor(), high.floor() + 1.0]
        });
        let put_point = |data: &mut Vec<u8>, point: Point| {
            for (value, [low, high]) in point.into_iter().zip(ranges) {
                // 24 bits, because some renderers overflow on 32.
                data.extend(
                    &(((value - low) / (high - low) * 16_777_215.0).round() as u32).to_be_bytes()
                        [1..],
                );
            }
        };
        let mut colors = areas.chunks_exact(inks);
        let mut put_color = |data: &mut Vec<u8>| {
            let color = colors.next().unwrap_or_default();
            data.extend(
                color
                    .iter()
                    .flat_map(|area| ((area * 65535.0).round() as u16).to_be_bytes()),
            );
        };
        let mut data = Vec::new();
        for element in &self.elements {
            if self.has_patches {
                data.push(0);
                STREAM_ORDER
                    .iter()
                    .for_each(|&place| put_point(&mut data, element.points[place]));
                (0..4).for_each(|_| put_color(&mut data));
                continue;
            }
            for &point in &element.points {
                data.push(0);
                put_point(&mut data, point);
                put_color(&mut data);
            }
        }
        dict.remove(&["VerticesPerRow"]);
        dict.set("ShadingType", if self.has_patches { 7 } else { 4 });
        dict.set("BitsPerFlag", 8);
        dict.set("BitsPerCoordinate", 24);
        dict.set("BitsPerComponent", 16);
        dict.set(
            "Decode",
            Object::array(ranges.into_iter().chain(vec![[0.0, 1.0]; inks]).flatten()),
        );
        data
    }
}

impl Element {
    fn joined(vertices: [&Self; 3]) -> Self {
        Self {
            points: vertices
                .iter()
                .flat_map(|vertex| &vertex.points)
                .copied()
                .collect(),
            colors: vertices
                .iter()
                .flat_map(|vertex| &vertex.colors)
                .copied()
                .collect(),
        }
    }

    /// One corner of a triangle.
    fn vertex(&self, corner: usize) -> Self {
        let channels = self.colors.len() / 3;
        Self {
            points: vec![self.points[corner]],
            colors: self.colors[corner * channels..][..channels].to_vec(),
        }
    }
}

impl Reader<'_> {
    fn flag(&mut self) -> Option<usize> {
        Some(self.bits.read(self.flag_bits)? as usize & 3)
    }

    fn point(&mut self) -> Option<Point> {
        let x = self.bits.scaled(self.coordinate_bits, self.ranges[0])?;
        Some([x, self.bits.scaled(self.coordinate_bits, self.ranges[1])?])
    }

    fn color(&mut self) -> Option<Vec<f32>> {
        let ranges = &self.ranges[2..][..self.space.channels()];
        let values = ranges
            .iter()
            .map(|&range| Some(self.bits.scaled(self.component_bits, range)? as f32));
        Some(self.space.look_up(values.collect::<Option<_>>()?).1)
    }

    fn vertex(&mut self) -> Option<Element> {
        let vertex = Element {
            points: vec![self.point()?],
            colors: self.color()?,
        };
        self.bits.align();
        Some(vertex)
    }

    fn triangle(&mut self, last: Option<&Element>) -> Option<Element> {
        let flag = self.flag()?;
        let first = self.vertex()?;
        if flag == 0 {
            let mut next = || self.flag().and_then(|_| self.vertex());
            return Some(Element::joined([&first, &next()?, &next()?]));
        }
        let kept = if flag == 1 { 1 } else { 0 };
        Some(Element::joined([
            &last?.vertex(kept),
            &last?.vertex(2),
            &first,
        ]))
    }

    fn patch(&mut self, last: Option<&Element>, is_tensor: bool) -> Option<Element> {
        let flag = self.flag()?;
        let mut points = vec![[0.0; 2]; 16];
        let mut colors = Vec::new();
        if flag > 0 {
            // The flag says which side of the last patch is this one's first.
            let last = last?;
            let channels = last.colors.len() / 4;
            for index in 0..4 {
                points[index] = last.points[STREAM_ORDER[(3 * flag + index) % 12]];
            }
            for corner in [flag, (flag + 1) % 4] {
                colors.extend(&last.colors[corner * channels..][..channels]);
            }
        }
        let given = if is_tensor { 16 } else { 12 };
        for &place in &STREAM_ORDER[if flag > 0 { 4 } else { 0 }..given] {
            points[place] = self.point()?;
        }
        for _ in 0..if flag > 0 { 2 } else { 4 } {
            colors.extend(self.color()?);
        }
        self.bits.align();
        if !is_tensor {
            add_inner_points(&mut points);
        }
        Some(Element { points, colors })
    }
}

/// Makes a tensor patch of a Coons patch (ISO 32000-1, 8.7.4.5.8).
fn add_inner_points(points: &mut [Point]) {
    // The formula for the point next to corner (0, 0). Mirroring u or v gives the other three.
    const TERMS: [(usize, f64); 8] = [
        (0, -4.0),
        (1, 6.0),
        (4, 6.0),
        (3, -2.0),
        (12, -2.0),
        (13, 3.0),
        (7, 3.0),
        (15, -1.0),
    ];
    for mirror in [0, 3, 12, 15] {
        let sum = |axis: usize| {
            TERMS
                .iter()
                .map(|(place, weight)| weight * points[place ^ mirror][axis])
                .sum::<f64>()
        };
        points[5 ^ mirror] = [sum(0) / 9.0, sum(1) / 9.0];
    }
}
