//! Joining ink values to measurements that were saved apart.

use std::collections::HashMap;

use super::chart::{Chart, Inks, Sample};
use super::error::excerpt;
use super::{MeasurementError, Measurements, Notes, cells};

/// Two files may round the same dot area differently, to whole percents or to 8 bits.
const SAME_AREA: f64 = 0.0075;

/// For each measured sample, its place among the reference's. The error says why not.
type Matching = Result<Vec<usize>, String>;
type Label = fn(&Sample) -> Option<String>;

pub(super) fn join_files(first: Chart, second: Chart) -> Result<Measurements, MeasurementError> {
    let in_order = first.inks.is_some() && second.colors.is_some();
    let swapped = second.inks.is_some() && first.colors.is_some();
    if !in_order && !swapped {
        let problem = if first.colors.is_none() && second.colors.is_none() {
            "neither file has measurements; give the chart's reference file and the measurement file"
        } else {
            "neither file has ink values; give the chart's reference file and the measurement file"
        };
        return Err(MeasurementError::invalid(None, problem));
    }
    let mut charts = [first, second];
    for (chart, which) in charts.iter_mut().zip(["first", "second"]) {
        for warning in &mut chart.notes.warnings {
            *warning = format!("{which} file: {warning}");
        }
    }
    if !in_order {
        charts.reverse();
    }
    let [reference, mut measured] = charts;
    let measured_index = usize::from(in_order);
    if reference.colors.is_some() {
        let which = ["first", "second"][measured_index];
        let warning = format!("both files have colours; those of the {which} file are used");
        measured.notes.warnings.push(warning);
    }
    // A name that is at fault is in the reference; any other fault is on a measured line.
    if let Some(inks) = &reference.inks {
        super::check_ink_names(&inks.names).map_err(|error| error.in_file(1 - measured_index))?;
    }
    let joined = join(reference, measured)?.into_measurements();
    joined.map_err(|error| error.in_file(measured_index))
}

/// The measured chart with the reference's ink values.
pub(super) fn join(reference: Chart, measured: Chart) -> Result<Chart, MeasurementError> {
    let inks = reference.inks.ok_or(MeasurementError::NoInkValues)?;
    let mut warnings = [reference.notes.warnings, measured.notes.warnings].concat();
    let places = match_samples(&reference.samples, &measured.samples, &mut warnings)
        .map_err(MeasurementError::Mismatch)?;
    let areas: Vec<_> = places.iter().map(|&at| inks.areas[at].clone()).collect();
    if let Some(own) = &measured.inks {
        let same = |a: &[f64], b: &[f64]| {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= SAME_AREA)
        };
        if let Some(at) = (0..areas.len()).find(|&at| !same(&areas[at], &own.areas[at])) {
            return Err(MeasurementError::Mismatch(format!(
                "line {} of the measurements has other ink values than line {} of the reference; \
                 give the measurement file alone, or with its own reference",
                measured.samples[at].line, reference.samples[places[at]].line
            )));
        }
    }
    let label = |(own, &at): (Sample, &usize)| Sample {
        id: own.id.or_else(|| reference.samples[at].id.clone()),
        ..own
    };
    let chart = Chart {
        samples: measured
            .samples
            .into_iter()
            .zip(&places)
            .map(label)
            .collect(),
        inks: Some(Inks {
            names: inks.names,
            areas,
        }),
        colors: measured.colors,
        notes: Notes {
            name: measured.notes.name.or(reference.notes.name),
            originator: measured.notes.originator.or(reference.notes.originator),
            ink_limit: measured.notes.ink_limit.or(reference.notes.ink_limit),
            warnings,
        },
    };
    if chart.looks_shuffled() {
        return Err(MeasurementError::Mismatch(
            "once joined, patches with more ink are not darker; \
             give the reference of the chart and layout that was printed"
                .into(),
        ));
    }
    Ok(chart)
}

