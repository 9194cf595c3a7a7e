//! Colours of text and paths, wherever they are set.

use hayro_syntax::object::{Array, Dict, Name, Stream};
use icas_profile::{Black, Intent, Lab, Percent, Source};

use crate::support::*;

const BOX: &str = "0 0 9 9 re f";

fn fills(colors: &[&str]) -> String {
    colors
        .iter()
        .map(|color| format!("{color} {BOX}\n"))
        .collect()
}

#[test]
fn an_rgb_colour_prints_as_itself_in_two_inks_and_black() {
    let wanted = Source::srgb().to_lab(&[0.7, 0.45, 0.3]).unwrap()[0];
    let converted = page("", fills(&[".7 .45 .3 rg"]))
        .convert_with(cmyk(), |s| s.options.black_point_compensation = false);
    let color = converted.unwrap().colors().remove(0);
    assert_eq!((color.space.as_str(), color.values[0]), ("CMYK", 0.0));
    assert!(cmyk().predict(&color.values).delta_e(wanted) < 0.5);
}

#[test]
fn every_black_and_grey_prints_in_black_alone() {
    let spaces =
        "/ColorSpace<</L[/Lab<</WhitePoint[.9642 1 .8249]>>]/G[/CalGray<</WhitePoint[1 1 1]>>]>>";
    let content = fills(&[
        "",
        ".5 g",
        "0 0 0 rg",
        ".4 .4 .4 rg",
        "/L cs 50 0 0 sc",
        "/G cs .3 sc",
        "/DeviceRGB cs",
    ]);
    for press in [cmyk(), seven_inks()] {
        let colors = page(spaces, &content)
            .convert_with(press, |s| s.black = Some(Black::Heavy))
            .unwrap()
            .colors();
        assert_eq!(colors.len(), 7);
        assert!(
            colors
                .iter()
                .all(|color| color.space == "CMYK" && color.values[..3] == [0.0; 3])
        );
        assert_eq!(
            [0, 1, 2, 6].map(|index| colors[index].values[3]),
            [1.0, 0.5, 1.0, 1.0]
        );
    }
}

#[test]
fn pure_cmyk_stays_pure_on_seven_inks_and_the_rest_takes_the_other_inks() {
    let colors = page("", fills(&["0 1 1 0 k", "0 0 .3 0 k", "0 .6 .9 0 k"]))
        .convert(seven_inks())
        .colors();
    assert_eq!(
        colors[..2],
        [
            inks("CMYK", [0.0, 1.0, 1.0, 0.0]),
            inks("CMYK", [0.0, 0.0, 0.3, 0.0])
        ]
    );
    assert!(colors[2].space.contains("Orange"), "{colors:?}");
}

#[test]
fn a_rich_black_keeps_its_depth_in_a_panel_and_is_black_alone_in_a_line() {
    let colors = page(
        "",
        ".6 .5 .5 1 k .72 .68 .67 .88 K 0 0 9 9 re f 0 0 9 9 re S .5 .4 .4 0 K 0 0 9 9 re S",
    )
    .convert(cmyk())
    .colors();
    let total: f64 = colors[0].values.iter().sum();
    assert!((1.5..=3.0).contains(&total), "{colors:?}");
    assert_eq!(colors[1].values, [0.0, 0.0, 0.0, 1.0]);
    assert!(
        colors[2].values[..3] == [0.0; 3] && (0.45..0.6).contains(&colors[2].values[3]),
        "{colors:?}"
    );
}

#[test]
fn the_ink_limit_binds_even_pure_colours() {
    let converted = page("", fills(&["1 1 0 0 k"]))
        .convert_with(cmyk(), |s| s.options.ink_limit = Some(Percent(180.0)));
    let total: f64 = converted.unwrap().colors()[0].values.iter().sum();
    assert!((1.75..=1.8).contains(&total), "{total}");
}

