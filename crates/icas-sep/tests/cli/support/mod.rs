//! A folder to work in, and the binary to run there.

mod tiff;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

pub(crate) use tiff::{CMYK, GRAY, LAB, RGB, Tiff};

/// Options that need no table and no profile built.
pub(crate) const QUICK: &str = "--model analytic --no-embed";

pub(crate) fn testdata(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../testdata")
        .join(name)
}

/// A temporary folder that starts with `photo.png` and a tiny `small.png` in it.
pub(crate) struct Shop(tempfile::TempDir);

impl Shop {
    pub(crate) fn new() -> Self {
        let shop = Self(tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap());
        shop.copy("coffee.png", "photo.png");
        shop.copy("formats/palette.png", "small.png");
        shop
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).expect(name)
    }

    pub(crate) fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    /// Copies a file of `testdata`.
    pub(crate) fn copy(&self, sample: &str, name: impl AsRef<Path>) {
        self.write(name, fs::read(testdata(sample)).unwrap());
    }

    pub(crate) fn tiff(&self, name: &str) -> Tiff {
        Tiff::parse(&self.read(name))
    }

    /// The sorted names in a folder, hidden ones too.
    pub(crate) fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<String> = entries
            .map(|entry| entry.unwrap().file_name().to_string_lossy().into())
            .collect();
        names.sort();
        names
    }

    /// `icas-sep` with these space-separated arguments. All tests share a cache in the build folder.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_icas-sep"), arguments);
        command.env(
            "ICAS_CACHE_DIR",
            Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"),
        );
        command
    }

    /// Another program, in this folder.
    pub(crate) fn program(&self, name: &str, arguments: &str) -> Command {
        let mut command = Command::new(name);
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path());
        command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// `separate` with [`QUICK`] options.
    pub(crate) fn quick(&self, arguments: &str) -> Run {
        self.run(&format!("separate {QUICK} {arguments}"))
    }
}

/// How a program ended.
#[derive(Debug)]
#[must_use]
pub(crate) struct Run {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            code: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Run {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.output();
        output
            .unwrap_or_else(|cause| panic!("{command:?}: {cause}"))
            .into()
    }

    #[track_caller]
    pub(crate) fn succeeds(&self) -> &Self {
        self.ends_with(0)
    }

    #[track_caller]
    pub(crate) fn ends_with(&self, code: i32) -> &Self {
        assert_eq!(self.code, Some(code), "{self:#?}");
        self
    }

    /// Checks that stderr has all of these phrases, or is empty if there are none.
    #[track_caller]
    pub(crate) fn says(&self, phrases: &[&str]) -> &Self {
        let all = phrases.iter().all(|phrase| self.stderr.contains(phrase));
        assert!(
            all && phrases.is_empty() == self.stderr.is_empty(),
            "{phrases:?}: {self:#?}"
        );
        self
    }

    /// Checks the exit code, and that all that was printed is one error line with these phrases.
    #[track_caller]
    pub(crate) fn fails(&self, code: i32, phrases: &[&str]) {
        self.ends_with(code).says(phrases);
        let one_line = self.stderr.starts_with("error: ") && self.stderr.lines().count() == 1;
        assert!(one_line && self.stdout.is_empty(), "{self:#?}");
    }

    #[track_caller]
    pub(crate) fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|cause| panic!("{cause}: {self:#?}"))
    }
}
