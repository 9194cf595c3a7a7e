//! A PDF of one page that is one image, at its physical size.
//!
//! The image is the last object. So it can be streamed, and every offset in the cross-reference
//! table, which has room for ten digits, stays small however large the image is.

use std::io;
use std::path::Path;

use icas_core::Xyz;

use super::compress::{self, ZLIB_HEADER};
use super::pending::PendingFile;
use super::strips::Stream;
use super::tint::{LAB_RANGE, TintTransform};
use super::{OutputError, Spec, Unsuitable, names};

/// Acrobat's limits on the side of a page, in units, and on the unit, in points.
const MAX_PAGE_UNITS: f64 = 14_400.0;
const MAX_USER_UNIT: f64 = 75_000.0;
/// Below this, a side cannot be written accurately.
const MIN_PAGE_UNITS: f64 = 0.001;

/// The room left for the image's length, which is known last.
const LENGTH_DIGITS: usize = 20;

/// The objects that are referred to before they are written. The others are numbered after them.
const CATALOG: usize = 1;
const PAGES: usize = 2;
const IMAGE: usize = 3;

/// Everything in the file but the image's samples.
pub(super) struct Document {
    /// The file up to the first strip.
    head: Vec<u8>,
    /// Where each object starts, from object 1.
    offsets: Vec<usize>,
    info: usize,
    /// Where in `head` the image's length goes.
    length_at: usize,
}

impl Document {
    pub(super) fn new(path: &Path, spec: &Spec) -> Result<Self, OutputError> {
        let page = Page::of(spec).ok_or_else(|| Unsuitable::PageSize.at(path))?;
        Self::build(spec, &page).map_err(|cause| OutputError::io(path, cause))
    }

    fn build(spec: &Spec, page: &Page) -> io::Result<Self> {
        let mut pdf = Self {
            head: b"%PDF-1.6\n%\xe2\xe3\xcf\xd3\n".to_vec(),
            offsets: vec![0; IMAGE],
            info: 0,
            length_at: 0,
        };
        let producer = text(env!("CARGO_PKG_NAME"));
        pdf.info = pdf.add(&format!("<< /Producer {producer} /Trapped /False >>"));
        let page = pdf.add_page(page);
        pdf.put(
            PAGES,
            &format!("<< /Type /Pages /Kids [{page} 0 R] /Count 1 >>"),
        );
        let intent = pdf.output_intent(spec);
        let catalog = format!("<< /Type /Catalog /Pages {PAGES} 0 R /OutputIntents [{intent}] >>");
        pdf.put(CATALOG, &catalog);
        let color_space = pdf.color_space(spec)?;
        pdf.begin_image(spec, &color_space);
        Ok(pdf)
    }

    /// The offset of the image's first strip.
    pub(super) fn image_start(&self) -> u64 {
        self.head.len() as u64
    }

    /// Writes what comes before and after the image's strips.
    pub(super) fn finish(&self, file: &PendingFile, image: &Stream) -> Result<(), OutputError> {
        let mut tail = image.checksum.zlib_trailer();
        let length = image.end - self.image_start() + (ZLIB_HEADER.len() + tail.len()) as u64;
        file.write_at(&self.head, 0)?;
        file.write_at(length.to_string().as_bytes(), self.length_at as u64)?;

        tail.extend(b"\nendstream\nendobj\n");
        let table = image.end + tail.len() as u64;
        let (size, info) = (self.offsets.len() + 1, self.info);
        tail.extend(format!("xref\n0 {size}\n0000000000 65535 f \n").bytes());
        for offset in &self.offsets {
            tail.extend(format!("{offset:010} 00000 n \n").bytes());
        }
        let trailer = format!("<< /Size {size} /Root {CATALOG} 0 R /Info {info} 0 R >>");
        tail.extend(format!("trailer\n{trailer}\nstartxref\n{table}\n%%EOF\n").bytes());
        file.write_at(&tail, image.end)
    }

    fn add_page(&mut self, page: &Page) -> usize {
        let (width, height) = (format!("{:.6}", page.width), format!("{:.6}", page.height));
        let drawing = format!("q {width} 0 0 {height} 0 0 cm /Inks Do Q");
        let contents = self.add_stream("", drawing.as_bytes());
        let bounds = format!("[0 0 {width} {height}]");
        let unit = if page.unit > 1.0 {
            format!(" /UserUnit {}", page.unit)
        } else {
            String::new()
        };
        self.add(&format!(
            "<< /Type /Page /Parent {PAGES} 0 R /MediaBox {bounds} /TrimBox {bounds}{unit} \
             /Resources << /XObject << /Inks {IMAGE} 0 R >> >> /Contents {contents} 0 R >>"
        ))
    }

    fn output_intent(&mut self, spec: &Spec) -> String {
        let condition = text(&names::condition(spec.condition));
        // Left uncompressed: its tables hardly shrink, and would take longer than a small image.
        let profile = spec.profile.map_or_else(String::new, |profile| {
            format!(
                " /DestOutputProfile {} 0 R",
                self.add_stream("/N 4", profile)
            )
        });
        format!(
            "<< /Type /OutputIntent /S /GTS_PDFX /OutputConditionIdentifier {condition} \
             /Info {condition}{profile} >>"
        )
    }

