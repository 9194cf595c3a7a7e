//! Plate curves: for each dot area in the file, the dot area on the plate.

use super::{CurveError, same_ink};

/// ISO 18620's name for the curve of every ink that has none of its own.
pub(super) const ALL: &str = "All";

/// A fall this small is rounding in the file, and is levelled out. It is half an 8-bit code.
const ROUNDING: f64 = 0.002;

/// Where two curves are joined, a corner that would be missed by more than this gets a point.
const SHARP_CORNER: f64 = 0.001;

/// The steps of a curve that is computed: one for each per cent.
const STEPS: usize = 100;

/// One ink's curve. It never falls, and is straight between its points.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// Input and output. Inputs rise from 0 to 1.
    points: Vec<[f64; 2]>,
}

impl Curve {
    /// A curve through points of input and output, each from 0 to 1, in any order.
    ///
    /// # Errors
    /// Unless the inputs include 0 and 1, and the outputs rise with them from under 50% to over it.
    pub fn new(mut points: Vec<[f64; 2]>) -> Result<Self, CurveError> {
        for value in points.as_flattened_mut() {
            if !(-1e-6..=1.0 + 1e-6).contains(value) {
                return Err(CurveError::Range((1e6 * *value).round() / 1e4));
            }
            *value = value.clamp(0.0, 1.0) + 0.0;
        }
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        points.dedup();
        let &[[0.0, first], .., [1.0, last]] = &points[..] else {
            return Err(CurveError::Ends);
        };
        for index in 1..points.len() {
            let [input, output] = points[index - 1];
            if points[index][0] == input {
                return Err(CurveError::TwoOutputs(100.0 * input));
            }
            if points[index][1] < output - ROUNDING {
                return Err(CurveError::Falls(100.0 * input));
            }
            points[index][1] = points[index][1].max(output);
        }
        if first >= 0.5 || last < 0.5 {
            return Err(CurveError::Span(100.0 * first, 100.0 * last));
        }
        Ok(Self { points })
    }

    /// A rising function, taken at every per cent.
    pub(super) fn sampled(function: impl Fn(f64) -> f64) -> Self {
        let inputs = (0..=STEPS).map(|step| step as f64 / STEPS as f64);
        Self {
            points: inputs.map(|input| [input, function(input)]).collect(),
        }
    }

    /// Its points: input and output, from 0 to 1.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.points
    }

    /// The dot area on the plate for one in the file, both from 0 to 1. Bare paper stays bare, even
    /// if the curve starts above 0 to hold a smallest dot.
    pub fn apply(&self, area: f64) -> f64 {
        if area > 0.0 { self.at(area) } else { 0.0 }
    }

    /// [`Curve::apply`] for each of the 65,536 codes of 16 bits.
    pub fn codes(&self) -> Vec<u16> {
        let full = f64::from(u16::MAX);
        let code = |code: u16| (self.apply(f64::from(code) / full) * full + 0.5) as u16;
        (0..=u16::MAX).map(code).collect()
    }

    /// The line through the points, which at 0 need not be 0.
    pub(super) fn at(&self, input: f64) -> f64 {
        interpolate(&self.points, input)
    }

    /// This curve and then `next`, with the sharp corners of `next` kept, such as a flexo curve's bump.
    fn then(&self, next: &Self) -> Self {
        let inverse: Vec<[f64; 2]> = self.points.iter().map(|&[x, y]| [y, x]).collect();
        let corners = next
            .points
            .iter()
            .map(|point| interpolate(&inverse, point[0]));
        let joined = |input: f64| [input, next.at(self.at(input))];
        let coarse: Vec<[f64; 2]> = self.points.iter().map(|point| joined(point[0])).collect();
        let is_sharp = |&[x, y]: &[f64; 2]| (interpolate(&coarse, x) - y).abs() > SHARP_CORNER;
        // Rounded as a file will be, so that no two inputs become one there.
        let corners = corners.map(|input| joined((input * 1e5).round() / 1e5));
        let mut points: Vec<[f64; 2]> = corners.filter(is_sharp).collect();
        points.extend(&coarse);
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        points.dedup_by_key(|point| point[0]);
        Self { points }
    }
}

