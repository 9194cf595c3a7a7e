//! Ink values and measurements in two files are joined by sample, or not at all.

use icas_profile::{MeasurementError, Measurements};

const REFERENCE: &str = "ID,Name,C,M,Y,K\n1,A1,0,0,0,0\n2,A2,50,0,0,0\n3,2A1,100,100,100,100\n";

fn join(reference: &str, measured: &str) -> Result<Measurements, MeasurementError> {
    Measurements::parse_pair(reference.as_bytes(), measured.as_bytes())
}

/// Cyan and L* of each patch.
fn pairs(data: &Measurements) -> Vec<(f64, f64)> {
    data.patches()
        .iter()
        .map(|patch| (patch.inks[0], patch.lab.l))
        .collect()
}

#[test]
fn samples_are_joined_by_id_or_name_in_either_order() {
    for measured in [
        "ID,L,a,b\n003,9,0,0\n1.0,95,0,0\n2,75,0,0\n",
        "Name,L,a,b\n2a1,9,0,0\nA1,95,0,0\nA2,75,0,0\n",
        "ID,Name,L,a,b\n2A1,2A1,9,0,0\nA1,A1,95,0,0\nA2,A2,75,0,0\n",
        "ID,L,a,b\n2A1,9,0,0\nA1,95,0,0\nA2,75,0,0\n",
        "ID,C,M,Y,K,L,a,b\n3,0,0,0,0,9,0,0\n1,0,0,0,0,95,0,0\n2,0,0,0,0,75,0,0\n",
    ] {
        for data in [join(REFERENCE, measured), join(measured, REFERENCE)] {
            assert_eq!(
                pairs(&data.expect(measured)),
                [(1.0, 9.0), (0.0, 95.0), (0.5, 75.0)]
            );
        }
    }
}

#[test]
fn a_name_tells_a_repeated_id_apart() {
    let measured = "ID,Name,L,a,b\n1,A2,75,0,0\n1,A1,95,0,0\n3,2A1,9,0,0\n";
    let data = join(&REFERENCE.replace("2,A2", "1,A2"), measured).unwrap();
    assert_eq!(pairs(&data), [(0.5, 75.0), (0.0, 95.0), (1.0, 9.0)]);
}

#[test]
fn unlabelled_rows_are_joined_in_order_with_a_warning() {
    let data = join(REFERENCE, "L,a,b\n95,0,0\n75,0,0\n9,0,0\n").unwrap();
    assert_eq!(pairs(&data), [(0.0, 95.0), (0.5, 75.0), (1.0, 9.0)]);
    assert!(data.warnings()[0].contains("in order"));
}

#[test]
fn doubtful_joins_are_refused() {
    for (measured, expected) in [
        (
            "ID,L,a,b\n1,95,0,0\n2,75,0,0\n2,9,0,0\n",
            "both line 3 and line 4",
        ),
        (
            "ID,L,a,b\n1,95,0,0\n2,75,0,0\n4,9,0,0\n",
            "\"4\" at line 4 of the measurements",
        ),
        (
            "ID,L,a,b\n1,95,0,0\n2,75,0,0\n",
            "\"3\" at line 4 of the reference",
        ),
        (
            "ID,L,a,b\n1,95,0,0\n,75,0,0\n3,9,0,0\n",
            "line 3 of the measurements has no sample ID",
        ),
        ("L,a,b\n95,0,0\n", "3 patches"),
        (
            "ID,Name,L,a,b\n1,A2,95,0,0\n2,A1,75,0,0\n3,2A1,9,0,0\n",
            "name of another",
        ),
        (
            "ID,C,M,Y,K,L,a,b\n1,0,0,0,0,95,0,0\n2,9,0,0,0,75,0,0\n3,100,100,100,100,9,0,0\n",
            "other ink values",
        ),
        (REFERENCE, "neither file has measurements"),
    ] {
        let message = join(REFERENCE, measured).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn errors_say_which_file() {
    for measured in [
        "ID,L,a,b\n1,x,0,0\n",
        "ID,L,a,b\n1,950,0,0\n2,75,0,0\n3,9,0,0\n",
    ] {
        let message = join(REFERENCE, measured).unwrap_err().to_string();
        assert!(message.starts_with("second file: line 2"), "{message}");
        let error = join(measured, REFERENCE).unwrap_err();
        assert!(matches!(error, MeasurementError::InFile { index: 0, .. }));
    }
}

#[test]
fn the_reference_of_another_layout_is_noticed() {
    let chart =
        Measurements::parse(include_bytes!("../../../../../testdata/FOGRA39L.ti3")).unwrap();
    let mut patches = chart.patches().to_vec();
    let mut measured = "ID,L,a,b\n".to_owned();
    for (id, patch) in patches.iter().enumerate() {
        measured += &format!("{id},{},{},{}\n", patch.lab.l, patch.lab.a, patch.lab.b);
    }
    for shuffled in [false, true] {
        let mut reference = "ID,C,M,Y,K\n".to_owned();
        for (id, patch) in patches.iter().enumerate() {
            let inks: Vec<_> = patch
                .inks
                .iter()
                .map(|area| format!("{:.1}", area * 100.0))
                .collect();
            reference += &format!("{id},{}\n", inks.join(","));
        }
        assert_eq!(join(&reference, &measured).is_err(), shuffled);
        fastrand::Rng::with_seed(1).shuffle(&mut patches);
    }
}
