//! Small pictures as `data:` addresses.

use std::io;

use base64::prelude::{BASE64_STANDARD, Engine};
use jpeg_encoder::{ColorType, Encoder, SamplingFactor};

const JPEG_QUALITY: u8 = 88;

/// Continuous-tone sRGB pixels.
pub(crate) fn photograph([width, height]: [u32; 2], pixels: &[[u8; 3]]) -> io::Result<String> {
    let mut jpeg = Vec::new();
    let mut encoder = Encoder::new(&mut jpeg, JPEG_QUALITY);
    encoder.set_sampling_factor(SamplingFactor::F_1_1);
    let side = |pixels: u32| u16::try_from(pixels).map_err(io::Error::other);
    encoder
        .encode(
            pixels.as_flattened(),
            side(width)?,
            side(height)?,
            ColorType::Rgb,
        )
        .map_err(io::Error::other)?;
    Ok(address("jpeg", &jpeg))
}

/// Pixels that are places in `palette`, kept exactly so that they can be read against a legend.
pub(crate) fn map(
    [width, height]: [u32; 2],
    palette: &[[u8; 3]],
    pixels: &[u8],
) -> io::Result<String> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette.as_flattened());
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(address("png", &file))
}

fn address(format: &str, file: &[u8]) -> String {
    let encoded = BASE64_STANDARD.encode(file);
    format!("data:image/{format};base64,{encoded}")
}