/// The value at `x` of the straight lines through `points`, whose first values rise. Beyond the ends
/// it is level.
pub(super) fn interpolate(points: &[[f64; 2]], x: f64) -> f64 {
    let after = points.partition_point(|point| point[0] <= x);
    match (
        after.checked_sub(1).map(|before| points[before]),
        points.get(after),
    ) {
        (Some([x0, y0]), Some([x1, y1])) => y0 + (y1 - y0) * (x - x0) / (x1 - x0),
        (Some([_, y]), None) | (None, Some(&[_, y])) => y,
        (None, None) => 0.0,
    }
}

/// Plate curves by the names of their inks. One named `All` serves the inks that have none.
///
/// ```
/// use icas_profile::calibration::Curves;
/// let curves = Curves::parse(b"Input,Cyan,All\n0,0,0\n50,46,48\n100,100,100\n")?;
/// assert_eq!(curves.of_ink("C").unwrap().apply(0.5), 0.46);
/// assert_eq!(curves.of_ink("Reflex Blue").unwrap().apply(0.5), 0.48);
/// # Ok::<(), icas_profile::calibration::CurveError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Curves {
    pub(super) curves: Vec<(String, Curve)>,
    /// Why the file that they come from may not be whole.
    pub(super) doubt: Option<String>,
}

impl Curves {
    /// These curves and one more.
    ///
    /// # Errors
    /// [`CurveError::TwoCurves`] if the ink has one already.
    pub fn with(mut self, ink: &str, curve: Curve) -> Result<Self, CurveError> {
        if self.own(ink).is_some() {
            return Err(CurveError::TwoCurves(ink.to_owned()));
        }
        self.curves.push((ink.to_owned(), curve));
        Ok(self)
    }

    /// Each name with its curve, in order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Curve)> {
        self.curves.iter().map(|(ink, curve)| (ink.as_str(), curve))
    }

    /// The curve that an ink goes through. Case and spaces do not count in its name, and a process
    /// ink also answers to its letter.
    pub fn of_ink(&self, ink: &str) -> Option<&Curve> {
        self.own(ink).or_else(|| self.own(ALL))
    }

    fn own(&self, ink: &str) -> Option<&Curve> {
        let found = self.iter().find(|(name, _)| same_ink(name, ink));
        found.map(|(_, curve)| curve)
    }

    /// Says how the curves fit a job's inks: a line for each ink that has none, and one if their file
    /// may be cut off, to show to the user.
    ///
    /// # Errors
    /// [`CurveError::OtherInks`] if no ink has one.
    pub fn check_inks(&self, inks: &[impl AsRef<str>]) -> Result<Vec<String>, CurveError> {
        let inks = || inks.iter().map(AsRef::as_ref);
        let names = || self.iter().map(|(name, _)| name);
        if inks().all(|ink| self.of_ink(ink).is_none()) {
            return Err(CurveError::OtherInks {
                curves: names().map(String::from).collect(),
                inks: inks().map(String::from).collect(),
            });
        }
        let is_unused = |name: &&str| !inks().chain([ALL]).any(|ink| same_ink(ink, name));
        let unused: Vec<&str> = names().filter(is_unused).collect();
        // A misspelt name shows as an ink without a curve beside a curve without an ink.
        let hint = match &unused[..] {
            [] => String::new(),
            _ => format!(" (the curves for {} match no ink)", unused.join(", ")),
        };
        let notice = |ink: &str| match self.own(ink) {
            None if self.own(ALL).is_none() => Some(format!(
                "there is no plate curve for {ink}, so it is left as it is{hint}"
            )),
            None if !unused.is_empty() => Some(format!("{ink} takes the plate curve {ALL}{hint}")),
            _ => None,
        };
        Ok(inks()
            .filter_map(notice)
            .chain(self.doubt.clone())
            .collect())
    }

    /// The curves that replace `earlier`, when these were made from a sheet printed through those.
    /// Inks that were not calibrated again keep their earlier curves.
    #[must_use]
    pub fn built_on(&self, earlier: &Self) -> Self {
        let joined = |(ink, curve): (&str, &Curve)| {
            let joined = earlier.of_ink(ink).map(|earlier| curve.then(earlier));
            (ink.to_owned(), joined.unwrap_or_else(|| curve.clone()))
        };
        let kept = earlier.curves.iter();
        let kept = kept.filter(|(ink, _)| self.own(ink).is_none());
        Self {
            curves: self.iter().map(joined).chain(kept.cloned()).collect(),
            doubt: earlier.doubt.clone(),
        }
    }
}
