//! `icas-sep fit`.

use std::path::{Path, PathBuf};

use icas_profile::{Fit, Lab, MeasurementError, Measurements, Percent, Press, Suspect};
use serde_json::{Value, json};

use super::flags::flags;
use super::groups::{ForceFlag, PrintFlags, ThreadFlag};
use super::presses::{self, describe, lab};
use super::{Context, Failure, Result, console, start_threads};
use crate::settings::Settings;
use crate::text::rounded;

flags! {
    struct Flags {
        /// Keep only these inks: letters (CMYKOG), or names with commas between
        inks: Option<String>,

        /// The press's usual ink limit [default: the data's, else 300, or 240 for newsprint]
        #[arg(value_name = "PERCENT")]
        ink_limit: Option<Percent>,
    }
}

#[derive(clap::Args)]
pub(super) struct Args {
    /// Measurements (CGATS, CxF3 or CSV), a chart's reference file, or an ICC output profile
    data: PathBuf,

    /// The measurements, if DATA has only the chart's ink values
    measured: Option<PathBuf>,

    /// The press file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    #[command(flatten)]
    force: ForceFlag,

    /// What to call the press [default: what the data says, else the output's name]
    #[arg(long, value_parser = clap::builder::NonEmptyStringValueParser::new())]
    name: Option<String>,

    #[command(flatten)]
    flags: Flags,
    #[command(flatten)]
    print: PrintFlags,

    #[command(flatten)]
    threads: ThreadFlag,
}

/// A press, and what is known about the chart that it came from.
struct Fitted {
    press: Press,
    chart: Option<Measurements>,
    suspects: Vec<Suspect>,
}

pub(super) fn run(args: &Args, context: &mut Context) -> Result<()> {
    let settings = context.settings(&[&args.force, &args.flags, &args.print, &args.threads]);
    let files = &mut context.files;
    start_threads(&settings)?;
    let data = files.read(&args.data)?;
    let measured = args
        .measured
        .as_deref()
        .map(|path| files.read(path))
        .transpose()?;
    files.check_output(&args.output, settings.force)?;

    let mut fitted = args.fit(&data, measured.as_deref())?;
    fitted.press = args.adjusted(&fitted, &settings)?;
    let output = &args.output;
    files.write(output, &fitted.press.to_bytes(), settings.force)?;
    let press = &fitted.press;
    presses::warn_of_assumed_limit(press, &settings);
    let warnings = press.warnings().iter().map(String::as_str);
    for warning in warnings.chain(press.misread_warning()) {
        console::warning(format!("{}: {warning}", press.name()));
    }
    console::result(&settings, &fitted.lines(output), &fitted.json(output))
}

impl Args {
    fn fit(&self, data: &[u8], measured: Option<&[u8]>) -> Result<Fitted> {
        let is_profile = data.get(36..40) == Some(b"acsp");
        let is_press_file = Press::is_press_file(data);
        let chart = match measured {
            None if is_profile || is_press_file => {
                let press = Press::from_bytes(data).map_err(|cause| self.fault(cause))?;
                return Ok(Fitted {
                    press,
                    chart: None,
                    suspects: Vec::new(),
                });
            }
            None => Measurements::parse(data),
            Some(measured) => Measurements::parse_pair(data, measured),
        };
        let chart = chart.map_err(|cause| match (cause, &self.measured) {
            (MeasurementError::InFile { index, error, .. }, Some(measured)) => {
                Failure::in_file(if index == 0 { &self.data } else { measured }, *error)
            }
            (cause, _) => self.fault(cause),
        })?;
        let Fit {
            press, suspects, ..
        } = Fit::new(&chart).map_err(|cause| self.fault(cause))?;
        Ok(Fitted {
            press,
            chart: Some(chart),
            suspects,
        })
    }

