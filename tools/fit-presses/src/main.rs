//! Writes the built-in press files: `fit-presses DATA_FOLDER crates/icas-profile/presses`.
//!
//! The first folder holds Fogra's FOGRA39L.txt, FOGRA51.txt, FOGRA52.txt and FOGRA55.txt.

use std::error::Error;
use std::fs;
use std::path::PathBuf;

use icas_profile::{Fit, Measurements};

/// Name, data file, how many of its inks to keep, description.
const PRESSES: [(&str, &str, usize, &str); 5] = [
    (
        "fogra39",
        "FOGRA39L.txt",
        4,
        "Offset on coated paper, ISO 12647-2:2004 (FOGRA39)",
    ),
    (
        "fogra51",
        "FOGRA51.txt",
        4,
        "Offset on premium coated paper, ISO 12647-2:2013 (FOGRA51)",
    ),
    (
        "fogra52",
        "FOGRA52.txt",
        4,
        "Offset on wood-free uncoated paper, ISO 12647-2:2013 (FOGRA52)",
    ),
    (
        "fogra55",
        "FOGRA55.txt",
        7,
        "Seven-ink exchange space with orange, green and violet (FOGRA55)",
    ),
    (
        "hexachrome",
        "FOGRA55.txt",
        6,
        "Six inks, fitted to the CMYKOG rows of FOGRA55. These are not Pantone's inks: a shop that prints with those gives its own measurements",
    ),
];

fn main() -> Result<(), Box<dyn Error>> {
    let folders: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [data, output] = folders.as_slice() else {
        return Err("usage: fit-presses DATA_FOLDER OUTPUT_FOLDER".into());
    };
    for (name, file, inks, description) in PRESSES {
        let all = Measurements::parse(&fs::read(data.join(file))?)?;
        let measurements = if inks < all.ink_names().len() {
            first_inks(&all, inks)?
        } else {
            all.clone()
        };
        let credit = all.originator().ok_or("the data does not name its maker")?;
        let press = Fit::new(&measurements)?
            .press
            .named(name, description)
            .credited(credit);
        println!("{name}: {:?} {:?}", press.fit_error(), press.warnings());
        fs::write(output.join(name).with_extension("press"), press.to_bytes())?;
    }
    Ok(())
}

/// The patches that use only the first `inks` inks.
fn first_inks(all: &Measurements, inks: usize) -> Result<Measurements, Box<dyn Error>> {
    let mut patches = all.patches().to_vec();
    patches.retain_mut(|patch| patch.inks.drain(inks..).all(|area| area == 0.0));
    Ok(Measurements::new(
        all.ink_names()[..inks].to_vec(),
        patches,
    )?)
}
