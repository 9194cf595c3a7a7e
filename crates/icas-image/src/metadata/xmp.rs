//! XMP packets. The properties that a separation makes untrue are cut out, and every other byte
//! stays as it is.

use std::ops::Range;

use roxmltree::{Document, Node};

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const PHOTOSHOP: &str = "http://ns.adobe.com/photoshop/1.0/";

/// By namespace, the properties that describe the old file or its pixels. An empty list stands for
/// the whole namespace.
const UNTRUE: &[(&str, &[&str])] = &[
    (PHOTOSHOP, &["ColorMode", "ICCProfile", "LegacyIPTCDigest"]),
    (
        "http://ns.adobe.com/tiff/1.0/",
        &[
            "BitsPerSample",
            "Compression",
            "ImageLength",
            "ImageWidth",
            "NativeDigest",
            "Orientation",
            "PhotometricInterpretation",
            "PlanarConfiguration",
            "PrimaryChromaticities",
            "ReferenceBlackWhite",
            "ResolutionUnit",
            "SamplesPerPixel",
            "TransferFunction",
            "WhitePoint",
            "XResolution",
            "YCbCrCoefficients",
            "YCbCrPositioning",
            "YCbCrSubSampling",
            "YResolution",
        ],
    ),
    (
        "http://ns.adobe.com/exif/1.0/",
        &[
            "ColorSpace",
            "ComponentsConfiguration",
            "CompressedBitsPerPixel",
            "Gamma",
            "NativeDigest",
            "PixelXDimension",
            "PixelYDimension",
        ],
    ),
    (
        "http://cipa.jp/exif/1.0/",
        &["Gamma", "InteroperabilityIndex"],
    ),
    ("http://ns.adobe.com/xap/1.0/", &["Thumbnails"]),
    ("http://ns.adobe.com/xap/1.0/mm/", &["InstanceID"]),
    ("http://ns.adobe.com/xmp/note/", &["HasExtendedXMP"]),
    ("http://purl.org/dc/elements/1.1/", &["format"]),
    // These point to gain maps and videos that follow the picture in a phone's JPEG.
    ("http://ns.adobe.com/hdr-gain-map/1.0/", &[]),
    ("http://ns.google.com/photos/1.0/container/", &[]),
];

/// The parser recurses, so nesting is bounded first. XMP nests about ten deep.
const MAX_DEPTH: usize = 64;

/// The packet in UTF-8, joined with its extension and without its untrue properties.
pub(super) fn carried(
    packet: &[u8],
    extension: Option<Vec<u8>>,
    notices: &mut Vec<String>,
) -> Option<Vec<u8>> {
    let mut text = decode(packet);
    if text.trim().is_empty() {
        return None;
    }
    if let Some(extension) = extension {
        match joined(&text, &decode(&extension)) {
            Some(whole) => text = whole,
            None => notices.push("the extended part of the XMP is damaged, and is left out".into()),
        }
    }
    if let Some(cleaned) = cleaned(&text) {
        return Some(cleaned.into_bytes());
    }
    // A more lenient program may still read it, which does no harm unless it is untrue.
    let mut names = UNTRUE.iter().flat_map(|(_, names)| *names);
    if names.any(|name| text.contains(&format!(":{name}"))) {
        notices
            .push("the XMP is damaged and cannot be brought up to date, so it is left out".into());
        return None;
    }
    Some(text.into_bytes())
}

pub(super) fn profile_name(packet: &[u8]) -> Option<String> {
    let name = (PHOTOSHOP, "ICCProfile");
    let text = decode(packet);
    let document = parse(&text)?;
    let value = descriptions(&document).find_map(|description| {
        let element = description
            .children()
            .find(|child| child.has_tag_name(name));
        description.attribute(name).or_else(|| element?.text())
    });
    value.map(str::to_owned)
}

fn decode(packet: &[u8]) -> String {
    let text = match packet {
        [0, b'<', ..] | [0xFE, 0xFF, ..] => encoding_rs::UTF_16BE.decode(packet).0.into_owned(),
        [b'<', 0, ..] | [0xFF, 0xFE, ..] => encoding_rs::UTF_16LE.decode(packet).0.into_owned(),
        _ => super::decode_text(packet),
    };
    text.trim_matches('\0').to_owned()
}

fn parse(text: &str) -> Option<Document<'_>> {
    let mut depth = 0_usize;
    for tag in text.split('<').skip(1) {
        // A comment or the like that held a `<` would upset the count.
        let verbatim = [("!--", "-->"), ("![", "]]>"), ("?", "?>")];
        let verbatim = verbatim
            .iter()
            .find_map(|(open, close)| Some((tag.strip_prefix(open)?, close)));
        let is_empty = tag.trim_end().ends_with("/>") && tag.matches('>').count() == 1;
        match verbatim {
            Some((body, close)) if body.contains(close) => {}
            Some(_) => return None,
            None if tag.starts_with('/') => depth = depth.saturating_sub(1),
            None => depth += usize::from(!is_empty),
        }
        if depth > MAX_DEPTH {
            return None;
        }
    }
    Document::parse(text).ok()
}

/// The elements that hold the picture's own properties. Deeper ones describe other things, such as
/// the files that it was made from.
fn descriptions<'a, 'i>(document: &'a Document<'i>) -> impl Iterator<Item = Node<'a, 'i>> {
    let mut nodes = document.descendants();
    let rdf = nodes.find(|node| node.has_tag_name((RDF, "RDF")));
    let children = rdf.into_iter().flat_map(|rdf| rdf.children());
    children.filter(Node::is_element)
}

fn joined(packet: &str, extension: &str) -> Option<String> {
    let end = descriptions(&parse(packet)?).last()?.range().end;
    let more: String = descriptions(&parse(extension)?)
        .map(|description| &extension[description.range()])
        .collect();
    let whole = [&packet[..end], &more, &packet[end..]].concat();
    parse(&whole).is_some().then_some(whole)
}

fn is_untrue(namespace: Option<&str>, name: &str) -> bool {
    UNTRUE.iter().any(|&(known, names)| {
        namespace == Some(known) && (names.is_empty() || names.contains(&name))
    })
}

fn cleaned(text: &str) -> Option<String> {
    let document = parse(text)?;
    let mut cuts: Vec<Range<usize>> = Vec::new();
    for description in descriptions(&document) {
        for attribute in description.attributes() {
            if is_untrue(attribute.namespace(), attribute.name()) {
                cuts.push(attribute.range());
            }
        }
        for element in description.children() {
            if is_untrue(element.tag_name().namespace(), element.tag_name().name()) {
                cuts.push(element.range());
            }
        }
    }
    let mut kept = String::new();
    let mut from = 0;
    for cut in cuts {
        kept.push_str(text.get(from..cut.start)?.trim_end());
        from = cut.end;
    }
    Some(kept + &text[from..])
}