    /// A fault that lies in the data as a whole.
    fn fault(&self, cause: impl Into<Failure>) -> Failure {
        let cause = cause.into();
        match &self.measured {
            Some(measured) => Failure::new(format!(
                "{} with {}: {cause}",
                self.data.display(),
                measured.display()
            )),
            None => Failure::in_file(&self.data, cause),
        }
    }

    fn adjusted(&self, fitted: &Fitted, settings: &Settings) -> Result<Press> {
        let chosen = settings.choose_inks(fitted.press.clone());
        let mut press = chosen.map_err(|cause| self.fault(cause))?;
        if let Some(limit) = settings.ink_limit {
            press = press.with_ink_limit(limit)?;
        }
        let nameless = fitted
            .chart
            .as_ref()
            .is_some_and(|chart| chart.name().is_none());
        let stem = self.output.file_stem().filter(|_| nameless);
        if let Some(name) = self.name.as_deref().or(stem.and_then(|stem| stem.to_str())) {
            press = press.named(name, fitted.press.description());
        }
        Ok(press)
    }
}

fn shown(color: Lab) -> String {
    let [l, a, b] = lab(color);
    format!("{l:6.2} {a:7.2} {b:7.2}")
}

impl Fitted {
    fn lines(&self, output: &Path) -> Vec<String> {
        let press = &self.press;
        let mut lines = vec![format!("{} -> {}", press.name(), output.display())];
        lines.extend(
            self.chart
                .as_ref()
                .map(|chart| format!("  patches    {}", chart.patches().len())),
        );
        lines.push(match press.fit_error() {
            Some(error) => format!(
                "  error      ΔE00 mean {:.2}, 95% within {:.2}, worst {:.2}, on {} patches left out of the fit",
                error.mean, error.p95, error.max, error.patches
            ),
            None if self.chart.is_some() => "  error      unknown: no patch could be left out of the fit".into(),
            None => "  error      unknown: there are no measurements to check it against".into(),
        });
        lines.push(format!("  ink limit  {}", press.ink_limit()));

        let width = press
            .inks()
            .iter()
            .map(|ink| ink.name().chars().count())
            .fold(8, usize::max);
        lines.push(format!(
            "    {:width$} {:>6} {:>7} {:>7} {:>6}",
            "", "L*", "a*", "b*", "γ"
        ));
        lines.push(format!("    {:width$} {}", "Paper", shown(press.paper())));
        lines.extend(press.inks().iter().map(|ink| {
            let solid = shown(press.to_absolute(ink.solid()));
            format!(
                "  {} {:width$} {solid} {:6.2}",
                ink.letter(),
                ink.name(),
                ink.gamma()
            )
        }));

        if !self.suspects.is_empty() {
            lines.push("These patches look misread, and were left out. Measure them again:".into());
        }
        lines.extend(self.suspects.iter().map(
            |Suspect {
                 patch, expected, ..
             }| {
                let line = patch
                    .line
                    .map(|line| format!(", line {line}"))
                    .unwrap_or_default();
                format!(
                    "  patch {}{line}: measured Lab {}, expected {}, ΔE00 {:.1}",
                    patch.id,
                    shown(patch.lab),
                    shown(*expected),
                    expected.delta_e(patch.lab)
                )
            },
        ));
        lines
    }

    fn json(&self, output: &Path) -> Value {
        let suspect = |Suspect {
                           patch, expected, ..
                       }: &Suspect| {
            json!({
                "id": patch.id,
                "line": patch.line,
                "measured": lab(patch.lab),
                "expected": lab(*expected),
                "delta_e": rounded(expected.delta_e(patch.lab), 2),
            })
        };
        let mut result = describe(&self.press);
        let warnings = self.press.warnings().iter().map(String::as_str);
        let own = [self.press.misread_warning(), self.press.ink_limit_warning()];
        result["warnings"] = warnings.chain(own.into_iter().flatten()).collect();
        result["output"] = json!(output.to_string_lossy());
        result["patches"] = json!(self.chart.as_ref().map(|chart| chart.patches().len()));
        result["misread"] = self.suspects.iter().map(suspect).collect();
        result
    }
}
