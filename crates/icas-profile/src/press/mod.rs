//! A press: its inks, and the colour that any mix of them prints.

mod analytic;
mod built_in;
mod conditions;
mod estimate;
mod file;
mod fit;
mod from_profile;
mod ink;
mod model;
mod open;
mod residual;
mod tone_curve;
mod warnings;

use std::sync::Arc;

use icas_core::{Icas, Lab, Solver, Xyz};

pub(crate) use analytic::{XYZ_TO_ADOBE, to_icas, with_white_as_one};
pub use estimate::{NamedInk, Overprinter};
pub(crate) use file::one_line;
pub use fit::{Fit, FitError, Suspect};
pub use ink::Ink;
pub(crate) use model::Areas;
use model::Forward;
use warnings::Warnings;

use crate::Percent;
use crate::error::{Error, InkError};
pub(crate) use crate::measurements::INK_LIMITS;

/// A printing condition: paper, inks and a smooth model of what they print.
///
/// ```
/// use icas_profile::Press;
/// let press = Press::built_in("fogra55")?.with_inks("CMYKOG")?;
/// assert_eq!(press.inks()[4].name(), "Orange");
/// let red = press.predict(&[0.0, 1.0, 1.0, 0.0, 0.0, 0.0]);
/// assert!(red.a > 60.0);
/// # Ok::<(), icas_profile::Error>(())
/// ```
#[derive(Clone)]
pub struct Press {
    name: String,
    description: String,
    credit: String,
    /// The name under which the ICC's registry lists the data, if it does.
    registered: Option<String>,
    ink_limit: Percent,
    paper: Lab,
    inks: Vec<Ink>,
    black: Option<usize>,
    forward: Forward,
    error: Option<FitError>,
    warnings: Warnings,
    /// The ICC profile that the press was taken from.
    profile: Option<Arc<[u8]>>,
    /// The press with all four process inks from which these inks were chosen.
    whole: Option<Arc<Press>>,
}

impl Press {
    /// The address of the registry that [`Press::registered_name`] refers to, as PDF/X writes it.
    pub const REGISTRY: &'static str = "http://www.color.org";

    /// The press with only some of its inks, given by their letters (`CMYKOG`) or by their names
    /// with commas between. They stay in the press's order.
    ///
    /// # Errors
    /// [`Error::Inks`] when an ink is unknown or given twice, or none is given.
    #[allow(deprecated)]
    pub fn with_inks(&self, inks: &str) -> Result<Self, Error> {
        Ok(self.select_inks(inks)?)
    }

