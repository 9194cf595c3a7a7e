//! Nothing that a shop has is lost, however a job is given or ends.

use crate::support::{self, Shop, Tiff};

#[test]
fn an_existing_file_is_replaced_only_with_force() {
    let shop = Shop::new();
    shop.copy("FOGRA39L.ti3", "data.ti3");
    for (command, name) in [
        ("separate small.png -o old.tif", "old.tif"),
        ("separate small.png -o job.tif --plates", "job(Black).tif"),
        ("fit data.ti3 -o old.press", "old.press"),
        ("profile --model analytic -o old.icc", "old.icc"),
        ("link --model analytic -o old.icc", "old.icc"),
        ("chart --size small -o chart.tif", "chart.txt"),
    ] {
        shop.write(name, "old");
        let before = shop.list("");
        shop.run(command).fails(1, &[name, "--force"]);
        assert_eq!((shop.list(""), shop.read(name)), (before, b"old".into()));
        shop.run(&format!("{command} --force")).succeeds();
        assert!(shop.read(name).len() > 100);
    }
    shop.write("cut.png", &shop.read("photo.png")[..300_000]);
    let old = shop.read("old.tif");
    shop.quick("cut.png -o old.tif --force").ends_with(1);
    assert!(shop.read("old.tif") == old);
}

#[test]
fn an_input_is_never_replaced() {
    let shop = Shop::new();
    shop.copy("formats/lzw.tif", "in/a.tif");
    shop.write(
        "press.tif",
        icas_profile::Press::built_in("fogra39").unwrap().to_bytes(),
    );
    shop.write("profile.tif", lcms2::Profile::new_srgb().icc().unwrap());
    shop.write("settings.tif", "depth = 8");
    let mut names = vec![
        "in/a.tif",
        "./in/../in/a.tif",
        "press.tif",
        "profile.tif",
        "settings.tif",
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("in/a.tif", shop.path("soft.tif")).unwrap();
        std::os::unix::fs::symlink("in", shop.path("linked")).unwrap();
        std::fs::hard_link(shop.path("in/a.tif"), shop.path("hard.tif")).unwrap();
        names.extend(["soft.tif", "linked/a.tif", "hard.tif"]);
    }
    let given = "--press press.tif --source-profile profile.tif --settings settings.tif --force";
    for name in names {
        let before = shop.read(name);
        shop.quick(&format!("in/a.tif -o {name} {given}"))
            .fails(1, &[name, "never replaced"]);
        assert!(shop.read(name) == before);
    }
    for command in [
        "fit press.tif",
        "profile --press press.tif",
        "link --press press.tif",
    ] {
        shop.run(&format!("{command} -o press.tif --force"))
            .fails(1, &["never replaced"]);
    }
}

#[test]
#[cfg(unix)]
fn a_stopped_job_leaves_nothing_and_spares_the_old_file() {
    use std::io::Read;
    use std::os::unix::process::{CommandExt, ExitStatusExt};

    let shop = Shop::new();
    Tiff::write_black(&shop.path("huge.tif"), support::GRAY, [60_000, 60_000]);
    shop.write("out/huge.tif", "old");
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGKILL] {
        let job = format!(
            "separate small.png huge.tif -o out -f --compression lzw --threads 1 {}",
            support::QUICK
        );
        let mut command = shop.command(&job);
        // Tests that run in a shell's background inherit an ignored SIGINT.
        // SAFETY: `signal` may be called between fork and exec.
        unsafe {
            command.pre_exec(|| {
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                Ok(())
            });
        }
        let mut child = command.spawn().unwrap();
        // The first file's summary shows that the second is about to start.
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(150));
        // SAFETY: the call takes no pointers, and the child keeps its id until it is waited for.
        assert_eq!(unsafe { libc::kill(child.id() as libc::pid_t, signal) }, 0);
        assert_eq!(child.wait().unwrap().signal(), Some(signal));

        let mut left = shop.list("out");
        left.retain(|name| signal != libc::SIGKILL || !name.starts_with(".icas-"));
        assert_eq!(left, ["huge.tif", "small.tif"]);
        assert_eq!(shop.read("out/huge.tif"), b"old");
    }
}

#[test]
#[cfg(unix)]
fn an_ignored_interrupt_stays_ignored() {
    use std::io::Write;

    let shop = Shop::new();
    let mut shell = shop.program("sh", "-c");
    let script = "trap '' INT; exec \"$0\" color - --to lab";
    shell.args([script, env!("CARGO_BIN_EXE_icas-sep")]);
    let mut child = shell.stdin(std::process::Stdio::piped()).spawn().unwrap();
    let mut list = child.stdin.take().unwrap();
    // More than a pipe holds, so the program is running once this has been written.
    list.write_all(&b"\n".repeat(1 << 20)).unwrap();
    for _ in 0..5 {
        std::thread::sleep(std::time::Duration::from_millis(20));
        // SAFETY: the call takes no pointers, and the child keeps its id until it is waited for.
        let sent = unsafe { libc::kill(child.id() as libc::pid_t, libc::SIGINT) };
        assert_eq!(sent, 0);
    }
    list.write_all(b"#ff6600").unwrap();
    drop(list);
    support::Run::from(child.wait_with_output().unwrap()).succeeds();
}

#[test]
#[cfg(unix)]
fn a_file_too_large_for_the_disk_is_an_error() {
    let shop = Shop::new();
    for flags in ["", "--compression lzw"] {
        let script = format!(
            "ulimit -f 100; exec \"$0\" separate photo.png -o out.tif {} {flags}",
            support::QUICK
        );
        let mut shell = shop.program("sh", "-c");
        shell
            .args([&script, env!("CARGO_BIN_EXE_icas-sep")])
            .env("ICAS_CACHE_DIR", shop.path("cache"));
        support::Run::of(&mut shell).fails(1, &["no room for out.tif"]);
        assert!(!shop.path("out.tif").exists());
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_large_tiff_is_streamed() {
    let shop = Shop::new();
    Tiff::write_black(&shop.path("large.tif"), support::RGB, [10_000, 10_000]);
    let mut child = shop
        .command("separate large.tif -o out.tif -q")
        .spawn()
        .unwrap();
    let (status, mut peak) = (format!("/proc/{}/status", child.id()), 0);
    while child.try_wait().unwrap().is_none() {
        let status = std::fs::read_to_string(&status).unwrap_or_default();
        let kilobytes = status
            .split_whitespace()
            .skip_while(|&word| word != "VmHWM:")
            .nth(1);
        peak = kilobytes.map_or(peak, |number| number.parse().unwrap());
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    assert!(child.wait().unwrap().success());
    assert!(shop.path("out.tif").metadata().unwrap().len() > 400_000_000);
    assert!(
        (10_000..200_000).contains(&peak),
        "{peak} kB for 300 MB in and 400 MB out"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_long_colour_list_takes_little_memory_and_never_aborts() {
    let shop = Shop::new();
    let within_32_mib = |list: String| {
        shop.write("list.csv", list);
        let mut shell = shop.program("sh", "-c");
        let script = "ulimit -d 32768; exec \"$0\" color list.csv --to lab --csv";
        support::Run::of(shell.args([script, env!("CARGO_BIN_EXE_icas-sep")]))
    };
    let rows = 50_000;
    let run = within_32_mib(format!("name,hex\n{}", "Sea,#336699\n".repeat(rows)));
    assert_eq!(run.succeeds().stdout.lines().count(), 1 + rows);

    let row = format!("{},#336699\n", "a".repeat(5000));
    within_32_mib(format!("name,hex\n{}", row.repeat(3300))).fails(1, &["not enough memory"]);
}
