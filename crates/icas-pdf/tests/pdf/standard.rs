//! PDF/X-4, and claims that no longer hold.

use hayro_syntax::object::Array;
use icas_pdf::{Concern, Error, Obstacle};

use crate::support::*;

const CLAIMS: &str = "<x:xmpmeta><rdf:RDF><rdf:Description rdf:about='' pdfaid:part='2' xmp:CreateDate='2020-02-03T04:05:06Z'>\
    <pdfxid:GTS_PDFXVersion>PDF/X-1a</pdfxid:GTS_PDFXVersion><dc:rights>Ours</dc:rights></rdf:Description></rdf:RDF></x:xmpmeta>";

fn claiming() -> Page {
    let mut pdf = page("", "0 0 9 9 re f")
        .with(stream("", CLAIMS))
        .with("<</Title(Fish & <chips>)/Job(42)/GTS_PDFXVersion(PDF/X-1a)>>");
    pdf.catalog = "/Metadata 5 0 R".into();
    pdf.trailer = "/Info 6 0 R".into();
    pdf
}

#[test]
fn old_claims_go_and_other_metadata_stays() {
    let converted = claiming().convert(cmyk());
    assert!(!converted.contains("PDF/X-1a") && !converted.contains("pdfaid"));
    assert!(converted.contains("<dc:rights>Ours</dc:rights>") && converted.contains("/Job (42)"));
    assert_eq!(
        converted.concerns(),
        [
            Concern::ClaimRemoved("PDF/X"),
            Concern::ClaimRemoved("PDF/A")
        ]
    );
}

#[test]
fn pdfx_4_is_complete_and_reproducible() {
    let convert = |date| {
        claiming()
            .convert_with(cmyk(), |s| (s.pdfx, s.date) = (true, date))
            .unwrap()
    };
    let converted = convert(None);
    let needed = [
        "%PDF-1.6",
        "<pdfxid:GTS_PDFXVersion>PDF/X-4<",
        "Fish &amp; &lt;chips&gt;",
        "<xmp:ModifyDate>2020-02-03T04:05:06Z<",
        "/CreationDate (D:20200203040506Z)",
        "<xmpMM:DocumentID>uuid:",
        "/Trapped /False",
        "/DestOutputProfile",
        "/ID [",
    ];
    for text in needed {
        assert!(converted.contains(text), "{text}");
    }
    assert!(
        converted.page().get::<Array<'_>>("TrimBox").is_some() && !converted.contains("PDF/X-1a")
    );
    assert!(convert(None).bytes == converted.bytes);
    assert!(convert(Some(86_400)).contains("/ModDate (D:19700102000000Z)"));
}

#[test]
fn what_cannot_be_pdfx_4_is_refused_with_every_reason() {
    let resources = "/Font<</F<</Subtype/Type1/BaseFont/Helvetica>>/Unused<</Subtype/Type1/BaseFont/Courier>>>>\
                     /ExtGState<</T<</TR<</FunctionType 2/Domain[0 1]/N 2>>>>>>";
    let mut pdf = page(resources, "/T gs BT /Unused 9 Tf /F 9 Tf (a) Tj ET");
    pdf.catalog = "/Names<</JavaScript<<>>>>".into();
    let Err(Error::NotPdfX(obstacles)) = pdf.convert_with(cmyk(), |s| s.pdfx = true) else {
        panic!("it was not refused");
    };
    assert_eq!(obstacles.len(), 3, "{obstacles:?}");
    assert!(obstacles.contains(&Obstacle::Font {
        name: "Helvetica".into(),
        page: 1
    }));
    assert_eq!(
        pdf.convert(cmyk()).concerns(),
        [
            Concern::TransferCurve,
            Concern::FontMissing("Helvetica".into())
        ]
    );
}

/// The reasons why it cannot be PDF/X-4.
fn obstacles(pdf: &Page) -> String {
    match pdf.convert_with(cmyk(), |s| s.pdfx = true) {
        Err(error @ Error::NotPdfX(_)) => error.to_string(),
        other => other.map(|_| String::new()).unwrap(),
    }
}

