//! Chroma and hue.

use std::f64::consts::TAU;

use super::{LinearSpace, apply_after};
use crate::Error;

/// The unit of a hue angle. ICaS hues are usually given in degrees, and those of Lch(py) in radians.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HueUnit {
    /// From 0 up to, but not including, 360.
    Degrees,
    /// From 0 up to, but not including, 2π.
    Radians,
}

impl HueUnit {
    fn full_turn(self) -> f64 {
        match self {
            Self::Degrees => 360.0,
            Self::Radians => TAU,
        }
    }
}

/// A colour of a [`LinearSpace`] as its achromatic channel, chroma and hue.
///
/// Hue turns from the first chromatic axis towards the second. A grey has chroma 0 and hue 0.
///
/// ```
/// use icas_core::spaces::{HueUnit, LinearSpace, Polar};
/// // RGB from 0 to 1, of any white. A turn of 120° on the CaS diagram takes red to blue.
/// let red = LinearSpace::ICAS.polar([1.0, 0.0, 0.0]);
/// let hue = red.hue(HueUnit::Degrees) + 120.0;
/// let turned = Polar::new(red.achromatic(), red.chroma(), hue, HueUnit::Degrees);
/// assert!((LinearSpace::ICAS.polar_backward(turned)[2] - 1.0).abs() < 1e-12);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Polar {
    achromatic: f64,
    chroma: f64,
    turns: f64,
}

impl Polar {
    /// A colour from its components. The hue may be any angle.
    pub fn new(achromatic: f64, chroma: f64, hue: f64, unit: HueUnit) -> Self {
        let turns = (hue / unit.full_turn()).rem_euclid(1.0);
        // A tiny negative angle rounds up to a full turn, and -0 would keep its sign.
        let turns = if turns == 1.0 { 0.0 } else { turns.abs() };
        Self {
            achromatic,
            chroma,
            turns,
        }
    }

    /// The first channel: I in ICaS, L in Lch(py).
    pub fn achromatic(self) -> f64 {
        self.achromatic
    }

    /// The distance from the grey axis.
    pub fn chroma(self) -> f64 {
        self.chroma
    }

    /// The angle round the grey axis.
    pub fn hue(self, unit: HueUnit) -> f64 {
        self.turns * unit.full_turn()
    }

    /// Chroma over the achromatic channel, which does not change with exposure.
    /// It is 0 where that channel is 0, as for black.
    pub fn saturation(self) -> f64 {
        if self.achromatic == 0.0 {
            0.0
        } else {
            self.chroma / self.achromatic
        }
    }

    fn from_channels([achromatic, x, y]: [f64; 3], gray: bool) -> Self {
        let (chroma, hue) = if gray {
            (0.0, 0.0)
        } else {
            (x.hypot(y), y.atan2(x))
        };
        Self::new(achromatic, chroma, hue, HueUnit::Radians)
    }

    fn channels(self) -> [f64; 3] {
        let (sin, cos) = self.hue(HueUnit::Radians).sin_cos();
        [self.achromatic, self.chroma * cos, self.chroma * sin]
    }
}

impl LinearSpace {
    /// One colour, from RGB to this space's polar form.
    pub fn polar(&self, rgb: [f64; 3]) -> Polar {
        Polar::from_channels(self.forward(rgb), self.has_gray_axis() && is_gray(rgb))
    }

    /// One colour, from this space's polar form to RGB.
    pub fn polar_backward(&self, color: Polar) -> [f64; 3] {
        self.backward(color.channels())
    }

    /// Pixels, from RGB to `[achromatic, chroma, hue]`.
    ///
    /// # Errors
    /// When the slices differ in length.
    pub fn polar_pixels(
        &self,
        rgb: &[[f32; 3]],
        to: &mut [[f32; 3]],
        unit: HueUnit,
    ) -> Result<(), Error> {
        self.forward_pixels(rgb, to)?;
        let (has_gray_axis, full_turn) = (self.has_gray_axis(), unit.full_turn() as f32);
        for (pixel, &rgb) in to.iter_mut().zip(rgb) {
            let polar = Polar::from_channels(pixel.map(f64::from), has_gray_axis && is_gray(rgb));
            let hue = polar.hue(unit) as f32;
            pixel[1] = polar.chroma as f32;
            pixel[2] = if hue == full_turn { 0.0 } else { hue };
        }
        Ok(())
    }

    /// Pixels, from `[achromatic, chroma, hue]` to RGB.
    ///
    /// # Errors
    /// When the slices differ in length.
    pub fn polar_backward_pixels(
        &self,
        from: &[[f32; 3]],
        rgb: &mut [[f32; 3]],
        unit: HueUnit,
    ) -> Result<(), Error> {
        let unroll = |pixel: [f32; 3]| {
            let [achromatic, chroma, hue] = pixel.map(f64::from);
            Polar::new(achromatic, chroma, hue, unit)
                .channels()
                .map(|x| x as f32)
        };
        apply_after(unroll, self.inverse_matrix(), from, rgb)
    }

    /// Whether the chromatic channels of a grey hold nothing but rounding error, which would
    /// otherwise give it a random hue.
    fn has_gray_axis(&self) -> bool {
        self.matrix.0[1..]
            .iter()
            .all(|&[r, g, b]| (r + g + b).abs() <= 1e-12 * (r.abs() + g.abs() + b.abs()))
    }
}

fn is_gray<T: PartialEq>([r, g, b]: [T; 3]) -> bool {
    r == g && g == b
}
