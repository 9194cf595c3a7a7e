//! The pages of a report's viewer, packed for its script (`templates/viewer`).

use std::io;

use base64::prelude::{BASE64_STANDARD, Engine};
use icas_check::view::{InkSets, Packed, Table};
use icas_check::{Page, Planes, Raster};
use icas_plates::{Colorant, ColorantKind};
use icas_profile::Press;
use rayon::prelude::*;
use serde_json::json;

use super::html::{css_color, picture};
use super::proof::{Display, Ground, Overlay, Predictor};
use crate::metadata::{Polarity, Spot, SpotColor};

/// The bytes for an A4 page, which come to under 3 MB in base 64. A page that is kept with more
/// pixels gets more.
const PAGE_ROOM: usize = 2_100_000;
const PAGE_PIXELS: usize = 4_000_000;
/// The bytes for all pages. A browser opens a file of this size in about a second.
const JOB_ROOM: usize = 24_000_000;
/// The original may take one part in so many of a page's room.
const ORIGINAL_PART: usize = 4;
/// The scales and JPEG qualities that are tried for it, in turn.
const ORIGINAL_TRIES: [(f64, u8); 6] = [
    (1.0, 88),
    (1.0, 65),
    (0.75, 60),
    (0.5, 60),
    (0.35, 60),
    (0.2, 60),
];
/// The longer side of a thumbnail in pixels, which is twice that on the screen.
const THUMBNAIL_SIDE: f64 = 180.0;

pub(super) struct Viewer<'a> {
    pub(super) plates: Vec<Plate>,
    pub(super) pages: Vec<Shown>,
    pub(super) ink_limit: f64,
    press: &'a Press,
    predictor: Predictor<'a>,
    display: Display,
    sets: InkSets<'a>,
    pages_left: usize,
    room_left: usize,
    /// How many pages lost resolution for lack of room.
    lowered: usize,
}

/// A plate of any of the pages. The press's inks come first.
pub(super) struct Plate {
    pub(super) spot: Spot,
    /// Whether it counts towards the total ink.
    pub(super) counts: bool,
}

pub(super) struct Shown {
    pub(super) number: usize,
    /// A `data:` address.
    pub(super) thumbnail: String,
    /// JSON.
    pub(super) data: String,
}

impl Plate {
    pub(super) fn css_color(&self) -> String {
        css_color(self.spot.color.lab())
    }
}

impl<'a> Viewer<'a> {
    /// For so many pages.
    pub(super) fn new(press: &'a Press, ink_limit: f64, pages: usize) -> io::Result<Self> {
        Ok(Self {
            plates: Vec::new(),
            pages: Vec::new(),
            ink_limit: ink_limit.round(),
            press,
            predictor: Predictor::new(press, false),
            display: Display::srgb().map_err(io::Error::other)?,
            sets: InkSets::new(press),
            pages_left: pages,
            room_left: JOB_ROOM,
            lowered: 0,
        })
    }

    /// `channels` are the spots for which the file says more than their colour.
    pub(super) fn add(&mut self, page: Page<'_>, channels: &[Spot]) -> io::Result<()> {
        let raster = page.raster;
        let [width, height] = raster.plates.size;
        let room = PAGE_ROOM.max(PAGE_ROOM / 1000 * (width * height / (PAGE_PIXELS / 1000)));
        let room = room.min(self.room_left / self.pages_left.max(1));
        let original = original(page.original, room / ORIGINAL_PART)?;
        let packed = Packed::new(raster, self.ink_limit, room.saturating_sub(original.len()));
        self.room_left = self
            .room_left
            .saturating_sub(original.len() + packed.bytes());
        self.pages_left = self.pages_left.saturating_sub(1);
        self.lowered += usize::from(packed.size != raster.plates.size);
        self.sets.add(&raster.plates);

        let mut places = Vec::new();
        for colorant in &raster.colorants {
            places.push(self.place_of(colorant, channels, &places));
        }
        let mut planes = vec![String::new(); self.plates.len()];
        for (&place, plane) in places.iter().zip(&packed.planes) {
            planes[place] = BASE64_STANDARD.encode(plane);
        }
        let data = json!({
            "size": packed.size,
            "points": raster.points,
            "planes": planes,
            "original": picture::address("jpeg", &original),
            "note": precision(raster, &packed),
        });
        self.pages.push(Shown {
            number: page.number,
            thumbnail: self.thumbnail(&raster.plates, &places)?,
            data: data.to_string(),
        });
        Ok(())
    }

