//! Blend modes, groups, masks and overprint, in CMYK that is kept.

use crate::support::{Job, SPOTS, form, job};

const GROUND: &str = ".8 .4 .2 .1 k 0 0 100 100 re f ";
const STATES: &str = "/ExtGState<</Half<</ca .5/CA .5>>/Over<</OP true/OPM 1>>/Zeros<</OP true>>/Mul<</BM/Multiply>>>>";

fn mixing(content: &str) -> Job {
    job(content)
        .resources(STATES)
        .resources(SPOTS)
        .resources("/XObject<</G 5 0 R>>")
        .kept()
}

#[test]
fn the_sixteen_blend_modes() {
    // By the formulas of ISO 32000-1, 11.3.5, for 30/60/10/50 over 80/40/20/10.
    let modes = [
        ("Normal", [30.0, 60.0, 10.0, 50.0]),
        ("Multiply", [86.0, 76.0, 28.0, 55.0]),
        ("Screen", [24.0, 24.0, 2.0, 5.0]),
        ("Overlay", [72.0, 48.0, 4.0, 10.0]),
        ("Darken", [80.0, 60.0, 20.0, 50.0]),
        ("Lighten", [30.0, 40.0, 10.0, 10.0]),
        ("ColorDodge", [33.3, 0.0, 0.0, 0.0]),
        ("ColorBurn", [100.0, 100.0, 22.2, 20.0]),
        ("HardLight", [48.0, 52.0, 4.0, 10.0]),
        ("SoftLight", [70.1, 44.8, 12.4, 10.0]),
        ("Difference", [50.0, 80.0, 90.0, 60.0]),
        ("Exclusion", [38.0, 48.0, 74.0, 50.0]),
        ("Hue", [31.2, 67.2, 7.2, 10.0]),
        ("Saturation", [75.0, 41.6, 25.0, 10.0]),
        ("Color", [34.3, 64.3, 14.3, 10.0]),
        ("Luminosity", [75.7, 35.7, 15.7, 50.0]),
    ];
    for (mode, inks) in modes {
        let blended = job(format!("{GROUND}/B gs .3 .6 .1 .5 k 0 0 50 50 re f"));
        blended
            .resources(&format!("/ExtGState<</B<</BM/{mode}>>>>"))
            .kept()
            .draw()
            .assert([9.0, 9.0], &inks);
    }
}

#[test]
fn an_isolated_group_does_not_see_the_ground() {
    let draw = |group| {
        mixing(&format!("{GROUND}/Half gs /G Do"))
            .object(form(group, "/Mul gs 0 .5 0 0 k 0 0 50 50 re f"))
            .draw()
    };
    draw("/I true").assert([9.0, 9.0], &[40.0, 45.0, 10.0, 5.0]);
    draw("").assert([9.0, 9.0], &[80.0, 55.0, 20.0, 10.0]);
}

#[test]
fn objects_in_a_knockout_group_do_not_show_through_one_another() {
    let pair = "/Half gs 1 0 0 0 k 0 0 50 50 re f 0 1 0 0 k 0 0 20 20 re f";
    mixing("/G Do")
        .object(form("/K true", pair))
        .draw()
        .assert([9.0, 9.0], &[0.0, 50.0, 0.0, 0.0]);
    mixing("/G Do")
        .object(form("", pair))
        .draw()
        .assert([9.0, 9.0], &[25.0, 50.0, 0.0, 0.0]);
    let stroked = mixing("/Half gs 1 0 0 0 k 0 1 0 0 K 10 w 10 10 50 50 re B").draw();
    stroked.assert([12.0, 30.0], &[0.0, 50.0, 0.0, 0.0]);
}

#[test]
fn a_grey_group_takes_colour_away() {
    let plates = mixing("/G Do")
        .object(form("/I true/CS/DeviceGray", "0 1 0 0 k 0 0 50 50 re f"))
        .draw();
    plates.assert([9.0, 9.0], &[0.0, 0.0, 0.0, 59.0]);
}

#[test]
fn soft_masks_take_luminosity_or_alpha_through_their_curve() {
    let masked = |mask: &str| {
        let state = format!("/ExtGState<</M<</SMask<</G 5 0 R{mask}>>>>>>");
        let group = form("/CS/DeviceRGB", "1 0 0 rg 0 0 50 100 re f");
        let plates = job("/M gs 2 0 0 2 0 0 cm 0 0 50 50 re f")
            .resources(&state)
            .object(group)
            .draw();
        [25.0, 75.0].map(|x| plates.at(x, 9.0)[3].round())
    };
    assert_eq!(masked("/S/Luminosity"), [30.0, 0.0]);
    assert_eq!(masked("/S/Luminosity/BC[0 1 0]"), [30.0, 59.0]);
    assert_eq!(
        masked("/S/Alpha/TR<</FunctionType 2/Domain[0 1]/C0[.8]/C1[.1]/N 1>>"),
        [10.0, 80.0]
    );
}

#[test]
fn overprint_spares_the_inks_that_a_colour_does_not_name() {
    let over = |top: &str| {
        let content =
            format!("{GROUND}q /Over gs /Gold cs .7 scn 0 0 100 100 re f Q {top} 0 0 50 50 re f");
        mixing(&content).draw()
    };
    for (top, inks) in [
        ("0 .9 0 0 k", [0.0, 90.0, 0.0, 0.0, 0.0]),
        ("/Over gs 0 .9 0 0 k", [80.0, 90.0, 20.0, 10.0, 70.0]),
        ("/Zeros gs 0 .9 0 0 k", [0.0, 90.0, 0.0, 0.0, 70.0]),
        ("/Over gs 0 0 0 1 k", [80.0, 40.0, 20.0, 100.0, 70.0]),
        ("/Over gs .5 g", [0.0, 0.0, 0.0, 50.0, 70.0]),
        ("/Over gs /Gold cs 0 scn", [80.0, 40.0, 20.0, 10.0, 0.0]),
        (
            "/Over gs /Half gs 0 1 0 0 k",
            [80.0, 70.0, 20.0, 10.0, 70.0],
        ),
        ("/Half gs 0 1 0 0 k", [40.0, 70.0, 10.0, 5.0, 35.0]),
    ] {
        over(top).assert([9.0, 9.0], &inks);
    }
}