#[test]
fn all_but_the_colours_is_copied_and_state_is_restored() {
    let content = "/Span<</ActualText(a\\)b rg)>>BDC 0 0 1 0 k q 1 0 0 0 k 1 2 3 4 re f Q --5 .5 6 7 re f* EMC";
    let converted = page("", content).convert(cmyk());
    assert_eq!(
        converted.colors(),
        [
            inks("CMYK", [1.0, 0.0, 0.0, 0.0]),
            inks("CMYK", [0.0, 0.0, 1.0, 0.0])
        ]
    );
    for kept in [
        "/Span<</ActualText(a\\)b rg)>>BDC",
        "1 2 3 4 re f Q",
        "--5 .5 6 7 re f* EMC",
    ] {
        assert!(
            converted.content().contains(kept),
            "{}",
            converted.content()
        );
    }
}

#[test]
fn a_colour_may_be_split_between_content_streams() {
    let mut split = page("", "0 1").with(stream("", "0 0 k 0 0 9 9 re f"));
    split.entries = "/Contents[4 0 R 5 0 R]".into();
    assert_eq!(
        split.convert(cmyk()).colors(),
        [inks("CMYK", [0.0, 1.0, 0.0, 0.0])]
    );
}

#[test]
fn a_form_is_written_once_for_each_colour_that_it_inherits() {
    let content = "1 0 0 0 k /A Do /B Do 0 1 0 0 k /A Do /B Do";
    let converted = page("/XObject<</A 5 0 R/B 6 0 R>>", content)
        .with(form("", BOX))
        .with(form(
            "/Group<</S/Transparency/CS/DeviceRGB>>",
            &fills(&["0 0 1 0 k"]),
        ))
        .convert(cmyk());
    let forms = converted.painted();
    let solid = |form: &Stream<'_>| {
        colors_of(form)[0]
            .values
            .iter()
            .position(|&area| area == 1.0)
            .unwrap()
    };
    assert_eq!(Vec::from_iter(forms.iter().map(solid)), [0, 2, 1, 2]);
    assert_eq!(forms[1].obj_id(), forms[3].obj_id());
    assert!(!converted.contains("DeviceRGB"));
}

#[test]
fn a_soft_mask_keeps_the_original_of_what_it_shares() {
    let resources = "/XObject<</A 5 0 R>>/ExtGState<</M<</SMask<</S/Luminosity/G 5 0 R>>>>>>";
    let content = fills(&["1 0 0 rg"]);
    let converted = page(resources, "/M gs /A Do")
        .with(form(
            "/Resources<<>>/Group<</S/Transparency/CS/DeviceRGB>>",
            &content,
        ))
        .convert(cmyk());
    let mask: Dict<'_> = converted
        .category("ExtGState")
        .get::<Dict<'_>>("M")
        .unwrap()
        .get("SMask")
        .unwrap();
    assert_eq!(text(&mask.get("G").unwrap()), content);
    assert_eq!(colors_of(&converted.painted()[0])[0].space, "CMYK");
}

#[test]
fn patterns_and_coloured_glyphs_are_converted() {
    let tile = |kind, content: &str| {
        stream(
            &format!("/PatternType 1/PaintType {kind}/BBox[0 0 9 9]/Resources<<>>"),
            content,
        )
    };
    let resources = "/Pattern<</C 5 0 R/U 6 0 R>>/ColorSpace<</P[/Pattern/DeviceRGB]>>\
                     /Font<</T<</Subtype/Type3/CharProcs<</a 7 0 R/b 8 0 R>>>>>>";
    let converted = page(
        resources,
        fills(&["/Pattern cs /C scn", "/P cs 0 0 0 /U scn"]) + "BT /T 1 Tf (ab) Tj ET",
    )
    .with(tile(1, &fills(&["0 0 0 rg"])))
    .with(tile(2, BOX))
    .with(stream("", format!("1 0 d0 0 0 0 rg {BOX}")))
    .with(stream("", format!("1 0 0 0 1 1 d1 {BOX}")))
    .convert(cmyk());
    let black = [inks("CMYK", [0.0, 0.0, 0.0, 1.0])];
    let patterns = converted.category("Pattern");
    assert_eq!(colors_of(&patterns.get("C").unwrap()), black);
    assert_eq!(colors_of(&patterns.get("U").unwrap()), []);
    assert_eq!(converted.colors()[1], black[0]);
    let glyphs: Dict<'_> = converted
        .category("Font")
        .get::<Dict<'_>>("T")
        .unwrap()
        .get("CharProcs")
        .unwrap();
    assert_eq!(colors_of(&glyphs.get("a").unwrap()), black);
    assert_eq!(colors_of(&glyphs.get("b").unwrap()), []);
}

