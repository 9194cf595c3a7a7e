//! `bench --file`. It asserts no speed.

use crate::support::Shop;

#[test]
fn a_shops_job_is_timed_with_its_settings_and_leaves_only_the_recommendation() {
    let shop = Shop::new();
    let settings = "model = \"analytic\"\nno-embed = true\ndepth = 16\n";
    std::fs::write(shop.path("shop.toml"), settings).unwrap();
    let job = "small.png --settings shop.toml --compression lzw";
    let found = shop
        .run(&format!("bench --file {job} --json --save fast.toml"))
        .succeeds()
        .json();
    for sweep in ["backends", "threads", "bands"] {
        let trials = found[sweep].as_array().unwrap();
        let is_measured = |trial: &serde_json::Value| trial["seconds"].as_f64().unwrap() > 0.0;
        assert!(!trials.is_empty() && trials.iter().all(is_measured));
    }
    let left = ["fast.toml", "photo.png", "shop.toml", "small.png"];
    assert_eq!(shop.list("."), left);

    shop.run(&format!("separate {job} -o same.tif")).succeeds();
    let bytes = std::fs::metadata(shop.path("same.tif")).unwrap().len();
    assert_eq!(found["output_megabytes"], bytes as f64 / 1e6);
    shop.quick("small.png -o fast.tif --settings fast.toml")
        .succeeds();
}

#[test]
fn what_cannot_be_timed_is_refused() {
    let shop = Shop::new();
    shop.run("bench --file missing.png")
        .fails(1, &["missing.png"]);
    shop.run("bench --file small.png --dir nowhere")
        .fails(1, &["nowhere", "disk"]);
    shop.run("bench --file small.png --save small.png --force")
        .fails(1, &["small.png"]);
    for (flags, named) in [
        ("--compression lzw", "--file"),
        ("--file small.png --megapixels 3", "--megapixels"),
    ] {
        shop.run(&format!("bench {flags}"))
            .ends_with(2)
            .says(&[named]);
    }
}
