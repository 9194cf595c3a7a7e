//! A watcher while things change around it.

use std::fs::{self, File};
use std::io::Write;
use std::time::Duration;

use super::{Watcher, separated, visible, wait_until};
use crate::support::Shop;

/// Several times the watchers' settling time.
const STALL: Duration = Duration::from_millis(300);

#[test]
fn a_copy_that_stalls_is_not_taken_early() {
    let shop = Shop::new();
    shop.copy("formats/lzw.tif", "small.tif");
    let watcher = Watcher::start(&shop, "");
    watcher.nth("watching", 1);
    let names = ["small.png", "small.tif"];
    for third in 0..3 {
        for name in names {
            let bytes = shop.read(name);
            let part = bytes.chunks(bytes.len().div_ceil(3)).nth(third).unwrap();
            let path = shop.path("in").join(name.replace('.', "-x."));
            let mut file = File::options()
                .create(true)
                .append(true)
                .open(path)
                .unwrap();
            file.write_all(part).unwrap();
        }
        std::thread::sleep(STALL);
    }
    watcher.nth("done", 2);
    assert_eq!(shop.read("in/done/small-x.png"), shop.read("small.png"));
    assert_eq!(shop.read("in/done/small-x.tif"), shop.read("small.tif"));
    assert_eq!(visible(&shop, "in"), ["done"]);
}

#[test]
fn changed_settings_apply_and_broken_ones_do_not() {
    let shop = Shop::new();
    // Each is saved in one step, so that a busy machine cannot show the watcher an empty file.
    let save = |settings: &str| {
        shop.write("draft", settings);
        fs::rename(shop.path("draft"), shop.path("shop.toml")).unwrap();
    };
    save("ink-limit = 200");
    let watcher = Watcher::start(&shop, "--settings shop.toml");
    watcher.nth("watching", 1);
    let steps = [
        (None, "--ink-limit 200"),
        (None, "--ink-limit 200"),
        (Some("depth = 16"), "--depth 16"),
        (Some("depth = 12"), "--depth 16"),
        (Some("press = 'missing.press'"), "--depth 16"),
        (Some("press = 'fogra52'"), "--press fogra52"),
    ];
    for (step, (settings, flags)) in steps.into_iter().enumerate() {
        settings.into_iter().for_each(save);
        shop.write(format!("in/{step}.png"), shop.read("small.png"));
        watcher.nth("done", step + 1);
        let output = shop.read(&format!("out/{step}.tif"));
        assert_eq!(output, separated(&shop, "small.png", flags), "{step}");
    }
    assert_eq!(watcher.events("watching").len(), 3);
    assert_eq!(watcher.events("refused").len(), 2);
}

#[test]
#[cfg(unix)]
fn work_pauses_while_a_folder_is_out_of_reach() {
    let shop = Shop::new();
    let watcher = Watcher::start(&shop, "");
    watcher.nth("watching", 1);
    for (round, folder) in (1..).zip(["out", "in"]) {
        fs::rename(shop.path(folder), shop.path("away")).unwrap();
        let error = watcher.nth("paused", round)["error"].to_string();
        assert!(error.contains(&format!("{folder}: cannot")), "{error}");
        let inbox = if folder == "in" { "away" } else { "in" };
        shop.write(format!("{inbox}/{round}.png"), shop.read("small.png"));
        std::thread::sleep(STALL);
        assert!(!shop.path(folder).exists());
        fs::rename(shop.path("away"), shop.path(folder)).unwrap();
        watcher.nth("done", round);
    }
    assert_eq!(visible(&shop, "out"), ["1.tif", "2.tif"]);
    assert_eq!(watcher.events("paused").len(), 2);
    assert_eq!(watcher.events("resumed").len(), 2);
}

#[test]
fn a_job_that_cannot_be_written_waits_and_does_not_fail() {
    let shop = Shop::new();
    shop.write("in/a.png", shop.read("small.png"));
    let watcher = Watcher::start(&shop, "--report reports/{}.json");
    let error = watcher.nth("paused", 1)["error"].to_string();
    assert!(
        error.contains("a.json") && !error.contains(".icas"),
        "{error}"
    );
    std::thread::sleep(4 * STALL);
    fs::create_dir(shop.path("reports")).unwrap();
    watcher.nth("resumed", 1);
    wait_until(|| visible(&shop, "in/done") == ["a.png"]);
    assert_eq!(visible(&shop, "out"), ["a.tif"]);
    assert_eq!(watcher.events("paused").len(), 1);
}

#[test]
#[cfg(unix)]
fn sigterm_finishes_the_current_file() {
    let shop = Shop::new();
    let count = 6;
    for number in 0..count {
        shop.write(format!("in/{number}.png"), shop.read("photo.png"));
    }
    let mut watcher = Watcher::start(&shop, "");
    wait_until(|| {
        visible(&shop, "in")
            .iter()
            .filter(|name| *name != "done")
            .count()
            < count
    });
    watcher.signal("TERM");
    assert!(watcher.process.wait().unwrap().success());
    let done = visible(&shop, "in/done").len();
    assert_eq!(visible(&shop, "out").len(), done);
    assert_eq!(visible(&shop, "in").len() - 1, count - done);
    assert_eq!(shop.list("in/.icas-claims"), [""; 0]);
}

/// The claims that hold a file.
#[cfg(unix)]
fn claimed(shop: &Shop) -> usize {
    let claims = visible(shop, "in/.icas-claims");
    let holds = |id: &&String| {
        shop.path(format!("in/.icas-claims/{id}/original/a.png"))
            .exists()
    };
    claims.iter().filter(holds).count()
}

#[test]
#[cfg(unix)]
fn a_watcher_that_is_stopped_in_a_pause_puts_its_file_back() {
    let shop = Shop::new();
    shop.write("in/a.png", shop.read("small.png"));
    let mut watcher = Watcher::start(&shop, "--report missing/{}.json");
    watcher.nth("paused", 1);
    watcher.signal("TERM");
    assert!(watcher.process.wait().unwrap().success());
    assert_eq!(shop.read("in/a.png"), shop.read("small.png"));
    assert_eq!(shop.list("in/.icas-claims"), [""; 0]);
}

#[test]
#[cfg(unix)]
fn a_second_signal_puts_the_file_back() {
    let shop = Shop::new();
    shop.write("in/a.png", shop.read("photo.png"));
    // At two pixels an inch, the plates take minutes.
    let mut watcher = Watcher::start(&shop, "--screen am --plate-dpi 2400 --dpi 2");
    wait_until(|| claimed(&shop) == 1 && !visible(&shop, "out/.icas-stage").is_empty());
    watcher.signal("TERM");
    watcher.signal("HUP");
    assert!(!watcher.process.wait().unwrap().success());
    assert_eq!(shop.read("in/a.png"), shop.read("photo.png"));
    assert_eq!(shop.list("in/.icas-claims"), [""; 0]);
    assert_eq!(shop.list("out/.icas-stage"), [""; 0]);
    assert_eq!(visible(&shop, "out"), [""; 0]);
}
