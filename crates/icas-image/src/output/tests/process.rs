//! Mishaps that affect a whole process, so each test runs itself again as a child.

use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

use super::*;
use crate::output::pending::{Destination, PendingFile};
use crate::output::{remove_pending, write_file};

const CHILD_FOLDER: &str = "ICAS_TEST_CHILD_FOLDER";

/// Runs `mishap` in a child, after the shell command `setup`, on an old file that must survive.
/// In the parent, returns how the child ended and what else it left in the folder.
fn in_child(test: &str, setup: &str, mishap: impl FnOnce(&Path)) -> (ExitStatus, Vec<String>) {
    const RAN: i32 = 42;
    if let Some(folder) = std::env::var_os(CHILD_FOLDER) {
        mishap(&Path::new(&folder).join("job.tif"));
        std::process::exit(RAN);
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("job.tif");
    fs::write(&path, "old").unwrap();
    let child = Command::new("sh")
        .args(["-c", &format!("{setup} && exec \"$@\""), "sh"])
        .arg(std::env::current_exe().unwrap())
        .args(["--exact", &format!("output::tests::process::{test}")])
        .env(CHILD_FOLDER, folder.path())
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&child.stdout);
    assert!(
        child.status.code().is_none_or(|code| code == RAN),
        "{report}"
    );
    assert_eq!(fs::read(&path).unwrap(), b"old");
    let mut litter = listing(folder.path());
    litter.retain(|name| name != "job.tif");
    (child.status, litter)
}

#[test]
fn no_room_is_an_error() {
    let (status, litter) = in_child("no_room_is_an_error", "ulimit -f 8", |path| {
        let inks = inks(4);
        for format in [Format::Tiff, Format::Plates, Format::Psd, Format::Pdf] {
            for compression in COMPRESSIONS {
                let spec = Spec {
                    compression,
                    replace: true,
                    ..spec(format, &inks)
                };
                assert!(matches!(
                    write(path, &spec),
                    Err(OutputError::NoRoom { .. })
                ));
            }
        }
        assert!(matches!(
            write_file(path, &[0; 9000], true),
            Err(OutputError::NoRoom { .. })
        ));
    });
    assert_eq!((status.signal(), litter), (None, vec![]));
}

#[test]
fn a_kill_leaves_no_final_name() {
    let (status, litter) = in_child("a_kill_leaves_no_final_name", "true", |path| {
        let inks = inks(4);
        let start = |format| {
            drawn(
                path,
                &Spec {
                    replace: true,
                    ..spec(format, &inks)
                },
            )
            .unwrap()
        };
        let _outputs = [Format::Tiff, Format::Plates].map(start);
        // SAFETY: the call touches no memory.
        unsafe { libc::raise(libc::SIGKILL) };
    });
    assert_eq!(status.signal(), Some(libc::SIGKILL));
    let folder = tempfile::tempdir().unwrap();
    let probe = PendingFile::create_all(&[folder.path().join("probe")], false).unwrap();
    assert_eq!(litter.is_empty(), probe[0].hidden.is_none());
    assert!(litter.iter().all(|name| name.starts_with(".icas-")));
}

#[test]
fn ctrl_c_leaves_nothing() {
    let (status, litter) = in_child("ctrl_c_leaves_nothing", "true", |path| {
        let inks = inks(4);
        let output = drawn(
            path,
            &Spec {
                replace: true,
                ..spec(Format::Tiff, &inks)
            },
        )
        .unwrap();
        let hidden = || PendingFile::create_hidden(Destination::new(path, true).unwrap());
        // An exit runs no destructors.
        std::mem::forget(hidden().unwrap());
        remove_pending();
        assert!(matches!(
            output.finish(),
            Err(OutputError::Interrupted { .. })
        ));
        assert!(matches!(hidden(), Err(OutputError::Interrupted { .. })));
    });
    assert_eq!((status.signal(), litter), (None, vec![]));
}
