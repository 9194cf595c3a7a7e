//! A thousand files at a time. `--nocapture` shows the figures.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::thread;
use std::time::Duration;

use super::{Watcher, separated, visible, wait_until};
use crate::support::Shop;

const FILES: usize = 1000;

/// How long a slow copy pauses: several times the watchers' settling time.
const STALL: Duration = Duration::from_millis(200);

/// A file that is dropped, and its output if it is a good one.
struct Sample {
    extension: &'static str,
    bytes: Vec<u8>,
    output: Option<Vec<u8>>,
}

/// Small pictures that all differ, in three formats, then three bad files.
fn samples(shop: &Shop, random: &mut fastrand::Rng) -> Vec<Sample> {
    let mut samples = Vec::new();
    for extension in ["png", "jpg", "bmp"].repeat(4) {
        let name = format!("sample.{extension}");
        let noise = |_, _| image::Rgb([(); 3].map(|()| random.u8(..)));
        let picture = image::RgbImage::from_fn(48, 32, noise);
        // icas-sep builds `image` without JPEG.
        if extension == "jpg" {
            let encoder = jpeg_encoder::Encoder::new_file(shop.path(&name), 80).unwrap();
            encoder
                .encode(&picture, 48, 32, jpeg_encoder::ColorType::Rgb)
                .unwrap();
        } else {
            picture.save(shop.path(&name)).unwrap();
        }
        samples.push(Sample {
            extension,
            bytes: shop.read(&name),
            output: Some(separated(shop, &name, "")),
        });
    }
    let mut damaged = samples[0].bytes.clone();
    damaged[100..200].fill(7);
    let bad = [
        ("png", damaged),
        ("tif", b"This is no picture.".to_vec()),
        ("doc", b"Nor is this one.".to_vec()),
    ];
    samples.extend(bad.map(|(extension, bytes)| Sample {
        extension,
        bytes,
        output: None,
    }));
    samples
}

/// How many originals have been filed.
fn ended(shop: &Shop) -> usize {
    let mut failed = visible(shop, "in/failed");
    failed.retain(|name| !name.ends_with(".txt"));
    visible(shop, "in/done").len() + failed.len()
}

/// In three parts. The file is closed between them, so that only its content tells.
fn copy_slowly(shop: &Shop, name: &str, bytes: &[u8]) {
    for part in bytes.chunks(bytes.len().div_ceil(3)) {
        let mut appending = File::options();
        let file = appending.create(true).append(true).open(shop.path(name));
        file.unwrap().write_all(part).unwrap();
        thread::sleep(STALL);
    }
}

/// In one step, as a file without a known end must be on a machine that may pause for any time.
fn copy(shop: &Shop, name: &str, bytes: &[u8]) {
    shop.write("in/.draft", bytes);
    fs::rename(shop.path("in/.draft"), shop.path(name)).unwrap();
}

