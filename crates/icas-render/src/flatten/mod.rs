//! Draws for the flattener of icas-pdf.
//!
//! The renderer already knows the stack of every run of pixels before it looks at any colour. So an
//! area is cut at a plate's resolution into one piece for each stack: `map` finds their pixels,
//! `outline` traces those, and `picture` gives the inks of a stack that varies.

mod map;
mod outline;
mod picture;

use icas_pdf::Error;
use icas_pdf::flatten::{Canvas, Excerpt, Inks, Piece, Pixels};
use icas_plates::{Band, Source};
use icas_profile::Press;
use rayon::prelude::*;

use crate::list::Lists;
use crate::mix::Mixer;
use crate::page::{Page, View};
use crate::shape::Bounds;
use crate::strip::{Drawer, ROWS};
use map::{Map, Region};

/// Edges are found at a platesetter's resolution, in pixels an inch.
const PLATE_DPI: f64 = 2400.0;
/// The pixels across a shading's cell at that resolution, unless the pictures are finer.
const SHADING_STEP: f64 = 8.0;
/// So many pieces are made at a time, which bounds the memory for their pictures.
const PIECES_AT_ONCE: usize = 8;

/// Draws scenes that were read for one press.
#[derive(Clone, Copy, Debug)]
pub struct Flattener<'a>(pub &'a Press);

fn view(excerpt: Excerpt<'_>, dpi: f64) -> View {
    let mut view = View::new([dpi; 2]);
    view.area = Some(excerpt.area);
    view.omitted = excerpt.omitted.into();
    view
}

impl Canvas for Flattener<'_> {
    fn draw(&self, excerpt: Excerpt<'_>) -> Result<Pixels, Error> {
        let page = Page::new(excerpt.scene, self.0, &view(excerpt, excerpt.dpi))?;
        let sheet = page.sheet();
        let channels = sheet.planes();
        let size = [sheet.width, sheet.height].map(|side| side as usize);
        let length = size[0] * channels;
        let mut codes = vec![0; length * size[1]];
        let strips = codes.par_chunks_mut(ROWS as usize * length).enumerate();
        let start = || (page.painter(), Band::new(sheet));
        let painted = strips.try_for_each_init(start, |(painter, band), (strip, codes)| {
            let top = strip as u32 * ROWS as u32;
            band.start(top..top + (codes.len() / length) as u32);
            painter(band)?;
            for (codes, y) in codes.chunks_exact_mut(length).zip(top..) {
                for plane in 0..channels {
                    let row = band.row(y);
                    let tones = row.tones(plane);
                    row.inked(plane)
                        .for_each(|x| codes[x * channels + plane] = code(tones[x]));
                }
            }
            Ok::<_, icas_plates::Error>(())
        });
        painted.map_err(|cause| Error::Render {
            page: excerpt.scene.number,
            cause: cause.into(),
        })?;
        Ok(Pixels {
            size,
            channels,
            codes,
        })
    }

    fn cut(
        &self,
        excerpt: Excerpt<'_>,
        beside: &[bool],
        take: &mut dyn FnMut(Piece) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let scene = excerpt.scene;
        let dpi = PLATE_DPI.max(excerpt.dpi);
        let (size, to_pixels) = view(excerpt, dpi).place(scene)?;
        let sheet = Bounds::new(0..size[0] as i32, 0..size[1] as i32);
        let step = (dpi / excerpt.dpi).max(1.0);
        let lists = |omitted| {
            Lists::new(
                scene,
                to_pixels,
                sheet,
                step.min(SHADING_STEP) as i32,
                omitted,
            )
        };
        let whole = lists(excerpt.omitted)?;
        let mut drawer = Drawer::new(scene, &whole);
        let map = Map::new(scene, &whole, &mut drawer, &lists(beside)?, sheet)?;
        let mixer = Mixer {
            scene,
            samplers: &whole.samplers,
            stacks: &drawer.stacks,
        };
        let piece = |region: &Region| {
            let (plates, inks) = match map.flat_inks(region) {
                Some(flat) => (
                    flat.iter().map(|ink| ink.0).collect(),
                    Inks::Flat(flat.iter().map(|ink| area(ink.1)).collect()),
                ),
                None => picture::of(&mixer, map.stack(region), region, (to_pixels, step)),
            };
            let outline = outline::trace(map.rows(region));
            Piece {
                to_page: to_pixels.inverse(),
                outline,
                plates,
                inks,
            }
        };
        for regions in map.regions().chunks(PIECES_AT_ONCE) {
            let pieces: Vec<Piece> = regions.par_iter().map(piece).collect();
            pieces.into_iter().try_for_each(&mut *take)?;
        }
        Ok(())
    }
}

/// A tone of 16 bits in 8.
fn code(tone: u16) -> u8 {
    ((u32::from(tone) + 128) / 257) as u8
}

fn area(tone: u16) -> f32 {
    f32::from(tone) / f32::from(u16::MAX)
}
