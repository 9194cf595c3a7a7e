//! What the file says about itself: its output intent, its metadata, and whether it is PDF/X.

mod checks;
mod rules;

pub(crate) use checks::{Checks, check_annotation, fit_page, is_blank_link};
pub(crate) use icas_image::PdfX;

use icas_image::pdf::{Date, xmp};
use icas_profile::Press;

use crate::error::Result;
use crate::layers::Layers;
use crate::syntax::{Dict, Document, Object, Writer, decode_text, filter};
use crate::{Concern, Report, Settings};

/// All that the catalog of PDF/X-1a keeps. The rest is for the screen, or came after PDF 1.3.
const CATALOG_KEYS_1A: [&str; 5] = [
    "Type",
    "Pages",
    "PageLabels",
    "PageLayout",
    "ViewerPreferences",
];

/// The prefixes of XMP properties, and the starts of Info keys, with which files claim a standard.
const CLAIMS: [(&str, &[&str]); 3] = [
    ("PDF/X", &["pdfxid:", "pdfx:GTS_PDFX", "GTS_PDFX"]),
    ("PDF/A", &["pdfaid:"]),
    ("PDF/VT", &["pdfvtid:", "GTS_PDFVT"]),
];
/// The Info keys that XMP repeats, and that must agree with it in PDF/X.
const MIRRORED: [(&str, &str); 6] = [
    ("Title", "dc:title"),
    ("Author", "dc:creator"),
    ("Subject", "dc:description"),
    ("Keywords", "pdf:Keywords"),
    ("Creator", "xmp:CreatorTool"),
    ("Producer", "pdf:Producer"),
];

/// What a file is to say that it is, and that it is for.
pub(crate) struct Claim<'a> {
    pub(crate) standard: Option<PdfX>,
    pub(crate) press: &'a Press,
    pub(crate) profile: Option<Vec<u8>>,
}

impl Claim<'_> {
    /// The profile, if it may be embedded. PDF 1.3 knows only those of version 2.
    fn embedded(&self) -> Option<&[u8]> {
        const MAJOR_VERSION_AT: usize = 8;
        let is_allowed = |profile: &&[u8]| {
            self.standard != Some(PdfX::X1a) || profile.get(MAJOR_VERSION_AT) == Some(&2)
        };
        self.profile.as_deref().filter(is_allowed)
    }
}

/// The version of PDF that a standard rests on, times ten.
pub(crate) fn version(standard: PdfX) -> u8 {
    if standard == PdfX::X1a { 13 } else { 16 }
}

/// Gives the catalog its output intent and metadata, and returns the information dictionary.
pub(crate) fn describe(
    document: &Document,
    settings: &Settings,
    claim: Claim<'_>,
    writer: &mut Writer<'_>,
    report: &mut Report,
) -> Result<Dict> {
    let mut catalog = document.catalog();
    let flags = document.get(&document.dict(&catalog, "AcroForm"), "SigFlags");
    if catalog.has("Perms") || flags.as_count().is_some_and(|flags| flags & 1 == 1) {
        report.warn(Concern::Signatures, None);
    }
    catalog.remove(&["PieceInfo", "Perms", "Version"]);
    let stream = document.get(&catalog, "Metadata");
    match claim.standard {
        Some(PdfX::X1a) => catalog = catalog.only(&CATALOG_KEYS_1A),
        Some(_) => settle_layers(document, &mut catalog)?,
        None => {}
    }
    let intent = output_intent(claim.press, claim.embedded(), writer)?;
    catalog.set("OutputIntents", Object::array([intent]));

    let mut info = document.info();
    // Metadata that cannot be read does not print, and cannot be checked for claims, so it goes.
    let old = stream
        .as_stream()
        .and_then(|stream| filter::decode(document, stream, "metadata").ok());
    let mut packet = old.and_then(|bytes| String::from_utf8(bytes).ok());
    catalog.remove(&["Metadata"]);
    for (standard, starts) in CLAIMS {
        let is_claim = |key: &[u8]| starts.iter().any(|start| key.starts_with(start.as_bytes()));
        let mut claimed = info.iter().any(|(key, _)| is_claim(key));
        info = info
            .iter()
            .filter(|(key, _)| !is_claim(key))
            .map(|(key, value)| (key.clone(), value.clone()))
            .collect();
        if let Some(packet) = &mut packet {
            claimed |= xmp::remove(packet, &|name| is_claim(name.as_bytes()));
        }
        if claimed && !(settings.pdfx && standard == "PDF/X") {
            report.warn(Concern::ClaimRemoved(standard), None);
        }
    }
    if settings.strip_metadata {
        info = Dict::default();
        packet = None;
    }
    if let Some(standard) = claim.standard {
        packet = Some(claim_pdfx(
            document,
            (standard, settings),
            &mut info,
            packet,
            writer.fingerprint(),
        ));
    }
    if let Some(packet) = packet {
        let dict = Dict::of([
            ("Type", Object::name("Metadata")),
            ("Subtype", Object::name("XML")),
        ]);
        catalog.set(
            "Metadata",
            writer.add_plain_stream(dict, packet.as_bytes())?,
        );
    }
    writer.replace(document.catalog_id(), catalog.into());
    Ok(info)
}

