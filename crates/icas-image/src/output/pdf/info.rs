//! What a PDF says about itself: its Info dictionary and, for PDF/X, the XMP that must agree.

use super::date::Date;
use super::syntax::text;
use super::{Claim, PdfX};
use crate::PRODUCER;
use crate::metadata::Metadata;
use crate::output::names;

/// Even as UTF-16, this stays within the 32,767 bytes that a PDF string may have.
const MAX_TEXT_BYTES: usize = 16_000;

/// Holds the place of the document's identifier, which depends on the samples.
pub(super) const UNKNOWN_ID: &str = "00000000000000000000000000000000";

/// The facts about a document.
pub(super) struct Info {
    title: Option<String>,
    author: Option<String>,
    subject: Option<String>,
    copyright: Option<String>,
    claim: Option<(PdfX, Date)>,
}

impl Info {
    pub(super) fn new(metadata: &Metadata, claim: Option<(&Claim, Date)>) -> Self {
        let line = |text: Option<String>| {
            // XML has no way to spell these two.
            let text = text?.replace(['\u{FFFE}', '\u{FFFF}'], "");
            Some(names::printable(&text, MAX_TEXT_BYTES)).filter(|line| !line.is_empty())
        };
        let required_title = claim.map(|(claim, _)| {
            line(Some(claim.title.clone())).unwrap_or_else(|| "Untitled".to_owned())
        });
        Self {
            title: line(metadata.title()).or(required_title),
            author: line(metadata.artist()),
            subject: line(metadata.description()),
            copyright: line(metadata.copyright()),
            claim: claim.map(|(claim, date)| (claim.standard, date)),
        }
    }

    pub(super) fn dictionary(&self) -> String {
        let mut entries = vec![
            ("Title", self.title.clone()),
            ("Author", self.author.clone()),
            ("Subject", self.subject.clone()),
            ("Copyright", self.copyright.clone()),
        ];
        if let Some((standard, date)) = self.claim {
            let (version, conformance) = identifiers(standard);
            entries.extend([
                ("Creator", Some(PRODUCER.to_owned())),
                ("CreationDate", Some(date.in_pdf())),
                ("ModDate", Some(date.in_pdf())),
                ("GTS_PDFXVersion", Some(version.to_owned())),
                ("GTS_PDFXConformance", conformance.map(str::to_owned)),
            ]);
        }
        let spell = |(key, value): (_, Option<String>)| Some(format!(" /{key} {}", text(&value?)));
        let entries: String = entries.into_iter().filter_map(spell).collect();
        format!("<< /Producer ({PRODUCER}) /Trapped /False{entries} >>")
    }

    /// The XMP of a PDF/X file. Its last [`UNKNOWN_ID`] is the place of the identifier.
    pub(super) fn xmp(&self) -> Option<String> {
        let (standard, date) = self.claim?;
        let (version, conformance) = identifiers(standard);
        let any_language = |text: &String| {
            let text = escaped(text);
            format!("<rdf:Alt><rdf:li xml:lang=\"x-default\">{text}</rdf:li></rdf:Alt>")
        };
        let list = |text: &String| format!("<rdf:Seq><rdf:li>{}</rdf:li></rdf:Seq>", escaped(text));
        let fixed = |text: &str| Some(text.to_owned());
        let properties = [
            ("dc:format", fixed("application/pdf")),
            ("dc:title", self.title.as_ref().map(any_language)),
            ("dc:creator", self.author.as_ref().map(list)),
            ("dc:description", self.subject.as_ref().map(any_language)),
            ("dc:rights", self.copyright.as_ref().map(any_language)),
            ("pdf:Producer", fixed(PRODUCER)),
            ("pdf:Trapped", fixed("False")),
            ("pdfxid:GTS_PDFXVersion", fixed(version)),
            ("pdfx:GTS_PDFXVersion", fixed(version)),
            ("pdfx:GTS_PDFXConformance", conformance.and_then(fixed)),
            ("xmp:CreatorTool", fixed(PRODUCER)),
            ("xmp:CreateDate", Some(date.in_xmp())),
            ("xmp:ModifyDate", Some(date.in_xmp())),
            ("xmp:MetadataDate", Some(date.in_xmp())),
            ("xmpMM:VersionID", fixed("1")),
            ("xmpMM:RenditionClass", fixed("default")),
            ("xmpMM:DocumentID", Some(format!("xmp.did:{UNKNOWN_ID}"))),
        ];
        let spell =
            |(name, value): (_, Option<String>)| Some(format!("<{name}>{}</{name}>\n", value?));
        let properties: String = properties.into_iter().filter_map(spell).collect();
        Some(format!(
            "<?xpacket begin=\"\u{FEFF}\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>\n\
             <x:xmpmeta xmlns:x=\"adobe:ns:meta/\">\n\
             <rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">\n\
             <rdf:Description rdf:about=\"\" \
             xmlns:dc=\"http://purl.org/dc/elements/1.1/\" \
             xmlns:pdf=\"http://ns.adobe.com/pdf/1.3/\" \
             xmlns:pdfx=\"http://ns.adobe.com/pdfx/1.3/\" \
             xmlns:pdfxid=\"http://www.npes.org/pdfx/ns/id/\" \
             xmlns:xmp=\"http://ns.adobe.com/xap/1.0/\" \
             xmlns:xmpMM=\"http://ns.adobe.com/xap/1.0/mm/\">\n\
             {properties}</rdf:Description>\n</rdf:RDF>\n</x:xmpmeta>\n<?xpacket end=\"r\"?>"
        ))
    }
}

/// The values of `GTS_PDFXVersion` and `GTS_PDFXConformance`.
fn identifiers(standard: PdfX) -> (&'static str, Option<&'static str>) {
    match standard {
        PdfX::X1a => ("PDF/X-1:2001", Some("PDF/X-1a:2001")),
        PdfX::X4 => ("PDF/X-4", None),
    }
}

fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;")
}
