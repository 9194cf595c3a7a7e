//! A chart's CGATS reference file.

use super::Chart;

pub(super) fn write(chart: &Chart) -> String {
    let names: Vec<&str> = chart.inks().iter().map(|ink| ink.name.as_str()).collect();
    let count = names.len();
    let mut lines = vec!["CGATS.17".to_owned(), "ORIGINATOR\t\"icas-sep\"".to_owned()];
    let mut keyword = |name: &str, values: Vec<String>| {
        lines.push(format!("KEYWORD\t\"{name}\""));
        lines.extend(values.iter().map(|value| format!("{name}\t\"{value}\"")));
    };
    if let Some(limit) = chart.limit {
        keyword("TOTAL_INK_LIMIT", vec![limit.0.to_string()]);
    }
    let fields: Vec<String> = if names == ["Cyan", "Magenta", "Yellow", "Black"] {
        "CMYK"
            .chars()
            .map(|letter| format!("CMYK_{letter}"))
            .collect()
    } else {
        let id =
            |(number, name): (usize, &&str)| format!("{count} {number} {}", name.replace('"', "'"));
        keyword("PROCESSCOLOR_ID", (1..).zip(&names).map(id).collect());
        (1..=count)
            .map(|number| format!("{count}CLR_{number}"))
            .collect()
    };
    lines.extend([
        format!(
            "# Samples run along the rows, {} to a row.",
            chart.grid.columns
        ),
        format!("NUMBER_OF_FIELDS\t{}", 2 + count),
        "BEGIN_DATA_FORMAT".into(),
        format!("SAMPLE_ID\tSAMPLE_NAME\t{}", fields.join("\t")),
        "END_DATA_FORMAT".into(),
        format!("NUMBER_OF_SETS\t{}", chart.patches.len()),
        "BEGIN_DATA".into(),
    ]);
    lines.extend(chart.patches.iter().enumerate().map(|(index, patch)| {
        let areas: Vec<String> = patch[..count].iter().map(u8::to_string).collect();
        format!(
            "{}\t{}\t{}",
            index + 1,
            chart.grid.name(index),
            areas.join("\t")
        )
    }));
    lines.join("\n") + "\nEND_DATA\n"
}
