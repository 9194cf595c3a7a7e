//! `icas-sep color`.

mod table;

use std::io::Read;
use std::path::{Path, PathBuf};

use icas_core::Lab;
use icas_core::spaces::RgbSpace;
use icas_profile::{Intent, Match, Matcher, Options, Press};
use serde_json::{Value, json};

use super::args::{self, INTENTS, InkingArgs, PressArgs, PrintArgs, one_of, word_for};
use super::proof::has_extension;
use super::{Failure, Files, Result, console};
use crate::color::{Model, Named, Notation, ValueError, read_list};
use crate::page::text::rounded;
use crate::report::compensates;
use table::{Cell, Table};

/// Some hundred thousand colours.
const LARGEST_LIST: usize = 16 << 20;

#[derive(clap::Args)]
pub(super) struct Args {
    /// '#ff6600' (quoted, or without the #), 255,102,0, 'lab(63,58,72)', or a CSV list (- for stdin)
    #[arg(
        value_name = "COLOUR|LIST",
        required = true,
        allow_negative_numbers = true
    )]
    colors: Vec<String>,

    /// Convert instead of matching: lab, xyz, srgb, adobe-rgb, display-p3, prophoto, icas, hsi,
    /// ohta, yuv, yiq, ycrcb, photoycc, yes, lpy, or lch for Lch(py)
    #[arg(long, value_name = "SPACE", value_parser = Model::named)]
    to: Option<Model>,

    /// The space of three bare numbers, out of those of --to [default: RGB from 0 to 255]
    #[arg(long, value_name = "SPACE", value_parser = Model::named)]
    from: Option<Model>,

    /// The RGB space of hex and RGB values, and the one that YUV, Lpy and their kin are built on
    #[arg(long, value_name = "SPACE", default_value = "srgb", value_parser = rgb_space)]
    rgb: RgbSpace,

    /// Print the result as CSV
    #[arg(long)]
    csv: bool,

    /// Write the result to a CSV file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Replace an existing file (never an input)
    #[arg(short, long)]
    force: bool,

    #[command(flatten)]
    print: PrintArgs,

    #[command(flatten)]
    press: PressArgs,

    /// Use absolute for Lab values that were measured on a printed sample
    #[arg(long, default_value = "relative", value_parser = one_of(INTENTS), help_heading = "Colour")]
    intent: Intent,

    /// Use black point compensation, to get the inks that the colour has in a separated picture
    #[arg(long, help_heading = "Colour")]
    bpc: bool,

    #[command(flatten)]
    inking: InkingArgs,
}

pub(super) fn rgb_space(name: &str) -> std::result::Result<RgbSpace, &'static str> {
    RgbSpace::named(name).ok_or("the RGB spaces are srgb, adobe-rgb, display-p3 and prophoto")
}

/// The answer in each of its forms.
struct Answer<'a> {
    heading: String,
    table: Table<'a>,
    json: Value,
}

pub(super) fn run(args: &Args, files: &mut Files) -> Result<()> {
    if let Some(path) = args
        .output
        .as_ref()
        .filter(|path| !has_extension(path, "csv"))
    {
        let path = path.display();
        return Err(Failure::usage(format!(
            "{path}: the list is written as CSV; end the name in .csv, or use --json"
        )));
    }
    let colors = args.read(files)?;
    let answer = match args.to {
        Some(model) => converted(&colors, model, &args.rgb),
        None => {
            let press = args.press.load(files)?;
            let mut options = args.inking.options(args.press.cache());
            options.intent = args.intent;
            args.print.notices(&args::idle_options(&options));
            options.black_point_compensation = args.bpc;
            matched(&colors, &press, &options)?
        }
    };
    let lines = match &args.output {
        Some(path) => {
            let csv = answer.table.csv()?;
            // Without the mark, Excel reads UTF-8 in the local code page.
            let mark = if csv.is_ascii() { "" } else { "\u{FEFF}" };
            files.write(path, &[mark.as_bytes(), &csv].concat(), args.force)?;
            vec![format!("{} -> {}", answer.heading, path.display())]
        }
        None if args.csv => return console::raw(&answer.table.csv()?),
        None => [vec![answer.heading], answer.table.lines()].concat(),
    };
    match (args.print.json, &args.output) {
        // The table is the answer, and not a remark for --quiet to silence.
        (false, None) => console::lines(lines),
        _ => args.print.result(&lines, &answer.json),
    }
}

