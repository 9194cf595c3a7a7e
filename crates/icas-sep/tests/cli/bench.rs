//! `bench`. It asserts no speed.

use crate::support::Shop;

#[test]
fn sweeps_and_saves_settings_that_separate_takes() {
    let shop = Shop::new();
    let found = shop
        .run("bench --megapixels 1 --json --save fast.toml")
        .succeeds()
        .json();
    for sweep in ["backends", "threads", "bands"] {
        let trials = found[sweep].as_array().unwrap();
        let is_measured = |trial: &serde_json::Value| {
            ["megapixels_per_second", "memory_bandwidth_percent"]
                .iter()
                .all(|key| trial[key].as_f64().unwrap() > 0.0)
        };
        assert!(
            !trials.is_empty() && trials.iter().all(is_measured),
            "{sweep}"
        );
    }
    assert_eq!(
        found["backends"].as_array().unwrap().len(),
        icas_core::Backend::available().len()
    );
    assert_eq!(shop.list("."), ["fast.toml", "photo.png", "small.png"]);

    let used = shop
        .quick("small.png -o small.tif --settings fast.toml --json")
        .succeeds()
        .json();
    assert_eq!(
        (&used["simd"], &used["threads"]),
        (
            &found["recommended"]["simd"],
            &found["recommended"]["threads"]
        )
    );
    shop.run("bench --save fast.toml")
        .fails(1, &["fast.toml", "--force"]);
    shop.run("bench --dir nowhere")
        .fails(1, &["nowhere", "disk"]);
}
