//! The well-known spaces, and finding them by name.

use super::{Chromaticity, LinearSpace, RgbSpace, Transfer};
use crate::{Icas, Matrix3, Xyz};

const LUMA: [f64; 3] = [0.299, 0.587, 0.114];
const MEAN: [f64; 3] = [1.0 / 3.0; 3];
const HALF_SQRT_3: f64 = Icas::WHITE.i / 2.0;

const fn linear(
    name: &'static str,
    channels: [&'static str; 3],
    rows: [[f64; 3]; 3],
) -> LinearSpace {
    LinearSpace {
        name,
        channels,
        matrix: Matrix3(rows),
    }
}

impl LinearSpace {
    /// [`Icas`]. I runs from 0 to √3, and chroma from 0 to √(2/3).
    pub const ICAS: Self = linear("ICaS", ["I", "C", "S"], Icas::MATRIX.0);

    /// HSI in its matrix form: intensity from 0 to 1 and two chromatic axes. Its H and S are the
    /// hue and chroma of [`LinearSpace::polar`], with red at 0°, blue at 120° and green at 240°.
    pub const HSI: Self = linear(
        "HSI",
        ["I", "C1", "C2"],
        [MEAN, [1.0, -0.5, -0.5], [0.0, -HALF_SQRT_3, HALF_SQRT_3]],
    );

    /// Ohta's I1I2I3. I1 runs from 0 to 1, and I2 and I3 from −0.5 to 0.5.
    pub const OHTA: Self = linear(
        "Ohta I1I2I3",
        ["I1", "I2", "I3"],
        [MEAN, [0.5, 0.0, -0.5], [-0.25, 0.5, -0.25]],
    );

    /// PAL's YUV. Y runs from 0 to 1, U within ±0.436 and V within ±0.615.
    pub const YUV: Self = linear(
        "YUV",
        ["Y", "U", "V"],
        [LUMA, [-0.147, -0.289, 0.436], [0.615, -0.515, -0.100]],
    );

    /// NTSC's YIQ. Y runs from 0 to 1, I within ±0.596 and Q within ±0.523.
    pub const YIQ: Self = linear(
        "YIQ",
        ["Y", "I", "Q"],
        [LUMA, [0.596, -0.275, -0.321], [0.212, -0.523, 0.311]],
    );

    /// Digital video's YCrCb, with Cr before Cb. Y runs from 0 to 1, and Cr and Cb within ±0.5.
    pub const YCRCB: Self = linear(
        "YCrCb",
        ["Y", "Cr", "Cb"],
        [LUMA, [0.500, -0.419, -0.081], [-0.169, -0.331, 0.500]],
    );

    /// Kodak's PhotoYCC. Y runs from 0 to 0.713, C1 within ±0.387 and C2 within ±0.373.
    pub const PHOTO_YCC: Self = linear(
        "PhotoYCC",
        ["Y", "C1", "C2"],
        [
            [0.213, 0.419, 0.081],
            [-0.131, -0.256, 0.387],
            [0.373, -0.312, -0.061],
        ],
    );

    /// Xerox's YES. Y runs from 0 to 1, and E and S within ±0.5.
    pub const YES: Self = linear(
        "YES",
        ["Y", "E", "S"],
        [[0.253, 0.684, 0.063], [0.5, -0.5, 0.0], [0.25, 0.25, -0.5]],
    );

    /// Every space with a fixed matrix. Lpy's depends on the primaries: see [`LinearSpace::lpy`].
    pub const ALL: &'static [Self] = &[
        Self::ICAS,
        Self::HSI,
        Self::OHTA,
        Self::YUV,
        Self::YIQ,
        Self::YCRCB,
        Self::PHOTO_YCC,
        Self::YES,
    ];

    /// One of [`LinearSpace::ALL`] by name, whatever its case, spaces, hyphens and underscores.
    /// `ohta` and `i1i2i3` each name Ohta's space.
    ///
    /// ```
    /// use icas_core::spaces::LinearSpace;
    /// assert_eq!(LinearSpace::named("photo-ycc"), Some(LinearSpace::PHOTO_YCC));
    /// assert_eq!(LinearSpace::named("cmyk"), None);
    /// ```
    pub fn named(name: &str) -> Option<Self> {
        let aliases = [("ohta", Self::OHTA), ("i1i2i3", Self::OHTA)];
        find(
            name,
            Self::ALL
                .iter()
                .map(|space| (space.name, *space))
                .chain(aliases),
        )
    }
}

const D65: Xyz = Chromaticity::D65.to_xyz();

const fn rgb(
    name: &'static str,
    [r, g, b]: [[f64; 2]; 3],
    white: Xyz,
    transfer: Transfer,
) -> RgbSpace {
    let primaries = [
        Chromaticity::new(r[0], r[1]),
        Chromaticity::new(g[0], g[1]),
        Chromaticity::new(b[0], b[1]),
    ];
    RgbSpace {
        name,
        primaries,
        white,
        transfer,
    }
}

impl RgbSpace {
    /// sRGB, with a D65 white.
    pub const SRGB: Self = rgb(
        "sRGB",
        [[0.64, 0.33], [0.30, 0.60], [0.15, 0.06]],
        D65,
        Transfer::Srgb,
    );

    /// Adobe RGB (1998), with a D65 white and a gamma of 563/256.
    pub const ADOBE_RGB: Self = rgb(
        "Adobe RGB",
        [[0.64, 0.33], [0.21, 0.71], [0.15, 0.06]],
        D65,
        Transfer::Gamma(563.0 / 256.0),
    );

    /// Display P3, with a D65 white and sRGB's curve.
    pub const DISPLAY_P3: Self = rgb(
        "Display P3",
        [[0.68, 0.32], [0.265, 0.69], [0.15, 0.06]],
        D65,
        Transfer::Srgb,
    );

    /// ProPhoto RGB (ROMM), with [`Xyz::D50`] as white.
    pub const PROPHOTO: Self = rgb(
        "ProPhoto",
        [[0.7347, 0.2653], [0.1596, 0.8404], [0.0366, 0.0001]],
        Xyz::D50,
        Transfer::ProPhoto,
    );

    /// Every RGB space with a name.
    pub const ALL: &'static [Self] = &[
        Self::SRGB,
        Self::ADOBE_RGB,
        Self::DISPLAY_P3,
        Self::PROPHOTO,
    ];

    /// One of [`RgbSpace::ALL`] by name, whatever its case, spaces, hyphens and underscores.
    /// `adobe`, `p3` and `prophoto-rgb` are understood too.
    pub fn named(name: &str) -> Option<Self> {
        let aliases = [
            ("adobe", Self::ADOBE_RGB),
            ("p3", Self::DISPLAY_P3),
            ("prophoto-rgb", Self::PROPHOTO),
        ];
        find(
            name,
            Self::ALL
                .iter()
                .map(|space| (space.name, *space))
                .chain(aliases),
        )
    }
}

fn find<T>(wanted: &str, mut spaces: impl Iterator<Item = (&'static str, T)>) -> Option<T> {
    spaces
        .find(|(name, _)| letters(name).eq(letters(wanted)))
        .map(|(_, space)| space)
}

fn letters(name: &str) -> impl Iterator<Item = u8> {
    name.bytes()
        .filter(|byte| !b" -_".contains(byte))
        .map(|byte| byte.to_ascii_lowercase())
}
