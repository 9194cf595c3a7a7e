//! Which files are taken, and where they and their outputs end.

use super::{once, separated, visible};
use crate::support::Shop;

fn text(shop: &Shop, name: &str) -> String {
    String::from_utf8(shop.read(name)).unwrap()
}

#[test]
fn good_files_end_in_done_and_bad_ones_in_failed_with_a_reason() {
    let shop = Shop::new();
    let picture = shop.read("small.png");
    shop.write("in/good.png", &picture);
    shop.write("in/cut.png", &picture[..picture.len() / 2]);
    shop.write("in/letter.doc", "Dear printer, here is my job.");
    let ignored = [".hidden.png", "Thumbs.db", "a.png.part", "b.tmp", "~$c.png"];
    for name in ignored {
        shop.write(format!("in/{name}"), &picture);
    }
    shop.write("in/customer/d.png", &picture);

    let run = once(&shop, "");
    run.ends_with(3).says(&[]);
    assert_eq!(visible(&shop, "out"), ["good.tif"]);
    assert_eq!(shop.read("out/good.tif"), separated(&shop, "small.png", ""));
    assert_eq!(shop.read("in/done/good.png"), picture);
    assert_eq!(
        shop.list("in/failed"),
        ["cut.png", "cut.png.txt", "letter.doc", "letter.doc.txt"]
    );
    let reason = text(&shop, "in/failed/cut.png.txt");
    assert!(reason.contains("cut.png: the file is cut short") && !reason.contains(".icas"));
    for name in ignored.iter().chain(&["customer/d.png"]) {
        assert_eq!(shop.read(&format!("in/{name}")), picture);
    }
    let mut events = Vec::from_iter(
        run.stdout
            .lines()
            .map(|line| line.split(' ').nth(1).unwrap()),
    );
    events.sort_unstable();
    assert_eq!(events, ["done", "failed", "failed", "skipped", "watching"]);
}

#[test]
fn a_name_that_comes_again_loses_nothing_even_with_force() {
    let shop = Shop::new();
    shop.copy("formats/lzw.tif", "other.tif");
    for (round, source) in ["small.png", "other.tif", "small.png"].iter().enumerate() {
        shop.write("in/a.png", shop.read(source));
        shop.write("in/bad.png", format!("bad picture {round}"));
        once(&shop, "--force").ends_with(3).says(&["--force"]);
    }
    assert_eq!(shop.list("in/done"), ["a-2.png", "a-3.png", "a.png"]);
    assert_eq!(shop.read("in/done/a-2.png"), shop.read("other.tif"));
    assert_eq!(visible(&shop, "out"), ["a-png-2.tif", "a-png.tif", "a.tif"]);
    assert_eq!(shop.read("out/a.tif"), separated(&shop, "small.png", ""));
    assert_eq!(
        shop.read("out/a-png.tif"),
        separated(&shop, "other.tif", "")
    );
    assert_eq!(shop.list("in/failed").len(), 6);
    assert_eq!(text(&shop, "in/failed/bad-2.png"), "bad picture 1");
}

#[test]
fn a_note_never_replaces_an_original() {
    let shop = Shop::new();
    shop.write("in/failed/a.png.txt", "an original");
    shop.write("in/a.png", "no picture at all");
    once(&shop, "").ends_with(1);
    assert_eq!(
        shop.list("in/failed"),
        ["a-2.png", "a-2.png.txt", "a.png.txt"]
    );
    assert_eq!(text(&shop, "in/failed/a.png.txt"), "an original");
}

#[test]
fn plates_and_previews_share_one_free_name() {
    let shop = Shop::new();
    shop.write("in/a.png", shop.read("small.png"));
    shop.write("out/a(Orange).tif", "left by a job in six inks");
    shop.write("proofs/a-png.png", "an older proof");
    once(&shop, "--plates --proof proofs/{}.png --report out/{}.json").succeeds();
    assert_eq!(
        visible(&shop, "out"),
        [
            "a(Orange).tif",
            "a-png-2(Black).tif",
            "a-png-2(Cyan).tif",
            "a-png-2(Magenta).tif",
            "a-png-2(Yellow).tif",
            "a-png-2.json",
        ]
    );
    assert_eq!(shop.list("proofs"), ["a-png-2.png", "a-png.png"]);
    assert!(!text(&shop, "out/a-png-2.json").contains(".icas-"));
}

#[test]
#[cfg(target_os = "linux")]
fn the_longest_and_oddest_names_work() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let shop = Shop::new();
    let long = "я".repeat(125);
    for _ in 0..2 {
        shop.write(format!("in/{long}.png"), shop.read("small.png"));
        shop.write(format!("in/{long}.doc"), "no picture at all");
        shop.write(OsStr::from_bytes(b"in/\xff\n.png"), shop.read("small.png"));
        let run = once(&shop, "--plates");
        assert_eq!(run.ends_with(3).stdout.lines().count(), 4);
    }
    assert_eq!(shop.list("in/done").len(), 4);
    assert_eq!(shop.list("in/failed").len(), 4);
    assert_eq!(visible(&shop, "out").len(), 16);
}

#[test]
fn a_subfolder_with_settings_is_a_queue() {
    let shop = Shop::new();
    shop.write("shop.toml", "ink-limit = 200");
    shop.write("in/uncoated/shop.toml", "press = 'fogra52'");
    shop.write("in/broken/shop.toml", "pres = 'fogra52'");
    for folder in ["in", "in/uncoated", "in/broken"] {
        shop.write(format!("{folder}/a.png"), shop.read("small.png"));
    }
    let run = once(&shop, "--settings shop.toml --depth 16");
    assert!(run.ends_with(3).stdout.contains("waits for settings"));
    let expected = separated(&shop, "small.png", "--depth 16 --ink-limit 200");
    assert_eq!(shop.read("out/a.tif"), expected);
    let expected = separated(&shop, "small.png", "--depth 16 --press fogra52");
    assert_eq!(shop.read("out/uncoated/a.tif"), expected);
    assert_eq!(visible(&shop, "in/uncoated"), ["done", "shop.toml"]);
    assert_eq!(visible(&shop, "in/broken"), ["a.png", "shop.toml"]);
}

#[test]
fn a_file_that_the_settings_name_is_no_job() {
    let shop = Shop::new();
    shop.write("in/data.txt", "not yet measured");
    shop.write("in/line2/shop.toml", "press = '../data.txt'");
    once(&shop, "").ends_with(1);
    assert_eq!(visible(&shop, "in"), ["data.txt", "line2"]);
}

#[test]
fn a_watch_that_cannot_work_does_not_start() {
    let shop = Shop::new();
    once(&shop, "").fails(1, &["in: cannot watch"]);
    shop.write("in/a.png", shop.read("small.png"));
    once(&shop, "-o in/.").fails(2, &["new job"]);
    once(&shop, "--proof in/{}.png").fails(2, &["new job"]);
    once(&shop, "--proof proof.png").fails(2, &["{}"]);
    once(&shop, "--press nowhere").fails(1, &["nowhere"]);
    once(&shop, "--plates --format pdf").fails(1, &["TIFF"]);
    once(&shop, "--poll nan").ends_with(2).says(&["seconds"]);
    shop.write("in/shop.toml", "ink-limit = 5");
    once(&shop, "").fails(2, &["ink-limit"]);
    assert_eq!(visible(&shop, "in"), ["a.png", "shop.toml"]);
}
