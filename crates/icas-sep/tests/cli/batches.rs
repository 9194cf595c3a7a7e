//! Many inputs, or folders, with `-o DIR`.

use crate::support::Shop;

#[test]
fn a_folder_is_separated_and_what_is_passed_over_is_named() {
    let shop = Shop::new();
    for name in [
        "in/a.png",
        "in/b.v2.JPG",
        "in/no-extension",
        "in/.hidden.png",
        "in/deeper/c.png",
    ] {
        shop.copy("formats/palette.png", name);
    }
    shop.write("in/notes.txt", "rush job");
    let run = shop.quick("in small.png ./small.png -o new/out --format pdf");
    assert!(
        run.succeeds()
            .says(&["deeper, notes.txt"])
            .stdout
            .ends_with("4 of 4 files separated\n")
    );
    assert_eq!(
        shop.list("new/out"),
        ["a.pdf", "b.v2.pdf", "no-extension.pdf", "small.pdf"]
    );
    assert!(shop.read("new/out/a.pdf").starts_with(b"%PDF"));

    shop.quick("small.png -o one/").succeeds();
    assert_eq!(shop.list("one"), ["small.tif"]);
    shop.quick("in -o out.tif").fails(2, &["-o DIR"]);
    shop.quick("in -o out --plates --format psd")
        .fails(2, &["--plates"]);
    shop.quick("new -o out").fails(1, &["no images in new"]);
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let shop = Shop::new();
    shop.write("cut.png", &shop.read("photo.png")[..9000]);
    let run = shop.quick("cut.png small.png missing.png photo.png -o out --json");
    let result = run
        .ends_with(3)
        .says(&["error: cut.png", "error: missing.png"])
        .json();
    let files = result["files"].as_array().unwrap();
    assert_eq!(
        Vec::from_iter(files.iter().map(|file| &file["ok"])),
        [false, true, false, true]
    );
    assert!(files[0]["error"].as_str().unwrap().contains("cut short"));
    assert_eq!([&result["separated"], &result["failed"]], [2, 2]);
    assert_eq!(shop.list("out"), ["photo.tif", "small.tif"]);
    shop.quick("cut.png missing.png -o out").ends_with(1);
}

#[test]
fn no_two_inputs_share_an_output() {
    let shop = Shop::new();
    let inputs = ["x/a.png", "x/a.jpg", "y/A.png", "y/a-jpg.png", "y/b.png"];
    for (index, name) in inputs.iter().enumerate() {
        image::GrayImage::new(index as u32 + 1, 1)
            .save(shop.path("made.png"))
            .unwrap();
        shop.write(name, shop.read("made.png"));
    }
    let job = format!("{} --force -q -o", inputs.join(" "));
    shop.quick(&format!("{job} out"))
        .succeeds()
        .says(&["x/a.png: its output is named"]);
    let outputs = [
        "a-png.tif",
        "a-jpg-2.tif",
        "A-png-2.tif",
        "a-jpg.tif",
        "b.tif",
    ];
    for (index, name) in outputs.iter().enumerate() {
        assert_eq!(shop.tiff(&format!("out/{name}")).tag(256), [index + 1]);
    }
    shop.quick(&format!("{job} plates --plates")).succeeds();
    assert_eq!(shop.list("plates").len(), 4 * inputs.len());
}

#[test]
fn an_output_never_takes_an_inputs_name() {
    let shop = Shop::new();
    let inputs = ["in/a.png", "in/a.tif", "in/b.png", "in/b(Cyan).tif"];
    inputs
        .iter()
        .for_each(|name| shop.copy("formats/palette.png", name));
    shop.quick("in -o in --force --plates").succeeds();
    shop.quick("in/a.png in/a.tif -o in --force").succeeds();
    shop.quick("in/a.tif -o in --force").succeeds();
    assert!(
        inputs
            .iter()
            .all(|name| shop.read(name) == shop.read("small.png"))
    );
    for name in ["in/a-png.tif", "in/a-tif.tif", "in/b-png(Cyan).tif"] {
        assert!(shop.path(name).exists(), "{:?}", shop.list("in"));
    }
}

#[test]
fn plates_of_an_earlier_job_are_pointed_out() {
    let shop = Shop::new();
    shop.quick("small.png -o job.tif --plates --press hexachrome")
        .succeeds();
    shop.quick("small.png -o other.tif --plates -q")
        .succeeds()
        .says(&[]);
    shop.quick("small.png -o job.tif --plates --force -q")
        .succeeds()
        .says(&["job(Green).tif", "job(Orange).tif"]);
    assert!(shop.path("job(Orange).tif").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn a_picture_that_is_too_large_for_the_memory_fails_alone() {
    let shop = Shop::new();
    shop.copy("formats/frames.webp", "huge.webp");
    let mut huge = shop.read("huge.webp");
    // A canvas of 20,000 x 20,000 pixels.
    huge[24..30].copy_from_slice(&[0x1F, 0x4E, 0, 0x1F, 0x4E, 0]);
    shop.write("huge.webp", huge);
    let arguments = "huge.webp small.png -o out/ --page 1 --threads 2 --model analytic --no-embed";
    let script = format!("ulimit -v 2000000; exec \"$0\" separate {arguments}");
    let mut command = shop.program("sh", "-c");
    command.args([&script, env!("CARGO_BIN_EXE_icas-sep")]);
    let output = command.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(errors.contains("memory are not available"), "{errors}");
    assert_eq!(shop.list("out"), ["small.tif"]);
}
