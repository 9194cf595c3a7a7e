//! A scene at one resolution, as a source of bands.

use icas_pdf::Error;
use icas_pdf::scene::Scene;
use icas_plates::{Colorant, ColorantKind, Painter, Sheet, Source};
use icas_profile::Press;
use kurbo::{Affine, Rect};

use crate::limits::{self, within};
use crate::list::Lists;
use crate::rows::RowPainter;
use crate::shape::Bounds;
use crate::smooth;

const POINTS_AN_INCH: f64 = 72.0;
/// Shadings are sampled at least this finely, in pixels an inch: twice the ruling of a usual screen.
/// Their outlines and hard stops keep the plate's resolution.
const SHADING_DPI: f64 = 300.0;
/// A smooth pixel is the mean of this many across and down, which gives type ten shades.
const SMOOTHING: u32 = 3;

/// What is drawn of a page, and how finely.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct View {
    /// Pixels an inch, across and down.
    pub dpi: [f64; 2],
    /// A part of the page in its own units, which is then drawn upright and fills the sheet exactly.
    /// Default: the media box, turned as the page says.
    pub area: Option<Rect>,
    /// For each of the scene's origins, whether its objects are left out. Default: none are.
    pub omitted: Vec<bool>,
    /// Whether edges are smoothed, as a proof's should be and a plate's must not. Default: no.
    pub smooth: bool,
    /// Whether rows tell which kind of object each pixel shows. Default: no.
    pub objects: bool,
}

impl View {
    /// The whole page at this resolution.
    pub fn new(dpi: [f64; 2]) -> Self {
        Self {
            dpi,
            area: None,
            omitted: Vec::new(),
            smooth: false,
            objects: false,
        }
    }

    /// The size of the sheet, and the way from the page's own units to its pixels.
    pub(crate) fn place(&self, scene: &Scene) -> Result<([u32; 2], Affine), Error> {
        let upright = match self.area {
            Some(_) => Affine::scale(scene.unit),
            None => scene.turn() * Affine::scale(scene.unit),
        };
        let area = upright.transform_rect_bbox(self.area.unwrap_or(scene.media));
        let exact = [area.width() * self.dpi[0], area.height() * self.dpi[1]]
            .map(|side| side / POINTS_AN_INCH);
        let [width, height] = exact.map(|side| side.round().max(1.0));
        for side in exact {
            within("its width or height in pixels", side, limits::PAGE_SIDE)?;
        }
        within(
            "its size in megapixels",
            width * height / 1e6,
            limits::PAGE_MEGAPIXELS,
        )?;
        let [across, down] = match self.area {
            Some(_) => [width / area.width(), height / area.height()],
            None => self.dpi.map(|dpi| dpi / POINTS_AN_INCH),
        };
        // What does not come to a whole pixel is at the top and the right, as other RIPs have it.
        let to_pixels = Affine::new([
            across,
            0.0,
            0.0,
            -down,
            -across * area.x0,
            height + down * area.y0,
        ]);
        Ok(([width as u32, height as u32], to_pixels * upright))
    }
}

/// A page that is ready to be painted.
pub struct Page<'a> {
    scene: &'a Scene,
    lists: Lists,
    sheet: Sheet,
    to_pixels: Affine,
    /// How many pixels are drawn for each of the sheet's, across and down.
    factor: u32,
    /// The pixels across and down a shading's cell.
    step: i32,
}

impl<'a> Page<'a> {
    /// Puts a scene's objects on the grid of pixels, on rayon's current pool. `press` is the one
    /// that the scene was read for.
    ///
    /// # Errors
    /// When the page asks for more than a limit allows.
    pub fn new(scene: &'a Scene, press: &Press, view: &View) -> Result<Self, Error> {
        let on_page = |error: Error| error.on_page(scene.number);
        let (size, to_pixels) = view.place(scene).map_err(on_page)?;
        let fits = size
            .iter()
            .all(|&side| u64::from(side * SMOOTHING) <= limits::PAGE_SIDE);
        let factor = if view.smooth && fits { SMOOTHING } else { 1 };
        let dpi = view.dpi[0].min(view.dpi[1]) * f64::from(factor);
        let step = ((dpi / SHADING_DPI) as i32).clamp(factor as i32, 64);
        let [width, height] = size.map(|side| (side * factor) as i32);
        let lists = Lists::new(
            scene,
            Affine::scale(factor.into()) * to_pixels,
            Bounds::new(0..width, 0..height),
            step,
            &view.omitted,
        );
        let mut colorants = Colorant::of_press(press);
        colorants.extend(scene.spots.iter().map(|spot| {
            let mut colorant = Colorant::spot(&spot.name, spot.color);
            // It lies on a layer of processing steps.
            if spot.is_technical && colorant.kind == ColorantKind::Spot {
                colorant.kind = ColorantKind::Finish;
            }
            colorant
        }));
        let mut sheet = Sheet::new(size, Some(view.dpi), colorants);
        sheet.has_objects = view.objects;
        sheet.is_trapped = scene.is_trapped;
        let trim = scene.trim.map(|trim| to_pixels.transform_rect_bbox(trim));
        sheet.trim = trim.map(|trim| [trim.x0, trim.y0, trim.x1, trim.y1]);
        Ok(Self {
            scene,
            lists: lists.map_err(on_page)?,
            sheet,
            to_pixels,
            factor,
            step,
        })
    }

    /// The way from the page's own units to the sheet's pixels.
    pub fn to_pixels(&self) -> Affine {
        self.to_pixels
    }
}

impl Source for Page<'_> {
    fn sheet(&self) -> &Sheet {
        &self.sheet
    }

    fn painter(&self) -> Painter<'_> {
        let mut rows = RowPainter::new(self.scene, &self.lists, self.step);
        let painter: Painter<'_> = Box::new(move |band| {
            rows.paint(band);
            Ok(())
        });
        if self.factor == 1 {
            return painter;
        }
        let mut fine = self.sheet.clone();
        fine.width *= self.factor;
        fine.height *= self.factor;
        smooth::painter(&self.sheet, &fine, self.factor, painter)
    }
}
