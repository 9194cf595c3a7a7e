//! One chart, saved in every dialect, reads the same; what is ambiguous or damaged is refused.

use std::fmt::Write;

use icas_core::{Lab, Xyz};
use icas_profile::{MeasurementError, Measurements, Patch};

const FOGRA39: &str = include_str!("../../../../../testdata/FOGRA39L.ti3");
const CMYK: [&str; 4] = ["Cyan", "Magenta", "Yellow", "Black"];
const FIELDS: &str = "SAMPLE_ID CMYK_C CMYK_M CMYK_Y CMYK_K LAB_L LAB_A LAB_B";
const ROWS: &str =
    "1 0 0 0 0 95.0 1.5 -6.0\n2 100 0 0 0 56.1 -34.9 -52.5\n3 40 100 100 100 12.5 8.0 4.0\n";

/// The first row is on line 7 if `header` is one line.
fn cgats(header: &str, fields: &str, rows: &str) -> String {
    format!(
        "CGATS.17\n{header}\nBEGIN_DATA_FORMAT\n{fields}\nEND_DATA_FORMAT\nBEGIN_DATA\n{rows}END_DATA\n"
    )
}

#[track_caller]
fn read(file: impl AsRef<[u8]>) -> Measurements {
    Measurements::parse(file.as_ref()).unwrap()
}

