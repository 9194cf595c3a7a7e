//! YCbCr that is not wrapped in JPEG.

/// The conversion of section 21 of TIFF 6.0.
pub(in crate::input) struct YCbCr {
    /// The shares of red, green and blue in luma.
    pub(in crate::input) weights: [f32; 3],
    /// The zero code of each channel, and the value of one step from it.
    pub(in crate::input) coding: [(f32, f32); 3],
}

impl YCbCr {
    /// Converts the first three samples of a pixel.
    pub(super) fn to_rgb(&self, pixel: &mut [u8]) {
        let [y, cb, cr] = std::array::from_fn(|channel| {
            let (zero, step) = self.coding[channel];
            (f32::from(pixel[channel]) - zero) * step
        });
        let [in_red, in_green, in_blue] = self.weights;
        let red = y + cr * (2.0 - 2.0 * in_red);
        let blue = y + cb * (2.0 - 2.0 * in_blue);
        let green = (y - in_red * red - in_blue * blue) / in_green;
        pixel[..3].copy_from_slice(&[red, green, blue].map(|value| (value + 0.5) as u8));
    }
}
