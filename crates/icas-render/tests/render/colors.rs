//! Blending first and separating afterwards: one build for each colour, and the ink limit.

use icas_profile::{Percent, Source};

use crate::support::{gap, image, job};

const STATES: &str = "/ExtGState<</Half<</ca .5>>/Over<</OP true/OPM 1>>/Mul<</BM/Multiply>>>>";

fn fill(color: &str, press: &'static str) -> Vec<f64> {
    job(format!("{color} 0 0 9 9 re f"))
        .press(press)
        .draw()
        .at(1.0, 1.0)
}

#[test]
fn a_mixture_prints_as_a_fill_of_its_colour() {
    for press in ["fogra51", "fogra55"] {
        for (pile, flat) in [
            (".8 0 0 rg 0 0 9 9 re f /Half gs 0 g", ".4 0 0 rg"),
            ("0 .2 .4 rg 0 0 9 9 re f /Half gs 0 0 0 rg", "0 .1 .2 rg"),
            ("0 .8 1 rg 0 0 9 9 re f /Mul gs 1 .6 0 rg", "0 .48 0 rg"),
            (
                ".2 .9 .8 0 k 0 0 9 9 re f /Half gs 0 0 0 0 k",
                ".1 .45 .4 0 k",
            ),
            ("/Half gs 0 0 0 rg", ".5 .5 .5 rg"),
        ] {
            let mixed = job(format!("{pile} 0 0 9 9 re f"))
                .resources(STATES)
                .press(press);
            mixed.draw().assert([1.0, 1.0], &fill(flat, press));
        }
    }
}

#[test]
fn a_picture_has_the_inks_of_the_fill_beside_it() {
    for (space, samples, color) in [
        ("/DeviceRGB", "0A1428 FF0000", ".0392 .0784 .1569 rg"),
        ("/DeviceCMYK", "00FFFF00 80402010", "0 1 1 0 k"),
        ("/DeviceCMYK", "99000000 80402010", ".6 0 0 0 k"),
    ] {
        let content = format!("{color} 0 0 100 100 re f 50 0 0 50 0 0 cm /I Do");
        let mut both = job(content)
            .resources("/XObject<</I 5 0 R>>")
            .object(image(space, [2, 1], "", samples))
            .press("fogra55");
        both.settings.assume_cmyk = Source::named("fogra39");
        let plates = both.draw();
        plates.assert([9.0, 9.0], &plates.at(75.0, 75.0));
    }
}

#[test]
fn no_plate_steps_where_a_shadow_fades_out() {
    let fading = String::from_iter((0..100).map(|alpha| format!("{alpha:02X}")));
    for (ground, page) in [
        ("0 1 0 0 k", "RGB"),
        ("0 1 1 0 k", "CMYK"),
        ("1 .4 0 rg", "CMYK"),
        ("0 0 0 rg", "RGB"),
    ] {
        let plates = job(format!("{ground} 0 0 100 100 re f 100 0 0 50 0 0 cm /I Do"))
            .page(&format!("/Group<</S/Transparency/CS/Device{page}>>"))
            .resources("/XObject<</I 5 0 R>>")
            .object(image("/DeviceRGB", [1, 1], "/SMask 6 0 R", "203060"))
            .object(image("/DeviceGray", [100, 1], "", &fading))
            .press("fogra55")
            .draw();
        plates.assert([0.5, 9.0], &plates.at(0.5, 75.0));
        for x in (0..99).map(f64::from) {
            let step = gap(&plates.at(x, 9.0), &plates.at(x + 1.0, 9.0));
            assert!(step <= 3.0, "{ground} in {page}: {step:.1} points at {x}");
        }
    }
}

#[test]
fn the_limit_holds_wherever_objects_mix() {
    for top in [
        "/Mul gs .9 .1 .9 .5 k",
        "/Over gs 0 0 0 1 k",
        "/Mul gs 0 0 .2 rg",
    ] {
        // Seven inks need less, so only a lower limit is ever reached.
        for (press, limit) in [("fogra51", 220.0), ("fogra55", 150.0)] {
            let mut mixed = job(format!(".2 .9 1 0 k 0 0 100 100 re f {top} 0 0 50 50 re f"))
                .resources(STATES)
                .press(press);
            mixed.settings.options.ink_limit = Some(Percent(limit));
            let plates = mixed.draw();
            let total = plates.highest_total(plates.names.len());
            assert!(
                (limit - 40.0..=limit).contains(&total),
                "{top} on {press}: {total}"
            );
        }
    }
}

#[test]
fn the_other_plates_run_on_beneath_overprinting_black() {
    let plates = job("1 .5 0 rg 0 0 100 100 re f /Over gs 0 0 0 1 k 0 0 50 50 re f")
        .resources(STATES)
        .draw();
    plates.assert(
        [9.0, 9.0],
        &[&plates.at(75.0, 75.0)[..3], &[100.0]].concat(),
    );
}

#[test]
fn near_black_lines_print_in_black_alone() {
    for color in [".137 .122 .125 RG", ".71 .68 .64 .73 K", ".35 .35 .36 RG"] {
        let inks = job(format!("{color} 10 w 0 50 m 100 50 l S"))
            .draw()
            .at(50.0, 50.0);
        assert!(inks[..3] == [0.0; 3] && inks[3] > 70.0, "{color}: {inks:?}");
    }
    assert!(
        job(".04 .08 .2 RG 10 w 0 50 m 100 50 l S")
            .draw()
            .at(50.0, 50.0)[0]
            > 50.0
    );
}

#[test]
fn large_black_fills_can_take_the_rich_black_of_pictures() {
    let content = "0 0 50 50 re f 60 0 9 50 re f 40 0 0 40 0 60 cm /I Do";
    let mut panels = job(content).resources("/XObject<</I 5 0 R>>").object(image(
        "/DeviceRGB",
        [2, 1],
        "",
        "000000FF0000",
    ));
    panels.draw().assert([9.0, 9.0], &[0.0, 0.0, 0.0, 100.0]);
    panels.settings.rich_black = Some(20.0);
    let plates = panels.draw();
    assert!(plates.at(9.0, 9.0)[0] > 20.0);
    plates.assert([9.0, 9.0], &plates.at(9.0, 70.0));
    plates.assert([65.0, 9.0], &[0.0, 0.0, 0.0, 100.0]);
}
