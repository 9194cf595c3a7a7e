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

#[cfg(feature = "pdf")]
impl Shop {
    /// `planted.pdf`, 200 points square. Its first page is sound. Its second has one of each fault,
    /// and a spot named [`HOSTILE`] that overprints cyan at 150, 50.
    pub(crate) fn plant_faults(&self) {
        let sound = "0 .5 0 0 k 0 0 200 100 re f 0 0 0 1 k 30 150 100 .3 re f \
                     /All cs 1 sc 0 180 8 .1 re f";
        let faulty = "1 .95 .96 1 k 30 150 20 20 re f \
                      0 0 0 1 K .05 w 100 160 m 170 160 l S \
                      q 20 0 0 20 30 110 cm BI /W 10 /H 10 /BPC 1 /CS /G /F /AHx ID \
                      AAC0 5540 AAC0 5540 AAC0 5540 AAC0 5540 AAC0 5540> EI Q \
                      0 1 1 0 k BT /F 5 Tf 100 120 Td (Small print) Tj ET \
                      1 0 0 0 k 20 20 160 60 re f \
                      /Over gs 0 0 0 0 k 40 40 20 20 re f /Spot cs 1 sc 140 40 20 20 re f";
        let page = |content: usize| {
            format!(
                "<</Type/Page/Parent 2 0 R/MediaBox[0 0 200 200]/TrimBox[20 20 180 180]\
                 /Resources 7 0 R/Contents {content} 0 R>>"
            )
        };
        let stream = |text: &str| format!("<</Length {}>>stream\n{text}\nendstream", text.len());
        let ink = |name: &str, cmyk: &str| {
            format!(
                "[/Separation/{name}/DeviceCMYK<</FunctionType 2/Domain[0 1]/N 1/C0[0 0 0 0]/C1[{cmyk}]>>]"
            )
        };
        let objects = [
            "<</Type/Catalog/Pages 2 0 R>>".into(),
            "<</Type/Pages/Kids[3 0 R 4 0 R]/Count 2>>".into(),
            page(5),
            page(6),
            stream(sound),
            stream(faulty),
            format!(
                "<</ExtGState<</Over<</op true/OPM 1>>>>/ColorSpace<</All{}/Spot{}>>\
                 /Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>",
                ink("All", "1 1 1 1"),
                ink("#3Cb#3Ex", "0 0 1 0")
            ),
        ];
        let numbered = (1..)
            .zip(objects)
            .map(|(number, text)| format!("{number} 0 obj{text} endobj\n"));
        let body = String::from_iter(numbered);
        self.write(
            "planted.pdf",
            format!("%PDF-1.6\n{body}trailer<</Root 1 0 R>>\n%%EOF\n"),
        );
    }
}
