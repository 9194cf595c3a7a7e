//! Fingerprints the source. A cache of tables takes the fingerprint into its keys, so that a build
//! with another solver or kernel never reads what this one wrote.

use std::hash::{DefaultHasher, Hasher};
use std::path::PathBuf;
use std::{fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src");
    let mut fingerprint = DefaultHasher::new();
    let mut waiting = vec![PathBuf::from("src")];
    while let Some(path) = waiting.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => {
                for entry in entries {
                    waiting.push(entry?.path());
                }
                // A folder lists its files in no fixed order.
                waiting.sort();
            }
            Err(_) => fingerprint.write(&fs::read(path)?),
        }
    }
    let fingerprint = fingerprint.finish();
    println!("cargo::rustc-env=ICAS_CORE_FINGERPRINT={fingerprint:016x}");
    Ok(())
}
