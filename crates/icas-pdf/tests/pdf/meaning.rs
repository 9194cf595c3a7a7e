//! What a colour means where the standard has a rule that is easily missed, and what must be said.

use hayro_syntax::object::{Dict, Stream};
use icas_pdf::Concern;
use icas_profile::Cmyk;

use crate::support::*;

const FILL: &str = "0 0 9 9 re f";

fn nchannel(names: &str, space: &str, components: &str) -> Page {
    let resources = format!(
        "/ColorSpace<</C[/DeviceN[{names}/Varnish]/DeviceGray 5 0 R<</Subtype/NChannel\
         /Process<</ColorSpace{space}/Components[{components}]>>/Colorants<</Varnish{}>>>>]>>",
        spot("Varnish", "90 0 10")
    );
    let domain = "0 1 ".repeat(names.matches('/').count() + 1);
    page(&resources, "").with(stream(
        &format!("/FunctionType 4/Domain[{domain}]/Range[0 1]"),
        "{}",
    ))
}

#[test]
fn nchannel_process_components_are_colour_and_not_spots() {
    let mut rgb = nchannel("/B/R/G", "/DeviceRGB", "/R/G/B");
    rgb.content = format!("/C cs .2 .8 .4 .5 scn {FILL}").into();
    let converted = rgb.convert(cmyk());
    let color = converted.colors().remove(0);
    let mut expected = cmyk_of([204, 102, 51]);
    expected.retain(|&area| area > 0.0);
    expected.push(0.5);
    assert_eq!(color.values, expected, "{color:?}");
    assert_eq!(converted.report.spots.len(), 1);

    let mut renamed = nchannel("/Rot", "/DeviceCMYK", "/Blau/Rot/Gelb/Tiefe");
    renamed.content = format!("/C cs .7 .5 scn {FILL}").into();
    assert_eq!(
        renamed.convert(cmyk()).colors(),
        [inks("Magenta Varnish", [0.7, 0.5])]
    );
}

#[test]
fn an_inherited_pattern_is_set_by_the_caller_and_not_again_by_the_form() {
    let shading = "<</PatternType 2/Shading<</ShadingType 2/ColorSpace/DeviceGray/Coords[0 0 9 0]\
                   /Function<</FunctionType 2/Domain[0 1]/N 1>>>>>>";
    let converted = page(
        "/Pattern<</P 5 0 R>>/XObject<</F 6 0 R>>",
        "/Pattern cs /P scn 2 0 0 2 0 0 cm /F Do",
    )
    .with(shading)
    .with(form("/Resources<<>>", &format!("q 0 g {FILL} Q {FILL}")))
    .convert(cmyk());
    assert_eq!(converted.colors(), [inks("Pattern", [])]);
    assert_eq!(
        colors_of(&converted.painted()[0]),
        [inks("CMYK", [0.0, 0.0, 0.0, 1.0])]
    );
}

#[test]
fn a_form_without_resources_takes_the_pages_and_then_its_callers() {
    let space = |name, ink| format!("/{name}{}", spot(ink, "50 20 20"));
    let inner = format!("/S cs 1 scn {FILL} /T cs 1 scn {FILL}");
    let own = format!("{}{}", space("S", "Hidden"), space("T", "Silver"));
    let converted = page(
        &format!("/XObject<</F 5 0 R>>/ColorSpace<<{}>>", space("S", "Gold")),
        "/F Do",
    )
    .with(form(
        &format!("/Resources<</XObject<</G 6 0 R>>/ColorSpace<<{own}>>>>"),
        "/G Do",
    ))
    .with(form("", &inner))
    .convert(cmyk());
    let names = converted.report.spots.iter().map(|spot| &spot.name);
    assert!(names.eq(["Gold", "Silver"]));
}

#[test]
fn default_spaces_reach_only_the_forms_that_borrow_the_resources() {
    let gray = format!(".5 g {FILL}");
    let resources = "/XObject<</A 5 0 R/B 6 0 R>>\
                     /ColorSpace<</DefaultGray[/CalGray<</WhitePoint[.9642 1 .8249]>>]>>";
    let converted = page(resources, format!("{gray} /A Do /B Do"))
        .with(form("/Resources<<>>", &gray))
        .with(form("", &gray))
        .convert(cmyk());
    let forms = converted.painted();
    assert_eq!(colors_of(&forms[0]), [inks("CMYK", [0.0, 0.0, 0.0, 0.5])]);
    assert_eq!(colors_of(&forms[1]), converted.colors());
    assert_ne!(colors_of(&forms[0]), converted.colors());
}

