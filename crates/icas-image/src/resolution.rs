//! The physical size of a pixel.

/// Pixels per inch, across and down. Both are finite and positive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resolution {
    pub x: f64,
    pub y: f64,
}

impl Resolution {
    /// A resolution that the user asked for, if it is a sensible one.
    pub fn square(dpi: f64) -> Option<Self> {
        let sensible = (1.0..=100_000.0).contains(&dpi);
        sensible.then_some(Self { x: dpi, y: dpi })
    }
}
