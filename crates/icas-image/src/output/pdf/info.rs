//! What a PDF says about itself: its Info dictionary and, for PDF/X, the XMP that must agree.

use super::syntax::text;
use super::{Claim, PdfX};
use crate::PRODUCER;
use crate::metadata::Metadata;
use crate::output::names;
use crate::pdf::{Date, xmp};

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
        let required_title = claim.as_ref().map(|(claim, _)| {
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
        if let Some((standard, date)) = &self.claim {
            let (version, conformance) = identifiers(*standard);
            entries.extend([
                ("Creator", Some(PRODUCER.to_owned())),
                ("CreationDate", Some(date.pdf())),
                ("ModDate", Some(date.pdf())),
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
        let (standard, date) = self.claim.as_ref()?;
        let (version, conformance) = identifiers(*standard);
        let date = date.xmp();
        let id = format!("xmp.did:{UNKNOWN_ID}");
        let properties = [
            ("dc:format", Some("application/pdf")),
            ("dc:title", self.title.as_deref()),
            ("dc:creator", self.author.as_deref()),
            ("dc:description", self.subject.as_deref()),
            ("dc:rights", self.copyright.as_deref()),
            ("pdf:Producer", Some(PRODUCER)),
            ("pdf:Trapped", Some("False")),
            ("pdfxid:GTS_PDFXVersion", Some(version)),
            ("pdfx:GTS_PDFXVersion", Some(version)),
            ("pdfx:GTS_PDFXConformance", conformance),
            ("xmp:CreatorTool", Some(PRODUCER)),
            ("xmp:CreateDate", Some(&date)),
            ("xmp:ModifyDate", Some(&date)),
            ("xmp:MetadataDate", Some(&date)),
            ("xmpMM:VersionID", Some("1")),
            ("xmpMM:RenditionClass", Some("default")),
            ("xmpMM:DocumentID", Some(&id)),
        ];
        let spell = |(name, text): (_, Option<_>)| Some(xmp::element(name, &xmp::escape(text?)));
        let properties: String = properties.into_iter().filter_map(spell).collect();
        let spaces = xmp::NAMESPACES.map(|(prefix, name)| format!(" xmlns:{prefix}=\"{name}\""));
        let start = format!("<rdf:Description rdf:about=\"\"{}>", spaces.concat());
        let description = format!("{start}\n{properties}</rdf:Description>\n");
        Some(xmp::new_packet(&description, 'r'))
    }
}

/// The values of `GTS_PDFXVersion` and `GTS_PDFXConformance`.
fn identifiers(standard: PdfX) -> (&'static str, Option<&'static str>) {
    match standard {
        PdfX::X1a => ("PDF/X-1:2001", Some("PDF/X-1a:2001")),
        PdfX::X4 => ("PDF/X-4", None),
    }
}
