//! The printing conditions in the ICC's registry: how their data is recognised, and their ink limits.

use crate::measurements::Measurements;

/// The total area coverage (TAC) of registered conditions, in percent. Characterization data does
/// not state one, so each is the limit of the published profiles for that condition (ECI's for
/// Fogra's data, Idealliance's for GRACoL and SWOP). Where those differ, it is the lower.
const INK_LIMITS: [(&str, f64); 24] = [
    ("FOGRA28", 300.0),      // Heatset web, light-weight coated
    ("FOGRA29", 300.0),      // Uncoated
    ("FOGRA30", 320.0),      // Uncoated, yellowish
    ("FOGRA39", 300.0),      // Coated
    ("FOGRA40", 270.0),      // Heatset web, supercalendered
    ("FOGRA41", 280.0),      // Heatset web, machine-finished coated
    ("FOGRA42", 260.0),      // Heatset web, standard newsprint
    ("FOGRA43", 300.0),      // Coated, FM screens
    ("FOGRA44", 300.0),      // Uncoated, FM screens
    ("FOGRA45", 300.0),      // Heatset web, improved light-weight coated
    ("FOGRA46", 300.0),      // Heatset web, standard light-weight coated
    ("FOGRA47", 300.0),      // Uncoated
    ("FOGRA48", 260.0),      // Heatset web, improved newsprint
    ("FOGRA49", 300.0),      // Coated, matt laminate
    ("FOGRA50", 300.0),      // Coated, gloss laminate
    ("FOGRA51", 300.0),      // Premium coated
    ("FOGRA52", 300.0),      // Wood-free uncoated
    ("FOGRA54", 270.0),      // Heatset web, SC-B
    ("FOGRA55", 300.0),      // Seven-ink exchange space
    ("CGATS TR 001", 300.0), // SWOP
    ("CGATS TR 002", 240.0), // SNAP: coldset newsprint
    ("CGATS TR 003", 300.0), // SWOP 2006, grade 3
    ("CGATS TR 005", 300.0), // SWOP 2006, grade 5
    ("CGATS TR 006", 320.0), // GRACoL 2006, grade 1
];

/// The files of CGATS's technical reports give their numbers only in passing, so each is known by
/// these words of its descriptor.
const TECHNICAL_REPORTS: [(&str, &str); 4] = [
    ("Coldset Printing on Newsprint", "CGATS TR 002"),
    ("SWOP proofing on Grade 3", "CGATS TR 003"),
    ("SWOP proofing on Grade 5", "CGATS TR 005"),
    ("GRACoL printing on Grade 1", "CGATS TR 006"),
];

/// The registry's name for a data set. The originator must agree, since a shop may well name its own
/// measurements after the condition that it aims at.
pub(super) fn registered_name(data: &Measurements) -> Option<String> {
    let name = data.name()?;
    let originator = data.originator()?;
    if originator.starts_with("Fogra") {
        let rest = name.strip_prefix("FOGRA")?.trim_start();
        // A letter gives the size of the chart, as in FOGRA39L, and is no part of the name.
        let (number, _) = rest.split_once(['L', 'S', '_', ' ']).unwrap_or((rest, ""));
        Some(format!("FOGRA{}", number.parse::<u8>().ok()?))
    } else if originator.starts_with("ANSI CGATS") {
        let mut reports = TECHNICAL_REPORTS.iter();
        let (_, registered) = reports.find(|(words, _)| name.contains(words))?;
        Some((*registered).into())
    } else {
        None
    }
}

/// The ink limit of a registered condition, in percent, if it is known.
pub(super) fn ink_limit(registered: &str) -> Option<f64> {
    let (_, limit) = INK_LIMITS.iter().find(|(name, _)| *name == registered)?;
    Some(*limit)
}
