//! Converts a PDF for a built-in press, and prints what was done.
//!
//! `cargo run -p icas-pdf --example convert -- job.pdf out.pdf fogra55 [spots] [keep] [pdfx]`
//!
//! Tables are kept in the folder that `ICAS_CACHE` names, if it is set.

use std::error::Error;
use std::fs::File;

use icas_pdf::{Conversion, Document, Settings, Spots};
use icas_profile::{Cache, Cmyk, Press};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [input, output, press, words @ ..] = &arguments[..] else {
        return Err("give the input, the output and a press".into());
    };
    let mut settings = Settings::default();
    for word in words {
        match word.as_str() {
            "spots" => settings.spots = Spots::Convert,
            "keep" => settings.options.cmyk = Cmyk::Keep,
            "pdfx" => settings.pdfx = true,
            _ => return Err(format!("{word:?} is not spots, keep or pdfx").into()),
        }
    }
    if let Some(folder) = std::env::var_os("ICAS_CACHE") {
        settings.options.cache = Cache::in_folder(folder);
    }

    let press = Press::built_in(press)?;
    let document = Document::open(input)?;
    let report = Conversion::new(&document, &press, &settings).write(&mut File::create(output)?)?;
    for spot in &report.spots {
        println!("{}: {:?}", spot.name, spot.fate);
    }
    for warning in &report.warnings {
        println!("warning: {warning}");
    }
    Ok(())
}
