//! The flags that say how files are separated, whichever way the files are found.

use std::path::{Path, PathBuf};

use crate::batch::Batch;
use crate::cli::flags::{Flag, Group, flags};
use crate::cli::groups::{
    ColorFlags, ForceFlag, InkFlags, PressFlags, PrintFlags, ThreadFlag, ViewFlags,
};
use crate::cli::idle;
use crate::cli::screen::{self, PlateFlags, ResolutionFlags};
use crate::output::Format;
use crate::settings::{FileFormat, Length, Pages, Rasterize, Settings, Simd, Spots, Word};
use crate::{Compression, Depth, PdfX, Percent};

flags! {
    struct AssumeFlags {
        /// The space of RGB inputs with no usable profile, named as for --source-profile [default: srgb]
        #[arg(value_name = "NAME|FILE", value_hint = clap::ValueHint::FilePath, help_heading = "Colour")]
        assume_rgb: Option<PathBuf>,

        /// The same for CMYK inputs [default: the press]
        #[arg(value_name = "NAME|FILE", value_hint = clap::ValueHint::FilePath, help_heading = "Colour")]
        assume_cmyk: Option<PathBuf>,
    }
}

flags! {
    struct OutputFlags {
        /// The format of the files written to a folder [default: pdf for a PDF, else tif]
        #[arg(help_heading = "Output")]
        format: Option<FileFormat>,

        /// Bits for each ink [default: the input's; 16 for floats]
        #[arg(value_name = "BITS", help_heading = "Output")]
        depth: Option<Depth>,

        /// The resolution to record, or at which to render a PDF [default: the input's; 300]
        #[arg(help_heading = "Output")]
        dpi: Option<f64>,

        /// Lossless compression of TIFF files and plates [default: none; for screened plates g4, or lzw for FM]
        #[arg(value_name = "KIND", help_heading = "Output")]
        compression: Option<Compression>,

        /// The quality of JPEG files and of a PDF's photographs, from 1 to 100 [default: 95; in a PDF, lossless]
        #[arg(value_name = "N", help_heading = "Output")]
        quality: Option<usize>,

        /// Write PDF/X-4 or PDF/X-1a, or fail with the reason
        #[arg(value_name = "STANDARD", help_heading = "Output")]
        pdfx: Option<PdfX>,

        /// Keep transparency in TIFF, Photoshop and PDF files, instead of flattening it
        #[arg(help_heading = "Output")]
        keep_alpha: bool,

        /// Leave out the input's paths, XMP, IPTC, EXIF and copyright
        #[arg(help_heading = "Output")]
        strip_metadata: bool,

        /// Write one grey TIFF for each ink: job(Cyan).tif and so on
        #[arg(help_heading = "Output")]
        plates: bool,

        /// Leave out the press's ICC profile
        #[arg(help_heading = "Output")]
        no_embed: bool,
    }
}

/// Under its own name, clap would take a `Vec` for a flag that is given many times.
type Renamings = Vec<(String, String)>;

flags! {
    struct PdfFlags {
        /// A PDF's spots: keep, convert (to the press's inks), or names with commas between [default: keep]
        #[arg(value_name = "WHICH", help_heading = "Spot colours and PDF")]
        spots: Option<Spots>,

        /// Rename spots, which merges those that get one name: 'PANTONE 485 CV=PANTONE 485 C,Gold=Foil'
        #[arg(value_name = "OLD=NEW", help_heading = "Spot colours and PDF")]
        rename_spots: Option<Renamings>,

        /// The most inks in the recipe of a converted spot
        #[arg(value_name = "N", help_heading = "Spot colours and PDF")]
        spot_inks: Option<usize>,

        /// Drop smaller dots from the recipe of a converted spot
        #[arg(value_name = "PERCENT", help_heading = "Spot colours and PDF")]
        spot_min_dot: Option<Percent>,

        /// Make larger dots in that recipe solid
        #[arg(value_name = "PERCENT", help_heading = "Spot colours and PDF")]
        spot_max_dot: Option<Percent>,

        /// Match spots that are given in Lab as an instrument reads them, whatever the intent of the rest
        #[arg(help_heading = "Spot colours and PDF")]
        absolute_spots: bool,

        /// Make a PDF's solid black type, lines and bars overprint, and its white never
        #[arg(help_heading = "For the press")]
        overprint_black: bool,

        /// The largest type that overprints, and twice the widest line or bar [default: 24pt]
        #[arg(value_name = "SIZE", help_heading = "For the press")]
        overprint_size: Option<Length>,

        /// Print a PDF's small type, thin lines and bars in at most this many inks
        #[arg(value_name = "N", help_heading = "For the press")]
        fine_inks: Option<usize>,

        /// The largest type that is small, and twice the widest such line or bar [default: 12pt]
        #[arg(value_name = "SIZE", help_heading = "For the press")]
        fine_size: Option<Length>,

        /// Flatten a PDF's objects where blending would go wrong, or make all pages pictures [default: never]
        #[arg(value_name = "PAGES", help_heading = "Spot colours and PDF")]
        rasterize: Option<Rasterize>,

        /// Black fills at least this wide and high take the rich black of pictures [default: none do]
        #[arg(value_name = "LENGTH", help_heading = "Spot colours and PDF")]
        rich_black: Option<Length>,

        /// Bring a PDF's photographs that are finer than this down to it
        #[arg(value_name = "DPI", help_heading = "Spot colours and PDF")]
        resample: Option<usize>,
    }
}

