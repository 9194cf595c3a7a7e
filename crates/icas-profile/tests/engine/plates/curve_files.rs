//! Reading and writing plate curves.

use icas_profile::calibration::{Curve, CurveError, CurveFormat, Curves};

const FORMATS: [CurveFormat; 3] = [
    CurveFormat::Iso18620,
    CurveFormat::Csv,
    CurveFormat::ArgyllCal,
];

fn curves(inks: &[&str]) -> Curves {
    let add = |curves: Curves, (index, ink): (usize, &&str)| {
        let points = vec![
            [0.0, 0.0],
            [0.2 + 0.2 * (index % 3) as f64, 0.345],
            [1.0, 1.0],
        ];
        curves.with(ink, Curve::new(points).unwrap()).unwrap()
    };
    inks.iter().enumerate().fold(Curves::default(), add)
}

fn assert_alike(found: &Curves, expected: &Curves) {
    assert_eq!(found.iter().count(), expected.iter().count());
    for (ink, curve) in expected.iter() {
        let read = found
            .of_ink(ink)
            .unwrap_or_else(|| panic!("{ink} is lost: {found:?}"));
        for area in (0..=100).map(|step| f64::from(step) / 100.0) {
            assert!(
                (read.apply(area) - curve.apply(area)).abs() < 1e-5,
                "{ink} at {area}"
            );
        }
    }
}

#[test]
fn every_format_reads_back() {
    let seven = curves(&[
        "Violet", "Cyan", "Magenta", "Yellow", "Black", "Orange", "Green",
    ]);
    for format in FORMATS {
        assert_alike(
            &Curves::parse(&seven.to_bytes(format).unwrap()).unwrap(),
            &seven,
        );
    }
    let odd = curves(&["=1+1", "R&D <\"1\">, é", "185", "All"]);
    for format in [CurveFormat::Iso18620, CurveFormat::Csv] {
        assert_alike(
            &Curves::parse(&odd.to_bytes(format).unwrap()).unwrap(),
            &odd,
        );
    }
    assert!(matches!(
        odd.to_bytes(CurveFormat::ArgyllCal),
        Err(CurveError::NoArgyllInk(_))
    ));
}

#[test]
fn files_are_read_as_people_save_them() {
    let expected = curves(&["Cyan", "Black"]);
    for text in [
        "\u{FEFF}Line 2, coated\r\n\r\nInput;C (%);Process Black\r\n0;0;0\r\n20;34,5;\r\n40;;34,5\r\n100;100;100\r\n",
        "# made by hand\n\tcyan\tK\t\n%\t%\t%\n100%\t100%\t100%\t\n40%\t\t34.5%\n20%\t34.5%\t\n0%\t0%\t0%",
        "In,C,K,Note\n-,-,-,-\n0,0,0,\n20,34.5,,checked\n40,,34.5,\n100,100,100,solid\n",
        ",Input,C,K\n0,0,0,0\n1,0.2,0.345,\n2,0.4,,0.345\n3,1,1,1\n",
        "<t:TransferCurveSet xmlns:t='x'><t:TransferCurve Curve='0 0\n.2 .345 1 1' Separation='Cyan'/>\
         <t:TransferCurve Separation='Black' Curve='0 0 4e-1 0.345 1.0 1.0'/></t:TransferCurveSet>",
    ] {
        assert_alike(&Curves::parse(text.as_bytes()).unwrap(), &expected);
        let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_alike(&Curves::parse(&wide).unwrap(), &expected);
    }
}

