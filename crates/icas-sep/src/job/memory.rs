//! Pixels that are in memory already, for the Python package.

use std::ops::ControlFlow;
use std::path::Path;

use icas_profile::{Band, Plates, Space};

use super::source::Choice;
use super::{Job, JobError};
use crate::input::{Color, ImageInfo, Sample};
use crate::{Error, ErrorKind, Notice};

impl Job {
    /// The kind of pixels that the job has been given a source for.
    #[doc(hidden)]
    pub fn source_space(&self) -> Option<Space> {
        self.source.as_ref().map(|source| source.space())
    }

    /// Separates a band of `space` as a picture file with this embedded profile would be.
    #[doc(hidden)]
    pub fn separate_band(
        &self,
        (space, profile): (Space, Option<Vec<u8>>),
        band: Band<'_>,
        plates: Plates<'_>,
        progress: impl FnMut(usize) -> ControlFlow<()> + Send,
    ) -> Result<Vec<Notice>, Error> {
        let color = match space {
            Space::Gray => Color::Gray,
            Space::Lab => Color::Lab,
            Space::Cmyk => Color::Cmyk,
            _ => Color::Rgb,
        };
        let info = ImageInfo {
            width: 0,
            height: 0,
            color,
            sample: Sample::U8,
            alpha: false,
            spots: Vec::new(),
            profile,
            profile_fault: None,
            declares_srgb: false,
            resolution: None,
            ink_names: Vec::new(),
            target_printer: None,
            metadata: Default::default(),
            notices: Vec::new(),
        };
        let name = Path::new("the image");
        let mut choice = Choice::of(self, name, &info)?;
        let notices = choice.notices.drain(..).map(Notice::from).collect();
        let separator = &choice.prepare(self, name)?.separator;
        match separator.separate_parallel(band, plates, progress) {
            Ok(()) => Ok(notices),
            Err(icas_profile::Error::Cancelled) => {
                Err(Error::new(ErrorKind::Cancelled, JobError::Cancelled))
            }
            Err(cause) => Err(Error::setup(cause)),
        }
    }
}
