//! What inks print together, when only their own colours are known.
//!
//! Each tint's spectrum is guessed from its colour, and the spectra are multiplied, since inks are
//! filters. That misses real offset overprints by 2 to 4 ΔE00, and a duplicator's by more. It does
//! not hold for inks that cover what is under them.

mod spectrum;

use icas_core::{Lab, Xyz};

use super::{Fit, Press, fit};
use crate::error::{Error, InkError};
use crate::measurements::{Measurements, Patch};
pub(super) use spectrum::Spectrum;

/// What an estimated press says of itself. A press file is known as an estimate by these words.
pub(super) const WARNING: &str = "this press is an estimate from its inks' colours, and its tints and overprints may be off by 5 ΔE00 or more; measure a chart before a long run";

/// The steps from the paper to the solid at which tints are estimated.
const STEPS: usize = 16;
/// No ink prints a lower luminance than this, which is L* 15. Published colours often give black as 0.
const DARKEST_INK: f64 = 0.019;
/// An ink within this ΔE00 of white is invisible.
const LEAST_COLOR: f64 = 3.0;
/// On a paper darker than this L*, all that inks can print is within a few steps of black.
const DARKEST_PAPER: f64 = 35.0;

/// The light that the surface reflects whatever is printed on it, judged by the darkest solid.
pub(super) fn floor(solids: impl Iterator<Item = Lab> + Clone) -> f64 {
    fit::usual_flare(fit::darkest_solid(solids))
}

/// An ink of which only the name and the colour are known.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NamedInk {
    /// Its name, as it is to appear on its plate.
    pub name: String,
    /// The colour of its solid on white paper.
    pub solid: Lab,
    /// Dot areas between 0 and 1, and their colours on white paper. Without any, the tints are taken
    /// to be even in tone value (SCTV).
    pub tints: Vec<(f64, Lab)>,
}

impl NamedInk {
    /// An ink without measured tints.
    pub fn new(name: impl Into<String>, solid: Lab) -> Self {
        Self {
            name: name.into(),
            solid,
            tints: Vec::new(),
        }
    }

    /// Its dot areas and their spectra, the solid last.
    fn ramp(&self) -> Vec<(f64, Spectrum)> {
        let solid = Spectrum::guess(printable(self.solid));
        let is_tint = |(area, _): &&(f64, Lab)| *area > 0.0 && *area < 1.0;
        let given = self.tints.iter().filter(is_tint);
        let mut ramp: Vec<_> = given
            .map(|&(area, color)| (area, Spectrum::guess(color)))
            .collect();
        if ramp.is_empty() {
            let tones = (1..STEPS).map(|step| step as f64 / STEPS as f64);
            ramp.extend(tones.map(|tone| (tone, solid.tint(tone))));
        }
        ramp.push((1.0, solid));
        ramp
    }
}

/// A colour, lightened if no ink could be so dark.
fn printable(color: Lab) -> Lab {
    let light = <[f64; 3]>::from(color.to_xyz());
    let white = <[f64; 3]>::from(Xyz::D50);
    let veil = (DARKEST_INK - light[1]).max(0.0);
    Xyz::from([0, 1, 2].map(|axis| light[axis] + veil * white[axis])).to_lab()
}

