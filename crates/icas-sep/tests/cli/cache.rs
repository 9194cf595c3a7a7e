//! The cache can cost time, but never changes a result or fails a job.

use std::fs;
use std::process::Command;

use crate::support::{Run, Shop};

fn job(shop: &Shop, output: &str) -> Command {
    let mut command = shop.command(&format!("separate small.png -o {output} --force"));
    command.env("ICAS_CACHE_DIR", shop.path("cache"));
    command
}

fn separated(shop: &Shop) -> Vec<u8> {
    Run::of(&mut job(shop, "out.tif")).succeeds().says(&[]);
    shop.read("out.tif")
}

fn expected(shop: &Shop) -> Vec<u8> {
    shop.run("separate small.png -o expected.tif").succeeds();
    shop.read("expected.tif")
}

#[test]
fn a_warm_cache_is_used_and_a_damaged_one_is_mended() {
    let shop = Shop::new();
    let cold = separated(&shop);
    let entries: Vec<_> = shop
        .list("cache")
        .iter()
        .map(|name| shop.path("cache").join(name))
        .collect();
    let written = || {
        Vec::from_iter(
            entries
                .iter()
                .map(|entry| entry.metadata().unwrap().modified().unwrap()),
        )
    };
    let (times, contents) = (
        written(),
        Vec::from_iter(entries.iter().map(|entry| fs::read(entry).unwrap())),
    );
    assert!(entries.len() >= 2 && separated(&shop) == cold);
    assert_eq!(written(), times);

    for (index, (entry, content)) in entries.iter().zip(&contents).enumerate() {
        let (mut damaged, middle) = (content.clone(), content.len() / 2);
        match index % 2 {
            0 => damaged[middle] ^= 1,
            _ => damaged.truncate(middle),
        }
        fs::write(entry, damaged).unwrap();
    }
    assert!(separated(&shop) == cold);
    assert!(
        entries
            .iter()
            .zip(contents)
            .all(|(entry, content)| fs::read(entry).unwrap() == content)
    );
}

#[test]
fn a_cache_that_cannot_be_written_is_no_fault() {
    let shop = Shop::new();
    // A file in the folder's place stops the superuser too, as permissions would not.
    shop.write("cache", "in the way");
    assert!(separated(&shop) == expected(&shop));
    assert_eq!(shop.read("cache"), b"in the way");

    #[cfg(unix)]
    {
        use std::os::unix::fs::DirBuilderExt;
        fs::remove_file(shop.path("cache")).unwrap();
        fs::DirBuilder::new()
            .mode(0o555)
            .create(shop.path("cache"))
            .unwrap();
        assert!(separated(&shop) == shop.read("expected.tif"));
    }
}

#[test]
fn jobs_that_fill_one_cache_at_once_agree() {
    let (shop, names) = (Shop::new(), ["a.tif", "b.tif", "c.tif"]);
    for child in names.map(|name| job(&shop, name).spawn().unwrap()) {
        Run::from(child.wait_with_output().unwrap())
            .succeeds()
            .says(&[]);
    }
    let expected = expected(&shop);
    assert!(names.iter().all(|name| shop.read(name) == expected) && separated(&shop) == expected);
}

#[test]
fn nothing_is_kept_that_is_not_used() {
    let shop = Shop::new();
    Run::of(job(&shop, "a.tif").args(["--no-cache", "--no-embed"])).succeeds();
    Run::of(job(&shop, "a.tif").args(["--model=analytic", "--plates"])).succeeds();
    Run::of(job(&shop, "a.tif").args(["--model=analytic", "--press=hexachrome"])).succeeds();
    assert!(!shop.path("cache").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn the_cache_is_in_the_users_cache_folder() {
    let shop = Shop::new();
    let mut command = shop.command("separate small.png -o a.tif --no-embed");
    Run::of(
        command
            .env_remove("ICAS_CACHE_DIR")
            .env("XDG_CACHE_HOME", shop.path("home")),
    )
    .succeeds();
    assert!(!shop.list("home/icas").is_empty());
}
