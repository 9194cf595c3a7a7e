//! A PDF of one page that is one image, at its physical size.
//!
//! The image comes after the other objects. So it can be streamed, and every offset in the
//! cross-reference table, which has room for ten digits, stays small however large the image is.
//! Only its soft mask follows it, having been streamed to a file of its own meanwhile.

mod color;
mod info;
mod page;
mod pdfx;
mod syntax;
mod tint;

use std::path::Path;

pub use pdfx::Claim;
pub use pdfx::{NotPdfX, PdfX};

use super::compress::Codec;
use super::layout::Layout;
use super::pending::PendingFile;
use super::strips::{Stream, Strips};
use super::writer::{Body, Plan, Writer};
use super::{Extras, OutputError, Spec, Unsuitable};
use crate::adler::ZLIB_HEADER;
use crate::pdf::{END_OF_STREAM, MAX_OFFSET, cross_references};
use info::{Info, UNKNOWN_ID};
use page::Page;
use syntax::{Objects, reference};

/// The room left for the image's length, which is known last.
const LENGTH_DIGITS: usize = 20;

const XMP_STREAM: &str = "/Type /Metadata /Subtype /XML";

/// Everything in the file but the samples.
pub(super) struct Document {
    /// The file up to the image's first strip.
    head: Objects,
    catalog: usize,
    info: usize,
    /// Where in `head` the image's length goes.
    length_at: usize,
    /// Where in `head` the identifier of a PDF/X file goes.
    id_at: Option<usize>,
    /// The number of the soft mask, and its dictionary up to its length.
    mask: Option<(usize, String)>,
}

impl Writer for Document {
    fn plan(path: &Path, spec: &Spec, extras: &Extras, layout: Layout) -> Plan {
        let page = Page::of(spec).ok_or_else(|| Unsuitable::PageSize.at(path))?;
        let count = spec.inks.len() + extras.spots.len();
        if count > tint::MAX_INPUTS {
            let format = "PDF";
            let most = tint::MAX_INPUTS;
            return Err(Unsuitable::Channels {
                format,
                count,
                most,
            }
            .at(path));
        }
        let claim = extras.pdfx.as_ref().map(|claim| {
            let date = claim.check(spec, extras, &page);
            let date = date.map_err(|cause| Unsuitable::NotPdfX(claim.standard, cause).at(path));
            date.map(|date| (claim, date))
        });
        let info = Info::new(&extras.metadata, claim.transpose()?);
        let document = Self::build(spec, extras, &page, &info);
        let starts = [document.head.bytes.len() as u64].into_iter();
        let starts = starts.chain(extras.alpha.then_some(0));
        let strips = Strips::new(layout, Codec::PdfFlate, starts);
        Ok((Box::new(document), Body::Packed(strips)))
    }

    /// The soft mask waits in a file of its own.
    fn side_files(&self) -> usize {
        usize::from(self.mask.is_some())
    }

    fn finish(&self, files: &[PendingFile], streams: &[Stream]) -> Result<(), OutputError> {
        let file = &files[0];
        let image = &streams[0];
        let mut offsets = self.head.offsets.clone();
        let mut end = image.end;
        let append = |end: &mut u64, bytes: &[u8]| {
            let start = std::mem::replace(end, *end + bytes.len() as u64);
            file.write_at(bytes, start)
        };
        file.write_at(&self.head.bytes, 0)?;
        file.write_at(
            zlib_length(image).to_string().as_bytes(),
            self.length_at as u64,
        )?;
        append(&mut end, &stream_ending(image))?;

        if let Some((id, dictionary)) = &self.mask {
            if end > MAX_OFFSET {
                return Err(Unsuitable::HugeTransparentPdf.at(file.path()));
            }
            offsets[id - 1] = end;
            let mask = &streams[1];
            let start = format!("{id} 0 obj\n{dictionary}{} >>\nstream\n", zlib_length(mask));
            append(&mut end, &[start.as_bytes(), &ZLIB_HEADER].concat())?;
            files[1].read_all(|piece| append(&mut end, piece))?;
            append(&mut end, &stream_ending(mask))?;
        }

        let size = offsets.len() + 1;
        let mut tail = cross_references(&offsets);
        let Self { catalog, info, .. } = self;
        tail += &format!("<< /Size {size} /Root {catalog} 0 R /Info {info} 0 R");
        if let Some(id_at) = self.id_at {
            let id = self.identifier(image, end);
            file.write_at(id.as_bytes(), id_at as u64)?;
            tail += &format!(" /ID [<{id}> <{id}>]");
        }
        tail += &format!(" >>\nstartxref\n{end}\n%%EOF\n");
        file.write_at(tail.as_bytes(), end)
    }
}