flags! {
    struct ReportFlags {
        /// The output profile against which the report counts ink saved [default: our medium black]
        #[arg(value_name = "FILE", help_heading = "Preview")]
        compare: Option<PathBuf>,
    }
}

flags! {
    struct ThresholdFlags {
        /// Pictures with fewer pixels an inch are found [default: 150]
        #[arg(value_name = "PPI", help_heading = "Checks, also in reports")]
        min_resolution: Option<f64>,

        /// Thinner lines are hairlines [default: 0.25pt]
        #[arg(value_name = "LENGTH", help_heading = "Checks, also in reports")]
        min_line: Option<Length>,

        /// Thinner lines must be in one ink [default: 0.5pt]
        #[arg(value_name = "LENGTH", help_heading = "Checks, also in reports")]
        thin_line: Option<Length>,

        /// Smaller type must be in one ink [default: 8pt]
        #[arg(value_name = "LENGTH", help_heading = "Checks, also in reports")]
        small_text: Option<Length>,

        /// The bleed that every page needs [default: 3mm, on pages with a trim box]
        #[arg(value_name = "LENGTH", help_heading = "Checks, also in reports")]
        min_bleed: Option<Length>,

        /// A patch of too much ink passes if it is no larger than a square of this side [default: 2mm]
        #[arg(value_name = "LENGTH", help_heading = "Checks, also in reports")]
        speck: Option<Length>,

        /// The ΔE00 from which a colour is far out of gamut [default: 12]
        #[arg(value_name = "DE", help_heading = "Checks, also in reports")]
        gamut_error: Option<f64>,

        /// The job is meant to be black: find the pages that have colour
        #[arg(help_heading = "Checks, also in reports")]
        black_only: bool,
    }
}

flags! {
    struct SpeedFlags {
        /// The instruction set [default: auto]
        #[arg(value_name = "SET", help_heading = "Speed")]
        simd: Option<Simd>,

        /// About how many pixels a thread takes at a time [default: 32768]
        #[arg(value_name = "N", help_heading = "Speed")]
        band_pixels: Option<usize>,
    }
}

// One flag chooses a page or several, so it stands for two settings.
#[derive(clap::Args)]
struct PageFlags {
    /// The page or frame to read, counted from 1. A PDF's may be several, such as 1-4,9,12-
    #[arg(long, value_name = "N", value_parser = Flag::parser(|settings| &mut settings.pages))]
    page: Option<Pages>,

    /// The same as --page
    #[arg(long, value_name = "LIST", conflicts_with = "page")]
    #[arg(value_parser = Flag::parser(|settings| &mut settings.pages))]
    pages: Option<Pages>,
}

impl Group for PageFlags {
    fn apply(&self, file: &Settings, _: &clap::ArgMatches, settings: &mut Settings) {
        let given = self.page.clone().or_else(|| self.pages.clone());
        let chosen = given.or_else(|| file.chosen_pages());
        settings.page = chosen.as_ref().and_then(Pages::single);
        settings.pages = chosen.filter(|_| settings.page.is_none());
    }
}

// Everything that a `Batch` is built from.
#[derive(clap::Args)]
pub(in crate::cli) struct BatchFlags {
    #[command(flatten)]
    force: ForceFlag,
    #[command(flatten)]
    page: PageFlags,
    #[command(flatten)]
    print: PrintFlags,
    #[command(flatten)]
    press: PressFlags,
    #[command(flatten)]
    color: ColorFlags,
    #[command(flatten)]
    assume: AssumeFlags,
    #[command(flatten)]
    inks: InkFlags,
    #[command(flatten)]
    files: OutputFlags,
    #[command(flatten)]
    plates: PlateFlags,
    #[command(flatten)]
    resolution: ResolutionFlags,

