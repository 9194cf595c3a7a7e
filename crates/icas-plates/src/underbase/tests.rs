use std::sync::Mutex;

use icas_profile::Press;

use super::*;
use crate::{Object, Pipeline, Source};

const SIDE: usize = 40;

/// Each pixel is its magenta, its black and whether it is painted.
struct Drawn<F>(Sheet, F);

impl<F: Fn(usize, usize) -> (u16, u16, bool) + Send + Sync> Source for Drawn<F> {
    fn sheet(&self) -> &Sheet {
        &self.0
    }

    fn painter(&self) -> Painter<'_> {
        let line = move |y: u32| (0..SIDE).map(move |x| self.1(x, y as usize));
        Box::new(move |band| {
            for y in band.rows() {
                if y > band.rows().start && line(y).eq(line(y - 1)) {
                    band.repeat(y);
                    continue;
                }
                let row = band.row_mut(y);
                for (x, (magenta, black, _)) in line(y).enumerate().filter(|(_, pixel)| pixel.2) {
                    row.fill(0, x..x + 1, magenta);
                    row.fill(1, x..x + 1, black);
                    row.cover(x..x + 1, Object::Fill);
                }
            }
            Ok(())
        })
    }
}

fn white(
    underbase: &Underbase,
    choke: [f64; 2],
    band_rows: usize,
    pixel: impl Fn(usize, usize) -> (u16, u16, bool) + Send + Sync,
) -> Vec<Vec<u16>> {
    let press = Press::built_in("fogra51").unwrap().with_inks("MK").unwrap();
    let mut sheet = Sheet::new([SIDE as u32; 2], None, Colorant::of_press(&press));
    sheet.has_objects = true;
    let rows = Mutex::new(vec![Vec::new(); SIDE]);
    let keep = |band: &Band, seen: Range<u32>| {
        seen.for_each(|y| rows.lock().unwrap()[y as usize] = band.row(y).tones(2).to_vec());
        Ok(())
    };
    let mut source = Drawn(sheet, pixel);
    let mut pipeline = Pipeline::new(&mut source);
    pipeline.set_band_pixels(Some(band_rows * SIDE));
    pipeline.push(Whitening::new(pipeline.sheet(), underbase, choke));
    pipeline.watch(&keep);
    pipeline.run().unwrap();
    drop(pipeline);
    rows.into_inner().unwrap()
}

#[test]
fn the_choke_is_a_disc_whatever_the_bands() {
    let is_painted = |x: usize, y: usize| x >= 3 && y < 36 && !(x == 20 && (18..21).contains(&y));
    for (radius, band_rows) in [
        ([3.0, 3.0], 1),
        ([3.0, 3.0], 40),
        ([4.0, 2.0], 7),
        ([0.0, 0.0], 5),
    ] {
        let pixel = |x, y| (SOLID, 0, is_painted(x, y));
        let found = white(&Underbase::new("White"), radius, band_rows, pixel);
        let square = || (-4..=4).flat_map(|dy| (-4..=4).map(move |dx| [dx, dy]));
        let is_near = |&[dx, dy]: &[isize; 2]| {
            (dx as f64 / (radius[0] + 0.5)).hypot(dy as f64 / (radius[1] + 0.5)) <= 1.0
        };
        for (x, y) in (0..SIDE * SIDE).map(|at| (at % SIDE, at / SIDE)) {
            let is_inside = square().filter(is_near).all(|[dx, dy]| {
                let [x, y] = [x.wrapping_add_signed(dx), y.wrapping_add_signed(dy)];
                x < SIDE && y < SIDE && is_painted(x, y)
            });
            assert_eq!(
                found[y][x],
                u16::from(is_inside) * SOLID,
                "{x}, {y} at {radius:?}"
            );
        }
    }
}

#[test]
fn white_that_is_the_only_ink_is_never_choked() {
    // A hairline of white, and a box that is magenta on its left and white on its right.
    let pixel = |x, y| {
        (
            u16::from((10..20).contains(&x)) * SOLID,
            0,
            x == 2 || (10..30).contains(&x) && y > 5,
        )
    };
    let row = &white(&Underbase::new("White"), [3.0; 2], 8, pixel)[20];
    let inked = Vec::from_iter((0..SIDE).filter(|&x| row[x] == SOLID));
    assert_eq!(inked, Vec::from_iter([2].into_iter().chain(13..30)));
}

#[test]
fn white_can_follow_the_ink_and_the_lightness() {
    let pixel = |x, _| {
        [
            (0, 0, true),
            (SOLID, 0, true),
            (0, SOLID, true),
            (0, 0, false),
        ][x % 4]
    };
    let mut underbase = Underbase::new("White");
    let tones = |underbase: &Underbase| white(underbase, [0.0; 2], 8, pixel)[0][..4].to_vec();
    assert_eq!(tones(&underbase), [SOLID, SOLID, SOLID, 0]);
    underbase.follows_ink = true;
    assert_eq!(tones(&underbase), [0, SOLID, SOLID, 0]);
    underbase.follows_ink = false;
    underbase.follows_lightness = true;
    let percent = tones(&underbase)
        .into_iter()
        .map(|tone| (f64::from(tone) / 6553.5).round() * 10.0);
    assert_eq!(Vec::from_iter(percent), [100.0, 40.0, 0.0, 0.0]);
}
