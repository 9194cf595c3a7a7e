//! What makes good colour into plates that can go on the press. All of it is off unless asked for.

use icas_image::output::Format;
use icas_profile::Percent;
use icas_profile::screen::Screen;

use crate::marks::{Marks, Slug};
use crate::screen::{PlateError, refused};
use crate::trap::Trap;
use crate::underbase::Underbase;
use crate::{Colorant, Error, ErrorKind, Notice, Pipeline, Remark, Sheet, Target, Trapping};

/// The choices.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Finishing {
    /// The traps.
    pub trapping: Option<Trapping>,
    /// The white plate.
    pub underbase: Option<Underbase>,
    /// Whether to add a margin with marks, names and a colour bar.
    pub marks: bool,
    /// The names of the only plates to write.
    pub only: Option<Vec<String>>,
    /// Whether to leave out the plates on which nothing prints.
    pub skip_blank: bool,
    /// Whether to leave out die lines and other guides.
    pub skip_guides: bool,
    /// The number of ink keys for which to count the ink.
    pub zones: Option<usize>,
}

impl Finishing {
    /// Whether some plates may be left out, which only a file for each allows.
    pub fn chooses_plates(&self) -> bool {
        self.only.is_some() || self.skip_blank || self.skip_guides
    }

    /// Whether a plate is written, unless it turns out to be blank.
    pub fn wants(&self, colorant: &Colorant) -> bool {
        let is_named = |names: &Vec<String>| names.iter().any(|name| colorant.answers_to(name));
        let is_skipped = self.skip_guides && colorant.is_guide();
        self.only.as_ref().is_none_or(is_named) && !is_skipped
    }

    /// Adds the stages that change how the page prints.
    pub(crate) fn before_counting(
        &self,
        pipeline: &mut Pipeline<'_>,
        target: &Target<'_>,
        notices: &mut Vec<Notice>,
    ) -> Result<(), Error> {
        match self.trapping {
            Some(_) if pipeline.sheet().is_trapped => notices.push(Remark::AlreadyTrapped.into()),
            Some(trapping) => {
                let dpi = resolution(pipeline.sheet(), target)?;
                let lowest = dpi[0].min(dpi[1]);
                if trapping.width.pixels(lowest) < 1.0 {
                    notices.push(Remark::CoarseTrap(lowest).into());
                }
                pipeline.push(Trap::new(pipeline.sheet(), dpi, trapping, target.ink_limit));
            }
            None => {}
        }
        if let Some(underbase) = &self.underbase {
            check_underbase(underbase, pipeline.sheet(), target, notices)?;
            underbase.lay(pipeline)?;
        }
        Ok(())
    }

    /// Adds the marks. `screens` has each colorant's screen, if it has one.
    pub(crate) fn mark(
        &self,
        pipeline: &mut Pipeline<'_>,
        target: &Target<'_>,
        screens: &[Option<&Screen>],
    ) -> Result<(), Error> {
        if !self.marks {
            return Ok(());
        }
        let sheet = pipeline.sheet();
        let job = target
            .input
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        let page = target.page.map(|page| format!("page {page}"));
        let press = Some(target.spec.condition.to_owned()).filter(|name| !name.is_empty());
        let title = Vec::from_iter([Some(job.into_owned()), page, press].into_iter().flatten());
        let label = |(colorant, screen): (&Colorant, &Option<&Screen>)| {
            let name = &colorant.name;
            match screen.map(|screen| screen.ruling().zip(screen.angle())) {
                Some(Some((lpi, angle))) => format!("{name} {lpi:.0} lpi {angle:.1}°"),
                Some(None) => format!("{name} FM"),
                None => name.clone(),
            }
        };
        let slug = Slug {
            title: title.join(", "),
            labels: sheet.colorants.iter().zip(screens).map(label).collect(),
            ink_limit: target.ink_limit,
        };
        pipeline.push(Marks::new(sheet, resolution(sheet, target)?, &slug));
        Ok(())
    }

    /// The planes that are written, unless they turn out to be blank.
    pub(crate) fn chosen(&self, sheet: &Sheet, notices: &mut Vec<Notice>) -> Vec<usize> {
        for name in self.only.iter().flatten() {
            if !sheet.colorants.iter().any(|each| each.answers_to(name)) {
                notices.push(Notice::new(Remark::NoSuchPlate {
                    name: name.clone(),
                    plates: sheet.names().join(", "),
                }));
            }
        }
        let is_skipped = |each: &&Colorant| self.skip_guides && each.is_guide();
        let guides = sheet.colorants.iter().filter(is_skipped);
        notices.extend(guides.map(|guide| Remark::GuideLeftOut(guide.name.clone()).into()));
        let planes = 0..sheet.colorants.len();
        Vec::from_iter(planes.filter(|&plane| self.wants(&sheet.colorants[plane])))
    }

    /// Refuses choices that the output cannot follow.
    pub(crate) fn check(&self, target: &Target<'_>, is_screened: bool) -> Result<(), Error> {
        if self.chooses_plates() && target.spec.format != Format::Plates {
            return Err(refused(PlateError::NotPlates));
        }
        // Paths are stored in fractions of the picture's size, which the margin would change.
        if self.marks && !is_screened && !target.extras.metadata.path_names().is_empty() {
            return Err(Error::in_file(
                ErrorKind::Input,
                target.input,
                PlateError::PathsUnderMarks,
            ));
        }
        Ok(())
    }
}

/// Whether an underbase suits the sheet and the format.
fn check_underbase(
    underbase: &Underbase,
    sheet: &Sheet,
    target: &Target<'_>,
    notices: &mut Vec<Notice>,
) -> Result<(), Error> {
    if target.spec.format == Format::Jpeg {
        return Err(refused(PlateError::UnderbaseInJpeg));
    }
    if !(underbase.follows_ink || sheet.has_alpha || sheet.has_objects) {
        notices.push(Remark::UnderbaseFromInk.into());
    }
    let Some(choke) = underbase.real_choke() else {
        return Ok(());
    };
    let dpi = resolution(sheet, target)?;
    let lowest = dpi[0].min(dpi[1]);
    if choke.pixels(lowest) < 1.0 {
        notices.push(Remark::CoarseChoke(lowest).into());
    }
    Ok(())
}

/// The ink that one plate needs from each ink key.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct InkZones {
    /// The plate's ink.
    pub ink: String,
    /// Its mean dot area in each of the strips that run down the page, from the left.
    pub zones: Vec<Percent>,
}

/// The sheet's resolution, without which a length means nothing.
fn resolution(sheet: &Sheet, target: &Target<'_>) -> Result<[f64; 2], Error> {
    let unknown = || Error::in_file(ErrorKind::Input, target.input, PlateError::NoResolution);
    sheet.dpi.ok_or_else(unknown)
}
