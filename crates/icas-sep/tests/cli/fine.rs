//! Overprinting black, fine objects in few inks, and the control of spots. Each is checked on the
//! plates that are drawn directly, and on those of the converted PDF.

#![cfg(feature = "pdf")]

use serde_json::Value;

use crate::support::Shop;

const RED: &str = "/Lab<</WhitePoint[0.9642 1 0.8249]/Range[-128 127 -128 127]>>]\
    <</FunctionType 2/N 1/Domain[0 1]/C0[100 0 0]/C1[50 45 25]>>";
const STAND_IN: &str =
    "/DeviceCMYK<</FunctionType 2/N 1/Domain[0 1]/C0[0 0 0 0]/C1[0.03 0.97 0.6 0]>>";

/// A shop with `job.pdf`, whose page is 100 by 100 points. `/X` is a form with a line 20 wide.
fn shop(content: &str) -> Shop {
    let shop = Shop::new();
    let line = "0 0 0 1 K 20 w 0 0 m 1000 0 l S";
    let file = format!(
        "%PDF-1.6\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n\
         3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 100 100]/Contents 4 0 R/Resources<<\
         /ExtGState<</O<</OP true/op true/OPM 1>>>>/XObject<</X 5 0 R>>\
         /Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica-Bold>>>>\
         /ColorSpace<</A[/Separation/PANTONE#20485#20C[{RED}]/B[/Separation/PANTONE#20485#20CV{STAND_IN}]>>>>>>endobj\n\
         4 0 obj<</Length {}>>stream\n{content}\nendstream endobj\n\
         5 0 obj<</Subtype/Form/BBox[0 -50 1000 50]/Resources<<>>/Length {}>>stream\n{line}\nendstream endobj\n\
         trailer<</Root 1 0 R>>\n%%EOF\n",
        content.len(),
        line.len()
    );
    shop.write("job.pdf", file);
    shop
}

/// The inks in percent at each of some places, which are in points from the bottom left.
fn printed(shop: &Shop, flags: &str, places: &[[usize; 2]]) -> Vec<Vec<u8>> {
    shop.run(&format!("separate job.pdf -o out.pdf --force {flags}"))
        .succeeds();
    let [direct, converted] =
        [format!("job.pdf {flags}"), "out.pdf --cmyk keep".into()].map(|job| {
            shop.run(&format!(
                "separate {job} -o out.tif --force --dpi 144 --no-embed"
            ))
            .succeeds();
            let tiff = shop.tiff("out.tif");
            let inks = |&[x, y]: &[usize; 2]| {
                let pixel = &tiff.samples[((199 - 2 * y) * 200 + 2 * x) * tiff.channels()..];
                Vec::from_iter(
                    pixel[..tiff.channels()]
                        .iter()
                        .map(|&tone| (f64::from(tone) / 2.55).round() as u8),
                )
            };
            Vec::from_iter(places.iter().map(inks))
        });
    let pairs = direct.iter().flatten().zip(converted.iter().flatten());
    assert!(
        pairs.clone().all(|(a, b)| a.abs_diff(*b) <= 1),
        "{direct:?} {converted:?}"
    );
    assert_eq!(direct[0].len(), converted[0].len());
    direct
}

fn record(shop: &Shop, flags: &str) -> Value {
    let run = shop.run(&format!(
        "separate job.pdf -o out.pdf --force --json {flags}"
    ));
    run.succeeds().json()["files"][0].clone()
}

#[test]
fn fine_black_overprints_and_white_never_does() {
    let shop = shop(
        "1 0 0 0 k 0 0 100 100 re f 0 0 0 RG 2 w 0 10 m 100 10 l S 0 g 5 20 20 20 re f \
         BT /F 20 Tf 40 20 Td (I) Tj /F 40 Tf 20 0 Td (I) Tj ET 0.5 G 0 55 m 100 55 l S \
         q 0.1 0 0 0.1 0 60 cm /X Do Q q 1 0 0 1 0 75 cm /X Do Q /O gs 0 0 0 0 k 5 90 20 8 re f",
    );
    // A line, a box, small and large type, a grey line, a form that is small and large, and white.
    let places = [
        [9, 10],
        [9, 30],
        [42, 25],
        [65, 25],
        [9, 55],
        [9, 60],
        [9, 75],
        [9, 94],
    ];
    let cyan = |flags| Vec::from_iter(printed(&shop, flags, &places).iter().map(|inks| inks[0]));
    assert_eq!(cyan(""), [0, 0, 0, 0, 0, 0, 0, 100]);
    assert_eq!(cyan("--overprint-black"), [100, 0, 100, 0, 0, 100, 0, 0]);
    assert_eq!(
        cyan("--overprint-black --overprint-size 10pt"),
        [100, 0, 0, 0, 0, 100, 0, 0]
    );
    assert_eq!(
        printed(&shop, "--overprint-black", &places)[2],
        [100, 0, 0, 100]
    );
}

