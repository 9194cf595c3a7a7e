//! `presses`, `chart`, `fit`, `profile` and `link`.

use icas_profile::Press;

use crate::support::Shop;

/// Reads a chart's reference and writes what an instrument would measure on `press`.
fn measure(shop: &Shop, reference: &str, press: &Press) -> Vec<String> {
    let reference = String::from_utf8(shop.read(reference)).unwrap();
    let rows = reference
        .lines()
        .skip_while(|&line| line != "BEGIN_DATA")
        .filter(|line| line.contains('\t'));
    let reading = |row: &str| {
        let cells: Vec<&str> = row.split('\t').collect();
        let areas: Vec<f64> = cells[2..]
            .iter()
            .map(|cell| cell.parse::<f64>().unwrap() / 100.0)
            .collect();
        let color = press.to_absolute(press.predict(&areas));
        format!(
            "{},{:.2},{:.2},{:.2}\n",
            cells[0], color.l, color.a, color.b
        )
    };
    ["ID,L,a,b\n".to_owned()]
        .into_iter()
        .chain(rows.map(reading))
        .collect()
}

#[test]
fn the_list_of_presses_gives_credit_and_is_frank_about_hexachrome() {
    let shop = Shop::new();
    let (text, list) = (
        shop.run("presses").stdout,
        shop.run("presses --json").succeeds().json(),
    );
    assert!(
        ["CMYKOG rows of FOGRA55", "not Pantone's", "Fogra"]
            .iter()
            .all(|phrase| text.contains(phrase))
    );
    for (entry, name) in list.as_array().unwrap().iter().zip(Press::built_in_names()) {
        assert_eq!(
            (&entry["name"], &entry["default"]),
            (&name.into(), &(name == "fogra51").into())
        );
        assert!(text.contains(name) && text.contains(entry["credit"].as_str().unwrap()));
        assert!(!entry["credit"].as_str().unwrap().is_empty());
    }
}

#[test]
fn a_shop_goes_from_a_chart_of_brand_inks_to_their_plates() {
    let shop = Shop::new();
    shop.run("chart --inks C,M,Y,K,Sunset,Leaf --size small --ink-limit 280 -o chart.tif")
        .succeeds();
    assert_eq!(shop.tiff("chart.tif").channels(), 6);
    shop.write(
        "read.csv",
        measure(&shop, "chart.txt", &Press::built_in("hexachrome").unwrap()).concat(),
    );
    let press = shop
        .run("fit chart.txt read.csv -o line2.press --json")
        .succeeds()
        .says(&[])
        .json();
    assert_eq!(
        (&press["name"], &press["ink_limit"]),
        (&"line2".into(), &280.0.into())
    );
    shop.quick("photo.png -o job.tif --plates --press line2.press")
        .succeeds();
    assert!(
        shop.tiff("job(Sunset).tif")
            .samples
            .iter()
            .any(|&gray| gray < 128)
    );

    let again = shop
        .run("chart --press line2.press --inks CMYKS -o five.pdf --json")
        .succeeds()
        .json();
    assert_eq!(again["inks"][4], "Sunset");
    assert!(again["pages"].as_u64().unwrap() > 1 && shop.path("five-2.pdf").exists());
    shop.run("chart --inks CMYKQ -o bad.tif")
        .fails(2, &["\"Q\""]);
}

#[test]
fn a_misread_patch_is_named_with_its_line() {
    let (shop, truth) = (Shop::new(), Press::built_in("fogra51").unwrap());
    shop.run("chart -o chart.tif").succeeds();
    let mut lines = measure(&shop, "chart.txt", &truth);
    let right: f64 = lines[500].split(',').nth(1).unwrap().parse().unwrap();
    lines[500] = "500,50,60,-60\n".into();
    shop.write("read.csv", lines.concat());
    let fit = "fit chart.txt read.csv -o a.press -f --name Mine --ink-limit 320%";
    let result = shop
        .run(&format!("{fit} --json"))
        .succeeds()
        .says(&["patch 500"])
        .json();
    let misread = &result["misread"][0];
    assert_eq!(
        (&misread["line"], &misread["measured"][0]),
        (&501.into(), &50.0.into())
    );
    assert!((misread["expected"][0].as_f64().unwrap() - right).abs() < 0.5);
    assert!(result["left_out_error"]["mean"].as_f64().unwrap() < 0.15);
    for (ink, expected) in truth.inks().iter().enumerate() {
        assert!((result["inks"][ink]["gamma"].as_f64().unwrap() - expected.gamma()).abs() < 0.03);
    }
    let text = shop.run(fit).stdout;
    assert!(
        text.contains("patch 500, line 501") && text.contains("320%"),
        "{text}"
    );

    // The patch was left out of the fit, so it has no bearing on later jobs.
    assert!(result["warnings"].to_string().contains("patch 500"));
    let job = shop.quick("small.png -o a.tif --press a.press --quiet --json");
    assert_eq!(
        job.succeeds().says(&[]).json()["warnings"],
        serde_json::json!([])
    );
}