/// Gives the layers a named setting in which each is as it prints, and none changes by itself.
fn settle_layers(document: &Document, catalog: &mut Dict) -> Result<()> {
    let Object::Dict(mut properties) = document.get(catalog, "OCProperties") else {
        return Ok(());
    };
    let layers = Layers::new(document);
    let mut off = Vec::new();
    for layer in document.get(&properties, "OCGs").items() {
        if !document.is_lost(layer) && !layers.prints(layer)? {
            off.push(layer.clone());
        }
    }
    let mut default = document.dict(&properties, "D");
    default.remove(&["AS", "BaseState", "ON"]);
    default.set("OFF", Object::array(off));
    if !default.has("Name") {
        default.set("Name", Object::text("Print"));
    }
    properties.set("D", default);
    catalog.set("OCProperties", properties);
    Ok(())
}

/// For a press of more than four inks, the profile describes the process inks.
fn output_intent(press: &Press, profile: Option<&[u8]>, writer: &mut Writer<'_>) -> Result<Dict> {
    let mut intent = Dict::of([
        ("Type", Object::name("OutputIntent")),
        ("S", Object::name("GTS_PDFX")),
        (
            "OutputConditionIdentifier",
            Object::text(press.registered_name().unwrap_or(press.name())),
        ),
        ("Info", Object::text(press.name())),
    ]);
    if press.registered_name().is_some() {
        intent.set("RegistryName", Object::text(Press::REGISTRY));
    }
    if let Some(profile) = profile {
        let channels = if profile.get(16..20) == Some(b"GRAY") {
            1
        } else {
            4
        };
        // Its tables hardly shrink, and compressing them would take longer than a small job.
        intent.set(
            "DestOutputProfile",
            writer.add_plain_stream(Dict::of([("N", channels.into())]), profile)?,
        );
    }
    Ok(intent)
}

/// Completes `info`, and returns XMP that agrees with it. No clock is read: the dates are the
/// document's own unless the settings give one.
fn claim_pdfx(
    document: &Document,
    (standard, settings): (PdfX, &Settings),
    info: &mut Dict,
    packet: Option<String>,
    fingerprint: [u8; 16],
) -> String {
    let old = packet.as_deref().unwrap_or_default();
    // XML cannot hold these.
    let is_unfit = |c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    let text = |key: &str, property: &str| {
        let own = match document.get(info, key) {
            Object::String(bytes) => Some(decode_text(&bytes).replace(is_unfit, " ")),
            _ => None,
        };
        own.filter(|text| !text.trim().is_empty())
            .or_else(|| xmp::value(old, property))
    };
    let date = |key, property| text(key, property).and_then(|text| Date::parse(&text));
    let created = date("CreationDate", "xmp:CreateDate");
    let modified = settings
        .date
        .map(Date::from_unix)
        .or_else(|| date("ModDate", "xmp:ModifyDate"));
    let modified = modified
        .or(created.clone())
        .unwrap_or_else(|| Date::from_unix(0));
    let created = created.unwrap_or_else(|| modified.clone());
    let mut mirrored = MIRRORED.map(|(key, property)| text(key, property));
    mirrored[0].get_or_insert_with(|| "Untitled".into());
    let is_trapped = document.get(info, "Trapped").is_name("True");
    let trapped = if is_trapped { "True" } else { "False" };

    let hex: String = fingerprint
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect();
    let id = format!(
        "uuid:{}-{}-{}-{}-{}",
        &hex[..8],
        &hex[8..12],
        &hex[12..16],
        &hex[16..20],
        &hex[20..]
    );
    let mut properties = vec![
        ("pdf:Trapped", trapped.to_owned()),
        ("xmp:CreateDate", created.xmp()),
        ("xmp:ModifyDate", modified.xmp()),
        ("xmp:MetadataDate", modified.xmp()),
        ("xmpMM:DocumentID", id.clone()),
        ("xmpMM:InstanceID", id),
        ("xmpMM:VersionID", "1".to_owned()),
        ("xmpMM:RenditionClass", "default".to_owned()),
    ];
    for ((key, property), value) in MIRRORED.into_iter().zip(mirrored) {
        if let Some(value) = value {
            info.set(key, Object::text(&value));
            properties.push((property, value));
        }
    }
    info.set("CreationDate", Object::text(&created.pdf()));
    info.set("ModDate", Object::text(&modified.pdf()));
    info.set("Trapped", Object::name(trapped));
    let identifiers: &[_] = match standard {
        PdfX::X1a => &[
            ("pdfx:GTS_PDFXVersion", "PDF/X-1:2001"),
            ("pdfx:GTS_PDFXConformance", "PDF/X-1a:2001"),
        ],
        _ => &[("pdfxid:GTS_PDFXVersion", "PDF/X-4")],
    };
    for &(property, value) in identifiers {
        info.set(
            property.split_once(':').map_or(property, |(_, key)| key),
            Object::text(value),
        );
        properties.push((property, value.to_owned()));
    }
    xmp::with_properties(packet, &properties)
}
