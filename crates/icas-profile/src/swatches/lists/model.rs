//! The colour spaces that colours can be given in and converted to.

use icas_core::spaces::{HueUnit, LinearSpace, Polar, RgbSpace};
use icas_core::{Lab, Xyz};

/// Below this chroma, a hue would be that of rounding errors.
const GRAY: f64 = 1e-9;

/// A way to give a colour as three numbers.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Model {
    /// CIELAB under D50.
    Lab,
    /// Under D50, with white at Y = 100.
    Xyz,
    /// From 0 to 255.
    Rgb(RgbSpace),
    /// A matrix on encoded RGB from 0 to 1.
    Matrix(LinearSpace),
    /// The Lpy space of linear RGB.
    Lpy,
    /// Lpy's polar form.
    Lch,
}

impl Model {
    /// The space of this name, in any case: `lab`, `xyz`, `lpy`, `lch`, an RGB space or a matrix.
    pub fn named(name: &str) -> Option<Self> {
        let own = match name.to_lowercase().as_str() {
            "lab" | "cielab" => Some(Self::Lab),
            "xyz" => Some(Self::Xyz),
            "rgb" => Some(Self::Rgb(RgbSpace::SRGB)),
            "lpy" => Some(Self::Lpy),
            "lch" | "lch(py)" | "lchpy" => Some(Self::Lch),
            _ => None,
        };
        own.or_else(|| RgbSpace::named(name).map(Self::Rgb))
            .or_else(|| LinearSpace::named(name).map(Self::Matrix))
    }

    /// The space's usual name.
    pub fn name(&self) -> &str {
        match self {
            Self::Lab => "Lab",
            Self::Xyz => "XYZ",
            Self::Rgb(space) => space.name(),
            Self::Matrix(space) => space.name(),
            Self::Lpy => "Lpy",
            Self::Lch => "Lch(py)",
        }
    }

    /// The names of the values that [`Model::values`] gives.
    pub fn channels(&self) -> Vec<&str> {
        match self {
            Self::Lab => vec!["L*", "a*", "b*"],
            Self::Xyz => vec!["X", "Y", "Z"],
            Self::Rgb(_) => vec!["R", "G", "B"],
            Self::Matrix(space) => [&space.channels()[..], &["chroma", "hue_degrees"]].concat(),
            Self::Lpy => vec!["L", "p", "y"],
            Self::Lch => vec!["L", "c", "h_radians", "saturation"],
        }
    }

    /// How many decimals of its values are worth printing.
    pub fn decimals(&self) -> usize {
        match self {
            Self::Lab | Self::Xyz | Self::Rgb(_) => 2,
            Self::Matrix(_) | Self::Lpy | Self::Lch => 4,
        }
    }

    /// A colour's three values, then any that follow from them. `rgb` is what a matrix applies to.
    pub fn values(&self, color: Lab, rgb: &RgbSpace) -> Vec<f64> {
        let hue = |polar: Polar, unit| match polar.chroma() > GRAY {
            true => polar.hue(unit),
            false => 0.0,
        };
        match self {
            Self::Lab => <[f64; 3]>::from(color).into(),
            Self::Xyz => <[f64; 3]>::from(color.to_xyz()).map(|x| 100.0 * x).into(),
            Self::Rgb(space) => codes(space, color).map(|x| 255.0 * x).into(),
            Self::Matrix(space) => {
                let rgb = codes(rgb, color);
                let polar = space.polar(rgb);
                [
                    &space.forward(rgb)[..],
                    &[polar.chroma(), hue(polar, HueUnit::Degrees)],
                ]
                .concat()
            }
            Self::Lpy => lpy(rgb).forward(codes(&rgb.linear(), color)).into(),
            Self::Lch => {
                let polar = lpy(rgb).polar(codes(&rgb.linear(), color));
                let saturation = Some(polar.saturation()).filter(|s| s.is_finite());
                vec![
                    polar.achromatic(),
                    polar.chroma(),
                    hue(polar, HueUnit::Radians),
                    saturation.unwrap_or(0.0),
                ]
            }
        }
    }

    /// The colour of three values.
    pub(super) fn color(&self, values: [f64; 3], rgb: &RgbSpace) -> Lab {
        match self {
            Self::Lab => values.into(),
            Self::Xyz => Xyz::from(values.map(|x| x / 100.0)).to_lab(),
            Self::Rgb(space) => space.rgb_to_lab(values.map(|x| x / 255.0)),
            Self::Matrix(space) => rgb.rgb_to_lab(space.backward(values)),
            Self::Lpy => rgb.linear().rgb_to_lab(lpy(rgb).backward(values)),
            Self::Lch => {
                let [l, c, h] = values;
                let polar = Polar::new(l, c, h, HueUnit::Radians);
                rgb.linear().rgb_to_lab(lpy(rgb).polar_backward(polar))
            }
        }
    }
}

/// RGB from 0 to 1, without the rounding errors of the way through Lab, which a gamma magnifies.
fn codes(space: &RgbSpace, color: Lab) -> [f64; 3] {
    let linear = space.linear().lab_to_rgb(color);
    linear.map(|light| space.transfer().encode((light * 1e12).round() / 1e12))
}

/// The Lpy space that is built on an RGB space.
pub fn lpy(rgb: &RgbSpace) -> LinearSpace {
    LinearSpace::lpy(rgb).expect("every named RGB space has an Lpy")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_space_converts_both_ways() {
        let matrices = LinearSpace::ALL.iter().copied().map(Model::Matrix);
        let rgb = RgbSpace::ALL.iter().copied().map(Model::Rgb);
        for model in matrices
            .chain(rgb)
            .chain([Model::Lab, Model::Xyz, Model::Lpy, Model::Lch])
        {
            for base in RgbSpace::ALL {
                let color = Lab::new(55.0, 30.0, -20.0);
                let values = model.values(color, base);
                assert_eq!(values.len(), model.channels().len());
                assert!(
                    model
                        .color([values[0], values[1], values[2]], base)
                        .delta_e(color)
                        < 1e-6
                );
            }
            assert_eq!(Model::named(model.name()).unwrap().name(), model.name());
        }
    }
}
