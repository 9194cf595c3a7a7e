//! A use of everything that icas-profile 0.1.0 made public, with the type that it had.

use icas_profile::Backend as _;
use icas_profile::Lab as _;
use icas_profile::*;

// icc::Version
const _: () = assert!(icc::Version::V2 as usize == 0);
const _: () = assert!(icc::Version::V4 as usize == 1);
implements!(icc::Version: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq);

fn call_icc_output_profile(press: &Press, options: &Options, version: icc::Version) -> Result<Vec<u8>, Error> {
    icc::output_profile(press, options, version)
}

fn call_icc_device_link(
    press: &Press,
    source: &Source,
    options: &Options,
    version: icc::Version,
) -> Result<Vec<u8>, Error> {
    icc::device_link(press, source, options, version)
}

fn call_icc_embedded_profile(press: &Press, cache: &Cache) -> Result<Option<Vec<u8>>, Error> {
    icc::embedded_profile(press, cache)
}

// Cache
const _: Cache = Cache::NONE;
fn cache_in_folder(folder: impl Into<std::path::PathBuf>) -> Cache { Cache::in_folder(folder) }
implements!(Cache: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug + Default + PartialEq + Eq);

// Error
fn build_error_measurements(v0: MeasurementError) -> Error { Error::Measurements(v0) }
fn build_error_fit(v0: String) -> Error { Error::Fit(v0) }
fn build_error_press_file(v0: String) -> Error { Error::PressFile(v0) }
fn build_error_unknown_press(v0: String) -> Error { Error::UnknownPress(v0) }
fn build_error_inks(v0: String) -> Error { Error::Inks(v0) }
fn build_error_profile(v0: String) -> Error { Error::Profile(v0) }
fn build_error_option(v0: String) -> Error { Error::Option(v0) }
fn build_error_layout(source_space: &'static str, pixels: &'static str) -> Error {
    Error::Layout { source_space, pixels }
}
fn build_error_buffer_size(buffer: &'static str, needed: usize, found: usize) -> Error {
    Error::BufferSize { buffer, needed, found }
}
fn build_error_stride(buffer: &'static str, stride: usize, row: usize) -> Error {
    Error::Stride { buffer, stride, row }
}
fn build_error_plane_count(needed: usize, found: usize) -> Error { Error::PlaneCount { needed, found } }
const _: Error = Error::Cancelled;
implements!(Error: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug + std::error::Error + std::fmt::Display + From<MeasurementError>);

// Match
fn match_field_areas(it: Match) -> Vec<f64> { it.areas }
fn match_field_printed(it: Match) -> icas_core::Lab { it.printed }
fn match_field_in_gamut(it: Match) -> bool { it.in_gamut }
implements!(Match: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug + PartialEq);

