//! Finds two plates that were meant to be one.

use icas_plates::{Colorant, ColorantKind};
use icas_profile::swatches::same_name;

use crate::finding::Findings;
use crate::{FindingKind, Raster};

/// Two inks that are closer than this, in ΔE00, cannot be told apart on a press.
const SAME_COLOR: f64 = 1.5;

/// What programs and people put after a name: the paper of a swatch book, or the mark of a duplicate.
const ENDINGS: [&str; 10] = [
    "c", "u", "m", "cv", "cvc", "cvu", "cp", "up", "copy", "kopie",
];

/// The plates that have had ink on the pages so far.
#[derive(Default)]
pub(crate) struct Spots(Vec<Colorant>);

impl Spots {
    pub(crate) fn check(&mut self, raster: &Raster, found: &mut Findings) {
        for (plane, colorant) in raster.colorants.iter().enumerate() {
            if self.0.iter().any(|known| known.name == colorant.name) {
                continue;
            }
            if colorant.kind != ColorantKind::Process {
                let Some(area) = raster.inked(plane, 0.0) else {
                    continue;
                };
                if let Some((twin, likeness)) = self
                    .0
                    .iter()
                    .find_map(|known| Some((known, likeness(known, colorant)?)))
                {
                    let message = format!(
                        "{:?} and {:?} have nearly the same {likeness}, but each gets a plate; if they are one ink, give them one name",
                        twin.name, colorant.name
                    );
                    found.add(FindingKind::SimilarSpots, area, message);
                }
            }
            self.0.push(colorant.clone());
        }
    }
}

fn likeness(a: &Colorant, b: &Colorant) -> Option<&'static str> {
    let are_colors = [a, b].iter().all(|each| each.kind == ColorantKind::Spot);
    if same_name(&a.name, &b.name) || same_name(&stem(&a.name), &stem(&b.name)) {
        Some("name")
    } else {
        (are_colors && a.color.delta_e(b.color) < SAME_COLOR).then_some("colour")
    }
}

/// A name without its punctuation and endings, so that `PMS 185` and `PANTONE 185 U` are one.
fn stem(name: &str) -> String {
    let mut spaced = String::new();
    for letter in name.to_lowercase().chars() {
        if spaced.ends_with(|last: char| last.is_numeric() != letter.is_numeric()) {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphanumeric() {
            letter
        } else {
            ' '
        });
    }
    let mut words = Vec::from_iter(spaced.split_whitespace());
    while words.len() > 1 && words.pop_if(|last| ENDINGS.contains(last)).is_some() {}
    words.retain(|word| !["pantone", "pms"].contains(word));
    if words.is_empty() {
        name.into()
    } else {
        words.concat()
    }
}
