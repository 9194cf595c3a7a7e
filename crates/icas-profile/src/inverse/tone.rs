//! Tone mapping: fits the source's range from white to black into the press's.
//!
//! **Contract.** The source's white becomes the paper (except for the absolute intent) and its
//! black becomes the press's black, tint and all. A lighter grey never prints darker. Greys are
//! neutral but for the darkest, which take on the black's tint gradually.

use icas_core::{Lab, Xyz};

use super::{Aim, Priority, smoothstep};
use crate::press::rescale;

/// With black point compensation, greys take on the black's tint below this L* of the source: sRGB 82.
/// On uncoated paper it then passes a chroma of 1.5 at about sRGB 50.
const TINT_REACH: f64 = 35.0;
/// Without it, they do so below this share of the black's L*. No press tried prints a near-grey that
/// dark, so no match is lost.
const CLIPPED_TINT_REACH: f64 = 0.8;
/// How far the perceptual intent goes from compensation toward a straight scaling of L*, from 0 to 1.
/// Tuned: at 0.4, photographs on uncoated paper are as washed out as with the usual profiles.
const LIFT: f64 = 0.23;
/// The share that it keeps of the chroma that compensation takes from shadows. Tuned.
const KEPT_CHROMA: f64 = 0.15;

/// A source's tones, mapped for one press and intent.
pub(crate) struct Tone {
    aim: Aim,
    priority: Priority,
    /// The source colour that counts as bare paper.
    white: Xyz,
    /// The luminance of the source's black, from 0 to 1.
    source_black: f64,
    /// The press's darkest grey, relative to the paper.
    black: Lab,
}

/// The L* of a luminance.
fn lightness(luminance: f64) -> f64 {
    Xyz::new(0.0, luminance, 0.0).to_lab().l
}

impl Tone {
    /// `paper` is as measured, and `black` is relative to it.
    pub(crate) fn new(
        aim: Aim,
        priority: Priority,
        source_black: f64,
        paper: Lab,
        black: Lab,
    ) -> Self {
        Self {
            aim,
            priority,
            white: if aim == Aim::Absolute {
                paper.to_xyz()
            } else {
                Xyz::D50
            },
            source_black,
            black,
        }
    }

    /// The L* by which the press's black is lighter than the source's, or 0.
    pub(super) fn lift(&self) -> f64 {
        (self.black.l - lightness(self.source_black)).max(0.0)
    }

    /// A source's colour relative to the paper, with its tones as they are.
    pub(super) fn relative(&self, source: Xyz) -> Xyz {
        rescale(source, self.white, Xyz::D50)
    }

    /// The same after black point compensation, if there is any: what an exact match would print.
    pub(crate) fn colorimetric(&self, source: Xyz) -> Lab {
        match self.aim {
            Aim::Absolute | Aim::Relative => self.relative(source).to_lab(),
            _ => self.toward_black(self.compensated(source), self.tone(source) / TINT_REACH),
        }
    }

    /// Gives a colour the black's tint: all of it at no `clearance`, and none from 1 on.
    fn toward_black(&self, color: Lab, clearance: f64) -> Lab {
        let tint = 1.0 - smoothstep(clearance);
        Lab::new(
            color.l,
            color.a + tint * self.black.a,
            color.b + tint * self.black.b,
        )
    }

    /// The colour to aim for, relative to the paper.
    pub(crate) fn map(&self, source: Xyz) -> Lab {
        let source = self.relative(source);
        // Each also says how far the source's colour is from its black, where 1 is out of the tint's reach.
        let (color, clearance) = match self.aim {
            Aim::Absolute | Aim::Relative => {
                let color = source.to_lab();
                (
                    self.clipped(color),
                    color.l / (CLIPPED_TINT_REACH * self.black.l).max(1.0),
                )
            }
            Aim::Compensated | Aim::Saturation => {
                (self.compensated(source), self.tone(source) / TINT_REACH)
            }
            Aim::Perceptual => (self.lifted(source), self.tone(source) / TINT_REACH),
        };
        self.toward_black(color, clearance)
    }

    /// The colour's L* on a scale on which the source's black is 0.
    fn tone(&self, source: Xyz) -> f64 {
        lightness((source.y - self.source_black) / (1.0 - self.source_black))
    }

