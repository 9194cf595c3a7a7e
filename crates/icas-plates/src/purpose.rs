//! What a spot is for, as far as its name tells.
//!
//! To take a colour for a guide would spoil its plate. So a word counts only in a name that has no
//! other kind of word: `Die Line` is a guide, and `Trim Blue` is a colour.

use crate::ColorantKind;

/// For each kind, its words and then those that count as any part of a name.
const VOCABULARY: [(ColorantKind, &str, &str); 3] = [
    (
        ColorantKind::Guide,
        "cut cuts cutter cutting die dies crease creases creasing score fold folds folding perf \
         bleed trim dimension dimensions guide guides keyline technical rill rille découpe troquel",
        "dieline diecut cutcontour cutline kisscut thrucut throughcut perforat stanz donotprint \
         nonprint",
    ),
    (
        ColorantKind::Finish,
        "uv gloss matt matte clear coating primer lack vernis barniz foil folie glue braille emboss \
         embossing deboss",
        "varnish lacquer spotuv hotfoil coldfoil",
    ),
    (
        ColorantKind::White,
        "white weiss weiß blanc blanco bianco wit",
        "whiteink opaquewhite underbase underprint",
    ),
];

/// Words that say nothing of the kind.
const NEUTRAL: &str = "line lines contour mark marks outline layer plate spot ink opaque area";

pub(crate) fn kind_of(name: &str) -> ColorantKind {
    let name = name.to_lowercase();
    let is_in = |list: &str, word: &str| list.split(' ').any(|each| each == word);
    let words = name.split(|letter: char| !letter.is_alphabetic());
    let joined: String = words.clone().collect();
    let words = Vec::from_iter(words.filter(|word| !word.is_empty() && !is_in(NEUTRAL, word)));
    let fits = |&(_, whole, parts): &(_, &str, &str)| {
        (!words.is_empty() && words.iter().all(|word| is_in(whole, word)))
            || parts.split(' ').any(|part| joined.contains(part))
    };
    let found = VOCABULARY.into_iter().find(fits);
    found.map_or(ColorantKind::Spot, |(kind, ..)| kind)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_plain_name_makes_a_spot_no_colour() {
        use ColorantKind::{Finish, Guide, Spot, White};
        for (kind, names) in [
            (Guide, ["Die Line", "CutContour", "Crease 2", "Stanzform"]),
            (Finish, ["Spot UV", "Matt Varnish", "Glue", "Gloss coating"]),
            (White, ["White", "Opaque White", "WHITE_INK", "Weiß"]),
            (Spot, ["Trim Blue", "Die Zeit Rot", "Warm White 2", "485"]),
        ] {
            assert_eq!(names.map(kind_of), [kind; 4], "{names:?}");
        }
    }
}
