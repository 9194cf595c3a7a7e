//! Runs the stages for one intent and one source: on single colours, or on all the nodes of a table.

use std::sync::Arc;

use icas_core::Xyz;
use rayon::prelude::*;

use super::appearance::Appearance;
use super::exact::{Exact, Printable};
use super::gamut::{Compression, Gamut};
use super::gcr::Stage;
use super::saturation::{Saturation, overshoot_srgb, srgb_color};
use super::{
    Aim, Amounts, BlackRamp, Inverse, Lattice, Priority, Tone, overshoot, smoothing, smoothstep,
};
use crate::options::Inking;
use crate::{Black, Error};

/// A colour of less chroma than this is a grey. It allows for the rounding in a profile.
const GRAY_CHROMA: f64 = 0.05;
/// With greys kept in black alone, the black mode's own inks return over this much chroma. A grey
/// component of 60% then comes in at about the slope that smoothing allows.
const HAND_OVER_CHROMA: f64 = 20.0;

/// The most that a plate may change for one 8-bit code of sRGB, in solids. The promises are 5 points,
/// 3.5 for a conventional black, 6 with more than four inks (whose sectors are narrow) and 10 without
/// black point compensation (which would have left the shadows less to tell apart). These are about a
/// tenth less, since slopes are taken only at a few points of each cell.
const STEEPEST: f64 = 0.046;
const STEEPEST_CONVENTIONAL: f64 = 0.032;
const STEEPEST_MANY_INKS: f64 = 0.052;
const STEEPEST_UNCOMPENSATED: f64 = 0.088;
/// The absolute intent's shadows are as steep as those without compensation, but must be as gentle as
/// those with it. Spread evenly, that would darken mid-tones which the press can match. So nodes move
/// only this freely up to the first of these amounts of black, and fully from the second on. Tuned.
const MIDTONE_MOBILITY: f64 = 0.03;
const SHADOW_BLACKS: [f64; 2] = [0.75, 1.0];
/// Tone mapping lightens dark colours and dulls them. For one that cannot be printed anyway, gamut
/// mapping aims this share of the way back to the original. Tuned. The perceptual intent does not,
/// since it would flatten the shadows again.
const TOWARD_ORIGINAL: f64 = 0.9;
/// Less with black point compensation: a profile cannot do this, and should not differ by much.
const TOWARD_ORIGINAL_COMPENSATED: f64 = 0.6;
/// And never so far that black would go back by more than this L*. On newsprint, whose black is very
/// light, dark colours would otherwise all land on the gamut's floor and lose their detail. Tuned.
const FURTHEST_BACK: f64 = 19.0;
/// A pinned node without black, or without a grey component, holds this much less than none. The
/// pixel loop's last code falls a hair short of the last node, and would show the next one's.
const LESS_THAN_NONE: f64 = -0.001;
/// How far nodes overshoot where gradients come first, as a share of how far they do for an exact
/// match. Overshoot sharpens the gamut's surface but roughens shading. Tuned.
const GRADIENT_OVERSHOOT: f64 = 0.3;

/// For an exact match, smoothing leaves the nodes that lie within this many cells of the gamut, since
/// printable colours are interpolated from them.
const EXACT_REACH: f64 = 1.5;

/// What a rendering must know of its source.
pub(crate) struct SourceGamut {
    /// The luminance of its black.
    pub(crate) black: f64,
    /// Colours from all over its surface.
    pub(crate) surface: Vec<Xyz>,
    /// What matters most in its shadows.
    pub(crate) priority: Priority,
}

