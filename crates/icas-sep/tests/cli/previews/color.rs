use icas_profile::{Lab, Press};

use super::shop::{Shop, assert_near};

#[test]
fn a_recipe_prints_the_colour_that_it_claims() {
    let shop = Shop::with_hues();
    let three =
        |values: &serde_json::Value| Lab::from([0, 1, 2].map(|n| values[n].as_f64().unwrap()));
    for (name, in_gamut) in [("fogra55", true), ("fogra51", false)] {
        let orange = &shop.json(&format!("color #ff6600 --press {name}"))["colors"][0];
        let recipe = orange["recipe"].as_array().unwrap().iter();
        let areas: Vec<f64> = recipe.map(|area| area.as_f64().unwrap() / 100.0).collect();
        let printed = Press::built_in(name).unwrap().predict(&areas);
        assert!(printed.delta_e(three(&orange["printed_lab"])) < 0.03);
        assert_near(
            &orange["delta_e"],
            printed.delta_e(three(&orange["lab"])),
            0.03,
        );
        assert_eq!(orange["in_gamut"], in_gamut);
    }
}

#[test]
fn a_dark_colour_is_matched_unless_compensation_is_asked_for() {
    let shop = Shop::with_hues();
    assert_near(
        &shop.json("color lab(25,5,-10)")["colors"][0]["delta_e"],
        0.0,
        0.1,
    );
    assert!(
        shop.json("color --from lab 25 5 -10 --bpc")["colors"][0]["printed_lab"][0]
            .as_f64()
            .unwrap()
            > 28.0
    );
}

#[test]
fn names_stay_text_in_csv_and_numbers_stay_numbers() {
    let shop = Shop::with_hues();
    let names = ["=1+1", "+a", "-a", "@a", "a;=1", "Café"];
    let rows = names
        .map(|name| format!("\"{name}\",50,-20,-7.5\n"))
        .concat();
    shop.write("brand.csv", format!("name,L,a,b\n{rows}"));
    shop.ok("color brand.csv -o recipes.csv");
    let text = shop.text("recipes.csv");
    assert_eq!(
        text.strip_prefix('\u{FEFF}'),
        Some(shop.ok("color brand.csv --csv").as_str())
    );
    let rows: Vec<Vec<&str>> = text
        .lines()
        .skip(1)
        .map(|line| line.split(',').collect())
        .collect();
    assert_eq!(
        Vec::from_iter(rows.iter().map(|row| row[0])),
        ["'=1+1", "'+a", "'-a", "'@a", "a;'=1", "Café"]
    );
    assert!((rows[0][8].parse::<f64>().unwrap() + 20.0).abs() < 0.2);
    assert_eq!(shop.json("color brand.csv")["colors"][0]["name"], "=1+1");

    shop.refuses("color brand.csv -o brand.csv --force", 1, "never replaced");
    shop.write("bad.csv", "name,hex\nSun,#ff6600\nSea,3366\n");
    shop.refuses("color bad.csv -o out.csv", 1, "bad.csv: line 3");
    shop.refuses("color #ff660", 2, "not a hex colour");
}

#[test]
fn colours_convert_to_other_spaces() {
    let shop = Shop::with_hues();
    for (arguments, expected) in [
        ("ff0000 --to yuv", [0.299, -0.147, 0.615]),
        ("ff0000 --to lpy", [0.2126, 0.6468, 0.7325]),
        ("ffffff --to xyz", [96.42, 100.0, 82.49]),
        ("808080 --to lch", [0.2159, 0.0, 0.0]),
        ("00ff00 --rgb adobe-rgb --to adobe-rgb", [0.0, 255.0, 0.0]),
        ("--from yuv 0.299,-0.147,0.615 --to srgb", [255.0, 0.0, 0.0]),
    ] {
        let values = &shop.json(&format!("color {arguments}"))["colors"][0]["values"];
        (0..3).for_each(|n| assert_near(&values[n], expected[n], 0.001));
    }
    assert_near(
        &shop.json("color ff0000 --to icas")["colors"][0]["values"][4],
        45.0,
        1e-6,
    );
}

#[test]
fn a_space_is_reduced_by_name_or_from_its_matrix() {
    let shop = Shop::with_hues();
    assert!(
        shop.ok("space yuv")
            .contains("k1 = -0.0227, k2 = 0.1987, k3 = 0.5458")
    );
    assert_near(
        &shop.json("space 1/3 1/3 1/3 0.5 0 -0.5 -0.25 0.5 -0.25")["angle_to_icas"],
        75.0,
        1e-6,
    );
    assert_near(&shop.json("space lpy")["matrix"][2][2], -0.9974, 0.0002);
    shop.refuses("space 1,1,1;1,1,1;0,1,-1", 1, "no inverse");
    shop.refuses("space 1,2,3", 2, "nine numbers");
    shop.refuses("space cmyk", 2, "unknown colour space");
}