impl Press {
    /// A press of 1 to 9 transparent inks, in this order, on a paper of this colour. Its name and
    /// its warnings say that it is an estimate.
    ///
    /// ```
    /// use icas_profile::{Lab, NamedInk, Press};
    /// let inks = [
    ///     NamedInk::new("Yellow", Lab::new(92.0, -4.0, 90.0)),
    ///     NamedInk::new("Blue", Lab::new(50.0, -12.0, -46.0)),
    /// ];
    /// let press = Press::estimated(&inks, Lab::new(100.0, 0.0, 0.0))?;
    /// assert!(press.is_estimate());
    /// assert!(press.predict(&[1.0, 1.0]).a < -20.0, "yellow over blue is green");
    /// # Ok::<(), icas_profile::Error>(())
    /// ```
    ///
    /// # Errors
    /// When the inks are too many, share a name or are white, or the paper is too dark for them.
    pub fn estimated(inks: &[NamedInk], paper: Lab) -> Result<Self, Error> {
        let white = Xyz::D50.to_lab();
        if let Some(ink) = inks
            .iter()
            .find(|ink| ink.solid.delta_e(white) < LEAST_COLOR)
        {
            return Err(InkError::Invisible(ink.name.clone()).into());
        }
        if paper.l < DARKEST_PAPER {
            return Err(InkError::DarkPaper(paper.l).into());
        }
        let names: Vec<String> = inks.iter().map(|ink| ink.name.clone()).collect();
        let patch = |id: &str, plate: usize, area: f64, color: Lab| {
            let areas = (0..inks.len()).map(|each| if each == plate { area } else { 0.0 });
            Patch::new(id, areas.collect(), color)
        };
        // Colours that no print can have are refused as they are in a chart.
        let mut patches = vec![patch("paper", 0, 0.0, paper)];
        let solids = inks.iter().enumerate();
        let solids = solids.map(|(plate, ink)| patch(&ink.name, plate, 1.0, ink.solid));
        Measurements::new(
            names.clone(),
            patches.iter().cloned().chain(solids).collect(),
        )?;

        let ground = Spectrum::guess(paper);
        let floor = floor(inks.iter().map(|ink| printable(ink.solid)));
        for (plate, ink) in inks.iter().enumerate() {
            for (area, tint) in ink.ramp() {
                let color = ground.overprinted(&tint, floor).color();
                patches.push(patch(&ink.name, plate, area, color));
            }
        }
        let name = format!("{} (estimated)", names.join(" + "));
        let mut press = Fit::of(&Measurements::new(names, patches)?, true)?.press;
        press.warnings.general = vec![WARNING.into()];
        Ok(press.named(&name, ""))
    }
}

/// Estimates the colour of spot inks that print over a press's own, for proofs.
///
/// ```
/// use icas_profile::{Lab, Overprinter, Press};
/// let press = Press::built_in("fogra51")?;
/// let spots = Overprinter::new(&press, &[Lab::new(92.0, -4.0, 95.0)]);
/// let cyan = press.predict(&[1.0, 0.0, 0.0, 0.0]);
/// assert_eq!(spots.color(cyan, &[0.0]), cyan);
/// assert!(spots.color(cyan, &[1.0]).a < -50.0, "yellow over cyan is green");
/// # Ok::<(), icas_profile::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Overprinter {
    /// For each spot, its tints at even steps from the paper to the solid.
    ramps: Vec<[Spectrum; STEPS + 1]>,
    floor: f64,
}

impl Overprinter {
    /// For transparent spot inks whose solids have these media-relative colours.
    pub fn new(press: &Press, solids: &[Lab]) -> Self {
        let ramp = |&solid: &Lab| {
            let solid = Spectrum::guess(solid);
            std::array::from_fn(|step| match step {
                0 => Spectrum::PAPER,
                _ => solid.tint(step as f64 / STEPS as f64),
            })
        };
        Self {
            ramps: solids.iter().map(ramp).collect(),
            floor: floor(press.inks().iter().map(|ink| ink.solid())),
        }
    }

    /// The media-relative colour of `under` with a dot area from 0 to 1 of each spot on it. That
    /// takes a few microseconds, unless no spot prints.
    pub fn color(&self, under: Lab, areas: &[f64]) -> Lab {
        let printing = self
            .ramps
            .iter()
            .zip(areas)
            .filter(|(_, area)| **area > 0.0);
        let mut tints = printing.peekable();
        if tints.peek().is_none() {
            return under;
        }
        let overprint = |under: Spectrum, (ramp, area): (&[Spectrum; STEPS + 1], &f64)| {
            let place = area.min(1.0) * STEPS as f64;
            let step = (place as usize).min(STEPS - 1);
            let tint = ramp[step].toward(&ramp[step + 1], place - step as f64);
            under.overprinted(&tint, self.floor)
        };
        tints.fold(Spectrum::guess(under), overprint).color()
    }
}
