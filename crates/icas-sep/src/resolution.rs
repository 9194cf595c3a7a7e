//! The physical size of a pixel.

/// Pixels per inch, across and down. Both are finite and positive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Resolution {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

impl Resolution {
    /// A resolution that the user asked for, or why it is none.
    pub(crate) fn square(dpi: f64) -> Result<Self, String> {
        let refusal = || format!("the resolution must be from 1 to 100000 dpi, not {dpi}");
        let sensible = (1.0..=100_000.0).contains(&dpi);
        sensible
            .then_some(Self { x: dpi, y: dpi })
            .ok_or_else(refusal)
    }
}
