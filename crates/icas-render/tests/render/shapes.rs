//! Paths, strokes, clips, patterns, layers and the page's own geometry.

use crate::support::{SPOTS, job, stream};

#[test]
fn a_fill_takes_every_pixel_that_it_touches_and_no_other() {
    assert_eq!(job("10 10 20 30 re f").draw().black_pixels(), 600);
    assert_eq!(job("10.9 10.9 18.2 28.2 re f").draw().black_pixels(), 600);
    // The diagonal passes through the corners of pixels.
    assert_eq!(job("10 10 m 20 10 l 20 20 l f").draw().black_pixels(), 55);
}

#[test]
fn shapes_without_area_do_not_vanish() {
    for content in [
        "10 10 20 0 re f",
        "0 w 10 10.5 m 30 10.5 l S",
        "10 10 m 30 10 l 20 10 l f",
    ] {
        assert_eq!(job(content).draw().black_pixels(), 20, "{content}");
    }
}

#[test]
fn the_two_rules_differ_in_a_hole() {
    let rings = "10 10 80 80 re 30 30 40 40 re";
    assert!(job(format!("{rings} f")).draw().is_black(50.0, 50.0));
    assert_eq!(
        job(format!("{rings} f*")).draw().black_pixels(),
        6400 - 1600
    );
    assert_eq!(
        job(format!("{rings} W* n 0 0 50 100 re f"))
            .draw()
            .black_pixels(),
        2400
    );
}

#[test]
fn far_coordinates_keep_their_slope() {
    let plates = job("-1e9 -1e9 m 1e9 1e9 l 1e9 -1e9 l f").draw();
    assert!(plates.is_black(52.0, 50.0) && !plates.is_black(48.0, 50.0));
}

#[test]
fn dashes_and_dots_follow_their_caps() {
    let dashed = job("4 w [10 5] 5 d 0 50 m 100 50 l S").draw();
    let inked = [2.0, 7.0, 12.0, 22.0].map(|x| dashed.is_black(x, 50.0));
    assert_eq!(inked, [true, false, true, false]);
    let dotted = job("6 w 1 J [0 20] 0 d 10 50 m 95 50 l S 10 20 m 10 20 l S").draw();
    let inked = [[30.0, 50.0], [40.0, 50.0], [10.0, 20.0]].map(|[x, y]| dotted.is_black(x, y));
    assert_eq!(inked, [true, false, true]);
    assert_eq!(job("6 w 10 20 m 10 20 l S").draw().black_pixels(), 0);
}

#[test]
fn a_pen_is_stretched_with_its_path() {
    assert_eq!(
        job("1 0 0 5 0 0 cm 2 w 10 10 m 30 10 l S")
            .draw()
            .black_pixels(),
        200
    );
}

#[test]
fn patterns_tile_from_the_page_and_take_their_colour() {
    let cell =
        "/PatternType 1/PaintType 2/TilingType 1/BBox[0 0 10 10]/XStep 10/YStep -10/Resources<<>>";
    let plates = job("1 0 0 1 3 3 cm /P cs 1 0 0 0 /T scn -3 -3 50 100 re f")
        .resources("/ColorSpace<</P[/Pattern/DeviceCMYK]>>/Pattern<</T 5 0 R>>")
        .object(stream(cell, "0 0 5 5 re f"))
        .draw();
    plates.assert([41.0, 71.0], &[100.0, 0.0, 0.0, 0.0]);
    assert_eq!(
        plates.tones[0].iter().filter(|&&tone| tone > 0).count(),
        50 * 25
    );
}

#[test]
fn a_turned_pattern_leaves_no_gap() {
    let cell = "/PatternType 1/PaintType 1/TilingType 1/BBox[0 0 7 7]/XStep 7/YStep 7/Matrix[.8 .6 -.6 .8 3 1]";
    let filled = job("/Pattern cs /T scn 0 0 100 100 re f").resources("/Pattern<</T 5 0 R>>");
    assert_eq!(
        filled
            .object(stream(cell, "0 0 7 7 re f"))
            .draw_at(144.0)
            .black_pixels(),
        40_000
    );
}

#[test]
fn the_page_is_turned_and_scaled_and_never_cropped() {
    let entries = "/MediaBox[10 10 110 60]/CropBox[30 30 50 50]/Rotate 90/UserUnit 2";
    let plates = job("10 10 10 5 re f").page(entries).draw();
    assert_eq!(plates.size, [100, 200]);
    assert!(plates.is_black(9.0, 181.0));
    assert_eq!(plates.black_pixels(), 200);
}

#[test]
fn layers_and_annotations_print_by_their_print_state() {
    let plates = job("/OC /Off BDC 0 0 50 50 re f EMC 50 0 10 10 re f")
        .resources("/Properties<</Off 5 0 R>>")
        .catalog("/OCProperties<</OCGs[5 0 R]/D<</OFF[5 0 R]>>>>")
        .page("/Annots[<</Subtype/Stamp/F 4/Rect[0 80 20 100]/AP<</N 6 0 R>>>><</Subtype/Stamp/Rect[0 0 9 9]/AP<</N 6 0 R>>>>]")
        .object("<</Type/OCG/Name(Notes)>>")
        .object(stream("/Subtype/Form/BBox[0 0 1 1]", "0 0 1 1 re f"))
        .draw();
    assert_eq!(plates.black_pixels(), 100 + 400);
}

#[test]
fn marks_print_past_the_limit_on_every_plate() {
    let content = "/Gold cs 1 scn 40 40 9 9 re f 1 1 1 1 k 0 0 5 5 re f 60 60 9 9 re f /All cs 1 scn 90 0 5 5 re f";
    let boxes = "/TrimBox[20 20 80 80]/BleedBox[10 10 90 90]";
    let plates = job(content)
        .resources(SPOTS)
        .page(boxes)
        .press("fogra55")
        .draw();
    plates.assert([92.0, 2.0], &[100.0; 8]);
    plates.assert(
        [2.0, 2.0],
        &[100.0, 100.0, 100.0, 100.0, 100.0, 100.0, 100.0, 0.0],
    );
    assert!(plates.at(62.0, 62.0).iter().sum::<f64>() <= 300.0);
}

#[test]
fn seventy_spots_get_seventy_plates() {
    let tint = "/DeviceGray<</FunctionType 2/Domain[0 1]/N 1>>";
    let spaces = String::from_iter((0..70).map(|n| format!("/S{n}[/Separation/Ink#20{n}{tint}]")));
    let content = String::from_iter((0..70).map(|n| format!("/S{n} cs .5 scn {n} 0 1 9 re f ")));
    let plates = job(content)
        .resources(&format!("/ColorSpace<<{spaces}>>"))
        .draw();
    assert_eq!(plates.names[73], "Ink 69");
    plates.assert([69.5, 5.0], &[&[0.0; 73][..], &[50.0]].concat());
}
