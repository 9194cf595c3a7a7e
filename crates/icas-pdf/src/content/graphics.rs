//! Checks a graphics state dictionary. If one is damaged, overprint or opacity would be lost.

use crate::color::Function;
use crate::error::{Result, damaged};
use crate::syntax::{Dict, Document, Object};

const WHAT: &str = "a graphics state";
const NUMBERS: [&str; 7] = ["CA", "ca", "OPM", "LW", "LC", "LJ", "ML"];
const SWITCHES: [&str; 4] = ["OP", "op", "AIS", "TK"];
const OTHERS: [&str; 9] = [
    "BM",
    "SMask",
    "Font",
    "D",
    "RI",
    "TR",
    "TR2",
    "HT",
    "UseBlackPtComp",
];

pub(super) fn check(document: &Document, dict: &Dict) -> Result<()> {
    for keys in [&NUMBERS[..], &SWITCHES, &OTHERS] {
        document.require(dict, keys, WHAT)?;
    }
    let is_number = |key| matches!(document.get(dict, key), Object::Null | Object::Number(_));
    let is_switch = |key| matches!(document.get(dict, key), Object::Null | Object::Bool(_));
    if !NUMBERS.into_iter().all(is_number) || !SWITCHES.into_iter().all(is_switch) {
        return Err(damaged(WHAT));
    }
    for key in ["TR", "TR2"] {
        check_curves(document, dict, key)?;
    }
    match document.get(dict, "SMask") {
        Object::Null | Object::Name(_) => Ok(()),
        Object::Dict(mask) => check_mask(document, &mask),
        _ => Err(damaged("a soft mask")),
    }
}

fn check_mask(document: &Document, mask: &Dict) -> Result<()> {
    document.require(mask, &["BC", "TR"], "a soft mask")?;
    let kind = document.get(mask, "S");
    let is_known = kind.is_name("Alpha") || kind.is_name("Luminosity");
    if !is_known || document.get(mask, "G").as_stream().is_none() {
        return Err(damaged("a soft mask"));
    }
    check_curves(document, mask, "TR")
}

/// Each must be a function, or a name such as `Identity`.
fn check_curves(document: &Document, dict: &Dict, key: &str) -> Result<()> {
    for curve in document.get(dict, key).items() {
        if document.resolve(curve).as_name().is_none() {
            Function::parse(document, curve)?;
        }
    }
    Ok(())
}

/// Whether an entry holds a function, and not only names such as `Identity`.
pub(super) fn has_curve(document: &Document, dict: &Dict, key: &str) -> bool {
    let is_curve = |curve: &Object| document.resolve(curve).as_name().is_none();
    document.get(dict, key).items().iter().any(is_curve)
}

/// A graphics state's halftone. One of type 5 holds another for each ink.
pub(super) fn screens(document: &Document, graphics: &Dict) -> Vec<Dict> {
    let Some(outer) = document.get(graphics, "HT").as_dict().cloned() else {
        return Vec::new();
    };
    let inner = outer
        .iter()
        .filter_map(|(_, entry)| document.resolve(entry).as_dict().cloned());
    let mut screens = Vec::from_iter(inner.filter(|dict| dict.has("HalftoneType")));
    screens.push(outer);
    screens
}

pub(crate) fn has_screen_curve(document: &Document, graphics: &Dict) -> bool {
    let screens = screens(document, graphics);
    screens
        .iter()
        .any(|screen| has_curve(document, screen, "TransferFunction"))
}
