//! Both pages in headless Chromium: `chromium` on the path, or the program that `CHROMIUM` names.

use std::process::Command;

use serde_json::{Value, json};

use super::shop::{HOSTILE, Shop};

const FLAGS: [&str; 9] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--window-size=1280,900",
    "--dump-dom",
];

/// Chromium will not start as root with its sandbox on. The scratch folder is this user's.
#[cfg(unix)]
fn is_root(shop: &Shop) -> bool {
    std::os::unix::fs::MetadataExt::uid(&shop.path("").metadata().unwrap()) == 0
}

#[cfg(not(unix))]
fn is_root(_: &Shop) -> bool {
    false
}

/// What `probe.js` sees in a copy of the page whose policy lets that one script run.
fn probe(shop: &Shop, page: &str) -> Value {
    let script = format!(
        "<script nonce=\"probe\">{}</script><title>",
        include_str!("probe.js")
    );
    let text = shop.text(page).replacen("<title>", &script, 1);
    assert!(text.contains("default-src 'none';"));
    shop.write(
        "probed.html",
        text.replacen(
            "default-src 'none';",
            "default-src 'none'; script-src 'nonce-probe';",
            1,
        ),
    );
    let output = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()))
        .args(FLAGS)
        .args(is_root(shop).then_some("--no-sandbox"))
        .arg(format!(
            "--user-data-dir={}",
            shop.path("browser").display()
        ))
        .arg(shop.path("probed.html"))
        .output()
        .expect("chromium runs");
    let dom = String::from_utf8_lossy(&output.stdout);
    let Some((_, rest)) = dom.split_once("<pre id=\"seen\">") else {
        panic!(
            "the probe did not run: {}",
            String::from_utf8_lossy(&output.stderr)
        );
    };
    let seen: Value = serde_json::from_str(rest.split_once("</pre>").unwrap().0).unwrap();
    assert_eq!(
        (&seen["fetched"], &seen["blocked"]),
        (&json!(0), &json!([])),
        "{seen}"
    );
    assert_eq!(
        (&seen["injected"], &seen["overflows"]),
        (&json!(0), &json!(false)),
        "{seen}"
    );
    assert!(seen["mentions"].as_u64().unwrap() >= 4, "{seen}");
    seen
}

#[test]
#[ignore = "needs chromium"]
fn the_reports_switches_turn_plates_off_and_on() {
    let shop = Shop::with_hues();
    shop.hostile_press();
    let name = if cfg!(windows) {
        "x.png".into()
    } else {
        format!("{HOSTILE}.png")
    };
    shop.write(&name, shop.read("small.png"));
    shop.ok(&format!(
        "separate {name} -o a.tif --press hostile.press --report job.html"
    ));
    let seen = probe(&shop, "job.html");
    assert_eq!(seen["heading"], name);
    assert_eq!((&seen["pictures"], &seen["plates"]), (&json!(5), &json!(7)));
    let one_by_one = (0..=7).map(|off| "0".repeat(off) + &"1".repeat(7 - off));
    assert_eq!(
        seen["states"],
        Value::from_iter(one_by_one.chain(["1000000".into()]))
    );
}

#[test]
#[ignore = "needs chromium"]
fn the_press_page_draws_both_diagrams_and_every_curve() {
    let shop = Shop::with_hues();
    shop.hostile_press();
    shop.ok("inspect hostile.press -o press.html");
    let seen = probe(&shop, "press.html");
    assert_eq!(
        (&seen["heading"], &seen["drawings"]),
        (&json!(HOSTILE), &json!(2 + 7))
    );
}
