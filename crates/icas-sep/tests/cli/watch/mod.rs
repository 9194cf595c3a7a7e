//! The hot folder.

mod checks;
mod files;
mod running;
mod soak;

use std::fs::{self, File};
use std::process::Child;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::support::{QUICK, Run, Shop};

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// Watches `in` until nothing is left to do.
fn once(shop: &Shop, flags: &str) -> Run {
    let times = "--settle 0 --stall 0 --once";
    shop.run(&format!("watch in -o out {QUICK} {times} {flags}"))
}

/// The names in a folder that an operator sees.
fn visible(shop: &Shop, folder: &str) -> Vec<String> {
    if !shop.path(folder).exists() {
        return Vec::new();
    }
    let mut names = shop.list(folder);
    names.retain(|name| !name.starts_with('.'));
    names
}

/// What `separate` makes of a file.
fn separated(shop: &Shop, input: &str, flags: &str) -> Vec<u8> {
    let arguments = format!("{input} -o expected.tif --force {flags}");
    shop.quick(&arguments).succeeds();
    shop.read("expected.tif")
}

#[track_caller]
fn wait_until(mut is_so: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < PATIENCE, "it never happened");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// A watcher of `in` that adds JSON lines to the file `log`. Dropping it kills it.
struct Watcher<'a> {
    shop: &'a Shop,
    process: Child,
}

impl<'a> Watcher<'a> {
    fn start(shop: &'a Shop, flags: &str) -> Self {
        fs::create_dir_all(shop.path("in")).unwrap();
        let mut appending = File::options();
        appending.create(true).append(true);
        let open = |name| appending.open(shop.path(name)).unwrap();
        let times = "--settle 0.05 --poll 0.05";
        let mut command = shop.command(&format!("watch in -o out --json {QUICK} {times} {flags}"));
        command.stdout(open("log")).stderr(open("errors"));
        let process = command.spawn().unwrap();
        Self { shop, process }
    }

    fn events(&self, kind: &str) -> Vec<Value> {
        let log = String::from_utf8(self.shop.read("log")).unwrap();
        let whole_lines = log
            .split_inclusive('\n')
            .filter(|line| line.ends_with('\n'));
        let events = whole_lines.map(|line| serde_json::from_str::<Value>(line).unwrap());
        events.filter(|event| event["event"] == kind).collect()
    }

    /// Waits for the nth event of a kind, counted from 1.
    #[track_caller]
    fn nth(&self, kind: &str, number: usize) -> Value {
        wait_until(|| self.events(kind).len() >= number);
        self.events(kind).swap_remove(number - 1)
    }

    #[cfg(unix)]
    fn signal(&self, name: &str) {
        let mut shell = self.shop.program("sh", "-c");
        shell.arg(format!("kill -{name} {}", self.process.id()));
        Run::of(&mut shell).succeeds();
    }
}

impl Drop for Watcher<'_> {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}
