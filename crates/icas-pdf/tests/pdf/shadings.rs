//! Shadings, whose colours between the stops must be converted too.

use hayro_syntax::object::{Array, Dict, Stream};

use crate::support::*;

const RED: [u8; 3] = [204, 51, 51];
const TEAL: [u8; 3] = [51, 153, 153];
/// Halfway from red to teal: nearly grey, and so mostly black ink, which neither end has much of.
const MIDDLE: [u8; 3] = [127, 102, 102];
const RED_TO_TEAL: &str = "<</FunctionType 2/Domain[0 1]/N 1/C0[.8 .2 .2]/C1[.2 .6 .6]>>";

fn shading(object: impl Into<Vec<u8>>) -> Page {
    page("/Shading<</S 5 0 R>>", "/S sh").with(object)
}

/// The high bytes of a sampled function's CMYK.
fn nodes(function: &Stream<'_>) -> Vec<Vec<u8>> {
    function
        .decoded()
        .unwrap()
        .chunks(8)
        .map(|node| node.iter().copied().step_by(2).collect())
        .collect()
}

#[test]
fn a_gradient_is_converted_all_along_and_keeps_its_hard_stops() {
    for kind in ["2/Coords[0 0 9 0]", "3/Coords[0 0 0 0 0 9]"] {
        let function = format!(
            "<</FunctionType 3/Domain[0 1]/Bounds[.25]/Encode[0 1 0 1]/Functions[{RED_TO_TEAL}{RED_TO_TEAL}]>>"
        );
        let converted = shading(format!(
            "<</ShadingType {kind}/ColorSpace/DeviceRGB/Background[.8 .2 .2]/Function{function}>>"
        ))
        .convert(cmyk());
        let dict: Dict<'_> = converted.category("Shading").get("S").unwrap();
        assert_eq!(dict.get::<Vec<f64>>("Background").unwrap(), cmyk_of(RED));
        let function: Dict<'_> = dict.get("Function").unwrap();
        assert_eq!(function.get::<Vec<f64>>("Bounds").unwrap(), [0.25]);
        let pieces: Vec<_> = function
            .get::<Array<'_>>("Functions")
            .unwrap()
            .iter()
            .map(|piece| nodes(&piece))
            .collect();
        assert!(
            is_near(pieces[0].last().unwrap(), &cmyk_of(TEAL))
                && is_near(&pieces[1][0], &cmyk_of(RED))
        );
        assert!(is_near(&pieces[1][pieces[1].len() / 2], &cmyk_of(MIDDLE)));
    }
}

#[test]
fn a_function_of_two_inputs_is_sampled() {
    let function = stream(
        "/FunctionType 0/Domain[0 1 0 1]/Range[0 1 0 1 0 1]/Size[2 2]/BitsPerSample 8",
        [RED, TEAL, RED, RED].concat(),
    );
    let converted = shading("<</ShadingType 1/ColorSpace/DeviceRGB/Function 6 0 R>>")
        .with(function)
        .convert(cmyk());
    let function: Stream<'_> = converted
        .category("Shading")
        .get::<Dict<'_>>("S")
        .unwrap()
        .get("Function")
        .unwrap();
    let side = function.dict().get::<Vec<usize>>("Size").unwrap()[0];
    let nodes = nodes(&function);
    assert!(
        is_near(&nodes[side / 2], &cmyk_of(MIDDLE))
            && is_near(&nodes[side * side - 1], &cmyk_of(RED))
    );
}

#[test]
fn every_mesh_is_subdivided_through_the_colours_between_its_corners() {
    let vertex = |flag: &[u8], point: [u8; 2], color: [u8; 3]| [flag, &point, &color].concat();
    let square = |flag: &[u8]| {
        [
            vertex(flag, [0, 0], RED),
            vertex(flag, [255, 0], TEAL),
            vertex(flag, [0, 255], RED),
        ]
        .concat()
    };
    let ring = [
        0, 0, 0, 85, 0, 170, 0, 255, 85, 255, 170, 255, 255, 255, 255, 170, 255, 85, 255, 0, 170,
        0, 85, 0,
    ];
    let corners = [RED, RED, TEAL, TEAL].concat();
    let meshes = [
        (4, square(&[0])),
        (5, [square(&[]), vertex(&[], [255, 255], TEAL)].concat()),
        (6, [&[0][..], &ring, &corners].concat()),
        (
            7,
            [
                &[0][..],
                &ring,
                &[85, 85, 85, 170, 170, 170, 170, 85],
                &corners,
            ]
            .concat(),
        ),
    ];
    let middle = cmyk_of(MIDDLE);
    for (kind, data) in meshes {
        let entries = format!(
            "/ShadingType {kind}/ColorSpace/DeviceRGB/BitsPerFlag 8/BitsPerCoordinate 8/BitsPerComponent 8\
             /VerticesPerRow 2/Decode[0 255 0 255 0 1 0 1 0 1]"
        );
        let converted = shading(stream(&entries, data)).convert(cmyk());
        let mesh: Stream<'_> = converted.category("Shading").get("S").unwrap();
        let data = mesh.decoded().unwrap();
        // A vertex is a flag, a point and a colour. A patch is a flag, 16 points and 4 colours.
        let (size, color_at) = if kind < 6 { (15, 7) } else { (129, 97) };
        assert!(
            data.len().is_multiple_of(size) && data.len() > 12 * size,
            "{kind}"
        );
        let halfway: Vec<&[u8]> = data
            .chunks(size)
            .filter(|part| part[1] == 127 && part[2].abs_diff(128) <= 1)
            .collect();
        assert!(!halfway.is_empty(), "{kind}");
        for part in halfway {
            assert!(
                is_near(
                    &Vec::from_iter(part[color_at..][..8].iter().copied().step_by(2)),
                    &middle
                ),
                "{kind}"
            );
        }
    }
}

#[test]
fn a_gradient_in_one_ink_is_left_as_it_is() {
    let function = "<</FunctionType 2/Domain[0 1]/N 1/C0[0 0 0 0]/C1[0 1 0 0]>>";
    let converted = page(
        "/Pattern<</P<</PatternType 2/Shading 5 0 R>>>>",
        "/Pattern cs /P scn 0 0 9 9 re f",
    )
    .with(format!(
        "<</ShadingType 2/Coords[0 0 9 0]/ColorSpace/DeviceCMYK/Function{function}>>"
    ))
    .convert(seven_inks());
    assert!(converted.contains("/C1 [0 1 0 0]") && !converted.contains("DeviceN"));
}
