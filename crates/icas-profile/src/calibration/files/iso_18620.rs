//! ISO 18620: a `TransferCurveSet` with a `TransferCurve` for each ink, whose `Curve` lists inputs
//! and outputs in turn, from 0 to 1.

use super::{CurveError, Curves, invalid, number, trimmed, unreadable};
use crate::measurements::xml::{self, Xml};

pub(super) fn read(text: &str) -> Result<Curves, CurveError> {
    let document = Xml::parse(text).map_err(unreadable)?;
    let mut curves = Curves::default();
    for node in xml::all(document.root(), "TransferCurve") {
        let line = document.line(node);
        let attribute = |name: &str| {
            let found = node.attributes().find(|each| each.name() == name);
            let value = found.map(|found| found.value().trim());
            let missing = || invalid(line, format!("this TransferCurve has no {name}"));
            value.filter(|value| !value.is_empty()).ok_or_else(missing)
        };
        let words = attribute("Curve")?.split_whitespace();
        let numbers = words.map(|word| number(word, line));
        let numbers = numbers.collect::<Result<Vec<f64>, _>>()?;
        let (points, []) = numbers.as_chunks() else {
            let problem = "this Curve has an odd count of numbers, but each input needs its output";
            return Err(invalid(line, problem));
        };
        curves = curves.with_points(attribute("Separation")?, points.to_vec())?;
    }
    if curves.curves.is_empty() {
        return Err(CurveError::UnknownFormat("XML without a TransferCurve"));
    }
    Ok(curves)
}

pub(super) fn write(curves: &Curves) -> String {
    let mut text = String::from(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <TransferCurveSet xmlns=\"http://www.npes.org/schema/ISO18620/\" Creator=\"icas\">\n",
    );
    for (ink, curve) in curves.iter() {
        let numbers = curve.points().as_flattened().iter();
        let numbers: Vec<String> = numbers.map(|&value| trimmed(value, 6)).collect();
        text += &format!(
            "  <TransferCurve Separation=\"{}\" Curve=\"{}\"/>\n",
            escaped(ink),
            numbers.join(" ")
        );
    }
    text + "</TransferCurveSet>\n"
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('"', "&quot;")
        .replace(
            |c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'),
            " ",
        )
}
