//! Builds one-page PDFs, and draws them.

use std::path::Path;

use icas_pdf::scene::Drawing;
use icas_pdf::{Concern, Document, Error, Settings};
use icas_plates::{Band, SOLID, Source};
use icas_profile::{Cache, Press};
use icas_render::{Page, View};

/// `/Gold` and `/All`, for a page's resources.
pub(crate) const SPOTS: &str = "/ColorSpace<</Gold[/Separation/Gold/DeviceCMYK\
    <</FunctionType 2/Domain[0 1]/C0[0 0 0 0]/C1[0 .2 .8 .2]/N 1>>]\
    /All[/Separation/All/DeviceGray<</FunctionType 2/Domain[0 1]/C0[1]/C1[0]/N 1>>]>>";

/// A page of 100 points square.
#[derive(Clone)]
pub(crate) struct Job {
    content: String,
    resources: String,
    page: String,
    catalog: String,
    /// Numbered from 5.
    objects: Vec<String>,
    press: &'static str,
    pub(crate) settings: Settings,
}

pub(crate) fn job(content: impl Into<String>) -> Job {
    let mut settings = Settings::default();
    settings.options.cache =
        Cache::in_folder(Path::new(env!("CARGO_TARGET_TMPDIR")).join("tables"));
    Job {
        content: content.into(),
        resources: String::new(),
        page: String::new(),
        catalog: String::new(),
        objects: Vec::new(),
        press: "fogra51",
        settings,
    }
}

pub(crate) fn stream(dict: &str, data: &str) -> String {
    format!(
        "<<{dict}/Length {}>>\nstream\n{data}\nendstream",
        data.len()
    )
}

/// A form over the whole page, with the page's resources.
pub(crate) fn form(group: &str, content: &str) -> String {
    stream(
        &format!("/Subtype/Form/BBox[0 0 100 100]/Group<</S/Transparency{group}>>"),
        content,
    )
}

/// An image of 8 bits, from its samples in hexadecimal.
pub(crate) fn image(space: &str, [width, height]: [usize; 2], more: &str, samples: &str) -> String {
    let size = format!("/Width {width}/Height {height}/BitsPerComponent 8");
    stream(
        &format!("/Subtype/Image{size}/ColorSpace{space}/Filter/ASCIIHexDecode{more}"),
        &format!("{samples}>"),
    )
}

impl Job {
    pub(crate) fn resources(mut self, entries: &str) -> Self {
        self.resources += entries;
        self
    }

    pub(crate) fn page(mut self, entries: &str) -> Self {
        self.page += entries;
        self
    }

    pub(crate) fn catalog(mut self, entries: &str) -> Self {
        self.catalog += entries;
        self
    }

    pub(crate) fn object(mut self, object: impl Into<String>) -> Self {
        self.objects.push(object.into());
        self
    }

    pub(crate) fn press(self, press: &'static str) -> Self {
        Self { press, ..self }
    }

    /// CMYK keeps its values, so that plates can be worked out by hand.
    pub(crate) fn kept(mut self) -> Self {
        self.settings.options.cmyk = icas_profile::Cmyk::Keep;
        self
    }

    pub(crate) fn bytes(&self) -> Vec<u8> {
        let Self {
            resources, page, ..
        } = self;
        let first = [
            format!("<</Type/Catalog/Pages 2 0 R{}>>", self.catalog),
            "<</Type/Pages/Kids[3 0 R]/Count 1/MediaBox[0 0 100 100]>>".into(),
            format!("<</Type/Page/Parent 2 0 R/Contents 4 0 R/Resources<<{resources}>>{page}>>"),
            stream("", &self.content),
        ];
        let mut file = String::from("%PDF-1.7\n");
        let mut table = String::from("0000000000 65535 f \n");
        for (object, number) in first.iter().chain(&self.objects).zip(1..) {
            table += &format!("{:010} 00000 n \n", file.len());
            file += &format!("{number} 0 obj\n{object}\nendobj\n");
        }
        let count = 5 + self.objects.len();
        let trailer = format!(
            "trailer\n<</Size {count}/Root 1 0 R>>\nstartxref\n{}",
            file.len()
        );
        format!("{file}xref\n0 {count}\n{table}{trailer}\n%%EOF\n").into()
    }

