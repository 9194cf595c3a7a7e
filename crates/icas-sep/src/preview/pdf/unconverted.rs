//! A PDF as it is before its colour is converted: how it looks, and how it would print.

use icas_check::{Planes, Raster};
use icas_pdf::Spots;
use icas_pdf::scene::Recast;
use icas_profile::{Black, Cmyk, Model, Percent, Press, Source};

use crate::preview::html::srgb;
use crate::settings::{DEFAULT_PRESS, Settings};
use crate::{Error, ErrorKind, Files, Job};

/// A press and settings with which the document is drawn once more.
pub(crate) struct Unconverted {
    pub(super) press: Press,
    pub(super) settings: icas_pdf::Settings,
}

impl Unconverted {
    /// Spots stay as they are, and so does CMYK if the press has those inks.
    fn new(press: Press, job: &Job) -> Result<Self, Error> {
        let mut settings = job.pdf_settings()?;
        if press.process_plates().is_some() {
            settings.options.cmyk = Cmyk::Keep;
        }
        settings.options.keep_pure = false;
        settings.spots = Spots::Keep;
        settings.rich_black = None;
        Ok(Self { press, settings })
    }

    /// On the job's press. RGB goes through the profile to compare with, or else gets medium black.
    pub(crate) fn printed(job: &Job, settings: &Settings) -> Result<Self, Error> {
        let mut printed = Self::new(job.press().clone(), job)?;
        printed.settings.black = Some(Black::Medium);
        if let Some(path) = &settings.compare {
            let profile = Settings::read(path, &mut Files::default())?;
            if profile.get(16..20) == Some(b"CMYK") {
                let source = Source::from_icc(&profile)
                    .map_err(|cause| Error::in_file(ErrorKind::Setup, path, cause))?;
                printed.settings.recast = Some(Recast::new(source));
                printed.settings.options.ink_limit = Some(Percent(400.0));
            }
        }
        Ok(printed)
    }

    /// In sRGB, for [`look`]. Any CMYK press would do, and the closed form needs no tables.
    pub(crate) fn on_screen(job: &Job) -> Result<Self, Error> {
        let mut shown = Self::new(Press::built_in(DEFAULT_PRESS).map_err(Error::setup)?, job)?;
        let settings = &mut shown.settings;
        settings.assume_cmyk = settings
            .assume_cmyk
            .take()
            .or(Source::cmyk_of(job.press()).ok());
        let cache = settings.options.cache.clone();
        settings.options = icas_profile::Options::default();
        settings.options.cache = cache;
        settings.options.cmyk = Cmyk::Keep;
        settings.options.model = Model::Analytic;
        settings.options.ink_limit = Some(Percent(400.0));
        settings.recast = Some(Recast::new(Source::srgb()));
        Ok(shown)
    }
}

/// Red, green and blue of a page that was drawn [on screen](Unconverted::on_screen). Its spots
/// multiply what is under them, as in a PDF reader.
pub(super) fn look(page: Raster) -> Planes {
    let Raster {
        plates: mut picture,
        colorants,
        ..
    } = page;
    let spots = picture.planes.split_off(4);
    picture.planes.truncate(3);
    for (band, plane) in picture.planes.iter_mut().enumerate() {
        plane.iter_mut().for_each(|value| *value = !*value);
        for (areas, spot) in spots.iter().zip(&colorants[4..]) {
            let absorbed = u32::from(!srgb(spot.color)[band]);
            for (value, &area) in plane.iter_mut().zip(areas).filter(|(_, area)| **area > 0) {
                *value -= (u32::from(*value) * absorbed * u32::from(area) / (255 * 255)) as u8;
            }
        }
    }
    picture
}
