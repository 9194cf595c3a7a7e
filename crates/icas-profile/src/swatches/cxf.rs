//! CxF3, with the tints that CxF/X-4 (ISO 17972-4) gives a spot ink.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use icas_core::{Lab, Xyz};
use roxmltree::Node;

use super::{Color, Result, Swatch, SwatchError, faulty, spectrum_color};
use crate::measurements::spectrum::Weights;
use crate::measurements::xml::{Xml, all, text_of};
use crate::measurements::{cells, conditions};
use crate::press::rescale;

pub(super) fn read(text: &str) -> Result<Vec<Swatch>> {
    let xml = Xml::parse(text).map_err(|error| SwatchError::Syntax(error.to_string()))?;
    let root = xml.root();
    if root.tag_name().name() != "CxF" {
        return Err(SwatchError::UnknownFormat);
    }
    let by_id = |name| {
        all(root, name)
            .filter_map(|node| Some((node.attribute("Id")?, node)))
            .collect()
    };
    let mut file = File {
        objects: by_id("Object"),
        specifications: by_id("ColorSpecification"),
        weights: HashMap::new(),
    };
    let mut swatches = Vec::new();
    let mut tints = HashSet::new();
    for ink in all(root, "SpotInkCharacterisation") {
        tints.extend(all(ink, "Measurement").filter_map(|tint| tint.attribute("ObjectRef")));
        swatches.push(file.spot_ink(ink)?);
    }
    for object in all(root, "Object") {
        let id = object.attribute("Id").unwrap_or_default();
        if !tints.contains(id) {
            let name = object.attribute("Name").unwrap_or(id).trim();
            swatches.push(Swatch::new(name, file.color(object, name)?));
        }
    }
    refuse_fractions(&swatches)?;
    Ok(swatches)
}

/// CxF has CMYK in percent and RGB up to 255. A file in which no such value passes 1 has them from
/// 0 to 1.
fn refuse_fractions(swatches: &[Swatch]) -> Result<()> {
    let highest = |swatch: &Swatch| match swatch.color {
        Color::Cmyk(areas) => 100.0 * areas.into_iter().fold(0.0, f64::max),
        Color::Rgb(values) => 255.0 * values.into_iter().fold(0.0, f64::max),
        Color::Lab(_) => 0.0,
    };
    match swatches
        .iter()
        .max_by(|a, b| highest(a).total_cmp(&highest(b)))
    {
        Some(swatch) if highest(swatch) > 0.0 && highest(swatch) <= 1.0 => Err(faulty(
            &swatch.name,
            "seems to have values from 0 to 1; give CMYK from 0 to 100, and RGB from 0 to 255",
        )),
        _ => Ok(()),
    }
}

struct File<'a> {
    objects: HashMap<&'a str, Node<'a, 'a>>,
    specifications: HashMap<&'a str, Node<'a, 'a>>,
    /// By the first wavelength and the step, as bits, and the number of bands.
    weights: HashMap<(u64, u64, usize), Weights>,
}

impl<'a> File<'a> {
    fn spot_ink(&mut self, ink: Node<'a, 'a>) -> Result<Swatch> {
        let name = ink.attribute("SpotInkName").unwrap_or_default().trim();
        let is_on_paper = |set: &Node| {
            set.attribute("Background")
                .is_none_or(|on| on.eq_ignore_ascii_case("Substrate"))
        };
        let mut ramp = Vec::new();
        for tint in all(ink, "MeasurementSet")
            .filter(is_on_paper)
            .take(1)
            .flat_map(|set| all(set, "Measurement"))
        {
            let object = tint
                .attribute("ObjectRef")
                .and_then(|id| self.objects.get(id).copied());
            let level = tint.attribute("TintLevel").and_then(cells::number);
            match (
                level,
                object.map(|object| self.color(object, name)).transpose()?,
            ) {
                (Some(level @ 0.0..=100.0), Some(Color::Lab(color))) => {
                    ramp.push((level / 100.0, color))
                }
                _ => return Err(faulty(name, "has a tint without a level or a measurement")),
            }
        }
        ramp.sort_by(|a, b| a.0.total_cmp(&b.0));
        let Some((1.0, solid)) = ramp.pop() else {
            return Err(faulty(name, "has no solid on paper"));
        };
        // The solid is matched as it is measured. Towards 0%, the tints are taken relative to their
        // paper, so that they fade to the press's paper and not to a tint that imitates theirs.
        let paper = ramp
            .first()
            .filter(|tint| tint.0 == 0.0)
            .map_or(Xyz::D50, |tint| tint.1.to_xyz());
        ramp.retain(|tint| tint.0 > 0.0 && tint.0 < 1.0);
        for (area, color) in &mut ramp {
            let relative = rescale(color.to_xyz(), paper, Xyz::D50).to_lab();
            let [measured, relative] = [*color, relative].map(<[f64; 3]>::from);
            *color = [0, 1, 2]
                .map(|axis| *area * measured[axis] + (1.0 - *area) * relative[axis])
                .into();
        }
        Ok(Swatch {
            tints: ramp,
            ..Swatch::new(name, Color::Lab(solid))
        })
    }