#[test]
fn a_type_3_font_that_a_graphics_state_sets_is_converted() {
    let converted = page("/ExtGState<</G<</Font[5 0 R 12]>>>>", "/G gs BT (a) Tj ET")
        .with("<</Subtype/Type3/FontMatrix[1 0 0 1 0 0]/CharProcs<</a 6 0 R>>>>")
        .with(stream("", format!("1 0 d0 0 0 0 rg {FILL}")))
        .convert(cmyk());
    let content = converted.content();
    let name = content
        .split(" 12 Tf")
        .next()
        .unwrap()
        .rsplit('/')
        .next()
        .unwrap();
    let font: Dict<'_> = converted.category("Font").get(name).unwrap();
    let glyph: Stream<'_> = font.get::<Dict<'_>>("CharProcs").unwrap().get("a").unwrap();
    assert_eq!(colors_of(&glyph), [inks("CMYK", [0.0, 0.0, 0.0, 1.0])]);
    assert!(!converted.contains(" rg"));
}

#[test]
fn an_output_intent_that_is_not_known_says_what_was_assumed() {
    let with_intent = |name: &str| {
        let mut pdf = page("", format!(".5 .4 .3 .1 k {FILL}"));
        pdf.catalog = format!("/OutputIntents[<</S/GTS_PDFX/OutputConditionIdentifier({name})>>]");
        pdf.convert(cmyk()).concerns()
    };
    let message = with_intent("CGATS TR 001")[0].to_string();
    assert!(
        message.contains("CGATS TR 001") && message.contains("fogra51"),
        "{message}"
    );
    assert_eq!(with_intent("FOGRA39"), []);
}

#[test]
fn keeping_the_values_of_another_profile_gets_a_warning() {
    let other = icas_profile::Press::built_in("fogra52").unwrap();
    let profile = icas_profile::icc::embedded_profile(&other, &cache())
        .unwrap()
        .unwrap();
    let tagged = page(
        "/ColorSpace<</C[/ICCBased 5 0 R]>>",
        format!("/C cs .5 .4 .3 .1 scn {FILL}"),
    )
    .with(stream("/N 4", profile));
    let concerns = |pdf: &Page, mode| {
        pdf.convert_with(cmyk(), |s| s.options.cmyk = mode)
            .unwrap()
            .concerns()
    };
    assert_eq!(concerns(&tagged, Cmyk::Keep), [Concern::ProfileIgnored]);
    assert_eq!(
        concerns(&page("", format!(".5 .4 .3 .1 k {FILL}")), Cmyk::Keep),
        []
    );
}

#[test]
fn white_that_overprints_gets_a_warning() {
    let resources = format!(
        "/ExtGState<</A<</OP true/OPM 1>>/B<</OP true>>>>/ColorSpace<</S{}>>",
        spot("Gold", "70 5 50")
    );
    let cases = [
        ("/A gs 0 0 0 0 k", true),
        ("/B gs /S cs 0 scn", true),
        ("/B gs 0 0 0 0 k", false),
        ("/A gs 1 1 1 rg", false),
        ("/A gs 0 0 0 1 k", false),
        ("0 0 0 0 k", false),
    ];
    for (setting, vanishes) in cases {
        let concerns = page(&resources, format!("{setting} {FILL}"))
            .convert(cmyk())
            .concerns();
        assert_eq!(
            concerns.contains(&Concern::WhiteOverprint),
            vanishes,
            "{setting}"
        );
    }
}

#[test]
fn spots_named_in_shift_jis_are_told_apart() {
    let spaces = [("A", "#8B#E0"), ("B", "#8B#E2")]
        .map(|(key, name)| format!("/{key}{}", spot(name, "70 5 50")));
    let content = format!("/A cs 1 scn {FILL} /B cs 1 scn {FILL}");
    let converted = page(&format!("/ColorSpace<<{}>>", spaces.concat()), content).convert(cmyk());
    assert!(
        converted
            .report
            .spots
            .iter()
            .map(|spot| &spot.name)
            .eq(["金", "銀"])
    );
}
