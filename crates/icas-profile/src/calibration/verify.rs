//! Comparing a run with its aim, item by item.

use icas_core::{Lab, Xyz};

use super::curve::interpolate;
use super::run::{Mean, Ramp};
use super::{
    Aim, CalibrationError, Check, GrayPatch, Item, Run, Tolerances, ToneMeasure, ToneRamp,
    ToneStep, Verification, g7,
};
use crate::press::rescale;

/// The tints that have the wider tolerance, in percent, with room for 8-bit rounding.
const MID_TONES: std::ops::RangeInclusive<f64> = 29.5..=60.5;

/// Where the spread is taken, in percent.
const SPREAD_AT: f64 = 50.0;

impl Run {
    /// Checks the paper, the solids and their overprints against the press, and the tints and greys
    /// against `aim`.
    ///
    /// G7 judges cyan, magenta and yellow by their greys, and black by its tone, so under it they
    /// have no TVI checks. An ISO curve and linear SCTV say nothing of greys, so they have none.
    ///
    /// # Errors
    /// When a tolerance is not above 0, a solid looks like the paper, there is nothing but paper to
    /// compare, or G7 finds no greys.
    pub fn verify(
        &self,
        aim: Aim,
        tolerances: &Tolerances,
    ) -> Result<Verification, CalibrationError> {
        tolerances.check()?;
        let mut verifier = Verifier {
            run: self,
            aim,
            limits: tolerances,
            found: Verification::default(),
        };
        verifier.colors();
        verifier.tints()?;
        if aim != Aim::G7 {
            verifier.spread();
        }
        if matches!(aim, Aim::Press | Aim::G7) {
            verifier.grays()?;
            verifier.blacks()?;
        }
        match &verifier.found.checks[..] {
            [_paper] => Err(CalibrationError::NothingToCompare),
            _ => Ok(verifier.found),
        }
    }
}

struct Verifier<'a> {
    run: &'a Run,
    aim: Aim,
    limits: &'a Tolerances,
    found: Verification,
}

