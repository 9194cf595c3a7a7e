//! CxF3 (ISO 17972), and the .mxf and .pxf files of i1Profiler, which are written in it.
//!
//! An object may hold both ink values and a colour. i1Profiler keeps them apart instead: one
//! `Target` object for each patch, and one more for each condition that it was measured under.

use std::collections::{BTreeMap, HashMap};

use roxmltree::Node;

use super::cells::{self, MAX_COLUMNS, required_number};
use super::chart::{Chart, Sample};
use super::colors::Readings;
use super::conditions::{self, Condition};
use super::inks::{self, InkValues};
use super::spectrum::Weights;
use super::xml::{Xml, all, text_of};
use super::{INK_COUNTS, INK_LIMITS, MeasurementError, Measurements, Notes, pair, text};

type Result<T> = std::result::Result<T, MeasurementError>;

const PROCESS_INKS: [&str; 4] = ["Cyan", "Magenta", "Yellow", "Black"];
const SPECTRUM: &str = "ReflectanceSpectrum";
const LAB: &str = "ColorCIELab";
const XYZ: &str = "ColorCIEXYZ";
/// The most wavelength ranges in one file. Each costs a table of weights.
const MAX_RANGES: usize = 16;

/// An object, and the elements that state its colour under one condition.
struct Measured<'a> {
    object: Node<'a, 'a>,
    values: Vec<Node<'a, 'a>>,
}

/// What a `ColorSpecification` says about the values that refer to it.
#[derive(Default)]
struct Specification<'a> {
    lamp: &'a str,
    start: Option<f64>,
    step: Option<f64>,
    other_colorimetry: Option<String>,
}

struct Reader<'a> {
    xml: &'a Xml<'a>,
    specifications: HashMap<&'a str, Specification<'a>>,
}

pub(super) fn read(text: &str) -> Result<Chart> {
    let xml = Xml::parse(text)?;
    let root = xml.root();
    let objects: Vec<_> = all(root, "ObjectCollection")
        .flat_map(|collection| collection.children())
        .filter(|node| node.tag_name().name() == "Object")
        .collect();
    if root.tag_name().name() != "CxF" {
        return Err(MeasurementError::UnknownFormat(
            "XML of another kind than CxF3",
        ));
    } else if all(root, "Resources").next().is_none() {
        return Err(MeasurementError::UnknownFormat("an older version of CxF"));
    }
    let specifications = all(root, "ColorSpecification")
        .filter_map(|node| Some((node.attribute("Id")?, specification(node))));
    let reader = Reader {
        xml: &xml,
        specifications: specifications.collect(),
    };
    let targets: Vec<_> = objects
        .iter()
        .copied()
        .filter(|&object| device_values(object).is_some())
        .collect();
    if targets.is_empty() {
        if all(root, "EmissiveSpectrum").next().is_some() {
            return Err(MeasurementError::Monitor);
        } else if all(root, "DeviceColorValues").any(|node| all(node, "ColorRGB").next().is_some())
        {
            return Err(MeasurementError::Rgb);
        }
    }
    let mut notes = notes(root);
    let measured = reader.choose_condition(&objects, &mut notes.warnings);
    if targets.len().max(measured.len()) > Measurements::MAX_PATCHES {
        return Err(MeasurementError::TooManyPatches);
    }

    let samples: Vec<_> = targets
        .iter()
        .map(|&object| reader.sample(object))
        .collect();
    let inks = reader
        .ink_values(&targets)?
        .scale(&samples, &mut notes.warnings)?;
    // i1Profiler always writes a limit; one that limits nothing was never set.
    let unlimited = inks.as_ref().map_or(0, |inks| inks.names.len()) as f64 * 100.0;
    notes.ink_limit = notes.ink_limit.filter(|&limit| limit < unlimited);
    let mut reference = Chart {
        samples,
        inks,
        colors: None,
        notes,
    };
    let samples: Vec<_> = measured
        .iter()
        .map(|patch| reader.sample(patch.object))
        .collect();
    let colors = reader
        .readings(&measured)?
        .resolve(&samples, &mut reference.notes.warnings)?;
    match (reference.inks.is_some(), colors.is_some()) {
        (false, false) => Err(MeasurementError::NoPatches),
        (true, false) => Ok(reference),
        (true, true)
            if !targets
                .iter()
                .eq(measured.iter().map(|patch| &patch.object)) =>
        {
            let measured = Chart {
                samples,
                inks: None,
                colors,
                notes: Notes::default(),
            };
            pair::join(reference, measured)
        }
        (_, true) => Ok(Chart {
            samples,
            colors,
            ..reference
        }),
    }
}

