//! What a measurement file says about itself is believed or refused, never ignored.

use icas_profile::{MeasurementError, Measurements};

const INKS: &str = "CMYK_C CMYK_M CMYK_Y CMYK_K";
const SIX_INKS: &str = include_str!("../../../../../testdata/measurements/six_inks.mxf");

fn table(header: &str, fields: &str, rows: &str) -> String {
    format!("{header}\nBEGIN_DATA_FORMAT\n{fields}\nEND_DATA_FORMAT\nBEGIN_DATA\n{rows}END_DATA\n")
}

fn read(file: impl AsRef<[u8]>) -> Result<Measurements, MeasurementError> {
    Measurements::parse(file.as_ref())
}

fn lab_chart(header: &str) -> String {
    let rows = "0 0 0 0 95 1 -4\n100 0 0 0 55 -37 -50\n";
    table(
        &format!("CTI3\n{header}"),
        &format!("{INKS} LAB_L LAB_A LAB_B"),
        rows,
    )
}

#[test]
fn calibration_curves_get_a_warning_and_are_never_taken_for_patches() {
    let curves = table("CAL", &format!("CMYK_I {INKS}"), "0 0 0 0 0\n1 1 1 1 1\n");
    let data = read(lab_chart("") + &curves).unwrap();
    assert_eq!(data.patches().len(), 2);
    assert!(matches!(data.warnings(), [warning] if warning.contains("calibration curves")));

    let colors = table("CTI3", "LAB_L LAB_A LAB_B", "95 1 -4\n55 -37 -50\n");
    assert_eq!(
        read(colors + &curves).unwrap_err(),
        MeasurementError::NoInkValues
    );
    assert!(
        read(curves)
            .unwrap_err()
            .to_string()
            .contains("calibration curves")
    );
}

#[test]
fn a_white_point_other_than_d50_is_refused() {
    let with = |white: &str| {
        read(lab_chart(&format!(
            "ILLUMINANT_WHITE_POINT_XYZ \"{white}\""
        )))
    };
    for d50 in [
        "0.964200 1.000000 0.824900",
        "96.422 100 82.521",
        "96,42 100 82,49",
    ] {
        assert!(with(d50).unwrap().warnings().is_empty());
    }
    for (white, words) in [
        ("0.950470 1.000000 1.088830", "illuminant D65"),
        ("109.85 100 35.58", "109.85"),
        ("96.72 100 81.43", "96.72"),
        ("0 0 0", "0 0 0"),
    ] {
        assert!(
            matches!(with(white), Err(MeasurementError::Colorimetry(named)) if named.contains(words))
        );
    }
}

/// A paper and a solid, with the wavelengths in the column names or paired with the values.
fn spectral_chart(value_field: Option<&str>, scale: f64) -> String {
    let mut fields = INKS.to_owned();
    let mut rows = ["0 0 0 0".to_owned(), "100 0 0 0".to_owned()];
    for wavelength in (380..=730).step_by(10) {
        fields += &match value_field {
            Some(field) => format!(" SPECTRAL_NM {field}"),
            None => format!(" SPECTRAL_{wavelength}"),
        };
        let values = [0.875, if wavelength < 540 { 0.625 } else { 0.0625 }];
        for (row, value) in rows.iter_mut().zip(values) {
            if value_field.is_some() {
                *row += &format!(" {wavelength}");
            }
            *row += &format!(" {}", value * scale);
        }
    }
    table("CGATS.17", &fields, &(rows.join("\n") + "\n"))
}

#[test]
fn paired_spectra_read_as_named_bands_do() {
    let expected = read(spectral_chart(None, 1.0)).unwrap();
    for (field, scale) in [("SPECTRAL_DEC", 1.0), ("SPECTRAL_PCT", 100.0)] {
        let paired = read(spectral_chart(Some(field), scale)).unwrap();
        assert!(paired.warnings().is_empty() && paired.ink_names().len() == 4);
        for (found, expected) in paired.patches().iter().zip(expected.patches()) {
            assert!(found.lab.delta_e(expected.lab) < 1e-9);
        }
    }
    let uneven = spectral_chart(Some("SPECTRAL_DEC"), 1.0).replacen(" 500 ", " 505 ", 1);
    assert!(
        read(uneven)
            .unwrap_err()
            .to_string()
            .contains("wavelengths")
    );
}

#[test]
fn xml_is_read_in_the_encoding_that_it_declares() {
    let file = |label: &str| {
        let (_, body) = SIX_INKS.split_once("?>").unwrap();
        let body = body.replace("Orange", "Оранжевая");
        format!("<?xml version='1.0' encoding='{label}'?>{body}")
    };
    let encoded = |label| {
        encoding_rs::WINDOWS_1251
            .encode(&file(label))
            .0
            .into_owned()
    };
    // The second was saved again as UTF-8, and keeps its old declaration.
    for bytes in [encoded("windows-1251"), file("windows-1251").into_bytes()] {
        let data = read(bytes).unwrap();
        assert!(data.ink_names().iter().any(|name| name == "Оранжевая"));
        assert!(!data.warnings().concat().contains("Windows-1252"));
    }
    assert!(
        read(encoded("UTF-8"))
            .unwrap()
            .warnings()
            .concat()
            .contains("Windows-1252")
    );
    assert!(matches!(
        read(encoded("IBM437")),
        Err(MeasurementError::Encoding(_))
    ));
}