    /// Without black point compensation, colours darker than the press's black stop at its L*.
    ///
    /// Tinted colours can be printed darker than that (solid black over solid cyan, say). Where the
    /// match comes first they may go on, by as much L* as they have chroma. Toward the source's black
    /// they return, since that must print as the press's black.
    fn clipped(&self, color: Lab) -> Lab {
        if color.l >= self.black.l {
            return color;
        }
        let tint = rescale(color.to_xyz(), Xyz::D50, self.white)
            .to_lab()
            .chroma();
        let depth = match self.priority {
            Priority::Match => tint.min(color.l.max(0.0)),
            Priority::Gradients => 0.0,
        };
        Lab {
            l: color.l.max(self.black.l - depth),
            ..color
        }
    }

    /// Black point compensation as ISO 18619 has it: a straight scaling of XYZ that leaves white.
    fn compensated(&self, source: Xyz) -> Lab {
        let gain = (1.0 - self.black.to_xyz().y) / (1.0 - self.source_black);
        let white = <[f64; 3]>::from(Xyz::D50);
        let source = <[f64; 3]>::from(source);
        Xyz::from([0, 1, 2].map(|n| white[n] - gain * (white[n] - source[n]))).to_lab()
    }

    /// Compensation adds a veil of light, which flattens shadows and dulls them. The perceptual
    /// intent goes part of the way to a straight scaling of L*, which does neither but washes a
    /// picture out. The two agree when the press's black is as dark as the source's.
    fn lifted(&self, source: Xyz) -> Lab {
        let compensated = self.compensated(source);
        let darkest = lightness(self.source_black);
        if darkest >= self.black.l {
            return compensated;
        }
        let color = source.to_lab();
        let gain = (100.0 - self.black.l) / (100.0 - darkest);
        let straight = 100.0 - gain * (100.0 - color.l);
        Lab::new(
            compensated.l + LIFT * (straight - compensated.l),
            compensated.a + KEPT_CHROMA * (color.a - compensated.a),
            compensated.b + KEPT_CHROMA * (color.b - compensated.b),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Black ink on uncoated paper.
    const BLACK: Lab = Lab::new(35.0, 0.5, 4.5);
    const AIMS: [Aim; 4] = [
        Aim::Relative,
        Aim::Compensated,
        Aim::Perceptual,
        Aim::Saturation,
    ];

    fn grays(aim: Aim, priority: Priority) -> Vec<Lab> {
        let tone = Tone::new(aim, priority, 0.0, Lab::new(94.0, 2.0, -9.0), BLACK);
        (0..=100)
            .map(|l| tone.map(Lab::new(f64::from(l), 0.0, 0.0).to_xyz()))
            .collect()
    }

    #[test]
    fn greys_run_from_the_black_to_the_paper_without_turning_back() {
        for (aim, priority) in AIMS
            .into_iter()
            .flat_map(|aim| [(aim, Priority::Match), (aim, Priority::Gradients)])
        {
            let grays = grays(aim, priority);
            assert!(
                grays[0].delta_e(BLACK) < 1e-3
                    && grays[100].delta_e(Lab::new(100.0, 0.0, 0.0)) < 1e-3,
                "{aim:?}"
            );
            let least_rise = if aim.scales_black() { 0.1 } else { -1e-6 };
            assert!(
                grays
                    .windows(2)
                    .all(|pair| pair[1].l - pair[0].l > least_rise),
                "{aim:?}"
            );
        }
    }

    #[test]
    fn dark_greys_take_the_tint_gradually_and_the_rest_are_neutral() {
        for aim in AIMS {
            let grays = grays(aim, Priority::Gradients);
            assert!(
                grays
                    .windows(2)
                    .all(|pair| (-1e-6..0.3).contains(&(pair[0].b - pair[1].b))),
                "{aim:?}"
            );
            assert!(
                grays[35..].iter().all(|gray| gray.chroma() < 1e-3),
                "{aim:?}"
            );
        }
    }

    #[test]
    fn perceptual_lifts_nothing_when_the_press_is_as_dark_as_the_source() {
        let black = Lab::new(15.0, 0.0, 0.0);
        let tone = Tone::new(
            Aim::Perceptual,
            Priority::Match,
            black.to_xyz().y,
            black,
            black,
        );
        let color = Lab::new(30.0, 20.0, -10.0);
        assert!(tone.map(color.to_xyz()).delta_e(color) < 1e-3);
    }
}