fn match_samples(
    reference: &[Sample],
    measured: &[Sample],
    warnings: &mut Vec<String>,
) -> Matching {
    let id: Label = |sample| sample.id.as_deref().map(comparable);
    let name: Label = |sample| sample.name.as_deref().map(comparable);
    // Published charts repeat an ID, which the name then tells apart.
    let both: Label = |sample| {
        let (id, name) = (sample.id.as_deref()?, sample.name.as_deref()?);
        Some(format!("{} {}", comparable(id), comparable(name)))
    };
    let by = |ours: Label, theirs: Label| {
        let ours: Vec<_> = reference.iter().map(ours).collect();
        let theirs: Vec<_> = measured.iter().map(theirs).collect();
        let labelled = |labels: &[Option<String>]| labels.iter().any(Option::is_some);
        (labelled(&ours) && labelled(&theirs))
            .then(|| match_labels((reference, &ours), (measured, &theirs)))
    };
    match (by(both, both), by(id, id), by(name, name)) {
        (Some(Ok(places)), ..) => Ok(places),
        (_, Some(Ok(by_id)), Some(Ok(_))) => {
            let differs = |(sample, at): &(&Sample, usize)| name(sample) != name(&reference[*at]);
            let line = measured
                .iter()
                .zip(by_id)
                .find(differs)
                .map_or(0, |(sample, _)| sample.line);
            Err(format!(
                "line {line} of the measurements has the ID of one reference sample and the name \
                 of another; remove the column that is wrong"
            ))
        }
        (_, Some(Ok(places)), Some(Err(_))) => {
            warnings.push("the sample names differ, so samples are joined by ID alone".into());
            Ok(places)
        }
        (_, Some(Err(_)), Some(Ok(places))) => {
            warnings
                .push("the sample IDs do not match, so samples are joined by name alone".into());
            Ok(places)
        }
        (Some(Err(problem)), ..) => Err(problem),
        // One file's IDs may be what the other calls names.
        (None, Some(matching), _) | (None, None, Some(matching)) => matching.or_else(|problem| {
            let crossed = [by(id, name), by(name, id)].into_iter().flatten();
            crossed.flatten().next().ok_or(problem)
        }),
        (None, None, None) => by(id, name).or_else(|| by(name, id)).unwrap_or_else(|| {
            if reference.len() != measured.len() {
                return Err(format!(
                    "the reference has {} patches and the measurements have {}; \
                     give the reference of the chart that was printed",
                    reference.len(),
                    measured.len()
                ));
            }
            warnings.push("there are no sample IDs to join by, so rows are joined in order".into());
            Ok((0..reference.len()).collect())
        }),
    }
}

type Labelled<'a> = (&'a [Sample], &'a [Option<String>]);

/// Matches one to one. Most charts number their patches from 1, so a chart that only holds some
/// of another's labels is more likely the wrong chart than a part of the right one.
fn match_labels(reference: Labelled, measured: Labelled) -> Matching {
    let ours = index(reference, "reference")?;
    let theirs = index(measured, "measurements")?;
    for ((samples, labels), side, others, other_side) in [
        (measured, "measurements", &ours, "reference"),
        (reference, "reference", &theirs, "measurements"),
    ] {
        let mut rows = samples.iter().zip(labels.iter().flatten());
        if let Some((sample, label)) = rows.find(|(_, label)| !others.contains_key(label.as_str()))
        {
            return Err(format!(
                "sample {} at line {} of the {side} is not in the {other_side} \
                 ({} patches against {}); give the reference of the chart that was printed",
                excerpt(label),
                sample.line,
                samples.len(),
                others.len()
            ));
        }
    }
    Ok(measured
        .1
        .iter()
        .flatten()
        .map(|label| ours[label.as_str()])
        .collect())
}

fn index<'a>(
    (samples, labels): Labelled<'a>,
    side: &str,
) -> Result<HashMap<&'a str, usize>, String> {
    let mut places = HashMap::new();
    for (at, label) in labels.iter().enumerate() {
        let line = samples[at].line;
        let Some(label) = label else {
            return Err(format!(
                "line {line} of the {side} has no sample ID or name; give it one"
            ));
        };
        if let Some(earlier) = places.insert(label.as_str(), at) {
            return Err(format!(
                "sample {} is at both line {} and line {line} of the {side}; \
                 give each patch its own ID",
                excerpt(label),
                samples[earlier].line
            ));
        }
    }
    Ok(places)
}

/// A spreadsheet turns `007` into `7` or `7.00`.
fn comparable(label: &str) -> String {
    match cells::number(label) {
        Some(number) if number.fract() == 0.0 && !label.contains(['e', 'E']) => number.to_string(),
        _ => label.to_uppercase(),
    }
}
