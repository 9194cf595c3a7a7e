use super::*;
use crate::syntax::filter;

/// Object 3 is a form, and object 4 a layer that is off.
fn found(page: &str, entries: &str) -> Result<(Annotations, String)> {
    let form = "<</BBox[0 0 10 20]/Matrix[0 1 -1 0 0 0]/Length 3>>stream\nq Q\nendstream";
    let document = Document::sample(
        "/OCProperties<</D<</OFF[4 0 R]>>>>",
        &format!("{page}/Annots[<</F 4/Rect[10 20 50 40]{entries}>>]"),
        &[form, "<</Type/OCG>>"],
    );
    let found = Annotations::of_page(&document, &Layers::new(&document), &document.pages[0].dict)?;
    let content = found.printed.first().map(|printed| {
        let form = document.resolve(&printed.form);
        filter::decode(&document, form.as_stream().unwrap(), "a form").unwrap()
    });
    Ok((
        found,
        String::from_utf8_lossy(&content.unwrap_or_default()).replace('\n', " "),
    ))
}

#[test]
fn flags_layers_and_states_decide_what_prints() {
    let cases = [
        ("/AP<</N 3 0 R>>", true),
        ("/AP<</N 3 0 R>>/F 0", false),
        ("/AP<</N 3 0 R>>/F 6", false),
        ("/AP<</N 3 0 R>>/F 36", true),
        ("/AP<</N 3 0 R>>/OC 4 0 R", false),
        ("/AP<</N 3 0 R>>/Subtype/Popup", false),
        ("/AP<</N<</Yes 3 0 R>>>>/AS/Yes", true),
        ("/AP<</N<</Yes 3 0 R>>>>/AS/Off", false),
        ("/Subtype/Link/Border[0 0 0]", false),
        ("/Subtype/Widget/FT/Tx", false),
    ];
    for (entries, prints) in cases {
        let (found, _) = found("", entries).unwrap();
        assert_eq!(
            (found.printed.len(), found.unmade.len()),
            (prints.into(), 0),
            "{entries}"
        );
    }
}

#[test]
fn an_appearance_fills_its_rectangle_and_may_stay_upright() {
    let matrix = |page, flags: usize| {
        found(page, &format!("/AP<</N 3 0 R>>/F {flags}"))
            .unwrap()
            .0
            .printed[0]
            .matrix
    };
    assert_eq!(
        matrix("/Rotate 90", PRINT),
        [2.0, 0.0, 0.0, 2.0, 50.0, 20.0]
    );
    assert_eq!(
        matrix("/Rotate 90", PRINT | NO_ROTATE),
        [0.0, 2.0, -2.0, 0.0, 30.0, 80.0]
    );
}

#[test]
fn a_lost_appearance_is_an_error() {
    for entries in [
        "/AP 9 0 R",
        "/AP<</N 9 0 R>>",
        "/AP<</N<</A 9 0 R>>>>/AS/A",
        "/AP<</N 1>>",
    ] {
        let message = found("", entries).err().unwrap().to_string();
        assert!(message.contains("appearance"), "{entries}");
    }
}

#[test]
fn an_appearance_is_made_from_the_properties() {
    let cases = [
        (
            "Link/C[1 0 0]/Border[0 0 2[3 1]]",
            "2 w [ 3 1 ] 0 d 1 0 0 RG 11 21 38 18 re S",
        ),
        (
            "Square/IC[0 1 0 0]/BS<</W 0>>/RD[1 1 1 1]",
            "0 1 0 0 k 0 G 11 21 38 18 re f",
        ),
        ("Circle/BS<</W 2>>", "49 30 m 49 34.9707 40.4937 39 30 39 c"),
        (
            "Line/L[10 30 40 30]/LE[/None/Butt]",
            "10 30 m 40 30 l S [] 0 d 40 33 m 40 27 l S",
        ),
        (
            "Polygon/Vertices[1 2 3 4 5 0]/IC[.5]",
            "1 2 m 3 4 l 5 0 l h B",
        ),
        ("PolyLine/Vertices[1 2 3 4 5 0]/IC[.5]", "5 0 l S"),
        (
            "Ink/InkList[[1 2 3 4][5 6 7 8]]",
            "1 2 m 3 4 l 5 6 m 7 8 l S",
        ),
        (
            "Highlight/QuadPoints[1 9 5 9 1 2 5 2]",
            "1 2 m 5 2 l 5 9 l 1 9 l h f",
        ),
        (
            "Highlight/QuadPoints[1 2 5 2 5 9 1 9]",
            "1 2 m 5 2 l 5 9 l 1 9 l h f",
        ),
        ("Underline", "10 21.25 m 50 21.25 l 50 22.5 l"),
        ("StrikeOut", "10 28.75 m 50 28.75 l 50 30 l"),
        ("Squiggly", "10 20.625 m 12.5 23.125 l 15 20.625 l"),
        ("Text", "10.5 20.5 19 19 re B"),
        (
            "FreeText/DA(/Helv 8 Tf 0 0 1 rg)/Contents(one two three)",
            "(one two)Tj 1 0 0 1 12 21.8 Tm (three)Tj",
        ),
        (
            "Widget/Parent<</FT/Tx/V(12)/Q 2/DA(/F 10 Tf)>>",
            "36.88 26.4 Tm (12)Tj",
        ),
        (
            "Widget/FT/Tx/V(12)/Ff 16777216/MaxLen 4/DA(/F 10 Tf)",
            "22.22 26.4 Tm (2)Tj",
        ),
        ("Widget/FT/Ch/V(b)/Opt[[(a)(Ash)][(b)(Beech)]]", "(Beech)Tj"),
        ("Widget/FT/Btn/V/Yes", "35.4 35.04 l S"),
    ];
    for (entries, expected) in cases {
        let (found, content) = found("", &format!("/Subtype/{entries}")).unwrap();
        assert!(
            content.contains(expected) && found.unmade.is_empty(),
            "{entries}: {content}"
        );
    }
    let (found, _) = found("", "/Subtype/Highlight/CA .4").unwrap();
    assert_eq!(
        (&found.printed[0].blend[..], found.printed[0].opacity),
        (&b"Multiply"[..], 0.4)
    );
}

#[test]
fn what_cannot_be_made_is_named() {
    for (kind, entries) in [
        ("Stamp", ""),
        ("Polygon", ""),
        ("FreeText", "/Contents<FEFF91D1>"),
    ] {
        let (found, _) = found("", &format!("/Subtype/{kind}{entries}")).unwrap();
        assert_eq!(found.unmade, [kind]);
    }
}
