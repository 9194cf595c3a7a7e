//! Overprint, knock-out and blending.

use icas_pdf::Concern;
use icas_profile::Cmyk;

use crate::support::*;

const STATES: &str = "/ExtGState<</Mode0<</OP true/OPM 0>>/Mode1<</OP true/OPM 1>>/Half<</ca .5>>\
                      /Multiply<</BM/Multiply>>/Screen<</BM/Screen>>>>";
/// Two colours that reseparation changes, in the lower left and in the upper right.
const BACKDROPS: &str = ".5 .4 .4 0 k 0 0 20 20 re f .5 .4 .41 0 k 70 70 20 20 re f";
const ALL_SEVEN: &str = "Cyan Magenta Yellow Black Orange Green Violet";

fn over_backdrop(top: &str) -> Page {
    page(STATES, format!("{BACKDROPS} {top} 5 5 9 9 re f"))
}

#[test]
fn only_what_lies_under_a_blend_or_a_tinted_overprint_is_held() {
    let held = inks("CMYK", [0.5, 0.4, 0.4, 0.0]);
    for (top, concern) in [
        ("/Screen gs .2 .3 .4 0 k", Concern::BlendMode),
        ("/Mode1 gs 0 0 0 .3 k", Concern::Overprint),
    ] {
        let converted = over_backdrop(top).convert(cmyk());
        let colors = converted.colors();
        assert!(colors[0] == held && colors[1].values[3] > 0.2, "{colors:?}");
        assert_eq!(converted.concerns(), [concern]);
        assert!(
            converted.report.warnings[0]
                .to_string()
                .starts_with("page 1: ")
        );
    }
}

#[test]
fn a_held_colour_has_one_build_everywhere_and_keeps_the_limit() {
    let content = "1 .9 .8 0 k 70 70 9 9 re f 0 g 50 50 1 1 re f \
                   1 .9 .8 0 k 0 0 20 20 re f /Screen gs 0 1 0 0 k 5 5 9 9 re f";
    let limit = Some(icas_profile::Percent(240.0));
    let converted = page(STATES, content).convert_with(cmyk(), |s| s.options.ink_limit = limit);
    let colors = converted.unwrap().colors();
    assert_eq!(colors[0], colors[2]);
    assert!(colors[0].values[3] == 0.0 && colors[0].values.iter().sum::<f64>() <= 2.4);
}

#[test]
fn opacity_black_shadows_and_solid_black_overprint_are_converted_without_a_warning() {
    for top in [
        "/Half gs 0 .5 .5 0 k",
        "/Multiply gs 0 0 0 .3 k",
        "/Mode1 gs 0 0 0 1 k",
    ] {
        let converted = over_backdrop(top).convert(cmyk());
        assert!(converted.colors()[0].values[3] > 0.2, "{top}");
        assert_eq!(converted.concerns(), [], "{top}");
    }
    assert_eq!(
        page(STATES, "/Screen gs .2 .3 .4 0 k 0 0 9 9 re f")
            .convert(cmyk())
            .concerns(),
        []
    );
    assert_eq!(
        over_backdrop("/Half gs 1 .5 0 rg")
            .convert(cmyk())
            .concerns(),
        [Concern::RgbOpacity]
    );
}

#[test]
fn opacity_in_an_rgb_group_gets_a_warning_even_on_bare_paper() {
    for (space, concerns) in [("RGB", vec![Concern::RgbOpacity]), ("CMYK", vec![])] {
        let mut page = page(STATES, "/Half gs 0 g 0 0 9 9 re f");
        page.entries = format!("/Group<</S/Transparency/CS/Device{space}>>");
        assert_eq!(page.convert(cmyk()).concerns(), concerns, "{space}");
    }
}

#[test]
fn a_blend_in_a_form_holds_what_the_page_has_under_it_unless_the_form_is_isolated() {
    for (group, is_held) in [("", true), ("/Group<</S/Transparency/I true>>", false)] {
        let converted = page("/XObject<</A 5 0 R>>", format!("{BACKDROPS} /A Do"))
            .with(form(
                &format!("{group}/Matrix[1 0 0 1 70 70]/Resources<<{STATES}>>"),
                "/Screen gs 0 1 0 0 k 0 0 9 9 re f",
            ))
            .convert(cmyk());
        let colors = converted.colors();
        assert!(colors[0].values[3] > 0.2);
        assert_eq!(
            colors.last().unwrap().values[3] == 0.0,
            is_held,
            "{colors:?}"
        );
    }
}

#[test]
fn what_knocked_out_every_process_ink_still_does() {
    // In DeviceCMYK under mode 1, the new zeros would let the backdrop through, and white would vanish.
    for top in [
        "/Mode1 gs 1 1 1 rg",
        "/Mode1 gs .5 g",
        "/Mode1 gs .3 .3 .3 .1 k",
    ] {
        assert_eq!(
            over_backdrop(top)
                .convert(cmyk())
                .colors()
                .pop()
                .unwrap()
                .space,
            "Cyan Magenta Yellow Black",
            "{top}"
        );
    }
    for top in ["/Mode0 gs 0 0 0 .5 k", "/Mode1 gs .5 g"] {
        assert_eq!(
            over_backdrop(top)
                .convert(seven_inks())
                .colors()
                .pop()
                .unwrap()
                .space,
            ALL_SEVEN,
            "{top}"
        );
    }
}

#[test]
fn an_overprinting_colour_gains_no_plate() {
    let colors = page(STATES, "/Mode1 gs .5 .4 .4 0 k 0 0 9 9 re f")
        .convert(seven_inks())
        .colors();
    assert_eq!(colors, [inks("CMYK", [0.5, 0.4, 0.4, 0.0])]);
}

#[test]
fn overprinting_cmyk_leaves_a_spot_that_is_one_of_the_presss_inks() {
    let resources = format!("{STATES}/ColorSpace<</O{}>>", spot("Orange", "66 52 75"));
    let pdf = page(
        &resources,
        "/O cs .8 scn 0 0 9 9 re f /Mode0 gs 0 0 0 .5 k 0 0 9 9 re f",
    );
    for mode in [Cmyk::Keep, Cmyk::Reseparate] {
        let converted = pdf
            .convert_with(seven_inks(), |s| s.options.cmyk = mode)
            .unwrap();
        assert_eq!(
            converted.colors(),
            [inks("Orange", [0.8]), inks("CMYK", [0.0, 0.0, 0.0, 0.5])]
        );
        assert!(
            converted
                .concerns()
                .contains(&Concern::SpotIsInk("Orange".into()))
        );
    }
}

#[test]
fn cmyk_can_be_kept() {
    let converted = page("", "1 1 1 1 k 0 0 9 9 re f")
        .convert_with(seven_inks(), |s| s.options.cmyk = Cmyk::Keep);
    assert_eq!(converted.unwrap().colors(), [inks("CMYK", [1.0; 4])]);
}
