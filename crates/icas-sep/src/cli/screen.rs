//! `icas-sep screen`, and the flags and figures of screening that `separate` shares.

use std::path::PathBuf;

use icas_profile::screen::{Angles, Dot, Method, Screen};
use serde_json::{Value, json};

use super::flags::{Group, flags};
use super::groups::{ForceFlag, PageFlag, PressFlags, PrintFlags, ThreadFlag};
use super::{Context, Result, console, start_threads};
use crate::Compression;
use crate::screen::{InkZones, Screened, Separation};
use crate::settings::value::Value as _;
use crate::settings::{
    Length, Settings, Simd, UnderbaseFrom, UnderbaseTone, ValueError, Word, unequal_dpi,
};
use crate::text::{printable, rounded};

/// Under its own name, clap would take a `Vec` for a flag that is given many times.
type Names = Vec<String>;

flags! {
    // What happens between the separation and the platesetter.
    pub(super) struct PlateFlags {
        /// Plate curves to apply after the ink limit: ISO 18620 (.ted), CSV or Argyll .cal
        #[arg(value_name = "FILE", help_heading = "Plates")]
        curves: Option<PathBuf>,

        /// Write a screened 1-bit TIFF for each ink: job(Cyan).tif and so on
        #[arg(value_name = "KIND", help_heading = "Plates")]
        screen: Option<Method>,

        /// The ruling of an AM or hybrid screen, in lines an inch [default: 175]
        #[arg(help_heading = "Plates")]
        lpi: Option<f64>,

        /// The shape of its dots [default: round]
        #[arg(value_name = "SHAPE", help_heading = "Plates")]
        dot: Option<Dot>,

        /// The side of an FM dot, or of the smallest hybrid dot, in plate pixels [default: about 20 or 30 µm]
        #[arg(value_name = "PIXELS", help_heading = "Plates")]
        dot_size: Option<usize>,

        /// Degrees anticlockwise: 15,75,0,45 in the order of the inks, or Cyan=75,Magenta=15 [default: by the inks that overlap]
        #[arg(value_name = "LIST", allow_hyphen_values = true, help_heading = "Plates")]
        angles: Option<Angles>,

        /// Invert the screened plates
        #[arg(help_heading = "Plates")]
        negative: bool,

        /// Flip the screened plates from left to right
        #[arg(help_heading = "Plates")]
        mirror: bool,

        /// Make colours that meet overlap by this much, such as 0.1mm, 0.25pt or 0.004in
        #[arg(value_name = "WIDTH", help_heading = "For the press")]
        trap: Option<Length>,

        /// The trap under black, and how far a rich black's other inks keep from its edge [default: --trap]
        #[arg(value_name = "WIDTH", help_heading = "For the press")]
        trap_black: Option<Length>,

        /// Add a margin with trim and registration marks, the plates' names and a colour bar
        #[arg(help_heading = "For the press")]
        marks: bool,

        /// Write only these plates: names, or the letters of the press's inks, with commas between
        #[arg(value_name = "NAMES", help_heading = "For the press")]
        only_plates: Option<Names>,

        /// Leave out the plates on which nothing prints
        #[arg(help_heading = "For the press")]
        skip_blank: bool,

        /// Leave out the plates of die lines and other guides
        #[arg(help_heading = "For the press")]
        skip_guides: bool,

        /// Give each plate's coverage for this many ink keys across the page
        #[arg(value_name = "N", help_heading = "For the press")]
        ink_zones: Option<usize>,

        /// Make a white plate of this name under whatever prints
        #[arg(value_name = "NAME", help_heading = "White")]
        underbase: Option<String>,

        /// Put it under all that is painted (by alpha, or a PDF's objects), or only under ink [default: painted]
        #[arg(value_name = "WHAT", help_heading = "White")]
        underbase_from: Option<UnderbaseFrom>,

        /// Make it solid, or as light as the colour and absent under black, for dark cloth [default: solid]
        #[arg(value_name = "TONE", help_heading = "White")]
        underbase_tone: Option<UnderbaseTone>,

        /// Draw it back from its edges by this much, such as 0.3mm, where colour covers it
        #[arg(value_name = "LENGTH", help_heading = "White")]
        choke: Option<Length>,
    }
}

// One flag sets two settings, which `flags!` cannot say.
#[derive(clap::Args)]
pub(super) struct ResolutionFlags {
    /// The platesetter's resolution, such as 2400, or 1440x720 across and down; a screen needs it
    #[arg(long, value_name = "DPI", value_parser = resolution, help_heading = "Plates")]
    plate_dpi: Option<(f64, Option<f64>)>,

