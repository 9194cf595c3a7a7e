//! The stages and the sink that a job's choices come to, for a picture, a page or a separation alike.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use icas_image::metadata::{Polarity, Spot, SpotColor};
use icas_image::output::{Extras, Format, InkSpec, Output, Spec, Staged};
use icas_profile::Backend;
use icas_profile::calibration::Curves;
use icas_profile::screen::{Overlaps, Screens};

use crate::curves::Curved;
use crate::files::Contone;
use crate::screen::{Platesetter, Screened, Screener, refused};
use crate::{
    Colorant, ColorantKind, Error, InkCount, Notice, Pipeline, Remark, Sheet, Sink, Source, Watcher,
};

/// Added to the press's name in a TIFF whose inks went through curves, so that they are not applied
/// to it again.
pub const CURVED_MARK: &str = ", through plate curves";

/// What is done to inks after they have been separated.
#[derive(Debug, Default)]
pub struct PlateMaking {
    /// The plate curves.
    pub curves: Option<Curves>,
    platesetter: Option<Platesetter>,
    /// The screens of the last sheet, which suit the next if it has the same spots.
    screens: Mutex<Option<Screens>>,
}

/// Where one sheet goes.
pub struct Target<'a> {
    /// The name of the input, for messages.
    pub input: &'a Path,
    /// The name of the output, or that which its plates are named after.
    pub output: &'a Path,
    /// The form of the output. Its size, resolution, inks and bands come from the sheet instead.
    pub spec: Spec<'a>,
    /// What it carries. Its spots come from the sheet; those here lend theirs their look.
    pub extras: Extras,
    /// How inks of these names overlap, to choose their screens' angles by.
    pub overlaps: &'a dyn Fn(&[&str]) -> Result<Overlaps, Error>,
    /// Sees the sheet as it will print: without marks and curves.
    pub watcher: Option<&'a dyn Watcher>,
    /// About how many pixels a band has, if not as many as the source likes.
    pub band_pixels: Option<usize>,
    /// The instruction set.
    pub backend: Backend,
}

/// What was made of one sheet.
pub struct Made {
    /// The files, which have no names yet.
    pub files: Staged,
    /// The sheet as it will print.
    pub sheet: Sheet,
    /// The ink on that.
    pub count: InkCount,
    /// The 1-bit plates, if there is a platesetter.
    pub screened: Option<Screened>,
    /// What the user should be told.
    pub notices: Vec<Notice>,
}

impl PlateMaking {
    /// Screens the plates for this platesetter, or leaves them in continuous tone.
    pub fn set_platesetter(&mut self, platesetter: Option<Platesetter>) {
        self.platesetter = platesetter;
        self.screens = Mutex::default();
    }

    /// The platesetter's resolution, if the output is a set of 1-bit plates.
    pub fn plate_dpi(&self) -> Option<f64> {
        Some(self.platesetter.as_ref()?.screening.plate_dpi)
    }

    /// Whether there is nothing to do, so that a picture's inks can go straight into their file.
    pub fn is_direct(&self) -> bool {
        self.curves.is_none() && self.platesetter.is_none()
    }

    /// Takes a source through the stages into its files, on rayon's current pool.
    ///
    /// # Errors
    /// Those of the source and the files, and choices that do not suit the sheet.
    pub fn make(&self, source: &mut dyn Source, target: Target<'_>) -> Result<Made, Error> {
        let mut notices = Vec::new();
        let count;
        let mut pipeline = Pipeline::new(source);
        pipeline.set_band_pixels(target.band_pixels);
        let sheet = pipeline.sheet().clone();
        count = InkCount::new(&sheet, 1, target.backend);
        pipeline.watch(&count);
        if let Some(watcher) = target.watcher {
            pipeline.watch(watcher);
        }
        if let Some(curves) = &self.curves {
            let about_curves = curves.check_inks(&sheet.names()).map_err(refused)?;
            notices.extend(Remark::each(Remark::Curves, &about_curves));
        }
        let (files, screened) = match &self.platesetter {
            Some(platesetter) => {
                let screener = Screener {
                    screens: self.screens_for(platesetter, &sheet.names(), &target)?,
                    curves: self.curves.as_ref(),
                    platesetter,
                    target: &target,
                    notices: &mut notices,
                };
                let (files, screened) = screener.drain(&mut pipeline)?;
                (files, Some(screened))
            }
            None => (self.write(&mut pipeline, &target, &mut notices)?, None),
        };
        drop(pipeline);
        Ok(Made {
            files,
            sheet,
            count,
            screened,
            notices,
        })
    }

    /// Writes continuous tone.
    fn write(
        &self,
        pipeline: &mut Pipeline<'_>,
        target: &Target<'_>,
        notices: &mut Vec<Notice>,
    ) -> Result<Staged, Error> {
        let mut condition = target.spec.condition.to_owned();
        if let Some(curves) = &self.curves {
            pipeline.push(Curved::new(pipeline.sheet(), curves));
            if matches!(target.spec.format, Format::Tiff | Format::Plates) {
                condition += CURVED_MARK;
            }
        }
        let sheet = pipeline.sheet();
        let (inks, spots) = target.channels(&sheet.colorants);
        let spec = Spec {
            width: sheet.width,
            height: sheet.height,
            resolution: sheet.resolution(),
            inks: &inks,
            condition: &condition,
            band_pixels: pipeline.band_rows() as usize * sheet.width as usize,
            ..target.spec
        };
        let extras = Extras {
            spots,
            ..target.extras.clone()
        };
        let output = Output::create_with(target.output, &spec, &extras)?;
        notices.extend(Remark::each(Remark::Output, output.notices()));
        let depth = spec.depth;
        Contone { output, depth }.drain(pipeline)
    }

    fn screens_for(
        &self,
        platesetter: &Platesetter,
        names: &[&str],
        target: &Target<'_>,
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
        let overlaps = (target.overlaps)(names)?;
        let screens = Screens::new(&platesetter.screening, &overlaps).map_err(refused)?;
        Ok(last().insert(screens).clone())
    }
}

impl Target<'_> {
    /// Colorants as the writers want them: the inks, of which there is at least one, and the spots.
    pub(crate) fn channels(&self, colorants: &[Colorant]) -> (Vec<InkSpec>, Vec<Spot>) {
        let is_process = |colorant: &Colorant| colorant.kind == ColorantKind::Process;
        let last = colorants.iter().rposition(is_process);
        let (inks, spots) = colorants.split_at(last.map_or(colorants.len(), |last| last + 1));
        let ink = |colorant: &Colorant| InkSpec {
            name: colorant.name.clone(),
            solid: colorant.color,
        };
        let spot = |colorant: &Colorant| {
            let mut given = self.extras.spots.iter();
            let given = given.find(|spot| spot.name == colorant.name).cloned();
            given.unwrap_or_else(|| colorant.channel())
        };
        (
            inks.iter().map(ink).collect(),
            spots.iter().map(spot).collect(),
        )
    }
}

impl Colorant {
    /// It as a spot channel of a picture file.
    pub fn channel(&self) -> Spot {
        Spot {
            name: self.name.clone(),
            color: SpotColor::from_lab(self.color),
            solidity: 0,
            polarity: Polarity::Known,
        }
    }

    /// That of a spot channel.
    pub fn of_channel(spot: &Spot) -> Self {
        Self::spot(&spot.name, spot.color.lab())
    }
}