    fn color(&mut self, object: Node<'a, 'a>, name: &str) -> Result<Color> {
        let number = |node: Node, field| {
            text_of(node, field)
                .and_then(cells::number)
                .ok_or_else(|| faulty(name, format!("has no number for {field}")))
        };
        let mut other_colorimetry = None;
        for lab in all(object, "ColorCIELab") {
            let stated = |field| {
                self.specification(lab)
                    .and_then(|found| text_of(found, field))
                    .unwrap_or_default()
            };
            other_colorimetry = conditions::describe(stated("Illuminant"), stated("Observer"));
            if other_colorimetry.is_none() {
                return Ok(Color::Lab(Lab::new(
                    number(lab, "L")?,
                    number(lab, "A")?,
                    number(lab, "B")?,
                )));
            }
        }
        if let Some(spectrum) = all(object, "ReflectanceSpectrum").next() {
            return self.spectrum(spectrum, name).map(Color::Lab);
        }
        if let Some(other) = other_colorimetry {
            return Err(SwatchError::Colorimetry(other));
        }
        if let Some(rgb) = all(object, "ColorSRGB")
            .chain(all(object, "ColorRGB"))
            .next()
        {
            let highest = number(rgb, "MaxRange").unwrap_or(255.0);
            return Ok(Color::Rgb(
                [number(rgb, "R")?, number(rgb, "G")?, number(rgb, "B")?]
                    .map(|code| code / highest),
            ));
        }
        let cmyk = all(object, "ColorCMYK")
            .next()
            .ok_or_else(|| faulty(name, "has no colour values"))?;
        let percents = [
            number(cmyk, "Cyan")?,
            number(cmyk, "Magenta")?,
            number(cmyk, "Yellow")?,
            number(cmyk, "Black")?,
        ];
        Ok(Color::Cmyk(percents.map(|percent| percent / 100.0)))
    }

    fn specification(&self, value: Node) -> Option<Node<'a, 'a>> {
        self.specifications
            .get(value.attribute("ColorSpecification")?)
            .copied()
    }

    fn spectrum(&mut self, spectrum: Node, name: &str) -> Result<Lab> {
        let range = self
            .specification(spectrum)
            .and_then(|found| all(found, "WavelengthRange").next());
        let stated = |field| {
            spectrum
                .attribute(field)
                .or_else(|| range?.attribute(field))
                .and_then(cells::number)
        };
        let values: Option<Vec<f64>> = spectrum
            .text()
            .unwrap_or_default()
            .split_whitespace()
            .map(cells::number)
            .collect();
        let (Some(values), Some(first), Some(step)) =
            (values, stated("StartWL"), stated("Increment"))
        else {
            return Err(faulty(
                name,
                "has a spectrum that is damaged, or has no wavelengths",
            ));
        };
        let key = (first.to_bits(), step.to_bits(), values.len());
        if let Entry::Vacant(place) = self.weights.entry(key) {
            let wavelengths: Vec<f64> = (0..values.len())
                .map(|band| first + step * band as f64)
                .collect();
            let weights = Weights::new(&wavelengths)
                .map_err(|problem| faulty(name, format!("cannot be used: {problem}")))?;
            place.insert(weights);
        }
        Ok(spectrum_color(&self.weights[&key], &values))
    }
}
