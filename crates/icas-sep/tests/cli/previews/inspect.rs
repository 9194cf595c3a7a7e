use super::shop::{Shop, assert_near};

#[test]
fn the_figures_are_those_of_the_printing_condition() {
    let shop = Shop::with_hues();
    let press = shop.json("inspect fogra39");
    for (ink, gamma) in [1.458, 1.500, 1.481, 1.597].into_iter().enumerate() {
        assert_near(&press["inks"][ink]["gamma"], gamma, 0.02);
    }
    // ISO 12647-2's cyan, and its 13 points of gain at 40%.
    for (channel, value) in [55.0, -37.0, -50.0].into_iter().enumerate() {
        assert_near(&press["inks"][0]["solid_lab"][channel], value, 0.5);
    }
    assert_near(&press["inks"][0]["dot_gain"][0]["gain"], 13.0, 1.0);
    assert_eq!(press["gamuts_with_fewer_inks"], serde_json::json!([]));
}

#[test]
fn each_extra_ink_is_shown_to_widen_the_gamut() {
    let shop = Shop::with_hues();
    let press = shop.json("inspect fogra55 -o cas.svg");
    let fewer = press["gamuts_with_fewer_inks"].as_array().unwrap();
    let inks: Vec<_> = fewer
        .iter()
        .map(|gamut| gamut["inks"].as_str().unwrap())
        .collect();
    assert_eq!(inks, ["CMYK", "CMYKO", "CMYKG", "CMYKV"]);
    let volume = |gamut: &serde_json::Value| gamut["volume"].as_u64().unwrap();
    for one_more in &fewer[1..] {
        assert!(volume(&fewer[0]) < volume(one_more) && volume(one_more) < volume(&press["gamut"]));
    }
    let diagram = shop.text("cas.svg");
    for label in [">Orange<", ">CMYK alone<", ">sRGB<", ">Adobe RGB<"] {
        assert!(
            diagram.starts_with("<svg xmlns") && diagram.contains(label),
            "{label}"
        );
    }
    assert!(
        shop.ok("inspect hexachrome")
            .contains("With Orange and Green the gamut is")
    );
    shop.refuses("inspect fogra55 -o cas.svg", 1, "--force");
    shop.refuses("inspect fogra55 -o cas.pdf", 2, ".html or .svg");
}

#[test]
fn names_never_become_markup() {
    let shop = Shop::with_hues();
    shop.hostile_press();
    shop.ok("inspect hostile.press -o press.html");
    shop.ok("inspect hostile.press -o press.svg");
    shop.ok("separate small.png -o a.tif --press hostile.press --report job.html");
    for name in ["press.html", "press.svg", "job.html"] {
        let text = shop.text(name);
        assert!(
            text.contains("&#60;b&#62;x") && !text.contains("<b>x"),
            "{name}"
        );
        // Only a job's viewer has a script.
        assert_eq!(text.contains("<script"), name == "job.html", "{name}");
    }
}