#[track_caller]
fn refused(file: impl AsRef<[u8]>, expected: &str) {
    let message = Measurements::parse(file.as_ref()).unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

#[track_caller]
fn warned(data: &Measurements, expected: &str) {
    let warnings = data.warnings();
    assert!(
        warnings.iter().any(|warning| warning.contains(expected)),
        "{warnings:?}"
    );
}

fn values(data: &Measurements) -> Vec<(Vec<f64>, Lab)> {
    data.patches()
        .iter()
        .map(|patch| (patch.inks.clone(), patch.lab))
        .collect()
}

fn small_chart() -> Vec<(Vec<f64>, Lab)> {
    vec![
        (vec![0.0; 4], Lab::new(95.0, 1.5, -6.0)),
        (vec![1.0, 0.0, 0.0, 0.0], Lab::new(56.1, -34.9, -52.5)),
        (vec![0.4, 1.0, 1.0, 1.0], Lab::new(12.5, 8.0, 4.0)),
    ]
}

#[test]
fn fogra39_is_read() {
    let data = read(FOGRA39);
    assert_eq!(data.ink_names(), CMYK);
    assert_eq!(data.name(), Some("FOGRA39L"));
    assert_eq!(data.originator(), Some("Fogra, www.fogra.org"));
    assert_eq!((data.patches().len(), data.warnings()), (1617, &[][..]));
    let patch = &data.patches()[1];
    assert_eq!((patch.id.as_str(), patch.line), ("2", Some(20)));
    assert_eq!(patch.inks, [0.0, 0.1, 0.0, 0.0]);
    assert_eq!(patch.lab, Lab::new(90.67, 5.9, -3.86));
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let text = cgats("DESCRIPTOR \"Müller, 115 g/m²\" # a comment", FIELDS, ROWS);
    let clean = read(&text);
    for end in ["\n", "\r\n", "\r", "\r\r\n"] {
        let text = text.replace('\n', end);
        let marked = format!("\u{FEFF}{text}");
        let mut files = vec![
            text.chars().map(|c| c as u8).collect(),
            format!("{text}\x1A").into_bytes(),
        ];
        for text in [text, marked] {
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            files.push(text.into_bytes());
        }
        for file in files {
            let data = read(file);
            assert_eq!(data.patches(), clean.patches());
            assert_eq!(data.name(), Some("Müller, 115 g/m²"));
        }
    }
}

#[test]
fn cgats_survives_a_spreadsheet() {
    let plain = cgats("DESCRIPTOR NAME", FIELDS, ROWS);
    let commas = |text: &str| text.replace('.', ",");
    let each_line =
        |change: &dyn Fn(&str) -> String| -> String { plain.lines().map(change).collect() };
    let files = [
        plain
            .replace("_C", "_c")
            .replace("LAB", "lab")
            .replace("BEGIN_DATA", "begin_data"),
        commas(&plain),
        plain.replace("NAME", "\"\"NAME\"\""),
        plain
            .replace(' ', "\t")
            .replace("NAME", "\"\"\"NAME\"\"\"")
            .replace('\n', "\t\t\n\t\t\n"),
        plain.replace(' ', "\t\t"),
        plain
            .replace(' ', "\t")
            .replace("CMYK_", "Cmyk ")
            .replace("LAB_", "Lab "),
        plain.replace(' ', ",").replace('\n', ",,\n"),
        commas(&plain.replace(' ', ";")),
        plain
            .replace(" LAB_L", "\nLAB_L")
            .replace("-6.0", "-6.0 # paper"),
        each_line(&|line| format!("\"{}\"\n", commas(line).replace(' ', "\",\""))),
        each_line(&|line| format!("\"{}\",,\n", commas(line))),
    ];
    for file in files {
        let data = Measurements::parse(file.as_bytes()).expect(&file);
        assert_eq!(values(&data), small_chart(), "{file}");
        assert_eq!(
            (data.name(), data.warnings()),
            (Some("NAME"), &[][..]),
            "{file}"
        );
    }
}

#[test]
fn plain_tables_are_read() {
    let rows = ROWS.replace(' ', ",");
    for header in [
        "ID,C,M,Y,K,L,a,b",
        "#,c,m,y,k,l,a,b",
        "Patch,Cyan (%),Magenta (%),Yellow (%),Black (%),L*,a*,b*",
        "No,\"Cyan\n(%)\",M%,Y%,K%,CIE L*,CIE a*,CIE b*",
        "Proof of C, M, Y, K\n\nMonday\nSample ID,C,M,Y,K,Lab L,Lab a,Lab b\n,%,%,%,%,,,",
    ] {
        let file = format!("{header}\n{rows}");
        for file in [
            file.replace(',', "\t"),
            file.replace(',', ";").replace('.', ","),
            file,
        ] {
            let data = Measurements::parse(file.as_bytes()).expect(&file);
            assert_eq!(data.ink_names(), CMYK);
            assert_eq!(values(&data), small_chart(), "{file}");
        }
    }
    let data = read(format!(
        "ID C M Y K L a b\n{ROWS}Average 47 33 33 33 54 -8 -18\n"
    ));
    assert_eq!(values(&data), small_chart());
    warned(&data, "line 5");
}

#[test]
fn a_letter_is_read_by_its_neighbours() {
    let data = read("C,M,Y,K,O,B,X,Y,Z,L,a,b,C,h\n100,90,80,70,60,50,18,18.4,15,50,1,2,2.2,63\n");
    assert_eq!(data.ink_names()[4..], ["Orange", "Blue"]);
    assert_eq!(
        values(&data),
        [(vec![1.0, 0.9, 0.8, 0.7, 0.6, 0.5], Lab::new(50.0, 1.0, 2.0))]
    );

    let table = |paper: &str| {
        format!("C,M,Y,K,R,G,B,L,a,b\n0,0,0,0,{paper},95,0,0\n100,100,100,100,9,9,9,8,0,0\n")
    };
    assert_eq!(
        read(table("0,0,0")).ink_names()[4..],
        ["Red", "Green", "Blue"]
    );
    assert_eq!(read(table("99,99,99")).ink_names(), CMYK);
}

#[test]
fn an_ink_under_a_name_of_its_own_is_not_dropped() {
    let data = read("C,M,Y,K,Pantone 021,L,a,b\n100,100,100,100,0,8,0,0\n0,0,0,0,100,65,58,88\n");
    assert_eq!(data.ink_names()[4], "Pantone 021");
    warned(&data, "read as an ink");
}

#[test]
fn inks_are_named_as_the_file_names_them() {
    let names = |header: &str, fields: &str| {
        let file = cgats(
            header,
            &format!("{fields} LAB_L LAB_A LAB_B"),
            "100 90 80 70 60 50 20 0 0\n",
        );
        read(file).ink_names()[4..].join("/")
    };
    let numbered = |set: &str| (1..=6).map(|n| format!("{set}_{n} ")).collect::<String>();
    let lettered = |set: &str| {
        set.chars()
            .map(|c| format!("{set}_{c} "))
            .collect::<String>()
    };
    assert_eq!(names("", &numbered("6CLR")), "Ink 5/Ink 6");
    assert_eq!(
        names("PROCESSCOLOR_ID \"6 6 Reflex Blue\"", &numbered("PC6")),
        "Ink 5/Reflex Blue"
    );
    let logo = "LGOMCCHANNEL05 \"InkName = 'orange' LabFullToneColor = '65 58 88'\"";
    assert_eq!(names(logo, &numbered("6clr")), "Orange/Ink 6");
    assert_eq!(names("", &lettered("CMYKOG")), "Orange/Green");
    assert_eq!(names("", &lettered("cmykrv")), "Red/Violet");
    assert_eq!(names("", &lettered("CMYKcm")), "Light Cyan/Light Magenta");
    refused(
        cgats("", &FIELDS.replace("CMYK", "CMYKOG"), ROWS),
        "for 6 inks",
    );
    refused(
        "C,M,Y,K,O,R,G,V,W,Ink 10,L,a,b\n9,9,9,9,9,9,9,9,9,9,20,0,0\n",
        "10 ink",
    );
    refused("C,M,Y,K,Cyan,L,a,b\n9,9,9,9,9,20,0,0\n", "two columns");
}

#[test]
fn another_ink_scale_is_taken_only_when_it_is_plain() {
    let table = |solid: &str, tint: &str| {
        format!("C,M,Y,K,L,a,b\n{solid},{solid},{solid},{solid},9,0,0\n{tint},0,0,0,80,-9,-9\n")
    };
    for (solid, tint, warnings) in [("1", "0.2", 1), ("255", "51", 1), ("100%", "20 %", 0)] {
        let data = read(table(solid, tint));
        assert_eq!(
            (data.patches()[1].inks[0], data.warnings().len()),
            (0.2, warnings)
        );
    }
    refused(table("100", "255"), "line 3");
    refused(table("100", "-5"), "line 3");
    refused(table("1", "20"), "scale is unclear");
    refused(table("255%", "20%"), "line 2");
}

#[test]
fn xyz_may_run_to_1_or_100() {
    let fields = FIELDS.replace("LAB_L LAB_A LAB_B", "XYZ_X XYZ_Y XYZ_Z");
    for xyz in ["84.48 87.62 74.57", "0.8448 0.8762 0.7457"] {
        let data = read(cgats("", &fields, &format!("1 9 9 9 9 {xyz}\n")));
        assert!(data.patches()[0].lab.delta_e(Lab::new(95.0, 0.0, -2.0)) < 0.05);
    }
}

/// A cyan-like patch and a flat grey, with `prefix` before each wavelength.
fn spectral(
    header: &str,
    prefix: &str,
    (first, last, step): (f64, f64, f64),
    scale: f64,
) -> String {
    let mut fields = "CMYK_C CMYK_M CMYK_Y CMYK_K".to_owned();
    let (mut cyan, mut grey) = ("100 0 0 0".to_owned(), "0 50 50 50".to_owned());
    for band in 0..=((last - first) / step).round() as u32 {
        let nm = first + step * f64::from(band);
        write!(fields, " {prefix}{nm:.0}").unwrap();
        write!(
            cyan,
            " {:.5}",
            scale * (0.04 + 0.7 * (-((nm - 470.0) / 60.0).powi(2)).exp())
        )
        .unwrap();
        write!(grey, " {}", scale * 0.25).unwrap();
    }
    cgats(header, &fields, &format!("{cyan}\n{grey}\n"))
}

#[test]
fn spectra_agree_at_any_step_and_scale() {
    let finest = read(spectral("", "nm", (360.0, 830.0, 1.0), 1.0)).patches()[0].lab;
    // The same spectrum by ASTM E308 in the Python package colour-science.
    assert!(
        finest.delta_e(Lab::new(51.357, -24.416, -55.330)) < 0.02,
        "{finest:?}"
    );
    let grey = Xyz::from(<[f64; 3]>::from(Xyz::D50).map(|value| value / 4.0)).to_lab();
    for (prefix, range, scale, tolerance) in [
        ("SPECTRAL_", (380.0, 780.0, 5.0), 100.0, 0.01),
        ("SPECTRAL_NM_", (380.0, 730.0, 10.0), 1.0, 0.01),
        ("SPECTRAL_NM", (380.0, 730.0, 10.0), 1.0, 0.01),
        ("SPEC_", (350.0, 750.0, 10.0 / 3.0), 100.0, 0.01),
        ("NM_", (400.0, 700.0, 10.0), 1.0, 0.05),
        ("R_", (400.0, 700.0, 20.0), 100.0, 0.1),
        ("", (340.0, 1000.0, 2.0), 1.0, 0.01),
    ] {
        let data = read(spectral("ILLUMINANT D65", prefix, range, scale));
        assert!(
            data.patches()[0].lab.delta_e(finest) < tolerance,
            "{prefix}"
        );
        assert!(data.patches()[1].lab.delta_e(grey) < 1e-6, "{prefix}");
    }
    refused(
        spectral("", "nm", (450.0, 700.0, 10.0), 1.0),
        "400 to 700 nm",
    );
    refused(
        spectral("", "nm", (400.0, 700.0, 50.0), 1.0),
        "steps of 20 nm",
    );
    refused(
        spectral("", "nm", (400.0, 700.0, 10.0), 1.0).replace("50 0.25", "50 -25"),
        "line 8",
    );
}

#[test]
fn lab_for_another_light_gives_way_to_spectra_or_is_refused() {
    for (header, named) in [
        ("ILLUMINATION_NAME \"D65\"", "illuminant D65"),
        ("OBSERVER_ANGLE \"10\"", "10° observer"),
        ("WEIGHTING_FUNCTION \"ILLUMINANT, A\"", "illuminant A"),
        (
            "MEASUREMENT_SOURCE \"Illumination=D50 ObserverAngle=10degree\"",
            "10° observer",
        ),
        ("INSTRUMENTATION \"D65, 10 degree\"", "D65 and the 10°"),
    ] {
        refused(cgats(header, FIELDS, ROWS), named);
    }
    refused("C,M,Y,K,L* (D65),a*,b*\n9,9,9,9,80,0,0\n", "D65");
    refused("C,M,Y,K,L,a,b,Ill/Obs\n9,9,9,9,80,0,0,D50/10\n", "10°");
    for header in [
        "ILLUMINANT \"N/A\"",
        "ILLUMINANT D50\nMEASUREMENT_SOURCE \"Illumination=A\"",
    ] {
        assert_eq!(values(&read(cgats(header, FIELDS, ROWS))), small_chart());
    }
    for (header, warning) in [
        ("OBSERVER 10", "10° observer"),
        ("", "disagrees with its spectra"),
    ] {
        let file = spectral(header, "nm", (400.0, 700.0, 10.0), 1.0);
        let with_lab = file
            .replace("CMYK_C", "LAB_L LAB_A LAB_B CMYK_C")
            .replace("\n100 ", "\n50 -9 -9 100 ")
            .replace("\n0 50", "\n57 0 0 0 50");
        let data = read(with_lab);
        assert_eq!(values(&data), values(&read(file)));
        warned(&data, warning);
    }
}

#[test]
fn the_rows_win_over_the_header() {
    let data = read(cgats(
        "NUMBER_OF_FIELDS 9\nNUMBER_OF_SETS 99999999999\nTOTAL_INK_LIMIT \"320.0\"",
        FIELDS,
        ROWS,
    ));
    assert_eq!(
        (values(&data), data.ink_limit()),
        (small_chart(), Some(320.0))
    );
    warned(&data, "NUMBER_OF_FIELDS");
    warned(&data, "NUMBER_OF_SETS");
}

#[test]
fn rows_may_wrap_if_their_count_confirms_it() {
    let wrapped = ROWS
        .replace(" 95", "\n95")
        .replace(" 56", "\n56")
        .replace(" 12", "\n12");
    assert_eq!(
        values(&read(cgats("NUMBER_OF_SETS 3", FIELDS, &wrapped))),
        small_chart()
    );
    refused(cgats("NUMBER_OF_SETS 6", FIELDS, &wrapped), "line 7");
}

#[test]
fn the_measured_table_is_found_among_others() {
    let curves = cgats(
        "",
        "CMYK_I CMYK_C CMYK_M CMYK_Y CMYK_K",
        "0 0 0 0 0\n1 1 1 1 1\n",
    );
    let m1 = cgats("MEASUREMENT_CONDITION M1", FIELDS, ROWS);
    let m2 = cgats(
        "MEASUREMENT_CONDITION M2",
        FIELDS,
        &ROWS.replace("-6.0", "0"),
    );
    for file in [format!("{m1}{curves}"), format!("{curves}{m1}")] {
        assert_eq!(values(&read(file)), small_chart());
    }
    let data = read(format!("{m2}{m1}"));
    assert_eq!(values(&data), small_chart());
    warned(&data, "(M1) is used");
}

#[test]
fn damage_is_reported_with_its_line() {
    for (from, to, expected) in [
        ("56.1", "NaN", "line 8: \"LAB_L\" is \"NaN\""),
        ("56.1", "inf", "line 8"),
        ("56.1", "56100", "line 8: sample \"2\" has Lab"),
        ("-34.9", "-349", "line 8"),
        (" -34.9", "", "line 8: the row has 7"),
        ("-34.9", "-34 9", "line 8: the row has 9"),
        ("END_DATA\n", "", "line 9: the file is cut off"),
        ("BEGIN_DATA\n", "", "line 6: BEGIN_DATA is missing"),
        ("LAB_A", "LAB_Q", "line 4: there is no column for a*"),
    ] {
        refused(cgats("", FIELDS, ROWS).replace(from, to), expected);
    }
    refused("C,M,Y,K,L,a,b\n9,9,9,9,80,5,1,5,2,5\n", "decimal commas");
    refused(
        "C\tM\tY\tK\tL\ta\tb\n9\t\t9\t9\t80\t1\t2\n",
        "line 2: \"M\" is empty",
    );
    let csv = format!("C,M,Y,K,L,a,b\n{}", "9,9,9,9,80.00,1.00,25.00\n".repeat(20));
    for lost in [2, 5, 12] {
        refused(&csv[..csv.len() - lost], "line 21: the file is cut off");
    }
    assert_eq!(read(csv.trim_end()).patches().len(), 20);
}

#[test]
fn a_skipped_patch_is_left_out() {
    let data = read(cgats("", FIELDS, &format!("{ROWS}4 50 0 0 0 0 0 0\n")));
    assert_eq!(values(&data), small_chart());
    warned(&data, "line 10");
}

#[test]
fn other_data_is_called_what_it_is() {
    let error = |file: String| Measurements::parse(file.as_bytes()).unwrap_err();
    let rgb = |header| {
        cgats(
            header,
            "RGB_R RGB_G RGB_B XYZ_X XYZ_Y XYZ_Z",
            "100 100 100 95 100 109\n",
        )
    };
    assert_eq!(
        error(rgb("DEVICE_CLASS \"DISPLAY\"")),
        MeasurementError::Monitor
    );
    assert_eq!(error(rgb("")), MeasurementError::Rgb);
    assert_eq!(
        error("R,G,B,L,a,b\n9,9,9,9,0,0\n".into()),
        MeasurementError::Rgb
    );
    assert_eq!(
        error("L,a,b\n9,0,0\n".into()),
        MeasurementError::NoInkValues
    );
    for chart in [
        "C,M,Y,K\n9,9,9,9\n".into(),
        "C,M,Y,K,L,a,b\n9,9,9,9,,,\n".into(),
        "C,M,Y,K,L,a,b\n9,9,9,9,0,0,0\n".into(),
        cgats("", FIELDS, ROWS).replace("CGATS.17", "CTI1"),
    ] {
        assert_eq!(error(chart), MeasurementError::Unmeasured);
    }
    refused("", "empty");
    refused("PK\x03\x04", "workbook");
    refused("<html></html>", "another kind");
    refused("Dear printer,\n", "column names");
}

#[test]
fn limits_are_enforced() {
    refused(vec![0; Measurements::MAX_BYTES + 1], "128 MiB");
    let rows = "9,9,9,9,80,0,0\n".repeat(Measurements::MAX_PATCHES + 1);
    refused(format!("C,M,Y,K,L,a,b\n{rows}"), "more than 100000 patches");
    refused(
        format!("<CxF>{}", "<a b='/>'><!-- </a> -->".repeat(100_000)),
        "too deeply",
    );
}

#[test]
fn patches_made_by_a_program_are_checked() {
    let new = |names: &[&str], inks: &[f64], l: f64| {
        let patch = Patch::new("1", inks.to_vec(), Lab::new(l, 0.0, 0.0));
        Measurements::new(names.iter().map(|&name| name.into()).collect(), vec![patch])
    };
    assert_eq!(new(&CMYK, &[0.5; 4], 50.0).unwrap().patches().len(), 1);
    assert!(new(&CMYK, &[0.5; 5], 50.0).is_err());
    assert!(new(&CMYK, &[50.0; 4], 50.0).is_err());
    assert!(new(&CMYK, &[f64::NAN; 4], 50.0).is_err());
    assert!(new(&CMYK, &[0.5; 4], f64::NAN).is_err());
    assert!(new(&CMYK[..0], &[], 50.0).is_err());
    assert!(new(&["Cyan", "cyan", "Yellow", "Black"], &[0.5; 4], 50.0).is_err());
    assert!(new(&["Cy\0an", "Magenta", "Yellow", "Black"], &[0.5; 4], 50.0).is_err());
    assert!(Measurements::new(CMYK.map(String::from).into(), Vec::new()).is_err());
}

#[test]
fn a_row_that_starts_with_a_spreadsheet_error_is_not_a_comment() {
    let text = "C,M,Y,K,L,a,b\n0,0,0,0,95,0,-2\n# a remark\n#N/A,0,0,0,55,-37,-50\n";
    let message = Measurements::parse(text.as_bytes())
        .unwrap_err()
        .to_string();
    assert!(
        message.contains("line 4") && message.contains("#N/A"),
        "{message}"
    );
}
