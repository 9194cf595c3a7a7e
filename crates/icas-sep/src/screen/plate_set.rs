//! A set of plates being screened from tones that arrive a slab at a time.
//!
//! The files are cut into strips, and a slab is the picture's rows for a run of strips. Each strip of
//! each plate is a task of its own. Neither the picture nor a plate is ever held whole.

use std::ops::Range;
use std::path::{Path, PathBuf};

use icas_core::screen::Scale;
use icas_profile::calibration::Curves;
use icas_profile::screen::{Area, Overlaps, Screens};
use rayon::prelude::*;

use super::error::refused;
use super::slab::Slab;
use super::strip::StripMaker;
use super::{MILLIMETRES_AN_INCH, PlateError, Platesetter, Screened};
use crate::metadata::Spot;
use crate::output::{Band, BilevelFiles, BilevelSpec, InkSpec};
use crate::resolution::Resolution;
use crate::text::rounded;
use crate::{Compression, Depth, Error, ErrorKind};

/// The longest side of a plate, in its pixels: 11 m at 2400 dpi.
const MAX_SIDE: usize = 1 << 20;

/// A strip has up to so many rows and bytes. Group 4 starts afresh in each, which at 256 rows costs
/// 0.4% in size.
const STRIP_ROWS: usize = 256;
const STRIP_BYTES: usize = 1 << 20;

/// The bytes of tones and uncompressed bits that a slab may come to, if one strip is not more.
const SLAB_BYTES: usize = 32 << 20;

/// A picture at or under this resolution is probably one that never had a real one.
const SCREEN_DPI: f64 = 96.0;

/// The picture to be screened, and the names of its plates.
#[derive(Clone, Copy)]
pub(super) struct Picture<'a> {
    /// For messages.
    pub(super) input: &'a Path,
    pub(super) size: [u32; 2],
    pub(super) depth: Depth,
    pub(super) resolution: Option<Resolution>,
    pub(super) inks: &'a [InkSpec],
    pub(super) spots: &'a [Spot],
}

pub(crate) struct PlateSet<'a> {
    platesetter: &'a Platesetter,
    screens: Screens,
    /// The same with the plate curves.
    curved: Screens,
    spec: BilevelSpec,
    files: BilevelFiles,
    slab: Slab,
    /// The strips that the next slab makes.
    strips: Range<u32>,
    /// How the inks really overlap in this picture.
    overlaps: Overlaps,
    notices: Vec<String>,
}

impl<'a> PlateSet<'a> {
    /// `screens` has one for each ink and spot of the picture.
    pub(super) fn create(
        path: &Path,
        picture: Picture,
        platesetter: &'a Platesetter,
        screens: Screens,
        curves: Option<&Curves>,
        replace: bool,
    ) -> Result<Self, Error> {
        let unfit = |reason| Error::in_file(ErrorKind::Input, picture.input, reason);
        let dpi = picture
            .resolution
            .ok_or_else(|| unfit(PlateError::NoResolution))?;
        let plate_dpi = platesetter.screening.plate_dpi;
        let [across, down] = [(picture.size[0], dpi.x), (picture.size[1], dpi.y)];
        let millimetres = |(pixels, dpi)| f64::from(pixels) / dpi * MILLIMETRES_AN_INCH;
        let side = |(pixels, dpi): (u32, f64)| {
            let scale = Scale::new(plate_dpi / dpi).filter(|_| dpi >= 1.0)?;
            let side = scale.plate_start(pixels as usize);
            (1..=MAX_SIDE).contains(&side).then_some((scale, side))
        };
        let (Some((_, width)), Some((scale, height))) = (side(across), side(down)) else {
            return Err(unfit(PlateError::Size(
                millimetres(across),
                millimetres(down),
            )));
        };
        let spec = BilevelSpec {
            width: width as u32,
            height: height as u32,
            strip_rows: (STRIP_BYTES / width.div_ceil(8))
                .min(STRIP_ROWS)
                .min(height) as u32,
            dpi: plate_dpi,
            compression: platesetter.chosen_compression(),
        };

        let names: Vec<&str> = screens.plates().iter().map(|screen| screen.ink()).collect();
        let mut notices = Vec::new();
        if dpi.x.min(dpi.y).round() <= SCREEN_DPI {
            notices.push(format!(
                "the picture has only {} dpi, which makes the plates {:.0} x {:.0} mm; check that this is its size",
                rounded(dpi.x.min(dpi.y), 1),
                millimetres(across),
                millimetres(down)
            ));
        }
        let mut curved = screens.clone();
        if let Some(curves) = curves {
            notices.extend(curves.check_inks(&names).map_err(refused)?);
            curved = curved.with_curves(curves);
        }
        let files = BilevelFiles::create(path, spec, picture.inks, picture.spots, replace)?;
        let slab = Slab {
            size: picture.size,
            sample: picture.depth.sample(),
            dpi,
            down: scale,
            rows: 0..0,
            planes: vec![Vec::new(); names.len()],
        };
        let tone_rows = scale.picture_pixel(spec.strip_rows as usize) + 1;
        let strip_bytes =
            spec.strip_rows as usize * spec.row_bytes() + tone_rows * slab.row_bytes();
        let slab_strips = (SLAB_BYTES / (names.len() * strip_bytes)).max(1) as u32;
        Ok(Self {
            overlaps: Overlaps::new(names),
            strips: 0..slab_strips.min(spec.strips()),
            platesetter,
            screens,
            curved,
            spec,
            files,
            slab,
            notices,
        })
    }

