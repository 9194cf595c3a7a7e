//! Pages that ask for too much are refused before any pixel is painted.

use crate::support::{Job, image, job, stream};

#[track_caller]
fn assert_refused(job: &Job, what: &str) {
    let refusal = job.refusal();
    assert!(
        refusal.starts_with("page 1") && refusal.contains(what),
        "{refusal}"
    );
}

#[test]
fn too_large_a_page() {
    assert_refused(&job("").page("/UserUnit 1000"), "width or height");
    assert_refused(&job("").page("/UserUnit 200"), "megapixels");
}

#[test]
fn too_many_dashes() {
    assert_refused(&job("[.1 .1] 0 d 0 0 m 1e8 0 l S"), "dashes");
}

#[test]
fn too_many_pattern_cells() {
    let cell = stream(
        "/PatternType 1/PaintType 1/BBox[0 0 90 90]/XStep .01/YStep .01",
        "0 0 90 90 re f",
    );
    let tiled = job("/Pattern cs /T scn 0 0 100 100 re f").resources("/Pattern<</T 5 0 R>>");
    assert_refused(&tiled.object(cell), "pattern cells");
}

#[test]
fn too_deep_a_pile_of_pictures() {
    let pile = job(format!(
        "/H gs 100 0 0 100 0 0 cm {}",
        "/I Do ".repeat(1100)
    ));
    let pile = pile.resources("/ExtGState<</H<</ca .5>>>>/XObject<</I 5 0 R>>");
    assert_refused(
        &pile.object(image("/DeviceGray", [2, 1], "", "00FF")),
        "depth of transparency",
    );
}

#[test]
fn too_large_a_picture() {
    let huge = job("/I Do").resources("/XObject<</I 5 0 R>>");
    assert_refused(
        &huge.object(image("/DeviceCMYK", [40_000, 40_000], "", "00")),
        "pictures",
    );
}

#[test]
fn a_pattern_or_a_mask_that_contains_itself() {
    let cell = stream(
        "/PatternType 1/PaintType 1/BBox[0 0 9 9]/XStep 9/YStep 9",
        "/Pattern cs /T scn 0 0 9 9 re f",
    );
    let tiled = job("/Pattern cs /T scn 0 0 100 100 re f").resources("/Pattern<</T 5 0 R>>");
    assert_refused(&tiled.object(cell), "contains itself");
    let masked = job("/M gs").resources("/ExtGState<</M<</SMask<</S/Alpha/G 5 0 R>>>>>>");
    assert_refused(
        &masked.object(crate::support::form("", "/M gs")),
        "contains itself",
    );
}

#[test]
fn a_long_chain_of_clips_needs_no_deep_stack() {
    let clips = "0 0 m 90 0 l 0 90 l W n ".repeat(5000);
    assert!(
        job(format!("{clips}0 0 100 100 re f"))
            .draw()
            .is_black(9.0, 9.0)
    );
}
