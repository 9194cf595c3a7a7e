//! JPEG files. They are decoded in one piece.

mod huffman;
mod markers;
mod stream;
mod verify;

pub(super) use stream::Stream;

use super::file::{InputFile, ReadAt};
use super::ifd::Unit;
use super::raster::Stored;
use super::{Color, ImageInfo, InputError, Opened, ReadOptions, Result, Sample, exif};
use crate::resolution::Resolution;
use markers::{APP0, APP1, APP2};

pub(super) fn open(file: &InputFile, options: &ReadOptions) -> Result<Opened> {
    let data = file.read_vec(0, file.len())?;
    let stream = Stream::parse(&[], &data)?;
    let frame = &stream.frame;
    let color = match frame.channels() {
        1 => Color::Gray,
        3 => Color::Rgb,
        4 => Color::Cmyk,
        count => {
            return Err(InputError::unsupported(format!(
                "JPEG with {count} channels"
            )));
        }
    };
    options.page_index(1)?;

    let mut info = ImageInfo::new(frame.width as u32, frame.height as u32, color, Sample::U8);
    if color == Color::Cmyk && stream.adobe_transform().is_none() {
        let notice = "this CMYK JPEG has no Adobe marker; its inks are taken to be inverted, as \
                      Photoshop stores them: check that the result is no negative";
        info.notices.push(notice.into());
    }
    if !options.ignore_profile {
        info.profile = profile(&stream)?;
    }
    info.resolution = jfif_resolution(&stream);
    let exif = stream.application(APP1, b"Exif\0").next();
    let exif = exif.map(|block| block.get(1..).unwrap_or_default());
    let orientation = exif::apply(exif, &mut info, options)?;
    Ok(Opened {
        info,
        orientation,
        pixels: Stored::Whole(Box::new(move || decode(&data, color))),
    })
}

fn decode(data: &[u8], color: Color) -> Result<Vec<u8>> {
    let stream = Stream::parse(&[], data)?;
    let from_ycbcr = stream.declares_ycbcr().unwrap_or(color == Color::Rgb);
    let mut pixels = stream.decode(from_ycbcr)?;
    if color == Color::Cmyk {
        // Adobe stores every ink inverted. YCCK inverts C, M and Y once more, to treat them as RGB.
        let flip = if from_ycbcr {
            [0, 0, 0, 0xFF]
        } else {
            [0xFF; 4]
        };
        for pixel in pixels.as_chunks_mut::<4>().0 {
            *pixel = std::array::from_fn(|ink| pixel[ink] ^ flip[ink]);
        }
    }
    Ok(pixels)
}

/// Joins the numbered parts of the profile, which may come in any order.
fn profile(stream: &Stream<'_>) -> Result<Option<Vec<u8>>> {
    let mut parts: Vec<_> = stream.application(APP2, b"ICC_PROFILE\0").collect();
    parts.sort_unstable();
    parts.dedup();
    let mut profile = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        match part {
            [number, count, bytes @ ..]
                if usize::from(*number) == index + 1 && usize::from(*count) == parts.len() =>
            {
                profile.extend_from_slice(bytes);
            }
            _ => {
                let cause = "one of its APP2 segments is missing or misnumbered";
                return Err(InputError::Profile(cause.into()));
            }
        }
    }
    Ok((!parts.is_empty()).then_some(profile))
}

fn jfif_resolution(stream: &Stream<'_>) -> Option<Resolution> {
    let header = stream.application(APP0, b"JFIF\0").next()?;
    let &[_, _, unit, x1, x0, y1, y0] = header.first_chunk()?;
    let unit = match unit {
        1 => Unit::Inch,
        2 => Unit::Centimeter,
        _ => return None,
    };
    let [x, y] = [[x1, x0], [y1, y0]].map(|count| f64::from(u16::from_be_bytes(count)));
    unit.resolution(x, y)
}
