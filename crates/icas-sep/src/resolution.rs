//! The physical size of a pixel.

/// Pixels per inch, across and down. Both are finite and positive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Resolution {
    pub(crate) x: f64,
    pub(crate) y: f64,
}
