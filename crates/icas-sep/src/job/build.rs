//! From settings to a job. Only what must be read or built is named here: a plain value reaches its
//! place of use as `job.settings`.

use icas_profile::{Options, Press, Space};

use super::Job;
use crate::settings::Settings;
use crate::{Error, Files};

impl Settings {
    /// A job with these settings. Build it once, and use it for many files.
    ///
    /// # Errors
    /// Those of [`Settings::options`], [`Settings::load_press`] and [`Settings::load_source`].
    pub fn job(&self, files: &mut Files) -> Result<Job, Error> {
        let options = self.options()?;
        self.job_for(self.load_press(files)?, options, files)
    }

    /// The keys that have been given a value, for the C interface to look over.
    #[doc(hidden)]
    pub fn given_keys(&self) -> Vec<String> {
        let [own, usual] =
            [self, &Self::default()].map(|each| serde_json::to_value(each).unwrap_or_default());
        let names = Self::keys().into_iter().map(|key| key.name);
        names.filter(|name| own[name] != usual[name]).collect()
    }

    /// [`Settings::job`], with a press and options that the C interface has been given.
    #[doc(hidden)]
    pub fn job_for(&self, press: Press, options: Options, files: &mut Files) -> Result<Job, Error> {
        let mut job = Job::new(press, options)
            .source(self.load_source(files)?)
            .assume_rgb(self.load_assumed(Space::Rgb, files)?)
            .assume_cmyk(self.load_assumed(Space::Cmyk, files)?)
            .curves(self.load_curves(files)?)
            .screen(self.platesetter()?);
        job.settings = self.clone();
        job.plate_making.finishing = self.finishing();
        #[cfg(feature = "pdf")]
        let job = job.pdf(self.pdf_choices(files)?);
        Ok(job)
    }
}
