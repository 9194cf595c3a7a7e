//! The tone value of a tint, from its colour and those of the paper and the solid.

use icas_core::Lab;

/// The share of Z that is taken from X for cyan. X has a second peak in the blue, which cyan ink
/// hardly absorbs. With it, Fogra's data give the TVI that they declare.
const BLUE_IN_X: f64 = 0.55;

/// How the tone of an ink's tints is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ToneMeasure {
    /// The Murray-Davies formula on the tristimulus value that a process ink absorbs. Less the dot
    /// area, it is the tone value increase.
    Tvi,
    /// The spot colour tone value of ISO 20654.
    Sctv,
}

/// A [`ToneMeasure`] as it applies to one ink.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ToneFormula {
    Red,
    Luminance,
    Blue,
    Sctv,
}

impl ToneFormula {
    /// TVI for the ink with this letter if it is one of C, M, Y and K, and else SCTV.
    pub(super) fn usual(letter: Option<char>) -> Self {
        match letter {
            Some('C') => Self::Red,
            Some('M' | 'K') => Self::Luminance,
            Some('Y') => Self::Blue,
            _ => Self::Sctv,
        }
    }

    pub(super) fn measure(self) -> ToneMeasure {
        match self {
            Self::Sctv => ToneMeasure::Sctv,
            _ => ToneMeasure::Tvi,
        }
    }

    /// From 0 for the paper to 1 for the solid.
    pub(super) fn tone(self, paper: Lab, tint: Lab, solid: Lab) -> f64 {
        self.depth(paper, tint) / self.depth(paper, solid)
    }

    /// How far a colour is from the paper, on a scale on which a strong solid is near 1.
    pub(super) fn depth(self, paper: Lab, color: Lab) -> f64 {
        let [from, to] = [paper, color].map(Lab::to_xyz);
        match self {
            Self::Red => from.x - to.x - BLUE_IN_X * (from.z - to.z),
            Self::Luminance => from.y - to.y,
            Self::Blue => from.z - to.z,
            Self::Sctv => {
                // The lightness of each of X, Y and Z.
                let y = paper.l - color.l;
                let x = y + (paper.a - color.a) * 116.0 / 500.0;
                let z = y - (paper.b - color.b) * 116.0 / 200.0;
                (x * x + y * y + z * z).sqrt() / 100.0
            }
        }
    }
}