fn specification<'a>(node: Node<'a, 'a>) -> Specification<'a> {
    let range = all(node, "WavelengthRange").next();
    let nanometres = |name| cells::number(range?.attribute(name)?);
    let text = |name| text_of(node, name).unwrap_or_default();
    Specification {
        lamp: text("DeviceIllumination"),
        start: nanometres("StartWL"),
        step: nanometres("Increment"),
        other_colorimetry: conditions::describe(text("Illuminant"), text("Observer")),
    }
}

fn notes(root: Node) -> Notes {
    let about = |name| text::tidy(text_of(all(root, "FileInformation").next()?, name)?);
    let limit = all(root, "InkLimiting").find_map(|node| cells::number(text_of(node, "InkLimit")?));
    Notes {
        // Every file from i1Profiler has the same description.
        name: about("Description").filter(|name| name != "Prism CXF3 file"),
        originator: about("Creator"),
        ink_limit: limit.filter(|limit| INK_LIMITS.contains(limit)),
        warnings: Vec::new(),
    }
}

fn device_values<'a>(object: Node<'a, 'a>) -> Option<Node<'a, 'a>> {
    let kinds = ["ColorCMYKPlusN", "ColorCMYK", "ColorCustom"];
    kinds.into_iter().find_map(|kind| all(object, kind).next())
}

