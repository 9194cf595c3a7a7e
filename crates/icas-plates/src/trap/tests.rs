//! Traps are tested as a press would: by moving one plate at a time.

use std::sync::Mutex;

use icas_profile::Lab;

use super::*;
use crate::{Colorant, Object, Pipeline, Source};

/// At this resolution the width of 0.1 mm is 5 pixels.
const DPI: f64 = 1270.0;
const WIDTH: i64 = 5;
const SIDE: i64 = 72;
const LIMIT: u32 = 300;

/// In percent: cyan, magenta, yellow, black, a blue spot and a varnish.
type Color = [u8; 6];
const PAPER: Color = [0; 6];
const CYAN: Color = [100, 0, 0, 0, 0, 0];
const MAGENTA: Color = [0, 100, 0, 0, 0, 0];
const YELLOW: Color = [0, 0, 100, 0, 0, 0];
const BLACK: Color = [0, 0, 0, 100, 0, 0];
const RICH_BLACK: Color = [60, 50, 50, 100, 0, 0];
const SPOT: Color = [0, 0, 0, 0, 100, 0];
const VARNISH: Color = [0, 0, 0, 0, 0, 100];

#[derive(Clone, PartialEq)]
struct Page {
    sheet: Sheet,
    pixels: Vec<([u16; 6], Object)>,
}

fn tones(color: Color) -> [u16; 6] {
    color.map(|percent| (u32::from(percent) * u32::from(SOLID) / 100) as u16)
}

fn everywhere() -> impl Iterator<Item = (i64, i64)> {
    (0..SIDE).flat_map(|y| (0..SIDE).map(move |x| (x, y)))
}

fn in_disc(x: i64, y: i64) -> bool {
    (x - 36).pow(2) + (y - 36).pow(2) < 20 * 20
}

impl Page {
    fn new(has_objects: bool, pixel: impl Fn(i64, i64) -> (Color, Object)) -> Self {
        let inks = [
            ("Cyan", 59.0),
            ("Magenta", 51.0),
            ("Yellow", 93.0),
            ("Black", 17.0),
        ];
        let gray = |lightness| Lab::new(lightness, 0.0, 0.0);
        let ink = |(name, l)| Colorant::new(name, ColorantKind::Process, gray(l));
        let others =
            [("Blue", 30.0), ("Varnish", 90.0)].map(|(name, l)| Colorant::spot(name, gray(l)));
        let colorants = [&inks.map(ink)[..], &others].concat();
        let mut sheet = Sheet::new([SIDE as u32; 2], Some([DPI; 2]), colorants);
        sheet.has_objects = has_objects;
        let pixels = everywhere().map(|(x, y)| pixel(x, y));
        let pixels = pixels
            .map(|(color, object)| (tones(color), object))
            .collect();
        Self { sheet, pixels }
    }

    fn disc(has_objects: bool, inside: Color, outside: Color) -> Self {
        let color = |x, y| if in_disc(x, y) { inside } else { outside };
        Self::new(has_objects, |x, y| (color(x, y), Object::Fill))
    }

    fn at(&self, x: i64, y: i64) -> [u16; 6] {
        self.pixels[(y.clamp(0, SIDE - 1) * SIDE + x.clamp(0, SIDE - 1)) as usize].0
    }

    fn trapped(&self) -> Self {
        self.trapped_in_bands(SIDE as usize)
    }

    fn trapped_in_bands(&self, rows: usize) -> Self {
        let result = Mutex::new(self.clone());
        let keep = |band: &Band, rows: Range<u32>| {
            let pixels = &mut result.lock().unwrap().pixels;
            for (x, y) in rows.flat_map(|y| (0..SIDE as usize).map(move |x| (x, y))) {
                let tones = std::array::from_fn(|plane| band.row(y).tones(plane)[x]);
                pixels[y as usize * SIDE as usize + x].0 = tones;
            }
            Ok(())
        };
        let width = Length::millimetres(0.1);
        let trapping = Trapping {
            width,
            black_width: width,
        };
        let mut source = self.clone();
        let mut pipeline = Pipeline::new(&mut source);
        pipeline.set_band_pixels(Some(rows * SIDE as usize));
        pipeline.push(Trap::new(
            &self.sheet,
            [DPI; 2],
            trapping,
            Percent(LIMIT.into()),
        ));
        pipeline.watch(&keep);
        pipeline.run().unwrap();
        drop(pipeline);
        result.into_inner().unwrap()
    }

