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
