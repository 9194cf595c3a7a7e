//! The flag that mends a fault. The library says what is wrong, but knows of no flags.

use std::error::Error;

use crate::JobError;
use crate::batch::BatchError;
use crate::color::{ColorError, ListError, RowError};
use crate::input::InputError;
use crate::output::{OutputError, Unsuitable};
use crate::preview::{PressError, PreviewError};
use crate::settings::SettingsError;

type Advice = Option<&'static str>;

const NAME_A_PROFILE: &str = "name one with --source-profile";

/// What to add to the message of an error, or of the reason of a [`crate::Error`].
pub(super) fn of(reason: &(dyn Error + 'static)) -> Advice {
    let advisers = [
        reason.downcast_ref().and_then(input),
        reason.downcast_ref().and_then(output),
        reason.downcast_ref().and_then(job),
        reason.downcast_ref().and_then(batch),
        reason.downcast_ref().and_then(settings),
        reason.downcast_ref().and_then(preview),
        reason.downcast_ref().and_then(proof_press),
        reason.downcast_ref().and_then(color),
        reason.downcast_ref().and_then(list),
    ];
    advisers.into_iter().flatten().next()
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
        _ => None,
    }
}

fn job(reason: &JobError) -> Advice {
    match reason {
        JobError::OtherSpace { embedded: true, .. } => {
            Some("use --source-profile to give one for the image's space")
        }
        JobError::OtherSpace { .. } => {
            Some("leave out --source-profile for this file, or give one for the image's space")
        }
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
