//! A scratch folder in which the program runs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use icas_profile::{Lab, Press, Source};
use serde_json::Value;

/// The width and height of `small.png`.
pub(crate) const SMALL: [usize; 2] = [61, 40];
/// A name that would be markup if it were not escaped.
pub(crate) const HOSTILE: &str = "<b>x";

pub(crate) struct Shop(tempfile::TempDir);

impl Shop {
    /// With `small.png`, which runs through all hues, and the photograph `coffee.png`.
    pub(crate) fn new() -> Self {
        let shop = Self(tempfile::tempdir().unwrap());
        shop.picture("small.png", SMALL, |x, y| {
            [4 * x, 6 * y, 255 - (x * y) % 256].map(|v| v as u8)
        });
        fs::copy(testdata("coffee.png"), shop.path("coffee.png")).unwrap();
        shop
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn picture(
        &self,
        name: &str,
        [width, height]: [usize; 2],
        pixel: impl Fn(usize, usize) -> [u8; 3],
    ) {
        let pixel = |x, y| image::Rgb(pixel(x as usize, y as usize));
        let picture = image::RgbImage::from_fn(width as u32, height as u32, pixel);
        picture.save(self.path(name)).unwrap();
    }

    /// `hostile.press`: fogra55, with its own name and that of its orange as [`HOSTILE`].
    pub(crate) fn hostile_press(&self) {
        let press = Press::built_in("fogra55")
            .unwrap()
            .named(HOSTILE, "</p><b>x");
        let text = String::from_utf8(press.to_bytes()).unwrap();
        self.write(
            "hostile.press",
            text.replace("\"Orange\"", &format!("{HOSTILE:?}")),
        );
    }

    /// Arguments are parted by spaces.
    fn run(&self, arguments: &str) -> Output {
        Command::new(env!("CARGO_BIN_EXE_icas-sep"))
            .args(arguments.split(' '))
            .current_dir(self.0.path())
            .env(
                "ICAS_CACHE_DIR",
                Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"),
            )
            .output()
            .unwrap()
    }

    /// What a command that must succeed prints.
    pub(crate) fn ok(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert!(
            output.status.success(),
            "{arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    pub(crate) fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{arguments} --json"))).unwrap()
    }

    /// The command must fail with this code and these words, and leave no new file.
    pub(crate) fn refuses(&self, arguments: &str, code: i32, words: &str) {
        let files = || {
            let entries = fs::read_dir(self.0.path()).unwrap();
            entries
                .filter(|entry| entry.as_ref().unwrap().path().is_file())
                .count()
        };
        let (before, output) = (files(), self.run(arguments));
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(code), "{arguments}: {message}");
        assert!(message.contains(words), "{arguments}: {message}");
        assert_eq!(files(), before, "{arguments}");
    }

    pub(crate) fn pixels(&self, name: &str) -> Vec<u8> {
        image::open(self.path(name)).unwrap().into_rgb8().into_raw()
    }

    pub(crate) fn profile(&self, name: &str) -> Option<Vec<u8>> {
        let decoder = png::Decoder::new(std::io::Cursor::new(self.read(name)));
        decoder
            .read_info()
            .unwrap()
            .info()
            .icc_profile
            .as_deref()
            .map(Vec::from)
    }

    /// The colours of a PNG file, through its profile.
    pub(crate) fn colors(&self, name: &str) -> Vec<Lab> {
        let source = self
            .profile(name)
            .map_or_else(Source::srgb, |icc| Source::from_icc(&icc).unwrap());
        let values: Vec<f64> = self
            .pixels(name)
            .iter()
            .map(|&code| f64::from(code) / 255.0)
            .collect();
        source.to_lab(&values).unwrap()
    }

    /// The samples of one of our uncompressed 8-bit TIFF files, which are its last bytes.
    pub(crate) fn inks(&self, name: &str, samples: usize) -> Vec<u8> {
        let mut file = self.read(name);
        file.split_off(file.len() - samples)
    }
}

pub(crate) fn testdata(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../testdata")
        .join(name)
}

pub(crate) fn mean_difference(first: &[Lab], second: &[Lab]) -> f64 {
    assert_eq!(first.len(), second.len());
    first
        .iter()
        .zip(second)
        .map(|(a, &b)| a.delta_e(b))
        .sum::<f64>()
        / first.len() as f64
}

#[track_caller]
pub(crate) fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    assert!(
        (value.as_f64().unwrap() - expected).abs() <= tolerance,
        "{value} is not {expected}"
    );
}
