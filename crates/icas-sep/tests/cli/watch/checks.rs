//! Reports, warnings and checks in a hot folder.

use std::fs;

use super::{once, separated, visible};
use crate::support::Shop;

#[test]
fn a_job_with_findings_waits_until_it_is_passed_on() {
    let shop = Shop::new();
    shop.write(
        "in/settings.toml",
        "checks = true\nreports = true\ndpi = 72",
    );
    shop.write("in/a.png", shop.read("small.png"));
    shop.write("in/fine/settings.toml", "checks = true\ndpi = 300");
    shop.write("in/fine/b.png", shop.read("small.png"));
    let log = once(&shop, "").ends_with(4).stdout.clone();
    assert!(
        log.contains("held") && log.contains("low-resolution"),
        "{log}"
    );
    assert_eq!(
        visible(&shop, "in/check"),
        ["a.png", "a.png.html", "a.png.txt", "passed"]
    );
    assert_eq!(visible(&shop, "out"), ["fine"]);
    assert_eq!(visible(&shop, "out/fine"), ["b.tif"]);
    for note in ["in/check/a.png.txt", "in/check/a.png.html"] {
        let text = shop.text(note);
        assert!(
            text.contains("72 ppi") && !text.contains(".icas-"),
            "{note}"
        );
    }
    assert!(!once(&shop, "").succeeds().stdout.contains("skipped"));

    for name in ["a.png", "a.png.txt"] {
        fs::rename(
            shop.path("in/check").join(name),
            shop.path("in/check/passed").join(name),
        )
        .unwrap();
    }
    once(&shop, "").succeeds();
    assert_eq!(visible(&shop, "out"), ["a.html", "a.tif", "fine"]);
    assert!(shop.read("out/a.tif") == separated(&shop, "small.png", "--dpi 72"));
    assert_eq!(visible(&shop, "in/done"), ["a.png"]);
    assert_eq!(visible(&shop, "in/failed"), [""; 0]);
}

#[test]
fn a_jobs_warnings_are_filed_with_it() {
    let shop = Shop::new();
    shop.copy("formats/cmyk.tif", "in/a.tif");
    once(&shop, "").succeeds();
    assert!(shop.text("in/done/a.tif.txt").contains("untagged CMYK"));
    assert_eq!(visible(&shop, "out"), ["a.tif"]);
}

#[test]
fn a_queue_that_is_called_check_stays_a_queue() {
    let shop = Shop::new();
    shop.write("in/check/settings.toml", "");
    shop.write("in/check/a.png", shop.read("small.png"));
    once(&shop, "").succeeds();
    assert_eq!(visible(&shop, "out/check"), ["a.tif"]);
    once(&shop, "--checks")
        .ends_with(2)
        .says(&["rename that queue"]);
}
