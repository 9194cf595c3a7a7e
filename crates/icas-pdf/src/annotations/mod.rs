//! The annotations that print, each as a form and its place (ISO 32000-1, 12.5).

mod endings;
mod field;
mod shapes;
mod sketch;
mod text;

use crate::error::{Result, damaged};
use crate::layers::Layers;
use crate::syntax::{Dict, Document, Name, Object, display_name};
use sketch::Sketch;

/// An annotation's flags.
const HIDDEN: usize = 1 << 1;
const PRINT: usize = 1 << 2;
const NO_ROTATE: usize = 1 << 4;

const WHAT: &str = "an annotation";
const APPEARANCE: &str = "an annotation's appearance";

/// Left, bottom, right and top.
type Frame = [f64; 4];

/// What a page's annotations put on it.
#[derive(Default)]
pub(crate) struct Annotations {
    /// In painting order.
    pub(crate) printed: Vec<Printed>,
    /// The kinds, such as `Stamp`, of those that print and have no appearance, and of which none or
    /// only a part could be made.
    pub(crate) unmade: Vec<String>,
}

/// An annotation prints as `matrix cm` and then `form Do` would, from the page's first state.
pub(crate) struct Printed {
    pub(crate) form: Object,
    /// The form's own matrix is not part of this.
    pub(crate) matrix: [f64; 6],
    /// What to offer a form without resources as those of its caller.
    pub(crate) resources: Dict,
    pub(crate) blend: Name,
    pub(crate) opacity: f64,
}

/// The entries of a page's `Annots`, without those that a revision has deleted.
pub(crate) fn entries(document: &Document, page: &Dict) -> Result<Vec<Object>> {
    let mut entries = document.get(page, "Annots").items().to_vec();
    entries.retain(|entry| !document.is_deleted(entry));
    let is_lost = |entry| document.is_lost(entry) && !document.is_deleted(entry);
    if is_lost(page.entry("Annots")) || entries.iter().any(is_lost) {
        return Err(damaged(WHAT));
    }
    Ok(entries)
}

/// Whether its flags have it print. Its layer may still hide it.
pub(crate) fn is_for_print(document: &Document, annotation: &Dict) -> bool {
    let is_popup = document.get(annotation, "Subtype").is_name("Popup");
    flags(document, annotation) & (HIDDEN | PRINT) == PRINT && !is_popup
}

fn flags(document: &Document, annotation: &Dict) -> usize {
    document.get(annotation, "F").as_count().unwrap_or(0)
}

impl Annotations {
    pub(crate) fn of_page(document: &Document, layers: &Layers<'_>, page: &Dict) -> Result<Self> {
        let mut found = Self::default();
        for entry in entries(document, page)? {
            let Object::Dict(annotation) = document.resolve(&entry) else {
                continue;
            };
            document.require(&annotation, &["F"], WHAT)?;
            if is_for_print(document, &annotation) && layers.prints(annotation.entry("OC"))? {
                found.add(document, page, &annotation)?;
            }
        }
        Ok(found)
    }

    fn add(&mut self, document: &Document, page: &Dict, annotation: &Dict) -> Result<()> {
        document.require(annotation, &["AP", "AS"], APPEARANCE)?;
        let rect = frame(document, annotation, "Rect").ok_or_else(|| damaged(WHAT))?;
        let kind = document.get(annotation, "Subtype");
        let kind = kind.as_name().unwrap_or(b"unnamed");
        let mut blend = document.get(annotation, "BM").as_name().map(Name::from);
        let mut opacity = 1.0;
        let appearances = document.dict(annotation, "AP");
        let form = if appearances.has("N") {
            chosen(document, annotation, appearances.entry("N"))?
        } else {
            let mut sketch = Sketch::new(document, annotation, rect)?;
            sketch.draw(kind);
            let name = display_name(kind);
            if !sketch.is_complete && !self.unmade.contains(&name) {
                self.unmade.push(name);
            }
            // An appearance has its own opacity, so this is only for one that is made here.
            opacity = sketch.number("CA").unwrap_or(1.0).clamp(0.0, 1.0);
            blend = blend.or((kind == b"Highlight").then(|| b"Multiply".into()));
            sketch.finish(opacity < 1.0 || blend.is_some())
        };
        let Some(form) = form else {
            return Ok(());
        };
        let Some(mut matrix) = fit(document, &form, rect)? else {
            return Ok(());
        };
        if kind == b"Text" || flags(document, annotation) & NO_ROTATE != 0 {
            let degrees = document.get(page, "Rotate").as_number().unwrap_or(0.0);
            matrix = upright(matrix, [rect[0], rect[3]], degrees);
        }
        let shared = document.dict(&document.dict(&document.catalog(), "AcroForm"), "DR");
        self.printed.push(Printed {
            form,
            matrix,
            resources: if kind == b"Widget" {
                shared
            } else {
                Dict::default()
            },
            blend: blend.unwrap_or_else(|| b"Normal".into()),
            opacity,
        });
        Ok(())
    }
}

