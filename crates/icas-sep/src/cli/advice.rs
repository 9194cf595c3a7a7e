//! The flag that mends a fault. The library says what is wrong, but knows of no flags.

use std::error::Error;

use crate::batch::BatchError;
use crate::color::{ColorError, ListError, RowError};
use crate::input::{InputError, LateNotice};
use crate::notice::JobNotice;
use crate::output::{NotPdfX, OutputError, Unsuitable};
use crate::preview::{PressError, PreviewError};
use crate::screen::PlateError;
use crate::settings::SettingsError;
use crate::{JobError, Notice};

type Advice = Option<&'static str>;

const NAME_A_PROFILE: &str = "name one with --source-profile";

/// What to add to the message of an error, or of the reason of a [`crate::Error`].
pub(super) fn of(reason: &(dyn Error + 'static)) -> Advice {
    let advisers = [
        reason.downcast_ref().and_then(input),
        reason.downcast_ref().and_then(output),
        reason.downcast_ref().and_then(job),
        reason.downcast_ref().and_then(plates),
        reason.downcast_ref().and_then(batch),
        reason.downcast_ref().and_then(settings),
        reason.downcast_ref().and_then(preview),
        reason.downcast_ref().and_then(proof_press),
        reason.downcast_ref().and_then(color),
        reason.downcast_ref().and_then(list),
    ];
    advisers.into_iter().flatten().next()
}

/// A notice of the library, with the flags that do what it advises.
pub(super) fn with_flags(notice: &Notice) -> String {
    let reason = notice.reason();
    let advisers = [
        reason.downcast_ref().and_then(job_notice),
        reason.downcast_ref().and_then(late_notice),
        #[cfg(feature = "pdf")]
        reason.downcast_ref().and_then(concern),
    ];
    match advisers.into_iter().flatten().next() {
        Some(flags) => format!("{notice} ({flags})"),
        None => notice.to_string(),
    }
}

fn job_notice(reason: &JobNotice) -> Advice {
    match reason {
        JobNotice::RichBlackLighter { .. } => Some("--cmyk limit, --black heavy"),
        JobNotice::UntaggedCmyk { .. } => Some("--assume-cmyk or --source-profile"),
        _ => None,
    }
}

fn late_notice(reason: &LateNotice) -> Advice {
    (*reason == LateNotice::Flattened).then_some("--keep-alpha keeps it in TIFF, PSD and PDF")
}

#[cfg(feature = "pdf")]
fn concern(reason: &icas_pdf::Concern) -> Advice {
    if matches!(reason, icas_pdf::Concern::SpotTwins(..)) {
        return Some("--rename-spots OLD=NEW");
    }
    use icas_pdf::Cure;
    let icas_pdf::Concern::Grown { cures, .. } = reason else {
        return (reason.is_blending()).then_some("--rasterize needed settles it");
    };
    match cures[..] {
        [Cure::Quality, Cure::Resample, ..] => Some("--quality 85 and --resample 300 would help"),
        [Cure::Quality, ..] => Some("--quality 85 would help"),
        [Cure::Resample, ..] => Some("--resample 300 would help"),
        [Cure::Resolution, ..] => Some("a lower --dpi would help"),
        [Cure::LowerQuality, ..] => Some("a lower --quality would help"),
        _ => Some("--resample would help, or fewer inks"),
    }
}

fn input(reason: &InputError) -> Advice {
    match reason {
        InputError::Profile { .. } => Some(NAME_A_PROFILE),
        InputError::SeveralPages { .. } => Some("choose one with --page N"),
        _ => None,
    }
}

fn output(reason: &OutputError) -> Advice {
    match reason {
        OutputError::Exists { .. } => Some("use --force to replace it"),
        OutputError::Unsuitable {
            cause: Unsuitable::PageSize,
            ..
        } => Some("--dpi sets it"),
        OutputError::Unsuitable {
            cause: Unsuitable::HugeProfile,
            ..
        } => Some("use --no-embed"),
        OutputError::Unsuitable { cause, .. } => match cause {
            Unsuitable::NotPdf(_) => Some("or leave out --pdfx"),
            Unsuitable::NotPdfX(_, NotPdfX::NoProfile) => Some("leave out --no-embed"),
            Unsuitable::NotPdfX(_, NotPdfX::Transparency) => Some("leave out --keep-alpha"),
            Unsuitable::NotPdfX(_, NotPdfX::Depth) | Unsuitable::Depth { .. } => {
                Some("leave out --depth")
            }
            _ => None,
        },
        _ => None,
    }
}

fn plates(reason: &PlateError) -> Advice {
    match reason {
        PlateError::NoPlateResolution => Some("give it with --plate-dpi"),
        PlateError::NoResolution | PlateError::Size(..) => Some("set the picture's with --dpi"),
        PlateError::NotSeparated => Some("use `separate --screen`"),
        PlateError::NotPlates => Some("add --plates or --screen"),
        PlateError::PathsUnderMarks => Some("leave them out with --strip-metadata"),
        PlateError::CurvedTwice => Some("screen it without curves"),
        _ => None,
    }
}

fn job(reason: &JobError) -> Advice {
    match reason {
        JobError::OtherSpace { .. } => Some(
            "leave out --source-profile for this file, or use --assume-rgb and --assume-cmyk, which apply only to untagged files of their kind",
        ),
        JobError::EmbeddedProfile(_) | JobError::UntaggedCmyk(_) => Some(NAME_A_PROFILE),
        _ => None,
    }
}

fn batch(reason: &BatchError) -> Advice {
    match reason {
        BatchError::OneOutput(_) => Some("give -o DIR"),
        BatchError::PlateFormat => Some("leave out --plates or --format"),
        _ => None,
    }
}

fn settings(reason: &SettingsError) -> Advice {
    match reason {
        SettingsError::Simd(_) => Some("use --simd auto, or one of those"),
        SettingsError::UnknownKey { nearest: None, .. } => {
            Some("they are spelt as the flags, without the leading dashes")
        }
        _ => None,
    }
}

fn preview(reason: &PreviewError) -> Advice {
    match reason {
        PreviewError::NotSeparated => Some("to see it printed, use `separate --proof`"),
        PreviewError::SecondReport => Some("give --report at most once for each"),
        _ => None,
    }
}

fn proof_press(reason: &PressError) -> Advice {
    Some(match reason {
        PressError::NotBuiltIn(_) => "give its press file or profile with --press",
        PressError::OtherInks { .. } => "choose the right --press, or some of its --inks",
        _ => "name one with --press",
    })
}

fn color(reason: &ColorError) -> Advice {
    match reason {
        ColorError::Rgb(_) => Some("--from lab says the same"),
        _ => None,
    }
}

fn list(reason: &ListError) -> Advice {
    match reason {
        ListError::Line(_, RowError::Value(reason)) => color(reason),
        ListError::Line(_, RowError::RgbOrLab(_)) => Some("or give --from srgb or --from lab"),
        _ => None,
    }
}
