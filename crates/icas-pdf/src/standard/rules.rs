//! The checklist of PDF/X-1a (ISO 15930-1) and PDF/X-4 (ISO 15930-7), in the standards' order.
//!
//! It follows published summaries, and so names each clause by its subject. A clause is kept by the
//! way in which the file is written, by [`Checks`](super::Checks) on the pages as they are read, or
//! by one of the [`RULES`], which see every object as it is written.
//!
//! | Subject | X-1a | X-4 | Kept by |
//! |---|---|---|---|
//! | File structure | PDF 1.3, with an ID | PDF 1.6, with an ID | writing |
//! | Encryption | none | none | writing |
//! | Output intent | a registered name, or a version 2 profile | a CMYK profile | checks |
//! | Colour | CMYK, grey and spots | no bare RGB | writing, checks, rules |
//! | Spots | one definition each, in CMYK; 8 to a colour | one definition each | writing, rules |
//! | Fonts | embedded; no OpenType | embedded | checks, rules |
//! | File specifications | no OPI or data in other files | the same | checks, rules |
//! | Compression | no LZW, JBIG2 or JPEG 2000 | no LZW | writing, rules |
//! | Trapping | `Trapped` is true or false | the same | writing |
//! | Identification | version, title and dates in Info | the same, and in XMP | writing |
//! | Boxes | a trim or art box; all nest; no user unit | a trim or art box; all nest | checks |
//! | Graphics states | no transfer curve or halftone for one device | the same | checks, rules |
//! | PostScript | none | none | reading |
//! | Images | 8 bits, no alternates | no alternates | writing, rules |
//! | Annotations | none within the bleed | none that prints within it | writing, checks |
//! | Actions and forms | none | no scripts or fields | writing, checks |
//! | Transparency | none | standard blend modes | flattening, checks, rules |
//! | Layers | none | a named setting that does not change by itself | writing, rules |

use super::PdfX;
use crate::content::has_screen_curve;
use crate::syntax::{Dict, Document, Object, filter};

/// PDF 1.3 allows no more inks in one colour space.
const INKS_1A: usize = 8;

pub(super) const TRANSFER_CURVE: &str = "a transfer curve";
const EXTERNAL: &str = "a reference to content in another file";

/// Something that a file must not hold.
struct Rule {
    finding: &'static str,
    only_1a: bool,
    is_broken: Test,
}

enum Test {
    Dict(fn(&Document, &Dict) -> bool),
    Value(fn(&Document, &Object) -> bool),
}

const RULES: [Rule; 12] = [
    Rule {
        finding: "colour that is not CMYK, grey or spot",
        only_1a: true,
        is_broken: Test::Value(|_, value| {
            let family = value.as_array().and_then(<[Object]>::first);
            let is_other = |family: &Object| {
                ["CalGray", "CalRGB", "Lab", "ICCBased"]
                    .iter()
                    .any(|name| family.is_name(name))
            };
            value.is_name("DeviceRGB") || family.is_some_and(is_other)
        }),
    },
    Rule {
        finding: "a colour of more than 8 inks",
        only_1a: true,
        is_broken: Test::Value(|document, value| match value.as_array() {
            Some([family, names, ..]) => {
                family.is_name("DeviceN") && document.resolve(names).items().len() > INKS_1A
            }
            _ => false,
        }),
    },
    Rule {
        finding: "an OpenType font",
        only_1a: true,
        is_broken: Test::Dict(|document, dict| document.get(dict, "Subtype").is_name("OpenType")),
    },
    Rule {
        finding: EXTERNAL,
        only_1a: false,
        is_broken: Test::Value(|document, value| {
            value.as_stream().is_some_and(|stream| {
                let is_form = document.get(&stream.dict, "Subtype").is_name("Form");
                stream.dict.has("OPI")
                    || stream.dict.has("F")
                    || (is_form && stream.dict.has("Ref"))
            })
        }),
    },
    Rule {
        finding: "LZW compression",
        only_1a: false,
        is_broken: Test::Dict(|document, dict| has_filter(document, dict, &["LZWDecode"])),
    },
    Rule {
        finding: "JBIG2 or JPEG 2000 compression",
        only_1a: true,
        is_broken: Test::Dict(|document, dict| {
            has_filter(document, dict, &["JBIG2Decode", "JPXDecode"])
        }),
    },
    Rule {
        finding: TRANSFER_CURVE,
        only_1a: false,
        is_broken: Test::Dict(has_screen_curve),
    },
    Rule {
        finding: "a halftone for one device",
        only_1a: false,
        is_broken: Test::Dict(|document, dict| {
            let kind = document.get(dict, "HalftoneType").as_count();
            dict.has("HTP") || dict.has("HalftoneName") || !matches!(kind, None | Some(1 | 5))
        }),
    },
    Rule {
        finding: "an image of 16 bits",
        only_1a: true,
        is_broken: Test::Dict(|document, dict| {
            dict.has("Width") && document.get(dict, "BitsPerComponent").as_count() == Some(16)
        }),
    },
    Rule {
        finding: "transparency",
        only_1a: true,
        is_broken: Test::Dict(|document, dict| {
            let is_faded = |key| {
                document
                    .get(dict, key)
                    .as_number()
                    .is_some_and(|alpha| alpha < 1.0)
            };
            let mode = document.get(dict, "BM");
            let blends = mode
                .as_name()
                .is_some_and(|name| name != b"Normal" && name != b"Compatible");
            let is_masked = matches!(dict.entry("SMask"), Object::Ref(_) | Object::Dict(_));
            is_faded("CA") || is_faded("ca") || blends || is_masked
        }),
    },
    Rule {
        finding: "a transparency group",
        only_1a: true,
        is_broken: Test::Dict(|document, dict| document.get(dict, "S").is_name("Transparency")),
    },
    Rule {
        finding: "layers",
        only_1a: true,
        is_broken: Test::Dict(|document, dict| document.get(dict, "Type").is_name("OCG")),
    },
];

