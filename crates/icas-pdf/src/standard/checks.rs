//! What stands between a document and PDF/X, apart from its colour.

use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::Rc;

use super::{Claim, PdfX, rules};
use crate::Obstacle;
use crate::content::{Note, Rect};
use crate::error::{Error, Result};
use crate::syntax::{Audit, Dict, Document, Object};

/// All that a page of PDF/X-1a keeps. The rest is for the screen, or came after PDF 1.3.
const PAGE_KEYS_1A: [&str; 13] = [
    "Type",
    "Parent",
    "Resources",
    "Contents",
    "Annots",
    "Rotate",
    "MediaBox",
    "CropBox",
    "BleedBox",
    "TrimBox",
    "ArtBox",
    "BoxColorInfo",
    "SeparationInfo",
];

#[derive(Default)]
pub(crate) struct Checks {
    found: Vec<Obstacle>,
    /// The findings in what has been written.
    audited: Rc<RefCell<Vec<&'static str>>>,
}

impl Checks {
    pub(crate) fn note(&mut self, note: &Note, page: usize) {
        match note {
            Note::FontAbsent(name, _) => {
                if !self.found.iter().any(
                    |known| matches!(known, Obstacle::Font { name: other, .. } if other == name),
                ) {
                    self.found.push(Obstacle::Font {
                        name: name.clone(),
                        page,
                    });
                }
            }
            Note::TransferCurve => self.on_page(rules::TRANSFER_CURVE, page),
            Note::Forbidden(feature) => self.on_page(feature, page),
        }
    }

    fn on_page(&mut self, feature: &'static str, page: usize) {
        if !self.found.iter().any(|known| matches!(known, Obstacle::PageFeature { feature: other, .. } if *other == feature)) {
            self.found.push(Obstacle::PageFeature { feature, page });
        }
    }

    /// What a writer is to show each object to.
    pub(crate) fn audit<'a>(&self, document: &'a Document, standard: PdfX) -> Audit<'a> {
        let audited = self.audited.clone();
        Box::new(move |object| {
            let mut audited = audited.borrow_mut();
            rules::audit(document, standard, object, &mut |finding| {
                if !audited.contains(&finding) {
                    audited.push(finding);
                }
            });
        })
    }

    /// Checks that the output intent will say which press is meant.
    pub(crate) fn intent(&mut self, claim: &Claim<'_>) {
        let is_named = claim.standard == Some(PdfX::X1a) && claim.press.registered_name().is_some();
        let lacks_cmyk =
            claim.standard == Some(PdfX::X1a) && claim.press.process_plates().is_none();
        if lacks_cmyk || !(is_named || claim.profile.is_some()) {
            self.found.push(Obstacle::NoProcessInks);
        } else if !is_named && claim.embedded().is_none() {
            self.found.push(Obstacle::Feature(
                "a press with no registered name, whose profile is newer than version 2",
            ));
        }
    }

    /// Adds what concerns the whole document, and fails if there is anything at all.
    pub(crate) fn conclude(mut self, document: &Document, standard: PdfX) -> Result<()> {
        for finding in self.audited.take() {
            let is_it = |known: &Obstacle| matches!(known, Obstacle::PageFeature { feature, .. } if *feature == finding);
            if !self.found.iter().any(is_it) {
                self.found.push(Obstacle::Feature(finding));
            }
        }
        let catalog = document.catalog();
        let form = document.dict(&catalog, "AcroForm");
        let actions = ["OpenAction", "Outlines"].map(|key| catalog.entry(key).clone());
        if document.dict(&catalog, "Names").has("JavaScript")
            || catalog.has("AA")
            || runs_anything(document, actions.into())
        {
            self.found.push(Obstacle::Feature("scripts"));
        }
        if form.has("XFA") || !document.get(&form, "Fields").items().is_empty() {
            self.found.push(Obstacle::Feature("form fields"));
        }
        match standard {
            _ if self.found.is_empty() => Ok(()),
            PdfX::X1a => Err(Error::NotPdfX1a(self.found)),
            _ => Err(Error::NotPdfX(self.found)),
        }
    }
}

