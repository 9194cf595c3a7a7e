//! The curves between an RGB space's stored values and linear light.

/// A transfer curve. Each maps 0 to 0 and 1 to 1, carries on above 1 and is mirrored below 0,
/// so colours outside a gamut survive a round trip.
///
/// ```
/// use icas_core::spaces::Transfer;
/// assert!((Transfer::Srgb.decode(0.5) - 0.2140).abs() < 1e-4);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Transfer {
    /// The values are linear light already.
    Linear,
    /// Light is the value raised to this power.
    Gamma(f64),
    /// sRGB's curve: a power of 2.4 with a straight toe.
    Srgb,
    /// ProPhoto's curve: a power of 1.8 with a straight toe.
    ProPhoto,
}

/// The stored value at which sRGB's toe ends.
const SRGB_TOE: f64 = 0.04045;

impl Transfer {
    /// From a stored value to linear light.
    pub fn decode(self, value: f64) -> f64 {
        let x = value.abs();
        match self {
            Self::Linear => x,
            Self::Gamma(gamma) => x.powf(gamma),
            Self::Srgb if x <= SRGB_TOE => x / 12.92,
            Self::Srgb => ((x + 0.055) / 1.055).powf(2.4),
            Self::ProPhoto if x < 1.0 / 32.0 => x / 16.0,
            Self::ProPhoto => x.powf(1.8),
        }
        .copysign(value)
    }

    /// From linear light to a stored value.
    pub fn encode(self, light: f64) -> f64 {
        let x = light.abs();
        match self {
            Self::Linear => x,
            Self::Gamma(gamma) => x.powf(gamma.recip()),
            Self::Srgb if x <= SRGB_TOE / 12.92 => x * 12.92,
            Self::Srgb => 1.055 * x.powf(1.0 / 2.4) - 0.055,
            Self::ProPhoto if x < 1.0 / 512.0 => x * 16.0,
            Self::ProPhoto => x.powf(1.0 / 1.8),
        }
        .copysign(light)
    }
}
