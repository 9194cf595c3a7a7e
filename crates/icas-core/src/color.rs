//! CIE XYZ, CIELAB and the CIEDE2000 colour difference.

/// CIE 1931 tristimulus values, scaled so that a perfect white has `y` = 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Xyz {
    /// X.
    pub x: f64,
    /// Y, the luminance.
    pub y: f64,
    /// Z.
    pub z: f64,
}

/// CIELAB under D50.
///
/// ```
/// use icas_core::{Lab, Xyz};
/// assert_eq!(Xyz::D50.to_lab(), Lab::new(100.0, 0.0, 0.0));
/// assert!(Lab::new(50.0, 0.0, 0.0).delta_e(Lab::new(51.0, 0.0, 0.0)) < 1.01);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lab {
    /// L*, from 0 (black) to 100 (white).
    pub l: f64,
    /// a*, from green (negative) to red.
    pub a: f64,
    /// b*, from blue (negative) to yellow.
    pub b: f64,
}

/// Where CIELAB's cube root meets its straight toe.
const KNEE: f64 = 6.0 / 29.0;

impl Xyz {
    /// The white of the ICC's profile connection space.
    pub const D50: Self = Self::new(0.9642, 1.0, 0.8249);

    /// A colour from its components.
    pub const fn new(x: f64, y: f64, z: f64) -> Self {
        Self { x, y, z }
    }

    /// The same colour in CIELAB, with [`Xyz::D50`] as white.
    #[inline]
    pub fn to_lab(self) -> Lab {
        let compress = |t: f64| {
            if t > KNEE * KNEE * KNEE {
                libm::cbrt(t)
            } else {
                t / (3.0 * KNEE * KNEE) + 4.0 / 29.0
            }
        };
        let x = compress(self.x / Self::D50.x);
        let y = compress(self.y);
        let z = compress(self.z / Self::D50.z);
        Lab::new(116.0 * y - 16.0, 500.0 * (x - y), 200.0 * (y - z))
    }
}

impl Lab {
    /// A colour from its components.
    pub const fn new(l: f64, a: f64, b: f64) -> Self {
        Self { l, a, b }
    }

    /// The same colour in XYZ, with [`Xyz::D50`] as white.
    #[inline]
    pub fn to_xyz(self) -> Xyz {
        let expand = |f: f64| {
            if f > KNEE {
                f * f * f
            } else {
                3.0 * KNEE * KNEE * (f - 4.0 / 29.0)
            }
        };
        let y = (self.l + 16.0) / 116.0;
        Xyz::new(
            expand(y + self.a / 500.0) * Xyz::D50.x,
            expand(y),
            expand(y - self.b / 200.0) * Xyz::D50.z,
        )
    }

    /// C*, the distance from the grey axis.
    #[inline]
    pub fn chroma(self) -> f64 {
        (self.a * self.a + self.b * self.b).sqrt()
    }

    /// The CIEDE2000 colour difference, ΔE00, with all three parametric factors at 1.
    pub fn delta_e(self, other: Self) -> f64 {
        let vividness = |chroma: f64| (chroma.powi(7) / (chroma.powi(7) + 25f64.powi(7))).sqrt();
        let cos = |degrees: f64| degrees.to_radians().cos();
        let stretch = 1.5 - 0.5 * vividness((self.chroma() + other.chroma()) / 2.0);
        let polar = |lab: Self| {
            let a = lab.a * stretch;
            (
                a.hypot(lab.b),
                lab.b.atan2(a).to_degrees().rem_euclid(360.0),
            )
        };
        let ((c1, h1), (c2, h2)) = (polar(self), polar(other));
        let turn = match h2 - h1 {
            turn if turn > 180.0 => turn - 360.0,
            turn if turn < -180.0 => turn + 360.0,
            turn => turn,
        };
        let (chroma, hue) = ((c1 + c2) / 2.0, (h1 + turn / 2.0).rem_euclid(360.0));
        let from_middle = ((self.l + other.l) / 2.0 - 50.0).powi(2);
        let hue_weight =
            1.0 - 0.17 * cos(hue - 30.0) + 0.24 * cos(2.0 * hue) + 0.32 * cos(3.0 * hue + 6.0)
                - 0.2 * cos(4.0 * hue - 63.0);
        let dl = (other.l - self.l) / (1.0 + 0.015 * from_middle / (20.0 + from_middle).sqrt());
        let dc = (c2 - c1) / (1.0 + 0.045 * chroma);
        let dh = 2.0 * (c1 * c2).sqrt() * (turn / 2.0).to_radians().sin()
            / (1.0 + 0.015 * chroma * hue_weight);
        let blue_twist = 60.0 * (-((hue - 275.0) / 25.0).powi(2)).exp();
        let rotation = -2.0 * vividness(chroma) * blue_twist.to_radians().sin();
        (dl * dl + dc * dc + dh * dh + rotation * dc * dh).sqrt()
    }
}

impl From<[f64; 3]> for Xyz {
    #[inline]
    fn from([x, y, z]: [f64; 3]) -> Self {
        Self { x, y, z }
    }
}

impl From<Xyz> for [f64; 3] {
    #[inline]
    fn from(xyz: Xyz) -> Self {
        [xyz.x, xyz.y, xyz.z]
    }
}

impl From<[f64; 3]> for Lab {
    #[inline]
    fn from([l, a, b]: [f64; 3]) -> Self {
        Self { l, a, b }
    }
}

impl From<Lab> for [f64; 3] {
    #[inline]
    fn from(lab: Lab) -> Self {
        [lab.l, lab.a, lab.b]
    }
}