/// Whether any of these actions or bookmarks, or any that follows on, does more than go somewhere.
fn runs_anything(document: &Document, mut waiting: Vec<Object>) -> bool {
    const GOING: [&str; 6] = ["GoTo", "GoToR", "GoToE", "URI", "Named", "Thread"];
    let mut seen = HashSet::new();
    while let Some(entry) = waiting.pop() {
        if entry.as_id().is_some_and(|id| !seen.insert(id)) {
            continue;
        }
        match document.resolve(&entry) {
            Object::Array(items) => waiting.extend(items.iter().cloned()),
            Object::Dict(dict) => {
                let kind = document.get(&dict, "S");
                if dict.has("JS")
                    || !(kind.is_null() || GOING.iter().any(|name| kind.is_name(name)))
                {
                    return true;
                }
                waiting.extend(["Next", "First", "A"].map(|key| dict.entry(key).clone()));
            }
            _ => {}
        }
    }
    false
}

/// Whether each of a page's boxes has an area, and lies within the next.
fn boxes_nest(document: &Document, page: &Dict) -> bool {
    /// Programs round their boxes differently, by up to this many points.
    const SLACK: f32 = 0.01;
    let keys = ["ArtBox", "TrimBox", "BleedBox", "CropBox", "MediaBox"];
    let boxes = keys.into_iter().filter(|key| page.has(key));
    let Some(boxes) = boxes
        .map(|key| Rect::of(document, page, key))
        .collect::<Option<Vec<_>>>()
    else {
        return false;
    };
    let lies_within = |inner: &Rect, outer: &Rect| {
        (0..2).all(|axis| {
            outer.low[axis] - SLACK <= inner.low[axis]
                && inner.low[axis] < inner.high[axis]
                && inner.high[axis] <= outer.high[axis] + SLACK
        })
    };
    boxes.windows(2).all(|pair| lies_within(&pair[0], &pair[1]))
}

/// Gives the page a trim box or an art box, but not both.
pub(crate) fn fit_page(
    document: &Document,
    standard: PdfX,
    page: &mut Dict,
    number: usize,
    checks: &mut Checks,
) {
    if page.has("AA") {
        checks.on_page("actions", number);
    }
    if standard == PdfX::X1a {
        if document
            .get(page, "UserUnit")
            .as_number()
            .is_some_and(|unit| unit != 1.0)
        {
            checks.on_page("a unit of its own", number);
        }
        *page = page.only(&PAGE_KEYS_1A);
    }
    if page.has("TrimBox") {
        page.remove(&["ArtBox"]);
    } else if !page.has("ArtBox") {
        let boxes = ["BleedBox", "CropBox", "MediaBox"].map(|key| document.get(page, key));
        match boxes.into_iter().find(|found| !found.is_null()) {
            Some(smallest) => page.set("TrimBox", smallest),
            None => checks.on_page("no media box", number),
        }
    }
    if !boxes_nest(document, page) {
        checks.on_page(
            "boxes that do not nest (trim in bleed, in crop, in media)",
            number,
        );
    }
}

/// A link without an appearance or a border puts nothing on the page.
pub(crate) fn is_blank_link(document: &Document, annotation: &Dict) -> bool {
    let border = document
        .numbers(annotation, "Border")
        .and_then(|border| border.get(2).copied());
    let width = document
        .get(&document.dict(annotation, "BS"), "W")
        .as_number();
    let is_link = document.get(annotation, "Subtype").is_name("Link");
    is_link && !annotation.has("AP") && width.or(border) == Some(0.0)
}

/// Only a printer's marks may print within the bleed.
pub(crate) fn check_annotation(
    document: &Document,
    annotation: &Dict,
    prints: bool,
    page: &Dict,
    number: usize,
    checks: &mut Checks,
) {
    if annotation.has("AA") || runs_anything(document, vec![annotation.entry("A").clone()]) {
        checks.on_page("scripts", number);
    }
    let kind = document.get(annotation, "Subtype");
    if !prints
        || is_blank_link(document, annotation)
        || ["PrinterMark", "TrapNet"]
            .iter()
            .any(|name| Object::is_name(&kind, name))
    {
        return;
    }
    let boxes = ["BleedBox", "TrimBox", "ArtBox", "CropBox", "MediaBox"];
    let printed = boxes
        .into_iter()
        .find_map(|key| Rect::of(document, page, key));
    let own = Rect::of(document, annotation, "Rect");
    if own
        .zip(printed)
        .is_some_and(|(own, printed)| !own.intersection(printed).is_empty())
    {
        checks.on_page("an annotation that prints within the page", number);
    }
}