    fn color_space(&mut self, spec: &Spec) -> io::Result<String> {
        let labels = names::labels(spec.inks);
        if labels == names::PROCESS {
            return Ok("/DeviceCMYK".to_owned());
        }
        let Xyz { x, y, z } = Xyz::D50;
        let lab = self.add(&format!(
            "[/Lab << /WhitePoint [{x} {y} {z}] /Range [-128 127 -128 127] >>]"
        ));
        // Viewers that simulate overprint or list the plates take each spot ink's colour from here.
        let mut colorants = String::new();
        for (index, label) in labels.iter().enumerate() {
            if names::process_index(label).is_none() {
                let (ink, tints) = (
                    name(label),
                    self.add_table(&TintTransform::of_one_ink(spec, index))?,
                );
                colorants += &format!("{ink} [/Separation {ink} {lab} 0 R {tints} 0 R] ");
            }
        }
        let inks: Vec<String> = labels.iter().map(|label| name(label)).collect();
        let mixes = self.add_table(&TintTransform::of_all_inks(spec))?;
        let space = self.add(&format!(
            "[/DeviceN [{}] {lab} 0 R {mixes} 0 R << /Colorants << {colorants}>> /Process << \
             /ColorSpace /DeviceCMYK /Components [/Cyan /Magenta /Yellow /Black] >> >>]",
            inks.join(" ")
        ));
        Ok(format!("{space} 0 R"))
    }

    fn add_table(&mut self, table: &TintTransform) -> io::Result<usize> {
        let each_input = |entry: &str| vec![entry; table.inputs].join(" ");
        let entries = format!(
            "/FunctionType 0 /Domain [{}] /Range {LAB_RANGE} /Size [{}] /BitsPerSample 16 \
             /Filter /FlateDecode",
            each_input("0 1"),
            each_input(&table.points.to_string()),
        );
        Ok(self.add_stream(&entries, &compress::zlib_stream(&table.samples)?))
    }

    fn begin_image(&mut self, spec: &Spec, color_space: &str) {
        let (width, height) = (spec.width, spec.height);
        let (inks, bits) = (spec.inks.len(), spec.depth.bits());
        self.begin(IMAGE);
        self.push(&format!(
            "<< /Type /XObject /Subtype /Image /Width {width} /Height {height} \
             /ColorSpace {color_space} /BitsPerComponent {bits} /Intent /RelativeColorimetric \
             /Filter /FlateDecode /DecodeParms << /Predictor 15 /Colors {inks} \
             /BitsPerComponent {bits} /Columns {width} >> /Length "
        ));
        self.length_at = self.head.len();
        self.push(&format!("{:LENGTH_DIGITS$} >>\nstream\n", ""));
        self.head.extend(ZLIB_HEADER);
    }

    fn add(&mut self, body: &str) -> usize {
        let id = self.new_id();
        self.put(id, body);
        id
    }

    fn add_stream(&mut self, entries: &str, data: &[u8]) -> usize {
        let id = self.new_id();
        self.begin(id);
        self.push(&format!("<< /Length {} {entries} >>\nstream\n", data.len()));
        self.head.extend_from_slice(data);
        self.push("\nendstream\nendobj\n");
        id
    }

    fn put(&mut self, id: usize, body: &str) {
        self.begin(id);
        self.push(&format!("{body}\nendobj\n"));
    }

    fn new_id(&mut self) -> usize {
        self.offsets.push(0);
        self.offsets.len()
    }

    fn begin(&mut self, id: usize) {
        self.offsets[id - 1] = self.head.len();
        self.push(&format!("{id} 0 obj\n"));
    }

    fn push(&mut self, syntax: &str) {
        self.head.extend_from_slice(syntax.as_bytes());
    }
}

/// The size of the page, in units of `unit` points.
struct Page {
    width: f64,
    height: f64,
    unit: f64,
}

impl Page {
    fn of(spec: &Spec) -> Option<Self> {
        let width = f64::from(spec.width) * 72.0 / spec.dpi().x;
        let height = f64::from(spec.height) * 72.0 / spec.dpi().y;
        let unit = (width.max(height) / MAX_PAGE_UNITS).ceil();
        let (width, height) = (width / unit, height / unit);
        (unit <= MAX_USER_UNIT && width.min(height) >= MIN_PAGE_UNITS).then_some(Self {
            width,
            height,
            unit,
        })
    }
}

/// A name object, with everything but letters and digits escaped.
fn name(label: &str) -> String {
    let escape = |byte: u8| match byte {
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("#{byte:02X}"),
    };
    format!("/{}", label.bytes().map(escape).collect::<String>())
}

/// A text string: literal where that needs no escapes, otherwise UTF-16 in hexadecimal.
fn text(line: &str) -> String {
    let literal = |c: char| (' '..='~').contains(&c) && !"()\\".contains(c);
    if line.chars().all(literal) {
        return format!("({line})");
    }
    let digits: String = line
        .encode_utf16()
        .map(|unit| format!("{unit:04X}"))
        .collect();
    format!("<FEFF{digits}>")
}
