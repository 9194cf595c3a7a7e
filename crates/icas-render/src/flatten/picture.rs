//! The inks of a stack that varies, as a picture.

use icas_pdf::flatten::{Inks, Pixels};
use icas_pdf::scene::{Picture, Values};
use kurbo::{Affine, Rect, Vec2};
use rayon::prelude::*;

use super::map::Region;
use crate::mix::Mixer;
use crate::paint::Cells;
use crate::stack::Stack;

/// A picture that would have more pixels is made coarser. That is a B1 sheet at 300 dpi.
const MOST_PIXELS: f64 = 1e8;
/// A picture of the page keeps its own pixels up to this many times the resolution that is asked for.
const FINEST: f64 = 2.0;
/// The cells that are mixed together. Their planes then stay in the fastest cache.
const BATCH: usize = 512;

/// The borders of a picture's columns or rows, in the plate's pixels.
#[derive(Clone, Copy)]
struct Ruler {
    start: f64,
    step: f64,
}

impl Ruler {
    fn at(self, index: f64) -> f64 {
        self.start + index * self.step
    }

    fn index(self, place: i32) -> f64 {
        (f64::from(place) - self.start) / self.step
    }

    /// The same from the last border before `from`, and the cells that it takes to reach `to`.
    fn spanning(self, from: i32, to: i32) -> (Self, usize) {
        let ruler = Self {
            start: self.at(self.index(from).floor()),
            ..self
        };
        (ruler, ruler.index(to).ceil() as usize)
    }
}

/// The plates that have ink, and their picture. `step` is the size of a pixel at the resolution
/// that is asked for.
pub(super) fn of(
    mixer: &Mixer<'_>,
    stack: Stack,
    region: &Region,
    (to_pixels, step): (Affine, f64),
) -> (Vec<usize>, Inks) {
    let bounds = region.bounds();
    let least = (bounds.rect().area() / MOST_PIXELS).sqrt();
    let ([across, down], is_photograph) = rulers(mixer, stack, to_pixels, step.max(least), least);
    let (across, width) = across.spanning(bounds.left, bounds.right);
    let (down, height) = down.spanning(bounds.top, bounds.bottom);
    let plates = mixer
        .inks(
            stack,
            Cells {
                middles: &[bounds.left],
                y: bounds.top,
                shift: 0,
            },
        )
        .plates;
    let channels = plates.len();
    let mut codes = vec![0; width * height * channels];
    codes
        .par_chunks_mut(width * channels)
        .enumerate()
        .for_each(|(row, codes)| {
            let [top, y, bottom] =
                [0.0, 0.5, 1.0].map(|share| down.at(row as f64 + share).floor() as i32);
            let mut is_needed = vec![false; width];
            for columns in region.columns(top..bottom) {
                let end = width.min(across.index(columns.end).ceil() as usize);
                is_needed[across.index(columns.start) as usize..end].fill(true);
            }
            let needed = Vec::from_iter((0..width).filter(|&column| is_needed[column]));
            for batch in needed.chunks(BATCH) {
                let middles = Vec::from_iter(
                    batch
                        .iter()
                        .map(|&column| across.at(column as f64 + 0.5).floor() as i32),
                );
                let inks = mixer.inks(
                    stack,
                    Cells {
                        middles: &middles,
                        y,
                        shift: 0,
                    },
                );
                for (plane, areas) in inks.areas.each().enumerate() {
                    for (column, area) in batch.iter().zip(areas) {
                        codes[column * channels + plane] = (area * 255.0 + 0.5) as u8;
                    }
                }
            }
        });
    let frame = Rect::new(
        across.start,
        down.start,
        across.at(width as f64),
        down.at(height as f64),
    );
    inked(
        plates,
        Pixels {
            size: [width, height],
            channels,
            codes,
        },
        frame,
        is_photograph,
    )
}

/// Without the plates that are blank.
fn inked(
    plates: Vec<usize>,
    pixels: Pixels,
    frame: Rect,
    is_photograph: bool,
) -> (Vec<usize>, Inks) {
    let has_ink = |&plane: &usize| {
        pixels.codes[plane..]
            .iter()
            .step_by(pixels.channels)
            .any(|&code| code > 0)
    };
    let planes = Vec::from_iter((0..pixels.channels).filter(has_ink));
    let plates = planes.iter().map(|&plane| plates[plane]).collect();
    match planes.len() {
        0 => (plates, Inks::Flat(Vec::new())),
        count if count == pixels.channels => (
            plates,
            Inks::Picture {
                pixels,
                frame,
                is_photograph,
            },
        ),
        _ => {
            let pixels = pixels.picked(&Vec::from_iter(planes.into_iter().map(Some)));
            (
                plates,
                Inks::Picture {
                    pixels,
                    frame,
                    is_photograph,
                },
            )
        }
    }
}

/// The grid of a stack's picture, and whether a photograph shows in it. It follows the pixels of the
/// lowest upright picture, so that this looks the same within the piece as beside it, and divides
/// them as far as the other paints need. No step is shorter than `least`.
fn rulers(
    mixer: &Mixer<'_>,
    stack: Stack,
    to_pixels: Affine,
    step: f64,
    least: f64,
) -> ([Ruler; 2], bool) {
    let scene = mixer.scene;
    let mut grids: Vec<Option<[Ruler; 2]>> = Vec::new();
    let mut is_photograph = false;
    mixer
        .stacks
        .paints(stack, [0; 2], true, &mut |paint, [right, down]| {
            let paint = &scene.paints[paint];
            let grid = |picture: &Picture| {
                let raster = &scene.rasters[picture.raster];
                let moved = Affine::translate(Vec2::new(right.into(), down.into()));
                let [a, b, c, d, e, f] = (moved * to_pixels * picture.matrix).as_coeffs();
                let [width, height] = [raster.width, raster.height].map(|side| side as f64);
                let steps = match [a, b, c, d].map(|part| part.abs() < 0.5) {
                    [false, true, true, false] => [a / width, d / height],
                    [true, false, false, true] => [c / height, b / width],
                    _ => return None,
                };
                Some([(e, steps[0]), (f, steps[1])].map(|(start, step)| Ruler {
                    start,
                    step: step.abs(),
                }))
            };
            match &paint.values {
                Values::Flat { .. } => {}
                Values::Picture(picture) => {
                    is_photograph |=
                        scene.rasters[picture.raster].bits >= 8 && paint.inker.is_some();
                    grids.push(grid(picture));
                }
                _ => grids.push(None),
            }
            grids.extend(paint.opacity.as_ref().map(grid));
        });
    let ruler = |axis: usize| {
        let own = |grid: &Option<[Ruler; 2]>| grid.map_or(step, |grid| grid[axis].step.max(step));
        let wanted = grids.iter().map(own).fold(f64::MAX, f64::min);
        let mut upright = grids.iter().flatten().map(|grid| grid[axis]);
        match upright
            .next()
            .filter(|lowest| lowest.step >= least.max(step / FINEST))
        {
            // Pictures that are meant to be alike may differ by rounding.
            Some(lowest) => Ruler {
                step: lowest.step / (lowest.step / wanted - 0.05).ceil().max(1.0),
                ..lowest
            },
            None => Ruler { start: 0.0, step },
        }
    };
    ([ruler(0), ruler(1)], is_photograph)
}
