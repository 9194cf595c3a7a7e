//! A use of everything that icas-core 0.1.0 made public, with the type that it had.

use icas_core::*;

// spaces::Adaptation
const _: () = assert!(spaces::Adaptation::Bradford as usize == 0);
const _: () = assert!(spaces::Adaptation::VonKries as usize == 1);
const _: () = assert!(spaces::Adaptation::Absolute as usize == 2);
fn spaces_adaptation_matrix(it: spaces::Adaptation, from: Xyz, to: Xyz) -> Result<Matrix3, Error> {
    spaces::Adaptation::matrix(it, from, to)
}
implements!(spaces::Adaptation: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq);

// spaces::Canonical
fn spaces_canonical_new(matrix: Matrix3) -> Result<spaces::Canonical, Error> { spaces::Canonical::new(matrix) }
fn spaces_canonical_shears(it: &spaces::Canonical) -> [f64; 3] { spaces::Canonical::shears(it) }
fn spaces_canonical_orthogonal_matrix(it: &spaces::Canonical) -> Matrix3 { spaces::Canonical::orthogonal_matrix(it) }
fn spaces_canonical_matrix(it: &spaces::Canonical) -> Matrix3 { spaces::Canonical::matrix(it) }
fn spaces_canonical_swaps_c_and_s(it: &spaces::Canonical) -> bool { spaces::Canonical::swaps_c_and_s(it) }
fn spaces_canonical_angle_degrees(it: &spaces::Canonical) -> f64 { spaces::Canonical::angle_degrees(it) }
fn spaces_canonical_rotation(it: &spaces::Canonical) -> Matrix3 { spaces::Canonical::rotation(it) }
implements!(spaces::Canonical: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq);

// spaces::RgbConversion
fn spaces_rgb_conversion_new(
    from: &spaces::RgbSpace,
    to: &spaces::RgbSpace,
    adaptation: spaces::Adaptation,
) -> spaces::RgbConversion {
    spaces::RgbConversion::new(from, to, adaptation)
}
fn spaces_rgb_conversion_matrix(it: &spaces::RgbConversion) -> Matrix3 { spaces::RgbConversion::matrix(it) }
fn spaces_rgb_conversion_convert(it: &spaces::RgbConversion, rgb: [f64; 3]) -> [f64; 3] {
    spaces::RgbConversion::convert(it, rgb)
}
fn spaces_rgb_conversion_convert_pixels(
    it: &spaces::RgbConversion,
    from: &[[f32; 3]],
    to: &mut [[f32; 3]],
) -> Result<(), Error> {
    spaces::RgbConversion::convert_pixels(it, from, to)
}
implements!(spaces::RgbConversion: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq);