#[test]
fn a_bar_code_prints_in_few_inks_and_the_cost_is_told() {
    let shop = shop("0.1 0.2 0.55 rg 10 10 2 40 re 15 10 4 40 re f 40 10 40 40 re f");
    let places = [[11, 30], [17, 30], [60, 30]];
    let count = |inks: &Vec<u8>| inks.iter().filter(|&&area| area > 0).count();
    let plain = printed(&shop, "", &places);
    assert!(count(&plain[0]) > 2);
    let mut costs = Vec::new();
    for most in [1, 2] {
        let flags = format!("--fine-inks {most}");
        let fine = printed(&shop, &flags, &places);
        assert_eq!(
            (count(&fine[0]), &fine[1], &fine[2]),
            (most, &fine[0], &plain[2])
        );
        costs.push(
            record(&shop, &flags)["pdf"]["fine_colors"][0]["delta_e"]
                .as_f64()
                .unwrap(),
        );
    }
    assert!(
        costs[1] > 0.0 && costs[1] < 5.0 && costs[0] > costs[1],
        "{costs:?}"
    );
}

const TWO_REDS: &str =
    "/A cs 1 scn 0 0 50 100 re f /B cs 1 scn 50 50 50 50 re f 0.5 scn 50 0 50 50 re f";

#[test]
fn spots_of_nearly_one_name_are_told_of_and_can_be_merged() {
    let shop = shop(TWO_REDS);
    assert_eq!(
        record(&shop, "")["warning_details"][0]["kind"],
        "spot-twins"
    );
    shop.write(
        "merge.toml",
        "rename-spots = 'PANTONE 485 CV=Red, pantone 485 c=Red'",
    );
    let merged = printed(&shop, "--settings merge.toml", &[[9, 9], [60, 9]]);
    assert_eq!(merged, [[0, 0, 0, 0, 100], [0, 0, 0, 0, 50]]);
    let absent = record(&shop, "--rename-spots Gold=Foil")["warnings"].to_string();
    assert!(absent.contains("to rename"), "{absent}");
}

#[test]
fn a_spots_recipe_can_be_fixed_limited_and_rounded() {
    let shop = shop(TWO_REDS);
    let spots =
        |flags: &str| record(&shop, &format!("--spots convert {flags}"))["pdf"]["spots"].clone();
    let recipe =
        |spot: &Value| [0, 1, 2, 3].map(|ink| spot["recipe"][ink]["percent"].as_f64().unwrap());
    let figure = |spot: &Value, name: &str| spot[name].as_f64().unwrap();

    let plain = spots("");
    assert_eq!(
        [&plain[0]["stand_in"], &plain[1]["stand_in"]],
        [false, true]
    );
    assert!(figure(&plain[0], "delta_e") < 0.2 && figure(&plain[0], "measured_delta_e") > 2.0);
    let absolute = spots("--absolute-spots");
    assert!(figure(&absolute[0], "measured_delta_e") < 0.2);
    assert_eq!(absolute[1], plain[1]);

    let inks = |spot: &Value| recipe(spot).iter().filter(|&&area| area > 0.0).count();
    assert_eq!([inks(&plain[0]), inks(&spots("--spot-inks 2")[0])], [3, 2]);
    let rounded = spots("--spot-min-dot 8 --spot-max-dot 92");
    let holds = |area: &f64| [0.0, 100.0].contains(area) || (8.0..=92.0).contains(area);
    assert!(!recipe(&plain[1]).iter().all(holds) && recipe(&rounded[1]).iter().all(holds));
    assert!(figure(&rounded[1], "delta_e") < 2.5);

    shop.write(
        "inks.csv",
        "Name,L,a,b,Recipe\nPANTONE 485 C,48,70,55,M96 Yellow 100\n",
    );
    let fixed = printed(
        &shop,
        "--spots convert --spot-library inks.csv",
        &[[9, 9], [60, 9]],
    );
    assert_eq!(fixed, [[0, 96, 100, 0], [0, 48, 50, 0]]);
}
