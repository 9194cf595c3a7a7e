//! Showing plates out of register.

use std::f64::consts::TAU;
use std::ops::Range;

use crate::row::common;
use crate::{Length, Painter, Sheet, Stage, Window};

/// The stage that moves each plate in a direction of its own, so that no two are more than a
/// distance apart and the first two are just that.
pub struct Misregister {
    sheet: Sheet,
    /// For each plane, the pixels that it moves to the right and down.
    moves: Vec<[i64; 2]>,
    /// The most rows that any moves.
    reach: u32,
}

impl Misregister {
    /// The distance is at least one pixel.
    pub fn new(sheet: &Sheet, dpi: [f64; 2], distance: Length) -> Self {
        let diameters = dpi.map(|dpi| (distance.pixels(dpi) + 1e-6).floor().max(1.0));
        let step = |plane: usize| {
            // Each next plate halves the largest gap on the circle: 0, 1/2, 1/4, 3/4, 1/8…
            let turn = f64::from((plane as u16).reverse_bits()) / 65536.0;
            let (sine, cosine) = (TAU * turn).sin_cos();
            let along = |diameter: f64, share: f64| {
                (diameter * (1.0 + share) / 2.0 + 1e-6) as i64 - (diameter / 2.0) as i64
            };
            [along(diameters[0], cosine), along(diameters[1], sine)]
        };
        Self {
            sheet: sheet.clone(),
            moves: (0..sheet.planes()).map(step).collect(),
            reach: diameters[1] as u32,
        }
    }
}

impl Stage for Misregister {
    fn needs(&self, rows: Range<u32>) -> Range<u32> {
        rows.start.saturating_sub(self.reach)..(rows.end + self.reach).min(self.sheet.height)
    }

    fn painter<'a>(&'a self, before: Painter<'a>) -> Painter<'a> {
        let mut window = Window::new(&self.sheet, before);
        let width = self.sheet.width as usize;
        Box::new(move |band| {
            let input = window.over(self.needs(band.rows()))?;
            for y in band.rows() {
                for (plane, &[right, down]) in self.moves.iter().enumerate() {
                    // The sheet's border runs on, so that its edge shows no false gap.
                    let from = (i64::from(y) - down).clamp(0, i64::from(self.sheet.height) - 1);
                    let from = input.row(from as u32);
                    let tones = from.tones(plane);
                    let Range { start, end } = from.inked(plane);
                    let slack = right.unsigned_abs() as usize;
                    let columns = common(start.saturating_sub(slack)..end + slack, 0..width);
                    for (x, tone) in columns.clone().zip(band.row_mut(y).paint(plane, columns)) {
                        *tone = tones[(x as i64 - right).clamp(0, width as i64 - 1) as usize];
                    }
                }
            }
            Ok(())
        })
    }
}