    /// Every pixel, with each plate in turn moved by four pixels in each of eight directions.
    fn out_of_register(&self) -> impl Iterator<Item = [u16; 6]> {
        let moves = (0..5 * 9).map(|n| (n as usize / 9, 4 * (n % 3 - 1), 4 * (n / 3 % 3 - 1)));
        moves.flat_map(move |(plane, right, down)| {
            everywhere().map(move |(x, y)| {
                let mut pixel = self.at(x, y);
                pixel[plane] = self.at(x - right, y - down)[plane];
                pixel
            })
        })
    }
}

impl Source for Page {
    fn sheet(&self) -> &Sheet {
        &self.sheet
    }

    fn painter(&self) -> Painter<'_> {
        let row = |y: u32| &self.pixels[y as usize * SIDE as usize..][..SIDE as usize];
        Box::new(move |band| {
            for y in band.rows() {
                if y > band.rows().start && row(y) == row(y - 1) {
                    band.repeat(y);
                    continue;
                }
                for (x, (tones, object)) in row(y).iter().enumerate() {
                    let row = band.row_mut(y);
                    (0..6).for_each(|plane| row.fill(plane, x..x + 1, tones[plane]));
                    row.cover(x..x + 1, *object);
                }
            }
            Ok(())
        })
    }
}

/// Rectangles and discs of every colour and kind, some of them thinner than a trap.
fn jumble(seed: u64, has_objects: bool) -> Page {
    let mut random = fastrand::Rng::with_seed(seed);
    let shapes = Vec::from_iter((0..9).map(|_| {
        let any: Color = std::array::from_fn(|_| [0, 0, 40, 70][random.usize(..4)]);
        let colors = [
            any,
            any,
            PAPER,
            CYAN,
            MAGENTA,
            BLACK,
            RICH_BLACK,
            SPOT,
            [100, 100, 90, 0, 0, 0],
        ];
        let objects = [
            Object::Fill,
            Object::Fill,
            Object::SmallText,
            Object::Gradient,
        ];
        let place = [SIDE, SIDE, 25, 25].map(|most| random.i64(1..most));
        (
            place,
            random.bool(),
            random.choice(colors).unwrap(),
            random.choice(objects).unwrap(),
        )
    }));
    Page::new(has_objects, |x, y| {
        let top = shapes
            .iter()
            .rfind(|([cx, cy, across, down], is_round, ..)| match is_round {
                true => (x - cx).pow(2) + (y - cy).pow(2) < across * across,
                false => (x - cx).abs() < *across && (y - cy).abs() < *down,
            });
        top.map_or((PAPER, Object::Paper), |&(.., color, object)| {
            (color, object)
        })
    })
}

#[test]
fn no_paper_shows_between_two_colours_when_a_plate_moves() {
    // The tints of magenta take the trap through every stage of sliding.
    let tints = (14..=20).map(|step| [0, 5 * step, 0, 0, 0, 0]);
    let others = [YELLOW, BLACK, RICH_BLACK, SPOT, [0, 8, 0, 0, 0, 0]];
    for (index, color) in tints.chain(others).enumerate() {
        for (inside, outside) in [(color, CYAN), (CYAN, color)] {
            let page = Page::disc(index % 2 == 0, inside, outside).trapped();
            let gaps = page.out_of_register().filter(|pixel| *pixel == [0; 6]);
            assert_eq!(gaps.count(), 0, "{inside:?} in {outside:?}");
        }
    }
    let untrapped = Page::disc(true, CYAN, MAGENTA);
    assert!(untrapped.out_of_register().any(|pixel| pixel == [0; 6]));
}

#[test]
fn a_shape_reversed_out_of_rich_black_gets_no_fringe_and_keeps_its_form() {
    for has_objects in [true, false] {
        let page = Page::disc(has_objects, PAPER, RICH_BLACK);
        let trapped = page.trapped();
        let is_fringe = |pixel: [u16; 6]| pixel[3] == 0 && pixel != [0; 6];
        assert!(page.out_of_register().any(is_fringe));
        assert!(!trapped.out_of_register().any(is_fringe));
        assert!(everywhere().all(|(x, y)| trapped.at(x, y)[3] == page.at(x, y)[3]));
        assert_eq!(trapped.at(0, 0), tones(RICH_BLACK));
    }
}