impl Document {
    fn build(spec: &Spec, extras: &Extras, page: &Page, info: &Info) -> Self {
        let mut pdf = Objects::new(match pdfx::standard(extras) {
            Some(PdfX::X1a) => 13,
            _ => 16,
        });
        let catalog = pdf.reserve();
        let image = pdf.reserve();
        let mask = extras.alpha.then(|| pdf.reserve());
        let info_id = pdf.add(&info.dictionary());

        // The picture's XMP also stands for the document, unless that must state PDF/X's facts.
        let picture_xmp = extras.metadata.xmp.as_ref();
        let picture_xmp = picture_xmp.map(|xmp| pdf.add_stream(XMP_STREAM, xmp));
        let own_xmp = info.xmp();
        let own_xmp = own_xmp.map(|xmp| pdf.add_stream(XMP_STREAM, xmp.as_bytes()));
        let id_at = own_xmp.and_then(|_| {
            let mut places = pdf.bytes.windows(UNKNOWN_ID.len());
            places.rposition(|place| place == UNKNOWN_ID.as_bytes())
        });

        let pages = add_pages(&mut pdf, page, spec, extras, image);
        let intent = color::output_intent(&mut pdf, spec, extras);
        let xmp = reference("Metadata", own_xmp.or(picture_xmp));
        let body =
            format!("<< /Type /Catalog /Pages {pages} 0 R /OutputIntents [{intent}]{xmp} >>");
        pdf.put(catalog, &body);

        let entries = format!(
            "/ColorSpace {} /Intent /RelativeColorimetric{}{}",
            color::color_space(&mut pdf, spec, extras),
            reference("SMask", mask),
            reference("Metadata", picture_xmp),
        );
        let channels = spec.inks.len() + extras.spots.len();
        pdf.begin(image);
        pdf.push(&image_dictionary(spec, channels, &entries));
        let length_at = pdf.bytes.len();
        pdf.push(&format!("{:LENGTH_DIGITS$} >>\nstream\n", ""));
        pdf.bytes.extend(ZLIB_HEADER);
        Self {
            head: pdf,
            catalog,
            info: info_id,
            length_at,
            id_at,
            mask: mask.map(|id| (id, image_dictionary(spec, 1, "/ColorSpace /DeviceGray"))),
        }
    }

    /// Differs between documents, and is the same each time that one is written: the 128-bit
    /// FNV-1a hash of the head, the image's checksum and the length of the objects.
    fn identifier(&self, image: &Stream, end: u64) -> String {
        const BASIS: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
        const PRIME: u128 = (1 << 88) + 0x13b;
        let samples = [image.checksum.zlib_trailer(), end.to_be_bytes().to_vec()].concat();
        let bytes = samples.iter().chain(&self.head.bytes);
        let hash = bytes.fold(BASIS, |hash, &byte| {
            (hash ^ u128::from(byte)).wrapping_mul(PRIME)
        });
        format!("{hash:032x}")
    }
}

/// Adds the page and the tree that holds it, whose number it returns.
fn add_pages(pdf: &mut Objects, page: &Page, spec: &Spec, extras: &Extras, image: usize) -> usize {
    let pages = pdf.reserve();
    let drawing = page.drawing(extras.metadata.clipping_path().as_ref());
    let contents = pdf.add_stream("", drawing.as_bytes());
    // In any other blending space, a RIP would take the inks' alternate colours for the inks.
    let group = match extras.alpha {
        true if super::names::is_gray(spec.inks) => {
            " /Group << /S /Transparency /CS /DeviceGray >>"
        }
        true if spec.has_gray_profile() => "",
        true => " /Group << /S /Transparency /CS /DeviceCMYK >>",
        false => "",
    };
    let page = pdf.add(&format!(
        "<< /Type /Page /Parent {pages} 0 R {}{group} \
         /Resources << /XObject << /Inks {image} 0 R >> >> /Contents {contents} 0 R >>",
        page.boxes()
    ));
    pdf.put(
        pages,
        &format!("<< /Type /Pages /Kids [{page} 0 R] /Count 1 >>"),
    );
    pages
}

/// An image's dictionary, up to the value of its length.
fn image_dictionary(spec: &Spec, channels: usize, entries: &str) -> String {
    let Spec { width, height, .. } = spec;
    let bits = spec.depth.bits();
    format!(
        "<< /Type /XObject /Subtype /Image /Width {width} /Height {height} {entries} \
         /BitsPerComponent {bits} /Filter /FlateDecode /DecodeParms << /Predictor 15 \
         /Colors {channels} /BitsPerComponent {bits} /Columns {width} >> /Length "
    )
}

/// The length of the zlib stream that holds these strips.
fn zlib_length(strips: &Stream) -> u64 {
    let framing = ZLIB_HEADER.len() + strips.checksum.zlib_trailer().len();
    strips.lengths.iter().sum::<u64>() + framing as u64
}

fn stream_ending(strips: &Stream) -> Vec<u8> {
    [&strips.checksum.zlib_trailer(), END_OF_STREAM.as_bytes()].concat()
}