impl Verifier<'_> {
    fn add(&mut self, item: Item, name: String, value: f64, limit: f64) -> &mut Check {
        self.found.checks.push(Check {
            item,
            name,
            value,
            limit,
            at: None,
            colors: None,
        });
        let last = self.found.checks.len() - 1;
        &mut self.found.checks[last]
    }

    fn colors(&mut self) {
        let run = self.run;
        self.color(Item::Paper, "Paper".into(), &[], self.limits.paper);
        for ink in 0..run.press.inks().len() {
            let limit = match Some(ink) == run.press.black_ink() {
                true => self.limits.black,
                false => self.limits.solid,
            };
            self.color(
                Item::Solid,
                format!("{} solid", run.name(ink)),
                &[ink],
                limit,
            );
        }
        for [a, b] in self.overprints() {
            let name = format!("{} + {}", run.name(a), run.name(b));
            self.color(Item::Overprint, name, &[a, b], self.limits.overprint);
        }
    }

    fn color(&mut self, item: Item, name: String, solids: &[usize], limit: f64) {
        let Some(patch) = self.run.solid(solids) else {
            return self.found.unmeasured.push(name);
        };
        let aim = self.run.expected(&patch.areas);
        self.add(item, name, patch.color.delta_e(aim), limit).colors = Some([patch.color, aim]);
    }

    /// Neighbours in hue, and the pairs of cyan, magenta and yellow. Charts seldom have the others,
    /// so the press's model is no aim for them.
    fn overprints(&self) -> Vec<[usize; 2]> {
        let press = &self.run.press;
        let hue = |&ink: &usize| {
            press.inks()[ink]
                .solid()
                .b
                .atan2(press.inks()[ink].solid().a)
        };
        let mut ring: Vec<usize> = press.chromatic().collect();
        ring.sort_by(|a, b| hue(a).total_cmp(&hue(b)));
        let mut pairs = Vec::new();
        for ring in [ring].into_iter().chain(self.run.cmy().map(Vec::from)) {
            let neighbors = ring.iter().zip(ring.iter().cycle().skip(1));
            pairs.extend(neighbors.map(|(&a, &b)| [a.min(b), a.max(b)]));
        }
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }

    fn tints(&mut self) -> Result<(), CalibrationError> {
        for ink in 0..self.run.press.inks().len() {
            let name = self.run.name(ink);
            let ramp = self.run.ramp(ink, self.aim)?;
            let Some(ramp) = ramp.filter(|ramp| !ramp.tints.is_empty()) else {
                self.found.unmeasured.push(format!("{name} tints"));
                continue;
            };
            let measure = ramp.formula.measure();
            let steps: Vec<ToneStep> = ramp
                .tints
                .iter()
                .map(|tint| self.step(&ramp, tint))
                .collect();
            let judged = steps
                .iter()
                .filter_map(|step| Some((step.measured - step.aim, step.limit?, step.area)));
            let used = |(error, limit, _): &(f64, f64, f64)| error.abs() / limit;
            if let Some((error, limit, area)) = judged.max_by(|a, b| used(a).total_cmp(&used(b))) {
                let name = match measure {
                    ToneMeasure::Tvi => format!("{name} TVI"),
                    ToneMeasure::Sctv => format!("{name} SCTV"),
                };
                self.add(Item::Tint(measure), name, error, limit).at = Some(area);
            }
            self.found.ramps.push(ToneRamp {
                ink: name.to_owned(),
                solid: ramp.solid,
                measure,
                steps,
            });
        }
        Ok(())
    }

    fn step(&self, ramp: &Ramp, tint: &Mean) -> ToneStep {
        let area = ramp.area(tint);
        let limit = match MID_TONES.contains(&(100.0 * area)) {
            true => self.limits.tvi_mid,
            false => self.limits.tvi_ends,
        };
        let judged = self.aim != Aim::G7 || ramp.formula.measure() == ToneMeasure::Sctv;
        ToneStep {
            area: 100.0 * area,
            measured: 100.0 * ramp.measured(tint),
            aim: 100.0 * ramp.wanted(area),
            limit: judged.then_some(limit),
        }
    }

    fn spread(&mut self) {
        let Some(cmy) = self.run.cmy() else { return };
        let error = |ink: usize| {
            let mut ramps = self.found.ramps.iter();
            let steps = &ramps.find(|ramp| ramp.ink == self.run.name(ink))?.steps;
            steps.iter().find(|step| MID_TONES.contains(&step.area))?;
            let error = |step: &ToneStep| [step.area, step.measured - step.aim];
            Some(interpolate(
                &steps.iter().map(error).collect::<Vec<_>>(),
                SPREAD_AT,
            ))
        };
        let name = "Mid-tone spread".to_owned();
        let [Some(c), Some(m), Some(y)] = cmy.map(error) else {
            return self.found.unmeasured.push(name);
        };
        let spread = c.max(m).max(y) - c.min(m).min(y);
        self.add(Item::Spread, name, spread, self.limits.spread);
    }

    /// The press's colour on the run's paper, so that a paper that is off fails only as the paper.
    fn on_this_paper(&self, areas: &[f64]) -> Lab {
        let relative = self.run.press.predict(areas).to_xyz();
        rescale(relative, Xyz::D50, self.run.paper.to_xyz()).to_lab()
    }

    fn grays(&mut self) -> Result<(), CalibrationError> {
        let run = self.run;
        let grays = run.grays();
        if grays.is_empty() && self.aim == Aim::G7 {
            return Err(CalibrationError::NoGrays);
        }
        let Some(cmy) = run.cmy() else { return Ok(()) };
        let darkest = run.solid(&cmy).map(|patch| patch.color);
        let darkest = darkest.unwrap_or_else(|| self.on_this_paper(&run.mix(&cmy, &[1.0; 3])));
        let compared = |gray: &Mean| {
            let cyan = gray.areas[cmy[0]];
            let mut aim = self.on_this_paper(&gray.areas);
            if self.aim == Aim::G7 {
                // A patch beside G7's triplet should be as far from G7's grey as the press makes it.
                let rest = g7::balance(cyan);
                let triplet = self.on_this_paper(&run.mix(&cmy, &[cyan, rest, rest]));
                let neutral = g7::gray(cyan, run.paper, darkest);
                aim.l += neutral.l - triplet.l;
                aim.a += neutral.a - triplet.a;
                aim.b += neutral.b - triplet.b;
            }
            GrayPatch {
                area: 100.0 * cyan,
                measured: gray.color,
                aim,
            }
        };
        let grays: Vec<GrayPatch> = grays.into_iter().map(compared).collect();
        self.weighted(Item::GrayBalance, "Grey balance", &grays);
        self.weighted(Item::GrayTone, "Grey tone", &grays);
        self.found.grays = grays;
        Ok(())
    }

    fn blacks(&mut self) -> Result<(), CalibrationError> {
        let run = self.run;
        let mut blacks = Vec::new();
        if let Some(black) = run.press.black_ink()
            && let Some(ramp) = run.ramp(black, self.aim)?
        {
            for tint in &ramp.tints {
                let mut aim = self.on_this_paper(&tint.areas);
                if self.aim == Aim::G7 {
                    aim.l = g7::BLACK.lightness(ramp.area(tint), run.paper, ramp.solid);
                }
                blacks.push(GrayPatch {
                    area: 100.0 * ramp.area(tint),
                    measured: tint.color,
                    aim,
                });
            }
        }
        self.weighted(Item::GrayTone, "Black tone", &blacks);
        self.found.blacks = blacks;
        Ok(())
    }

    /// Checks the mean and the peak of G7's weighted error.
    fn weighted(&mut self, item: Item, name: &str, patches: &[GrayPatch]) {
        let limits = match item {
            Item::GrayBalance => [self.limits.gray_mean, self.limits.gray_peak],
            _ => [self.limits.tone_mean, self.limits.tone_peak],
        };
        let error = |&GrayPatch {
                         area,
                         measured,
                         aim,
                     }: &GrayPatch| {
            let distance = match item {
                Item::GrayBalance => (measured.a - aim.a).hypot(measured.b - aim.b),
                _ => (measured.l - aim.l).abs(),
            };
            distance * g7::weight(area / 100.0)
        };
        let Some(worst) = patches.iter().max_by(|a, b| error(a).total_cmp(&error(b))) else {
            return self.found.unmeasured.push(name.to_owned());
        };
        let mean = patches.iter().map(error).sum::<f64>() / patches.len() as f64;
        self.add(item, format!("{name}, mean"), mean, limits[0]);
        self.add(item, format!("{name}, peak"), error(worst), limits[1])
            .at = Some(worst.area);
    }
}
