//! Writes what has been drawn of a page: the pieces of a flattened area, or all of it.

use kurbo::{Affine, Rect};

use super::Job;
use super::colors::operands;
use super::resources::Resources;
use crate::color::Colorant;
use crate::error::{Result, damaged};
use crate::flatten::{Excerpt, Flattening, Inks, Piece, Pixels};
use crate::scene::Scene;
use crate::syntax::{Dict, write_number};

/// A page whose picture would be larger becomes several, in bytes.
const STRIP_BYTES: f64 = (256 << 20) as f64;

impl Job<'_> {
    /// The content that paints the pieces of `excerpt`, wherever an object is that is not `beside`.
    pub(super) fn pieces(
        &mut self,
        flattening: Flattening<'_>,
        excerpt: Excerpt<'_>,
        beside: &[bool],
        resources: &mut Resources<'_>,
    ) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        flattening.canvas.cut(excerpt, beside, &mut |piece| {
            if out.is_empty() {
                out.extend(b"q ");
                transform(&mut out, piece.to_page);
            }
            self.piece(excerpt.scene, piece, resources, &mut out)
        })?;
        if !out.is_empty() {
            out.extend(b"Q\n");
        }
        Ok(out)
    }

    fn piece(
        &mut self,
        scene: &Scene,
        piece: Piece,
        resources: &mut Resources<'_>,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let is_picture = matches!(piece.inks, Inks::Picture { .. });
        let (colorants, places) = self.colorants(scene, &piece.plates, is_picture)?;
        match piece.inks {
            Inks::Flat(areas) => {
                let space = self.tools().space(&colorants)?;
                let areas = operands(&Vec::from_iter(
                    places.iter().map(|place| place.map_or(0.0, |at| areas[at])),
                ));
                out.extend(match space.is_name("DeviceCMYK") {
                    true => [&areas[..], b" k\n"].concat(),
                    false => [
                        &resources.name("ColorSpace", b"", space)[..],
                        b" cs ",
                        &areas,
                        b" scn\n",
                    ]
                    .concat(),
                });
                path(out, &piece.outline);
                out.extend(b"f*\n");
            }
            Inks::Picture {
                pixels,
                frame,
                is_photograph,
            } => {
                let image = arranged(pixels, &places).write(
                    &mut self.tools(),
                    Dict::default(),
                    &colorants,
                    is_photograph,
                )?;
                out.extend(b"q\n");
                path(out, &piece.outline);
                out.extend(b"W* n ");
                transform(
                    out,
                    Affine::new([frame.width(), 0.0, 0.0, -frame.height(), frame.x0, frame.y1]),
                );
                out.extend([&resources.name("XObject", b"", image)[..], b" Do Q\n"].concat());
            }
        }
        Ok(())
    }

    /// The content that paints all of `excerpt` as pixels.
    pub(super) fn whole_picture(
        &mut self,
        flattening: Flattening<'_>,
        excerpt: Excerpt<'_>,
        resources: &mut Resources<'_>,
    ) -> Result<Vec<u8>> {
        let Excerpt {
            scene, area, dpi, ..
        } = excerpt;
        let [width, height] = [area.width(), area.height()]
            .map(|side| (side * scene.unit * dpi / 72.0).round().max(1.0));
        let rows = (STRIP_BYTES / width / (scene.inks + scene.spots.len()) as f64)
            .floor()
            .max(2.0);
        let level = |row: f64| area.y1 - area.height() * row.min(height) / height;
        let mut out = Vec::new();
        // Each strip shares a row with the next, so that no viewer shows a line between them.
        for top in (0..(height as usize - 1).max(1)).step_by(rows as usize - 1) {
            let area = Rect::new(
                area.x0,
                level(top as f64 + rows),
                area.x1,
                level(top as f64),
            );
            let pixels = flattening.canvas.draw(Excerpt { area, ..excerpt })?;
            let has_ink = |&plate: &usize| {
                pixels.codes[plate..]
                    .iter()
                    .step_by(pixels.channels)
                    .any(|&code| code > 0)
            };
            let plates = Vec::from_iter((0..pixels.channels).filter(has_ink));
            let (colorants, places) = self.colorants(scene, &plates, true)?;
            let places = Vec::from_iter(places.into_iter().map(|place| place.map(|at| plates[at])));
            let pixels = arranged(pixels, &places);
            let is_photograph = self.settings.quality.is_some() && !pixels.is_line_art();
            let image = pixels.write(
                &mut self.tools(),
                Dict::default(),
                &colorants,
                is_photograph,
            )?;
            out.extend(b"q ");
            transform(
                &mut out,
                Affine::new([area.width(), 0.0, 0.0, area.height(), area.x0, area.y0]),
            );
            out.extend([&resources.name("XObject", b"Page", image)[..], b" Do Q\n"].concat());
        }
        Ok(out)
    }

    /// The colorants to paint these plates of a scene with, and the place of each among the plates.
    /// Process inks alone become DeviceCMYK, but for a picture in one ink.
    fn colorants(
        &self,
        scene: &Scene,
        plates: &[usize],
        is_picture: bool,
    ) -> Result<(Vec<Colorant>, Vec<Option<usize>>)> {
        let colorant = |&plate: &usize| match plate.checked_sub(scene.inks) {
            None => Some(Colorant::Plate(plate)),
            Some(spot) => self
                .planner
                .spots
                .place_of(&scene.spots[spot].name)
                .map(Colorant::Spot),
        };
        let own: Option<Vec<Colorant>> = plates.iter().map(colorant).collect();
        let own = own.ok_or_else(|| damaged("a spot colour"))?;
        let colorants = match self
            .planner
            .plates
            .process
            .map(|plates| plates.map(Colorant::Plate))
        {
            _ if is_picture && own.len() == 1 => own.clone(),
            Some(process) if own.iter().all(|colorant| process.contains(colorant)) => {
                process.into()
            }
            _ if own.is_empty() => vec![Colorant::Plate(0)],
            _ => own.clone(),
        };
        let places = colorants
            .iter()
            .map(|colorant| own.iter().position(|found| found == colorant));
        Ok((colorants.clone(), places.collect()))
    }
}

fn arranged(pixels: Pixels, places: &[Option<usize>]) -> Pixels {
    match places.iter().copied().eq((0..pixels.channels).map(Some)) {
        true => pixels,
        false => pixels.picked(places),
    }
}

fn transform(out: &mut Vec<u8>, matrix: Affine) {
    for number in matrix.as_coeffs() {
        // Fine enough for a million pixels.
        write_number(out, (number * 1e9).round() / 1e9);
        out.push(b' ');
    }
    out.extend(b"cm\n");
}

fn path(out: &mut Vec<u8>, polygons: &[Vec<[i32; 2]>]) {
    use std::io::Write;
    for polygon in polygons {
        for (index, [x, y]) in polygon.iter().enumerate() {
            // Writing to a vector cannot fail.
            let _ = write!(out, "{x} {y} {} ", if index == 0 { 'm' } else { 'l' });
        }
        out.extend(b"h\n");
    }
}
