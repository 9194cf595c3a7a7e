//! When a file gets its name, and what happens to one that had it.

use super::*;
use crate::output::pending::{Destination, PendingFile};
use crate::output::publish::publish;
use crate::output::write_file;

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

#[test]
fn of_racing_writers_exactly_one_wins() {
    for round in 0..40 {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["a", "b", "c"].map(|name| folder.path().join(name));
        let start = std::sync::Barrier::new(4);
        let writer = |id: u8| {
            let files = match round % 2 {
                0 => PendingFile::create_all(&paths, false).unwrap(),
                _ => paths.iter().map(|path| hidden(path, false)).collect(),
            };
            files
                .iter()
                .for_each(|file| file.write_at(&[id], 0).unwrap());
            start.wait();
            publish(files).ok().map(|_| id)
        };
        let winners: Vec<u8> = std::thread::scope(|scope| {
            let threads = [0, 1, 2, 3].map(|id| scope.spawn(move || writer(id)));
            threads
                .into_iter()
                .filter_map(|thread| thread.join().unwrap())
                .collect()
        });
        assert_eq!(winners.len(), 1);
        assert!(
            paths
                .iter()
                .all(|path| fs::read(path).unwrap()[0] == winners[0])
        );
        assert_eq!(listing(folder.path()), ["a", "b", "c"]);
    }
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
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a", "b", "c"].map(|name| folder.path().join(name));
    fs::write(&paths[0], "old").unwrap();
    let mut files = PendingFile::create_all(&paths[..2], true).unwrap();
    files.push(hidden(&paths[2], true));
    files[2].destination.target = folder.path().join("gone/c");
    assert!(matches!(publish(files), Err(OutputError::NoFolder { .. })));
    assert_eq!(listing(folder.path()), ["a"]);
    assert_eq!(fs::read(&paths[0]).unwrap(), b"old");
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
        publish(vec![hidden(&portable, false)]).unwrap();
        assert_eq!([mode(&new), mode(&portable)], [mode(&plain); 2]);
        fs::set_permissions(&plain, fs::Permissions::from_mode(0o640)).unwrap();
        write_file(&plain, b"new", true).unwrap();
        assert_eq!(mode(&plain), 0o640);
    }
}
