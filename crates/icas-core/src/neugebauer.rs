//! The forward equation of a halftone.

/// The colour of a halftone of N inks: the sum of all 2^N overprints, each weighted by the area
/// that it covers (Nyberg and Neugebauer, with Demichel's weights).
///
/// `areas` are dot areas from 0 to 1. `overprint` gives the colour of the solids whose bits are
/// set in its argument: 0 is the paper, and bit `n` is ink `n`. It is not asked for overprints
/// that cover no area. Any linear colour space will do.
///
/// ```
/// let half = icas_core::neugebauer([0.5], |inks| if inks == 0 { [1.0; 3] } else { [0.0; 3] });
/// assert_eq!(half, [0.5; 3]);
/// ```
pub fn neugebauer<const N: usize>(
    areas: [f64; N],
    overprint: impl Fn(usize) -> [f64; 3],
) -> [f64; 3] {
    const { assert!(N <= 16, "at most 16 inks") };
    mix(&areas, 0, &overprint)
}

/// Splits the area by the last ink, into the part that it covers and the part that it leaves.
fn mix(areas: &[f64], solids: usize, overprint: &impl Fn(usize) -> [f64; 3]) -> [f64; 3] {
    let Some((&area, others)) = areas.split_last() else {
        return overprint(solids);
    };
    let mut sum = [0.0; 3];
    for (share, solids) in [(1.0 - area, solids), (area, solids | 1 << others.len())] {
        if share != 0.0 {
            let part = mix(others, solids, overprint);
            sum = std::array::from_fn(|n| sum[n] + share * part[n]);
        }
    }
    sum
}
