//! When a file gets its name, and what happens to one that had it.

use super::*;
use crate::output::pending::{Destination, PendingFile};
use crate::output::publish::Naming;
use crate::output::turn::{LOCK_NAME, Turn};
use crate::output::{Staged, Stream, make_durable, write_file};

/// A share that has no links of any kind.
const NO_LINKS: Naming = Naming {
    link_nameless: |_, _| Err(std::io::ErrorKind::PermissionDenied.into()),
    hard_link: |_, _| Err(std::io::ErrorKind::PermissionDenied.into()),
};

/// Publishes on a local disk in even rounds, and on a share without links in odd ones.
fn publish_in(round: u32, files: Vec<PendingFile>) -> Result<Vec<PathBuf>, OutputError> {
    match round % 2 {
        0 => Staged::of(files).publish(),
        _ => Staged::of(files).publish_on(&NO_LINKS),
    }
}

fn hidden(path: &Path, replace: bool) -> PendingFile {
    let file = PendingFile::create_hidden(Destination::new(path, replace).unwrap()).unwrap();
    file.write_at(b"new", 0).unwrap();
    file
}

#[test]
fn nothing_has_its_name_before_finish() {
    let folder = tempfile::tempdir().unwrap();
    let (path, inks) = (folder.path().join("job.tif"), inks(4));
    let spec = spec(Format::Plates, &inks);
    let output = drawn(&path, &spec).unwrap();
    assert!(
        listing(folder.path())
            .iter()
            .all(|name| name.starts_with(".icas-"))
    );
    drop((output, hidden(&path, false)));
    assert!(listing(folder.path()).is_empty());
    assert_eq!(
        write(&path, &spec).unwrap(),
        Output::paths(&path, Format::Plates, &inks)
    );
    assert_eq!(listing(folder.path()).len(), 4);
}

#[test]
fn an_old_file_is_replaced_only_when_asked() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    write_file(&path, b"old", false).unwrap();
    assert!(matches!(
        write_file(&path, b"new", false),
        Err(OutputError::Exists { .. })
    ));
    assert_eq!(fs::read(&path).unwrap(), b"old");
    write_file(&path, b"", true).unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"");
    assert_eq!(listing(folder.path()), ["file"]);
}

/// Four writers publish the same three files at once. Returns those that succeeded, and the one
/// whose files are there in the end.
fn race(round: u32, replace: bool) -> (Vec<u8>, u8) {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a", "b", "c"].map(|name| folder.path().join(name));
    let start = std::sync::Barrier::new(4);
    let writer = |id: u8| {
        let files = match round / 2 % 2 {
            0 => PendingFile::create_all(&paths, replace).unwrap(),
            _ => paths.iter().map(|path| hidden(path, replace)).collect(),
        };
        for file in &files {
            file.write_at(&[id], 0).unwrap();
        }
        start.wait();
        publish_in(round, files).ok().map(|_| id)
    };
    let winners = std::thread::scope(|scope| {
        let threads = [0, 1, 2, 3].map(|id| scope.spawn(move || writer(id)));
        let outcomes = threads.into_iter().map(|thread| thread.join().unwrap());
        outcomes.flatten().collect()
    });
    let authors = paths.map(|path| fs::read(path).unwrap()[0]);
    assert_eq!(authors, [authors[0]; 3]);
    assert_eq!(listing(folder.path()), ["a", "b", "c"]);
    (winners, authors[0])
}

#[test]
fn of_racing_writers_exactly_one_wins() {
    for round in 0..40 {
        let (winners, author) = race(round, false);
        assert_eq!(winners, [author]);
    }
}

#[test]
fn racing_writers_that_replace_all_succeed_and_leave_one_whole_set() {
    for round in 0..12 {
        assert_eq!(race(round, true).0, [0, 1, 2, 3]);
    }
}

#[test]
fn no_name_changes_during_the_turn_of_another() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    let lock = folder.path().join(LOCK_NAME);
    fs::write(&lock, "").unwrap();
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| write_file(&path, b"new", false));
        std::thread::sleep(std::time::Duration::from_millis(50));
        assert!(!path.exists());
        fs::remove_file(&lock).unwrap();
        writer.join().unwrap().unwrap();
    });
    assert_eq!(listing(folder.path()), ["file"]);
}

#[test]
fn the_lock_of_a_killed_job_is_taken_over() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(LOCK_NAME), "").unwrap();
    let turn = Turn::take(folder.path(), std::time::Duration::from_millis(10));
    drop(turn.unwrap().unwrap());
    assert!(listing(folder.path()).is_empty());
}

#[test]
fn only_files_that_exist_can_be_made_durable() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a", "b"].map(|name| folder.path().join(name));
    write_file(&paths[0], b"new", false).unwrap();
    make_durable(&paths[..1]).unwrap();
    assert!(matches!(make_durable(&paths), Err(OutputError::Io { path, .. }) if path == paths[1]));
}

#[test]
fn one_plate_in_the_way_stops_them_all() {
    let folder = tempfile::tempdir().unwrap();
    let (path, inks) = (folder.path().join("job.tif"), inks(4));
    let spec = spec(Format::Plates, &inks);
    let output = drawn(&path, &spec).unwrap();
    fs::write(folder.path().join("job(Black).tif"), "theirs").unwrap();
    assert!(matches!(output.finish(), Err(OutputError::Exists { .. })));
    assert!(matches!(
        Output::create(&path, &spec),
        Err(OutputError::Exists { .. })
    ));
    assert_eq!(listing(folder.path()), ["job(Black).tif"]);
}

