//! CxF3 documents, with ink values and colours in one object or in several.

use icas_core::Lab;
use icas_profile::{MeasurementError, Measurements};

const SIX_INKS: &str = include_str!("../../../../../testdata/measurements/six_inks.mxf");
const CMYK: &str = "<DeviceColorValues><ColorCMYK><Cyan>100</Cyan><Magenta>50</Magenta>\
                    <Yellow>20</Yellow><Black>10</Black></ColorCMYK></DeviceColorValues>";
const LAB: &str = "<ColorValues><ColorCIELab ColorSpecification='s'>\
                   <L>40</L><A>-5</A><B>-30</B></ColorCIELab></ColorValues>";

fn one_object(content: &str, illuminant: &str) -> Result<Measurements, MeasurementError> {
    let document = format!(
        "<CxF><Resources><ObjectCollection><Object Name='A1'>{content}</Object></ObjectCollection>\
         <ColorSpecification Id='s'><TristimulusSpec><Illuminant>{illuminant}</Illuminant>\
         <Observer>2_Degree</Observer></TristimulusSpec></ColorSpecification></Resources></CxF>"
    );
    Measurements::parse(document.as_bytes())
}

#[test]
fn m1_is_chosen_and_joined_to_its_targets() {
    let data = Measurements::parse(SIX_INKS.as_bytes()).unwrap();
    assert_eq!(data.ink_names()[3..], ["Black", "Orange", "Green"]);
    assert_eq!(data.name(), Some("Two patches"));
    assert!(data.warnings()[0].contains("M1 is used, not M2"));
    let [dark, paper] = data.patches() else {
        panic!("there should be two patches")
    };
    assert_eq!(dark.inks, [1.0, 0.9, 0.8, 0.7, 0.6, 0.5]);
    // Flat spectra of 0.3³ and 0.9³.
    assert!(dark.lab.delta_e(Lab::new(116.0 * 0.3 - 16.0, 0.0, 0.0)) < 1e-6);
    assert!(paper.lab.delta_e(Lab::new(116.0 * 0.9 - 16.0, 0.0, 0.0)) < 1e-6);
}

#[test]
fn one_object_may_hold_inks_and_colour() {
    let data = one_object(&format!("{LAB}{CMYK}"), "D50").unwrap();
    let patch = &data.patches()[0];
    assert_eq!(
        (patch.id.as_str(), patch.lab),
        ("A1", Lab::new(40.0, -5.0, -30.0))
    );
    assert_eq!(patch.inks, [1.0, 0.5, 0.2, 0.1]);
}

#[test]
fn other_data_is_called_what_it_is() {
    let rgb = "<DeviceColorValues><ColorRGB/></DeviceColorValues>";
    for (content, illuminant, error) in [
        (CMYK.to_owned(), "D50", MeasurementError::Unmeasured),
        (LAB.to_owned(), "D50", MeasurementError::NoInkValues),
        (format!("{LAB}{rgb}"), "D50", MeasurementError::Rgb),
        (
            format!("{LAB}{CMYK}"),
            "D65",
            MeasurementError::Colorimetry("illuminant D65".into()),
        ),
    ] {
        assert_eq!(one_object(&content, illuminant).unwrap_err(), error);
    }
}

#[test]
fn damage_is_reported_with_its_line() {
    let line_of = |text: &str| {
        1 + SIX_INKS
            .lines()
            .position(|line| line.contains(text))
            .unwrap()
    };
    for (from, to) in [
        (">90<", ">ninety<"),
        (">90</cc:Magenta", ">90</cc:Cyan"),
        (">0.729 ", ">NaN "),
        ("0.729<", "0.729 0.729<"),
        ("M1_Measurement2", "M1_Measurement7"),
    ] {
        let error = Measurements::parse(SIX_INKS.replace(from, to).as_bytes()).unwrap_err();
        assert!(
            error
                .to_string()
                .contains(&format!("line {}", line_of(from))),
            "{error}"
        );
    }
}
