//! JPEG files: their application segments, and their stripes of pixels from `icas_jpeg`.

use std::ops::Range;

use icas_jpeg::{Decoder, Form, Frame, Stripe};

use super::colorimetry::Space;
use super::file::{InputFile, ReadAt};
use super::header::{Header, Opened};
use super::info::{LateNotice, LateNotices};
use super::pixels::Layering;
use super::raster::{Ahead, Raster, Stored};
use super::tags::Unit;
use super::{Color, Damage, ProfileFault, ReadOptions, Result, Sample, UnsupportedForm, limits};
use crate::metadata::{self, Field};
use crate::resolution::Resolution;

const APP0: u8 = 0xE0;
const APP1: u8 = 0xE1;
const APP2: u8 = 0xE2;
const APP11: u8 = 0xEB;
const APP13: u8 = 0xED;
const COMMENT: u8 = 0xFE;

pub(super) fn open(file: InputFile, options: &ReadOptions) -> Result<Opened> {
    let mut decoder = Decoder::new(file.section(0, file.len()))?;
    let frame = decoder.frame().clone();
    let color = match frame.channels() {
        1 => Color::Gray,
        3 => Color::Rgb,
        4 => Color::Cmyk,
        count => return Err(UnsupportedForm::Jpeg(Form::Channels(count as u8)).into()),
    };
    if frame.least_coded_bytes() > file.len() {
        return Err(Damage::TooLittleData.into());
    }
    limits::check_buffer(decoder.held_bytes())?;
    options.page_index(1)?;

    let layering = Layering::straight(color, Sample::U8, false);
    let mut header = Header::new(frame.width() as u32, frame.height() as u32, layering);
    if color == Color::Cmyk && decoder.adobe_transform().is_none() {
        let notice = "this CMYK JPEG has no Adobe marker; its inks are taken to be inverted, as \
                      Photoshop stores them: check that the result is no negative";
        header.notices.push(notice.into());
    }
    header.space = space(&decoder);
    header.resolution = jfif_resolution(&decoder);
    read_metadata(&decoder, &mut header);

    let ycbcr = decoder.declares_ycbcr().unwrap_or(color == Color::Rgb);
    let late_notices = header.late_notices.clone();
    let decode = move |index, stripe: &mut Stripe| {
        if index == 0 {
            check_memory(&decoder)?;
        }
        decoder.read_stripe(stripe)?;
        note_stray_bytes(&decoder, &late_notices);
        Ok(())
    };
    let area = u64::from(header.width) * u64::from(header.height);
    let pixels = Stored::Streamed(Box::new(Stripes {
        stripes: Ahead::new(frame.stripes(), area, decode),
        frame,
        ycbcr,
    }));
    Ok(Opened { header, pixels })
}

/// Checks that there is room for a picture that is in several scans.
pub(super) fn check_memory(decoder: &Decoder<'_>) -> Result<()> {
    limits::check_buffer(decoder.held_bytes())?;
    limits::check_memory(decoder.held_bytes())
}

pub(super) fn note_stray_bytes(decoder: &Decoder<'_>, notices: &LateNotices) {
    if decoder.has_stray_bytes() {
        notices.add(LateNotice::StrayBytes);
    }
}

struct Stripes {
    stripes: Ahead<Stripe>,
    frame: Frame,
    ycbcr: bool,
}

impl Stripes {
    fn holding(&self, rows: &Range<usize>) -> Range<usize> {
        self.frame.stripe_of(rows.start)..self.frame.stripe_of(rows.end - 1) + 1
    }
}

impl Raster for Stripes {
    fn load(&mut self, rows: Range<usize>) -> Result<()> {
        self.stripes.want(self.holding(&rows));
        Ok(())
    }

    fn rows<'a>(&'a self, rows: Range<usize>, scratch: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        let row_bytes = self.frame.width() * self.frame.channels();
        let out = limits::grow_rows(scratch, rows.len(), row_bytes)?;
        for index in self.holding(&rows) {
            let own = self.frame.rows_of(index);
            let part = own.start.max(rows.start)..own.end.min(rows.end);
            let out = &mut out[(part.start - rows.start) * row_bytes..][..part.len() * row_bytes];
            let stripe = self.stripes.get(index)?;
            stripe.write_rows(&self.frame, self.ycbcr, part, out);
        }
        // Adobe stores every ink inverted.
        if self.frame.channels() == 4 {
            out.iter_mut().for_each(|ink| *ink = !*ink);
        }
        Ok(out)
    }
}

/// Joins the numbered parts of the profile, which may come in any order.
fn space(decoder: &Decoder<'_>) -> std::result::Result<Space, ProfileFault> {
    let mut parts: Vec<_> = decoder.segments(APP2, b"ICC_PROFILE\0").collect();
    if parts.is_empty() {
        return Ok(Space::Unstated);
    }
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
            _ => return Err(ProfileFault::MissingSegment),
        }
    }
    Ok(Space::Profile(profile))
}

fn jfif_resolution(decoder: &Decoder<'_>) -> Option<Resolution> {
    let header = decoder.segments(APP0, b"JFIF\0").next()?;
    let &[_, _, unit, x1, x0, y1, y0] = header.first_chunk()?;
    let unit = match unit {
        1 => Unit::Inch,
        2 => Unit::Centimeter,
        _ => return None,
    };
    let [x, y] = [[x1, x0], [y1, y0]].map(|count| f64::from(u16::from_be_bytes(count)));
    unit.resolution(x, y)
}

fn read_metadata(decoder: &Decoder<'_>, header: &mut Header) {
    if let Some(block) = decoder.segments(APP1, b"Exif\0").next() {
        header.read_exif(block.get(1..).unwrap_or_default());
    }
    // A long path runs on from one segment into the next.
    let resources: Vec<_> = decoder.segments(APP13, b"Photoshop 3.0\0").collect();
    header.read_resources(&resources.concat());
    let xmp = decoder
        .segments(APP1, b"http://ns.adobe.com/xap/1.0/\0")
        .next();
    header.found.xmp = xmp.map(<[u8]>::to_vec);
    header.found.extended_xmp = extended_xmp(decoder);

    let comments = decoder.segments(COMMENT, b"").map(metadata::decode_text);
    let comment = comments.collect::<Vec<_>>().join("\n").replace('\0', "");
    if !comment.trim().is_empty() {
        header.found.exif.camera.push(Field::comment(&comment));
    }
    // These are signed over the old pixels, so they cannot be carried.
    if decoder.segments(APP11, b"JP").next().is_some() {
        header.not_carried.push("Content Credentials".into());
    }
}

/// Each part starts with the whole's digest (32 bytes) and length (4), and its own offset (4).
fn extended_xmp(decoder: &Decoder<'_>) -> Option<Vec<u8>> {
    const PREFIX_BYTES: usize = 40;
    let signature = b"http://ns.adobe.com/xmp/extension/\0";
    let mut parts: Vec<_> = decoder.segments(APP1, signature).collect();
    parts.sort_unstable();
    let texts = parts.iter().filter_map(|part| part.get(PREFIX_BYTES..));
    (!parts.is_empty()).then(|| texts.collect::<Vec<_>>().concat())
}
