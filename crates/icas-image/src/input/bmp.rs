//! BMP. The `image` crate decodes it in one piece, but reads neither its resolution nor its colour
//! space, so those are read here.

use image::ImageDecoder;
use image::codecs::bmp::BmpDecoder;

use super::colorimetry::{self, Space, Transfer};
use super::error::guarded;
use super::file::{InputFile, ReadAt};
use super::header::{Header, Opened};
use super::pixels::Layering;
use super::raster::Stored;
use super::tags::Unit;
use super::{Color, Damage, InputError, ProfileFault, ReadOptions, Result, Sample, limits};

/// The information header follows the file header. Its longest form has 31 words of 32 bits.
const INFO_START: u64 = 14;
const INFO_WORDS: usize = 31;

/// The places of its fields, in words.
const PLANES_AND_BITS: usize = 3;
const COMPRESSION: usize = 4;
const PIXELS_A_METER: usize = 6;
const SPACE_TYPE: usize = 14;
const PRIMARIES: usize = 15;
const GAMMAS: usize = 24;
const PROFILE: usize = 28;

pub(super) fn open(file: InputFile, options: &ReadOptions) -> Result<Opened> {
    let error = |error| InputError::image_decoder("BMP", error);
    let decoder = guarded(|| BmpDecoder::new(file.section(0, file.len())).map_err(error))?;
    let (width, height) = decoder.dimensions();
    limits::check_size(width.into(), height.into())?;
    let bytes = decoder.total_bytes();
    limits::check_buffer(bytes)?;
    options.page_index(1)?;
    let info = info_words(&file)?;
    let is_run_length = matches!(info[COMPRESSION], 1 | 2);
    let bits = u64::from(info[PLANES_AND_BITS] >> 16);
    if !is_run_length && u64::from(width) * u64::from(height) * bits / 8 > file.len() {
        return Err(InputError::Truncated);
    }
    let layering = match decoder.color_type() {
        image::ColorType::Rgb8 => Layering::straight(Color::Rgb, Sample::U8, false),
        image::ColorType::Rgba8 => Layering::straight(Color::Rgb, Sample::U8, true),
        _ => return Err(Damage::Header { format: "BMP" }.into()),
    };

    let mut header = Header::new(width, height, layering);
    let [x, y] = [0, 1].map(|axis| info[PIXELS_A_METER + axis].cast_signed().into());
    header.resolution = Unit::Meter.resolution(x, y);
    header.space = space(&file, &info);
    let pixels = Stored::Whole(Box::new(move || {
        let mut pixels = limits::buffer(bytes)?;
        decoder.read_image(&mut pixels).map_err(error)?;
        Ok(pixels)
    }));
    Ok(Opened { header, pixels })
}

/// The information header, with zeros for the fields that its version lacks.
fn info_words(file: &InputFile) -> Result<[u32; INFO_WORDS]> {
    /// The oldest form is shorter than this, and has none of the fields that are wanted.
    const LEAST_WORDS: usize = 10;
    let mut words = [[0; 4]; INFO_WORDS];
    file.read_at(INFO_START, &mut words[0])?;
    let count = (u32::from_le_bytes(words[0]) as usize / 4).min(INFO_WORDS);
    if count >= LEAST_WORDS {
        file.read_at(INFO_START, words[..count].as_flattened_mut())?;
    }
    Ok(words.map(u32::from_le_bytes))
}

fn space(file: &InputFile, info: &[u32; INFO_WORDS]) -> std::result::Result<Space, ProfileFault> {
    match &info[SPACE_TYPE].to_be_bytes() {
        b"MBED" => {
            let [offset, length] = [0, 1].map(|word| u64::from(info[PROFILE + word]));
            let profile = (length <= limits::MAX_PROFILE_BYTES)
                .then(|| file.read_vec(INFO_START + offset, length).ok());
            profile
                .flatten()
                .map(Space::Profile)
                .ok_or(ProfileFault::OutOfBounds)
        }
        b"LINK" => Err(ProfileFault::Linked),
        b"sRGB" => Ok(Space::Srgb),
        [0, 0, 0, 0] if info[PRIMARIES..GAMMAS].iter().any(|&word| word != 0) => calibrated(info),
        _ => Ok(Space::Unstated),
    }
}

/// The header gives the X, Y and Z of each primary, and a gamma in 16.16 fixed point.
fn calibrated(info: &[u32; INFO_WORDS]) -> std::result::Result<Space, ProfileFault> {
    let chromaticity = |[x, y, z]: [f64; 3]| [x / (x + y + z), y / (x + y + z)];
    let [red, green, blue] =
        [0, 3, 6].map(|first| [0, 1, 2].map(|axis| f64::from(info[PRIMARIES + first + axis])));
    let sum = |[x, y, z]: [f64; 3]| x + y + z;
    // Most writers give chromaticities, whose sums are all alike, and so say nothing of white.
    let white = match (sum(red) / sum(green) - 1.0).abs() < 0.01 {
        true => colorimetry::D65,
        false => chromaticity([0, 1, 2].map(|axis| red[axis] + green[axis] + blue[axis])),
    };
    let given = [
        white,
        chromaticity(red),
        chromaticity(green),
        chromaticity(blue),
    ];
    let transfer = match (colorimetry::known(&given), info[GAMMAS + 1]) {
        (Some((.., usual)), _) => usual,
        (None, 0) => Transfer::Srgb,
        (None, gamma) => Transfer::Power(f64::from(gamma) / 65536.0),
    };
    colorimetry::rgb(given, &transfer)
}
