//! What can go wrong in this crate.

/// Why an ink set or a buffer was refused. Inks are numbered from 0, as they were given.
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
