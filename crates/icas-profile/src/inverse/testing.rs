//! What the stages' tests share.

use fastrand::Rng;
use icas_core::Lab;

use super::Inverse;
use super::appearance::Appearance;
use super::exact::Printable;
use crate::{Black, Options, Press};

pub(super) const BLACKS: [Black; 4] = [Black::MinInk, Black::Heavy, Black::Medium, Black::Light];

/// Coated, uncoated with a tinted black, newsprint with a low limit, and seven inks.
pub(super) fn presses() -> [Press; 4] {
    ["fogra51", "fogra52", "snap", "fogra55"].map(|name| Press::built_in(name).unwrap())
}

pub(super) fn inverse(press: &Press, black: Black) -> Inverse<'_> {
    let options = Options {
        black,
        ..Options::default()
    };
    Inverse::new(press, options.inking(press).unwrap()).unwrap()
}

/// Any colour from the press's black up, most of them unprintable.
pub(super) fn random_color(random: &mut Rng, inverse: &Inverse) -> Lab {
    let black = inverse.printed(inverse.black()).l;
    let [lightness, a, b] = [(); 3].map(|()| random.f64());
    Lab::new(
        black + (100.0 - black) * lightness,
        160.0 * a - 80.0,
        160.0 * b - 80.0,
    )
}

/// What gamut mapping makes of a colour, and how far outside that lay.
pub(super) fn mapped(inverse: &Inverse, color: Lab) -> (Printable, f64) {
    let gamut = inverse.gamut.as_ref().unwrap();
    let appearance = Appearance::of_lab(color);
    gamut.map(appearance, appearance, inverse.guess(color.to_xyz()))
}