    /// [`Press::with_inks`], with an error that a program can look into.
    ///
    /// # Errors
    /// When an ink is unknown or given twice, or none is given.
    #[deprecated(
        since = "0.3.0",
        note = "use `Press::with_inks`, which differs only in its error type"
    )]
    pub fn select_inks(&self, inks: &str) -> Result<Self, InkError> {
        let kept = ink::choose(&self.inks, inks)?;
        if kept.len() == self.inks.len() {
            return Ok(self.clone());
        }
        let mut press = self.with_plates(&kept).in_process_order();
        if self.process_plates().is_some() {
            press.whole = Some(Arc::new(self.clone()));
        }
        Ok(press)
    }

    /// The press with these plates, in this order.
    pub(crate) fn with_plates(&self, plates: &[usize]) -> Self {
        Self {
            black: plates.iter().position(|&plate| Some(plate) == self.black),
            inks: plates
                .iter()
                .map(|&plate| self.inks[plate].clone())
                .collect(),
            forward: self.forward.restricted(plates),
            profile: None,
            registered: self
                .registered
                .clone()
                .filter(|_| plates.len() == self.inks.len()),
            ..self.clone()
        }
    }

    /// Every file format takes four process inks as C, M, Y, K, however the measurements listed them.
    fn in_process_order(self) -> Self {
        match self.process_plates() {
            Some(plates) if self.inks.len() == 4 => self.with_plates(&plates),
            _ => self,
        }
    }

    /// Whether the plates are cyan, magenta, yellow and black, and no others.
    pub fn is_cmyk(&self) -> bool {
        self.inks.len() == 4 && self.process_plates() == Some([0, 1, 2, 3])
    }

    /// The press under another name and description.
    #[must_use]
    pub fn named(self, name: &str, description: &str) -> Self {
        Self {
            name: file::one_line(name),
            description: file::one_line(description),
            ..self
        }
    }

    /// The press with another credit for its measurements.
    #[must_use]
    pub fn credited(self, credit: &str) -> Self {
        Self {
            credit: file::one_line(credit),
            ..self
        }
    }

    /// The press with another default ink limit.
    ///
    /// # Errors
    /// [`Error::Option`] unless it is from 100 to 900%.
    pub fn with_ink_limit(self, limit: Percent) -> Result<Self, Error> {
        Ok(Self {
            ink_limit: limit.within("ink limit", INK_LIMITS)?,
            warnings: Warnings {
                ink_limit: None,
                ..self.warnings
            },
            ..self
        })
    }

    /// A short name for the printing condition.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A sentence about it; may be empty.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// Who made the measurements; may be empty.
    pub fn credit(&self) -> &str {
        &self.credit
    }

    /// The inks, in the order of the plates.
    pub fn inks(&self) -> &[Ink] {
        &self.inks
    }

    /// Which of [`Press::inks`] is black, or the darkest if none is.
    pub fn black(&self) -> usize {
        let lightness = |ink: &usize| self.inks[*ink].solid().l;
        let darkest = || (0..self.inks.len()).min_by(|a, b| lightness(a).total_cmp(&lightness(b)));
        self.black.or_else(darkest).unwrap_or(0)
    }

    /// Which of [`Press::inks`] is black, if one is.
    pub fn black_ink(&self) -> Option<usize> {
        self.black
    }

    /// Whether the press was made by [`Press::estimated`], so that none of it was measured.
    pub fn is_estimate(&self) -> bool {
        self.warnings
            .general
            .iter()
            .any(|warning| warning == estimate::WARNING)
    }

    /// The most ink in one place, unless the options say otherwise.
    pub fn ink_limit(&self) -> Percent {
        self.ink_limit
    }

    /// The paper's colour, as measured.
    pub fn paper(&self) -> Lab {
        self.paper
    }

    /// How well the model predicted patches that were left out of its fit, where that was tried.
    pub fn fit_error(&self) -> Option<FitError> {
        self.error
    }

    /// What a user should know before trusting the press, such as that overprints were estimated.
    pub fn warnings(&self) -> &[String] {
        &self.warnings.general
    }

    /// [`Press::warnings`] without those that came from a press file, which whoever fitted it has seen.
    #[doc(hidden)]
    pub fn job_warnings(&self) -> &[String] {
        &self.warnings.general[self.warnings.shown..]
    }

    /// Names the patches that looked misread and were left out of the fit. That is news to whoever
    /// measured the chart, but not to each later job, so it is not among [`Press::warnings`].
    pub fn misread_warning(&self) -> Option<&str> {
        self.warnings.misread.as_deref()
    }

    /// Says that [`Press::ink_limit`] is only assumed, since neither the data nor a registered
    /// condition gives one. Show it unless the user has chosen a limit.
    pub fn ink_limit_warning(&self) -> Option<&str> {
        let can_bind = self.ink_limit.area() < self.inks.len() as f64;
        self.warnings.ink_limit.as_deref().filter(|_| can_bind)
    }

    /// The media-relative colour of dot areas from 0 to 1, in the order of [`Press::inks`]: bare
    /// paper is L* 100. Missing values and NaN count as 0, and others are held to 0..1.
    pub fn predict(&self, areas: &[f64]) -> Lab {
        let mut evened = Areas::default();
        for ((evened, ink), &area) in evened.iter_mut().zip(&self.inks).zip(areas) {
            *evened = ink.curve.evened(area);
        }
        self.predict_evened(&evened)
    }

    /// The same for dot areas that have been through their inks' curves. Colour is smooth in those.
    pub(crate) fn predict_evened(&self, areas: &Areas) -> Lab {
        self.forward.predict(areas)
    }

    /// [`Press::predict_evened`] at every node of an even grid over all inks, the first running slowest.
    pub(crate) fn predict_grid<T: Send>(
        &self,
        size: usize,
        encode: impl Fn(Lab) -> T + Sync,
    ) -> Vec<T> {
        self.forward.predict_grid(size, encode)
    }

    /// A media-relative colour as an instrument would read it on this paper.
    pub fn to_absolute(&self, relative: Lab) -> Lab {
        rescale(relative.to_xyz(), Xyz::D50, self.paper.to_xyz()).to_lab()
    }

    /// The reverse of [`Press::to_absolute`].
    pub fn to_relative(&self, absolute: Lab) -> Lab {
        rescale(absolute.to_xyz(), self.paper.to_xyz(), Xyz::D50).to_lab()
    }

    /// The mean γ of the chromatic inks, or black's if it prints alone.
    pub fn gamma(&self) -> f64 {
        let gammas = self.chromatic().map(|ink| self.inks[ink].gamma());
        match self.chromatic().count() {
            0 => self.inks[0].gamma(),
            count => gammas.sum::<f64>() / count as f64,
        }
    }

    /// Where a media-relative colour lies in this press's ICaS space.
    pub fn to_icas(&self, color: Lab) -> Icas {
        to_icas(color.to_xyz(), self.gamma())
    }

    /// The closed-form solver of the analytic model. It numbers the inks without black.
    ///
    /// # Errors
    /// [`Error::Inks`] when the inks lack black or do not surround grey. Such a press separates
    /// by a table alone.
    pub fn solver(&self) -> Result<Solver, Error> {
        self.solver_through(1.0, analytic::CLEARANCE)
    }

    /// The plates of the chromatic inks.
    pub(crate) fn chromatic(&self) -> impl Iterator<Item = usize> + use<> {
        let black = self.black;
        (0..self.inks.len()).filter(move |&ink| Some(ink) != black)
    }

    /// The plate of the solver's ink with this number.
    pub(crate) fn plate(&self, chromatic: usize) -> usize {
        chromatic + usize::from(self.black.is_some_and(|black| chromatic >= black))
    }

    /// The plates of cyan, magenta, yellow and black, if the press has them all. The first three are
    /// known by their names, as [`Ink::process_inks`] says.
    pub fn process_plates(&self) -> Option<[usize; 4]> {
        let names: Vec<&str> = self.inks.iter().map(Ink::name).collect();
        let [cyan, magenta, yellow, _] =
            Ink::process_inks(&names).map(|plate| plate.filter(|&plate| Some(plate) != self.black));
        Some([cyan?, magenta?, yellow?, self.black?])
    }

    /// The name under which the ICC's registry lists the press's characterization data, such as
    /// `FOGRA51`. A PDF's output intent identifies the printing condition by it.
    pub fn registered_name(&self) -> Option<&str> {
        self.registered.as_deref()
    }

    /// The press with all four process inks from which these inks were chosen, if they were.
    pub(crate) fn whole(&self) -> Option<&Self> {
        self.whole.as_deref()
    }

    pub(crate) fn source_profile(&self) -> Option<&[u8]> {
        self.profile.as_deref()
    }
}

impl std::fmt::Debug for Press {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let inks: Vec<&str> = self.inks.iter().map(Ink::name).collect();
        f.debug_struct("Press")
            .field("name", &self.name)
            .field("inks", &inks)
            .finish_non_exhaustive()
    }
}

/// The ICC's media-relative scaling, from one white to another.
pub(crate) fn rescale(color: Xyz, from: Xyz, to: Xyz) -> Xyz {
    Xyz::new(
        color.x / from.x * to.x,
        color.y / from.y * to.y,
        color.z / from.z * to.z,
    )
}