// spaces::LinearSpace
fn spaces_linear_space_canonical(it: &spaces::LinearSpace) -> Result<spaces::Canonical, Error> {
    spaces::LinearSpace::canonical(it)
}
const _: spaces::LinearSpace = spaces::LinearSpace::ICAS;
const _: spaces::LinearSpace = spaces::LinearSpace::HSI;
const _: spaces::LinearSpace = spaces::LinearSpace::OHTA;
const _: spaces::LinearSpace = spaces::LinearSpace::YUV;
const _: spaces::LinearSpace = spaces::LinearSpace::YIQ;
const _: spaces::LinearSpace = spaces::LinearSpace::YCRCB;
const _: spaces::LinearSpace = spaces::LinearSpace::PHOTO_YCC;
const _: spaces::LinearSpace = spaces::LinearSpace::YES;
const _: &'static [spaces::LinearSpace] = spaces::LinearSpace::ALL;
fn spaces_linear_space_named(name: &str) -> Option<spaces::LinearSpace> { spaces::LinearSpace::named(name) }
fn spaces_linear_space_new(matrix: Matrix3) -> Result<spaces::LinearSpace, Error> { spaces::LinearSpace::new(matrix) }
fn spaces_linear_space_name(it: &spaces::LinearSpace) -> &str { spaces::LinearSpace::name(it) }
fn spaces_linear_space_channels(it: &spaces::LinearSpace) -> [&str; 3] { spaces::LinearSpace::channels(it) }
fn spaces_linear_space_matrix(it: &spaces::LinearSpace) -> Matrix3 { spaces::LinearSpace::matrix(it) }
fn spaces_linear_space_inverse_matrix(it: &spaces::LinearSpace) -> Matrix3 { spaces::LinearSpace::inverse_matrix(it) }
fn spaces_linear_space_forward(it: &spaces::LinearSpace, rgb: [f64; 3]) -> [f64; 3] {
    spaces::LinearSpace::forward(it, rgb)
}
fn spaces_linear_space_backward(it: &spaces::LinearSpace, color: [f64; 3]) -> [f64; 3] {
    spaces::LinearSpace::backward(it, color)
}
fn spaces_linear_space_forward_pixels(
    it: &spaces::LinearSpace,
    rgb: &[[f32; 3]],
    to: &mut [[f32; 3]],
) -> Result<(), Error> {
    spaces::LinearSpace::forward_pixels(it, rgb, to)
}
fn spaces_linear_space_backward_pixels(
    it: &spaces::LinearSpace,
    from: &[[f32; 3]],
    rgb: &mut [[f32; 3]],
) -> Result<(), Error> {
    spaces::LinearSpace::backward_pixels(it, from, rgb)
}
fn spaces_linear_space_lpy(space: &spaces::RgbSpace) -> Result<spaces::LinearSpace, Error> {
    spaces::LinearSpace::lpy(space)
}
fn spaces_linear_space_lpy_from_weights(weights: [f64; 3]) -> Result<spaces::LinearSpace, Error> {
    spaces::LinearSpace::lpy_from_weights(weights)
}
fn spaces_linear_space_polar(it: &spaces::LinearSpace, rgb: [f64; 3]) -> spaces::Polar {
    spaces::LinearSpace::polar(it, rgb)
}
fn spaces_linear_space_polar_backward(it: &spaces::LinearSpace, color: spaces::Polar) -> [f64; 3] {
    spaces::LinearSpace::polar_backward(it, color)
}
fn spaces_linear_space_polar_pixels(
    it: &spaces::LinearSpace,
    rgb: &[[f32; 3]],
    to: &mut [[f32; 3]],
    unit: spaces::HueUnit,
) -> Result<(), Error> {
    spaces::LinearSpace::polar_pixels(it, rgb, to, unit)
}
fn spaces_linear_space_polar_backward_pixels(
    it: &spaces::LinearSpace,
    from: &[[f32; 3]],
    rgb: &mut [[f32; 3]],
    unit: spaces::HueUnit,
) -> Result<(), Error> {
    spaces::LinearSpace::polar_backward_pixels(it, from, rgb, unit)
}
implements!(spaces::LinearSpace: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq);

// spaces::HueUnit
const _: () = assert!(spaces::HueUnit::Degrees as usize == 0);
const _: () = assert!(spaces::HueUnit::Radians as usize == 1);
implements!(spaces::HueUnit: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq);

// spaces::Polar
fn spaces_polar_new(achromatic: f64, chroma: f64, hue: f64, unit: spaces::HueUnit) -> spaces::Polar {
    spaces::Polar::new(achromatic, chroma, hue, unit)
}
fn spaces_polar_achromatic(it: spaces::Polar) -> f64 { spaces::Polar::achromatic(it) }
fn spaces_polar_chroma(it: spaces::Polar) -> f64 { spaces::Polar::chroma(it) }
fn spaces_polar_hue(it: spaces::Polar, unit: spaces::HueUnit) -> f64 { spaces::Polar::hue(it, unit) }
fn spaces_polar_saturation(it: spaces::Polar) -> f64 { spaces::Polar::saturation(it) }
implements!(spaces::Polar: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + Default + PartialEq);

// spaces::Chromaticity
fn spaces_chromaticity_field_x(it: spaces::Chromaticity) -> f64 { it.x }
fn spaces_chromaticity_field_y(it: spaces::Chromaticity) -> f64 { it.y }
const _: spaces::Chromaticity = spaces::Chromaticity::D65;
const fn spaces_chromaticity_new(x: f64, y: f64) -> spaces::Chromaticity { spaces::Chromaticity::new(x, y) }
const fn spaces_chromaticity_to_xyz(it: spaces::Chromaticity) -> Xyz { spaces::Chromaticity::to_xyz(it) }
implements!(spaces::Chromaticity: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq);