impl Args {
    fn read(&self, files: &mut Files) -> Result<Vec<Named>> {
        let notation = Notation {
            rgb: self.rgb,
            bare: self.from,
        };
        // Three numbers that the shell has parted are one colour. Six digits are hex.
        let is_number =
            |word: &String| word.parse::<f64>().is_ok() && notation.color(word).is_err();
        let words = match &self.colors[..] {
            three @ [_, _, _] if three.iter().all(is_number) => vec![three.join(" ")],
            words => words.to_vec(),
        };
        let mut colors = Vec::new();
        for word in &words {
            let path = Path::new(word);
            let bytes = match notation.color(word) {
                Ok(color) => {
                    colors.push(Named {
                        name: String::new(),
                        color,
                    });
                    continue;
                }
                _ if word == "-" => standard_input()?,
                _ if path.exists() => files.read(path)?,
                Err(ValueError::Unknown(_)) if has_extension(path, "csv") => files.read(path)?,
                Err(cause) => return Err(Failure::usage(cause)),
            };
            if bytes.len() > LARGEST_LIST {
                let limit = LARGEST_LIST >> 20;
                return Err(Failure::in_file(
                    path,
                    format!("the list is over {limit} MiB; split it"),
                ));
            }
            let list =
                read_list(&bytes, &notation).map_err(|cause| Failure::in_file(path, cause))?;
            let notices = list
                .notices
                .iter()
                .map(|notice| format!("{word}: {notice}"));
            self.print.notices(&notices.collect::<Vec<_>>());
            colors.extend(list.colors);
        }
        Ok(colors)
    }
}

fn standard_input() -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::io::stdin()
        .take(LARGEST_LIST as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn lab(color: Lab) -> [f64; 3] {
    <[f64; 3]>::from(color).map(|value| rounded(value, 2))
}

fn converted<'a>(colors: &'a [Named], model: Model, rgb: &RgbSpace) -> Answer<'a> {
    let values = |named: &Named| model.values(named.color.lab, rgb).into_iter();
    let record = |named: &Named| {
        let values: Vec<f64> = values(named).map(|value| rounded(value, 6)).collect();
        json!({"name": named.name, "color": named.color.given, "values": values})
    };
    let row = |named| {
        values(named)
            .map(|value| Cell::Number(value, model.decimals()))
            .collect()
    };
    let name = model.name();
    Answer {
        heading: match model {
            Model::Lab | Model::Xyz => format!("{name}, under D50"),
            Model::Rgb(_) => format!("{name}, from 0 to 255 and not clipped"),
            Model::Matrix(_) => format!("{name}, of {} from 0 to 1", rgb.name()),
            Model::Lpy | Model::Lch => format!("{name}, of linear {}", rgb.name()),
        },
        table: Table {
            colors,
            head: model
                .channels()
                .iter()
                .map(|&name| [name; 2].map(String::from))
                .collect(),
            rows: colors.iter().map(row).collect(),
        },
        json: json!({
            "space": name,
            "channels": model.channels(),
            "colors": colors.iter().map(record).collect::<Vec<_>>(),
        }),
    }
}

fn matched<'a>(colors: &'a [Named], press: &Press, options: &Options) -> Result<Answer<'a>> {
    let matcher = Matcher::new(press, options)?;
    let matches: Vec<Match> = colors
        .iter()
        .map(|named| matcher.find(named.color.lab))
        .collect();
    let error = |named: &Named, found: &Match| found.printed.delta_e(named.color.lab);
    let total = |found: &Match| 100.0 * found.areas.iter().sum::<f64>();

    let inks = press
        .inks()
        .iter()
        .map(|ink| [ink.letter().into(), ink.name().into()]);
    let rest = [
        ["Total", "total_ink"],
        ["L*", "printed_L"],
        ["a*", "printed_a"],
        ["b*", "printed_b"],
        ["ΔE00", "delta_e00"],
        ["In gamut", "in_gamut"],
    ];
    let row = |(named, found): (&Named, &Match)| {
        let areas = found
            .areas
            .iter()
            .map(|area| 100.0 * area)
            .chain([total(found)]);
        let mut cells: Vec<Cell> = areas.map(|area| Cell::Number(area, 1)).collect();
        cells.extend(lab(found.printed).map(|value| Cell::Number(value, 2)));
        cells.push(Cell::Number(error(named, found), 2));
        cells.push(Cell::Text(if found.in_gamut { "yes" } else { "no" }.into()));
        cells
    };
    let record = |(named, found): (&Named, &Match)| {
        json!({
            "name": named.name,
            "color": named.color.given,
            "lab": lab(named.color.lab),
            "recipe": found.areas.iter().map(|area| rounded(100.0 * area, 2)).collect::<Vec<_>>(),
            "total_ink": rounded(total(found), 2),
            "printed_lab": lab(found.printed),
            "delta_e": rounded(error(named, found), 2),
            "in_gamut": found.in_gamut,
        })
    };
    let intent = word_for(INTENTS, options.intent);
    let compensation = if compensates(options) {
        "with"
    } else {
        "without"
    };
    Ok(Answer {
        heading: format!(
            "{}, {intent} intent, {compensation} black point compensation",
            press.name()
        ),
        table: Table {
            colors,
            head: inks
                .chain(rest.map(|titles| titles.map(String::from)))
                .collect(),
            rows: colors.iter().zip(&matches).map(row).collect(),
        },
        json: json!({
            "press": press.name(),
            "inks": press.inks().iter().map(|ink| ink.name()).collect::<Vec<_>>(),
            "intent": intent,
            "black_point_compensation": compensates(options),
            "colors": colors.iter().zip(&matches).map(record).collect::<Vec<_>>(),
        }),
    })
}
