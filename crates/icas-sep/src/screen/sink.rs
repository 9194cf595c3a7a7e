//! Where a job's separated bands go: straight into their file, through plate curves, or to be screened.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use icas_profile::calibration::Curves;
use icas_profile::screen::{Overlaps, Screens};
use icas_profile::{Options, Press};

use super::curved::Curved;
use super::error::refused;
use super::plate_set::{Picture, PlateSet};
use super::{Platesetter, Screened};
use crate::output::{Band, Extras, Format, Output, Spec};
use crate::{Depth, Error};

/// Added to the press's name in a TIFF whose inks went through curves, so that they are not applied
/// to it again.
pub(super) const CURVED_MARK: &str = ", through plate curves";

/// What a job does to its inks after separating them.
#[derive(Default)]
pub(crate) struct PlateMaking {
    pub(crate) curves: Option<Curves>,
    pub(super) platesetter: Option<Platesetter>,
    /// The screens of the last picture, which suit the next if it has the same spots.
    screens: Mutex<Option<Screens>>,
}

/// An output that takes slabs as [`Output`] does.
pub(crate) enum Sink<'a> {
    Plain(Output),
    Curved(Curved, Vec<String>),
    Screened(Box<PlateSet<'a>>),
}

impl PlateMaking {
    pub(crate) fn set_platesetter(&mut self, platesetter: Option<Platesetter>) {
        self.platesetter = platesetter;
        self.screens = Mutex::default();
    }

    /// Whether the output is a set of 1-bit plates.
    pub(crate) fn screens(&self) -> bool {
        self.plate_dpi().is_some()
    }

    /// The platesetter's resolution, if there is one.
    pub(crate) fn plate_dpi(&self) -> Option<f64> {
        Some(self.platesetter.as_ref()?.screening.plate_dpi)
    }

    /// The depth of the bands that a sink takes, for a file of this depth.
    pub(crate) fn band_depth(&self, file: Depth) -> Depth {
        match self.screens() || self.curves.is_some() {
            true => Depth::Sixteen,
            false => file,
        }
    }

    /// Starts the output of the picture `input`, which is separated for `press` with `options`.
    pub(crate) fn sink(
        &self,
        [input, output]: [&Path; 2],
        spec: &Spec,
        extras: &Extras,
        (press, options): (&Press, &Options),
    ) -> Result<Sink<'_>, Error> {
        let spots = extras.spots.iter().map(|spot| spot.name.as_str());
        let inks = spec.inks.iter().map(|ink| ink.name.as_str());
        let names: Vec<&str> = inks.chain(spots).collect();
        if let Some(platesetter) = &self.platesetter {
            let picture = Picture {
                input,
                size: [spec.width, spec.height],
                depth: Depth::Sixteen,
                resolution: spec.resolution,
                inks: spec.inks,
                spots: &extras.spots,
            };
            let screens = self.screens_for(platesetter, &names, press, options)?;
            let curves = self.curves.as_ref();
            let plates =
                PlateSet::create(output, picture, platesetter, screens, curves, spec.replace)?;
            return Ok(Sink::Screened(Box::new(plates)));
        }
        let Some(curves) = &self.curves else {
            return Ok(Sink::Plain(Output::create_with(output, spec, extras)?));
        };
        let notices = curves.check_inks(&names).map_err(refused)?;
        let marked = format!("{}{CURVED_MARK}", spec.condition);
        let condition = match spec.format {
            Format::Tiff | Format::Plates => &marked,
            _ => spec.condition,
        };
        let output = Output::create_with(output, &Spec { condition, ..*spec }, extras)?;
        Ok(Sink::Curved(
            Curved::new(output, spec.depth, &names, curves),
            notices,
        ))
    }

    /// The screens for a press's inks and then some spots.
    fn screens_for(
        &self,
        platesetter: &Platesetter,
        names: &[&str],
        press: &Press,
        options: &Options,
    ) -> Result<Screens, Error> {
        // The lock is never held over parallel work: a worker that waits may take up another file.
        let last = || self.screens.lock().unwrap_or_else(PoisonError::into_inner);
        let suits = |screens: &Screens| {
            let inks = screens.plates().iter().map(|screen| screen.ink());
            inks.eq(names.iter().copied())
        };
        if let Some(screens) = last().clone().filter(suits) {
            return Ok(screens);
        }
        let inks = Overlaps::of_press(press, options).map_err(Error::setup)?;
        let spots = names[press.inks().len()..].iter().copied();
        let inks = spots.fold(inks, Overlaps::with_spot);
        let screens = Screens::new(&platesetter.screening, &inks).map_err(refused)?;
        Ok(last().insert(screens).clone())
    }
}

impl Sink<'_> {
    /// As [`Output::next_rows`].
    pub(crate) fn next_rows(&self) -> Option<Range<u32>> {
        match self {
            Self::Plain(output) | Self::Curved(Curved { output, .. }, _) => output.next_rows(),
            Self::Screened(plates) => plates.next_rows(),
        }
    }

    /// As [`Output::write`], with bands of [`PlateMaking::band_depth`].
    pub(crate) fn write<S>(
        &mut self,
        init: impl Fn() -> S + Sync,
        fill: impl Fn(&mut S, Range<u32>, Band<'_>) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        match self {
            Self::Plain(output) => output.write(init, fill),
            Self::Curved(curved, _) => curved.write(init, fill),
            Self::Screened(plates) => plates.write(init, fill),
        }
    }

    /// Completes the files and names them, and adds what there is to say about them to `notices`.
    pub(crate) fn finish(
        self,
        notices: &mut Vec<String>,
    ) -> Result<(Vec<PathBuf>, Option<Screened>), Error> {
        let output = match self {
            Self::Plain(output) => output,
            Self::Curved(curved, about_curves) => {
                notices.extend(about_curves);
                curved.output
            }
            Self::Screened(plates) => {
                let (files, screened) = plates.finish(notices)?;
                return Ok((files, Some(screened)));
            }
        };
        notices.extend_from_slice(output.notices());
        Ok((output.finish()?, None))
    }
}
