//! Keeping a press where it was characterized: verifying a run, and plate curves that bring it back.
//!
//! Print the patches of [`control_strip`] and measure them. One or more sheets make a [`Run`].
//! [`Run::verify`] compares it with an [`Aim`], and [`Run::calibrate`] gives the [`Curves`] that
//! take it there.
//!
//! ```
//! use icas_profile::calibration::{Aim, Run, Tolerances, control_strip};
//! use icas_profile::{Measurements, Patch, Press};
//!
//! let press = Press::built_in("fogra51")?;
//! let names: Vec<String> = press.inks().iter().map(|ink| ink.name().into()).collect();
//!
//! // A sheet on which every tint prints too full: 50% as if it were 58%.
//! let measure = |inks: Vec<f64>| {
//!     let printed: Vec<f64> = inks.iter().map(|x| x + 0.32 * x * (1.0 - x)).collect();
//!     Patch::new("", inks, press.to_absolute(press.predict(&printed)))
//! };
//! let patches = control_strip(&names).into_iter().map(measure).collect();
//! let run = Run::new(&press, &[Measurements::new(names, patches)?])?;
//! assert!(!run.verify(Aim::Press, &Tolerances::default())?.passed());
//!
//! let calibration = run.calibrate(Aim::Press)?;
//! let cyan = calibration.curves.of_ink("Cyan").unwrap();
//! assert!((cyan.apply(0.58) - 0.5).abs() < 0.002);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod aim;
mod calibrate;
mod curve;
mod error;
mod files;
mod g7;
mod gray_balance;
mod names;
mod run;
mod smooth;
mod strip;
mod tolerances;
mod tone;
mod verification;
mod verify;

pub use aim::{Aim, IsoCurve};
pub use calibrate::Calibration;
pub use curve::{Curve, Curves};
pub use error::{CalibrationError, CurveError};
pub use files::CurveFormat;
pub(crate) use names::{same_ink, usual_letter};
pub use run::Run;
pub use strip::control_strip;
pub use tolerances::Tolerances;
pub use tone::ToneMeasure;
pub use verification::{Check, GrayPatch, Item, ToneRamp, ToneStep, Verification};
