//! Reads the seven kinds of shading.

use std::cell::Cell;
use std::sync::Arc;

use kurbo::{Affine, Circle, Point, Rect};

use super::paints::Usage;
use super::patterns::Shading;
use super::{Reader, extent, mesh, rect};
use crate::color::{Kind, Space};
use crate::error::{Result, damaged};
use crate::scene::objects::UNIT_SQUARE;
use crate::scene::{Course, Field, Gradient, Ramp, Shape, Values};
use crate::shading::mesh::Mesh;
use crate::shading::{self, Shape as Sampled};
use crate::syntax::{Dict, Document, Object, filter};

/// This many of a shading's values take the memory of one piece of a path.
const VALUES_A_PIECE: usize = 16;

impl Reader<'_, '_> {
    /// `matrix` leads from the shading's space to the page. `None` if it paints nothing.
    pub(super) fn shading(
        &mut self,
        entry: &Object,
        space: &Arc<Space>,
        matrix: Affine,
        usage: &Usage,
    ) -> Result<Option<Shading>> {
        let document = self.document;
        let dict = shading::checked(document, entry)?;
        if matches!(space.kind, Kind::Pattern(_)) {
            return Err(damaged("a shading"));
        }
        if space.marks_nothing() || !matrix.determinant().is_normal() {
            return Ok(None);
        }
        let kind = document.get(&dict, "ShadingType").as_count().unwrap_or(0);
        let mut corners = None;
        if let (Object::Stream(stream), 4..) = (document.resolve(entry), kind) {
            let data = filter::decode(document, &stream, "a shading")?;
            let one_value = self.drawing.planner.spaces.assumed.gray();
            let own = if dict.has("Function") {
                one_value
            } else {
                space
            };
            corners = Some(Mesh::read(document, &dict, kind, &data, own)?);
        }
        let mut sampled = match corners.take_if(|_| !dict.has("Function")) {
            Some(mesh) => Sampled::Mesh(mesh),
            None => Sampled::sample(document, &dict, kind, space.channels())?,
        };
        let (base, colors) = match &mut sampled {
            // Its palette has been looked into already.
            Sampled::Mesh(mesh) => {
                self.meant(usage, &space.look_up(Vec::new()).0, mesh.colors())?
            }
            Sampled::Field { values, .. } | Sampled::Gradient { values, .. } => {
                self.meant(usage, space, std::mem::take(values))?
            }
        };
        self.count(0, colors.len() / VALUES_A_PIECE)?;
        let reading = self.reading(usage, &base, Some(&colors))?;
        let colors = reading.apply(&colors);
        let (values, extent) = match (sampled, corners) {
            (Sampled::Mesh(mesh), _) => self.mesh(&mesh, &colors, None, matrix)?,
            (Sampled::Gradient { bounds, counts, .. }, Some(mesh)) => {
                let ramp = Ramp::new([0.0, 1.0], &bounds, &counts, colors);
                self.mesh(&mesh, &mesh.colors(), Some(ramp), matrix)?
            }
            (Sampled::Gradient { bounds, counts, .. }, None) => {
                let domain = document
                    .pairs(&dict, "Domain")
                    .and_then(|pairs| pairs.first().copied());
                let ramp = Ramp::new(domain.unwrap_or([0.0, 1.0]), &bounds, &counts, colors);
                let (course, extends) = course(document, &dict, kind)?;
                let extent = extent::of_gradient(course, extends, matrix);
                (
                    Values::Gradient(Arc::new(Gradient {
                        matrix,
                        course,
                        ramp,
                    })),
                    extent,
                )
            }
            (Sampled::Field { axes, .. }, _) => {
                let [([x0, x1], size), ([y0, y1], _)] = axes;
                let matrix = matrix
                    * self.matrix(&dict)
                    * Affine::map_unit_square(Rect::new(x0, y0, x1, y1));
                let field = Field {
                    matrix,
                    size,
                    values: colors,
                };
                (
                    Values::Field(Arc::new(field)),
                    vec![Shape::of_box(UNIT_SQUARE, matrix)],
                )
            }
        };
        Ok(Some(Shading {
            paint: self.add_paint(usage, &reading, values),
            extent,
            background: self.background(&dict, space, usage)?,
            frame: rect(document, &dict, "BBox").map(|frame| Shape::of_box(frame, matrix)),
            last_clip: Cell::default(),
        }))
    }

    /// `values` are those of the mesh's corners.
    fn mesh(
        &mut self,
        corners: &Mesh,
        values: &[f32],
        ramp: Option<Ramp>,
        matrix: Affine,
    ) -> Result<(Values, Vec<Shape>)> {
        let mut mesh = mesh::triangles(corners, values, matrix, self.scene.unit);
        self.count(0, mesh.triangles.len())?;
        mesh.ramp = ramp;
        let extent = vec![extent::of_mesh(&mesh)];
        Ok((Values::Mesh(Arc::new(mesh)), extent))
    }

    fn background(
        &mut self,
        dict: &Dict,
        space: &Arc<Space>,
        usage: &Usage,
    ) -> Result<Option<usize>> {
        let color = self.document.numbers(dict, "Background");
        let Some(color) = color.filter(|color| color.len() == space.channels()) else {
            return Ok(None);
        };
        let (base, color) = self.meant(
            usage,
            space,
            color.iter().map(|&value| value as f32).collect(),
        )?;
        let reading = self.reading(usage, &base, Some(&color))?;
        let values = reading.apply(&color);
        let inks = self.inks(&reading, &values);
        Ok(Some(self.add_paint(
            usage,
            &reading,
            Values::Flat { values, inks },
        )))
    }
}

/// Where a gradient runs, and whether it goes on before its start and after its end.
fn course(document: &Document, dict: &Dict, kind: usize) -> Result<(Course, [bool; 2])> {
    let ends = document.get(dict, "Extend");
    let extends = [0, 1].map(|end| {
        ends.items()
            .get(end)
            .is_some_and(|flag| document.resolve(flag).is_true())
    });
    let course = match (kind, document.numbers(dict, "Coords").as_deref()) {
        (2, Some(&[x0, y0, x1, y1, ..])) => Course::Axial {
            from: Point::new(x0, y0),
            to: Point::new(x1, y1),
        },
        (3, Some(&[x0, y0, r0, x1, y1, r1, ..])) => Course::Radial {
            from: Circle::new((x0, y0), r0.abs()),
            to: Circle::new((x1, y1), r1.abs()),
            extends,
        },
        _ => return Err(damaged("a shading")),
    };
    Ok((course, extends))
}
