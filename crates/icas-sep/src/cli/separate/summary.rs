//! What is printed about a separation: a few lines for people, or JSON for scripts.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use icas_profile::Percent;
use serde_json::{Value, json};

use crate::batch::Outcome;
use crate::cli::presses::{ink_names, letters};
use crate::cli::{Result, screen};
use crate::settings::Word;
use crate::text::rounded;
use crate::{Job, Notice, Summary};

fn ink_limit(job: &Job) -> Percent {
    job.options().ink_limit.unwrap_or(job.press().ink_limit())
}

fn mean_total(picture: &Summary) -> f64 {
    picture.coverage.iter().map(|ink| ink.0).sum()
}

fn names<'a>(files: impl IntoIterator<Item = &'a PathBuf>) -> Vec<Cow<'a, str>> {
    files
        .into_iter()
        .map(|file| file.to_string_lossy())
        .collect()
}

/// One line of a summary.
pub(super) fn fact(name: &str, value: impl std::fmt::Display) -> String {
    format!("  {name:<11}{value}")
}

pub(in crate::cli) fn lines(job: &Job, input: &Path, outcome: &Outcome) -> Vec<String> {
    let outputs = names(&outcome.files).join(", ");
    let mut lines = vec![format!("{} -> {outputs}", input.display())];
    #[cfg(feature = "pdf")]
    if let Some(report) = &outcome.pdf {
        lines.extend(super::pdf::lines(job, report, !outcome.pictures.is_empty()));
    }
    for picture in &outcome.pictures {
        lines.extend(picture_lines(job, picture));
        lines.extend(picture.screened.iter().flat_map(screen::lines));
        lines.extend(screen::zone_lines(&picture.ink_zones));
    }
    let seconds = outcome.elapsed.as_secs_f64();
    let backend = job.options().backend;
    lines.push(fact("time", format!("{seconds:.3} s, {backend} back end")));
    lines.extend(
        outcome
            .proofs
            .iter()
            .map(|file| fact("proof", file.display())),
    );
    lines.extend(
        outcome
            .reports
            .iter()
            .map(|file| fact("report", file.display())),
    );
    lines
}

fn picture_lines(job: &Job, picture: &Summary) -> Vec<String> {
    let press = job.press();
    let Summary {
        width,
        height,
        highest_total_ink,
        ..
    } = picture;
    let bits = picture.depth.bits();
    let dpi = match picture.dpi.map(|dpi| dpi.map(|each| rounded(each, 2))) {
        Some([x, y]) if x == y => format!("{x} dpi"),
        Some([x, y]) => format!("{x} x {y} dpi"),
        None => "72 dpi (the image gives none)".into(),
    };
    let model = job.options().model.word();
    let coverage: Vec<_> = (press.inks().iter().zip(&picture.coverage))
        .map(|(ink, mean)| format!("{} {mean:.1}", ink.name()))
        .collect();
    let mean = mean_total(picture);
    let limit = ink_limit(job);
    let mut lines = vec![
        fact(
            "size",
            format!("{width} x {height} pixels, {bits} bits, {dpi}"),
        ),
        fact("source", &picture.source),
        fact(
            "press",
            format!("{} ({}), {model} model", press.name(), letters(press)),
        ),
        fact("coverage", coverage.join(", ")),
        fact(
            "total ink",
            format!("mean {mean:.1}%, highest {highest_total_ink:.1}, limit {limit}"),
        ),
    ];
    lines.extend(shadow_notice(picture).map(|notice| fact("notice", notice)));
    lines
}

fn shadow_notice(picture: &Summary) -> Option<String> {
    let share = picture.darker_than_black?;
    Some(format!(
        "{share:.0} of the picture is darker than solid black, and prints lighter; --black heavy keeps such shadows"
    ))
}

/// What all the files share.
pub(in crate::cli) fn of_job(job: &Job) -> Value {
    let press = job.press();
    let options = job.options();
    let assumed = press
        .ink_limit_warning()
        .filter(|_| options.ink_limit.is_none());
    let warnings = press
        .job_warnings()
        .iter()
        .map(String::as_str)
        .chain(assumed);
    json!({
        "press": press.name(),
        "inks": ink_names(press),
        "ink_limit": ink_limit(job).0,
        "model": options.model.word(),
        "intent": options.intent.word(),
        "black": options.black.word(),
        "simd": options.backend.name(),
        "threads": rayon::current_num_threads(),
        "warnings": Vec::from_iter(warnings),
    })
}

/// One input. The figures of a single picture stand in the record itself, and those of several
/// under `pages`.
pub(in crate::cli) fn of_file(job: &Job, input: &Path, outcome: &Result<Outcome>) -> Value {
    let input = input.to_string_lossy();
    let outcome = match outcome {
        Ok(outcome) => outcome,
        Err(failure) => return json!({"input": input, "ok": false, "error": failure.to_string()}),
    };
    let mut record = match &outcome.pictures[..] {
        [] => json!({}),
        [picture] => of_picture(job, picture),
        pages => json!({"pages": Vec::from_iter(pages.iter().map(|page| of_picture(job, page)))}),
    };
    record["input"] = json!(input);
    record["ok"] = json!(true);
    #[cfg(feature = "pdf")]
    if let Some(report) = &outcome.pdf {
        record["pdf"] = super::pdf::record(job, report);
    }
    record["outputs"] = json!(names(&outcome.files));
    record["seconds"] = json!(rounded(outcome.elapsed.as_secs_f64(), 4));
    record["warnings"] = json!(outcome.notices);
    record["warning_details"] = details(&outcome.remarks);
    let previews = names(outcome.proofs.iter().chain(&outcome.reports));
    if !previews.is_empty() {
        record["previews"] = json!(previews);
    }
    record
}

/// The warnings again, for a program that acts on them.
pub(in crate::cli) fn details(notices: &[Notice]) -> Value {
    let detail = |notice: &Notice| json!({"kind": notice.kind, "message": notice.message, "pages": notice.pages, "box": notice.place});
    notices.iter().map(detail).collect()
}

fn of_picture(job: &Job, picture: &Summary) -> Value {
    let coverage: Vec<_> = (job.press().inks().iter().zip(&picture.coverage))
        .map(|(ink, mean)| json!({"ink": ink.name(), "mean": rounded(mean.0, 3)}))
        .collect();
    json!({
        "width": picture.width,
        "height": picture.height,
        "depth": picture.depth.bits(),
        "dpi": picture.dpi,
        "source": picture.source,
        "coverage": coverage,
        "mean_total_ink": rounded(mean_total(picture), 3),
        "highest_total_ink": rounded(picture.highest_total_ink.0, 3),
        "ink_zones": screen::describe_zones(&picture.ink_zones),
        "screen": picture.screened.as_ref().map(screen::describe),
        "notices": Vec::from_iter(shadow_notice(picture)),
    })
}
