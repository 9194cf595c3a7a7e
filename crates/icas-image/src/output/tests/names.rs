//! Ink names and file names.

use std::collections::HashSet;

use super::*;
use crate::output::names::labels;

pub(super) const AWKWARD: [&str; 18] = [
    "../../up",
    "..\\..\\up",
    "All",
    "none",
    "",
    "a\0b\nc",
    "A B C",
    "] >> /X (#20%",
    "Grün",
    "GRÜN",
    "Cyan",
    "cyan",
    "Cyan 2",
    "C",
    "a:b",
    "a?b",
    "<\"a|b*\">",
    "CON.",
];

#[test]
fn the_extension_chooses_the_format() {
    let of = |name: &str, plates| Format::of(Path::new(name), plates).ok();
    assert_eq!(of("a.b.TIFF", false), Some(Format::Tiff));
    assert_eq!(of("a.Tif", true), Some(Format::Plates));
    assert_eq!(of("a.psd", false), Some(Format::Psd));
    assert_eq!(of("a.PSB", false), Some(Format::Psb));
    assert_eq!(of("a.JPEG", false), Some(Format::Jpeg));
    assert_eq!(of("a.pdf", false), Some(Format::Pdf));
    assert_eq!(
        [
            of("a.pdf", true),
            of("a.png", false),
            of("tif", false),
            of("", false)
        ],
        [None; 4]
    );
}

#[test]
fn plates_are_named_as_tiffsep_names_them() {
    let inks = named(&["C", "PANTONE 021 C", "a/b", "A:B"]);
    let wanted = ["Cyan", "PANTONE 021 C", "a_b", "A_B 2"];
    assert_eq!(
        Output::paths(Path::new("out/job.v2.tif"), Format::Plates, &inks),
        wanted.map(|ink| Path::new("out").join(format!("job.v2({ink}).tif")))
    );
}

#[test]
fn a_repeat_never_takes_the_name_of_another_ink() {
    let inks = named(&["C", "Cyan", "cyan", "Cyan 2", "", "NONE"]);
    assert_eq!(
        labels(&inks),
        ["C", "Cyan", "cyan 3", "Cyan 2", "Ink 5", "NONE ink"]
    );
}

#[test]
fn any_names_give_distinct_labels_and_plates_in_the_same_folder() {
    let mut rng = fastrand::Rng::with_seed(5);
    let long = "é".repeat(300);
    for _ in 0..500 {
        let pool: Vec<&str> = AWKWARD.into_iter().chain([long.as_str()]).collect();
        let names: Vec<&str> = (0..9).map(|_| pool[rng.usize(..pool.len())]).collect();
        let inks = named(&names);
        let labels: HashSet<_> = labels(&inks)
            .iter()
            .map(|label| label.to_lowercase())
            .collect();
        assert_eq!(labels.len(), 9, "{names:?}");
        for label in &labels {
            assert!((1..=127).contains(&label.len()) && !label.contains(char::is_control));
            assert!(label != "all" && label != "none");
        }
        let mut files = HashSet::new();
        for path in Output::paths(Path::new("out/job.tif"), Format::Plates, &inks) {
            assert_eq!(path.parent(), Some(Path::new("out")));
            let name = path.file_name().unwrap().to_str().unwrap().to_lowercase();
            // What Windows forbids in a name, and what Ghostscript would take for a page number.
            let forbidden = |c: char| c.is_control() || "<>:\"/\\|?*%".contains(c);
            assert!(!name.contains(forbidden) && name.len() < 255 && files.insert(name));
        }
    }
}
