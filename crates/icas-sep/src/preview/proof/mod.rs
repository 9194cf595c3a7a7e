//! Soft proofs: inks, through the press model, to a tagged PNG.

mod display;
mod existing;
mod predictor;
mod press;
mod recent;
mod separation;
mod spots;

use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;

use icas_plates::Band;
use icas_profile::Press;

pub(crate) use display::Display;
pub use display::DisplayError;
pub use existing::{ProofSummary, write_proof};
pub(crate) use predictor::Predictor;
pub use press::{PressError, PressOrigin};
pub(crate) use recent::RecentColors;
pub(crate) use separation::{Separation, widened};
pub(crate) use spots::{Ground, Overlay};

use super::PreviewError;
use crate::files::has_extension;
use crate::input::ImageInfo;
use crate::metadata::Spot;
use crate::output::{OutputError, PngFile, Staged};
use crate::resolution::Resolution;
use crate::{Error, ErrorKind};

/// A proof being written. Dropping it leaves nothing behind.
pub(crate) struct Proof<'a> {
    predictor: Predictor<'a>,
    /// The display's codes.
    recent: RecentColors,
    display: &'a Display,
    picture: PngFile,
    press: &'a Press,
    ground: Ground,
    /// It is built for the spots of the first band.
    overlay: OnceLock<Overlay>,
}

/// The size of a picture.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) resolution: Option<Resolution>,
}

impl Size {
    pub(crate) fn of(info: &ImageInfo) -> Self {
        Self {
            width: info.width,
            height: info.height,
            resolution: info.resolution,
        }
    }
}

/// Refuses a name that is not that of a PNG file.
pub(super) fn check_name(path: &Path) -> Result<(), Error> {
    let refusal = || Error::in_file(ErrorKind::Request, path, PreviewError::ProofFormat);
    has_extension(path, "png").then_some(()).ok_or_else(refusal)
}

impl<'a> Proof<'a> {
    pub(crate) fn create(
        path: &Path,
        replace: bool,
        size: Size,
        press: &'a Press,
        display: &'a Display,
        ground: Ground,
    ) -> Result<Self, OutputError> {
        Ok(Self {
            predictor: Predictor::new(press, ground.is_paper()),
            recent: RecentColors::new(press.inks().len()),
            picture: PngFile::create(
                path,
                replace,
                [size.width, size.height],
                size.resolution,
                display.profile(),
            )?,
            display,
            press,
            ground,
            overlay: OnceLock::new(),
        })
    }

    /// Takes a band, from any thread: each pixel's inks in the press's order, 65535 being solid.
    /// A band waits in memory for those above it.
    pub(crate) fn add(&self, rows: Range<u32>, inks: &[u16]) {
        if self.ground.has_substrate() {
            return self.add_with_spots(rows, inks, &[]);
        }
        let show = |inks: &[u16]| {
            let codes = self.display.show(&self.predictor.colors(inks));
            codes.iter().map(|rgb| rgb.map(u16::from)).collect()
        };
        let codes = self.recent.colors(inks, &show);
        let codes: Vec<u8> = codes
            .as_flattened()
            .iter()
            .map(|&code| code as u8)
            .collect();
        self.picture.add(rows, codes.as_chunks().0);
    }

    /// [`Proof::add`], with a plane of 16-bit samples for each spot that is no ink of the press.
    pub(super) fn add_with_spots(&self, rows: Range<u32>, inks: &[u16], planes: &[(&Spot, &[u8])]) {
        let is_bare = |(_, areas): &(&Spot, &[u8])| areas.iter().all(|&byte| byte == 0);
        if planes.iter().all(is_bare) && !self.ground.has_substrate() {
            return self.add(rows, inks);
        }
        let mut colors = self.predictor.colors(inks);
        let spots = planes.iter().map(|&(spot, _)| spot);
        let overlay = (self.overlay).get_or_init(|| Overlay::new(self.press, spots, &self.ground));
        overlay.apply(
            &Vec::from_iter(planes.iter().map(|&(_, areas)| areas)),
            &mut colors,
        );
        self.picture.add(rows, &self.display.show(&colors));
    }

    /// Takes rows of a band. `inks` has the plane of each of the press's inks that has one, and each spot comes
    /// with its own.
    pub(crate) fn add_rows(
        &self,
        band: &Band,
        rows: Range<u32>,
        inks: &[Option<usize>],
        spots: &[(usize, Spot)],
    ) {
        for y in rows {
            let row = band.row(y);
            let pixel = |x| {
                inks.iter()
                    .map(move |plane| plane.map_or(0, |plane| row.tones(plane)[x]))
            };
            let inks = Vec::from_iter((0..row.tones(0).len()).flat_map(pixel));
            let spots = spots
                .iter()
                .map(|(plane, spot)| (spot, bytemuck::cast_slice(row.tones(*plane))));
            self.add_with_spots(y..y + 1, &inks, &Vec::from_iter(spots));
        }
    }

    pub(crate) fn stage(self) -> Result<Staged, OutputError> {
        self.picture.stage()
    }
}
