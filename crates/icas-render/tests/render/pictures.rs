//! Images, stencils and their masks.

use crate::support::{Job, image, job};

const PLACED: &str = "100 0 0 100 0 0 cm /I Do";

fn showing(content: &str, picture: String) -> Job {
    job(content)
        .resources("/XObject<</I 5 0 R>>")
        .object(picture)
}

#[test]
fn a_turned_picture_shows_each_sample_where_it_belongs() {
    let picture = image(
        "/DeviceCMYK",
        [2, 2],
        "",
        "FF000000 00FF0000 0000FF00 00000080",
    );
    let plates = showing("0 100 -100 0 100 0 cm /I Do", picture)
        .kept()
        .draw_at(720.0);
    plates.assert([49.95, 49.95], &[100.0, 0.0, 0.0, 0.0]);
    plates.assert([49.95, 50.05], &[0.0, 100.0, 0.0, 0.0]);
    plates.assert([50.05, 49.95], &[0.0, 0.0, 100.0, 0.0]);
    plates.assert([50.05, 50.05], &[0.0, 0.0, 0.0, 50.2]);
}

#[test]
fn every_depth_is_decoded() {
    for (bits, samples, black) in [
        (1, "40", 0.0),
        (2, "10", 66.7),
        (4, "05", 66.7),
        (16, "00004000", 75.0),
    ] {
        let inline =
            format!("100 0 0 100 0 0 cm BI /W 2/H 1/BPC {bits}/CS/G/F/AHx ID {samples}> EI");
        let plates = job(inline).draw();
        plates.assert([25.0, 50.0], &[0.0, 0.0, 0.0, 100.0]);
        plates.assert([75.0, 50.0], &[0.0, 0.0, 0.0, black]);
    }
}

#[test]
fn a_stencil_thinner_than_a_pixel_still_prints() {
    assert_eq!(
        job("20 0 0 .1 10 10.1 cm BI /W 1/H 1/IM true/F/AHx ID 00> EI")
            .draw()
            .black_pixels(),
        20
    );
    assert_eq!(
        job("20 0 0 10 0 0 cm BI /W 2/H 1/IM true/D[1 0]/F/AHx ID 40> EI")
            .draw()
            .black_pixels(),
        100
    );
}

#[test]
fn each_kind_of_mask_lets_the_ground_through() {
    let stencil = "<</Subtype/Image/ImageMask true/Width 2/Height 1/Filter/ASCIIHexDecode/Length 3>>\nstream\n40>\nendstream";
    let masks = [
        ("/SMask 6 0 R", image("/DeviceGray", [2, 1], "", "FF00")),
        ("/Mask 6 0 R", stencil.into()),
        ("/Mask[0 0 0 0 255 255 0 0]", "null".into()),
    ];
    for (entry, mask) in masks {
        let picture = image("/DeviceCMYK", [2, 1], entry, "00FF0000 0000FF00");
        let plates = showing(&format!("1 0 0 0 k 0 0 100 100 re f {PLACED}"), picture)
            .object(mask)
            .draw();
        plates.assert([25.0, 50.0], &[0.0, 100.0, 0.0, 0.0]);
        plates.assert([75.0, 50.0], &[100.0, 0.0, 0.0, 0.0]);
    }
}

#[test]
fn a_matte_is_undone() {
    let picture = image("/DeviceCMYK", [1, 1], "/SMask 6 0 R", "00330000");
    let mask = image("/DeviceGray", [1, 1], "/Matte[0 0 0 0]", "66");
    showing(PLACED, picture)
        .object(mask)
        .kept()
        .draw()
        .assert([9.0, 9.0], &[0.0, 20.0, 0.0, 0.0]);
}

#[test]
fn a_picture_of_greys_prints_in_black_alone() {
    let direct = image("/DeviceRGB", [3, 1], "", "000000 808180 FFFFFF");
    let indexed = image(
        "[/Indexed/DeviceRGB 3<000000808080FFFFFFFF0000>]",
        [3, 1],
        "",
        "000102",
    );
    for picture in [direct, indexed] {
        let plates = showing(PLACED, picture).draw();
        plates.assert([9.0, 9.0], &[0.0, 0.0, 0.0, 100.0]);
        assert_eq!(plates.at(50.0, 9.0)[..3], [0.0; 3]);
    }
}

#[test]
fn a_transfer_curve_acts_before_separation() {
    let inverting = "/ExtGState<</T<</TR<</FunctionType 2/Domain[0 1]/C0[1]/C1[0]/N 1>>>>>>";
    let picture = image("/DeviceRGB", [2, 1], "", "000000 CC3300");
    let plates = showing(&format!("/T gs {PLACED}"), picture)
        .resources(inverting)
        .draw();
    plates.assert([9.0, 9.0], &[0.0; 4]);
    plates.assert(
        [75.0, 9.0],
        &job(".2 .8 1 rg 0 0 9 9 re f").draw().at(1.0, 1.0),
    );
}

#[test]
fn a_picture_that_is_cut_short_is_an_error() {
    let refusal = showing(PLACED, image("/DeviceRGB", [9, 9], "", "00")).refusal();
    assert!(refusal.starts_with("page 1: an image"), "{refusal}");
}
