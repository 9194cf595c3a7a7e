//! Measures this machine: back ends, threads, band sizes, memory and the output disk.

mod job;
mod picture;

use std::hint::black_box;
use std::ops::{ControlFlow, Range};
use std::path::Path;
use std::time::{Duration, Instant};

use icas_profile::{Backend, Band, Layout, Options, Plates, Press, Separator, Source};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde::Serialize;

use crate::Job;
use crate::output::{self, Compression, Depth, Format, InkSpec, Output, OutputError, Spec};
pub(crate) use job::{JobBench, JobFindings, JobTrial};
use picture::WIDTH;

const BAND_SIZES: [usize; 5] = [1 << 13, 1 << 15, 1 << 17, 1 << 19, 1 << 21];
/// A setting must be this much faster to be preferred to a more modest one.
const WORTHWHILE: f64 = 1.1;
const ROUNDS: usize = 5;

/// Why the machine could not be measured.
#[derive(Debug, thiserror::Error)]
pub(crate) enum BenchError {
    #[error(transparent)]
    Engine(#[from] icas_profile::Error),
    #[error(transparent)]
    Output(#[from] OutputError),
    #[error(transparent)]
    Job(#[from] crate::Error),
    #[error("cannot start threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    #[error("cannot time the disk in this folder: {0}")]
    Disk(#[from] std::io::Error),
}

/// The choices that change only the speed.
#[derive(Clone, Copy, Serialize)]
pub(crate) struct Setting {
    pub(crate) simd: &'static str,
    pub(crate) threads: usize,
    pub(crate) band_pixels: usize,
}

#[derive(Serialize)]
pub(crate) struct Trial {
    #[serde(flatten)]
    pub(crate) setting: Setting,
    pub(crate) megapixels_per_second: f64,
    /// The bytes read and written, as a percentage of what a copy on all threads moves.
    pub(crate) memory_bandwidth_percent: f64,
}

#[derive(Serialize)]
pub(crate) struct Disk {
    /// As a job sees it, which the operating system's cache flatters.
    pub(crate) cached_megabytes_per_second: f64,
    /// With the wait until the file is on the device: what a long run of jobs gets.
    pub(crate) sustained_megabytes_per_second: f64,
    pub(crate) sustained_megapixels_per_second: f64,
}

#[derive(Serialize)]
pub(crate) struct Findings {
    pub(crate) megapixels: f64,
    pub(crate) memory_gigabytes_per_second: f64,
    /// From memory to memory, on one thread.
    pub(crate) backends: Vec<Trial>,
    /// From memory to memory.
    pub(crate) threads: Vec<Trial>,
    /// From memory to a TIFF file.
    pub(crate) bands: Vec<Trial>,
    pub(crate) disk: Disk,
    pub(crate) recommended: Setting,
}

pub(crate) struct Bench<'a> {
    pub(crate) press: &'a Press,
    pub(crate) options: Options,
    pub(crate) megapixels: usize,
    /// How long each turn of a setting lasts.
    pub(crate) patience: Duration,
    pub(crate) folder: &'a Path,
}

/// The first trial that no other beats by enough to matter.
fn modest<'a>(trials: impl Iterator<Item = &'a Trial> + Clone) -> Option<Setting> {
    let best = trials
        .clone()
        .map(|trial| trial.megapixels_per_second)
        .fold(0.0, f64::max);
    trials
        .filter(|trial| trial.megapixels_per_second * WORTHWHILE >= best)
        .map(|trial| trial.setting)
        .next()
}

/// The best trial of each setting. They take turns, so that a busy spell cannot fall on one alone.
fn sweep(
    settings: impl IntoIterator<Item = Setting>,
    mut measure: impl FnMut(Setting) -> Result<Trial, BenchError>,
) -> Result<Vec<Trial>, BenchError> {
    let mut trials = settings
        .into_iter()
        .map(&mut measure)
        .collect::<Result<Vec<_>, _>>()?;
    for _ in 1..ROUNDS {
        for trial in &mut trials {
            let again = measure(trial.setting)?;
            if again.megapixels_per_second > trial.megapixels_per_second {
                *trial = again;
            }
        }
    }
    Ok(trials)
}

/// The powers of two below the number of processors, and then that number.
fn thread_counts() -> impl Iterator<Item = usize> {
    let cpus = std::thread::available_parallelism().map_or(1, usize::from);
    let powers = (0..usize::BITS).map(|power| 1 << power);
    powers.take_while(move |&count| count < cpus).chain([cpus])
}

fn pool(threads: usize) -> Result<ThreadPool, BenchError> {
    Ok(ThreadPoolBuilder::new().num_threads(threads).build()?)
}

impl Bench<'_> {
    pub(crate) fn run(&self) -> Result<Findings, BenchError> {
        let scratch = tempfile::Builder::new()
            .prefix(".icas-bench")
            .tempdir_in(self.folder)?;
        let path = scratch.path().join("bench.tif");
        let cpus = std::thread::available_parallelism().map_or(1, usize::from);
        let height = (self.megapixels * 1_000_000).div_ceil(WIDTH);
        let (pixels, plates) = (picture::picture(height), self.press.inks().len());
        let (megapixels, mut inks) = (
            (WIDTH * height) as f64 / 1e6,
            vec![1u8; WIDTH * height * plates],
        );

        let copy = |inks: &mut [u8]| {
            inks.par_chunks_mut(1 << 20)
                .zip(pixels.par_chunks(1 << 20))
                .for_each(|(to, from)| to[..from.len()].copy_from_slice(from))
        };
        let everything = pool(cpus)?;
        let copying = self.best(|| {
            everything.install(|| copy(black_box(&mut inks)));
            Ok(())
        })?;
        let bandwidth = 2.0 * pixels.len() as f64 / copying;
        let trial = |setting: Setting, seconds: f64| Trial {
            setting,
            megapixels_per_second: megapixels / seconds,
            memory_bandwidth_percent: 100.0 * 1e6 * megapixels * (3 + plates) as f64
                / seconds
                / bandwidth,
        };

        let separator = Separator::new(self.press, &Source::srgb(), &self.options)?;
        let on = |setting: Setting| {
            separator
                .clone()
                .with_backend(Backend::named(setting.simd).unwrap_or_default())
        };
        let mut in_memory = |setting: Setting| {
            let (separator, pool) = (on(setting), pool(setting.threads)?);
            let band = Band::new(&pixels, Layout::Rgb, WIDTH, height);
            let seconds = self.best(|| {
                Ok(pool.install(|| {
                    separator.separate_parallel(band, Plates::chunky(&mut inks), |_| {
                        ControlFlow::Continue(())
                    })
                })?)
            })?;
            Ok::<_, BenchError>(trial(setting, seconds))
        };
        let mut chosen = Setting {
            simd: Backend::widest().name(),
            threads: 1,
            band_pixels: Job::BAND_PIXELS,
        };
        let settings = Backend::available().into_iter().map(|backend| Setting {
            simd: backend.name(),
            ..chosen
        });
        let backends = sweep(settings, &mut in_memory)?;
        chosen = modest(backends.iter().rev()).unwrap_or(chosen);
        let threads = sweep(
            thread_counts().map(|threads| Setting { threads, ..chosen }),
            &mut in_memory,
        )?;
        chosen = modest(threads.iter()).unwrap_or(chosen);

        let (separator, workers) = (on(chosen), pool(chosen.threads)?);
        let write = |band_pixels: usize| {
            workers.install(|| self.write(&path, &separator, &pixels, band_pixels))
        };
        let to_file =
            |setting: Setting| Ok(trial(setting, self.best(|| write(setting.band_pixels))?));
        let bands = sweep(
            BAND_SIZES.map(|band_pixels| Setting {
                band_pixels,
                ..chosen
            }),
            to_file,
        )?;
        let usual = bands
            .iter()
            .filter(|trial| trial.setting.band_pixels == Job::BAND_PIXELS);
        chosen = modest(usual.chain(&bands)).unwrap_or(chosen);

        let sustained = self.best(|| {
            write(chosen.band_pixels)?;
            Ok(std::fs::File::options()
                .write(true)
                .open(&path)?
                .sync_all()?)
        })?;
        let cached = bands
            .iter()
            .map(|trial| trial.megapixels_per_second)
            .fold(0.0, f64::max);
        let disk = Disk {
            cached_megabytes_per_second: cached * plates as f64,
            sustained_megabytes_per_second: megapixels * plates as f64 / sustained,
            sustained_megapixels_per_second: megapixels / sustained,
        };
        Ok(Findings {
            megapixels,
            memory_gigabytes_per_second: bandwidth / 1e9,
            backends,
            threads,
            bands,
            disk,
            recommended: chosen,
        })
    }

    /// The shortest time of `work`, in seconds: other programs can only ever slow it.
    fn best(&self, mut work: impl FnMut() -> Result<(), BenchError>) -> Result<f64, BenchError> {
        let (started, mut best, mut runs) = (Instant::now(), Duration::MAX, 0);
        while runs < 2 || started.elapsed() < self.patience {
            let start = Instant::now();
            work()?;
            (best, runs) = (best.min(start.elapsed()), runs + 1);
        }
        Ok(best.as_secs_f64().max(1e-9))
    }

    fn write(
        &self,
        path: &Path,
        separator: &Separator,
        pixels: &[u8],
        band_pixels: usize,
    ) -> Result<(), BenchError> {
        let spec = Spec {
            width: WIDTH as u32,
            height: (pixels.len() / 3 / WIDTH) as u32,
            depth: Depth::Eight,
            format: Format::Tiff,
            compression: Compression::None,
            inks: &InkSpec::of_press(self.press),
            resolution: None,
            condition: self.press.name(),
            profile: None,
            preview: &|areas| self.press.predict(areas),
            band_pixels,
            replace: true,
        };
        let fill = |(): &mut (), rows: Range<u32>, target: output::Band<'_>| {
            let band = Band::new(
                &pixels[3 * WIDTH * rows.start as usize..3 * WIDTH * rows.end as usize],
                Layout::Rgb,
                WIDTH,
                rows.len(),
            );
            let plates = match target {
                output::Band::Chunky(inks) => Plates::chunky(inks),
                output::Band::Planar(planes) => {
                    Plates::planar(planes.iter_mut().map(|plane| &mut **plane))
                }
            };
            Ok::<_, BenchError>(separator.separate(band, plates)?)
        };
        let mut output = Output::create(path, &spec)?;
        while output.next_rows().is_some() {
            output.write(|| (), fill)?;
        }
        output.finish()?;
        Ok(())
    }
}