#[test]
fn what_is_no_plate_curve_is_refused() {
    for (text, reason) in [
        ("", "empty"),
        ("0,0\n100,100", "no names"),
        ("C,M\n0,0\n100,100", "first column"),
        ("In,C\n0,0\n50,45", "cut off"),
        ("In,C,K\n0,0,0\n1,0.7,0.7\n", "cut off"),
        ("In %,C\n0,0\n0.5,0.4\n1,0.7\n", "cut off"),
        ("In,C\n10,8\n100,100", "from 0% to 100%"),
        ("In,C\n0,0\n50,45,5\n100,100", "line 3: there are 3 values"),
        (
            "In,C,M\n0,0,0\n50,45\n100,100,100",
            "line 3: there are 2 values",
        ),
        ("In,C\n0,0\n50,4S\n100,100", "line 3: \"4S\""),
        ("In,C\n0,0\n50,-4\n100,0", "-4% is not a dot area"),
        ("In,C\n0,0\n50,14\n100,0", "falls after 50.0%"),
        ("In,C\n0,0\n50,0.45\n100,1", "one scale"),
        ("In,C\n0,0\n50,45\n50,46\n100,100", "two values"),
        ("In,C,Cyan\n0,0,0\n100,100,100", "two curves"),
        (
            "<a><TransferCurve Separation='C' Curve='0 0 1'/></a>",
            "odd",
        ),
        ("<a><TransferCurve Curve='0 0 1 1'/></a>", "no Separation"),
        ("<svg/>", "without a TransferCurve"),
        ("CAL\nDEVICE_CLASS \"DISPLAY\"\n", "monitor"),
        (
            "BEGIN_DATA_FORMAT\nCMYK_C LAB_L\nEND_DATA_FORMAT\nBEGIN_DATA\n",
            "measurements",
        ),
    ] {
        let message = Curves::parse(text.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(reason), "{text:?}: {message}");
    }
}

#[test]
fn a_cut_or_damaged_file_never_gives_other_curves_silently_or_panics() {
    let whole = curves(&["Cyan", "Magenta", "Yellow", "Black"]);
    let mut random = fastrand::Rng::with_seed(8);
    for format in FORMATS {
        let bytes = whole.to_bytes(format).unwrap();
        for length in (0..bytes.len()).rev().step_by(1 + bytes.len() / 500) {
            if let Ok(read) = Curves::parse(&bytes[..length]) {
                assert_alike(&read, &whole);
            }
            let mut damaged = bytes.clone();
            damaged[length] = *random.choice(b",;\n\t \"-.9e<_\xFF").unwrap();
            for (_, curve) in Curves::parse(&damaged).unwrap_or_default().iter() {
                assert!(
                    curve
                        .points()
                        .windows(2)
                        .all(|pair| pair[0][1] <= pair[1][1])
                );
            }
        }
    }
}

#[test]
fn inks_without_a_curve_are_named() {
    let notices = curves(&["Cyan", "Magneta"])
        .check_inks(&["Cyan", "Magenta"])
        .unwrap();
    assert!(notices[0].contains("for Magenta") && notices[0].contains("Magneta"));
    assert_eq!(curves(&["All"]).check_inks(&["Gold"]), Ok(vec![]));
    assert!(curves(&["Gold"]).check_inks(&["Cyan"]).is_err());
}

#[test]
fn solids_that_fall_short_are_told_unless_the_scale_is_stated() {
    let notices = |text: &str| {
        Curves::parse(text.as_bytes())
            .unwrap()
            .check_inks(&["Cyan"])
            .unwrap()
    };
    assert!(notices("In,C\n0,0\n0.5,0.4\n1,0.7")[0].contains("70% for a solid"));
    assert!(notices("In,C\n0,0\n50,44\n100,90")[0].contains("90% for a solid"));
    assert_eq!(notices("In (%),C\n0,0\n50,44\n100,90"), [""; 0]);
}

#[test]
fn a_column_of_outputs_is_the_curve_of_every_plate() {
    let curves = Curves::parse(b"Input,Output\n0,0\n50,46\n100,100\n").unwrap();
    assert_eq!(curves.check_inks(&["Cyan", "Gold"]), Ok(vec![]));
    assert_eq!(curves.of_ink("Gold").unwrap().apply(0.5), 0.46);
}
