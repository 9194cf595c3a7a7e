//! G7's curves for cyan, magenta and yellow, which are set together so that their greys are neutral.
//!
//! A strip has one grey for each tone, which does not say how to correct it. The press's model does:
//! given the run's dot gain, and shifted to pass through the measured greys, it stands in for the run
//! near the grey axis.

use icas_core::Lab;

use super::curve::interpolate;
use super::smooth::{Point, smooth_curve, solve};
use super::{CalibrationError, Curve, Run, g7};
use crate::press::rescale;

const FEWEST_GRAYS: usize = 3;

/// Greys are solved for at so many even steps of cyan, less one.
const STEPS: usize = 20;

/// Curves cannot change the three solids. From this tone on, the aim moves over to their colour.
const SHADOW: f64 = 0.75;

const NEWTON_ROUNDS: usize = 12;
/// The change in dot area over which derivatives are taken.
const NUDGE: f64 = 1e-3;
/// The most that a dot area moves in one round.
const LONGEST_STEP: f64 = 0.1;
/// Added to the normal equations, in ΔE² for a whole dot area squared, to keep them regular.
const DAMPING: f64 = 1.0;

/// The run near its grey axis.
struct GrayModel<'a> {
    run: &'a Run,
    cmy: [usize; 3],
    /// What the run makes of each ink's dot areas, in the press's terms.
    responses: [&'a Curve; 3],
    /// For each of L*, a* and b*, the measured greys less the model's, by their mean dot area.
    shifts: [Vec<[f64; 2]>; 3],
}

/// The plates of cyan, magenta and yellow, with their curves.
pub(super) fn curves(
    run: &Run,
    responses: &[Option<Curve>],
) -> Result<[(usize, Curve); 3], CalibrationError> {
    let model = GrayModel::new(run, responses).ok_or(CalibrationError::NoGrays)?;
    let darkest = model.color([1.0; 3]);
    let mut points: [Vec<Point>; 3] = Default::default();
    for cyan in (1..STEPS).map(|step| step as f64 / STEPS as f64) {
        let mut aim = g7::gray(cyan, run.paper, darkest);
        let share = ((cyan - SHADOW) / (1.0 - SHADOW)).max(0.0).powi(2);
        aim.a += share * darkest.a;
        aim.b += share * darkest.b;
        let triplet = [cyan, g7::balance(cyan), g7::balance(cyan)];
        let areas = model.areas_for(aim, triplet);
        for (ink, points) in points.iter_mut().enumerate() {
            points.push(Point {
                x: triplet[ink],
                y: areas[ink],
                weight: g7::weight(cyan).powi(2),
            });
        }
    }
    Ok([0, 1, 2].map(|ink| (model.cmy[ink], smooth_curve(&points[ink]))))
}

impl<'a> GrayModel<'a> {
    fn new(run: &'a Run, responses: &'a [Option<Curve>]) -> Option<Self> {
        let cmy = run.cmy()?;
        let grays = Some(run.grays()).filter(|grays| grays.len() >= FEWEST_GRAYS)?;
        let [c, m, y] = cmy.map(|ink| responses[ink].as_ref());
        let mut model = Self {
            run,
            cmy,
            responses: [c?, m?, y?],
            shifts: [(); 3].map(|()| vec![[0.0, 0.0]]),
        };
        for gray in grays.into_iter().chain(run.solid(&cmy)) {
            let areas = cmy.map(|ink| gray.areas[ink]);
            let measured: [f64; 3] = gray.color.into();
            let modelled: [f64; 3] = model.unshifted(areas).into();
            for (axis, shifts) in model.shifts.iter_mut().enumerate() {
                shifts.push([mean(areas), measured[axis] - modelled[axis]]);
                shifts.sort_by(|a, b| a[0].total_cmp(&b[0]));
            }
        }
        Some(model)
    }

    fn unshifted(&self, areas: [f64; 3]) -> Lab {
        let printed = [0, 1, 2].map(|ink| self.responses[ink].at(areas[ink]));
        let relative = self.run.press.predict(&self.run.mix(&self.cmy, &printed));
        rescale(
            relative.to_xyz(),
            icas_core::Xyz::D50,
            self.run.paper.to_xyz(),
        )
        .to_lab()
    }

    fn color(&self, areas: [f64; 3]) -> Lab {
        let color: [f64; 3] = self.unshifted(areas).into();
        let shifted = |axis: usize| color[axis] + interpolate(&self.shifts[axis], mean(areas));
        [0, 1, 2].map(shifted).into()
    }

    /// The dot areas that print nearest to `aim`, by Gauss-Newton from `areas`.
    fn areas_for(&self, aim: Lab, mut areas: [f64; 3]) -> [f64; 3] {
        let minus = |a: Lab, b: Lab| [a.l - b.l, a.a - b.a, a.b - b.b];
        let dot = |a: [f64; 3], b: [f64; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
        for _ in 0..NEWTON_ROUNDS {
            let here = self.color(areas);
            let slopes = [0, 1, 2].map(|ink| {
                let nudge = if areas[ink] < 0.5 { NUDGE } else { -NUDGE };
                let mut nudged = areas;
                nudged[ink] += nudge;
                minus(self.color(nudged), here).map(|change| change / nudge)
            });
            let mut normal = slopes.map(|row| slopes.map(|column| dot(row, column)));
            (0..3).for_each(|ink| normal[ink][ink] += DAMPING);
            let (step, _) = solve(normal, slopes.map(|slope| dot(slope, minus(aim, here))));
            for (area, step) in areas.iter_mut().zip(step) {
                *area = (*area + step.clamp(-LONGEST_STEP, LONGEST_STEP)).clamp(0.0, 1.0);
            }
        }
        areas
    }
}

fn mean(areas: [f64; 3]) -> f64 {
    areas.iter().sum::<f64>() / 3.0
}