    /// Its resolution down the page, if that differs
    #[arg(long, value_name = "DPI", help_heading = "Plates")]
    plate_dpi_down: Option<f64>,
}

fn resolution(text: &str) -> std::result::Result<(f64, Option<f64>), ValueError> {
    Ok(match unequal_dpi(text) {
        Some([across, down]) => (f64::parse(across)?, Some(f64::parse(down)?)),
        None => (f64::parse(text)?, None),
    })
}

impl Group for ResolutionFlags {
    fn apply(&self, file: &Settings, _: &clap::ArgMatches, settings: &mut Settings) {
        let (across, down) = match self.plate_dpi {
            Some((across, down)) => (Some(across), down),
            None => (file.plate_dpi, file.plate_dpi_down),
        };
        settings.plate_dpi = across;
        settings.plate_dpi_down = self.plate_dpi_down.or(down);
    }
}

flags! {
    struct Flags {
        /// The separation's resolution, which sets its size on the plate [default: the file's]
        dpi: Option<f64>,

        /// The compression of the plates [default: g4, or lzw for FM]
        #[arg(value_name = "KIND", help_heading = "Plates")]
        compression: Option<Compression>,

        /// The instruction set [default: auto]
        #[arg(value_name = "SET", help_heading = "Speed")]
        simd: Option<Simd>,
    }
}

#[derive(clap::Args)]
#[command(mut_arg("screen", |arg| arg.help("The kind of screen [default: am]")))]
#[command(mut_arg("curves", |arg| arg.help("Plate curves to apply: ISO 18620 (.ted), CSV or Argyll .cal")))]
#[command(mut_arg("press", |arg| arg.help("The press whose inks and ink limit traps and marks go by [default: fogra51]")))]
pub(super) struct Args {
    /// One separation, or the grey plates of one: job(Cyan).tif and so on
    #[arg(value_name = "SEPARATION", required = true)]
    inputs: Vec<PathBuf>,

    /// The name of the plates: job.tif gives job(Cyan).tif and so on
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    #[command(flatten)]
    force: ForceFlag,
    #[command(flatten)]
    page: PageFlag,
    #[command(flatten)]
    print: PrintFlags,
    #[command(flatten)]
    plates: PlateFlags,
    #[command(flatten)]
    resolution: ResolutionFlags,
    #[command(flatten)]
    flags: Flags,
    #[command(flatten)]
    press: PressFlags,
    #[command(flatten)]
    threads: ThreadFlag,
}

pub(super) fn run(args: &Args, context: &mut Context) -> Result<()> {
    let mut settings = context.settings(&[
        &args.force,
        &args.page,
        &args.print,
        &args.plates,
        &args.resolution,
        &args.flags,
        &args.press,
        &args.threads,
    ]);
    settings.screen.get_or_insert(Method::Am);
    let platesetter = settings.platesetter()?.expect("there is a screen");
    let files = &mut context.files;
    start_threads(&settings)?;
    console::notices(&settings, &idle(&settings));
    let made = Separation::new(&args.inputs)
        .page(settings.page)
        .dpi(settings.dpi)
        .curves(settings.load_curves(files)?)
        .replace(settings.force)
        .finishing(&settings)
        .screen(&args.output, &platesetter, files)?;
    made.notices.iter().for_each(console::warning);

    let names =
        |paths: &[PathBuf]| Vec::from_iter(paths.iter().map(|path| path.display().to_string()));
    let inputs = names(&args.inputs);
    let outputs = names(&made.files);
    let seconds = made.elapsed.as_secs_f64();
    let mut lines = vec![format!("{} -> {}", inputs.join(", "), outputs.join(", "))];
    lines.extend(self::lines(&made.plates));
    lines.extend(zone_lines(&made.ink_zones));
    let backend = made.plates.screening.backend;
    lines.push(format!("  time       {seconds:.3} s, {backend} back end"));
    let result = json!({
        "inputs": inputs,
        "outputs": outputs,
        "screen": describe(&made.plates),
        "ink_zones": describe_zones(&made.ink_zones),
        "seconds": rounded(seconds, 4),
        "warnings": made.notices,
        "warning_details": super::separate::summary::details(&made.remarks),
    });
    console::result(&settings, &lines, &result)
}

