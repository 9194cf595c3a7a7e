//! GIF. The `image` crate decodes each frame in one piece.

use std::io::{Read, Seek, SeekFrom};

use image::codecs::gif::GifDecoder;
use image::{AnimationDecoder, ImageDecoder};

use super::colorimetry::Space;
use super::error::guarded;
use super::file::{InputFile, ReadAt, Section};
use super::header::{Header, Opened};
use super::pixels::Layering;
use super::raster::Stored;
use super::{Color, Damage, InputError, ReadOptions, Result, Sample, limits};
use crate::metadata::{self, Field};

/// The bytes a pixel that the decoder needs: RGBA for the canvas, a frame and the result.
const DECODER_BYTES: u64 = 12;

/// The bytes that start each kind of block, and the label of a comment.
const EXTENSION: u8 = 0x21;
const FRAME: u8 = 0x2C;
const TRAILER: u8 = 0x3B;
const COMMENT: u8 = 0xFE;

pub(super) fn open(file: InputFile, options: &ReadOptions) -> Result<Opened> {
    let error = |error| InputError::image_decoder("GIF", error);
    let survey = Survey::of(&file)?;
    let start = move || GifDecoder::new(file.section(0, file.len())).map_err(error);
    let mut decoder = guarded(&start)?;
    let (width, height) = decoder.dimensions();
    limits::check_size(width.into(), height.into())?;
    let area = survey
        .largest_frame
        .max(u64::from(width) * u64::from(height));
    limits::check_buffer(4 * area)?;

    let layering = Layering::straight(Color::Rgb, Sample::U8, true);
    let mut header = Header::new(width, height, layering);
    header.pages = survey.frames;
    let index = options.page_index(header.pages)?;
    if let Some(profile) = decoder.icc_profile().map_err(error)? {
        header.space = Ok(Space::Profile(profile));
    }
    header.found.xmp = decoder.xmp_metadata().map_err(error)?;
    if !survey.comment.is_empty() {
        let comment = metadata::decode_text(&survey.comment);
        header.found.exif.camera.push(Field::comment(&comment));
    }
    let decode = move || frame_as_shown(start()?, index, "GIF");
    let needed = area * DECODER_BYTES;
    let pixels = Stored::Whole(Box::new(move || limits::with_memory(needed, decode)));
    Ok(Opened { header, pixels })
}

/// The RGBA of a frame of an animation, over what the earlier frames left.
pub(super) fn frame_as_shown<'a>(
    decoder: impl AnimationDecoder<'a>,
    index: usize,
    format: &'static str,
) -> Result<Vec<u8>> {
    let mut frames = decoder.into_frames();
    let mut next = || {
        let frame = frames.next().ok_or(InputError::Truncated)?;
        frame.map_err(|error| InputError::image_decoder(format, error))
    };
    for _ in 0..index {
        next()?;
    }
    Ok(next()?.into_buffer().into_raw())
}

/// What a walk over the blocks finds. The decoder cannot count frames without decoding them.
#[derive(Default)]
struct Survey {
    frames: usize,
    /// In pixels. A frame may claim more than the picture has.
    largest_frame: u64,
    comment: Vec<u8>,
}

impl Survey {
    fn of(file: &InputFile) -> Result<Self> {
        let mut survey = Self::default();
        let mut input = file.section(0, file.len());
        let [.., flags, _, _] = next::<13>(&mut input)?;
        skip_palette(&mut input, flags)?;
        loop {
            match next(&mut input)? {
                [TRAILER] if survey.frames == 0 => return Err(Damage::NoImage.into()),
                [TRAILER] => return Ok(survey),
                [EXTENSION] => {
                    let is_comment = next(&mut input)? == [COMMENT];
                    pass_data(&mut input, is_comment.then_some(&mut survey.comment))?;
                }
                [FRAME] => {
                    let [.., w0, w1, h0, h1, flags] = next::<9>(&mut input)?;
                    let [width, height] = [[w0, w1], [h0, h1]].map(u16::from_le_bytes);
                    let area = u64::from(width) * u64::from(height);
                    survey.largest_frame = survey.largest_frame.max(area);
                    survey.frames += 1;
                    skip_palette(&mut input, flags)?;
                    let [_code_size] = next(&mut input)?;
                    pass_data(&mut input, None)?;
                }
                _ => return Err(Damage::Header { format: "GIF" }.into()),
            }
        }
    }
}

fn next<const N: usize>(input: &mut Section) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes)?;
    Ok(bytes)
}

/// The top bit of `flags` says whether a palette follows, and the lowest three give its size.
fn skip_palette(input: &mut Section, flags: u8) -> Result<()> {
    if flags & 0x80 != 0 {
        input.seek(SeekFrom::Current(3 << ((flags & 7) + 1)))?;
    }
    Ok(())
}

/// Data comes in parts that each start with their length, up to an empty one.
fn pass_data(input: &mut Section, mut keep: Option<&mut Vec<u8>>) -> Result<()> {
    let mut buffer = [0; u8::MAX as usize];
    while let [length @ 1..=u8::MAX] = next(input)? {
        let part = &mut buffer[..length.into()];
        input.read_exact(part)?;
        if let Some(kept) = &mut keep
            && (kept.len() as u64) < limits::MAX_PROFILE_BYTES
        {
            kept.extend_from_slice(part);
        }
    }
    Ok(())
}