// Matcher
fn matcher_new<'a>(press: &'a Press, options: &Options) -> Result<Matcher<'a>, Error> { Matcher::new(press, options) }
fn matcher_find<'a>(it: &Matcher<'a>, color: icas_core::Lab) -> Match { Matcher::find(it, color) }
implements!(Matcher<'static>: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe);

// MeasurementError
const _: MeasurementError = MeasurementError::TooLarge;
const _: MeasurementError = MeasurementError::TooManyPatches;
fn build_measurement_error_unknown_format(v0: &'static str) -> MeasurementError { MeasurementError::UnknownFormat(v0) }
fn measurement_error_cut_off_line(it: MeasurementError) -> Option<usize> {
    match it {
        MeasurementError::CutOff { line, .. } => Some(line),
        _ => None,
    }
}
const _: MeasurementError = MeasurementError::NoPatches;
const _: MeasurementError = MeasurementError::Monitor;
const _: MeasurementError = MeasurementError::Rgb;
const _: MeasurementError = MeasurementError::Unmeasured;
const _: MeasurementError = MeasurementError::NoInkValues;
fn build_measurement_error_ink_count(v0: usize) -> MeasurementError { MeasurementError::InkCount(v0) }
fn build_measurement_error_colorimetry(v0: String) -> MeasurementError { MeasurementError::Colorimetry(v0) }
fn measurement_error_invalid_line(it: MeasurementError) -> Option<Option<usize>> {
    match it {
        MeasurementError::Invalid { line, .. } => Some(line),
        _ => None,
    }
}
fn measurement_error_invalid_problem(it: MeasurementError) -> Option<String> {
    match it {
        MeasurementError::Invalid { problem, .. } => Some(problem),
        _ => None,
    }
}
fn build_measurement_error_mismatch(v0: String) -> MeasurementError { MeasurementError::Mismatch(v0) }
fn measurement_error_in_file_index(it: MeasurementError) -> Option<usize> {
    match it {
        MeasurementError::InFile { index, .. } => Some(index),
        _ => None,
    }
}
fn measurement_error_in_file_error(it: MeasurementError) -> Option<Box<MeasurementError>> {
    match it {
        MeasurementError::InFile { error, .. } => Some(error),
        _ => None,
    }
}
implements!(MeasurementError: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::error::Error + std::fmt::Display);
implements!(Error: From<MeasurementError>);

// Measurements
const _: usize = Measurements::MAX_BYTES;
const _: usize = Measurements::MAX_PATCHES;
fn measurements_parse(bytes: &[u8]) -> Result<Measurements, MeasurementError> { Measurements::parse(bytes) }
fn measurements_parse_pair(reference: &[u8], measured: &[u8]) -> Result<Measurements, MeasurementError> {
    Measurements::parse_pair(reference, measured)
}
fn measurements_new(ink_names: Vec<String>, patches: Vec<Patch>) -> Result<Measurements, MeasurementError> {
    Measurements::new(ink_names, patches)
}
fn measurements_ink_names(it: &Measurements) -> &[String] { Measurements::ink_names(it) }
fn measurements_patches(it: &Measurements) -> &[Patch] { Measurements::patches(it) }
fn measurements_name(it: &Measurements) -> Option<&str> { Measurements::name(it) }
fn measurements_originator(it: &Measurements) -> Option<&str> { Measurements::originator(it) }
fn measurements_ink_limit(it: &Measurements) -> Option<f64> { Measurements::ink_limit(it) }
fn measurements_warnings(it: &Measurements) -> &[String] { Measurements::warnings(it) }
implements!(Measurements: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug);

// Patch
fn patch_field_id(it: Patch) -> String { it.id }
fn patch_field_line(it: Patch) -> Option<usize> { it.line }
fn patch_field_inks(it: Patch) -> Vec<f64> { it.inks }
fn patch_field_lab(it: Patch) -> icas_core::Lab { it.lab }
fn patch_new(id: impl Into<String>, inks: Vec<f64>, lab: icas_core::Lab) -> Patch { Patch::new(id, inks, lab) }
implements!(Patch: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug + PartialEq);

// Black
const _: () = assert!(Black::MinInk as usize == 0);
const _: () = assert!(Black::Heavy as usize == 1);
const _: () = assert!(Black::Medium as usize == 2);
const _: () = assert!(Black::Light as usize == 3);
implements!(Black: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq);

// Intent
const _: () = assert!(Intent::Relative as usize == 0);
const _: () = assert!(Intent::Perceptual as usize == 1);
const _: () = assert!(Intent::Absolute as usize == 2);
implements!(Intent: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq);

// Model
const _: () = assert!(Model::Measured as usize == 0);
const _: () = assert!(Model::Analytic as usize == 1);
implements!(Model: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq);

// Options
fn options_field_model(it: Options) -> Model { it.model }
fn options_field_intent(it: Options) -> Intent { it.intent }
fn options_field_black_point_compensation(it: Options) -> bool { it.black_point_compensation }
fn options_field_black(it: Options) -> Black { it.black }
fn options_field_black_start(it: Options) -> Option<Percent> { it.black_start }
fn options_field_max_black(it: Options) -> Percent { it.max_black }
fn options_field_keep_black(it: Options) -> bool { it.keep_black }
fn options_field_ink_limit(it: Options) -> Option<Percent> { it.ink_limit }
fn options_field_min_dot(it: Options) -> Percent { it.min_dot }
fn options_field_backend(it: Options) -> icas_core::Backend { it.backend }
fn options_field_cache(it: Options) -> Cache { it.cache }
fn options_check(it: &Options) -> Result<(), Error> { Options::check(it) }
implements!(Options: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Default);

// Percent
fn build_percent(v0: f64) -> Percent { Percent(v0) }
implements!(Percent: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + Default + PartialEq + PartialOrd + std::fmt::Display);

// Fit
fn fit_field_press(it: Fit) -> Press { it.press }
fn fit_field_suspects(it: Fit) -> Vec<Suspect> { it.suspects }
fn fit_new(measurements: &Measurements) -> Result<Fit, Error> { Fit::new(measurements) }
implements!(Fit: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug);

// FitError
fn fit_error_field_patches(it: FitError) -> usize { it.patches }
fn fit_error_field_mean(it: FitError) -> f64 { it.mean }
fn fit_error_field_p95(it: FitError) -> f64 { it.p95 }
fn fit_error_field_max(it: FitError) -> f64 { it.max }
implements!(FitError: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq);

// Ink
fn ink_name(it: &Ink) -> &str { Ink::name(it) }
fn ink_letter(it: &Ink) -> char { Ink::letter(it) }
fn ink_solid(it: &Ink) -> icas_core::Lab { Ink::solid(it) }
fn ink_gamma(it: &Ink) -> f64 { Ink::gamma(it) }
fn ink_ramp(it: &Ink) -> &[[f64; 2]] { Ink::ramp(it) }
implements!(Ink: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug + PartialEq);

// Press
fn press_built_in_names() -> impl Iterator<Item = &'static str> { Press::built_in_names() }
fn press_built_in(name: &str) -> Result<Press, Error> { Press::built_in(name) }
fn press_from_bytes(bytes: &[u8]) -> Result<Press, Error> { Press::from_bytes(bytes) }
fn press_from_bytes_cached(bytes: &[u8], cache: &Cache) -> Result<Press, Error> {
    Press::from_bytes_cached(bytes, cache)
}
fn press_to_bytes(it: &Press) -> Vec<u8> { Press::to_bytes(it) }
fn press_with_inks(it: &Press, inks: &str) -> Result<Press, Error> { Press::with_inks(it, inks) }
fn press_named(it: Press, name: &str, description: &str) -> Press { Press::named(it, name, description) }
fn press_credited(it: Press, credit: &str) -> Press { Press::credited(it, credit) }
fn press_with_ink_limit(it: Press, limit: Percent) -> Result<Press, Error> { Press::with_ink_limit(it, limit) }
fn press_name(it: &Press) -> &str { Press::name(it) }
fn press_description(it: &Press) -> &str { Press::description(it) }
fn press_credit(it: &Press) -> &str { Press::credit(it) }
fn press_inks(it: &Press) -> &[Ink] { Press::inks(it) }
fn press_black(it: &Press) -> usize { Press::black(it) }
fn press_ink_limit(it: &Press) -> Percent { Press::ink_limit(it) }
fn press_paper(it: &Press) -> icas_core::Lab { Press::paper(it) }
fn press_fit_error(it: &Press) -> Option<FitError> { Press::fit_error(it) }
fn press_warnings(it: &Press) -> &[String] { Press::warnings(it) }
fn press_predict(it: &Press, areas: &[f64]) -> icas_core::Lab { Press::predict(it, areas) }
fn press_to_absolute(it: &Press, relative: icas_core::Lab) -> icas_core::Lab { Press::to_absolute(it, relative) }
fn press_to_relative(it: &Press, absolute: icas_core::Lab) -> icas_core::Lab { Press::to_relative(it, absolute) }
fn press_gamma(it: &Press) -> f64 { Press::gamma(it) }
fn press_to_icas(it: &Press, color: icas_core::Lab) -> icas_core::Icas { Press::to_icas(it, color) }
fn press_solver(it: &Press) -> Result<icas_core::Solver, Error> { Press::solver(it) }
implements!(Press: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug);

// Suspect
fn suspect_field_patch(it: Suspect) -> Patch { it.patch }
fn suspect_field_expected(it: Suspect) -> icas_core::Lab { it.expected }
implements!(Suspect: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug + PartialEq);

// Band
fn band_new<'a, T: SampleType>(samples: &'a [T], layout: Layout, width: usize, height: usize) -> Band<'a> {
    Band::new(samples, layout, width, height)
}
fn band_from_bytes<'a>(bytes: &'a [u8], sample: Sample, layout: Layout, width: usize, height: usize) -> Band<'a> {
    Band::from_bytes(bytes, sample, layout, width, height)
}
fn band_with_stride<'a>(it: Band<'a>, bytes: usize) -> Band<'a> { Band::with_stride(it, bytes) }
implements!(Band<'static>: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy);

// Layout
const _: () = assert!(Layout::Rgb as usize == 0);
const _: () = assert!(Layout::Bgr as usize == 1);
const _: () = assert!(Layout::Rgba as usize == 2);
const _: () = assert!(Layout::Bgra as usize == 3);
const _: () = assert!(Layout::Gray as usize == 4);
const _: () = assert!(Layout::Lab as usize == 5);
const _: () = assert!(Layout::Cmyk as usize == 6);
fn layout_channels(it: Layout) -> usize { Layout::channels(it) }
fn layout_space(it: Layout) -> Space { Layout::space(it) }
implements!(Layout: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq);

// Plates
fn plates_chunky<'a, T: SampleType>(samples: &'a mut [T]) -> Plates<'a> { Plates::chunky(samples) }
fn plates_planar<'a, T: SampleType>(planes: impl IntoIterator<Item = &'a mut [T]>) -> Plates<'a> {
    Plates::planar(planes)
}
fn plates_chunky_bytes<'a>(bytes: &'a mut [u8], sample: Sample) -> Plates<'a> { Plates::chunky_bytes(bytes, sample) }
fn plates_planar_bytes<'a>(planes: impl IntoIterator<Item = &'a mut [u8]>, sample: Sample) -> Plates<'a> {
    Plates::planar_bytes(planes, sample)
}
fn plates_with_stride<'a>(it: Plates<'a>, bytes: usize) -> Plates<'a> { Plates::with_stride(it, bytes) }
implements!(Plates<'static>: Send + Sync + Unpin + std::panic::RefUnwindSafe);

// Sample
const _: () = assert!(Sample::U8 as usize == 0);
const _: () = assert!(Sample::U16 as usize == 1);
const _: () = assert!(Sample::F32 as usize == 2);
fn sample_bytes(it: Sample) -> usize { Sample::bytes(it) }
implements!(Sample: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq);

fn sample_type<T: SampleType>() {}
const _: fn() = sample_type::<u8>;
const _: fn() = sample_type::<u16>;
const _: fn() = sample_type::<f32>;

// Separator
fn separator_separate_parallel(
    it: &Separator,
    band: Band<'_>,
    plates: Plates<'_>,
    progress: impl FnMut(usize) -> std::ops::ControlFlow<()> + Send,
) -> Result<(), Error> {
    Separator::separate_parallel(it, band, plates, progress)
}
fn separator_new(press: &Press, source: &Source, options: &Options) -> Result<Separator, Error> {
    Separator::new(press, source, options)
}
fn separator_ink_count(it: &Separator) -> usize { Separator::ink_count(it) }
fn separator_backend(it: &Separator) -> icas_core::Backend { Separator::backend(it) }
fn separator_with_backend(it: Separator, backend: icas_core::Backend) -> Separator {
    Separator::with_backend(it, backend)
}
fn separator_separate(it: &Separator, band: Band<'_>, plates: Plates<'_>) -> Result<(), Error> {
    Separator::separate(it, band, plates)
}
implements!(Separator: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug);

// Source
fn source_srgb() -> Source { Source::srgb() }
fn source_lab() -> Source { Source::lab() }
fn source_from_icc(bytes: &[u8]) -> Result<Source, Error> { Source::from_icc(bytes) }
fn source_cmyk_of(press: &Press) -> Result<Source, Error> { Source::cmyk_of(press) }
fn source_space(it: &Source) -> Space { Source::space(it) }
fn source_name(it: &Source) -> &str { Source::name(it) }
fn source_to_lab(it: &Source, values: &[f64]) -> Result<Vec<icas_core::Lab>, Error> { Source::to_lab(it, values) }
implements!(Source: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug);

// Space
const _: () = assert!(Space::Gray as usize == 0);
const _: () = assert!(Space::Rgb as usize == 1);
const _: () = assert!(Space::Lab as usize == 2);
const _: () = assert!(Space::Cmyk as usize == 3);
fn space_name(it: Space) -> &'static str { Space::name(it) }
implements!(Space: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq + std::hash::Hash);