#[test]
fn old_files_come_back_if_a_later_one_cannot_be_named() {
    for round in 0..2 {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["a", "b", "c"].map(|name| folder.path().join(name));
        fs::write(&paths[0], "old").unwrap();
        let mut files = PendingFile::create_all(&paths[..2], true).unwrap();
        files.push(hidden(&paths[2], true));
        files[2].destination.target = folder.path().join("gone/c");
        assert!(matches!(
            publish_in(round, files),
            Err(OutputError::NoFolder { .. })
        ));
        assert_eq!(listing(folder.path()), ["a"]);
        assert_eq!(fs::read(&paths[0]).unwrap(), b"old");
    }
}

fn staged(path: &Path, replace: bool) -> Staged {
    let mut file = Stream::create(path, replace).unwrap();
    file.append(b"new").unwrap();
    file.stage().unwrap()
}

#[test]
fn a_large_set_gets_its_names_together_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let paths = Vec::from_iter((100..200).map(|page| folder.path().join(page.to_string())));
    let set = || {
        let mut set = Staged::default();
        for path in &paths {
            set.add(staged(path, false)).unwrap();
        }
        assert!(!paths.iter().any(|path| path.exists()));
        set
    };
    let mut late = set();
    assert_eq!(
        fs::read(late.readable(&paths[99]).unwrap()).unwrap(),
        b"new"
    );
    fs::write(&paths[70], "theirs").unwrap();
    assert!(matches!(late.publish(), Err(OutputError::Exists { .. })));
    assert_eq!(listing(folder.path()), ["170"]);
    fs::remove_file(&paths[70]).unwrap();
    assert_eq!(set().publish().unwrap(), paths);
    assert_eq!(listing(folder.path()).len(), paths.len());
}

#[test]
fn two_files_of_a_set_cannot_have_one_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    let added = staged(&path, true).add(staged(&path, true));
    assert!(matches!(added, Err(OutputError::Unsuitable { .. })));
}

#[test]
fn no_old_file_of_a_set_is_left_when_the_first_new_one_comes() {
    let watching = Naming {
        hard_link: |from, to| {
            assert!(!to.with_file_name("b").exists());
            fs::hard_link(from, to)
        },
        ..Naming::SYSTEM
    };
    let folder = tempfile::tempdir().unwrap();
    let [first, second] = ["a", "b"].map(|name| folder.path().join(name));
    fs::write(&second, "old").unwrap();
    let mut set = staged(&first, false);
    set.add(staged(&second, true)).unwrap();
    set.publish_on(&watching).unwrap();
    assert_eq!(fs::read(&second).unwrap(), b"new");
}

#[test]
fn folders_and_missing_folders_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str| write_file(&folder.path().join(name), b"new", true);
    assert!(matches!(write("."), Err(OutputError::NotAFile { .. })));
    assert!(matches!(
        write("job.tif/"),
        Err(OutputError::NotAFile { .. })
    ));
    assert!(matches!(
        write("gone/job.tif"),
        Err(OutputError::NoFolder { .. })
    ));
    assert!(listing(folder.path()).is_empty());
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};

    use super::*;

    #[test]
    fn a_pipe_is_refused_even_behind_a_link() {
        let folder = tempfile::tempdir().unwrap();
        let [pipe, link] = ["pipe", "link"].map(|name| folder.path().join(name));
        run(Command::new("mkfifo").arg(&pipe));
        symlink(&pipe, &link).unwrap();
        for path in [&pipe, &link] {
            assert!(matches!(
                write_file(path, b"new", true),
                Err(OutputError::NotAFile { .. })
            ));
            assert!(fs::metadata(path).unwrap().file_type().is_fifo());
        }
    }

    #[test]
    fn a_link_leads_to_its_file() {
        let folder = tempfile::tempdir().unwrap();
        let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
        symlink("file", &link).unwrap();
        assert!(matches!(
            write_file(&link, b"new", false),
            Err(OutputError::Exists { .. })
        ));
        fs::write(&file, "old").unwrap();
        write_file(&link, b"new", true).unwrap();
        assert!(link.is_symlink() && fs::read(&file).unwrap() == b"new");
        let both = PendingFile::create_all(&[file, link], true);
        assert!(matches!(both, Err(OutputError::Unsuitable { .. })));
    }

    #[test]
    fn new_files_follow_the_umask_and_replaced_ones_keep_their_mode() {
        let folder = tempfile::tempdir().unwrap();
        let [plain, new, portable] = ["a", "b", "c"].map(|name| folder.path().join(name));
        let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        fs::write(&plain, "old").unwrap();
        write_file(&new, b"new", false).unwrap();
        publish_in(0, vec![hidden(&portable, false)]).unwrap();
        assert_eq!([mode(&new), mode(&portable)], [mode(&plain); 2]);
        fs::set_permissions(&plain, fs::Permissions::from_mode(0o640)).unwrap();
        write_file(&plain, b"new", true).unwrap();
        assert_eq!(mode(&plain), 0o640);
    }
}
