//! CalGray, CalRGB and Lab: the spaces that a PDF defines by formula.

use icas_core::{Lab, Matrix3, Xyz};

use super::function::clamp;
use crate::error::{Result, damaged};
use crate::syntax::{Dict, Document};

/// From XYZ to the cone responses of the Bradford adaptation, as ICC profiles use it.
const BRADFORD: Matrix3 = Matrix3([
    [0.8951, 0.2664, -0.1614],
    [-0.7502, 1.7135, 0.0367],
    [0.0389, -0.0685, 1.0296],
]);

#[derive(Clone)]
pub(crate) enum Cie {
    Gray {
        gamma: f64,
    },
    Rgb {
        gamma: [f64; 3],
        to_d50: Matrix3,
    },
    /// With the ranges of a* and b*. The values are relative to the space's own white already.
    Lab([[f64; 2]; 2]),
}

impl Cie {
    pub(super) fn parse(document: &Document, family: &[u8], dict: &Dict) -> Result<Self> {
        let three = |key| document.numbers(dict, key)?.first_chunk::<3>().copied();
        Ok(match family {
            b"CalGray" => Self::Gray {
                gamma: document.get(dict, "Gamma").as_number().unwrap_or(1.0),
            },
            b"CalRGB" => {
                let columns = document.numbers(dict, "Matrix");
                let columns =
                    columns.and_then(|matrix| matrix.as_chunks().0.first_chunk().copied());
                let to_xyz = columns.map_or(Matrix3::IDENTITY, |rows| Matrix3(rows).transpose());
                let adaptation = three("WhitePoint").and_then(to_d50);
                Self::Rgb {
                    gamma: three("Gamma").unwrap_or([1.0; 3]),
                    to_d50: adaptation.ok_or_else(|| damaged("a CalRGB colour space"))? * to_xyz,
                }
            }
            _ => {
                let ranges = document.pairs(dict, "Range");
                let ranges = ranges.and_then(|ranges| ranges.first_chunk().copied());
                Self::Lab(ranges.unwrap_or([[-100.0, 100.0]; 2]))
            }
        })
    }

    pub(super) fn ranges(&self) -> Vec<[f64; 2]> {
        match self {
            Self::Gray { .. } => vec![[0.0, 1.0]],
            Self::Rgb { .. } => vec![[0.0, 1.0]; 3],
            Self::Lab([a, b]) => vec![[0.0, 100.0], *a, *b],
        }
    }

    pub(super) fn to_lab(&self, values: &[f32]) -> Lab {
        let linear = |index: usize, gamma: f64| clamp(values[index].into(), [0.0, 1.0]).powf(gamma);
        match self {
            Self::Gray { gamma } => {
                let y = linear(0, *gamma);
                Lab::new(Xyz::new(y, y, y).to_lab().l, 0.0, 0.0)
            }
            Self::Rgb { gamma, to_d50 } => {
                Xyz::from(*to_d50 * [0, 1, 2].map(|index| linear(index, gamma[index]))).to_lab()
            }
            Self::Lab([a, b]) => Lab::new(
                clamp(values[0].into(), [0.0, 100.0]),
                clamp(values[1].into(), *a),
                clamp(values[2].into(), *b),
            ),
        }
    }
}

fn to_d50(white: [f64; 3]) -> Option<Matrix3> {
    let from = BRADFORD * white;
    let to = BRADFORD * <[f64; 3]>::from(Xyz::D50);
    let scale = Matrix3::diagonal([0, 1, 2].map(|cone| to[cone] / from[cone]));
    let is_white = from.iter().all(|&response| response > 0.0);
    is_white.then_some(BRADFORD.inverse()? * scale * BRADFORD)
}

/// The sRGB grey, from 0 to 1, that has this L*.
pub(super) fn srgb_gray(lightness: f64) -> f64 {
    match Lab::new(lightness, 0.0, 0.0).to_xyz().y {
        y if y <= 0.003_130_8 => 12.92 * y,
        y => 1.055 * y.powf(1.0 / 2.4) - 0.055,
    }
}
