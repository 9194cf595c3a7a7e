//! The stages and the sink that a job's choices come to, for a picture, a page or a separation alike.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use icas_image::metadata::{Polarity, Spot, SpotColor};
use icas_image::output::{Extras, Format, InkSpec, Output, Spec, Staged};
use icas_profile::Ink;
use icas_profile::calibration::Curves;
use icas_profile::screen::{Overlaps, Screen, Screens};
use icas_profile::{Backend, Percent};

use crate::curves::Curved;
use crate::files::{Contone, Taker, hand_over};
use crate::screen::{OverlapCount, PlateError, Platesetter, Screened, Screener, refused};
use crate::select::Select;
use crate::{
    Colorant, ColorantKind, Error, Finishing, InkCount, InkZones, Notice, Pipeline, Remark, Sheet,
    Sink, Source, Watcher,
};

/// Added to the press's name in a TIFF whose inks went through curves, so that they are not applied
/// to it again.
pub const CURVED_MARK: &str = ", through plate curves";

/// What is done to inks after they have been separated.
#[derive(Debug, Default)]
pub struct PlateMaking {
    /// The plate curves.
    pub curves: Option<Curves>,
    /// Traps, marks and the choice of plates.
    pub finishing: Finishing,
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
    /// The page of the input, for the marks.
    pub page: Option<usize>,
    /// The most ink that a trap or a mark's patch may come to.
    pub ink_limit: Percent,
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
    /// The sheet that they hold, with its margins.
    pub sheet: Sheet,
    /// The ink of all the page's colorants, without the marks.
    pub count: InkCount,
    /// The same for each ink key, if that was asked for.
    pub zones: Vec<InkZones>,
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
        self.curves.is_none()
            && self.platesetter.is_none()
            && self.finishing == Finishing::default()
    }

    /// Whether a source should tell the kinds of its objects, if it can.
    pub fn needs_objects(&self) -> bool {
        self.finishing.trapping.is_some() || self.finishing.underbase.is_some()
    }

    /// Takes a source through the stages into its files, on rayon's current pool.
    ///
    /// # Errors
    /// Those of the source and the files, and choices that do not suit the sheet.
    pub fn make(&self, source: &mut dyn Source, target: Target<'_>) -> Result<Made, Error> {
        self.make_for(source, target, None)
    }

    /// The same, but a taker gets the plates' rows, and then there are no files.
    ///
    /// # Errors
    /// Also those of the taker.
    pub fn make_for(
        &self,
        source: &mut dyn Source,
        target: Target<'_>,
        taker: Option<Taker<'_>>,
    ) -> Result<Made, Error> {
        self.finishing.check(&target, self.platesetter.is_some())?;
        let mut notices = Vec::new();
        // The pipeline borrows them, so they must be declared before it.
        let (count, overlaps);
        let mut pipeline = Pipeline::new(source);
        pipeline.set_band_pixels(target.band_pixels);
        (self.finishing).before_counting(&mut pipeline, &target, &mut notices)?;
        let page = pipeline.sheet().clone();
        count = InkCount::new(&page, self.finishing.zones.unwrap_or(1), target.backend);
        overlaps = OverlapCount::new(&page);
        pipeline.watch(&count);
        if let Some(watcher) = target.watcher {
            pipeline.watch(watcher);
        }
        let inks = page.inked_planes().into_iter();
        let inks = Vec::from_iter(inks.map(|plane| &*page.colorants[plane].name));
        if let Some(curves) = &self.curves {
            let about_curves = curves.check_inks(&inks).map_err(refused)?;
            notices.extend(Remark::each(Remark::Curves, &about_curves));
        }
        let screens = self.screens_for(&inks, &target)?;
        if screens.is_some() {
            pipeline.watch(&overlaps);
        }
        (self.finishing).mark(
            &mut pipeline,
            &target,
            &screen_of_each(&page, screens.as_ref()),
        )?;
        let chosen = self.finishing.chosen(&page, &mut notices);
        if chosen.len() < page.colorants.len() {
            pipeline.push(Select::new(pipeline.sheet(), &chosen));
        }

        let mut screened = None;
        let mut files = match self.platesetter.as_ref().zip(screens) {
            _ if chosen.is_empty() => pipeline.run().map(|()| Staged::default())?,
            Some((platesetter, screens)) => {
                let guides = pipeline
                    .sheet()
                    .colorants
                    .iter()
                    .filter(|each| each.is_guide());
                notices
                    .extend(guides.map(|each| Remark::GuideNotScreened(each.name.clone()).into()));
                pipeline.push(Curved::of_guides(pipeline.sheet()));
                let screener = Screener {
                    screens: self.curved_screens(&page, &screens, &chosen),
                    platesetter,
                    target: &target,
                    taker,
                    notices: &mut notices,
                };
                let (files, spec) = screener.drain(&mut pipeline)?;
                let clashes = screens.warnings(&overlaps.overlaps());
                notices.extend(Remark::each(Remark::Moire, &clashes));
                screened = Some(Screened::new(platesetter, spec, screens));
                files
            }
            None => self.write(&mut pipeline, &target, taker, &mut notices)?,
        };
        let sheet = pipeline.sheet().clone();
        drop(pipeline);
        if self.finishing.skip_blank {
            let means = count.means();
            let plates = chosen.iter().zip(files.paths());
            for (&plane, path) in plates.filter(|(plane, _)| means[**plane].0 == 0.0) {
                files.discard(&path);
                notices.push(Remark::BlankPlate(page.colorants[plane].name.clone()).into());
            }
        }
        let zones = page.inked_planes().into_iter().map(|plane| InkZones {
            ink: page.colorants[plane].name.clone(),
            zones: count.zones(plane),
        });
        Ok(Made {
            zones: self.finishing.zones.map_or(Vec::new(), |_| zones.collect()),
            files,
            sheet,
            count,
            screened,
            notices,
        })
    }

    /// The screen of each chosen plane, with its curve. A guide is solid, so any screen serves it.
    fn curved_screens(&self, page: &Sheet, screens: &Screens, chosen: &[usize]) -> Vec<Screen> {
        let curved = self
            .curves
            .as_ref()
            .map(|curves| screens.clone().with_curves(curves));
        let own = screen_of_each(page, curved.as_ref().or(Some(screens)));
        let screen = |&plane: &usize| own[plane].unwrap_or(&screens.plates()[0]).clone();
        chosen.iter().map(screen).collect()
    }

    /// Writes continuous tone.
    fn write(
        &self,
        pipeline: &mut Pipeline<'_>,
        target: &Target<'_>,
        taker: Option<Taker<'_>>,
        notices: &mut Vec<Notice>,
    ) -> Result<Staged, Error> {
        let mut condition = target.spec.condition.to_owned();
        if let Some(curves) = &self.curves {
            pipeline.push(Curved::new(pipeline.sheet(), curves));
            if matches!(target.spec.format, Format::Tiff | Format::Plates) {
                condition += CURVED_MARK;
            }
        }
        if let Some(take) = taker {
            return hand_over(pipeline, target.spec.depth, take).map(|()| Staged::default());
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

    /// The screens for these inks, if there is a platesetter. They do not depend on which plates are
    /// written, so a plate that is made again fits the others.
    fn screens_for(&self, names: &[&str], target: &Target<'_>) -> Result<Option<Screens>, Error> {
        let Some(platesetter) = &self.platesetter else {
            return Ok(None);
        };
        if names.is_empty() {
            return Err(refused(PlateError::NoInput));
        }
        // The lock is never held over parallel work: a worker that waits may take up another file.
        let last = || self.screens.lock().unwrap_or_else(PoisonError::into_inner);
        let suits = |screens: &Screens| {
            let inks = screens.plates().iter().map(|screen| screen.ink());
            inks.eq(names.iter().copied())
        };
        if let Some(screens) = last().clone().filter(suits) {
            return Ok(Some(screens));
        }
        let overlaps = (target.overlaps)(names)?;
        let screens = Screens::new(&platesetter.screening, &overlaps).map_err(refused)?;
        Ok(Some(last().insert(screens).clone()))
    }
}

/// For each colorant, its screen. Guides have none.
fn screen_of_each<'a>(page: &Sheet, screens: Option<&'a Screens>) -> Vec<Option<&'a Screen>> {
    let mut screens = screens.map_or(&[][..], Screens::plates).iter();
    let screen = |each: &Colorant| (!each.is_guide()).then(|| screens.next()).flatten();
    page.colorants.iter().map(screen).collect()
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
        // Garment RIPs look for their white where Photoshop keeps a spot channel of a CMYK TIFF.
        let takes_photoshops = self.spec.format == Format::Tiff
            && inks.iter().map(|ink| &ink.name).eq(Ink::PROCESS_NAMES)
            && self
                .extras
                .spots
                .iter()
                .all(|spot| spot.polarity == Polarity::Assumed)
            && spots.len() == self.extras.spots.len() + 1;
        let spot = |colorant: &Colorant| {
            let mut given = self.extras.spots.iter();
            let given = given.find(|spot| spot.name == colorant.name).cloned();
            given.unwrap_or_else(|| {
                let mut channel = colorant.channel();
                if colorant.kind == ColorantKind::White && takes_photoshops {
                    channel.polarity = Polarity::Assumed;
                }
                channel
            })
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
            color: match self.color == Self::UNKNOWN_COLOR {
                true => SpotColor::UNKNOWN,
                false => SpotColor::from_lab(self.color),
            },
            solidity: if self.kind == ColorantKind::White {
                100
            } else {
                0
            },
            polarity: Polarity::Known,
        }
    }

    /// That of a spot channel.
    pub fn of_channel(spot: &Spot) -> Self {
        Self::spot(&spot.name, spot.color.lab())
    }
}
