//! The white plate of a PDF that stays a PDF, for which each page is drawn.

use std::cell::RefCell;
use std::io::Cursor;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use icas_pdf::scene::{Drawing, Scene};
use icas_pdf::{Rendered, Renderer, Request};
use icas_plates::{Band, Pipeline, Source, Underbase};
use icas_render::{Page, View};

use crate::Job;

/// Unless the job has a resolution. The steps in the edge of white text are then 0.04 mm.
const WHITE_DPI: f64 = 600.0;
/// The plate is held whole, so a page that would have more pixels at that resolution gets a lower one.
/// This is an A1 sheet.
const MOST_PIXELS: f64 = 280e6;

type Failure = Box<dyn std::error::Error + Send + Sync>;

pub(super) struct White<'a> {
    pub(super) job: &'a Job,
    pub(super) underbase: &'a Underbase,
    pub(super) drawing: RefCell<Drawing<'a>>,
}

impl White<'_> {
    fn page<'a>(&'a self, scene: &'a Scene) -> Result<Page<'a>, icas_pdf::Error> {
        let at = |dpi: f64| {
            let mut view = View::new([dpi; 2]);
            view.objects = true;
            Page::new(scene, &self.job.press, &view)
        };
        if let Some(dpi) = self.job.settings.dpi {
            return at(dpi);
        }
        let page = at(WHITE_DPI)?;
        match f64::from(page.sheet().width) * f64::from(page.sheet().height) {
            pixels if pixels > MOST_PIXELS => at(WHITE_DPI * (MOST_PIXELS / pixels).sqrt()),
            _ => Ok(page),
        }
    }
}

impl Renderer for White<'_> {
    fn render(&self, request: &Request<'_>) -> Result<Rendered, Failure> {
        let scene = self.drawing.borrow_mut().page(request.page)?;
        let mut page = self.page(&scene)?;
        let mut pipeline = Pipeline::new(&mut page);
        self.underbase.lay(&mut pipeline)?;
        let sheet = pipeline.sheet().clone();
        let mut colorants = sheet.colorants.iter().enumerate();
        let white = colorants.find(|(_, colorant)| self.underbase.is_named(&colorant.name));
        let (plane, white) = white.ok_or("it has no white plate")?;

        let [width, height] = [sheet.width, sheet.height].map(|side| side as usize);
        let mut tones = Vec::new();
        tones.try_reserve_exact(width.saturating_mul(height))?;
        tones.resize(width * height, 0);
        let tones = Mutex::new(tones);
        pipeline.finish(&|band: &Band, rows: Range<u32>| {
            let mut tones = tones.lock().unwrap_or_else(PoisonError::into_inner);
            for y in rows {
                let row = &mut tones[y as usize * width..][..width];
                for (byte, &tone) in row.iter_mut().zip(band.row(y).tones(plane)) {
                    *byte = ((u32::from(tone) + 128) / 257) as u8;
                }
            }
            Ok(())
        })?;
        Ok(Rendered {
            width,
            height,
            plates: vec![white.name.clone().into_bytes()],
            rows: Box::new(Cursor::new(tones.into_inner()?)),
        })
    }
}
