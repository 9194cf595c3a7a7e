//! A page's objects, as the checks want to know them.

use icas_check::{Area, Mark, Painted};
use icas_pdf::scene::kurbo::{Affine, Rect};
use icas_pdf::scene::{Body, Channel, Group, Paint, Role, Scene, Shape, Values};

/// How many of the objects in a pattern's cell are looked at, for each shape that it fills.
const OF_A_CELL: usize = 16;

struct Lister<'a> {
    scene: &'a Scene,
    to_points: Affine,
    objects: Vec<Painted>,
}

/// `to_points` leads from the page's own units to points on the page as it is shown.
pub(super) fn list(scene: &Scene, to_points: Affine) -> Vec<Painted> {
    let mut lister = Lister {
        scene,
        to_points,
        objects: Vec::new(),
    };
    lister.add_group(&scene.page, scene.media, 1.0);
    lister.objects
}

impl Lister<'_> {
    fn add_group(&mut self, group: &Group, window: Rect, alpha: f32) {
        let scene = self.scene;
        for item in &group.items {
            let window = item
                .clip
                .map_or(window, |clip| window.intersect(scene.clips[clip].bounds));
            let alpha = alpha * item.mixing.alpha;
            if alpha <= 0.0 || window.is_zero_area() || !window.overlaps(item.bounds) {
                continue;
            }
            let bounds = window.intersect(item.bounds);
            match &item.body {
                Body::Group(group) => self.add_group(group, window, alpha),
                Body::Tiles { tiling, .. } => {
                    let cell = &scene.parts[scene.tilings[*tiling].part].group;
                    cell.items
                        .iter()
                        .take(OF_A_CELL)
                        .for_each(|item| self.add_mark(&item.body, bounds, alpha));
                }
                mark => self.add_mark(mark, bounds, alpha),
            }
        }
    }

    fn add_mark(&mut self, body: &Body, bounds: Rect, alpha: f32) {
        let Body::Mark {
            shape, paint, role, ..
        } = body
        else {
            return;
        };
        let paint = &self.scene.paints[*paint];
        let Rect { x0, y0, x1, y1 } = self.to_points.transform_rect_bbox(bounds);
        let inks = self.inks(paint);
        let is_blank = !inks.is_empty() && inks.iter().all(|&area| area <= 0.0);
        // The colour None has neither, and is meant to leave no mark.
        let is_color = paint.model.is_some() || !paint.named.is_empty();
        self.objects.push(Painted {
            area: Area::new([x0, y0, x1, y1]),
            mark: self.mark(shape, paint, *role),
            inks: inks.into_iter().map(|area| alpha * area).collect(),
            is_registration: paint
                .named
                .iter()
                .any(|channel| matches!(channel, Channel::All | Channel::Press)),
            vanishes: is_blank
                && is_color
                && paint.spared == [true; 4]
                && !self.scene.is_technical(paint),
        });
    }

    fn mark(&self, shape: &Shape, paint: &Paint, role: Role) -> Mark {
        match (role, shape, &paint.values) {
            (Role::Text { size, font, .. }, ..) => {
                let font = self.scene.fonts.get(font).filter(|font| !font.is_embedded);
                Mark::Text {
                    size,
                    missing_font: font.map(|font| font.name.clone()),
                }
            }
            (Role::Line { width, .. }, ..) => Mark::Line { width },
            (_, _, Values::Picture(picture)) => self.picture(picture.raster, picture.matrix),
            (_, Shape::Stencil { raster, matrix, .. }, _) => self.picture(*raster, *matrix),
            _ => Mark::Fill,
        }
    }

    /// `matrix` leads from the unit square to the page.
    fn picture(&self, raster: usize, matrix: Affine) -> Mark {
        let raster = &self.scene.rasters[raster];
        let [a, b, c, d, ..] = (self.to_points * matrix).as_coeffs();
        let [across, down] = [
            raster.width as f64 / a.hypot(b),
            raster.height as f64 / c.hypot(d),
        ];
        Mark::Picture {
            pixels: [raster.width as u32, raster.height as u32],
            ppi: 72.0 * across.min(down),
        }
    }

    /// A flat colour's dot area on every plate.
    fn inks(&self, paint: &Paint) -> Vec<f32> {
        let Values::Flat { values, inks } = &paint.values else {
            return Vec::new();
        };
        let scene = self.scene;
        let mut areas = inks.clone();
        areas.resize(scene.inks + scene.spots.len(), 0.0);
        for (&channel, &tint) in paint.named.iter().rev().zip(values.iter().rev()) {
            match channel {
                Channel::Spot(spot) => areas[scene.inks + spot] = tint,
                _ => scene.add_to_inks(channel, &[tint], &mut areas[..scene.inks]),
            }
        }
        areas
    }
}
