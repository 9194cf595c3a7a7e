//! What the tests of pictures and pages add to the [`Shop`].

use icas_profile::{Lab, Press, Source};
use serde_json::Value;

pub(crate) use crate::support::{Shop, testdata};

/// The width and height of `small.png`.
pub(crate) const SMALL: [usize; 2] = [61, 40];
/// A name that would be markup if it were not escaped.
pub(crate) const HOSTILE: &str = "<b>x";

impl Shop {
    /// With `small.png`, which runs through all hues, and the photograph `coffee.png`.
    pub(crate) fn with_hues() -> Self {
        let shop = Self::new();
        shop.picture("small.png", SMALL, |x, y| {
            [4 * x, 6 * y, 255 - (x * y) % 256].map(|v| v as u8)
        });
        shop.copy("coffee.png", "coffee.png");
        shop
    }

    pub(crate) fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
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

    /// What a command that must succeed prints.
    pub(crate) fn ok(&self, arguments: &str) -> String {
        self.run(arguments).succeeds().stdout.clone()
    }

    pub(crate) fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{arguments} --json"))).unwrap()
    }

    /// The command must fail with this code and these words, and leave no new file.
    pub(crate) fn refuses(&self, arguments: &str, code: i32, words: &str) {
        let files = || {
            self.list(".")
                .into_iter()
                .filter(|name| self.path(name).is_file())
                .count()
        };
        let before = files();
        self.run(arguments).ends_with(code).says(&[words]);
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
