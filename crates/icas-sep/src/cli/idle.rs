//! Notices about flags that have no effect beside the others.

use icas_profile::{Black, Cmyk, Intent, Model};

use crate::settings::{Settings, Word};

/// For the flags that choose colours and inks.
pub(super) fn color_flags(settings: &Settings) -> Vec<String> {
    const ANALYTIC: &str = "--model analytic";
    let black = settings.black.unwrap_or_default();
    let intent = settings.intent.unwrap_or_default();
    let black_flag = format!("--black {}", black.word());
    let intent_flag = format!("--intent {}", intent.word());
    let analytic = settings.model == Some(Model::Analytic);
    let compresses = matches!(intent, Intent::Perceptual | Intent::Saturation);
    let starts = settings.black_start.is_some();
    let conventional = matches!(black, Black::Medium | Black::Light);

    let mut notices = Vec::new();
    let mut note = |idle: bool, flag: &str, other: &str| {
        notices.extend(idle.then(|| format!("{flag} has no effect with {other}")));
    };
    let cmyk = settings.cmyk.unwrap_or_default();
    note(
        settings.keep_pure && cmyk != Cmyk::Reseparate,
        "--keep-pure",
        &format!("--cmyk {}", cmyk.word()),
    );
    if analytic {
        note(black != Black::MinInk, &black_flag, ANALYTIC);
        note(compresses, &intent_flag, ANALYTIC);
        note(starts, "--black-start", ANALYTIC);
    } else {
        note(starts && !conventional, "--black-start", &black_flag);
        note(settings.no_bpc && compresses, "--no-bpc", &intent_flag);
    }
    notices
}
