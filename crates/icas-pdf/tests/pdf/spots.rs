//! Spot colours, kept and converted.

use icas_pdf::{Concern, Fate, Spots};
use icas_profile::Lab;
use icas_profile::swatches::Library;

use crate::support::*;

const BRAND: Lab = Lab::new(66.0, 50.0, 70.0);

fn label() -> Page {
    let spaces = [
        ("B", "Brand"),
        ("C", "CutContour"),
        ("A", "All"),
        ("N", "None"),
    ];
    let spaces = spaces
        .map(|(key, name)| format!("/{key}{}", spot(name, "66 50 70")))
        .concat();
    let content = ["/B cs", ".5 scn", "/C cs", "/A cs", "/N cs"]
        .map(|color| format!("{color} 0 0 9 9 re f "))
        .concat();
    page(&format!("/ColorSpace<<{spaces}>>"), content)
}

fn spaces(converted: &Converted) -> Vec<String> {
    converted
        .colors()
        .into_iter()
        .map(|color| color.space)
        .collect()
}

/// The colour that inks in a space of some of the seven print.
fn printed(color: &Inks) -> Lab {
    let area = |ink: &icas_profile::Ink| {
        color
            .space
            .split(' ')
            .position(|name| name == ink.name())
            .map_or(0.0, |at| color.values[at])
    };
    seven_inks().predict(&Vec::from_iter(seven_inks().inks().iter().map(area)))
}

#[test]
fn spots_are_kept_unless_asked() {
    let converted = label().convert(seven_inks());
    assert_eq!(
        spaces(&converted),
        ["Brand", "Brand", "CutContour", "All", "None"]
    );
    assert_eq!(converted.colors()[1].values, [0.5]);
    assert_eq!(
        Vec::from_iter(converted.report.spots.iter().map(|spot| &spot.fate)),
        [&Fate::Kept, &Fate::Technical]
    );
}

#[test]
fn a_converted_spot_prints_its_colour_at_every_tint_and_tools_are_spared() {
    let converted = label()
        .convert_with(seven_inks(), |s| s.spots = Spots::Convert)
        .unwrap();
    let colors = converted.colors();
    assert!(printed(&colors[0]).delta_e(BRAND) < 0.5, "{colors:?}");
    assert!(
        printed(&colors[1]).delta_e(Lab::new(83.0, 25.0, 35.0)) < 0.5,
        "{colors:?}"
    );
    assert_eq!(spaces(&converted)[2..], ["CutContour", "All", "None"]);
    assert!(
        matches!(&converted.report.spots[0].fate, Fate::Converted { areas, delta_e } if areas[4] > 0.6 && *delta_e < 0.5)
    );
    assert!(!converted.contains("Brand"));
}

#[test]
fn named_spots_are_converted_whatever_they_are() {
    let named = Spots::Named(vec!["cutcontour".into(), "Other".into()]);
    let converted = label().convert_with(cmyk(), |s| s.spots = named).unwrap();
    assert_eq!(
        spaces(&converted),
        ["Brand", "Brand", "CMYK", "All", "None"]
    );
    assert_eq!(converted.concerns(), [Concern::SpotAbsent("Other".into())]);
}

#[test]
fn a_library_gives_the_true_colour() {
    let converted = label().convert_with(seven_inks(), |s| {
        s.spots = Spots::Convert;
        s.library = Library::parse(b"Name,L,a,b\nBRAND,60,-55,10\n").unwrap();
    });
    let converted = converted.unwrap();
    assert!(printed(&converted.colors()[0]).delta_e(Lab::new(60.0, -55.0, 10.0)) < 0.5);
    assert!(converted.report.spots[0].from_library);
}

#[test]
fn a_spot_on_a_layer_of_processing_steps_is_spared() {
    let resources = format!(
        "/ColorSpace<</S{}>>/Properties<</L<</GTS_Metadata<</GTS_ProcStepsGroup/Structural>>>>>>",
        spot("Pink", "60 60 0")
    );
    let converted = page(&resources, "/OC/L BDC /S cs 0 0 9 9 re f EMC")
        .convert_with(cmyk(), |s| s.spots = Spots::Convert);
    assert_eq!(converted.unwrap().colors(), [inks("Pink", [1.0])]);
}

#[test]
fn a_kept_spot_stays_beside_process_inks_that_are_converted() {
    let resources = "/ColorSpace<</D[/DeviceN[/Cyan/Magenta/Yellow/Gold/None]/DeviceGray 5 0 R]>>";
    let function = stream(
        "/FunctionType 4/Domain[0 1 0 1 0 1 0 1 0 1]/Range[0 1]",
        "{pop pop pop pop pop .5}",
    );
    let color = page(resources, "/D cs .5 .4 .4 .7 1 scn 0 0 9 9 re f")
        .with(function)
        .convert(cmyk())
        .colors()
        .remove(0);
    assert!(
        color.space.ends_with("Black Gold") && color.values.last() == Some(&0.7),
        "{color:?}"
    );
}

#[test]
fn a_converted_spot_that_overprints_darkens_and_is_warned_of() {
    let resources = format!(
        "/ColorSpace<</B{}>>/ExtGState<</O<</op true>>/K<</op false>>>>",
        spot("Brand", "66 50 70")
    );
    let content = "0 1 0 0 k 0 0 9 9 re f /O gs /B cs 0 0 9 9 re f /K gs 0 0 9 9 re f";
    let converted = page(&resources, content)
        .convert_with(cmyk(), |s| s.spots = Spots::Convert)
        .unwrap();
    assert_eq!(converted.concerns(), [Concern::SpotOverprint]);
    assert!(converted.contains("/BM /Darken") && converted.contains("/BM /Normal"));
}