// spaces::RgbSpace
const _: spaces::RgbSpace = spaces::RgbSpace::SRGB;
const _: spaces::RgbSpace = spaces::RgbSpace::ADOBE_RGB;
const _: spaces::RgbSpace = spaces::RgbSpace::DISPLAY_P3;
const _: spaces::RgbSpace = spaces::RgbSpace::PROPHOTO;
const _: &'static [spaces::RgbSpace] = spaces::RgbSpace::ALL;
fn spaces_rgb_space_named(name: &str) -> Option<spaces::RgbSpace> { spaces::RgbSpace::named(name) }
fn spaces_rgb_space_new(
    primaries: [spaces::Chromaticity; 3],
    white: Xyz,
    transfer: spaces::Transfer,
) -> Result<spaces::RgbSpace, Error> {
    spaces::RgbSpace::new(primaries, white, transfer)
}
const fn spaces_rgb_space_linear(it: spaces::RgbSpace) -> spaces::RgbSpace { spaces::RgbSpace::linear(it) }
fn spaces_rgb_space_name(it: &spaces::RgbSpace) -> &str { spaces::RgbSpace::name(it) }
fn spaces_rgb_space_primaries(it: &spaces::RgbSpace) -> [spaces::Chromaticity; 3] { spaces::RgbSpace::primaries(it) }
fn spaces_rgb_space_white(it: &spaces::RgbSpace) -> Xyz { spaces::RgbSpace::white(it) }
fn spaces_rgb_space_transfer(it: &spaces::RgbSpace) -> spaces::Transfer { spaces::RgbSpace::transfer(it) }
fn spaces_rgb_space_matrix(it: &spaces::RgbSpace) -> Matrix3 { spaces::RgbSpace::matrix(it) }
fn spaces_rgb_space_inverse_matrix(it: &spaces::RgbSpace) -> Matrix3 { spaces::RgbSpace::inverse_matrix(it) }
fn spaces_rgb_space_luminance_weights(it: &spaces::RgbSpace) -> [f64; 3] { spaces::RgbSpace::luminance_weights(it) }
fn spaces_rgb_space_rgb_to_lab(it: &spaces::RgbSpace, rgb: [f64; 3]) -> Lab { spaces::RgbSpace::rgb_to_lab(it, rgb) }
fn spaces_rgb_space_lab_to_rgb(it: &spaces::RgbSpace, lab: Lab) -> [f64; 3] { spaces::RgbSpace::lab_to_rgb(it, lab) }
implements!(spaces::RgbSpace: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq);

// spaces::Transfer
const _: spaces::Transfer = spaces::Transfer::Linear;
fn build_spaces_transfer_gamma(v0: f64) -> spaces::Transfer { spaces::Transfer::Gamma(v0) }
const _: spaces::Transfer = spaces::Transfer::Srgb;
const _: spaces::Transfer = spaces::Transfer::ProPhoto;
fn spaces_transfer_decode(it: spaces::Transfer, value: f64) -> f64 { spaces::Transfer::decode(it, value) }
fn spaces_transfer_encode(it: spaces::Transfer, light: f64) -> f64 { spaces::Transfer::encode(it, light) }
implements!(spaces::Transfer: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq);

// Lab
fn build_lab(l: f64, a: f64, b: f64) -> Lab { Lab { l, a, b } }
const fn lab_new(l: f64, a: f64, b: f64) -> Lab { Lab::new(l, a, b) }
fn lab_to_xyz(it: Lab) -> Xyz { Lab::to_xyz(it) }
fn lab_chroma(it: Lab) -> f64 { Lab::chroma(it) }
fn lab_delta_e(it: Lab, other: Lab) -> f64 { Lab::delta_e(it, other) }
implements!(Lab: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + Default + PartialEq + From<[f64; 3]>);
implements!([f64; 3]: From<Lab>);

// Xyz
fn build_xyz(x: f64, y: f64, z: f64) -> Xyz { Xyz { x, y, z } }
const _: Xyz = Xyz::D50;
const fn xyz_new(x: f64, y: f64, z: f64) -> Xyz { Xyz::new(x, y, z) }
fn xyz_to_lab(it: Xyz) -> Lab { Xyz::to_lab(it) }
implements!(Xyz: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + Default + PartialEq + From<[f64; 3]>);
implements!([f64; 3]: From<Xyz>);

