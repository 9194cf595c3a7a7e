//! Shows the spot channels that are not inks of the press.
//!
//! Nothing is known of such an ink but the colour and solidity with which Photoshop shows it. So it
//! is laid over the predicted colour: as a filter where it is transparent, and as paint where solid.

use icas_core::{Lab, Xyz};

use crate::metadata::Spot;

/// Dots of ink mix about evenly in this power of light: a Yule-Nielsen factor of 2, as is usual for
/// coated paper.
const MIXING_POWER: f64 = 0.5;

/// Prints `spot` over `colors`. `areas` has 16 bits for each pixel, with 0 for no ink.
pub(in crate::preview) fn overprint(spot: &Spot, areas: &[u8], colors: &mut [[f32; 3]]) {
    let light = |xyz: Xyz| [xyz.x, xyz.y, xyz.z].map(|value| value.max(0.0));
    let ink = light(spot.color.lab().to_xyz());
    let white = light(Xyz::D50);
    let solidity = f64::from(spot.solidity) / 100.0;
    for (color, area) in colors.iter_mut().zip(areas.as_chunks().0) {
        let area = f64::from(u16::from_ne_bytes(*area)) / f64::from(u16::MAX);
        if area == 0.0 {
            continue;
        }
        let under = light(Lab::from(color.map(f64::from)).to_xyz());
        let [x, y, z] = std::array::from_fn(|axis| {
            let filtered = under[axis] * ink[axis] / white[axis];
            let solid = solidity * ink[axis] + (1.0 - solidity) * filtered;
            let [bare, solid] = [under[axis], solid].map(|value| value.powf(MIXING_POWER));
            (bare + area * (solid - bare)).powf(1.0 / MIXING_POWER)
        });
        *color = <[f64; 3]>::from(Xyz::new(x, y, z).to_lab()).map(|value| value as f32);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::metadata::{Polarity, SpotColor};

    #[test]
    fn a_transparent_spot_filters_and_a_solid_one_covers() {
        let shown = |solidity, area: u16, under| {
            let spot = Spot {
                name: "Pink".into(),
                color: SpotColor::from_lab(Lab::new(60.0, 50.0, 0.0)),
                solidity,
                polarity: Polarity::Known,
            };
            let mut colors = [under];
            overprint(&spot, &area.to_ne_bytes(), &mut colors);
            colors[0].map(f32::round)
        };
        let paper = [100.0, 0.0, 0.0];
        assert_eq!(shown(0, 0, paper), paper);
        assert_eq!(shown(0, u16::MAX, paper), [60.0, 50.0, 0.0]);
        assert_eq!(shown(0, u16::MAX, [0.0; 3]), [0.0; 3]);
        assert_eq!(shown(100, u16::MAX, [0.0; 3]), [60.0, 50.0, 0.0]);
    }
}
