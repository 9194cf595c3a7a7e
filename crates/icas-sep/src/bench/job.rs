//! Times a shop's own job, from its file to its output, with each choice that changes the speed.

use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use icas_profile::Backend;
use serde::Serialize;
use tempfile::TempDir;

use super::{BAND_SIZES, BenchError, ROUNDS, Setting, WORTHWHILE, pool, thread_counts};
use crate::Job;
use crate::batch::{Batch, Outcome};
use crate::settings::{Settings, Simd, Word};

/// A job that takes longer than this many seconds gets only two turns with each setting: a short
/// disturbance is then lost in it.
const LONG_JOB: f64 = 1.0;
const SECONDS_AN_HOUR: f64 = 3600.0;

#[derive(Clone, Copy, Serialize)]
pub(crate) struct JobTrial {
    #[serde(flatten)]
    pub(crate) setting: Setting,
    pub(crate) seconds: f64,
    pub(crate) megapixels_per_second: f64,
    pub(crate) plates_per_hour: f64,
}

#[derive(Serialize)]
pub(crate) struct JobFindings {
    /// Of all the pictures that were separated.
    pub(crate) megapixels: f64,
    /// One for each ink of the press on each page, whatever the files that hold them.
    pub(crate) plates: usize,
    pub(crate) output_megabytes: f64,
    /// With the tables built or read from the cache, and the input perhaps read from its disk.
    pub(crate) first_run_seconds: f64,
    /// The wait, after a job, until its output is on the device.
    pub(crate) flush_seconds: f64,
    pub(crate) backends: Vec<JobTrial>,
    pub(crate) threads: Vec<JobTrial>,
    pub(crate) bands: Vec<JobTrial>,
    pub(crate) recommended: Setting,
    /// What the job assumed or left out.
    pub(crate) notices: Vec<String>,
}

pub(crate) struct JobBench<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) input: &'a Path,
    /// Outputs go into a hidden folder in here, and are removed.
    pub(crate) folder: &'a Path,
}

/// A finished job. Dropping it removes the output.
struct Run {
    seconds: f64,
    outcome: Outcome,
    _folder: TempDir,
}

impl JobBench<'_> {
    pub(crate) fn run(&self) -> Result<JobFindings, BenchError> {
        let mut chosen = Setting {
            simd: Backend::widest().name(),
            threads: thread_counts().last().unwrap_or(1),
            band_pixels: Job::BAND_PIXELS,
        };
        let first = self.once(&self.batch(chosen)?, chosen.threads)?;
        let flushing = Instant::now();
        crate::output::make_durable(&first.outcome.files)?;
        let flush_seconds = flushing.elapsed().as_secs_f64();
        let mut output_bytes = 0;
        for file in &first.outcome.files {
            output_bytes += std::fs::metadata(file)?.len();
        }
        let pictures = first.outcome.pictures.iter();
        let pixels = pictures.map(|picture| f64::from(picture.width) * f64::from(picture.height));
        let megapixels = pixels.fold(0.0, |all, pixels| all + pixels / 1e6);
        let pages = first.outcome.pictures.iter();
        let plates = pages.map(|picture| picture.coverage.len()).sum();
        let first_run_seconds = first.seconds;
        let notices = first.outcome.notices.clone();
        drop(first);

        let rounds = if first_run_seconds > LONG_JOB {
            2
        } else {
            ROUNDS
        };
        let sweep = |settings: Vec<Setting>| self.sweep(&settings, rounds, megapixels, plates);
        let names = Backend::available().into_iter().map(Backend::name);
        let backends = sweep(names.map(|simd| Setting { simd, ..chosen }).collect())?;
        chosen = modest(backends.iter().rev()).unwrap_or(chosen);
        let counts = thread_counts();
        let threads = sweep(
            counts
                .map(|threads| Setting { threads, ..chosen })
                .collect(),
        )?;
        chosen = modest(threads.iter()).unwrap_or(chosen);
        let sizes = BAND_SIZES.map(|band_pixels| Setting {
            band_pixels,
            ..chosen
        });
        let bands = sweep(sizes.into())?;
        let is_usual = |trial: &&JobTrial| trial.setting.band_pixels == Job::BAND_PIXELS;
        chosen = modest(bands.iter().filter(is_usual).chain(&bands)).unwrap_or(chosen);

        Ok(JobFindings {
            megapixels,
            plates,
            output_megabytes: output_bytes as f64 / 1e6,
            first_run_seconds,
            flush_seconds,
            backends,
            threads,
            bands,
            recommended: chosen,
            notices,
        })
    }

    /// The best time of each setting. They take turns, so that a busy spell cannot fall on one alone.
    /// Each keeps its batch, so that only its first turn builds tables.
    fn sweep(
        &self,
        settings: &[Setting],
        rounds: usize,
        megapixels: f64,
        plates: usize,
    ) -> Result<Vec<JobTrial>, BenchError> {
        let batches = settings.iter().map(|&setting| self.batch(setting));
        let batches = batches.collect::<Result<Vec<_>, _>>()?;
        let mut best = vec![f64::MAX; settings.len()];
        for _ in 0..rounds {
            for ((setting, batch), best) in settings.iter().zip(&batches).zip(&mut best) {
                *best = best.min(self.once(batch, setting.threads)?.seconds);
            }
        }
        let trial = |(&setting, seconds)| JobTrial {
            setting,
            seconds,
            megapixels_per_second: megapixels / seconds,
            plates_per_hour: SECONDS_AN_HOUR * plates as f64 / seconds,
        };
        Ok(settings.iter().zip(best).map(trial).collect())
    }

    fn batch(&self, setting: Setting) -> Result<Batch, BenchError> {
        let mut settings = self.settings.clone();
        let named = Simd::WORDS.iter().find(|(word, _)| *word == setting.simd);
        settings.simd = named.map(|&(_, simd)| simd);
        settings.band_pixels = Some(setting.band_pixels);
        Ok(Batch::new(&settings)?)
    }

    /// Each run writes into a new folder, since replacing a file costs more than making one.
    fn once(&self, batch: &Batch, threads: usize) -> Result<Run, BenchError> {
        let folder = tempfile::Builder::new()
            .prefix(".icas-bench")
            .tempdir_in(self.folder)?;
        let output = batch.names(self.input, folder.path()).next();
        let item = batch.item(self.input, output.unwrap_or_default());
        let workers = pool(threads)?;
        let start = Instant::now();
        let outcome = workers.install(|| batch.run(&item, |_| ControlFlow::Continue(())))?;
        Ok(Run {
            seconds: start.elapsed().as_secs_f64().max(1e-9),
            outcome,
            _folder: folder,
        })
    }
}

/// The first trial that no other beats by enough to matter.
fn modest<'a>(mut trials: impl Iterator<Item = &'a JobTrial> + Clone) -> Option<Setting> {
    let best = trials.clone().map(|trial| trial.seconds).reduce(f64::min)?;
    let found = trials.find(|trial| trial.seconds <= best * WORTHWHILE)?;
    Some(found.setting)
}