fn has_filter(document: &Document, dict: &Dict, names: &[&str]) -> bool {
    let is_named =
        |(name, _): &(Vec<u8>, Dict)| names.iter().any(|wanted| name == wanted.as_bytes());
    dict.has("Length") && filter::filters(document, dict).iter().any(is_named)
}

/// Calls `take` with the finding of each rule that an object breaks, or anything within it.
pub(super) fn audit(
    document: &Document,
    standard: PdfX,
    object: &Object,
    take: &mut dyn FnMut(&'static str),
) {
    for rule in RULES
        .iter()
        .filter(|rule| !rule.only_1a || standard == PdfX::X1a)
    {
        let is_broken = match (&rule.is_broken, object.as_dict()) {
            (Test::Dict(test), Some(dict)) => test(document, dict),
            (Test::Dict(_), None) => false,
            (Test::Value(test), _) => test(document, object),
        };
        if is_broken {
            take(rule.finding);
        }
    }
    let values = object
        .as_dict()
        .into_iter()
        .flat_map(|dict| dict.iter().map(|(_, value)| value));
    for inner in values.chain(object.as_array().unwrap_or_default()) {
        audit(document, standard, inner, take);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Id;

    #[test]
    fn each_rule_finds_what_it_forbids_and_nothing_else() {
        let breaches: [&str; RULES.len()] = [
            "<</ColorSpace[/Separation/Gold[/Lab<<>>]9 0 R]>>",
            "[/DeviceN[/A/B/C/D/E/F/G/H/I]/DeviceCMYK]",
            "<</Subtype/OpenType>>",
            "<</OPI<<>>/Length 0>>stream\n\nendstream",
            "<</Length 0/Filter[/LZWDecode]>>",
            "<</Length 0/Filter/JPXDecode>>",
            "<</HT<</HalftoneType 1/TransferFunction<<>>>>>>",
            "<</HT<</HalftoneType 6>>>>",
            "<</Width 1/BitsPerComponent 16>>",
            "<</G<</ca .5>>>>",
            "<</Group<</S/Transparency>>>>",
            "<</Type/OCG>>",
        ];
        for (rule, breach) in RULES.iter().zip(breaches) {
            let document = Document::sample("", "", &[breach]);
            for standard in [PdfX::X1a, PdfX::X4] {
                let mut found = Vec::new();
                let object = document.resolve(&Object::Ref(Id::Old(3, 0)));
                audit(&document, standard, &object, &mut |finding| {
                    found.push(finding)
                });
                let applies = standard == PdfX::X1a || !rule.only_1a;
                assert_eq!(
                    found,
                    Vec::from_iter(applies.then_some(rule.finding)),
                    "{breach}"
                );
            }
        }
    }
}
