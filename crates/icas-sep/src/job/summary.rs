//! What a job tells its caller.

use std::path::PathBuf;
use std::time::Duration;

use icas_plates::{InkZones, Sheet};
use icas_profile::Percent;

use crate::output::{Depth, Staged};
use crate::screen::Screened;
use crate::{Error, Notice};

/// What was written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// The output, or each of its plates.
    pub files: Vec<PathBuf>,
    /// Pixels across.
    pub width: u32,
    /// Pixels down.
    pub height: u32,
    /// The size of the output's samples.
    pub depth: Depth,
    /// Pixels per inch across and down, if the image or the job gave any.
    pub dpi: Option<[f64; 2]>,
    /// The name of the colour space that the pixels were taken to be in.
    pub source: String,
    /// The mean dot area of each ink, in the press's order.
    pub coverage: Vec<Percent>,
    /// The most ink in any pixel.
    pub highest_total_ink: Percent,
    /// The ink for each ink key, if [`Settings::ink_zones`](crate::settings::Settings::ink_zones) asks.
    pub ink_zones: Vec<InkZones>,
    /// The 1-bit plates, if the job screens.
    pub screened: Option<Screened>,
    /// The share of the picture that is darker than solid black, where that is much of it and the
    /// options print nothing darker. Heavy black would keep those shadows.
    pub darker_than_black: Option<Percent>,
    /// What was assumed or left out in reading and writing the image. Show these to the user.
    pub notices: Vec<String>,
    /// The same, each with its kind.
    pub remarks: Vec<Notice>,
    /// From opening the image to naming the output.
    pub elapsed: Duration,
}

/// How far a file has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The rows separated so far. For a PDF, the pages converted and then those rendered.
    pub rows: u32,
    /// The rows of the image.
    pub height: u32,
}

impl Summary {
    /// One with a sheet's size and nothing else.
    pub(super) fn of_sheet(sheet: &Sheet, depth: Depth) -> Self {
        Self {
            files: Vec::new(),
            width: sheet.width,
            height: sheet.height,
            depth,
            dpi: sheet.dpi,
            source: String::new(),
            coverage: Vec::new(),
            highest_total_ink: Percent(0.0),
            ink_zones: Vec::new(),
            screened: None,
            darker_than_black: None,
            notices: Vec::new(),
            remarks: Vec::new(),
            elapsed: Duration::ZERO,
        }
    }

    pub(super) fn add_files(&mut self, files: Staged, set: &mut Staged) -> Result<(), Error> {
        self.files.extend(files.paths());
        Ok(set.add(files)?)
    }

    pub(super) fn set_notices(&mut self, notices: Vec<Notice>) {
        self.notices = Notice::messages(&notices);
        self.remarks = notices;
    }

    pub(crate) fn add_notice(&mut self, notice: Notice) {
        self.notices.push(notice.to_string());
        self.remarks.push(notice);
    }
}
