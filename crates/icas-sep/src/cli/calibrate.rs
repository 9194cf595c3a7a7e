//! `icas-sep calibrate`.

use std::path::PathBuf;

use icas_profile::calibration::{Aim, Curve, CurveFormat, Curves, Item};
use serde_json::json;

use super::flags::flags;
use super::groups::{ForceFlag, PressFlags, PrintFlags};
use super::verify::AimFlag;
use super::{Context, Failure, Result, console, presses};
use crate::settings::Settings;
use crate::text::{columns, fixed, listed, rounded};
use crate::verify::Sheets;

/// The dot areas at which the summary shows the curves, in percent.
const SHOWN: [f64; 7] = [5.0, 10.0, 25.0, 40.0, 50.0, 75.0, 90.0];

flags! {
    struct Flags {
        /// The plate curves that the sheets were printed through; the new ones replace them
        #[arg(value_name = "FILE")]
        curves: Option<PathBuf>,
    }
}

#[derive(clap::Args)]
pub(super) struct Args {
    /// Measured strips or charts (CGATS, CxF3 or CSV), which are averaged; add the chart's reference
    /// file if they hold only colours
    #[arg(value_name = "MEASURED", required = true)]
    measured: Vec<PathBuf>,

    /// The curves to write: ISO 18620 (.ted), .csv or Argyll .cal
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    #[command(flatten)]
    aim: AimFlag,
    #[command(flatten)]
    flags: Flags,
    #[command(flatten)]
    force: ForceFlag,
    #[command(flatten)]
    print: PrintFlags,
    #[command(flatten)]
    press: PressFlags,
}

pub(super) fn run(args: &Args, context: &mut Context) -> Result<()> {
    let output = &args.output;
    let extension = output.extension().unwrap_or_default().to_string_lossy();
    let format = CurveFormat::of_extension(&extension).ok_or_else(|| {
        let refusal = Failure::usage("unknown format; end the name in .ted, .csv or .cal");
        Failure::in_file(output, refusal)
    })?;
    let settings = context.settings(&[
        &args.aim,
        &args.flags,
        &args.force,
        &args.print,
        &args.press,
    ]);
    let files = &mut context.files;
    let press = presses::load(&settings, files)?;
    let earlier = settings.load_curves(files)?;
    let sheets = Sheets::load(&args.measured, &press, files)?;
    let aim = settings.aim.unwrap_or_default();
    let calibration = sheets.calibrate(aim)?;

    let mut warnings = [sheets.warnings(), &calibration.warnings].concat();
    warnings.extend(beyond_curves(&sheets, aim, &settings)?);
    let mut curves = calibration.curves;
    if let Some(earlier) = &earlier {
        let inks: Vec<&str> = curves.iter().map(|(ink, _)| ink).collect();
        warnings.extend(earlier.check_inks(&inks)?);
        curves = curves.built_on(earlier);
    }
    let bytes = curves.to_bytes(format);
    let bytes = bytes.map_err(|cause| Failure::in_file(output, cause))?;
    files.write(output, &bytes, settings.force)?;
    warnings.iter().for_each(console::warning);

    let names: Vec<_> = sheets
        .paths()
        .iter()
        .map(|path| path.to_string_lossy())
        .collect();
    let mut lines = vec![
        format!("{} -> {}", names.join(", "), output.display()),
        format!("  measured   {}", sheets.description()),
        format!("  press      {}", press.name()),
        format!("  aim        {aim}"),
    ];
    let built_on = settings.curves.as_ref().map(|path| path.to_string_lossy());
    lines.extend(built_on.iter().map(|name| format!("  built on   {name}")));
    lines.extend(overview(&curves).lines().map(|line| format!("  {line}")));
    let curve = |(ink, curve): (&str, &Curve)| {
        let percent = |point: &[f64; 2]| point.map(|area| rounded(100.0 * area, 3));
        json!({"ink": ink, "points": Vec::from_iter(curve.points().iter().map(percent))})
    };
    let result = json!({
        "output": output.to_string_lossy(),
        "sheets": names,
        "press": press.name(),
        "aim": aim.to_string(),
        "built_on": built_on,
        "curves": Vec::from_iter(curves.iter().map(curve)),
        "warnings": warnings,
    });
    console::result(&settings, &lines, &result)
}

/// A warning if the paper or the solids are off, which no curve changes.
fn beyond_curves(sheets: &Sheets, aim: Aim, settings: &Settings) -> Result<Option<String>> {
    let verdict = sheets.verify(aim, &settings.tolerances()?)?;
    let checks = verdict.verification().checks.iter();
    let off =
        checks.filter(|check| matches!(check.item, Item::Paper | Item::Solid) && !check.passed());
    let names: Vec<&str> = off.map(|check| check.name.as_str()).collect();
    Ok((!names.is_empty()).then(|| {
        format!(
            "curves cannot mend what is also off the press: {}; see `icas-sep verify`",
            listed(&names)
        )
    }))
}

/// A few points of each curve, as a table.
fn overview(curves: &Curves) -> String {
    let row = |name: &str, cells: [String; SHOWN.len()]| [&[name.to_owned()], &cells[..]].concat();
    let mut rows = vec![row("in the file", SHOWN.map(|area| format!("{area}%")))];
    for (ink, curve) in curves.iter() {
        rows.push(row(
            ink,
            SHOWN.map(|area| fixed(100.0 * curve.apply(area / 100.0), 1)),
        ));
    }
    columns(&rows, 1)
}