/// A notice for each flag of screening that has no effect beside the others.
pub(super) fn idle(settings: &Settings) -> Vec<String> {
    let has_grid = settings.screen.is_some_and(|method| method != Method::Fm);
    let has_dot_size = settings.screen.is_some_and(|method| method != Method::Am);
    let screens = settings.screen.is_some();
    let flags = [
        ("plate-dpi", settings.plate_dpi.is_some() && !screens),
        ("lpi", settings.lpi.is_some() && !has_grid),
        ("dot", settings.dot.is_some() && !has_grid),
        ("angles", settings.angles.is_some() && !has_grid),
        ("dot-size", settings.dot_size.is_some() && !has_dot_size),
        ("negative", settings.negative && !screens),
        ("mirror", settings.mirror && !screens),
        ("depth", settings.depth.is_some() && screens),
    ];
    let why = match settings.screen {
        Some(method) => format!("with --screen {}", method.word()),
        None => "without --screen".to_owned(),
    };
    let idle = flags.into_iter().filter(|&(_, idle)| idle);
    let mut notices: Vec<_> = idle
        .map(|(flag, _)| format!("--{flag} has no effect {why}"))
        .collect();
    if settings.compression == Some(Compression::Group4) && !screens {
        notices.push(format!("--compression g4 is lzw {why}"));
    }
    for (flag, is_given) in [
        ("underbase-from", settings.underbase_from.is_some()),
        ("underbase-tone", settings.underbase_tone.is_some()),
        ("choke", settings.choke.is_some()),
    ] {
        if is_given && settings.underbase.is_none() {
            notices.push(format!("--{flag} has no effect without --underbase"));
        }
    }
    if settings.trap_black.is_some() && settings.trap.is_none() {
        notices.push("--trap-black has no effect without --trap".into());
    }
    notices
}

/// A line for each plate, with its coverage in percent under each ink key.
pub(super) fn zone_lines(plates: &[InkZones]) -> impl Iterator<Item = String> {
    plates.iter().map(|plate| {
        let zones = Vec::from_iter(plate.zones.iter().map(|zone| format!("{:.0}", zone.0)));
        format!(
            "  ink keys   {}: {}",
            printable(&plate.ink),
            zones.join(" ")
        )
    })
}

/// The same as JSON.
pub(super) fn describe_zones(plates: &[InkZones]) -> Value {
    let plate = |plate: &InkZones| {
        let zones = Vec::from_iter(plate.zones.iter().map(|zone| rounded(zone.0, 2)));
        json!({"ink": plate.ink, "zones": zones})
    };
    plates.iter().map(plate).collect()
}

/// The lines of a summary that describe a set of plates.
pub(super) fn lines(plates: &Screened) -> Vec<String> {
    let screening = &plates.screening;
    let [across, down] = plates.millimetres();
    let dpi = match screening.resolution() {
        [across, down] if across == down => across.to_string(),
        [across, down] => format!("{across} x {down}"),
    };
    let mut form = vec![plates.compression.word()];
    form.extend(plates.negative.then_some("negative"));
    form.extend(plates.mirror.then_some("mirrored"));
    let dots = match (screening.method, plates.dot_microns()) {
        (Method::Fm, Some(side)) => format!("dots of {side:.0} µm"),
        (_, Some(side)) => format!("{} dots of at least {side:.0} µm", screening.dot.word()),
        (_, None) => format!("{} dots", screening.dot.word()),
    };
    let mut lines = vec![
        format!(
            "  plates     {} x {} pixels at {dpi} dpi, {across:.1} x {down:.1} mm, {}",
            plates.width,
            plates.height,
            form.join(", ")
        ),
        format!("  screen     {}, {dots}", screening.method.word()),
    ];
    let angle = |screen: &Screen| {
        Some(format!(
            "{} {:.2}° {:.1} lpi",
            screen.ink(),
            screen.angle()?,
            screen.ruling()?
        ))
    };
    let angles: Option<Vec<String>> = plates.screens.plates().iter().map(angle).collect();
    lines.extend(angles.map(|angles| format!("  angles     {}", angles.join(", "))));
    lines
}

/// A set of plates as JSON.
pub(super) fn describe(plates: &Screened) -> Value {
    let screening = &plates.screening;
    let ink = |screen: &Screen| {
        json!({
            "ink": screen.ink(),
            "angle": screen.angle().map(|degrees| rounded(degrees, 4)),
            "lpi": screen.ruling().map(|lpi| rounded(lpi, 4)),
        })
    };
    json!({
        "method": screening.method.word(),
        "plate_dpi": screening.plate_dpi,
        "plate_dpi_down": screening.resolution()[1],
        "width": plates.width,
        "height": plates.height,
        "dot": (screening.method != Method::Fm).then(|| screening.dot.word()),
        "dot_size": plates.dot_microns().map(|_| screening.smallest_dot()),
        "compression": plates.compression.word(),
        "negative": plates.negative,
        "mirror": plates.mirror,
        "plates": Vec::from_iter(plates.screens.plates().iter().map(ink)),
    })
}
