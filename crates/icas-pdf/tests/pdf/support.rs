//! Writes one-page PDFs, converts them, and reads the results with another reader's eyes.

use std::sync::OnceLock;

use hayro_syntax::Pdf;
use hayro_syntax::object::{Dict, Name, Object, Stream};
use icas_pdf::{Concern, Conversion, Document, Error, Report, Settings};
use icas_profile::{Black, Cache, Press};

/// The first number of [`Page::objects`].
const FIRST_OBJECT: usize = 5;

/// A PDF of one page, 100 points square.
#[derive(Clone, Default)]
pub(crate) struct Page {
    pub(crate) content: Vec<u8>,
    /// The entries of its resources, of its dictionary, of the catalog and of the trailer.
    pub(crate) resources: String,
    pub(crate) entries: String,
    pub(crate) catalog: String,
    pub(crate) trailer: String,
    /// Objects 5, 6 and so on.
    pub(crate) objects: Vec<Vec<u8>>,
}

pub(crate) fn stream(entries: &str, data: impl AsRef<[u8]>) -> Vec<u8> {
    let data = data.as_ref();
    let head = format!("<<{entries}/Length {}>>\nstream\n", data.len());
    [head.as_bytes(), data, b"\nendstream"].concat()
}

pub(crate) fn form(entries: &str, content: &str) -> Vec<u8> {
    stream(
        &format!("/Subtype/Form/BBox[0 0 100 100]{entries}"),
        content,
    )
}

/// A Separation space with a Lab solid.
pub(crate) fn spot(name: &str, lab: &str) -> String {
    format!(
        "[/Separation/{name}[/Lab<</WhitePoint[.9642 1 .8249]/Range[-128 127 -128 127]>>]\
         <</FunctionType 2/Domain[0 1]/N 1/C0[100 0 0]/C1[{lab}]>>]"
    )
}

pub(crate) fn deflated(data: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, data).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn page(resources: &str, content: impl AsRef<[u8]>) -> Page {
    Page {
        content: content.as_ref().into(),
        resources: resources.into(),
        ..Page::default()
    }
}

impl Page {
    pub(crate) fn with(mut self, object: impl Into<Vec<u8>>) -> Self {
        self.objects.push(object.into());
        self
    }

    pub(crate) fn bytes(&self) -> Vec<u8> {
        let Self {
            resources,
            entries,
            catalog,
            trailer,
            ..
        } = self;
        let contents = if entries.contains("/Contents") {
            ""
        } else {
            "/Contents 4 0 R"
        };
        let own: [Vec<u8>; FIRST_OBJECT - 1] = [
            format!("<</Type/Catalog/Pages 2 0 R{catalog}>>").into(),
            "<</Type/Pages/Kids[3 0 R]/Count 1/MediaBox[0 0 100 100]>>".into(),
            format!("<</Type/Page/Parent 2 0 R{contents}/Resources<<{resources}>>{entries}>>")
                .into(),
            stream("", &self.content),
        ];
        let mut file = b"%PDF-1.7\n".to_vec();
        let size = FIRST_OBJECT + self.objects.len();
        let mut offsets = format!("xref\n0 {size}\n0000000000 65535 f \n");
        for (index, object) in own.iter().chain(&self.objects).enumerate() {
            offsets += &format!("{:010} 00000 n \n", file.len());
            file.extend(
                [
                    format!("{} 0 obj\n", index + 1).as_bytes(),
                    object,
                    b"\nendobj\n",
                ]
                .concat(),
            );
        }
        let start = file.len();
        file.extend(format!("{offsets}trailer\n<</Size {size}/Root 1 0 R{trailer}>>\nstartxref\n{start}\n%%EOF\n").bytes());
        file
    }

    pub(crate) fn convert(&self, press: &Press) -> Converted {
        self.convert_with(press, |_| {}).unwrap()
    }

    pub(crate) fn convert_with(
        &self,
        press: &Press,
        change: impl FnOnce(&mut Settings),
    ) -> Result<Converted, Error> {
        convert(self.bytes(), press, change)
    }

    /// The message with which it is refused.
    pub(crate) fn refusal(&self) -> String {
        self.convert_with(cmyk(), |_| {})
            .err()
            .expect("it was converted")
            .to_string()
    }
}

pub(crate) fn cmyk() -> &'static Press {
    static PRESS: OnceLock<Press> = OnceLock::new();
    PRESS.get_or_init(|| Press::built_in("fogra51").unwrap())
}

pub(crate) fn seven_inks() -> &'static Press {
    static PRESS: OnceLock<Press> = OnceLock::new();
    PRESS.get_or_init(|| Press::built_in("fogra55").unwrap())
}

pub(crate) fn cache() -> Cache {
    Cache::in_folder(concat!(env!("CARGO_TARGET_TMPDIR"), "/pdf-cache"))
}

pub(crate) fn convert(
    file: Vec<u8>,
    press: &Press,
    change: impl FnOnce(&mut Settings),
) -> Result<Converted, Error> {
    let mut settings = Settings::default();
    settings.options.cache = cache();
    settings.omit_profile = true;
    change(&mut settings);
    let mut bytes = Vec::new();
    let report =
        Conversion::new(&Document::from_bytes(file)?, press, &settings).write(&mut bytes)?;
    Ok(Converted {
        pdf: Pdf::new(bytes.clone()).unwrap(),
        bytes,
        report,
    })
}

pub(crate) struct Converted {
    pdf: Pdf,
    pub(crate) bytes: Vec<u8>,
    pub(crate) report: Report,
}