#[test]
fn pdfx_4_looks_everywhere() {
    const FONT: &str = "/Font<</F<</Subtype/Type1/BaseFont/Helvetica>>>>";
    const CURVE: &str = "<</FunctionType 2/Domain[0 1]/N 2>>";
    let graphics = |entries: &str, content: &str| {
        page(
            &format!("/ExtGState<</G<<{entries}>>>>"),
            format!("/G gs {content}"),
        )
    };
    let masked = |resources: &str, content| {
        graphics("/SMask<</S/Luminosity/G 5 0 R>>", "")
            .with(form(&format!("/Resources<<{resources}>>"), content))
    };
    let with = |entries: &str, catalog: &str| Page {
        entries: entries.into(),
        catalog: catalog.into(),
        ..page("", "")
    };
    let chain = "<</S/GoTo/Next[<</S/URI/Next<</S/JavaScript/JS(a)>>>>]>>";
    let screen = format!("<</HalftoneType 1/TransferFunction{CURVE}>>");
    let glyphs = page("/Font<</T 5 0 R>>", "/T 1 Tf")
        .with(format!(
            "<</Subtype/Type3/CharProcs<</a 6 0 R>>/Resources<<{FONT}>>>>"
        ))
        .with(stream("", "1 0 d0 BT /F 1 Tf (a) Tj ET"));
    let cases = [
        (masked(FONT, "BT /F 9 Tf (a) Tj ET"), "Helvetica"),
        (
            masked(&format!("/ExtGState<</T<</TR{CURVE}>>>>"), "/T gs"),
            "transfer curve",
        ),
        (masked("", "1 0 0 rg 0 0 9 9 re f"), "soft mask in RGB"),
        (
            graphics(
                "/Font[<</Subtype/Type1/BaseFont/Courier>> 9]",
                "BT (a) Tj ET",
            ),
            "Courier",
        ),
        (graphics(&format!("/HT{screen}"), ""), "transfer curve"),
        (
            graphics(&format!("/HT<</HalftoneType 5/Cyan{screen}>>"), ""),
            "transfer curve",
        ),
        (graphics("/HT<</HalftoneType 6>>", ""), "halftone"),
        (page(FONT, "BT /F 9 Tf 7 Tr (a) Tj ET"), "Helvetica"),
        (page(FONT, "BT /F 9 Tf 3 Tr (a) Tj ET"), "Helvetica"),
        (glyphs, "Helvetica"),
        (
            with(&format!("/Annots[<</Subtype/Link/A{chain}>>]"), ""),
            "scripts",
        ),
        (with("", &format!("/OpenAction{chain}")), "scripts"),
        (
            with("", &format!("/Outlines<</First<</Next<</A{chain}>>>>>>")),
            "scripts",
        ),
        (with("/TrimBox[0 0 101 100]", ""), "do not nest"),
        (
            with("/TrimBox[5 5 95 95]/BleedBox[9 0 100 100]", ""),
            "do not nest",
        ),
        (with("/TrimBox[5 5 5 95]", ""), "do not nest"),
    ];
    for (pdf, expected) in cases {
        let found = obstacles(&pdf);
        assert!(found.contains(expected), "{expected}: {found}");
    }
    assert_eq!(
        obstacles(&with(
            "/TrimBox[9 9 91 91]/BleedBox[5 5 95 95]",
            "/OpenAction<</S/GoTo>>"
        )),
        ""
    );
}

#[test]
fn pdfx_4_keeps_no_bare_rgb_as_an_alternate_space() {
    let function = "<</FunctionType 2/Domain[0 1]/N 1/C0[1 1 1]/C1[0 0 0]>>";
    for name in ["All", "None", "Brand"] {
        let resources = format!("/ColorSpace<</S[/Separation/{name}/DeviceRGB{function}]>>");
        let converted = page(&resources, "/S cs 1 scn 0 0 9 9 re f")
            .convert_with(cmyk(), |s| s.pdfx = true)
            .unwrap();
        assert_eq!(converted.colors(), [inks(name, [1.0])]);
        assert!(!converted.contains("DeviceRGB"), "{name}");
    }
}
