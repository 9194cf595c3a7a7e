//! What `color` says about each colour: its values in another space, or its inks.

use icas_core::spaces::RgbSpace;
use icas_profile::{Match, Matcher, Options, Press};
use serde_json::json;

use super::listing::Listing;
use crate::cli::presses::{ink_names, lab};
use crate::color::{ColorList, Entry, Model};
use crate::preview::compensates;
use crate::settings::Word;
use crate::text::{fixed, rounded};

pub(super) fn converted<'a>(colors: &'a ColorList, model: Model, rgb: &'a RgbSpace) -> Listing<'a> {
    let values = move |entry: Entry| model.values(entry.lab, rgb).into_iter();
    let name = model.name();
    let channels = model.channels();
    Listing {
        colors,
        heading: match model {
            Model::Rgb(_) => format!("{name}, from 0 to 255 and not clipped"),
            Model::Matrix(_) => format!("{name}, of {} from 0 to 1", rgb.name()),
            Model::Lpy | Model::Lch => format!("{name}, of linear {}", rgb.name()),
            _ => format!("{name}, under D50"),
        },
        titles: channels
            .iter()
            .map(|&name| [name; 2].map(String::from))
            .collect(),
        cells: Box::new(move |entry| {
            values(entry)
                .map(|value| fixed(value, model.decimals()))
                .collect()
        }),
        about: json!({"space": name, "channels": channels}),
        record: Box::new(move |entry| {
            let values: Vec<f64> = values(entry).map(|value| rounded(value, 6)).collect();
            json!({"name": entry.name, "color": entry.given, "values": values})
        }),
    }
}

pub(super) fn matched<'a>(
    colors: &'a ColorList,
    press: &Press,
    options: &Options,
    matcher: &'a Matcher,
) -> Listing<'a> {
    let recipe = |found: &Match| Vec::from_iter(found.areas.iter().map(|area| 100.0 * area));
    let total = |found: &Match| 100.0 * found.areas.iter().sum::<f64>();
    let cells = move |entry: Entry| {
        let found = matcher.find(entry.lab);
        let areas = recipe(&found).into_iter().chain([total(&found)]);
        let mut cells: Vec<String> = areas.map(|area| fixed(area, 1)).collect();
        cells.extend(lab(found.printed).map(|value| fixed(value, 2)));
        cells.push(fixed(found.printed.delta_e(entry.lab), 2));
        cells.push(if found.in_gamut { "yes" } else { "no" }.into());
        cells
    };
    let record = move |entry: Entry| {
        let found = matcher.find(entry.lab);
        json!({
            "name": entry.name,
            "color": entry.given,
            "lab": lab(entry.lab),
            "recipe": Vec::from_iter(recipe(&found).into_iter().map(|area| rounded(area, 2))),
            "total_ink": rounded(total(&found), 2),
            "printed_lab": lab(found.printed),
            "delta_e": rounded(found.printed.delta_e(entry.lab), 2),
            "in_gamut": found.in_gamut,
        })
    };

    let inks = press
        .inks()
        .iter()
        .map(|ink| [ink.letter().into(), ink.name().into()]);
    let figures = [
        ["Total", "total_ink"],
        ["L*", "printed_L"],
        ["a*", "printed_a"],
        ["b*", "printed_b"],
        ["ΔE00", "delta_e00"],
        ["In gamut", "in_gamut"],
    ];
    let intent = options.intent.word();
    let compensation = if compensates(options) {
        "with"
    } else {
        "without"
    };
    Listing {
        colors,
        heading: format!(
            "{}, {intent} intent, {compensation} black point compensation",
            press.name()
        ),
        titles: inks
            .chain(figures.map(|titles| titles.map(String::from)))
            .collect(),
        cells: Box::new(cells),
        about: json!({
            "press": press.name(),
            "inks": ink_names(press),
            "intent": intent,
            "black_point_compensation": compensates(options),
        }),
        record: Box::new(record),
    }
}
