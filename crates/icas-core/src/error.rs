//! What can go wrong in this crate.

/// Why an ink set, a colour space or a buffer was refused. Inks are numbered from 0, as they
/// were given.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The solver takes 3 to 8 chromatic inks.
    #[error("the solver needs 3 to 8 chromatic inks, not {0}")]
    InkCount(usize),
    /// A colour is not finite, or the paper is not lighter than black.
    #[error("the paper, a solid or an overprint is not a real colour")]
    NotAColor,
    /// This ink has no hue.
    #[error("ink {0} is grey, so it has no place among the chromatic inks")]
    GrayInk(usize),
    /// Two inks have no sector between them.
    #[error("inks {0} and {1} have the same hue")]
    SameHue(usize, usize),
    /// Two neighbouring inks are 180° or more apart, so the hues between them cannot be mixed.
    #[error(
        "the inks do not surround grey: there is a gap of {degrees:.0}° between inks {from} and {to}"
    )]
    HueGap {
        /// The ink before the gap.
        from: usize,
        /// The ink after it.
        to: usize,
        /// The width of the gap on the CaS diagram.
        degrees: f64,
    },
    /// Different dot areas of these two inks give the same colour, so there is no inverse.
    #[error("the overprint of inks {0} and {1} does not lie between and beyond their solids")]
    FoldedSector(usize, usize),
    /// A colour space's matrix has no inverse.
    #[error("the matrix has no inverse: give three independent rows of finite numbers")]
    SingularMatrix,
    /// A matrix has no achromatic axis, so it has no canonical form.
    #[error(
        "the matrix has no achromatic axis: its first row must sum to more than 0 and the others to 0"
    )]
    NotAchromatic,
    /// Three primaries do not make an RGB space with this white.
    #[error("the primaries do not form a triangle round the white: check their x and y")]
    Primaries,
    /// A white point is not finite, or is not a colour that the eye can adapt to.
    #[error("the white point is not a real colour: give its X, Y and Z, such as 0.95, 1, 1.089")]
    WhitePoint,
    /// The exponent of a transfer curve is out of range.
    #[error("gamma must be from 0.1 to 10, not {0}")]
    Gamma(f64),
    /// Lpy does not exist for these luminance weights.
    #[error("Lpy needs luminance weights that sum to 1, none of them near 1 or beyond it")]
    LuminanceWeights,
    /// An output slice does not match its input.
    #[error("the output has room for {found} values, but {needed} are needed")]
    Length {
        /// The length that the input calls for.
        needed: usize,
        /// The length given.
        found: usize,
    },
}

impl Error {
    pub(crate) fn unless_length(needed: usize, found: usize) -> Result<(), Self> {
        if needed == found {
            Ok(())
        } else {
            Err(Self::Length { needed, found })
        }
    }
}
