//! The 24 ColorChecker patches in Lab and Adobe RGB, from Table 1 of "Color information
//! distortion in the reproduction process" by B. M. Kovalskyi, A. S. Zanko, M. V. Bygar,
//! O. Y. Buchak and O. A. Koval.

use icas_core::Lab;
use icas_core::spaces::RgbSpace;

/// Name, Lab under D50 cut to integers, and 8-bit Adobe RGB, misprints included.
const PATCHES: [(&str, [i8; 3], [u8; 3]); 24] = [
    ("dark skin", [37, 13, 14], [104, 80, 68]),
    ("light skin", [65, 18, 17], [182, 145, 128]),
    ("blue sky", [49, -4, -21], [100, 119, 149]),
    ("foliage", [43, -13, 21], [95, 107, 70]),
    ("blue flower", [55, 8, -25], [126, 127, 171]),
    ("bluish green", [70, -33, 0], [128, 187, 159]),
    ("orange", [62, 36, 57], [199, 121, 55]),
    ("purplish blue", [40, 10, -45], [77, 92, 165]),
    ("moderate red", [51, 48, 16], [173, 82, 96]),
    ("purple", [30, 22, -21], [84, 60, 102]),
    ("yellow green", [72, -23, 57], [166, 186, 75]),
    ("orange yellow", [71, 19, 67], [209, 158, 55]),
    ("blue", [28, 14, -50], [47, 64, 141]),
    ("green", [55, -38, 31], [99, 147, 80]),
    ("red", [42, 53, 28], [154, 52, 59]),
    ("yellow", [81, 4, 79], [226, 196, 53]),
    ("magenta", [51, 49, -14], [166, 83, 144]),
    ("cyan", [51, -28, -28], [63, 134, 165]),
    ("white", [96, 0, 1], [244, 244, 244]),
    ("neutral 8", [81, 0, 0], [200, 200, 200]),
    ("neutral 6.5", [66, 0, 0], [158, 158, 158]),
    ("neutral 5", [50, 0, 0], [119, 119, 119]),
    ("neutral 3.5", [35, 0, -1], [82, 83, 84]),
    ("black", [20, 0, 0], [52, 52, 52]),
];

/// Bluish green's blue is printed as 159: a misprint for 169.
const BLUISH_GREEN: usize = 6;
/// White is printed as a neutral 244, 244, 244, but its b* of 1 calls for a blue of 241.
const WHITE: usize = 19;

fn codes(lab: [i8; 3]) -> [f64; 3] {
    RgbSpace::ADOBE_RGB
        .lab_to_rgb(lab.map(f64::from).into())
        .map(|value| value * 255.0)
}

#[test]
fn all_but_two_of_the_72_values_match_within_one_and_a_half_codes() {
    let mut misses = Vec::new();
    for (patch, (_, lab, printed)) in (1..).zip(PATCHES) {
        for ((channel, found), printed) in "RGB".chars().zip(codes(lab)).zip(printed) {
            let matches = (found - f64::from(printed)).abs() <= 1.5;
            if !matches {
                misses.push((patch, channel, printed, found.round()));
            }
        }
    }
    assert_eq!(
        misses,
        [(BLUISH_GREEN, 'B', 159, 169.0), (WHITE, 'B', 244, 241.0)]
    );
}

#[test]
fn the_printed_rgb_leads_back_to_the_printed_lab_within_one_delta_e() {
    for (patch, (name, lab, mut rgb)) in (1..).zip(PATCHES) {
        if patch == BLUISH_GREEN {
            rgb[2] = 169;
        }
        let found = RgbSpace::ADOBE_RGB.rgb_to_lab(rgb.map(|code| f64::from(code) / 255.0));
        let error = found.delta_e(Lab::from(lab.map(f64::from)));
        assert!(error < 1.0, "{name}: {error}");
    }
}
