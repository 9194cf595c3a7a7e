//! Living among pipes, terminals and odd file names.

use crate::support::{QUICK, Run, Shop};

#[test]
fn help_completions_and_the_manual_cover_the_flags() {
    let shop = Shop::new();
    for command in [
        "separate --help",
        "man",
        "completions bash",
        "completions zsh",
        "completions fish",
        "completions powershell",
    ] {
        let text = shop
            .run(command)
            .succeeds()
            .says(&[])
            .stdout
            .replace('\\', "");
        assert!(
            ["ink-limit", "settings", "plates"]
                .iter()
                .all(|flag| text.contains(flag)),
            "{command}"
        );
    }
    for command in ["--help", "man"] {
        assert!(
            shop.run(command)
                .stdout
                .contains("Some inputs were separated")
        );
    }
    assert!(
        shop.run("--version")
            .succeeds()
            .stdout
            .contains(env!("CARGO_PKG_VERSION"))
    );
    shop.run("seperate").ends_with(2).says(&["'separate'"]);
}

#[test]
fn a_closed_pipe_stops_no_job() {
    let shop = Shop::new();
    let batch = format!("separate small.png photo.png -o out --black heavy {QUICK}");
    for arguments in [
        &batch,
        "presses",
        "presses --json",
        "man",
        "completions bash",
        "--help",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = shop.command(arguments);
        Run::of(command.stdout(writer.try_clone().unwrap()).stderr(writer)).succeeds();
    }
    assert_eq!(shop.list("out"), ["photo.tif", "small.tif"]);
}

#[test]
#[cfg(target_os = "linux")]
fn any_file_name_works_and_none_steers_the_terminal() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let shop = Shop::new();
    for name in [
        &b"in/caf\xe9.png"[..],
        b"in/caf\xe8.png",
        "in/a\x1b[2J\n\u{9b}.png".as_bytes(),
    ] {
        shop.copy("formats/palette.png", OsStr::from_bytes(name));
    }
    shop.write("in/bad\x1b]0;\x07.png", "?");
    let usage = Run::of(
        shop.command("separate small.png -o a.tif --black")
            .arg("\u{9b}2J\x07"),
    );
    for run in [
        shop.quick("in -o out"),
        shop.quick("in -o out -f --json"),
        usage,
    ] {
        let printed = run.stdout + &run.stderr;
        assert!(
            !printed.contains(|c: char| c.is_control() && c != '\n'),
            "{printed:?}"
        );
    }
    assert_eq!(shop.list("out").len(), 3);
    assert!(shop.path(OsStr::from_bytes(b"out/caf\xe9.tif")).exists());
    assert_eq!(
        shop.quick("in -o out -f --json").json()["files"][0]["input"],
        "in/a\x1b[2J\n\u{9b}.png"
    );
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs script"]
fn the_progress_bar_shows_on_a_terminal_only() {
    let shop = Shop::new();
    let on_terminal = |flag: &str| {
        let job = format!("\"$ICAS\" separate photo.png -o a.tif -f --no-cache {QUICK} {flag}");
        let mut script = shop.program("script", "-qec");
        script.args([&job, "/dev/null"]).env("TERM", "xterm");
        Run::of(script.env("ICAS", env!("CARGO_BIN_EXE_icas-sep")))
            .succeeds()
            .stdout
            .clone()
    };
    assert!(on_terminal("").contains("0% photo.png"));
    assert_eq!(on_terminal("--quiet"), "");
    shop.quick("photo.png -o b.tif").succeeds().says(&[]);
}
