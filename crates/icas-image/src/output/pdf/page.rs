//! The size of the page, and what is drawn on it.

use crate::metadata::ClippingPath;
use crate::output::Spec;

/// Acrobat's limits on the side of a page, in units, and on the unit, in points.
const MAX_PAGE_UNITS: f64 = 14_400.0;
const MAX_USER_UNIT: f64 = 75_000.0;
/// Below this, a side cannot be written accurately.
const MIN_PAGE_UNITS: f64 = 0.001;

/// The size of the page, in units of `unit` points.
pub(super) struct Page {
    width: f64,
    height: f64,
    unit: f64,
}

impl Page {
    /// `None` if PDF cannot describe a page of that size.
    pub(super) fn of(spec: &Spec) -> Option<Self> {
        let width = f64::from(spec.width) * 72.0 / spec.dpi().x;
        let height = f64::from(spec.height) * 72.0 / spec.dpi().y;
        let unit = (width.max(height) / MAX_PAGE_UNITS).ceil();
        let width = width / unit;
        let height = height / unit;
        (unit <= MAX_USER_UNIT && width.min(height) >= MIN_PAGE_UNITS).then_some(Self {
            width,
            height,
            unit,
        })
    }

    pub(super) fn needs_user_unit(&self) -> bool {
        self.unit > 1.0
    }

    /// The entries of the page's dictionary that give its size.
    pub(super) fn boxes(&self) -> String {
        let bounds = format!("[0 0 {:.6} {:.6}]", self.width, self.height);
        let mut entries = format!("/MediaBox {bounds} /TrimBox {bounds}");
        if self.needs_user_unit() {
            entries += &format!(" /UserUnit {}", self.unit);
        }
        entries
    }

    /// The content stream, which fills the page with the image `/Inks`.
    pub(super) fn drawing(&self, clip: Option<&ClippingPath>) -> String {
        let clip = clip.map_or_else(String::new, |path| self.clip(path));
        let Self { width, height, .. } = self;
        format!("q {clip}{width:.6} 0 0 {height:.6} 0 0 cm /Inks Do Q")
    }

    fn clip(&self, path: &ClippingPath) -> String {
        // Photoshop measures down from the top, and PDF up from the bottom.
        let point =
            |[x, y]: [f64; 2]| format!("{:.4} {:.4}", x * self.width, (1.0 - y) * self.height);
        let mut operators = String::new();
        for knots in &path.subpaths {
            operators += &format!("{} m\n", point(knots[0].anchor));
            for (from, to) in knots.iter().zip(knots.iter().cycle().skip(1)) {
                let curve = [from.after, to.before, to.anchor].map(point);
                operators += &format!("{} c\n", curve.join(" "));
            }
            operators += "h\n";
        }
        operators + if path.even_odd { "W* n\n" } else { "W n\n" }
    }
}