impl SourceGamut {
    /// sRGB's colours, which stand in where the source is unknown: for Lab, and in a profile.
    pub(crate) fn typical(black: f64) -> Self {
        /// Steps along an edge of the cube.
        const STEPS: u32 = 8;
        let nodes = (0..(STEPS + 1).pow(3))
            .map(|node| [2, 1, 0].map(|axis| node / (STEPS + 1).pow(axis) % (STEPS + 1)));
        // Squares are near enough to sRGB's curve to spread the colours evenly.
        let linear =
            |step: u32| black + (1.0 - black) * (f64::from(step) / f64::from(STEPS)).powi(2);
        let surface = nodes
            .filter(|node| node.contains(&0) || node.contains(&STEPS))
            .map(|node| srgb_color(node.map(linear)));
        Self {
            black,
            surface: surface.collect(),
            priority: Priority::Match,
        }
    }
}

/// What an intent does beyond tone mapping and gamut mapping.
enum Style {
    Colorimetric,
    Perceptual(Compression),
    Saturation(Saturation),
}

/// Greys in black alone.
struct KeptGrays<'a> {
    ramp: BlackRamp,
    /// Colours near grey start from min-ink, in the modes that print greys with other inks.
    min_ink: Option<Box<Rendering<'a>>>,
}

/// A source's colour, and the colour that tone mapping makes of it.
struct Target {
    source: Xyz,
    mapped: Xyz,
    appearance: Appearance,
}

/// An intent on a press.
pub(crate) struct Rendering<'a> {
    pub(crate) inverse: Arc<Inverse<'a>>,
    aim: Aim,
    priority: Priority,
    pub(crate) tone: Tone,
    style: Style,
    kept_grays: Option<KeptGrays<'a>>,
}

impl<'a> Rendering<'a> {
    pub(crate) fn new(
        inverse: Arc<Inverse<'a>>,
        aim: Aim,
        source: &SourceGamut,
    ) -> Result<Self, Error> {
        let press = inverse.press;
        let inking = inverse.gcr.inking;
        let black = inverse.printed(inverse.black());
        let mut rendering = Self {
            priority: source.priority,
            tone: Tone::new(aim, source.priority, source.black, press.paper(), black),
            inverse,
            aim,
            style: Style::Colorimetric,
            kept_grays: None,
        };
        rendering.style = match (aim, &rendering.inverse.gamut) {
            (Aim::Perceptual, Some(gamut)) => {
                let mapped: Vec<_> = source
                    .surface
                    .par_iter()
                    .map(|&color| rendering.matched(gamut, &rendering.target(color)))
                    .collect();
                Style::Perceptual(Compression::new(
                    mapped.into_iter(),
                    Appearance::of_lab(black),
                ))
            }
            (Aim::Saturation, Some(gamut)) => Style::Saturation(Saturation::new(
                press,
                &rendering.inverse.gcr,
                &gamut.exact,
                black.l,
            )),
            _ => Style::Colorimetric,
        };
        if inking.keep_gray {
            let min_ink = || {
                let inking = Inking {
                    black: Black::MinInk,
                    keep_gray: false,
                    ..inking
                };
                Self::new(Inverse::new(press, inking)?.into(), aim, source).map(Box::new)
            };
            rendering.kept_grays = Some(KeptGrays {
                ramp: BlackRamp::new(press, inking.model, 1.0, aim, source.black),
                min_ink: inking.black.is_conventional().then(min_ink).transpose()?,
            });
        }
        Ok(rendering)
    }

    /// The inks for a source's colour.
    pub(crate) fn amounts(&self, color: Xyz) -> Amounts {
        self.inverse
            .within_max_black(self.unlimited(color), self.made_up(color))
    }

    /// The same before the limit on black.
    pub(crate) fn unlimited(&self, color: Xyz) -> Amounts {
        self.inverse
            .gcr
            .held(self.node(&self.target(color), None).0)
    }