    #[command(flatten)]
    pdf: PdfFlags,

    /// Also write a soft proof (.png); {} in the name stands for each separation's
    #[arg(long, value_name = "FILE", help_heading = "Preview")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    view: ViewFlags,
    /// Also write a report (.html or .json; give it twice for both); {} as for --proof
    #[arg(long, value_name = "FILE", help_heading = "Preview")]
    report: Vec<PathBuf>,
    #[command(flatten)]
    comparison: ReportFlags,
    #[command(flatten)]
    thresholds: ThresholdFlags,

    #[command(flatten)]
    threads: ThreadFlag,
    #[command(flatten)]
    speed: SpeedFlags,
}

impl BatchFlags {
    /// For [`Context::settings`](crate::cli::Context::settings).
    pub(in crate::cli) fn groups(&self) -> Vec<&dyn Group> {
        vec![
            &self.force,
            &self.page,
            &self.print,
            &self.press,
            &self.color,
            &self.assume,
            &self.inks,
            &self.files,
            &self.plates,
            &self.resolution,
            &self.pdf,
            &self.view,
            &self.comparison,
            &self.thresholds,
            &self.threads,
            &self.speed,
        ]
    }

    /// A batch with these settings, and with the proof and reports that were asked for.
    pub(in crate::cli) fn batch(&self, settings: &Settings) -> Result<Batch, crate::Error> {
        let batch = self
            .report
            .iter()
            .try_fold(Batch::new(settings)?, Batch::report)?;
        self.proof.iter().try_fold(batch, Batch::proof)
    }

    /// A notice for each flag that has no effect when the outputs are like `output`.
    /// `converts_pdf` says whether any of them may be a converted PDF.
    pub(in crate::cli) fn idle(
        &self,
        settings: &Settings,
        output: &Path,
        converts_pdf: bool,
    ) -> Vec<String> {
        let written = Format::of(output, false).ok();
        let asked = |format: FileFormat| {
            Format::of(&Path::new("a").with_extension(format.word()), false).ok()
        };
        let mut notices = idle::color_flags(settings);
        notices.extend(screen::idle(settings));
        let mut note = |idle: bool, notice: &str| notices.extend(idle.then(|| notice.into()));
        note(
            settings
                .format
                .is_some_and(|format| asked(format) != written),
            "--format has no effect on a named file: its extension decides",
        );
        note(
            settings.compression.unwrap_or_default() != Compression::None
                && written != Some(Format::Tiff),
            "--compression has no effect on Photoshop and PDF files, or on JPEG",
        );
        note(
            settings.quality.is_some() && written != Some(Format::Jpeg) && !converts_pdf,
            "--quality has no effect on any format but JPEG, or a PDF that stays one",
        );
        note(
            settings.resample.is_some() && !converts_pdf,
            "--resample has no effect on anything but a PDF that stays one",
        );
        note(
            settings.source_profile.is_some()
                && settings
                    .assume_rgb
                    .as_ref()
                    .or(settings.assume_cmyk.as_ref())
                    .is_some(),
            "--assume-rgb and --assume-cmyk have no effect with --source-profile",
        );
        note(
            settings.overprint_size.is_some() && !settings.overprint_black,
            "--overprint-size has no effect without --overprint-black",
        );
        note(
            settings.fine_size.is_some() && settings.fine_inks.is_none(),
            "--fine-size has no effect without --fine-inks",
        );
        let shapes_recipes = settings.spot_inks.is_some()
            || settings.spot_min_dot.or(settings.spot_max_dot).is_some()
            || settings.absolute_spots;
        note(
            shapes_recipes
                && settings
                    .spots
                    .as_ref()
                    .is_none_or(|spots| *spots == Spots::Keep),
            "the options for spots' recipes have no effect unless --spots converts some",
        );
        note(
            self.proof.is_none() && settings.substrate.is_some(),
            "--substrate has no effect without --proof",
        );
        note(
            self.proof.is_none() && settings.paper,
            "--paper has no effect without --proof",
        );
        note(
            self.proof.is_none() && settings.display_profile.is_some(),
            "--display-profile has no effect without --proof",
        );
        note(
            self.report.is_empty()
                && !settings.reports
                && !settings.checks
                && settings.compare.is_some(),
            "--compare has no effect without --report",
        );
        notices
    }
}
