//! `--settings shop.toml`.

use crate::support::Shop;

/// Settings files must open for ever. Add to this one, but never change a line.
const EVERY_KEY: &str = r#"
press = "fogra55"
inks = "CMYKO"
no-cache = false
source-profile = "profiles/srgb.icc"
intent = "relative"
no-bpc = true
model = "measured"
black = "medium"
black-start = 15
max-black = "95%"
keep-black = true
ink-limit = 260
min-dot = 2.5
page = 1
format = "tif"
depth = 16
dpi = 304.8
compression = "deflate"
plates = false
no-embed = true
icc-version = 2
display-profile = "profiles/srgb.icc"
compare = "fogra39.icc"
paper = false
force = true
quiet = true
json = false
threads = 3
simd = "portable"
band-pixels = 4096
"#;

#[test]
fn keys_do_what_their_flags_do() {
    let shop = Shop::new();
    shop.write(
        "shop/profiles/srgb.icc",
        lcms2::Profile::new_srgb().icc().unwrap(),
    );
    shop.write(
        "shop/all.toml",
        format!("\u{feff}{}", EVERY_KEY.replace('\n', "\r\n")),
    );
    shop.write("a.tif", "old");
    assert_eq!(
        shop.run("separate photo.png -o a.tif --settings shop/all.toml")
            .succeeds()
            .stdout,
        ""
    );
    shop.run(
        "separate photo.png -o b.tif --press fogra55 --inks CMYKO --source-profile shop/profiles/srgb.icc \
         --no-bpc --black medium --black-start 15 --max-black 95 --keep-black --ink-limit 260 \
         --min-dot 2.5 --depth 16 --dpi 304.8 --compression deflate --no-embed --simd portable",
    )
    .succeeds();
    assert!(shop.read("a.tif") == shop.read("b.tif"));
}

#[test]
fn the_command_line_wins() {
    let shop = Shop::new();
    shop.write(
        "s.toml",
        "press = 'fogra39'\nink-limit = 250\nthreads = 3\nplates = true\njson = true",
    );
    let result = shop
        .quick("small.png -o a.tif --settings s.toml")
        .succeeds()
        .json();
    assert_eq!(
        (&result["press"], &result["threads"]),
        (&"fogra39".into(), &3.into())
    );
    assert!(shop.path("a(Cyan).tif").exists());

    let result = shop
        .quick("--press fogra52 small.png -o b.tif --settings s.toml --no-plates")
        .succeeds()
        .json();
    assert_eq!(
        (&result["press"], &result["ink_limit"]),
        (&"fogra52".into(), &250.0.into())
    );
    assert!(shop.path("b.tif").exists());
}

#[test]
fn other_commands_take_the_keys_that_they_have_flags_for() {
    let shop = Shop::new();
    shop.write(
        "shop/own.press",
        icas_profile::Press::built_in("fogra52").unwrap().to_bytes(),
    );
    shop.write(
        "shop/s.toml",
        "press = 'own.press'\nmodel = 'analytic'\nicc-version = 2\ndpi = 300",
    );
    for command in ["profile", "link"] {
        let run = shop.run(&format!(
            "{command} -o {command}.icc --settings shop/s.toml --json"
        ));
        assert_eq!(run.succeeds().json()["press"], "fogra52");
        assert_eq!(shop.read(&format!("{command}.icc"))[8], 2);
    }
}

#[test]
fn a_key_has_no_effect_on_a_command_without_its_flag() {
    let shop = Shop::new();
    shop.write(
        "s.toml",
        "source-profile = 'missing.icc'\nintent = 'perceptual'\nmodel = 'analytic'",
    );
    shop.run("profile -o a.icc --settings s.toml")
        .succeeds()
        .says(&[]);
}

#[test]
fn a_wrong_file_is_an_error_that_says_how_to_mend_it() {
    let shop = Shop::new();
    for (content, advice) in [
        ("ink-limt = 240", "did you mean \"ink-limit\""),
        ("ink_limit = 240", "did you mean \"ink-limit\""),
        ("embed = false", "did you mean \"no-embed\""),
        ("zzz = 1", "unknown key \"zzz\""),
        ("output = 'a.tif'", "on the command line"),
        ("[separate]\ndpi = 300", "no sections"),
        ("black = 'rich'", "min-ink, heavy, medium, light"),
        ("ink-limit = 2.4", "from 100% to 900%"),
        ("threads = -1", "threads = -1"),
        ("icc-version = 3", "2, 4"),
        ("plates = 'yes'", "true or false"),
        (r#"press = "C:\Users\Ann\a.press""#, "single quotes"),
        ("dpi = 300\npress = fogra39", "line 2"),
    ] {
        shop.write("s.toml", content);
        shop.quick("small.png -o a.tif --settings s.toml")
            .fails(2, &["s.toml: ", advice]);
    }
    shop.quick("small.png -o a.tif --settings none.toml")
        .fails(2, &["none.toml"]);
}