/// The normal appearance, or that of its present state. A state may have none, as `Off` often does.
fn chosen(document: &Document, annotation: &Dict, normal: &Object) -> Result<Option<Object>> {
    let states = match document.resolve(normal) {
        Object::Stream(_) => return Ok(Some(normal.clone())),
        Object::Dict(states) => states,
        _ => return Err(damaged(APPEARANCE)),
    };
    let stated = [
        document.get(annotation, "AS"),
        field::inherited(document, annotation, "V"),
    ];
    let only = states.iter().next().filter(|_| states.iter().count() == 1);
    let state = stated.iter().find_map(Object::as_name);
    let entry = match state.or(only.map(|(name, _)| &name[..])) {
        Some(state) => states.entry(state),
        None => states.entry("Off"),
    };
    match document.resolve(entry) {
        Object::Stream(_) => Ok(Some(entry.clone())),
        Object::Null if !document.is_lost(entry) => Ok(None),
        _ => Err(damaged(APPEARANCE)),
    }
}

fn frame(document: &Document, dict: &Dict, key: &str) -> Option<Frame> {
    let [x0, y0, x1, y1] = *document.numbers(dict, key)?.first_chunk()?;
    Some([x0.min(x1), y0.min(y1), x0.max(x1), y0.max(y1)])
}

/// The matrix that takes the form's box, as its own matrix turns it, to `rect`. `None` if either has
/// no area.
fn fit(document: &Document, form: &Object, rect: Frame) -> Result<Option<[f64; 6]>> {
    let form = document.resolve(form);
    let dict = form.as_dict().ok_or_else(|| damaged(APPEARANCE))?;
    let [left, bottom, right, top] =
        frame(document, dict, "BBox").ok_or_else(|| damaged(APPEARANCE))?;
    let own = document
        .numbers(dict, "Matrix")
        .and_then(|six| six.try_into().ok());
    let [a, b, c, d, e, f] = own.unwrap_or([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
    let corners = [[left, bottom], [left, top], [right, bottom], [right, top]];
    let corners = corners.map(|[x, y]| [a * x + c * y + e, b * x + d * y + f]);
    let [[x_scale, x_shift], [y_scale, y_shift]] = [0, 1].map(|axis| {
        let low = corners
            .iter()
            .map(|corner| corner[axis])
            .fold(f64::MAX, f64::min);
        let high = corners
            .iter()
            .map(|corner| corner[axis])
            .fold(f64::MIN, f64::max);
        let scale = (rect[axis + 2] - rect[axis]) / (high - low);
        [scale, rect[axis] - low * scale]
    });
    let has_area = x_scale.is_normal() && y_scale.is_normal();
    Ok(has_area.then_some([x_scale, 0.0, 0.0, y_scale, x_shift, y_shift]))
}

/// `matrix`, and then a turn about `pivot` that undoes the page's.
fn upright(matrix: [f64; 6], pivot: [f64; 2], degrees: f64) -> [f64; 6] {
    let turn = |[x, y]: [f64; 2]| match (degrees as i64).rem_euclid(360) {
        90 => [-y, x],
        180 => [-x, -y],
        270 => [y, -x],
        _ => [x, y],
    };
    let [a, b] = turn([matrix[0], matrix[1]]);
    let [c, d] = turn([matrix[2], matrix[3]]);
    let [e, f] = turn([matrix[4] - pivot[0], matrix[5] - pivot[1]]);
    [a, b, c, d, e + pivot[0], f + pivot[1]]
}

#[cfg(test)]
mod tests;
