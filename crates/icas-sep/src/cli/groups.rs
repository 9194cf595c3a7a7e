//! The groups of flags that several commands share.

use std::path::PathBuf;

use icas_profile::{Black, Cmyk, Intent, Lab, Model, Percent};

use super::flags::flags;

flags! {
    // Which press, and which of its inks.
    pub(super) struct PressFlags {
        /// A built-in press, or a press file, measurement file or ICC profile [default: fogra51]
        #[arg(value_name = "NAME|FILE", value_hint = clap::ValueHint::FilePath, help_heading = "Press")]
        press: Option<PathBuf>,

        /// Use only these of its inks: letters (CMYKOG), or names with commas between. Others need a colour: K,Pink=#ff48b0
        #[arg(help_heading = "Press")]
        inks: Option<String>,

        /// The colour of another paper, as #f5e9c8 or lab(92 1 17), on which the inks are then estimated
        #[arg(value_name = "COLOR", help_heading = "Press")]
        paper_color: Option<Lab>,

        /// The true colours of spots and inks, by name: ASE, ACB, CxF, CGATS, CSV or a named-colour profile
        #[arg(value_name = "FILE", help_heading = "Press")]
        spot_library: Option<PathBuf>,

        /// Neither read nor write the cache of fitted presses, tables and profiles
        #[arg(help_heading = "Press")]
        no_cache: bool,
    }
}

flags! {
    // What the source's colours are, and how they are rendered.
    pub(super) struct ColorFlags {
        /// Every input's space: an ICC profile, srgb, adobe-rgb, display-p3, prophoto or a built-in press [default: its own]
        #[arg(value_name = "NAME|FILE", value_hint = clap::ValueHint::FilePath, help_heading = "Colour")]
        source_profile: Option<PathBuf>,

        /// What happens to colours that the press cannot print [default: relative]
        #[arg(help_heading = "Colour")]
        intent: Option<Intent>,

        /// Turn off the relative intent's black point compensation
        #[arg(help_heading = "Colour")]
        no_bpc: bool,

        /// Separate CMYK again, only bring it under the ink limit, or keep it as it is [default: reseparate]
        #[arg(value_name = "MODE", help_heading = "Colour")]
        cmyk: Option<Cmyk>,

        /// Keep CMYK's single inks and two-ink mixes pure, and its solids solid
        #[arg(help_heading = "Colour")]
        keep_pure: bool,
    }
}

flags! {
    // Which inks print a colour.
    pub(super) struct InkFlags {
        /// Match the measured press, or use the closed form alone [default: measured]
        #[arg(help_heading = "Inks")]
        model: Option<Model>,

        /// How much of a colour's grey is printed with black ink [default: min-ink]
        #[arg(value_name = "MODE", help_heading = "Inks")]
        black: Option<Black>,

        /// The grey at which medium or light black starts [default: 20 for medium, 40 for light]
        #[arg(value_name = "PERCENT", help_heading = "Inks")]
        black_start: Option<Percent>,

        /// The most black in any pixel [default: 100]
        #[arg(value_name = "PERCENT", help_heading = "Inks")]
        max_black: Option<Percent>,

        /// Print pure RGB black in black ink alone, for text
        #[arg(help_heading = "Inks")]
        keep_black: bool,

        /// Print every RGB grey in black ink alone, for smoothed text and line art
        #[arg(help_heading = "Inks")]
        keep_gray: bool,

        /// The most ink in any pixel [default: the press's]
        #[arg(value_name = "PERCENT", help_heading = "Inks")]
        ink_limit: Option<Percent>,

        /// Remove dots smaller than this, which a plate cannot hold [default: 0]
        #[arg(value_name = "PERCENT", help_heading = "Inks")]
        min_dot: Option<Percent>,
    }
}

flags! {
    // How a proof is shown.
    pub(super) struct ViewFlags {
        /// The ICC profile of the monitor that the proof is for [default: sRGB]
        #[arg(value_name = "FILE", help_heading = "Preview")]
        display_profile: Option<PathBuf>,

        /// Show the paper's own tint in the proof, instead of white
        #[arg(help_heading = "Preview")]
        paper: bool,

        /// Show the proof on a ground of this colour, such as a shirt's, under any white
        #[arg(value_name = "COLOR", help_heading = "Preview")]
        substrate: Option<Lab>,
    }
}

flags! {
    pub(super) struct PageFlag {
        /// The page or frame to read from a file that has several, counted from 1
        #[arg(value_name = "N")]
        page: Option<usize>,
    }
}

flags! {
    pub(super) struct ForceFlag {
        /// Replace existing files (never an input)
        #[arg(short)]
        force: bool,
    }
}

flags! {
    // How much is printed.
    pub(super) struct PrintFlags {
        /// Print only errors, and warnings that bear on the plates
        #[arg(short)]
        quiet: bool,

        /// Print the result as JSON
        json: bool,
    }
}

flags! {
    // For a command that prints nothing but its result.
    pub(super) struct JsonFlag {
        /// Print the result as JSON
        json: bool,
    }
}

flags! {
    pub(super) struct ThreadFlag {
        /// Worker threads [default: one for each CPU]
        #[arg(value_name = "N", help_heading = "Speed")]
        threads: Option<usize>,
    }
}
