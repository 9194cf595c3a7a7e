//! The presses that ship inside the crate. `tools/fit-presses` writes their files.

/// Each press's name and press file.
pub(super) const PRESSES: [(&str, &str); 10] = [
    ("fogra39", include_str!("../../presses/fogra39.press")),
    ("fogra51", include_str!("../../presses/fogra51.press")),
    ("fogra52", include_str!("../../presses/fogra52.press")),
    ("fogra55", include_str!("../../presses/fogra55.press")),
    ("hexachrome", include_str!("../../presses/hexachrome.press")),
    ("fogra47", include_str!("../../presses/fogra47.press")),
    ("gracol2006", include_str!("../../presses/gracol2006.press")),
    ("swop2006-3", include_str!("../../presses/swop2006-3.press")),
    ("swop2006-5", include_str!("../../presses/swop2006-5.press")),
    ("snap", include_str!("../../presses/snap.press")),
];