    /// The amounts to interpolate between, for a table whose nodes have these source colours. Those
    /// just outside the gamut lie outside 0..1.
    pub(crate) fn table(&self, colors: &[Xyz], lattice: &Lattice) -> Vec<Amounts> {
        let targets: Vec<Target> = colors.par_iter().map(|&color| self.target(color)).collect();
        let node = |node: usize| {
            let steps = lattice.strides().into_iter().zip(lattice.place(node));
            let neighbors = steps.flat_map(|(stride, place)| {
                [
                    (place > 0).then(|| node - stride),
                    (place + 1 < lattice.size).then(|| node + stride),
                ]
            });
            let spacing = neighbors
                .flatten()
                .map(|other| targets[other].appearance.distance(targets[node].appearance));
            let spacing = spacing.fold(f64::EPSILON, f64::max);
            let (amounts, miss) = self.node(&targets[node], Some(spacing));
            (amounts, miss < EXACT_REACH * spacing)
        };
        let (mut nodes, near): (Vec<Amounts>, Vec<bool>) =
            (0..colors.len()).into_par_iter().map(node).unzip();
        let mut pins = lattice.pins.to_vec();
        if self.kept_grays.is_some() {
            pins.splice(..0, lattice.grays.iter().map(|&gray| (gray, nodes[gray])));
        }
        for &(node, amounts) in &pins {
            let below = |amount: f64| {
                if amount == 0.0 {
                    LESS_THAN_NONE
                } else {
                    amount
                }
            };
            nodes[node] = amounts;
            if self.inverse.gcr.inking.black.is_conventional() {
                nodes[node].mix.black = below(amounts.mix.black);
            } else {
                nodes[node].gray = below(amounts.gray);
            }
        }
        if self.is_exact() {
            pins.extend(
                nodes
                    .iter()
                    .copied()
                    .enumerate()
                    .filter(|&(node, _)| near[node]),
            );
        }
        if self.inverse.gamut.is_some() {
            let lattice = Lattice {
                pins: &pins,
                codes: lattice.codes.clone(),
                ..*lattice
            };
            smoothing::smooth(
                &self.inverse.points(),
                &lattice,
                self.steepest(),
                |amounts| self.mobility(amounts),
                &mut nodes,
            );
        }
        let mut made_up: Vec<f64> = colors.iter().map(|&color| self.made_up(color)).collect();
        // Inks that were given without a grey component must stay without one.
        for &(node, _) in lattice.pins.iter().filter(|(_, pin)| pin.gray == 0.0) {
            made_up[node] = 0.0;
        }
        let limited = |(amounts, share)| self.inverse.within_max_black(amounts, share);
        nodes.into_par_iter().zip(made_up).map(limited).collect()
    }

    /// How far other inks may make up for limited black in a source's colour, from 0 to 1.
    fn made_up(&self, color: Xyz) -> f64 {
        match self.kept_grays {
            Some(_) => smoothstep((color.to_lab().chroma() - GRAY_CHROMA) / HAND_OVER_CHROMA),
            None => 1.0,
        }
    }

    /// Whether every printable colour must be matched, whatever that does to gradients.
    fn is_exact(&self) -> bool {
        self.priority == Priority::Match && !self.aim.scales_black()
    }

    /// The most that a plate may change for one 8-bit code of sRGB, in solids.
    fn steepest(&self) -> f64 {
        if self.aim == Aim::Relative {
            STEEPEST_UNCOMPENSATED
        } else if self.inverse.press.inks().len() > 4 {
            STEEPEST_MANY_INKS
        } else if self.inverse.gcr.inking.black.is_conventional() {
            STEEPEST_CONVENTIONAL
        } else {
            STEEPEST
        }
    }

    /// How freely smoothing may move a node, from 0 to 1.
    fn mobility(&self, amounts: Amounts) -> f64 {
        if self.aim != Aim::Absolute {
            return 1.0;
        }
        let [from, to] = SHADOW_BLACKS;
        let shadow = smoothstep((amounts.mix.black - from) / (to - from));
        MIDTONE_MOBILITY + (1.0 - MIDTONE_MOBILITY) * shadow
    }