#[test]
#[ignore = "takes up to a minute"]
fn each_file_ends_once_though_two_watchers_are_killed_at_random() {
    let shop = Shop::new();
    let seed = std::env::var("ICAS_SEED").map_or(17, |seed| seed.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(seed);
    let samples = samples(&shop, &mut random);
    let jobs: BTreeMap<String, &Sample> = (0..FILES)
        .map(|number| (number, &samples[random.usize(..samples.len())]))
        .map(|(number, sample)| (format!("{number:04}.{}", sample.extension), sample))
        .collect();
    let is_slow =
        |index: usize, sample: &Sample| index.is_multiple_of(10) && sample.output.is_some();

    let start = || Watcher::start(&shop, "--threads 1");
    let mut watchers = [start(), start()];
    let mut kills = 0;
    thread::scope(|scope| {
        let shop = &shop;
        let jobs = &jobs;
        scope.spawn(move || {
            for (index, (name, sample)) in jobs.iter().enumerate() {
                let name = format!("in/{name}");
                match is_slow(index, sample) {
                    true => drop(scope.spawn(move || copy_slowly(shop, &name, &sample.bytes))),
                    false => copy(shop, &name, &sample.bytes),
                }
                thread::sleep(Duration::from_millis(2));
            }
        });
        // Kills follow the progress and not the clock, so that a slow machine gets as many.
        let mut next_kill = 0;
        while next_kill < FILES {
            next_kill = FILES.min(next_kill + random.usize(1..20));
            wait_until(|| ended(shop) >= next_kill);
            thread::sleep(Duration::from_micros(random.u64(..5000)));
            watchers[random.usize(..2)] = start();
            kills += 1;
        }
    });

    // A watcher that was killed before its lease's first byte leaves that file for a minute.
    let is_tidy = |folder| {
        shop.list(folder)
            .iter()
            .all(|name| name.ends_with(".lease"))
    };
    wait_until(|| is_tidy("in/.icas-claims") && is_tidy("out/.icas-stage"));
    let mut done = Vec::new();
    let mut failed = Vec::new();
    for (name, sample) in &jobs {
        if let Some(output) = &sample.output {
            assert!(
                shop.read(&format!("in/done/{name}")) == sample.bytes,
                "{name}"
            );
            assert!(
                shop.read(&format!("out/{}.tif", &name[..4])) == *output,
                "{name}"
            );
            done.push(name.clone());
        } else {
            assert!(
                shop.read(&format!("in/failed/{name}")) == sample.bytes,
                "{name}"
            );
            assert!(
                shop.read(&format!("in/failed/{name}.txt")).len() > 20,
                "{name}"
            );
            failed.extend([name.clone(), format!("{name}.txt")]);
        }
    }
    assert_eq!(shop.list("in"), [".icas-claims", "done", "failed"]);
    assert_eq!(shop.list("in/done"), done);
    assert_eq!(shop.list("in/failed"), failed);
    assert_eq!(shop.list("out").len(), done.len() + 1);
    assert_eq!(watchers[0].events("paused").len(), 0);
    assert_eq!(String::from_utf8_lossy(&shop.read("errors")), "");

    let slow = jobs
        .values()
        .enumerate()
        .filter(|(index, job)| is_slow(*index, job));
    let logged = watchers[0].events("done");
    let recovered = logged.iter().filter(|event| event["recovered"] == true);
    println!(
        "{} done, {} failed, {} copied slowly, {kills} kills, {} completed by another watcher",
        done.len(),
        failed.len() / 2,
        slow.count(),
        recovered.count(),
    );
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "takes up to a minute"]
fn memory_stays_flat() {
    const AT_A_TIME: usize = 100;
    /// A leak of 330 bytes for each file would be more than this.
    const MOST_GROWTH_KIB: u64 = 256;

    let shop = Shop::new();
    let samples = samples(&shop, &mut fastrand::Rng::with_seed(17));
    let watcher = Watcher::start(&shop, "--threads 1");
    // The heap and the stacks. The program's own pages come and go with the machine's load.
    let resident_kib = || -> u64 {
        let status = fs::read_to_string(format!("/proc/{}/status", watcher.process.id())).unwrap();
        let (_, rest) = status.split_once("RssAnon:").unwrap();
        rest.split_whitespace().next().unwrap().parse().unwrap()
    };
    let mut sizes = Vec::new();
    for (number, sample) in (1..=FILES).zip(samples.iter().cycle()) {
        let name = format!("in/{number}.{}", sample.extension);
        copy(&shop, &name, &sample.bytes);
        if number.is_multiple_of(AT_A_TIME) {
            wait_until(|| ended(&shop) == number);
            sizes.push(resident_kib());
        }
    }
    println!("KiB after each {AT_A_TIME} files: {sizes:?}");
    assert!(
        sizes[sizes.len() - 1] < sizes[1] + MOST_GROWTH_KIB,
        "{sizes:?}"
    );
}
