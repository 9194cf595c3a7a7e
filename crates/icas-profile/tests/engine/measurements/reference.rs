//! Files as real measuring programs saved them.

use icas_profile::{MeasurementError, Measurements};

use crate::support::reference as bytes;

fn read(name: &str) -> Measurements {
    Measurements::parse(&bytes(name)).expect(name)
}

#[test]
#[ignore = "needs ICAS_REFERENCE_DATA"]
fn every_measured_chart_is_read() {
    for (name, inks, patches, warnings) in [
        ("presses/FOGRA39L.txt", 4, 1617, 0),
        ("presses/FOGRA47L.txt", 4, 1617, 0),
        ("presses/FOGRA52.txt", 4, 1617, 0),
        ("presses/FOGRA55.txt", 7, 4884, 0),
        (
            "measurements/barbieri_spectropad_it874_spectral.txt",
            4,
            1617,
            1,
        ),
        (
            "measurements/heidelberg_colortool_fogra51_targ.txt",
            4,
            1617,
            0,
        ),
        ("measurements/i1profiler_cmyk_2033_spectral.mxf", 4, 2033, 0),
        ("measurements/iso28178_spectral_only_it874.txt", 4, 1617, 0),
        (
            "measurements/patchtool_i1pro2_via_spreadsheet.txt",
            4,
            620,
            0,
        ),
    ] {
        let data = read(name);
        let names = [
            "Cyan", "Magenta", "Yellow", "Black", "Orange", "Green", "Violet",
        ];
        assert_eq!(data.ink_names(), &names[..inks], "{name}");
        assert_eq!(
            (data.patches().len(), data.warnings().len()),
            (patches, warnings),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs ICAS_REFERENCE_DATA"]
fn fogra51_spectra_give_the_published_lab() {
    let (published, computed) = (
        read("presses/FOGRA51.txt"),
        read("presses/FOGRA51_Spectral.txt"),
    );
    assert_eq!(
        (published.patches().len(), computed.patches().len()),
        (1617, 1617)
    );
    let (mut sum, mut worst) = (0.0, 0.0f64);
    for (a, b) in published.patches().iter().zip(computed.patches()) {
        assert_eq!(a.inks, b.inks);
        sum += a.lab.delta_e(b.lab);
        worst = worst.max(a.lab.delta_e(b.lab));
    }
    println!("ΔE00 mean {:.4}, highest {worst:.4}", sum / 1617.0);
    assert!(sum / 1617.0 < 0.01 && worst < 0.03);
}

#[test]
#[ignore = "needs ICAS_REFERENCE_DATA"]
fn profilemaker_files_are_joined() {
    let reference = bytes("measurements/profilemaker_eci2002_reference.txt");
    let measured = bytes("measurements/profilemaker_eci2002_measured_spectral.txt");
    let data = Measurements::parse_pair(&reference, &measured).unwrap();
    assert_eq!((data.patches().len(), data.warnings().len()), (1504, 0));
    let swapped = Measurements::parse_pair(&measured, &reference).unwrap();
    assert_eq!(data.patches(), swapped.patches());
    // The chart gives this ID to both a grey and the bare paper.
    let twins = data.patches().iter().filter(|patch| patch.id == "1485");
    let paper: Vec<_> = twins
        .map(|patch| (patch.inks[3] == 0.0, patch.lab.l > 90.0))
        .collect();
    assert_eq!(paper, [(false, false), (true, true)]);
}

#[test]
#[ignore = "needs ICAS_REFERENCE_DATA"]
fn other_data_is_called_what_it_is() {
    for (name, error) in [
        ("argyll_display_multi_table.ti3", MeasurementError::Monitor),
        ("p2p51.txt", MeasurementError::Unmeasured),
        (
            "profilemaker_eci2002_measured_spectral.txt",
            MeasurementError::NoInkValues,
        ),
    ] {
        let file = bytes(&format!("measurements/{name}"));
        assert_eq!(Measurements::parse(&file).unwrap_err(), error);
    }
}