#[test]
fn only_annotations_that_print_are_converted() {
    let annotation = |flags| {
        format!(
            "<</Rect[0 0 9 9]/Subtype/FreeText/F {flags}/C[0 0 0]/DA(/F 9 Tf 0 g)/AP<</N 5 0 R>>>>"
        )
    };
    let mut annotated = page("", "").with(form("", &fills(&["0 0 0 rg"])));
    annotated.entries = format!("/Annots[{}{}]", annotation(4), annotation(0));
    let converted = annotated.convert(cmyk());
    let annotations: Vec<Dict<'_>> = converted
        .page()
        .get::<Array<'_>>("Annots")
        .unwrap()
        .iter()
        .collect();
    assert_eq!(
        annotations[0].get::<Vec<f64>>("C").unwrap(),
        [0.0, 0.0, 0.0, 1.0]
    );
    assert_eq!(annotations[1].get::<Vec<f64>>("C").unwrap(), [0.0; 3]);
    assert!(converted.contains("(/F 9 Tf 0 0 0 1 k)"));
    assert_eq!(
        colors_of(
            &annotations[0]
                .get::<Dict<'_>>("AP")
                .unwrap()
                .get("N")
                .unwrap()
        )
        .len(),
        1
    );
}

#[test]
fn the_source_is_the_default_space_then_the_output_intent_then_the_assumed_one() {
    let adobe = Source::named("adobe-rgb").unwrap();
    let plain = page("", fills(&[".4 .6 .4 rg"]));
    let as_adobe = plain
        .convert_with(cmyk(), |s| s.assume_rgb = Some(adobe.clone()))
        .unwrap()
        .colors();
    assert_ne!(as_adobe, plain.convert(cmyk()).colors());

    let mut intended = plain
        .clone()
        .with(stream("/N 3", adobe.icc_bytes().unwrap()));
    intended.catalog = "/OutputIntents[<</S/GTS_PDFX/DestOutputProfile 5 0 R>>]".into();
    assert_eq!(
        intended
            .convert_with(cmyk(), |s| s.assume_rgb = Some(Source::srgb()))
            .unwrap()
            .colors(),
        as_adobe
    );

    // A default space whose three primaries are all white makes every colour grey.
    intended.resources = "/ColorSpace<</DefaultRGB[/CalRGB<</WhitePoint[1 1 1]/Matrix[.3 .3 .3 .3 .3 .3 .3 .3 .3]>>]>>".into();
    let converted = intended.convert(cmyk());
    assert!(cmyk().predict(&converted.colors()[0].values).chroma() < 1.0);
    assert!(!converted.contains("DefaultRGB"));
}

#[test]
fn an_output_intent_that_only_names_its_condition_is_followed() {
    let mut uncoated = page("", fills(&["0 0 0 .4 k", "0 0 0 1 k"]));
    uncoated.catalog = "/OutputIntents[<</S/GTS_PDFX/OutputConditionIdentifier(FOGRA52)>>]".into();
    let converted = uncoated.convert(cmyk());
    let colors = converted.colors();
    assert!(
        colors[0].values[3] > 0.44 && colors[1].values == [0.0, 0.0, 0.0, 1.0],
        "{colors:?}"
    );
    let intent: Dict<'_> = converted
        .catalog()
        .get::<Array<'_>>("OutputIntents")
        .unwrap()
        .iter()
        .next()
        .unwrap();
    assert_eq!(intent.get::<Name<'_>>("S").unwrap().as_str(), "GTS_PDFX");
    assert!(converted.contains("(FOGRA51)") && !converted.contains("FOGRA52"));
}

#[test]
fn an_objects_own_intent_holds_unless_one_is_given() {
    let own = page("", fills(&[".9 .85 .7 rg", "/AbsoluteColorimetric ri"]));
    let colors = own.convert(cmyk()).colors();
    let lightness = |inks: &Inks| -> Lab { cmyk().predict(&inks.values) };
    assert!(
        lightness(&colors[1]).l > lightness(&colors[0]).l + 2.0,
        "{colors:?}"
    );
    assert_eq!(
        own.convert_with(cmyk(), |s| s.intent = Some(Intent::Relative))
            .unwrap()
            .colors(),
        colors[..1]
    );
}
