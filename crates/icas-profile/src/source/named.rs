//! The RGB spaces that are known by name, as ICC profiles.

use icas_core::spaces::{RgbSpace, Transfer};
use lcms2::{CIExyY, CIExyYTRIPLE, Profile, ToneCurve};

use crate::lcms;

/// The usual spelling of each. [`RgbSpace::named`] understands these and a few more.
pub(super) const NAMES: [&str; 4] = ["srgb", "adobe-rgb", "display-p3", "prophoto"];

/// A matrix profile of the space, with the same bytes on every run and system.
pub(super) fn profile(space: &RgbSpace) -> Option<Vec<u8>> {
    let white = space.white();
    let sum = white.x + white.y + white.z;
    let point = |x, y| CIExyY { x, y, Y: 1.0 };
    let [red, green, blue] = space.primaries().map(|primary| point(primary.x, primary.y));
    let primaries = CIExyYTRIPLE {
        Red: red,
        Green: green,
        Blue: blue,
    };
    let curve = curve(space.transfer())?;
    let white = point(white.x / sum, white.y / sum);
    lcms::save(&Profile::new_rgb(&white, &primaries, &[&curve; 3]).ok()?).ok()
}

fn curve(transfer: Transfer) -> Option<ToneCurve> {
    /// Little CMS's number for `(a·x + b)^g` from `d` upwards, and `c·x` below it.
    const POWER_WITH_A_TOE: i16 = 4;
    // In the order g, a, b, c, d: from IEC 61966-2-1 and ISO 22028-2.
    let parameters = match transfer {
        Transfer::Gamma(gamma) => return Some(ToneCurve::new(gamma)),
        Transfer::Srgb => [2.4, 1.0 / 1.055, 0.055 / 1.055, 1.0 / 12.92, 0.04045],
        Transfer::ProPhoto => [1.8, 1.0, 0.0, 1.0 / 16.0, 1.0 / 32.0],
        _ => return None,
    };
    ToneCurve::new_parametric(POWER_WITH_A_TOE, &parameters).ok()
}