/// A colour as it is set: the plates that its space names, and its values.
#[derive(Debug, PartialEq)]
pub(crate) struct Inks {
    /// `CMYK` for DeviceCMYK, else the names with spaces between.
    pub(crate) space: String,
    pub(crate) values: Vec<f64>,
}

pub(crate) fn inks<const N: usize>(space: &str, values: [f64; N]) -> Inks {
    Inks {
        space: space.into(),
        values: values.into(),
    }
}

pub(crate) fn text(stream: &Stream<'_>) -> String {
    String::from_utf8_lossy(&stream.decoded().unwrap()).into()
}

/// The plates that a colour space names.
pub(crate) fn plates(space: Object<'_>) -> String {
    let Some(parts) = space.clone().into_array() else {
        return space.into_name().unwrap().as_str().replace("Device", "");
    };
    match parts.iter::<Object<'_>>().nth(1).unwrap() {
        Object::Array(names) => Vec::from_iter(
            names
                .iter::<Name<'_>>()
                .map(|name| name.as_str().to_owned()),
        )
        .join(" "),
        name => plates(name),
    }
}

/// The colours that `content` sets, in order.
pub(crate) fn colors(content: &str, resources: &Dict<'_>) -> Vec<Inks> {
    let mut colors = Vec::new();
    let mut values = Vec::new();
    let mut name = "";
    let mut space = String::new();
    for word in content.split_whitespace() {
        if let Ok(number) = word.parse() {
            values.push(number);
            continue;
        }
        match word {
            "k" | "K" => colors.push(Inks {
                space: "CMYK".into(),
                values: values.clone(),
            }),
            "scn" | "SCN" => colors.push(Inks {
                space: space.clone(),
                values: values.clone(),
            }),
            "cs" | "CS" if name == "Pattern" => space = name.into(),
            "cs" | "CS" => {
                space = plates(
                    resources
                        .get::<Dict<'_>>("ColorSpace")
                        .unwrap()
                        .get(name)
                        .unwrap(),
                )
            }
            "g" | "G" | "rg" | "RG" | "sc" | "SC" => panic!("{word} is left in {content}"),
            _ if word.starts_with('/') => {
                name = &word[1..];
                continue;
            }
            _ => {}
        }
        values.clear();
    }
    colors
}

/// The colours that a form or a pattern sets.
pub(crate) fn colors_of(stream: &Stream<'_>) -> Vec<Inks> {
    colors(
        &text(stream),
        &stream.dict().get("Resources").unwrap_or_default(),
    )
}

impl Converted {
    pub(crate) fn page(&self) -> Dict<'_> {
        self.pdf.pages()[0].raw().clone()
    }

    pub(crate) fn catalog(&self) -> Dict<'_> {
        self.pdf.xref().get(self.pdf.xref().root_id()).unwrap()
    }

    pub(crate) fn content(&self) -> String {
        text(&self.page().get("Contents").unwrap())
    }

    pub(crate) fn colors(&self) -> Vec<Inks> {
        colors(&self.content(), &self.page().get("Resources").unwrap())
    }

    pub(crate) fn category(&self, category: &str) -> Dict<'_> {
        self.page()
            .get::<Dict<'_>>("Resources")
            .unwrap()
            .get(category)
            .unwrap()
    }

    /// The images and forms that the page paints, in order.
    pub(crate) fn painted(&self) -> Vec<Stream<'_>> {
        let content = self.content();
        let words: Vec<&str> = content.split_whitespace().collect();
        let names = words.windows(2).filter(|pair| pair[1] == "Do");
        names
            .map(|pair| self.category("XObject").get(&pair[0][1..]).unwrap())
            .collect()
    }

    pub(crate) fn concerns(&self) -> Vec<Concern> {
        self.report
            .warnings
            .iter()
            .map(|warning| warning.concern.clone())
            .collect()
    }

    pub(crate) fn contains(&self, text: &str) -> bool {
        memchr::memmem::find(&self.bytes, text.as_bytes()).is_some()
    }
}

/// Whether 8-bit codes are these dot areas, give or take the table's interpolation.
pub(crate) fn is_near(codes: &[u8], areas: &[f64]) -> bool {
    codes.len() == areas.len()
        && codes
            .iter()
            .zip(areas)
            .all(|(&code, area)| (f64::from(code) / 255.0 - area).abs() < 0.015)
}

/// The CMYK of a flat RGB colour.
pub(crate) fn cmyk_of(rgb: [u8; 3]) -> Vec<f64> {
    fill_of(rgb, |_| {})
}

/// The CMYK of that colour in a photograph, which gets heavy black.
pub(crate) fn photo_cmyk_of(rgb: [u8; 3]) -> Vec<f64> {
    fill_of(rgb, |settings| settings.black = Some(Black::Heavy))
}

fn fill_of(rgb: [u8; 3], change: impl FnOnce(&mut Settings)) -> Vec<f64> {
    let [r, g, b] = rgb.map(|code| f64::from(code) / 255.0);
    page("", format!("{r} {g} {b} rg 0 0 9 9 re f"))
        .convert_with(cmyk(), change)
        .unwrap()
        .colors()
        .remove(0)
        .values
}

/// The file with its last `old` made `new`.
pub(crate) fn replaced(file: &[u8], old: &str, new: &str) -> Vec<u8> {
    let at = memchr::memmem::rfind(file, old.as_bytes()).unwrap();
    [&file[..at], new.as_bytes(), &file[at + old.len()..]].concat()
}