    /// At one pixel a point.
    pub(crate) fn draw(&self) -> Plates {
        self.draw_at(72.0)
    }

    pub(crate) fn draw_at(&self, dpi: f64) -> Plates {
        self.try_draw(self.bytes(), dpi, |height| {
            Vec::from_iter(std::iter::once(0..height))
        })
        .unwrap()
    }

    pub(crate) fn refusal(&self) -> String {
        let drawn = self.try_draw(self.bytes(), 2400.0, |_| Vec::new());
        drawn.err().expect("it is refused").to_string()
    }

    /// Paints the bands that `bands` makes of the height, in that order.
    pub(crate) fn try_draw(
        &self,
        file: Vec<u8>,
        dpi: f64,
        bands: impl FnOnce(u32) -> Vec<std::ops::Range<u32>>,
    ) -> Result<Plates, Error> {
        let document = Document::from_bytes(file)?;
        let press = Press::built_in(self.press)?;
        let mut drawing = Drawing::new(&document, &press, &self.settings)?;
        let scene = drawing.page(1)?;
        let page = Page::new(&scene, &press, &View::new([dpi; 2]))?;
        let sheet = page.sheet();
        let width = sheet.width as usize;
        let bands = bands(sheet.height);
        let rows = bands
            .iter()
            .map(|rows| rows.end as usize)
            .max()
            .unwrap_or(0);
        let mut tones = vec![vec![0; width * rows]; sheet.planes()];
        let mut painter = page.painter();
        let mut band = Band::new(sheet);
        for rows in bands {
            band.start(rows.clone());
            painter(&mut band).unwrap();
            for (plane, y) in
                (0..tones.len()).flat_map(|plane| rows.clone().map(move |y| (plane, y)))
            {
                tones[plane][y as usize * width..][..width]
                    .copy_from_slice(band.row(y).tones(plane));
            }
        }
        Ok(Plates {
            names: sheet.names().into_iter().map(String::from).collect(),
            size: [width, sheet.height as usize],
            scale: dpi / 72.0,
            tones,
            concerns: drawing
                .report()
                .warnings
                .into_iter()
                .map(|warning| warning.concern)
                .collect(),
        })
    }
}

pub(crate) struct Plates {
    pub(crate) names: Vec<String>,
    pub(crate) size: [usize; 2],
    scale: f64,
    pub(crate) tones: Vec<Vec<u16>>,
    pub(crate) concerns: Vec<Concern>,
}

impl Plates {
    /// The percent on each plate at a place, in points from the lower left corner.
    pub(crate) fn at(&self, x: f64, y: f64) -> Vec<f64> {
        let row = self.size[1] - 1 - (y * self.scale) as usize;
        let place = row * self.size[0] + (x * self.scale) as usize;
        let percent = |plane: &Vec<u16>| 100.0 * f64::from(plane[place]) / f64::from(SOLID);
        self.tones.iter().map(percent).collect()
    }

    #[track_caller]
    pub(crate) fn assert(&self, [x, y]: [f64; 2], inks: &[f64]) {
        let found = self.at(x, y);
        assert!(
            found.len() == inks.len() && gap(&found, inks) <= 0.5,
            "at {x}, {y}: {found:.1?}, not {inks:.1?}"
        );
    }

    /// How many pixels have any black.
    pub(crate) fn black_pixels(&self) -> usize {
        self.tones[3].iter().filter(|&&tone| tone > 0).count()
    }

    pub(crate) fn is_black(&self, x: f64, y: f64) -> bool {
        self.at(x, y)[3] > 99.0
    }

    pub(crate) fn highest_total(&self, inks: usize) -> f64 {
        let total = |place: usize| {
            self.tones[..inks]
                .iter()
                .map(|plane| u32::from(plane[place]))
                .sum::<u32>()
        };
        100.0 * f64::from((0..self.tones[0].len()).map(total).max().unwrap_or(0)) / f64::from(SOLID)
    }
}

/// The largest difference on any plate.
pub(crate) fn gap(one: &[f64], other: &[f64]) -> f64 {
    one.iter()
        .zip(other)
        .map(|(a, b)| (a - b).abs())
        .fold(0.0, f64::max)
}
