//! The seven kinds of shading. All are in black alone, whose tints can be worked out by hand.

use crate::support::{Job, Plates, job, stream};

const FADE: &str = "/Function<</FunctionType 2/Domain[0 1]/C0[1]/C1[0]/N 1>>";

fn shaded(entries: &str) -> Job {
    job("/S sh").resources(&format!(
        "/Shading<</S<</ColorSpace/DeviceGray{entries}>>>>"
    ))
}

fn mesh(entries: &str, data: &str) -> Plates {
    let coding = "/BitsPerCoordinate 8/BitsPerComponent 8/BitsPerFlag 8/Decode[0 255 0 255 0 1]/Filter/ASCIIHexDecode";
    let shading = stream(
        &format!("/ColorSpace/DeviceGray{coding}{entries}"),
        &format!("{data}>"),
    );
    job("/S sh")
        .resources("/Shading<</S 5 0 R>>")
        .object(shading)
        .draw_at(720.0)
}

#[track_caller]
fn assert_black(plates: &Plates, at: [f64; 2], black: f64) {
    plates.assert(at, &[0.0, 0.0, 0.0, black]);
}

#[test]
fn an_axial_shading_has_no_bands_and_stops_where_it_is_not_extended() {
    let plates = shaded(&format!(
        "/ShadingType 2/Coords[10 0 90 0]/Extend[true false]{FADE}"
    ))
    .draw_at(720.0);
    assert_black(&plates, [30.0, 50.0], 25.0);
    assert_black(&plates, [89.95, 50.0], 100.0);
    assert_black(&plates, [90.05, 50.0], 0.0);
    let mut levels = plates.tones[3][..1000].to_vec();
    levels.dedup();
    assert!(levels.len() > 400, "{} levels", levels.len());
}

#[test]
fn a_hard_stop_is_as_sharp_as_the_plate() {
    let flat = |gray| format!("<</FunctionType 2/Domain[0 1]/C0[{gray}]/C1[{gray}]/N 1>>");
    let stop = format!(
        "/Function<</FunctionType 3/Domain[0 1]/Bounds[.503]/Encode[0 1 0 1]/Functions[{}{}]>>",
        flat(1),
        flat(0)
    );
    let plates = shaded(&format!("/ShadingType 2/Coords[0 0 100 100]{stop}")).draw_at(1440.0);
    for y in [20.025, 20.075, 20.125] {
        assert_black(&plates, [100.55 - y, y], 0.0);
        assert_black(&plates, [100.65 - y, y], 100.0);
    }
}

#[test]
fn radial_shadings_make_rings_and_cones() {
    let ring = shaded(&format!("/ShadingType 3/Coords[50 50 40 50 50 20]{FADE}")).draw_at(720.0);
    for (x, black) in [(69.85, 0.0), (70.15, 99.25), (80.15, 49.25), (95.0, 0.0)] {
        assert_black(&ring, [x, 50.0], black);
    }
    let cone = shaded(&format!(
        "/ShadingType 3/Coords[10 50 0 40 50 10]/Extend[false true]{FADE}"
    ))
    .draw_at(720.0);
    for (at, black) in [
        ([20.15, 50.0], 50.75),
        ([95.0, 70.0], 100.0),
        ([50.0, 70.0], 0.0),
        ([5.0, 50.0], 0.0),
    ] {
        assert_black(&cone, at, black);
    }
}

#[test]
fn a_function_of_the_place_fills_its_domain() {
    let product = stream("/FunctionType 4/Domain[0 1 0 1]/Range[0 1]", "{mul}");
    let plates = shaded("/ShadingType 1/Matrix[80 0 0 80 0 0]/Function 5 0 R")
        .object(product)
        .draw_at(720.0);
    assert_black(&plates, [40.0, 20.0], 87.5);
    assert_black(&plates, [85.0, 20.0], 0.0);
}

#[test]
fn a_background_fills_the_rest_of_a_pattern() {
    let shading =
        format!("<</ShadingType 2/ColorSpace/DeviceGray/Coords[0 0 50 0]/Background[.8]{FADE}>>");
    let pattern = format!("/Pattern<</P<</PatternType 2/Shading{shading}>>>>");
    let plates = job("/Pattern cs /P scn 0 0 80 80 re f")
        .resources(&pattern)
        .draw_at(720.0);
    for (x, black) in [(25.0, 50.0), (60.0, 20.0), (90.0, 0.0)] {
        assert_black(&plates, [x, 9.0], black);
    }
}

#[test]
fn triangles_and_lattices_blend_their_corners() {
    let triangle = mesh("/ShadingType 4", "00 0000 00  00 6400 FF  00 0064 00");
    assert_black(&triangle, [25.0, 9.0], 75.0);
    assert_black(&triangle, [9.0, 90.8], 91.0);
    assert_black(&triangle, [9.0, 91.2], 0.0);
    let lattice = mesh(
        &format!("/ShadingType 5/VerticesPerRow 2{FADE}"),
        "0000 00  6400 00  0064 FF  6464 FF",
    );
    assert_black(&lattice, [70.0, 30.0], 30.0);
}

#[test]
fn patches_follow_their_curves() {
    // Its top side bulges from 60 to 82.5.
    let rim = "0000 0014 0028 003C 1E5A 3C5A 5A3C 5A28 5A14 5A00 3C00 1E00";
    for (kind, inner) in [(6, ""), (7, "1E1E 1E3C 3C3C 3C1E")] {
        let plates = mesh(
            &format!("/ShadingType {kind}"),
            &format!("00 {rim} {inner} 00 00 FF FF"),
        );
        assert_black(&plates, [45.0, 82.3], 50.0);
        assert_black(&plates, [45.0, 82.7], 0.0);
        assert_black(&plates, [9.0, 9.0], 90.0);
    }
}
