//! Small pictures as `data:` addresses.

use std::io;

use base64::prelude::{BASE64_STANDARD, Engine};
use jpeg_encoder::{ColorType, Encoder};

/// A JPEG file of sRGB pixels.
pub(crate) fn jpeg([width, height]: [usize; 2], pixels: &[u8], quality: u8) -> io::Result<Vec<u8>> {
    let mut file = Vec::new();
    let side = |pixels: usize| u16::try_from(pixels).map_err(io::Error::other);
    let mut encoder = Encoder::new(&mut file, quality);
    encoder.set_optimized_huffman_tables(true);
    let encoded = encoder.encode(pixels, side(width)?, side(height)?, ColorType::Rgb);
    encoded.map_err(io::Error::other)?;
    Ok(file)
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

/// A file of this image format.
pub(crate) fn address(format: &str, file: &[u8]) -> String {
    let encoded = BASE64_STANDARD.encode(file);
    format!("data:image/{format};base64,{encoded}")
}