    /// A colorant's place among the job's plates. A picture may have two channels of one name.
    fn place_of(&mut self, colorant: &Colorant, channels: &[Spot], taken: &[usize]) -> usize {
        let is_it = |place: &usize| {
            self.plates[*place].spot.name == colorant.name && !taken.contains(place)
        };
        (0..self.plates.len()).find(is_it).unwrap_or_else(|| {
            let channel = channels
                .iter()
                .find(|channel| channel.name == colorant.name);
            self.plates.push(Plate {
                spot: Spot {
                    name: colorant.name.clone(),
                    color: SpotColor::from_lab(colorant.color),
                    solidity: channel.map_or(0, |channel| channel.solidity),
                    polarity: Polarity::Known,
                },
                counts: matches!(colorant.kind, ColorantKind::Process | ColorantKind::Spot),
            });
            self.plates.len() - 1
        })
    }

    fn thumbnail(&self, plates: &Planes, places: &[usize]) -> io::Result<String> {
        let mut small =
            plates.scaled((THUMBNAIL_SIDE / plates.size[0].max(plates.size[1]) as f64).min(1.0));
        let inks = self.press.inks().len();
        let spots = small.planes.split_off(inks);
        let tones = Vec::from_iter(small.chunky().into_iter().map(|tone| 257 * u16::from(tone)));
        let mut colors = self.predictor.colors(&tones);
        // A byte that is repeated is the same dot area in either byte order.
        let widened = |plane: Vec<u8>| Vec::from_iter(plane.into_iter().flat_map(|area| [area; 2]));
        let areas = Vec::from_iter(spots.into_iter().map(widened));
        let spots = places[inks..].iter().map(|&place| &self.plates[place].spot);
        Overlay::new(self.press, spots, &Ground::default()).apply(
            &Vec::from_iter(areas.iter().map(Vec::as_slice)),
            &mut colors,
        );
        let jpeg = picture::jpeg(small.size, self.display.show(&colors).as_flattened(), 75)?;
        Ok(picture::address("jpeg", &jpeg))
    }

    /// What the script needs for all pages, as JSON.
    pub(super) fn data(&self) -> String {
        let table = |table: Table| {
            let planes = table.packed().map(|plane| BASE64_STANDARD.encode(plane));
            json!({"channels": table.channels, "steps": table.steps, "planes": planes})
        };
        let colorant = |(place, plate): (usize, &Plate)| {
            let print = |areas: &[u16], colors: &mut [[f32; 3]]| {
                Overlay::new(self.press, [&plate.spot].into_iter(), &Ground::default())
                    .apply(&[bytemuck::cast_slice(areas)], colors);
            };
            let spot = (place >= self.press.inks().len()).then(|| table(Table::of_spot(print)));
            json!({"spot": spot, "counts": plate.counts})
        };
        let colorants = self
            .plates
            .par_iter()
            .enumerate()
            .map(colorant)
            .collect::<Vec<_>>();
        let tables = Vec::from_iter(self.sets.tables().into_iter().map(table));
        json!({"colorants": colorants, "tables": tables}).to_string()
    }

    /// The end of the limit's slider.
    pub(super) fn highest_limit(&self) -> f64 {
        self.ink_limit.max(400.0)
    }

    /// A warning, if pages had to lose resolution.
    pub(super) fn lowered(&self) -> Vec<String> {
        let pages = match self.pages.len() {
            1 => "the page is".into(),
            all => format!("{} of the {all} pages are", self.lowered),
        };
        let warning = format!(
            "to keep this file small, {pages} shown at a lower resolution. The findings and figures are not affected."
        );
        Vec::from_iter((self.lowered > 0).then_some(warning))
    }
}

/// The original as a JPEG file that fits `room`, if any does.
fn original(picture: &Planes, room: usize) -> io::Result<Vec<u8>> {
    let mut jpeg = Vec::new();
    for (scale, quality) in ORIGINAL_TRIES {
        let smaller = (scale < 1.0).then(|| picture.scaled(scale));
        let tried = smaller.as_ref().unwrap_or(picture);
        jpeg = picture::jpeg(tried.size, &tried.chunky(), quality)?;
        if jpeg.len() <= room {
            break;
        }
    }
    Ok(jpeg)
}

/// Says how far a page's values can be trusted.
fn precision(raster: &Raster, packed: &Packed) -> String {
    let [width, height] = packed.size;
    let mut note = match raster.has_size {
        true => format!(
            "Shown at {:.0} pixels an inch.",
            72.0 * width as f64 / raster.points[0]
        ),
        false => format!("Shown at {width} × {height} pixels."),
    };
    if raster.step > 1 || packed.size != raster.plates.size {
        note +=
            " That is lower than the job's resolution, so each value is the mean of a small area.";
    }
    if packed.error > 0 {
        let points = f64::from(packed.error) / 2.55;
        note += &format!(" Flat tints read exactly, and other values within {points:.1} points.");
    }
    note
}
