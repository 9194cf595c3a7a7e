//! Writes an XMP packet, or edits one as text, so that all that is not ours to change stays as it was.
//!
//! Properties are found by their customary prefixes.

use std::ops::Range;

pub const NAMESPACES: [(&str, &str); 6] = [
    ("dc", "http://purl.org/dc/elements/1.1/"),
    ("pdf", "http://ns.adobe.com/pdf/1.3/"),
    ("pdfx", "http://ns.adobe.com/pdfx/1.3/"),
    ("pdfxid", "http://www.npes.org/pdfx/ns/id/"),
    ("xmp", "http://ns.adobe.com/xap/1.0/"),
    ("xmpMM", "http://ns.adobe.com/xap/1.0/mm/"),
];

/// A property, written as an element or as an attribute.
struct Found {
    whole: Range<usize>,
    value: Range<usize>,
}

/// The first property at or after `from` whose name is `wanted`.
fn find(packet: &str, from: usize, wanted: &dyn Fn(&str) -> bool) -> Option<Found> {
    let is_name = |c: char| c.is_ascii_alphanumeric() || "_:-.".contains(c);
    let starts = packet[from..].match_indices(['<', ' ', '\n', '\r', '\t']);
    starts.map(|(at, _)| from + at).find_map(|start| {
        let rest = &packet[start + 1..];
        let name = &rest[..rest.find(|c| !is_name(c))?];
        // Older files say `xap` for `xmp`.
        (name.contains(':') && (wanted(name) || wanted(&name.replacen("xap", "xmp", 1))))
            .then_some(())?;
        let after = start + 1 + name.len();
        if packet[start..].starts_with('<') {
            let inner = after + packet[after..].find('>')? + 1;
            if packet[..inner].ends_with("/>") {
                return Some(Found {
                    whole: start..inner,
                    value: inner..inner,
                });
            }
            let end = inner + packet[inner..].find(&format!("</{name}"))?;
            return Some(Found {
                whole: start..end + packet[end..].find('>')? + 1,
                value: inner..end,
            });
        }
        let quoted = packet[after..].trim_start().strip_prefix('=')?.trim_start();
        let quote = quoted.chars().next().filter(|c| ['"', '\''].contains(c))?;
        let inner = packet.len() - quoted.len() + 1;
        let end = inner + packet[inner..].find(quote)?;
        Some(Found {
            whole: start..end + 1,
            value: inner..end,
        })
    })
}

/// Removes the properties whose names are `unwanted`, and returns whether there were any.
pub fn remove(packet: &mut String, unwanted: &dyn Fn(&str) -> bool) -> bool {
    let mut kept = String::new();
    let mut done = 0;
    while let Some(found) = find(packet, done, unwanted) {
        kept += &packet[done..found.whole.start];
        done = found.whole.end;
    }
    packet.replace_range(..done, &kept);
    done > 0
}

/// A property's text, or that of its first item.
pub fn value(packet: &str, property: &str) -> Option<String> {
    let inner = &packet[find(packet, 0, &|name| name == property)?.value];
    let inner = find(inner, 0, &|name| name == "rdf:li").map_or(inner, |item| &inner[item.value]);
    let entities = [
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&quot;", "\""),
        ("&apos;", "'"),
        ("&amp;", "&"),
    ];
    let text = entities
        .iter()
        .fold(inner.trim().to_owned(), |text, (entity, plain)| {
            text.replace(entity, plain)
        });
    (!text.is_empty() && !inner.contains('<')).then_some(text)
}

/// A packet of these descriptions. `access` is `w` if a program may change it in place, else `r`.
pub fn new_packet(descriptions: &str, access: char) -> String {
    format!(
        "<?xpacket begin=\"\u{FEFF}\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>\n\
         <x:xmpmeta xmlns:x=\"adobe:ns:meta/\">\n\
         <rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">\n\
         {descriptions}</rdf:RDF>\n</x:xmpmeta>\n<?xpacket end=\"{access}\"?>"
    )
}

/// A line for a property, whose text has been escaped.
pub fn element(name: &str, text: &str) -> String {
    let value = match name {
        "dc:creator" => format!("<rdf:Seq><rdf:li>{text}</rdf:li></rdf:Seq>"),
        "dc:title" | "dc:description" | "dc:rights" => {
            format!("<rdf:Alt><rdf:li xml:lang=\"x-default\">{text}</rdf:li></rdf:Alt>")
        }
        _ => text.into(),
    };
    format!("<{name}>{value}</{name}>\n")
}

/// The packet, or a new one, with these properties in place of any of the same names.
pub fn with_properties(packet: Option<String>, properties: &[(&str, String)]) -> String {
    const END: &str = "</rdf:RDF>";
    let mut packet = packet
        .filter(|packet| packet.contains(END))
        .unwrap_or_else(|| new_packet("", 'w'));
    remove(&mut packet, &|name| {
        properties.iter().any(|(property, _)| *property == name)
    });
    // All descriptions in a packet must be about the same thing.
    let quoted = |text: &str| escape(text).replace('"', "&quot;");
    let about = value(&packet, "rdf:about").unwrap_or_default();
    let mut description = format!("<rdf:Description rdf:about=\"{}\"", quoted(&about));
    let has_pdfx = properties.iter().any(|(name, _)| name.starts_with("pdfx:"));
    for (prefix, address) in NAMESPACES {
        if prefix != "pdfx" || has_pdfx {
            description += &format!("\n  xmlns:{prefix}=\"{address}\"");
        }
    }
    description += ">\n";
    for (name, text) in properties {
        description += &format!("  {}", element(name, &quoted(text)));
    }
    description += "</rdf:Description>\n";
    packet.insert_str(packet.rfind(END).unwrap_or(0), &description);
    packet
}

pub fn escape(text: &str) -> String {
    let text = text.replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;")
}
