//! Other people's images and measurements.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{QUICK, Run, Shop};

fn files_in(folder: &str) -> Vec<PathBuf> {
    let data = std::env::var_os("ICAS_REFERENCE_DATA").expect("ICAS_REFERENCE_DATA");
    let entries = fs::read_dir(Path::new(&data).join(folder).canonicalize().unwrap()).unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}

#[test]
#[ignore = "needs ICAS_REFERENCE_DATA"]
fn every_image_separates() {
    let (shop, folders) = (Shop::new(), files_in("formats"));
    let files = folders
        .iter()
        .flat_map(|folder| fs::read_dir(folder).unwrap());
    let images = files
        .map(|file| file.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension != "txt"))
        .count();
    let mut command = shop.command(&format!("separate -o out --json {QUICK}"));
    let run = Run::of(command.args(folders));
    // A multichannel document is inks, and no picture. It is the only file that may be refused.
    run.ends_with(3)
        .says(&["multichannel.psd: this is already a separation"]);
    assert_eq!(run.json()["failed"], 1);
    let separated = run.json()["separated"].as_u64().unwrap() as usize;
    assert_eq!(
        (separated, shop.list("out").len()),
        (images - 1, images - 1)
    );
    assert!(images > 100);
}

#[test]
#[ignore = "needs ICAS_REFERENCE_DATA"]
fn every_characterization_fits_and_the_rest_are_refused_for_what_they_are() {
    const REFUSED: [(&str, &str); 4] = [
        ("argyll_display", "monitor"),
        ("p2p51", "without measurements"),
        ("eci2002_reference", "without measurements"),
        ("patchtool", "near-greys"),
    ];
    let shop = Shop::new();
    for file in [files_in("presses"), files_in("measurements")].concat() {
        let name = file.file_name().unwrap().to_str().unwrap();
        let mut fit = shop.command("fit -o shop.press --force --json");
        if name.contains("eci2002_measured") {
            fit.arg(file.with_file_name("profilemaker_eci2002_reference.txt"));
        }
        let run = Run::of(fit.arg(&file));
        if let Some((_, cause)) = REFUSED.iter().find(|(part, _)| name.contains(part)) {
            run.fails(1, &[name, cause]);
            continue;
        }
        let error = run.succeeds().json()["left_out_error"]["mean"]
            .as_f64()
            .unwrap();
        assert!(error < 1.5, "{name}: {error}");
        shop.run("separate photo.png -o out.tif -f --no-embed --no-cache --press shop.press")
            .succeeds();
    }
}
