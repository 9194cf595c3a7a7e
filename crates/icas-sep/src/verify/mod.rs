//! Measured sheets against their press: the verdict as text, JSON or a web page.
//!
//! The arithmetic is in [`icas_profile::calibration`]. This reads the files and words the result.
//!
//! ```no_run
//! use icas_sep::icas_profile::calibration::{Aim, Tolerances};
//! use icas_sep::verify::Sheets;
//! use icas_sep::{Files, Press};
//!
//! let sheets = Sheets::load(&["sheet.txt"], &Press::built_in("fogra51")?, &mut Files::default())?;
//! let verdict = sheets.verify(Aim::Press, &Tolerances::default())?;
//! println!("{}", verdict.lines().join("\n"));
//! std::fs::write("sheet.html", verdict.html())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod html;
mod json;
mod plot;
mod text;

use std::path::{Path, PathBuf};

use icas_profile::calibration::{
    Aim, Calibration, CalibrationError, Run, Tolerances, Verification,
};
use icas_profile::{MeasurementError, Measurements, Press};

use crate::{Error, ErrorKind, Files};

/// What every form of a verdict says of itself.
const DISCLAIMER: &str =
    "This is an aid to process control, and no certification to ISO 12647-2 or G7.";

/// The measured sheets of one run.
#[derive(Clone, Debug)]
pub struct Sheets {
    paths: Vec<PathBuf>,
    press: String,
    run: Run,
    warnings: Vec<String>,
}

/// How a run compares with its aim.
#[derive(Clone, Debug)]
pub struct Verdict<'a> {
    sheets: &'a Sheets,
    aim: Aim,
    found: Verification,
}

impl Sheets {
    /// Reads measured strips or charts. For files that hold only colours, the chart's reference file
    /// must be among `paths`.
    ///
    /// # Errors
    /// [`ErrorKind::Input`] when a file cannot be read, or is not of this press's inks.
    pub fn load(
        paths: &[impl AsRef<Path>],
        press: &Press,
        files: &mut Files,
    ) -> Result<Self, Error> {
        let mut read = Vec::new();
        let mut reference = None;
        for path in paths.iter().map(AsRef::as_ref) {
            let bytes = files.read(path)?;
            match Measurements::parse(&bytes) {
                Err(MeasurementError::Unmeasured) if reference.is_none() && paths.len() > 1 => {
                    reference = Some(bytes);
                }
                alone => read.push((path, bytes, alone)),
            }
        }
        let mut sheets = Vec::new();
        let mut paths = Vec::new();
        let mut warnings = Vec::new();
        for (path, bytes, alone) in read {
            let sheet = match &reference {
                Some(reference) => Measurements::parse_pair(reference, &bytes),
                None => alone,
            };
            let sheet = sheet.map_err(|reason| match reason {
                MeasurementError::InFile { error, .. } => in_file(path, *error),
                reason => in_file(path, reason),
            })?;
            let named = |warning| format!("{}: {warning}", path.display());
            warnings.extend(sheet.warnings().iter().map(named));
            sheets.push(sheet);
            paths.push(path.to_owned());
        }
        let run = Run::new(press, &sheets).map_err(|reason| fault(&paths, reason))?;
        warnings.extend_from_slice(run.warnings());
        Ok(Self {
            paths,
            press: press.name().to_owned(),
            run,
            warnings,
        })
    }

    /// The files that hold measurements.
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// Their patches, averaged.
    pub fn run(&self) -> &Run {
        &self.run
    }

    /// What was assumed in reading them, and repeats that disagree. Show these to the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// [`Run::verify`], with a result that can be printed.
    ///
    /// # Errors
    /// [`ErrorKind::Input`], with a [`CalibrationError`] as its reason.
    pub fn verify(&self, aim: Aim, tolerances: &Tolerances) -> Result<Verdict<'_>, Error> {
        let found = self.run.verify(aim, tolerances);
        Ok(Verdict {
            sheets: self,
            aim,
            found: found.map_err(|reason| fault(&self.paths, reason))?,
        })
    }

    /// [`Run::calibrate`].
    ///
    /// # Errors
    /// As for [`Sheets::verify`].
    pub fn calibrate(&self, aim: Aim) -> Result<Calibration, Error> {
        let made = self.run.calibrate(aim);
        made.map_err(|reason| fault(&self.paths, reason))
    }

    /// Such as `2 sheets, 70 different patches; repeats differ by up to 0.6 ΔE00`.
    pub fn description(&self) -> String {
        let sheets = match self.paths.len() {
            1 => "1 sheet".to_owned(),
            count => format!("{count} sheets"),
        };
        let spread = self.run.spread();
        let spread = spread.map(|spread| format!("; repeats differ by up to {spread:.1} ΔE00"));
        let patches = self.run.patch_count();
        format!(
            "{sheets}, {patches} different patches{}",
            spread.unwrap_or_default()
        )
    }
}

impl Verdict<'_> {
    /// Whether every item that could be measured passed.
    pub fn passed(&self) -> bool {
        self.found.passed()
    }

    /// The figures.
    pub fn verification(&self) -> &Verification {
        &self.found
    }
}

fn in_file(path: &Path, reason: impl std::error::Error + Send + Sync + 'static) -> Error {
    Error::in_file(ErrorKind::Input, path, reason)
}

/// A fault of the run, with the file that it lies in if that is known.
fn fault(paths: &[PathBuf], reason: CalibrationError) -> Error {
    match (&reason, paths) {
        (&CalibrationError::UnknownInk { sheet, .. }, _) => in_file(&paths[sheet], reason),
        (_, [only]) => in_file(only, reason),
        _ => Error::new(ErrorKind::Input, reason),
    }
}