// Error
fn build_error_ink_count(v0: usize) -> Error { Error::InkCount(v0) }
const _: Error = Error::NotAColor;
fn build_error_gray_ink(v0: usize) -> Error { Error::GrayInk(v0) }
fn build_error_same_hue(v0: usize, v1: usize) -> Error { Error::SameHue(v0, v1) }
fn build_error_hue_gap(from: usize, to: usize, degrees: f64) -> Error { Error::HueGap { from, to, degrees } }
fn build_error_folded_sector(v0: usize, v1: usize) -> Error { Error::FoldedSector(v0, v1) }
const _: Error = Error::SingularMatrix;
const _: Error = Error::NotAchromatic;
const _: Error = Error::Primaries;
const _: Error = Error::WhitePoint;
fn build_error_gamma(v0: f64) -> Error { Error::Gamma(v0) }
const _: Error = Error::LuminanceWeights;
fn build_error_length(needed: usize, found: usize) -> Error { Error::Length { needed, found } }
implements!(Error: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + std::error::Error + std::fmt::Display);

// Icas
fn build_icas(i: f64, c: f64, s: f64) -> Icas { Icas { i, c, s } }
const _: Matrix3 = Icas::MATRIX;
const _: Icas = Icas::WHITE;
const fn icas_new(i: f64, c: f64, s: f64) -> Icas { Icas::new(i, c, s) }
fn icas_from_rgb(value: [f64; 3]) -> Icas { Icas::from_rgb(value) }
fn icas_to_rgb(it: Icas) -> [f64; 3] { Icas::to_rgb(it) }
fn icas_hue(it: Icas) -> f64 { Icas::hue(it) }
fn icas_chroma(it: Icas) -> f64 { Icas::chroma(it) }
implements!(Icas: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + Default + PartialEq + From<[f64; 3]>);
implements!([f64; 3]: From<Icas>);

// Matrix3
fn build_matrix3(v0: [[f64; 3]; 3]) -> Matrix3 { Matrix3(v0) }
const _: Matrix3 = Matrix3::IDENTITY;
const fn matrix3_diagonal(value: [f64; 3]) -> Matrix3 { Matrix3::diagonal(value) }
fn matrix3_transpose(it: &Matrix3) -> Matrix3 { Matrix3::transpose(it) }
fn matrix3_determinant(it: &Matrix3) -> f64 { Matrix3::determinant(it) }
fn matrix3_inverse(it: &Matrix3) -> Option<Matrix3> { Matrix3::inverse(it) }
fn matrix3_apply(it: &Matrix3, from: &[[f32; 3]], to: &mut [[f32; 3]]) -> Result<(), Error> {
    Matrix3::apply(it, from, to)
}
fn matrix3_apply_with(it: &Matrix3, from: &[[f32; 3]], to: &mut [[f32; 3]], backend: Backend) -> Result<(), Error> {
    Matrix3::apply_with(it, from, to, backend)
}
implements!(Matrix3: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + std::ops::Mul<[f64; 3]> + std::ops::Mul);

fn call_neugebauer<const N: usize>(areas: [f64; N], overprint: impl Fn(usize) -> [f64; 3]) -> [f64; 3] {
    neugebauer(areas, overprint)
}

// Backend
const _: Backend = Backend::PORTABLE;
fn backend_widest() -> Backend { Backend::widest() }
fn backend_available() -> Vec<Backend> { Backend::available() }
fn backend_named(name: &str) -> Option<Backend> { Backend::named(name) }
fn backend_name(it: Backend) -> &'static str { Backend::name(it) }
implements!(Backend: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq + Default + std::fmt::Display);

// Mix
fn build_mix(sector: usize, areas: [f64; 2], black: f64) -> Mix { Mix { sector, areas, black } }
implements!(Mix: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + Default + PartialEq);

// Solver
fn solver_new(paper: Icas, solids: &[Icas], overprint: impl FnMut(usize, usize) -> Icas) -> Result<Solver, Error> {
    Solver::new(paper, solids, overprint)
}
fn solver_sectors(it: &Solver) -> impl ExactSizeIterator<Item = [usize; 2]> + '_ { Solver::sectors(it) }
fn solver_color(it: &Solver, mix: Mix) -> Icas { Solver::color(it, mix) }
fn solver_solve(it: &Solver, color: Icas) -> Mix { Solver::solve(it, color) }
fn solver_solve_slice(it: &Solver, colors: &[[f32; 3]], inks: &mut [f32], backend: Backend) -> Result<(), Error> {
    Solver::solve_slice(it, colors, inks, backend)
}
implements!(Solver: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug);
