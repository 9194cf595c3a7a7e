//! Finds ink that reaches the trim and stops short of the bleed.

use crate::area::{Area, MM};
use crate::finding::{Findings, Hit, figure};
use crate::{FindingKind, Mark, Page, Thresholds};

/// The bleed that printers ask for, in millimetres.
pub(crate) const USUAL: f64 = 3.0;
/// A bleed that is short by less than this, in points, passes: boxes are rounded, and so are pixels.
const SLACK: f64 = 0.4 * MM;
/// A sliver of paper shows beside a tint of at least this many percent.
const SHOWS: f64 = 8.0;
/// Less ink than this, in percent, is paper.
const BARE: f64 = 0.5;
/// The shortest stretch of an edge that counts, in points. A shape that only slants across the trim
/// leaves shorter ones.
const SHORTEST: f64 = 5.0 * MM;

/// One side of the trim.
struct Edge {
    name: &'static str,
    start: [f64; 2],
    along: [f64; 2],
    outward: [f64; 2],
    length: f64,
}

impl Edge {
    fn all(trim: Area) -> [Self; 4] {
        let level = |name, y, up| Self {
            name,
            start: [trim.left, y],
            along: [1.0, 0.0],
            outward: [0.0, up],
            length: trim.width(),
        };
        let upright = |name, x, right| Self {
            name,
            start: [x, trim.bottom],
            along: [0.0, 1.0],
            outward: [right, 0.0],
            length: trim.height(),
        };
        [
            level("top", trim.top, 1.0),
            upright("right", trim.right, 1.0),
            level("bottom", trim.bottom, -1.0),
            upright("left", trim.left, -1.0),
        ]
    }

    fn point(&self, along: f64, outward: f64) -> [f64; 2] {
        [0, 1]
            .map(|axis| self.start[axis] + along * self.along[axis] + outward * self.outward[axis])
    }

    fn area(&self, along: f64, outward: f64) -> Area {
        let [x, y] = self.point(along, outward);
        Area::new([x, y, x, y])
    }
}

pub(crate) fn check(page: Page<'_>, thresholds: &Thresholds, found: &mut Findings) {
    let raster = page.raster;
    // Nothing says that a page without a trim box will be cut.
    let trim = raster.trim.or(thresholds.bleed.map(|_| raster.whole()));
    let wanted = thresholds.bleed.unwrap_or(USUAL);
    let Some(trim) = trim
        .and_then(|trim| trim.meet(raster.whole()))
        .filter(|_| wanted * MM > SLACK)
    else {
        return;
    };
    let short =
        Edge::all(trim).map(|edge| Some((edge.name, short_stretches(page, &edge, wanted * MM)?)));
    let (names, hits): (Vec<&str>, Vec<Hit>) = short.into_iter().flatten().unzip();
    let Some(hit) = hits.into_iter().reduce(Hit::join) else {
        return;
    };
    let reach = match (hit.least / MM * 2.0).round() / 2.0 {
        0.0 => "has no bleed".into(),
        reach => format!("bleeds by only about {reach} mm"),
    };
    let message = format!(
        "ink reaches the trim ({}) but {reach}, so paper may show after cutting; extend it {} mm past the trim",
        names.join(", "),
        figure(wanted)
    );
    found.add(
        FindingKind::NoBleed,
        hit.area.meet(raster.whole()).unwrap_or(trim),
        message,
    );
}

/// All the stretches of an edge that lack bleed, as one hit whose figure is how far the ink goes.
fn short_stretches(page: Page<'_>, edge: &Edge, bleed: f64) -> Option<Hit> {
    let raster = page.raster;
    let inks = raster.inks();
    let grain = raster.grain();
    let ink = |along, outward| {
        let place = raster
            .at(edge.point(along, outward))
            .filter(|&place| !raster.is_registration(place));
        place.map_or(0.0, |place| raster.total(&inks, place))
    };
    // A highlight in a picture that does bleed is paper too.
    let pictures = page
        .objects
        .iter()
        .filter(|object| matches!(object.mark, Mark::Picture { .. }));
    let pictures = Vec::from_iter(pictures.map(|picture| picture.area));
    let depth = (bleed - SLACK.max(grain)).max(grain);
    let lacks_bleed = |&along: &f64| {
        let outer = edge.point(along, depth);
        ink(along, -1.5 * grain) > SHOWS
            && ink(along, depth) < BARE
            && !pictures.iter().any(|picture| picture.holds(outer))
    };
    let hit = |&along: &f64| {
        let mut depths = (1..)
            .map(|pixels| f64::from(pixels) * grain)
            .take_while(|&outward| outward < depth);
        let reach = depths
            .find(|&outward| ink(along, outward) < BARE)
            .unwrap_or(depth);
        Hit::new(
            edge.area(along, -MM).join(edge.area(along, bleed)),
            reach - grain,
        )
    };
    let places = Vec::from_iter(
        (0..(edge.length / grain) as usize).map(|pixel| (pixel as f64 + 0.5) * grain),
    );
    let stretches = places.split(|along| !lacks_bleed(along));
    let long = stretches.filter(|stretch| stretch.len() as f64 * grain >= SHORTEST);
    long.flatten().map(hit).reduce(Hit::join)
}