impl<'a> Reader<'a> {
    fn specification(&self, value: Node) -> Option<&Specification<'a>> {
        self.specifications
            .get(value.attribute("ColorSpecification")?)
    }

    fn choose_condition(
        &self,
        objects: &[Node<'a, 'a>],
        warnings: &mut Vec<String>,
    ) -> Vec<Measured<'a>> {
        // A target's own colour is an aim, where there are measurements beside it.
        let is_target = |object: &Node| object.attribute("ObjectType") == Some("Target");
        let only_targets = objects.iter().all(is_target);
        let mut sets: BTreeMap<Condition, Vec<Measured>> = BTreeMap::new();
        for &object in objects
            .iter()
            .filter(|object| only_targets || !is_target(object))
        {
            let values = object.children().flat_map(|group| group.children());
            for value in
                values.filter(|node| [SPECTRUM, LAB, XYZ].contains(&node.tag_name().name()))
            {
                let hints = [
                    object.attribute("ObjectType"),
                    self.specification(value)
                        .map(|specification| specification.lamp),
                    value.attribute("ColorSpecification"),
                ];
                let set = sets
                    .entry(Condition::find(hints.into_iter().flatten()))
                    .or_default();
                match set.last_mut() {
                    Some(patch) if patch.object == object => patch.values.push(value),
                    _ => set.push(Measured {
                        object,
                        values: vec![value],
                    }),
                }
            }
        }
        let names: Vec<_> = sets.keys().map(Condition::to_string).collect();
        if let [chosen, others @ ..] = &names[..]
            && !others.is_empty()
        {
            warnings.push(format!(
                "the file has several measurement conditions; {chosen} is used, not {}",
                others.join(" or ")
            ));
        }
        sets.into_values().next().unwrap_or_default()
    }

    /// `Target12` and `M1_Measurement12` are both sample 12, named by their place on the sheet.
    fn sample(&self, object: Node) -> Sample {
        let kind = object.attribute("ObjectType").unwrap_or_default();
        let name = object.attribute("Name").or(object.attribute("Id"));
        let tag = |name| {
            let tag = all(object, "Tag").find(|tag| tag.attribute("Name") == Some(name));
            tag?.attribute("Value")?.parse::<u32>().ok()
        };
        let place = tag("Row").zip(tag("Column"));
        let page = tag("Page").unwrap_or(1);
        Sample {
            id: name.and_then(|name| text::tidy(name.strip_prefix(kind).unwrap_or(name))),
            name: place.map(|(row, column)| format!("page {page} row {row} column {column}")),
            line: self.xml.line(object),
        }
    }

    fn number(&self, parent: Node, name: &str) -> Result<f64> {
        let child = parent
            .children()
            .find(|child| child.tag_name().name() == name);
        let text = child.and_then(|child| child.text()).unwrap_or_default();
        required_number(text.trim(), name, self.xml.line(child.unwrap_or(parent)))
    }

    fn ink_values(&self, targets: &[Node<'a, 'a>]) -> Result<InkValues> {
        let mut values = InkValues::default();
        for device in targets.iter().filter_map(|&object| device_values(object)) {
            let mut row = Vec::new();
            if device.tag_name().name() != "ColorCustom" {
                for name in PROCESS_INKS {
                    row.push((name.to_owned(), self.number(device, name)?));
                }
            }
            for spot in all(device, "SpotColor") {
                let name = inks::name_or_number(text_of(spot, "Name"), row.len() + 1);
                row.push((name, self.number(spot, "Percentage")?));
            }
            // Inks go by name, and a patch need not list those that it lacks.
            let mut areas = vec![None; values.names.len()];
            for (name, area) in row {
                match values.names.iter().position(|known| *known == name) {
                    Some(at) if areas[at].is_none() => areas[at] = Some(area),
                    _ => {
                        values.names.push(name);
                        areas.push(Some(area));
                    }
                }
                if values.names.len() > *INK_COUNTS.end() {
                    let listed = PROCESS_INKS.len() + all(device, "SpotColor").count();
                    return Err(MeasurementError::InkCount(listed.max(values.names.len())));
                }
            }
            values
                .rows
                .push(areas.into_iter().map(Option::unwrap_or_default).collect());
        }
        for row in &mut values.rows {
            row.resize(values.names.len(), 0.0);
        }
        Ok(values)
    }

    fn readings(&self, measured: &[Measured<'a>]) -> Result<Readings> {
        let other = |value: Node| self.specification(value)?.other_colorimetry.clone();
        // The values of one kind, if every patch has one; for D50 and 2° where there is a choice.
        let of_kind = |kind: &str| -> Vec<Node> {
            let best = |patch: &Measured<'a>| {
                let values = patch
                    .values
                    .iter()
                    .filter(|value| value.tag_name().name() == kind);
                values.copied().min_by_key(|&value| other(value).is_some())
            };
            measured
                .iter()
                .map(best)
                .collect::<Option<_>>()
                .unwrap_or_default()
        };
        let triples = |values: &[Node], [a, b, c]: [&str; 3]| -> Result<Vec<[f64; 3]>> {
            let triple = |&node| {
                Ok([
                    self.number(node, a)?,
                    self.number(node, b)?,
                    self.number(node, c)?,
                ])
            };
            values.iter().map(triple).collect()
        };
        let (spectra, lab) = (of_kind(SPECTRUM), of_kind(LAB));
        let xyz = if lab.is_empty() {
            of_kind(XYZ)
        } else {
            Vec::new()
        };
        if let Some(first) = measured.first()
            && spectra.len() + lab.len() + xyz.len() == 0
        {
            let problem =
                "some patches have spectra and others only Lab or XYZ; export one kind for all";
            return Err(MeasurementError::invalid(
                self.xml.line(first.object),
                problem,
            ));
        }
        let mut readings = Readings {
            lab: triples(&lab, ["L", "A", "B"])?,
            xyz: triples(&xyz, ["X", "Y", "Z"])?,
            spectra: Vec::new(),
            other_colorimetry: lab.iter().chain(&xyz).find_map(|&value| other(value)),
        };
        let mut ranges: Vec<(Vec<f64>, Weights)> = Vec::new();
        for node in spectra {
            let line = self.xml.line(node);
            let (wavelengths, values) = self.spectrum(node)?;
            let at = ranges
                .iter()
                .take_while(|(known, _)| *known != wavelengths)
                .count();
            if at == ranges.len() {
                // One program writes one length, so a shorter spectrum has lost values.
                let same_grid = |(known, _): &(Vec<f64>, _)| known.get(..2) == wavelengths.get(..2);
                if at == MAX_RANGES || ranges.iter().any(same_grid) {
                    let problem =
                        "this spectrum has other bands than the ones before; export the file again";
                    return Err(MeasurementError::invalid(line, problem));
                }
                let weights = Weights::new(&wavelengths)
                    .map_err(|problem| MeasurementError::invalid(line, problem))?;
                ranges.push((wavelengths, weights));
            }
            readings.spectra.push(ranges[at].1.apply(&values));
        }
        Ok(readings)
    }

    /// Wavelengths and the values at them.
    fn spectrum(&self, node: Node) -> Result<(Vec<f64>, Vec<f64>)> {
        let line = self.xml.line(node);
        let specification = self.specification(node);
        let own = |name| node.attribute(name).and_then(cells::number);
        let start = own("StartWL").or_else(|| specification?.start);
        let step = own("Increment").or_else(|| specification?.step);
        let (Some(start), Some(step)) = (start, step) else {
            let problem = "no WavelengthRange gives this spectrum's start and increment; export the file again";
            return Err(MeasurementError::invalid(line, problem));
        };
        let words = node
            .text()
            .unwrap_or_default()
            .split_whitespace()
            .take(MAX_COLUMNS);
        let values: Vec<_> = words
            .map(|word| required_number(word, SPECTRUM, line))
            .collect::<Result<_>>()?;
        let wavelengths = (0..values.len()).map(|band| start + step * band as f64);
        Ok((wavelengths.collect(), values))
    }
}