    fn target(&self, source: Xyz) -> Target {
        let mapped = self.tone.map(source).to_xyz();
        Target {
            source,
            mapped,
            appearance: Appearance::of(mapped),
        }
    }

    /// What gamut mapping makes of a target, and how far outside the gamut that lay.
    fn matched(&self, gamut: &Gamut, target: &Target) -> (Printable, f64) {
        let share = match self.aim {
            Aim::Absolute | Aim::Relative => TOWARD_ORIGINAL,
            Aim::Compensated => TOWARD_ORIGINAL_COMPENSATED.min(FURTHEST_BACK / self.tone.lift()),
            Aim::Perceptual | Aim::Saturation => 0.0,
        };
        let original = Appearance::of(self.tone.relative(target.source));
        gamut.map(
            target.appearance,
            target.appearance.toward(original, share),
            self.inverse.guess(target.mapped),
        )
    }

    /// The amounts for a colour. With the `spacing` of a table's nodes, they may overshoot. Also the
    /// ΔE76 by which the colour lies outside the gamut.
    fn node(&self, target: &Target, spacing: Option<f64>) -> (Amounts, f64) {
        let (own, miss) = self.in_own_mode(target, spacing);
        let Some(kept) = &self.kept_grays else {
            return (own, miss);
        };
        let color = target.source;
        let chroma = color.to_lab().chroma();
        let amounts = match &kept.min_ink {
            _ if chroma < GRAY_CHROMA => Amounts::black_only(kept.ramp.black_for(color.y)),
            Some(min_ink) if chroma < HAND_OVER_CHROMA => {
                let lean = min_ink.in_own_mode(&min_ink.target(color), spacing).0;
                self.inverse
                    .points()
                    .blend(lean, own, smoothstep(chroma / HAND_OVER_CHROMA))
            }
            _ => own,
        };
        (amounts, miss)
    }

    /// The colour without stray black dots, unless an exact match comes first.
    fn cleaned(&self, exact: &Exact, found: Printable) -> Printable {
        if self.is_exact() || found.cube.stage != Stage::Main {
            return found;
        }
        exact.at(
            found.cube,
            self.inverse.gcr.without_stray_black(found.place()),
        )
    }

    /// The same without regard to kept greys.
    fn in_own_mode(&self, target: &Target, spacing: Option<f64>) -> (Amounts, f64) {
        let gcr = &self.inverse.gcr;
        let Some(gamut) = &self.inverse.gamut else {
            return (
                self.inverse.closed_form(self.tone.relative(target.source)),
                0.0,
            );
        };
        if let Style::Saturation(saturation) = &self.style {
            let printed = saturation.map(&gamut.exact, target.source, |color| {
                self.matched(gamut, &self.target(color)).0
            });
            let mut amounts = self.cleaned(&gamut.exact, printed).amounts(gcr);
            if spacing.is_some() {
                overshoot_srgb(target.source, &mut amounts);
            }
            return (amounts, 0.0);
        }
        let mut wanted = target.appearance;
        let (found, excess) = self.matched(gamut, target);
        let mut printed = found;
        if let Style::Perceptual(compression) = &self.style {
            printed = compression.apply(&gamut.exact, wanted, found, excess);
            wanted = Appearance(
                [0, 1, 2].map(|n| wanted.0[n] + printed.color().0[n] - found.color().0[n]),
            );
        }
        let cleaned = self.cleaned(&gamut.exact, printed);
        wanted = Appearance(
            [0, 1, 2].map(|n| wanted.0[n] + cleaned.color().0[n] - printed.color().0[n]),
        );
        printed = cleaned;
        let reach = if self.is_exact() {
            1.0
        } else {
            GRADIENT_OVERSHOOT
        };
        let amounts = match spacing {
            Some(spacing) => overshoot::amounts(gcr, wanted, &printed, spacing, reach),
            None => printed.amounts(gcr),
        };
        (amounts, printed.color().distance(wanted))
    }
}
