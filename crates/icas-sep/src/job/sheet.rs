//! Writes a sheet of ink, whether it is a picture or a PDF's page, in the job's form.

use std::path::Path;

use icas_plates::{Sheet, Source, Taker, Target, Watcher};
use icas_profile::screen::Overlaps;

use super::stopping::Stoppable;
use super::{Job, Summary};
use crate::Error;
use crate::output::{Depth, Extras, Format, InkSpec, Spec, Staged};

/// What differs from one of a job's outputs to the next.
pub(super) struct Form<'a> {
    /// The input and the output.
    pub(super) names: [&'a Path; 2],
    /// Of a PDF.
    pub(super) page: Option<usize>,
    pub(super) format: Format,
    pub(super) depth: Depth,
    pub(super) profile: Option<&'a [u8]>,
    pub(super) extras: Extras,
}

impl Job {
    /// Takes a source through the job's stages into files that join `set`. Its first colorants are
    /// the press's inks. `watcher` sees it as it will print.
    pub(super) fn write_sheet(
        &self,
        source: &mut dyn Source,
        form: Form<'_>,
        watcher: Option<&dyn Watcher>,
        set: &mut Staged,
    ) -> Result<Summary, Error> {
        self.make_sheet(source, form, watcher, None, set)
    }

    /// [`Job::write_sheet`], but a taker gets the plates' rows in place of any files.
    pub(super) fn make_sheet(
        &self,
        source: &mut dyn Source,
        form: Form<'_>,
        watcher: Option<&dyn Watcher>,
        taker: Option<Taker<'_>>,
        set: &mut Staged,
    ) -> Result<Summary, Error> {
        let stop = self.stop.as_deref();
        let source = &mut Stoppable { source, stop };
        let inks = self.press.inks().len();
        let overlaps = |names: &[&str]| {
            let of_press = Overlaps::of_press(&self.press, &self.options).map_err(Error::setup)?;
            Ok(names[inks..]
                .iter()
                .copied()
                .fold(of_press, Overlaps::with_spot))
        };
        let made = self.with_spec(&source.sheet().clone(), &form, |spec| {
            let target = Target {
                input: form.names[0],
                output: form.names[1],
                page: form.page,
                ink_limit: self.options.ink_limit.unwrap_or(self.press.ink_limit()),
                spec,
                extras: form.extras.clone(),
                overlaps: &overlaps,
                watcher,
                band_pixels: self.settings.band_pixels,
                backend: self.options.backend,
            };
            self.plate_making.make_for(source, target, taker)
        })?;
        let depth = (made.screened.as_ref()).map_or(form.depth, |_| Depth::Sixteen);
        let mut summary = Summary::of_sheet(&made.sheet, depth);
        summary.coverage = made.count.means()[..inks].to_vec();
        summary.highest_total_ink = made.count.highest_total();
        summary.ink_zones = made.zones;
        summary.screened = made.screened;
        summary.set_notices(made.notices);
        summary.add_files(made.files, set)?;
        Ok(summary)
    }

    /// Lends `user` the description of a sheet's file.
    pub(super) fn with_spec<T>(
        &self,
        sheet: &Sheet,
        form: &Form<'_>,
        user: impl FnOnce(Spec<'_>) -> T,
    ) -> T {
        user(Spec {
            width: sheet.width,
            height: sheet.height,
            depth: form.depth,
            format: form.format,
            compression: self.settings.compression.unwrap_or_default(),
            inks: &InkSpec::of_press(&self.press),
            resolution: sheet.resolution(),
            condition: self.press.name(),
            profile: form.profile,
            preview: &|areas| self.press.predict(areas),
            band_pixels: self.settings.band_pixels.unwrap_or(Self::BAND_PIXELS),
            replace: self.settings.force,
        })
    }
}