#[test]
fn the_lighter_colour_spreads_and_equal_ones_meet_on_the_centre_line() {
    let overlap = |left: Color, right: Color| {
        let color = |x| if x < 30 { left } else { right };
        let page = Page::new(true, |x, _| (color(x), Object::Fill)).trapped();
        let changed = Vec::from_iter((0..SIDE).filter(|&x| page.at(x, 9) != tones(color(x))));
        changed[0]..changed[changed.len() - 1] + 1
    };
    assert_eq!(overlap(YELLOW, MAGENTA), 30..35);
    assert_eq!(overlap(SPOT, YELLOW), 25..30);
    assert_eq!(overlap(CYAN, BLACK), 30..35);
    let beside_picture = Page::new(true, |x, _| match x {
        ..30 => (YELLOW, Object::Picture),
        _ => (SPOT, Object::Fill),
    });
    let trapped = beside_picture.trapped();
    let changed = (0..SIDE).filter(|&x| trapped.at(x, 9) != beside_picture.at(x, 9));
    assert!(changed.eq(27..33));
    assert_eq!(overlap(CYAN, [0, 87, 0, 0, 0, 0]), 27..33);
}

#[test]
fn nothing_is_trapped_against_paper_or_varnish_or_inside_pictures() {
    let overprinted = [100, 0, 0, 100, 0, 0];
    let checks = |x: i64, y: i64| {
        if (x / 9 + y / 9) % 2 == 0 {
            CYAN
        } else {
            MAGENTA
        }
    };
    let noise = |x: i64, y: i64| {
        [
            (x * 37 + y * 11) as u8 % 100,
            (x * y) as u8 % 100,
            x as u8,
            0,
            0,
            0,
        ]
    };
    for page in [
        Page::disc(true, CYAN, PAPER),
        Page::disc(false, VARNISH, MAGENTA),
        Page::disc(true, overprinted, CYAN),
        Page::new(true, |x, y| (checks(x, y), Object::Picture)),
        Page::new(true, |x, y| (checks(x, y), Object::Gradient)),
        Page::new(false, |x, y| (noise(x, y), Object::Fill)),
    ] {
        assert!(page.trapped() == page);
    }
}

#[test]
fn small_type_keeps_its_weight_and_the_colour_of_its_stems() {
    let page = Page::new(true, |x, _| match x {
        30..37 => (MAGENTA, Object::SmallText),
        _ => (CYAN, Object::Fill),
    });
    let trapped = page.trapped();
    assert!(everywhere().all(|(x, y)| trapped.at(x, y)[1] == page.at(x, y)[1]));
    assert_eq!(trapped.at(30, 9)[..2], [SOLID; 2]);
    assert_eq!(trapped.at(33, 9), tones(MAGENTA));
}

#[test]
fn a_soft_edge_in_a_picture_is_trapped_across() {
    let page = Page::new(false, |x, _| match x {
        ..30 => (YELLOW, Object::Fill),
        30 => ([0, 40, 60, 0, 0, 0], Object::Fill),
        _ => (MAGENTA, Object::Fill),
    });
    assert_eq!(page.trapped().at(35, 9)[1..3], [SOLID; 2]);
}

#[test]
fn any_page_keeps_its_paper_its_limit_and_all_but_its_edges_in_any_bands() {
    for seed in 0..24 {
        let page = jumble(seed, seed % 2 == 0);
        let trapped = page.trapped();
        for rows in [1, 7] {
            assert!(page.trapped_in_bands(rows) == trapped, "seed {seed}");
        }
        let total = |pixel: [u16; 6]| pixel[..4].iter().copied().map(u32::from).sum::<u32>();
        for (x, y) in everywhere().filter(|&(x, y)| trapped.at(x, y) != page.at(x, y)) {
            let [old, new] = [page.at(x, y), trapped.at(x, y)];
            assert!(old[..5] != [0; 5] && old[5] == new[5], "seed {seed}");
            assert!(total(new) <= total(old).max(LIMIT * u32::from(SOLID) / 100));
            // From the pixel's centre to the nearest part of one that has another colour.
            let gap = |apart: i64| (apart.abs() as f64 - 0.5).max(0.0);
            let reach = WIDTH + i64::from(!page.sheet.has_objects);
            let mut near = (-reach..=reach).flat_map(|dy| (-reach..=reach).map(move |dx| (dx, dy)));
            let is_edge =
                |(dx, dy)| gap(dx).hypot(gap(dy)) <= reach as f64 && page.at(x + dx, y + dy) != old;
            assert!(near.any(is_edge), "seed {seed} at {x}, {y}");
        }
    }
}
