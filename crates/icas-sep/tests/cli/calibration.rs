//! `chart --size strip`, `verify` and `calibrate`, on a simulated press.

use icas_sep::Press;
use icas_sep::icas_profile::calibration::Curves;

use crate::support::Shop;

/// The sample IDs and dot areas of the control strip that the shop has written for a press.
fn strip(shop: &Shop, press: &Press) -> Vec<(String, Vec<f64>)> {
    shop.run(&format!(
        "chart --size strip --press {} -o strip.pdf -f",
        press.name()
    ))
    .succeeds();
    let reference = String::from_utf8(shop.read("strip.txt")).unwrap();
    let rows = reference
        .lines()
        .skip_while(|line| *line != "BEGIN_DATA")
        .skip(1);
    let patch = |row: &str| {
        let cells: Vec<&str> = row.split_whitespace().collect();
        let areas = cells[cells.len() - press.inks().len()..].iter();
        (
            cells[0].to_owned(),
            areas
                .map(|cell| cell.parse::<f64>().unwrap() / 100.0)
                .collect(),
        )
    };
    rows.take_while(|line| *line != "END_DATA")
        .map(patch)
        .collect()
}

/// Prints the strip through the curves of a file, with dots that are `gain` too full at 50%, and
/// saves its colours alone, as an instrument does.
fn measure(shop: &Shop, press: &Press, gain: f64, curves: Option<&str>, name: &str) {
    let curves = curves
        .map(|file| Curves::parse(&shop.read(file)).unwrap())
        .unwrap_or_default();
    let mut text = String::from("SAMPLE_ID,LAB_L,LAB_A,LAB_B\n");
    for (id, mut areas) in strip(shop, press) {
        for (area, ink) in areas.iter_mut().zip(press.inks()) {
            let plate = curves
                .of_ink(ink.name())
                .map_or(*area, |curve| curve.apply(*area));
            *area = plate + 4.0 * gain * plate * (1.0 - plate);
        }
        let lab = press.to_absolute(press.predict(&areas));
        text += &format!("{id},{:.2},{:.2},{:.2}\n", lab.l, lab.a, lab.b);
    }
    shop.write(name, text);
}

#[test]
fn a_drifted_press_fails_and_passes_once_calibrated() {
    for (name, curves) in [
        ("fogra51", "line2.ted"),
        ("fogra55", "line2.cal"),
        ("snap", "line2.csv"),
    ] {
        let shop = Shop::new();
        let press = Press::built_in(name).unwrap();
        let run =
            |command: &str| shop.run(&format!("{command} strip.txt sheet.csv --press {name}"));
        measure(&shop, &press, 0.07, None, "sheet.csv");
        let failed = run("verify -o sheet.html");
        failed.ends_with(4);
        assert!(failed.stdout.contains("FAIL  Cyan TVI") && failed.stdout.contains("pass  Paper"));
        assert!(
            failed.stdout.contains("no certification") && !failed.stdout.contains("not measured")
        );
        let page = String::from_utf8(shop.read("sheet.html")).unwrap();
        assert_eq!(page.matches("<svg").count(), press.inks().len() + 3);

        run(&format!("calibrate -o {curves}")).succeeds();
        measure(&shop, &press, 0.07, Some(curves), "sheet.csv");
        let verdict = run("verify --json --tolerance-tvi-mid 0.3 --tolerance-tvi-ends 0.3")
            .succeeds()
            .json();
        assert_eq!(verdict["pass"], true);
        let last = &verdict["ramps"][press.inks().len() - 1]["measure"];
        assert_eq!(last, if name == "fogra55" { "sctv" } else { "tvi" });
    }
}

#[test]
fn settings_hold_the_aim_the_tolerances_and_the_curves_in_use() {
    let shop = Shop::new();
    let press = Press::built_in("fogra51").unwrap();
    shop.write("line/old.csv", "Input,All\n0,0\n50,45\n100,100\n");
    shop.write(
        "line/shop.toml",
        "aim = 'g7'\ncurves = 'old.csv'\ntolerance-tone-peak = 0.5",
    );
    let run = |command: &str| {
        shop.run(&format!(
            "{command} strip.txt a.csv b.csv --settings line/shop.toml"
        ))
    };
    measure(&shop, &press, 0.09, Some("line/old.csv"), "a.csv");
    measure(&shop, &press, 0.11, Some("line/old.csv"), "b.csv");
    assert!(run("verify -q").ends_with(4).stdout.is_empty());
    run("calibrate -o line/old.csv -f").fails(1, &["never replaced"]);
    assert!(
        run("calibrate -o new.ted")
            .succeeds()
            .stdout
            .contains("built on")
    );

    measure(&shop, &press, 0.09, Some("new.ted"), "a.csv");
    measure(&shop, &press, 0.11, Some("new.ted"), "b.csv");
    assert!(run("verify").succeeds().stdout.contains("limit 0.5"));
}

#[test]
fn faults_are_told_apart_from_a_failed_run() {
    let shop = Shop::new();
    measure(
        &shop,
        &Press::built_in("fogra55").unwrap(),
        0.0,
        None,
        "sheet.csv",
    );
    shop.run("verify strip.txt sheet.csv")
        .fails(1, &["sheet.csv", "Orange"]);
    shop.run("verify sheet.csv").fails(1, &["reference file"]);
    shop.run("verify strip.txt")
        .fails(1, &["without measurements"]);
    shop.run("verify sheet.csv -o a.pdf").fails(2, &[".html"]);
    shop.run("calibrate sheet.csv -o a.txt").fails(2, &[".ted"]);
    shop.run("verify sheet.csv --tolerance-paper 0")
        .ends_with(2)
        .says(&["above 0"]);

    measure(
        &shop,
        &Press::built_in("fogra52").unwrap(),
        0.0,
        None,
        "sheet.csv",
    );
    let run = shop.run("calibrate strip.txt sheet.csv -o a.ted");
    run.succeeds().says(&["curves cannot mend", "Cyan solid"]);
}