    /// The rows that the next [`PlateSet::write`] asks for, or `None` once all are written. They
    /// follow one another from row 0, and there may be none when one row covers many strips.
    pub(super) fn next_rows(&self) -> Option<Range<u32>> {
        let end = match (self.strips.end * self.spec.strip_rows) as usize {
            bottom if bottom >= self.spec.height as usize => self.slab.size[1],
            bottom => self.slab.down.picture_pixel(bottom - 1) as u32 + 1,
        };
        (!self.strips.is_empty()).then_some(self.slab.rows.end..end)
    }

    /// Has `fill` give the next rows, in planar bands on rayon's current pool, and screens them.
    pub(super) fn write<S>(
        &mut self,
        init: impl Fn() -> S + Sync,
        fill: impl Fn(&mut S, Range<u32>, Band<'_>) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let Some(rows) = self.next_rows() else {
            return Ok(());
        };
        let top = (self.strips.start * self.spec.strip_rows) as usize;
        let first = self.slab.down.picture_pixel(top) as u32;
        self.slab.move_to(first.min(rows.start)..rows.end);
        let bands = self.slab.bands(rows.clone()).into_par_iter();
        bands.try_for_each_init(&init, |state, (rows, mut planes)| {
            let mut planes: Vec<&mut [u8]> = planes.iter_mut().map(|plane| &mut **plane).collect();
            fill(state, rows, Band::Planar(&mut planes))
        })?;
        self.slab.count_overlaps(rows, &mut self.overlaps);
        self.screen_strips()?;
        let next = self.strips.end + self.strips.len() as u32;
        self.strips = self.strips.end..next.min(self.spec.strips());
        Ok(())
    }

    fn screen_strips(&mut self) -> Result<(), Error> {
        let spec = self.spec;
        let area = |strip: u32| Area {
            left: 0,
            top: (strip * spec.strip_rows) as usize,
            width: spec.width as usize,
            height: spec.strip_rows.min(spec.height - strip * spec.strip_rows) as usize,
        };
        let maker = || StripMaker::new(self.platesetter);
        let plates = self.files.plates().par_iter_mut().zip(self.curved.plates());
        plates.enumerate().try_for_each(|(plate, (file, screen))| {
            let tones = self.slab.tones(plate);
            let strips = self.strips.clone().into_par_iter();
            if spec.compression == Compression::None {
                return strips.try_for_each_init(maker, |maker, strip| {
                    Ok(file.place(strip, maker.plain(screen, tones, area(strip))?)?)
                });
            }
            let coded = strips.map_init(maker, |maker, strip| {
                maker.coded(screen, tones, area(strip))
            });
            let coded: Vec<Vec<u8>> = coded.collect::<Result<_, _>>()?;
            coded.iter().try_for_each(|strip| Ok(file.append(strip)?))
        })
    }

    /// Names the files once all rows are written, and adds what there is to say to `notices`.
    pub(super) fn finish(
        self,
        notices: &mut Vec<String>,
    ) -> Result<(Vec<PathBuf>, Screened), Error> {
        debug_assert!(self.strips.is_empty(), "rows are missing");
        notices.extend(self.notices);
        notices.extend(self.screens.warnings(&self.overlaps));
        let screened = Screened {
            width: self.spec.width,
            height: self.spec.height,
            screening: self.platesetter.screening.clone(),
            screens: self.screens,
            compression: self.spec.compression,
            negative: self.platesetter.negative,
            mirror: self.platesetter.mirror,
        };
        Ok((self.files.finish()?, screened))
    }
}
