//! From samples as files store them to colours on paper, alpha and spots.
//!
//! A sample is freed of its differencing (`predictor`) and widened (`unpack`). Its pixel is then
//! brought to its colour model's one encoding (`recode`), and split into its layers (`layers`).

mod layers;
mod predictor;
mod recode;
mod unpack;
mod value;
mod ycbcr;

pub(super) use layers::{Alpha, AlphaKind, Layering, Plane};
pub(super) use predictor::{Predictor, RowCoding, restore};
pub(super) use recode::{Encoding, Recode};
pub(super) use unpack::{Depth, interleave, rescale};
pub(super) use value::to_native_order;
pub(super) use ycbcr::YCbCr;
