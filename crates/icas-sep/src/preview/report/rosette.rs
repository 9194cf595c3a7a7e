//! A magnified piece of the screened print.

use std::io;

use icas_profile::Press;
use icas_profile::screen::{Bitmap, Screen, Tones};

use crate::preview::html::{picture, srgb};
use crate::screen::Screened;
use crate::text::fixed;

/// The side of the piece in millimetres, which holds a few rosettes at the usual rulings.
const SIDE: f64 = 2.5;

/// The plates that are pictured. A palette holds the overprints of eight.
const MOST_INKS: usize = 8;

pub(super) struct Rosette {
    /// A `data:` address, with one pixel for each of the plate's.
    pub(super) picture: String,
    pub(super) side: String,
    /// Each ink's name, and its tint and screen.
    pub(super) inks: Vec<(String, String)>,
}

impl Rosette {
    /// Of the job's sampled pixels, each with a tone for every ink of the press, this screens the one
    /// in which the dots show most.
    pub(super) fn new(screened: &Screened, press: &Press, samples: &[u16]) -> io::Result<Self> {
        // The root prefers many inks to few, and mid-tones to the ends.
        let show = |&tone: &u16| u32::from(tone.min(u16::MAX - tone)).isqrt();
        let pixels = samples.chunks_exact(press.inks().len());
        let tones = pixels.max_by_key(|tones| tones.iter().map(show).sum::<u32>());
        let tones = tones.unwrap_or_default();
        let mut inked: Vec<usize> = (0..tones.len()).filter(|&ink| tones[ink] > 0).collect();
        while inked.len() > MOST_INKS {
            let faintest = inked.iter().copied().min_by_key(|&ink| tones[ink]);
            inked.retain(|&ink| Some(ink) != faintest);
        }

        let resolution = screened.screening.resolution();
        let plate_dpi = resolution[0];
        let side = ((SIDE / 25.4 * plate_dpi) as usize).next_multiple_of(8);
        let screens = screened.screens.plates();
        let mut overprints = vec![0; side * side];
        for (place, &ink) in inked.iter().enumerate() {
            let bits = flat_tint(&screens[ink], tones[ink], side, plate_dpi)?;
            for (index, overprint) in overprints.iter_mut().enumerate() {
                // The picture's pixels are square, whatever the plate's are.
                let row = (index / side) as f64 * resolution[1] / resolution[0];
                let index = (row as usize * side + index % side).min(8 * bits.len() - 1);
                *overprint |= (bits[index / 8] >> (7 - index % 8) & 1) << place;
            }
        }
        let color = |overprint: usize| {
            let mut solids = vec![0.0; press.inks().len()];
            for (place, &ink) in inked.iter().enumerate() {
                solids[ink] = (overprint >> place & 1) as f64;
            }
            srgb(press.predict(&solids))
        };
        let palette: Vec<[u8; 3]> = (0..1 << inked.len()).map(color).collect();
        let describe = |(screen, &tone): (&Screen, &u16)| {
            let tint = format!("{:.0}%", f64::from(tone) / 655.35);
            let line = match (screen.angle(), screen.ruling()) {
                (Some(angle), Some(ruling)) => {
                    format!("{tint}, at {angle:.1}° and {ruling:.1} lpi")
                }
                _ => format!("{tint}, FM"),
            };
            (screen.ink().to_owned(), line)
        };
        Ok(Self {
            picture: picture::map([side as u32; 2], &palette, &overprints)?,
            side: fixed(side as f64 / plate_dpi * 25.4, 1),
            inks: screens.iter().zip(tones).map(describe).collect(),
        })
    }
}

/// The bits of a square of one tone, `side` plate pixels wide.
fn flat_tint(screen: &Screen, tone: u16, side: usize, plate_dpi: f64) -> io::Result<Vec<u8>> {
    let tone = [tone];
    let dpi = plate_dpi / side as f64;
    let tones = Tones::new(&tone, 1, 1).with_dpi(dpi, dpi);
    let area = screen.area_of(&tones).map_err(io::Error::other)?;
    let mut bits = vec![0; area.row_bytes() * area.height];
    let screened = screen.threshold(tones, Bitmap::new(&mut bits, area));
    screened.map(|()| bits).map_err(io::Error::other)
}