#[test]
fn fit_blames_the_file_that_is_at_fault() {
    let shop = Shop::new();
    shop.run("chart --size small -o chart.tif").succeeds();
    let mut lines = measure(&shop, "chart.txt", &Press::built_in("fogra51").unwrap());
    shop.write("short.csv", lines[..30].concat());
    lines[7] = "7,fifty,0,0\n".into();
    shop.write("typo.csv", lines.concat());
    for (files, message) in [
        (
            "chart.txt",
            "error: chart.txt: this is a chart without measurements",
        ),
        ("chart.txt typo.csv", "error: typo.csv: line 8"),
        ("typo.csv chart.txt", "error: typo.csv: line 8"),
        ("chart.txt none.csv", "error: none.csv: "),
        ("chart.txt short.csv", "error: chart.txt with short.csv: "),
    ] {
        shop.run(&format!("fit {files} -o a.press"))
            .fails(1, &[message]);
    }
    assert!(!shop.path("a.press").exists());
}

#[test]
fn a_press_separates_the_same_from_its_data_and_from_its_file() {
    let shop = Shop::new();
    shop.copy("FOGRA39L.ti3", "data.ti3");
    shop.run("fit data.ti3 -o a.press").succeeds();
    shop.quick("photo.png -o a.tif --press a.press").succeeds();
    shop.quick("photo.png -o b.tif --press data.ti3").succeeds();
    assert!(shop.read("a.tif") == shop.read("b.tif"));
}

#[test]
fn profiles_and_links_are_of_the_kind_asked_for() {
    let shop = Shop::new();
    let kind = |command: &str| {
        shop.run(&format!("{command} -o made.icc -f --model analytic"))
            .succeeds();
        let profile = shop.read("made.icc");
        format!(
            "{} {}",
            profile[8],
            String::from_utf8_lossy(&profile[12..24])
        )
    };
    assert_eq!(kind("link --press hexachrome"), "4 linkRGB 6CLR");
    assert_eq!(
        kind("profile --press fogra55 --inks CMYKV"),
        "4 prtr5CLRLab "
    );
    assert_eq!(kind("profile --icc-version 2"), "2 prtrCMYKLab ");
    shop.write("cmyk.icc", shop.read("made.icc"));
    assert_eq!(
        kind("link --source-profile cmyk.icc --icc-version 2"),
        "2 linkCMYKCMYK"
    );

    let press = shop.run("fit cmyk.icc -o a.press --json").succeeds().json();
    assert!((press["paper"][0].as_f64().unwrap() - 95.0).abs() < 0.1);
}

#[test]
fn a_press_files_warnings_belong_to_fit_and_inspect() {
    let shop = Shop::new();
    let solids = "C,M,Y,K,L,a,b\n0,0,0,0,95,0,-2\n100,0,0,0,55,-37,-50\n0,100,0,0,48,74,-3\n\
                  0,0,100,0,89,-5,93\n0,0,0,100,16,0,0\n";
    shop.write("solids.csv", solids);
    let warning = "dot gain is estimated";
    shop.run("fit solids.csv -o a.press --ink-limit 300")
        .says(&[warning]);
    assert!(shop.run("inspect a.press --json").stdout.contains(warning));
    let job = shop.quick("small.png -o a.tif --press a.press --quiet --json");
    assert_eq!(job.says(&[]).json()["warnings"], serde_json::json!([]));
    // Nobody has seen those of measurements that a job fits itself.
    shop.quick("small.png -o b.tif --press solids.csv")
        .says(&[warning]);
}
