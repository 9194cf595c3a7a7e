//! Arrays in, arrays out.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering;

use icas_sep::icas_profile::{Band, Layout, Plates, Space};
use icas_sep::settings::Settings;
use icas_sep::{Files, Job};
use pyo3::prelude::*;

use crate::arrays::Array;
use crate::errors::{self, raise};
use crate::threads;

const LAYOUTS: [(&str, Layout); 7] = [
    ("gray", Layout::Gray),
    ("rgb", Layout::Rgb),
    ("bgr", Layout::Bgr),
    ("rgba", Layout::Rgba),
    ("bgra", Layout::Bgra),
    ("lab", Layout::Lab),
    ("cmyk", Layout::Cmyk),
];

/// A job, which keeps a separator for each source that it meets.
#[pyclass(frozen, module = "icas._native")]
pub(crate) struct Separator {
    job: Job,
    threads: usize,
}

#[pymethods]
impl Separator {
    /// `settings` is the text of a settings file.
    #[new]
    fn new(py: Python<'_>, settings: &str) -> PyResult<Self> {
        let failed = |error| errors::of(py, &error);
        let settings = Settings::parse(settings.as_bytes()).map_err(failed)?;
        let threads = settings.threads.unwrap_or(0);
        let build = |_| settings.job(&mut Files::default());
        let job = threads::run(py, &*threads::shared(threads)?, build)?.map_err(failed)?;
        Ok(Self { job, threads })
    }

    #[getter]
    fn inks(&self) -> Vec<&str> {
        self.job
            .press()
            .inks()
            .iter()
            .map(|ink| ink.name())
            .collect()
    }

    #[getter]
    fn warnings(&self) -> Vec<&str> {
        let press = self.job.press();
        let assumed = press.ink_limit_warning();
        let assumed = assumed.filter(|_| self.job.options().ink_limit.is_none());
        press
            .warnings()
            .iter()
            .map(String::as_str)
            .chain(assumed)
            .collect()
    }

    /// The media-relative Lab of these dot areas, from 0 to 1.
    fn predict(&self, areas: Vec<f64>) -> (f64, f64, f64) {
        let color = self.job.press().predict(&areas);
        (color.l, color.a, color.b)
    }

    /// Fills `out`, and returns the notices.
    fn separate(
        &self,
        image: &Bound<'_, PyAny>,
        out: &Bound<'_, PyAny>,
        layout: Option<&str>,
        profile: Option<&[u8]>,
    ) -> PyResult<Vec<String>> {
        let py = image.py();
        let source = Array::of(image)?;
        let mut target = Array::of(out)?;
        let [height, width, channels] = source.shape;
        let layout = self.layout(layout, channels);
        let layout = layout.map_err(|(class, fault)| raise(py, class, fault))?;
        let shape = [height, width, self.job.press().inks().len()];
        if target.shape != shape {
            let fault = format!(
                "`out` must have the shape {shape:?}, not {:?}",
                target.shape
            );
            return Err(raise(py, "ShapeError", fault));
        }
        let Array { sample, stride, .. } = target;
        let (pixels, inks) = Array::pair(py, &source, &mut target)?;
        let band = Band::from_bytes(pixels, source.sample, layout, width, height);
        let band = band.with_stride(source.stride);
        let plates = Plates::chunky_bytes(inks, sample).with_stride(stride);
        let meaning = (layout.space(), profile.map(Vec::from));
        let notices = threads::run(py, &*threads::shared(self.threads)?, |stop| {
            let progress = |_| match stop.load(Ordering::Relaxed) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            };
            self.job.separate_band(meaning, band, plates, progress)
        })?;
        let notices = notices.map_err(|error| errors::of(py, &error))?;
        Ok(notices.into_iter().map(|notice| notice.message).collect())
    }
}

impl Separator {
    /// The layout of this name, or else the usual one for the job's source and so many samples.
    fn layout(&self, name: Option<&str>, channels: usize) -> Result<Layout, (&str, String)> {
        let name = match (name, channels, self.job.source_space()) {
            (Some(name), ..) => name,
            (_, 1, _) => "gray",
            (_, 3, Some(Space::Lab)) => "lab",
            (_, 3, _) => "rgb",
            (_, 4, Some(Space::Cmyk)) => "cmyk",
            (_, 4, _) => "rgba",
            _ => {
                let fault = format!("a pixel must have 1, 3 or 4 samples, not {channels}");
                return Err(("ShapeError", fault));
            }
        };
        let Some(&(_, layout)) = LAYOUTS.iter().find(|(known, _)| *known == name) else {
            let names = LAYOUTS.map(|(name, _)| name).join(", ");
            return Err((
                "OptionError",
                format!("there is no layout {name:?}; use {names}"),
            ));
        };
        match layout.channels() {
            needed if needed == channels => Ok(layout),
            needed => Err((
                "ShapeError",
                format!("{name} has {needed} samples, not {channels}"),
            )),
        }
    }
}
