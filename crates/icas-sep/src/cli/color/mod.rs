//! `icas-sep color`.

mod answers;
mod listing;

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use icas_profile::{Intent, Matcher};

use super::flags::flags;
use super::groups::{ForceFlag, InkFlags, PressFlags, PrintFlags};
use super::{Context, Exit, Failure, Result, console, idle, presses};
use crate::Files;
use crate::color::{ColorError, ColorList, LinearSpace, Model, Notation, RgbSpace};
use crate::files::has_extension;
use crate::output::Stream;
use crate::settings::Settings;
use listing::Listing;

/// Up to a few million colours.
const LARGEST_LIST: usize = 16 << 20;

flags! {
    struct IntentFlag {
        /// Use absolute for Lab values that were measured on a printed sample [default: relative]
        #[arg(help_heading = "Colour")]
        intent: Option<Intent>,
    }
}

#[derive(clap::Args)]
pub(super) struct Args {
    /// '#ff6600' (quoted, or without the #), 255,102,0, 'lab(63,58,72)', a name in --spot-library, or a list:
    /// CSV, CGATS, ASE, ACB, CxF or a named-colour profile (- for stdin)
    #[arg(
        value_name = "COLOUR|LIST",
        required = true,
        allow_negative_numbers = true
    )]
    colors: Vec<String>,

    /// Convert instead of matching: lab, xyz, srgb, adobe-rgb, display-p3, prophoto, icas, hsi,
    /// ohta, yuv, yiq, ycrcb, photoycc, yes, lpy, or lch for Lch(py)
    #[arg(long, value_name = "SPACE", value_parser = model)]
    to: Option<Model>,

    /// The space of three bare numbers, out of those of --to [default: RGB from 0 to 255]
    #[arg(long, value_name = "SPACE", value_parser = model)]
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

    #[command(flatten)]
    force: ForceFlag,
    #[command(flatten)]
    print: PrintFlags,
    #[command(flatten)]
    press: PressFlags,
    #[command(flatten)]
    intent: IntentFlag,

    /// Use black point compensation, to get the inks that the colour has in a separated picture
    #[arg(long, help_heading = "Colour")]
    bpc: bool,

    #[command(flatten)]
    inks: InkFlags,
}

pub(super) fn rgb_space(name: &str) -> std::result::Result<RgbSpace, &'static str> {
    RgbSpace::named(name).ok_or("the RGB spaces are srgb, adobe-rgb, display-p3 and prophoto")
}

fn model(name: &str) -> std::result::Result<Model, String> {
    Model::named(name).ok_or_else(|| {
        let rgb = RgbSpace::ALL.iter().map(RgbSpace::name);
        let names = rgb.chain(LinearSpace::ALL.iter().map(LinearSpace::name));
        let names: Vec<_> = names
            .map(|name| name.to_lowercase().replace(' ', "-"))
            .collect();
        format!("the spaces are lab, xyz, lpy, lch, {}", names.join(", "))
    })
}

pub(super) fn run(args: &Args, context: &mut Context) -> Result<()> {
    let mut settings = context.settings(&[
        &args.force,
        &args.print,
        &args.press,
        &args.intent,
        &args.inks,
    ]);
    let files = &mut context.files;
    if let Some(path) = &args.output
        && !has_extension(path, "csv")
    {
        let refusal = "the list is written as CSV; end the name in .csv, or use --json";
        return Err(Failure::in_file(path, Failure::usage(refusal)));
    }
    let colors = args.read(&settings, files)?;
    if let Some(model) = args.to {
        let listing = answers::converted(&colors, model, &args.rgb);
        return args.print(&listing, &settings, files);
    }
    let press = presses::load(&settings, files)?;
    presses::warn_of_assumed_limit(&press, &settings);
    console::notices(&settings, &idle::color_flags(&settings));
    settings.no_bpc = !args.bpc;
    let options = settings.options()?;
    let matcher = Matcher::new(&press, &options)?;
    let listing = answers::matched(&colors, &press, &options, &matcher);
    args.print(&listing, &settings, files)
}

impl Args {
    fn read(&self, settings: &Settings, files: &mut Files) -> Result<ColorList> {
        let mut notation = Notation::default();
        notation.rgb = self.rgb;
        notation.bare = self.from;
        // Three numbers that the shell has parted are one colour. Six digits are hex.
        let is_number =
            |word: &String| word.parse::<f64>().is_ok() && notation.color(word).is_err();
        let words = match &self.colors[..] {
            three @ [_, _, _] if three.iter().all(is_number) => vec![three.join(" ")],
            words => words.to_vec(),
        };
        let mut colors = ColorList::default();
        let library = settings.load_spot_library(files)?;
        for word in &words {
            if let Some(swatch) = library.find(word) {
                let assumed = colors.push_swatches(std::slice::from_ref(swatch), &notation)?;
                console::notices(settings, &[assumed, library.notices(word)].concat());
                continue;
            }
            let path = Path::new(word);
            let bytes = match notation.color(word) {
                Ok(color) => {
                    colors.push("", &color)?;
                    continue;
                }
                _ if word == "-" => standard_input()?,
                _ if path.exists() => files.read(path)?,
                Err(ColorError::Unknown(_)) if has_extension(path, "csv") => files.read(path)?,
                Err(ColorError::Unknown(_)) if !library.is_empty() => {
                    return Err(Failure::usage(format!(
                        "{word:?} is neither a colour nor a name in the library"
                    )));
                }
                Err(cause) => return Err(Failure::from(cause).with_exit(Exit::Usage)),
            };
            if bytes.len() > LARGEST_LIST {
                let refusal = format!("the list is over {} MiB; split it", LARGEST_LIST >> 20);
                return Err(Failure::in_file(path, Failure::new(refusal)));
            }
            let notices = colors.read(&bytes, &notation);
            let notices = notices.map_err(|cause| Failure::in_file(path, cause))?;
            let notices = notices.iter().map(|notice| format!("{word}: {notice}"));
            console::notices(settings, &Vec::from_iter(notices));
        }
        Ok(colors)
    }

    fn print(&self, listing: &Listing, settings: &Settings, files: &Files) -> Result<()> {
        match &self.output {
            Some(path) => {
                files.check_output(path, settings.force)?;
                save(listing, path, settings.force)?;
                let line = format!("{} -> {}", listing.heading, path.display());
                console::result(settings, &[line], listing)
            }
            None if self.csv => console::stream(|out| listing.write_csv(out)),
            None if settings.json => console::json(listing),
            // The rows are the answer, and not a remark for --quiet to silence.
            None => console::stream(|out| listing.write_lines(out)),
        }
    }
}

fn save(listing: &Listing, path: &Path, replace: bool) -> Result<()> {
    struct Appending(Stream);

    impl Write for Appending {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0.append(bytes).map_err(io::Error::other)?;
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let mut file = Appending(Stream::create(path, replace)?);
    if !listing.is_ascii() {
        // Without the mark, Excel reads UTF-8 in the local code page.
        file.write_all("\u{FEFF}".as_bytes())?;
    }
    listing.write_csv(&mut file)?;
    Ok(file.0.finish()?)
}

fn standard_input() -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    io::stdin()
        .take(LARGEST_LIST as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}
